(** A mixture that refutes lower prices, and gives the capped schemes no credit, refutes the true ones
    once each scheme is scaled down by the ratio of its two prices. *)
From Bipoint Require Export Nlp Rounding.Sums Checker.Integers Schemes.Model.

Section Caps.
  Variables (m : nat) (g : nat -> R) (schemes : list rounding_scheme) (b T : R) (uncapped : nat -> bool).
  Notation F := (length schemes).
  Notation total := (over_schemes schemes).
  Notation y := scheme_weight.

  Definition credited (w : nat -> R) : R := total (fun a => indicator (uncapped a) * w a).

  (** [T'] spreads the credit of the uncapped schemes over all. *)
  Definition partly_refutes (prices : nat -> R) (mix : mixture) : Prop :=
    0 < credited (y mix) /\
    exists T', total (y mix) * T' = credited (y mix) * T /\ refutes m g schemes b T' prices mix.

  Definition costs_nonneg : Prop := forall a Z t u case r1 r2 d1 d2 w c1 c2,
    (a < F)%nat -> (1 <= t <= m)%nat -> (1 <= u <= m)%nat ->
    0 <= r1 -> 0 <= r2 -> 0 <= d1 -> 0 <= d2 -> 0 <= c1 <= w -> 0 <= c2 ->
    0 <= scheme_cost g (scheme_at schemes a) Z t u case r1 r2 d1 d2 w c1 c2.

  Lemma cost_scales s Z t u case r1 r2 d1 d2 share w c1 c2 :
    scheme_cost g s Z t u case r1 r2 d1 d2 (share * w) (share * c1) (share * c2) =
      share * scheme_cost g s Z t u case r1 r2 d1 d2 w c1 c2.
  Proof. destruct s as [S|x]; simpl; unfold forced_cost, coin_cost; [destruct (S _) | destruct case]; ring. Qed.

  Theorem lift_the_caps prices capped mix : 0 <= T -> 0 <= b <= 1 -> costs_nonneg ->
    (forall a, (a < F)%nat ->
       0 < prices a /\ 0 <= capped a <= prices a /\ (uncapped a = true -> capped a = prices a)) ->
    partly_refutes capped mix -> exists mix', refutes m g schemes b T prices mix'.
  Proof.
    intros HT Hb Hcosts Hprices (Hcredited & T' & HT' & [Hweights _ Hchances Hclients HAB HABC HC]).
    set (share a := capped a / prices a).
    assert (Hshare : forall a, (a < F)%nat -> capped a = prices a * share a /\ indicator (uncapped a) <= share a <= 1).
    { intros a (Hp & Hc & Hsame)%Hprices. assert (E : capped a = prices a * share a) by (unfold share; field; lra).
      split; [easy|]. destruct (uncapped a); [specialize (Hsame eq_refl)|]; simpl; nra. }
    assert (Hshare_range : forall a, (a < F)%nat -> 0 <= share a <= 1).
    { intros a []%Hshare. pose proof (indicator_bounds (uncapped a)). lra. }
    set (mix' := Mixture (fun a => share a * y mix a) (fun a Z t u q => share a * closes1 mix a Z t u q)
        (fun a Z t u q => share a * closes2 mix a Z t u q)).
    assert (Hmore : credited (y mix) <= total (y mix')).
    { apply sum_le. intros a [_ Ha]%in_seq. apply Rmult_le_compat_r; [now apply Hweights | now apply Hshare]. }
    assert (E1 : forall t, excess_F1 schemes b prices mix' t = excess_F1 schemes b capped mix t).
    { intros. apply sum_ext. intros a [_ [-> _]%Hshare]%in_seq. unfold count_F1. simpl. ring. }
    assert (E2 : forall Z t u q, excess_F2 schemes b prices mix' Z t u q = excess_F2 schemes b capped mix Z t u q).
    { intros. apply sum_ext. intros a [_ [-> _]%Hshare]%in_seq. destruct (scheme_at schemes a); simpl; ring. }
    exists mix'. split; try (intros; rewrite ?E1, !E2; auto; fail).
    - intros a Ha. apply Rmult_le_pos; [now apply Hshare_range | auto].
    - lra.
    - intros a Z t u q Ha Ht Hq.
      destruct (Hchances a Z t u q Ha Ht Hq) as (? & ? & Hforced), (Hshare_range a Ha). simpl.
      repeat split; try nra. intros ->%Hforced. ring.
    - intros Z t1 t2 u case q r2 d1 d2 Ht1 Ht2 Hu Hq Hr Hclient Hrank.
      specialize (Hclients Z t1 t2 u case q r2 d1 d2 Ht1 Ht2 Hu Hq Hr Hclient Hrank).
      destruct Hclient as (Hd1 & Hd2 & _). rewrite <- (Rmult_assoc _ T'), HT', Rmult_assoc in Hclients.
      eapply Rle_trans; [|eapply Rle_trans; [exact Hclients|]].
      + apply sum_le. intros a [_ Ha]%in_seq. simpl. rewrite cost_scales.
        rewrite <- Rmult_1_l. apply Rmult_le_compat_r; [|now apply Hshare_range].
        apply Hcosts; trivial; [now apply Rmult_le_pos | now apply Hchances ..].
      + apply Rmult_le_compat_r; [|easy]. apply Rmult_le_pos; [easy|].
        apply Rplus_le_le_0_compat; apply Rmult_le_pos; lra.
  Qed.
End Caps.
