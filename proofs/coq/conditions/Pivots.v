(* A symmetric matrix with positive pivots is positive definite. So pivots bound eigenvalues. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Intervals Rows.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Operations.
Variable digits : Z.

Fixpoint sure_pivots n M :=
  if n isn't k.+1 then true else
  if ~~ surely_gt0 (element M 0 0) then false else
  sure_pivots k (mkseq (fun i => iaxpy digits k (behead (row_of M i.+1))
    (idiv digits (iopp (element M i.+1 0)) (element M 0 0)) (behead (row_of M 0))) k).

Definition surely_above n M shift :=
  let less := ifraction digits shift in
  sure_pivots n (mkseq (fun i => mkseq (fun j =>
    if i == j then isub digits (element M i j) less else element M i j) n) n).

Definition surely_below n M shift :=
  surely_above n (mkseq (fun i => mkseq (fun j => iopp (element M i j)) n) n) (Qopp shift).

End Operations.

Section Pivots.
Variable R : realFieldType.

(* What is left once the first unknown is eliminated. *)
Definition schur n (M : 'M[R]_n.+1) : 'M_n :=
  \matrix_(i, j) (M (lift ord0 i) (lift ord0 j) + - M (lift ord0 i) ord0 / M ord0 ord0 * M ord0 (lift ord0 j)).

Fixpoint positive_pivots n : 'M[R]_n -> Prop :=
  if n is k.+1 then fun M => 0 < M ord0 ord0 /\ positive_pivots (schur M) else fun=> True.

Lemma schur_form n (M : 'M[R]_n.+1) (v : 'cV_n.+1) : (forall i j, M i j = M j i) -> M ord0 ord0 != 0 ->
  let w := \col_i v (lift ord0 i) 0 in
  dot v (M *m v) = (M *m v) ord0 0 ^+ 2 / M ord0 ord0 + dot w (schur M *m w).
Proof.
move=> sym p0 w; pose c := \col_i M ord0 (lift ord0 i); pose first := (M *m v) ord0 0.
have firstE : first = M ord0 ord0 * v ord0 0 + dot c w.
  by rewrite /first mxE big_ord_recl dot_sum; congr (_ + _); apply: eq_bigr => i _; rewrite !mxE.
have rest : \col_i (M *m v) (lift ord0 i) 0 = schur M *m w + (first / M ord0 ord0) *: c.
  pose K := \matrix_(i, j) M (lift ord0 i) (lift ord0 j).
  have -> : schur M = K - (M ord0 ord0)^-1 *: (c *m c^T).
    by apply/matrixP => i j; rewrite !mxE big_ord1 !mxE (sym _ ord0); by_ring.
  have -> : \col_i (M *m v) (lift ord0 i) 0 = v ord0 0 *: c + K *m w.
    apply/colP => i; rewrite !mxE big_ord_recl (sym _ ord0) mulrC; congr (_ + _).
    by apply: eq_bigr => j _; rewrite !mxE.
  by rewrite mulmxBl mulZmx outer_mul firstE; entrywise; by_field.
have -> : dot v (M *m v) = v ord0 0 * first + dot w (\col_i (M *m v) (lift ord0 i) 0).
  by rewrite !dot_sum big_ord_recl; congr (_ + _); apply: eq_bigr => i _; rewrite !mxE.
by rewrite rest -/first !dotE (dotC w c) firstE; by_field.
Qed.

Theorem pivots_definite n (M : 'M[R]_n) : M^T = M -> positive_pivots M -> positive_definite M.
Proof.
elim: n M => [|n IH] M symmetric; first by split=> // v; rewrite flatmx0 eqxx.
have sym i j : M i j = M j i by rewrite -{1}symmetric mxE.
case=> p0 /IH pd; have {}pd : positive_definite (schur M).
  by apply/pd/matrixP => i j; rewrite !mxE !(sym _ ord0) (sym (lift ord0 j)); by_ring.
split=> // v v0; rewrite schur_form ?lt0r_neq0 //; set w := \col_i _.
have [/colP w0|/pd.2] := eqVneq w 0; last by apply: ltr_paddl; rewrite divr_ge0 ?sqr_ge0 ?ltW.
have zeros i : v (lift ord0 i) 0 = 0 by move: (w0 i); rewrite !mxE.
rewrite ltr_paddr ?form_ge0 // divr_gt0 // exprn_even_gt0 //= mxE big_ord_recl big1 => [|i _];
  last by rewrite zeros mulr0.
rewrite addr0 mulf_neq0 ?(lt0r_neq0 p0) //; apply: contra_neq v0 => first.
by apply/colP => i; rewrite mxE; case: (unliftP ord0 i) => [j|] ->.
Qed.

Variable digits : Z.

Lemma sure_pivotsP n T (M : 'M[R]_n) : encloses_matrix T M -> sure_pivots digits n T -> positive_pivots M.
Proof.
elim: n T M => // n IH T M TM; cbn [sure_pivots positive_pivots].
case: (boolP (surely_gt0 _)) => // /surely_gt0P/(_ (TM ord0 ord0)) p0 rest; split=> //; apply: IH rest => i j.
rewrite row_of_mkseq // component_mkseq // !component_behead mxE.
exact: iaddP (TM (lift ord0 i) (lift ord0 j))
  (iproductP _ (idivP _ (ioppP (TM (lift ord0 i) ord0)) (TM ord0 ord0)) (TM ord0 (lift ord0 j))).
Qed.

Lemma surely_aboveP n T (M : 'M[R]_n) shift : encloses_matrix T M -> M^T = M -> surely_above digits n T shift ->
  forall v, v != 0 -> of_Q shift * dot v v < dot v (M *m v).
Proof.
move=> TM sym sure v; have [_ /(_ v)] : positive_definite (M - (of_Q shift)%:M).
  apply: pivots_definite (sure_pivotsP _ sure) => [|i j]; first by rewrite !transposeE sym tr_scalar_mx.
  rewrite row_of_mkseq // component_mkseq // !mxE -[_ == _ :> nat]/(i == j); case: eqP => _; last by rewrite subr0.
  exact: isubP (TM i j) (ifractionP _ _).
by rewrite mulmxBl mul_scalar_mx !dotE subr_gt0.
Qed.

Theorem least_eigenvalue n T (M : 'M[R]_n) shift : encloses_matrix T M -> M^T = M -> surely_above digits n T shift ->
  forall v, of_Q shift * dot v v <= dot v (M *m v).
Proof.
move=> TM sym /(surely_aboveP TM sym) above v.
by have [->|/above/ltW //] := eqVneq v 0; rewrite !dot0l mulr0.
Qed.

Theorem greatest_eigenvalue n T (M : 'M[R]_n) shift : encloses_matrix T M -> M^T = M -> surely_below digits n T shift ->
  forall v, dot v (M *m v) <= of_Q shift * dot v v.
Proof.
move=> TM sym below v; rewrite -ler_opp2 -mulNr -of_QN -dotNr -mulNmx.
apply: least_eigenvalue below v => [i j|]; last by rewrite transposeN sym.
by rewrite row_of_mkseq // component_mkseq // mxE; apply: ioppP.
Qed.

End Pivots.
