(* What a ray certificate with the key phi claims. This file only defines. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Statement ScaledRun.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* The update by the member phi of the Broyden class. phi = 0 gives (3.9). *)
Definition broyden_update (R : realFieldType) n (phi : R) (H : 'M[R]_n) x s :=
  let v := (dot x s)^-1 *: x - (dot s (H *m s))^-1 *: (H *m s) in
  update H x s + (phi * dot s (H *m s)) *: (v *m v^T).

Section Broyden.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n).

Definition first_broyden phi := broyden_update phi 1%:M x0 s0.

(* Algorithm 3.2 with step fraction tau, scaled by that update: of the identity, then of the previous H. *)
Definition broyden_run phi tau := scaled_run A x0 s0 tau
  (fun _ _ H => H = first_broyden phi) (fun x s previous H => H = broyden_update phi previous x s).

(* The floor is positive. No run in the ray theorem's class from that first scaling gets below it.
   For each step fraction there is a Broyden run, and it does not either. *)
Definition stalls_from (phi floor : R) :=
  [/\ 0 < floor,
      forall x s dx ds H, class_run A x0 s0 (first_broyden phi) x s dx ds H -> forall k, floor <= dot (x k) (s k) &
      forall tau, 0 < tau -> tau < 1 ->
        (exists x s dx ds H alpha_max, broyden_run phi tau x s dx ds H alpha_max) /\
        forall x s dx ds H alpha_max,
          broyden_run phi tau x s dx ds H alpha_max -> forall k, floor <= dot (x k) (s k)].

End Broyden.
