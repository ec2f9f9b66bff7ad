(* Usage: to_theorem FILE FOLDER LIBRARY SIZE
   Write the Coq files that prove a certificate's bound, and print its hash. Header.v has the claim, each
   PieceN.v has subtrees of one part with about SIZE numbers in all, and Bound.v joins them, by Pieces.v
   or RangePieces.v.
   Not trusted: the kernel checks them all, and the theorem is printed. *)
open Coq_terms

let file, folder, library, limit = Sys.(argv.(1), argv.(2), argv.(3), int_of_string argv.(4))

let write name fill =
  let out = open_out (Filename.concat folder (name ^ ".v")) in
  fill out;
  close_out out

let imports = "From Bipoint Require Import Mixtures.Claim Kernel Pieces RangePieces.\n" ^ preamble
let require out name = Printf.fprintf out "Require %s.%s.\n" library name

let leaf_size = function
  | V.Interval (_, _, terms) | V.TwoEnded (_, _, _, terms) -> 3 * (1 + List.length terms)
  | V.Polynomial (star, _, _, terms) -> (2 + List.length star) * (3 + List.length terms)

(* A mixture's numbers are short, and four of them count as one. *)
let mixture_size { V.low_terms; _ } = 1 + (List.length (List.concat low_terms) / 2)

(* A subtree. Its path lists the splits above it, the nearest first, in Coq's text. Only one that is past the limit
   keeps its cut and its halves: the others stay in the text. *)
type subtree = {
  path : (bool * string) list;
  place : Lines.place;
  line : Z.t;
  size : int;
  split : (string * subtree * subtree) option;
}

let outline ~show_cut ~cut_size ~leaf_size (tree : _ Nodes.nodes) =
  let rec subtree path place =
    match tree.next place with
    | V.LeafNode (line, proof), after -> ({ path; place; line; size = leaf_size proof; split = None }, after)
    | V.SplitNode (line, cut), after ->
        let shown = show_cut cut in
        let lower, after = subtree ((false, shown) :: path) after in
        let upper, after = subtree ((true, shown) :: path) after in
        let size = cut_size cut + lower.size + upper.size in
        ({ path; place; line; size; split = (if size > limit then Some (shown, lower, upper) else None) }, after)
  in
  fst (subtree [] tree.start)

(* A tree, what its lemmas say of a path, and their proofs: from the nodes at a place, which [by_nodes] may first
   define, or from a cut and the lemmas of its halves. *)
type task = {
  root : subtree;
  predicate : string;
  by_nodes : out_channel -> Lines.place -> string;
  by_halves : string -> string -> string -> string;
}

let no_flaws = "vm_cast_no_check (eq_refl (@nil bigZ))."

let nlp_task name tree =
  { root = outline ~show_cut:form ~cut_size:List.length ~leaf_size tree;
    predicate = "covered Header." ^ name;
    by_nodes =
      (fun out place -> sprintf "apply (covered_by_tree _ _ %s). %s" (fst (define_tree out tree place)) no_flaws);
    by_halves = sprintf "apply (covered_by_halves _ _ %s %s %s). by_computation." }

let price_task name tree =
  let cut_size = function V.HalveB -> 1 | V.PricePlane plane -> List.length plane in
  { root = outline ~show_cut:price_cut ~cut_size ~leaf_size:mixture_size tree;
    predicate = "refuted_at Header.bound Header." ^ name;
    by_nodes =
      (fun _ place ->
        sprintf "pose (nodes := %s).\napply (refuted_at_by_tree _ _ _ nodes). %s" (price_tree tree place) no_flaws);
    by_halves = sprintf "exact (refuted_at_by_halves _ _ _ %s %s %s)." }

let covered { line; _ } = "covered" ^ integer line

let lemma out task subtree proof =
  let step (upper, cut) = sprintf "(%b, %s)" upper cut in
  Printf.fprintf out "Lemma %s : %s %s.\nProof. %s Qed.\n" (covered subtree) task.predicate
    (list step subtree.path) proof

(* The largest subtrees within the limit. *)
let rec cut subtree = match subtree.split with Some (_, lower, upper) -> cut lower @ cut upper | None -> [ subtree ]

let rec pack = function
  | [] -> []
  | subtree :: others -> (
      let total = List.fold_left (fun sum { size; _ } -> sum + size) 0 in
      match pack others with
      | piece :: pieces when total (subtree :: piece) <= limit -> (subtree :: piece) :: pieces
      | pieces -> [ subtree ] :: pieces)

let write_piece name (task, subtrees) =
  write name (fun out ->
      output_string out imports;
      require out "Header";
      List.iter (fun subtree -> lemma out task subtree (task.by_nodes out subtree.place)) subtrees)

(* The lemmas of the splits above the pieces, each after those below it. *)
let rec join out task subtree =
  subtree.split
  |> Option.iter (fun (cut, lower, upper) ->
         List.iter (join out task) [ lower; upper ];
         lemma out task subtree (task.by_halves cut (covered lower) (covered upper)))

(* A fraction as a real number. The reader leaves a decimal its power of ten. *)
let real { V.numerator; written_denominator } =
  let digits, power = (Z.to_string (Z.abs numerator), Z.to_string written_denominator) in
  let places = String.length power - 1 in
  if places = 0 && power = "1" then integer numerator
  else if power <> "1" ^ String.make places '0' then sprintf "(%s / %s)" (integer numerator) power
  else
    let digits = String.make (max 0 (places + 1 - String.length digits)) '0' ^ digits in
    let point = String.length digits - places in
    let decimal = String.sub digits 0 point ^ "." ^ String.sub digits point places in
    if Z.sign numerator < 0 then "(-" ^ decimal ^ ")" else decimal

(* What a kind of certificate decides. Header.v has the definitions. *)
type plan = { definitions : (string * string) list; tasks : task list; statement : string; rule : string }

let numbered prefix items = List.mapi (fun number _ -> sprintf "%s%d" prefix (number + 1)) items
let all_of proofs = List.fold_right (sprintf "(conj %s %s)") proofs "I"

let single ({ V.inner_breakpoints = g; claimed; weight0; weight1 } : Z.t V.claim) tree =
  let claim = String.concat " " ("Claim" :: list fraction g :: List.map fraction [ claimed; weight0; weight1 ]) in
  let statement, rule =
    if Z.equal weight0.numerator weight0.written_denominator && Z.sign weight1.numerator = 0 then
      ("bipoint_rounding " ^ real claimed, "plain_rounding")
    else
      ( sprintf "bipoint_rounding_by (fun b => %s / (%s + %s * b))" (real claimed) (real weight0) (real weight1),
        "weighted_rounding" )
  in
  let definitions = [ ("claim", claim); ("task1", "plain_task claim") ] and task = nlp_task "task1" tree in
  { definitions; tasks = [ task ]; statement; rule = sprintf "%s Header.claim %s" rule (covered task.root) }

let blended { V.blend_bound; parts } trees =
  let names = numbered "part" parts and task_names = numbered "task" parts in
  let part { V.part_weight; part_breakpoints; allowances } =
    sprintf "Part %s %s %s" (fraction part_weight) (list fraction part_breakpoints) (list fraction allowances)
  in
  let definitions =
    List.combine names (List.map part parts)
    @ [ ("claim", sprintf "Blend %s %s" (fraction blend_bound) (list Fun.id names)) ]
    @ List.map2 (fun task name -> (task, "part_task " ^ name)) task_names names
  in
  let tasks = List.map2 nlp_task task_names trees in
  let rule = "blend_rounding Header.claim " ^ all_of (List.map (fun task -> covered task.root) tasks) in
  { definitions; tasks; statement = "bipoint_rounding " ^ real blend_bound; rule }

let with_schemes ({ V.schemes_bound; ranges } as claim) trees =
  let names = numbered "range" ranges and c = integer (V.extra_count Zarith_integers.operations claim) in
  let definitions =
    (("bound", fraction schemes_bound) :: List.combine names (List.map range ranges))
    @ [ ("claim", "SchemesClaim bound " ^ list Fun.id names) ]
    @ List.map (fun name -> ("nlp_" ^ name, "nlp_task bound " ^ name)) names
  in
  let task_and_proof name tree =
    let task, rule =
      match tree with
      | V.NlpTree nodes -> (nlp_task ("nlp_" ^ name) nodes, "nlp_range")
      | V.PriceTree nodes -> (price_task name nodes, "price_range")
    in
    (task, sprintf "(%s Header.bound Header.%s %s eq_refl)" rule name (covered task.root))
  in
  let tasks, proofs = List.split (List.map2 task_and_proof names trees) in
  { definitions; tasks;
    statement = sprintf "bipoint_rounding_within (Z.to_nat %s) %s" c (real schemes_bound);
    rule = sprintf "schemes_rounding Header.claim %s %s" c (all_of proofs) }

let () =
  with_certificate file @@ fun hash certificate ->
  let { definitions; tasks; statement; rule } =
    match certificate with
    | Reader.Single (claim, tree) -> single claim tree
    | Reader.Blended (blend, trees) -> blended blend trees
    | Reader.Schemes (claim, trees) -> with_schemes claim trees
  in
  write "Header" (fun out ->
      output_string out imports;
      List.iter (fun (name, body) -> Printf.fprintf out "Definition %s := %s.\n" name body) definitions);
  let pieces_of task = List.map (fun subtrees -> (task, subtrees)) (pack (cut task.root)) in
  let pieces = List.concat_map pieces_of tasks in
  let width = String.length (string_of_int (List.length pieces)) in
  let names = List.mapi (fun number _ -> sprintf "Piece%0*d" width (number + 1)) pieces in
  List.iter2 write_piece names pieces;
  write "Bound" (fun out ->
      Printf.fprintf out "(** From the certificate whose SHA-256 is %s. *)\n" hash;
      output_string out ("From Coq Require Import Reals ZArith.\nFrom Bipoint Require Import Statement.\n" ^ imports);
      require out "Header";
      List.iter (Printf.fprintf out "Require Import %s.%s.\n" library) names;
      List.iter (fun task -> join out task task.root) tasks;
      Printf.fprintf out "\nLocal Open Scope R_scope.\n\nTheorem rounding : %s.\n" statement;
      Printf.fprintf out "Proof. apply (%s); [by_computation | same_number ..]. Qed.\n" rule);
  print_endline hash
