(** The polynomial leaf: multipliers that are forms, and quadratics that must be negative. *)
From Bipoint Require Export Checker.Site Checker.Quadratics.

(** Soundness does not need this test. It keeps a span within the paper's ALG_m. *)
Definition at_most_one_B (sets : list nat) : bool :=
  (length (filter (fun W => W mod 3 =? 1) sets) <=? 1)%nat.

Section PolynomialLeaf.
  Context {int : Type} `{Exact int} (m : nat) (rows : list (row int)) (s : site int).
  Variables (star order floor : list int) (spans : list (term (list int))).

  (** A span, with the products w R_S and -w R_S' that every P_i uses. *)
  Record prepared := { first : family; last : family; before : quadratic int; after : quadratic int }.

  Definition prepare (t : term (list int)) : prepared := {|
    first := first_family t;
    last := last_family t;
    before := product (weight t) (room_form m (regime s) (first_family t));
    after := product (weight t) (negate (room_form m (regime s) (last_family t)))
  |}.

  (** The page's M. *)
  Definition total_weight (terms : list prepared) : quadratic int :=
    fold_right (fun t M => qplus (before t) (qplus (after t) M)) (product star (axis 0)) terms.

  Definition P0 (M : quadratic int) : quadratic int := qplus (product floor (axis 0)) (qtimes (opp one) M).

  Definition combine_terms (terms : list (fraction int * quadratic int)) : scaled :=
    fold_right (fun '(c, Q) => add_term (reduce c) Q) (one, []) terms.

  (** The page's w_SR τ_i + w_D s_i. *)
  Definition star_part (v : variable) : scaled :=
    let middle := reduce ((low s + high s) * / 2) in
    combine_terms [
      (pick v 1 (2 * middle * middle), product star (axis 0));
      (pick v (- (1)) (1 + 2 - 2 * 2 * middle), product star (axis 1));
      (pick v 1 (- (1)), product order (axis 0))
    ]%frac.

  (** The part of P_i that the allowance multiplies. *)
  Definition credit_part (M : quadratic int) (v : variable) : scaled :=
    let T := target s in
    combine_terms [
      (- T * pick v (1 - high s) (low s), M);
      (T * pick v (- high s) (low s), product floor (axis 0));
      (pick v T (- T), product floor (axis 1))
    ]%frac.

  (** The spans come first, while the common denominator is still small. *)
  Definition P (terms : list prepared) (fixed credited : scaled) (r : row int) (v : variable) : scaled :=
    add_term (row_allowance r v * Fraction one (fst credited)) (snd credited)
      (add_term (Fraction one (fst fixed)) (snd fixed)
        (fold_right (fun t sum => add_term (family_coefficient (last t) r v) (before t)
                                    (add_term (family_coefficient (first t) r v) (after t) sum))
                    (one, []) terms)).

  (** The multipliers here are forms in ω; [polynomial_holds] rewrites the file's. *)
  Definition quadratics_hold : bool :=
    let c := site_cell s in
    let table := pairs c in
    let terms := map prepare spans in
    let M := total_weight terms in
    let variable_holds v :=
      let fixed := star_part v in
      let credited := credit_part M v in
      for_live_rows rows (regime s) (fun r => negative_at_pairs table (snd (P terms fixed credited r v))) in
    nonneg_on c star && nonneg_on c order && nonneg_on c floor &&
    forallb (fun t => nonneg_on c (weight t) && exists_on m c (regime s) t) spans &&
    negative_at_pairs table (P0 M) &&
    variable_holds First && variable_holds Second.

  Variables (b : R) (gamma : nat -> R) (loads : list (load (row int))).
  Notation x := (omega m b gamma).
  Notation room := (room m b gamma).
  Notation T := (ratio (target s)).
  Notation D1 := (sum dist1 loads).
  Notation D2 := (sum dist2 loads).
  Hypotheses (Hfeasible : feasible_loads m rows b gamma loads) (Hsite : at_site m s b gamma).

  (** ** The quadratics' values at the point *)

  Let span_weight (t : term (list int)) : R :=
    value (weight t) x * (room (first_family t) - room (last_family t)).

  Let span_cost (t : term (list int)) (r : row int) (v : variable) : R :=
    value (weight t) x * room (first_family t) * ratio (family_coefficient (last_family t) r v)
    + - value (weight t) x * room (last_family t) * ratio (family_coefficient (first_family t) r v).

  Let middle : R := (ratio (low s) + ratio (high s)) / 2.

  (** The page's τ_i for a D_2 variable. *)
  Let tangent : R := 2 * middle * middle + (3 - 4 * middle) * b.

  Lemma height_total_weight :
    height (total_weight (map prepare spans)) x = value star x + sum span_weight spans.
  Proof.
    destruct Hsite as [_ Hr _ _]. unfold total_weight, span_weight.
    induction spans as [|t l IH]; cbn [map fold_right sum prepare before after]; to_reals.
    - simpl. ring.
    - rewrite IH, !value_room by easy. ring.
  Qed.

  Lemma height_star_part v :
    scaled_height (star_part v) x
    = pick v (value star x * (1 - b) + value order x) (value star x * tangent - value order x).
  Proof.
    unfold star_part, combine_terms, tangent, middle. cbn [fold_right]. rewrite !height_add_term. unfold scaled_height.
    destruct v; cbn [pick snd height]; to_reals; rewrite ?ratio_inv; to_reals; cbn [omega]; (field || lra).
  Qed.

  Lemma height_credit_part M v :
    scaled_height (credit_part M v) x =
    - T * pick v ((1 - ratio (high s)) * height M x + (ratio (high s) - b) * value floor x)
                 (ratio (low s) * height M x + (b - ratio (low s)) * value floor x).
  Proof.
    unfold credit_part, combine_terms. cbn [fold_right]. rewrite !height_add_term. unfold scaled_height.
    destruct v; cbn [pick snd height]; to_reals; cbn [omega]; ring.
  Qed.

  Lemma height_P fixed credited r v :
    scaled_height (P (map prepare spans) fixed credited r v) x
    = sum (fun t => span_cost t r v) spans + scaled_height fixed x
      + ratio (row_allowance r v) * scaled_height credited x.
  Proof.
    destruct Hsite as [_ Hr _ _]. unfold P, span_cost. rewrite !height_add_term, ratio_mul, Rplus_comm.
    f_equal; [|unfold scaled_height; ring]. rewrite Rplus_comm. f_equal.
    induction spans as [|t l IH]; cbn [map fold_right sum prepare first last before after].
    - unfold scaled_height. simpl. ring.
    - to_reals. rewrite IH, !value_room by easy. ring.
  Qed.

  (** ** Negative quadratics give the claim *)

  (** The span's algorithm gets the weight w γ_G. If G is empty, so is the term. *)
  Lemma span_mixture budget t : 0 <= value (weight t) x -> exists_on m (site_cell s) (regime s) t = true ->
    mixture m b gamma (star_price loads b) (row_price rows loads) budget (span_weight t) (priced loads (span_cost t)).
  Proof.
    destruct Hsite as [Hx Hr _ _].
    intros Hw (Hvalid & _ & Hsteps & Hfirst & Hlast)%(exists_at_point m b gamma _ Hr _ _ Hx).
    destruct (after_steps m _ _ Hvalid Hsteps) as [Hvalid' Hsub].
    unfold span_weight, span_cost. rewrite priced_plus, !priced_scale, <- !(row_price_priced _ _ _ _ _ Hfeasible).
    set (S := first_family t) in *. set (S' := last_family t) in *.
    assert (exists p, 0 <= p <= 1 /\ p * (room S - room S') = room S) as (p & Hp & E).
    { destruct (Req_dec (room S) (room S')); [exists 0; lra|].
      assert (E : room S / (room S - room S') * (room S - room S') = room S) by (field; lra).
      assert (0 < room S - room S') by lra. eexists. split; [|exact E]. nra. }
    set (cost := row_price rows loads).
    replace (_ * cost S' + _) with (value (weight t) x * (room S - room S') * ((1 - p) * cost S + p * cost S')).
    - apply mixture_algorithm with S S' p; [nra | now split | apply Rle_refl].
    - transitivity (value (weight t) x * ((room S - room S') * cost S
                                          + p * (room S - room S') * (cost S' - cost S)));
        [|rewrite E]; ring.
  Qed.

  Lemma quadratics_sound : quadratics_hold = true -> bounded m rows b gamma loads T.
  Proof.
    pose proof Hsite as [Hx Hr Hb HT]. pose proof (totals_in_order _ _ _ _ _ Hfeasible) as HD.
    intros [[[[[[Hstar Horder]%andb_prop Hfloor]%andb_prop Hterms]%andb_prop HP0]%andb_prop HP1]%andb_prop HP2]%andb_prop.
    apply (nonneg_on_cell m _ x _ Hx) in Hstar, Horder, Hfloor.
    pose proof height_total_weight as EM. set (M := total_weight _) in *.
    (* P_0 < 0 says that the floor lies below the total weight. *)
    assert (Hbelow : value floor x < height M x).
    { apply (negative_on_cell m _ _ x Hx eq_refl) in HP0. revert HP0. unfold P0. to_reals. cbn [omega]. lra. }
    (* Multiply each P_i by D_i, and sum. *)
    pose proof (for_live_rows_both _ _ _ _ HP1 HP2) as HP.
    apply (priced_le _ _ _ _ _ Hfeasible _ _
             (fun r v => sum (fun t => span_cost t r v) spans
                         + pick v (value star x * (1 - b) + value order x) (value star x * tangent - value order x))
             (fun r v => height M x * T * (ratio (row_allowance r v) * pick v (1 - b) b)) Hr) in HP.
    2: { intros r v [_ _ Ha] [E1 E2]%andb_prop. specialize (Ha v).
         apply (scaled_negative m _ _ x Hx eq_refl) in E1, E2.
         rewrite height_P, height_star_part, height_credit_part in E1, E2.
         (* Crediting the floor in place of the total weight only loses. *)
         assert (0 <= ratio (row_allowance r v) * T * (height M x - value floor x)
                      * pick v (ratio (high s) - b) (b - ratio (low s)))
           by (destruct v; cbn [pick]; do 3 (apply Rmult_le_pos; [|lra]); easy).
         destruct v; cbn [pick] in *; lra. }
    rewrite priced_plus, priced_sum, priced_pick, priced_scale in HP.
    apply (averaging _ _ _ _ _ _ (height M x)
             (value star x * ((1 - b) * D1 + tangent * D2) + sum (fun t => priced loads (span_cost t)) spans)).
    - rewrite EM. apply mixture_plus.
      + (* The tangent lies above the concave cost of SR. *)
        apply mixture_star; [easy|]. pose proof (Rle_0_sqr (b - middle)) as Hsquare.
        assert (b * (3 - 2 * b) <= tangent) by (unfold tangent, Rsqr in *; lra). unfold star_price. clear HP. nra.
      + apply mixture_sum. rewrite forallb_forall in Hterms.
        intros t [?%(nonneg_on_cell m _ x _ Hx) ?]%Hterms%andb_prop. now apply span_mixture.
    - lra.
    - assert (0 <= value order x * (D1 - D2)) by (apply Rmult_le_pos; lra). unfold credit. lra.
  Qed.
End PolynomialLeaf.

Section LocalMultipliers.
  Context {int : Type} `{Exact int} (m : nat) (rows : list (row int)) (s : site int).

  Definition polynomial_holds (star order floor : list int) (spans : list (term (list int))) : bool :=
    let global := from_local (local_coordinates m (site_cell s)) in
    forallb is_vertex (corners (site_cell s)) && forallb (fun t => at_most_one_B (added t)) spans &&
    quadratics_hold m rows s (global star) (global order) (global floor)
                    (map (fun t => Term (mask t) (added t) (global (weight t))) spans).

  Theorem polynomial_sound b gamma loads star order floor spans :
    feasible_loads m rows b gamma loads -> at_site m s b gamma ->
    polynomial_holds star order floor spans = true -> bounded m rows b gamma loads (ratio (target s)).
  Proof. intros ? ? [_ E]%andb_prop. eapply quadratics_sound; eassumption. Qed.
End LocalMultipliers.
