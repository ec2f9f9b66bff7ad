(** Opening a share of a group of facilities, with no randomness.

    Every client has a fallback price, and pays less if a member of the group is nearer.
    The share [p] of the members, rounded up, can keep the share [p] of the group's saving:
    close, one at a time, the member that is missed least. A client misses only its nearest member,
    so each closing loses at most 1/|G| of the saving of the group G that is left. *)
From Coq Require Import Arith Reals List Lra Lia Psatz Permutation.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances.
Import ListNotations.
Local Open Scope R_scope.

(** All the ways to leave one member out. *)
Fixpoint omissions {X} (G : list X) : list (list X) :=
  match G with [] => [] | i :: rest => rest :: map (cons i) (omissions rest) end.

Lemma size_omissions {X} (G : list X) : size (omissions G) = size G.
Proof. induction G; simpl; [reflexivity | rewrite !size_cons, size_map; lra]. Qed.

Lemma in_omissions {X} (G G' : list X) : In G' (omissions G) -> incl G' G /\ length G = S (length G').
Proof.
  revert G'. induction G as [|i G IH]; [easy|]. intros G' [<-|(G0 & <- & HG0)%in_map_iff].
  - split; [apply incl_tl, incl_refl | reflexivity].
  - destruct (IH _ HG0). simpl. split; [|lia]. apply incl_cons; [now left | now apply incl_tl].
Qed.

Section Share.
  Context {point : Type} (d : point -> point -> R) (clients : list point) (fallback : point -> R).

  Definition price (j : point) (G : list point) : R :=
    fold_right (fun i => Rmin (d j i)) (fallback j) G.

  Definition saving (G : list point) : R := sum (fun j => fallback j - price j G) clients.

  Lemma price_le_fallback j G : price j G <= fallback j.
  Proof. induction G; simpl; [lra | eapply Rle_trans; [apply Rmin_r | trivial]]. Qed.

  Lemma price_le_member j G i : In i G -> price j G <= d j i.
  Proof.
    induction G; [easy|]. intros [->|Hi]; [apply Rmin_l | eapply Rle_trans; [apply Rmin_r | auto]].
  Qed.

  Lemma price_is_paid j G F :
    incl G F -> distance_to d j F <= fallback j -> distance_to d j F <= price j G.
  Proof.
    intros HG Hfallback. induction G; [trivial|]. apply incl_cons_inv in HG as [].
    apply Rmin_glb; auto using distance_to_le.
  Qed.

  Lemma saving_nonneg G : 0 <= saving G.
  Proof. apply sum_nonneg. intros j _. pose proof (price_le_fallback j G). lra. Qed.

  (** A client misses only its nearest member. The [cap] serves the induction. *)
  Lemma one_member_is_missed j G : forall cap,
    sum (fun G' => Rmin cap (price j G')) (omissions G)
    <= (size G - 1) * Rmin cap (price j G) + Rmin cap (fallback j).
  Proof.
    induction G as [|i G IH]; intros cap; simpl; [rewrite (@size_nil point); lra|].
    rewrite sum_map, size_cons. simpl.
    rewrite (sum_ext _ (fun G' => Rmin (Rmin cap (d j i)) (price j G'))) by (intros; apply Rmin_assoc).
    rewrite (Rmin_assoc cap). specialize (IH (Rmin cap (d j i))).
    enough (Rmin cap (price j G) + Rmin (Rmin cap (d j i)) (fallback j)
            <= Rmin (Rmin cap (d j i)) (price j G) + Rmin cap (fallback j)) by lra.
    pose proof (price_le_fallback j G). pose proof (Rmin_l cap (d j i)).
    set (lower := Rmin cap (d j i)) in *. unfold Rmin. repeat destruct Rle_dec; lra.
  Qed.

  Lemma close_one G :
    G <> [] -> exists G', In G' (omissions G) /\ (size G - 1) * saving G <= size G * saving G'.
  Proof.
    intros HG.
    destruct (below_average (fun G' => -1 * saving G') (omissions G)) as (G' & rest & Hperm & Hmean).
    { now destruct G. }
    exists G'. split; [rewrite Hperm; now left|]. rewrite size_omissions, sum_scale in Hmean.
    enough ((size G - 1) * saving G <= sum saving (omissions G)) by lra.
    unfold saving. rewrite sum_swap, <- sum_scale. apply sum_le. intros j _.
    pose proof (one_member_is_missed j G (fallback j)) as Hmissed.
    rewrite (sum_ext _ (price j)) in Hmissed by (intros; apply Rmin_right, price_le_fallback).
    rewrite !Rmin_right in Hmissed by (apply price_le_fallback || lra).
    rewrite (sum_ext _ (fun G' => fallback j + -1 * price j G')) by (intros; lra).
    rewrite sum_plus, sum_const, sum_scale, size_omissions. lra.
  Qed.

  Lemma keep_share_of_saving G p :
    0 <= p <= 1 -> exists O, incl O G /\ size O < p * size G + 1 /\ p * saving G <= saving O.
  Proof.
    remember (length G) as n eqn:Hn. revert G p Hn.
    induction n as [n IH] using lt_wf_ind. intros G p Hn Hp.
    destruct (Req_dec p 0) as [->|Hpositive].
    { exists []. rewrite (@size_nil point). pose proof (saving_nonneg []). split; [easy | lra]. }
    destruct (Rlt_le_dec (size G) (p * size G + 1)) as [Hfits|Hlarge].
    { exists G. pose proof (saving_nonneg G). split; [apply incl_refl | nra]. }
    destruct (close_one G) as (G' & [Hincl Hlength]%in_omissions & Hsaving).
    { intros ->. rewrite (@size_nil point) in Hlarge. lra. }
    assert (Hsize : size G = size G' + 1) by (unfold size; now rewrite Hlength, S_INR).
    assert (Hsome : 0 < size G') by (pose proof (size_nonneg G'); nra).
    (* The same number of facilities is a larger share of what is left. *)
    assert (exists p', p' * size G' = p * size G) as [p' Hp'] by (exists (p * size G / size G'); field; lra).
    assert (Hrange : 0 <= p' <= 1) by (clear Hsaving; nra).
    destruct (IH (length G') ltac:(lia) G' p' eq_refl Hrange) as (O & HO & HsizeO & HsavingO).
    exists O. split; [eapply incl_tran; eassumption|]. split; [lra|].
    apply Rle_trans with (2 := HsavingO), (Rmult_le_reg_l (size G)); [lra|].
    apply (Rmult_le_compat_l p') in Hsaving; [|lra].
    replace (size G - 1) with (size G') in Hsaving by lra. rewrite <- Rmult_assoc, Hp' in Hsaving. lra.
  Qed.

  (** If all of [G] would bring each client's price down to [target], then the share [p] of [G]
      brings the cost down to the mixture, in any solution [F] that honours the fallbacks. *)
  Theorem open_share G p (target : point -> R) :
    0 <= p <= 1 ->
    (forall j, In j clients -> fallback j <= target j \/ exists i, In i G /\ d j i <= target j) ->
    exists O, incl O G /\ size O < p * size G + 1 /\
      forall F, incl O F -> (forall j, In j clients -> distance_to d j F <= fallback j) ->
        cost d clients F <= sum (fun j => (1 - p) * fallback j + p * target j) clients.
  Proof.
    intros Hp Htarget. destruct (keep_share_of_saving G p Hp) as (O & HO & Hsize & Hsaving).
    exists O. repeat split; trivial. intros F HF Hfallback.
    enough (cost d clients F + saving O
            <= sum (fun j => (1 - p) * fallback j + p * target j) clients + p * saving G) by lra.
    unfold saving. rewrite cost_as_sum, <- sum_scale, <- !sum_plus. apply sum_le. intros j Hj.
    pose proof (price_is_paid j O F HF (Hfallback j Hj)).
    enough (price j G <= target j) by nra.
    destruct (Htarget j Hj) as [Hle|(i & Hi & Hle)]; apply Rle_trans with (2 := Hle).
    - apply price_le_fallback.
    - now apply price_le_member.
  Qed.
End Share.
