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

  (** The manual's rho: the route through F2 goes on from the facility of F2 for at most this many times r1. *)
  Definition onward_factor (S : Nlp.family) (Z : side) (u : nat) : fraction int :=
    (if S (setA u) then 1 else 1 + detour_of S Z u)%frac.

  (** Whether the chance of the knot [j] takes the route through F2, for the ranks second and neither. *)
  Definition goes_through_F2 (S : Nlp.family) (Z : side) (t u j : nat) : bool :=
    range_routes r && (onward_factor S Z u * knot_at r j <? detour_of S Z t)%frac.

  (** By how much the route of the knot [j] is longer than d2, for each unit of the measure [k]. *)
  Definition route_charge (S : Nlp.family) (Z : side) (t u : nat) (case : rank) (j : nat) (k : measure) :
      fraction int :=
    let f := detour_of S Z t in
    match case with
    | AsFirst => match k with Rest1 => 1 | Rest2 => 0 - 1 | Radius1 => f | _ => 0 end
    | _ => if goes_through_F2 S Z t u j then match k with Radius1 => onward_factor S Z u | _ => 0 end
           else match k with Common => f | Rest1 => f + 1 | Rest2 => f - 1 | _ => 0 end
    end%frac.

  Definition forced_charge (S : Nlp.family) Z t u case j (k : measure) (v : variable) : fraction int :=
    match v with
    | Weight => match k with Common => / 2 | Rest2 => if S (setA t) then 0 else 1 | _ => 0 end
    | Chance1 => if S (setA t) then match k with Rest1 => 1 | _ => 0 end else route_charge S Z t u case j k
    | Chance2 => 0
    end%frac.

  (** What the scheme [a] costs a client for each unit of a measure and of a variable, at the knot [j]. *)
  Definition charge (a : nat) (Z : side) (t u : nat) (case : rank) (j : nat) : measure -> variable -> fraction int :=
    match listed r a with
    | ForcedSets sets => forced_charge (family_of_list sets) Z t u case j
    | CoinOf x => coin_charge x case
    end.

  Lemma weight_has_no_route a Z t u case j k : charge a Z t u case j k Weight = charge a Z t u case 0 k Weight.
  Proof. unfold charge. now destruct (listed r a). Qed.

  Definition real_breakpoint t : R := ratio (band_top T r t).
  Definition real_knot j : R := ratio (knot_at r j).
  Definition real_charge a Z t u case j k v : R := ratio (charge a Z t (seen_band r u) case j k v).

  Lemma ratio_half : ratio (/ 2) = 1 / 2.
  Proof. rewrite ratio_inv; to_reals; lra. Qed.

  Hypothesis Hrange : range_holds T r = true.

  Lemma range_breakpoints_good : breakpoints (bands r) real_breakpoint.
  Proof. unfold range_holds in Hrange. split_tests. now apply (claim_sound (range_claim T r)). Qed.

  Section Forced.
    Variables (sets : list bool) (Z : side).
    Notation S := (family_of_list sets).
    Hypothesis Hbacked : scheme_holds r (ForcedSets sets) = true.

    Lemma ratio_detour t : (1 <= t <= bands r)%nat -> S (setA t) = false ->
      ratio (detour_of S Z t) = forced_detour real_breakpoint S Z t /\ 0 <= forced_detour real_breakpoint S Z t.
    Proof.
      intros Ht E. pose proof (proj1 (forallb_forall _ _) Hbacked t (proj2 (in_range _ _ _) Ht)) as Hband.
      destruct (band_ends _ _ t range_breakpoints_good Ht) as (? & _ & Hbottom).
      unfold backs_band, detour_of, forced_detour in *. rewrite E in Hband.
      destruct (holds_B_upto S t), Z; to_reals; try (split; [reflexivity | lra]).
      apply andb_prop in Hband as [?%Nat.leb_le _].
      split; [apply ratio_inv | apply Rlt_le, Rinv_0_lt_compat]; apply Hbottom; lia.
    Qed.

    Lemma ratio_onward u : (1 <= u <= bands r)%nat -> 0 <= ratio (onward_factor S Z u) /\
      forall r1 d2, route_through_F2 real_breakpoint S Z u r1 d2 = d2 + ratio (onward_factor S Z u) * r1.
    Proof.
      intros Hu. unfold onward_factor, route_through_F2. destruct (S (setA u)) eqn:E; to_reals; [split; intros; lra|].
      destruct (ratio_detour u Hu E) as [-> ?]. split; intros; lra.
    Qed.

    Lemma seen_on_the_route t u j : goes_through_F2 S Z t (seen_band r u) j = true -> seen_band r u = u.
    Proof. unfold goes_through_F2, seen_band. now destruct (range_routes r). Qed.

    Variables (t u : nat) (case : rank) (j : nat).
    Hypotheses (Ht : (1 <= t <= bands r)%nat) (Hu : (1 <= u <= bands r)%nat) (Hlacks : S (setA t) = false).
    Notation longer k := (ratio (route_charge S Z t (seen_band r u) case j k)).

    Lemma route_is_charged r1 r2 d1 d2 :
      Rmin (route_through_F1 real_breakpoint S Z t case r1 d1 d2) (route_through_F2 real_breakpoint S Z u r1 d2)
      <= d2 + at_client (fun k => longer k) r1 r2 d1 d2.
    Proof.
      destruct (ratio_detour t Ht Hlacks) as [Hf _], (ratio_onward u Hu) as [_ ->].
      unfold route_charge, route_through_F1, at_client.
      destruct case; try destruct (goes_through_F2 _ _ _ _ _) eqn:E; try rewrite (seen_on_the_route _ _ _ E);
        to_reals; rewrite ?Hf;
        first [apply Rle_trans with (1 := Rmin_l _ _); lra | apply Rle_trans with (1 := Rmin_r _ _); lra].
    Qed.

    Lemma route_charge_nonneg k : k <> Rest1 -> k <> Rest2 -> 0 <= longer k.
    Proof.
      destruct (ratio_detour t Ht Hlacks) as [Hf ?], (ratio_onward u Hu) as [? _]. unfold route_charge.
      destruct case; try destruct (goes_through_F2 _ _ _ _ _) eqn:E; try rewrite (seen_on_the_route _ _ _ E);
        destruct k; try easy; intros; to_reals; lra.
    Qed.
  End Forced.

  Lemma scheme_number_holds a : (a < length (meant_schemes r))%nat -> scheme_holds r (listed r a) = true.
  Proof. unfold meant_schemes. rewrite map_length. intros Ha. apply (listed_holds T), in_seq; [easy | lia]. Qed.

  Lemma coin_in_range x : scheme_holds r (CoinOf x) = true -> 0 < ratio x < 1.
  Proof. intros [E%fltb_true E'%fltb_true]%andb_prop. revert E E'. now to_reals. Qed.

  Theorem range_costs_nonneg : costs_nonneg (bands r) real_breakpoint (meant_schemes r).
  Proof.
    intros a Z t u case r1 r2 d1 d2 w c1 c2 Hholds%scheme_number_holds Ht Hu ? ? Hd1 Hd2 ? ?. rewrite scheme_at_listed.
    pose proof (Rmin_l d1 d2). pose proof (Rmin_glb _ _ _ Hd1 Hd2).
    destruct (listed r a) as [sets|x]; cbn [meaning scheme_cost].
    - unfold forced_cost. destruct (family_of_list sets (setA t)) eqn:E; [nra|].
      destruct (ratio_detour sets Z Hholds t Ht E) as [_ ?], (ratio_onward sets Z Hholds u Hu) as [? ->].
      unfold route_through_F1.
      destruct case; repeat (lra || apply Rplus_le_le_0_compat || apply Rmult_le_pos || apply Rmin_glb).
    - apply coin_in_range in Hholds. revert Hholds. generalize (ratio x). intros. unfold coin_cost.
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
    - intros a Hholds%scheme_number_holds. rewrite scheme_at_listed.
      destruct (listed r a); [easy | now apply Rlt_le, coin_in_range].
    - intros a Z t u case j r1 r2 d1 d2 w c1 c2 Hholds%scheme_number_holds Ht Hu Hc1.
      rewrite scheme_at_listed. unfold at_client, weighed.
      destruct (listed r a) as [sets|x]; cbn [meaning scheme_cost].
      + unfold forced_cost, forced_charge. destruct (family_of_list sets (setA t)) eqn:E;
          to_reals; rewrite ratio_half; [lra|].
        pose proof (Rmult_le_compat_l _ _ _ Hc1 (route_is_charged sets Z Hholds t u case j Ht Hu E r1 r2 d1 d2))
          as Hroute.
        unfold at_client in Hroute. lra.
      + unfold coin_cost. destruct case; cbn [coin_charge]; to_reals; rewrite ratio_half; lra.
    - intros a Z t u j v Hholds%scheme_number_holds Ht Hu. destruct (listed r a) as [sets|x], v; try apply Rle_refl.
      unfold forced_charge. destruct (family_of_list sets (setA t)) eqn:E; [apply Rle_refl|].
      apply Rle_trans with 0; [cbn [route_charge]; to_reals; lra | now apply route_charge_nonneg].
    - intros a Z t u case j k v Hholds%scheme_number_holds Ht Hu Hk. destruct (listed r a) as [sets|x].
      + unfold forced_charge. destruct (family_of_list sets (setA t)) eqn:E, v, Hk as [-> | ->];
          (now apply route_charge_nonneg) || (to_reals; lra).
      + apply coin_in_range in Hholds. destruct Hk as [-> | ->], case, v; cbn [coin_charge]; to_reals;
          repeat (lra || apply Rmult_le_pos).
  Qed.
End Charges.
