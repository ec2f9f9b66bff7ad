(** The checker on BigZ, which the kernel's virtual machine runs on machine integers. *)
From Coq Require Import FunctionalExtensionality QArith.
From Bignums Require Import BigZ.
From Bipoint Require Import Statement Words Soundness Checker.Tree.

#[export] Instance big_integers : Integers bigZ := {|
  zero := BigZ.zero; one := BigZ.one; add := word_add; mul := word_mul; opp := BigZ.opp;
  ltb := word_ltb; eqb := BigZ.eqb; gcd := BigZ.gcd; div := BigZ.div
|}.

#[export, refine] Instance big_exact : Exact bigZ := {| real a := IZR (BigZ.to_Z a) |}.
Proof.
  - reflexivity.
  - reflexivity.
  - intros. cbn [add big_integers]. now rewrite word_add_spec, plus_IZR.
  - intros. cbn [mul big_integers]. now rewrite word_mul_spec, mult_IZR.
  - intros. cbn [opp big_integers]. now rewrite BigZ.spec_opp, opp_IZR.
  - intros. apply iff_reflect. cbn [ltb big_integers]. rewrite word_ltb_spec, Z.ltb_lt.
    split; [apply lt_IZR | apply IZR_lt].
  - intros. apply iff_reflect. cbn [eqb big_integers]. rewrite BigZ.spec_eqb, Z.eqb_eq.
    split; [apply eq_IZR | congruence].
Defined.

Definition unweighted (T : Q) (g : list (fraction bigZ)) : claim bigZ :=
  Claim g (Fraction (BigZ.of_Z (Qnum T)) (BigZ.of_Z (Zpos (Qden T)))) 1%frac 0%frac.

Theorem rounding_by_certificate T g t : flaws (unweighted T g) t = [] -> bipoint_rounding (Q2R T).
Proof.
  intros E%checker_sound. unfold bipoint_rounding.
  erewrite (functional_extensionality (fun _ => Q2R T)); [exact E|].
  intros b. cbn [unweighted claimed weight0 weight1]. to_reals.
  assert (0 < IZR (Zpos (Qden T)))%R by now apply IZR_lt.
  rewrite ratio_Fraction; cbn [real big_exact]; rewrite !BigZ.spec_of_Z; [unfold Q2R; field|]; lra.
Qed.
