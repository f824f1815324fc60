(* A method that is given by formulas, for the kinds that have one. Nothing is proved of this file. *)
open Verified
open Syntax
open Task

let line ~version place json =
  let get = fields "op of? rows? at?" json and newer = version > 2 in
  let operands = if get "of" = `Null then [] else array count (get "of") in
  if List.exists (Big.leq (Big.of_int place)) operands then expected "operands that are earlier lines";
  match text (get "op"), operands, optional (array numbers) (get "rows"), get "at" with
  | "constant", [], Some rows, `Null -> Constant rows
  | "update", [m], Some [[b; phi]], `Null when newer -> Update (m, b, phi)
  | "pick", operands, None, at -> Pick (operands, array (array count) at)
  | op, operands, None, `Null -> (match op, operands with
    | "x", [] -> InputX | "s", [] -> InputS | "previous", [] -> InputPrevious
    | "+", [a; b] -> Plus (a, b) | "-", [a; b] -> Minus (a, b)
    | "*", [a; b] -> Times (a, b) | "/", [a; b] -> Over (a, b)
    | "sqrt", [a] -> Root a | "transpose", [a] -> Transpose a
    | "@", [a; b] -> MatrixProduct (a, b) | "solve", [a; b] -> Solve (a, b)
    | "gap", [] when newer -> InputGap | "newton", [h; r] when newer -> Newton (h, r)
    | "max", [a; b] when newer -> Larger (a, b) | "min", [a; b] when newer -> Smaller (a, b)
    | "where", [c; a; b] when newer -> Where (c, a, b)
    | _ -> expected "a known operation, with its operands")
  | _ -> expected "rows only in a constant or an update, and at only in a pick"

(* From the keys scaling and direction of a conclusion. *)
let read ~version conclusion =
  let formula json = List.mapi (line ~version) (array Fun.id json) in
  match conclusion "scaling", conclusion "direction" with
  | json, `Null -> let get = fields "first later" json in ByScaling (formula (get "first"), formula (get "later"))
  | `Null, json when version > 2 -> let get = fields "formula steps" json in
    let separate = match text (get "steps") with
      | "common" -> false | "separate" -> true | _ -> expected "common or separate" in
    ByDirection (formula (get "formula"), separate)
  | _ -> expected "one scaling, or from version 3 on one direction"

(* To Coq a misshapen line is only undefined. The format refuses it, even if nothing needs it. *)
let require_shapes n formula =
  let shapes = Stdlib.Array.make (List.length formula) (0, 0) in
  let at a = shapes.(Big.to_int a) in
  let given fits size = if fits then size else expected "lines whose shapes fit their use" in
  let table rows = let w = match rows with row :: _ -> List.length row | [] -> 0 in
    given (w > 0 && List.for_all (fun row -> List.length row = w) rows) (List.length rows, w) in
  let stretch a b = given (a = b || a = 1 || b = 1) (Stdlib.max a b) in
  let product (h, w) (k, v) = given (w = k) (h, v) in
  formula |> List.iteri (fun place line -> shapes.(place) <- match line with
    | InputX | InputS -> n, 1 | InputGap -> 1, 1 | InputPrevious -> n, n
    | Constant rows -> table rows
    | Pick (operands, places) ->
      let entries = Big.of_int (List.fold_left (fun sum a -> sum + fst (at a) * snd (at a)) 0 operands) in
      given (List.for_all (List.for_all (Big.gt entries)) places) (table places)
    | Plus (a, b) | Minus (a, b) | Times (a, b) | Over (a, b) | Larger (a, b) | Smaller (a, b) ->
      stretch (fst (at a)) (fst (at b)), stretch (snd (at a)) (snd (at b))
    | Where (c, a, b) -> given (at a = at b && (at c = (1, 1) || at c = at a)) (at a)
    | Root a -> at a | Transpose a -> snd (at a), fst (at a)
    | MatrixProduct (a, b) -> product (at a) (at b)
    | Solve (a, b) -> given (fst (at a) = snd (at a)) (product (at a) (at b))
    | Newton (h, r) -> given (at h = (n, n) && at r = (n, 1)) (2 * n, 1)
    | Update (m, _, _) -> given (at m = (n, n)) (n, n))

let screen p how iteration digits =
  let m, n = shape p in
  List.iter (fun is_later -> require_shapes n (formula_of how is_later)) [false; true];
  let each = List.length (formula_of how true) + m * n in
  within_limit "The rerun"
    (m <= 150 && n <= 150 && Big.(leq digits ~$6000) &&
     Big.(leq (iteration * ~$each * pow (max digits ~$400) 2) ~$1_280_000_000_000))
