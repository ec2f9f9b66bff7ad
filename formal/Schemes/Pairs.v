(** Rounding all but a few biases to 0 or 1, so that a curved count never rises.

    A cost and a count are linear in each bias. Move two biases in opposite directions. Beyond its
    linear part, a function then changes by its mixed derivative times the product of the two moves.
    A pair's harm bounds that derivative from below, with the sign changed. The count has no harms,
    so it does not rise when two biases move whose slopes in it have one sign. *)
From Coq Require Import Arith Reals List Lra Lia Psatz Permutation.
From Bipoint Require Import Nlp Rounding.Sums Rounding.Moves.
Import ListNotations.
Local Open Scope R_scope.

(** ** Harms *)

(** The harms of all pairs in [G] add up to [total] at most, at any biases. *)
Definition harms_at_most (G : (nat -> R) -> R) (total : R) : Prop :=
  exists harm, weighs_at_most harm total /\ forall p, shares p -> exists slope : nat -> R,
    forall u v du dv, u <> v -> du * dv <= 0 ->
      G (shift p u v du dv) <= G p + (du * slope u + dv * slope v - du * dv * harm u v).

Lemma harms_weaken G G' total total' :
  harms_at_most G total -> (forall p, G' p = G p) -> total <= total' -> harms_at_most G' total'.
Proof.
  intros (harm & [? Htotal] & HG) E ?. exists harm. split.
  - split; [easy|]. intros l ?%Htotal. lra.
  - intros p [slope ?]%HG. exists slope. intros. rewrite !E. auto.
Qed.

Lemma harms_plus G G' total total' :
  harms_at_most G total -> harms_at_most G' total' -> harms_at_most (fun p => G p + G' p) (total + total').
Proof.
  intros (harm & ? & HG) (harm' & ? & HG'). exists (fun u v => harm u v + harm' u v). split; [now apply weighs_plus|].
  intros p Hp. destruct (HG p Hp) as [slope Hslope], (HG' p Hp) as [slope' Hslope'].
  exists (fun u => slope u + slope' u). intros u v du dv Huv Hmove.
  specialize (Hslope u v du dv Huv Hmove). specialize (Hslope' u v du dv Huv Hmove). lra.
Qed.

Lemma harms_sum {X} (G : X -> (nat -> R) -> R) total l :
  (forall e, In e l -> harms_at_most (G e) (total e)) -> harms_at_most (fun p => sum (fun e => G e p) l) (sum total l).
Proof.
  induction l as [|e l IH]; intros HG; cbn [sum].
  - exists (fun _ _ => 0). split; [apply weighs_zero|]. exists (fun _ => 0). intros. lra.
  - apply (harms_plus (G e)); auto using in_eq, in_cons.
Qed.

Lemma harms_of_two a b constant at_a at_b at_both harm : a <> b -> 0 <= harm -> - at_both <= harm ->
  harms_at_most (fun p => constant + at_a * p a + at_b * p b + at_both * p a * p b) harm.
Proof.
  intros Hab Hharm Hboth. exists (fun u v => harm * link a b u v). split; [now apply weighs_link|]. intros p _.
  exists (fun u => delta a u * (at_a + at_both * p b) + delta b u * (at_b + at_both * p a)). intros u v du dv Huv Hmove.
  assert (0 <= - (du * dv) * (harm + at_both)) by (apply Rmult_le_pos; lra). unfold shift, link, delta.
  destruct (Nat.eqb_spec a u), (Nat.eqb_spec a v), (Nat.eqb_spec b u), (Nat.eqb_spec b v); try congruence; simpl; lra.
Qed.

(** The pair (a, b) does no harm here. *)
Lemma harms_of_three a b c low high : a <> b -> a <> c -> b <> c -> 0 <= low <= high ->
  harms_at_most (fun p => (p a * low + (1 - p a) * high) * (1 - p b) * p c) (high + high).
Proof.
  intros Hab Hac Hbc Hrange. exists (fun u v => high * link a c u v + high * link b c u v).
  split; [apply weighs_plus; apply weighs_link; lra|]. intros p Hp. set (mean := p a * low + (1 - p a) * high).
  exists (fun u => delta a u * ((low - high) * (1 - p b) * p c) - delta b u * (mean * p c)
                   + delta c u * (mean * (1 - p b))).
  intros u v du dv Huv Hmove. pose proof (Hp a). pose proof (Hp b). pose proof (Hp c).
  assert (Hgap : forall share, 0 <= share -> 0 <= - (du * dv) * ((high - low) * share))
    by (intros; repeat apply Rmult_le_pos; lra).
  pose proof (Hgap (p a) ltac:(lra)). pose proof (Hgap (p b) ltac:(lra)). pose proof (Hgap (p c) ltac:(lra)).
  assert (0 <= - (du * dv) * low) by (apply Rmult_le_pos; lra). unfold mean, shift, link, delta. clear Hgap.
  destruct (Nat.eqb_spec a u), (Nat.eqb_spec a v), (Nat.eqb_spec b u), (Nat.eqb_spec b v),
    (Nat.eqb_spec c u), (Nat.eqb_spec c v); try congruence; simpl; lra.
Qed.

Lemma harmless G p : harms_at_most G 0 -> shares p -> exists slope : nat -> R,
  forall u v du dv, u <> v -> du * dv <= 0 -> G (shift p u v du dv) <= G p + (du * slope u + dv * slope v).
Proof.
  intros (harm & [Hnonneg Htotal] & HG) [slope Hslope]%HG. exists slope. intros u v du dv Huv Hmove.
  specialize (Hslope u v du dv Huv Hmove). replace (harm u v) with 0 in Hslope; [lra|].
  assert (Hpair : NoDup [u; v]) by (repeat constructor; simpl; [intros [|]|]; auto).
  apply Htotal in Hpair. unfold among in Hpair. simpl in Hpair.
  pose proof (Hnonneg u u). pose proof (Hnonneg u v). pose proof (Hnonneg v u). pose proof (Hnonneg v v). lra.
Qed.

(** ** A light pair whose slopes have one sign *)

Lemma split_by_sign (slope : nat -> R) l : exists rising falling, Permutation l (rising ++ falling) /\
  Forall (fun u => 0 <= slope u) rising /\ Forall (fun u => slope u <= 0) falling.
Proof.
  induction l as [|u l (rising & falling & Hperm & ? & ?)]; [exists [], []; auto|].
  destruct (Rle_lt_dec 0 (slope u)); [exists (u :: rising), falling | exists rising, (u :: falling)];
    (split; [simpl; auto using Permutation_cons_app | auto using Rlt_le]).
Qed.

Lemma light_or_heavy harm limit l : (forall u v, 0 <= harm u v) ->
  (exists u v rest, Permutation l (u :: v :: rest) /\ harm u v <= limit) \/
  size l * (size l - 1) = 0 \/ size l * (size l - 1) * limit < among harm l.
Proof.
  intros Hharm. destruct (le_lt_dec 2 (length l)) as [Htwo|Hfew].
  - destruct (light_pair harm l Hharm Htwo) as (u & v & rest & Hperm & Hlight).
    destruct (Rle_lt_dec (harm u v) limit); [left; eauto | do 2 right].
    apply le_INR in Htwo. apply Rlt_le_trans with (2 := Hlight), Rmult_lt_compat_l; trivial.
    apply Rmult_lt_0_compat; unfold size; simpl in Htwo; lra.
  - right. left. unfold size. destruct (length l) as [|[|]]; simpl; (lra || lia).
Qed.

(** Of n biases, at least n (n - 2) / 4 pairs have slopes of one sign. *)
Lemma light_pair_of_one_sign harm total (slope : nat -> R) loose :
  weighs_at_most harm total -> NoDup loose -> 2 < size loose ->
  exists u v rest, Permutation loose (u :: v :: rest) /\ 0 <= slope u * slope v /\
    harm u v <= 4 * total / (size loose * (size loose - 2)).
Proof.
  intros Hweighs Hloose Hmany. pose proof (weighs_nonneg _ _ Hweighs). destruct Hweighs as [Hharm Htotal].
  set (limit := 4 * total / _).
  destruct (split_by_sign slope loose) as (rising & falling & Hsplit & Hrising & Hfalling).
  destruct (light_or_heavy harm limit rising Hharm) as [(u & v & rest & Hperm & Hlight)|Hheavy].
  { exists u, v, (rest ++ falling). split; [now rewrite Hsplit, Hperm | split; trivial].
    rewrite Forall_forall in Hrising. apply Rmult_le_pos; apply Hrising; rewrite Hperm; auto using in_eq, in_cons. }
  destruct (light_or_heavy harm limit falling Hharm) as [(u & v & rest & Hperm & Hlight)|Hheavy'].
  { exists u, v, (rest ++ rising). split; [now rewrite Hsplit, Permutation_app_comm, Hperm | split; trivial].
    rewrite Forall_forall in Hfalling. rewrite <- Rmult_opp_opp.
    apply Rmult_le_pos; apply Ropp_0_ge_le_contravar, Rle_ge, Hfalling; rewrite Hperm; auto using in_eq, in_cons. }
  exfalso. rewrite Hsplit in Hloose. apply Htotal in Hloose.
  assert (Hnonneg : forall l l', 0 <= sum (fun u => sum (harm u) l) l') by auto using sum_nonneg.
  unfold among in *. erewrite sum_ext in Hloose by (intros; apply sum_app). rewrite sum_plus, !sum_app in Hloose.
  pose proof (Hnonneg rising rising). pose proof (Hnonneg rising falling).
  pose proof (Hnonneg falling rising). pose proof (Hnonneg falling falling).
  assert (Hsize : size loose = size rising + size falling) by (rewrite <- size_app; unfold size; now rewrite Hsplit).
  assert (Hpairs : 0 < size loose * (size loose - 2)) by (apply Rmult_lt_0_compat; lra).
  assert (Hlimit : size loose * (size loose - 2) * limit = 4 * total) by (unfold limit; field; lra).
  assert (Hsign : 0 <= limit) by (apply (Rmult_le_reg_l _ _ _ Hpairs); lra).
  pose proof (pow2_ge_0 (size rising - size falling)) as Hsquare. pose proof (Rmult_le_pos _ _ Hsquare Hsign).
  clearbody limit. rewrite Hsize in *.
  destruct Hheavy as [E|], Hheavy' as [E'|]; try pose proof (Rmult_eq_0_compat_r _ limit E);
    try pose proof (Rmult_eq_0_compat_r _ limit E'); lra.
Qed.

(** ** The rounding *)

Theorem round_in_pairs cost count total coins p n :
  harms_at_most cost total -> harms_at_most count 0 -> NoDup coins -> shares p -> (1 <= n)%nat ->
  exists loose p', whole_outside coins loose p' /\ (length loose <= S n)%nat /\ count p' <= count p /\
    cost p' <= cost p + total / INR n.
Proof.
  intros (harm & Hweighs & Hcost) Hcount Hcoins Hp Hn. pose proof (weighs_nonneg _ _ Hweighs) as Htotal.
  replace (INR n) with (INR (S n) - 1) by (rewrite S_INR; lra).
  apply (round_by_moves coins Hcoins cost (fun q => count q <= count p) (fun n => total / (INR n - 1)));
    [| | easy | lra].
  { intros fewer ?. pose proof (lt_INR 1 fewer ltac:(lia) : 1 < INR fewer).
    apply Rmult_le_pos, Rlt_le, Rinv_0_lt_compat; lra. }
  intros loose q fewer [Hloose _ Hq _] Hfits Hlength Hfewer. pose proof (lt_INR 1 fewer ltac:(lia) : 1 < INR fewer).
  assert (Hsize : size loose = INR fewer + 1) by (unfold size; now rewrite Hlength, S_INR).
  destruct (Hcost q Hq) as [slope Hslope], (harmless count q Hcount Hq) as [price Hprice].
  destruct (light_pair_of_one_sign harm total price loose) as (u & v & rest & Hperm & Hsigns & Hlight);
    trivial; [lra|].
  assert (Huv : u <> v) by (intros ->; rewrite Hperm in Hloose; inversion Hloose; simpl in *; tauto).
  destruct (move_pair (q u) (q v) (price u) (price v) (slope u) (slope v) (harm u v))
    as (du & dv & Hend & Hlevel & Hopposite & Hrise); trivial; [apply Hweighs|].
  specialize (Hslope u v du dv Huv (Hopposite Hsigns)). specialize (Hprice u v du dv Huv (Hopposite Hsigns)).
  exists u, v, rest, du, dv. do 2 (split; trivial). split; [lra|]. rewrite Hsize in Hlight. rewrite S_INR.
  assert (Hspare : 0 <= total / ((INR fewer + 1) * INR fewer * (INR fewer - 1)))
    by (apply Rmult_le_pos, Rlt_le, Rinv_0_lt_compat; repeat apply Rmult_lt_0_compat; lra).
  replace (total / (INR fewer - 1) - _)
    with (4 * total / ((INR fewer + 1) * (INR fewer + 1 - 2)) / 4 + total / ((INR fewer + 1) * INR fewer * (INR fewer - 1)))
    by (field; lra).
  lra.
Qed.
