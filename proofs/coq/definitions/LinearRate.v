(* What a basin certificate claims. This file only defines. BasinChecker.v proves. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Data Statement Method.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* The certificate's conclusion, and the iteration of its witness. *)
Record basin_claim := BasinClaim { basin_factor : Q; basin_ceiling : Q; basin_iteration : N; basin_method : method }.

Section Meaning.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n).

Definition feasible_pair x s := primal_feasible A x0 x /\ dual_feasible A s0 s.

(* Some feasible pair has no gap, so it is optimal. The distance from it of any feasible pair
   is at most a constant times that pair's gap. So no other pair is optimal. *)
Definition has_sharp_optimum := exists x_best s_best C,
  [/\ feasible_pair x_best s_best, dot x_best s_best = 0 &
      forall x s, feasible_pair x s -> forall i, `|x i 0 - x_best i 0| + `|s i 0 - s_best i 0| <= C * dot x s].

(* There is a run, and every run stays feasible. From the stated iteration on, the gap is at most the
   ceiling, and each step multiplies it by at most the factor. Iterate 0 is iteration 1. *)
Definition converges_linearly (tau : R) claim :=
  let run := method_run A x0 s0 tau (basin_method claim) in
  let factor : R := of_Q (basin_factor claim) in
  [/\ factor < 1, has_sharp_optimum, exists x s, run x s &
      forall x s, run x s -> forall k, feasible_pair (x k) (s k) /\
      ((N.to_nat (basin_iteration claim) <= k.+1)%N ->
       dot (x k) (s k) <= of_Q (basin_ceiling claim) /\ dot (x k.+1) (s k.+1) <= factor * dot (x k) (s k))].

End Meaning.
