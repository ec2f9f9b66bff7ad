(** Quadratic forms, and the test that one is negative on a cell. *)
From Bipoint Require Export Checker.Fractions Checker.Pulling.

(** Row [j] has the coefficients of [x j * x k] for [k >= j]. *)
Definition quadratic (int : Type) : Type := list (list int).

Section Quadratics.
  Context {int : Type} `{Exact int}.
  Implicit Types (P Q : quadratic int) (f h u : list int) (x y : point).

  Fixpoint height Q x : R :=
    match Q with [] => 0 | row :: rest => x 0%nat * value row x + height rest (shift x) end.

  Fixpoint product f h : quadratic int :=
    match f, h with
    | a :: f', b :: h' => (mul a b :: plus (times a h') (times b f')) :: product f' h'
    | _, _ => []
    end.

  Fixpoint qplus P Q : quadratic int :=
    match P, Q with
    | f :: P', h :: Q' => plus f h :: qplus P' Q'
    | [], _ => Q
    | _, [] => P
    end.

  Definition qtimes (c : int) Q : quadratic int := map (times c) Q.

  Lemma height_product f h x : height (product f h) x = value f x * value h x.
  Proof.
    revert h x. induction f as [|a f IH]; intros [|b h] x; simpl; rewrite ?IH; to_reals; ring.
  Qed.

  Lemma height_plus P Q x : height (qplus P Q) x = height P x + height Q x.
  Proof.
    revert Q x. induction P as [|f P IH]; intros [|h Q] x; simpl; rewrite ?IH; to_reals; ring.
  Qed.

  Lemma height_times c Q x : height (qtimes c Q) x = real c * height Q x.
  Proof. revert x. induction Q as [|f Q IH]; intros x; simpl; rewrite ?IH; to_reals; ring. Qed.

  Lemma height_at_origin Q x : is_origin x -> height Q x = 0.
  Proof.
    revert x. induction Q as [|f Q IH]; intros x E; [easy|].
    simpl. rewrite E, IH by (intro; apply E). ring.
  Qed.

  (** ** The polar form: [value (gradient Q u) v] is twice the page's Q(u, v) *)

  Fixpoint gradient Q u : list int :=
    match Q, u with
    | row :: rest, a :: u' => plus (times a row) (dot row u :: gradient rest u')
    | _, _ => []
    end.

  Lemma height_linear Q u a x y :
    (forall i, x i = a * coordinates u i + 1 * y i) ->
    height Q x = a * a / 2 * value (gradient Q u) (coordinates u) + a * value (gradient Q u) y + height Q y.
  Proof.
    revert u x y. induction Q as [|row Q IH]; intros u x y E; [simpl; ring|].
    cbn [height]. rewrite (value_linear row _ _ _ _ _ E), E. destruct u as [|c u].
    - rewrite (IH [] (shift x) (shift y)) by (intro; unfold shift; now rewrite E, !coordinates_nil).
      rewrite coordinates_nil, (value_at_origin row _ coordinates_nil). destruct Q; simpl; ring.
    - rewrite (IH u (shift x) (shift y)) by (intro; apply E).
      cbn [gradient]. rewrite !value_plus, !value_times. cbn [value]. rewrite real_dot.
      change (shift (coordinates (c :: u))) with (coordinates u).
      change (coordinates (c :: u) 0%nat) with (real c). field.
  Qed.

  Definition negative_at_pairs (table : list (corner int * list (corner int))) Q : bool :=
    forallb (fun '(u, partners) =>
               let polar := gradient Q (position u) in
               forallb (fun v => is_negative (dot polar (position v))) partners) table.

  Lemma negative_on_combination table Q support x :
    negative_at_pairs table Q = true -> combination support x -> all_paired table support ->
    is_origin x \/ height Q x < 0.
  Proof.
    intros HQ. induction 1 as [|u support a x y Ha E Hy IH]; [now left|right].
    match goal with H : all_paired _ _ |- _ => destruct H as [(partners & Hu & Hpartners) Hrest] end.
    assert (Hpolar : forall v, In v (u :: support) -> value (gradient Q (position u)) (place v) < 0).
    { intros v Hv%Hpartners. unfold negative_at_pairs in HQ. rewrite forallb_forall in HQ.
      apply HQ in Hu. rewrite forallb_forall in Hu. apply Hu, is_negative_iff in Hv.
      now rewrite real_dot in Hv. }
    assert (value (gradient Q (position u)) y <= 0).
    { apply Rnot_lt_le. intros (v & ?%(in_cons u)%Hpolar & ?)%(combination_positive _ _ _ Hy). lra. }
    assert (height Q y <= 0) by (destruct (IH Hrest) as [->%(height_at_origin Q)|]; lra).
    rewrite (height_linear Q _ _ _ _ E). specialize (Hpolar u (in_eq _ _)). unfold place in Hpolar.
    assert (0 < a * a / 2) by nra. nra.
  Qed.

  Theorem negative_on_cell m c Q x :
    in_cell m c x -> x 0%nat = 1 -> negative_at_pairs (pairs c) Q = true -> height Q x < 0.
  Proof.
    intros [Hc Hx] Hx0 HQ. destruct (pulling m c x Hc Hx) as (support & Hcomb & Hpaired & _).
    destruct (negative_on_combination _ _ _ _ HQ Hcomb Hpaired) as [E|]; [|easy].
    rewrite E in Hx0. lra.
  Qed.

  (** ** Sums with fractions for coefficients *)

  (** A quadratic, to be divided by a positive integer. *)
  Definition scaled : Type := int * quadratic int.

  Definition scaled_height (s : scaled) x : R := ratio (Fraction one (fst s)) * height (snd s) x.

  (** Add [c * Q]. The common denominator grows only if it must. *)
  Definition add_term (c : fraction int) Q (s : scaled) : scaled :=
    let n := numerator c in
    if is_zero n then s else
    let d := denominator (Fraction one (fst s)) in
    let e := denominator c in
    let k := div d e in
    if eqb (mul k e) d then (d, qplus (qtimes (mul n k) Q) (snd s))
    else (mul d e, qplus (qtimes (mul n d) Q) (qtimes e (snd s))).

  Lemma height_add_term c Q s x :
    scaled_height (add_term c Q s) x = ratio c * height Q x + scaled_height s x.
  Proof.
    unfold add_term. destruct (is_zero _) eqn:E.
    { apply is_zero_iff in E. unfold ratio. rewrite E. lra. }
    unfold scaled_height at 2, ratio. cbn [numerator].
    pose proof (denominator_positive c) as He. pose proof (denominator_positive (Fraction one (fst s))) as Hd.
    revert He Hd. generalize (denominator c) (denominator (Fraction one (fst s))). intros e d He Hd.
    destruct (eqb_spec (mul (div d e) e) d) as [Ek|_]; unfold scaled_height; cbn [fst snd];
      rewrite ratio_Fraction by (to_reals; nra); rewrite height_plus, !height_times; to_reals.
    - rewrite <- Ek, real_mul in *. field. nra.
    - field. lra.
  Qed.

  Definition add_scaled (c : fraction int) (s : scaled) : scaled -> scaled :=
    add_term (c * Fraction one (fst s)) (snd s).

  Lemma height_add_scaled c s s' x :
    scaled_height (add_scaled c s s') x = ratio c * scaled_height s x + scaled_height s' x.
  Proof. unfold add_scaled. rewrite height_add_term, ratio_mul. unfold scaled_height. ring. Qed.

  Lemma height_no_terms x : scaled_height (one, []) x = 0.
  Proof. apply Rmult_0_r. Qed.

  Lemma scaled_negative m c s x :
    in_cell m c x -> x 0%nat = 1 -> negative_at_pairs (pairs c) (snd s) = true -> scaled_height s x < 0.
  Proof.
    intros Hx Hx0 HQ%(negative_on_cell m c _ x Hx Hx0).
    enough (0 < ratio (Fraction one (fst s))) by (unfold scaled_height; nra).
    apply Rdiv_lt_0_compat; [simpl; to_reals; lra | apply denominator_positive].
  Qed.
End Quadratics.

#[export] Hint Rewrite @height_product @height_plus @height_times @height_add_term : reals.
