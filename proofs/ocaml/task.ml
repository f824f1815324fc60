(* What the kinds share: a certificate's problem, and what is asked of the verified checker.
   Nothing is proved of this file. *)
open Verified
open Syntax

exception Not_covered of string

let within_limit what fits = if not fits then raise (Not_covered (what ^ " is past this checker's limit on work."))

(* Each section takes the keys that it must have, and gives their values. *)
type json = Yojson.Basic.t
type section = string -> string -> json
type certificate = { version : int; problem : section; conclusion : section; witness : section }

let task (claim : claim) (witness : witness) = claim, witness
let program_keys = "sense c constant A row_lower row_upper lower upper row_names? column_names?"
let start_keys = "name? A? x0? s0? embedding_of?"

let program get =
  let cost = numbers (get "c") and bounds key = array (optional number) (get key) in
  let coefficients = matrix (List.length cost) (get "A") in
  let labels key items =
    if get key <> `Null && List.compare_lengths (array text (get key)) items <> 0 then expected ("all the " ^ key) in
  labels "row_names" coefficients; labels "column_names" cost;
  { maximise = (match text (get "sense") with "min" -> false | "max" -> true | _ -> expected "min or max");
    cost; offset = number (get "constant"); coefficients;
    row_lower = bounds "row_lower"; row_upper = bounds "row_upper"; lower = bounds "lower"; upper = bounds "upper" }

let start get = match get "embedding_of", get "A", get "x0", get "s0" with
  | `Null, a, x0, s0 -> let x0 = numbers x0 in OwnStart (matrix (List.length x0) a, x0, numbers s0)
  | data, `Null, `Null, `Null -> EmbeddingOf (program (fields program_keys data))
  | _ -> expected "A, x0 and s0, or else embedding_of alone"

let shape = function
  | OwnStart (a, x0, _) -> List.length a, List.length x0
  | EmbeddingOf p -> let m = List.length (qparts p) + List.length (qinequalities p) + 2 in m, 2 * m
