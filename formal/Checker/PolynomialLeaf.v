(** The polynomial leaf: multipliers that are forms, and quadratics that must be negative. *)
From Bipoint Require Export Checker.Site Checker.Quadratics.

(** Soundness does not need this test. It keeps a span within the paper's ALG_m. *)
Definition at_most_one_B (sets : list nat) : bool :=
  (length (filter (fun W => W mod 3 =? 1) sets) <=? 1)%nat.

Section PolynomialLeaf.
  Context {int : Type} `{Exact int} (m : nat) (rows : list (row int)) (s : site int).
  Variables (star order floor : list int) (spans : list (term (list int))).

  (** The cost of the spans is a sum of products: a quadratic times a family's cost. *)
  Notation summand := (family * quadratic int)%type.

  Definition summands : list summand :=
    flat_map (fun t => [(last_family t, product (weight t) (room_form m (regime s) (first_family t)));
                        (first_family t, product (weight t) (negate (room_form m (regime s) (last_family t))))]) spans.

  Definition having (test : family -> bool) (l : list summand) : list summand := filter (fun e => test (fst e)) l.

  Definition sum_of (l : list summand) : quadratic int := fold_right (fun e => qplus (snd e)) [] l.

  (** The page's M. *)
  Definition total_weight (all : list summand) : quadratic int := qplus (product star (axis 0)) (sum_of all).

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

  (** Rule 6 for the rows of Z_y, A_x and then [r]. A family's c_i is 0 or 1, by whether it holds
      Z_y, plus f if it holds neither set. So the summands are added up by these cases, once for
      all the rows that share them, and only the sums are multiplied by fractions. *)
  Definition rows_negative table (all : list summand) (stars credits : scaled * scaled) (Z : side) (y : nat) :=
    let W := setZ Z y in
    let closed := having (fun S => negb (S W)) all in
    let direct :=
      (add_term 1 (sum_of closed) (fst stars), add_term 1 (sum_of (having (fun S => S W) all)) (snd stars)) in
    fun x =>
      let stranded := having (fun S => negb (S (setA x))) closed in
      let backed := sum_of (having (fun S => holds_B_upto S x) stranded) in
      let unbacked := sum_of (having (fun S => negb (holds_B_upto S x)) stranded) in
      fun r =>
        let detours := add_term (exact_detour 0 r) backed (add_term (exact_detour 1 r) unbacked (one, [])) in
        let P v := add_scaled (row_allowance r v) (pick v (fst credits) (snd credits))
                     (add_scaled 1 detours (pick v (fst direct) (snd direct))) in
        negative_at_pairs table (snd (P First)) && negative_at_pairs table (snd (P Second)).

  (** The multipliers here are forms in ω; [polynomial_holds] rewrites the file's. *)
  Definition quadratics_hold : bool :=
    let c := site_cell s in
    let table := pairs c in
    let all := summands in
    let M := total_weight all in
    nonneg_on c star && nonneg_on c order && nonneg_on c floor &&
    forallb (fun t => nonneg_on c (weight t) && exists_on m c (regime s) t) spans &&
    negative_at_pairs table (P0 M) &&
    for_live_rows m rows (regime s)
      (rows_negative table all (star_part First, star_part Second) (credit_part M First, credit_part M Second)).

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

  Lemma height_sum_of l : height (sum_of l) x = sum (fun e => height (snd e) x) l.
  Proof. induction l as [|e l IH]; simpl; to_reals; now rewrite ?IH. Qed.

  Lemma sum_summands (cost : family -> R) :
    sum (fun e => height (snd e) x * cost (fst e)) summands
    = sum (fun t => value (weight t) x * room (first_family t) * cost (last_family t)
                    + - value (weight t) x * room (last_family t) * cost (first_family t)) spans.
  Proof.
    destruct Hsite as [_ Hr _ _]. unfold summands.
    induction spans as [|t l IH]; cbn [flat_map app sum fst snd]; [easy|]. to_reals. rewrite IH, !value_room by easy.
    ring.
  Qed.

  Lemma height_total_weight : height (total_weight summands) x = value star x + sum span_weight spans.
  Proof.
    unfold total_weight. to_reals. rewrite height_sum_of. f_equal; [simpl; ring|].
    rewrite (sum_ext _ (fun e => height (snd e) x * 1)), (sum_summands (fun _ => 1)) by (intros; ring).
    apply sum_ext. intros. unfold span_weight. ring.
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

  Lemma row_negative stars credits Z x0 y r v : row_class r = (Z, x0, y) ->
    rows_negative (pairs (site_cell s)) summands stars credits Z y x0 r = true ->
    sum (fun t => span_cost t r v) spans + scaled_height (pick v (fst stars) (snd stars)) x
    + ratio (row_allowance r v) * scaled_height (pick v (fst credits) (snd credits)) x < 0.
  Proof.
    destruct Hsite as [Hx _ _ _]. intros Eclass [E1 E2]%andb_prop.
    apply (scaled_negative m _ _ x Hx eq_refl) in E1, E2. cbn [pick fst snd] in E1, E2.
    rewrite !height_add_scaled, !height_add_term, height_no_terms, ratio_whole, real_one in E1, E2.
    unfold span_cost. rewrite <- (sum_summands (fun S => ratio (family_coefficient S r v))).
    set (closed := having (fun S => negb (S (setZ Z y))) summands) in *.
    set (stranded := having (fun S => negb (S (setA x0))) closed) in *.
    replace (sum _ summands) with
      (height (sum_of (pick v closed (having (fun S => S (setZ Z y)) summands))) x
       + ratio (exact_detour 0 r) * height (sum_of (having (fun S => holds_B_upto S x0) stranded)) x
       + ratio (exact_detour 1 r) * height (sum_of (having (fun S => negb (holds_B_upto S x0)) stranded)) x);
      [destruct v; cbn [pick]; lra | clear E1 E2].
    unfold stranded, closed, having, family_coefficient. rewrite Eclass.
    destruct v; cbn [pick]; rewrite !height_sum_of, !sum_filter, <- !sum_scale, <- !sum_plus; apply sum_ext;
      intros [S Q] _; cbn [fst snd];
      destruct (S (setZ Z y)), (S (setA x0)), (holds_B_upto S x0); cbn [negb indicator];
      rewrite ?ratio_add, ?ratio_whole, ?real_zero, ?real_one; ring.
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
    intros [[[[[Hstar Horder]%andb_prop Hfloor]%andb_prop Hterms]%andb_prop HP0]%andb_prop HP]%andb_prop.
    apply (nonneg_on_cell m _ x _ Hx) in Hstar, Horder, Hfloor.
    pose proof height_total_weight as EM. set (M := total_weight _) in *.
    (* P_0 < 0 says that the floor lies below the total weight. *)
    assert (Hbelow : value floor x < height M x).
    { apply (negative_on_cell m _ _ x Hx eq_refl) in HP0. revert HP0. unfold P0. to_reals. cbn [omega]. lra. }
    (* Multiply each P_i by D_i, and sum. *)
    apply (priced_le _ _ _ _ _ Hfeasible _ _
             (fun r v => sum (fun t => span_cost t r v) spans
                         + pick v (value star x * (1 - b) + value order x) (value star x * tangent - value order x))
             (fun r v => height M x * T * (ratio (row_allowance r v) * pick v (1 - b) b)) Hr) in HP.
    2: { intros Z x0 y r v [_ _ Ha] Eclass E%(row_negative _ _ _ _ _ _ v Eclass). specialize (Ha v).
         (* Crediting the floor in place of the total weight only loses. *)
         assert (0 <= ratio (row_allowance r v) * T * (height M x - value floor x)
                      * pick v (ratio (high s) - b) (b - ratio (low s)))
           by (destruct v; cbn [pick]; do 3 (apply Rmult_le_pos; [|lra]); easy).
         destruct v; cbn [pick fst snd] in E; rewrite height_star_part, height_credit_part in E; cbn [pick] in *; lra. }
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
