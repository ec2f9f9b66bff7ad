(** If [schemes_bound_at] holds, then on every instance some scheme fits.

    Otherwise each scheme has a price at which all its policies are too dear (Prices.v). But the
    mixture for these prices is cheap enough for each client, and counts too much on no ray. *)
From Coq Require Import Arith Reals List Lra Lia Psatz.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Bands Rounding.Types
  Rounding.Partition Schemes.Model Schemes.Prices Schemes.Neighbours Schemes.Facilities Schemes.Rays.
Import ListNotations.
Local Open Scope R_scope.

(** Choose a price for each of finitely many schemes. *)
Lemma fits_or_prices (fits : Prop) (dear : nat -> R -> Prop) n :
  (forall a, (a < n)%nat -> fits \/ exists price, dear a price) ->
  fits \/ exists prices, forall a, (a < n)%nat -> dear a (prices a).
Proof.
  induction n as [|n IH]; intros Heach; [right; exists (fun _ => 0); lia|].
  destruct IH as [|[prices Hprices]]; auto. destruct (Heach n) as [|[price Hprice]]; auto.
  right. exists (fun a => if (a =? n)%nat then price else prices a). intros a Ha.
  destruct (Nat.eqb_spec a n) as [->|]; [easy | apply Hprices; lia].
Qed.

Lemma mean_positive {X} (weight f : X -> R) l :
  (forall a, In a l -> 0 <= weight a /\ 0 < f a) -> 0 < sum weight l -> 0 < sum (fun a => weight a * f a) l.
Proof.
  intros Hl Hweights. destruct (take_least f l) as (least & rest & Hsplit & Hleast); [intros ->; simpl in *; lra|].
  apply Rlt_le_trans with (f least * sum weight l).
  - apply Rmult_lt_0_compat; trivial. apply Hl. rewrite Hsplit. now left.
  - rewrite <- sum_scale. apply sum_le. intros a Ha. rewrite Rmult_comm. apply Rmult_le_compat_l; [now apply Hl | auto].
Qed.

Lemma scheme_cost_linear g s Z t u case r1 r2 d1 d2 y c1 c2 :
  let f := scheme_cost g s Z t u case r1 r2 d1 d2 in
  f y c1 c2 = y * f 1 0 0 + c1 * f 0 1 0 + c2 * f 0 0 1.
Proof. destruct s as [F|x]; simpl; unfold forced_cost, coin_cost; [destruct (F _) | destruct case]; ring. Qed.

Section Mixing.
  Context {point : Type} (d : point -> point -> R) (clients F1 F2 : list point) (spare : point).
  Variables (h : point -> R) (numbered : side -> list (point * R)) (m : nat) (g : nat -> R) (A B C : nat -> list point).
  Variables (facilities : list (facility point)) (schemes : list rounding_scheme) (b T : R).
  Hypothesis metric : pseudometric d.
  Hypothesis spare_in : In spare F1.
  Hypothesis some_band : (1 <= m)%nat.
  Hypothesis C_nonempty : 0 < unit_size F1 F2.
  Hypothesis parts : is_partition F1 F2 h numbered m g A B C.
  Hypothesis listing : is_listing d clients F2 numbered m g B C facilities.

  Let k := (1 - b) * size F1 + b * size F2.
  Let budget := T * ((1 - b) * cost d clients F1 + b * cost d clients F2).
  Local Notation facility_cost := (facility_cost d F1 spare h m g).
  Local Notation fits := (fits d F1 spare h m g A facilities k budget).
  Local Notation q := (radius_ratio d F1 spare).
  Local Notation u := (nearest_band d F1 spare h m g).
  Let u_spec i : (1 <= u i <= m)%nat := band_in_range m g _ some_band.
  Let q_spec := radius_ratio_spec d F1 spare spare_in metric.

  Lemma facility_cost_linear s e y c1 c2 : facility_cost s y e c1 c2 =
    y * facility_cost s 1 e 0 0 + c1 * facility_cost s 0 e 1 0 + c2 * facility_cost s 0 e 0 1.
  Proof.
    unfold Facilities.facility_cost. rewrite <- !sum_scale, <- !sum_plus.
    apply sum_ext. intros. apply scheme_cost_linear.
  Qed.

  (** What a scheme of weight [y] costs above the budget, and counts above k. *)
  Definition overspent s y (c1 c2 : facility point -> R) : R :=
    sum (fun e => facility_cost s y e (c1 e) (c2 e)) facilities - y * budget.

  Definition overcounted s y (c1 c2 : facility point -> R) : R :=
    F1_count m A s y + sum (fun e => count_F2 s y (c1 e) (c2 e)) facilities - y * k.

  (** At this price, every policy of [s] is above the budget. *)
  Definition too_dear s (price : R) : Prop :=
    0 < price /\ forall c1 c2, (forall e, In e facilities -> permitted (is_forced s) e (c1 e) (c2 e)) ->
      0 < overspent s 1 c1 c2 + price * overcounted s 1 c1 c2.

  Lemma fits_or_too_dear s : fits s \/ exists price, too_dear s price.
  Proof.
    destruct (policy_or_price (is_forced s) (fun _ => count_F2 s 1) (facility_cost s 1)
                facilities (k - F1_count m A s 1) budget)
      as [(choices & Hfits)|(price & Hprice & Hdear)].
    - intros e c1 c2. destruct s; simpl; ring.
    - intros e c1 c2. rewrite (facility_cost_linear s e 1 c1 c2), (facility_cost_linear s e 1 1 0),
        (facility_cost_linear s e 1 0 1). ring.
    - left. exists choices. exact Hfits.
    - right. exists price. split; [easy|]. intros c1 c2 Hpolicy%policy_by_rule%Hdear.
      unfold total in Hpolicy. rewrite !sum_map in Hpolicy. cbn [owner chance1 chance2] in Hpolicy.
      unfold overspent, overcounted. lra.
  Qed.

  Lemma scale_policy s y c1 c2 z1 z2 : (forall e, In e facilities -> c1 e = z1 e * y /\ c2 e = z2 e * y) ->
    overspent s y c1 c2 = y * overspent s 1 z1 z2 /\ overcounted s y c1 c2 = y * overcounted s 1 z1 z2.
  Proof.
    intros Hscaled. unfold overspent, overcounted, F1_count. split.
    - rewrite (sum_ext _ (fun e => y * facility_cost s 1 e (z1 e) (z2 e))), sum_scale; [ring|].
      intros e [-> ->]%Hscaled. rewrite facility_cost_linear, (facility_cost_linear s e 1 (z1 e)). ring.
    - rewrite (sum_ext _ (fun t => y * (count_F1 s t 1 * size (A t)))) by (intros; unfold count_F1; ring).
      rewrite (sum_ext _ (fun e => y * count_F2 s 1 (z1 e) (z2 e))), !sum_scale; [ring|].
      intros e [-> ->]%Hscaled. destruct s; simpl; ring.
  Qed.

  Section Mixture.
    Variables (prices : nat -> R) (mix : mixture).
    Hypothesis refutation : refutes m g schemes b T prices mix.

    Let y := scheme_weight mix.
    Let c1 a (e : facility point) := closes1 mix a (side_of e) (band_of e) (u (place e)) (q (place e)).
    Let c2 a (e : facility point) := closes2 mix a (side_of e) (band_of e) (u (place e)) (q (place e)).
    Let spent a := overspent (scheme_at schemes a) (y a) (c1 a) (c2 a).
    Let counted a := prices a * overcounted (scheme_at schemes a) (y a) (c1 a) (c2 a).

    Lemma mixture_is_cheap : over_schemes schemes spent <= 0.
    Proof.
      set (cost_of a e := facility_cost (scheme_at schemes a) (y a) e (c1 a e) (c2 a e)).
      unfold over_schemes. set (numbers := seq 0 (length schemes)).
      rewrite (sum_ext _ (fun a => sum (cost_of a) facilities + - budget * y a))
        by (intros; unfold spent, overspent, cost_of; ring).
      rewrite sum_plus, !sum_scale, sum_swap.
      enough (sum (fun e => sum (fun a => cost_of a e) numbers) facilities <= sum y numbers * budget)
        by lra.
      unfold budget. rewrite !cost_as_sum, <- (sum_scale (1 - b)), <- (sum_scale b), <- sum_plus, <- !sum_scale.
      rewrite (sum_clients _ _ _ _ _ _ _ _ _ listing). apply sum_le. intros e He.
      unfold cost_of, Facilities.facility_cost. rewrite sum_swap. apply sum_le. intros j Hj.
      destruct (listed_serves _ _ _ _ _ _ _ _ _ listing e j He Hj) as [-> _].
      pose proof (client_is_possible d F1 spare metric j (place e)) as Hpossible.
      pose proof (rank_is_possible d F1 spare metric (fun v => band m g (h (at_position F1 spare v))) j (place e))
        as Hrank.
      rewrite (distance_to_F1 d F1 spare spare_in). destruct (q_spec (place e)) as [Hq Hradius]. rewrite Hradius in *.
      apply (clients_hold _ _ _ _ _ _ _ refutation); trivial;
        [now apply listing | apply (distance_nonneg d metric)].
    Qed.

    Lemma mixture_is_small : over_schemes schemes counted <= 0.
    Proof.
      eapply Rle_trans; [apply Req_le | apply (instance_of_rays F1 F2 h numbered m g A B C C_nonempty parts
        (excess_F1 schemes b prices mix) (fun Z t i => excess_F2 schemes b prices mix Z t (u i) (q i)));
        intros; apply refutation; trivial; apply q_spec].
      rewrite sum_plus.
      rewrite <- (sum_facilities _ _ _ _ _ _ _ _ _ listing
        (fun Z t i => excess_F2 schemes b prices mix Z t (u i) (q i))).
      assert (HF2 : size facilities = size F2).
      { rewrite <- (size_of_F2 F1 F2 h numbered m g A B C), <- (Rmult_1_l (size facilities)), <- sum_const by easy.
        rewrite (sum_facilities _ _ _ _ _ _ _ _ _ listing (fun _ _ _ => 1)). apply sum_ext. intros.
        rewrite !sum_const. lra. }
      unfold excess_F1, excess_F2, over_schemes.
      erewrite (sum_ext _ _ (range 1 m)) by (intros; rewrite Rmult_comm; symmetry; apply sum_scale).
      rewrite (sum_swap _ (range 1 m)), (sum_swap _ facilities), <- sum_plus. apply sum_ext. intros a _. fold y.
      set (s := scheme_at schemes a).
      rewrite (sum_ext _ (fun t => prices a * (count_F1 s t (y a) * size (A t) + - (1 - b) * y a * size (A t))))
        by (intros; ring).
      rewrite (sum_ext _ (fun e => prices a * (count_F2 s (y a) (c1 a e) (c2 a e) + - b * y a)) facilities)
        by (intros; unfold c1, c2; ring).
      rewrite !sum_scale, !sum_plus, sum_const, sum_scale, HF2, (A_total _ _ _ _ _ _ _ _ _ parts).
      unfold counted, overcounted, F1_count, k. fold s. ring.
    Qed.

    (** Divide each scheme's chances by its weight, to have a policy. *)
    Lemma not_all_too_dear : ~ forall a, (a < length schemes)%nat -> too_dear (scheme_at schemes a) (prices a).
    Proof.
      intros Hdear. set (z1 a e := quotient (c1 a e) (y a)). set (z2 a e := quotient (c2 a e) (y a)).
      assert (Hchances : forall a e, (a < length schemes)%nat -> In e facilities ->
                permitted (is_forced (scheme_at schemes a)) e (z1 a e) (z2 a e) /\
                c1 a e = z1 a e * y a /\ c2 a e = z2 a e * y a).
      { intros a e Ha He.
        destruct (chances_in_range _ _ _ _ _ _ _ refutation a (side_of e) (band_of e) (u (place e)) (q (place e)))
          as ([]%quotient_spec & []%quotient_spec & Hforced); [easy | now apply listing | apply q_spec |].
        split; [split; [easy | split; [easy|]] | easy].
        intros Hzero%Hforced. unfold z1, c1, quotient. rewrite Hzero. destruct Req_EM_T; lra. }
      apply (Rle_not_lt _ _ (Rplus_le_compat _ _ _ _ mixture_is_cheap mixture_is_small)).
      unfold over_schemes. rewrite Rplus_0_r, <- sum_plus.
      rewrite (sum_ext _ (fun a => y a * (overspent (scheme_at schemes a) 1 (z1 a) (z2 a)
                                          + prices a * overcounted (scheme_at schemes a) 1 (z1 a) (z2 a)))).
      - apply mean_positive, refutation. intros a [_ Ha]%in_seq. split; [now apply refutation|].
        apply Hdear; trivial. intros. now apply Hchances.
      - intros a [_ Ha]%in_seq. unfold spent, counted.
        destruct (scale_policy (scheme_at schemes a) (y a) (c1 a) (c2 a) (z1 a) (z2 a)) as [-> ->]; [|ring].
        intros. now apply Hchances.
    Qed.
  End Mixture.

  Theorem some_scheme_fits : schemes_bound_at m g schemes b T -> exists s, In s schemes /\ fits s.
  Proof.
    intros Hbound.
    destruct (fits_or_prices (exists s, In s schemes /\ fits s) (fun a => too_dear (scheme_at schemes a))
                (length schemes)) as [|[prices Hdear]]; trivial.
    - intros a Ha. destruct (fits_or_too_dear (scheme_at schemes a)); [left | now right].
      exists (scheme_at schemes a). split; [now apply nth_In | easy].
    - destruct (Hbound prices) as [mix Hmix]; [apply Hdear | now destruct (not_all_too_dear prices mix Hmix)].
  Qed.
End Mixing.
