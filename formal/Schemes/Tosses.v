(** One client of a coin scheme, when each facility of F1 has a bias of its own.

    Its cost bound is a mean over three coins at most: that of its nearest facility of F1, and those
    of the two neighbours of its nearest of F2. At equal biases this is the model's [coin_cost]. *)
From Coq Require Import Arith Reals List Lra Psatz.
From Bipoint Require Import Rounding.Moves Schemes.Model Schemes.Pairs.
Local Open Scope R_scope.

Definition settle (p : nat -> R) (v : nat) (outcome : R) (w : nat) : R := if (w =? v)%nat then outcome else p w.

Lemma settle_shares p v outcome : shares p -> 0 <= outcome <= 1 -> shares (settle p v outcome).
Proof. intros Hp ? w. unfold settle. now destruct (w =? v)%nat. Qed.

(** The mean of [heads] and [tails] for a coin of bias [x]. *)
Definition toss (x heads tails : R) : R := x * heads + (1 - x) * tails.

(** The mean of [a] if the coin [first] shows heads, [b] if only [second] does, and otherwise [c]. *)
Definition by_coins (first second : nat) (a b c : R) (p : nat -> R) : R := toss (p first) a (toss (p second) b c).

Lemma by_coins_affine first second a b c p v : first <> second ->
  let mean := by_coins first second a b c in mean p = toss (p v) (mean (settle p v 1)) (mean (settle p v 0)).
Proof.
  intros Hdistinct. unfold by_coins, settle, toss.
  destruct (Nat.eqb_spec first v), (Nat.eqb_spec second v); subst; (congruence || ring).
Qed.

Lemma toss_le x heads tails heads' tails' : 0 <= x <= 1 ->
  (0 < x -> heads <= heads') -> tails <= tails' -> toss x heads tails <= toss x heads' tails'.
Proof. unfold toss. intros [[Hx| <-] ?] Hheads ?; [specialize (Hheads Hx); nra | lra]. Qed.

Section Client.
  Variables (home first second : nat) (r1 r2 d1 d2 c1 c2 : R).
  Hypothesis distinct : first <> second.
  Let lo := Rmin d1 d2.

  (** The client's own coin, [home], may be one of the other two, which is then settled with it. *)
  Definition biased_cost (p : nat -> R) : R :=
    toss (p home) (by_coins first second (toss c1 d1 lo) (toss c2 d1 lo) lo (settle p home 1))
                 (by_coins first second (d2 + c1 * r1) (d2 + c2 * r2) d2 (settle p home 0)).

  Lemma cost_at_equal_biases x : biased_cost (fun _ => x) =
    coin_cost x (if (first =? home)%nat then AsFirst else if (second =? home)%nat then AsSecond else AsNeither)
      r1 r2 d1 d2 1 c1 c2.
  Proof.
    unfold biased_cost, coin_cost, by_coins, settle, toss. fold lo.
    destruct (Nat.eqb_spec first home), (Nat.eqb_spec second home); (congruence || ring).
  Qed.

  Hypotheses (c1_range : 0 <= c1 <= 1) (c2_range : 0 <= c2 <= 1).

  Section Harms.
    Variable x : R.
    Hypotheses (x_range : 0 <= x <= 1) (radii : 0 <= r1 <= r2) (d1_range : 0 <= d1 <= d2 + r1) (d2_nonneg : 0 <= d2).
    Let e := d1 - lo.

    Definition client_harm : R :=
      if (first =? home)%nat then c2 * r2
      else if (second =? home)%nat then c1 * r1 + c2 * e else c1 * r1 + (c2 * r2 + c2 * r2).

    Lemma harm_parts : 0 <= lo /\ 0 <= c1 * e /\ 0 <= c1 * r1 /\ 0 <= c2 * e <= c2 * r2.
    Proof.
      assert (0 <= lo /\ 0 <= e <= r2) by (unfold e, lo, Rmin; destruct Rle_dec; lra).
      repeat split; try apply Rmult_le_pos; try apply Rmult_le_compat_l; lra.
    Qed.

    Lemma harms_by_rank : harms_at_most biased_cost client_harm.
    Proof.
      pose proof harm_parts. unfold client_harm, biased_cost, by_coins, settle, toss.
      destruct (Nat.eqb_spec first home) as [E|], (Nat.eqb_spec second home) as [E'|];
        [congruence | rewrite <- E | rewrite <- E' |].
      - eapply harms_weaken; [| | apply Rle_refl].
        + apply (harms_of_two first second d2 (lo + c1 * e - d2) (c2 * r2) (- (c2 * r2))); trivial; lra.
        + intros p. unfold e. cbv beta. ring.
      - eapply harms_weaken; [| | apply Rle_refl].
        + apply (harms_of_two first second d2 (c1 * r1) (lo + c2 * e - d2) (c1 * e - c2 * e - c1 * r1)); trivial; lra.
        + intros p. unfold e. cbv beta. ring.
      - eapply harms_weaken; [apply harms_plus | | apply Rle_refl].
        + apply (harms_of_two home first d2 (lo - d2) (c1 * r1) (c1 * e - c1 * r1)); auto; lra.
        + apply (harms_of_three home first second (c2 * e) (c2 * r2)); auto; lra.
        + intros p. unfold e. cbv beta. ring.
    Qed.

    Lemma harm_within_cost : 0 <= client_harm /\ x * (1 - x) ^ 2 * client_harm <= 2 * biased_cost (fun _ => x).
    Proof.
      destruct harm_parts as (Hlo & Hc1e & Hc1r & Hc2e & Hc2r).
      assert (Hshares : forall v, 0 <= v -> 0 <= x * v /\ 0 <= (1 - x) * v /\ 0 <= x * x * v /\ 0 <= x * (1 - x) * v /\
                                            0 <= x * x * (1 - x) * v /\ 0 <= x * (1 - x) * (1 - x) * v)
        by (intros; repeat split; repeat apply Rmult_le_pos; lra).
      apply Hshares in Hlo, Hc1e. pose proof (Hshares _ d2_nonneg). pose proof (Hshares _ Hc1r).
      pose proof (Hshares _ Hc2e). pose proof (Hshares (c2 * r2) ltac:(lra)). clear Hshares.
      rewrite cost_at_equal_biases. unfold client_harm, coin_cost. fold lo e. clearbody e lo.
      destruct (first =? home)%nat; [|destruct (second =? home)%nat]; split; lra.
    Qed.

    Theorem client_harms rate : 0 <= rate -> 2 <= rate * (x * (1 - x) ^ 2) ->
      harms_at_most biased_cost (rate * biased_cost (fun _ => x)).
    Proof.
      intros Hrate Hcoin. apply (harms_weaken _ _ _ _ harms_by_rank); trivial.
      destruct harm_within_cost as [Hharm Hcost].
      apply (Rmult_le_compat_l _ _ _ Hrate) in Hcost. apply (Rmult_le_compat_l _ _ _ Hharm) in Hcoin. lra.
    Qed.
  End Harms.

  (** Open every facility of F1 whose bias is positive, so that the nearest of them is at [backup].
      The bound covers the client's mean distance when only its facility of F2 is left to chance. *)
  Lemma biased_cost_is_paid p backup : shares p ->
    (0 < p home -> backup <= d1) -> (0 < p first -> backup <= d2 + r1) -> (0 < p second -> backup <= d2 + r2) ->
    toss (by_coins first second c1 c2 0 p) backup (Rmin d2 backup) <= biased_cost p.
  Proof.
    intros Hp Hhome Hfirst Hsecond. pose proof (Rmin_l d2 backup). pose proof (Rmin_r d2 backup).
    set (best := Rmin d2 backup) in *.
    apply Rle_trans with (by_coins first second (toss c1 backup best) (toss c2 backup best) best p).
    { unfold by_coins, toss. lra. }
    rewrite (by_coins_affine _ _ _ _ _ p home distinct). apply toss_le; [easy | intros ?%Hhome |].
    - assert (best <= lo) by (apply Rmin_glb; lra). pose proof (settle_shares p home 1 Hp ltac:(lra)).
      repeat (apply toss_le; trivial; intros).
    - pose proof (settle_shares p home 0 Hp ltac:(lra)).
      assert (Hopen : forall v, 0 < settle p home 0 v -> 0 < p v) by (intros v; unfold settle; destruct Nat.eqb; lra).
      apply toss_le; [easy | intros ?%Hopen%Hfirst | apply toss_le; [easy | intros ?%Hopen%Hsecond | easy]];
        unfold toss; nra.
  Qed.
End Client.
