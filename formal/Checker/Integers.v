(** The checker's only numbers. It is written once over this interface, and runs on BigZ in
    the kernel and on Zarith after extraction. *)
From Coq Require Export Arith NArith Rbase Rfunctions List Bool Lra Lia.
Export ListNotations.
#[global] Open Scope R_scope.

Class Integers (int : Type) := {
  zero : int;
  one : int;
  add : int -> int -> int;
  mul : int -> int -> int;
  opp : int -> int;
  ltb : int -> int -> bool;
  eqb : int -> int -> bool;
  gcd : int -> int -> int;
  div : int -> int -> int
}.

(** Nothing is asked of [gcd] and [div]. They only keep numbers small, and each quotient that
    matters is tested by a multiplication. *)
Class Exact (int : Type) `{Integers int} := {
  real : int -> R;
  real_zero : real zero = 0;
  real_one : real one = 1;
  real_add : forall a b, real (add a b) = real a + real b;
  real_mul : forall a b, real (mul a b) = real a * real b;
  real_opp : forall a, real (opp a) = - real a;
  ltb_spec : forall a b, reflect (real a < real b) (ltb a b);
  eqb_spec : forall a b, reflect (real a = real b) (eqb a b)
}.

(** [to_reals] turns the checker's arithmetic into that of the reals, in the goal. *)
#[export] Hint Rewrite @real_zero @real_one @real_add @real_mul @real_opp : reals.
Ltac to_reals := autorewrite with reals.

Section Signs.
  Context {int : Type} `{Exact int}.

  Definition is_positive (a : int) : bool := ltb zero a.
  Definition is_negative (a : int) : bool := ltb a zero.
  Definition is_nonneg (a : int) : bool := negb (ltb a zero).
  Definition is_zero (a : int) : bool := eqb a zero.

  Lemma is_positive_iff a : is_positive a = true <-> 0 < real a.
  Proof. rewrite <- real_zero. symmetry. apply reflect_iff, ltb_spec. Qed.

  Lemma is_negative_iff a : is_negative a = true <-> real a < 0.
  Proof. rewrite <- real_zero. symmetry. apply reflect_iff, ltb_spec. Qed.

  Lemma is_zero_iff a : is_zero a = true <-> real a = 0.
  Proof. rewrite <- real_zero. symmetry. apply reflect_iff, eqb_spec. Qed.

  Lemma is_nonneg_iff a : is_nonneg a = true <-> 0 <= real a.
  Proof.
    unfold is_nonneg. rewrite <- real_zero.
    destruct (ltb_spec a zero); split; (easy || lra).
  Qed.
End Signs.

(** Split each hypothesis [_ && _ = true] in two. *)
Ltac split_tests :=
  repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.
