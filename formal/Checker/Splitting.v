(** A split: one step of the double description method.

    The plane meets the segment between any two corners on its opposite sides. Of these
    crossings we keep those whose sets of walls are maximal. They are the crossings of the
    cell's edges, but the proof does not need that: a crossing that is dropped has a kept one
    on all its walls, and the invariant of Cells.v asks no more. *)
From Bipoint Require Export Checker.Pulling.

Section Maximal.
  Context {X : Type} (key : X -> list bool).

  Definition dominated (s : list bool) (l : list X) : bool := existsb (fun k => within s (key k)) l.

  Definition keep (e : X) (kept : list X) : list X :=
    if dominated (key e) kept then kept
    else e :: filter (fun k => negb (within (key k) (key e))) kept.

  Definition maximal (l : list X) : list X := fold_right keep [] l.

  Lemma maximal_incl l : incl (maximal l) l.
  Proof.
    induction l as [|e l IH]; [easy|]. simpl. unfold keep.
    destruct (dominated _ _); [auto using incl_tl|]. intros k [<-|[]%filter_In]; simpl; auto.
  Qed.

  Lemma maximal_dominates l e : In e l -> exists k, In k (maximal l) /\ within (key e) (key k) = true.
  Proof.
    induction l as [|e' l IH]; [easy|]. simpl. unfold keep.
    destruct (dominated _ _) eqn:E; intros [->|He]; auto.
    - now apply existsb_exists in E.
    - eauto using in_eq, within_refl.
    - destruct (IH He) as (k & Hk & ?). destruct (within (key k) (key e')) eqn:Ek.
      + eauto using in_eq, within_trans.
      + exists k. split; [|easy]. right. apply filter_In. now rewrite Ek.
  Qed.
End Maximal.

Section Splitting.
  Context {int : Type} `{Exact int} (m : nat).
  Implicit Types (ws : list (list int)) (h : list int) (x : point) (u v : corner int) (c : cell int).

  (** ** The order of the corners, which only decides which pairs a polynomial leaf tests *)

  Fixpoint precedes (p q : list int) : bool :=
    match p with
    | [] => true
    | a :: rest => if eqb a (hd zero q) then precedes rest (tl q) else ltb a (hd zero q)
    end.

  Fixpoint insert u (l : list (corner int)) : list (corner int) :=
    match l with
    | [] => [u]
    | v :: rest => if precedes (position u) (position v) then u :: l else v :: insert u rest
    end.

  Definition sort : list (corner int) -> list (corner int) := fold_right insert [].

  Lemma in_sort v l : In v (sort l) <-> In v l.
  Proof.
    induction l as [|u l IH]; [easy|]. simpl. rewrite <- IH. generalize (sort l). clear.
    induction l as [|k l IH]; [easy|]. simpl. destruct (precedes _ _); simpl; tauto.
  Qed.

  (** ** The corners on the plane *)

  Definition above c h := filter (fun u => is_positive (dot h (position u))) (corners c).

  Lemma in_above c h u : In u (above c h) <-> In u (corners c) /\ 0 < value h (place u).
  Proof. unfold above. now rewrite filter_In, is_positive_iff, real_dot. Qed.

  Definition crossing h u v : corner int :=
    let p := position u in let q := position v in
    Corner (primitive (plus (times (opp (dot h q)) p) (times (dot h p) q))) (shared (marks u) (marks v)).

  Lemma crossing_good ws h u v :
    good_corner m ws u -> good_corner m ws v -> 0 < value h (place u) -> value h (place v) < 0 ->
    good_corner m ws (crossing h u v) /\ value h (place (crossing h u v)) = 0.
  Proof.
    intros [[Hu0 Hu] Hum (w & Hw & Hoff)] [[Hv0 Hv] Hvm _] Hhu Hhv.
    assert (exists a b, 0 < a /\ 0 < b /\ a * value h (place u) + b * value h (place v) = 0 /\
                        forall i, place (crossing h u v) i = a * place u i + b * place v i)
      as (a & b & Ha & Hb & Hplane & E).
    { unfold crossing, place in *. cbn [position]. edestruct primitive_rescales as (k & Hk & E).
      exists (k * - value h (coordinates (position v))), (k * value h (coordinates (position u))).
      repeat split; try nra. intros i. rewrite E. to_reals. ring. }
    pose proof (fun f => value_linear f _ _ _ _ _ E) as Hvalue.
    split; [|now rewrite Hvalue]. repeat split.
    - intros i Hi. rewrite E, Hu0, Hv0 by easy. ring.
    - intros w' Hw'. rewrite Hvalue. specialize (Hu w' Hw'). specialize (Hv w' Hw'). nra.
    - change (marks (crossing h u v)) with (shared (marks u) (marks v)).
      revert Hvm. generalize (marks v). clear - Hum Hvalue.
      induction Hum as [|w s ws rest Hs _ IH]; intros t Ht; inversion Ht as [|? ? ? ? Hmark]; constructor.
      + intros []%andb_prop. rewrite Hvalue, Hs, Hmark by easy. ring.
      + now apply IH.
    - exists w. split; [easy|]. rewrite Hvalue. specialize (Hv w Hw). nra.
  Qed.

  Definition on_plane c h : list (corner int) :=
    let touching := filter (fun u => is_zero (dot h (position u))) (corners c) in
    let segments := map (fun '(u, v) => (shared (marks u) (marks v), (u, v)))
                        (list_prod (above c h) (above c (negate h))) in
    let edges := filter (fun e => negb (dominated marks (fst e) touching)) (maximal fst segments) in
    touching ++ map (fun '(_, (u, v)) => crossing h u v) edges.

  (** The invariant of Cells.v, for the part of [c] that lies in the plane [h]. *)
  Record good_section c h (section : list (corner int)) : Prop := {
    section_good : forall u, In u section -> good_corner m (walls c) u /\ value h (place u) = 0;
    section_suffices : forall x, inside m (walls c) x -> value h x = 0 ->
      is_origin x \/ exists u, In u section /\ covered (walls c) x (marks u)
  }.

  Lemma on_plane_dominates c h u v :
    In u (above c h) -> In v (above c (negate h)) ->
    exists k, In k (on_plane c h) /\ within (shared (marks u) (marks v)) (marks k) = true.
  Proof.
    intros Hu Hv. unfold on_plane.
    set (touching := filter _ (corners c)). set (segments := map _ (list_prod _ _)).
    destruct (maximal_dominates fst segments (shared (marks u) (marks v), (u, v))) as (e & He & Hwithin).
    { apply in_map_iff. exists (u, v). auto using in_prod. }
    destruct (dominated marks (fst e) touching) eqn:E.
    - apply existsb_exists in E as (k & ? & ?). exists k. eauto using in_or_app, within_trans.
    - pose proof (maximal_incl _ _ _ He) as ([u' v'] & <- & _)%in_map_iff.
      exists (crossing h u' v'). split; [|easy]. apply in_or_app. right.
      apply in_map_iff. exists (shared (marks u') (marks v'), (u', v')). now rewrite filter_In, E.
  Qed.

  Lemma on_plane_good c h : good_cell m c -> good_section c h (on_plane c h).
  Proof.
    intros Hc. split.
    - intros k [[Hk E%is_zero_iff]%filter_In|Hk]%in_app_or.
      + rewrite real_dot in E. split; [now apply Hc|easy].
      + apply in_map_iff in Hk as (e & <- & [He%maximal_incl _]%filter_In).
        apply in_map_iff in He as ([u v] & <- & [[Hu ?]%in_above [Hv E]%in_above]%in_prod_iff).
        rewrite value_negate in E. apply crossing_good; (now apply Hc) || lra.
    - (* The point is made of corners on its walls: one on the plane, or one on each side. *)
      intros x Hx Hplane. destruct (pulling m c x Hc Hx) as (support & Hcomb & _ & Hsupport).
      destruct Hcomb as [|u support a x y Ha E Hcomb]; [now left|right].
      destruct (Hsupport u (in_eq _ _)) as [Hu Hucover].
      rewrite (value_linear h _ _ _ _ _ E) in Hplane.
      destruct (Rtotal_order (value h (place u)) 0) as [Hsign|[Hsign|Hsign]].
      + destruct (combination_positive h _ _ Hcomb) as (v & []%(in_cons u)%Hsupport & ?); [nra|].
        destruct (on_plane_dominates c h v u) as (k & ? & ?);
          [now apply in_above | apply in_above; split; [easy | to_reals; lra] |].
        eauto using covered_within, covered_shared.
      + exists u. split; [|easy]. apply in_or_app. left.
        now rewrite filter_In, is_zero_iff, real_dot.
      + destruct (combination_positive (negate h) _ _ Hcomb) as (v & []%(in_cons u)%Hsupport & ?);
          [to_reals; nra|].
        destruct (on_plane_dominates c h u v) as (k & ? & ?); try now apply in_above.
        eauto using covered_within, covered_shared.
  Qed.

  Lemma good_section_negate c h section : good_section c h section -> good_section c (negate h) section.
  Proof.
    intros [Hgood Hsuffices]. split.
    - intros u []%Hgood. split; [easy | to_reals; lra].
    - intros x Hx E. rewrite value_negate in E. apply Hsuffices; [easy|lra].
  Qed.

  (** ** The two parts *)

  Definition with_mark (mark : bool) u : corner int := Corner (position u) (mark :: marks u).

  (** The part of [c] where [h >= 0]. *)
  Definition half c h (section : list (corner int)) : cell int :=
    Cell (h :: walls c) (sort (map (with_mark false) (above c h) ++ map (with_mark true) section)).

  Lemma inside_cons ws h x : inside m (h :: ws) x <-> inside m ws x /\ 0 <= value h x.
  Proof.
    split.
    - intros [? Hx]. repeat split; auto using in_eq, in_cons.
    - intros [[] ?]. split; [easy|]. intros w [<-|]; auto.
  Qed.

  Lemma with_mark_good ws h mark u :
    good_corner m ws u -> 0 <= value h (place u) -> (mark = true -> value h (place u) = 0) ->
    good_corner m (h :: ws) (with_mark mark u).
  Proof.
    intros [? ? (w & ? & ?)] ? ?. split; [now apply inside_cons | now constructor |].
    exists w. auto using in_cons.
  Qed.

  Lemma half_good c h section : good_cell m c -> good_section c h section -> good_cell m (half c h section).
  Proof.
    intros Hc [Hgood Hsuffices]. split; cbn [half walls corners].
    - intros k [(u & <- & []%in_above)%in_map_iff|(u & <- & []%Hgood)%in_map_iff]%in_sort%in_app_or;
        apply with_mark_good; (easy || lra || now apply Hc).
    - intros x [Hx [Hside|Hside]]%inside_cons.
      + right. destruct (positive_corner m c x h) as (u & ? & ? & ?); try easy.
        exists (with_mark false u). split; [|constructor; [lra|easy]].
        apply in_sort, in_or_app. left. now apply in_map, in_above.
      + destruct (Hsuffices x) as [|(u & ? & ?)]; auto. right.
        exists (with_mark true u). split; [|now constructor].
        apply in_sort, in_or_app. right. now apply in_map.
  Qed.

  Definition split_cell c h : cell int * cell int :=
    let section := on_plane c h in (half c (negate h) section, half c h section).

  Lemma in_upper_part c h x : in_cell m c x -> 0 <= value h x -> in_cell m (snd (split_cell c h)) x.
  Proof. intros [Hc Hx] ?. split; [now apply half_good, on_plane_good | now apply inside_cons]. Qed.

  Lemma in_lower_part c h x : in_cell m c x -> value h x <= 0 -> in_cell m (fst (split_cell c h)) x.
  Proof.
    intros [Hc Hx] ?. split; [now apply half_good, good_section_negate, on_plane_good|].
    apply inside_cons. split; [easy | to_reals; lra].
  Qed.

  (** The domain is the part of the orthant where [b <= 1]. *)
  Definition root : cell int := snd (split_cell (orthant m) (minus (axis 0) (axis 1))).

  Lemma in_root x :
    (forall i, (m < i)%nat -> x i = 0) -> (forall i, 0 <= x i) -> x 1%nat <= x 0%nat -> in_cell m root x.
  Proof.
    intros. apply in_upper_part; [|to_reals; lra]. split; [apply orthant_good | now apply inside_orthant].
  Qed.
End Splitting.
