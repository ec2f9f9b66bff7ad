(** Fractions, not kept in lowest terms. A denominator that is not positive is read as 1, so
    every pair is a fraction and no lemma has a side condition. *)
From Bipoint Require Export Checker.Forms.

Record fraction (int : Type) := Fraction { numerator : int; written_denominator : int }.
Arguments Fraction {int}.
Arguments numerator {int}.
Arguments written_denominator {int}.

Declare Scope fraction_scope.
Delimit Scope fraction_scope with frac.
Bind Scope fraction_scope with fraction.

Section Operations.
  Context {int : Type} `{Integers int}.
  Implicit Types a b : fraction int.

  Definition denominator a : int :=
    if is_positive (written_denominator a) then written_denominator a else one.

  Definition whole (n : int) : fraction int := Fraction n one.

  Definition fadd a b :=
    if eqb (written_denominator a) (written_denominator b)
    then Fraction (add (numerator a) (numerator b)) (written_denominator a) else
    Fraction (add (mul (numerator a) (denominator b)) (mul (numerator b) (denominator a)))
             (mul (denominator a) (denominator b)).
  Definition fmul a b :=
    Fraction (mul (numerator a) (numerator b)) (mul (denominator a) (denominator b)).
  Definition fopp a := Fraction (opp (numerator a)) (denominator a).
  Definition fsub a b := fadd a (fopp b).

  (** The inverse of a positive fraction. *)
  Definition finv a := Fraction (denominator a) (numerator a).

  Definition fltb a b : bool :=
    ltb (mul (numerator a) (denominator b)) (mul (numerator b) (denominator a)).
  Definition fleb a b : bool := negb (fltb b a).
  Definition fmax a b := if fltb a b then b else a.
  Definition fmin a b := if fltb a b then a else b.

  Definition fsum {X} (f : X -> fraction int) (l : list X) : fraction int :=
    fold_right (fun e => fadd (f e)) (whole zero) l.

  Definition reduce a :=
    let u := primitive [numerator a; denominator a] in Fraction (nth 0 u zero) (nth 1 u zero).

  (** The next multiple of [1 / scale]. It is tested, as nothing is asked of [div]. *)
  Definition round_up (scale : int) a :=
    let d := denominator a in
    let rounded := Fraction (div (add (mul (numerator a) scale) (add d (opp one))) d) scale in
    if fleb a rounded then rounded else a.

  Definition power_of_ten (n : nat) : int := Nat.iter n (mul (Nat.iter 10 (add one) zero)) one.
End Operations.

Notation "0" := (whole zero) : fraction_scope.
Notation "1" := (whole one) : fraction_scope.
Notation "2" := (whole (add one one)) : fraction_scope.
Notation "- a" := (fopp a) : fraction_scope.
Notation "/ a" := (finv a) : fraction_scope.
Infix "+" := fadd : fraction_scope.
Infix "-" := fsub : fraction_scope.
Infix "*" := fmul : fraction_scope.
Infix "<?" := fltb : fraction_scope.
Infix "<=?" := fleb : fraction_scope.

Section Values.
  Context {int : Type} `{Exact int}.
  Implicit Types a b : fraction int.

  Definition ratio a : R := real (numerator a) / real (denominator a).

  Lemma denominator_positive a : 0 < real (denominator a).
  Proof.
    unfold denominator. destruct (is_positive _) eqn:E; [now apply is_positive_iff | to_reals; lra].
  Qed.

  Lemma ratio_Fraction n d : 0 < real d -> ratio (Fraction n d) = real n / real d.
  Proof. intros E%is_positive_iff. unfold ratio, denominator. simpl. now rewrite E. Qed.

  Lemma real_numerator a : real (numerator a) = ratio a * real (denominator a).
  Proof. pose proof (denominator_positive a). unfold ratio. field. lra. Qed.

  Lemma ratio_whole n : ratio (whole n) = real n.
  Proof. unfold whole. rewrite ratio_Fraction; to_reals; lra. Qed.

  Lemma ratio_add a b : ratio (a + b) = ratio a + ratio b.
  Proof.
    pose proof (denominator_positive a). pose proof (denominator_positive b).
    unfold fadd. destruct (eqb_spec (written_denominator a) (written_denominator b)) as [E|_].
    - assert (Hsame : real (denominator b) = real (denominator a)).
      { unfold denominator, is_positive.
        destruct (ltb_spec zero (written_denominator a)), (ltb_spec zero (written_denominator b)); lra. }
      unfold ratio. rewrite Hsame. unfold denominator. cbn [numerator written_denominator]. to_reals. lra.
    - rewrite ratio_Fraction; to_reals; [unfold ratio; field|]; nra.
  Qed.

  Lemma ratio_mul a b : ratio (a * b) = ratio a * ratio b.
  Proof.
    pose proof (denominator_positive a). pose proof (denominator_positive b).
    unfold fmul. rewrite ratio_Fraction; to_reals; [unfold ratio; field|]; nra.
  Qed.

  Lemma ratio_opp a : ratio (- a) = - ratio a.
  Proof.
    unfold fopp. rewrite ratio_Fraction by apply denominator_positive. to_reals. unfold ratio. lra.
  Qed.

  Lemma ratio_sub a b : ratio (a - b) = ratio a - ratio b.
  Proof. unfold fsub. now rewrite ratio_add, ratio_opp. Qed.

  Lemma ratio_inv a : 0 < ratio a -> ratio (/ a) = / ratio a.
  Proof.
    intros. pose proof (denominator_positive a).
    unfold finv. rewrite ratio_Fraction; rewrite real_numerator; [field|]; nra.
  Qed.

  Lemma ratio_reduce a : ratio (reduce a) = ratio a.
  Proof.
    pose proof (denominator_positive a).
    destruct (primitive_rescales [numerator a; denominator a]) as (c & Hc & E).
    unfold reduce, coordinates in *. rewrite ratio_Fraction; rewrite !E; simpl; [unfold ratio; field|]; nra.
  Qed.

  Lemma fltb_spec a b : reflect (ratio a < ratio b) (a <? b)%frac.
  Proof.
    pose proof (Rmult_lt_0_compat _ _ (denominator_positive a) (denominator_positive b)).
    unfold fltb. destruct (ltb_spec (mul (numerator a) (denominator b)) (mul (numerator b) (denominator a)))
      as [E|E]; rewrite !real_mul, !real_numerator in E; constructor; nra.
  Qed.

  Lemma fltb_true a b : (a <? b)%frac = true -> ratio a < ratio b.
  Proof. now destruct (fltb_spec a b). Qed.

  Lemma fleb_true a b : (a <=? b)%frac = true -> ratio a <= ratio b.
  Proof. unfold fleb. destruct (fltb_spec b a); (easy || lra). Qed.

  Lemma round_up_above scale a : ratio a <= ratio (round_up scale a).
  Proof. unfold round_up. destruct (a <=? _)%frac eqn:E; [now apply fleb_true | apply Rle_refl]. Qed.

  Lemma ratio_max a b : ratio (fmax a b) = Rmax (ratio a) (ratio b).
  Proof.
    unfold fmax. destruct (fltb_spec a b); [rewrite Rmax_right | rewrite Rmax_left]; lra.
  Qed.
End Values.

#[export] Hint Rewrite @ratio_whole @ratio_add @ratio_mul @ratio_opp @ratio_sub @ratio_reduce
  @ratio_max : reals.
