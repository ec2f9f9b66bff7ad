(* An upper-bound certificate's file as the checker's data. Nothing here is trusted: whatever
   claim and tree it returns, the theorem is about those. Chains are skipped, not checked. *)
module V = Verified

exception Flaw of int * string

type certificate = Single of Z.t V.claim * Z.t V.tree | Blended of Z.t V.blend * Z.t V.tree list

(* The limits of docs/certificate-format.md. *)
let max_m, max_parts, max_number, max_line, max_depth = (6, 100, 100, 65_536, 200)

type lines = { text : string; mutable start : int; mutable number : int }

let fail lines reason = raise (Flaw (max lines.number 1, reason))
let require lines holds reason = if not holds then fail lines reason

(* The next line that is not blank, in lower case. *)
let rec next ({ text; start; _ } as lines) =
  let length = String.length text in
  let rec end_from i = if i < length && text.[i] <> '\n' && text.[i] <> '\r' then end_from (i + 1) else i in
  lines.number <- lines.number + 1;
  if start >= length then None
  else
    let stop = end_from start in
    require lines (stop - start <= max_line) "the line is longer than the limit of 65536 characters";
    lines.start <- (if stop + 1 < length && String.sub text stop 2 = "\r\n" then stop + 2 else stop + 1);
    match String.trim (String.sub text start (stop - start)) with
    | "" -> next lines
    | line -> Some (String.lowercase_ascii line)

let take lines = match next lines with Some line -> line | None -> fail lines "the file ends too soon"
let words = Str.split (Str.regexp "[ \t]+")

let spelt lines pattern what word =
  require lines (String.length word <= max_number) "a number has more than 100 characters";
  if not (Str.string_match pattern word 0) then fail lines (Printf.sprintf "%S is not %s" word what)

let integer =
  let pattern = Str.regexp "-?[0-9]+$" in
  fun lines word -> spelt lines pattern "an integer" word; Z.of_string word

(* A decimal keeps its power of ten, so that 1.3064 is printed as 13064/10000. *)
let rational lines word =
  let fraction = {|[0-9]+/0*[1-9][0-9]*|}
  and decimal = {|\([0-9]+\.?[0-9]*\|\.[0-9]+\)\(e[-+]?[0-9][0-9]?\)?|} in
  spelt lines (Str.regexp ({|[-+]?\(|} ^ fraction ^ {|\||} ^ decimal ^ {|\)$|})) "a number" word;
  let cut mark default text =
    match String.split_on_char mark text with [ left; right ] -> (left, right) | _ -> (text, default)
  in
  let top, bottom = cut '/' "1" word in
  let digits, exponent = cut 'e' "0" top in
  let whole, decimals = cut '.' "" digits in
  let shift = int_of_string exponent - String.length decimals in
  let scaled text places = Z.mul (Z.of_string text) (Z.pow (Z.of_int 10) (max places 0)) in
  { V.numerator = scaled (whole ^ decimals) shift; written_denominator = scaled bottom (-shift) }

let rec nat n = if n = 0 then V.O else V.S (nat (n - 1))

let rec positive n =
  if Z.equal n Z.one then V.XH
  else if Z.is_odd n then V.XI (positive (Z.shift_right n 1))
  else V.XO (positive (Z.shift_right n 1))

let term lines mask sets weight =
  require lines (Z.sign mask >= 0) "a family is negative";
  require lines (List.for_all (fun w -> Z.(leq zero w && lt w ~$100)) sets) "a set's number is out of range";
  let mask = if Z.sign mask = 0 then V.N0 else V.Npos (positive mask) in
  { V.mask; added = List.map (fun w -> nat (Z.to_int w)) sets; weight }

let slice first count = List.filteri (fun i _ -> first <= i && i < first + count)

let read_tree lines ~width ~spans ~blended =
  let integers = List.map (integer lines) in
  let stretch text =
    match integers (words text) with
    | weight :: mask :: sets -> term lines mask sets weight
    | _ -> fail lines "a term is not: weight, family, sets"
  and span text =
    let numbers = integers (words text) in
    let count = List.length numbers - 1 - width in
    require lines (count >= 1) "a term is not: family, sets, multiplier";
    require lines (count = 1 || spans) "a span needs format 2 and 'chains all'";
    term lines (List.hd numbers) (slice 1 count numbers) (slice (1 + count) width numbers)
  in
  let rec node depth =
    let parts = String.split_on_char ';' (take lines) in
    let line = Z.of_int lines.number in
    match (words (List.hd parts), List.tl parts) with
    | "split" :: plane, [] when List.length plane = width ->
        require lines (depth < max_depth) "the tree is deeper than the limit of 200";
        let plane = integers plane in
        let lower = node (depth + 1) in
        V.Split (line, plane, lower, node (depth + 1))
    | [ "interval"; star; order ], terms when not blended ->
        V.Leaf (line, V.Interval (integer lines star, integer lines order, List.map stretch terms))
    | [ "interval"; star; low; high ], terms when blended ->
        let number = integer lines in
        V.Leaf (line, V.TwoEnded (number star, number low, number high, List.map stretch terms))
    | "polynomial" :: head, terms when List.length head = 3 * width ->
        let form i = integers (slice (i * width) width head) in
        V.Leaf (line, V.Polynomial (form 0, form 1, form 2, List.map span terms))
    | _ -> fail lines "expected a split or a leaf, with its count of numbers"
  in
  node 0

let fields lines = words (take lines)
let expected lines what = fail lines ("expected " ^ what)
let read_bound lines = match fields lines with [ "bound"; t ] -> rational lines t | _ -> expected lines "'bound T'"

let breakpoints lines g =
  require lines (List.length g < max_m) "there are more breakpoints than the limit of m=6 allows";
  List.map (rational lines) g

let read_single lines ~format2 =
  let g = match fields lines with "g" :: g -> breakpoints lines g | _ -> expected lines "'g'" in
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

let read_blend lines =
  let blend_bound = read_bound lines in
  let count = match fields lines with [ "parts"; k ] -> integer lines k | _ -> expected lines "'parts K'" in
  require lines Z.(leq one count && leq count ~$max_parts) "a blend has from 1 to 100 parts";
  let parts = in_turn read_part (List.init (Z.to_int count) (fun _ -> lines)) in
  let tree part = read_tree lines ~width:(List.length part.V.part_breakpoints + 2) ~spans:true ~blended:true in
  Blended ({ V.blend_bound; parts }, in_turn tree parts)

let read text =
  let lines = { text; start = 0; number = 0 } in
  let version =
    match fields lines with
    | [ "bipoint-certificate"; (("1" | "2" | "3") as version) ] -> int_of_string version
    | _ -> expected lines "'bipoint-certificate' and the version 1, 2 or 3"
  in
  let certificate =
    match fields lines with
    | [ "kind"; "upper" ] -> read_single lines ~format2:(version >= 2)
    | [ "kind"; "blend" ] when version >= 3 -> read_blend lines
    | [ "kind"; "blend" ] -> fail lines "a blend needs version 3"
    | [ "kind"; ("lower" | "layer") ] -> fail lines "this is a lower bound, and only upper bounds are checked here"
    | _ -> expected lines "'kind upper' or 'kind blend'"
  in
  if take lines <> "end" then expected lines "'end'";
  require lines (next lines = None) "there is data after 'end'";
  certificate
