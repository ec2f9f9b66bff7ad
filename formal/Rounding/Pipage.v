(** Rounding all but [t] of a list of shares to 0 or 1, by the moves of Moves.v.
    This takes the place of the paper's symmetric randomized dependent rounding.

    The objective is linear in each share, and the budget is linear. So any two shares can move
    so as to keep the budget. *)
From Coq Require Import Arith Reals List Lra Lia Permutation.
From Bipoint Require Import Nlp Rounding.Sums.
From Bipoint Require Export Rounding.Moves.
Local Open Scope R_scope.

Section Pipage.
  (** The term [j] of the objective depends on the shares numbered [first j] and [second j]. *)
  Context {term : Type} (terms : list term) (first second : term -> nat) (near far weight : term -> R).
  Hypothesis weight_nonneg : forall j, 0 <= weight j.
  Hypothesis no_squares : forall j, first j = second j -> weight j = 0.

  Variables (numbers : list nat) (price : nat -> R).
  Hypothesis numbers_distinct : NoDup numbers.

  Definition objective (X : nat -> R) : R :=
    sum (fun j => X (first j) * near j + (1 - X (first j)) * (far j + weight j * X (second j))) terms.

  Definition budget (X : nat -> R) : R := sum (fun u => X u * price u) numbers.

  Definition cross_weight (u v : nat) : R := sum (fun j => weight j * link (first j) (second j) u v) terms.

  Lemma objective_shift X : exists slope, forall u v du dv,
    objective (shift X u v du dv) = objective X + (du * slope u + dv * slope v - du * dv * cross_weight u v).
  Proof.
    exists (fun u => sum (fun j => delta (first j) u * (near j - far j - weight j * X (second j))
                                   + delta (second j) u * (1 - X (first j)) * weight j) terms).
    intros u v du dv. unfold objective, cross_weight, link, shift.
    induction terms as [|j rest IH]; simpl; [lra|]. rewrite IH. clear IH.
    assert (Hsquare : forall i a, a * (weight j * delta (first j) i * delta (second j) i) = 0).
    { intros i a. unfold delta.
      destruct (Nat.eqb_spec (first j) i), (Nat.eqb_spec (second j) i); simpl; try lra.
      rewrite no_squares by congruence. lra. }
    pose proof (Hsquare u (du * du)). pose proof (Hsquare v (dv * dv)). lra.
  Qed.

  Lemma budget_shift X u v du dv : In u numbers -> In v numbers ->
    budget (shift X u v du dv) = budget X + (du * price u + dv * price v).
  Proof.
    intros Hu Hv. rewrite <- (sum_delta price u numbers), <- (sum_delta price v numbers) by trivial.
    unfold budget. rewrite <- !sum_scale, <- !sum_plus. apply sum_ext. intros i _.
    unfold shift, delta. rewrite !(Nat.eqb_sym i). lra.
  Qed.

  Lemma cross_weights_total : weighs_at_most cross_weight (sum weight terms).
  Proof.
    unfold cross_weight. induction terms; [apply weighs_zero | apply weighs_plus; auto using weighs_link].
  Qed.

  Theorem round_all_but t X : (1 <= t)%nat -> (forall i, 0 <= X i <= 1) ->
    exists loose X', whole_outside numbers loose X' /\ (length loose <= t)%nat /\ budget X' = budget X /\
      objective X' <= objective X + sum weight terms / 2 * (1 / INR t).
  Proof.
    intros Ht HX. destruct cross_weights_total as [Hcross Htotal].
    apply (round_by_moves numbers numbers_distinct objective (fun Y => budget Y = budget X)
             (fun n => sum weight terms / 2 * (1 / INR n))); trivial.
    { intros n Hn. pose proof (Rinv_0_lt_compat _ (lt_INR 0 n ltac:(lia))).
      pose proof (weighs_nonneg _ _ cross_weights_total). apply Rmult_le_pos; lra. }
    intros loose Y n [Hdistinct Hnumbers HY _] <- Hlength Hn.
    destruct (light_pair cross_weight loose Hcross) as (u & v & rest & Hperm & Hlight); [lia|].
    destruct (objective_shift Y) as [slope Hobjective].
    destruct (move_pair (Y u) (Y v) (price u) (price v) (slope u) (slope v) (cross_weight u v))
      as (du & dv & Hend & Hbudget & _ & Hrise); trivial.
    exists u, v, rest, du, dv. do 2 (split; trivial). split.
    - rewrite budget_shift by (apply Hnumbers; rewrite Hperm; auto using in_eq, in_cons). lra.
    - rewrite Hobjective. apply Rplus_le_compat_l, Rle_trans with (1 := Hrise). specialize (Htotal loose Hdistinct).
      unfold size in Hlight. rewrite Hlength, S_INR in *. pose proof (lt_INR 0 n ltac:(lia) : 0 < INR n).
      apply (Rmult_le_reg_l (4 * ((INR n + 1) * INR n))); [apply Rmult_lt_0_compat, Rmult_lt_0_compat; lra|].
      apply Rle_trans with (2 * sum weight terms); [lra | right; field; lra].
  Qed.
End Pipage.
