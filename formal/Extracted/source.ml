(* A certificate's file as plain text. Like the reader, it is trusted only for which file the printed hash names. *)

exception Damaged of string

(* The tree is held in memory, so the text has a limit. *)
let max_size = 100 lsl 20

let read_all channel =
  let all = Buffer.create 65536 and block = Bytes.create 65536 in
  let rec fill () =
    if Buffer.length all > max_size then raise (Damaged "the text is longer than the limit of 100 MiB");
    match input channel block 0 (Bytes.length block) with
    | 0 -> Buffer.contents all
    | count -> Buffer.add_subbytes all block 0 count; fill ()
  in
  fill ()

let bytes_of path =
  if (Unix.stat path).st_kind <> S_REG then raise (Sys_error "it is not a regular file");
  let channel = Unix.in_channel_of_descr (Unix.openfile path [ O_RDONLY; O_CLOEXEC ] 0) in
  Fun.protect ~finally:(fun () -> close_in channel) (fun () -> read_all channel)

(* What [command] prints when it is given [data], if it succeeds. *)
let through command data =
  let name, copy = Filename.open_temp_file ~mode:[ Open_binary ] "bipoint" "" in
  let input = Unix.openfile name [ O_RDONLY; O_CLOEXEC ] 0 in
  Sys.remove name;
  output_string copy data;
  close_out copy;
  let source, sink = Unix.pipe ~cloexec:true () and null = Unix.openfile Filename.null [ O_WRONLY; O_CLOEXEC ] 0 in
  let child =
    try Unix.create_process command.(0) command input sink null
    with Unix.Unix_error _ -> raise (Sys_error ("the program " ^ command.(0) ^ " is missing"))
  in
  List.iter Unix.close [ input; sink; null ];
  let channel = Unix.in_channel_of_descr source and status = ref (Unix.WEXITED 1) in
  let finally () = close_in channel; status := snd (Unix.waitpid [] child) in
  let output = Fun.protect ~finally (fun () -> read_all channel) in
  if !status = WEXITED 0 then Some output else None

let sha256 data =
  let hash command = through command data in
  match try hash [| "sha256sum" |] with Sys_error _ -> hash [| "shasum"; "-a"; "256" |] with
  | Some output when String.length output >= 64 -> String.sub output 0 64
  | _ -> raise (Sys_error "its SHA-256 could not be computed")

(* A gzip member that holds one full stop. *)
let last_member = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\xd3\x03\x00\x42\xe2\xd4\x0e\x01\x00\x00\x00"

(* gzip passes over zeros at the end in silence. It reaches a member of ours only if nothing lies between. *)
let unpacked data =
  if not (String.starts_with ~prefix:"\x1f\x8b" data) then data
  else
    match through [| "gzip"; "-cd" |] (data ^ last_member) with
    | Some text when String.ends_with ~suffix:"." text -> String.sub text 0 (String.length text - 1)
    | _ -> raise (Damaged "the compressed data is damaged or cut short, or other data follows it")

(* UTF-8 or UTF-16, with or without a byte-order mark. No rule has a use for a character beyond ASCII. *)
let decoded text =
  let starts prefix = String.starts_with ~prefix text and length = String.length text in
  let utf_16 get first =
    if length mod 2 = 1 then raise (Damaged "the UTF-16 text is cut short");
    String.init ((length - first) / 2) (fun i -> Char.chr (min 255 (get text (first + (2 * i)))))
  in
  if starts "\xff\xfe" then utf_16 String.get_uint16_le 2
  else if starts "\xfe\xff" then utf_16 String.get_uint16_be 2
  else if starts "\x00" then utf_16 String.get_uint16_be 0
  else if length >= 2 && text.[1] = '\x00' then utf_16 String.get_uint16_le 0
  else if starts "\xef\xbb\xbf" then String.sub text 3 (length - 3)
  else text

(* The file is read once, so the hash is of the very bytes that the text came from. *)
let load path =
  let data = bytes_of path in
  (sha256 data, decoded (unpacked data))
