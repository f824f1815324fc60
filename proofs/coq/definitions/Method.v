(* A method that is given by formulas, and its runs. This file only defines.
   Iterate 0 is the thesis's iteration 1, and there is no stopping test. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Statement ScaledRun Formula.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Inductive method :=
| ByScaling (first later : seq line)
| ByDirection (formula : seq line) (separate_steps : bool).

Section Runs.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (tau : R).

(* The step from z along d is min(1, tau alpha_max), where alpha_max may be infinite. *)
Definition capped_step k (z d : 'cV[R]_k) (alpha : R) :=
  let allowed t := t <= 1 /\ nonnegative_vector (z + (t / tau) *: d) in
  allowed alpha /\ forall t, allowed t -> t <= alpha.

Record directed_run formula (separate_steps : bool) (x s dx ds : nat -> 'cV[R]_n) (alpha beta : nat -> R) : Prop := {
  directed_first_x : x 0%N = x0;
  directed_first_s : s 0%N = s0;
  directed_d : forall k, formula_value A (x k) (s k) None (n + n) 1 formula = Some (col_mx (dx k) (ds k));
  directed_steps : forall k,
    if separate_steps then capped_step (x k) (dx k) (alpha k) /\ capped_step (s k) (ds k) (beta k)
    else capped_step (col_mx (x k) (s k)) (col_mx (dx k) (ds k)) (alpha k) /\ beta k = alpha k;
  directed_next_x : forall k, x k.+1 = x k + alpha k *: dx k;
  directed_next_s : forall k, s k.+1 = s k + beta k *: ds k }.

Definition method_run (how : method) (x s : nat -> 'cV[R]_n) := exists dx ds,
  match how with
  | ByScaling first later => exists H alpha_max,
    scaled_run A x0 s0 tau (fun x s H => formula_value A x s None n n first = Some H)
      (fun x s previous H => formula_value A x s (Some previous) n n later = Some H) x s dx ds H alpha_max
  | ByDirection formula separate => exists alpha beta, directed_run formula separate x s dx ds alpha beta
  end.

End Runs.
