(* Print a plain certificate's breakpoints and tree as Coq definitions, for the files in Theorems/.
   Not trusted: the kernel checks them against the bound that the theorem names. *)
open Coq_terms

let () =
  let fail reason = Printf.eprintf "%S: %s\n" Sys.argv.(1) reason; exit 1 in
  match Reader.read (snd (Source.load Sys.argv.(1))) with
  | exception Source.Damaged reason -> fail reason
  | exception Reader.Flaw (line, reason) -> fail (sprintf "line %d: %s" line reason)
  | Reader.Blended _ -> fail "a blend has no single tree"
  | Reader.Single (claim, tree) ->
      print_string preamble;
      Printf.printf "Definition breakpoints : list (fraction bigZ) := %s.\n" (list fraction claim.inner_breakpoints);
      Printf.printf "Definition tree := %s.\n" (define_tree stdout tree)
