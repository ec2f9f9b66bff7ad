(** The algebra of the golden barrier: the paper's constants, and the least value of its function f. *)
From Coq Require Import Reals Lra Psatz.
Local Open Scope R_scope.

(** ** The constants *)

Definition phi : R := (1 + sqrt 5) / 2.
Definition ell : R := phi - 1.

(** The weight of F1 at which the gap is largest. The paper writes it as (1 - omega) / 2. *)
Definition golden_weight : R := (sqrt phi - ell) / 2.

Lemma ell_equation : ell * ell + ell = 1.
Proof. unfold ell, phi. pose proof (sqrt_sqrt 5). lra. Qed.

Lemma ell_bounds : 6 / 10 < ell < 7 / 10.
Proof. unfold ell, phi. pose proof (sqrt_sqrt 5 ltac:(lra)). pose proof (sqrt_pos 5). split; nra. Qed.

Lemma sqrt_phi_squared : sqrt phi * sqrt phi = 1 + ell.
Proof. pose proof ell_bounds. unfold ell in *. rewrite sqrt_sqrt; lra. Qed.

Lemma sqrt_phi_bounds : 6 / 5 < sqrt phi < 3 / 2.
Proof. pose proof ell_bounds. pose proof sqrt_phi_squared. pose proof (sqrt_pos phi). split; nra. Qed.

Lemma golden_weight_bounds : 0 < golden_weight < 1 / 2.
Proof. pose proof ell_bounds. pose proof sqrt_phi_bounds. unfold golden_weight. lra. Qed.

(** ** The bi-point solution (Lemma 4.2) *)

(** Costs are divided by |A| |C|, and [a] is the weight of F1. *)
Definition bipoint_cost (a : R) : R := a * (2 - ell + 2 * ell * a) + (1 - a) * ell.

Lemma unit_cost : bipoint_cost golden_weight = 1.
Proof.
  unfold bipoint_cost, golden_weight.
  pose proof (f_equal (Rmult ell) sqrt_phi_squared). pose proof ell_equation as Hell.
  pose proof (f_equal (Rmult ell) Hell). pose proof (f_equal (Rmult (sqrt phi)) Hell). lra.
Qed.

Lemma nearly_unit_cost a : golden_weight <= a <= 1 -> 1 <= bipoint_cost a <= 1 + 4 * (a - golden_weight).
Proof.
  intros Ha. pose proof ell_bounds. pose proof golden_weight_bounds.
  set (slope := 2 + 2 * ell * (a + golden_weight - 1)).
  assert (0 <= slope <= 4) by (unfold slope; split; nra).
  replace (bipoint_cost a) with (bipoint_cost golden_weight + slope * (a - golden_weight))
    by (unfold bipoint_cost, slope; ring).
  rewrite unit_cost. split; nra.
Qed.

(** ** Any solution (in place of Lemma 4.5) *)

(** The paper's f, for a solution that opens the shares [xA], [xB] and [xC] of the three sets. *)
Definition cost_bound (a xA xB xC : R) : R :=
  ell + 2 * (1 - xC) * (1 - ell * xA) + 2 * a * ell * (1 - xB) + 2 * a * Rmax (1 - xA - xB) 0.

(** The budget is that of |A| = phi a |C|, overdrawn by [excess] |C|. No extreme point is needed: with
    1 - xC at its least, f - ell - 2a is a product of factors that are not negative. *)
Lemma cost_bound_least a xA xB xC excess :
  0 <= a -> 0 <= xA <= 1 -> 0 <= excess ->
  phi * a * (xA + xB) + xC <= phi * a + (1 - a) + excess ->
  ell + 2 * a - 2 * excess <= cost_bound a xA xB xC.
Proof.
  intros Ha HxA Hexcess Hbudget. pose proof ell_bounds. replace phi with (1 + ell) in Hbudget by (unfold ell; lra).
  set (over := xA + xB - 1).
  assert (0 <= (1 - xC + excess - a - (1 + ell) * a * over) * (1 - ell * xA))
    by (apply Rmult_le_pos; [unfold over; lra | nra]).
  assert (0 <= excess * (ell * xA)) by (repeat apply Rmult_le_pos; lra).
  pose proof (f_equal (Rmult (a * over * xA)) ell_equation).
  unfold cost_bound, Rmax. destruct Rle_dec.
  - assert (0 <= a * over * (1 - xA)) by (repeat apply Rmult_le_pos; unfold over; lra). unfold over in *. lra.
  - assert (0 <= a * - over * xA) by (repeat apply Rmult_le_pos; unfold over; lra). unfold over in *. lra.
Qed.
