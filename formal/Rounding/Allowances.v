(** The NLP in general: every kind of client has its own h, and its own allowances in place of T.

    A scheme says which kinds there are. Those of Nlp.v are the classes, each priced at the worse
    end of its band. Those of a blend's part are the classes at both ends, and those of an instance
    are the classes at any h of the band. [transfer] carries a bound from one scheme to another. *)
From Coq Require Import Reals List Lra Lia.
From Bipoint Require Import Nlp Rounding.Sums Rounding.Bands.
Import ListNotations.
Local Open Scope R_scope.

(** Which of a class's two variables: D_1 or D_2. *)
Inductive variable : Set := First | Second.

Definition pick {X} (v : variable) (first second : X) : X :=
  match v with First => first | Second => second end.

(** SR, which costs [star], or some algorithm costs at most [budget]. *)
Definition cheap (m : nat) (b : R) (gamma : nat -> R) (star : R) (cost : family -> R) (budget : R) : Prop :=
  star <= budget \/
  exists S S' p, algorithm m b gamma S S' p /\ (1 - p) * cost S + p * cost S' <= budget.

Lemma cheap_weaken m b gamma star star' cost cost' budget budget' :
  cheap m b gamma star cost budget ->
  star' <= star -> (forall S, valid m S = true -> cost' S <= cost S) -> budget <= budget' ->
  cheap m b gamma star' cost' budget'.
Proof.
  intros [|(S & S' & p & Halgorithm & ?)] ? Hcost ?; [left; lra | right]. exists S, S', p. split; [easy|].
  destruct Halgorithm as [?%Hcost ?%Hcost _ ? _]. nra.
Qed.

(** Some clients of one kind, with their distances to F1 and to F2. *)
Record load (K : Type) := Load { kind : K; dist1 : R; dist2 : R }.
Arguments Load {K}.
Arguments kind {K}.
Arguments dist1 {K}.
Arguments dist2 {K}.

Section Priced.
  Context {K : Type} (loads : list (load K)).
  Implicit Types k : K -> variable -> R.

  (** The dot product of the coefficients [k] with D. *)
  Definition priced k : R := sum (fun l => k (kind l) First * dist1 l + k (kind l) Second * dist2 l) loads.

  Lemma priced_ext k k' : (forall r v, k r v = k' r v) -> priced k = priced k'.
  Proof. intros E. apply sum_ext. intros. now rewrite !E. Qed.

  Lemma priced_plus k k' : priced (fun r v => k r v + k' r v) = priced k + priced k'.
  Proof. unfold priced. rewrite <- sum_plus. apply sum_ext. intros. ring. Qed.

  Lemma priced_scale a k : priced (fun r v => a * k r v) = a * priced k.
  Proof. unfold priced. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

  Lemma priced_pick first second :
    priced (fun _ v => pick v first second) = first * sum dist1 loads + second * sum dist2 loads.
  Proof. unfold priced. now rewrite sum_plus, !sum_scale. Qed.

  Lemma priced_sum {X} (k : X -> K -> variable -> R) l :
    priced (fun r v => sum (fun e => k e r v) l) = sum (fun e => priced (k e)) l.
  Proof.
    induction l as [|e l IH]; simpl; [|now rewrite priced_plus, IH].
    unfold priced. rewrite sum_plus, !sum_scale. ring.
  Qed.

  Definition star_price (b : R) : R := (1 - b) * sum dist1 loads + b * (3 - 2 * b) * sum dist2 loads.
End Priced.

(** A class's cost, with [h] in place of the breakpoint in f. *)
Definition cost_at (h : R) : family -> class -> R -> R -> R := class_cost (fun _ => h).

Lemma class_cost_linear g S c d1 d2 :
  class_cost g S c d1 d2 = class_cost g S c 1 0 * d1 + class_cost g S c 0 1 * d2.
Proof. destruct c as [[Z x] y]. unfold class_cost. destruct (S (setZ Z y)), (S (setA x)); ring. Qed.

Record scheme (K : Type) := Scheme {
  possible : K -> Prop;
  class_of : K -> class;
  h_of : K -> R;
  allowance_of : K -> variable -> R
}.
Arguments Scheme {K}.
Arguments possible {K}.
Arguments class_of {K}.
Arguments h_of {K}.
Arguments allowance_of {K}.

Section Scheme.
  Context {K : Type} (m : nat) (kinds : scheme K) (b : R).

  Definition family_price (loads : list (load K)) (S : family) : R :=
    sum (fun l => cost_at (h_of kinds (kind l)) S (class_of kinds (kind l)) (dist1 l) (dist2 l)) loads.

  (** The sum of a_i n_i(b) D_i. *)
  Definition allowed (loads : list (load K)) : R :=
    priced loads (fun r v => allowance_of kinds r v * pick v (1 - b) b).

  Record good_load (gamma : nat -> R) (l : load K) : Prop := {
    kind_possible : possible kinds (kind l);
    dist1_nonneg : 0 <= dist1 l;
    dist2_nonneg : 0 <= dist2 l;
    none_in_empty : empty_class m gamma (class_of kinds (kind l)) -> dist1 l = 0 /\ dist2 l = 0
  }.

  (** At this [b], whatever the sizes and the clients, SR or an algorithm is within the allowances. *)
  Definition allowances_hold : Prop :=
    forall gamma loads,
      (forall t, 0 <= gamma t) -> (forall l, In l loads -> good_load gamma l) ->
      sum dist2 loads <= sum dist1 loads ->
      cheap m b gamma (star_price loads b) (family_price loads) (allowed loads).
End Scheme.

Section Transfer.
  Context {K K' : Type} (m : nat) (kinds : scheme K) (ends : scheme K') (b : R).

  (** The kind [r] costs no more, and is allowed no less, than a mean of two others of its class. *)
  Record is_mean (r : K) (low high : K') (share : R) : Prop := {
    share_between : 0 <= share <= 1;
    ends_possible : possible ends low /\ possible ends high;
    ends_in_class : class_of ends low = class_of kinds r /\ class_of ends high = class_of kinds r;
    mean_detour : forall u, 0 <= u <= 1 ->
      let f h := detour (fun _ => h) u (class_of kinds r) in
      f (h_of kinds r) <= (1 - share) * f (h_of ends low) + share * f (h_of ends high);
    mean_allowance : forall v,
      (1 - share) * allowance_of ends low v + share * allowance_of ends high v <= allowance_of kinds r v
  }.

  Hypothesis b_range : 0 <= b <= 1.
  Hypothesis means : forall r, possible kinds r -> exists low high share, is_mean r low high share.

  Lemma split_loads gamma loads : (forall l, In l loads -> good_load m kinds gamma l) ->
    exists halves, (forall l, In l halves -> good_load m ends gamma l) /\
      sum dist1 halves = sum dist1 loads /\ sum dist2 halves = sum dist2 loads /\
      (forall S, family_price kinds loads S <= family_price ends halves S) /\
      allowed ends b halves <= allowed kinds b loads.
  Proof.
    induction loads as [|[r d1 d2] loads IH]; intros Hgood.
    { exists []. split; [easy|]. repeat split; intros; apply Rle_refl. }
    destruct IH as (halves & Hhalves & Hsum1 & Hsum2 & Hcost & Hallowed); [auto using in_cons|].
    destruct (Hgood _ (in_eq _ _)) as [Hr Hd1 Hd2 Hempty]. cbn [kind dist1 dist2] in *.
    destruct (means r Hr) as (low & high & s & [Hs [Hlow Hhigh] [Elow Ehigh] Hdetour Hallowance]).
    exists (Load low ((1 - s) * d1) ((1 - s) * d2) :: Load high (s * d1) (s * d2) :: halves).
    split; [|repeat split].
    - intros l [<-|[<-|?]]; auto; split; cbn [kind dist1 dist2]; rewrite ?Elow, ?Ehigh;
        solve [easy | apply Rmult_le_pos; lra | intros [-> ->]%Hempty; lra].
    - simpl. lra.
    - simpl. lra.
    - intros S. specialize (Hcost S). unfold family_price in *. cbn [sum kind dist1 dist2].
      rewrite <- Rplus_assoc, Elow, Ehigh. apply Rplus_le_compat; [|easy].
      destruct (class_of kinds r) as [[Z x] y]. unfold cost_at, class_cost.
      destruct (S (setZ Z y)), (S (setA x)); try lra.
      specialize (Hdetour _ (indicator_bounds (negb (holds_B_upto S x)))).
      apply (Rmult_le_compat_r (d1 + d2)) in Hdetour; lra.
    - unfold allowed, priced in *. cbn [sum kind dist1 dist2 pick] in *.
      pose proof (Rmult_le_compat_r ((1 - b) * d1) _ _ ltac:(apply Rmult_le_pos; lra) (Hallowance First)).
      pose proof (Rmult_le_compat_r (b * d2) _ _ ltac:(apply Rmult_le_pos; lra) (Hallowance Second)). lra.
  Qed.

  Theorem transfer : allowances_hold m ends b -> allowances_hold m kinds b.
  Proof.
    intros Hends gamma loads Hgamma (halves & Hgood & Hsum1 & Hsum2 & Hcost & Hallowed)%split_loads Horder.
    eapply cheap_weaken; [apply (Hends gamma halves Hgamma Hgood); lra | | auto | easy].
    unfold star_price. rewrite Hsum1, Hsum2. lra.
  Qed.
End Transfer.

(** The kinds of an instance: a class, and any h of its band. *)
Definition true_kinds (m : nat) (g : nat -> R) (allowance : class -> R -> variable -> R) : scheme (class * R) :=
  Scheme (fun '((Z, x, y), h) => In (Z, x, y) (classes m) /\ g (x - 1)%nat <= h <= g x)
         fst snd (fun r => allowance (fst r) (snd r)).

(** The end of its band at which Nlp.v prices a class. *)
Definition worse_end (c : class) : nat :=
  match c with (SideB, x, _) => x - 1 | (SideC, x, _) => x end.

Lemma cost_at_worse_end g S c : cost_at (g (worse_end c)) S c = class_cost g S c.
Proof. now destruct c as [[[] x] y]. Qed.

(** ** Blends *)

(** A part of a blend: its weight, its partition, and the allowances of a class at each h. *)
Record plan := Plan {
  plan_weight : R;
  plan_m : nat;
  plan_g : nat -> R;
  plan_allowance : class -> R -> variable -> R
}.

(** The class that a part gives to a client of the type (Z, h, h'). *)
Definition class_in (p : plan) (Z : side) (h h' : R) : class :=
  (Z, band (plan_m p) (plan_g p) h, band (plan_m p) (plan_g p) h').

(** At this [b], every part keeps to its allowances, and their mean is at most [T] for every type. *)
Record blend_bound_at (plans : list plan) (b T : R) : Prop := {
  plans_hold : forall p, In p plans ->
    0 <= plan_weight p /\ breakpoints (plan_m p) (plan_g p) /\
    allowances_hold (plan_m p) (true_kinds (plan_m p) (plan_g p) (plan_allowance p)) b;
  weights_add_up : sum plan_weight plans = 1;
  glued : forall Z h h' v, 0 <= h <= 1 -> 0 <= h' <= 1 ->
    sum (fun p => plan_weight p * plan_allowance p (class_in p Z h h') h v) plans <= T
}.
