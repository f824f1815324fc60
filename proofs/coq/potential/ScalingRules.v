(* Along a run of Algorithm 4.1, each rule of bounded_statement keeps T^2 within a factor of X S^-1. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Direction Scaling Potential Logarithm BoundedScalings.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Updates.
Variables (R : rcfType) (n : nat).
Implicit Types (D G H : 'M[R]_n) (p v : 'cV[R]_n).
Local Notation form H v := (dot v (H *m v)).

Let residual H p v := form H v - dot v (H *m p) ^+ 2 / form H p.

Let shifted H p v t : H^T = H -> 0 < form H p ->
  form H (v - t *: p) = residual H p v + form H p * (t - dot v (H *m p) / form H p) ^+ 2.
Proof. by move=> sym /lt0r_neq0 p0; rewrite /residual !mulE !dotE (form_sym p v sym); by_field. Qed.

(* The residual is the least form on a line, so it keeps the order of forms. *)
Let residual_order G H c p v : G^T = G -> H^T = H -> 0 < form G p -> 0 < form H p ->
  (forall w, form G w <= c * form H w) -> residual G p v <= c * residual H p v.
Proof.
move=> symG symH G0 H0 /(_ (v - (dot v (H *m p) / form H p) *: p)).
rewrite !shifted // subrr expr0n mulr0 addr0; apply: le_trans.
by rewrite ler_addl mulr_ge0 ?sqr_ge0 ?ltW.
Qed.

Definition near kappa D H := H^T = H /\ forall v, form D v <= kappa * form H v /\ form H v <= kappa * form D v.

(* Formula (3.9), for a pair that D itself matches, takes H no further from D. *)
Lemma update_near kappa D H p : 1 <= kappa -> positive_definite D -> near kappa D H -> near kappa D (update H (D *m p) p).
Proof.
move=> kappa1 pd [sym within]; split.
  by rewrite /update !transposeE !trmx_mul trmxK sym !mulmxA.
move=> v; rewrite update_mul //; have [->|/pd.2 D0] := eqVneq p 0.
  by rewrite !mulmx0 !scaler0 subr0 addr0.
have H0 : 0 < form H p.
  by rewrite -(pmulr_rgt0 _ (lt_le_trans ltr01 kappa1)) (lt_le_trans D0 (within p).1).
have := residual_order v pd.1 sym D0 H0 (fun w => (within w).1).
have := residual_order v sym pd.1 H0 D0 (fun w => (within w).2).
have := ler_wpmul2r (divr_ge0 (sqr_ge0 (dot v (D *m p))) (ltW D0)) kappa1.
by rewrite /residual !dotE !(dotC (D *m p)) (dotC (H *m p)); lra.
Qed.

End Updates.

Section Point.
Variables (R : rcfType) (n : nat) (x s : 'cV[R]_n).
Hypotheses (n0 : (0 < n)%N) (px : positive_vector x) (ps : positive_vector s).
Local Notation affine v := (\sum_i x i 0 / s i 0 * v i 0 ^+ 2).

Lemma second_order_within xi B T : 1 <= xi -> (forall i, (share x s i)^-1 <= B) ->
  second_order xi T x s -> within_factor (xi * n%:R ^+ 2 * B) T x s.
Proof.
move=> /(lt_le_trans ltr01) xi0 central second v; have mu0 := mu_gt0 n0 px ps.
have n1 : 1 <= n%:R :> R by rewrite ler1n.
have [low high] : 1 <= delta_F x s * mu x s /\ delta_F x s * mu x s <= n%:R * B.
  have spreadE : n%:R * (mu x s * mu (shadow s) (shadow x)) = \sum_i (share x s i)^-1.
    rewrite mulrCA -gap_mu // dot_sum mulr_sumr; apply: eq_bigr => i _.
    by rewrite !mxE invf_div invfM [_^-1 * _]mulrC.
  have : \sum_i (share x s i)^-1 <= n%:R * B by rewrite -sum_constant ler_sum.
  have : n%:R <= \sum_i (share x s i)^-1.
    by rewrite share_spread // ler_addl sumr_ge0 // => i _; apply: spread_term.
  by rewrite divfK ?lt0r_neq0 // -spreadE; move: n1; lra.
have delta0 : 0 < delta_F x s by rewrite -(pmulr_lgt0 _ mu0) (lt_le_trans ltr01).
have factor i : xi * delta_F x s * (x i 0 * s i 0) <= xi * n%:R ^+ 2 * B.
  have : share x s i <= n%:R.
    by rewrite -(sum_share n0 px ps) (bigD1 i) //= ler_addl sumr_ge0 // => j _; apply/ltW/share_gt0.
  move=> /(ler_pmul (le_trans ler01 low) (ltW (share_gt0 n0 px ps i)) high) /(ler_wpmul2l (ltW xi0)).
  by rewrite -(divfK (lt0r_neq0 mu0) (x i 0 * s i 0)) -/(share x s i); lra.
have kappa0 := le_trans (ltW (mulr_gt0 (mulr_gt0 xi0 delta0) (mulr_gt0 (px _) (ps _)))) (factor (Ordinal n0)).
move: (second v) (mulr_gt0 xi0 delta0) factor kappa0; move: (xi * delta_F x s) (_ * B) => d kappa [lower upper] d0 factor kappa0 /=.
split.
  apply: le_trans (ler_wpmul2l kappa0 lower); rewrite mulr_sumr; apply: ler_sum => i _.
  apply: le_trans (ler_wpmul2r (divr_ge0 (sqr_ge0 _) (ltW d0)) (factor i)).
  by rewrite le_eqVlt; apply/predU1l; by_field; rewrite !lt0r_neq0.
apply: le_trans upper _; rewrite mulr_sumr; apply: ler_sum => i _.
apply: le_trans (ler_wpmul2r (mulr_ge0 (ltW (divr_gt0 (px i) (ps i))) (sqr_ge0 _)) (factor i)).
by rewrite le_eqVlt; apply/predU1l; by_field; rewrite !lt0r_neq0.
Qed.

Variables (l u : R).
Hypotheses (l0 : 0 < l) (box : forall i, l <= x i 0 <= u /\ l <= s i 0 <= u).

Lemma box_ratio : 1 <= u / l.
Proof. by have [/andP[lx xu] _] := box (Ordinal n0); rewrite ler_pdivl_mulr // mul1r (le_trans lx). Qed.

Let affine_near_identity (v : 'cV[R]_n) : affine v <= u / l * dot v v /\ dot v v <= u / l * affine v.
Proof.
have ratio a b : l <= a <= u -> l <= b <= u -> a <= u / l * b.
  move=> /andP[la au] /andP[lb _]; apply: le_trans (ler_wpmul2l (le_trans ler01 box_ratio) lb).
  by rewrite divfK ?lt0r_neq0.
rewrite dot_sum !mulr_sumr; split; apply: ler_sum => i _; have [xi si] := box i; rewrite -expr2.
  by rewrite ler_wpmul2r ?sqr_ge0 // ler_pdivr_mulr // ratio.
by rewrite mulrA ler_pemull ?sqr_ge0 // mulrA ler_pdivl_mulr // mul1r ratio.
Qed.

Lemma box_within M T : 1 <= M -> bounded_in_box l u M T x s -> within_factor (M * (u / l)) T x s.
Proof.
move=> /(le_trans ler01) M0 /(_ box) bounded v /=; have [lower upper] := bounded v.
have [below above] := affine_near_identity v.
by move: below upper (ler_wpmul2l M0 above) (ler_wpmul2l (le_trans ler01 box_ratio) lower); lra.
Qed.

Lemma identity_within T : from_identity T x s -> within_factor (u / l) T x s.
Proof.
pose D := diag_mx (\row_i (x i 0 / s i 0)).
have pd : positive_definite D by apply: diagonal_definite => i; rewrite mxE divr_gt0.
have entry (v : 'cV_n) i : (D *m v) i 0 = x i 0 / s i 0 * v i 0 by rewrite mul_diag_mx !mxE.
have formE (v : 'cV_n) : affine v = dot v (D *m v).
  by rewrite dot_sum; apply: eq_bigr => i _; rewrite entry expr2 mulrCA.
have Ds : D *m s = x by apply/colP => i; rewrite entry divfK ?lt0r_neq0.
have Dx : D *m shadow x = shadow s by apply/colP => i; rewrite entry !mxE mulrAC divff ?mul1r ?lt0r_neq0.
case=> [TE|affine] v /=; last first.
  by move: (affine v) box_ratio (form_ge0 v pd); rewrite /= formE; move: (u / l) => kappa; nra.
have : near (u / l) D 1%:M by split=> [|w]; rewrite ?trmx1 // mul1mx -formE.
move=> /(update_near s box_ratio pd) /(update_near (s - mu x s *: shadow x) box_ratio pd) [_].
by rewrite TE formE [D *m (s - _)]mulE mulmxN mulmxZ Ds Dx.
Qed.

End Point.

Section Run.
Variables (R : rcfType) (ln : R -> R) (n : nat) (x s : nat -> 'cV[R]_n) (epsilon B : R).
Hypothesis log : logarithm ln.
Local Notation x0 := (x 0%N).
Local Notation s0 := (s 0%N).

(* What is known of an iterate while the gap is above epsilon. *)
Let reached (x' s' : 'cV[R]_n) := [/\ positive_vector x', positive_vector s', epsilon < dot x' s',
  forall i, (share x' s' i)^-1 <= B & dot x' s0 + dot x0 s' <= 2 * dot x0 s0].

Let by_rule (rule : 'M_n -> 'cV_n -> 'cV_n -> Prop) kappa :
  (forall x' s', (0 < n)%N -> 0 < epsilon -> 0 < B -> positive_vector x0 -> positive_vector s0 -> reached x' s' ->
     1 <= kappa /\ forall T, rule T x' s' -> within_factor kappa T x' s') ->
  iteration_bound ln x s epsilon B rule kappa.
Proof.
move=> covered m A gamma rho K n0 gamma01 rho0 e0 B0 px0 ps0 start run large.
have feasible k : (k <= K)%N -> [/\ positive_vector (x k), positive_vector (s k), dot (x k) (s k) <= dot x0 s0,
    A *m (x k - x0) = 0 & exists y, s k - s0 = A^T *m y].
  elim: k => [_|k IH kK]; first by rewrite !subrr mulmx0; split=> //; exists 0; rewrite mulmx0.
  have [px ps gap Ax [y sE]] := IH (ltnW kK).
  have [T _ [scales [dx [ds [a [system [[a0 px' ps'] _] -> ->]]]]]] := run k kK.
  have [Adx [dy dsE] _] := (system_direction _ _ _ _ scales).1 system; split=> //.
  - rewrite (first_order_gap n0 ps scales system); case/andP: gamma01 => _.
    by move: gap (mulr_gt0 a0 (dot_gt0 n0 px ps)); nra.
  - by rewrite addrAC mulmxDr Ax mulmxZ Adx scaler0 addr0.
  by exists (y + a *: dy); rewrite addrAC sE dsE !mulE.
have {}covered k : (k <= K)%N -> epsilon < dot (x k) (s k) -> 1 + psi ln (x k) (s k) <= ln B ->
    1 <= kappa /\ forall T, rule T (x k) (s k) -> within_factor kappa T (x k) (s k).
  move=> /feasible[px ps gap Ax [y sE]] above central; apply: covered => //; split=> // [i|].
    exact: (share_bound log n0 px ps i B0 central).
  have : dot (x k - x0) (s k - s0) = 0 by rewrite sE dot_transpose Ax dot0l.
  by rewrite !dotE; move: gap; lra.
have [_ _ /(lt_le_trans large) above _ _] := feasible K (leqnn K).
have [|kappa1 _] := covered 0%N isT above.
  move: (ltW above) start; rewrite -(ln_le log e0 (dot_gt0 n0 px0 ps0)) (ln_div log) ?dot_gt0 //.
  by move=> /(ler_wpmul2l (ltW rho0)); lra.
apply: (bounded_where_central log kappa1 (A := A) n0 gamma01 rho0 e0 B0 px0 ps0 start _ large) => k kK.
have [T meets step] := run k kK; exists T => // gap central.
exact: (covered k (ltnW kK) gap central).2.
Qed.

Let in_box u x' s' : (0 < n)%N -> 0 < epsilon -> 0 < B -> positive_vector x0 -> positive_vector s0 ->
  (forall i, 2 * dot x0 s0 <= u * x0 i 0 /\ 2 * dot x0 s0 <= u * s0 i 0) -> reached x' s' ->
  let l := epsilon / (n%:R * B * u) in 0 < l /\ forall i, l <= x' i 0 <= u /\ l <= s' i 0 <= u.
Proof.
move=> n0 e0 B0 px0 ps0 wide [px ps large central total] l.
have term (a b : 'cV[R]_n) i : positive_vector a -> positive_vector b -> a i 0 * b i 0 <= dot a b.
  by move=> a0 b0; rewrite dot_sum (bigD1 i) //= ler_addl sumr_ge0 // => j _; apply/ltW/mulr_gt0.
have upper i : x' i 0 <= u /\ s' i 0 <= u.
  rewrite -(ler_pmul2r (ps0 i) (x' i 0)) -(ler_pmul2r (px0 i) (s' i 0)).
  move: total (wide i) (term _ _ i px ps0) (term _ _ i px0 ps) (dot_gt0 n0 px ps0) (dot_gt0 n0 px0 ps); lra.
have u0 : 0 < u := lt_le_trans (px _) (upper (Ordinal n0)).1.
have nB : 0 < n%:R * B by rewrite mulr_gt0 ?ltr0n.
split=> [|i]; first exact: divr_gt0 (mulr_gt0 nB u0).
have [xu su] := upper i; rewrite xu su !andbT !(ler_pdivr_mulr _ _ (mulr_gt0 nB u0)).
have := central i; rewrite invf_div ler_pdivr_mulr ?mulr_gt0 // => /(ler_wpmul2l (ler0n R n)).
move: large (ler_wpmul2l (ltW (mulr_gt0 nB (px i))) su) (ler_wpmul2l (ltW (mulr_gt0 nB (ps i))) xu).
by rewrite (gap_mu x' s' n0); lra.
Qed.

Lemma factor_bound kappa : 1 <= kappa -> iteration_bound ln x s epsilon B (within_factor kappa) kappa.
Proof. by move=> kappa1; apply: by_rule. Qed.

Lemma second_order_bound xi : 1 <= xi -> iteration_bound ln x s epsilon B (second_order xi) (xi * n%:R ^+ 2 * B).
Proof.
move=> xi1; apply: by_rule => x' s' n0 _ _ _ _ [px ps _ central _].
split=> [|T]; last exact: second_order_within.
have : n%:R * 1 <= n%:R * B.
  rewrite mulr1 -sum_constant; apply: le_trans (ler_sum _ (fun i _ => central i)).
  by rewrite share_spread // ler_addl sumr_ge0 // => i _; apply: spread_term.
by rewrite ler_pmul2l ?ltr0n // => B1; rewrite !mulr_ege1 // ler1n.
Qed.

Lemma box_bounds u : (forall i, 2 * dot x0 s0 <= u * x0 i 0 /\ 2 * dot x0 s0 <= u * s0 i 0) ->
  let l := epsilon / (n%:R * B * u) in
  (forall M, 1 <= M -> iteration_bound ln x s epsilon B (bounded_in_box l u M) (M * (u / l))) /\
  iteration_bound ln x s epsilon B (@from_identity _ _) (u / l).
Proof.
move=> wide l; split=> [M M1|]; apply: by_rule => x' s' n0 e0 B0 px0 ps0 known;
  have [l0 box] := in_box n0 e0 B0 px0 ps0 wide known; have ratio := box_ratio n0 l0 box; case: known => px ps _ _ _.
  by split=> [|T]; [apply: mulr_ege1|apply: box_within].
by split=> // T; apply: identity_within.
Qed.

End Run.

Theorem theorem_4_3_bounded (R : rcfType) (ln : R -> R) : logarithm ln -> bounded_statement ln.
Proof.
by move=> log n x s epsilon B; split; [apply: factor_bound|apply: second_order_bound|apply: box_bounds].
Qed.
