(** Within a regime the sizes and rooms of Nlp.v are forms, so their signs on a cell can be
    tested. This gives the test that a stretch or a span exists on a whole cell. *)
From Bipoint Require Export Nlp Rounding.Sums Rounding.Bands Checker.Certificate Checker.Pulling.

Definition omega (m : nat) (b : R) (gamma : nat -> R) : point :=
  fun i => match i with 0%nat => 1 | 1%nat => b | _ => if (i <=? m)%nat then gamma i else 0 end.

Lemma omega_gamma m b gamma t : (2 <= t <= m)%nat -> omega m b gamma t = gamma t.
Proof. intros [Ht E%Nat.leb_le]. unfold omega. rewrite E. destruct t as [|[|t]]; (lia || easy). Qed.

(** Regimes are closed here, so a point on a border is in two. *)
Definition in_regime (m : nat) (gamma : nat -> R) (r : nat) : Prop :=
  (1 <= r)%nat /\ forall t, (2 <= t <= S m)%nat ->
    if (t <=? r)%nat then 1 <= Sigma m gamma t else Sigma m gamma t <= 1.

Definition live (r : nat) (c : class) : bool :=
  match c with (SideB, _, _) => true | (SideC, _, y) => (r <=? y)%nat end.

Lemma dropped_class_is_empty m gamma r c :
  in_regime m gamma r -> In c (classes m) -> live r c = false -> empty_class m gamma c.
Proof.
  destruct c as [[[] x] y]; [easy|]. intros [_ Hr] []%in_classes E%Nat.leb_gt. right. unfold sizeC.
  assert (Hfull : forall t, (2 <= t <= S y)%nat -> Rmin 1 (Sigma m gamma t) = 1).
  { intros t ?. specialize (Hr t). rewrite (proj2 (Nat.leb_le t r)) in Hr by lia. apply Rmin_left, Hr. lia. }
  destruct (Nat.eqb_spec y 1); rewrite !Hfull by lia; ring.
Qed.

(** ** Families *)

Definition with_set (S : family) (W : nat) : family := fun V => (V =? W)%nat || S V.

Definition first_family {X} (t : term X) : family := N.testbit_nat (mask t).
Definition last_family {X} (t : term X) : family := fold_left with_set (added t) (first_family t).

(** Each step from the valid family [S] is an edge. *)
Fixpoint steps_are_edges (m : nat) (S : family) (sets : list nat) : bool :=
  match sets with
  | [] => true
  | W :: rest =>
      (W <? 3 * m)%nat && negb (S W) && valid m (with_set S W) && steps_are_edges m (with_set S W) rest
  end.

Lemma subfamily_with_set S W : subfamily S (with_set S W).
Proof. intros V E. unfold with_set. rewrite E. apply orb_true_r. Qed.

Lemma after_steps m sets : forall S, valid m S = true -> steps_are_edges m S sets = true ->
  valid m (fold_left with_set sets S) = true /\ subfamily S (fold_left with_set sets S).
Proof.
  induction sets as [|W rest IH]; intros S HS E; [easy|].
  cbn [steps_are_edges] in E. split_tests. destruct (IH (with_set S W)) as [? Hsub]; try easy.
  split; [easy|]. intros V ?. now apply Hsub, subfamily_with_set.
Qed.

Lemma ratio_fsum {int} `{Exact int} {X} (f : X -> fraction int) l : ratio (fsum f l) = sum (fun e => ratio (f e)) l.
Proof. induction l as [|e l IH]; simpl; to_reals; now rewrite ?IH. Qed.

Section Rooms.
  Context {int : Type} `{Exact int} (m : nat).

  Definition Sigma_form (t : nat) : list int := form_sum axis (range t m).

  Definition overflow (t : nat) : list int := minus (Sigma_form t) (axis 0).

  Definition regime_of (c : cell int) : nat :=
    S (length (filter (fun t => nonneg_on c (overflow t)) (range 2 m))).

  Definition lies_in_regime (c : cell int) (r : nat) : bool :=
    (1 <=? r)%nat &&
    forallb (fun t => if (t <=? r)%nat then nonneg_on c (overflow t) else nonpos_on c (overflow t))
            (range 2 (S m)).

  (** The size of C_t ... C_m together. *)
  Definition tail_form (r t : nat) : list int := if (t <=? r)%nat then axis 0 else Sigma_form t.

  Definition room_form (r : nat) (F : family) : list int :=
    let in_band t :=
      let sizeA := if (t =? 1)%nat then [] else axis t in
      plus (plus (if F (setA t) then sizeA else []) (if F (setB t) then sizeA else []))
           (if F (setC t) then minus (tail_form r t) (tail_form r (S t)) else []) in
    minus (plus (axis 1) (Sigma_form 2)) (form_sum in_band (range 1 m)).

  (** Rule 2 of the interval leaf, and most of rule 3 of the polynomial leaf. *)
  Definition exists_on {X} (c : cell int) (r : nat) (t : term X) : bool :=
    (N.size_nat (mask t) <=? 3 * m)%nat && valid m (first_family t) &&
    (1 <=? length (added t))%nat && steps_are_edges m (first_family t) (added t) &&
    nonneg_on c (room_form r (first_family t)) && nonpos_on c (room_form r (last_family t)).

  Variables (b : R) (gamma : nat -> R).
  Notation x := (omega m b gamma).

  Lemma value_form_sum {X} (f : X -> list int) l y : value (form_sum f l) y = sum (fun e => value (f e) y) l.
  Proof. induction l as [|e l IH]; simpl; [|rewrite value_plus, IH]; easy. Qed.

  Lemma value_Sigma t : (2 <= t)%nat -> value (Sigma_form t) x = Sigma m gamma t.
  Proof.
    intros. unfold Sigma_form. rewrite value_form_sum. apply sum_ext. intros s ?%in_range.
    rewrite value_axis. apply omega_gamma. lia.
  Qed.

  Lemma regime_on_cell c r : in_cell m c x -> lies_in_regime c r = true -> in_regime m gamma r.
  Proof.
    intros Hx [Hr%Nat.leb_le E]%andb_prop. split; [easy|]. intros t Ht.
    rewrite forallb_forall in E. specialize (E t (proj2 (in_range _ _ _) Ht)).
    destruct (t <=? r)%nat; [apply (nonneg_on_cell m c x _ Hx) in E | apply (nonpos_on_cell m c x _ Hx) in E];
      unfold overflow in E; rewrite value_minus, value_Sigma, value_axis in E by lia; simpl in E; lra.
  Qed.

  Variable r : nat.
  Hypothesis regime : in_regime m gamma r.

  Lemma value_tail t : (1 <= t <= S m)%nat ->
    value (tail_form r t) x = if (t =? 1)%nat then 1 else Rmin 1 (Sigma m gamma t).
  Proof.
    intros Ht. destruct regime as [Hr%Nat.leb_le E]. unfold tail_form.
    destruct (Nat.eqb_spec t 1) as [->|]; [now rewrite Hr, value_axis|].
    specialize (E t ltac:(lia)). destruct (t <=? r)%nat.
    - now rewrite value_axis, Rmin_left.
    - now rewrite value_Sigma, Rmin_right by (easy || lia).
  Qed.

  Lemma sizeC_tails t : (1 <= t <= m)%nat ->
    sizeC m gamma t = value (tail_form r t) x - value (tail_form r (S t)) x.
  Proof. intros. rewrite !value_tail by lia. destruct t; [lia|easy]. Qed.

  Lemma value_room F : value (room_form r F) x = room m b gamma F.
  Proof.
    unfold room_form, room. to_reals. rewrite value_Sigma, value_form_sum by easy. f_equal.
    apply sum_ext. intros t Ht%in_range. rewrite !value_plus, sizeC_tails by easy.
    assert (value (if (t =? 1)%nat then [] else axis t) x = sizeA gamma t) as <-.
    { unfold sizeA. destruct (Nat.eqb_spec t 1); [easy|]. rewrite value_axis. apply omega_gamma. lia. }
    destruct (F (setA t)), (F (setB t)), (F (setC t)); cbn [indicator value]; rewrite ?value_minus; ring.
  Qed.

  Lemma exists_at_point {X} c (t : term X) : in_cell m c x -> exists_on c r t = true ->
    valid m (first_family t) = true /\ added t <> [] /\ steps_are_edges m (first_family t) (added t) = true /\
    0 <= room m b gamma (first_family t) /\ room m b gamma (last_family t) <= 0.
  Proof.
    intros Hx E. unfold exists_on in E. split_tests. rewrite <- !value_room.
    repeat split; eauto using nonneg_on_cell, nonpos_on_cell. now destruct (added t).
  Qed.
End Rooms.
