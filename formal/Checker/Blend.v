(** The checker of a blend. The header and each part's tree can be tested apart from one another. *)
From Bipoint Require Export Checker.Glue.

Section Blend.
  Context {int : Type} `{Exact int} (k : blend int).

  Definition header_holds : bool :=
    let total := fsum part_weight (parts k) in
    if forallb part_holds (parts k) && (total <=? 1)%frac && (1 <=? total)%frac
    then glue_holds (blend_bound k) (parts k) else false.

  (** The lines that break a rule, in order. The line 0 stands for the header, and for a wrong count of trees. *)
  Definition blend_flaws (trees : list (tree int)) : list int :=
    if header_holds && (length (parts k) =? length trees)%nat
    then flat_map (fun '(p, t) => part_flaws p t) (combine (parts k) trees) else [zero].

  Definition has_proof (p : part int) : Prop := exists t, part_flaws p t = [].

  Lemma proofs_of_trees ps trees : Forall2 (fun p t => part_flaws p t = []) ps trees -> Forall has_proof ps.
  Proof. induction 1; constructor; [eexists|]; eassumption. Qed.

  Lemma no_blend_flaws trees : blend_flaws trees = [] ->
    header_holds = true /\ Forall2 (fun p t => part_flaws p t = []) (parts k) trees.
  Proof.
    unfold blend_flaws. destruct header_holds; [|easy].
    destruct (Nat.eqb_spec (length (parts k)) (length trees)) as [Hcount|]; [|easy]. intros E. split; [easy|].
    cbn [andb] in E. revert trees Hcount E.
    induction (parts k) as [|p ps IH]; intros [|t trees] Hcount E; try discriminate; constructor;
      apply app_eq_nil in E as []; auto.
  Qed.

  Theorem blend_bounds_the_types b :
    header_holds = true -> Forall has_proof (parts k) -> 0 <= b <= 1 ->
    blend_bound_at (map plan_of (parts k)) b (ratio (blend_bound k)).
  Proof.
    unfold header_holds. destruct (_ && _) eqn:E; [|easy]. intros Hglue Htrees Hb.
    apply andb_prop in E as [[Hparts Hbelow%fleb_true]%andb_prop Habove%fleb_true].
    rewrite forallb_forall in Hparts. split.
    - intros ? (p & <- & Hp)%in_map_iff. specialize (Hparts p Hp).
      split; [now apply part_weight_nonneg | split; [now apply part_breakpoints_good|]].
      rewrite Forall_forall in Htrees. destruct (Htrees p Hp) as [t Ht]. now apply part_sound with t.
    - rewrite ratio_fsum, ratio_whole, real_one in Hbelow, Habove. rewrite sum_map. now apply Rle_antisym.
    - intros. rewrite sum_map. now apply glue_sound.
  Qed.
End Blend.
