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

  Record cost_row := CostRow {
    on_weights : list (option int);
    on_chances1 : list (option int);
    on_chances2 : list (option int)
  }.

  (** For each side, a rank and its rows for each band of the client. *)
  Record client_table := ClientTable {
    half_bound : int;
    knot_scale : int;
    scaled_knots : list int;
    cost_rows : list (side * list (rank * by_measure cost_row))
  }.

  Variables (T : fraction int) (r : b_range int) (uncapped : nat -> bool).

  Definition client_kinds : list (nat * rank) := list_prod (range 1 (bands r)) [AsFirst; AsSecond; AsNeither].

  Definition cost_fractions : list (fraction int) :=
    (T * / 2)%frac ::
    flat_map (fun '(Z, (t, case), k, v) => map (fun a => charge T r a Z t case k v) (scheme_numbers r))
      (list_prod (list_prod (list_prod [SideB; SideC] client_kinds) [Common; Rest1; Rest2; Radius1; Radius2])
                 [Weight; Chance1; Chance2]).

  Definition knot_fractions : list (fraction int) := map (knot_at r) (knot_numbers r).

  Definition rows_for (s : int) Z t case : by_measure cost_row :=
    let row k v := sparse (map (fun a => scaled s (charge T r a Z t case k v)) (scheme_numbers r)) in
    tabulate (fun k => CostRow (row k Weight) (row k Chance1) (row k Chance2)).

  Definition client_table_at (s q : int) : client_table :=
    ClientTable (scaled s (T * / 2)) q (map (fun j => scaled q (knot_at r j)) (knot_numbers r))
      (map (fun Z => (Z, map (fun '(t, case) => (case, rows_for s Z t case)) client_kinds)) [SideB; SideC]).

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

    Definition overruns (rows : by_measure cost_row) (fixed : by_measure int) (chances : list int * list int) :
      by_measure int :=
      tabulate (fun k => let row := select rows k in
        add_products (add_products (select fixed k) (on_chances1 row) (fst chances)) (on_chances2 row) (snd chances)).

    Definition clients_pass : bool :=
      let weights := map (weight_of e) (scheme_numbers r) in
      let credit := tabulate (fun k => opp (allowance_of_measure k)) in
      forallb (fun '(Z, kinds) =>
        let policies := map (chances_of r e Z) (range 1 (bands r)) in
        forallb (fun '(case, rows) =>
          let fixed := tabulate (fun k => add_products (select credit k) (on_weights (select rows k)) weights) in
          forallb (fun policy =>
            let at_knots := combine (scaled_knots table) (map (overruns rows fixed) policy) in
            forallb (fun who => lines_hold (map (line_for case who) at_knots)) [NearF2; Midway; AtF1])
          policies) kinds) (cost_rows table).
  End AtAnEnd.

  Notation overrun := (overrun (meant_schemes r) (ratio T) (real_charge T r) uncapped).

  Lemma real_overruns s q e Z t1 t2 case j k :
    clears s cost_fractions = true -> 0 < real (b_bottom e) -> In (t1, case) client_kinds ->
    let rows := rows_for s Z t1 case in let all f := map f (scheme_numbers r) in let p := end_sample r e in
    let credit := tabulate (fun k => opp (allowance_of_measure (client_table_at s q) e k)) in
    let fixed := tabulate (fun k => add_products (select credit k) (on_weights (select rows k)) (all (weight_of e))) in
    real (select (overruns rows fixed (all (chance_of r e place1 Z t2 j), all (chance_of r e place2 Z t2 j))) k) =
    real s * overrun (end_b e) Z t1 case (sample_weight p) (at_knot1 p Z t2 j) (at_knot2 p Z t2 j) k.
  Proof.
    intros Hs Hb Hkind. cbv zeta. unfold overruns, rows_for, Interpolation.overrun.
    rewrite !select_tabulate, credited_weight, over_meant_schemes.
    cbn [on_weights on_chances1 on_chances2 fst snd]. rewrite !real_add_products, real_opp.
    assert (Hcredit : real (allowance_of_measure (client_table_at s q) e k) =
      real s * (real (weight_sum r e uncapped) * real (b_bottom e) * real (chance_bottom e)
                * ratio T * bipoint_share (end_b e) k)).
    { unfold allowance_of_measure, end_b. cbn [half_bound client_table_at].
      destruct k; cbn [bipoint_share]; to_reals; rewrite ?(real_scaled _ _ _ Hs (in_eq _ _)), ?ratio_mul, ?ratio_half;
        field; lra. }
    assert (Hentry : forall a v, In a (scheme_numbers r) ->
      real (scaled s (charge T r a Z t1 case k v)) = real s * real_charge T r a Z t1 case k v).
    { intros a v Ha. rewrite (real_scaled _ _ _ Hs); [reflexivity|].
      right. apply in_flat_map. exists (Z, (t1, case), k, v). split; [|apply in_map_iff; eauto].
      repeat (exact Hkind || apply in_prod); [destruct Z | destruct k | destruct v]; simpl; tauto. }
    rewrite Hcredit. clear Hcredit. unfold weighed. cbn [end_sample sample_weight at_knot1 at_knot2].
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
    { intros a Z t j _. repeat (split; [now apply chance_in_range|]). apply forced_never_closes. }
    intros Z t1 t2 case who i j Ht1%in_range Ht2%in_range Hij Hj P.
    assert (Hkind : In (t1, case) client_kinds) by (apply in_prod; [easy | destruct case; simpl; tauto]).
    unfold clients_pass in Hpass. cbn [cost_rows scaled_knots client_table_at] in Hpass.
    apply (passes_at Z) in Hpass; [|destruct Z; simpl; tauto].
    apply (passes_at (t1, case)), (passes_at t2) in Hpass; trivial.
    apply forallb_forall with (x := who) in Hpass; [|destruct who; simpl; tauto].
    rewrite chances_of_spec, map_map, map_combine in Hpass. revert Hpass.
    match goal with |- lines_hold (map ?f _) = true -> _ => set (line := f) end. intros Hpass.
    assert (E : forall i j, (i <= last_knot_number r)%nat ->
                real (crossed (line j) (line i)) = real s * real q * P i j).
    { clear - Hs Hq Hb Hkind. intros i j Hi.
      apply (real_crossed (client_table_at s q)); [intros k; now apply real_overruns|].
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
