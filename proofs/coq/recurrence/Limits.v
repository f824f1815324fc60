(* From bounds that hold in the end, by either argument, to the conclusion of a contraction certificate. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Runs Recurrence.
From Certify Require Import Outcome Numbers Vectors Start Contraction.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* Lower and upper bounds on the gap, on x and on s. *)
Record limits := Limits { gap_ends : Q * Q; x_ends : seq Q * seq Q; s_ends : seq Q * seq Q }.

Definition qmax a b := if Qle_bool a b then b else a.
Definition qmin a b := if Qle_bool a b then a else b.
Definition covers (stated found : Q * Q) := Qle_bool stated.1 found.1 && Qle_bool found.2 stated.2.

Section Check.
Variable st : start.
Local Notation n := (width st).

Definition meet (a b : limits) :=
  let both (u v : seq Q * seq Q) := (qmap2 n qmax u.1 v.1, qmap2 n qmin u.2 v.2) in
  Limits (qmax (gap_ends a).1 (gap_ends b).1, qmin (gap_ends a).2 (gap_ends b).2)
    (both (x_ends a) (x_ends b)) (both (s_ends a) (s_ends b)).

Definition check_distance claim y x_low s_low : outcome unit :=
  let: DistanceClaim x s excess shortfall := claim in
  Need "the optimal pair and its y have the right lengths" :
    [&& length_is n x, length_is n s & length_is (height st) y] ;
  Need "the stated optimal x is feasible" :
    qsame (height st) (times st x) (times st (start_x st)) && qall n (Qle_bool q0) x ;
  Need "the stated optimal s is feasible, with optimal_y" :
    qsame n (qaxpy n q1 (transposed_times st y) s) (start_s st) && qall n (Qle_bool q0) s ;
  Need "the stated optimal pair has the gap 0" : Qeq_bool (qdot n x s) q0 ;
  Need "the stated primal excess is at most the proved one" : Qle_bool excess (qdot n x_low s) ;
  Need "the stated dual shortfall is at most the proved one" : Qle_bool shortfall (qdot n x s_low) ;
  Done.

(* No iterate is negative, so no lower bound need be. *)
Definition check_conclusion claim optimal_y found : outcome unit :=
  let x_low := qmap n (qmax q0) (x_ends found).1 in
  let s_low := qmap n (qmax q0) (s_ends found).1 in
  Need "the stated floor is positive" : qless q0 (gap_lower_bound claim) ;
  Need "the stated floor is at most the proved one" : Qle_bool (gap_lower_bound claim) (gap_ends found).1 ;
  Need "the stated limits of the gap contain the proved ones" : covers (gap_limit claim) (gap_ends found) ;
  Need "the stated limits of x contain the proved ones" :
    all2 covers (x_limit claim) (qmap2 n pair x_low (x_ends found).2) ;
  Need "the stated limits of s contain the proved ones" :
    all2 covers (s_limit claim) (qmap2 n pair s_low (s_ends found).2) ;
  match distance claim, optimal_y with
  | Some stated, Some y => check_distance stated y x_low s_low
  | None, None => Done
  | _, _ => Failed "the optimum and optimal_y go together"
  end.

End Check.

Section Soundness.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (st : start).
Local Notation value := (@of_Q R).
Local Notation column := (column_of R n).

Definition within_ends (ends : seq Q * seq Q) (v : 'cV[R]_n) :=
  forall i : 'I_n, between (entry ends.1 i, entry ends.2 i) (v i 0).

(* What each argument proves: the input is admissible, and every run ends within the limits. *)
Definition ends_within tau found := admissible x0 s0 tau /\
  forall x s dx ds H alpha_max, algorithm_3_3 A x0 s0 tau x s dx ds H alpha_max ->
  exists first, forall k, (first <= k)%N ->
    [/\ between (gap_ends found) (dot (x k) (s k)),
        within_ends (x_ends found) (x k) & within_ends (s_ends found) (s k)].

Lemma qmaxE a b : value (qmax a b) = Num.max (value a) (value b).
Proof. by rewrite /qmax (@of_Q_le R); case: lerP. Qed.

Lemma qminE a b : value (qmin a b) = Num.min (value a) (value b).
Proof. by rewrite /qmin (@of_Q_le R); case: lerP. Qed.

Lemma coversP stated found (z : R) : covers stated found -> between found z -> between stated z.
Proof.
rewrite /covers !(@of_Q_le R) => /andP[low high] [lz zh].
by split; [apply: le_trans lz|apply: le_trans high].
Qed.

Lemma all_coverP stated low high z :
  all2 covers stated (qmap2 n pair low high) -> within_ends (low, high) z -> each_between stated z.
Proof.
rewrite qmap2E all2E => /andP[/eqP same /(all_nthP ((q0, q0), (q0, q0))) every] inside i.
apply: coversP (inside i); move: (every i).
by rewrite size_zip same minnn size_mkseq nth_zip // nth_mkseq //; apply.
Qed.

Lemma dot_le (u v w : 'cV[R]_n) : nonnegative_vector w -> (forall i, u i 0 <= v i 0) -> dot u w <= dot v w.
Proof. by move=> w0 uv; rewrite !dot_sum; apply: ler_sum => i _; apply: ler_wpmul2r. Qed.

(* A bound that holds in the end, on a sequence that never rises, holds throughout. *)
Lemma falling_floor (f : nat -> R) first floor : (forall k, f k.+1 <= f k) ->
  (forall k, (first <= k)%N -> floor <= f k) -> forall k, floor <= f k.
Proof.
move=> falls late k; apply: le_trans (late _ (leq_maxr k first)) _.
by move: (maxn _ _) (leq_maxl k first); apply: from_index => // j _; apply: le_trans.
Qed.

Hypothesis given : represents st A x0 s0.

Lemma meetP tau a b : ends_within tau a -> ends_within tau b -> ends_within tau (meet st a b).
Proof.
have both (p q : Q * Q) (z : R) : between p z -> between q z -> between (qmax p.1 q.1, qmin p.2 q.2) z.
  by rewrite /between /= qmaxE qminE le_maxl le_minr => -[-> ->] [-> ->].
have each u v z : within_ends u z -> within_ends v z -> within_ends (qmap2 n qmax u.1 v.1, qmap2 n qmin u.2 v.2) z.
  by move=> in_u in_v i; rewrite !qmap2E /entry /= !nth_mkseq //; apply: both (in_u i) (in_v i).
move=> [input in_a] [_ in_b]; split=> // x s dx ds H alpha_max run.
have [[j from_j] [l from_l]] := (in_a _ _ _ _ _ _ run, in_b _ _ _ _ _ _ run).
exists (maxn j l) => k; rewrite geq_max /meet (widthE given) => /andP[/from_j [? ? ?] /from_l [? ? ?]].
by split; [apply: both|apply: each|apply: each].
Qed.

Section Run.
Variables (tau : R) (x s dx ds : nat -> 'cV[R]_n) (H : nat -> 'M[R]_n) (alpha_max : nat -> R).
Hypotheses (input : admissible x0 s0 tau) (run : algorithm_3_3 A x0 s0 tau x s dx ds H alpha_max).

Lemma distanceP claim y x_low s_low first : check_distance st claim y x_low s_low ->
  (forall k, (first <= k)%N -> forall i : 'I_n,
     value (entry x_low i) <= x k i 0 /\ value (entry s_low i) <= s k i 0) ->
  stays_away A x0 s0 claim x s.
Proof.
case: claim => xs ss excess shortfall; rewrite /check_distance /stays_away (widthE given) (heightE given).
rewrite !needE andbT => /and5P[_ /andP[/(qsame_column R) + /(qall_nonnegative R)]].
move=> + + /andP[/(qsame_column R) + /(qall_nonnegative R)] => + + + + + /andP[].
cbn [optimal_x optimal_s primal_excess dual_shortfall].
rewrite (@of_Q_eq R) !(@of_Q_le R) !qdotE qaxpyE !(timesE given) (transposed_timesE given).
rewrite (start_xE given) (start_sE given) of_Q0 of_Q1 scale1r.
move: (column xs) (column ss) => x_best s_best Ax px sE ps /eqP tight over under low.
have primal : primal_feasible A x0 x_best by [].
have dual : dual_feasible A s0 s_best.
  by split=> //; exists (- column_of R m y); rewrite -sE mulmxN addrC addKr.
have [+ _] := weak_duality primal dual; rewrite tight => no_gap.
split=> // [v /weak_duality /(_ dual)|v /(weak_duality primal)|k]; try by move: no_gap; lra.
split; move: k.
- apply: (falling_floor (first := first) (fun k => (objectives_monotone input run k).1)) => k /low lows.
  have := (weak_duality (iterates_feasible input run k).1 dual).1.
  have : dot (column x_low) s_best <= dot (x k) s_best.
    by apply: dot_le => // i; rewrite -entry_column (lows i).1.
  by move: no_gap over; lra.
- apply: (falling_floor (first := first) (fun k => (objectives_monotone input run k).2)) => k /low lows.
  have := (weak_duality primal (iterates_feasible input run k).2).1.
  have : dot x_best (column s_low) <= dot x_best (s k).
    by rewrite !(dotC x_best); apply: dot_le => // i; rewrite -entry_column (lows i).2.
  by move: no_gap under; lra.
Qed.

Lemma gap_falls k : dot (x k.+1) (s k.+1) <= dot (x k) (s k).
Proof.
rewrite (run_gap input run) ger_pmull ?(run_gap_gt0 input run) //.
by rewrite ger_addl oppr_le0 ltW ?(run_step_range input run k).1.
Qed.

End Run.

Theorem conclusion_sound tau found claim optimal_y :
  ends_within tau found -> check_conclusion st claim optimal_y found -> contracts A x0 s0 tau claim.
Proof.
move=> [input ends]; rewrite /check_conclusion (widthE given) 5!needE (@qlessE R) (@of_Q_le R) of_Q0.
case/and5P=> floor0 floor gaps xs /andP[ss distant].
split=> [//||x s dx ds H alpha_max run]; first exact: iterates_exist.
have [k late] := ends _ _ _ _ _ _ run.
have clipped u z : positive_vector z -> within_ends u z -> within_ends (qmap n (qmax q0) u.1, u.2) z.
  move=> z0 inside i; have [low high] := inside i; split=> //.
  by rewrite qmapE /entry /= nth_mkseq // qmaxE of_Q0 le_maxl low ltW.
have x_in j (kj : (k <= j)%N) := let: And3 _ on _ := late j kj in
  let: And3 inside _ _ := run_interior input run j in clipped _ _ inside on.
have s_in j (kj : (k <= j)%N) := let: And3 _ _ on := late j kj in
  let: And3 _ inside _ := run_interior input run j in clipped _ _ inside on.
split.
- by apply: (falling_floor (first := k) (gap_falls input run)) => j /late [[/(le_trans floor)]].
- exists k => j kj; split; [|exact: all_coverP xs (x_in j kj)|exact: all_coverP ss (s_in j kj)].
  by case: (late j kj) => /(coversP gaps).
case: (distance claim) optimal_y distant => // stated [] // best_y checked.
apply: (distanceP (first := k) input run checked) => j kj i.
by split; [case: (x_in j kj i)|case: (s_in j kj i)].
Qed.

End Soundness.
