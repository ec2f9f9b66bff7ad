(** From policies at the knots, and at the two ends of a range of b, to a mixture for every q and b. *)
From Bipoint Require Export Mixtures.Caps Mixtures.Clients.

Definition between (s u v : R) : R := (1 - s) * u + s * v.

Lemma between_le s u v u' v' : 0 <= s <= 1 -> u <= u' -> v <= v' -> between s u v <= between s u' v'.
Proof. unfold between. nra. Qed.

Lemma between_same s u : between s u u = u.
Proof. unfold between. ring. Qed.

Lemma between_nonneg s u v : 0 <= s <= 1 -> 0 <= u -> 0 <= v -> 0 <= between s u v.
Proof. unfold between. nra. Qed.

Lemma between_nonpos s u v : 0 <= s <= 1 -> u <= 0 -> v <= 0 -> between s u v <= 0.
Proof. unfold between. nra. Qed.

Lemma between_ends u v x : u <= x <= v -> u < v -> 0 <= (x - u) / (v - u) <= 1 /\ x = between ((x - u) / (v - u)) u v.
Proof.
  intros Hx Huv. assert (E : x = between ((x - u) / (v - u)) u v) by (unfold between; field; lra).
  split; [|easy]. revert E. generalize ((x - u) / (v - u)). unfold between. intros. nra.
Qed.

Lemma sum_linear {X} (f f0 f1 : X -> R) a b l :
  (forall x, f x = a * f0 x + b * f1 x) -> sum f l = a * sum f0 l + b * sum f1 l.
Proof. intros E. induction l; simpl; [|rewrite E, IHl]; ring. Qed.

Lemma pieces_exist (knot : nat -> R) n : (1 <= n)%nat -> (forall j, (j < n)%nat -> knot j < knot (S j)) ->
  exists (piece : R -> nat) (share : R -> R), forall q, knot 0%nat <= q <= knot n ->
    (piece q < n)%nat /\ 0 <= share q <= 1 /\ q = between (share q) (knot (piece q)) (knot (S (piece q))).
Proof.
  intros Hn Hknots.
  enough (exists piece : R -> nat, forall q, knot 0%nat <= q <= knot n ->
            (piece q < n)%nat /\ knot (piece q) <= q <= knot (S (piece q))) as [piece Hpiece].
  { exists piece, (fun q => (q - knot (piece q)) / (knot (S (piece q)) - knot (piece q))).
    intros q []%Hpiece. split; [easy | apply between_ends; auto]. }
  clear Hknots. induction Hn as [|n _ [piece IH]]; [exists (fun _ => 0%nat); auto|].
  exists (fun q => if Rle_dec q (knot n) then piece q else n). intros q Hq.
  destruct Rle_dec; [destruct (IH q)|]; (lra || (split; [lia | lra])).
Qed.

(** Rule 6: the Bernstein coefficients of (1 - s) e0 + s e1 + s (1 - s) d on the two halves of [0, 1]. *)
Definition below_zero (e0 e1 d : R) : Prop := e0 <= 0 /\ e1 <= 0 /\ 3 * e0 + e1 + d <= 0 /\ e0 + 3 * e1 + d <= 0.

Lemma below_zero_between s e0 e1 d : 0 <= s <= 1 -> below_zero e0 e1 d -> between s e0 e1 + s * (1 - s) * d <= 0.
Proof.
  assert (Hhalf : forall s e0 e1, 0 <= s <= 1 / 2 -> below_zero e0 e1 d -> between s e0 e1 + s * (1 - s) * d <= 0).
  { clear. intros s e0 e1 Hs (H0 & _ & H1 & H2). unfold between.
    assert (0 <= (1 - 2 * s) * (1 - 2 * s) * - e0) by (repeat apply Rmult_le_pos; lra).
    assert (0 <= s * (1 - 3 / 2 * s) * - (3 * e0 + e1 + d)) by (repeat apply Rmult_le_pos; lra).
    assert (0 <= s * s * - (e0 + 3 * e1 + d)) by (repeat apply Rmult_le_pos; lra). lra. }
  intros Hs Hbelow. destruct (Rle_lt_dec s (1 / 2)); [now apply Hhalf|].
  specialize (Hhalf (1 - s) e1 e0). unfold between, below_zero in *. lra.
Qed.

Lemma cost_between g scheme Z t u case r1 r2 d1 d2 w s u1 v1 u2 v2 :
  let cost := scheme_cost g scheme Z t u case r1 r2 d1 d2 w in
  cost (between s u1 v1) (between s u2 v2) = (1 - s) * cost u1 u2 + s * cost v1 v2.
Proof.
  destruct scheme as [S|x]; simpl; unfold forced_cost, coin_cost, between; [destruct (S _) | destruct case]; ring.
Qed.

Inductive variable : Set := Weight | Chance1 | Chance2.

Definition weighed (f : variable -> R) (y c1 c2 : R) : R := f Weight * y + f Chance1 * c1 + f Chance2 * c2.

(** A measure's share of (1 - b) d1 + b d2. *)
Definition bipoint_share (b : R) (k : measure) : R :=
  match k with Common => 1 / 2 | Rest1 => 1 - b | Rest2 => b | _ => 0 end.

(** The weights, and the chances times the weights as [at_knot1 Z t u j a], for the scheme a at the site
    with the set Z_t, the band u and the knot j. *)
Record sample := Sample {
  sample_weight : nat -> R;
  at_knot1 : side -> nat -> nat -> nat -> nat -> R;
  at_knot2 : side -> nat -> nat -> nat -> nat -> R
}.

Section Interpolation.
  Variables (m : nat) (g : nat -> R) (schemes : list rounding_scheme) (T : R) (knot : nat -> R) (last : nat).
  Variable charge : nat -> side -> nat -> nat -> rank -> nat -> measure -> variable -> R.
  Variable uncapped : nat -> bool.
  Notation F := (length schemes).
  Notation credited := (credited schemes uncapped).
  Notation total := (over_schemes schemes).
  Notation scheme := (scheme_at schemes).
  Notation y := sample_weight.

  (** [charge a Z t u case j] is the table of the costs of the scheme [a], by the route that the chance of the
      knot [j] takes. Any route is sound, since the true cost is that of the shorter. *)
  Record good_setting : Prop := {
    some_piece : (1 <= last)%nat;
    first_knot : knot 0%nat = 0;
    last_knot : knot last = 1;
    knots_increase : forall j, (j < last)%nat -> knot j < knot (S j);
    coins_nonneg : forall a, (a < F)%nat -> match scheme a with Coin x => 0 <= x | _ => True end;
    charges_bound_costs : forall a Z t u case j r1 r2 d1 d2 w c1 c2,
      (a < F)%nat -> (1 <= t <= m)%nat -> (1 <= u <= m)%nat -> 0 <= c1 ->
      scheme_cost g (scheme a) Z t u case r1 r2 d1 d2 w c1 c2 <=
      at_client (fun k => weighed (charge a Z t u case j k) w c1 c2) r1 r2 d1 d2;
    first_rank_grows_least : forall a Z t u j v, (a < F)%nat -> (1 <= t <= m)%nat -> (1 <= u <= m)%nat ->
      charge a Z t u AsFirst j Common v <= charge a Z t u AsNeither j Common v;
    radii_cost : forall a Z t u case j k v, (a < F)%nat -> (1 <= t <= m)%nat -> (1 <= u <= m)%nat ->
      k = Radius1 \/ k = Radius2 -> 0 <= charge a Z t u case j k v
  }.

  (** What a measure costs above its allowance, to which only the uncapped schemes add. *)
  Definition overrun (b : R) (p : sample) Z t1 t2 u case j (k : measure) : R :=
    total (fun a => weighed (charge a Z t1 u case j k) (y p a) (at_knot1 p Z t2 u j a) (at_knot2 p Z t2 u j a))
    - credited (y p) * T * bipoint_share b k.

  Record sample_holds (b : R) (p : sample) : Prop := {
    sample_chances : forall a Z t u j, (a < F)%nat ->
      0 <= at_knot1 p Z t u j a <= y p a /\ 0 <= at_knot2 p Z t u j a <= y p a /\
      (forces (scheme a) Z t = true -> at_knot1 p Z t u j a = 0);
    sample_clients : forall Z t1 t2 u case who i j,
      (1 <= t1 <= m)%nat -> (1 <= t2 <= m)%nat -> (1 <= u <= m)%nat -> tested_rank case t1 u ->
      (i <= j <= S i)%nat -> (j <= last)%nat ->
      let P i j := at_ratio case who (overrun b p Z t1 t2 u case j) (knot i) in
      P i j + P j i <= 0
  }.

  (** What a scheme counts above k, for a facility each of A_t and B_t, and for one of C_t. *)
  Definition pair_excess (p : sample) t u j a : R :=
    count_F1 (scheme a) t (y p a)
    + count_F2 (scheme a) (y p a) (at_knot1 p SideB t u j a) (at_knot2 p SideB t u j a) - y p a.

  Definition single_excess b (p : sample) t u j a : R :=
    count_F2 (scheme a) (y p a) (at_knot1 p SideC t u j a) (at_knot2 p SideC t u j a) - b * y p a.

  Hypothesis Hsetting : good_setting.
  Variable prices : nat -> R.

  Definition at_prices (f : nat -> R) : R := total (fun a => prices a * f a).

  Section OnAPiece.
    Variables (b : R) (p : sample) (Z : side) (t1 t2 u j : nat) (s : R).
    Hypothesis Hsample : sample_holds b p.
    Hypotheses (Ht1 : (1 <= t1 <= m)%nat) (Ht2 : (1 <= t2 <= m)%nat) (Hu : (1 <= u <= m)%nat).
    Hypotheses (Hj : (j < last)%nat) (Hs : 0 <= s <= 1).

    (** At the share [s] of the way from the knot [j] to the next, each knot's part of a chance keits route. *)
    Let overrun_at case i := overrun b p Z t1 t2 u case i.
    Let mixed_overrun case k := between s (overrun_at case j k) (overrun_at case (S j) k).
    Let mixed chances (a : nat) : R := between s (chances Z t2 u j a) (chances Z t2 u (S j) a).
    Let q := between s (knot j) (knot (S j)).

    Lemma overrun_bounds_cost case i r1 r2 d1 d2 :
      total (fun a =>
        scheme_cost g (scheme a) Z t1 u case r1 r2 d1 d2 (y p a) (at_knot1 p Z t2 u i a) (at_knot2 p Z t2 u i a))
      - credited (y p) * (T * ((1 - b) * d1 + b * d2)) <= at_client (overrun_at case i) r1 r2 d1 d2.
    Proof.
      eapply Rle_trans.
      - apply Rplus_le_compat_r.
        apply sum_le. intros a [_ Ha]%in_seq. apply (charges_bound_costs Hsetting) with (j := i); trivial.
        now apply Hsample.
      - right. unfold overrun_at, overrun, over_schemes, at_client. generalize (credited (y p)). intros credit.
        clear. induction (seq 0 F); simpl in *; lra.
    Qed.

    Lemma vertices_on_a_piece case who : tested_rank case t1 u -> at_ratio case who (mixed_overrun case) q <= 0.
    Proof.
      intros Hcase. rewrite (at_ratio_linear _ _ _ (1 - s) s _ (overrun_at case j) (overrun_at case (S j))) by easy.
      pose proof (fun i j => sample_clients _ _ Hsample Z t1 t2 u case who i j Ht1 Ht2 Hu Hcase) as Hclients.
      cbv zeta in Hclients. pose proof (Hclients j j ltac:(lia) ltac:(lia)) as Hleft.
      pose proof (Hclients j (S j) ltac:(lia) ltac:(lia)) as Hcross.
      pose proof (Hclients (S j) (S j) ltac:(lia) ltac:(lia)) as Hright. clear Hclients.
      apply (Rmult_le_compat_l ((1 - s) * (1 - s))) in Hleft; [|apply Rmult_le_pos; lra].
      apply (Rmult_le_compat_l ((1 - s) * s)) in Hcross; [|apply Rmult_le_pos; lra].
      apply (Rmult_le_compat_l (s * s)) in Hright; [|apply Rmult_le_pos; lra].
      unfold overrun_at, q, at_ratio, between in *. lra.
    Qed.

    Lemma overrun_of_radii case i k : k = Radius1 \/ k = Radius2 -> 0 <= overrun_at case i k.
    Proof.
      intros Hk. unfold overrun_at, overrun. replace (bipoint_share b k) with 0 by now destruct Hk as [-> | ->].
      rewrite Rmult_0_r, Rminus_0_r.
      apply sum_nonneg. intros a [_ Ha]%in_seq. destruct (sample_chances _ _ Hsample a Z t2 u i Ha) as (? & ? & _).
      repeat apply Rplus_le_le_0_compat; (apply Rmult_le_pos; [now apply Hsetting | lra]).
    Qed.

    Lemma overrun_of_first_rank i : overrun_at AsFirst i Common <= overrun_at AsNeither i Common.
    Proof.
      apply Rplus_le_compat_r.
      apply sum_le. intros a [_ Ha]%in_seq. destruct (sample_chances _ _ Hsample a Z t2 u i Ha) as (? & ? & _).
      repeat apply Rplus_le_compat; (apply Rmult_le_compat_r; [lra | now apply Hsetting]).
    Qed.

    Let mixed_total case r2 d1 d2 := total (fun a =>
      scheme_cost g (scheme a) Z t1 u case (q * r2) r2 d1 d2 (y p a) (mixed (at_knot1 p) a) (mixed (at_knot2 p) a)).

    Lemma tested_ranks_on_a_piece case r2 d1 d2 : case <> AsSecond -> 0 <= q -> 0 <= r2 ->
      possible_client case (q * r2) r2 d1 d2 -> possible_rank case t1 u (q * r2) d1 d2 ->
      mixed_total case r2 d1 d2 <= credited (y p) * (T * ((1 - b) * d1 + b * d2)).
    Proof.
      intros Hcase Hq Hr Hclient Hrank.
      assert (Hmixed : at_client (mixed_overrun case) (q * r2) r2 d1 d2 <= 0).
      { apply (six_clients_suffice mixed_overrun case t1 u); auto using vertices_on_a_piece.
        - apply between_le; auto using overrun_of_first_rank.
        - apply Rplus_le_le_0_compat; [apply Rmult_le_pos; trivial|];
            apply between_nonneg; auto using overrun_of_radii. }
      pose proof (between_le s _ _ _ _ Hs (overrun_bounds_cost case j (q * r2) r2 d1 d2)
                                          (overrun_bounds_cost case (S j) (q * r2) r2 d1 d2)) as Hbound.
      unfold mixed_total, over_schemes in *. erewrite sum_linear by (intros; apply cost_between).
      unfold at_client, mixed_overrun, between in Hmixed, Hbound. lra.
    Qed.

    Theorem clients_on_a_piece case r2 d1 d2 : 0 <= q <= 1 -> 0 <= r2 ->
      possible_client case (q * r2) r2 d1 d2 -> possible_rank case t1 u (q * r2) d1 d2 ->
      mixed_total case r2 d1 d2 <= credited (y p) * (T * ((1 - b) * d1 + b * d2)).
    Proof.
      intros Hq Hr. destruct case; try now apply tested_ranks_on_a_piece.
      intros Hclient _. apply Rle_trans with (mixed_total AsNeither r2 d1 d2); [|now apply tested_ranks_on_a_piece].
      apply sum_le. intros a [_ Ha]%in_seq.
      apply second_rank_is_cheaper; [now apply Hsetting | | clear - Hq Hr; nra | apply Hclient].
      apply between_nonneg; trivial; now apply Hsample.
    Qed.
  End OnAPiece.

  Lemma count_F2_between s0 w s u1 v1 u2 v2 :
    count_F2 s0 w (between s u1 v1) (between s u2 v2) =
      between s (count_F2 s0 w u1 u2) (count_F2 s0 w v1 v2).
  Proof. unfold between. destruct s0; simpl; ring. Qed.

  Theorem between_the_knots b p : sample_holds b p -> 0 < credited (y p) ->
    (forall t u u' i j, (1 <= t <= m)%nat -> (1 <= u <= m)%nat -> (1 <= u' <= m)%nat ->
      (i <= last)%nat -> (j <= last)%nat ->
       at_prices (pair_excess p t u i) <= 0 /\
       indicator (2 <=? t)%nat * at_prices (pair_excess p t u i) + at_prices (single_excess b p t u' j) <= 0) ->
    (1 <= m)%nat -> exists mix, partly_refutes m g schemes b T uncapped prices mix.
  Proof.
    intros Hp Hpositive Hrays Hm.
    destruct (pieces_exist knot last) as (piece & share & Hpiece); try apply Hsetting.
    rewrite (first_knot Hsetting), (last_knot Hsetting) in Hpiece.
    set (along (f : nat -> R) q := between (share q) (f (piece q)) (f (S (piece q)))).
    set (mix := Mixture (y p) (fun a Z t u => along (fun j => at_knot1 p Z t u j a))
        (fun a Z t u => along (fun j => at_knot2 p Z t u j a))).
    assert (Halong : forall f q low high, 0 <= q <= 1 -> (forall j, low <= f j <= high) -> low <= along f q <= high).
    { intros f q low high (_ & Hs & _)%Hpiece Hf.
      rewrite <- (between_same (share q) low), <- (between_same (share q) high).
      split; apply between_le; trivial; apply Hf. }
    assert (Hbelow : forall f q bound, 0 <= q <= 1 -> (forall j, (j <= last)%nat -> f j <= bound) ->
                       along f q <= bound).
    { intros f q bound (Hj & Hs & _)%Hpiece Hf. rewrite <- (between_same (share q) bound).
      apply between_le; trivial; apply Hf; lia. }
    assert (Hpair : forall t u q, excess_F1 schemes b prices mix t + excess_F2 schemes b prices mix SideB t u q =
                                along (fun j => at_prices (pair_excess p t u j)) q).
    { intros. unfold excess_F1, excess_F2, over_schemes. rewrite <- sum_plus. apply sum_linear. intros a.
      simpl. unfold along, pair_excess. rewrite count_F2_between. unfold between. ring. }
    assert (Hsingle : forall t u q, excess_F2 schemes b prices mix SideC t u q =
      along (fun j => at_prices (single_excess b p t u j)) q).
    { intros. apply sum_linear. intros a. simpl. unfold along, single_excess.
      rewrite count_F2_between. unfold between. ring. }
    assert (Hweights : forall a, (a < F)%nat -> 0 <= y p a)
      by (intros a [? _]%(sample_chances _ _ Hp a SideB 0 0 0); lra).
    assert (Hchances : forall a Z t u q, (a < F)%nat -> 0 <= q <= 1 ->
                         0 <= closes1 mix a Z t u q <= y p a /\ 0 <= closes2 mix a Z t u q <= y p a)
      by (intros; split; apply Halong; trivial; intros; now apply Hp).
    assert (Htotal : 0 < total (y p)).
    { apply (Rlt_le_trans _ _ _ Hpositive), sum_le. intros a [_ ?%Hweights]%in_seq.
      pose proof (indicator_bounds (uncapped a)). nra. }
    assert (exists T', total (y p) * T' = credited (y p) * T) as [T' HT']
      by (exists (credited (y p) * T / total (y p)); field; lra).
    exists mix. split; [easy|]. exists T'. split; [easy|]. split; trivial.
    - intros a Z t u q Ha _ Hq. repeat (split; [now apply Hchances|]). intros Hforced. simpl. unfold along.
      rewrite !(fun j => proj2 (proj2 (sample_chances _ _ Hp a Z t u j Ha)) Hforced). apply between_same.
    - intros Z t1 t2 u case q r2 d1 d2 Ht1 Ht2 Hu Hq Hr. destruct (Hpiece q Hq) as (Hj & Hs & E).
      change (scheme_weight mix) with (y p). rewrite <- (Rmult_assoc _ T'), HT', Rmult_assoc.
      pose proof (clients_on_a_piece b p Z t1 t2 u _ _ Hp Ht1 Ht2 Hu Hj Hs case r2 d1 d2) as Hholds.
      rewrite <- E in Hholds. now apply Hholds.
    - intros t u q Ht Hu Hq. rewrite Hpair. apply Hbelow; trivial. intros j Hj. now apply (Hrays t u u j j).
    - intros t u u' q q' Ht Hu Hu' Hq Hq'. rewrite Hpair, Hsingle.
      enough (along (fun j => at_prices (pair_excess p t u j)) q <=
        - along (fun j => at_prices (single_excess b p t u' j)) q') by lra.
      apply Hbelow; trivial. intros i Hi.
      enough (along (fun j => at_prices (single_excess b p t u' j)) q' <= - at_prices (pair_excess p t u i)) by lra.
      apply Hbelow; trivial. intros j Hj. destruct (Hrays t u u' i j) as [_ Hray]; try lia.
      rewrite (proj2 (Nat.leb_le 2 t)) in Hray by lia. simpl in Hray. lra.
    - intros u q Hu Hq. rewrite Hsingle. apply Hbelow; trivial. intros j Hj.
      destruct (Hrays 1%nat u u j j) as [_ Hray]; try lia. simpl in Hray. lra.
  Qed.

  (** ** Between the two ends *)

  Definition sample_between s (p0 p1 : sample) : sample :=
    Sample (fun a => between s (y p0 a) (y p1 a))
           (fun Z t u j a => between s (at_knot1 p0 Z t u j a) (at_knot1 p1 Z t u j a))
           (fun Z t u j a => between s (at_knot2 p0 Z t u j a) (at_knot2 p1 Z t u j a)).

  Lemma credited_between s p0 p1 : credited (y p0) = credited (y p1) ->
    credited (y (sample_between s p0 p1)) = credited (y p0).
  Proof.
    intros E. rewrite <- (between_same s (credited (y p0))). rewrite E at 2.
    apply sum_linear. intros a. simpl. unfold between. ring.
  Qed.

  Lemma sample_between_holds s b0 b1 p0 p1 : 0 <= s <= 1 -> credited (y p0) = credited (y p1) ->
    sample_holds b0 p0 -> sample_holds b1 p1 -> sample_holds (between s b0 b1) (sample_between s p0 p1).
  Proof.
    intros Hs Htotal [Hchances0 Hclients0] [Hchances1 Hclients1]. split.
    - intros a Z t u j Ha.
      destruct (Hchances0 a Z t u j Ha) as ([] & [] & Hforced0), (Hchances1 a Z t u j Ha) as ([] & [] & Hforced1).
      simpl. repeat split; auto using between_nonneg, between_le.
      intros. rewrite Hforced0, Hforced1 by easy. apply between_same.
    - intros Z t1 t2 u case who i j Ht1 Ht2 Hu Hcase Hij Hj.
      set (f b p j := overrun b p Z t1 t2 u case j).
      assert (E : forall j k, f (between s b0 b1) (sample_between s p0 p1) j k =
        (1 - s) * f b0 p0 j k + s * f b1 p1 j k).
      { intros j' k. unfold f, overrun. rewrite credited_between, <- Htotal by easy.
        generalize (credited (y p0)). intros w.
        unfold over_schemes, weighed. simpl. unfold between. induction (seq 0 F); simpl; [destruct k; simpl|]; lra. }
      pose proof (between_nonpos s _ _ Hs (Hclients0 Z t1 t2 u case who i j Ht1 Ht2 Hu Hcase Hij Hj)
          (Hclients1 Z t1 t2 u case who i j Ht1 Ht2 Hu Hcase Hij Hj)) as Hboth.
      eapply Rle_trans; [right | exact Hboth]. cbv beta zeta.
      etransitivity; [apply f_equal2; apply at_ratio_linear, E|]. unfold f, between. ring.
  Qed.

  Definition rays_hold b0 b1 p0 p1 : Prop :=
    forall t u u' i j, (1 <= t <= m)%nat -> (1 <= u <= m)%nat -> (1 <= u' <= m)%nat ->
      (i <= last)%nat -> (j <= last)%nat ->
      let pair p := at_prices (pair_excess p t u i) in
      let ray b p := indicator (2 <=? t)%nat * pair p + at_prices (single_excess b p t u' j) in
      pair p0 <= 0 /\ pair p1 <= 0 /\
      below_zero (ray b0 p0) (ray b1 p1) (at_prices (fun a => (b1 - b0) * (y p1 a - y p0 a))).

  Theorem between_the_ends b0 b1 p0 p1 b : (1 <= m)%nat -> b0 < b1 -> b0 <= b <= b1 ->
    sample_holds b0 p0 -> sample_holds b1 p1 -> 0 < credited (y p0) ->
    credited (y p0) = credited (y p1) -> rays_hold b0 b1 p0 p1 ->
    exists mix, partly_refutes m g schemes b T uncapped prices mix.
  Proof.
    intros Hm Hends Hb H0 H1 Hpositive Htotal Hrays. destruct (between_ends b0 b1 b Hb Hends) as [Hs ->].
    revert Hs. generalize ((b - b0) / (b1 - b0)). intros s Hs.
    apply (between_the_knots _ (sample_between s p0 p1));
      [now apply sample_between_holds | now rewrite credited_between | | easy].
    intros t u u' i j Ht Hu Hu' Hi Hj.
    destruct (Hrays t u u' i j Ht Hu Hu' Hi Hj) as (? & ? & Hray%(below_zero_between s)); [|easy].
    assert (Hpair : at_prices (pair_excess (sample_between s p0 p1) t u i) =
                    between s (at_prices (pair_excess p0 t u i)) (at_prices (pair_excess p1 t u i))).
    { apply sum_linear. intros a. unfold pair_excess, count_F1. simpl. unfold between.
      destruct (scheme a); simpl; ring. }
    assert (Hsingle : at_prices (single_excess (between s b0 b1) (sample_between s p0 p1) t u' j) =
                      1 * between s (at_prices (single_excess b0 p0 t u' j)) (at_prices (single_excess b1 p1 t u' j))
                      + s * (1 - s) * at_prices (fun a => (b1 - b0) * (y p1 a - y p0 a))).
    { unfold between at 2, at_prices, over_schemes. rewrite <- (sum_linear _ _ _ (1 - s) s _ (fun a => eq_refl)).
      apply sum_linear. intros a. unfold single_excess. simpl. unfold between. destruct (scheme a); simpl; ring. }
    rewrite Hpair, Hsingle. split; [now apply between_nonpos|]. unfold between in *. lra.
  Qed.
End Interpolation.
