(* The checker's data as Coq's text, in the scope of BigZ. Not trusted: the kernel checks it. *)
module V = Verified

let sprintf = Printf.sprintf
let list show items = "(" ^ String.concat " :: " (List.map show items @ [ "nil" ]) ^ ")"
let integer n = if Z.sign n < 0 then "(" ^ Z.to_string n ^ ")" else Z.to_string n
let form = list integer
let fraction a = sprintf "(Fraction %s %s)" (integer a.V.numerator) (integer a.written_denominator)

let rec of_nat = function V.O -> 0 | V.S n -> 1 + of_nat n
let rec of_positive = function V.XH -> 1 | V.XO p -> 2 * of_positive p | V.XI p -> (2 * of_positive p) + 1

let term show { V.mask; added; weight } =
  let mask = match mask with V.N0 -> 0 | V.Npos p -> of_positive p in
  sprintf "Term %d %s%%nat %s" mask (list (fun w -> string_of_int (of_nat w)) added) (show weight)

let leaf = function
  | V.Interval (star, order, terms) ->
      sprintf "Interval %s %s %s" (integer star) (integer order) (list (term integer) terms)
  | V.TwoEnded (star, low, high, terms) ->
      sprintf "TwoEnded %s %s %s %s" (integer star) (integer low) (integer high) (list (term integer) terms)
  | V.Polynomial (star, order, floor, terms) ->
      sprintf "Polynomial %s %s %s %s" (form star) (form order) (form floor) (list (term form) terms)

let preamble =
  "From Bignums Require Import BigZ.\nFrom Bipoint Require Import Checker.Certificate.\nLocal Open Scope bigZ_scope.\n"

(* Write each node as a definition, to keep terms small, and give the name of the root. *)
let rec define_tree out tree =
  let define line body =
    Printf.fprintf out "Definition line%s := %s.\n" (integer line) body;
    "line" ^ integer line
  in
  match tree with
  | V.Leaf (line, proof) -> define line (sprintf "Leaf %s (%s)" (integer line) (leaf proof))
  | V.Split (line, plane, lower, upper) ->
      let lower, upper = (define_tree out lower, define_tree out upper) in
      define line (sprintf "Split %s %s %s %s" (integer line) (form plane) lower upper)
