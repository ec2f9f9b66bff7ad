(** The orders of B and C, which do not depend on any breakpoints.

    [split_off] divides F2 into B, which holds the nearest facility to each of F1, and C. That fixes
    each facility's h, the paper's g(i). Then [deal] gives the members of B the numbers h from the
    least upwards, and those of C from the greatest downwards, with 0 once they run out. A client's
    type is (Z, h, h'): h from its nearest facility of F1, and Z and h' from its nearest of F2. *)
From Coq Require Import Reals List Lra Lia Permutation.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Deal Rounding.Allowances.
Import ListNotations.
Local Open Scope R_scope.

Section Types.
  Context {point : Type} (d : point -> point -> R) (F1 F2 : list point).

  (** The size of C, which is the NLP's unit. *)
  Definition unit_size : R := size F2 - size F1.

  Variables (h : point -> R) (numbered : side -> list (point * R)).

  (** The backups [iB] and [iC] of the facility [i] are the paper's sigma_B and sigma_C. *)
  Record backups (i iB iC : point) : Prop := {
    iB_numbered : exists r, r <= h i /\ In (iB, r) (numbered SideB);
    iC_numbered : exists r, h i <= r /\ In (iC, r) (numbered SideC);
    iB_nearest : forall i2, In i2 F2 -> d i iB <= d i i2;
    iC_nearest : forall i2 r, In (i2, r) (numbered SideC) -> d i iC <= d i i2;
    h_is_ratio : d i iB = h i * d i iC
  }.

  Record is_numbering : Prop := {
    h_in_range : forall i, 0 <= h i <= 1;
    numbered_within : forall Z i r, In (i, r) (numbered Z) -> In i F2 /\ 0 <= r <= 1;
    F2_numbered : forall i, In i F2 -> exists Z r, In (i, r) (numbered Z);
    F1_backed_up : forall i, In i F1 -> exists iB iC, backups i iB iC;
    B_counts : forall small : R -> bool, (forall r r', r' <= r -> small r = true -> small r' = true) ->
      count (fun e => small (snd e)) (numbered SideB) = count (fun i => small (h i)) F1;
    C_total : size (numbered SideC) = unit_size;
    C_counts : forall large : R -> bool,
      (forall r r', r <= r' -> large r = true -> large r' = true) -> large 0 = false ->
      count (fun e => large (snd e)) (numbered SideC) = Rmin unit_size (count (fun i => large (h i)) F1)
  }.

  (** A client's type and distances. *)
  Inductive has_type (j : point) : load (side * R * R) -> Prop :=
    typed Z i1 i2 h' :
      In i1 F1 -> distance_to d j F1 = d j i1 -> In (i2, h') (numbered Z) -> distance_to d j F2 = d j i2 ->
      has_type j (Load (Z, h i1, h') (d j i1) (d j i2)).

  Definition types_in_range (l : load (side * R * R)) : Prop :=
    let '(_, r, r') := kind l in 0 <= r <= 1 /\ 0 <= r' <= 1 /\ 0 <= dist1 l /\ 0 <= dist2 l.

  Lemma clients_have_types clients : pseudometric d -> is_numbering -> F1 <> [] -> F2 <> [] ->
    exists loads, Forall2 has_type clients loads /\ Forall types_in_range loads /\
                  sum dist1 loads = cost d clients F1 /\ sum dist2 loads = cost d clients F2.
  Proof.
    intros metric [Hh Hwithin Hcovered _ _ _ _] HF1 HF2.
    induction clients as [|j clients (loads & ? & ? & ? & ?)]; [now exists []|].
    destruct (distance_to_attained d j F1 HF1) as (i1 & ? & ?).
    destruct (distance_to_attained d j F2 HF2) as (i2 & (Z & h' & Hi2)%Hcovered & ?).
    exists (Load (Z, h i1, h') (d j i1) (d j i2) :: loads). simpl.
    split; [now repeat constructor | split; [constructor; trivial | lra]].
    apply Hwithin in Hi2 as []. unfold types_in_range. simpl. auto using distance_nonneg.
  Qed.
End Types.

Definition quotient (near far : R) : R := if Req_EM_T far 0 then 0 else near / far.

Lemma quotient_spec near far : 0 <= near <= far -> 0 <= quotient near far <= 1 /\ near = quotient near far * far.
Proof.
  intros. unfold quotient. destruct Req_EM_T; [lra|].
  assert (near = near / far * far) by (field; lra). assert (0 < far) by lra. nra.
Qed.

Theorem numbering_exists {point} (d : point -> point -> R) F1 F2 :
  pseudometric d -> 0 < unit_size F1 F2 -> exists h numbered, is_numbering d F1 F2 h numbered.
Proof.
  intros metric Hunit.
  assert (Hlonger : (length F1 < length F2)%nat) by (apply INR_lt; unfold unit_size, size in *; lra).
  set (sigmaB i := argmin (d i) i F2).
  destruct (split_off (map sigmaB F1) F2) as (stockB & stockC & Hsplit & HlengthB & HsigmaB).
  { intros ? (i & <- & _)%in_map_iff. apply argmin_in. now intros ->. }
  { rewrite map_length. lia. }
  assert (HsizeB : size stockB = size F1) by (unfold size; now rewrite HlengthB, map_length).
  assert (HsizeC : size stockC = unit_size F1 F2).
  { unfold unit_size. unfold size at 2. rewrite Hsplit. fold (size (stockB ++ stockC)). rewrite size_app. lra. }
  assert (HF2 : forall i, In i F2 <-> In i stockB \/ In i stockC) by (intros; now rewrite <- in_app_iff, <- Hsplit).
  set (sigmaC i := argmin (d i) i stockC).
  assert (HsigmaC : forall i, In (sigmaC i) stockC).
  { intros i. apply argmin_in. intros ->. rewrite size_nil in HsizeC. lra. }
  set (h i := quotient (d i (sigmaB i)) (d i (sigmaC i))).
  assert (Hh : forall i, 0 <= h i <= 1 /\ d i (sigmaB i) = h i * d i (sigmaC i)).
  { intros i. apply quotient_spec. split; [now apply distance_nonneg | apply argmin_le, HF2; auto]. }
  destruct (deal (fun r => r) stockB (map (fun i => (sigmaB i, h i)) F1)) as (B & HB & HBfrom & HBserved & HBcount).
  { now rewrite HlengthB, !map_length. }
  destruct (deal Ropp stockC (map (fun i => (sigmaC i, h i)) F1 ++ map (fun i => (i, 0)) stockC))
    as (C & HC & HCfrom & HCserved & HCcount).
  { rewrite app_length, !map_length. lia. }
  assert (Hdealt : forall (hand : list (point * R)) stock, Permutation stock (map fst hand) ->
                     forall i, In i stock <-> exists r, In (i, r) hand).
  { intros hand stock E i. rewrite E, in_map_iff.
    split; [intros ([? r] & <- & ?) | intros [r ?]; exists (i, r)]; eauto. }
  pose proof (Hdealt _ _ HB) as HinB. pose proof (Hdealt _ _ HC) as HinC.
  exists h, (fun Z => match Z with SideB => B | SideC => C end). split.
  - apply Hh.
  - intros [] i r Hi; (split; [apply HF2; rewrite HinB, HinC; eauto|]).
    + destruct (HBfrom _ _ Hi) as (? & (i1 & [= _ <-] & _)%in_map_iff). apply Hh.
    + destruct (HCfrom _ _ Hi) as (? & [(i1 & [= _ <-] & _)%in_map_iff|(? & [= _ <-] & _)%in_map_iff]%in_app_or);
        [apply Hh | lra].
  - intros i [?%HinB|?%HinC]%HF2; [now exists SideB | now exists SideC].
  - intros i Hi. exists (sigmaB i), (sigmaC i). split; [| | apply argmin_le | | apply Hh].
    + apply HBserved; [now apply (in_map (fun i => (sigmaB i, h i))) | now apply HsigmaB, in_map].
    + destruct (HCserved (sigmaC i) (h i)) as (r & ? & ?); [|easy | exists r; split; [lra | easy]].
      apply in_or_app. left. now apply (in_map (fun i => (sigmaC i, h i))).
    + intros i2 r Hi2. apply argmin_le, HinC. eauto.
  - intros small Hsmall. rewrite HBcount, count_map, HsizeB by easy. apply Rmin_right, count_le_size.
  - rewrite <- HsizeC, <- (size_map fst). unfold size. now rewrite HC.
  - intros large Hlarge Hzero. rewrite HCcount, HsizeC by (intros r r' ?; apply Hlarge; lra). f_equal.
    unfold count. rewrite sum_app, !sum_map. cbn [snd]. rewrite Hzero, sum_const. simpl. lra.
Qed.
