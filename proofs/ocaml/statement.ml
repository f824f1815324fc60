(* `holds` of definitions/Certificate.v in words, with every figure. It reads the claim that was proved,
   and not the file. Nothing is proved of this file. *)
open Verified
open Figures

let sprintf = Printf.sprintf

let the_program p = sprintf "%d x %d linear program" (List.length p.coefficients) (List.length p.cost)
let about_program p = sprintf "The problem is this %s:" (the_program p) :: Data.program p

let about = function
  | OwnStart (a, x0, s0) ->
    sprintf "The problem is this %d x %d matrix A, with its start:" (List.length a) (List.length x0)
    :: Data.start a x0 s0
  | EmbeddingOf p ->
    sprintf "The problem is the self-dual embedding of this %s, not that program itself:" (the_program p)
    :: Data.program p

(* For the runs whose first scaling is an update of the identity. *)
let about_run ?(update = "update (3.9)") p = about p @ match p with
  | OwnStart (_, x0, s0) when not (List.for_all2 qeq_bool x0 s0) ->
    ["The first scaling is " ^ update ^ " of I: the thesis's own T = I misses H s = x, as x0 is not s0."]
  | _ -> []

let floor_of floor = "the gap is at least " ^ at_least floor ^ ", which is positive, at every iteration"
let in_class = "and in every run of the ray theorem's class, "
let with_fraction tau = "Under Algorithm 3.3 with the step fraction " ^ exactly tau ^ ", "
let optimal_pair x s = ["This pair is optimal:"; "  x = " ^ vector x; "  s = " ^ vector s]

let margins d = optimal_pair d.optimal_x d.optimal_s @
  ["At every iteration the primal objective is at least " ^ at_least d.primal_excess ^ " above the optimal value,"
   ^ " and the dual at least " ^ at_least d.dual_shortfall ^ " below it."]

let on_theorem_4_1 { counter_x; counter_s; counter_H; corrected = c } =
  let name quantity = fst (List.find (fun (_, q) -> q = quantity) Kinds.quantities) in
  let term (coefficient, quantities) = String.concat " " (exactly coefficient :: List.map name quantities) in
  let sum terms = String.concat " + " (List.map term terms) in
  [sprintf "Theorem 4.1 is false as printed: T^2 s is not x at x = %s, s = %s, H = %s."
     (vector counter_x) (vector counter_s) (listed vector counter_H);
   "It holds in every dimension with these numerators of a1, a1~, a2, g1, g1~ and g2 (corrects_theorem_4_1):";
   "  " ^ listed sum [c.a1_top; c.a1_tilde_top; c.a2_top; c.g1_top; c.g1_tilde_top; c.g2_top]]

let what_gives = function ByScaling _ -> "scaling" | ByDirection _ -> "direction"

let about_method how =
  sprintf "The %s is this formula, in exact arithmetic, and not any code that it was traced from:" (what_gives how)
  :: Data.formulas how

let with_method how tau = match how with
  | ByScaling _ -> "With that scaling and the step fraction " ^ exactly tau ^ ", "
  | ByDirection (_, separate) ->
    sprintf "With that direction and %s min(1, %s alpha_max), "
      (if separate then "separate step lengths" else "one step length") (exactly tau)

let says = function
  | Stalls (p, floor) -> about_run p @ ["Under Algorithm 3.3, " ^ in_class ^ floor_of floor ^ " (stalls)."]
  | StallsFrom (p, phi, floor) ->
    about_run ~update:"the Broyden update" p @
    ["Under Algorithm 3.2 scaled by the Broyden update with phi = " ^ exactly phi ^ ", and in every run of the ray"
     ^ " theorem's class from the same first scaling, " ^ floor_of floor ^ " (stalls_from)."]
  | Contracts (p, tau, c, correction) -> about_run p @
    [with_fraction tau ^ floor_of c.gap_lower_bound ^ " (contracts).";
     "From some iteration on, the gap and each entry of x and s lie within these limits:";
     "  gap in " ^ interval c.gap_limit; "  x in " ^ intervals c.x_limit; "  s in " ^ intervals c.s_limit]
    @ Stdlib.Option.fold ~none:[] ~some:margins c.distance
    @ Stdlib.Option.fold ~none:[] ~some:on_theorem_4_1 correction
  | BoxStalls (p, radius, floor) -> about_run p @
    ["For every matrix whose entries are each within the share " ^ at_least radius ^ " of A's, under Algorithm 3.3 "
     ^ in_class ^ floor_of floor ^ " (box_stalls)."]
  | Converges (p, tau, factor, x, s) -> about_run p @ optimal_pair x s @
    [with_fraction tau ^ "each step multiplies the gap, and the distance from that pair, by " ^ exactly factor
     ^ " (converges)."]
  | Jams (p, tau, c) ->
    about p @ about_method c.jam_method @
    [with_method c.jam_method tau ^ floor_of c.jam_floor ^ " (jams).";
     sprintf "From iteration %s on, it is at most %s." (Big.to_string c.jam_iteration) (at_most c.jam_ceiling)]
  | ConvergesLinearly (p, tau, c) ->
    about p @ about_method c.basin_method @
    [with_method c.basin_method tau ^ "there is a run, and it stays feasible (converges_linearly).";
     sprintf "From iteration %s on, the gap is at most %s, and each step multiplies it by at most %s, which is below 1."
       (Big.to_string c.basin_iteration) (at_most c.basin_ceiling) (at_most c.basin_factor);
     "There is one optimal pair, and the distance from it is at most a constant times the gap."]
  | Optimal (p, value) -> about_program p @
    [sprintf "Its %s is %s (has_optimum)." (if p.maximise then "maximum" else "minimum") (exactly value)]
  | Infeasible p -> about_program p @ ["It is infeasible (is_infeasible)."]
  | Unbounded p -> about_program p @ ["It is feasible, and its objective is unbounded (is_unbounded)."]
