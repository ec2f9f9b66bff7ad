(** What an upper bound or a blend holds, as in docs/certificate-format.md. Its list of
    chains is left out: any edge is an algorithm, whether or not a chain names it. *)
From Bipoint Require Export Checker.Fractions.

Section Certificate.
  Context {int : Type}.

  (** A format 1 file has the weight 1 + 0 b. *)
  Record claim := Claim {
    inner_breakpoints : list (fraction int);
    claimed : fraction int;
    weight0 : fraction int;
    weight1 : fraction int
  }.

  (** A family as a bit mask, the sets added to it, and a multiplier. *)
  Record term (multiplier : Type) := Term { mask : N; added : list nat; weight : multiplier }.

  (** A blend has [TwoEnded] leaves, with a w_D for each end of b, in place of [Interval] leaves. *)
  Inductive leaf :=
  | Interval (star order : int) (stretches : list (term int))
  | Polynomial (star order floor : list int) (spans : list (term (list int)))
  | TwoEnded (star order_low order_high : int) (stretches : list (term int)).

  (** A node's [line] only serves to say where a flaw is. *)
  Inductive tree :=
  | Leaf (line : int) (proof : leaf)
  | Split (line : int) (plane : list int) (lower upper : tree).

  Record part := Part {
    part_weight : fraction int;
    part_breakpoints : list (fraction int);
    allowances : list (fraction int)
  }.

  (** The header of a blend. *)
  Record blend := Blend { blend_bound : fraction int; parts : list part }.
End Certificate.

Arguments claim : clear implicits.
Arguments part : clear implicits.
Arguments blend : clear implicits.
Arguments leaf : clear implicits.
Arguments tree : clear implicits.
Arguments Term {multiplier}.
Arguments mask {multiplier}.
Arguments added {multiplier}.
Arguments weight {multiplier}.
