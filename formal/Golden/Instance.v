(** The paper's instance B(k), what its bi-point solution costs, and what any solution costs.

    A and B have [nA] facilities each, and C has [nC]. There is a client between each facility of A and each
    of C, and there are [repeats] clients on each facility of B. F1 is A, and F2 is B with C. *)
From Coq Require Import Reals List Lra Lia Psatz.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Golden.Ratio Golden.Metric.
Import ListNotations.
Local Open Scope R_scope.

Lemma size_seq first n : size (seq first n) = INR n.
Proof. revert first. induction n as [|n IH]; intros; [trivial|]. cbn [seq]. now rewrite size_cons, IH, S_INR. Qed.

(** ** Means over the numbers below [n] *)

Definition mean (n : nat) (f : nat -> R) : R := sum f (seq 0 n) / INR n.

Section Means.
  Variable n : nat.
  Hypothesis n_positive : 0 < INR n.

  Lemma sum_as_mean f : sum f (seq 0 n) = INR n * mean n f.
  Proof. unfold mean. field. lra. Qed.

  Lemma mean_le f h : (forall u, In u (seq 0 n) -> f u <= h u) -> mean n f <= mean n h.
  Proof. intros H%sum_le. rewrite !sum_as_mean in H. now apply Rmult_le_reg_l in H. Qed.

  Lemma mean_const a : mean n (fun _ => a) = a.
  Proof. unfold mean. rewrite sum_const, size_seq. field. lra. Qed.

  Lemma mean_plus f h : mean n (fun u => f u + h u) = mean n f + mean n h.
  Proof. unfold mean. rewrite sum_plus. lra. Qed.

  Lemma mean_scale a f : mean n (fun u => a * f u) = a * mean n f.
  Proof. unfold mean. rewrite sum_scale. lra. Qed.

  Lemma mean_at_most f a : (forall u, In u (seq 0 n) -> f u <= a) -> mean n f <= a.
  Proof. intros H%mean_le. now rewrite mean_const in H. Qed.

  Lemma mean_at_least f a : (forall u, a <= f u) -> a <= mean n f.
  Proof. intros H. rewrite <- (mean_const a). now apply mean_le. Qed.
End Means.

Definition is_open (S : list place) (i : place) : bool := if in_dec place_eq_dec i S then true else false.

Section Instance.
  Variables nA nC repeats : nat.
  Hypothesis nA_positive : 0 < INR nA.
  Hypothesis nC_positive : 0 < INR nC.

  Definition F1 : list place := map A (seq 0 nA).
  Definition F2 : list place := map B (seq 0 nA) ++ map C (seq 0 nC).
  Definition distance : place -> place -> R := largest_gap table (F1 ++ F2).

  Definition clients : list place :=
    map (fun pair => Between (fst pair) (snd pair)) (list_prod (seq 0 nA) (seq 0 nC)) ++
    map (fun pair => B (fst pair)) (list_prod (seq 0 nA) (seq 0 repeats)).

  (** The paper's a: the demand on B, when that between A and C is 1. *)
  Definition weight : R := INR repeats / INR nC.

  Lemma weight_nonneg : 0 <= weight.
  Proof. apply Rmult_le_pos; [apply pos_INR | now apply Rlt_le, Rinv_0_lt_compat]. Qed.

  Lemma size_F1 : size F1 = INR nA.
  Proof. unfold F1. now rewrite size_map, size_seq. Qed.

  Lemma size_F2 : size F2 = INR nA + INR nC.
  Proof. unfold F2. now rewrite size_app, !size_map, !size_seq. Qed.

  Lemma facilities_differ : NoDup (F1 ++ F2).
  Proof.
    set (number i := match i with A u | B u | C u | Between u _ => u end).
    unfold F1, F2. repeat apply NoDup_append.
    1-3: apply (NoDup_map_inv number); rewrite map_map; simpl; rewrite map_id; apply seq_NoDup.
    - now intros i (u & <- & _)%in_map_iff (v & [=] & _)%in_map_iff.
    - now intros i (u & <- & _)%in_map_iff [(v & [=] & _)%in_map_iff|(v & [=] & _)%in_map_iff]%in_app_or.
  Qed.

  (** The cost over |A| |C|. *)
  Definition mean_cost (S : list place) : R :=
    mean nA (fun u => mean nC (fun v => distance_to distance (Between u v) S)) +
    weight * mean nA (fun u => distance_to distance (B u) S).

  Lemma cost_as_mean S : cost distance clients S = INR nA * INR nC * mean_cost S.
  Proof.
    unfold clients, mean_cost, weight. rewrite cost_as_sum, sum_app, !sum_map, !sum_pairs. simpl.
    rewrite (sum_ext _ _ _ (fun u _ => sum_as_mean nC nC_positive _)).
    rewrite (sum_ext (fun u => sum _ (seq 0 repeats)) (fun u => INR repeats * distance_to distance (B u) S))
      by (intros; rewrite sum_const, size_seq; ring).
    rewrite !sum_scale, !(sum_as_mean nA) by trivial. field. lra.
  Qed.

  (** ** The bi-point solution *)

  Lemma mean_cost_F1 : mean_cost F1 <= 2 - ell + weight * (2 * ell).
  Proof.
    apply Rplus_le_compat; [|apply Rmult_le_compat_l; [apply weight_nonneg|]]; apply mean_at_most; trivial.
    - intros u Hu. apply mean_at_most; trivial. intros v _.
      apply Rle_trans with (distance (Between u v) (A u)); [now apply distance_to_le, in_map | apply edge_lengths].
    - intros u Hu.
      apply Rle_trans with (distance (B u) (A u)); [now apply distance_to_le, in_map | apply (edge_lengths _ u u)].
  Qed.

  Lemma mean_cost_F2 : mean_cost F2 <= ell + weight * 0.
  Proof.
    apply Rplus_le_compat; [|apply Rmult_le_compat_l; [apply weight_nonneg|]]; apply mean_at_most; trivial.
    - intros u _. apply mean_at_most; trivial. intros v Hv.
      apply Rle_trans with (distance (Between u v) (C v)); [|apply edge_lengths].
      apply distance_to_le, in_or_app. right. now apply in_map.
    - intros u Hu. rewrite <- (proj1 (largest_gap_is_metric table (F1 ++ F2)) (B u)).
      apply (distance_to_le distance), in_or_app. left. now apply in_map.
  Qed.

  Lemma bipoint_is_cheap : weight <= 1 ->
    weight * cost distance clients F1 + (1 - weight) * cost distance clients F2 <=
    INR nA * INR nC * bipoint_cost weight.
  Proof.
    intros Hweight. pose proof weight_nonneg. pose proof mean_cost_F1. pose proof mean_cost_F2.
    apply Rle_trans with (INR nA * INR nC * (weight * mean_cost F1 + (1 - weight) * mean_cost F2)).
    - rewrite !cost_as_mean. lra.
    - apply Rmult_le_compat_l; [nra|]. apply Rplus_le_compat; apply Rmult_le_compat_l; lra.
  Qed.

  (** ** Any solution (Lemmas 4.3 and 4.4) *)

  Variable S : list place.
  Hypothesis S_nonempty : S <> [].
  Hypothesis S_within : incl S (F1 ++ F2).

  Let opened i := indicator (is_open S i).
  Let bare u := (1 - opened (A u)) * (1 - opened (B u)).
  Let xA := mean nA (fun u => opened (A u)).
  Let xB := mean nA (fun u => opened (B u)).
  Let xC := mean nC (fun v => opened (C v)).

  Lemma shares_fit : INR nA * (xA + xB) + INR nC * xC <= size S.
  Proof.
    apply Rle_trans with (sum opened (F1 ++ F2)).
    - unfold F1, F2. rewrite !sum_app, !sum_map, !sum_as_mean by trivial. fold xA xB xC. lra.
    - apply count_members; [apply facilities_differ | intros i; unfold is_open; now destruct in_dec].
  Qed.

  (** A client pays at least the table's entry for one open facility. *)
  Lemma pays_at_least j price :
    (forall u, In (A u) S -> price <= table j (A u)) ->
    (forall u, In (B u) S -> price <= table j (B u)) ->
    (forall v, In (C v) S -> price <= table j (C v)) -> price <= distance_to distance j S.
  Proof.
    intros HA HB HC. destruct (distance_to_attained distance j S S_nonempty) as (i & Hi & ->).
    pose proof (S_within i Hi) as Hfacility. apply Rle_trans with (2 := table_le_distance _ j i Hfacility).
    unfold F1, F2 in Hfacility. rewrite !in_app_iff, !in_map_iff in Hfacility.
    destruct Hfacility as [(u & <- & _)|[(u & <- & _)|(v & <- & _)]]; auto.
  Qed.

  Ltac by_cases :=
    pose proof ell_bounds; apply pays_at_least; intros other Hopen; unfold bare, opened, is_open; cbn [table];
    try match goal with |- context [(?x =? other)%nat] => destruct (Nat.eqb_spec x other); subst end;
    repeat destruct in_dec; simpl; (contradiction || lra).

  Lemma between_pays u v :
    ell + (2 - 2 * ell * opened (A u)) * (1 + -1 * opened (C v)) <= distance_to distance (Between u v) S.
  Proof. by_cases. Qed.

  Lemma partner_pays u : 2 * ell * (1 + -1 * opened (B u)) + 2 * bare u <= distance_to distance (B u) S.
  Proof. by_cases. Qed.

  Lemma many_are_bare : Rmax (1 - xA - xB) 0 <= mean nA bare.
  Proof.
    apply Rmax_lub.
    - apply Rle_trans with (mean nA (fun u => 1 + -1 * (opened (A u) + opened (B u)))).
      + rewrite mean_plus, mean_scale, mean_plus, mean_const by trivial. fold xA xB. lra.
      + apply mean_le; trivial. intros u _. unfold bare, opened. do 2 destruct is_open; simpl; lra.
    - apply mean_at_least; trivial. intros u. unfold bare, opened. do 2 destruct is_open; simpl; lra.
  Qed.

  Lemma cost_bound_holds : cost_bound weight xA xB xC <= mean_cost S.
  Proof.
    unfold cost_bound, mean_cost.
    assert (Hbetween : mean nA (fun u => ell + 2 * (1 - xC) * (1 + - ell * opened (A u))) <=
                       mean nA (fun u => mean nC (fun v => distance_to distance (Between u v) S))).
    { apply mean_le; trivial. intros u _.
      apply Rle_trans with (2 := mean_le _ nC_positive _ _ (fun v _ => between_pays u v)).
      rewrite mean_plus, mean_scale, mean_plus, mean_scale, !mean_const by trivial. fold xC. lra. }
    rewrite mean_plus, mean_scale, mean_plus, mean_scale, !mean_const in Hbetween by trivial. fold xA in Hbetween.
    pose proof (mean_le _ nA_positive _ _ (fun u _ => partner_pays u)) as Hpartners.
    rewrite mean_plus, !mean_scale, mean_plus, mean_scale, mean_const in Hpartners by trivial. fold xB in Hpartners.
    pose proof many_are_bare as Hbare.
    apply (Rmult_le_compat_l _ _ _ weight_nonneg) in Hpartners, Hbare. lra.
  Qed.

  (** The bi-point solution opens k = nA + nC - repeats facilities. Each [extra] one saves at most 2 / nC,
      and so does rounding nA up to a whole number. *)
  Theorem solution_is_costly extra :
    phi * INR repeats <= INR nA <= phi * INR repeats + 1 ->
    0 <= extra -> size S <= INR nA + INR nC - INR repeats + extra ->
    ell + 2 * weight - 2 * ((extra + 1) / INR nC) <= mean_cost S.
  Proof.
    intros HnA Hextra Hsize. apply Rle_trans with (2 := cost_bound_holds).
    assert (HxA : 0 <= xA) by (apply mean_at_least; trivial; intros; apply indicator_bounds).
    assert (HxB : 0 <= xB) by (apply mean_at_least; trivial; intros; apply indicator_bounds).
    apply cost_bound_least.
    - apply weight_nonneg.
    - split; trivial. apply mean_at_most; trivial. intros. apply indicator_bounds.
    - apply Rlt_le, Rdiv_lt_0_compat; lra.
    - apply Rmult_le_reg_l with (INR nC); trivial. pose proof shares_fit.
      assert (0 <= (INR nA - phi * INR repeats) * (xA + xB)) by (apply Rmult_le_pos; lra).
      unfold weight. field_simplify; lra.
  Qed.
End Instance.
