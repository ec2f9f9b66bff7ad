(** A row is a kind of client that a leaf must pay for: a class, the h in its f, and the allowances
    of its two variables. Both leaves test the rows one by one, so they serve both kinds of
    certificate. An allowance counts in units of the site's target: a plain certificate has the
    allowances 1, and a part of a blend has the target 1. *)
From Bipoint Require Export Rounding.Allowances Checker.Rooms.

Record row (int : Type) := Row {
  row_class : class;
  row_h : fraction int;
  allowance1 : fraction int;
  allowance2 : fraction int
}.
Arguments Row {int}.
Arguments row_class {int}.
Arguments row_h {int}.
Arguments allowance1 {int}.
Arguments allowance2 {int}.

(** Where f divides by [h], it is positive. *)
Definition usable (h : R) (c : class) : Prop :=
  0 <= h <= 1 /\ match c with (SideB, x, _) => x <> 1%nat -> 0 < h | _ => True end.

Section Rows.
  Context {int : Type} `{Exact int} (m : nat) (rows : list (row int)).

  Definition in_class (Z : side) (x y : nat) (r : row int) : bool :=
    match row_class r, Z with
    | (SideB, x', y'), SideB | (SideC, x', y'), SideC => (x' =? x)%nat && (y' =? y)%nat
    | _, _ => false
    end.

  Definition row_allowance (r : row int) (v : variable) : fraction int := pick v (allowance1 r) (allowance2 r).

  (** [test Z y x] is applied in stages, so that it can share work between the rows of one set Z_y,
      and between those of one class. *)
  Definition for_live_rows (regime : nat) (test : side -> nat -> nat -> row int -> bool) : bool :=
    forallb (fun '(Z, y) =>
      if live regime (Z, 1%nat, y) then
        let for_set := test Z y in
        forallb (fun x => forallb (for_set x) (filter (in_class Z x y) rows)) (range 1 m)
      else true) (list_prod [SideB; SideC] (range 1 m)).

  Record good_row (r : row int) : Prop := {
    row_in_classes : In (row_class r) (classes m);
    row_usable : usable (ratio (row_h r)) (row_class r);
    allowance_nonneg : forall v, 0 <= ratio (row_allowance r v)
  }.

  Definition row_kinds (T : R) : scheme (row int) :=
    Scheme (fun r => In r rows) row_class (fun r => ratio (row_h r)) (fun r v => T * ratio (row_allowance r v)).

  Variables (b : R) (gamma : nat -> R) (loads : list (load (row int))).

  Record feasible_loads : Prop := {
    rows_good : forall r, In r rows -> good_row r;
    b_between : 0 <= b <= 1;
    loads_good : forall l, In l loads -> good_load m (row_kinds 1) gamma l;
    loads_in_order : sum dist2 loads <= sum dist1 loads
  }.

  Definition row_price : family -> R := family_price (row_kinds 1) loads.

  (** The sum of a_i n_i(at_b) D_i, in units of the target. *)
  Definition credit (at_b : R) : R := priced loads (fun r v => ratio (row_allowance r v) * pick v (1 - at_b) at_b).

  Definition bounded (T : R) : Prop := cheap m b gamma (star_price loads b) row_price (T * credit b).

  Hypothesis Hfeasible : feasible_loads.

  Lemma totals_in_order : 0 <= sum dist2 loads <= sum dist1 loads.
  Proof. destruct Hfeasible as [_ _ Hloads]. split; [|easy]. apply sum_nonneg. now intros l []%Hloads. Qed.

  Lemma priced_grows k k' :
    (forall r v, In r rows -> good_row r -> k r v <= k' r v) -> priced loads k <= priced loads k'.
  Proof.
    destruct Hfeasible as [Hrows _ Hloads _]. intros E. apply sum_le. intros l [Hr]%Hloads.
    apply Rplus_le_compat; apply Rmult_le_compat_r; auto.
  Qed.

  Lemma priced_le regime test k k' :
    in_regime m gamma regime -> for_live_rows regime test = true ->
    (forall Z x y r v, good_row r -> row_class r = (Z, x, y) -> test Z y x r = true -> k r v <= k' r v) ->
    priced loads k <= priced loads k'.
  Proof.
    destruct Hfeasible as [Hrows _ Hloads _]. intros Hregime E Htest.
    apply sum_le. intros l [Hr ? ? Hempty]%Hloads. pose proof (Hrows _ Hr) as Hgood.
    pose proof (row_in_classes _ Hgood) as Hc. cbn [row_kinds class_of] in Hempty.
    destruct (row_class (kind l)) as [[Z x] y] eqn:Eclass, (live regime (Z, 1%nat, y)) eqn:Hlive.
    - enough (test Z y x (kind l) = true) by (apply Rplus_le_compat; apply Rmult_le_compat_r; eauto).
      apply in_classes in Hc as [Hx%in_range Hy%in_range]. unfold for_live_rows in E. rewrite forallb_forall in E.
      specialize (E (Z, y) ltac:(apply in_prod; [destruct Z; simpl; auto | easy])). cbv beta iota zeta in E.
      rewrite Hlive, forallb_forall in E. specialize (E x Hx). rewrite forallb_forall in E. apply E, filter_In.
      split; [easy|]. unfold in_class. rewrite Eclass, !Nat.eqb_refl. now destruct Z.
    - destruct Hempty as [-> ->]; [|lra]. now apply dropped_class_is_empty with regime.
  Qed.

  Lemma bounded_weaken T T' : T <= T' -> bounded T -> bounded T'.
  Proof.
    intros HT E. apply (cheap_weaken _ _ _ _ _ _ _ _ _ E); intros; try apply Rle_refl.
    apply Rmult_le_compat_r; [|easy]. pose proof (b_between Hfeasible).
    apply Rle_trans with (priced loads (fun _ v => pick v 0 0)); [rewrite priced_pick; lra|].
    apply priced_grows. intros r v _ [_ _ Ha]. specialize (Ha v). destruct v; cbn [pick]; nra.
  Qed.
End Rows.
