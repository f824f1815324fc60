(* The data of a claim: printed if they are small, and named by a digest that the auditor prints too.
   See docs/mathematics/coq.md. Nothing is proved of this file. *)
open Verified
open Figures

type style = { number : q -> string; row : int -> (Big.t * q) list -> string }

let canonical =
  let number q = let top, bottom = lowest_terms q in Big.format "%x" top ^ "/" ^ Big.format "%x" bottom in
  let entry (j, a) = Big.to_string j ^ ": " ^ number a in
  { number; row = fun _ row -> listed entry (List.filter (fun (_, a) -> not (is_zero a)) row) }

let readable =
  let entry row j = Stdlib.Option.value (List.assoc_opt (Big.of_int j) row) ~default:q0 in
  { number = exactly; row = fun n row -> vector (List.init n (entry row)) }

(* `lines` writes the data in either style, and `size` is about how many numbers a reader would see. *)
let described name size lines =
  let shown = if size <= 200 then lines readable else [] in
  let digest = Sha256.string (String.concat "" (List.map (fun line -> line ^ "\n") (lines canonical))) in
  (if String.length (String.concat "" shown) <= 2000 then List.map ((^) "  ") shown else [])
  @ ["  SHA-256 of the " ^ name ^ ": " ^ Sha256.to_hex digest]

let start a x0 s0 =
  let n = List.length x0 in
  described "problem" ((List.length a + 2) * n) (fun { number; row } ->
    ["A = " ^ listed (row n) a; "x0 = " ^ listed number x0; "s0 = " ^ listed number s0])

let program p =
  let n = List.length p.cost in
  described "problem" ((List.length p.coefficients + 3) * (n + 2)) (fun { number; row } ->
    let bounds = listed (function Some a -> number a | None -> "none") in
    [if p.maximise then "sense = max" else "sense = min"; "c = " ^ listed number p.cost;
     "constant = " ^ number p.offset; "A = " ^ listed (row n) p.coefficients;
     "row_lower = " ^ bounds p.row_lower; "row_upper = " ^ bounds p.row_upper;
     "lower = " ^ bounds p.lower; "upper = " ^ bounds p.upper])

let operation number =
  let counts = listed Big.to_string in
  let on op operands = op ^ " " ^ counts operands in
  function
  | InputX -> "x" | InputS -> "s" | InputGap -> "gap" | InputPrevious -> "previous"
  | Constant rows -> "constant " ^ listed (listed number) rows
  | Pick (operands, at) -> on "pick" operands ^ " " ^ listed counts at
  | Plus (a, b) -> on "+" [a; b] | Minus (a, b) -> on "-" [a; b]
  | Times (a, b) -> on "*" [a; b] | Over (a, b) -> on "/" [a; b]
  | Root a -> on "sqrt" [a] | Transpose a -> on "transpose" [a]
  | MatrixProduct (a, b) -> on "@" [a; b] | Solve (a, b) -> on "solve" [a; b]
  | Larger (a, b) -> on "max" [a; b] | Smaller (a, b) -> on "min" [a; b] | Where (c, a, b) -> on "where" [c; a; b]
  | Newton (h, r) -> on "newton" [h; r]
  | Update (m, b, phi) -> on "update" [m] ^ " " ^ listed (listed number) [[b; phi]]

let formulas = function
  | ByScaling (first, later) ->
    described "formula" (List.length first + List.length later) (fun { number; _ } ->
      ["first = " ^ listed (operation number) first; "later = " ^ listed (operation number) later])
  | ByDirection (formula, separate) ->
    described "formula" (List.length formula) (fun { number; _ } ->
      ["direction = " ^ listed (operation number) formula; if separate then "steps = separate" else "steps = common"])
