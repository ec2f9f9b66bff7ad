(** The cells, splits and leaves of a range with schemes. *)
From Bipoint Require Export Mixtures.RayRule Mixtures.Cones.

(** Here b runs from [least_top / common_bottom] to [greatest_top / common_bottom]. *)
Record price_cell (int : Type) :=
  PriceCell { least_top : int; greatest_top : int; common_bottom : int; cone : cell int }.
Arguments PriceCell {int}.
Arguments least_top {int}.
Arguments greatest_top {int}.
Arguments common_bottom {int}.
Arguments cone {int}.

Section PriceTree.
  Context {int : Type} `{Exact int} (T : fraction int) (r : b_range int).

  Definition last_price : nat := pred (length (range_schemes r)).

  Definition price_root : price_cell int :=
    let low := reduce (range_low r) in let high := reduce (range_high r) in
    PriceCell (mul (numerator low) (denominator high)) (mul (numerator high) (denominator low))
              (mul (denominator low) (denominator high)) (orthant last_price).

  Definition price_halves (c : price_cell int) (cut : price_cut int) : option (price_cell int * price_cell int) :=
    let (low, high, bottom, prices) := c in
    match cut with
    | HalveB => let middle := add low high in
                Some (PriceCell (twice low) middle (twice bottom) prices,
                  PriceCell middle (twice high) (twice bottom) prices)
    | PricePlane plane =>
        option_map (fun '(lower, upper) => (PriceCell low high bottom lower, PriceCell low high bottom upper))
                   (split_cone last_price prices plane)
    end.

  Definition tables : Type := option (client_table int) * option (count_table int).
  Definition make_tables : tables := (make_client_table T r, make_count_table r).

  Section Caps.
    Variable leaf : mixture_leaf int.

    Definition cap_of (a : nat) : option (list int) := option_map snd (find (fun cap => fst cap =? a)%nat (caps leaf)).
    Definition is_uncapped (a : nat) : bool := if cap_of a then false else true.
    Definition price_form (a : nat) : list int := match cap_of a with Some form => form | None => axis a end.

    Definition caps_hold (c : cell int) : bool :=
      forallb (fun '(a, form) => forallb is_nonneg form && nonneg_on c (minus (axis a) form)) (caps leaf).

    Lemma caps_sound c x a : caps_hold c = true -> in_cell last_price c x -> (forall i, 0 <= x i) ->
      0 <= value (price_form a) x <= x a /\ (is_uncapped a = true -> value (price_form a) x = x a).
    Proof.
      intros Hcaps Hx Hsigns. unfold price_form, is_uncapped, cap_of. destruct (find _ _) as [[a' form]|] eqn:E; simpl.
      - apply find_some in E as [Hin E%Nat.eqb_eq]. simpl in E. subst a'. eapply forallb_forall in Hcaps; [|exact Hin].
        apply andb_prop in Hcaps as [Hform Hbelow%(nonneg_on_cell _ _ _ _ Hx)].
        rewrite value_minus, value_axis in Hbelow.
        repeat split; [|lra|easy]. clear - Hform Hsigns. revert x Hsigns.
        induction form as [|k form IH]; intros x Hsigns; simpl; [lra|].
        apply andb_prop in Hform as [?%is_nonneg_iff ?].
        apply Rplus_le_le_0_compat; [now apply Rmult_le_pos | now apply IH; [|intro; apply Hsigns]].
      - rewrite value_axis. specialize (Hsigns a). lra.
    Qed.
  End Caps.

  Definition mixture_holds (find : peak_finder int) (ready : tables) (c : price_cell int) (leaf : mixture_leaf int) :
      bool :=
    let e0 := LeafEnd (least_top c) (common_bottom c) (resolution leaf) (low_terms leaf) in
    let e1 := LeafEnd (greatest_top c) (common_bottom c) (resolution leaf) (high_terms leaf) in
    match ready with
    | (Some clients, Some counts) =>
        let uncapped := is_uncapped leaf in
        if terms_in_range e0 && terms_in_range e1 && is_positive (weight_sum r e0 uncapped) &&
           eqb (weight_sum r e0 uncapped) (weight_sum r e1 uncapped)
        then clients_pass r uncapped clients e0 && clients_pass r uncapped clients e1 && caps_hold leaf (cone c) &&
             bands_pass find (map (with_caps (map (price_form leaf) (scheme_numbers r))) (ray_forms r counts e0 e1))
                        (cone c)
        else false
    | _ => false
    end.

  Definition in_price_cell (c : price_cell int) (b : R) (x : point) : Prop :=
    0 < real (common_bottom c) /\ real (least_top c) < real (greatest_top c) /\
    real (least_top c) <= b * real (common_bottom c) <= real (greatest_top c) /\ in_cell last_price (cone c) x.

  Notation refutes := (refutes (bands r) (real_breakpoint T r) (meant_schemes r)).

  (** Some mixture refutes each b and prices of the cell. *)
  Definition refuted (c : price_cell int) : Prop :=
    range_holds T r = true -> forall b x, in_price_cell c b x -> 0 <= b <= 1 ->
    (forall a, 0 <= x a /\ (In a (scheme_numbers r) -> 0 < x a)) -> exists mix, refutes b (ratio T) x mix.

  Theorem refuted_by_leaf find c leaf : finds_peaks find -> mixture_holds find make_tables c leaf = true -> refuted c.
  Proof.
    intros Hfind. unfold mixture_holds, make_tables. cbv zeta. set (e0 := LeafEnd (least_top c) _ _ _).
    set (e1 := LeafEnd (greatest_top c) _ _ _).
    destruct (make_client_table T r) as [clients|] eqn:Hclients; [|easy].
    destruct (make_count_table r) as [counts|] eqn:Hcounts; [|easy].
    destruct (_ && eqb _ _) eqn:E; [|easy].
    apply andb_prop in E as [[[Hlow Hhigh]%andb_prop Hsum%is_positive_iff]%andb_prop Hsame].
    intros E Hrange b x (Hbottom & Hends & Hb & Hx) Hunit Hprices. split_tests.
    pose proof (Rinv_0_lt_compat _ Hbottom) as Hinverse.
    set (frame := map (price_form leaf) (scheme_numbers r)) in *.
    destruct (between_the_ends _ _ _ (ratio T) _ _ _ (is_uncapped leaf)
        (setting_good T r Hrange)
                (capped_prices frame x) (end_b e0) (end_b e1) (end_sample r e0) (end_sample r e1) b) as [mix Hmix].
    - unfold bands. lia.
    - now apply Rmult_lt_compat_r.
    - replace b with (b * real (common_bottom c) / real (common_bottom c)) by (field; lra).
      split; apply Rmult_le_compat_r; simpl; lra.
    - now apply clients_sound with clients.
    - now apply clients_sound with clients.
    - rewrite credited_weight. apply andb_prop in Hlow as [?%is_positive_iff _]. now repeat apply Rmult_lt_0_compat.
    - rewrite !credited_weight.
      now destruct (eqb_spec (weight_sum r e0 (is_uncapped leaf)) (weight_sum r e1 (is_uncapped leaf))) as [->|].
    - now apply (rays_sound r find counts last_price (cone c)).
    - revert Hmix. apply lift_the_caps; [| easy | now apply range_costs_nonneg |].
      + unfold range_holds in Hrange. split_tests. now apply (claim_sound (range_claim T r)).
      + unfold meant_schemes. rewrite map_length. intros a Ha. split; [apply Hprices, in_seq; lia|].
        unfold capped_prices, frame, scheme_numbers.
        rewrite (nth_indep _ _ (price_form leaf 0)), map_nth, seq_nth by now rewrite ?map_length, ?seq_length.
        apply (caps_sound leaf (cone c)); trivial. apply Hprices.
  Qed.

  Theorem refuted_by_halves c cut lower upper : price_halves c cut = Some (lower, upper) ->
    refuted lower -> refuted upper -> refuted c.
  Proof.
    intros E Hlower Hupper Hrange b x (Hbottom & Hends & Hb & Hx).
    enough (in_price_cell lower b x \/ in_price_cell upper b x) as [|]; auto. clear Hlower Hupper.
    unfold in_price_cell. destruct c as [low high bottom prices], cut as [|plane]; simpl in E, Hbottom, Hends, Hb, Hx.
    - injection E as <- <-. simpl. to_reals.
      destruct (Rle_lt_dec (b * (2 * real bottom)) (real low + real high)); [left | right]; now repeat (split; [lra|]).
    - destruct (split_cone _ _ _) as [[below above]|] eqn:Hsplit; [|easy]. injection E as <- <-.
      destruct (split_cone_covers _ _ _ _ _ x Hsplit Hx); auto.
  Qed.

  Theorem refuted_root b : range_holds T r = true -> refuted price_root ->
    0 <= b <= 1 -> ratio (range_low r) <= b <= ratio (range_high r) ->
    schemes_bound_at (bands r) (real_breakpoint T r) (meant_schemes r) b (ratio T).
  Proof.
    intros Hrange Hrefuted Hunit Hb prices Hprices.
    set (x a := if (a <? length (meant_schemes r))%nat then prices a else 0).
    assert (Hsame : forall f, over_schemes (meant_schemes r) (fun a => x a * f a) =
      over_schemes (meant_schemes r) (fun a => prices a * f a)).
    { intros f. apply sum_ext. intros a [_ E%Nat.ltb_lt]%in_seq. unfold x. cbn [Nat.add] in E. now rewrite E. }
    destruct (Hrefuted Hrange b x) as [mix [? ? ? ? HAB HABC HC]].
    - apply andb_prop in Hrange as [[[Hends%fltb_true _]%andb_prop _]%andb_prop _].
      rewrite <- (ratio_reduce (range_low r)), <- (ratio_reduce (range_high r)) in Hb, Hends.
      unfold in_price_cell, price_root. cbv zeta. revert Hb Hends.
      generalize (reduce (range_low r)), (reduce (range_high r)).
      intros low high Hb Hends. cbn [least_top greatest_top common_bottom cone]. rewrite !real_mul, !real_numerator.
      pose proof (Rmult_lt_0_compat _ _ (denominator_positive low) (denominator_positive high)).
      repeat (split; [nra|]). split; [apply orthant_good|].
      apply inside_orthant; intros a; unfold x; destruct (Nat.ltb_spec a (length (meant_schemes r))) as [Ha|]; try lra.
      + unfold meant_schemes, last_price in *. rewrite map_length in Ha. lia.
      + now apply Rlt_le, Hprices.
    - easy.
    - intros a. unfold x, scheme_numbers. rewrite in_seq, <- (map_length meaning). fold (meant_schemes r).
      destruct (Nat.ltb_spec a (length (meant_schemes r))) as [?%Hprices|]; split; (lra || lia).
    - exists mix. unfold excess_F1, excess_F2 in *.
      split; trivial; intros; unfold excess_F1, excess_F2; rewrite <- !Hsame; auto.
  Qed.
End PriceTree.
