(* The checker of contraction certificates, which have either argument or both, and its soundness. *)
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum matrix.
From Certify Require Import Data Outcome Start Contraction Limits RecurrenceChecker ConditionsChecker.
Set Implicit Arguments.
Unset Strict Implicit.

Definition found_limits st tau conditions recurrence :=
  match conditions, recurrence with
  | Some c, Some r =>
    Given a := conditions_limits st tau c ; Given b := recurrence_limits st tau r ; Passed (meet st a b)
  | Some c, None => conditions_limits st tau c
  | None, Some r => recurrence_limits st tau r
  | None, None => Failed "the witness has conditions, a recurrence or both"
  end.

Definition check_contraction st tau claim conditions recurrence optimal_y :=
  Given found := found_limits st tau conditions recurrence ; check_conclusion st claim optimal_y found.

(* The field is real closed because the thesis's lemmas speak of lengths. *)
Theorem contraction_sound (R : rcfType) m n (A : 'M[R]_(m, n)) x0 s0 st : represents st A x0 s0 ->
  forall tau claim conditions recurrence optimal_y,
  check_contraction st tau claim conditions recurrence optimal_y -> contracts A x0 s0 (of_Q tau) claim.
Proof.
move=> given tau claim conditions recurrence optimal_y; rewrite /check_contraction.
case foundE: found_limits => [found|] //; apply: (conclusion_sound given).
case: conditions recurrence foundE => [c|] [r|] //; [|exact: conditions_sound|exact: recurrence_limitsP].
rewrite /found_limits; case aE: conditions_limits => [a|] //; case bE: recurrence_limits => [b|] // [<-].
exact: (meetP given (conditions_sound given aE) (recurrence_limitsP given bE)).
Qed.
