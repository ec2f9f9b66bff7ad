(** The golden instance's metric. It needs no shortest paths: a table gives each place's distances to the
    facilities, and two places are as far apart as their rows ever differ. *)
From Coq Require Import Reals List Lra.
From Bipoint Require Import Statement Golden.Ratio.
Import ListNotations.
Local Open Scope R_scope.

Section Rows.
  Context {point : Type} (row : point -> point -> R).

  Fixpoint largest_gap (columns : list point) (x y : point) : R :=
    match columns with
    | [] => 0
    | i :: others => Rmax (Rabs (row x i - row y i)) (largest_gap others x y)
    end.

  Lemma largest_gap_nonneg columns x y : 0 <= largest_gap columns x y.
  Proof. induction columns; simpl; [lra | eapply Rle_trans; [eassumption | apply Rmax_r]]. Qed.

  Lemma largest_gap_ge columns x y i : In i columns -> Rabs (row x i - row y i) <= largest_gap columns x y.
  Proof.
    induction columns; [easy|]. intros [->|Hi]; [apply Rmax_l | eapply Rle_trans; [|apply Rmax_r]; auto].
  Qed.

  Lemma largest_gap_le columns x y most :
    0 <= most -> (forall i, In i columns -> Rabs (row x i - row y i) <= most) -> largest_gap columns x y <= most.
  Proof. induction columns; simpl; intros; [trivial | apply Rmax_lub; auto]. Qed.

  Lemma largest_gap_is_metric columns : pseudometric (largest_gap columns).
  Proof.
    repeat split.
    - intros x. apply Rle_antisym; [|apply largest_gap_nonneg].
      apply largest_gap_le; [lra|]. intros i _. apply Rabs_le. lra.
    - intros x y. induction columns; simpl; [trivial | f_equal; [apply Rabs_minus_sym | trivial]].
    - intros x y z. apply largest_gap_le; [apply Rplus_le_le_0_compat; apply largest_gap_nonneg|].
      intros i Hi. replace (row x i - row z i) with (row x i - row y i + (row y i - row z i)) by ring.
      eapply Rle_trans; [apply Rabs_triang | apply Rplus_le_compat; now apply largest_gap_ge].
  Qed.
End Rows.

(** [B u] is the partner of [A u], and [Between u v] lies on the edge from [A u] to [C v]. *)
Inductive place : Type := A (u : nat) | B (u : nat) | C (v : nat) | Between (u v : nat).

Definition place_eq_dec (x y : place) : {x = y} + {x <> y}.
Proof. repeat decide equality. Defined.

(** The distance from [x] to the facility [i] in the paper's graph. *)
Definition table (x i : place) : R :=
  match x, i with
  | _, Between _ _ => 0
  | A u, A u' | C u, C u' => if (u =? u')%nat then 0 else 4
  | A u, B u' | B u, A u' => if (u =? u')%nat then 2 * ell else 4 + 2 * ell
  | B u, B u' => if (u =? u')%nat then 0 else 4 + 4 * ell
  | A _, C _ | C _, A _ => 2
  | B _, C _ | C _, B _ => 2 + 2 * ell
  | Between u _, A u' => if (u =? u')%nat then 2 - ell else 2 + ell
  | Between u _, B u' => if (u =? u')%nat then 2 + ell else 2 + 3 * ell
  | Between _ v, C v' => if (v =? v')%nat then ell else 4 - ell
  end.

Section Distance.
  Variable facilities : list place.
  Let d := largest_gap table facilities.

  Lemma table_le_distance x i : In i facilities -> table x i <= d x i.
  Proof.
    intros Hi. apply Rle_trans with (2 := largest_gap_ge table _ x i i Hi), Rle_trans with (2 := Rle_abs _).
    replace (table i i) with 0 by (destruct i; simpl; now rewrite ?Nat.eqb_refl). lra.
  Qed.

  (** The graph's edges are not stretched. *)
  Lemma edge_lengths u v :
    d (Between u v) (A u) <= 2 - ell /\ d (Between u v) (C v) <= ell /\ d (B u) (A u) <= 2 * ell.
  Proof.
    pose proof ell_bounds.
    repeat split; (apply largest_gap_le; [lra|]); intros [] _; apply Rabs_le; simpl;
      try match goal with |- context [if ?same then _ else _] => destruct same end; lra.
  Qed.
End Distance.
