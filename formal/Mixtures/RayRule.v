(** Rule 6: the excesses of a leaf's rays, as forms in the prices. *)
From Bipoint Require Export Checker.Extents Mixtures.ClientRule Mixtures.Peaks.

Section RayRule.
  Context {int : Type} `{Exact int} (r : b_range int).

  (** By how much each chance lowers the count of a facility of F2. *)
  Definition saving1 (a : nat) : fraction int := match listed r a with ForcedSets _ => 1%frac | CoinOf x => x end.
  Definition saving2 (a : nat) : fraction int :=
    match listed r a with ForcedSets _ => 0 | CoinOf x => x * (1 - x) end%frac.

  (** The count of a facility of A_t. *)
  Definition opening (t a : nat) : fraction int :=
    match listed r a with ForcedSets sets => if family_of_list sets (setA t) then 1 else 0 | CoinOf x => x end%frac.

  Record count_table := CountTable { count_scale : int; savings : list (int * int); openings : list (nat * list int) }.

  Definition count_fractions : list (fraction int) :=
    flat_map (fun a => saving1 a :: saving2 a :: map (fun t => opening t a) (range 1 (bands r))) (scheme_numbers r).

  Definition count_table_at (s : int) : count_table :=
    CountTable s (map (fun a => (scaled s (saving1 a), scaled s (saving2 a))) (scheme_numbers r))
               (map (fun t => (t, map (fun a => scaled s (opening t a)) (scheme_numbers r))) (range 1 (bands r))).

  Definition make_count_table : option count_table :=
    let s := common_scale count_fractions in if clears s count_fractions then Some (count_table_at s) else None.

  Fixpoint less_savings (open : list int) (savings : list (int * int)) (c1 c2 : list int) : list int :=
    match open, savings, c1, c2 with
    | o :: open, (s1, s2) :: savings, a :: c1, b :: c2 =>
      sub o (add (mul s1 a) (mul s2 b)) :: less_savings open savings c1 c2
    | _, _, _, _ => []
    end.

  Lemma less_savings_map {X} (o s1 s2 c1 c2 : X -> int) l :
    less_savings (map o l) (map (fun a => (s1 a, s2 a)) l) (map c1 l) (map c2 l) =
    map (fun a => sub (o a) (add (mul (s1 a) (c1 a)) (mul (s2 a) (c2 a)))) l.
  Proof. induction l; simpl; congruence. Qed.

  (** The sites of one set: a band u and a knot. *)
  Definition sites : list (nat * nat) := list_prod (neighbour_bands r) (knot_numbers r).

  Lemma over_sites {X Y} (f : Y -> X) (at_site : nat -> nat -> Y) (by_band : nat -> list Y) :
    (forall u, by_band u = map (at_site u) (knot_numbers r)) ->
    map f (flat_map by_band (neighbour_bands r)) = map (fun site => f (at_site (fst site) (snd site))) sites.
  Proof.
    intros E. unfold sites. induction (neighbour_bands r) as [|u l IH]; [easy|].
    cbn [flat_map list_prod]. now rewrite !map_app, IH, E, !map_map.
  Qed.

  Lemma site_is_listed u j : (1 <= u <= bands r)%nat -> (j <= last_knot_number r)%nat -> In (seen_band r u, j) sites.
  Proof. intros. apply in_prod; [now apply seen_band_listed | apply in_seq; lia]. Qed.

  Section Forms.
    Variable table : count_table.

    (** [open] is the excess if the facility never closes. *)
    Definition excess_forms e Z t (open : list int) : list (list int) :=
      map (fun chances => less_savings open (savings table) (fst chances) (snd chances))
          (flat_map (chances_of r e Z t) (neighbour_bands r)).

    Definition pair_forms_at e t (open : list int) : list (list int) :=
      excess_forms e SideB t (map (fun p => mul (fst p) (snd p)) (combine open (map (weight_of e) (scheme_numbers r)))).

    Definition single_forms_at e t : list (list int) :=
      let unit := mul (count_scale table) (mul (sub (b_bottom e) (b_top e)) (chance_bottom e)) in
      excess_forms e SideC t (map (fun a => mul unit (written_weight e a)) (scheme_numbers r)).

    Definition ray_forms (e0 e1 : leaf_end int) : list (band_forms int) :=
      let unit := mul (count_scale table) (mul (sub (b_top e1) (b_top e0)) (chance_bottom e0)) in
      let drift := map (fun a => mul unit (sub (written_weight e1 a) (written_weight e0 a))) (scheme_numbers r) in
      map (fun '(t, open) => BandForms (2 <=? t)%nat (combine (pair_forms_at e0 t open) (pair_forms_at e1 t open))
                                       (combine (single_forms_at e0 t) (single_forms_at e1 t)) drift) (openings table).
  End Forms.

  Lemma in_combine_maps {X Y Z} (f : X -> Y) (h : X -> Z) l x : In x l -> In (f x, h x) (combine (map f l) (map h l)).
  Proof. intros Hx. rewrite <- (map_id (combine _ _)), map_combine. now apply (in_map (fun x => (f x, h x))). Qed.

  Section Values.
    Variables (s : int) (x : point) (t : nat).
    Hypotheses (Hs : clears s count_fractions = true) (Ht : In t (range 1 (bands r))).
    Notation at_prices := (at_prices (meant_schemes r) x).

    Lemma value_at_prices f h : (forall a, In a (scheme_numbers r) -> real (f a) = real s * h a) ->
      value (map f (scheme_numbers r)) x = real s * at_prices h.
    Proof.
      intros E. unfold Interpolation.at_prices. rewrite over_meant_schemes, <- sum_scale. unfold scheme_numbers at 1.
      rewrite value_of_map. apply sum_ext. intros a ->%E. ring.
    Qed.

    Lemma real_counts a : In a (scheme_numbers r) ->
      real (scaled s (saving1 a)) = real s * ratio (saving1 a) /\
      real (scaled s (saving2 a)) = real s * ratio (saving2 a) /\
      real (scaled s (opening t a)) = real s * ratio (opening t a).
    Proof.
      intros Ha. repeat split; apply (real_scaled _ _ _ Hs), in_flat_map; exists a;
        auto using in_eq, in_cons, (in_map (fun t => opening t a)).
    Qed.

    Lemma pair_forms_spec e : exists form,
      pair_forms_at (count_table_at s) e t (map (fun a => scaled s (opening t a)) (scheme_numbers r)) =
        map form sites /\
      forall u j, value (form (seen_band r u, j)) x =
        real s * at_prices (pair_excess (meant_schemes r) (end_sample r e) t u j).
    Proof.
      eexists. split; [unfold pair_forms_at, excess_forms; rewrite map_combine; apply over_sites, chances_of_spec|].
      intros u j. cbn [savings count_table_at fst snd]. rewrite less_savings_map. apply value_at_prices.
      intros a (E1 & E2 & E3)%real_counts. unfold pair_excess, count_F1.
      rewrite scheme_at_listed. to_reals. rewrite E1, E2, E3.
      unfold saving1, saving2, opening.
      destruct (listed r a) as [sets|]; cbn [meaning count_F2 end_sample sample_weight at_knot1 at_knot2];
        [destruct (family_of_list sets _); cbn [indicator]|]; to_reals; ring.
    Qed.

    Lemma single_forms_spec e : 0 < real (b_bottom e) -> exists form,
      single_forms_at (count_table_at s) e t = map form sites /\
      forall u j, value (form (seen_band r u, j)) x =
        real s * at_prices (single_excess (meant_schemes r) (end_b e) (end_sample r e) t u j).
    Proof.
      intros Hb. eexists. split; [unfold single_forms_at, excess_forms; apply over_sites, chances_of_spec|].
      intros u j. cbn [savings count_scale count_table_at fst snd]. rewrite less_savings_map. apply value_at_prices.
      intros a (E1 & E2 & _)%real_counts. unfold single_excess, end_b. rewrite scheme_at_listed.
      to_reals. rewrite E1, E2.
      unfold saving1, saving2. destruct (listed r a); cbn [meaning count_F2 end_sample sample_weight at_knot1 at_knot2];
        unfold weight_of, unit_of; to_reals; field; lra.
    Qed.
  End Values.

  (** [frame] has a form for each scheme: its cap, or else its price. *)
  Definition with_caps (frame : list (list int)) (band : band_forms int) : band_forms int :=
    map_forms (from_local frame) band.

  Definition capped_prices (frame : list (list int)) (x : point) : point := fun a => value (nth a frame []) x.

  Lemma value_with_caps x f : forall frame, value (from_local frame f) x = value f (capped_prices frame x).
  Proof.
    unfold from_local. induction f as [|c f IH]; intros [|form frame]; trivial.
    - symmetry. apply value_at_origin. now intros [].
    - simpl. rewrite value_plus, value_times. f_equal. apply IH.
  Qed.

  Theorem rays_sound find table m c prices frame e0 e1 :
    finds_peaks find -> make_count_table = Some table -> in_cell m c prices ->
    0 < real (b_bottom e0) -> b_bottom e1 = b_bottom e0 -> chance_bottom e1 = chance_bottom e0 ->
    bands_pass find (map (with_caps frame) (ray_forms table e0 e1)) c = true ->
    rays_hold (bands r) (meant_schemes r) (last_knot_number r) (capped_prices frame prices)
              (end_b e0) (end_b e1) (end_sample r e0) (end_sample r e1).
  Proof.
    unfold make_count_table. cbv zeta. generalize (common_scale count_fractions). intros s Hfind.
    destruct (clears _ _) eqn:Hs; [|easy].
    intros [= <-] Hx Hb Hbottom Hchance Hpass t u u' i j Ht%in_range Hu Hu' Hi Hj.
    unfold ray_forms in Hpass. cbn [openings count_table_at] in Hpass. rewrite !map_map in Hpass.
    apply (fun E => bands_pass_sound find Hfind m _ c _ prices E (in_map _ _ t Ht) Hx) in Hpass.
    apply below_before_mapping in Hpass. cbv beta iota in Hpass. set (x := capped_prices frame prices).
    destruct (pair_forms_spec s x t Hs Ht e0) as (pair0 & E0 & Hpair0),
             (pair_forms_spec s x t Hs Ht e1) as (pair1 & E1 & Hpair1).
    destruct (single_forms_spec s x t Hs Ht e0 Hb) as (single0 & E2 & Hsingle0).
    destruct (single_forms_spec s x t Hs Ht e1) as (single1 & E3 & Hsingle1); [now rewrite Hbottom|].
    rewrite E0, E1, E2, E3 in Hpass.
    specialize (Hpass _ _ (in_combine_maps _ _ _ _ (site_is_listed u i Hu Hi))
                          (in_combine_maps _ _ _ _ (site_is_listed u' j Hu' Hj))).
    cbn [joined drift_form fst snd] in Hpass. rewrite !value_with_caps in Hpass. fold x in Hpass.
    rewrite Hpair0, Hpair1, Hsingle0, Hsingle1 in Hpass.
    rewrite (value_at_prices s x _ (fun a =>
      (end_b e1 - end_b e0) * (sample_weight (end_sample r e1) a - sample_weight (end_sample r e0) a))) in Hpass.
    - pose proof (scale_positive _ _ Hs) as Hpositive. cbv beta zeta. unfold band_below, below_zero in *.
      repeat split; apply (Rmult_le_reg_l _ _ _ Hpositive); lra.
    - intros a _. cbn [count_scale count_table_at end_sample sample_weight]. unfold end_b, weight_of, unit_of.
      rewrite Hbottom, Hchance. to_reals. field. lra.
  Qed.
End RayRule.

Arguments count_table : clear implicits.
