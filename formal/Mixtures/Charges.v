(** The costs of Schemes/Model.v as a table of fractions. *)
From Bipoint Require Export Mixtures.Claim.

Section Charges.
  Context {int : Type} `{Exact int} (T : fraction int) (r : b_range int).

  Definition coin_charge (x : fraction int) (case : rank) (k : measure) (v : variable) : fraction int :=
    match case, k, v with
    | _, Common, Weight => / 2
    | _, Rest2, Weight => 1 - x
    | AsFirst, Rest1, Chance1 => x
    | AsFirst, Radius2, Chance2 | AsSecond, Rest1, Chance2 | (AsSecond | AsNeither), Radius1, Chance1 => x * (1 - x)
    | (AsSecond | AsNeither), Rest1, Chance1 => x * x
    | AsNeither, Rest1, Chance2 => x * (x * (1 - x))
    | AsNeither, Radius2, Chance2 => (1 - x) * (x * (1 - x))
    | _, _, _ => 0
    end%frac.

  Definition detour_of (S : Nlp.family) (Z : side) (t : nat) : fraction int :=
    match holds_B_upto S t, Z with
    | true, SideB | false, SideC => 1
    | true, SideC => band_top T r t
    | false, SideB => / band_top T r (t - 1)
    end%frac.

  Definition forced_charge (S : Nlp.family) (Z : side) (t : nat) (k : measure) (v : variable) : fraction int :=
    match S (setA t), k, v with
    | _, Common, Weight => / 2
    | true, Rest1, Chance1 | false, Rest2, Weight => 1
    | false, Common, Chance1 => detour_of S Z t
    | false, Rest1, Chance1 => detour_of S Z t + 1
    | false, Rest2, Chance1 => detour_of S Z t - 1
    | _, _, _ => 0
    end%frac.

  Definition charge (a : nat) (Z : side) (t : nat) (case : rank) : measure -> variable -> fraction int :=
    match listed r a with
    | ForcedSets sets => forced_charge (family_of_list sets) Z t
    | CoinOf x => coin_charge x case
    end.

  Definition real_breakpoint t : R := ratio (band_top T r t).
  Definition real_knot j : R := ratio (knot_at r j).
  Definition real_charge a Z t case k v : R := ratio (charge a Z t case k v).

  Lemma ratio_half : ratio (/ 2) = 1 / 2.
  Proof. rewrite ratio_inv; to_reals; lra. Qed.

  Hypothesis Hrange : range_holds T r = true.

  Lemma range_breakpoints_good : breakpoints (bands r) real_breakpoint.
  Proof. unfold range_holds in Hrange. split_tests. now apply (claim_sound (range_claim T r)). Qed.

  Lemma ratio_detour S Z t : (1 <= t <= bands r)%nat -> backs_band (bands r) S t = true -> S (setA t) = false ->
    ratio (detour_of S Z t) = forced_detour real_breakpoint S Z t.
  Proof.
    unfold backs_band, detour_of, forced_detour. intros Ht Hbacked E. rewrite E in Hbacked.
    destruct (holds_B_upto S t), Z; to_reals; trivial. apply andb_prop in Hbacked as [?%Nat.leb_le _].
    apply ratio_inv, (band_ends _ _ t range_breakpoints_good Ht). lia.
  Qed.

  Lemma scheme_number_holds a : (a < length (meant_schemes r))%nat -> scheme_holds r (listed r a) = true.
  Proof. unfold meant_schemes. rewrite map_length. intros Ha. apply (listed_holds T), in_seq; [easy | lia]. Qed.

  Theorem range_costs_nonneg : costs_nonneg (bands r) real_breakpoint (meant_schemes r).
  Proof.
    intros a Z t case r1 r2 d1 d2 w c1 c2 Hholds%scheme_number_holds Ht ? ? Hd1 Hd2 ? ?. rewrite scheme_at_listed.
    pose proof (Rmin_l d1 d2). pose proof (Rmin_glb _ _ _ Hd1 Hd2).
    destruct (listed r a) as [sets|x]; cbn [meaning scheme_cost scheme_holds] in *.
    - rewrite forallb_forall in Hholds. specialize (Hholds t (proj2 (in_range _ _ _) Ht)).
      unfold forced_cost, backs_band in *. destruct (family_of_list sets (setA t)); [nra|].
      enough (0 <= forced_detour real_breakpoint (family_of_list sets) Z t)
        by (repeat (lra || apply Rplus_le_le_0_compat || apply Rmult_le_pos)).
      destruct (band_ends _ _ t range_breakpoints_good Ht) as (? & _ & Hbottom).
      unfold forced_detour. destruct (holds_B_upto _ t), Z; try lra. apply andb_prop in Hholds as [?%Nat.leb_le _].
      apply Rlt_le, Rinv_0_lt_compat, Hbottom. lia.
    - apply andb_prop in Hholds as [E%fltb_true E'%fltb_true]. revert E E'. to_reals.
      generalize (ratio x). intros. unfold coin_cost.
      destruct case; repeat (apply Rmult_le_pos || lra || apply Rplus_le_le_0_compat).
  Qed.

  Theorem setting_good :
    good_setting (bands r) real_breakpoint (meant_schemes r) real_knot (last_knot_number r) real_charge.
  Proof.
    split; unfold real_knot, real_charge, charge.
    - unfold last_knot_number. lia.
    - unfold knot_at. simpl. now to_reals.
    - unfold knot_at. rewrite nth_overflow by easy. now to_reals.
    - apply andb_prop in Hrange as [[_ E]%andb_prop _]. rewrite forallb_forall in E.
      intros j Hj. apply fltb_true, E, in_seq. lia.
    - intros a Z t case r1 r2 d1 d2 w c1 c2 Hholds%scheme_number_holds Ht.
      rewrite scheme_at_listed. unfold at_client, weighed.
      destruct (listed r a) as [sets|x]; cbn [meaning scheme_cost].
      + cbn [scheme_holds] in Hholds. rewrite forallb_forall in Hholds.
        specialize (Hholds t (proj2 (in_range _ _ _) Ht)).
        unfold forced_cost, forced_charge. destruct (family_of_list sets (setA t)) eqn:E;
          to_reals; rewrite ratio_half, ?ratio_detour by easy; lra.
      + unfold coin_cost. destruct case; cbn [coin_charge]; to_reals; rewrite ratio_half; lra.
    - intros a Z t case k v [-> | ->]; now destruct (listed r a), case.
    - intros a Z t k v Hholds%scheme_number_holds Hk. destruct (listed r a) as [sets|x].
      + unfold forced_charge. destruct (family_of_list sets (setA t)), Hk as [-> | ->]; to_reals; lra.
      + apply andb_prop in Hholds as [E%fltb_true E'%fltb_true]. revert E E'.
        destruct Hk as [-> | ->], v; cbn [coin_charge]; to_reals; nra.
  Qed.
End Charges.
