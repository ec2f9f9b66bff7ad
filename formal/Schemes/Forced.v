(** A forced scheme that fits in expectation gives k + 1 facilities at the same cost: open its
    sets and the spare, and round the rest of F2 linearly. *)
From Coq Require Import Arith Reals List Bool Lra Lia Psatz.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Bands Rounding.Types
  Rounding.Partition Rounding.Families Schemes.Model Schemes.Prices Schemes.Linear Schemes.Neighbours
  Schemes.Facilities.
Import ListNotations.
Local Open Scope R_scope.

(** The NLP's f, at any [h] of the band, is at most the model's. *)
Lemma detour_in_band m g S Z x y h : breakpoints m g -> (1 <= x <= m)%nat -> (1 <= y)%nat ->
  g (x - 1)%nat <= h <= g x -> S (setZ Z y) = false -> (holds_B_upto S x = false -> x <> 1%nat) ->
  detour (fun _ => h) (indicator (negb (holds_B_upto S x))) (Z, x, y) <= forced_detour g S Z x.
Proof.
  intros Hg (_ & _ & Hpositive)%(band_ends m g x Hg) Hy Hh HZ Hdeep. unfold forced_detour.
  destruct (holds_B_upto S x) eqn:HB, Z; simpl; try lra; destruct (Nat.eqb_spec x 1); try (lra || tauto).
  - destruct (Nat.leb_spec y x); [|lra]. unfold holds_B_upto in HB. rewrite forallb_forall in HB.
    simpl in HZ. rewrite HB in HZ; [easy | now apply in_range].
  - assert (/ h <= / g (x - 1)%nat) by (apply Rinv_le_contravar; tauto). destruct Nat.leb; lra.
Qed.

Section Forced.
  Context {point : Type} (d : point -> point -> R) (clients F1 F2 : list point) (spare : point).
  Variables (h : point -> R) (numbered : side -> list (point * R)) (m : nat) (g : nat -> R) (A B C : nat -> list point).
  Variables (facilities : list (facility point)) (S : family).
  Hypothesis metric : pseudometric d.
  Hypothesis spare_in : In spare F1.
  Hypothesis good_breakpoints : breakpoints m g.
  Hypothesis numbering : is_numbering d F1 F2 h numbered.
  Hypothesis parts : is_partition F1 F2 h numbered m g A B C.
  Hypothesis listing : is_listing d clients F2 numbered m g B C facilities.
  Hypothesis backs_all : forallb (backs_band m S) (range 1 m) = true.

  Let base := spare :: opened m A B C S.
  Let in_bands r := band_in_range m g r (proj1 good_breakpoints).
  Local Notation forced := (is_forced (Forced S)).
  Local Notation nearest_band := (nearest_band d F1 spare h m g).
  Local Notation d1 := (radius1 d F1 spare).

  Local Notation first_neighbour p := (at_position F1 spare (nearest d F1 spare p)).

  Lemma nearest_open j p : S (setA (nearest_band p)) = true -> distance_to d j base <= d j (first_neighbour p).
  Proof.
    intros HA. apply distance_to_le. right. apply in_opened. exists (nearest_band p).
    split; [apply in_bands | left; split; [easy | now apply parts, at_position_in]].
  Qed.

  (** The client [j] can go to the nearest facility of F1 to any point [p], and on to a backup. *)
  Lemma backup_open Z t i j p gap : serves d F2 numbered m g Z t i j ->
    S (setA (nearest_band p)) = false -> S (setZ Z t) = false -> d (first_neighbour p) i <= gap ->
    distance_to d j base <= d j (first_neighbour p) + forced_detour g S Z (nearest_band p) * gap.
  Proof.
    unfold Facilities.nearest_band. set (i1 := at_position _ _ _). intros (_ & r & Hr & <-) HA HZ Hgap.
    destruct (F1_backed_up _ _ _ _ _ numbering i1 (at_position_in _ _ spare_in _)) as (iB & iC & Hbackups).
    assert (Hbacked : holds_B_upto S (band m g (h i1)) = false ->
                      band m g (h i1) <> 1%nat /\ holds_C_from m S (band m g (h i1)) = true).
    { intros HB. pose proof (in_bands (h i1)) as Hbacks.
      apply in_range, (proj1 (forallb_forall _ _) backs_all) in Hbacks.
      unfold backs_band in Hbacks. rewrite HA, HB in Hbacks. apply andb_prop in Hbacks as [?%Nat.leb_le ?].
      split; [lia | easy]. }
    destruct (backup_within_detour d F1 F2 m g h numbered A B C good_breakpoints numbering parts S Z i1 i r iB iC)
      with (gap := gap) as (backup & Hopen & Hnear); trivial.
    apply Rle_trans with (d j backup); [apply distance_to_le; now right|].
    apply Rle_trans with (1 := triangle d metric j i1 backup), Rplus_le_compat_l, Rle_trans with (1 := Hnear).
    apply Rmult_le_compat_r; [apply Rle_trans with (2 := Hgap), (distance_nonneg d metric)|].
    apply (detour_in_band m); trivial; try apply in_bands; [now apply band_holds, numbering | tauto].
  Qed.

  Theorem both_routes_open Z t i j : serves d F2 numbered m g Z t i j ->
    S (setA (nearest_band j)) = false -> S (setZ Z t) = false ->
    distance_to d j base <=
    Rmin (route_through_F1 g S Z (nearest_band j) (rank_of d F1 spare j i) (d1 i) (d1 j) (d j i))
         (route_through_F2 g S Z (nearest_band i) (d1 i) (d j i)).
  Proof.
    intros Hserves HA HZ. apply Rmin_glb.
    - apply (backup_open Z t i); trivial. destruct (rank_of d F1 spare j i) eqn:E; unfold radius1.
      1: rewrite (first_rank_shares _ _ _ _ _ E), (distance_sym d metric); apply Rle_refl.
      all: rewrite (distance_sym d metric j); now apply triangle.
    - pose proof (triangle d metric j i (first_neighbour i)). unfold route_through_F2, radius1.
      destruct (S (setA (nearest_band i))) eqn:E; [pose proof (nearest_open j i E); lra|].
      pose proof (backup_open Z t i j i _ Hserves E HZ (Req_le _ _ (distance_sym d metric _ _))). lra.
  Qed.

  (** The chance that a facility of F2 opens, beyond those of [S]. *)
  Let joins (c : choice (facility point)) := 1 - chance1 c - indicator (forced (owner c)).

  Lemma forced_cost_is_paid c j :
    In (owner c) facilities -> permitted forced (owner c) (chance1 c) (chance2 c) -> In j (served (owner c)) ->
    expected_distance d base j (place (owner c)) (joins c)
    <= forced_cost g S (side_of (owner c)) (nearest_band j) (nearest_band (place (owner c)))
         (rank_of d F1 spare j (place (owner c))) (d1 (place (owner c))) (d1 j) (d j (place (owner c))) 1 (chance1 c).
  Proof.
    destruct c as [e c1 c2]. unfold joins, expected_distance, forced_cost. cbn [owner chance1 chance2].
    intros He (Hc1 & _ & Hforced) Hj. pose proof (nearest_open j j) as Hown.
    change (d j (first_neighbour j)) with (d1 j) in Hown.
    pose proof (both_routes_open _ _ _ j (listed_serves _ _ _ _ _ _ _ _ _ listing e j He Hj)) as Hbackup.
    change (S (setZ _ _)) with (forced e) in Hbackup.
    assert (Hkept : forced e = true -> distance_to d j base <= d j (place e)).
    { intros HZ. apply distance_to_le. right. apply (members_open m A B C S (side_of e) (band_of e)); trivial;
        now apply listing. }
    set (shorter := Rmin (route_through_F1 _ _ _ _ _ _ _ _) _) in *. clearbody shorter.
    set (fallback := distance_to d j base) in *. clearbody fallback.
    destruct (forced e); [rewrite Hforced by easy; specialize (Hkept eq_refl) | clear Hkept];
      (destruct (S (setA _)); [specialize (Hown eq_refl) | try specialize (Hbackup eq_refl eq_refl)]);
      cbn [indicator]; unfold Rmin; repeat destruct Rle_dec; nra.
  Qed.

  Lemma size_forced :
    size (opened m A B C S) = F1_count m A (Forced S) 1 + sum (fun e => indicator (forced e)) facilities.
  Proof.
    unfold F1_count, is_forced.
    rewrite size_opened, (sum_facilities _ _ _ _ _ _ _ _ _ listing (fun Z t _ => indicator (forces (Forced S) Z t))).
    rewrite <- sum_plus. apply sum_ext. intros. rewrite !sum_const. cbn [forces setZ]. unfold count_F1. lra.
  Qed.

  Theorem forced_rounds k budget :
    fits d F1 spare h m g A facilities (INR k) budget (Forced S) -> achievable d clients F1 F2 (k + 1) budget.
  Proof.
    intros (choices & Hpolicy & Hcount & Hcost).
    eapply achievable_weaken; [apply (round_linearly d clients F1 F2 choices (fun c => place (owner c))
      (fun c => served (owner c)) joins base) | apply Nat.le_refl |].
    - intros f. now rewrite (sum_clients _ _ _ _ _ _ _ _ _ listing), (sum_owners _ _ _ _ Hpolicy).
    - intros c (He & Hc1 & _ & Hforced)%(in_policy _ _ _ _ Hpolicy). split; [now apply listing|].
      unfold joins. destruct (forced _); [rewrite Hforced by easy|]; simpl; lra.
    - easy.
    - apply incl_cons; [auto using in_or_app | now apply (opened_within F1 F2 m g h numbered)].
    - unfold base. rewrite size_cons, size_forced, (sum_owners _ _ _ _ Hpolicy), plus_INR. change (INR 1) with 1.
      unfold total in Hcount. rewrite (sum_ext _ (fun c => joins c + indicator (forced (owner c)))), sum_plus in Hcount;
        [lra | intros; unfold joins, count_F2; lra].
    - apply Rle_trans with (2 := Hcost).
      apply sum_le. intros c []%(in_policy _ _ _ _ Hpolicy). apply sum_le. intros. now apply forced_cost_is_paid.
  Qed.
End Forced.
