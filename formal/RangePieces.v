(** A certificate of schemes checked in pieces, as Pieces.v does for the other kinds. *)
From Coq Require Import ZArith.
From Bignums Require Import BigZ.
From Bipoint Require Import Statement Soundness Mixtures.Ranges Kernel Pieces WordPeaks.

Definition nlp_task (T : fraction bigZ) (r : b_range bigZ) : task :=
  Task (range_claim T r) (plain_rows (range_claim T r)) true (nlp_root r).

(** The splits above a node, the nearest first. [true] stands for the upper half. *)
Definition price_path : Type := list (bool * price_cut bigZ).

Fixpoint price_cell_at (r : b_range bigZ) (p : price_path) : option (price_cell bigZ) :=
  match p with
  | [] => Some (price_root r)
  | (upper, cut) :: above =>
      match price_cell_at r above with
      | Some c => option_map (if upper then snd else fst) (price_halves r c cut)
      | None => None
      end
  end.

Definition refuted_at (T : fraction bigZ) (r : b_range bigZ) (p : price_path) : Prop :=
  exists c, price_cell_at r p = Some c /\ refuted T r c.

Definition price_node : Type := node bigZ (price_cut bigZ) (mixture_leaf bigZ).

(** A subtree's nodes in preorder. Past their end stands a leaf that proves nothing. *)
Definition listed_nodes : list price_node -> stream bigZ (price_cut bigZ) (mixture_leaf bigZ) (list price_node) :=
  Stream (fun l => (hd (LeafNode zero (MixtureLeaf zero [] [] [])) l, tl l)).

Definition price_flaws_at T r (p : price_path) (nodes : list price_node) : list bigZ :=
  match price_cell_at r p with
  | Some c => price_flaws (length nodes) word_finder T r c (listed_nodes nodes)
  | None => [zero]
  end.

Lemma refuted_at_by_tree T r p nodes : price_flaws_at T r p nodes = [] -> refuted_at T r p.
Proof.
  unfold price_flaws_at, refuted_at. destruct (price_cell_at r p); [eauto using no_price_flaws, word_finds_peaks | discriminate].
Qed.

Lemma refuted_at_by_halves T r p cut : refuted_at T r ((false, cut) :: p) ->
  refuted_at T r ((true, cut) :: p) -> refuted_at T r p.
Proof.
  intros (lower & El & Hlower) (upper & Eu & Hupper). unfold refuted_at. cbn [price_cell_at] in El, Eu.
  destruct (price_cell_at r p) as [c|]; [|discriminate]. exists c. split; [reflexivity|].
  destruct (price_halves r c cut) as [[below above]|] eqn:E; [|discriminate].
  injection El as ->. injection Eu as ->. exact (refuted_by_halves _ _ _ _ _ _ E Hlower Hupper).
Qed.

(** ** From covered roots to the statement *)

Lemma nlp_range T r : covered (nlp_task T r) [] -> length (range_schemes r) = 0%nat -> range_covered T r.
Proof. unfold range_covered. destruct (range_schemes r); [trivial | discriminate]. Qed.

Lemma price_range T r : refuted_at T r [] -> (length (range_schemes r) =? 0)%nat = false -> range_covered T r.
Proof. unfold range_covered. intros (c & [= <-] & Hc). destruct (range_schemes r); [discriminate | trivial]. Qed.

Theorem schemes_rounding (k : schemes_claim bigZ) (c : Z) :
  fold_right (fun r => and (range_covered (schemes_bound k) r)) True (ranges k) -> forall T,
  schemes_header_holds k && (extra_bound k <=? whole (BigZ.of_Z c))%frac && (0 <=? c)%Z = true ->
  ratio (schemes_bound k) = T -> bipoint_rounding_within (Z.to_nat c) T.
Proof.
  intros Hcovered T [[Hheader Hc%fleb_true]%andb_prop Hsign%Z.leb_le]%andb_prop <-.
  apply schemes_sound_by_ranges; [exact Hheader | now apply Forall_fold_right |].
  rewrite ratio_whole in Hc. cbn [real big_exact] in Hc. rewrite BigZ.spec_of_Z in Hc.
  rewrite INR_IZR_INZ, Z2Nat.id; assumption.
Qed.
