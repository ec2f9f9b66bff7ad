(* Usage: to_theorem FILE FOLDER LIBRARY SIZE
   Write the Coq files that prove a certificate's bound, and print its hash. Header.v has the claim, each
   PieceN.v has subtrees of one part with about SIZE numbers in all, and Bound.v joins them, by Pieces.v.
   Not trusted: the kernel checks them all, and the theorem is printed. *)
open Coq_terms

let file, folder, library, limit = Sys.(argv.(1), argv.(2), argv.(3), int_of_string argv.(4))

let write name fill =
  let out = open_out (Filename.concat folder (name ^ ".v")) in
  fill out;
  close_out out

let imports = "From Bipoint Require Import Kernel Pieces.\n" ^ preamble
let require out name = Printf.fprintf out "Require %s.%s.\n" library name

let rec size = function
  | V.Split (_, plane, lower, upper) -> List.length plane + size lower + size upper
  | V.Leaf (_, (V.Interval (_, _, terms) | V.TwoEnded (_, _, _, terms))) -> 3 * (1 + List.length terms)
  | V.Leaf (_, V.Polynomial (star, _, _, terms)) -> (2 + List.length star) * (3 + List.length terms)

let line_of (V.Leaf (line, _) | V.Split (line, _, _, _)) = integer line

(* A node's path lists the splits above it, the nearest first. *)
let lemma out task (path, tree) proof =
  let step (upper, plane) = sprintf "(%b, %s)" upper (form plane) in
  Printf.fprintf out "Lemma covered%s : covered Header.%s %s.\nProof. %s Qed.\n" (line_of tree) task (list step path) proof

(* The largest subtrees within the limit, and the splits above them, each after those below it. *)
let rec cut path tree =
  match tree with
  | V.Split (_, plane, lower, upper) when size tree > limit ->
      let subtrees, splits = cut ((false, plane) :: path) lower in
      let more_subtrees, more_splits = cut ((true, plane) :: path) upper in
      (subtrees @ more_subtrees, splits @ more_splits @ [ (path, tree) ])
  | _ -> ([ (path, tree) ], [])

let rec pack = function
  | [] -> []
  | subtree :: others -> (
      let total = List.fold_left (fun sum (_, tree) -> sum + size tree) 0 in
      match pack others with
      | piece :: pieces when total (subtree :: piece) <= limit -> (subtree :: piece) :: pieces
      | pieces -> [ subtree ] :: pieces)

let write_piece name task subtrees =
  write name (fun out ->
      output_string out imports;
      require out "Header";
      subtrees
      |> List.iter (fun ((_, tree) as subtree) ->
             let root = define_tree out tree in
             lemma out task subtree (sprintf "apply (covered_by_tree _ _ %s). vm_cast_no_check (eq_refl (@nil bigZ))." root)))

let join out task = function
  | (_, V.Split (_, plane, lower, upper)) as split ->
      lemma out task split
        (sprintf "apply (covered_by_halves _ _ %s covered%s covered%s). by_computation." (form plane) (line_of lower)
           (line_of upper))
  | _, V.Leaf _ -> ()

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

(* What a kind of certificate decides. Each tree has a task, which Header.v defines as task1, task2 and so on. *)
type plan = { definitions : (string * string) list; trees : Z.t V.tree list; statement : string; rule : string }

let task number = sprintf "task%d" (number + 1)
let covered tree = "covered" ^ line_of tree

let single ({ V.inner_breakpoints = g; claimed; weight0; weight1 } : Z.t V.claim) tree =
  let claim = String.concat " " ("Claim" :: list fraction g :: List.map fraction [ claimed; weight0; weight1 ]) in
  let statement, rule =
    if Z.equal weight0.numerator weight0.written_denominator && Z.sign weight1.numerator = 0 then
      ("bipoint_rounding " ^ real claimed, "plain_rounding")
    else
      ( sprintf "bipoint_rounding_by (fun b => %s / (%s + %s * b))" (real claimed) (real weight0) (real weight1),
        "weighted_rounding" )
  in
  let definitions = [ ("claim", claim); (task 0, "plain_task claim") ] in
  { definitions; trees = [ tree ]; statement; rule = sprintf "%s Header.claim %s" rule (covered tree) }

let blended { V.blend_bound; parts } trees =
  let names = List.mapi (fun number _ -> sprintf "part%d" (number + 1)) parts in
  let part { V.part_weight; part_breakpoints; allowances } =
    sprintf "Part %s %s %s" (fraction part_weight) (list fraction part_breakpoints) (list fraction allowances)
  in
  let definitions =
    List.combine names (List.map part parts)
    @ [ ("claim", sprintf "Blend %s %s" (fraction blend_bound) (list Fun.id names)) ]
    @ List.mapi (fun number name -> (task number, "part_task " ^ name)) names
  in
  let all = List.fold_right (fun tree rest -> sprintf "(conj %s %s)" (covered tree) rest) trees "I" in
  { definitions; trees; statement = "bipoint_rounding " ^ real blend_bound; rule = "blend_rounding Header.claim " ^ all }

let () =
  let hash, text = Source.load file in
  let { definitions; trees; statement; rule } =
    match Reader.read text with
    | Reader.Single (claim, tree) -> single claim tree
    | Reader.Blended (blend, trees) -> blended blend trees
  in
  write "Header" (fun out ->
      output_string out imports;
      List.iter (fun (name, body) -> Printf.fprintf out "Definition %s := %s.\n" name body) definitions);
  let cuts = List.mapi (fun number tree -> (task number, cut [] tree)) trees in
  let pieces = List.concat_map (fun (task, (subtrees, _)) -> List.map (fun piece -> (task, piece)) (pack subtrees)) cuts in
  let width = String.length (string_of_int (List.length pieces)) in
  let names = List.mapi (fun number _ -> sprintf "Piece%0*d" width (number + 1)) pieces in
  List.iter2 (fun name (task, subtrees) -> write_piece name task subtrees) names pieces;
  write "Bound" (fun out ->
      Printf.fprintf out "(** From the certificate whose SHA-256 is %s. *)\n" hash;
      output_string out ("From Coq Require Import Reals.\nFrom Bipoint Require Import Statement.\n" ^ imports);
      require out "Header";
      List.iter (Printf.fprintf out "Require Import %s.%s.\n" library) names;
      List.iter (fun (task, (_, splits)) -> List.iter (join out task) splits) cuts;
      Printf.fprintf out "\nLocal Open Scope R_scope.\n\nTheorem rounding : %s.\n" statement;
      Printf.fprintf out "Proof. apply (%s); [by_computation | same_number ..]. Qed.\n" rule);
  print_endline hash
