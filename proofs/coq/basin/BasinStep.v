(* One step near a nondegenerate vertex, however badly centred the point is. See docs/mathematics/basin.md. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Scaling Formula Method Newton Orbit Ratios Vertex.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* Lower bounds on the share of the gap that a step removes. *)
Section Falls.
Variables (R : realFieldType) (tau xi theta : R).

Definition fall_with_update b phi := tau / Num.max b 1 * (1 - theta) / (xi * row_bound xi b phi).

Definition fall_with_diagonal (separate : bool) gamma :=
  let alpha := tau / (xi * (1 + drift theta (1 + gamma))) in
  if separate then alpha / xi - loss xi theta gamma else alpha * (1 / xi - loss xi theta gamma).

End Falls.

Section Step.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (basic : pred 'I_n) (U : 'M[R]_n) (tau : R) (how : method).
Hypotheses (table : tableau A basic U) (n0 : (0 < n)%N) (tau0 : 0 < tau) (tau1 : tau < 1).
Variables (x s : 'cV[R]_n) (N : 'M[R]_n) (xi theta : R).
Hypotheses (px : positive_vector x) (ps : positive_vector s).
Implicit Types dx ds : 'cV[R]_n.

Let z := col_mx x s.
Let g := dot x s.
Let w i := x i 0 * s i 0 / g.
Let c i := N i i * s i 0 / x i 0.
Let ratio (y d : 'cV[R]_n) i := d i 0 / y i 0.

(* N is X S^-1 up to factors in [1/xi, xi], and the changes of p hardly move q. *)
Record in_basin : Prop := {
  off_diagonal : forall i j, i != j -> N i j = 0;
  factor_bound : 1 <= xi;
  bounded_factors : forall i, c i <= xi /\ 1 <= xi * c i;
  coupling_within : 0 <= theta /\ theta < 1;
  weak_coupling : forall i j, xi * g * (`|coupling U i j| / (large basic x s i 0 * large basic x s j 0)) <= theta }.

(* The step along d is finite, and removes at least the share `fall` of the gap. *)
Definition removes (fall : R) d :=
  (forall primal, 0 < rate tau how z d primal) /\ gap_of (moved tau how z d) <= (1 - fall) * g.

Let g0 : 0 < g. Proof. exact: dot_gt0. Qed.
Local Ltac in_field := by_field; rewrite ?lt0r_neq0.

Lemma weighted (y y' : 'cV_n) f : (forall i, y i 0 * y' i 0 = x i 0 * s i 0 * f i) -> dot y y' = g * mean w f.
Proof. by move=> same; rewrite dot_sum mulr_sumr; apply: eq_bigr => i _; rewrite same /w; in_field. Qed.

Lemma primal_mean dx : dot s dx = g * mean w (ratio x dx).
Proof. by apply: weighted => i; rewrite /ratio; in_field. Qed.

Lemma dual_mean ds : dot x ds = g * mean w (ratio s ds).
Proof. by apply: weighted => i; rewrite /ratio; in_field. Qed.

Lemma gap_moved dx ds : tangent A dx ds -> let step primal := tau / rate tau how z (col_mx dx ds) primal in
  gap_of (moved tau how z (col_mx dx ds)) =
  (1 + (step true * mean w (ratio x dx) + step false * mean w (ratio s ds))) * g.
Proof.
move=> /tangent_orthogonal orthogonal /=; rewrite /gap_of /moved !col_mxKu !col_mxKd !dotE orthogonal (dotC dx).
by rewrite (primal_mean dx) (dual_mean ds) -/g; lra.
Qed.

Lemma rate_below dx ds C primal : 1 <= C -> (forall i, - ratio x dx i <= C /\ - ratio s ds i <= C) ->
  rate tau how z (col_mx dx ds) primal <= C.
Proof.
move=> C1 every; apply/rate_le; split=> [|j _]; first by rewrite /least_rate; case: (how) => *; move: C1 tau1; lra.
by case: (split_ordP j) => i ->; rewrite ?col_mxEu ?col_mxEd mulNr; case: (every i).
Qed.

Hypothesis inside : in_basin.
Let xi0 : 0 < xi. Proof. by move: (factor_bound inside); lra. Qed.

Lemma diagonal_mul (y : 'cV_n) i : (N *m y) i 0 = c i * x i 0 * (y i 0 / s i 0).
Proof.
rewrite mxE (bigD1 i) // big1 /= => [|j other]; first by rewrite /c; in_field.
by rewrite (off_diagonal inside) ?mul0r // eq_sym.
Qed.

Lemma basin_definite : positive_definite N.
Proof.
have -> : N = diag_mx (\row_i N i i).
  by apply/matrixP => i j; rewrite !mxE; case: (eqVneq i j) => [->|/(off_diagonal inside)].
apply: diagonal_definite => i; have : 0 < c i by move: (bounded_factors inside i) xi0; nra.
by rewrite mxE /c -mulrA pmulr_lgt0 ?divr_gt0.
Qed.

Lemma definite_solvable (H : 'M_n) : positive_definite H -> solvable A H.
Proof.
case=> sym pd; apply: definite_unit; split=> [|y y0]; first by rewrite !trmx_mul trmxK sym mulmxA.
rewrite -!mulmxA -{1}[A]trmxK dot_transpose pd //.
by apply: contra_neq y0; apply: (rows_independent table).
Qed.

Lemma newton_solves (H : 'M_n) r : solvable A H ->
  exists dx ds, [/\ newton A H r = col_mx dx ds, tangent A dx ds & dx + H *m ds = r].
Proof.
move=> unit; have /(newtonP _ _ _ unit) [? ? ?] := vsubmxK (newton A H r).
by do 2 eexists; split; first exact/esym/vsubmxK.
Qed.

Lemma basin_coupled dx ds : tangent A dx ds -> coupled basic w c (ratio x dx) (ratio s ds) xi theta.
Proof.
have w0 i : 0 < w i by rewrite divr_gt0 ?mulr_gt0.
move=> /(tangent_coupled table) dqE; case: inside => _ ? ? ? weak; split=> // [|i].
  by rewrite -mulr_suml -dot_sum divff ?lt0r_neq0.
have q0 := large_positive basic px ps; have p0 := large_positive basic ps px.
have -> : (if basic i then ratio x dx i else ratio s ds i) = large basic dx ds i 0 / large basic x s i 0.
  by rewrite !mxE; case: ifP.
rewrite dqE mxE mulr_suml /mean mulr_sumr; apply: le_trans (ler_wpmul2l (ltW xi0) (ler_norm_sum _ _ _)) _.
rewrite mulr_sumr; apply: ler_sum => j _.
have -> : (if basic j then ratio s ds j else ratio x dx j) = small basic dx ds j 0 / small basic x s j 0.
  by rewrite !mxE; case: ifP.
apply: le_trans (ler_wpmul2r (mulr_ge0 (ltW (w0 j)) (normr_ge0 _)) (weak i j)).
rewrite /w -(large_small basic) !normrM !normfV (gtr0_norm (q0 i)) (gtr0_norm (p0 j)) le_eqVlt; apply/predU1l.
by move: `|_| `|_| => a b; rewrite /small; in_field.
Qed.

Lemma common_step dx ds C slope : ~~ is_separate how -> tangent A dx ds ->
  1 <= C /\ (forall i, - ratio x dx i <= C /\ - ratio s ds i <= C) ->
  0 < slope -> mean w (ratio x dx) + mean w (ratio s ds) <= - slope -> removes (tau / C * slope) (col_mx dx ds).
Proof.
move=> common along [C1 /(rate_below true C1) below] slope0 falls; rewrite /removes gap_moved // rate_common //.
have above j := @rate_ge _ _ tau how z (col_mx dx ds) true j (introT orP (or_introl common)).
have r0 : 0 < rate tau how z (col_mx dx ds) true.
  move: (rate _ _ _ _ _) above => r above; have near := basin_coupled along.
  have : - r <= mean w (ratio x dx).
    by apply: (mean_above near) => i; move: (above (lshift n i)); rewrite !col_mxEu mulNr ler_oppl.
  have : - r <= mean w (ratio s ds).
    by apply: (mean_above near) => i; move: (above (rshift n i)); rewrite !col_mxEd mulNr ler_oppl.
  by move: falls slope0; lra.
split; first by case; rewrite ?rate_common.
move: (rate _ _ _ _ _) r0 below => r r0 below; have C0 := lt_le_trans r0 below; rewrite ler_pmul2r //.
have : tau / C <= tau / r by rewrite ler_pmul2l // lef_pinv.
by move: (tau / r) (divr_gt0 tau0 r0) (tau / C) => alpha + least; move: falls slope0; nra.
Qed.

(* The scaling N, with the right side e - x, where e >= 0 and s^T e <= gamma x^T s. *)
Theorem diagonal_step e gamma : let fall := fall_with_diagonal tau xi theta (is_separate how) gamma in
  nonnegative_vector e -> dot s e <= gamma * g -> 0 < fall -> solvable A N /\ removes fall (newton A N (e - x)).
Proof.
move=> fall e0; rewrite primal_mean mulrC ler_pmul2r // => centring fall0.
have unit := definite_solvable basin_definite.
split=> //; have [dx [ds [-> along /colP sum]]] := newton_solves (e - x) unit; have near := basin_coupled along.
have {}e0 i : 0 <= ratio x e i by rewrite divr_ge0 // ltW.
have rows i : ratio x dx i + c i * ratio s ds i = ratio x e i - 1.
  by move: (sum i); rewrite !entryE diagonal_mul /ratio => /(canRL (addrK _)) ->; in_field.
have slope := centred_slope near e0 centring rows; move: (centred_ratios near e0 centring rows) fall0.
rewrite /fall /fall_with_diagonal /=; move: (xi * _) => C bounded; have C0 := lt_le_trans ltr01 bounded.1.
case: (boolP (is_separate how)) => [separate _|common]; last first.
  rewrite pmulr_rgt0 ?divr_gt0 // => fall0; apply: common_step => //.
  by move: (slope 1 1 1 ler01); rewrite lexx => /(_ isT isT); lra.
have least primal : tau <= rate tau how z (col_mx dx ds) primal.
  by have /rate_le [+ _] := lexx (rate tau how z (col_mx dx ds) primal); case: (how) separate.
have r0 primal := lt_le_trans tau0 (least primal); split; rewrite // gap_moved // ler_pmul2r // ler_add2l opprB.
have step primal : tau / C <= tau / rate tau how z (col_mx dx ds) primal <= 1.
  by rewrite ler_pmul2l // lef_pinv ?posrE // (rate_below _ bounded.1 bounded.2) ler_pdivr_mulr // mul1r least.
by apply: slope; rewrite // ltW ?divr_gt0.
Qed.

(* The update of N, with the right side - x. *)
Theorem update_step b phi : let H := updated x s N b phi in ~~ is_separate how -> 0 < b -> 0 <= phi ->
  solvable A H /\ removes (fall_with_update tau xi theta b phi) (newton A H (- x)).
Proof.
move=> H common b0 phi0; have sigma0 := basin_definite.2 s (dot_gt0_neq0 g0).
have HE : H = b *: broyden b^-1 phi N x s.
  rewrite /H /updated /broyden /=; move: (_ - _ *: (N *m s)) => y.
  by move: (y *m _) (x *m _) (N *m s *m _) => Y X V; entrywise; in_field.
have unit : solvable A H.
  have [|[[sym pd] _] _] := @broyden_in_class _ _ b^-1 phi N x s _ phi0 basin_definite g0; first by rewrite invr_gt0.
  by apply: definite_solvable; rewrite HE; split=> [|y /pd ?]; rewrite ?transposeZ ?sym // mulZmx dotZr mulr_gt0.
split=> //; have [dx [ds [-> along /colP sum]]] := newton_solves (- x) unit; have near := basin_coupled along.
have sigmaE : dot s (N *m s) = g * mean w c by apply: weighted => i; rewrite diagonal_mul; in_field.
have c0 : 0 < mean w c by rewrite -(pmulr_rgt0 _ g0) -sigmaE.
pose beta := mean w (fun i => c i * ratio s ds i) / mean w c.
have betaE : mean w (fun i => c i * ratio s ds i) = beta * mean w c by rewrite divfK ?lt0r_neq0.
have NsE : dot (N *m s) ds = g * (beta * mean w c).
  by rewrite -betaE; apply: weighted => i; rewrite diagonal_mul /ratio; in_field.
have orthogonal : mean w (fun i => ratio x dx i * ratio s ds i) = 0.
  apply: (mulfI (lt0r_neq0 g0)); rewrite mulr0 -(tangent_orthogonal along); apply/esym/weighted => i.
  by rewrite /ratio; in_field.
have rows i : ratio x dx i + c i * ratio s ds i =
    - 1 - b * mean w (ratio s ds) + c i * beta - phi * (mean w c - c i) * (mean w (ratio s ds) - beta).
  move: (sum i); rewrite HE mulZmx broyden_mul !entryE !diagonal_mul NsE sigmaE (dual_mean ds) -/g.
  move: (mean w (ratio s ds)) (mean w c) c0 => a mean_c ?; rewrite /ratio => /(canRL (addrK _)) ->.
  by in_field.
have := common_step common along (updated_ratios near b0 phi0 orthogonal betaE rows) _
          (updated_slope near b0 phi0 orthogonal betaE rows).
rewrite invf_div /fall_with_update div1r mulrAC !mulrA; apply.
by rewrite invr_gt0 lt_maxr b0.
Qed.

End Step.
