(* Over a real closed field: roots of rational functions, the spectral theorem, and matrix roots. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix poly ring.
From Certify Require Import Arithmetic Statement Forms Eigenvalues.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Spectral.
Variable R : rcfType.

(* The intermediate value theorem for (a + t b) / (c + t d) plus a sum of simple fractions. *)
Lemma fractions_root n (a b c d : R) (w p q : 'I_n -> R) low high :
  let f t := (a + t * b) / (c + t * d) + \sum_i w i / (p i + t * q i) in
  low <= high -> (forall t, low <= t <= high -> 0 < c + t * d /\ forall i, 0 < p i + t * q i) ->
  f low <= 0 -> 0 <= f high -> exists t, (low <= t <= high) && (f t == 0).
Proof.
move=> f order positive below above; pose line (u v : R) := u%:P + 'X * v%:P.
have lineE u v t : (line u v).[t] = u + t * v by rewrite hornerD hornerM hornerX !hornerC.
have [P [Q PQ]] : exists P Q, forall t, low <= t <= high -> 0 < Q.[t] /\ P.[t] = f t * Q.[t].
  rewrite /f; elim: (index_enum _) => [|i r [P [Q IH]]].
    exists (line a b), (line c d) => t /positive [pos _].
    by rewrite !lineE big_nil addr0 divfK ?lt0r_neq0.
  exists (P * line (p i) (q i) + (w i)%:P * Q), (Q * line (p i) (q i)) => t inside.
  have [Q0 PE] := IH t inside; have [_ /(_ i) pos] := positive t inside.
  rewrite hornerD !hornerM !lineE hornerC big_cons PE mulr_gt0 //; split=> //.
  by set y := _ / (c + _); set z := \sum_(_ <- _) _; move: Q.[t] => u; field; apply: lt0r_neq0.
have [|t inside] := @poly_ivt _ P _ _ order.
  have [|Ql ->] := PQ low; first by rewrite lexx.
  have [|Qh ->] := PQ high; first by rewrite lexx order.
  by rewrite pmulr_lle0 // pmulr_lge0 // below.
have [Q0 PE] := PQ t inside.
by rewrite /root PE mulf_eq0 (gt_eqF Q0) orbF => zero; exists t; rewrite inside.
Qed.

Lemma secular_root n (a : R) (c d : 'I_n -> R) : (forall i, c i != 0) ->
  exists2 t, forall i, d i < t & a + \sum_i c i ^+ 2 / (t - d i) = t.
Proof.
case: n c d => [|n] c d c0; first by exists a => [[]//|]; rewrite big_ord0 addr0.
have [k _ top] := @arg_maxP _ _ _ ord0 xpredT d isT; have {}top i : d i <= d k by apply: top.
have ck : 0 < c k ^+ 2 by rewrite exprn_even_gt0 ?c0.
pose S := \sum_i c i ^+ 2; have S0 : 0 <= S by apply: sumr_ge0 => i _; apply: sqr_ge0.
have := ler_norm (a - d k); have := ler_norm (d k - a); rewrite distrC.
move: `|_| => r r1 r2; pose e := c k ^+ 2 / (c k ^+ 2 + 1 + r).
have divisor : 0 < c k ^+ 2 + 1 + r by move: ck r1 r2; lra.
have e0 : 0 < e by apply: divr_gt0.
have e1 : e <= 1 by rewrite ler_pdivr_mulr //; move: r1 r2; lra.
have ce : c k ^+ 2 / e = c k ^+ 2 + 1 + r by rewrite invf_div mulrC divfK ?lt0r_neq0.
clearbody e.
have fE t : (- a + t * 1) / (1 + t * 0) + \sum_i - c i ^+ 2 / (- d i + t * 1) =
    t - a - \sum_i c i ^+ 2 / (t - d i).
  rewrite mulr0 addr0 divr1 mulr1 (addrC _ t) -sumrN; congr (_ + _).
  by apply: eq_bigr => i _; rewrite mulNr addrC.
have [| | | |t] := @fractions_root _ (- a) 1 1 0 (fun i => - c i ^+ 2) (fun i => - d i) (fun=> 1)
  (d k + e) (d k + (1 + r + S)); rewrite ?fE.
- by move: e1 r1 r2 S0; lra.
- by move=> t /andP[low _]; split=> [|i]; [lra|move: low (top i) e0; lra].
- suff : c k ^+ 2 / e <= \sum_i c i ^+ 2 / (d k + e - d i) by rewrite ce; move: e1 ck r1; lra.
  rewrite (bigD1 k) //= [d k + e - _]addrC addKr ler_addl; apply: sumr_ge0 => i _.
  by rewrite divr_ge0 ?sqr_ge0 //; move: (top i) e0; lra.
- suff : \sum_i c i ^+ 2 / (d k + (1 + r + S) - d i) <= S by move: r2; lra.
  apply: ler_sum => i _; have big : 1 <= d k + (1 + r + S) - d i by move: (top i) r1 r2 S0; lra.
  by rewrite ler_pdivr_mulr ?(lt_le_trans ltr01) // ler_pemulr ?sqr_ge0.
case/andP=> /andP[low _] /eqP zero.
by exists t => [i|]; [move: low (top i) e0|move: zero]; lra.
Qed.

Definition diagonalises n (M U : 'M[R]_n) d := (U^T *m U == 1%:M) && (M == U *m diag_mx d *m U^T).

(* Diagonalising all but the first row and column leaves one equation in one unknown. *)
Lemma eigenvector_exists n (M : 'M[R]_(1 + n)) U d : M^T = M -> diagonalises (drsubmx M) U d ->
  exists t (v : 'cV_(1 + n)), v != 0 /\ M *m v = t *: v.
Proof.
move=> sym /andP[/eqP UU /eqP CE]; pose c := U^T *m dlsubmx M; pose a := ulsubmx M 0 0.
have ME h (y : 'cV_n) : M *m col_mx h%:M (U *m y) =
    col_mx (a * h + dot c y)%:M (U *m (h *: c + diag_mx d *m y)).
  rewrite -{1}[M]submxK mul_block_col CE -!mulmxA (mulmxA U^T) UU mul1mx !mul_mx_scalar; congr col_mx.
    rewrite [LHS]mx11_scalar !entryE dot_matrix trmx_mul trmxK trmx_dlsub sym mulmxA.
    by rewrite mulrC.
  by rewrite !mulE /c (mulmxA U U^T) (mulmx1C UU) mul1mx.
have scaled t h (y : 'cV_n) : t *: col_mx (h%:M : 'M_1) (U *m y) = col_mx (t * h)%:M (U *m (t *: y)).
  by rewrite scale_col_mx scale_scalar_mx mulE.
have [i /eqP ci|c0] := pickP (fun i => c i 0 == 0).
  exists (d 0 i), (col_mx 0%:M (U *m basis i)); split.
    rewrite col_mx_eq0 negb_and orbC; apply/orP; left; apply/eqP => /(congr1 (mulmx U^T)).
    by rewrite mulmxA UU mul1mx mulmx0 => /colP/(_ i)/eqP; rewrite !mxE !eqxx oner_eq0.
  rewrite ME scaled dotC dot_basis ci !mulr0 addr0 scale0r add0r; congr (col_mx _ (_ *m _)).
  by apply/colP => j; rewrite mul_diag_mx !mxE; case: eqP => [->|]; rewrite ?mulr0.
have [t above tE] := secular_root a (d 0) (fun i => negbT (c0 i)); clearbody c.
exists t, (col_mx 1%:M (U *m \col_i (c i 0 / (t - d 0 i)))); split.
  by rewrite col_mx_eq0 negb_and oner_neq0.
rewrite ME scaled !mulr1; congr col_mx; [congr _%:M|congr mulmx].
  by rewrite -[RHS]tE dot_sum; congr (_ + _); apply: eq_bigr => i _; rewrite mxE mulrA.
by apply/colP => i; rewrite mul_diag_mx !mxE; by_field; rewrite subr_eq0 gt_eqF.
Qed.

Lemma reflection_exists n (u v : 'cV[R]_n) : dot u u = dot v v ->
  exists Q, [/\ Q^T = Q, Q *m Q = 1%:M & Q *m u = v].
Proof.
move=> same; have [->|] := eqVneq u v; first by exists 1%:M; rewrite trmx1 !mul1mx.
rewrite -subr_eq0 => /square_gt0/lt0r_neq0; move wE : (u - v) => w w0.
pose Q := 1%:M - (2 / dot w w) *: (w *m w^T).
have QE y : Q *m y = y - (2 * dot w y / dot w w) *: w.
  by rewrite mulmxBl mul1mx mulZmx outer_mul scalerA mulrAC.
exists Q; split; first by rewrite !transposeE trmx1.
  by apply: matrix_ext => y; rewrite -mulmxA !QE mul1mx !dotE; entrywise; by_field.
rewrite QE (_ : 2 * dot w u = dot w w); first by rewrite divff // scale1r -wE opprB addrC subrK.
by rewrite -wE !dotE (dotC v u) -same; by_ring.
Qed.

Theorem spectral_theorem n (M : 'M[R]_n) : M^T = M -> exists U d, diagonalises M U d.
Proof.
elim: n M => [|n IH] M sym.
  by exists 0, 0; apply/andP; split; apply/eqP/matrixP => -[].
have corner (N : 'M[R]_(1 + n)) : N^T = N -> exists U d, diagonalises (drsubmx N) U d.
  by move=> symN; apply: IH; rewrite trmx_drsub symN.
have [U0 [d0 /(eigenvector_exists sym) [t [v [/square_gt0 v0 Mv]]]]] := corner M sym.
pose e : 'cV[R]_(1 + n) := col_mx 1%:M 0.
have [|Q [symQ QQ Qe]] := @reflection_exists _ e ((Num.sqrt (dot v v))^-1 *: v).
  rewrite dotZl dotZr mulrA -invfM -expr2 sqr_sqrtr ?ltW // mulVf ?lt0r_neq0 //.
  by rewrite dot_matrix tr_col_mx mul_row_col mulmx0 addr0 trmx1 mul1mx mxE.
pose N : 'M[R]_(1 + n) := Q *m M *m Q.
have symN : N^T = N by rewrite !trmx_mul symQ sym mulmxA.
have : N *m e = t *: e.
  rewrite -!mulmxA Qe (mulmxZ M) Mv scalerA mulrC -scalerA -Qe mulE mulmxA.
  by rewrite QQ mul1mx.
rewrite -[N]submxK mul_block_col !mulmx0 !addr0 !mulmx1 scale_col_mx scaler0 scalemx1.
case/eq_col_mx => ul dl; have [U [d /andP[/eqP UU /eqP dr]]] := corner N symN.
have ur : ursubmx N = 0 by rewrite -symN -trmx_dlsub dl trmx0.
pose V : 'M[R]_(1 + n) := block_mx 1%:M 0 0 U.
have VT : V^T = block_mx 1%:M 0 0 U^T by rewrite tr_block_mx trmx1 !trmx0.
have VV : V^T *m V = 1%:M.
  by rewrite VT mulmx_block !(mulmx0, mul0mx, addr0, add0r, mul1mx) UU -scalar_mx_block.
have NE : V *m diag_mx (row_mx (const_mx t : 'rV_1) d) *m V^T = N.
  rewrite VT diag_mx_row diag_const_mx !mulmx_block !(mulmx0, mul0mx, addr0, add0r, mul1mx, mulmx1).
  by rewrite -[RHS]submxK ul ur dl dr.
clearbody V; exists (Q *m V), (row_mx (const_mx t : 'rV_1) d); apply/andP; split; apply/eqP.
  by rewrite trmx_mul symQ -mulmxA (mulmxA Q) QQ mul1mx.
transitivity (Q *m N *m Q); first by rewrite !mulmxA QQ mul1mx -mulmxA QQ mulmx1.
by rewrite -NE trmx_mul symQ !mulmxA.
Qed.

Lemma turned_form n (U D : 'M[R]_n) v : dot v (U *m D *m U^T *m v) = dot (U^T *m v) (D *m (U^T *m v)).
Proof. by rewrite -!mulmxA -{1}[U]trmxK dot_transpose. Qed.

Lemma turned_product n (U : 'M[R]_n) d e : U^T *m U = 1%:M ->
  U *m diag_mx d *m U^T *m (U *m diag_mx e *m U^T) = U *m diag_mx (\row_i (d 0 i * e 0 i)) *m U^T.
Proof. by move=> UU; rewrite !mulmxA -(mulmxA _ U^T U) UU mulmx1 -(mulmxA U (diag_mx d)) mulmx_diag. Qed.

Lemma diagonal_sum n (d : 'rV[R]_n) v : dot v (diag_mx d *m v) = \sum_i d 0 i * v i 0 ^+ 2.
Proof. by rewrite dot_sum; apply: eq_bigr => i _; rewrite mul_diag_mx mxE mulrCA. Qed.

Lemma least_eigenvalue_exists n (M : 'M[R]_n.+1) : M^T = M -> exists lambda, least_eigenvalue M lambda.
Proof.
case/spectral_theorem=> U [d /andP[/eqP UU /eqP ->]].
have [k _ least] := @arg_minP _ _ _ ord0 xpredT (d 0) isT; exists (d 0 k); split=> [v|].
  rewrite turned_form diagonal_sum -{2}[v]mul1mx -(mulmx1C UU) -mulmxA -{1}[U]trmxK dot_transpose.
  by rewrite dot_sum mulr_sumr; apply: ler_sum => i _; apply: ler_wpmul2r (sqr_ge0 _) _ _ (least i isT).
exists (U *m basis k); first by rewrite -dot_transpose mulmxA UU diagonal_form mxE eqxx.
rewrite -!mulmxA (mulmxA U^T) UU mul1mx -mulmxZ; congr mulmx.
by apply/colP => j; rewrite mul_diag_mx !mxE; case: eqP => [->|]; rewrite ?mulr0.
Qed.

Lemma operator_norm_exists m n (M : 'M[R]_(m, n.+1)) : exists c, operator_norm M c.
Proof.
have formE v : dot v (- (M^T *m M) *m v) = - dot (M *m v) (M *m v).
  by rewrite mulNmx dotNr -mulmxA dot_transpose.
have [|t [below [u unit Mu]]] := @least_eigenvalue_exists _ (- (M^T *m M)).
  by rewrite transposeN trmx_mul trmxK.
exists (euclidean (M *m u)); split=> [v|]; last by exists u; rewrite // /euclidean unit sqrtr1.
rewrite -sqrtrM ?square_ge0 // ler_wsqrtr //; have := congr1 ( *%R (dot v v)) (formE u).
by move: (below v); rewrite Mu dotZr unit formE; lra.
Qed.

Theorem spectral_projector : spectral_projector_statement R.
Proof.
move=> n M /spectral_theorem [U [d /andP[/eqP UU /eqP ->]]]; pose p : 'rV[R]_n := \row_i (0 <= d 0 i)%R%:R.
have turn v : U^T *m (U *m diag_mx p *m U^T *m v) = diag_mx p *m (U^T *m v) by rewrite !mulmxA UU mul1mx.
exists (U *m diag_mx p *m U^T); split=> [|||v|v]; rewrite ?turned_product //.
- by rewrite !trmx_mul trmxK tr_diag_mx mulmxA.
- by congr (_ *m diag_mx _ *m _); apply/rowP => i; rewrite !mxE -natrM mulnb andbb.
- by congr (_ *m diag_mx _ *m _); apply/rowP => i; rewrite mxE mulrC [RHS]mxE.
- rewrite turned_form diagonal_sum turn; apply: sumr_ge0 => i _; rewrite mul_diag_mx mxE [p _ _]mxE.
  by have [d0|_] := lerP 0 (d 0 i); [apply: mulr_ge0 (sqr_ge0 _)|rewrite mul0r expr0n mulr0].
rewrite turned_form diagonal_sum mulmxBr turn; move: (U^T *m v) => y.
rewrite -oppr_ge0 -sumrN; apply: sumr_ge0 => i _; rewrite oppr_ge0.
rewrite mul_diag_mx !mxE; have [_|/ltW d0] := lerP 0 (d 0 i); first by rewrite mul1r subrr expr0n mulr0.
exact: mulr_le0_ge0 (sqr_ge0 _).
Qed.

Theorem matrix_root n (H : 'M[R]_n) : positive_definite H -> exists2 T, positive_definite T & T *m T = H.
Proof.
case=> /spectral_theorem [U [d /andP[/eqP UU /eqP ->]]] pd.
have d0 i : 0 < d 0 i.
  have := pd (U *m basis i); rewrite turned_form (mulmxA U^T) UU mul1mx diagonal_form mxE eqxx; apply.
  apply: (@dot_gt0_neq0 _ _ (U *m basis i)).
  by rewrite -dot_transpose mulmxA UU diagonal_form mxE eqxx ltr01.
pose r := \row_i Num.sqrt (d 0 i).
have [|symD pdD] := @diagonal_definite _ _ r; first by move=> i; rewrite mxE sqrtr_gt0.
exists (U *m diag_mx r *m U^T).
  split=> [|v v0]; first by rewrite !trmx_mul trmxK symD mulmxA.
  rewrite turned_form pdD //; apply: contra_neq v0 => /(congr1 (mulmx U)).
  by rewrite mulmxA (mulmx1C UU) mul1mx mulmx0.
rewrite turned_product //; congr (_ *m diag_mx _ *m _).
by apply/rowP => i; rewrite !mxE -expr2 sqr_sqrtr ?ltW.
Qed.

End Spectral.
