(** An instance as a point of the NLP, and an algorithm of the NLP as a solution with k facilities.

    For an edge or a span from S to S', Share.v keeps the share p of the saving of S' - S. That gives
    k facilities that cost at most (1 - p) c(S) . D + p c(S') . D. *)
From Coq Require Import Reals List Bool Lra Lia.
From Bipoint Require Import Statement Nlp Rounding.Sums Rounding.Distances Rounding.Share
  Rounding.Allowances Rounding.Types Rounding.Partition Rounding.Families.
Import ListNotations.
Local Open Scope R_scope.

Section Edges.
  Context {point : Type} (d : point -> point -> R) (F1 F2 : list point) (m : nat) (g : nat -> R).
  Variables (h : point -> R) (numbered : side -> list (point * R)) (A B C : nat -> list point).
  Hypothesis metric : pseudometric d.
  Hypothesis good_breakpoints : breakpoints m g.
  Hypothesis C_nonempty : 0 < unit_size F1 F2.
  Hypothesis numbering : is_numbering d F1 F2 h numbered.
  Hypothesis parts : is_partition F1 F2 h numbered m g A B C.
  Hypothesis F1_nonempty : F1 <> [].
  Hypothesis F2_nonempty : F2 <> [].

  Let gamma := gamma_of F1 F2 A.
  Let open := opened m A B C.
  Let served := client_cost d F1 F2 m g h numbered A B C metric good_breakpoints C_nonempty numbering parts.

  Lemma class_distances allowance clients loads : Forall2 (has_type d F1 F2 h numbered) clients loads ->
    (forall l, In l (map (classify m g) loads) -> good_load m (true_kinds m g allowance) gamma l) /\
    forall S, valid m S = true ->
      cost d clients (open S) <= family_price (true_kinds m g allowance) (map (classify m g) loads) S.
  Proof.
    induction 1 as [|j l clients loads [Hl Hserved]%(served j l allowance) _ [Hgood Hcost]].
    { split; [easy | intros; apply Rle_refl]. }
    split; [intros ? [<-|]; auto|]. intros S Hvalid. apply Rplus_le_compat; [|now apply Hcost].
    destruct (Hserved S Hvalid) as (i & Hi & Hle). now apply Rle_trans with (2 := Hle), distance_to_le.
  Qed.

  Lemma valid_opens_some S : valid m S = true -> open S <> [].
  Proof.
    intros Hvalid Hnone. assert (j : point) by (clear - F1_nonempty; now destruct F1).
    destruct (clients_have_types d F1 F2 h numbered [j]) as (loads & Htypes & _); trivial.
    inversion Htypes as [|? l ? ? Hl]. destruct (served j l (fun _ _ _ => 0) Hl) as [_ Hserved].
    destruct (Hserved S Hvalid) as (i & Hi & _). fold open in Hi. now rewrite Hnone in Hi.
  Qed.

  Definition added (S S' : family) : family := fun W => S' W && negb (S W).

  Lemma size_added S S' : subfamily S S' -> size (open S') = size (open S) + size (open (added S S')).
  Proof.
    intros Hsub. assert (Hsplit : forall W, indicator (S' W) = indicator (S W) + indicator (added S S' W)).
    { intros W. specialize (Hsub W). unfold added.
      destruct (S W); [rewrite Hsub | destruct (S' W)]; simpl; (easy || lra). }
    unfold open. rewrite !size_opened, <- sum_plus. apply sum_ext. intros. rewrite !Hsplit. lra.
  Qed.

  Lemma in_added S S' i : In i (open S') -> In i (open S) \/ In i (open (added S S')).
  Proof.
    unfold open, added. rewrite !in_opened. intros (t & Ht & [[HW Hi]|[[HW Hi]|[HW Hi]]]);
      [destruct (S (setA t)) eqn:HS | destruct (S (setB t)) eqn:HS | destruct (S (setC t)) eqn:HS];
      [left | right | left | right | left | right]; exists t; rewrite HS, ?HW; auto.
  Qed.

  (** Open [S], and fill the room with the best of what [S'] adds. *)
  Theorem edge_rounding clients k b S S' p :
    (1 - b) * size F1 + b * size F2 = INR k -> algorithm m b gamma S S' p ->
    achievable d clients F1 F2 k ((1 - p) * cost d clients (open S) + p * cost d clients (open S')).
  Proof.
    intros Hk [Hvalid Hvalid' Hsub Hp Hroom].
    destruct (open_share d clients (fun j => distance_to d j (open S)) (open (added S S')) p
                (fun j => distance_to d j (open S')) Hp) as (O & HO & Hsize & Hcost).
    { intros j _. destruct (distance_to_attained d j _ (valid_opens_some S' Hvalid')) as (i & Hi & ->).
      destruct (in_added S S' i Hi); eauto using distance_to_le, Rle_refl. }
    pose proof (opened_within F1 F2 m g h numbered A B C parts) as Hwithin.
    pose proof (valid_opens_some S Hvalid) as Hsome.
    exists (open S ++ O). repeat split.
    - now intros [? _]%app_eq_nil.
    - apply incl_app, (incl_tran HO); apply Hwithin.
    - pose proof (room_counts F1 F2 m g h numbered A B C good_breakpoints C_nonempty parts b) as Hcount.
      pose proof (Hcount S Hvalid) as Hfirst. pose proof (Hcount S' Hvalid') as Hlast. fold open gamma in Hfirst, Hlast.
      rewrite (size_added S S' Hsub) in Hlast. apply length_le_of_size. rewrite size_app.
      replace (size (open (added S S'))) with (unit_size F1 F2 * (room m b gamma S - room m b gamma S'))
        in Hsize by lra.
      apply (Rmult_eq_compat_l (unit_size F1 F2)) in Hroom. lra.
    - rewrite (cost_as_sum d clients (open S)), (cost_as_sum d clients (open S')), <- !sum_scale, <- sum_plus.
      apply Hcost; [apply incl_appr, incl_refl|]. intros j _. now apply distance_to_incl, incl_appl, incl_refl.
  Qed.
End Edges.
