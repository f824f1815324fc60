(* Corollary 3.9 and Theorem 3.14 as the thesis prints them, with exact norms and eigenvalues.
   This file only defines and states. EveryIteration.v proves. H is T^2, and iterate 0 is iteration 1. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Statement Eigenvalues.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Run.
Variables (R : rcfType) (x s dx ds : nat -> 'cV[R]_4) (H : nat -> 'M[R]_4) (alpha_max : nat -> R).
Local Notation A := (thesis_A R).
Local Notation alpha k := (999 / 1000 * alpha_max k).
Let run := algorithm_3_3 A (ones R) (ones R) (999 / 1000) x s dx ds H alpha_max.

(* The right side of Corollary 3.9. *)
Definition printed_bound k lambda :=
  let p := euclidean (dx k) in let q := euclidean (ds k) in let g := dot (x k) (s k) in
  alpha k * ((512 * q + 1024 * p) / (19 / 10 * g * lambda) + (32 * p + p ^+ 2) / g
             + (128 + 16 * p + p ^+ 2 / 2) / (19 / 10 * lambda)).

Definition corollary_3_9_statement := run -> forall k, exists lambda change,
  [/\ least_eigenvalue (H k) lambda, operator_norm (H k.+1 - H k) change & change <= printed_bound k lambda].

Definition printed_condition_1 k i :=
  [/\ dx k i 0 < 0, alpha_max k = x k i 0 / - dx k i 0, alpha_max k <= 1 / 2,
      forall j, j != i -> dx k j 0 < 0 -> 2 * alpha_max k < x k j 0 / - dx k j 0 &
      forall j, ds k j 0 < 0 -> 2 * alpha_max k < s k j 0 / - ds k j 0].

Definition printed_condition_2 k := exists lambda lambda' norm_H norm_A lambda_A,
  let up_H := printed_bound k lambda in
  let up_ds := up_H * norm_A ^+ 3 * euclidean (A *m ones R) / (lambda * lambda' * lambda_A ^+ 2) in
  let up_dx := alpha k * euclidean (dx k) + up_H * euclidean (ds k.+1) + norm_H * up_ds in
  [/\ least_eigenvalue (H k) lambda, least_eigenvalue (H k.+1) lambda', operator_norm (H k) norm_H,
      operator_norm A norm_A & least_eigenvalue (A *m A^T) lambda_A] /\
  [/\ up_H <= lambda / 2, forall i, up_ds <= `|ds k i 0| / 2 & forall i, up_dx <= `|dx k i 0| / 2].

(* Both conditions hold at iteration 4, with the last index, and pass from any iteration to the next. *)
Definition theorem_3_14_statement := run ->
  (printed_condition_1 3 ord_max /\ printed_condition_2 3) /\
  forall k i, printed_condition_1 k i -> printed_condition_2 k ->
  [/\ printed_condition_1 k.+1 i, printed_condition_2 k.+1 & alpha_max k.+1 <= 2 / 1000 * alpha_max k].

End Run.
