(* The potential function, Theorem 2.12, Algorithm 4.1 and Theorem 4.3 of the thesis.
   This file only defines and states. The folder potential/ proves.

   Coq's own real numbers rest on axioms. So each statement is about any real closed field with
   any function ln that has the two properties below. The reals and their logarithm are one case. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Statement.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Definition logarithm (R : rcfType) (ln : R -> R) :=
  (forall a b, 0 < a -> 0 < b -> ln (a * b) = ln a + ln b) /\ forall a, 0 < a -> ln a <= a - 1.

Section Definitions.
Variables (R : rcfType) (ln : R -> R) (m n : nat).
Implicit Types (A : 'M[R]_(m, n)) (T : 'M[R]_n) (x s dx ds v : 'cV[R]_n).

(* The thesis writes s with a tilde for `shadow x`, and x with a tilde for `shadow s`. *)
Definition mu x s := dot x s / n%:R.
Definition shadow v := \col_i (v i 0)^-1.

(* Formula (2.4) and Definition 2.11. *)
Definition psi x s := n%:R * ln (mu x s) - \sum_i ln (x i 0) - \sum_i ln (s i 0).
Definition phi rho x s := (n%:R + rho) * ln (dot x s) - \sum_i ln (x i 0) - \sum_i ln (s i 0).

(* T is in the set T_1(x, s). *)
Definition first_order T x s :=
  [/\ positive_definite T, T *m T *m s = x & T *m T *m shadow x = shadow s].

Definition system_4_1 A gamma T x s dx ds := exists dy,
  [/\ A *m T *m (invmx T *m dx) = 0, (A *m T)^T *m dy + T *m ds = 0 &
      invmx T *m dx + T *m ds = - (T *m s) + (gamma * mu x s) *: (T *m shadow x)].

(* alpha makes the potential least among the positive steps at which it is defined. *)
Definition line_search rho x s dx ds alpha :=
  let allowed t := [/\ 0 < t, positive_vector (x + t *: dx) & positive_vector (s + t *: ds)] in
  allowed alpha /\ forall t, allowed t ->
    phi rho (x + alpha *: dx) (s + alpha *: ds) <= phi rho (x + t *: dx) (s + t *: ds).

(* One iteration of Algorithm 4.1 chooses T, and goes from (x, s) to (x', s'). *)
Definition algorithm_4_1 A gamma rho T x s x' s' := first_order T x s /\ exists dx ds alpha,
  [/\ system_4_1 A gamma T x s dx ds, line_search rho x s dx ds alpha,
      x' = x + alpha *: dx & s' = s + alpha *: ds].

(* T^2 lies between X S^-1 / kappa and kappa X S^-1, in the semidefinite order. *)
Definition within_factor kappa T x s := forall v,
  let affine := \sum_i x i 0 / s i 0 * v i 0 ^+ 2 in
  affine <= kappa * dot v (T *m T *m v) /\ dot v (T *m T *m v) <= kappa * affine.

(* The two bounds in (4.2) that put a T of T_1(x, s) in T_2(xi; x, s). *)
Definition delta_F x s := (n%:R * (mu x s * mu (shadow s) (shadow x) - 1) + 1) / mu x s.
Definition second_order xi T x s := forall v,
  \sum_i (v i 0 / s i 0) ^+ 2 / (xi * delta_F x s) <= dot v (T *m T *m v) /\
  dot v (T *m T *m v) <= \sum_i xi * delta_F x s * (x i 0 * v i 0) ^+ 2.

(* If each entry of x and s is between l and u, then T^2 is between I / M and M I. *)
Definition bounded_in_box l u M T x s := (forall i, l <= x i 0 <= u /\ l <= s i 0 <= u) ->
  forall v, dot v v <= M * dot v (T *m T *m v) /\ dot v (T *m T *m v) <= M * dot v v.

(* The scaling `identity`: formula (3.9) twice, from I, or else X S^-1, which it takes on the central path. *)
Definition from_identity T x s :=
  T *m T = update (update 1%:M x s) (x - mu x s *: shadow s) (s - mu x s *: shadow x) \/ within_factor 1 T x s.

End Definitions.

Section Statements.
Variables (R : rcfType) (ln : R -> R).

Definition theorem_2_12_statement := forall n (x s : nat -> 'cV[R]_n) rho epsilon delta K,
  (0 < n)%N -> 0 <= rho -> 0 < epsilon < 1 -> 0 < delta -> (0 < K)%N ->
  (forall k, (k <= K)%N -> positive_vector (x k) /\ positive_vector (s k)) ->
  psi ln (x 0%N) (s 0%N) <= rho * ln epsilon^-1 ->
  (forall k, (k < K)%N -> phi ln rho (x k.+1) (s k.+1) <= phi ln rho (x k) (s k) - delta) ->
  2 * rho * ln epsilon^-1 <= K%:R * delta ->
  dot (x K) (s K) <= epsilon * dot (x 0%N) (s 0%N).

Definition stall_A : 'M[R]_(1, 4) := \row_j [:: 1; 0; 0; 0]`_j.
Definition stall_x0 : 'cV[R]_4 := \col_i [:: 1; 1; 2; 1]`_i.
Definition stall_s0 : 'cV[R]_4 := \col_i [:: 4; 1; 1; 1]`_i.

(* Theorem 4.3 fails. Some feasible pair has the gap 0. Yet for every gamma and rho there is
   an endless run in which no entry moves by more than 1/4, and the gap stays above 7. *)
Definition stall_statement :=
  (exists x s, [/\ primal_feasible stall_A stall_x0 x, dual_feasible stall_A stall_s0 s & dot x s = 0]) /\
  forall gamma rho, 0 <= gamma <= 1 -> 0 < rho -> exists x s : nat -> 'cV[R]_4,
  [/\ x 0%N = stall_x0, s 0%N = stall_s0,
      forall k, exists T, algorithm_4_1 ln stall_A gamma rho T (x k) (s k) (x k.+1) (s k.+1),
      forall k i, `|x k i 0 - stall_x0 i 0| <= 1 / 4 /\ `|s k i 0 - stall_s0 i 0| <= 1 / 4 &
      forall k, 7 < dot (x k) (s k)].

(* A bound on T mends it, for gamma < 1. If K iterations, each with a T that meets the rule,
   leave a gap above epsilon, then K is at most a stated number. *)
Definition iteration_bound n (x s : nat -> 'cV[R]_n) epsilon B (rule : 'M_n -> 'cV_n -> 'cV_n -> Prop) kappa :=
  forall m (A : 'M[R]_(m, n)) gamma rho K,
  (0 < n)%N -> 0 <= gamma < 1 -> 0 < rho -> 0 < epsilon -> 0 < B ->
  positive_vector (x 0%N) -> positive_vector (s 0%N) ->
  1 + psi ln (x 0%N) (s 0%N) + rho * ln (dot (x 0%N) (s 0%N) / epsilon) <= ln B ->
  (forall k, (k < K)%N -> exists2 T, rule T (x k) (s k) &
     algorithm_4_1 ln A gamma rho T (x k) (s k) (x k.+1) (s k.+1)) ->
  epsilon < dot (x K) (s K) ->
  K%:R <= 8 * kappa * n%:R * B ^+ 2 * ln B / Num.min 1 (rho * (1 - gamma)) ^+ 2.

(* Four rules, each with its kappa. The last two use a box, which the iterates are proved not to leave. *)
Definition bounded_statement := forall n (x s : nat -> 'cV[R]_n) epsilon B,
  let bound := iteration_bound x s epsilon B in
  [/\ forall kappa, 1 <= kappa -> bound (within_factor kappa) kappa,
      forall xi, 1 <= xi -> bound (second_order xi) (xi * n%:R ^+ 2 * B) &
      forall u, (forall i, 2 * dot (x 0%N) (s 0%N) <= u * x 0%N i 0 /\ 2 * dot (x 0%N) (s 0%N) <= u * s 0%N i 0) ->
        let l := epsilon / (n%:R * B * u) in
        (forall M, 1 <= M -> bound (bounded_in_box l u M) (M * (u / l))) /\ bound (@from_identity _ _) (u / l)].

(* Such runs exist, of every length: on the same problem, T^2 = X S^-1 gives an endless one. *)
Definition bounded_run_statement := forall gamma rho, 0 < gamma < 1 -> 0 < rho ->
  exists x s : nat -> 'cV[R]_4, [/\ x 0%N = stall_x0, s 0%N = stall_s0 &
    forall k, exists2 T, within_factor 1 T (x k) (s k) &
      algorithm_4_1 ln stall_A gamma rho T (x k) (s k) (x k.+1) (s k.+1)].

End Statements.
