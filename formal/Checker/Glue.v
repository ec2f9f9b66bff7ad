(** The glue of a blend: the weighted mean of the parts' allowances is at most T for every type.

    The breakpoints of all parts cut [0, 1] into pieces. While h and h' stay in one piece each, every
    part's class is fixed, and the mean is affine in h or in 1/h. So the ends of the pieces decide. *)
From Bipoint Require Export Checker.Parts.

Section Glue.
  Context {int : Type} `{Exact int}.
  Notation piece := (fraction int * fraction int)%type.
  Notation g p := (breakpoint (part_claim p)).

  (** ** The pieces. They are computed without proof, and tested with [lies_in_band]. *)

  Fixpoint insert_new (a : fraction int) (sorted : list (fraction int)) : list (fraction int) :=
    match sorted with
    | [] => [a]
    | next :: rest =>
        if (a <? next)%frac then a :: sorted else if (next <? a)%frac then next :: insert_new a rest else sorted
    end.

  Fixpoint pieces_from (start : fraction int) (cuts : list (fraction int)) : list piece :=
    match cuts with [] => [(start, 1%frac)] | cut :: rest => (start, cut) :: pieces_from cut rest end.

  Definition band_of (p : part int) (j : piece) : nat :=
    S (length (filter (fun a => a <? snd j)%frac (part_breakpoints p))).

  Definition lies_in_band (p : part int) (j : piece) : bool :=
    let x := band_of p j in (x <=? bands p)%nat && (g p (x - 1) <=? fst j)%frac && (snd j <=? g p x)%frac.

  Definition in_piece (j : piece) (h : R) : Prop :=
    ratio (fst j) <= h <= ratio (snd j) /\ (ratio (fst j) < h \/ ratio (fst j) = 0).

  Lemma pieces_cover h cuts :
    forall start, in_piece (start, 1%frac) h -> exists j, In j (pieces_from start cuts) /\ in_piece j h.
  Proof.
    induction cuts as [|cut rest IH]; intros start Hh; [eexists; split; [apply in_eq | easy]|].
    unfold in_piece in *. cbn [fst snd] in *. destruct (Rle_lt_dec h (ratio cut)).
    - eexists. split; [apply in_eq | cbn [fst snd]; lra].
    - destruct (IH cut) as (j & ? & ?); [lra|]. exists j. split; [now right | easy].
  Qed.

  Lemma piece_in_band p j h : part_holds p = true -> lies_in_band p j = true -> in_piece j h ->
    band (bands p) (fun t => ratio (g p t)) h = band_of p j /\ (1 <= band_of p j <= bands p)%nat /\
    ratio (g p (band_of p j - 1)) <= ratio (fst j).
  Proof.
    intros Hg%part_breakpoints_good [[Hx%Nat.leb_le Hlow%fleb_true]%andb_prop Hhigh%fleb_true]%andb_prop Hh.
    assert (Hrange : (1 <= band_of p j <= bands p)%nat) by (split; [apply le_n_S, Nat.le_0_l | easy]).
    split; [|easy]. destruct (band_ends _ _ _ Hg Hrange) as (_ & _ & Hpositive). unfold in_piece in Hh.
    apply band_unique; [easy | easy | | lra].
    destruct (Nat.eq_dec (band_of p j) 1) as [|?%Hpositive]; [now left | right; lra].
  Qed.

  (** ** The sums *)

  Variables (T : fraction int) (ps : list (part int)).

  Definition pieces : list piece := pieces_from 0 (fold_right insert_new [] (flat_map part_breakpoints ps)).

  (** A part's weighted allowance at [h] in the piece [j], as a function of its band for h'. *)
  Definition contribution (Z : side) (j : piece) (h : fraction int) (v : variable) (p : part int) :
    nat -> fraction int :=
    let x := band_of p j in
    let position := exact_position p Z x h in
    fun y => (part_weight p * exact_allowance p (Z, x, y) position v)%frac.

  (** Exact sums have long denominators. So the terms are first rounded up to one [scale], and a
      sum is taken exactly only if that fails. [columns] has each piece for h', with its bands. *)
  Definition glued_at (scale : int) (columns : list (piece * list nat))
                      (term : part int -> nat -> fraction int) : bool :=
    let tables := map (fun p => let of_band := term p in
                                map (fun y => round_up scale (of_band y)) (seq 1 (bands p))) ps in
    forallb (fun '(j', ys) =>
      if (fsum (fun '(table, y) => nth (pred y) table 0) (combine tables ys) <=? T)%frac then true
      else (fsum (fun p => term p (band_of p j')) ps <=? T)%frac) columns.

  Definition glue_holds : bool :=
    let all := pieces in
    let scale := power_of_ten 15 in
    let columns := map (fun j' => (j', map (fun p => band_of p j') ps)) all in
    forallb (fun j =>
      forallb (fun p => lies_in_band p j) ps &&
      forallb (fun '(Z, h, v) => glued_at scale columns (contribution Z j h v))
              (list_prod (list_prod [SideB; SideC] [fst j; snd j]) [First; Second])) all.

  Lemma glued_at_sound scale all term j' :
    glued_at scale (map (fun j' => (j', map (fun p => band_of p j') ps)) all) term = true ->
    In j' all -> (forall p, In p ps -> (1 <= band_of p j' <= bands p)%nat) ->
    sum (fun p => ratio (term p (band_of p j'))) ps <= ratio T.
  Proof.
    unfold glued_at. rewrite forallb_forall. intros E Hj' Hbands. specialize (E _ (in_map _ _ _ Hj')).
    cbv beta iota in E.
    destruct (fsum _ (combine _ _) <=? T)%frac eqn:Hrounded; [|now apply fleb_true in E; rewrite ratio_fsum in E].
    apply fleb_true in Hrounded. apply Rle_trans with (2 := Hrounded). rewrite ratio_fsum. clear E Hrounded.
    induction ps as [|p rest IH]; [apply Rle_refl|]. cbn [map combine sum].
    apply Rplus_le_compat; [|auto using in_cons]. specialize (Hbands p (in_eq _ _)).
    rewrite (nth_indep _ _ (round_up scale (term p 0%nat))) by (rewrite map_length, seq_length; lia).
    rewrite (map_nth (fun y => round_up scale (term p y))), seq_nth by lia. apply round_up_above.
  Qed.

  Hypothesis Hparts : forall p, In p ps -> part_holds p = true.

  Theorem glue_sound Z h h' v : glue_holds = true -> 0 <= h <= 1 -> 0 <= h' <= 1 ->
    sum (fun p => ratio (part_weight p) * true_allowance p (class_in (plan_of p) Z h h') h v) ps <= ratio T.
  Proof.
    unfold glue_holds. rewrite forallb_forall. intros E Hh Hh'.
    assert (Hcover : forall a, 0 <= a <= 1 -> exists j, In j pieces /\ in_piece j a)
      by (intros; apply pieces_cover; unfold in_piece; cbn [fst snd]; to_reals; lra).
    destruct (Hcover h Hh) as (j & Hj & Hin), (Hcover h' Hh') as (j' & Hj' & Hin').
    pose proof (E j Hj) as [Hbands Hends]%andb_prop. pose proof (E j' Hj') as [Hbands' _]%andb_prop. clear E.
    rewrite forallb_forall in Hbands, Hbands', Hends.
    pose proof (fun p Hp => piece_in_band p j h (Hparts p Hp) (Hbands p Hp) Hin) as Hx.
    pose proof (fun p Hp => piece_in_band p j' h' (Hparts p Hp) (Hbands' p Hp) Hin') as Hy.
    set (mean a := sum (fun p => ratio (part_weight p) * true_allowance p (Z, band_of p j, band_of p j') a v) ps).
    destruct Hin as [Hin _].
    assert (Hend : forall a, In a [fst j; snd j] -> mean (ratio a) <= ratio T).
    { intros a Ha. eapply Rle_trans, (glued_at_sound _ pieces (contribution Z j a v) j'); [| | easy | now apply Hy].
      - apply sum_le. intros p Hp. destruct (Hx p Hp) as (_ & ? & ?). unfold contribution.
        rewrite ratio_mul, ratio_allowance; auto using Rle_refl. destruct Ha as [<-|[<-|[]]]; lra.
      - apply (Hends (Z, a, v)). repeat apply in_prod; [destruct Z | easy | destruct v]; simpl; auto. }
    pose proof (Hend _ (in_eq _ _)) as Hlow. pose proof (Hend _ (in_cons _ _ _ (in_eq _ _))) as Hhigh.
    (* In the first piece 1/h is unbounded, but there every class with Z = B has one row. *)
    assert (exists s, 0 <= s <= 1 /\ forall p, In p ps -> has_one_row Z (band_of p j) = true \/
              gauge Z h = (1 - s) * gauge Z (ratio (fst j)) + s * gauge Z (ratio (snd j))) as (s & Hs & Emean).
    { assert ((Z = SideB -> 0 < ratio (fst j)) \/ Z = SideB /\ ratio (fst j) <= 0) as [Hpositive|[-> Hfirst]]
        by (destruct Z, (Rlt_le_dec 0 (ratio (fst j))); auto; now left).
      - destruct (between_is_mean (gauge Z (ratio (fst j))) (gauge Z h) (gauge Z (ratio (snd j)))) as (s & ? & ?);
          [|eauto].
        split; apply gauge_grows; try easy. intros ?%Hpositive. lra.
      - exists 0. split; [lra|]. intros p Hp. left. destruct (Hx p Hp) as (_ & Hrange & ?).
        destruct (has_one_row SideB _) eqn:E; [easy|].
        destruct (gauge_of_band p (Hparts p Hp) _ _ Hrange E) as [Hpositive _]. specialize (Hpositive eq_refl). lra. }
    apply Rle_trans with ((1 - s) * mean (ratio (fst j)) + s * mean (ratio (snd j))); [|clear Emean; nra].
    unfold mean. rewrite <- !sum_scale, <- sum_plus. apply sum_le. intros p Hp. unfold class_in.
    cbn [plan_of plan_m plan_g].
    rewrite (proj1 (Hx p Hp)), (proj1 (Hy p Hp)), (allowance_between _ _ _ _ _ _ _ _ _ (Emean p Hp)). lra.
  Qed.
End Glue.
