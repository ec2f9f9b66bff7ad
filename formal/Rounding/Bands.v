(** The bands of a partition. Band [x] is (g (x - 1), g x], and 0 lies in band 1. *)
From Coq Require Import Reals List Lra Lia.
From Bipoint Require Import Nlp Rounding.Sums.
Local Open Scope R_scope.

Lemma breakpoints_increase m g s t : breakpoints m g -> (s < t <= m)%nat -> g s < g t.
Proof.
  intros (_ & _ & _ & Hstep) [Hst Ht]. induction Hst as [|t Hst IH]; [auto|].
  apply Rlt_trans with (g t); [apply IH | apply Hstep]; lia.
Qed.

Lemma breakpoints_grow m g s t : breakpoints m g -> (s <= t <= m)%nat -> g s <= g t.
Proof.
  intros Hg Hst. destruct (Nat.eq_dec s t) as [->|]; [lra | apply Rlt_le, (breakpoints_increase m); trivial; lia].
Qed.

Lemma band_ends m g x : breakpoints m g -> (1 <= x <= m)%nat ->
  0 <= g (x - 1)%nat < g x /\ g x <= 1 /\ (x <> 1%nat -> 0 < g (x - 1)%nat).
Proof.
  intros Hg Hx. pose proof Hg as (_ & <- & <- & _).
  repeat split; intros; (apply (breakpoints_grow m) || apply (breakpoints_increase m)); trivial; lia.
Qed.

Fixpoint band (m : nat) (g : nat -> R) (h : R) : nat :=
  match m with
  | O => 1
  | S below => if Rlt_dec (g below) h then m else band below g h
  end.

Lemma band_in_range m g h : (1 <= m)%nat -> (1 <= band m g h <= m)%nat.
Proof.
  induction m as [|[|m] IH]; intros Hm; [lia | simpl; destruct Rlt_dec; lia |].
  remember (S m) as below. simpl. destruct Rlt_dec; lia.
Qed.

Lemma band_grows m g h h' : h <= h' -> (band m g h <= band m g h')%nat.
Proof.
  intros Hh. induction m as [|m IH]; [easy|]. simpl. do 2 destruct Rlt_dec; (lia || lra || idtac).
  destruct m; [easy|]. pose proof (band_in_range (S m) g h). lia.
Qed.

Lemma band_holds m g h : breakpoints m g -> 0 <= h <= 1 -> g (band m g h - 1)%nat <= h <= g (band m g h).
Proof.
  intros (Hm & Hzero & <- & _). induction m as [|m IH]; [lia|]. intros Hh. simpl. destruct Rlt_dec.
  - replace (S m - 1)%nat with m by lia. lra.
  - destruct m; [simpl; lra | apply IH; [lia | lra]].
Qed.

Lemma band_unique m g h x : breakpoints m g -> (1 <= x <= m)%nat ->
  x = 1%nat \/ g (x - 1)%nat < h -> h <= g x -> band m g h = x.
Proof.
  intros Hg Hx Hlow Hhigh.
  enough (Hall : forall top, (x <= top <= m)%nat -> band top g h = x) by (apply Hall; lia).
  induction top as [|top IH]; intros Htop; [lia|]. simpl. destruct (Nat.eq_dec x (S top)) as [->|].
  - replace (S top - 1)%nat with top in Hlow by lia.
    destruct Rlt_dec; [easy|]. now destruct Hlow as [[= ->]|].
  - pose proof (breakpoints_grow m g x top Hg ltac:(lia)). destruct Rlt_dec; [lra | apply IH; lia].
Qed.

Lemma band_of_zero m g : breakpoints m g -> band m g 0 = 1%nat.
Proof.
  intros Hg. pose proof (proj1 Hg). destruct (band_ends m g 1 Hg); [lia|].
  apply band_unique; [easy | lia | now left | lra].
Qed.

Lemma in_classes m Z x y : In (Z, x, y) (classes m) <-> (1 <= x <= m /\ 1 <= y <= m)%nat.
Proof. unfold classes. rewrite !(in_prod_iff _ (range 1 m)), !in_range. destruct Z; simpl; tauto. Qed.
