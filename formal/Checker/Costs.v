(** The coefficients of a family's cost, and the page's cost(p, q), which bounds an edge's. *)
From Bipoint Require Export Checker.Averaging.

(** The detour grows with [u], and where it depends on [u], Z_y is not among B_1 ... B_x. *)
Lemma detour_affine h Z x y : (1 <= y)%nat -> usable h (Z, x, y) ->
  exists base slope, 0 <= base /\ 0 <= slope /\ (forall u, detour (fun _ => h) u (Z, x, y) = base + slope * u) /\
                     (slope = 0 \/ forall s, In s (range 1 x) -> setB s <> setZ Z y).
Proof.
  intros Hy [Hh Hpositive]. unfold detour, setZ, setB, setC. destruct Z.
  - destruct (Nat.eqb_spec x 1); [exists 1, 0; repeat split; auto; intros; lra|].
    assert (1 <= / h) by (rewrite <- Rinv_1; apply Rinv_le_contravar; tauto).
    destruct (Nat.leb_spec y x); [exists (/ h), 0; repeat split; auto; intros; lra|].
    exists 1, (/ h - 1). repeat split; try lra. right. intros s ?%in_range. lia.
  - exists h, (1 - h). repeat split; try lra. right. lia.
Qed.

(** ** An edge, in the reals *)

(** The probability of an event that is [before] in S and [after] in S', at the share [p]. *)
Definition chance (p : R) (before after : bool) : R := (1 - p) * indicator before + p * indicator after.

Lemma chance_in_range p before after : 0 <= p <= 1 -> 0 <= chance p before after <= 1.
Proof. unfold chance. destruct before, after; simpl; lra. Qed.

Lemma with_other_set S W V : V <> W -> with_set S W V = S V.
Proof. intros E%Nat.eqb_neq. unfold with_set. now rewrite E. Qed.

Lemma backup_with_other_set S W x :
  (forall s, In s (range 1 x) -> setB s <> W) -> holds_B_upto (with_set S W) x = holds_B_upto S x.
Proof.
  unfold holds_B_upto. induction (range 1 x) as [|s l IH]; intros E; [easy|].
  simpl. rewrite with_other_set, IH; auto using in_eq, in_cons.
Qed.

(** An edge changes one set, and a class's cost multiplies the events of distinct sets. So the
    mean of each product is the product of the means. *)
Lemma edge_class_cost h S W p Z x y d1 d2 : (1 <= y)%nat -> usable h (Z, x, y) ->
  let S' := with_set S W in
  let open V := chance p (S V) (S' V) in
  let u := 1 - chance p (holds_B_upto S x) (holds_B_upto S' x) in
  let extra := (1 - open (setZ Z y)) * (1 - open (setA x)) * detour (fun _ => h) u (Z, x, y) in
  (1 - p) * cost_at h S (Z, x, y) d1 d2 + p * cost_at h S' (Z, x, y) d1 d2
  = (1 - open (setZ Z y) + extra) * d1 + (open (setZ Z y) + extra) * d2.
Proof.
  intros Hy Hh. destruct (detour_affine h Z x y Hy Hh) as (base & slope & _ & _ & E & Hslope).
  unfold cost_at, class_cost, chance. cbv zeta. rewrite !E.
  assert (setA x <> setZ Z y) by (destruct Z; unfold setZ, setA, setB, setC; lia).
  destruct (Nat.eq_dec (setA x) W) as [<-|]; [|destruct (Nat.eq_dec (setZ Z y) W) as [<-|]].
  - rewrite backup_with_other_set, (with_other_set S _ (setZ Z y)) by (auto; unfold setA, setB; lia).
    destruct (S (setZ Z y)), (S (setA x)), (with_set _ _ _); simpl; destruct (holds_B_upto S x); simpl; ring.
  - rewrite (with_other_set S _ (setA x)) by easy.
    destruct Hslope as [->|]; [|rewrite backup_with_other_set by easy];
      destruct (S (setZ Z y)), (S (setA x)), (with_set _ _ (setZ Z y)), (holds_B_upto S x); simpl; ring.
  - rewrite !with_other_set by easy.
    destruct (S (setZ Z y)), (S (setA x)), (holds_B_upto S x), (holds_B_upto (with_set S W) x); simpl; ring.
Qed.

Section Costs.
  Context {int : Type} `{Exact int}.

  Definition exact_detour (u : fraction int) (r : row int) : fraction int :=
    let h := row_h r in
    match row_class r with
    | (SideB, x, y) => if (x =? 1)%nat then 1 else if (y <=? x)%nat then / h else 1 + (/ h - 1) * u
    | (SideC, _, _) => h + (1 - h) * u
    end%frac.

  (** The page's c_i(S). *)
  Definition family_coefficient (S : family) (r : row int) (v : variable) : fraction int :=
    let '(Z, x, y) := row_class r in
    if S (setZ Z y) then pick v 0%frac 1%frac
    else if S (setA x) then pick v 1%frac 0%frac
    else (pick v 1 0 + exact_detour (if holds_B_upto S x then 0 else 1) r)%frac.

  (** The page's p_W and q_W. *)
  Record shares := Shares { opened : nat -> fraction int; closed : nat -> fraction int }.

  Definition backup_closed (bounds : shares) (bands : list nat) : fraction int :=
    fold_right (fun s => fmax (closed bounds (setB s))) 0%frac bands.

  (** The page's cost_i(p, q). *)
  Definition relaxed_coefficient (bounds : shares) (r : row int) (v : variable) : fraction int :=
    let '(Z, x, y) := row_class r in
    let q := closed bounds (setZ Z y) in
    let direct := pick v q (opened bounds (setZ Z y)) in
    let stranded := (q * closed bounds (setA x))%frac in
    if is_zero (numerator stranded) then direct
    else (direct + stranded * exact_detour (backup_closed bounds (range 1 x)) r)%frac.

  Definition bounds_shares (bounds : shares) (S S' : family) (p : R) : Prop :=
    forall V, chance p (S V) (S' V) <= ratio (opened bounds V) /\
              1 - chance p (S V) (S' V) <= ratio (closed bounds V).

  Lemma ratio_detour u r : usable (ratio (row_h r)) (row_class r) ->
    ratio (exact_detour u r) = detour (fun _ => ratio (row_h r)) (ratio u) (row_class r).
  Proof.
    destruct r as [[[[] x] y] h]; intros [_ Hh]; unfold exact_detour; simpl in *; [|now to_reals].
    destruct (Nat.eqb_spec x 1); [now to_reals|].
    destruct (y <=? x)%nat; to_reals; rewrite ratio_inv; auto.
  Qed.

  Variables (m : nat) (rows : list (row int)) (b : R) (gamma : nat -> R) (loads : list (load (row int))).
  Hypothesis Hfeasible : feasible_loads m rows b gamma loads.

  Lemma row_price_priced S : row_price rows loads S = priced loads (fun r v => ratio (family_coefficient S r v)).
  Proof.
    apply sum_ext. intros l [[_ Hh _]%(rows_good _ _ _ _ _ Hfeasible)]%(loads_good _ _ _ _ _ Hfeasible).
    pose proof (fun u => ratio_detour u _ Hh) as E. unfold cost_at, class_cost, family_coefficient.
    cbn [row_kinds h_of class_of]. destruct (row_class (kind l)) as [[Z x] y].
    destruct (S (setZ Z y)), (S (setA x)), (holds_B_upto S x); cbn [pick negb indicator];
      to_reals; rewrite ?E; to_reals; ring.
  Qed.

  Lemma ratio_relaxed bounds r Z x y v : row_class r = (Z, x, y) ->
    ratio (relaxed_coefficient bounds r v)
    = ratio (pick v (closed bounds (setZ Z y)) (opened bounds (setZ Z y)))
      + ratio (closed bounds (setZ Z y) * closed bounds (setA x))
          * ratio (exact_detour (backup_closed bounds (range 1 x)) r).
  Proof.
    intros E. unfold relaxed_coefficient. rewrite E.
    destruct (is_zero _) eqn:Hzero; [|now rewrite ratio_add, ratio_mul].
    apply is_zero_iff in Hzero. unfold ratio at 3. rewrite Hzero. lra.
  Qed.

  (** The families grow, so the B's are all open no later than the last of them opens. *)
  Lemma backup_bound bounds S S' p bands : subfamily S S' -> 0 <= p <= 1 -> bounds_shares bounds S S' p ->
    1 - chance p (forallb (fun s => S (setB s)) bands) (forallb (fun s => S' (setB s)) bands)
    <= ratio (backup_closed bounds bands).
  Proof.
    intros Hsub Hp Hbounds. induction bands as [|s l IH]; [unfold chance; simpl; to_reals; lra|].
    assert (Hrest : forallb (fun s => S (setB s)) l = true -> forallb (fun s => S' (setB s)) l = true)
      by (rewrite !forallb_forall; auto).
    cbn [backup_closed fold_right forallb]. rewrite ratio_max. apply Rmax_Rle.
    destruct (Hbounds (setB s)) as [_ Hs]. specialize (Hsub (setB s)).
    destruct (S (setB s)); [rewrite Hsub by easy; now right|].
    destruct (S' (setB s)); [|now left].
    destruct (forallb (fun s => S' (setB s)) l); [now left|].
    destruct (forallb (fun s => S (setB s)) l); [now specialize (Hrest eq_refl) | now right].
  Qed.

  (** Each coefficient grows with every p and q. *)
  Theorem relaxed_cost_bounds_edge bounds S W p :
    0 <= p <= 1 -> bounds_shares bounds S (with_set S W) p ->
    (1 - p) * row_price rows loads S + p * row_price rows loads (with_set S W)
    <= priced loads (fun r v => ratio (relaxed_coefficient bounds r v)).
  Proof.
    intros Hp Hbounds. unfold row_price, family_price. rewrite <- !sum_scale, <- sum_plus. apply sum_le.
    intros l [[Hc Hh _]%(rows_good _ _ _ _ _ Hfeasible) Hd1 Hd2 _]%(loads_good _ _ _ _ _ Hfeasible).
    pose proof (fun u => ratio_detour u _ Hh) as Edetour.
    cbn [row_kinds h_of class_of]. destruct (row_class (kind l)) as [[Z x] y] eqn:Eclass.
    rewrite !(ratio_relaxed _ _ _ _ _ _ Eclass).
    apply in_classes in Hc as [_ [Hy _]]. rewrite edge_class_cost by easy. cbn [pick]. to_reals. rewrite Edetour.
    destruct (detour_affine _ Z x y Hy Hh) as (base & slope & ? & ? & E & _). rewrite !E.
    pose proof (backup_bound bounds S _ p (range 1 x) (subfamily_with_set S W) Hp Hbounds) as Hu.
    fold (holds_B_upto S x) (holds_B_upto (with_set S W) x) in Hu.
    assert (Hclosed : forall before after, 0 <= 1 - chance p before after)
      by (intros; pose proof (chance_in_range p before after); lra).
    apply Rplus_le_compat; apply Rmult_le_compat_r; auto; (apply Rplus_le_compat; [apply Hbounds|]);
      repeat apply Rmult_le_compat; try apply Hbounds;
      auto using Rmult_le_pos, Rplus_le_le_0_compat, Rplus_le_compat_l, Rmult_le_compat_l.
  Qed.
End Costs.

Arguments shares : clear implicits.
