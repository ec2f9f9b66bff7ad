(** How Extracted/coq_terms.ml spells a tree. Coq reads machine integers, and functions with no implicit
    argument, in half the time that it takes for the notations of BigZ, N, nat and lists. *)
From Coq Require Import ZArith Uint63.
From Bignums Require Import BigZ.
From Bipoint Require Import Checker.Certificate Checker.Walk Mixtures.Claim.

Definition pos (n : Uint63.int) : bigZ := BigZ.Pos (BigN.N0 n).

(** A form's coefficients: positive, negative, too large for a machine integer, and the end. *)
Definition p (n : Uint63.int) (rest : list bigZ) : list bigZ := pos n :: rest.
Definition n (n : Uint63.int) (rest : list bigZ) : list bigZ := BigZ.Neg (BigN.N0 n) :: rest.
Definition large (n : bigZ) (rest : list bigZ) : list bigZ := n :: rest.
Definition e : list bigZ := [].

(** Several small coefficients in one machine integer, the first in its lowest bits. Most of the time for
    a literal goes into reading and storing it, whatever its size. *)
Fixpoint unpack (count : nat) (bits word : Uint63.int) (rest : list bigZ) : list bigZ :=
  match count with
  | O => rest
  | S count => p (word land ((1 << bits) - 1))%uint63 (unpack count bits (word >> bits)%uint63 rest)
  end.

Definition p2 := unpack 2 31.
Definition p3 := unpack 3 21.
Definition p4 := unpack 4 15.
Definition p6 := unpack 6 10.
Definition p9 := unpack 9 7.

(** The numbers of sets. *)
Definition w (n : Uint63.int) (rest : list nat) : list nat := Z.to_nat (Uint63.to_Z n) :: rest.
Definition no_set : list nat := [].

(** The terms of either leaf. That of an interval leaf has a form of one coefficient. *)
Definition t (mask : Uint63.int) (sets : list nat) (form : list bigZ) (rest : list (term (list bigZ))) :=
  Term (Z.to_N (Uint63.to_Z mask)) sets form :: rest.
Definition no_term : list (term (list bigZ)) := [].

(** The terms of a mixture, and a tree of prices as the list of its nodes in preorder. *)
Definition y (term : list bigZ) (rest : list (list bigZ)) : list (list bigZ) := term :: rest.
Definition no_policy : list (list bigZ) := [].

Definition price_nodes : Type := list (node bigZ (price_cut bigZ) (mixture_leaf bigZ)).

Definition cut_node (line : bigZ) (cut : price_cut bigZ) (lower upper : price_nodes) : price_nodes :=
  SplitNode line cut :: lower ++ upper.
Definition mixture_node (line resolution : bigZ) low high caps : price_nodes :=
  [LeafNode line (MixtureLeaf resolution low high caps)].

Definition stretches : list (term (list bigZ)) -> list (term bigZ) :=
  map (fun a => Term (mask a) (added a) (hd BigZ.zero (weight a))).
