(** The interval leaf: constant multipliers, and costs bounded over the whole cell. *)
From Bipoint Require Export Checker.Stretches.

Section IntervalLeaf.
  Context {int : Type} `{Exact int} (m : nat) (rows : list (row int)) (s : site int).
  Variables (star : int) (stretches : list (term int)).

  Definition term_shares (t : term int) : shares int :=
    stretch_shares m (site_cell s) (regime s) (first_family t) (hd 0%nat (added t)) (tl (added t)).

  (** The page's M. *)
  Definition interval_weight : fraction int := (whole star + fsum (fun t => whole (weight t)) stretches)%frac.

  (** The rules, with rule 4 tested at each of the [ends]: a value of b, and its w_D. *)
  Definition holds_at (ends : list (fraction int * int)) : bool :=
    let budget := (target s * interval_weight)%frac in
    let star_excess := (whole star * (2 * high s * (1 - low s)))%frac in
    let relaxed := map (fun t => (whole (weight t), term_shares t)) stretches in
    (* For each end, the cost of a variable must be at most its allowance times a slope, less an offset. *)
    let limits v := map (fun '(at_b, order) =>
      let n := pick v (1 - at_b) at_b in
      (budget * n, whole star * n + pick v (whole order) (star_excess - whole order)))%frac ends in
    let both := (limits First, limits Second) in
    let variable_holds r v :=
      let cost := fsum (fun e => fst e * relaxed_coefficient (snd e) r v)%frac relaxed in
      forallb (fun '(slope, offset) => cost <=? row_allowance r v * slope - offset)%frac
              (pick v (fst both) (snd both)) in
    is_nonneg star && forallb (fun e => is_nonneg (snd e)) ends && (0 <? interval_weight)%frac &&
    forallb (fun t => is_nonneg (weight t) && exists_on m (site_cell s) (regime s) t) stretches &&
    for_live_rows m rows (regime s) (fun _ _ _ r => variable_holds r First && variable_holds r Second).

  Definition interval_holds (order : int) : bool :=
    (whole star <=? target s * interval_weight)%frac && holds_at [(high s, order)].

  Definition two_ended_holds (order_low order_high : int) : bool :=
    holds_at [(low s, order_low); (high s, order_high)].

  Variables (b : R) (gamma : nat -> R) (loads : list (load (row int))).
  Notation T := (ratio (target s)).
  Notation D1 := (sum dist1 loads).
  Notation D2 := (sum dist2 loads).
  Hypotheses (Hfeasible : feasible_loads m rows b gamma loads) (Hsite : at_site m s b gamma).

  Let relaxed_cost (t : term int) (r : row int) (v : variable) : R :=
    real (weight t) * ratio (relaxed_coefficient (term_shares t) r v).

  Let excess : R := 2 * ratio (high s) * (1 - ratio (low s)).

  (** The two sides of rule 4, multiplied by D and summed. *)
  Let spent : R := sum (fun t => priced loads (relaxed_cost t)) stretches + real star * excess * D2.
  Let granted (at_b : R) : R :=
    T * ratio interval_weight * credit loads at_b - real star * ((1 - at_b) * D1 + at_b * D2).

  Lemma stretch_mixture budget t : 0 <= real (weight t) -> exists_on m (site_cell s) (regime s) t = true ->
    mixture m b gamma (star_price loads b) (row_price rows loads) budget
            (real (weight t)) (priced loads (relaxed_cost t)).
  Proof.
    destruct Hsite as [Hx Hr _ _].
    intros Hw (Hvalid & Hsome & Hsteps & Hfirst & Hlast)%(exists_at_point m b gamma _ Hr _ _ Hx).
    unfold relaxed_cost, term_shares, last_family in *. destruct (added t) as [|W rest]; [easy|].
    destruct (stretch_realised m _ _ b gamma Hx Hr rest _ W Hvalid Hsteps Hfirst Hlast)
      as (S & V & p & Halgorithm & Hbounds).
    rewrite priced_scale. apply (mixture_algorithm _ _ _ _ _ _ _ _ _ _ _ Hw Halgorithm).
    apply (relaxed_cost_bounds_edge _ _ _ _ _ Hfeasible); (easy || apply Halgorithm).
  Qed.

  Lemma holds_at_end ends at_b order : holds_at ends = true -> In (at_b, order) ends -> spent <= granted (ratio at_b).
  Proof.
    intros [[[[_ Horder]%andb_prop _]%andb_prop _]%andb_prop Hrule]%andb_prop Hend.
    rewrite forallb_forall in Horder. specialize (Horder _ Hend). apply is_nonneg_iff in Horder.
    pose proof (totals_in_order _ _ _ _ _ Hfeasible) as HD. set (e := ratio at_b).
    apply (priced_le _ _ _ _ _ Hfeasible _ _
             (fun r v => sum (fun t => relaxed_cost t r v) stretches
                         + pick v (real order + real star * (1 - e)) (real star * (excess + e) - real order))
             (fun r v => T * ratio interval_weight * (ratio (row_allowance r v) * pick v (1 - e) e))
             (in_site_regime _ _ _ _ Hsite)) in Hrule.
    - rewrite priced_plus, priced_sum, priced_pick, priced_scale in Hrule.
      assert (0 <= real order * (D1 - D2)) by (apply Rmult_le_pos; [easy | lra]).
      unfold spent, granted, credit. lra.
    - intros Z x y r v _ _ [E1 E2]%andb_prop. rewrite forallb_forall in E1, E2.
      cbn [pick fst snd] in E1, E2. specialize (E1 _ (in_map _ _ _ Hend)). specialize (E2 _ (in_map _ _ _ Hend)).
      apply fleb_true in E1, E2.
      rewrite ratio_fsum, sum_map in E1, E2.
      erewrite sum_ext in E1, E2 by (intros; cbn [fst snd]; now rewrite ratio_mul, ratio_whole).
      revert E1 E2. unfold relaxed_cost, excess, e. generalize interval_weight. intros M.
      destruct v; cbn [pick]; to_reals; lra.
  Qed.

  Lemma holds_at_point ends : holds_at ends = true -> spent <= granted b -> bounded m rows b gamma loads T.
  Proof.
    intros [[[[Hstar%is_nonneg_iff _]%andb_prop Htotal%fltb_true]%andb_prop Hterms]%andb_prop _]%andb_prop Hspent.
    pose proof Hsite as [_ _ Hb _]. pose proof (b_between _ _ _ _ _ Hfeasible).
    pose proof (totals_in_order _ _ _ _ _ Hfeasible) as HD. rewrite ratio_whole, real_zero in Htotal.
    apply (averaging _ _ _ _ _ _ (ratio interval_weight)
             (real star * ((1 - b) * D1 + b * D2 + excess * D2)
              + sum (fun t => priced loads (relaxed_cost t)) stretches)); [|easy|unfold spent, granted in Hspent; lra].
    unfold interval_weight. rewrite ratio_add, ratio_fsum, ratio_whole. apply mixture_plus.
    - (* SR costs N + 2 b (1 - b) D_2. *)
      apply mixture_star; [easy|]. assert (2 * b * (1 - b) <= excess) by (unfold excess; clear Hspent; nra).
      unfold star_price. clear Hspent. nra.
    - apply mixture_sum. rewrite forallb_forall in Hterms.
      intros t [?%is_nonneg_iff ?]%Hterms%andb_prop. rewrite ratio_whole. now apply stretch_mixture.
  Qed.

  (** With one allowance for all, and as D_2 <= D_1, the least is granted at the greatest b. *)
  Theorem interval_sound order : (forall r v, In r rows -> ratio (row_allowance r v) = 1) ->
    interval_holds order = true -> bounded m rows b gamma loads T.
  Proof.
    intros Huniform [Hleft%fleb_true Hholds]%andb_prop. apply (holds_at_point _ Hholds).
    apply Rle_trans with (1 := holds_at_end _ _ _ Hholds (in_eq _ _)).
    assert (E : forall e, credit loads e = (1 - e) * D1 + e * D2).
    { intros e. rewrite <- priced_pick. apply Rle_antisym; apply (priced_grows _ _ _ _ _ Hfeasible);
        intros r v Hr _; rewrite Huniform by easy; lra. }
    rewrite ratio_whole, ratio_mul in Hleft. pose proof Hsite as [_ _ Hb _].
    pose proof (totals_in_order _ _ _ _ _ Hfeasible) as HD.
    assert (0 <= (T * ratio interval_weight - real star) * ((ratio (high s) - b) * (D1 - D2)))
      by (repeat apply Rmult_le_pos; lra).
    unfold granted. rewrite !E. lra.
  Qed.

  (** What is granted is affine in b, so it is least at one of the ends. *)
  Theorem two_ended_sound order_low order_high :
    two_ended_holds order_low order_high = true -> bounded m rows b gamma loads T.
  Proof.
    intros Hholds. apply (holds_at_point _ Hholds). pose proof Hsite as [_ _ Hb _].
    pose proof (holds_at_end _ _ _ Hholds (in_eq _ _)) as Hlow.
    pose proof (holds_at_end _ _ _ Hholds (in_cons _ _ _ (in_eq _ _))) as Hhigh.
    assert (exists base slope, forall e, granted e = base + slope * e) as (base & slope & E).
    { exists (granted 0), (granted 1 - granted 0). intros e. unfold granted.
      replace (credit loads e) with ((1 - e) * credit loads 0 + e * credit loads 1); [ring|].
      unfold credit. rewrite <- !priced_scale, <- priced_plus. apply priced_ext. intros r []; cbn [pick]; ring. }
    rewrite E in *. destruct (Rle_lt_dec 0 slope); nra.
  Qed.
End IntervalLeaf.
