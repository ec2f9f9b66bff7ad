(** The partition of an instance into the sets A_t, B_t and C_t: the facilities whose number lies
    in band t. The sets are lists. They need only cover the facilities and have the right sizes, so
    repeats need no care, and F1 and F2 may overlap. *)
From Coq Require Import Arith Reals List Lra Lia.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Bands Rounding.Deal Rounding.Types.
Import ListNotations.
Local Open Scope R_scope.

Lemma size_group_below {X} (number : X -> nat) l t :
  size (group number l t) = count (fun x => number x <? S t)%nat l - count (fun x => number x <? t)%nat l.
Proof.
  enough (count (fun x => number x <? S t)%nat l
    = size (group number l t) + count (fun x => number x <? t)%nat l) by lra.
  unfold group, count. rewrite size_filter, <- sum_plus. apply sum_ext. intros x _.
  destruct (Nat.ltb_spec (number x) (S t)), (Nat.eqb_spec (number x) t), (Nat.ltb_spec (number x) t); simpl;
    (lia || lra).
Qed.

Lemma size_groups_from {X} (number : X -> nat) l t m : (forall x, (number x <= m)%nat) ->
  sum (fun s => size (group number l s)) (range t m) = count (fun x => t <=? number x)%nat l.
Proof.
  intros Hm. erewrite sum_ext by (intros; apply size_filter). rewrite sum_swap. apply sum_ext. intros x _.
  destruct (Nat.leb_spec t (number x)).
  - rewrite (sum_single _ (number x)), Nat.eqb_refl; [easy | apply seq_NoDup | now apply in_range |].
    intros s Hs. destruct (Nat.eqb_spec (number x) s); [congruence | easy].
  - rewrite (sum_ext _ (fun _ => 0)), sum_const; [simpl; lra|].
    intros s ?%in_range. destruct (Nat.eqb_spec (number x) s); [lia | easy].
Qed.

Section Partition.
  Context {point : Type} (d : point -> point -> R) (F1 F2 : list point).
  Variables (h : point -> R) (numbered : side -> list (point * R)) (m : nat) (g : nat -> R).
  Notation unit_size := (unit_size F1 F2).

  Definition gamma_of (A : nat -> list point) (t : nat) : R := size (A t) / unit_size.

  Definition members (B C : nat -> list point) (Z : side) : nat -> list point :=
    match Z with SideB => B | SideC => C end.

  Record is_partition (A B C : nat -> list point) : Prop := {
    A_within : forall t, incl (A t) F1;
    B_within : forall t, incl (B t) F2;
    C_within : forall t, incl (C t) F2;
    A_total : sum (fun t => size (A t)) (range 1 m) = size F1;
    B_size : forall t, (1 <= t <= m)%nat -> size (B t) = size (A t);
    C_size : forall t, (1 <= t <= m)%nat -> size (C t) = unit_size * sizeC m (gamma_of A) t;
    F1_covered : forall i, In i F1 -> In i (A (band m g (h i)));
    F2_covered : forall Z i r, In (i, r) (numbered Z) -> In i (members B C Z (band m g r))
  }.

  Hypothesis C_nonempty : 0 < unit_size.

  Lemma Sigma_of A t : unit_size * Sigma m (gamma_of A) t = sum (fun s => size (A s)) (range t m).
  Proof. unfold Sigma, gamma_of. rewrite <- sum_scale. apply sum_ext. intros. field. lra. Qed.

  Hypotheses (numbering : is_numbering d F1 F2 h numbered) (good_breakpoints : breakpoints m g).

  Let A := group (fun i => band m g (h i)) F1.
  Let dealt Z t := map fst (group (fun e => band m g (snd e)) (numbered Z) t).
  Let in_bands r := band_in_range m g r (proj1 good_breakpoints).

  Lemma deal_B t : size (dealt SideB t) = size (A t).
  Proof.
    unfold dealt, A. rewrite size_map, !size_group_below.
    f_equal; apply (B_counts _ _ _ _ _ numbering (fun r => band m g r <? _)%nat);
      intros r r' ?%(band_grows m g); rewrite !Nat.ltb_lt; lia.
  Qed.

  (** The bands from t on take as much of C as A has there, or all of it. Band 1 takes what is left. *)
  Lemma deal_C t : (1 <= t <= m)%nat -> size (dealt SideC t) = unit_size * sizeC m (gamma_of A) t.
  Proof.
    assert (Htail : forall s, (1 <= s)%nat -> sum (fun u => size (dealt SideC u)) (range s m)
                              = unit_size * if (s =? 1)%nat then 1 else Rmin 1 (Sigma m (gamma_of A) s)).
    { intros s Hs. unfold dealt. erewrite sum_ext by (intros; apply size_map). destruct (Nat.eqb_spec s 1) as [->|].
      - rewrite size_groups, (C_total _ _ _ _ _ numbering); [lra | apply seq_NoDup | intros; apply in_range, in_bands].
      - rewrite size_groups_from, (C_counts _ _ _ _ _ numbering (fun r => s <=? band m g r)%nat).
        + rewrite <- (size_groups_from (fun i => band m g (h i)) F1 s m) by (intros; apply in_bands).
          fold A. rewrite <- Sigma_of. unfold Rmin. repeat destruct Rle_dec; nra.
        + intros r r' ?%(band_grows m g). rewrite !Nat.leb_le. lia.
        + rewrite band_of_zero by easy. apply Nat.leb_gt. lia.
        + intros. apply in_bands. }
    intros Ht. pose proof (Htail t (proj1 Ht)) as E. rewrite range_cons in E by easy. cbn [sum] in E.
    rewrite Htail in E by lia. unfold sizeC. destruct (Nat.eqb_spec (S t) 1); [lia | lra].
  Qed.

  Theorem partition_exists : exists A B C, is_partition A B C.
  Proof.
    assert (Hwithin : forall Z t, incl (dealt Z t) F2).
    { intros Z t ? ([i r] & <- & [Hi _]%in_group)%in_map_iff. now apply (numbered_within _ _ _ _ _ numbering) in Hi. }
    exists A, (dealt SideB), (dealt SideC). split; auto using deal_B, deal_C.
    - intros t. apply incl_filter.
    - apply size_groups; [apply seq_NoDup | intros; apply in_range, in_bands].
    - intros i Hi. now apply in_group.
    - intros [] i r Hi; apply (in_map fst _ (i, r)), in_group; easy.
  Qed.
End Partition.
