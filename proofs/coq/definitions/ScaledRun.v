(* Algorithm 3.2 with any scaling. This file only defines. Iterate 0 is the thesis's iteration 1.

   A scaling is a pair of relations, as a formula may divide by 0 or take a root:
   `first x s H` for the first call, and `later x s previous H` for all the others.
   H need not be symmetric, or definite, or take s to x. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Statement.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section ScaledRun.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)).
Implicit Types (first : 'cV[R]_n -> 'cV[R]_n -> 'M[R]_n -> Prop)
  (later : 'cV[R]_n -> 'cV[R]_n -> 'M[R]_n -> 'M[R]_n -> Prop).

(* A run with step fraction tau and no stopping test. *)
Record scaled_run (x0 s0 : 'cV[R]_n) (tau : R) first later
    (x s dx ds : nat -> 'cV[R]_n) (H : nat -> 'M[R]_n) (alpha_max : nat -> R) : Prop := {
  scaled_first_x : x 0%N = x0;
  scaled_first_s : s 0%N = s0;
  scaled_first_H : first x0 s0 (H 0%N);
  scaled_solves : forall k, direction A (H k) (x k) (dx k) (ds k);
  scaled_blocks : forall k, largest_step (x k) (s k) (dx k) (ds k) (alpha_max k);
  scaled_next_x : forall k, x k.+1 = x k + (tau * alpha_max k) *: dx k;
  scaled_next_s : forall k, s k.+1 = s k + (tau * alpha_max k) *: ds k;
  scaled_next_H : forall k, later (x k.+1) (s k.+1) (H k) (H k.+1) }.

End ScaledRun.
