(* What a certificate claims, for each kind that the verified checker covers.
   This file only defines. Checker.v proves. *)
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum matrix.
From Certify Require Import Data Statement Problems Broyden Contraction FirstOrder.
From Certify Require Import BoxStatement ConvergenceStatement Jams LinearRate.

Inductive claim :=
| Stalls (p : problem) (floor : Q)
| StallsFrom (p : problem) (phi floor : Q)
| Contracts (p : problem) (tau : Q) (conclusion : contraction_claim) (correction : option first_order_claim)
| BoxStalls (p : problem) (radius floor : Q)
| Converges (p : problem) (tau gap_factor : Q) (x s : seq Q)
| Jams (p : problem) (tau : Q) (conclusion : jamming_claim)
| ConvergesLinearly (p : problem) (tau : Q) (conclusion : basin_claim)
| Optimal (P : program) (objective : Q)
| Infeasible (P : program)
| Unbounded (P : program).

Definition holds (R : realFieldType) (c : claim) : Prop :=
  match c with
  | Stalls p floor => @about R p (fun m n A x0 s0 => stalls A x0 s0 (of_Q floor))
  | StallsFrom p phi floor => @about R p (fun m n A x0 s0 => stalls_from A x0 s0 (of_Q phi) (of_Q floor))
  | Contracts p tau conclusion correction => (* The thesis's lemmas use lengths, and so real closed fields. *)
      (forall F : rcfType, @about F p (fun m n A x0 s0 => contracts A x0 s0 (of_Q tau) conclusion)) /\
      if correction is Some stated then corrects_theorem_4_1 R stated else True
  | BoxStalls p radius floor => @about R p (fun m n A x0 s0 => box_stalls A x0 s0 (of_Q radius) (of_Q floor))
  | Converges p tau gap_factor x s => @about R p (fun m n A x0 s0 =>
      (of_Q gap_factor = 1 - of_Q tau :> R)%R /\ converges A x0 s0 (of_Q tau) (column_of R n x) (column_of R n s))
  | Jams p tau conclusion => (* A formula may take roots, so this is about real closed fields. *)
      forall F : rcfType, @about F p (fun m n A x0 s0 => jams A x0 s0 (of_Q tau) conclusion)
  | ConvergesLinearly p tau conclusion =>
      forall F : rcfType, @about F p (fun m n A x0 s0 => converges_linearly A x0 s0 (of_Q tau) conclusion)
  | Optimal P objective => has_optimum (program_of R P) (of_Q objective)
  | Infeasible P => is_infeasible (program_of R P)
  | Unbounded P => is_unbounded (program_of R P)
  end.
