(** The checker of a certificate of schemes. Its header and each range's tree can be tested apart from one another. *)
From Bipoint Require Export Checker.Streamed Mixtures.PriceTree.

Section Ranges.
  Context {int : Type} `{Exact int}.

  Section Range.
    Variables (T : fraction int) (r : b_range int).
    Notation claim := (range_claim T r).

    (** A positive multiple of b - a. *)
    Definition b_less (a : fraction int) : list int := [opp (numerator a); denominator a].

    (** A split at b = 0 or b = 1 leaves the corners as they are. *)
    Definition nlp_root : cell int :=
      fst (split_cell (snd (split_cell (root (bands r)) (b_less (range_low r)))) (b_less (range_high r))).

    Definition range_covered : Prop :=
      match range_schemes r with
      | [] => exists t, tree_flaws claim (plain_rows claim) true nlp_root t = []
      | _ => refuted T r (price_root r)
      end.

    Lemma nlp_root_holds b : ratio (range_low r) <= b <= ratio (range_high r) ->
      0 <= b <= 1 -> holds_slice claim nlp_root b.
    Proof.
      intros Hrange Hb gamma Hgamma.
      pose proof (denominator_positive (range_low r)). pose proof (denominator_positive (range_high r)).
      apply in_lower_part; [apply in_upper_part; [now apply (point_in_root claim)|]|];
        cbn [b_less value shift omega]; rewrite real_opp, real_numerator; nra.
    Qed.

    Lemma range_covers rate b : range_holds T r = true -> range_covered ->
      Forall (Model.usable (bands r) rate) (meant_schemes r) ->
      0 <= b <= 1 -> ratio (range_low r) <= b <= ratio (range_high r) -> covered_at rate b (ratio T).
    Proof.
      intros Hrange Hcovered Husable Hunit Hb. exists (bands r), (real_breakpoint T r).
      split; [now apply range_breakpoints_good|].
      unfold range_covered in Hcovered. destruct (range_schemes r); [left | right; eauto using refuted_root].
      destruct Hcovered as [t Ht]. unfold range_holds in Hrange. split_tests.
      replace (ratio T) with (factor claim b)
        by (unfold factor; cbn [range_claim claimed weight0 weight1]; to_reals; field).
      apply (slice_bounds_the_nlp claim nlp_root t); trivial. now apply nlp_root_holds.
    Qed.
  End Range.

  Theorem ranges_cover (k : schemes_claim int) b :
    schemes_header_holds k = true -> Forall (range_covered (schemes_bound k)) (ranges k) -> 0 <= b <= 1 ->
    covered_at (ratio (harm_rate k)) b (ratio (schemes_bound k)).
  Proof.
    intros Hheader Hcovered Hb. destruct (harm_rate_sound k Hheader) as [_ Husable].
    apply andb_prop in Hheader as [[_ Htiles]%andb_prop Hranges]. rewrite forallb_forall in Hranges.
    rewrite Forall_forall in Hcovered.
    destruct (some_range b _ _ Htiles) as (r & Hr & Hin); to_reals; try lra. apply (range_covers _ r); auto.
  Qed.

  Section Streams.
    Context {place : Type} (depth : nat).

    Inductive range_tree :=
    | NlpTree (nodes : stream int (list int) (leaf int) place)
    | PriceTree (nodes : stream int (price_cut int) (mixture_leaf int) place).

    Definition price_flaws find T r (c : price_cell int) (nodes : stream int (price_cut int) (mixture_leaf int) place) :
      list int :=
      walk_flaws (price_halves r) (mixture_holds r find (make_tables T r)) nodes depth c.

    Lemma no_price_flaws find T r c nodes : finds_peaks find -> price_flaws find T r c nodes = [] -> refuted T r c.
    Proof. intros Hfind. apply no_walk_flaws; [intros ? ?; now apply refuted_by_leaf | apply refuted_by_halves]. Qed.

    Definition range_flaws T r (tree : range_tree) : list int :=
      let claim := range_claim T r in
      match range_schemes r, tree with
      | [], NlpTree nodes => streamed_tree_flaws depth claim (plain_rows claim) true (nlp_root r) nodes
      | _ :: _, PriceTree nodes => price_flaws plain_finder T r (price_root r) nodes
      | _, _ => [zero]
      end.

    Lemma no_range_flaws T r tree : range_flaws T r tree = [] -> range_covered T r.
    Proof.
      unfold range_flaws, range_covered.
      destruct (range_schemes r), tree; try discriminate;
        [apply tree_of_stream | apply no_price_flaws, plain_finds_peaks].
    Qed.

    (** The lines that break a rule, in order. The line 0 stands for the header, and for trees of the wrong
        count or kind. *)
    Definition schemes_flaws (k : schemes_claim int) (trees : list range_tree) : list int :=
      if schemes_header_holds k && (extra_bound k <=? whole (extra_count k))%frac &&
         (length (ranges k) =? length trees)%nat
      then flat_map (fun '(r, tree) => range_flaws (schemes_bound k) r tree) (combine (ranges k) trees)
      else [zero].

    Theorem no_schemes_flaws k trees : schemes_flaws k trees = [] ->
      schemes_header_holds k = true /\ ratio (extra_bound k) <= real (extra_count k) /\
      Forall (range_covered (schemes_bound k)) (ranges k).
    Proof.
      unfold schemes_flaws. destruct (_ && _) eqn:E; [|discriminate].
      apply andb_prop in E as [[Hheader Hextra%fleb_true]%andb_prop Hcount%Nat.eqb_eq]. rewrite ratio_whole in Hextra.
      intros E. repeat split; trivial. revert Hcount E. apply all_without_flaws, no_range_flaws.
    Qed.
  End Streams.
End Ranges.
