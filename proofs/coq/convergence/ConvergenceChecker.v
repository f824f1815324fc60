(* The checker of convergence certificates, and its soundness. All is exact. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement ConvergenceStatement Convergence.
From Certify Require Import Outcome Numbers Vectors Start FirstDirection.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition check_convergence st tau gap_factor x s y : outcome unit :=
  let: (m, n, x0, s0) := (height st, width st, start_x st, start_s st) in
  Need "x, s and y have the lengths that A gives them" : [&& length_is n x, length_is n s & length_is m y] ;
  Need "x0 > 0, s0 > 0 and the step fraction is in (0, 1)" : admits st tau ;
  Need "A x = A x0" : qsame m (times st x) (times st x0) ;
  Need "s = s0 + A^T y" : qsame n s (qplus n s0 (transposed_times st y)) ;
  Need "a full step along the first direction reaches x and s" : qsame n (qplus n x (qscaling st s)) x0 ;
  Need "x >= 0 and s >= 0" : qall n (Qle_bool q0) x && qall n (Qle_bool q0) s ;
  let w := qsub q1 (qdiv (qdot n x0 s) (qdot n x0 s0)) in
  Need "the dual's share of the first gap is 0, 1 or 1/(2 - step fraction)" :
    [|| Qeq_bool w q0, Qeq_bool w q1 | Qeq_bool (qmul w (qsub (qadd q1 q1) tau)) q1] ;
  Need "the stated factor is 1 minus the step fraction" : Qeq_bool gap_factor (qsub q1 tau) ;
  Done.

Theorem convergence_sound (R : realFieldType) m n (A : 'M[R]_(m, n)) x0 s0 st : represents st A x0 s0 ->
  forall tau gap_factor x s y, check_convergence st tau gap_factor x s y ->
  of_Q gap_factor = 1 - of_Q tau :> R /\ converges A x0 s0 (of_Q tau) (column_of R n x) (column_of R n s).
Proof.
move=> given tau gap_factor x s y; rewrite /check_convergence (heightE given) (widthE given).
case/needP=> _ /needP[/(admitsP given) input].
case/needP=> /(qsame_column R) + /needP[/(qsame_column R) + /needP[/(qsame_column R) +]].
move=> + + + /needP[+ /needP[+ /needP[+ _]]].
rewrite !qplusE (qscalingE given) !(timesE given) (transposed_timesE given) !(@of_Q_eq R).
rewrite qmulE !qsubE qaddE qdivE !qdotE (start_xE given) (start_sE given) of_Q0 of_Q1.
move=> primal dual full_step /andP[/(qall_nonnegative R) px /(qall_nonnegative R) ps] balance /eqP factor.
split=> //; apply: (known_cases_converge input primal dual full_step px ps).
by case/or3P: balance => /eqP; [apply: Or31|apply: Or32|apply: Or33].
Qed.
