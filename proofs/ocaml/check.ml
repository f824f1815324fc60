(* The program certify-check: from each file to the verified `check`, and from its answer to a verdict.
   Nothing is proved of this file. *)
open Syntax
open Task

let read json =
  let get = fields "format kind problem conclusion witness" json in
  let version = match text (get "format") with
    | "certify-certificate/1" -> 1 | "certify-certificate/2" -> 2 | "certify-certificate/3" -> 3
    | _ -> expected "a known version" in
  let section name keys = fields keys (get name) in
  let problem keys =
    let get = section "problem" (if version > 1 then keys ^ " notes?" else keys) in
    ignore (optional text (get "name"), optional (array text) (get "notes")); get in
  let kind = match text (get "kind") with
    | "ray" -> Kinds.ray | "contraction" -> Kinds.contraction | "optimum" -> Kinds.optimum
    | "box" when version > 1 -> Kinds.box
    | "convergence" when version > 1 -> Kinds.convergence
    | "jamming" when version > 1 -> Kinds.jamming
    | "basin" when version > 2 -> Kinds.basin
    | _ -> expected "a known kind" in
  kind { version; problem; conclusion = section "conclusion"; witness = section "witness" }

(* To the end, as a pipe has no length. *)
let contents path =
  let file = open_in_bin path and data = Buffer.create 65536 in
  Fun.protect ~finally:(fun () -> close_in file) (fun () ->
    try while true do Buffer.add_channel data file 65536 done with End_of_file -> ());
  Buffer.contents data

let judge path =
  let printable text = if String.exists (fun c -> c < ' ' || c > '~') text then String.escaped text else text in
  let verdict code word heading lines =
    print_endline (printable path ^ ": " ^ word ^ "\n" ^ String.concat "\n  " (heading :: lines)); code in
  let undecided reason = verdict 3 "UNDECIDED" "Not checked:" [reason] in
  try
    let claim, witness = read (parse (contents path)) in
    match Verified.check claim witness with
    | Passed () -> verdict 0 "PROVED" "Proved, by checker_sound:" (Statement.says claim)
    | Failed check -> raise (Invalid ("could not confirm that " ^ check))
  with
  | Invalid reason -> verdict 1 "INVALID" "Because:" [reason]
  | Not_covered reason -> undecided reason
  | Stack_overflow | Out_of_memory -> undecided "All of it: the memory ran out."
  | Sys_error reason -> verdict 2 "UNREADABLE" "Because:" [printable reason]

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200 };
  match List.tl (Array.to_list Sys.argv) with
  | [] | ["-h" | "--help"] -> prerr_endline "usage: certify-check CERTIFICATE..."; exit 2
  | paths -> exit (List.fold_left (fun worst path -> max worst (judge path)) 0 paths)
