(* The checker's data as Coq's text, in the scope of BigZ. Not trusted: the kernel checks it. *)
module V = Verified

let sprintf = Printf.sprintf
let list show items = "(" ^ String.concat " :: " (List.map show items @ [ "nil" ]) ^ ")"
let integer n = if Z.sign n < 0 then "(" ^ Z.to_string n ^ ")" else Z.to_string n
let form = list integer
let fraction a = sprintf "(Fraction %s %s)" (integer a.V.numerator) (integer a.written_denominator)

let rec of_nat = function V.O -> 0 | V.S n -> 1 + of_nat n
let rec of_positive = function V.XH -> 1 | V.XO p -> 2 * of_positive p | V.XI p -> (2 * of_positive p) + 1

(* A list in the words of Literals.v, where each item's function takes the rest. *)
let nested item last items =
  String.concat "" (List.map (fun x -> "(" ^ item x ^ " ") items) ^ last ^ String.make (List.length items) ')'

(* The functions of Literals.v that take several numbers in one machine integer: their count and their bits. *)
let packings = [ (9, 7); (6, 10); (4, 15); (3, 21); (2, 31); (1, 62) ]

let coefficients numbers =
  let rec items = function
    | [] -> []
    | n :: others as all -> (
        let fits (count, bits) =
          List.compare_length_with all count >= 0
          && List.for_all (fun n -> Z.sign n >= 0 && Z.numbits n <= bits) (Nodes.slice 0 count all)
        in
        match List.find_opt fits packings with
        | Some (count, bits) ->
            let word = List.fold_right (fun n word -> Z.(n + shift_left word bits)) (Nodes.slice 0 count all) Z.zero in
            sprintf "p%s %s" (if count = 1 then "" else string_of_int count) (Z.to_string word)
            :: items (List.filteri (fun i _ -> i >= count) all)
        | None when Z.numbits n > 62 -> sprintf "large %s%%bigZ" (integer n) :: items others
        | None -> ("n " ^ Z.to_string (Z.abs n)) :: items others)
  in
  nested Fun.id "e" (items numbers)

let terms to_form items =
  let term { V.mask; added; weight } =
    let mask = match mask with V.N0 -> 0 | V.Npos p -> of_positive p in
    sprintf "t %d %s %s" mask (nested (fun w -> sprintf "w %d" (of_nat w)) "no_set" added) (coefficients (to_form weight))
  in
  sprintf "(%s)%%uint63" (nested term "no_term" items)

let leaf proof =
  let stretches items = sprintf "(stretches %s)" (terms (fun weight -> [ weight ]) items) in
  String.concat " "
    (match proof with
    | V.Interval (star, order, items) -> [ "Interval"; integer star; integer order; stretches items ]
    | V.TwoEnded (star, low, high, items) -> [ "TwoEnded"; integer star; integer low; integer high; stretches items ]
    | V.Polynomial (star, order, floor, items) -> [ "Polynomial"; form star; form order; form floor; terms Fun.id items ])

let preamble =
  "From Coq Require Import PrimInt63.\nFrom Bignums Require Import BigZ.\n"
  ^ "From Bipoint Require Import Checker.Certificate Literals.\nLocal Open Scope bigZ_scope.\n"

(* Write each node of the subtree at [place] as a definition, to keep terms small.
   Give the name of its root, and the place after it. *)
let rec define_tree out (tree : Nodes.tree) place =
  let define line body =
    Printf.fprintf out "Definition line%s := %s.\n" (integer line) body;
    "line" ^ integer line
  in
  match tree.next place with
  | V.LeafNode (line, proof), after -> (define line (sprintf "Leaf %s (%s)" (integer line) (leaf proof)), after)
  | V.SplitNode (line, plane), after ->
      let lower, after = define_tree out tree after in
      let upper, after = define_tree out tree after in
      (define line (sprintf "Split %s %s %s %s" (integer line) (form plane) lower upper), after)

let price_cut = function
  | V.HalveB -> "HalveB"
  | V.PricePlane plane -> sprintf "(PricePlane %s%%uint63)" (coefficients plane)

let mixture { V.resolution; low_terms; high_terms; caps } =
  let policies terms = sprintf "(%s)%%uint63" (nested (fun term -> "y " ^ coefficients term) "no_policy" terms) in
  let cap (a, form) = sprintf "(%d%%nat, %s%%uint63)" (of_nat a) (coefficients form) in
  String.concat " " [ integer resolution; policies low_terms; policies high_terms; list cap caps ]

(* A subtree of prices, as one term. Listing the axioms loads every piece, and a definition for each node
   would take three times the memory there. *)
let price_tree (tree : _ Nodes.nodes) place =
  let text = Buffer.create 4096 in
  let rec write place =
    match tree.next place with
    | V.LeafNode (line, proof), after ->
        Printf.bprintf text "\n(mixture_node %s %s)" (integer line) (mixture proof);
        after
    | V.SplitNode (line, cut), after ->
        Printf.bprintf text "\n(cut_node %s %s" (integer line) (price_cut cut);
        let after = write (write after) in
        Buffer.add_char text ')';
        after
  in
  ignore (write place);
  Buffer.contents text

let range { V.range_low; range_high; range_breakpoints; inner_knots; range_schemes; range_routes } =
  let scheme = function
    | V.CoinOf x -> "CoinOf " ^ fraction x
    | V.ForcedSets sets -> "ForcedSets " ^ list string_of_bool sets
  in
  String.concat " "
    [ "Range"; fraction range_low; fraction range_high; list fraction range_breakpoints; list fraction inner_knots;
      list scheme range_schemes; string_of_bool range_routes ]

(* A writer ends on a bad file with one line, and with the exit status that check.ml gives it. *)
let with_certificate path write =
  let fail status reason = Printf.eprintf "%S: %s\n" path reason; exit status in
  try Reader.with_certificate path write with
  | Source.Damaged reason -> fail 1 reason
  | Source.Unusable reason -> fail 2 reason
