(** Arithmetic on BigZ with a short cut for numbers of one machine word, which most of a certificate's are. *)
From Coq Require Import ZArith Lia Uint63.
From Bignums Require Import BigZ.
Local Open Scope uint63_scope.

Local Notation pos x := (BigZ.Pos (BigN.N0 x)).
Local Notation neg x := (BigZ.Neg (BigN.N0 x)).

Definition word_add (a b : bigZ) : bigZ :=
  match a, b with
  | pos x, pos y => if x + y <? x then BigZ.add a b else pos (x + y)
  | neg x, neg y => if x + y <? x then BigZ.add a b else neg (x + y)
  | pos x, neg y | neg y, pos x => if x <? y then neg (y - x) else pos (x - y)
  | _, _ => BigZ.add a b
  end.

Definition word_mul (a b : bigZ) : bigZ :=
  match a, b with
  | pos x, pos y | neg x, neg y => let (high, low) := mulc x y in if high =? 0 then pos low else BigZ.mul a b
  | pos x, neg y | neg x, pos y => let (high, low) := mulc x y in if high =? 0 then neg low else BigZ.mul a b
  | _, _ => BigZ.mul a b
  end.

Definition word_ltb (a b : bigZ) : bool :=
  match a, b with
  | pos x, pos y | neg y, neg x => x <? y
  | pos _, neg _ => false
  | neg x, pos y => if x =? 0 then 0 <? y else true
  | _, _ => BigZ.ltb a b
  end.

Local Open Scope Z_scope.

Lemma to_Z_pos x : BigZ.to_Z (pos x) = Uint63.to_Z x.
Proof. reflexivity. Qed.

Lemma to_Z_neg x : BigZ.to_Z (neg x) = - Uint63.to_Z x.
Proof. reflexivity. Qed.

Lemma sum_of_words x y : (x + y <? x)%uint63 = false -> Uint63.to_Z (x + y) = Uint63.to_Z x + Uint63.to_Z y.
Proof.
  rewrite <- Bool.not_true_iff_false, ltb_spec, add_spec. pose proof (to_Z_bounded x). pose proof (to_Z_bounded y).
  destruct (Z.lt_ge_cases (Uint63.to_Z x + Uint63.to_Z y) wB); [rewrite Z.mod_small; lia|].
  rewrite <- (Z.mod_unique _ wB 1 (Uint63.to_Z x + Uint63.to_Z y - wB)); lia.
Qed.

Lemma difference_of_words x y :
  BigZ.to_Z (if (x <? y)%uint63 then neg (y - x)%uint63 else pos (x - y)%uint63) = Uint63.to_Z x - Uint63.to_Z y.
Proof.
  pose proof (to_Z_bounded x). pose proof (to_Z_bounded y).
  destruct (ltbP x y); rewrite ?to_Z_pos, ?to_Z_neg, sub_spec, Z.mod_small; lia.
Qed.

Ltac words_only spec a b :=
  destruct a as [[]|[]]; try exact (spec _ _); destruct b as [[]|[]]; try exact (spec _ _).

Lemma word_add_spec a b : BigZ.to_Z (word_add a b) = BigZ.to_Z a + BigZ.to_Z b.
Proof.
  unfold word_add. words_only BigZ.spec_add a b; try (rewrite difference_of_words, to_Z_pos, to_Z_neg; lia);
    (destruct (_ <? _)%uint63 eqn:E; [apply BigZ.spec_add|]); rewrite ?to_Z_pos, ?to_Z_neg, sum_of_words by easy; lia.
Qed.

Lemma word_mul_spec a b : BigZ.to_Z (word_mul a b) = BigZ.to_Z a * BigZ.to_Z b.
Proof.
  unfold word_mul. words_only BigZ.spec_mul a b;
    match goal with |- context [mulc ?x ?y] => generalize (mulc_spec x y); destruct (mulc x y) as [high low] end;
    cbn [fst snd]; (destruct (eqbP high 0) as [->|]; [|intros _; apply BigZ.spec_mul]);
    rewrite ?to_Z_pos, ?to_Z_neg, to_Z_0; lia.
Qed.

Lemma word_ltb_spec a b : word_ltb a b = (BigZ.to_Z a <? BigZ.to_Z b).
Proof.
  unfold word_ltb. words_only BigZ.spec_ltb a b; rewrite ?to_Z_pos, ?to_Z_neg;
    match goal with |- _ = (?u <? ?v) => destruct (Z.ltb_spec u v) end;
    repeat match goal with x : _ |- _ => pose proof (to_Z_bounded x); generalize dependent x end; intros;
    try case eqbP; try case ltbP; rewrite ?to_Z_0; intros; (reflexivity || lia).
Qed.
