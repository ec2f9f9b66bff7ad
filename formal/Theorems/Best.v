(** With k + c * t facilities, the factor lies between the square root of the golden ratio and the best published
    bound. [make formal-best] proves the upper end from the certificate that certificates.mk calls BEST. *)
From Coq Require Import Reals.
From Bipoint Require Import Statement.
From Bipoint Require Golden build.Headline.Bound.
Local Open Scope R_scope.

Theorem factor_range_best :
  (forall c T, T < sqrt ((1 + sqrt 5) / 2) -> ~ bipoint_rounding_within c T) /\
  bipoint_rounding_within 23 1.288.
Proof. exact (conj Golden.no_rounding_within_below_golden Bound.rounding). Qed.
