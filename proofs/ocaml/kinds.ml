(* For each kind, the claim and the witness that its keys make. Nothing is proved of this file. *)
open Verified
open Syntax
open Task

let ray { version; problem; conclusion; witness } =
  let get = problem (start_keys ^ if version > 1 then " phi?" else "") and w = witness "p y x_index s_index" in
  let p = start get and floor = conclusion "gap_lower_bound" "gap_lower_bound" in
  let by = ByRay { ray_p = vector ~version (w "p"); ray_y = vector ~version (w "y");
                   x_index = count (w "x_index"); s_index = count (w "s_index") } in
  match optional number (get "phi") with
  | Some phi when not (is_zero phi) -> task (StallsFrom (p, phi, number floor)) by
  | _ -> task (Stalls (p, number floor)) by

let conditions ~version p json =
  let w = fields "iteration blocking_index precision null_vector constants bounds factors" json in
  let part name keys key = number (fields keys (w name) key) in
  let c = part "constants" "x_norm s_norm s_squared A_norm b_norm AAT_least"
  and b = part "bounds" "H_least H_norm next_H_least d_x_norm d_s_norm next_d_s_norm"
  and f = part "factors" "step H_change H_least d_s_change d_x_change" in
  let k = count (w "iteration") and digits = count (w "precision") and m, n = shape p in
  let side = Big.of_int (max 10 (max m n)) in
  within_limit "The rerun" Big.(leq (succ k * pow side 3 * pow (max digits ~$100) 2) ~$10_000_000_000);
  { conditions_iteration = k; blocking_index = count (w "blocking_index"); conditions_precision = digits;
    null_vector = vector ~version (w "null_vector");
    conditions_constants = { x_norm = c "x_norm"; s_norm = c "s_norm"; s_squared = c "s_squared";
                             a_norm = c "A_norm"; b_norm = c "b_norm"; aAT_least = c "AAT_least" };
    conditions_bounds = { h_least = b "H_least"; h_norm = b "H_norm"; next_H_least = b "next_H_least";
                          d_x_norm = b "d_x_norm"; d_s_norm = b "d_s_norm"; next_d_s_norm = b "next_d_s_norm" };
    conditions_factors = { step_factor = f "step"; h_change = f "H_change"; h_least_factor = f "H_least";
                           d_s_change = f "d_s_change"; d_x_change = f "d_x_change" } }

let quantities = ["n", Dimension; "mu", Mu; "mu_tilde", MuTilde; "sHs", SHS; "sHt", SHT; "tHt", THT]

let theorem_4_1 ~version json =
  let part name keys = fields keys (fields "counterexample numerators" json name) in
  let example = part "counterexample" "x s H" and tops = part "numerators" "a1 a1_tilde a2 g1 g1_tilde g2" in
  let few items = within_limit "Theorem 4.1" (List.length items <= 100); items in
  let quantity json = try List.assoc (text json) quantities with Not_found -> expected "a variable of Theorem 4.1" in
  let term json = let t = fields "coefficient variables" json in
    number (t "coefficient"), few (array quantity (t "variables")) in
  let top key = few (array term (tops key)) in
  { counter_x = few (vector ~version (example "x")); counter_s = vector ~version (example "s");
    counter_H = array (vector ~version) (example "H");
    corrected = { a1_top = top "a1"; a1_tilde_top = top "a1_tilde"; a2_top = top "a2";
                  g1_top = top "g1"; g1_tilde_top = top "g1_tilde"; g2_top = top "g2" } }

let contraction { version; problem; conclusion; witness } =
  let get = problem (start_keys ^ " step_fraction") and w = witness "conditions? recurrence? optimal_y? theorem_4_1?" in
  let c = conclusion "gap_lower_bound gap_limit x_limit s_limit optimum? theorem_4_1?" in
  let p = start get in
  let distance json = let d = fields "x s primal_excess dual_shortfall" json in
    { optimal_x = numbers (d "x"); optimal_s = numbers (d "s");
      primal_excess = number (d "primal_excess"); dual_shortfall = number (d "dual_shortfall") } in
  let recurrence json = let r = fields "y iteration precision contraction" json in
    let k = count (r "iteration") and digits = count (r "precision") in
    within_limit "The rerun" Big.(leq (k * pow (max digits ~$1000) 2) ~$100_000_000_000);
    { recurrence_y = vector ~version (r "y"); recurrence_iteration = k; recurrence_precision = digits;
      recurrence_contraction = number (r "contraction") } in
  let correction = optional (theorem_4_1 ~version) (w "theorem_4_1") in
  if c "theorem_4_1" <> if correction = None then `Null else `String "false as printed, true as corrected" then
    expected "the conclusion on Theorem 4.1 with its witness, or neither";
  let stated =
    { gap_lower_bound = number (c "gap_lower_bound"); gap_limit = pair (c "gap_limit");
      x_limit = array pair (c "x_limit"); s_limit = array pair (c "s_limit");
      distance = optional distance (c "optimum") } in
  task (Contracts (p, number (get "step_fraction"), stated, correction))
    (ByContraction (optional (conditions ~version p) (w "conditions"), optional recurrence (w "recurrence"),
                    optional (vector ~version) (w "optimal_y")))

let optimum { version; problem; conclusion; witness } =
  let p = program (problem (program_keys ^ " name?")) and c = conclusion "status objective?" in
  let w keys key = vector ~version (witness keys key) in
  match text (c "status"), optional number (c "objective") with
  | "optimal", Some value -> task (Optimal (p, value)) (ByPair (w "x y" "x", w "x y" "y"))
  | "infeasible", None -> task (Infeasible p) (ByMultipliers (w "y" "y"))
  | "unbounded", None -> task (Unbounded p) (ByImprovingRay (w "x ray" "x", w "x ray" "ray"))
  | _ -> expected "the status optimal with an objective, or infeasible or unbounded without"

let box { problem; conclusion; witness; _ } =
  let p = start (problem "name? A x0 s0") and c = conclusion "radius gap_lower_bound" in
  let node = function
    | `String "empty" -> EmptyCell
    | `List [i; j] -> Halve (count i, count j)
    | json -> let get = fields "inverse shift p_bound y_bound" json in
      Enclose (array numbers (get "inverse"), number (get "shift"), numbers (get "p_bound"), numbers (get "y_bound")) in
  within_limit "The dense matrix" (let m, n = shape p in m * n <= 200_000);
  task (BoxStalls (p, number (c "radius"), number (c "gap_lower_bound")))
    (ByCells (array node (witness "cells" "cells")))

let convergence { version; problem; conclusion; witness } =
  let get = problem (start_keys ^ " step_fraction") and c = conclusion "gap_factor x s" in
  let p = start get in
  task (Converges (p, number (get "step_fraction"), number (c "gap_factor"), numbers (c "x"), numbers (c "s")))
    (ByFullStep (vector ~version (witness "y" "y")))

let jamming { version; problem; conclusion; witness } =
  let get = problem (start_keys ^ " step_fraction") and since_3 keys = if version > 2 then keys else "" in
  let w = witness ("iteration precision blocking low high memory?" ^ since_3 " dual_blocking? roots? basis? drift?") in
  let c = conclusion "gap_lower_bound late_gap_upper_bound scaling? direction?" in
  let newer read key = if version > 2 then optional read (w key) else None in
  let memory json = let get = fields "centre radii basis inverse negligible" json in
    let square key = array (vector ~version) (get key) in
    { memory_centre = square "centre"; memory_radii = square "radii"; memory_basis = square "basis";
      memory_inverse = square "inverse"; memory_negligible = number (get "negligible") } in
  let drift json = let get = fields "low high" json in
    { drift_low = vector ~version (get "low"); drift_high = vector ~version (get "high") } in
  let previous = match optional memory (w "memory"), newer drift "drift" with
    | None, None -> AnyPrevious | Some set, None -> Damped set | None, Some box -> Drifting box
    | _ -> expected "memory or drift, and not both" in
  let p = start get and k = count (w "iteration") and digits = count (w "precision") and how = Methods.read ~version c in
  Methods.screen p how k digits;
  task (Jams (p, number (get "step_fraction"),
          { jam_floor = number (c "gap_lower_bound"); jam_ceiling = number (c "late_gap_upper_bound");
            jam_iteration = k; jam_method = how }))
    (ByTrap { jamming_precision = digits; jamming_blocking = count (w "blocking");
              jamming_dual_blocking = newer count "dual_blocking"; jamming_roots = newer count "roots";
              jamming_basis = newer (array count) "basis"; jamming_previous = previous;
              jamming_low = vector ~version (w "low"); jamming_high = vector ~version (w "high") })

let basin { version; problem; conclusion; witness } =
  let get = problem (start_keys ^ " step_fraction") and w = witness "iteration precision basis" in
  let c = conclusion "gap_factor late_gap_upper_bound scaling? direction?" in
  let p = start get and k = count (w "iteration") and digits = count (w "precision") and how = Methods.read ~version c in
  Methods.screen p how k digits;
  task (ConvergesLinearly (p, number (get "step_fraction"),
          { basin_factor = number (c "gap_factor"); basin_ceiling = number (c "late_gap_upper_bound");
            basin_iteration = k; basin_method = how }))
    (ByBasin { basin_precision = digits; basin_basis = array count (w "basis") })
