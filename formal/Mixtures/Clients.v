(** Why three clients each of the ranks first and neither are enough. A cost is linear in five measures of a client. *)
From Bipoint Require Export Checker.Integers Schemes.Model.

(** With l = min(d1, d2): 2l, d1 - l, d2 - l, r1 and r2. *)
Inductive measure : Set := Common | Rest1 | Rest2 | Radius1 | Radius2.

Definition at_client (f : measure -> R) (r1 r2 d1 d2 : R) : R :=
  let l := Rmin d1 d2 in
  f Common * (2 * l) + f Rest1 * (d1 - l) + f Rest2 * (d2 - l) + f Radius1 * r1 + f Radius2 * r2.

(** (d1, d2) is ((s + q)/2, (s - q)/2), (s/2, s/2) or (0, s). *)
Inductive client : Set := NearF2 | Midway | AtF1.

(** At r2 = 1 the client costs [fst + snd * q]. *)
Definition client_line {X : Type} (add sub : X -> X -> X) (case : rank) (who : client) (f : measure -> X) : X * X :=
  match case, who with
  | AsFirst, NearF2 => (f Radius2, add (f Radius1) (f Rest1))
  | AsFirst, Midway => (f Radius2, add (f Radius1) (f Common))
  | AsFirst, AtF1 => (f Radius2, add (f Radius1) (f Rest2))
  | _, NearF2 => (add (f Radius2) (f Common), sub (add (f Radius1) (f Rest1)) (f Common))
  | _, Midway => (add (f Radius2) (f Common), f Radius1)
  | _, AtF1 => (add (f Radius2) (f Rest2), f Radius1)
  end.

Definition at_ratio (case : rank) (who : client) (f : measure -> R) (q : R) : R :=
  let line := client_line Rplus Rminus case who f in fst line + snd line * q.

Lemma at_ratio_linear case who q a b f f0 f1 : (forall k, f k = a * f0 k + b * f1 k) ->
  at_ratio case who f q = a * at_ratio case who f0 q + b * at_ratio case who f1 q.
Proof. intros E. unfold at_ratio. destruct case, who; simpl; rewrite !E; ring. Qed.

Lemma three_vertices common rest1 rest2 constant s q r2 d1 d2 :
  common <= 0 -> rest2 <= 0 -> 0 <= r2 -> 0 <= d1 -> 0 <= d2 -> d1 <= d2 + q * r2 -> s * r2 <= d1 + d2 ->
  common * (s - q) + rest1 * q + constant <= 0 -> common * s + constant <= 0 -> rest2 * s + constant <= 0 ->
  common * (2 * Rmin d1 d2) + rest1 * (d1 - Rmin d1 d2) + rest2 * (d2 - Rmin d1 d2) + constant * r2 <= 0.
Proof.
  intros Hcommon Hrest Hr Hd1 Hd2 Hnear Hfar H1 H2 H3.
  apply (Rmult_le_compat_l r2 _ _ Hr) in H1, H2, H3.
  assert (0 <= - common * (d1 + d2 - s * r2)) by (apply Rmult_le_pos; lra).
  assert (0 <= - rest2 * (d1 + d2 - s * r2)) by (apply Rmult_le_pos; lra).
  unfold Rmin. destruct (Rle_dec d1 d2).
  - destruct (Rle_lt_dec rest2 common).
    + assert (0 <= (common - rest2) * (d2 - d1)) by (apply Rmult_le_pos; lra). lra.
    + assert (0 <= (rest2 - common) * d1) by (apply Rmult_le_pos; lra). lra.
  - destruct (Rle_lt_dec rest1 common).
    + assert (0 <= (common - rest1) * (d1 - d2)) by (apply Rmult_le_pos; lra). lra.
    + assert (0 <= (rest1 - common) * (d2 + q * r2 - d1)) by (apply Rmult_le_pos; lra). lra.
Qed.

(** The first rank has |d1 - d2| <= r1, which leaves only the direction (1, 1). *)
Lemma first_rank_vertices f q r2 d1 d2 :
  f Common <= 0 -> (forall who, at_ratio AsFirst who f q <= 0) -> 0 <= r2 ->
  d1 <= d2 + q * r2 -> d2 <= d1 + q * r2 -> q * r2 <= d1 + d2 -> at_client f (q * r2) r2 d1 d2 <= 0.
Proof.
  intros Hcommon Hall Hr Hnear Hback Hfar.
  pose proof (fun who => Rmult_le_compat_l r2 _ _ Hr (Hall who)) as Hscaled.
  pose proof (Hscaled NearF2). pose proof (Hscaled Midway). pose proof (Hscaled AtF1). clear Hall Hscaled.
  assert (0 <= - f Common * (d1 + d2 - q * r2)) by (apply Rmult_le_pos; lra).
  unfold at_client, at_ratio, Rmin in *. simpl in *. destruct (Rle_dec d1 d2).
  - destruct (Rle_lt_dec (f Rest2) (f Common)).
    + assert (0 <= (f Common - f Rest2) * (d2 - d1)) by (apply Rmult_le_pos; lra). lra.
    + assert (0 <= (f Rest2 - f Common) * (d1 + q * r2 - d2)) by (apply Rmult_le_pos; lra). lra.
  - destruct (Rle_lt_dec (f Rest1) (f Common)).
    + assert (0 <= (f Common - f Rest1) * (d1 - d2)) by (apply Rmult_le_pos; lra). lra.
    + assert (0 <= (f Rest1 - f Common) * (d2 + q * r2 - d1)) by (apply Rmult_le_pos; lra). lra.
Qed.

(** For the rank neither the constant term is not negative, so two clients cover the directions (1, 1) and (0, 1). *)
Lemma directions_covered f q : 0 <= f Radius1 * q + f Radius2 ->
  (forall who, at_ratio AsNeither who f q <= 0) -> f Common <= 0 /\ f Rest2 <= 0.
Proof.
  intros Hconstant Hall. pose proof (Hall Midway). pose proof (Hall AtF1). clear Hall.
  unfold at_ratio in *. simpl in *. lra.
Qed.

(** A client of the second rank costs no more than it would with the rank neither, as d1 - d2 <= r1 <= r2. *)
Lemma second_rank_is_cheaper g s Z t u r1 r2 d1 d2 y c1 c2 :
  match s with Coin x => 0 <= x | _ => True end -> 0 <= c2 -> 0 <= r1 <= r2 -> d1 <= d2 + r1 ->
  scheme_cost g s Z t u AsSecond r1 r2 d1 d2 y c1 c2 <= scheme_cost g s Z t u AsNeither r1 r2 d1 d2 y c1 c2.
Proof.
  intros Hx Hc Hr Hnear. destruct s as [S|x]; [apply Rle_refl|]. simpl. unfold coin_cost.
  assert (0 <= x * ((1 - x) * (1 - x)) * c2 * (r2 - (d1 - Rmin d1 d2))); [|lra].
  apply Rmult_le_pos; [|unfold Rmin; destruct Rle_dec; lra].
  apply Rmult_le_pos; trivial. apply Rmult_le_pos; [easy | exact (Rle_0_sqr (1 - x))].
Qed.

(** The ranks that the checker tests, for a client of band [t] whose facility has its first neighbour in band [u]. *)
Definition tested_rank (case : rank) (t u : nat) : Prop := case = AsNeither \/ case = AsFirst /\ t = u.

(** [f case] is what a client of that rank costs above its allowance. *)
Theorem six_clients_suffice (f : rank -> measure -> R) case t u q r2 d1 d2 :
  f AsFirst Common <= f AsNeither Common -> 0 <= f AsNeither Radius1 * q + f AsNeither Radius2 ->
  (forall case who, tested_rank case t u -> at_ratio case who (f case) q <= 0) -> case <> AsSecond ->
  0 <= r2 -> possible_client case (q * r2) r2 d1 d2 -> possible_rank case t u (q * r2) d1 d2 ->
  at_client (f case) (q * r2) r2 d1 d2 <= 0.
Proof.
  intros Hleast Hconstant Hall Hcase Hr (Hd1 & Hd2 & Hnear & Hfar) Hrank.
  pose proof (fun who => Hall AsNeither who (or_introl eq_refl)) as Hneither.
  destruct (directions_covered _ q Hconstant Hneither), case; [|easy|].
  - destruct (Hrank eq_refl). apply first_rank_vertices; trivial; [lra|]. intros. apply Hall. now right.
  - pose proof (Hneither NearF2). pose proof (Hneither Midway). pose proof (Hneither AtF1). clear Hall Hneither Hleast.
    set (h := f AsNeither) in *.
    eapply Rle_trans; [|apply (three_vertices (h Common) (h Rest1) (h Rest2) (h Radius1 * q + h Radius2) 1 q r2 d1 d2)];
      trivial; unfold at_client, at_ratio in *; simpl in *; lra.
Qed.
