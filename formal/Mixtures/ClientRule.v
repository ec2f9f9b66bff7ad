(** Rule 5, on rows of integers that are computed once for a range. *)
From Bipoint Require Export Mixtures.Policies.

(** A function of the measures, with its five values computed once. *)
Record by_measure (X : Type) := ByMeasure { of_common : X; of_rest1 : X; of_rest2 : X; of_radius1 : X; of_radius2 : X }.

Definition tabulate {X} (f : measure -> X) : by_measure X :=
  ByMeasure X (f Common) (f Rest1) (f Rest2) (f Radius1) (f Radius2).

Definition select {X} (v : by_measure X) (k : measure) : X :=
  match k with
  | Common => of_common X | Rest1 => of_rest1 X | Rest2 => of_rest2 X
  | Radius1 => of_radius1 X | Radius2 => of_radius2 X
  end v.

Lemma select_tabulate {X} (f : measure -> X) k : select (tabulate f) k = f k.
Proof. now destruct k. Qed.

Section Neighbours.
  Context {X : Type} (alone : X -> bool) (together : X -> X -> bool).

  Fixpoint along (l : list X) : bool :=
    match l with
    | [] => true
    | p :: rest => alone p && match rest with [] => true | next :: _ => together p next end && along rest
    end.

  Lemma along_spec (f : nat -> X) n j : forall first, along (map f (seq first n)) = true ->
    (first <= j < first + n)%nat ->
    alone (f j) = true /\ ((S j < first + n)%nat -> together (f j) (f (S j)) = true).
  Proof.
    induction n as [|n IH]; intros first E Hj; [lia|]. cbn [seq map along] in E. split_tests.
    destruct (Nat.eq_dec j first) as [->|].
    - split; [easy|]. now destruct n; [lia|].
    - destruct (IH (S first)) as [? Hnext]; [easy | lia |]. split; [easy | intros; apply Hnext; lia].
  Qed.
End Neighbours.

Lemma map_combine {X Y Z W} (h : Y * Z -> W) (f : X -> Y) (g : X -> Z) l :
  map h (combine (map f l) (map g l)) = map (fun x => h (f x, g x)) l.
Proof. induction l; simpl; congruence. Qed.

Section ClientRule.
  Context {int : Type} `{Exact int}.

  Notation row := (list (option int)).

  (** The costs of the clients with one side, bands t and u, and rank. Those of the two chances are listed by
      knot, as the route depends on it. *)
  Record cost_rows := CostRows {
    rows_rank : rank;
    on_weights : by_measure row;
    on_chances : list (by_measure (row * row))
  }.

  (** For each side and band u, the rows of every kind of client. *)
  Record client_table := ClientTable {
    half_bound : int;
    knot_scale : int;
    scaled_knots : list int;
    all_rows : list (side * nat * list cost_rows)
  }.

  Variables (T : fraction int) (r : b_range int) (uncapped : nat -> bool).

  Definition sides_and_bands : list (side * nat) := list_prod [SideB; SideC] (neighbour_bands r).

  (** A client's band t and rank. With routes, the first rank has t = u. The second rank is left out, as it
      passes whenever the rank neither does. *)
  Definition client_kinds (u : nat) : list (nat * rank) :=
    list_prod (if range_routes r then [u] else range 1 (bands r)) [AsFirst]
    ++ list_prod (range 1 (bands r)) [AsNeither].

  Lemma kind_is_listed t u case : (1 <= t <= bands r)%nat -> tested_rank case t u ->
    In (t, case) (client_kinds (seen_band r u)).
  Proof.
    intros Ht%in_range Hcase. apply in_or_app.
    destruct Hcase as [->|[-> ?]]; [right | left]; apply in_prod; simpl; auto.
    unfold seen_band. destruct (range_routes r); [left; symmetry|]; auto.
  Qed.

  Definition cost_fractions : list (fraction int) :=
    (T * / 2)%frac ::
    flat_map (fun '(Z, u) =>
      flat_map (fun '(t, case, j, k, v) => map (fun a => charge T r a Z t u case j k v) (scheme_numbers r))
        (list_prod (list_prod (list_prod (client_kinds u) (knot_numbers r)) [Common; Rest1; Rest2; Radius1; Radius2])
                   [Weight; Chance1; Chance2])) sides_and_bands.

  Definition knot_fractions : list (fraction int) := map (knot_at r) (knot_numbers r).

  Definition row_for (s : int) Z t u case j k v : row :=
    sparse (map (fun a => scaled s (charge T r a Z t u case j k v)) (scheme_numbers r)).

  Definition rows_for (s : int) Z t u case : cost_rows :=
    let entries := row_for s Z t u case in
    CostRows case (tabulate (fun k => entries 0%nat k Weight))
      (map (fun j => tabulate (fun k => (entries j k Chance1, entries j k Chance2))) (knot_numbers r)).

  Definition client_table_at (s q : int) : client_table :=
    ClientTable (scaled s (T * / 2)) q (map (fun j => scaled q (knot_at r j)) (knot_numbers r))
      (map (fun '(Z, u) => (Z, u, map (fun '(t, case) => rows_for s Z t u case) (client_kinds u))) sides_and_bands).

  Definition make_client_table : option client_table :=
    let costs := cost_fractions in let s := common_scale costs in let q := common_scale knot_fractions in
    if clears s costs && clears q knot_fractions then Some (client_table_at s q) else None.

  Section AtAnEnd.
    Variables (table : client_table) (e : leaf_end int).

    Definition allowance_of_measure (k : measure) : int :=
      let unit := mul (half_bound table) (mul (weight_sum r e uncapped) (chance_bottom e)) in
      match k with
      | Common => mul unit (b_bottom e)
      | Rest1 => mul unit (twice (sub (b_bottom e) (b_top e)))
      | Rest2 => mul unit (twice (b_top e))
      | _ => zero
      end.

    (** With the chances of one knot, a client's P is [constant + slope * knot], at any knot. *)
    Record knot_line := KnotLine { own_knot : int; constant : int; slope : int }.

    Definition line_for case who (at_knot : int * by_measure int) : knot_line :=
      let line := client_line add sub case who (select (snd at_knot)) in
      KnotLine (fst at_knot) (mul (fst line) (knot_scale table)) (snd line).

    Definition crossed (p other : knot_line) : int := add (constant p) (mul (slope p) (own_knot other)).

    Definition lines_hold : list knot_line -> bool :=
      along (fun p => negb (is_positive (crossed p p)))
            (fun p next => negb (is_positive (add (crossed p next) (crossed next p)))).

    Definition overruns (fixed : by_measure int) (at_knot : by_measure (row * row) * (list int * list int)) :=
      let '(rows, (chances1, chances2)) := at_knot in
      tabulate (fun k => let (row1, row2) := select rows k in
        add_products (add_products (select fixed k) row1 chances1) row2 chances2).

    Definition clients_pass : bool :=
      let weights := map (weight_of e) (scheme_numbers r) in
      let credit := tabulate (fun k => opp (allowance_of_measure k)) in
      forallb (fun '(Z, u, kinds) =>
        let policies := map (fun t => chances_of r e Z t u) (range 1 (bands r)) in
        forallb (fun rows =>
          let fixed := tabulate (fun k => add_products (select credit k) (select (on_weights rows) k) weights) in
          forallb (fun policy =>
            let at_knots := combine (scaled_knots table) (map (overruns fixed) (combine (on_chances rows) policy)) in
            forallb (fun who => lines_hold (map (line_for (rows_rank rows) who) at_knots)) [NearF2; Midway; AtF1])
          policies) kinds) (all_rows table).
  End AtAnEnd.

  Notation overrun := (overrun (meant_schemes r) (ratio T) (real_charge T r) uncapped).

  Lemma real_overruns s q e Z t1 t2 u case j k : let u' := seen_band r u in
    clears s cost_fractions = true -> 0 < real (b_bottom e) ->
    In (Z, u') sides_and_bands -> In (t1, case) (client_kinds u') -> In j (knot_numbers r) ->
    let entries := row_for s Z t1 u' case in let all f := map f (scheme_numbers r) in
    let credit := tabulate (fun k => opp (allowance_of_measure (client_table_at s q) e k)) in
    let fixed := tabulate (fun k =>
      add_products (select credit k) (select (on_weights (rows_for s Z t1 u' case)) k) (all (weight_of e))) in
    real (select (overruns fixed (tabulate (fun k => (entries j k Chance1, entries j k Chance2)),
                                  (all (chance_of r e place1 Z t2 u' j), all (chance_of r e place2 Z t2 u' j)))) k) =
    real s * overrun (end_b e) (end_sample r e) Z t1 t2 u case j k.
  Proof.
    intros u' Hs Hb Hside Hkind Hj. cbv zeta. unfold overruns, Interpolation.overrun. cbn [on_weights rows_for].
    rewrite !select_tabulate, credited_weight, over_meant_schemes. unfold row_for.
    rewrite (map_ext _ (fun a => scaled s (charge T r a Z t1 u' case j k Weight)))
      by (intros; now rewrite (weight_has_no_route _ _ _ _ _ _ _ j)).
    rewrite !real_add_products, real_opp.
    assert (Hcredit : real (allowance_of_measure (client_table_at s q) e k) =
      real s * (real (weight_sum r e uncapped) * real (b_bottom e) * real (chance_bottom e)
                * ratio T * bipoint_share (end_b e) k)).
    { unfold allowance_of_measure, end_b. cbn [half_bound client_table_at].
      destruct k; cbn [bipoint_share]; to_reals; rewrite ?(real_scaled _ _ _ Hs (in_eq _ _)), ?ratio_mul, ?ratio_half;
        field; lra. }
    assert (Hentry : forall a v, In a (scheme_numbers r) ->
      real (scaled s (charge T r a Z t1 u' case j k v)) = real s * real_charge T r a Z t1 u case j k v).
    { intros a v Ha. rewrite (real_scaled _ _ _ Hs); [reflexivity|].
      right. apply in_flat_map. exists (Z, u'). split; [easy|].
      apply in_flat_map. exists (t1, case, j, k, v). split; [|apply in_map_iff; eauto].
      repeat (assumption || apply in_prod); [destruct k | destruct v]; simpl; tauto. }
    rewrite Hcredit. clear Hcredit. unfold weighed. cbn [end_sample sample_weight at_knot1 at_knot2]. fold u'.
    induction (scheme_numbers r) as [|a l IH]; cbn [sum]; [ring|].
    rewrite !Hentry by apply in_eq. specialize (IH (fun a v Ha => Hentry a v (in_cons _ _ _ Ha))). lra.
  Qed.

  Lemma real_crossed table case who q q' v v' s f x :
    (forall k, real (select v k) = s * f k) -> real q' = real (knot_scale table) * x ->
    real (crossed (line_for table case who (q, v)) (line_for table case who (q', v'))) =
      s * real (knot_scale table) * at_ratio case who f x.
  Proof.
    intros Hv Hq. unfold crossed, line_for, at_ratio. cbn [constant slope own_knot fst snd].
    destruct case, who; cbn [client_line fst snd]; to_reals; rewrite !Hv, Hq; ring.
  Qed.

  Theorem clients_sound table e : make_client_table = Some table -> 0 < real (b_bottom e) ->
    terms_in_range e = true -> clients_pass table e = true ->
    sample_holds (bands r) (meant_schemes r) (ratio T) (real_knot r) (last_knot_number r)
                 (real_charge T r) uncapped (end_b e) (end_sample r e).
  Proof.
    unfold make_client_table. cbv zeta. generalize (common_scale cost_fractions), (common_scale knot_fractions).
    intros s q.
    destruct (_ && _) eqn:E; [|easy]. apply andb_prop in E as [Hs Hq]. intros [= <-] Hb Hterms Hpass. split.
    { intros a Z t u j _. repeat (split; [now apply chance_in_range|]). apply forced_never_closes. }
    intros Z t1 t2 u case who i j Ht1 Ht2%in_range Hu Hcase Hij Hj P.
    pose proof (kind_is_listed t1 u case Ht1 Hcase) as Hkind.
    assert (Hside : In (Z, seen_band r u) sides_and_bands)
      by (apply in_prod; [destruct Z; simpl; tauto | now apply seen_band_listed]).
    unfold clients_pass in Hpass. cbn [all_rows scaled_knots client_table_at] in Hpass.
    apply (passes_at (Z, seen_band r u)), (passes_at (t1, case)), (passes_at t2) in Hpass; trivial.
    apply forallb_forall with (x := who) in Hpass; [|destruct who; simpl; tauto].
    cbn [on_chances rows_rank rows_for] in Hpass. rewrite chances_of_spec, !map_combine in Hpass. revert Hpass.
    match goal with |- lines_hold (map ?f _) = true -> _ => set (line := f) end. intros Hpass.
    assert (E : forall i j, (i <= last_knot_number r)%nat -> (j <= last_knot_number r)%nat ->
                real (crossed (line j) (line i)) = real s * real q * P i j).
    { clear - Hs Hq Hb Hside Hkind. intros i j Hi Hj.
      apply (real_crossed (client_table_at s q)); [intros k; apply real_overruns; trivial; apply in_seq; lia|].
      apply (real_scaled _ _ _ Hq), in_map, in_seq. lia. }
    pose proof (Rmult_lt_0_compat _ _ (scale_positive _ _ Hs) (scale_positive _ _ Hq)) as Hscale.
    apply along_spec with (j := i) in Hpass as [Halone Htogether]; [|lia]. clearbody P line.
    rewrite negb_true_iff, <- not_true_iff_false, is_positive_iff in Halone, Htogether.
    assert (j = i \/ j = S i) as [-> | ->] by lia.
    - rewrite E in Halone by easy. nra.
    - specialize (Htogether ltac:(lia)). rewrite real_add, !E in Htogether by lia. nra.
  Qed.
End ClientRule.

Arguments client_table : clear implicits.
