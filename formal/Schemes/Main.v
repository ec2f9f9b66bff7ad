(** From the hypothesis of Model.v to the statement: for every t >= 1, some k + c t facilities cost
    at most T + 1/t times the bi-point cost N. The proof gives existence and no run time, and uses
    no probability.

    Where the NLP covers b, Rounding/Main.v serves. If D_1 <= D_2 or F2 has only k facilities, the
    cheaper of F1 and F2 does. Otherwise N > 0, and there are three steps.

    1. The clients. Take the partition of Rounding/Partition.v, and list each facility of F2 with its
       set and its clients (Facilities.v). By the metric, the model covers each client (Neighbours.v).
    2. The prices. A scheme fits if one of its policies counts at most k and costs at most T N. One
       that does not has a price (Prices.v). The instance is a sum of rays (Rays.v), so the model's
       mixture shows that not all schemes have one (Mixing.v).
    3. The count. A forced scheme that fits (Forced.v) is rounded linearly (Linear.v). So is a coin
       scheme (Coins.v), once all but a few of its coins are rounded in pairs (Pairs.v). Tosses.v
       has a client's cost, and its harms, when each coin has a bias of its own. *)
From Coq Require Import Arith Reals List Lra Lia Psatz.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Plain Rounding.Types
  Rounding.Partition Rounding.Main Schemes.Model Schemes.Facilities Schemes.Mixing Schemes.Forced Schemes.Coins.
Import ListNotations.
Local Open Scope R_scope.

Lemma two_extra_at_least rate T c : 0 <= rate -> 0 <= T -> extra_facilities rate T <= INR c -> (2 <= c)%nat.
Proof. unfold extra_facilities. intros Hrate HT%(Rmult_le_pos _ _ Hrate) Hc. apply INR_le. simpl. lra. Qed.

Section Main.
  Context {point : Type} (d : point -> point -> R) (clients F1 F2 : list point) (k c t : nat) (rate b T : R).
  Hypothesis metric : pseudometric d.
  Hypothesis F1_nonempty : F1 <> [].
  Hypothesis sizes : (length F1 <= k <= length F2)%nat.
  Hypothesis b_range : 0 <= b <= 1.
  Hypothesis mean_size : (1 - b) * size F1 + b * size F2 = INR k.
  Hypothesis t_positive : (1 <= t)%nat.
  Hypotheses (rate_nonneg : 0 <= rate) (T_large : 1 <= T).
  Hypothesis c_large : extra_facilities rate T <= INR c.

  Let N := (1 - b) * cost d clients F1 + b * cost d clients F2.
  Let rounds := achievable d clients F1 F2 (k + c * t) ((T + 1 / INR t) * N).

  Lemma rounds_with_fewer n factor :
    achievable d clients F1 F2 n (factor * N) -> (n <= k + 2 * t)%nat -> factor <= T + 1 / INR t -> rounds.
  Proof.
    intros Hrounds Hn Hfactor. apply (achievable_weaken _ _ _ _ _ _ _ _ Hrounds).
    - enough (2 * t <= c * t)%nat by lia. apply Nat.mul_le_mono_r, (two_extra_at_least rate T); lra.
    - apply Rmult_le_compat_r; [now apply N_nonneg | easy].
  Qed.

  Lemma schemes_case m g schemes :
    breakpoints m g -> Forall (usable m rate) schemes -> schemes_bound_at m g schemes b T ->
    cost d clients F2 < cost d clients F1 -> (k < length F2)%nat -> rounds.
  Proof.
    intros Hg Husable Hbound Hcheaper Hlonger%lt_INR. fold (size F2) in Hlonger.
    assert (Hunit : 0 < unit_size F1 F2) by (pose proof (le_INR _ _ (proj1 sizes)); unfold unit_size, size in *; lra).
    assert (HN : 0 < N).
    { assert (Hb : b < 1) by (unfold unit_size in Hunit; clear - mean_size Hlonger Hunit; nra).
      pose proof (cost_nonneg d metric clients F2) as HD2. unfold N. clear - Hb HD2 Hcheaper b_range. nra. }
    assert (exists spare, In spare F1) as [spare Hspare]
      by (clear - F1_nonempty; destruct F1; [easy | eexists; now left]).
    destruct (numbering_exists d F1 F2 metric Hunit) as (h & numbered & Hnumbering).
    destruct (partition_exists d F1 F2 h numbered m g Hunit Hnumbering Hg) as (A & B & C & Hparts).
    destruct (listing_exists d clients F1 F2 h numbered m g A B C) as [facilities Hlisting]; trivial.
    { intros ->. pose proof (pos_INR k). rewrite size_nil in Hlonger. lra. }
    destruct (some_scheme_fits d clients F1 F2 spare h numbered m g A B C facilities schemes b T)
      as (s & Hs & Hfits); trivial; [apply Hg|].
    rewrite Forall_forall in Husable. apply Husable in Hs. rewrite mean_size in Hfits. fold N in Hfits.
    destruct s as [S|x].
    - apply (rounds_with_fewer (k + 1) T); [|lia | pose proof (inverse_t_positive t t_positive); lra].
      apply (forced_rounds d clients F1 F2 spare h numbered m g A B C facilities S); trivial.
    - destruct Hfits as (choices & Hpolicy & Hcount & Hcost).
      unfold F1_count, count_F1 in Hcount. rewrite sum_scale, (A_total _ _ _ _ _ _ _ _ _ Hparts) in Hcount.
      apply (coin_rounds d clients F1 F2 spare h numbered m g B C facilities x choices) with (rate := rate);
        auto; (apply Hs || lra).
  Qed.

  Lemma covered_instance_rounds : covered_at rate b T -> rounds.
  Proof.
    intros (m & g & Hg & [Hnlp|(schemes & Husable & Hbound)]).
    - destruct (nlp_bound_as_blend m g b T Hg Hnlp b_range) as [plans Hblend].
      apply (rounds_with_fewer (k + 2 * t) (T + 1 / INR t)); [now apply instance_rounds with plans | lia | lra].
    - assert (Hcorners : cost d clients F1 <= cost d clients F2 \/ (length F2 <= k)%nat -> rounds).
      { intros Hcorner. apply (rounds_with_fewer k 1); [|lia | pose proof (inverse_t_positive t t_positive); lra].
        rewrite Rmult_1_l. eapply corners; eassumption. }
      destruct (Rle_lt_dec (cost d clients F1) (cost d clients F2)), (le_lt_dec (length F2) k); auto.
      now apply (schemes_case m g schemes).
  Qed.
End Main.

Theorem schemes_round rate T c :
  0 <= rate -> 1 <= T -> extra_facilities rate T <= INR c ->
  (forall b, 0 <= b <= 1 -> covered_at rate b T) -> bipoint_rounding_within c T.
Proof.
  intros ? ? ? Hcovered point d clients F1 F2 k b t ? ? ? ? ? ?. apply covered_instance_rounds with rate; auto.
Qed.
