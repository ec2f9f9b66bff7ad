(** The terms of a leaf at one end of its range of b, as integers at one scale, and rule 4. *)
From Bipoint Require Export Mixtures.Charges.

(** Here b is [b_top / b_bottom], and a chance is a number of the policy over [chance_bottom]. *)
Record leaf_end (int : Type) :=
  LeafEnd { b_top : int; b_bottom : int; chance_bottom : int; end_terms : list (list int) }.
Arguments LeafEnd {int}.
Arguments b_top {int}.
Arguments b_bottom {int}.
Arguments chance_bottom {int}.
Arguments end_terms {int}.

Section Policies.
  Context {int : Type} `{Exact int} (r : b_range int) (e : leaf_end int).

  Definition term_of (a : nat) : list int := nth a (end_terms e) [].
  Definition written_weight (a : nat) : int := hd zero (term_of a).

  (** The sets that a policy lists before Z_t, if it skips none. *)
  Definition sets_before (Z : side) (t : nat) : list nat :=
    flat_map (fun s => [setB s; setC s]) (seq 1 (t - 1)) ++ match Z with SideB => [] | SideC => [setB t] end.

  (** Only with routes, and only to a forced scheme that lacks some A_t, does the band u matter. *)
  Definition tells_bands_apart (sets : list bool) : bool :=
    range_routes r && negb (forallb (fun t => family_of_list sets (setA t)) (range 1 (bands r))).

  (** Where c_1 and c_2 stand in the policy of the scheme [a], for the first knot and the band [u], and how far on
      the next knot is. *)
  Record policy_place := PolicyPlace { place1 : option nat; place2 : option nat; stride : nat }.

  Definition place_of (Z : side) (t u a : nat) : policy_place :=
    let knots := S (last_knot_number r) in
    match listed r a with
    | ForcedSets sets =>
        let is_free W := negb (family_of_list sets W) in
        let (width, offset) := if tells_bands_apart sets then (bands r, u - 1)%nat else (1, 0)%nat in
        let first := (length (filter is_free (sets_before Z t)) * knots * width + offset)%nat in
        PolicyPlace (if is_free (setZ Z t) then Some first else None) None width
    | CoinOf _ => let first := (2 * length (sets_before Z t) * knots)%nat in PolicyPlace (Some first) (Some (S first)) 2
    end.

  (** Weights and chances are multiplied by both denominators. *)
  Definition unit_of (a : nat) : int := mul (written_weight a) (b_bottom e).
  Definition weight_of (a : nat) : int := mul (unit_of a) (chance_bottom e).

  Definition read_chance (which : policy_place -> option nat) (p : policy_place)
      (unit : int) (term : list int) (j : nat) : int :=
    match which p with Some first => mul unit (nth (stride p * j + first) (tl term) zero) | None => zero end.

  Definition chance_of which Z t u j a : int := read_chance which (place_of Z t u a) (unit_of a) (term_of a) j.

  (** For each knot of Z_t and the band [u], every scheme's two chances. *)
  Definition chances_of Z t u : list (list int * list int) :=
    let sources := map (fun a => (place_of Z t u a, unit_of a, term_of a)) (scheme_numbers r) in
    let all which j := map (fun '(p, unit, term) => read_chance which p unit term j) sources in
    map (fun j => (all place1 j, all place2 j)) (knot_numbers r).

  Lemma chances_of_spec Z t u : chances_of Z t u =
    map (fun j => (map (chance_of place1 Z t u j) (scheme_numbers r),
                   map (chance_of place2 Z t u j) (scheme_numbers r)))
        (knot_numbers r).
  Proof. apply map_ext. intros j. now rewrite !map_map. Qed.

  Variable uncapped : nat -> bool.

  Definition weight_sum : int := fold_right (fun a => add (written_weight a)) zero (filter uncapped (scheme_numbers r)).

  Definition terms_in_range : bool :=
    is_positive (chance_bottom e) &&
    forallb (fun term => is_nonneg (hd zero term) &&
                         forallb (fun n => is_nonneg n && negb (ltb (chance_bottom e) n)) (tl term))
            (end_terms e).

  Definition end_b : R := real (b_top e) / real (b_bottom e).

  Definition end_sample : sample :=
    Sample (fun a => real (weight_of a)) (fun Z t u j a => real (chance_of place1 Z t (seen_band r u) j a))
           (fun Z t u j a => real (chance_of place2 Z t (seen_band r u) j a)).

  Lemma credited_weight :
    credited (meant_schemes r) uncapped (sample_weight end_sample) =
      real weight_sum * real (b_bottom e) * real (chance_bottom e).
  Proof.
    unfold credited. rewrite over_meant_schemes, <- sum_filter. unfold weight_sum. simpl. unfold weight_of, unit_of.
    induction (filter _ _) as [|a l IH]; simpl; rewrite ?IH; to_reals; ring.
  Qed.

  Lemma chance_in_range which Z t u j a : 0 < real (b_bottom e) -> terms_in_range = true ->
    0 <= real (chance_of which Z t u j a) <= real (weight_of a).
  Proof.
    intros Hb [HR%is_positive_iff Hterms]%andb_prop. rewrite forallb_forall in Hterms.
    assert (0 <= real (written_weight a) /\ forall i, 0 <= real (nth i (tl (term_of a)) zero) <= real (chance_bottom e))
      as [Hy Hn].
    { unfold written_weight, term_of.
      destruct (nth_in_or_default a (end_terms e) []) as [[Hy%is_nonneg_iff Hn]%Hterms%andb_prop| ->].
      - split; [easy|]. intros i. rewrite forallb_forall in Hn.
        edestruct nth_in_or_default as [Hin|E]; [|rewrite E; to_reals; lra].
        apply Hn, andb_prop in Hin as [?%is_nonneg_iff E]. revert E. case ltb_spec; [easy | lra].
      - split; [|intros []]; simpl; to_reals; lra. }
    unfold chance_of, read_chance, weight_of, unit_of. pose proof (Rmult_le_pos _ _ Hy (Rlt_le _ _ Hb)).
    destruct (which _) as [first|]; to_reals; [specialize (Hn (stride (place_of Z t u a) * j + first)%nat)|]; nra.
  Qed.

  Lemma forced_never_closes Z t u j a : forces (scheme_at (meant_schemes r) a) Z t = true ->
    real (chance_of place1 Z t u j a) = 0.
  Proof.
    rewrite scheme_at_listed. unfold chance_of, read_chance, place_of. destruct (listed r a); [|easy].
    cbn [meaning forces]. intros ->. destruct (tells_bands_apart _); apply real_zero.
  Qed.
End Policies.
