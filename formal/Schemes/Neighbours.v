(** The two nearest facilities of F1 to a point, and what the metric then says of a client.

    The facilities of F1 are named by their positions, so repeats need no care. One of them, the
    [spare], is listed once more, so that there are always two. *)
From Coq Require Import Arith Reals List Bool Lra Lia.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Types Schemes.Model.
Import ListNotations.
Local Open Scope R_scope.

Section Neighbours.
  Context {point : Type} (d : point -> point -> R) (F1 : list point) (spare : point).

  Definition positions : list nat := seq 0 (S (length F1)).

  (** The last position holds the spare. *)
  Definition at_position (v : nat) : point := nth v F1 spare.

  Definition nearest (i : point) : nat := argmin (fun v => d i (at_position v)) 0%nat positions.

  Definition second_nearest (i : point) : nat :=
    argmin (fun v => d i (at_position v)) (S (nearest i)) (filter (fun v => negb (v =? nearest i)%nat) positions).

  Definition radius1 (i : point) : R := d i (at_position (nearest i)).
  Definition radius2 (i : point) : R := d i (at_position (second_nearest i)).
  Definition radius_ratio (i : point) : R := quotient (radius1 i) (radius2 i).

  (** For the client [j], whose nearest facility of F2 is [i]. *)
  Definition rank_of (j i : point) : rank :=
    if (nearest i =? nearest j)%nat then AsFirst
    else if (second_nearest i =? nearest j)%nat then AsSecond else AsNeither.

  Lemma size_positions : size positions = size F1 + 1.
  Proof. unfold size, positions. now rewrite seq_length, S_INR. Qed.

  Lemma nearest_in i : In (nearest i) positions.
  Proof. now apply argmin_in. Qed.

  Lemma radius1_least i v : In v positions -> radius1 i <= d i (at_position v).
  Proof. apply (argmin_le (fun v => d i (at_position v))). Qed.

  Lemma radius2_least i v : In v positions -> v <> nearest i -> radius2 i <= d i (at_position v).
  Proof.
    intros. apply (argmin_le (fun v => d i (at_position v))), filter_In. now destruct (Nat.eqb_spec v (nearest i)).
  Qed.

  Hypothesis spare_in : In spare F1.

  Lemma at_position_in v : In (at_position v) F1.
  Proof. unfold at_position. now destruct (nth_in_or_default v F1 spare) as [| ->]. Qed.

  Lemma second_nearest_spec i : In (second_nearest i) positions /\ second_nearest i <> nearest i.
  Proof.
    set (others := filter (fun v => negb (v =? nearest i)%nat) positions).
    assert (Hothers : forall v, In v others <-> In v positions /\ v <> nearest i).
    { intros v. unfold others. now rewrite filter_In, negb_true_iff, Nat.eqb_neq. }
    apply Hothers, argmin_in. fold others. intros Hnone.
    assert (0 < length F1)%nat by (clear - spare_in; destruct F1; [easy | simpl; lia]).
    apply (@in_nil _ (1 - nearest i)%nat). rewrite <- Hnone. apply Hothers. split; [apply in_seq|]; lia.
  Qed.

  Lemma distance_to_F1 j : distance_to d j F1 = radius1 j.
  Proof.
    apply distance_to_least; [apply at_position_in|]. intros i (v & Hv & <-)%(fun H => In_nth F1 i spare H).
    apply radius1_least, in_seq. lia.
  Qed.

  Hypothesis metric : pseudometric d.

  Lemma radius_ratio_spec i : 0 <= radius_ratio i <= 1 /\ radius1 i = radius_ratio i * radius2 i.
  Proof. apply quotient_spec. split; [apply (distance_nonneg d metric) | apply radius1_least, second_nearest_spec]. Qed.

  Theorem client_is_possible j i : possible_client (rank_of j i) (radius1 i) (radius2 i) (radius1 j) (d j i).
  Proof.
    repeat split; try apply (distance_nonneg d metric).
    - apply Rle_trans with (1 := radius1_least j _ (nearest_in i)). now apply triangle.
    - apply Rle_trans with (d i (at_position (nearest j))).
      + unfold rank_of. destruct (Nat.eqb_spec (nearest i) (nearest j)); [apply radius1_least, nearest_in|].
        destruct (_ =? _)%nat; apply radius2_least; auto using nearest_in.
      + rewrite Rplus_comm, (distance_sym d metric j i). now apply triangle.
  Qed.

  Lemma first_rank_shares j i : rank_of j i = AsFirst -> nearest j = nearest i.
  Proof. unfold rank_of. destruct (Nat.eqb_spec (nearest i) (nearest j)); [easy | now destruct (_ =? _)%nat]. Qed.

  Theorem rank_is_possible (band_at : nat -> nat) j i :
    possible_rank (rank_of j i) (band_at (nearest j)) (band_at (nearest i)) (radius1 i) (radius1 j) (d j i).
  Proof.
    intros E%first_rank_shares. unfold radius1. rewrite E, (distance_sym d metric i).
    split; [easy | now apply triangle].
  Qed.
End Neighbours.
