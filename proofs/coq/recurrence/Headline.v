(* On the thesis's data with the step fraction 0.999, the gap is at least 0.490153654 for ever. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Data ThesisLimits RayChecker Theorem33 RecurrenceChecker.

Section Data.
Local Open Scope Q_scope.
Definition example_tau := 0.999.
Definition example_recurrence := RecurrenceWitness (ray_y thesis_witness) 8 30 0.002.
Definition example_optimal_y := Some [:: -0.125; -0.03125].
End Data.

Theorem thesis_limits R : thesis_limits_statement R.
Proof.
apply: (recurrence_sound (thesis_problemP R) (tau := example_tau) (w := example_recurrence)
  (optimal_y := example_optimal_y)).
vm_cast_no_check (erefl true).
Qed.
