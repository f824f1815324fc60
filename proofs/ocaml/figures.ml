(* Numbers as text. A long one is rounded so that the sentence around it stays true. Nothing is proved of this file. *)
open Verified

let lowest_terms q = let g = Big.gcd q.qnum q.qden in Big.divexact q.qnum g, Big.divexact q.qden g

(* The digits of whole / 10^shift. Where more would follow, `more` says so. *)
let decimal ?(more = "") whole shift =
  let digits = Big.to_string (Big.abs whole) in
  let point = String.length digits - shift in
  let point_at k =
    let digits = String.make (max 0 (1 - k)) '0' ^ digits and k = max k 1 in
    let text = Str.first_chars digits k ^ "." ^ Str.string_after digits k in
    if more = "" then Str.replace_first (Str.regexp {|\.?0*$|}) "" text else text ^ more in
  (if Big.sign whole < 0 then "-" else "")
  ^ if -5 < point && shift > 0 then point_at point else Printf.sprintf "%se%d" (point_at 1) (point - 1)

(* Exact if that is short. Otherwise `divide` rounds it to some 20 digits. *)
let rounded ?more divide q =
  let top, bottom = lowest_terms q in
  let length z = String.length (Big.to_string (Big.abs z)) and tens k = Big.pow (Big.of_int 10) (max k 0) in
  let shift = 20 + length bottom - length top in
  let a = Big.mul top (tens shift) and b = Big.mul bottom (tens (-shift)) in
  if Big.equal bottom Big.one && length top <= 40 then Big.to_string top
  else if Big.divisible a b then decimal (Big.divexact a b) shift
  else if length top + length bottom <= 40 then Big.to_string top ^ "/" ^ Big.to_string bottom
  else decimal ?more (divide a b) shift

let at_least = rounded Big.fdiv
let at_most = rounded Big.cdiv
let exactly = rounded ~more:"..." Big.div

let listed show items = "[" ^ String.concat ", " (List.rev (List.rev_map show items)) ^ "]"
let interval (low, high) = "[" ^ at_least low ^ ", " ^ at_most high ^ "]"
let intervals = listed interval
let vector = listed exactly
