(* The checker of the witness `recurrence`, and its soundness. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Runs Recurrence.
From Certify Require Import Outcome Numbers Vectors Start Contraction FirstDirection Rerun Limits.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record recurrence_witness := RecurrenceWitness {
  recurrence_y : seq Q; recurrence_iteration : N; recurrence_precision : N; recurrence_contraction : Q }.

Section Check.
Variable st : start.
Local Notation n := (width st).
Local Notation x0 := (start_x st).
Local Notation s0 := (start_s st).

Definition summarise p q :=
  if qroom n x0 p is Some t then if qroom n s0 q is Some u
  then Some (Summary (Qopp (qdot n s0 p)) (Qopp (qdot n x0 q)) t u) else None else None.

(* The least and the greatest z + t d for t in a range. *)
Definition along (t : Q * Q) v d :=
  (qmap2 n (fun z d => qadd z (qmul (if qless d q0 then t.2 else t.1) d)) v d,
   qmap2 n (fun z d => qadd z (qmul (if qless d q0 then t.1 else t.2) d)) v d).

Definition recurrence_limits tau w :=
  let: RecurrenceWitness y iteration precision kappa := w in
  let digits := Z.of_N precision in
  Need "the start is positive and the step fraction is in (0, 1)" : admits st tau ;
  Need "the recurrence's iteration is at least 1" : N.ltb N0 iteration ;
  if exact_direction st y isn't Some (p, q) then Failed "the recurrence's y gives the first direction" else
  if summarise p q isn't Some data then Failed "the first direction has a negative entry in x and one in s" else
  if conclude digits data tau (rerun digits data tau (N.pred iteration)) kappa isn't Some ahead
  then Failed "the steps contract by the recurrence's factor, which is below 1" else
  Passed (Limits (gap_range ahead) (along (x_range ahead) x0 p) (along (s_range ahead) s0 q)).

Definition check_recurrence tau claim w optimal_y :=
  Given found := recurrence_limits tau w ; check_conclusion st claim optimal_y found.

End Check.

Section Soundness.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (st : start).
Local Notation value := (@of_Q R).
Local Notation column := (column_of R n).
Hypothesis given : represents st A x0 s0.

Lemma alongP range v d z :
  (exists2 t, between range t & z = column v + t *: column d) -> within_ends (along st range v d) z.
Proof.
move=> [t [low high] ->] i; rewrite /along (widthE given) !entryE -!entry_column /between; cbn [fst snd].
rewrite !qmap2E [entry (mkseq _ _) _]nth_mkseq // [entry (mkseq _ _) _]nth_mkseq // (@qlessE R) of_Q0.
by case: (ltrP _ 0) low high; rewrite !qaddE !qmulE; nra.
Qed.

Lemma summariseP p q data : direction A (update 1%:M x0 s0) x0 (column p) (column q) ->
  summarise st p q = Some data -> summarises A x0 s0 (column p) (column q) data.
Proof.
rewrite /summarise (widthE given) => first.
case tE: qroom => [t|] //; case uE: qroom => [u|] // [<-].
move: (qroomP R tE) (qroomP R uE); rewrite /summarises; cbn [x_fall s_fall x_end s_end].
by rewrite !of_QN !qdotE (start_xE given) (start_sE given).
Qed.

Lemma recurrence_limitsP tau w found :
  recurrence_limits st tau w = Passed found -> ends_within A x0 s0 (value tau) found.
Proof.
case: w => y iteration precision kappa; rewrite /recurrence_limits.
case: ifP => // /(admitsP given) input; case: ifP => // _.
case directionE: exact_direction => [[p q]|] //; have first := exact_directionP given directionE.
case dataE: summarise => [data|] //; have summed := summariseP first dataE.
case aheadE: conclude => [ahead|] // [<-]; split=> // x s dx ds H alpha_max run.
move: (N.to_nat _) (concludeP input run summed aheadE) => k late.
rewrite -(start_xE given) -(start_sE given) in late.
by exists k => j /late [? /alongP ? /alongP ?].
Qed.

Theorem recurrence_sound tau claim w optimal_y :
  check_recurrence st tau claim w optimal_y -> contracts A x0 s0 (value tau) claim.
Proof.
rewrite /check_recurrence; case foundE: recurrence_limits => [found|] //.
exact: (conclusion_sound given (recurrence_limitsP foundE)).
Qed.

End Soundness.
