(** The general theorems: if the checker finds no flaw in a certificate, its claim holds. *)
From Bipoint Require Import Statement Rounding.Main Checker.Blend Checker.Streamed.
From Bipoint Require Schemes.Main.
From Bipoint Require Import Mixtures.Ranges.

Theorem checker_sound {int : Type} `{Exact int} (k : claim int) (t : tree int) :
  flaws k t = [] ->
  bipoint_rounding_by (fun b => ratio (claimed k) / (ratio (weight0 k) + ratio (weight1 k) * b)).
Proof. intros [Hg Hbound]%no_flaws_bound_the_nlp. exact (nlp_bound_rounds _ _ _ Hg Hbound). Qed.

Section Blends.
  Context {int : Type} `{Exact int} (k : blend int).

  Theorem blend_sound_by_parts :
    header_holds k = true -> Forall has_proof (parts k) -> bipoint_rounding (ratio (blend_bound k)).
  Proof. intros Hheader Hparts. apply blend_bound_rounds. intros b Hb. eexists. now apply blend_bounds_the_types. Qed.

  Theorem blend_sound (trees : list (tree int)) :
    header_holds k = true -> Forall2 (fun p t => part_flaws p t = []) (parts k) trees ->
    bipoint_rounding (ratio (blend_bound k)).
  Proof. intros Hheader Htrees%proofs_of_trees. now apply blend_sound_by_parts. Qed.

  Theorem blend_checker_sound (trees : list (tree int)) :
    blend_flaws k trees = [] -> bipoint_rounding (ratio (blend_bound k)).
  Proof. intros [Hheader Htrees]%no_blend_flaws. exact (blend_sound trees Hheader Htrees). Qed.
End Blends.

Theorem schemes_sound_by_ranges {int : Type} `{Exact int} (k : schemes_claim int) (c : nat) :
  schemes_header_holds k = true -> Forall (range_covered (schemes_bound k)) (ranges k) ->
  ratio (extra_bound k) <= INR c -> bipoint_rounding_within c (ratio (schemes_bound k)).
Proof.
  intros Hheader Hranges Hc. apply (Schemes.Main.schemes_round (ratio (harm_rate k))).
  - now apply harm_rate_sound.
  - apply andb_prop in Hheader as [[E%fleb_true _]%andb_prop _]. revert E. now to_reals.
  - now rewrite <- ratio_extra_bound.
  - intros b. now apply ranges_cover.
Qed.

(** The same for the checkers that are extracted, which hold one node at a time. *)
Section Streams.
  Context {int place : Type} `{Exact int} (depth : nat).

  Theorem streamed_checker_sound (k : claim int) (tree : stream int (list int) (leaf int) place) :
    streamed_flaws depth k tree = [] ->
    bipoint_rounding_by (fun b => ratio (claimed k) / (ratio (weight0 k) + ratio (weight1 k) * b)).
  Proof. intros [t Ht]%no_streamed_flaws. exact (checker_sound k t Ht). Qed.

  Theorem streamed_blend_checker_sound (k : blend int) (trees : list (stream int (list int) (leaf int) place)) :
    streamed_blend_flaws depth k trees = [] -> bipoint_rounding (ratio (blend_bound k)).
  Proof. intros [Hheader Hparts]%no_streamed_blend_flaws. exact (blend_sound_by_parts k Hheader Hparts). Qed.

  Theorem schemes_checker_sound (k : schemes_claim int) (trees : list (range_tree (place := place))) (c : nat) :
    schemes_flaws depth k trees = [] -> real (extra_count k) <= INR c ->
    bipoint_rounding_within c (ratio (schemes_bound k)).
  Proof. intros (Hheader & Hextra & Hranges)%no_schemes_flaws Hc. apply schemes_sound_by_ranges; trivial. lra. Qed.
End Streams.
