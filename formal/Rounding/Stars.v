(** Star rounding, SR: at most [k + 2t] facilities, at SR's cost plus [D2 / t].

    Each facility of F2 is a leaf in the star of its nearest facility of F1. The star i, with the
    leaves L_i, has a share X_i. Let H, which is [star_bound], sum

      X_r d_2 + (1 - X_r) (d_1 + 2 d_2 X_i [r <> i])

    over the clients, where i is the nearest centre and r the star of the nearest leaf.

    1. With every share at b, H is at most SR's cost ([star_bound_at_start]).
    2. H's cross terms weigh at most 2 D_2. So among s unrounded shares, some pair has a cross weight
       w <= 4 D_2 / (s (s - 1)) ([light_pair], in Pipage.v).
    3. Move that pair, keeping the sum of (|L_i| - 1) X_i, until one share is 0 or 1. One of the two
       directions raises H by at most w/4 ([move_pair]). Down to t unrounded shares, these losses
       sum to at most D_2 / t ([round_all_but]).
    4. Open each centre with X_i < 1 and, by Share.v, X_i |L_i| of its leaves, rounded up. That costs
       at most H, and only the t unrounded stars exceed their share, by at most two facilities each.

    A loss of ε thus takes 2⌈1/ε⌉ extra facilities, where the paper takes O(log(1/ε)/ε). *)
From Coq Require Import Reals List Lra Lia Psatz.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Share Rounding.Pipage.
Import ListNotations.
Local Open Scope R_scope.

Section Stars.
  Context {point : Type} (d : point -> point -> R) (clients F1 F2 : list point) (default : point).
  Hypothesis metric : pseudometric d.
  Hypothesis F1_nonempty : F1 <> [].
  Hypothesis F2_nonempty : F2 <> [].

  (** Stars are numbered by the positions of F1. *)
  Definition stars : list nat := seq 0 (length F1).
  Definition centre (u : nat) : point := nth u F1 default.
  Definition star_of (x : point) : nat := argmin (fun u => d x (centre u)) 0%nat stars.
  Definition leaves : nat -> list point := group star_of F2.

  Definition nearest_leaf (j : point) : point := argmin (d j) default F2.
  Definition leaf_star (j : point) : nat := star_of (nearest_leaf j).

  Let d1 j := distance_to d j F1.
  Let d2 j := distance_to d j F2.

  Lemma star_of_in x : In (star_of x) stars.
  Proof. apply argmin_in. unfold stars. now destruct F1. Qed.

  Lemma centre_in u : In u stars -> In (centre u) F1.
  Proof. intros [_ Hu]%in_seq. now apply nth_In. Qed.

  Lemma distance_to_centre x : d1 x = d x (centre (star_of x)).
  Proof.
    apply distance_to_least; [apply centre_in, star_of_in|].
    intros i (u & Hu & <-)%(In_nth _ _ default). apply (argmin_le (fun u => d x (centre u))), in_seq. lia.
  Qed.

  Lemma distance_to_leaf j : d2 j = d j (nearest_leaf j).
  Proof. apply distance_to_least; [now apply argmin_in | apply argmin_le]. Qed.

  (** The centre of the client's nearest leaf is no farther from that leaf than the client's own. *)
  Lemma distance_to_leaf_centre j : d j (centre (leaf_star j)) <= d1 j + 2 * d2 j.
  Proof.
    set (leaf := nearest_leaf j).
    assert (d leaf (centre (leaf_star j)) <= d leaf (centre (star_of j)))
      by apply (argmin_le (fun u => d leaf (centre u))), star_of_in.
    pose proof (triangle d metric j leaf (centre (leaf_star j))).
    pose proof (triangle d metric leaf j (centre (star_of j))). pose proof (distance_sym d metric leaf j).
    rewrite distance_to_centre, distance_to_leaf. fold leaf. lra.
  Qed.

  Definition detour_weight (j : point) : R := if (leaf_star j =? star_of j)%nat then 0 else 2 * d2 j.

  Lemma detour_weight_bounds j : 0 <= detour_weight j <= 2 * d2 j.
  Proof.
    pose proof (distance_to_nonneg d metric j F2). unfold detour_weight, d2. destruct Nat.eqb; lra.
  Qed.

  (** What the clients [J] would pay on average if the stars were rounded independently. *)
  Definition star_bound (J : list point) : (nat -> R) -> R :=
    objective J leaf_star star_of d2 d1 detour_weight.

  Lemma star_bound_at_start b : 0 <= b <= 1 ->
    star_bound clients (fun _ => b) <= (1 - b) * cost d clients F1 + b * (3 - 2 * b) * cost d clients F2.
  Proof.
    intros Hb. rewrite !cost_as_sum, <- !sum_scale, <- sum_plus. apply sum_le. intros j _.
    destruct (detour_weight_bounds j) as [_ Hweight].
    apply (Rmult_le_compat_l ((1 - b) * b)) in Hweight; [unfold d1, d2 in *; lra | nra].
  Qed.

  Section Opening.
    Variables (loose : list nat) (X : nat -> R).
    Hypothesis rounded : whole_outside stars loose X.

    Definition centre_opens (u : nat) : bool := if Req_EM_T (X u) 1 then false else true.
    Definition centres : list point := map centre (filter centre_opens stars).
    Definition is_loose (u : nat) : bool := if in_dec Nat.eq_dec u loose then true else false.

    Lemma centre_is_open x : X (star_of x) <> 1 -> In (centre (star_of x)) centres.
    Proof.
      intros. apply in_map, filter_In. split; [apply star_of_in|]. unfold centre_opens. now destruct Req_EM_T.
    Qed.

    Lemma fallback_is_open j F : incl centres F -> X (leaf_star j) <> 1 ->
      distance_to d j F <= d1 j + detour_weight j * X (star_of j).
    Proof.
      intros HF Hleaf. destruct (Req_dec (X (star_of j)) 1) as [Hclosed|Hopen].
      - eapply Rle_trans; [apply distance_to_le, HF, centre_is_open, Hleaf|].
        pose proof (distance_to_leaf_centre j). fold (leaf_star j).
        unfold detour_weight. destruct (Nat.eqb_spec (leaf_star j) (star_of j)); [congruence | rewrite Hclosed; lra].
      - eapply Rle_trans; [apply distance_to_le, HF, centre_is_open, Hopen|]. rewrite <- distance_to_centre.
        pose proof (detour_weight_bounds j). pose proof (shares_in_range _ _ _ rounded (star_of j)). nra.
    Qed.

    (** The leaves [O], with the centres, serve the clients whose nearest leaf is in the star [u]. *)
    Definition serves_star (O : list point) (u : nat) : Prop :=
      forall F, incl O F -> incl centres F ->
        cost d (group leaf_star clients u) F <= star_bound (group leaf_star clients u) X.

    Lemma open_star u : exists O, incl O F2 /\ size O < X u * size (leaves u) + 1 /\ serves_star O u.
    Proof.
      assert (Hleaf : forall j, leaf_star j = u -> In (nearest_leaf j) (leaves u)).
      { intros j Hj. apply in_group. split; [now apply argmin_in | trivial]. }
      assert (Hleaves : incl (leaves u) F2) by apply incl_filter.
      destruct (Req_dec (X u) 1) as [Hone|Hless].
      - exists (leaves u). rewrite Hone. split; trivial. split; [lra|]. intros F HF _.
        rewrite cost_as_sum. apply sum_le. intros j [_ Hj]%in_group. rewrite Hj, Hone, distance_to_leaf.
        pose proof (distance_to_le d j F _ (HF _ (Hleaf j Hj))). lra.
      - destruct (open_share d (group leaf_star clients u) (fun j => d1 j + detour_weight j * X (star_of j))
                    (leaves u) (X u) d2) as (O & HO & Hsize & Hcost); [apply rounded | |].
        { intros j [_ Hj]%in_group. right. exists (nearest_leaf j). rewrite distance_to_leaf. auto using Rle_refl. }
        exists O. split; [eapply incl_tran; eassumption|]. split; trivial. intros F HF Hcentres.
        eapply Rle_trans; [apply (Hcost F HF) | apply sum_le]; intros j [_ Hj]%in_group.
        + apply fallback_is_open; [trivial | now rewrite Hj].
        + rewrite Hj. lra.
    Qed.

    (** Only a loose star opens more than its share: one centre and one leaf at most. *)
    Definition allowance (u : nat) : R := 1 + X u * (size (leaves u) - 1) + 2 * indicator (is_loose u).

    Lemma within_allowance u (O : list point) : In u stars -> size O < X u * size (leaves u) + 1 ->
      indicator (centre_opens u) + size O <= allowance u.
    Proof.
      intros Hu Hsize. unfold allowance. pose proof (indicator_bounds (is_loose u)).
      pose proof (indicator_bounds (centre_opens u)). pose proof (shares_in_range _ _ _ rounded u).
      destruct (others_whole _ _ _ rounded u Hu) as [Hloose|[Hwhole|Hwhole]].
      - unfold is_loose. destruct in_dec; [simpl; lra | easy].
      - rewrite Hwhole in *. assert (size O <= INR 0) by (apply le_INR, length_le_of_size; simpl; lra).
        simpl INR in *. lra.
      - unfold centre_opens. destruct Req_EM_T; [simpl | easy]. rewrite Hwhole, Rmult_1_l in *.
        assert (size O <= size (leaves u)) by now apply le_INR, length_le_of_size. lra.
    Qed.

    Lemma open_stars us : incl us stars -> exists O, incl O F2 /\
      sum (fun u => indicator (centre_opens u)) us + size O <= sum allowance us /\
      forall u, In u us -> serves_star O u.
    Proof.
      induction us as [|u us IH]; [exists []; simpl; rewrite (@size_nil point); repeat split; (easy || lra)|].
      intros [Hu (O & HO & Hsize & Hserves)%IH]%incl_cons_inv.
      destruct (open_star u) as (Ou & HOu & Hsizeu%(within_allowance u) & Hservesu); trivial.
      exists (Ou ++ O). split; [now apply incl_app|]. split; [simpl; rewrite size_app; lra|].
      intros v [<-|Hv] F []%incl_app_inv; [now apply Hservesu | now apply Hserves].
    Qed.

    Lemma open_all_stars : exists S, incl S (F1 ++ F2) /\
      size S <= size F1 + budget stars (fun u => size (leaves u) - 1) X + 2 * size loose /\
      forall F, incl S F -> cost d clients F <= star_bound clients X.
    Proof.
      destruct (open_stars stars (incl_refl _)) as (O & HO & Hsize & Hserves).
      exists (centres ++ O). split; [|split].
      - apply incl_app_app; trivial. intros i (u & <- & [Hu _]%filter_In)%in_map_iff. now apply centre_in.
      - unfold centres. rewrite size_app, size_map, size_filter. apply Rle_trans with (1 := Hsize).
        unfold allowance, budget. rewrite !sum_plus, sum_const, sum_scale.
        replace (size stars) with (size F1) by (unfold size, stars; now rewrite seq_length).
        enough (sum (fun u => indicator (is_loose u)) stars <= size loose) by lra.
        apply count_members; [apply seq_NoDup|]. unfold is_loose. intros u. now destruct in_dec.
      - intros F []%incl_app_inv. rewrite cost_as_sum. unfold star_bound, objective.
        rewrite <- !(sum_groups _ leaf_star clients stars) by (apply seq_NoDup || (intros; apply star_of_in)).
        apply sum_le. intros u Hu. rewrite <- cost_as_sum. now apply Hserves.
    Qed.
  End Opening.

  Lemma budget_at_start b : budget stars (fun u => size (leaves u) - 1) (fun _ => b) = b * (size F2 - size F1).
  Proof.
    unfold budget, leaves, Rminus. rewrite sum_scale, sum_plus, sum_const.
    rewrite size_groups by (apply seq_NoDup || (intros; apply star_of_in)).
    unfold size, stars. rewrite seq_length. lra.
  Qed.

  Theorem star_rounding k b t :
    (length F1 <= k)%nat -> 0 <= b <= 1 -> (1 - b) * size F1 + b * size F2 = INR k -> (1 <= t)%nat ->
    achievable d clients F1 F2 (k + 2 * t)
      ((1 - b) * cost d clients F1 + b * (3 - 2 * b) * cost d clients F2 + 1 / INR t * cost d clients F2).
  Proof.
    intros Hsmall Hb Hk Ht.
    destruct (round_all_but clients leaf_star star_of d2 d1 detour_weight) with
      (numbers := stars) (price := fun u => size (leaves u) - 1) (t := t) (X := fun _ : nat => b)
      as (loose & X & Hrounded & Hloose%le_INR & Hbudget & Hrise); trivial.
    { apply detour_weight_bounds. }
    { intros j Hsame. unfold detour_weight. now rewrite Hsame, Nat.eqb_refl. }
    { apply seq_NoDup. }
    destruct (open_all_stars loose X Hrounded) as (S & HS & Hsize & Hcost).
    apply achievable_weaken with (n := (k + 2 * t)%nat) (c := star_bound clients X); trivial.
    - destruct S as [|i S]; [exists F1 | exists (i :: S)]; repeat split; try easy.
      + apply incl_appl, incl_refl.
      + lia.
      + now apply Hcost.
      + apply length_le_of_size. rewrite Hbudget, budget_at_start in Hsize. fold (size loose) in Hloose.
        rewrite plus_INR, mult_INR. simpl (INR 2). lra.
      + apply Hcost, incl_refl.
    - pose proof (star_bound_at_start b Hb).
      assert (Hweights : sum detour_weight clients <= 2 * cost d clients F2).
      { rewrite cost_as_sum, <- sum_scale. apply sum_le. intros. apply detour_weight_bounds. }
      apply (lt_INR 0), Rinv_0_lt_compat, Rlt_le in Ht.
      apply (Rmult_le_compat_l _ _ _ Ht) in Hweights. unfold star_bound in *. lra.
  Qed.
End Stars.
