(** A coin scheme that fits in expectation gives k + c t facilities that cost at most (T + 1/t) N.

    Give each facility of F1 a bias of its own. Round all but a few of them in pairs (Pairs.v), open
    every facility whose bias is still positive, and round F2 linearly. Beyond k this opens the
    loose coins, and one facility for the spare's coin. *)
From Coq Require Import Arith Reals List Lra Lia Psatz.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Moves Schemes.Model
  Schemes.Prices Schemes.Linear Schemes.Neighbours Schemes.Facilities Schemes.Pairs Schemes.Tosses.
Import ListNotations.
Local Open Scope R_scope.

(** Some list holds every coin that may show heads, and has room for all loose coins to do so. *)
Lemma coins_in_use coins loose p : NoDup coins -> whole_outside coins loose p ->
  exists used, (forall v, In v coins -> 0 < p v -> In v used) /\ size used <= sum p coins + size loose.
Proof.
  intros Hcoins [_ _ Hp Hwhole]. exists (filter (fun v => if Rlt_dec 0 (p v) then true else false) coins). split.
  { intros. apply filter_In. now destruct Rlt_dec. }
  eapply Rle_trans; [|apply Rplus_le_compat_l,
    (count_members (fun v => if in_dec Nat.eq_dec v loose then true else false) _ _ Hcoins);
    intros v; now destruct in_dec].
  rewrite size_filter, <- sum_plus. apply sum_le. intros v Hv%Hwhole. specialize (Hp v).
  destruct Rlt_dec, in_dec; simpl; try lra. destruct Hv as [|[|]]; (easy || lra).
Qed.

Section Coins.
  Context {point : Type} (d : point -> point -> R) (clients F1 F2 : list point) (spare : point).
  Variables (h : point -> R) (numbered : side -> list (point * R)) (m : nat) (g : nat -> R) (B C : nat -> list point).
  Variables (facilities : list (facility point)) (x : R) (choices : list (choice (facility point))).
  Hypothesis metric : pseudometric d.
  Hypothesis spare_in : In spare F1.
  Hypothesis listing : is_listing d clients F2 numbered m g B C facilities.
  Hypothesis is_policy : policy (is_forced (Coin x)) facilities choices.

  Local Notation coins := (positions F1).
  Let first (c : choice (facility point)) := nearest d F1 spare (place (owner c)).
  Let second (c : choice (facility point)) := second_nearest d F1 spare (place (owner c)).

  (** The chance that a facility of F2 closes. *)
  Let closing c := by_coins (first c) (second c) (chance1 c) (chance2 c) 0.
  Let count p := sum p coins + sum (fun c => 1 - closing c p) choices.

  Let client_bound c j :=
    biased_cost (nearest d F1 spare j) (first c) (second c)
      (radius1 d F1 spare (place (owner c))) (radius2 d F1 spare (place (owner c)))
      (radius1 d F1 spare j) (d j (place (owner c))) (chance1 c) (chance2 c).

  Let bound p := sum (fun c => sum (fun j => client_bound c j p) (served (owner c))) choices.

  Lemma two_coins c : In (first c) coins /\ In (second c) coins /\ first c <> second c.
  Proof.
    destruct (second_nearest_spec d F1 spare spare_in (place (owner c))). split; [apply nearest_in | auto].
  Qed.

  Lemma chances_between c : In c choices -> 0 <= chance1 c <= 1 /\ 0 <= chance2 c <= 1.
  Proof. now intros [_ (? & ? & _)]%(in_policy _ _ _ _ is_policy). Qed.

  Lemma count_is_harmless : harms_at_most count 0.
  Proof.
    eapply harms_weaken; [apply harms_plus | reflexivity | ].
    - apply (harms_sum (fun v p => p v) (fun _ => 0) coins). intros v _.
      eapply harms_weaken; [apply (harms_of_two v (S v) 0 1 0 0 0); (lia || lra) | intros; cbv beta; ring | lra].
    - apply (harms_sum (fun c p => 1 - closing c p) (fun _ => 0) choices). intros c Hc%chances_between.
      eapply harms_weaken; [apply (harms_of_two (first c) (second c) 1 (- chance1 c) (- chance2 c) (chance2 c) 0) | |];
        try (apply two_coins || lra).
      intros p. unfold closing, by_coins, toss. ring.
    - rewrite !sum_const. lra.
  Qed.

  Lemma bound_at_equal_biases : bound (fun _ => x) = total (facility_cost d F1 spare h m g (Coin x) 1) choices.
  Proof. do 2 (apply sum_ext; intros). apply cost_at_equal_biases, two_coins. Qed.

  (** Open a list of coins that holds all whose bias is positive. Then round F2. *)
  Lemma open_by_biases p used n : shares p -> used <> [] -> (forall v, In v coins -> 0 < p v -> In v used) ->
    size used - sum p coins + count p <= INR n -> achievable d clients F1 F2 n (bound p).
  Proof.
    intros Hp Hsome Hall Hcount. set (base := map (at_position F1 spare) used).
    assert (Hopen : forall j v, In v coins -> 0 < p v -> distance_to d j base <= d j (at_position F1 spare v)).
    { intros. now apply distance_to_le, in_map, Hall. }
    assert (Hthrough : forall j i v, In v coins -> 0 < p v ->
              distance_to d j base <= d j i + d i (at_position F1 spare v)).
    { intros j i v Hv Hused. now apply Rle_trans with (1 := Hopen j v Hv Hused), triangle. }
    eapply achievable_weaken; [apply (round_linearly d clients F1 F2 choices (fun c => place (owner c))
      (fun c => served (owner c)) (fun c => 1 - closing c p) base) | apply Nat.le_refl |].
    - intros f. now rewrite (sum_clients _ _ _ _ _ _ _ _ _ listing), (sum_owners _ _ _ _ is_policy).
    - intros c Hc. split; [apply listing, (in_policy _ _ _ _ is_policy Hc)|]. destruct (chances_between c Hc).
      pose proof (Hp (first c)). pose proof (Hp (second c)).
      assert (0 <= p (second c) * chance2 c <= 1) by nra. unfold closing, by_coins, toss. clear Hcount. nra.
    - now intros ?%map_eq_nil.
    - apply incl_appl. intros ? (v & <- & _)%in_map_iff. now apply at_position_in.
    - unfold base, count in *. rewrite size_map. lra.
    - apply sum_le. intros c []%chances_between. apply sum_le. intros j _. destruct (two_coins c) as (? & ? & ?).
      eapply Rle_trans; [|apply biased_cost_is_paid with (backup := distance_to d j base); trivial].
      + unfold expected_distance, closing, toss. lra.
      + apply Hopen, nearest_in.
      + intros. now apply Hthrough.
      + intros. now apply Hthrough.
  Qed.

  (** If no bias is positive, one coin is opened all the same. *)
  Lemma open_loose_coins p loose few n : whole_outside coins loose p -> (length loose <= S few)%nat ->
    count p + INR few + 1 <= INR n -> achievable d clients F1 F2 n (bound p).
  Proof.
    intros Hrounded Hfew%le_INR Hcount. rewrite S_INR in Hfew. fold (size loose) in Hfew.
    pose proof (shares_in_range _ _ _ Hrounded) as Hp.
    destruct (coins_in_use coins loose p (seq_NoDup _ _) Hrounded) as ([|v used] & Hall & Hsize).
    - apply (open_by_biases p [0%nat]); [easy | easy | intros v Hv []%(Hall v Hv) |].
      assert (0 <= sum p coins) by (apply sum_nonneg; intros; apply Hp).
      pose proof (pos_INR few). change (size [0%nat]) with 1. lra.
    - apply (open_by_biases p (v :: used)); (easy || lra).
  Qed.

  Variables (rate T N : R) (k c t : nat).
  Hypotheses (x_range : 0 < x < 1) (rate_large : 2 <= rate * (x * (1 - x) ^ 2)).
  Hypotheses (T_positive : 0 < T) (N_nonneg : 0 <= N) (t_positive : (1 <= t)%nat).
  Hypothesis c_large : extra_facilities rate T <= INR c.
  Hypothesis count_fits : total (fun _ => count_F2 (Coin x) 1) choices <= INR k - x * size F1.
  Hypothesis cost_fits : total (facility_cost d F1 spare h m g (Coin x) 1) choices <= T * N.

  Lemma rate_positive : 0 < rate.
  Proof.
    assert (Hsigma : 0 < x * (1 - x) ^ 2) by (apply Rmult_lt_0_compat, pow_lt; lra).
    apply (Rmult_lt_reg_r _ _ _ Hsigma). lra.
  Qed.

  Lemma all_harms : harms_at_most bound (rate * bound (fun _ => x)).
  Proof.
    unfold bound. rewrite <- sum_scale. apply harms_sum. intros e []%chances_between.
    rewrite <- sum_scale. apply (harms_sum (client_bound e)). intros j _.
    destruct (client_is_possible d F1 spare metric j (place (owner e))) as (? & ? & ? & _).
    pose proof rate_positive. apply client_harms; try (apply two_coins || lra).
    split; [apply (distance_nonneg d metric) | apply radius1_least, two_coins].
  Qed.

  (** The spare's coin counts x more. *)
  Lemma count_at_equal_biases : count (fun _ => x) <= INR k + x.
  Proof.
    unfold count. rewrite sum_const, size_positions.
    replace (sum _ choices) with (total (fun _ => count_F2 (Coin x) 1) choices); [lra|].
    apply sum_ext. intros. unfold closing, by_coins, toss, count_F2. ring.
  Qed.

  Theorem coin_rounds : achievable d clients F1 F2 (k + c * t) ((T + 1 / INR t) * N).
  Proof.
    pose proof (le_INR _ _ t_positive : 1 <= INR t) as Ht. unfold extra_facilities in c_large.
    pose proof (Rmult_lt_0_compat _ _ rate_positive T_positive).
    assert (Hc : (2 < c)%nat) by (apply INR_lt; simpl; lra). set (few := ((c - 2) * t)%nat).
    assert (Hfew : INR few = (INR c - 2) * INR t) by (unfold few; rewrite mult_INR, minus_INR by lia; simpl; lra).
    rewrite <- bound_at_equal_biases in cost_fits.
    destruct (round_in_pairs bound count ((INR c - 2) * N) coins (fun _ => x) few)
      as (loose & p & Hrounded & Hloose & Hcount & Hbound).
    - apply (harms_weaken _ _ _ _ all_harms); trivial.
      apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ rate_positive)) in cost_fits.
      apply (Rmult_le_compat_l _ _ _ N_nonneg) in c_large. lra.
    - apply count_is_harmless.
    - apply seq_NoDup.
    - intros v. lra.
    - apply (Nat.mul_le_mono 1 _ 1); lia.
    - eapply achievable_weaken; [apply (open_loose_coins p loose few (k + c * t)); trivial | easy |].
      + pose proof count_at_equal_biases. rewrite plus_INR, mult_INR. lra.
      + replace ((INR c - 2) * N / INR few) with (1 / INR t * N) in Hbound by (rewrite Hfew; field; lra). lra.
  Qed.
End Coins.
