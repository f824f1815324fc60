(* The checker of a certificate's conclusion on Theorem 4.1, and its soundness. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Identities.
From Certify Require Import Outcome Numbers Vectors Values Dense Intervals Rows Pivots.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition quantities := [:: Dimension; Mu; MuTilde; SHS; SHT; THT].
Definition place q : nat := match q with Dimension => 0 | Mu => 1 | MuTilde => 2 | SHS => 3 | SHT => 4 | THT => 5 end.
Definition monomial (term : Q * seq quantity) := sort leq (map place term.2).

(* The coefficients of each monomial sum to 0. *)
Definition vanishes (p : polynomial) :=
  let coefficient key := foldr (fun term sum => if monomial term == key then qadd term.1 sum else sum) q0 p in
  all (fun key => is_zero (coefficient key)) (undup (map monomial p)).

Definition is_term p c qs := vanishes ((Qopp c, qs) :: p).

(* T^2 s = x and T^2 st = xt, as identities, leave no choice of numerators. *)
Definition are_corrected N :=
  let minus := Qopp q1 in
  [&& [&& is_term (a1_top N) q1 [:: MuTilde], is_term (a1_tilde_top N) q1 [:: Mu] & is_term (a2_top N) minus [::]],
      is_term (g1_top N) minus [:: THT], is_term (g1_tilde_top N) minus [:: SHS] & is_term (g2_top N) q1 [:: SHT]].

(* T^2 s - x, with the printed coefficients. *)
Definition printed_residual n H x s :=
  let xt := qmap n Qinv s in let st := qmap n Qinv x in let Hs := qapply n n H s in let Ht := qapply n n H st in
  let size := qnat n in let mu := qdiv (qdot n x s) size in let mut := qdiv (qdot n xt st) size in
  let sHs := qdot n s Hs in let sHt := qdot n st Hs in let tHt := qdot n st Ht in
  let a top := qdiv top (qmul size (qsub (qmul mu mut) q1)) in
  let g top := qdiv (Qopp top) (qsub (qmul sHs tHt) (qsquare sHt)) in
  let add c d u v sum := qaxpy n (qadd (qmul c (qdot n s u)) (qmul d (qdot n s v))) u sum in
  add (g sHs) (g sHt) Ht Hs (add (g tHt) (g sHt) Hs Ht (add (a mu) (a q1) xt x (add (a mut) (a q1) x xt
    (qaxpy n (Qopp q1) x Hs)))).

Definition check_theorem_4_1 claim : outcome unit :=
  let: FirstOrderClaim x s H N := claim in
  let n := count_of x in let digits := Z.of_nat 100 in
  let at_ i j := entry (nth [::] H i) j in let product i := qmul (entry x i) (entry s i) in
  Need "the counterexample to Theorem 4.1 has x, s and H of one size" :
    [&& length_is n s, length_is n H & all (length_is n) H] ;
  Need "in the counterexample to Theorem 4.1, x and s are positive" : qall n (qless q0) x && qall n (qless q0) s ;
  Need "the counterexample to Theorem 4.1 is off the central path" :
    ~~ each_below n (fun i => Qeq_bool (product i) (product 0%N)) ;
  Need "in the counterexample to Theorem 4.1, H is symmetric positive definite" :
    each_below n (fun i => each_below n (fun j => Qeq_bool (at_ i j) (at_ j i))) &&
    sure_pivots digits n (mkseq (fun i => ivector digits n (nth [::] H i)) n) ;
  Need "the printed coefficients of Theorem 4.1 fail at the counterexample" :
    let r := printed_residual n H x s in qless q0 (qdot n r r) ;
  Need "the numerators for Theorem 4.1 are the corrected ones" : are_corrected N ;
  Done.

Section Soundness.
Variable R : realFieldType.
Local Notation value := (@of_Q R).

Section Polynomials.
Variables (n : nat) (H : 'M[R]_n) (x s : 'cV[R]_n).

Lemma vanishesP p : vanishes p -> polynomial_of H x s p = 0.
Proof.
pose power key := \prod_(i <- key) quantity_of H x s (nth Mu quantities i).
rewrite /vanishes; have := undup_uniq (map monomial p).
have : all (fun term => monomial term \in undup (map monomial p)) p.
  by rewrite -(all_map monomial (fun key => key \in _)); apply/allP => key; rewrite mem_undup.
move: (undup _) => keys listed distinct /allP zero.
suff -> : polynomial_of H x s p = \sum_(key <- keys)
    value (foldr (fun term sum => if monomial term == key then qadd term.1 sum else sum) q0 p) * power key.
  by rewrite big_seq big1 // => key /zero /is_zeroP ->; rewrite mul0r.
rewrite /polynomial_of; elim: p listed {zero} => [_|term p IH /andP[here /IH rest]].
  by rewrite big_nil big1 // => key _; rewrite of_Q0 mul0r.
rewrite big_cons rest !(bigD1_seq _ here distinct); cbn [foldr]; rewrite eqxx qaddE mulrDl addrA.
congr (_ * _ + _ + _); last by apply: eq_bigr => key; rewrite eq_sym => /negPf ->.
by rewrite /power (perm_big _ (permEl (perm_sort _ _))) big_map; apply: eq_bigr => -[].
Qed.

Lemma is_termP p c qs : is_term p c qs -> polynomial_of H x s p = value c * \prod_(q <- qs) quantity_of H x s q.
Proof. by move/vanishesP; rewrite /polynomial_of big_cons of_QN mulNr addrC => /subr0_eq. Qed.

Lemma are_correctedP N : are_corrected N -> off_path H x s -> first_order H x s N.
Proof.
rewrite /first_order => /and4P[/and3P[]] /is_termP -> /is_termP -> /is_termP -> /is_termP -> /is_termP -> /is_termP ->.
case=> n0 px ps pd off; rewrite !big_seq1 big_nil of_QN of_Q1 !mul1r !mulN1r /with_numerators !mulNr.
exact: theorem_4_1_corrected.
Qed.

End Polynomials.

Lemma printed_residualE n H x s : let column := column_of R n in
  column (printed_residual n H x s) = as_printed (dense_of R n n H) (column x) (column s) *m column s - column x.
Proof.
have inverse v : column_of R n (qmap n Qinv v) = reciprocal (column_of R n v).
  by apply/colP => i; rewrite qmapE column_mkseq of_QV !mxE.
rewrite /printed_residual /as_printed /with_numerators; cbv zeta.
rewrite two_secants_mul /a_bottom /g_bottom /quantity_of 5!qaxpyE; values R.
have sum (a b c d h z : 'cV[R]_n) : d + (c + (b + (a + (- z + h)))) = h + a + b + c + d - z by entrywise; by_ring.
by rewrite scaleN1r sum !qapplyE !inverse.
Qed.

Theorem theorem_4_1_sound claim : check_theorem_4_1 claim -> corrects_theorem_4_1 R claim.
Proof.
case: claim => x s H N; rewrite /check_theorem_4_1 !needE andbT count_ofE.
case/and5P=> _ /andP[/(qall_positive R) px /(qall_positive R) ps] /allPn [i] + + /andP[/each_belowP sym pivots].
rewrite mem_iota add0n leq0n => index uneven /andP[printed numerators].
split=> [|n K u v]; last exact: are_correctedP.
cbn [counter_x counter_s counter_H]; move: (size x) => n in px ps index sym pivots printed *; split; last first.
  by rewrite -subr_eq0 -printed_residualE; move: printed; values R; apply: dot_gt0_neq0.
have n0 : (0 < n)%N by apply: leq_ltn_trans index.
split=> // [|t _].
  apply: pivots_definite (sure_pivotsP _ pivots) => [|j k].
    by apply/matrixP => j k; apply/eqP; rewrite !mxE -of_Q_eq; apply: each_belowP (sym k) j.
  by rewrite row_of_mkseq // component_mkseq // mxE; apply: ifractionP.
apply: contra uneven => /eqP/colP central; rewrite (@of_Q_eq R) !qmulE.
suff same (j : 'I_n) : value (entry x j) * value (entry s j) = t by rewrite (same (Ordinal index)) (same (Ordinal n0)).
by rewrite !entry_column central entryZ mxE divfK ?lt0r_neq0.
Qed.

End Soundness.
