(** What a certificate of schemes holds, as in docs/certificate-format.md, and the test of its header. *)
From Bipoint Require Export Checker.Tree Mixtures.Scaling Mixtures.Interpolation.

Section Data.
  Context {int : Type}.

  (** A forced scheme says of each set, by its number, whether it holds it. *)
  Inductive listed_scheme := ForcedSets (sets : list bool) | CoinOf (x : fraction int).

  Record b_range := Range {
    range_low : fraction int;
    range_high : fraction int;
    range_breakpoints : list (fraction int);
    inner_knots : list (fraction int);
    range_schemes : list listed_scheme;
    range_routes : bool
  }.

  Record schemes_claim := SchemesClaim { schemes_bound : fraction int; ranges : list b_range }.

  Inductive price_cut := HalveB | PricePlane (plane : list int).

  (** Each term is a weight and then its policy. A cap is a scheme's number, here from 0, and a form. *)
  Record mixture_leaf := MixtureLeaf {
    resolution : int;
    low_terms : list (list int);
    high_terms : list (list int);
    caps : list (nat * list int)
  }.
End Data.

Arguments listed_scheme : clear implicits.
Arguments b_range : clear implicits.
Arguments schemes_claim : clear implicits.
Arguments price_cut : clear implicits.
Arguments mixture_leaf : clear implicits.

Definition family_of_list (sets : list bool) : Nlp.family := fun W => nth W sets false.

Section Claim.
  Context {int : Type} `{Exact int}.

  Definition meaning (s : listed_scheme int) : rounding_scheme :=
    match s with ForcedSets sets => Forced (family_of_list sets) | CoinOf x => Coin (ratio x) end.

  Section Range.
    Variables (T : fraction int) (r : b_range int).

    Definition range_claim : claim int := Claim (range_breakpoints r) T 1 0.
    Definition bands : nat := S (length (range_breakpoints r)).
    Definition band_top (t : nat) : fraction int := breakpoint range_claim t.
    Definition last_knot_number : nat := S (length (inner_knots r)).
    Definition knot_at (j : nat) : fraction int := nth j (0%frac :: inner_knots r) 1%frac.
    Definition knot_numbers : list nat := seq 0 (S last_knot_number).
    Definition scheme_numbers : list nat := seq 0 (length (range_schemes r)).
    Definition listed (a : nat) : listed_scheme int := nth a (range_schemes r) (CoinOf 0).
    Definition meant_schemes : list rounding_scheme := map meaning (range_schemes r).

    (** The bands u of a first neighbour that the range tells apart. With no routes, the first stands for all. *)
    Definition neighbour_bands : list nat := if range_routes r then range 1 bands else [1%nat].
    Definition seen_band (u : nat) : nat := if range_routes r then u else 1%nat.

    Lemma seen_band_listed u : (1 <= u <= bands)%nat -> In (seen_band u) neighbour_bands.
    Proof. unfold seen_band, neighbour_bands. destruct (range_routes r); [apply in_range | now left]. Qed.

    Lemma scheme_at_listed a : scheme_at meant_schemes a = meaning (listed a).
    Proof.
      unfold scheme_at, meant_schemes, listed. rewrite <- (map_nth meaning). cbn [meaning].
      now rewrite ratio_whole, real_zero.
    Qed.

    Lemma over_meant_schemes f : over_schemes meant_schemes f = sum f scheme_numbers.
    Proof. unfold over_schemes, meant_schemes. now rewrite map_length. Qed.

    Definition scheme_holds (s : listed_scheme int) : bool :=
      match s with
      | ForcedSets sets => forallb (backs_band bands (family_of_list sets)) (range 1 bands)
      | CoinOf x => (0 <? x)%frac && (x <? 1)%frac
      end.

    Definition range_holds : bool :=
      (range_low r <? range_high r)%frac && claim_holds range_claim &&
      forallb (fun j => knot_at j <? knot_at (S j))%frac (seq 0 last_knot_number) &&
      forallb scheme_holds (range_schemes r).

    Lemma listed_holds a : range_holds = true -> In a scheme_numbers -> scheme_holds (listed a) = true.
    Proof. intros [_ E]%andb_prop Ha%in_seq. rewrite forallb_forall in E. apply E, nth_In, Ha. Qed.
  End Range.

  (** The ranges run from [start] to 1, with no gap and no overlap. *)
  Fixpoint tile_from (start : fraction int) (l : list (b_range int)) : bool :=
    let same a b := (a <=? b)%frac && (b <=? a)%frac in
    match l with [] => same start 1%frac | r :: rest => same start (range_low r) && tile_from (range_high r) rest end.

  Lemma some_range b l : forall start, tile_from start l = true -> ratio start <= b <= 1 -> ratio start < 1 ->
    exists r, In r l /\ ratio (range_low r) <= b <= ratio (range_high r).
  Proof.
    induction l as [|r l IH]; intros start; cbn [tile_from].
    - intros [_ E%fleb_true]%andb_prop. revert E. to_reals. lra.
    - intros [[_ E%fleb_true]%andb_prop Hrest]%andb_prop Hb _.
      destruct (Rle_lt_dec b (ratio (range_high r))); [exists r; split; [now left | lra]|].
      destruct (IH _ Hrest) as (r' & ? & ?); [lra | lra | eauto using in_cons].
  Qed.

  Variable k : schemes_claim int.

  (** No tree proves a bound below 1, so the first test refuses nothing that the format accepts. *)
  Definition schemes_header_holds : bool :=
    (1 <=? schemes_bound k)%frac && tile_from 0 (ranges k) && forallb (range_holds (schemes_bound k)) (ranges k).

  Definition coin_rate (x : fraction int) : fraction int := (2 * / (x * ((1 - x) * (1 - x))))%frac.

  Lemma coin_rate_sound x : 0 < ratio x < 1 -> forall rate, ratio (coin_rate x) <= rate ->
    2 <= rate * (ratio x * (1 - ratio x) ^ 2).
  Proof.
    intros Hx rate. assert (Hsigma : 0 < ratio x * ((1 - ratio x) * (1 - ratio x)))
      by (apply Rmult_lt_0_compat, Rmult_lt_0_compat; lra).
    unfold coin_rate. to_reals. rewrite ratio_inv; to_reals; [|lra].
    intros Hrate%(Rmult_le_compat_r _ _ _ (Rlt_le _ _ Hsigma)). rewrite Rmult_assoc, Rinv_l in Hrate by lra. lra.
  Qed.

  (** The manual's 2 / sigma, and 0 if there is no coin. *)
  Definition harm_rate : fraction int :=
    fold_right (fun s most => match s with CoinOf x => fmax most (coin_rate x) | _ => most end)
               0%frac (flat_map range_schemes (ranges k)).

  Lemma harm_rate_sound : schemes_header_holds = true ->
    0 <= ratio harm_rate /\
    forall r, In r (ranges k) -> Forall (Model.usable (bands r) (ratio harm_rate)) (meant_schemes r).
  Proof.
    intros [_ Hranges]%andb_prop. rewrite forallb_forall in Hranges.
    assert (Hholds : forall r s, In r (ranges k) -> In s (range_schemes r) -> scheme_holds r s = true).
    { intros r s [_ E]%Hranges%andb_prop. rewrite forallb_forall in E. apply E. }
    enough (0 <= ratio harm_rate /\ forall x, In (CoinOf x) (flat_map range_schemes (ranges k)) ->
              ratio (coin_rate x) <= ratio harm_rate) as [? Hmost].
    { split; [easy|]. intros r Hr. apply Forall_forall. intros ? ([sets|x] & <- & Hs)%in_map_iff.
      - exact (Hholds r _ Hr Hs).
      - destruct (andb_prop _ _ (Hholds r _ Hr Hs)) as [E%fltb_true E'%fltb_true].
        assert (0 < ratio x < 1) by (revert E E'; now to_reals).
        split; [easy|]. apply coin_rate_sound, Hmost, in_flat_map; eauto. }
    unfold harm_rate. induction (flat_map range_schemes (ranges k)) as [|[sets|x] l IH]; cbn [fold_right].
    - split; [to_reals; lra | easy].
    - split; [easy|]. intros x [|]; [easy | now apply IH].
    - set (most := fold_right _ _ l) in *. destruct IH as [? IH].
      unfold fmax. destruct (fltb_spec most (coin_rate x)); (split; [lra|]); intros x' [[= <-]|?%IH]; lra.
  Qed.

  (** The manual's c, before it is rounded up. *)
  Definition extra_bound : fraction int := (2 + harm_rate * schemes_bound k)%frac.

  Lemma ratio_extra_bound : ratio extra_bound = extra_facilities (ratio harm_rate) (ratio (schemes_bound k)).
  Proof. unfold extra_bound, extra_facilities. to_reals. lra. Qed.

  (** The manual's c. It is tested, as nothing is asked of [div]. *)
  Definition extra_count : int :=
    div (sub (add (numerator extra_bound) (denominator extra_bound)) one) (denominator extra_bound).
End Claim.
