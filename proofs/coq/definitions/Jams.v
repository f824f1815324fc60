(* What a jamming certificate claims. This file only defines. JammingChecker.v proves. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Data Statement Method.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* The certificate's conclusion, and the iteration of its witness. *)
Record jamming_claim := JammingClaim { jam_floor : Q; jam_ceiling : Q; jam_iteration : N; jam_method : method }.

(* The floor is positive, and there is a run. In every run the gap is never below the floor, and
   from the stated iteration on it is at most the ceiling. Iterate 0 is iteration 1. *)
Definition jams (R : rcfType) m n (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (tau : R) claim :=
  let run := method_run A x0 s0 tau (jam_method claim) in
  let floor : R := of_Q (jam_floor claim) in
  [/\ 0 < floor, exists x s, run x s &
      forall x s, run x s -> forall k,
      floor <= dot (x k) (s k) /\
      ((N.to_nat (jam_iteration claim) <= k.+1)%N -> dot (x k) (s k) <= of_Q (jam_ceiling claim))].
