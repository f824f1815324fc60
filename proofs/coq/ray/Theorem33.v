(* Theorem 3.3 on the thesis's data, from the ray theorem. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Scaling Runs Ray FirstBroyden.
From Certify Require Import Outcome Numbers Vectors Dense Start RayChecker.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Data.
Local Open Scope Q_scope.
Definition thesis_rows : seq (seq Q) := [:: [:: -4; 1; -11; 11]; [:: -16; 3; 12; 0]].
Definition thesis_start : seq Q := [:: 1; 1; 1; 1].
Definition thesis_floor : Q := 64659989 # 360273144.

(* The first direction, with no error. *)
Definition thesis_witness :=
  RayWitness [:: -44637 # 50853; -52180 # 50853; -46471 # 50853; -57959 # 50853] [:: 646 # 50853; 227 # 50853] 3 0.

(* The optimum (3.10). *)
Definition best_x : seq Q := [:: 47 # 224; 0; 11 # 56; 0].
Definition best_y : seq Q := [:: 1 # 8; 1 # 32].
End Data.

Definition thesis_problem :=
  Start 2 4 (qapply 2 4 thesis_rows) (qapply 4 2 (qtranspose 2 4 thesis_rows)) thesis_start thesis_start.

Section Theorem33.
Variable R : realFieldType.

Lemma thesis_AE : thesis_A R = dense_of R 2 4 thesis_rows.
Proof.
apply/matrixP => i j; rewrite !mxE.
by case: i j => [[|[|//]] ?] [[|[|[|[|//]]]] ?]; rewrite [RHS]of_Q_int.
Qed.

Lemma onesE : ones R = column_of R 4 thesis_start.
Proof. by apply/colP => -[[|[|[|[|//]]]] ?]; rewrite !mxE [RHS]of_Q1. Qed.

Lemma thesis_admissible : admissible (ones R) (ones R) (999 / 1000).
Proof.
have positive : positive_vector (ones R) by move=> i; rewrite mxE ltr01.
by split=> //; lra.
Qed.

Lemma thesis_problemP : represents thesis_problem (thesis_A R) (ones R) (ones R).
Proof. by rewrite thesis_AE onesE; split=> // v; rewrite [LHS]qapplyE ?qtransposeE. Qed.

(* No update in the class, and no step rule, gets below this gap. *)
Theorem theorem_3_3_any_step : stalls (thesis_A R) (ones R) (ones R) (of_Q thesis_floor).
Proof.
by apply: (ray_certificate_sound thesis_problemP (w := thesis_witness)); vm_compute.
Qed.

Theorem theorem_3_3 : theorem_3_3_statement R.
Proof.
have input := thesis_admissible; split; first exact: iterates_exist.
pose best_s := qaxpy 4 q1 thesis_start (qapply 4 2 (qtranspose 2 4 thesis_rows) best_y).
exists (column_of R 4 best_x), (column_of R 4 best_s); split.
- split; last by apply: qall_nonnegative; vm_compute.
  by rewrite thesis_AE onesE -!qapplyE; apply: qsame_column; vm_compute.
- split; last by apply: qall_nonnegative; vm_compute.
  by exists (column_of R 2 best_y); rewrite qaxpyE qapplyE qtransposeE of_Q1 scale1r thesis_AE onesE.
move=> x s dx ds H a /(algorithm_in_class input) run k.
case checked: (gains thesis_problem q0 thesis_witness) => [[gx gs]|];
  last by vm_compute in checked.
have [_ _] := gains_sound thesis_problemP checked; rewrite of_Q0 first_broyden0 => /(_ _ _ _ _ _ run k).
vm_compute in checked; case: checked => gxE gsE.
pose g := qdot 4 thesis_start thesis_start.
pose fraction a b := qdiv (Decide.whole a) (Decide.whole b).
have /and3P[] : [&& Qle_bool (fraction 179 1000)%N (qsub (qsub g gx) gs),
    Qle_bool (qadd (qdot 4 thesis_start best_x) (fraction 12 100)%N) (qsub g gx) &
    Qle_bool (qadd (qdot 4 thesis_start best_s) (fraction 5 100)%N) (qsub g gs)].
  by rewrite -gxE -gsE; vm_compute.
have fractionE a' b : of_Q (fraction a' b) = a'%:R / b%:R :> R by rewrite qdivE !Decide.of_Q_whole.
(* The numbers are hidden first, or rewriting would compute with them. *)
have dots v : of_Q (qdot 4 thesis_start v) = dot (ones R) (column_of R 4 v) by rewrite qdotE onesE.
move: (dots thesis_start) (dots best_x) (dots best_s); rewrite -/g -onesE; clearbody g fraction.
move: (qdot 4 thesis_start best_x) (qdot 4 thesis_start best_s) => cx cs gE cxE csE.
rewrite !(@of_Q_le R) 3!qsubE 2!qaddE 3!fractionE gE cxE csE (gap_objectives run).
by move=> gap primal dual bounds; split; move: gap primal dual bounds; lra.
Qed.

End Theorem33.
