(** The peaks of Mixtures/Peaks.v on bare machine integers, which the kernel runs much faster than BigZ.
    Sums may wrap around. Each starts from an offset, and the numbers are so short that its end is in range. *)
From Coq Require Import ZArith Uint63.
From Bignums Require Import BigZ.
From Bipoint Require Import Mixtures.Peaks Kernel.

Local Notation word := Uint63.int.
Local Notation form := (list bigZ).
Local Open Scope uint63_scope.

(** A number of one word, modulo 2^63. *)
Definition residue (a : bigZ) : word :=
  match a with BigZ.Pos (BigN.N0 x) => x | BigZ.Neg (BigN.N0 x) => 0 - x | _ => 0 end.

Definition is_below (limit : word) (a : bigZ) : bool :=
  match a with BigZ.Pos (BigN.N0 x) | BigZ.Neg (BigN.N0 x) => x <? limit | _ => false end.

Definition longest_form : word := 4294967296.
Definition longest_coordinate : word := 268435456.
Definition offset : word := 1152921504606846976.

Definition norm (f : form) : bigZ := fold_right (fun a => BigZ.add (BigZ.abs a)) BigZ.zero f.

(** The absolute values of the coefficients add up to less than 2^32, so the value at a point with
    coordinates below 2^28 is less than the offset, 2^60. *)
Definition is_short (f : form) : bool := forallb (is_below longest_form) f && is_below longest_form (norm f).

Fixpoint word_dot (f u : list word) (total : word) : word :=
  match f, u with a :: f', b :: u' => word_dot f' u' (total + a * b) | _, _ => total end.

Definition less (x y : word) : bigZ := Integers.add (BigZ.Pos (BigN.N0 x)) (BigZ.Neg (BigN.N0 y)).

Fixpoint word_peaks (u : list word) (sites : list (list word * list word)) (top0 top1 near0 near1 : word) :=
  match sites with
  | [] => Peaks (less top0 offset) (less top1 offset) (less near0 (4 * offset)) (less near1 (4 * offset))
  | (f0, f1) :: rest =>
      let low := word_dot f0 u offset in let high := word_dot f1 u offset in
      let mostly_low := 3 * low + high in let mostly_high := low + 3 * high in
      word_peaks u rest (if top0 <? low then low else top0) (if top1 <? high then high else top1)
        (if near0 <? mostly_low then mostly_low else near0) (if near1 <? mostly_high then mostly_high else near1)
  end.

Definition residues (p : form * form) : list word * list word := (map residue (fst p), map residue (snd p)).

Definition word_finder : peak_finder bigZ := fun first others =>
  if forallb (fun p => is_short (fst p) && is_short (snd p)) (first :: others) then
    let sites := map residues (first :: others) in
    fun u => if forallb (is_below longest_coordinate) u then word_peaks (map residue u) sites 0 0 0 0
             else highest u first others
  else plain_finder first others.

Local Open Scope Z_scope.
Local Notation "[ a ]" := (BigZ.to_Z a).
Local Notation of_word := Uint63.to_Z.

Lemma big_add a b : [Integers.add a b] = [a] + [b].
Proof. apply eq_IZR. rewrite plus_IZR. exact (real_add a b). Qed.

Lemma big_mul a b : [Integers.mul a b] = [a] * [b].
Proof. apply eq_IZR. rewrite mult_IZR. exact (real_mul a b). Qed.

Lemma less_spec x y : [less x y] = of_word x - of_word y.
Proof. apply big_add. Qed.

Lemma residue_spec limit a : is_below limit a = true -> Z.abs [a] < of_word limit /\ of_word (residue a) = [a] mod wB.
Proof.
  destruct a as [[x| | | | | | |]|[x| | | | | | |]]; try discriminate; intros E%Uint63.ltb_spec;
    pose proof (to_Z_bounded x); cbn [residue].
  - change [_] with (of_word x). rewrite Z.mod_small; lia.
  - change [_] with (- of_word x). split; [lia | apply sub_spec].
Qed.

Lemma word_dot_wraps f : forallb (is_below longest_form) f = true ->
  forall u total, forallb (is_below longest_coordinate) u = true ->
  of_word (word_dot (map residue f) (map residue u) total) = (of_word total + [dot f u]) mod wB /\
  Z.abs [dot f u] <= [norm f] * of_word longest_coordinate.
Proof.
  assert (Hnorm : forall f, 0 <= [norm f]).
  { clear. induction f; cbn [norm fold_right]; [easy|]. fold (norm f). rewrite BigZ.spec_add, BigZ.spec_abs. lia. }
  assert (Hend : forall f total,
    of_word total = (of_word total + 0) mod wB /\ 0 <= [norm f] * of_word longest_coordinate).
  { intros. rewrite Z.add_0_r, Z.mod_small by apply to_Z_bounded. split; [easy | now apply Z.mul_nonneg_nonneg]. }
  induction f as [|a f IH]; intros Hf [|b u] total Hu; try apply Hend.
  apply andb_prop in Hf as [[_ Ea]%residue_spec Hf], Hu as [[Hb Eb]%residue_spec Hu].
  cbn [map word_dot dot norm fold_right]. fold (norm f).
  destruct (IH Hf u (total + residue a * residue b)%uint63 Hu) as [-> Hsize].
  rewrite big_add, big_mul, BigZ.spec_add, BigZ.spec_abs. split.
  - rewrite add_spec, mul_spec, Ea, Eb, <- Zmult_mod, Zplus_mod_idemp_r, Zplus_mod_idemp_l. f_equal. ring.
  - pose proof (Z.mul_le_mono_nonneg_l _ _ _ (Z.abs_nonneg [a]) (Z.lt_le_incl _ _ Hb)) as Hterm.
    rewrite <- Z.abs_mul in Hterm. lia.
Qed.

Lemma word_dot_spec f u : is_short f = true -> forallb (is_below longest_coordinate) u = true ->
  let total := of_word (word_dot (map residue f) (map residue u) offset) in
  total = 2 ^ 60 + [dot f u] /\ 0 <= total < 2 ^ 61.
Proof.
  intros [Hf [Hnorm _]%residue_spec]%andb_prop Hu. destruct (word_dot_wraps f Hf u offset Hu) as [-> Hsize].
  change (of_word longest_form) with (2 ^ 32) in Hnorm. change (of_word longest_coordinate) with (2 ^ 28) in Hsize.
  change (of_word offset) with (2 ^ 60). change wB with (2 ^ 63). cbv zeta. rewrite Z.mod_small; lia.
Qed.

Lemma word_peaks_above u sites : forall top0 top1 near0 near1 low high mostly_low mostly_high,
  (of_word low <= of_word top0 /\ of_word high <= of_word top1 /\
   of_word mostly_low <= of_word near0 /\ of_word mostly_high <= of_word near1) \/
  (exists p, In p sites /\ low = word_dot (fst p) u offset /\ high = word_dot (snd p) u offset /\
             mostly_low = (3 * low + high)%uint63 /\ mostly_high = (low + 3 * high)%uint63) ->
  let top := word_peaks u sites top0 top1 near0 near1 in
  of_word low <= 2 ^ 60 + [at_low top] /\ of_word high <= 2 ^ 60 + [at_high top] /\
  of_word mostly_low <= 2 ^ 62 + [near_low top] /\ of_word mostly_high <= 2 ^ 62 + [near_high top].
Proof.
  assert (Hmax : forall x y, of_word (if (x <? y)%uint63 then y else x) = Z.max (of_word x) (of_word y))
    by (intros x y; destruct (ltbP x y); lia).
  induction sites as [|[f0 f1] sites IH]; intros ? ? ? ? ? ? ? ? Hreached; cbn [word_peaks].
  - destruct Hreached as [|(? & [] & _)]. cbn [at_low at_high near_low near_high]. rewrite !less_spec.
    change (of_word offset) with (2 ^ 60). change (of_word (4 * offset)) with (2 ^ 62). lia.
  - apply IH. rewrite !Hmax. clear IH Hmax.
    destruct Hreached as [(? & ? & ? & ?)|(p & [<-|Hp] & Hsite)];
      [left; now repeat split; apply Z.max_le_iff; left | left | eauto].
    destruct Hsite as (-> & -> & -> & ->). repeat split; apply Z.le_max_r.
Qed.

Theorem word_finds_peaks : finds_peaks word_finder.
Proof.
  intros first others u p Hp. unfold word_finder.
  destruct (forallb _ (first :: others)) eqn:Hshort; [|now apply plain_finds_peaks]. cbv zeta.
  destruct (forallb _ u) eqn:Hu; [|now apply highest_above].
  rewrite forallb_forall in Hshort. destruct (andb_prop _ _ (Hshort p Hp)) as [Hlow Hhigh].
  apply (word_dot_spec _ u) in Hlow, Hhigh; trivial. cbv zeta in Hlow, Hhigh.
  set (low := word_dot _ _ _) in Hlow. set (high := word_dot _ _ _) in Hhigh.
  assert (Habove := word_peaks_above (map residue u) (map residues (first :: others)) 0 0 0 0
                      low high (3 * low + high) (low + 3 * high)).
  lapply Habove; [clear Habove | right; exists (residues p); auto using in_map].
  cbv zeta. generalize (word_peaks (map residue u) (map residues (first :: others)) 0 0 0 0). intros top.
  clearbody low high. rewrite !add_spec, !mul_spec, Zplus_mod_idemp_l, Zplus_mod_idemp_r.
  change (of_word 3) with 3. change wB with (2 ^ 63). rewrite !Z.mod_small by lia. intros Habove.
  unfold peaks_above. cbn [real big_exact]. rewrite <- !mult_IZR, <- !plus_IZR. repeat split; apply IZR_le; lia.
Qed.
