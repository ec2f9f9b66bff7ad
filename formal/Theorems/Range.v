(** The bi-point rounding factor lies between the square root of the golden ratio and 1.2979.
    [make formal-range] proves the upper end from certificates/blend-m3-1.2979.cert.gz. *)
From Coq Require Import Reals.
From Bipoint Require Import Statement.
From Bipoint Require Golden build.Best.Bound.
Local Open Scope R_scope.

Theorem factor_range :
  (forall T, T < sqrt ((1 + sqrt 5) / 2) -> ~ bipoint_rounding T) /\ bipoint_rounding 1.2979.
Proof. exact (conj Golden.no_rounding_below_golden Bound.rounding). Qed.
