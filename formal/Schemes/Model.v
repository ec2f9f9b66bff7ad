(** Schemes, and what a certificate shows about them. The checker proves [covered_at] for every b,
    and Main.v derives the statement from it, so nothing here has to be trusted.

    The sets A_t, B_t and C_t are those of Nlp.v. A facility of F2 has its two nearest of F1, its
    neighbours, at r1 <= r2, and its ratio is q = r1 / r2. Its site is its set Z_t, the band u of its
    first neighbour, and q. A policy gives each site two chances to close.
    Every formula takes a scheme's weight [y], and the chances [c1] and [c2] already multiplied by
    [y], and is linear in these three. A scheme on its own has y = 1. *)
From Coq Require Import Arith Reals List Bool.
From Bipoint Require Import Nlp.
Local Open Scope R_scope.

(** [Forced S] opens the sets of [S], and closes any other facility of F2 with the chance c1.
    [Coin x] opens each facility of F1 with the chance [x]. It closes one of F2 with the chance c1
    if its first neighbour is open, and with the chance c2 if only its second is. *)
Inductive rounding_scheme : Type := Forced (S : family) | Coin (x : R).

(** [S] holds each facility of band [t], or one of its two backups. *)
Definition backs_band (m : nat) (S : family) (t : nat) : bool :=
  S (setA t) || holds_B_upto S t || ((2 <=? t)%nat && holds_C_from m S t).

(** A coin's harms (Pairs.v) are at most [rate] times its cost. *)
Definition usable (m : nat) (rate : R) (s : rounding_scheme) : Prop :=
  match s with
  | Forced F => forallb (backs_band m F) (range 1 m) = true
  | Coin x => 0 < x < 1 /\ 2 <= rate * (x * (1 - x) ^ 2)
  end.

Definition forces (s : rounding_scheme) (Z : side) (t : nat) : bool :=
  match s with Forced F => F (setZ Z t) | Coin _ => false end.

(** ** A client's cost *)

(** Which neighbour of a client's nearest facility of F2 is its nearest facility of F1. *)
Inductive rank : Set := AsFirst | AsSecond | AsNeither.

(** What the metric says of a client at [d1] from F1 and at [d2] from F2. *)
Definition possible_client (case : rank) (r1 r2 d1 d2 : R) : Prop :=
  0 <= d1 /\ 0 <= d2 /\ d1 <= d2 + r1 /\ match case with AsFirst => r1 | _ => r2 end <= d1 + d2.

(** A client of the first rank has the band [t] of the first neighbour, which is at r1 from its facility of F2. *)
Definition possible_rank (case : rank) (t u : nat) (r1 d1 d2 : R) : Prop :=
  case = AsFirst -> t = u /\ d2 <= d1 + r1.

(** The factor f(Z, t). If [S] lacks A_t, a facility of A_t has a backup in [S] within f times its distance
    from any facility of the side [Z] that [S] lacks. *)
Definition forced_detour (g : nat -> R) (S : family) (Z : side) (t : nat) : R :=
  match holds_B_upto S t, Z with
  | true, SideB | false, SideC => 1
  | true, SideC => g t
  | false, SideB => / g (t - 1)%nat
  end.

(** The two routes of a client whose nearest facilities are both closed. The first goes through its nearest
    facility of F1 to a backup. The two facilities are within d1 + d2 of one another, or at r1 for the first rank. *)
Definition route_through_F1 (g : nat -> R) (S : family) (Z : side) (t : nat) (case : rank) (r1 d1 d2 : R) : R :=
  d1 + forced_detour g S Z t * match case with AsFirst => r1 | _ => d1 + d2 end.

(** The second goes through its nearest facility of F2 to the first neighbour, of band [u], and on to a backup
    if that is closed too. The manual calls the factor of r1 rho. *)
Definition route_through_F2 (g : nat -> R) (S : family) (Z : side) (u : nat) (r1 d2 : R) : R :=
  d2 + (if S (setA u) then 1 else 1 + forced_detour g S Z u) * r1.

Definition forced_cost (g : nat -> R) (S : family) (Z : side) (t u : nat) (case : rank) (r1 d1 d2 y c1 : R) : R :=
  let lo := Rmin d1 d2 in
  if S (setA t) then y * lo + c1 * (d1 - lo)
  else (y - c1) * d2 + c1 * Rmin (route_through_F1 g S Z t case r1 d1 d2) (route_through_F2 g S Z u r1 d2).

Definition coin_cost (x : R) (case : rank) (r1 r2 d1 d2 y c1 c2 : R) : R :=
  let lo := Rmin d1 d2 in
  let u := x * c1 in
  let v := x * (1 - x) * c2 in
  y * (x * lo + (1 - x) * d2) +
  match case with
  | AsFirst => u * (d1 - lo) + v * r2
  | AsSecond => (x * u + v) * (d1 - lo) + (1 - x) * u * r1
  | AsNeither => x * (u + v) * (d1 - lo) + (1 - x) * (u * r1 + v * r2)
  end.

(** The client's nearest facilities lie in A_t and on the side [Z], and the first neighbour of the latter in A_u. *)
Definition scheme_cost (g : nat -> R) (s : rounding_scheme) (Z : side) (t u : nat) (case : rank)
    (r1 r2 d1 d2 y c1 c2 : R) : R :=
  match s with
  | Forced F => forced_cost g F Z t u case r1 d1 d2 y c1
  | Coin x => coin_cost x case r1 r2 d1 d2 y c1 c2
  end.

(** ** A facility's count *)

(** A facility of A_t. *)
Definition count_F1 (s : rounding_scheme) (t : nat) (y : R) : R :=
  y * match s with Forced F => indicator (F (setA t)) | Coin x => x end.

(** A facility of F2. *)
Definition count_F2 (s : rounding_scheme) (y c1 c2 : R) : R :=
  match s with
  | Forced _ => y - c1
  | Coin x => y - x * c1 - x * (1 - x) * c2
  end.

(** ** Mixtures *)

(** The weight of the scheme number [a], and its chances for a facility at a site,
    as [closes1 a Z t u q]. The weights may have any positive sum. *)
Record mixture := Mixture {
  scheme_weight : nat -> R;
  closes1 : nat -> side -> nat -> nat -> R -> R;
  closes2 : nat -> side -> nat -> nat -> R -> R
}.

Section Mixtures.
  Variables (m : nat) (g : nat -> R) (schemes : list rounding_scheme) (b T : R).

  (** Schemes are numbered from 0. The default is never used. *)
  Definition scheme_at (a : nat) : rounding_scheme := nth a schemes (Coin 0).

  Definition over_schemes (f : nat -> R) : R := sum f (seq 0 (length schemes)).

  Section AtPrices.
    Variables (prices : nat -> R) (mix : mixture).
    Local Notation y := (scheme_weight mix).

    (** The mixture's cost for a client whose nearest facilities lie in A_t1 and in Z_t2. *)
    Definition mixed_cost (Z : side) (t1 t2 u : nat) (case : rank) (q r2 d1 d2 : R) : R :=
      over_schemes (fun a => scheme_cost g (scheme_at a) Z t1 u case (q * r2) r2 d1 d2
                               (y a) (closes1 mix a Z t2 u q) (closes2 mix a Z t2 u q)).

    (** What a facility counts above its share of k, at the prices. That share is 1 - b in F1, and b in F2. *)
    Definition excess_F1 (t : nat) : R :=
      over_schemes (fun a => prices a * (count_F1 (scheme_at a) t (y a) - (1 - b) * y a)).

    Definition excess_F2 (Z : side) (t u : nat) (q : R) : R :=
      over_schemes (fun a => prices a *
        (count_F2 (scheme_at a) (y a) (closes1 mix a Z t u q) (closes2 mix a Z t u q) - b * y a)).

    Record refutes : Prop := {
      weight_nonneg : forall a, (a < length schemes)%nat -> 0 <= y a;
      weights_positive : 0 < over_schemes y;
      chances_in_range : forall a Z t u q, (a < length schemes)%nat -> (1 <= t <= m)%nat -> 0 <= q <= 1 ->
        0 <= closes1 mix a Z t u q <= y a /\ 0 <= closes2 mix a Z t u q <= y a /\
        (forces (scheme_at a) Z t = true -> closes1 mix a Z t u q = 0);
      clients_hold : forall Z t1 t2 u case q r2 d1 d2,
        (1 <= t1 <= m)%nat -> (1 <= t2 <= m)%nat -> (1 <= u <= m)%nat -> 0 <= q <= 1 -> 0 <= r2 ->
        possible_client case (q * r2) r2 d1 d2 -> possible_rank case t1 u (q * r2) d1 d2 ->
        mixed_cost Z t1 t2 u case q r2 d1 d2 <= over_schemes y * (T * ((1 - b) * d1 + b * d2));
      ray_AB : forall t u q, (1 <= t <= m)%nat -> (1 <= u <= m)%nat -> 0 <= q <= 1 ->
        excess_F1 t + excess_F2 SideB t u q <= 0;
      ray_ABC : forall t u u' q q', (2 <= t <= m)%nat -> (1 <= u <= m)%nat -> (1 <= u' <= m)%nat ->
        0 <= q <= 1 -> 0 <= q' <= 1 -> excess_F1 t + excess_F2 SideB t u q + excess_F2 SideC t u' q' <= 0;
      ray_C : forall u q, (1 <= u <= m)%nat -> 0 <= q <= 1 -> excess_F2 SideC 1 u q <= 0
    }.
  End AtPrices.

  Definition schemes_bound_at : Prop :=
    forall prices, (forall a, (a < length schemes)%nat -> 0 < prices a) -> exists mix, refutes prices mix.
End Mixtures.

(** At this [b] the NLP or some schemes give the bound [T], with breakpoints of their own. *)
Definition covered_at (rate b T : R) : Prop :=
  exists m g, breakpoints m g /\
    (nlp_bound_at m g b T \/
     exists schemes, Forall (usable m rate) schemes /\ schemes_bound_at m g schemes b T).

(** The rounding opens k + c * t facilities, for any whole number c from this one on. *)
Definition extra_facilities (rate T : R) : R := 2 + rate * T.
