(** An instance as the schemes see it: a list of the facilities of F2, each with its set and its
    clients. And what a scheme counts and costs on it. *)
From Coq Require Import Arith Reals List Lra Lia.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Bands Rounding.Types
  Rounding.Partition Schemes.Model Schemes.Prices Schemes.Neighbours.
Import ListNotations.
Local Open Scope R_scope.

(** Hand each client to a key that suits it. *)
Lemma hand_out {K J} (suits : K -> J -> Prop) keys clients :
  (forall j, In j clients -> exists key, In key keys /\ suits key j) ->
  exists hands : list (K * list J), map fst hands = keys /\
    Forall (fun hand => Forall (suits (fst hand)) (snd hand)) hands /\
    forall f, sum f clients = sum (fun hand => sum f (snd hand)) hands.
Proof.
  induction clients as [|j clients IH]; intros Hsuited.
  - exists (map (fun key => (key, [])) keys). split; [rewrite map_map; apply map_id | split].
    + apply Forall_forall. intros ? (key & <- & _)%in_map_iff. constructor.
    + intros f. rewrite sum_map. simpl. rewrite sum_const. lra.
  - destruct IH as (hands & <- & Hhands & Hsums); [auto using in_cons|].
    destruct (Hsuited j (in_eq _ _)) as (? & ([key js] & <- & (before & after & ->)%in_split)%in_map_iff & Hj).
    exists (before ++ (key, j :: js) :: after). split; [now rewrite !map_app | split].
    + apply Forall_app in Hhands as [? Hafter]. inversion Hafter. apply Forall_app. now repeat constructor.
    + intros f. simpl. rewrite Hsums, !sum_app. simpl. lra.
Qed.

Record facility (point : Type) := Facility { side_of : side; band_of : nat; place : point; served : list point }.
Arguments Facility {point}.
Arguments side_of {point}.
Arguments band_of {point}.
Arguments place {point}.
Arguments served {point}.

Section Facilities.
  Context {point : Type} (d : point -> point -> R) (clients F1 F2 : list point) (spare : point).
  Variables (h : point -> R) (numbered : side -> list (point * R)) (m : nat) (g : nat -> R) (A B C : nat -> list point).

  (** The facility [i] of Z_t is nearest to the client [j]. *)
  Definition serves (Z : side) (t : nat) (i j : point) : Prop :=
    distance_to d j F2 = d j i /\ exists r, In (i, r) (numbered Z) /\ band m g r = t.

  Record is_listing (facilities : list (facility point)) : Prop := {
    listed_band : forall e, In e facilities -> (1 <= band_of e <= m)%nat;
    listed_member : forall e, In e facilities -> In (place e) (members B C (side_of e) (band_of e));
    listed_within : forall e, In e facilities -> In (place e) F2;
    listed_serves : forall e j, In e facilities -> In j (served e) -> serves (side_of e) (band_of e) (place e) j;
    sum_clients : forall f, sum f clients = sum (fun e => sum f (served e)) facilities;
    sum_facilities : forall f : side -> nat -> point -> R,
      sum (fun e => f (side_of e) (band_of e) (place e)) facilities
      = sum (fun t => sum (f SideB t) (B t) + sum (f SideC t) (C t)) (range 1 m)
  }.

  Theorem listing_exists : breakpoints m g -> F2 <> [] -> is_numbering d F1 F2 h numbered ->
    is_partition F1 F2 h numbered m g A B C -> exists facilities, is_listing facilities.
  Proof.
    intros [Hm _] HF2 Hnumbering Hparts.
    set (keys := flat_map (fun t => map (pair (SideB, t)) (B t) ++ map (pair (SideC, t)) (C t)) (range 1 m)).
    assert (Hkeys : forall Z t i, In (Z, t, i) keys <-> (1 <= t <= m)%nat /\ In i (members B C Z t)).
    { intros Z t i. unfold keys. rewrite in_flat_map, <- in_range. split.
      - now intros (? & ? & [(? & [= <- <- <-] & ?)%in_map_iff|(? & [= <- <- <-] & ?)%in_map_iff]%in_app_or).
      - intros []. exists t. destruct Z; auto using in_or_app, in_map. }
    destruct (hand_out (fun '(Z, t, i) => serves Z t i) keys clients) as (hands & Ekeys & Hhands & Hsums).
    { intros j _. destruct (distance_to_attained d j F2 HF2) as (i & Hi & Hnearest).
      destruct (F2_numbered _ _ _ _ _ Hnumbering i Hi) as (Z & r & Hr). exists (Z, band m g r, i).
      split; [|split; eauto]. apply Hkeys. split; [now apply band_in_range | now apply Hparts]. }
    set (facilities := map (fun '(Z, t, i, js) => Facility Z t i js) hands).
    assert (Hlisted : forall e, In e facilities ->
              ((1 <= band_of e <= m)%nat /\ In (place e) (members B C (side_of e) (band_of e))) /\
              forall j, In j (served e) -> serves (side_of e) (band_of e) (place e) j).
    { intros ? ([[[Z t] i] js] & <- & Hin)%in_map_iff. split.
      - apply Hkeys. rewrite <- Ekeys. apply (in_map fst _ _ Hin).
      - rewrite Forall_forall in Hhands. apply Forall_forall, (Hhands _ Hin). }
    exists facilities. split; try (intros; now apply Hlisted).
    - intros e [[_ Hmember] _]%Hlisted.
      destruct Hparts as [_ HB HC _ _ _ _ _], (side_of e); [eapply HB | eapply HC]; eassumption.
    - intros f. unfold facilities. rewrite Hsums, sum_map. apply sum_ext. now intros [[[]]].
    - intros f. transitivity (sum (fun '(Z, t, i) => f Z t i) keys).
      + unfold facilities. rewrite <- Ekeys, !sum_map. apply sum_ext. now intros [[[]]].
      + unfold keys. rewrite sum_flat_map. apply sum_ext. intros. now rewrite sum_app, !sum_map.
  Qed.

  (** ** A scheme on the instance. As in Model.v, [y] is its weight. *)

  (** The band of the nearest facility of F1, for a client or for a facility of F2. *)
  Definition nearest_band (j : point) : nat := band m g (h (at_position F1 spare (nearest d F1 spare j))).

  Definition facility_cost (s : rounding_scheme) (y : R) (e : facility point) (c1 c2 : R) : R :=
    sum (fun j => scheme_cost g s (side_of e) (nearest_band j) (nearest_band (place e)) (rank_of d F1 spare j (place e))
                    (radius1 d F1 spare (place e)) (radius2 d F1 spare (place e))
                    (radius1 d F1 spare j) (d j (place e)) y c1 c2) (served e).

  Definition F1_count (s : rounding_scheme) (y : R) : R := sum (fun t => count_F1 s t y * size (A t)) (range 1 m).

  Definition is_forced (s : rounding_scheme) (e : facility point) : bool := forces s (side_of e) (band_of e).

  (** Some policy of [s] counts at most [k] and costs at most [budget]. *)
  Definition fits (facilities : list (facility point)) (k budget : R) (s : rounding_scheme) : Prop :=
    exists choices, policy (is_forced s) facilities choices /\
      total (fun _ => count_F2 s 1) choices <= k - F1_count s 1 /\
      total (facility_cost s 1) choices <= budget.
End Facilities.
