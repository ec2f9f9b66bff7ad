(** Rounding all but [t] of a list of shares to 0 or 1, with no randomness.
    This takes the place of the paper's symmetric randomized dependent rounding.

    The objective is linear in each share, and the budget is linear. Two shares move at once so
    as to keep the budget, until one is whole. Only their cross term can raise the objective,
    so we move a pair whose cross term is light. *)
From Coq Require Import Arith Reals List Lra Lia Psatz Permutation.
From Bipoint Require Import Nlp Rounding.Sums.
Import ListNotations.
Local Open Scope R_scope.

Definition whole (x : R) : Prop := x = 0 \/ x = 1.

(** ** One pair *)

Definition on_boundary (x y : R) : Prop := 0 <= x <= 1 /\ 0 <= y <= 1 /\ (whole x \/ whole y).

Lemma leave_interval x p : 0 <= x <= 1 -> p <> 0 ->
  exists s, 0 <= s /\ whole (x + s * p) /\ forall s', 0 <= s' <= s -> 0 <= x + s' * p <= 1.
Proof.
  intros Hx Hp. destruct (Rlt_le_dec 0 p).
  - assert (exists s, x + s * p = 1) as [s Hs] by (exists ((1 - x) / p); now field).
    exists s. split; [nra|]. split; [now right | intros; nra].
  - assert (exists s, x + s * p = 0) as [s Hs] by (exists (- x / p); now field).
    exists s. split; [nra|]. split; [now left | intros; nra].
Qed.

Lemma leave_square x y p q : 0 <= x <= 1 -> 0 <= y <= 1 -> p <> 0 ->
  exists s, 0 <= s /\ on_boundary (x + s * p) (y + s * q).
Proof.
  intros Hx Hy Hp. destruct (leave_interval x p Hx Hp) as (s & Hs & Hwhole & Hinside).
  destruct (Req_dec q 0) as [->|Hq].
  { exists s. split; trivial. split; [apply Hinside; lra|]. split; [lra | now left]. }
  destruct (leave_interval y q Hy Hq) as (s' & Hs' & Hwhole' & Hinside').
  destruct (Rle_dec s s'); [exists s | exists s']; split; trivial;
    (split; [apply Hinside; lra|]); (split; [apply Hinside'; lra | tauto]).
Qed.

(** A step with mean 0 inside [0, 1] has a variance of at most 1/4. *)
Lemma variance_bound x up down : 0 <= x + up <= 1 -> 0 <= x - down <= 1 -> up * down <= 1 / 4.
Proof.
  intros. assert (0 <= (1 - (up + down)) * (1 + (up + down))) by (apply Rmult_le_pos; lra).
  pose proof (Rle_0_sqr (up - down)). unfold Rsqr in *. lra.
Qed.

Lemma move_pair x y budget_x budget_y slope_x slope_y cross :
  0 <= x <= 1 -> 0 <= y <= 1 -> 0 <= cross ->
  exists dx dy, on_boundary (x + dx) (y + dy) /\ dx * budget_x + dy * budget_y = 0 /\
                dx * slope_x + dy * slope_y - dx * dy * cross <= cross / 4.
Proof.
  intros Hx Hy Hcross. destruct (Req_dec budget_y 0) as [->|Hp].
  { (* A share that is free of the budget moves alone, downhill. *)
    exists 0. unfold on_boundary, whole.
    destruct (Rle_dec 0 slope_y); [exists (- y) | exists (1 - y)]; repeat split; (lra || nra). }
  set (p := budget_y) in *. set (q := - budget_x).
  destruct (leave_square x y p q Hx Hy Hp) as (s & Hs & Hforth).
  destruct (leave_square x y (- p) (- q) Hx Hy ltac:(lra)) as (s' & Hs' & Hback).
  assert (Hvariance : - (s * s' * p * q) <= 1 / 4).
  { destruct Hforth as (? & ? & _), Hback as (? & ? & _).
    pose proof (variance_bound x (s * p) (s' * p) ltac:(lra) ltac:(lra)).
    pose proof (variance_bound y (s * q) (s' * q) ltac:(lra) ltac:(lra)).
    pose proof (Rmult_le_pos _ _ (Rmult_le_pos _ _ Hs Hs') (Rle_0_sqr (p + q))). unfold Rsqr in *. lra. }
  set (change := fun dx dy => dx * slope_x + dy * slope_y - dx * dy * cross).
  destruct (Rle_lt_dec (change (s * p) (s * q)) (cross / 4)) as [Hgood|Hbad].
  { exists (s * p), (s * q). split; [trivial | split; [unfold q; ring | exact Hgood]]. }
  exists (s' * - p), (s' * - q). split; [trivial | split; [unfold q; ring|]].
  (* Mix the two ends so that the mean step is 0. The linear terms cancel. *)
  assert (Hmean : s' * change (s * p) (s * q) + s * change (s' * - p) (s' * - q) <= (s + s') * (cross / 4)).
  { apply (Rmult_le_compat_l ((s + s') * cross)) in Hvariance; [unfold change; lra | apply Rmult_le_pos; lra]. }
  assert (Hmoved : 0 < s) by (destruct Hs as [| <-]; [trivial | unfold change in Hbad; lra]).
  apply (Rmult_le_reg_l s); trivial. apply Rlt_le, (Rmult_le_compat_l s') in Hbad; trivial.
  unfold change in *. lra.
Qed.

(** ** Many shares *)

Section Pipage.
  (** The term [j] of the objective depends on the shares numbered [first j] and [second j]. *)
  Context {term : Type} (terms : list term) (first second : term -> nat) (near far weight : term -> R).
  Hypothesis weight_nonneg : forall j, 0 <= weight j.
  Hypothesis no_squares : forall j, first j = second j -> weight j = 0.

  Variables (numbers : list nat) (price : nat -> R).
  Hypothesis numbers_distinct : NoDup numbers.

  Definition objective (X : nat -> R) : R :=
    sum (fun j => X (first j) * near j + (1 - X (first j)) * (far j + weight j * X (second j))) terms.

  Definition budget (X : nat -> R) : R := sum (fun u => X u * price u) numbers.

  Definition cross_weight (u v : nat) : R :=
    sum (fun j => weight j * (delta (first j) u * delta (second j) v + delta (second j) u * delta (first j) v)) terms.

  Definition shift (X : nat -> R) (u v : nat) (du dv : R) (i : nat) : R :=
    X i + du * delta i u + dv * delta i v.

  Lemma objective_shift X : exists slope, forall u v du dv,
    objective (shift X u v du dv) = objective X + (du * slope u + dv * slope v - du * dv * cross_weight u v).
  Proof.
    exists (fun u => sum (fun j => delta (first j) u * (near j - far j - weight j * X (second j))
                                   + delta (second j) u * (1 - X (first j)) * weight j) terms).
    intros u v du dv. unfold objective, cross_weight, shift.
    induction terms as [|j rest IH]; simpl; [lra|]. rewrite IH. clear IH.
    assert (Hsquare : forall i a, a * (weight j * delta (first j) i * delta (second j) i) = 0).
    { intros i a. unfold delta.
      destruct (Nat.eqb_spec (first j) i), (Nat.eqb_spec (second j) i); simpl; try lra.
      rewrite no_squares by congruence. lra. }
    pose proof (Hsquare u (du * du)). pose proof (Hsquare v (dv * dv)). lra.
  Qed.

  Lemma budget_shift X u v du dv : In u numbers -> In v numbers ->
    budget (shift X u v du dv) = budget X + (du * price u + dv * price v).
  Proof.
    intros Hu Hv. rewrite <- (sum_delta price u numbers), <- (sum_delta price v numbers) by trivial.
    unfold budget. rewrite <- !sum_scale, <- !sum_plus. apply sum_ext. intros i _.
    unfold shift, delta. rewrite !(Nat.eqb_sym i). lra.
  Qed.

  Lemma cross_weight_nonneg u v : 0 <= cross_weight u v.
  Proof.
    apply sum_nonneg. intros j _. apply Rmult_le_pos; trivial.
    apply Rplus_le_le_0_compat; apply Rmult_le_pos; apply indicator_bounds.
  Qed.

  (** Take a share [u] with little weight on it, and then its lightest partner [v]. *)
  Lemma light_pair loose : NoDup loose -> (2 <= length loose)%nat ->
    exists u v rest, Permutation loose (u :: v :: rest) /\
      size loose * (size loose - 1) * cross_weight u v <= 2 * sum weight terms.
  Proof.
    intros Hloose Htwo.
    set (degree u := sum (fun j => weight j * (delta (first j) u + delta (second j) u)) terms).
    destruct (below_average degree loose) as (u & others & Hu & Hdegree); [now intros ->|].
    pose proof (Permutation_length Hu) as Hlength. simpl in Hlength.
    destruct (below_average (cross_weight u) others) as (v & rest & Hv & Hcross).
    { intros ->. simpl in Hlength. lia. }
    exists u, v, rest. split; [now rewrite <- Hv|].
    assert (Hothers : NoDup others) by (rewrite Hu in Hloose; now inversion Hloose).
    assert (Hall : sum degree loose <= 2 * sum weight terms).
    { unfold degree. rewrite sum_swap, <- sum_scale. apply sum_le. intros j _.
      rewrite sum_scale, sum_plus, (Rmult_comm 2). apply Rmult_le_compat_l; trivial.
      apply (Rplus_le_compat _ 1 _ 1); now apply sum_delta_le. }
    assert (Hpartners : sum (cross_weight u) others <= degree u).
    { unfold cross_weight. rewrite sum_swap. apply sum_le. intros j _.
      rewrite sum_scale, sum_plus, !sum_scale. apply Rmult_le_compat_l; trivial.
      apply Rplus_le_compat; rewrite <- Rmult_1_r;
        (apply Rmult_le_compat_l; [apply indicator_bounds | now apply sum_delta_le]). }
    replace (size loose - 1) with (size others) by (unfold size; rewrite Hlength, S_INR; lra).
    pose proof (Rmult_le_compat_l _ _ _ (size_nonneg loose) (Rle_trans _ _ _ Hcross Hpartners)). lra.
  Qed.

  Record whole_outside (loose : list nat) (X : nat -> R) : Prop := {
    loose_distinct : NoDup loose;
    loose_numbers : incl loose numbers;
    shares_in_range : forall i, 0 <= X i <= 1;
    others_whole : forall i, In i numbers -> In i loose \/ whole (X i)
  }.

  Lemma whole_outside_perm loose loose' X :
    Permutation loose loose' -> whole_outside loose X -> whole_outside loose' X.
  Proof. intros Hperm []. split; trivial; try intros i; rewrite <- Hperm; auto. Qed.

  Lemma whole_outside_drop u loose X : whole (X u) -> whole_outside (u :: loose) X -> whole_outside loose X.
  Proof.
    intros Hu [[]%NoDup_cons_iff []%incl_cons_inv Hrange Hwhole]. split; trivial.
    intros i [[<-|]|]%Hwhole; auto.
  Qed.

  Lemma round_one loose X n : whole_outside loose X -> length loose = S n -> (1 <= n)%nat ->
    exists loose' X', whole_outside loose' X' /\ length loose' = n /\ budget X' = budget X /\
      objective X' <= objective X + sum weight terms / 2 * (1 / INR n - 1 / INR (S n)).
  Proof.
    intros HX Hlength Hn.
    destruct (light_pair loose) as (u & v & rest & Hperm & Hlight); [apply HX | lia|].
    apply (whole_outside_perm _ _ _ Hperm) in HX as [Hdistinct Hnumbers Hrange Hwhole].
    assert (Huv : u <> v) by (intros ->; inversion Hdistinct; simpl in *; tauto).
    destruct (objective_shift X) as [slope Hobjective].
    destruct (move_pair (X u) (X v) (price u) (price v) (slope u) (slope v) (cross_weight u v))
      as (du & dv & (Hu & Hv & Hone) & Hbudget & Hrise); auto using cross_weight_nonneg.
    set (X' := shift X u v du dv).
    assert (HX' : forall i, X' i = if (i =? u)%nat then X u + du else if (i =? v)%nat then X v + dv else X i).
    { intros i. unfold X', shift, delta.
      destruct (Nat.eqb_spec i u), (Nat.eqb_spec i v); subst; simpl; (lra || easy). }
    assert (Hmoved : whole_outside (u :: v :: rest) X').
    { split; trivial; intros i; rewrite HX';
        destruct (Nat.eqb_spec i u), (Nat.eqb_spec i v); subst; auto using in_eq, in_cons. }
    assert (exists kept, whole_outside (kept :: rest) X') as [kept Hkept].
    { destruct Hone; [exists v; apply (whole_outside_drop u) | exists u; apply (whole_outside_drop v)];
        eauto using whole_outside_perm, perm_swap; rewrite HX', Nat.eqb_refl; trivial.
      now destruct (Nat.eqb_spec v u); [congruence|]. }
    exists (kept :: rest), X'. split; trivial.
    split; [apply Permutation_length in Hperm; simpl in *; lia|]. unfold X'.
    split; [rewrite budget_shift by auto using in_eq, in_cons; lra|].
    rewrite Hobjective. apply Rplus_le_compat_l, Rle_trans with (1 := Hrise).
    unfold size in Hlight. rewrite Hlength, S_INR in *. apply (le_INR 1) in Hn. simpl in Hn.
    apply (Rmult_le_reg_l (4 * ((INR n + 1) * INR n))); [apply Rmult_lt_0_compat, Rmult_lt_0_compat; lra|].
    apply Rle_trans with (2 * sum weight terms); [lra | right; field; lra].
  Qed.

  (** The losses telescope. *)
  Lemma round_down_to t n : (1 <= t <= n)%nat -> forall loose X, whole_outside loose X -> length loose = n ->
    exists loose' X', whole_outside loose' X' /\ length loose' = t /\ budget X' = budget X /\
      objective X' <= objective X + sum weight terms / 2 * (1 / INR t - 1 / INR n).
  Proof.
    intros [Ht Hn]. induction Hn as [|n Hn IH]; intros loose X HX Hlength.
    - exists loose, X. repeat (split; trivial; []). lra.
    - destruct (round_one loose X n HX Hlength) as (loose1 & X1 & HX1 & Hlength1 & ? & ?); [lia|].
      destruct (IH loose1 X1 HX1 Hlength1) as (loose2 & X2 & ? & ? & ? & ?).
      exists loose2, X2. do 2 (split; trivial). lra.
  Qed.

  Theorem round_all_but t X : (1 <= t)%nat -> (forall i, 0 <= X i <= 1) ->
    exists loose X', whole_outside loose X' /\ (length loose <= t)%nat /\ budget X' = budget X /\
      objective X' <= objective X + sum weight terms / 2 * (1 / INR t).
  Proof.
    intros Ht HX. assert (Hstart : whole_outside numbers X) by (split; auto using incl_refl).
    assert (Hloss : forall n, (1 <= n)%nat -> 0 <= sum weight terms / 2 * (1 / INR n)).
    { intros n Hn%(lt_INR 0)%Rinv_0_lt_compat. pose proof (sum_nonneg weight terms (fun j _ => weight_nonneg j)).
      apply Rmult_le_pos; lra. }
    destruct (le_lt_dec (length numbers) t) as [Hfew|Hmany].
    - exists numbers, X. do 3 (split; trivial). specialize (Hloss t Ht). lra.
    - destruct (round_down_to t (length numbers) ltac:(lia) numbers X Hstart eq_refl) as (loose & X' & ? & ? & ? & ?).
      exists loose, X'. split; trivial. split; [lia|]. specialize (Hloss (length numbers) ltac:(lia)). lra.
  Qed.
End Pipage.
