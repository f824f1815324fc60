(* Conditions 1 and 2 hold on the thesis's data at its iteration 4, with i* = 4.
   So the hypotheses of theorem_3_14 can all be met. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Outcome Bounds Induction RayChecker Theorem33.
From Certify Require Import FullRerun ConditionsChecker.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Data.
Local Open Scope Q_scope.
Definition thesis_constants := Constants 8 8 1.9 21 (16 # 5) 230.
Definition thesis_tau := 0.999.
Definition thesis_digits := 30%Z.
Definition thesis_bounds := Bounds 0.11 1.1 0.11 0.23 0.19 0.19.
Definition thesis_ratios := Factors 0.002 0.018 0.491 (18 # 491) (27 # 491).
End Data.

Section Conditions.
Variable R : rcfType.
Local Notation A := (thesis_A R).
Local Notation e := (ones R).
Local Notation tau := (999 / 1000 : R).
Let given := thesis_problemP R.

Theorem thesis_size_bounds : size_bounds A e e 8 8 (19 / 10).
Proof.
rewrite -[8](of_Q_int (Z.of_nat 8)).
by apply: (check_sizesP given (c := thesis_constants) (z := ray_p thesis_witness)); vm_compute.
Qed.

Theorem thesis_data_bounds : data_bounds A e 21 (16 / 5) 230.
Proof.
rewrite -[21](of_Q_int (Z.of_nat 21)) -[230](of_Q_int (Z.of_nat 230)).
by apply: (check_dataP given (digits := thesis_digits) (c := thesis_constants) (enclosed_rowsP thesis_digits given));
  vm_compute.
Qed.

Variables (x s dx ds : nat -> 'cV[R]_4) (H : nat -> 'M[R]_4) (alpha_max : nat -> R).
Hypothesis run : algorithm_3_3 A e e tau x s dx ds H alpha_max.

Theorem thesis_conditions :
  condition_1 x s dx ds alpha_max 3 ord_max /\
  condition_2 tau x s dx ds H alpha_max 8 8 (19 / 10) 21 (16 / 5) 230 3.
Proof.
have := hypotheses_sound given (digits := thesis_digits) (tau := thesis_tau) (thesis_admissible R) run
  (k := 3) (i := ord_max) (z := ray_p thesis_witness) (c := thesis_constants) (v := thesis_bounds) (f := thesis_ratios).
set check := check_hypotheses _ _ _ _ _ _ _ _ _; have : check by vm_compute.
case: check => [now _ /(_ now erefl) [_ _ _ + _]|//].
by rewrite /meets_conditions [of_Q (x_norm _)]of_Q_int [of_Q (A_norm _)]of_Q_int [of_Q (AAT_least _)]of_Q_int.
Qed.

End Conditions.
