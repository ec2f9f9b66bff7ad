(** With k + c * t facilities for a constant c, the factor lies between the square root of the golden ratio
    and 1.295. [make formal-range-within] proves the upper end from certificates/schemes-m2-1.295.cert.gz.
    That file gives a far smaller c than is stated here, and the statement weakens as c grows. *)
From Coq Require Import Reals ZArith.
From Bipoint Require Import Statement.
From Bipoint Require Golden Meaning build.Within.Bound.
Local Open Scope R_scope.

Theorem factor_range_within :
  (forall c T, T < sqrt ((1 + sqrt 5) / 2) -> ~ bipoint_rounding_within c T) /\
  bipoint_rounding_within (Z.to_nat 4610931322742) 1.295.
Proof.
  split; [exact Golden.no_rounding_within_below_golden|].
  refine (Meaning.rounding_within_more _ _ _ (proj1 (Z2Nat.inj_le _ _ _ _) _) Bound.rounding); discriminate.
Qed.
