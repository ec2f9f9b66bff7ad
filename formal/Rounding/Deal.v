(** Dealing a stock out to a list of demands, so that the first n demands get what they ask for
    among the first n members. This pads the sets B_t and C_t to their sizes. *)
From Coq Require Import Reals List Lra Lia Permutation Classical.
From Bipoint Require Import Nlp Rounding.Sums.
Import ListNotations.
Local Open Scope R_scope.

Definition count {X} (test : X -> bool) (l : list X) : R := sum (fun x => indicator (test x)) l.

Lemma count_nonneg {X} test (l : list X) : 0 <= count test l.
Proof. apply sum_nonneg. intros. apply indicator_bounds. Qed.

Lemma count_le_size {X} test (l : list X) : count test l <= size l.
Proof. rewrite <- (Rmult_1_l (size l)), <- sum_const. apply sum_le. intros. apply indicator_bounds. Qed.

Lemma count_map {X Y} test (f : X -> Y) l : count test (map f l) = count (fun x => test (f x)) l.
Proof. unfold count. now rewrite sum_map. Qed.

Section Deal.
  Context {X : Type}.
  Implicit Types l wanted stock : list X.

  Lemma firstn_incl n l : incl (firstn n l) l.
  Proof. rewrite <- (firstn_skipn n l) at 2. apply incl_appl, incl_refl. Qed.

  Lemma firstn_grows n n' l : (n <= n')%nat -> incl (firstn n l) (firstn n' l).
  Proof. intros H. rewrite <- (Nat.min_l _ _ H), <- firstn_firstn. apply firstn_incl. Qed.

  (** Order the stock by first demand. Then its first [n] hold what the first [n] demands ask of it. *)
  Lemma order_by_demand wanted : forall stock, exists ordered, Permutation stock ordered /\
    forall n x, In x (firstn n wanted) -> In x stock -> In x (firstn n ordered).
  Proof.
    induction wanted as [|w wanted IH]; intros stock.
    { exists stock. split; trivial. intros n x. now rewrite firstn_nil. }
    destruct (classic (In w stock)) as [(before & after & ->)%in_split|Hgone].
    - destruct (IH (before ++ after)) as (ordered & Hperm & Hfirst). exists (w :: ordered).
      split; [now rewrite <- Permutation_middle, Hperm|].
      intros [|n] x; [easy|]. rewrite <- Permutation_middle. simpl. specialize (Hfirst n x). tauto.
    - destruct (IH stock) as (ordered & Hperm & Hfirst). exists ordered. split; trivial.
      intros [|n] x; [easy|]. intros [<-|Hx] Hstock; [easy|]. apply (firstn_grows n); auto.
  Qed.

  (** The facilities that are wanted, padded to the number of demands. *)
  Lemma split_off wanted stock : incl wanted stock -> (length wanted <= length stock)%nat ->
    exists taken left, Permutation stock (taken ++ left) /\ length taken = length wanted /\ incl wanted taken.
  Proof.
    intros Hincl Hlength. destruct (order_by_demand wanted stock) as (ordered & Hperm & Hfirst).
    exists (firstn (length wanted) ordered), (skipn (length wanted) ordered). rewrite firstn_skipn.
    split; trivial. split; [apply firstn_length_le; now rewrite <- Hperm|].
    intros x Hx. apply Hfirst; [now rewrite firstn_all | auto].
  Qed.

  (** Each demand offers a number. Taken in the order of their [rank], each gives its number to the
      member that it asks for or, if that is gone, to any other, until the stock runs out. *)
  Theorem deal (rank : R -> R) stock (demands : list (X * R)) : (length stock <= length demands)%nat ->
    exists hand : list (X * R),
      Permutation stock (map fst hand) /\
      (forall x r, In (x, r) hand -> exists x', In (x', r) demands) /\
      (forall x r, In (x, r) demands -> In x stock -> exists r', rank r' <= rank r /\ In (x, r') hand) /\
      forall early : R -> bool, (forall r r', rank r' <= rank r -> early r = true -> early r' = true) ->
        count (fun e => early (snd e)) hand = Rmin (size stock) (count (fun e => early (snd e)) demands).
  Proof.
    remember (length stock) as n eqn:Hn. revert stock demands Hn.
    induction n as [|n IH]; intros stock demands Hn Hlength.
    { destruct stock; [|easy]. exists []. repeat split; try easy. intros. symmetry. apply Rmin_left, count_nonneg. }
    destruct (take_least (fun e => rank (snd e)) demands) as ([asked r] & later & Hdemands & Hleast); [now intros ->|].
    assert (exists given left, Permutation stock (given :: left) /\ (In asked stock -> given = asked))
      as (given & left & Hstock & Hgiven).
    { destruct (classic (In asked stock)) as [(before & after & ->)%in_split|].
      - exists asked, (before ++ after). now rewrite Permutation_middle.
      - destruct stock as [|given left]; [easy|]. now exists given, left. }
    pose proof (Permutation_length Hstock) as Estock. pose proof (Permutation_length Hdemands) as Edemands.
    destruct (IH left later) as (hand & Hhand & Hfrom & Hserved & Hcount); [simpl in *; lia ..|].
    exists ((given, r) :: hand). repeat split.
    - simpl. now rewrite <- Hhand.
    - intros x r0 [[= <- <-]|[x' ?]%Hfrom]; [exists asked | exists x']; rewrite Hdemands; simpl; auto.
    - intros x r0 Hasks Hx. pose proof (Hleast _ Hasks) as Hrank. rewrite Hdemands in Hasks.
      destruct Hasks as [[= <- <-]|Hasks]; [rewrite Hgiven by easy; eauto using in_eq|].
      rewrite Hstock in Hx. destruct Hx as [<-|Hx]; [eauto using in_eq|].
      destruct (Hserved x r0) as (r' & ? & ?); eauto using in_cons.
    - intros early Hearly. specialize (Hcount early Hearly). unfold size at 1. rewrite Estock.
      fold (size (given :: left)).
      unfold count in *. rewrite (sum_permutation _ _ _ Hdemands), size_cons. cbn [sum snd]. rewrite Hcount.
      pose proof (size_nonneg left).
      destruct (early r) eqn:E; cbn [indicator]; [unfold Rmin; repeat destruct Rle_dec; lra|].
      rewrite (sum_ext _ (fun _ => 0)), sum_const, !Rmin_right; try lra. intros e He.
      destruct (early (snd e)) eqn:E'; [|easy]. rewrite (Hearly (snd e)) in E; try easy.
      apply (Hleast e). rewrite Hdemands. now right.
  Qed.
End Deal.
