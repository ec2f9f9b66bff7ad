(** What both leaves share. A leaf gives weights to algorithms, and bounds their weighted cost
    variable by variable. If that bound is within the budget times the total weight, one of them is. *)
From Bipoint Require Export Checker.Rows.

Section Averaging.
  Variables (m : nat) (b : R) (gamma : nat -> R) (star : R) (price : family -> R) (budget : R).
  Notation bounded := (cheap m b gamma star price budget).

  (** Some algorithms, SR among them, have the total weight [w] and cost at most [cost] in all. *)
  Definition mixture (w cost : R) : Prop :=
    (w = 0 /\ cost = 0) \/ (0 < w /\ (cost <= w * budget -> bounded)).

  Lemma mixture_single w cost : 0 <= w -> (cost <= budget -> bounded) -> mixture w (w * cost).
  Proof. intros [Hw|<-] E; [right|left; lra]. split; [easy|]. intros. apply E. nra. Qed.

  Lemma mixture_plus w cost w' cost' : mixture w cost -> mixture w' cost' -> mixture (w + w') (cost + cost').
  Proof.
    intros [[-> ->]|[? E]] Hmix; [now rewrite !Rplus_0_l|].
    destruct Hmix as [[-> ->]|[? E']]; right; (split; [lra|]); intros.
    - apply E. lra.
    - destruct (Rle_lt_dec cost (w * budget)); [auto|]. apply E'. lra.
  Qed.

  Lemma mixture_sum {X} (w cost : X -> R) l :
    (forall e, In e l -> mixture (w e) (cost e)) -> mixture (sum w l) (sum cost l).
  Proof. induction l; simpl; intros; [now left | apply mixture_plus; auto]. Qed.

  Lemma mixture_star w cost : 0 <= w -> star <= cost -> mixture w (w * cost).
  Proof. intros. apply mixture_single; [easy|]. left. lra. Qed.

  Lemma mixture_algorithm w cost S S' p :
    0 <= w -> algorithm m b gamma S S' p -> (1 - p) * price S + p * price S' <= cost -> mixture w (w * cost).
  Proof. intros. apply mixture_single; [easy|]. right. exists S, S', p. split; [easy|lra]. Qed.

  Theorem averaging w cost : mixture w cost -> 0 < w -> cost <= w * budget -> bounded.
  Proof. intros [[]|[]] ? ?; [lra|auto]. Qed.
End Averaging.
