(* The checker of the witness `conditions`, which is the thesis's own argument, and its soundness. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix zify ring.
From Certify Require Import Arithmetic Statement Forms Runs Norms Bounds Induction.
From Certify Require Import Outcome Numbers Vectors Values Start Contraction Intervals FirstDirection Rerun Limits.
From Certify Require Import Rows Pivots FullRerun.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* The witness, key for key. *)
Record constants := Constants { x_norm : Q; s_norm : Q; s_squared : Q; A_norm : Q; b_norm : Q; AAT_least : Q }.
Record bounds := Bounds { H_least : Q; H_norm : Q; next_H_least : Q; d_x_norm : Q; d_s_norm : Q; next_d_s_norm : Q }.
Record factors := Factors { step_factor : Q; H_change : Q; H_least_factor : Q; d_s_change : Q; d_x_change : Q }.
Record conditions_witness := ConditionsWitness {
  conditions_iteration : N; blocking_index : N; conditions_precision : N; null_vector : seq Q;
  conditions_constants : constants; conditions_bounds : bounds; conditions_factors : factors }.

Section Exact.
Local Open Scope Q_scope.
Local Infix "-" := qsub : Q_scope.
Local Infix "*" := qmul : Q_scope.
Local Infix "<=" := Qle_bool : Q_scope.

Definition check_factors tau f : outcome unit :=
  let: Factors kappa fH fl fs fx := f in
  let two := qnat 2 in let three := qnat 3 in
  Need "the factor step is from 2 (1 - tau) to 1/3" : (two * (q1 - tau) <= kappa) && (three * kappa <= q1) ;
  Need "the factor H_change is from 9 step to 1/2" : (qnat 9 * kappa <= fH) && (two * fH <= q1) ;
  Need "the factor H_least is positive and at most (1 - H_change)/2" : qless q0 fl && (two * fl <= q1 - fH) ;
  Need "the factor d_s_change is from H_change/H_least to 1/2" : (fH <= fs * fl) && (two * fs <= q1) ;
  Need "the factor d_x_change is from 3/2 max(step, H_change, d_s_change) to 1/2" :
    [&& three * kappa <= two * fx, three * fH <= two * fx, three * fs <= two * fx & two * fx <= q1] ;
  Done.

(* The constants of Corollary 3.9. *)
Definition check_sizes st c z : outcome unit :=
  let n := width st in let x0 := start_x st in let s0 := start_s st in
  let twice_gap := qnat 2 * qdot n x0 s0 in
  Need "x_norm is at least 2 x0's0 / min s0" : qall n (fun a => qdiv twice_gap a <= x_norm c) s0 ;
  Need "s_norm is at least 2 x0's0 / min x0" : qall n (fun a => qdiv twice_gap a <= s_norm c) x0 ;
  Need "null_vector is a solution of A z = 0, and not 0" :
    [&& length_is n z, qall (height st) (Qeq_bool q0) (times st z) & qless q0 (qdot n z z)] ;
  Need "s_squared is positive and at most (z's0)^2 / z'z" :
    qless q0 (s_squared c) && (s_squared c * qdot n z z <= qsquare (qdot n z s0)) ;
  Done.

End Exact.

Section Check.
Variables (digits : Z) (st : start).
Local Notation m := (height st).
Local Notation n := (width st).
Local Infix "+" := (iadd digits).
Local Infix "-" := (isub digits).
Local Infix "*" := (imul digits).
Local Infix "/" := (idiv digits).
Local Notation near := (ifraction digits).

(* The constants of Lemma 3.12. *)
Definition check_data A c : outcome unit :=
  let b := times st (start_x st) in let gram := mkseq (fun i => iapply digits m n A (row_of A i)) m in
  Need "b_norm is at least the length of b" : qless q0 (b_norm c) && Qle_bool (qdot m b b) (qsquare (b_norm c)) ;
  Need "A_norm is above the norm of A" : qless q0 (A_norm c) && surely_below digits m gram (qsquare (A_norm c)) ;
  Need "AAT_least is positive and below the eigenvalues of A A'" :
    qless q0 (AAT_least c) && surely_above digits m gram (AAT_least c) ;
  Done.

Definition surely_shorter V b := qless q0 b && surely_le (idot digits n V V) (near (qsquare b)).

Definition check_bounds now next v : outcome unit :=
  Need "H_least is positive and below the eigenvalues of H" :
    qless q0 (H_least v) && surely_above digits n (H_in now) (H_least v) ;
  Need "H_norm is above the eigenvalues of H" : surely_below digits n (H_in now) (H_norm v) ;
  Need "next_H_least is positive and below the eigenvalues of the next H" :
    qless q0 (next_H_least v) && surely_above digits n (H_in next) (next_H_least v) ;
  Need "d_x_norm is at least the length of d_x" : surely_shorter (dx_in now) (d_x_norm v) ;
  Need "d_s_norm is at least the length of d_s" : surely_shorter (ds_in now) (d_s_norm v) ;
  Need "next_d_s_norm is at least the length of the next d_s" : surely_shorter (ds_in next) (next_d_s_norm v) ;
  Done.

Definition check_condition_1 now i : outcome unit :=
  let fastest := irate digits (x_in now) (dx_in now) i in
  let slow z d j := surely_gt0 (fastest - near (qnat 2) * irate digits z d j) in
  Need "Condition 1 holds: the blocking entry allows a step of at most 1/2" : surely_le (near (qnat 2)) fastest ;
  Need "Condition 1 holds: (3.14), every other entry allows a step over twice as long" :
    each_below n (fun j => ((j == i) || slow (x_in now) (dx_in now) j) && slow (s_in now) (ds_in now) j) ;
  Done.

(* Up(H), by Corollary 3.9. The three numerators are exact. *)
Definition enclosed_change now c v :=
  let X := x_norm c in let N := d_x_norm v in let two := qnat 2 in
  let gap := idot digits n (x_in now) (s_in now) in let curvature := near (s_squared c) * near (H_least v) in
  alpha_in now *
  (near (qmul (qsquare X) (qadd (qmul X (d_s_norm v)) (qmul two (qmul (s_norm c) N)))) / (gap * curvature)
   + near (qmul N (qadd (qmul (qnat 4) X) N)) / gap
   + near (qadd (qmul two (qmul X (qadd X N))) (qdiv (qsquare N) two)) / curvature).

Definition within_half Up D :=
  let half := near (Qinv (qnat 2)) in
  each_below n (fun i => surely_le Up (half * imax (component D i) (iopp (component D i)))).

(* Up(d_s) and Up(d_x) are those of Lemmas 3.12 and 3.13. *)
Definition check_condition_2 now c v : outcome unit :=
  let UpH := enclosed_change now c v in
  let Upds := UpH * near (qmul (qmul (A_norm c) (qsquare (A_norm c))) (b_norm c))
              / near (qmul (qmul (H_least v) (next_H_least v)) (qsquare (AAT_least c))) in
  let Updx := alpha_in now * near (d_x_norm v) + UpH * near (next_d_s_norm v) + near (H_norm v) * Upds in
  Need "Condition 2 holds: (3.15), Up(H) is at most H_least/2" : surely_le UpH (near (qdiv (H_least v) (qnat 2))) ;
  Need "Condition 2 holds: (3.16), Up(d_s) is at most half of each entry of d_s" : within_half Upds (ds_in now) ;
  Need "Condition 2 holds: (3.17), Up(d_x) is at most half of each entry of d_x" : within_half Updx (dx_in now) ;
  Done.

(* The hypotheses of Theorem 3.14 at iterate k, which is returned. *)
Definition check_hypotheses tau k i z c v f :=
  Given _ := check_factors tau f ;
  Given _ := check_sizes st c z ;
  let A := enclosed_rows digits st in
  Given _ := check_data A c ;
  if two_iterates digits st tau A k isn't Some (now, next) then Failed "the rerun has the precision that it needs" else
  Given _ := check_bounds now next v ;
  Given _ := check_condition_1 now i ;
  Given _ := check_condition_2 now c v ;
  Passed now.

Definition segment_ends Z D reach :=
  let ends := mkseq (fun i => let first := component Z i in let last := first + iproduct digits reach (component D i) in
                              outer_ends (imin first last) (imax first last)) n in
  if all isSome ends then let pairs := map (odflt (q0, q0)) ends in Some (unzip1 pairs, unzip2 pairs) else None.

Definition limits_after now kappa :=
  let gap := idot digits n (x_in now) (s_in now) in
  let reach := alpha_in now / near (qsub q1 (qdiv (qmul (qnat 3) kappa) (qnat 2))) in
  if outer_ends (gap - gap * alpha_in now / near (qsub q1 kappa)) gap isn't Some g then None else
  if segment_ends (x_in now) (dx_in now) reach isn't Some x then None else
  if segment_ends (s_in now) (ds_in now) reach is Some s then Some (Limits g x s) else None.

End Check.

Definition conditions_limits st tau w :=
  let: ConditionsWitness iteration i precision z c v f := w in
  let digits := Z.of_N precision in
  Need "the start is positive and the step fraction is in (0, 1)" : admits st tau ;
  Need "the conditions' iteration is at least 1" : N.ltb N0 iteration ;
  Need "blocking_index is an index of x" : N.ltb i (N.of_nat (width st)) ;
  Given now := check_hypotheses digits st tau (N.to_nat (N.pred iteration)) (N.to_nat i) z c v f ;
  if limits_after digits st now (step_factor f) is Some found then Passed found
  else Failed "the rerun has the precision that it needs".

Section Soundness.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (st : start).
Hypothesis given : represents st A x0 s0.
Local Notation value := (@of_Q R).

Lemma nearP digits q a : value q = a -> encloses (ifraction digits q) a.
Proof. by move <-; apply: ifractionP. Qed.

Definition closes tau f := induction_factors (value tau) (value (step_factor f)) (value (H_change f))
  (value (H_least_factor f)) (value (d_s_change f)) (value (d_x_change f)).

Lemma check_factorsP tau f : check_factors tau f -> closes tau f.
Proof.
case: f => kappa fH fl fs fx; rewrite /check_factors /closes !needE andbT.
cbn [step_factor H_change H_least_factor d_s_change d_x_change]; values R.
case/and5P=> /andP a /andP b /andP[fl0 c] /andP d /and4P[e1 e2 e3 e4].
by split; rewrite ?(ler_pdivr_mulr _ _ fl0); split; move: a b fl0 c d e1 e2 e3 e4; lra.
Qed.

Lemma check_sizesP c z : check_sizes st c z ->
  size_bounds A x0 s0 (value (x_norm c)) (value (s_norm c)) (value (s_squared c)).
Proof.
rewrite /check_sizes !needE andbT (widthE given) (heightE given) -(start_xE given) -(start_sE given).
case/and4P=> /qallP X /qallP S /and3P[_ /(qall_zero R) null z0] /andP[L0 L]; split=> [i|i||].
- by move: (X i); values R; rewrite entry_column.
- by move: (S i); values R; rewrite entry_column.
- by move: L0; values R.
exists (column_of R n z); move: z0 L; values R => /dot_gt0_neq0 z0 L.
by rewrite -(timesE given).
Qed.

Variable digits : Z.

Lemma check_dataP T c : encloses_matrix T A -> check_data digits st T c ->
  data_bounds A x0 (value (A_norm c)) (value (b_norm c)) (value (AAT_least c)).
Proof.
move=> TA; rewrite /check_data !needE andbT (widthE given) (heightE given); values R.
set gram := mkseq _ m; rewrite (timesE given) (start_xE given).
have sym : (A *m A^T)^T = A *m A^T by rewrite trmx_mul trmxK.
have gramP : encloses_matrix gram (A *m A^T).
  by apply: mkseq_matrixP => i; rewrite row_mul trmx_mul trmxK; apply: iapplyP TA (row_ofP i TA).
case/and3P=> /andP[/ltW b0 b] /andP[/ltW a0 /(greatest_eigenvalue gramP sym)] +
  /andP[l0 /(least_eigenvalue gramP sym) l].
by rewrite qsquareE => /(norm_from_gram a0) a; split=> //; apply: length_le.
Qed.

Lemma surely_shorterP V (d : 'cV[R]_n) b : encloses_vector V d -> surely_shorter digits st V b -> length d <= value b.
Proof.
rewrite /surely_shorter (widthE given); values R => Vd /andP[/ltW b0 short]; apply: length_le b0 _.
exact: surely_leP short (idotP _ Vd Vd) (nearP _ (qsquareE R b)).
Qed.

Lemma within_halfP Up D (up : R) (d : 'cV[R]_n) : encloses Up up -> encloses_vector D d ->
  within_half digits st Up D -> forall i, up <= `|d i 0| / 2.
Proof.
rewrite /within_half (widthE given) => inside Dd /each_belowP small i; rewrite mulrC -maxrN.
apply: surely_leP (small i) inside (imulP _ (nearP _ _) (imaxP (Dd i) (ioppP (Dd i)))).
by rewrite of_QV qnatE.
Qed.

Lemma segment_endsP Z D Reach ends (z d z' : 'cV[R]_n) reach :
  segment_ends digits st Z D Reach = Some ends -> encloses_vector Z z -> encloses_vector D d -> encloses Reach reach ->
  (exists2 t, 0 <= t <= reach & z' = z + t *: d) -> within_ends ends z'.
Proof.
rewrite /segment_ends (widthE given); case: (all_nthP None) => // known [<-] Zz Dd inside [t /andP range ->] i.
rewrite /entry; cbn [fst snd]; rewrite !(nth_map (q0, q0)) ?(nth_map None) ?size_map ?size_iota //.
move: (known i); rewrite size_mkseq nth_mkseq // => /(_ (ltn_ord i)); case endsE: outer_ends => [pair|] // _.
have last := iaddP digits (Zz i) (iproductP digits inside (Dd i)); rewrite !entryE.
apply: (outer_endsP endsE (iminP (Zz i) last) (imaxP (Zz i) last)); rewrite ?le_minl ?le_maxr; apply/orP.
  by case: (lerP 0 (d i 0)) => sign; [left|right]; move: sign range; nra.
by case: (lerP 0 (d i 0)) => sign; [right|left]; move: sign range; nra.
Qed.

Section Run.
Variables (tau : Q) (x s dx ds : nat -> 'cV[R]_n) (H : nat -> 'M[R]_n) (alpha_max : nat -> R).
Hypotheses (input : admissible x0 s0 (value tau)) (run : algorithm_3_3 A x0 s0 (value tau) x s dx ds H alpha_max).
Local Notation follows := (encloses_iterate tau x s dx ds H alpha_max).

Lemma check_boundsP now next k v : follows now k -> follows next k.+1 -> check_bounds digits st now next v ->
  [/\ spectrum H k (value (H_least v)) (value (next_H_least v)) (value (H_norm v)),
      length (dx k) <= value (d_x_norm v), length (ds k) <= value (d_s_norm v) &
      length (ds k.+1) <= value (next_d_s_norm v)].
Proof.
move=> [_ _ Hk dxk dsk _] [_ _ Hk' _ dsk' _]; have sym j := (run_scaling input run j).1.1.
rewrite /check_bounds !needE andbT (widthE given); values R.
case/and4P=> /andP[? /(least_eigenvalue Hk (sym k)) ?] /(greatest_eigenvalue Hk (sym k)) ?.
case/andP=> ? /(least_eigenvalue Hk' (sym k.+1)) ?.
by case/and3P=> /(surely_shorterP dxk) ? /(surely_shorterP dsk) ? /(surely_shorterP dsk') ?.
Qed.

Lemma condition_1_from_rates k i : let fastest := rate (x k) (dx k) i in 2 <= fastest ->
  (forall j, j != i -> 2 * rate (x k) (dx k) j < fastest) -> (forall j, 2 * rate (s k) (ds k) j < fastest) ->
  condition_1 x s dx ds alpha_max k i.
Proof.
move=> fastest two slow_x slow_s; have [px ps _] := run_interior input run k.
have r0 : 0 < fastest by move: two; lra.
have aE : alpha_max k = fastest^-1.
  rewrite -[LHS]invrK; congr (_^-1).
  apply/esym/(greatest_rate px ps (run_limit_range input run k).1 (blocks run k)) => c.
  split=> [small|[_ /(_ i)]]; last by rewrite le_maxl => /andP[].
  split=> [|j]; first by move: small r0; lra.
  rewrite le_maxl; apply/andP; split; last by move: (slow_s j) small r0; lra.
  by have [-> //|/slow_x] := eqVneq j i; move: small r0; lra.
have far (z d : 'cV[R]_n) j :
  positive_vector z -> 2 * rate z d j < fastest -> d j 0 < 0 -> 2 * alpha_max k < ratio z d j.
  move=> z0 slow d0; rewrite aE /ratio -[_ / - _]invf_div -[2 / _]invf_div.
  have : 0 < rate z d j by rewrite divr_gt0 ?oppr_gt0.
  by rewrite -/(rate z d j) => falls; rewrite ltf_pinv ?posrE //; move: slow r0; lra.
split=> [|||j /slow_x|j]; [|by rewrite aE invf_div| |exact: far|exact: far].
  by move: r0; rewrite pmulr_lgt0 ?invr_gt0 // oppr_gt0.
by rewrite aE div1r lef_pinv ?posrE ?ltr0n.
Qed.

Lemma check_condition_1P now k (i : 'I_n) :
  follows now k -> check_condition_1 digits st now i -> condition_1 x s dx ds alpha_max k i.
Proof.
move=> [xk sk _ dxk dsk _]; rewrite /check_condition_1 !needE andbT (widthE given) => /andP[short /each_belowP others].
have two := nearP digits (qnatE R 2); have fastest := irateP digits i xk dxk.
apply: condition_1_from_rates (surely_leP short two fastest) _ _ => j; case/andP: (others j).
  rewrite -[_ == _ :> nat]/(j == i) => + _ /negPf other; rewrite other -subr_gt0 => /surely_gt0P; apply.
  exact: isubP fastest (imulP _ two (irateP _ j xk dxk)).
by rewrite -subr_gt0 => _ /surely_gt0P; apply; apply: isubP fastest (imulP _ two (irateP _ j sk dsk)).
Qed.

Lemma enclosed_changeP now k c v : follows now k ->
  encloses (enclosed_change digits st now c v)
    (scaling_change (value tau * alpha_max k) (value (x_norm c)) (value (s_norm c)) (value (s_squared c))
       (dot (x k) (s k)) (value (H_least v)) (value (d_x_norm v)) (value (d_s_norm v))).
Proof.
move=> [xk sk _ _ _ step]; have gap := idotP digits xk sk.
rewrite /enclosed_change /scaling_change (widthE given) [value _ * dot _ _]mulrC -(mulrA (dot _ _)).
by enclose; apply: nearP; values R; lra.
Qed.

Definition meets_conditions k i c :=
  condition_1 x s dx ds alpha_max k i /\
  condition_2 (value tau) x s dx ds H alpha_max (value (x_norm c)) (value (s_norm c)) (value (s_squared c))
    (value (A_norm c)) (value (b_norm c)) (value (AAT_least c)) k.

Theorem hypotheses_sound k (i : 'I_n) z c v f now : check_hypotheses digits st tau k i z c v f = Passed now ->
  [/\ closes tau f, size_bounds A x0 s0 (value (x_norm c)) (value (s_norm c)) (value (s_squared c)),
      data_bounds A x0 (value (A_norm c)) (value (b_norm c)) (value (AAT_least c)),
      meets_conditions k i c & follows now k].
Proof.
have TA := enclosed_rowsP digits given; rewrite /check_hypotheses.
case: check_factors (@check_factorsP tau f) => // _ /(_ isT) closed.
case: check_sizes (@check_sizesP c z) => // _ /(_ isT) sizes.
case: check_data (@check_dataP _ c TA) => // _ /(_ isT) data.
case rerunE: two_iterates => [[w next]|] //; have [here there] := two_iterates_sound given input run TA rerunE.
case: check_bounds (check_boundsP (v := v) here there) => // _ /(_ isT) [spectra nx ns ns'].
case: check_condition_1 (check_condition_1P (i := i) here) => // _ /(_ isT) one.
have change := enclosed_changeP c v here; have step := alpha_inP here.
rewrite /check_condition_2; move: (enclosed_change _ _ _ _ _) change => UpH change.
case: ifP => // small_H; case: ifP => // small_ds; case: ifP => // small_dx [<-]; split=> //; split=> //.
apply: (condition_2_from_bounds input run sizes data spectra nx ns ns' (lexx _)).
- by apply: surely_leP small_H change (nearP _ _); values R.
- apply: within_halfP (ds_inP here) small_ds; rewrite -(mulrA (scaling_change _ _ _ _ _ _ _ _)).
  by enclose; apply: nearP; values R.
- apply: within_halfP (dx_inP here) small_dx; rewrite -(mulrA (scaling_change _ _ _ _ _ _ _ _) (_ ^+ 3)).
  by enclose; apply: nearP; values R.
by case: one => _ _ + _ _; apply: le_trans (step_le_limit input run k).2.
Qed.

End Run.
End Soundness.

Theorem conditions_sound (R : rcfType) m n (A : 'M[R]_(m, n)) x0 s0 st : represents st A x0 s0 ->
  forall tau w found, conditions_limits st tau w = Passed found -> ends_within A x0 s0 (of_Q tau) found.
Proof.
move=> given tau [iteration i precision z c v f] found; rewrite /conditions_limits (widthE given).
move: (Z.of_N _) (N.to_nat (N.pred _)) => digits k.
case: ifP => // /(admitsP given) input; case: ifP => // _; case: ifP => // index.
have {}index : (N.to_nat i < n)%N by lia.
case nowE: check_hypotheses => [now|] //; rewrite /limits_after (widthE given).
case gE: outer_ends => [g|] //; case xE: segment_ends => [xs|] //; case sE: segment_ends => [ss|] // [<-].
split=> // x s dx ds H alpha_max run.
have [closed sizes data [one two] [xk sk _ dxk dsk step]] := hypotheses_sound given input run (i := Ordinal index) nowE.
exists k => j /(contraction_limit input run sizes data closed one two) [_ /andP[low high] xj sj].
have gap := idotP digits xk sk; split.
- rewrite mulrBr mulr1 mulrA in low; apply: outer_endsP gE _ (gap) low high.
  by enclose; apply: complementP.
- apply: (segment_endsP given xE xk dxk _ xj); enclose.
  by apply: nearP; rewrite qsubE qdivE qmulE !qnatE of_Q1.
- apply: (segment_endsP given sE sk dsk _ sj); enclose.
  by apply: nearP; rewrite qsubE qdivE qmulE !qnatE of_Q1.
Qed.
