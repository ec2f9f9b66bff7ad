(** The rays of one band, tested on a cone of prices. Over the sites of B_t and of C_t, the greatest value is
    the sum of two separate maxima. Each corner is tried first with short numbers, rounded to the safe side. *)
From Bipoint Require Export Checker.Pulling Mixtures.Scaling Mixtures.Interpolation.

(** The excesses at the two ends, of (A_t, B_t) and of C_t. [joined] says that one ray has all three. *)
Definition band_below (joined : bool) (pair0 pair1 single0 single1 drift : R) : Prop :=
  pair0 <= 0 /\ pair1 <= 0 /\
  below_zero (indicator joined * pair0 + single0) (indicator joined * pair1 + single1) drift.

Section Peaks.
  Context {int : Type} `{Exact int}.
  Notation form := (list int).

  (** [pairs] and [singles] have the forms of both ends, for each site. *)
  Record band_forms := BandForms {
    joined : bool;
    pair_forms : list (form * form);
    single_forms : list (form * form);
    drift_form : form
  }.

  Definition band_below_at (band : band_forms) (v : form -> R) : Prop :=
    forall p s, In p (pair_forms band) -> In s (single_forms band) ->
      band_below (joined band) (v (fst p)) (v (snd p)) (v (fst s)) (v (snd s)) (v (drift_form band)).

  Definition map_forms (h : form -> form) (band : band_forms) : band_forms :=
    let both := map (fun p => (h (fst p), h (snd p))) in
    BandForms (joined band) (both (pair_forms band)) (both (single_forms band)) (h (drift_form band)).

  Lemma below_before_mapping h band v : band_below_at (map_forms h band) v -> band_below_at band (fun f => v (h f)).
  Proof. intros E p s Hp Hs. exact (E _ _ (in_map _ _ _ Hp) (in_map _ _ _ Hs)). Qed.

  (** Upper bounds on E0, E1, 3 E0 + E1 and E0 + 3 E1. *)
  Record peaks := Peaks { at_low : int; at_high : int; near_low : int; near_high : int }.

  Definition peaks_at (u : list int) (p : form * form) : peaks :=
    let low := dot (fst p) u in let high := dot (snd p) u in let both := add low high in
    Peaks low high (add both (twice low)) (add both (twice high)).

  Definition merge (f : int -> int -> int) (p q : peaks) : peaks :=
    Peaks (f (at_low p) (at_low q)) (f (at_high p) (at_high q)) (f (near_low p) (near_low q))
        (f (near_high p) (near_high q)).

  Fixpoint highest (u : list int) (first : form * form) (others : list (form * form)) : peaks :=
    match others with [] => peaks_at u first | p :: rest => merge greater (peaks_at u first) (highest u p rest) end.

  Definition peaks_above (u : list int) (p : form * form) (top : peaks) : Prop :=
    let low := real (dot (fst p) u) in let high := real (dot (snd p) u) in
    low <= real (at_low top) /\ high <= real (at_high top) /\
    3 * low + high <= real (near_low top) /\ low + 3 * high <= real (near_high top).

  Lemma highest_above u p others : forall first, In p (first :: others) -> peaks_above u p (highest u first others).
  Proof.
    unfold peaks_above.
    assert (Hleft : forall x a b, x <= real a -> x <= real (greater a b))
      by (intros x a b; pose proof (greater_bounds a b); lra).
    assert (Hright : forall x a b, x <= real b -> x <= real (greater a b))
      by (intros x a b; pose proof (greater_bounds a b); lra).
    induction others as [|next rest IH]; intros first [->|Hp]; [|easy|..]; simpl.
    - to_reals. lra.
    - repeat split; apply Hleft; to_reals; lra.
    - repeat split; now apply Hright, IH.
  Qed.

  (** Most of a leaf's work is to find the peaks of one set's sites at every corner. So any way to do that may
      be given. It gets the sites first, and can prepare them once for all corners. *)
  Definition peak_finder : Type := form * form -> list (form * form) -> list int -> peaks.

  Definition finds_peaks (find : peak_finder) : Prop :=
    forall first others u p, In p (first :: others) -> peaks_above u p (find first others u).

  Definition plain_finder : peak_finder := fun first others u => highest u first others.

  Lemma plain_finds_peaks : finds_peaks plain_finder.
  Proof. intros first others u p. apply highest_above. Qed.

  Variable find : peak_finder.
  Hypothesis Hfind : finds_peaks find.

  Definition is_nonpos (a : int) : bool := negb (is_positive a).

  Lemma is_nonpos_true a : is_nonpos a = true -> real a <= 0.
  Proof. unfold is_nonpos. rewrite negb_true_iff, <- not_true_iff_false, is_positive_iff. lra. Qed.

  Definition band_passes (band : band_forms) : list int -> bool :=
    match pair_forms band, single_forms band with
    | p :: pairs, s :: singles =>
      let pair_at := find p pairs in let single_at := find s singles in
      fun u =>
        let pair := pair_at u in let single := single_at u in
        let ray := if joined band then merge add pair single else single in
        let drift := dot (drift_form band) u in
        is_nonpos (at_low pair) && is_nonpos (at_high pair) && is_nonpos (at_low ray) && is_nonpos (at_high ray) &&
        is_nonpos (add (near_low ray) drift) && is_nonpos (add (near_high ray) drift)
    | _, _ => fun _ => true
    end.

  Lemma band_passes_sound band u : band_passes band u = true -> band_below_at band (fun f => real (dot f u)).
  Proof.
    unfold band_passes, band_below_at. destruct (pair_forms band), (single_forms band); try easy. cbv zeta.
    intros E p' s' Hp%(Hfind _ _ u) Hs%(Hfind _ _ u). unfold peaks_above in Hp, Hs. split_tests.
    repeat match goal with E : is_nonpos _ = true |- _ => apply is_nonpos_true in E end.
    unfold band_below, below_zero. destruct (joined band); cbn [merge at_low at_high near_low near_high indicator] in *;
      rewrite ?real_add in *; lra.
  Qed.

  (** ** Short numbers *)

  (** Sums of products of two numbers below this fit a machine word. *)
  Definition short : int := power_of_ten 8.

  Definition divisor_for (limit : int) (l : list int) : int :=
    greater one (div (fold_left (fun top a => greater top (greater a (opp a))) l zero) limit).

  (** The quotients are tested, as nothing is asked of [div]. *)
  Definition quotient_above (s a : int) : int :=
    let q := div a s in
    if ltb (mul s q) a then if ltb (mul s (add q one)) a then greater a zero else add q one else q.

  Lemma quotient_is_above s a : 1 <= real s -> real a <= real s * real (quotient_above s a).
  Proof.
    intros Hs. unfold quotient_above. pose proof (greater_bounds a zero) as Hgreater. rewrite real_zero in Hgreater.
    cbv zeta. repeat case ltb_spec; rewrite ?real_mul; intros; nra.
  Qed.

  Fixpoint quotients_below (s : int) (u : list int) : option (list int) :=
    match u with
    | [] => Some []
    | a :: rest =>
        let q := div a s in let below := mul s q in
        if ltb a zero || ltb a below || ltb (add below s) a then None else option_map (cons q) (quotients_below s rest)
    end.

  Definition positive_part (f : form) : int := fold_right (fun a => add (greater a zero)) zero f.

  (** The first coefficient meets a 1, and makes up for what the corner lost when it was rounded down. *)
  Definition short_form (s : int) (f : form) : form :=
    let rounded := map (quotient_above s) f in positive_part rounded :: rounded.

  Lemma short_form_above s s' f : 1 <= real s -> 1 <= real s' -> forall u u', quotients_below s' u = Some u' ->
    real (dot f u) <= real s * real s' * real (dot (short_form s f) (one :: u')).
  Proof.
    intros Hs Hs'. assert (Hboth : 0 <= real s * real s') by nra.
    assert (Hpart : forall f, 0 <= real (positive_part f)).
    { clear. induction f as [|a f IH]; simpl; to_reals; [lra|]. pose proof (greater_bounds a zero) as E.
      rewrite real_zero in E. lra. }
    unfold short_form. cbn [dot]. induction f as [|a f IH]; [intros; simpl; to_reals; lra|].
    intros [|b u] u'; cbn [quotients_below].
    - intros [= <-]. specialize (Hpart (map (quotient_above s) (a :: f))). cbn [map dot] in *. to_reals. nra.
    - cbv zeta. repeat (case ltb_spec; [easy|]). cbn [orb]. destruct (quotients_below s' u) as [rest|] eqn:E; [|easy].
      intros Hupper Hlower Hb [= <-]. apply IH in E. revert E Hupper Hlower Hb. cbn [map dot positive_part fold_right].
      fold (positive_part (map (quotient_above s) f)).
      pose proof (quotient_is_above s a Hs) as Ha. pose proof (greater_bounds (quotient_above s a) zero) as Hgreater.
      revert Ha Hgreater.
      generalize (quotient_above s a), (div b s'). intros a' b'.
      rewrite !real_add, !real_mul, !real_add, real_zero, real_one. intros.
      assert (real a * real b <= real s * real a' * real b) by (apply Rmult_le_compat_r; lra).
      assert (Hlost : real a' * (real b - real s' * real b') <= real (greater a' zero) * real s').
      { apply Rle_trans with (real (greater a' zero) * (real b - real s' * real b'));
          [apply Rmult_le_compat_r | apply Rmult_le_compat_l]; lra. }
      apply (Rmult_le_compat_l (real s)) in Hlost; lra.
  Qed.

  Definition short_band (limit : int) (band : band_forms) : band_forms :=
    let s := divisor_for limit
        (drift_form band ++ flat_map (fun p => fst p ++ snd p) (pair_forms band ++ single_forms band)) in
    map_forms (short_form s) band.

  Lemma divisor_at_least_one limit l : 1 <= real (divisor_for limit l).
  Proof. rewrite <- real_one. apply greater_bounds. Qed.

  Lemma short_band_sound limit band s' u u' : 1 <= real s' -> quotients_below s' u = Some u' ->
    band_passes (short_band limit band) (one :: u') = true -> band_below_at band (fun f => real (dot f u)).
  Proof.
    intros Hs' Hu E%band_passes_sound%below_before_mapping p q Hp Hq.
    set (s := divisor_for limit _) in E. assert (Hs : 1 <= real s) by apply divisor_at_least_one.
    specialize (E p q Hp Hq). cbv beta in E.
    pose proof (fun f => short_form_above s s' f Hs Hs' u u' Hu) as Habove.
    pose proof (Habove (fst p)). pose proof (Habove (snd p)). pose proof (Habove (fst q)). pose proof (Habove (snd q)).
    specialize (Habove (drift_form band)). assert (Hboth : 0 <= real s * real s') by nra.
    destruct E as (E1 & E2 & E3 & E4 & E5 & E6). apply (Rmult_le_compat_l _ _ _ Hboth) in E1, E2, E3, E4, E5, E6.
    unfold band_below, below_zero. destruct (joined band); cbn [indicator] in *; lra.
  Qed.

  (** ** A cone *)

  Definition bands_pass (all : list band_forms) (c : cell int) : bool :=
    let limit := short in
    let versions := map (fun band => (band_passes (short_band limit band), band)) all in
    forallb (fun corner =>
      let u := position corner in let rounded := quotients_below (divisor_for limit u) u in
      forallb (fun '(quick, band) =>
        if match rounded with Some u' => quick (one :: u') | None => false end
          then true else band_passes band u)
      versions) (corners c).

  Theorem bands_pass_sound m all c band x : bands_pass all c = true -> In band all -> in_cell m c x ->
    band_below_at band (fun f => value f x).
  Proof.
    intros E Hband [Hc Hx] p s Hp Hs.
    assert (Hcorner : forall u, In u (corners c) -> band_below_at band (fun f => real (dot f (position u)))).
    { intros u Hu. unfold bands_pass in E. eapply forallb_forall in E; [|exact Hu].
      apply (passes_at band) in E; [|easy].
      destruct (quotients_below _ _) as [u'|] eqn:Hu'; [destruct (band_passes _ (one :: u')) eqn:Hquick|];
        eauto using band_passes_sound, short_band_sound, divisor_at_least_one. }
    destruct (pulling m c x Hc Hx) as (support & Hcomb & _ & Hsupport).
    assert (Hin : incl support (corners c)) by now intros u []%Hsupport. clear Hsupport Hx.
    unfold band_below, below_zero. induction Hcomb as [x Horigin|u support a x y Ha%Rlt_le Exy _ IH].
    - rewrite !(fun f => value_at_origin f x Horigin). lra.
    - apply incl_cons_inv in Hin as [Hu Hrest%IH]. rewrite !(fun f => value_linear f _ _ _ _ _ Exy).
      destruct (Hcorner u Hu p s Hp Hs) as (E1 & E2 & E3 & E4 & E5 & E6). rewrite !real_dot in *.
      apply (Rmult_le_compat_l _ _ _ Ha) in E1, E2, E3, E4, E5, E6. unfold place. lra.
  Qed.
End Peaks.

Arguments peak_finder : clear implicits.
Arguments band_forms : clear implicits.
