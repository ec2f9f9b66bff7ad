(* An upper-bound certificate's file as the checker's data. Nothing here is trusted: whatever
   claim and nodes it gives, the theorem is about those. Chains are skipped, not checked. *)
module V = Verified
open Lines
open Nodes

type certificate =
  | Single of Z.t V.claim * tree
  | Blended of Z.t V.blend * tree list
  | Schemes of Z.t V.schemes_claim * (Z.t, place) V.range_tree list

(* The limits of docs/certificate-format.md. *)
let last_format, max_m, max_parts, max_schemes, max_knots = (5, 6, 100, 12, 15)

let read_bound lines = match fields lines with [ "bound"; t ] -> rational lines t | _ -> expected lines "'bound T'"

let breakpoints lines g =
  require lines (List.length g < max_m) "there are more breakpoints than the limit of m=6 allows";
  List.map (rational lines) g

let read_g lines = match fields lines with "g" :: g -> breakpoints lines g | _ -> expected lines "'g'"

let read_single lines ~format2 =
  let g = read_g lines in
  let claimed = read_bound lines in
  let w0, w1, line =
    match fields lines with
    | [ "weight"; w0; w1 ] when format2 ->
        let w0, w1 = (rational lines w0, rational lines w1) in
        (w0, w1, fields lines)
    | line -> (rational lines "1", rational lines "0", line)
  in
  let rec skip count = if Z.sign count > 0 then (ignore (take lines); skip (Z.pred count)) in
  (match line with
  | [ "chains"; "all" ] -> ()
  | [ "chains"; count ] when count.[0] <> '-' -> skip (integer lines count)
  | _ -> expected lines "'chains all' or 'chains N'");
  let spans = format2 && line = [ "chains"; "all" ] in
  let tree = read_tree lines ~width:(List.length g + 2) ~spans ~blended:false in
  Single ({ V.inner_breakpoints = g; claimed; weight0 = w0; weight1 = w1 }, tree)

let read_part lines =
  match fields lines with
  | "part" :: weight :: g -> (
      let part_weight, part_breakpoints = (rational lines weight, breakpoints lines g) in
      let m = List.length g + 1 in
      let count = (8 * m * m) - (2 * m) in
      match fields lines with
      | "allowances" :: numbers when List.length numbers = count ->
          { V.part_weight; part_breakpoints; allowances = List.map (rational lines) numbers }
      | _ -> expected lines (Printf.sprintf "'allowances' and %d numbers" count))
  | _ -> expected lines "'part', a weight and breakpoints"

(* List.map promises no order, and each call of [read] takes the next lines. *)
let in_turn read items = List.rev (List.fold_left (fun results item -> read item :: results) [] items)

let repeatedly read lines count = in_turn read (List.init count (fun _ -> lines))

(* A line such as `parts 3`. *)
let read_count lines keyword ~least ~most =
  match fields lines with
  | [ word; count ] when word = keyword ->
      let count = integer lines count in
      require lines Z.(leq ~$least count && leq count ~$most)
        (Printf.sprintf "there must be from %d to %d %s" least most keyword);
      Z.to_int count
  | _ -> expected lines (Printf.sprintf "'%s' and their count" keyword)

let read_blend lines =
  let blend_bound = read_bound lines in
  let parts = repeatedly read_part lines (read_count lines "parts" ~least:1 ~most:max_parts) in
  let tree part = read_tree lines ~width:(List.length part.V.part_breakpoints + 2) ~spans:true ~blended:true in
  Blended ({ V.blend_bound; parts }, in_turn tree parts)

let read_scheme m lines =
  match fields lines with
  | [ "scheme"; "coin"; x ] -> V.CoinOf (rational lines x)
  | "scheme" :: names ->
      let sets = List.init (3 * m) (fun w -> List.mem (Printf.sprintf "%c%d" "abc".[w mod 3] ((w / 3) + 1)) names) in
      require lines (List.length (List.filter Fun.id sets) = List.length names) "a set is unknown, or is named twice";
      V.ForcedSets sets
  | _ -> expected lines "'scheme'"

let read_knots lines =
  match fields lines with
  | "knots" :: knots ->
      require lines (List.length knots <= max_knots) "there are more than the limit of 15 inner knots";
      List.map (rational lines) knots
  | _ -> expected lines "'knots'"

(* The line `routes` may be left out. *)
let read_routes ~format5 lines =
  let before = lines.place in
  let present = fields lines = [ "routes" ] in
  if present then require lines format5 "routes need version 5" else lines.place <- before;
  present

let read_range ~format5 lines =
  let range_low, range_high =
    match fields lines with
    | [ "range"; low; high ] -> (rational lines low, rational lines high)
    | _ -> expected lines "'range LOW HIGH'"
  in
  let range_breakpoints = read_g lines in
  let count = read_count lines "schemes" ~least:0 ~most:max_schemes in
  let inner_knots = if count = 0 then [] else read_knots lines in
  let range_routes = count > 0 && read_routes ~format5 lines in
  let range_schemes = repeatedly (read_scheme (List.length range_breakpoints + 1)) lines count in
  { V.range_low; range_high; range_breakpoints; inner_knots; range_schemes; range_routes }

let read_range_tree lines { V.range_breakpoints; inner_knots; range_schemes; range_routes; _ } =
  let m = List.length range_breakpoints + 1 and knots = List.length inner_knots + 2 in
  let chances = function
    | V.CoinOf _ -> 4 * m * knots
    | V.ForcedSets sets ->
        let lacking is_of_kind = List.length (List.filteri (fun w forced -> is_of_kind (w mod 3) && not forced) sets) in
        knots * lacking (( < ) 0) * if range_routes && lacking (( = ) 0) > 0 then m else 1
  in
  match range_schemes with
  | [] -> V.NlpTree (read_tree lines ~width:(m + 1) ~spans:true ~blended:false)
  | _ -> V.PriceTree (read_price_tree lines (List.map chances range_schemes))

let read_schemes lines ~format5 =
  let schemes_bound = read_bound lines in
  let ranges = repeatedly (read_range ~format5) lines (read_count lines "ranges" ~least:1 ~most:max_parts) in
  Schemes ({ V.schemes_bound; ranges }, in_turn (read_range_tree lines) ranges)

let magic = "bipoint-certificate"

(* A certificate whose first line is misspelt, cut short, lost or not first is only damaged. Other files get no verdict. *)
let refuse_if_foreign lines =
  let rec opening count =
    match if count = 0 then None else next lines with
    | Some line -> words line :: opening (count - 1)
    | None -> []
    | exception Source.Damaged _ -> [ [] ]
  in
  let is_of_header = function [ "kind"; _ ] -> true | word :: _ -> String.starts_with ~prefix:magic word | [] -> false in
  let refuse reason = raise (Source.Unusable reason) in
  match opening 3 with
  | [] -> refuse "it is empty. Copy, download or make the certificate again"
  | [ word; version ] :: _
    when word = magic && String.length version < 10 && is_integer version && int_of_string version > last_format ->
      refuse (Printf.sprintf "it is of format %s, and these tools read formats 1 to %d. Upgrade bipoint" version last_format)
  | [ [ prefix ] ] when String.starts_with ~prefix magic -> ()
  (* A tar archive has zeros before the text that it holds. *)
  | first :: _ as all when List.exists is_of_header all && not (String.contains (String.concat "" first) '\000') -> ()
  | _ -> refuse ("it is not a certificate, for it does not start with '" ^ magic ^ "'. `bipoint check` may say what it is")

let read text =
  let first = { offset = pos_in text; number = 0 } in
  refuse_if_foreign (at text first);
  let lines = at text first in
  let version =
    match fields lines with
    | [ word; (("1" | "2" | "3" | "4" | "5") as version) ] when word = magic -> int_of_string version
    | _ -> expected lines "'bipoint-certificate' and the version 1, 2, 3, 4 or 5"
  in
  let certificate =
    match fields lines with
    | [ "kind"; "upper" ] -> read_single lines ~format2:(version >= 2)
    | [ "kind"; "blend" ] when version >= 3 -> read_blend lines
    | [ "kind"; "blend" ] -> fail lines "a blend needs version 3"
    | [ "kind"; "schemes" ] when version >= 4 -> read_schemes lines ~format5:(version >= 5)
    | [ "kind"; "schemes" ] -> fail lines "schemes need version 4"
    | [ "kind"; "partial-schemes" ] ->
        fail lines "this certificate covers only some b, and the theorem is about every b. Use `bipoint check` for it"
    | [ "kind"; ("lower" | "layer") ] -> fail lines "this is a lower bound, and only upper bounds are checked here"
    | _ -> expected lines "'kind upper', 'kind blend' or 'kind schemes'"
  in
  if take lines <> "end" then expected lines "'end'";
  require lines (next lines = None) "there is data after 'end'";
  certificate

(* Give [use] the file's hash and its certificate, whose trees can be read until [use] returns. *)
let with_certificate path use = Source.with_text path (fun hash text -> use hash (read text))
