(** Rounding a list of shares by moving two at a time, with no randomness.

    An objective is linear in each share. Two shares move along a line until one is whole. Only their
    cross term can raise the objective, so we move a pair whose cross term is light, and the losses
    telescope. Pipage.v does this for a linear budget, and Schemes/Pairs.v for a curved one. *)
From Coq Require Import Arith Reals List Lra Lia Psatz Permutation.
From Bipoint Require Import Nlp Rounding.Sums.
Import ListNotations.
Local Open Scope R_scope.

Definition whole (x : R) : Prop := x = 0 \/ x = 1.

Definition shares (X : nat -> R) : Prop := forall u, 0 <= X u <= 1.

Definition shift (X : nat -> R) (u v : nat) (du dv : R) (i : nat) : R := X i + du * delta i u + dv * delta i v.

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

(** Two shares whose slopes in the budget have one sign move in opposite directions. *)
Lemma move_pair x y budget_x budget_y slope_x slope_y cross :
  0 <= x <= 1 -> 0 <= y <= 1 -> 0 <= cross ->
  exists dx dy, on_boundary (x + dx) (y + dy) /\ dx * budget_x + dy * budget_y = 0 /\
                (0 <= budget_x * budget_y -> dx * dy <= 0) /\
                dx * slope_x + dy * slope_y - dx * dy * cross <= cross / 4.
Proof.
  intros Hx Hy Hcross. destruct (Req_dec budget_y 0) as [->|Hp].
  { (* A share that is free of the budget moves alone, downhill. *)
    exists 0. unfold on_boundary, whole.
    destruct (Rle_dec 0 slope_y); [exists (- y) | exists (1 - y)]; repeat split; intros; (lra || nra). }
  set (p := budget_y) in *. set (q := - budget_x).
  destruct (leave_square x y p q Hx Hy Hp) as (s & Hs & Hforth).
  destruct (leave_square x y (- p) (- q) Hx Hy ltac:(lra)) as (s' & Hs' & Hback).
  assert (Hvariance : - (s * s' * p * q) <= 1 / 4).
  { destruct Hforth as (? & ? & _), Hback as (? & ? & _).
    pose proof (variance_bound x (s * p) (s' * p) ltac:(lra) ltac:(lra)).
    pose proof (variance_bound y (s * q) (s' * q) ltac:(lra) ltac:(lra)).
    pose proof (Rmult_le_pos _ _ (Rmult_le_pos _ _ Hs Hs') (Rle_0_sqr (p + q))). unfold Rsqr in *. lra. }
  assert (Hopposite : forall step, 0 <= budget_x * p -> step * p * (step * q) <= 0).
  { intros step Hsigns%(Rmult_le_pos _ _ (Rle_0_sqr step)). unfold Rsqr, q in *. lra. }
  set (change := fun dx dy => dx * slope_x + dy * slope_y - dx * dy * cross).
  destruct (Rle_lt_dec (change (s * p) (s * q)) (cross / 4)) as [Hgood|Hbad].
  { exists (s * p), (s * q). split; [trivial | split; [unfold q; ring | auto]]. }
  exists (s' * - p), (s' * - q). split; [trivial | split; [unfold q; ring|]].
  split; [intros ?%(Hopposite s'); lra|].
  (* Mix the two ends so that the mean step is 0. The linear terms cancel. *)
  assert (Hmean : s' * change (s * p) (s * q) + s * change (s' * - p) (s' * - q) <= (s + s') * (cross / 4)).
  { apply (Rmult_le_compat_l ((s + s') * cross)) in Hvariance; [unfold change; lra | apply Rmult_le_pos; lra]. }
  assert (Hmoved : 0 < s) by (destruct Hs as [| <-]; [trivial | unfold change in Hbad; lra]).
  apply (Rmult_le_reg_l s); trivial. apply Rlt_le, (Rmult_le_compat_l s') in Hbad; trivial.
  unfold change in *. lra.
Qed.

(** ** A light pair *)

Definition among (cross : nat -> nat -> R) (l : list nat) : R := sum (fun u => sum (cross u) l) l.

(** All pairs together weigh at most [total]. The sum meets each pair in both orders. *)
Definition weighs_at_most (cross : nat -> nat -> R) (total : R) : Prop :=
  (forall u v, 0 <= cross u v) /\ forall l, NoDup l -> among cross l <= 2 * total.

(** This is 1 if the pair (u, v) is the pair (a, b), in either order. *)
Definition link (a b u v : nat) : R := delta a u * delta b v + delta b u * delta a v.

Lemma weighs_link weight a b : 0 <= weight -> weighs_at_most (fun u v => weight * link a b u v) weight.
Proof.
  intros Hweight. split.
  - intros. apply Rmult_le_pos; trivial. apply Rplus_le_le_0_compat; apply Rmult_le_pos; apply indicator_bounds.
  - intros l Hl. unfold among, link.
    rewrite (sum_ext _ (fun u => weight * (sum (delta b) l * delta a u + sum (delta a) l * delta b u)))
      by (intros; rewrite sum_scale, sum_plus, !sum_scale; ring).
    rewrite sum_scale, sum_plus, !sum_scale, (Rmult_comm 2). apply Rmult_le_compat_l; trivial.
    assert (sum (delta a) l * sum (delta b) l <= 1 * 1); [|lra].
    apply Rmult_le_compat; auto using sum_delta_le; apply sum_nonneg; intros; apply indicator_bounds.
Qed.

Lemma weighs_zero : weighs_at_most (fun _ _ => 0) 0.
Proof. split; intros; unfold among; rewrite ?sum_const; lra. Qed.

Lemma weighs_plus cross cross' total total' : weighs_at_most cross total -> weighs_at_most cross' total' ->
  weighs_at_most (fun u v => cross u v + cross' u v) (total + total').
Proof.
  intros [? H] [? H']. split; [auto using Rplus_le_le_0_compat|]. intros l Hl.
  specialize (H l Hl). specialize (H' l Hl). unfold among in *.
  erewrite sum_ext by (intros; apply sum_plus). rewrite sum_plus. lra.
Qed.

Lemma weighs_nonneg cross total : weighs_at_most cross total -> 0 <= total.
Proof. intros [_ H]. specialize (H [] (NoDup_nil _)). unfold among in H. simpl in H. lra. Qed.

(** Take a share [u] with little weight on it, and then its lightest partner [v]. *)
Lemma light_pair cross loose : (forall u v, 0 <= cross u v) -> (2 <= length loose)%nat ->
  exists u v rest, Permutation loose (u :: v :: rest) /\ size loose * (size loose - 1) * cross u v <= among cross loose.
Proof.
  intros Hcross Htwo.
  destruct (below_average (fun u => sum (cross u) loose) loose) as (u & others & Hu & Hdegree); [now intros ->|].
  pose proof (Permutation_length Hu) as Hlength. simpl in Hlength.
  destruct (below_average (cross u) others) as (v & rest & Hv & Hpartner).
  { intros ->. simpl in Hlength. lia. }
  exists u, v, rest. split; [now rewrite <- Hv|]. apply Rle_trans with (2 := Hdegree).
  replace (size loose - 1) with (size others) by (unfold size; rewrite Hlength, S_INR; lra).
  rewrite Rmult_assoc, (sum_permutation _ _ _ Hu). apply Rmult_le_compat_l; [apply size_nonneg|].
  specialize (Hcross u u). simpl. lra.
Qed.

(** ** Many moves *)

Section Moves.
  Variable numbers : list nat.
  Hypothesis numbers_distinct : NoDup numbers.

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

  Lemma one_fewer u v rest X du dv : whole_outside (u :: v :: rest) X -> on_boundary (X u + du) (X v + dv) ->
    exists kept, whole_outside (kept :: rest) (shift X u v du dv).
  Proof.
    intros [Hdistinct Hnumbers Hrange Hwhole] (Hu & Hv & Hone).
    assert (Huv : u <> v) by (intros ->; inversion Hdistinct; simpl in *; tauto).
    set (X' := shift X u v du dv).
    assert (HX' : forall i, X' i = if (i =? u)%nat then X u + du else if (i =? v)%nat then X v + dv else X i).
    { intros i. unfold X', shift, delta.
      destruct (Nat.eqb_spec i u), (Nat.eqb_spec i v); subst; simpl; (lra || easy). }
    assert (Hmoved : whole_outside (u :: v :: rest) X').
    { split; trivial; intros i; rewrite HX';
        destruct (Nat.eqb_spec i u), (Nat.eqb_spec i v); subst; auto using in_eq, in_cons. }
    destruct Hone; [exists v; apply (whole_outside_drop u) | exists u; apply (whole_outside_drop v)];
      eauto using whole_outside_perm, perm_swap; rewrite HX', Nat.eqb_refl; trivial.
    now destruct (Nat.eqb_spec v u); [congruence|].
  Qed.

  (** The move from n + 1 loose shares to n keeps them [allowed], and costs [loss n - loss (S n)] at most. *)
  Variables (objective : (nat -> R) -> R) (allowed : (nat -> R) -> Prop) (loss : nat -> R) (few : nat).
  Hypothesis loss_nonneg : forall n, (few <= n)%nat -> 0 <= loss n.
  Hypothesis can_move : forall loose X n, whole_outside loose X -> allowed X -> length loose = S n -> (few <= n)%nat ->
    exists u v rest du dv, Permutation loose (u :: v :: rest) /\ on_boundary (X u + du) (X v + dv) /\
      allowed (shift X u v du dv) /\ objective (shift X u v du dv) <= objective X + (loss n - loss (S n)).

  Lemma losses_telescope n : (few <= n)%nat -> forall loose X, whole_outside loose X -> allowed X -> length loose = n ->
    exists loose' X', whole_outside loose' X' /\ length loose' = few /\ allowed X' /\
      objective X' <= objective X + (loss few - loss n).
  Proof.
    induction 1 as [|n Hn IH]; intros loose X HX Hallowed Hlength.
    - exists loose, X. repeat (split; trivial; []). lra.
    - destruct (can_move loose X n) as (u & v & rest & du & dv & Hperm & Hend & ? & ?); trivial.
      destruct (one_fewer u v rest X du dv (whole_outside_perm _ _ _ Hperm HX) Hend) as [kept Hkept].
      destruct (IH _ _ Hkept) as (loose' & X' & ? & ? & ? & ?);
        [easy | apply Permutation_length in Hperm; simpl in *; lia |].
      exists loose', X'. do 3 (split; trivial). lra.
  Qed.

  Theorem round_by_moves X : shares X -> allowed X ->
    exists loose X', whole_outside loose X' /\ (length loose <= few)%nat /\ allowed X' /\
      objective X' <= objective X + loss few.
  Proof.
    intros HX Hallowed. assert (Hstart : whole_outside numbers X) by (split; auto using incl_refl).
    destruct (Nat.le_ge_cases (length numbers) few) as [Hfew|Hmany].
    - exists numbers, X. do 3 (split; trivial). pose proof (loss_nonneg few (le_n _)). lra.
    - destruct (losses_telescope _ Hmany numbers X) as (loose & X' & ? & ? & ? & ?); trivial.
      exists loose, X'. split; trivial. split; [lia|]. split; trivial. pose proof (loss_nonneg _ Hmany). lra.
  Qed.
End Moves.
