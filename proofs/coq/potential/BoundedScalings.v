(* One step of Algorithm 4.1, and its convergence when T is bounded. H stands for T^2. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Direction Potential Logarithm.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Step.
Variables (R : rcfType) (ln : R -> R) (m n : nat) (A : 'M[R]_(m, n)) (gamma rho : R).
Variables (T : 'M[R]_n) (x s dx ds : 'cV[R]_n).
Hypotheses (log : logarithm ln) (n0 : (0 < n)%N) (px : positive_vector x) (ps : positive_vector s).
Hypothesis scales : first_order T x s.
Local Notation H := (T *m T).
Local Notation spread := (\sum_i (share x s i)^-1).

Lemma system_direction :
  system_4_1 A gamma T x s dx ds <-> direction A H (x - (gamma * mu x s) *: shadow s) dx ds.
Proof.
case: scales => pd Hs Hx; have unit := definite_unit pd; have injective := can_inj (@mulKmx _ _ 1 _ unit).
have first : A *m T *m (invmx T *m dx) = A *m dx by rewrite -mulmxA mulKVmx.
have second dy : (A *m T)^T *m dy + T *m ds = T *m (ds - A^T *m - dy).
  by rewrite trmx_mul pd.1 !mulE opprK mulmxA addrC.
have left : T *m (invmx T *m dx + T *m ds) = dx + H *m ds by rewrite mulE mulKVmx // mulmxA.
have right : T *m (- (T *m s) + (gamma * mu x s) *: (T *m shadow x)) = - (x - (gamma * mu x s) *: shadow s).
  by rewrite !mulE !mulmxA Hs Hx opprB addrC.
split=> [[dy []]|[Adx [y dsE] sum]].
  rewrite first second => Adx range sum; split=> //; last by rewrite -left sum.
  by exists (- dy); apply/subr0_eq/injective; rewrite range mulmx0.
exists (- y); rewrite first second opprK -dsE subrr mulmx0; split=> //.
by apply: injective; rewrite left right.
Qed.

Hypothesis system : system_4_1 A gamma T x s dx ds.
Let solved := system_direction.1 system.
Let Hs : H *m s = x. Proof. by case: scales. Qed.
Let Hx : H *m shadow x = shadow s. Proof. by case: scales. Qed.
Let symmetric : H^T = H. Proof. by case: scales => -[sym _] _ _; rewrite trmx_mul sym. Qed.

Let shadow_dot (v : 'cV[R]_n) : positive_vector v -> dot v (shadow v) = n%:R.
Proof.
move=> v0; rewrite dot_sum (eq_bigr (fun=> 1)) ?sum_constant ?mulr1 // => i _.
by rewrite mxE divff ?lt0r_neq0.
Qed.

Let spreadE : spread = mu x s * dot (shadow x) (shadow s).
Proof. by rewrite dot_sum mulr_sumr; apply: eq_bigr => i _; rewrite !mxE invf_div invfM. Qed.

Let spread_ge : n%:R <= spread.
Proof. by rewrite share_spread // ler_addl sumr_ge0 // => i _; apply: spread_term. Qed.

Let slopes v : dot v dx + dot (H *m v) ds = gamma * mu x s * dot v (shadow s) - dot v x.
Proof. by rewrite (dotC _ ds) form_sym // (direction_mul solved) !dotE; by_ring. Qed.

(* Theorem 4.2. *)
Lemma first_order_gap a : dot (x + a *: dx) (s + a *: ds) = dot x s * (1 - a * (1 - gamma)).
Proof.
have := congr1 ( *%R a) (slopes s); rewrite Hs shadow_dot // -mulrA [_ * n%:R]mulrC -gap_mu //.
by rewrite !dotE (direction_orthogonal solved) (dotC dx) (dotC s x); lra.
Qed.

Let size := \sum_i (dx i 0 / x i 0) ^+ 2 + \sum_i (ds i 0 / s i 0) ^+ 2.

Hypotheses (gamma01 : 0 <= gamma /\ gamma <= 1) (rho0 : 0 <= rho).

Lemma short_step a : 0 <= a -> a ^+ 2 * size <= 1 / 4 ->
  [/\ positive_vector (x + a *: dx), positive_vector (s + a *: ds) &
      phi ln rho (x + a *: dx) (s + a *: ds) <= phi ln rho x s - a * (rho * (1 - gamma)) + 2 * (a ^+ 2 * size)].
Proof.
move=> a0 short; pose squares (v d : 'cV[R]_n) := a ^+ 2 * \sum_i (d i 0 / v i 0) ^+ 2.
have squares_ge0 v d : 0 <= squares v d.
  by rewrite mulr_ge0 ?sqr_ge0 ?sumr_ge0 // => i _; apply: sqr_ge0.
have side v d : positive_vector v -> squares v d <= 1 / 4 -> positive_vector (v + a *: d) /\
    \sum_i ln (v i 0) + (a * dot (shadow v) d - 2 * squares v d) <= \sum_i ln ((v + a *: d) i 0).
  move=> v0 small; have entry i : (v + a *: d) i 0 = v i 0 * (1 + a * (d i 0 / v i 0)).
    by rewrite !entryE; by_field; apply: lt0r_neq0.
  have /(_ _)/(ln_small_change log (v0 _)) change i : (a * (d i 0 / v i 0)) ^+ 2 <= 1 / 4.
    apply: le_trans small; rewrite exprMn ler_wpmul2l ?sqr_ge0 // (bigD1 i) //= ler_addl.
    by apply: sumr_ge0 => j _; apply: sqr_ge0.
  split=> [i|]; first by rewrite entry (change i i).1.
  rewrite dot_sum /squares !mulr_sumr -sumrB -big_split; apply: ler_sum => i _ /=.
  by rewrite entry mxE; move: (change i i).2; lra.
have [|px' lx] := side x dx px; first by move: short (squares_ge0 s ds); rewrite /size /squares; lra.
have [|ps' ls] := side s ds ps; first by move: short (squares_ge0 x dx); rewrite /size /squares; lra.
split=> //; have g0 := dot_gt0 n0 px ps; have := dot_gt0 n0 px' ps'.
rewrite /phi first_order_gap pmulr_rgt0 // => shrink; rewrite log.1 //.
have := congr1 ( *%R a) (slopes (shadow x)); rewrite Hx (dotC _ x) shadow_dot // -mulrA -spreadE.
move: lx ls (ler_wpmul2l (addr_ge0 (ler0n _ n) rho0) (log.2 _ shrink)).
by move: (ler_wpmul2l (mulr_ge0 a0 gamma01.1) spread_ge); rewrite /size /squares; lra.
Qed.

(* dx and ds are orthogonal, so neither is longer than the right side, in the norm that H gives. *)
Lemma direction_size kappa B : 0 < kappa -> within_factor kappa T x s ->
  (forall i, (share x s i)^-1 <= B) -> size <= kappa * n%:R * B ^+ 2.
Proof.
move=> kappa0 within central; have mu0 := mu_gt0 n0 px ps.
have B0 : 0 <= B by apply/(le_trans _ (central (Ordinal n0)))/ltW; rewrite invr_gt0 share_gt0.
pose p := (gamma * mu x s) *: shadow x - s - ds; pose z := \col_i (s i 0 / x i 0 * dx i 0).
have Hp : H *m p = dx by rewrite !mulE Hs Hx (direction_mul solved); entrywise; by_ring.
have primal : dot z dx <= kappa * dot p dx.
  have : 0 <= dot (z - kappa *: p) (H *m (z - kappa *: p)).
    by case: scales => -[sym _] _ _; rewrite -mulmxA -{1}sym dot_transpose square_ge0.
  have /= [_] := within z; rewrite (eq_bigr (fun i => z i 0 * dx i 0)) => [|i _]; last first.
    by rewrite mxE; by_field; rewrite !lt0r_neq0.
  rewrite -dot_sum -(ler_pmul2l kappa0 (dot z dx)); clearbody p z.
  by rewrite !mulE !dotE (form_sym p z symmetric) Hp; lra.
have total : dot p dx + dot ds (H *m ds) = mu x s * (gamma ^+ 2 * spread + (1 - 2 * gamma) * n%:R).
  have := slopes s; have := congr1 ( *%R (gamma * mu x s)) (slopes (shadow x)).
  rewrite (direction_mul solved) /p !dotE !(dotC ds) (direction_orthogonal solved) Hs Hx spreadE.
  by rewrite (dotC (shadow x) x) !shadow_dot // (dotC s x) (gap_mu x s n0); lra.
have small : gamma ^+ 2 * spread + (1 - 2 * gamma) * n%:R <= n%:R * B.
  have : spread <= n%:R * B by rewrite -sum_constant ler_sum.
  have square : gamma ^+ 2 <= 1 /\ gamma ^+ 2 <= 2 * gamma by move: gamma01; nra.
  by move: (gamma ^+ 2) square spread_ge (ler0n R n) => g2; nra.
have weighted : mu x s * size <= B * (dot z dx + \sum_i x i 0 / s i 0 * ds i 0 ^+ 2).
  rewrite dot_sum /size -!big_split !mulr_sumr /=; apply: ler_sum => i _.
  have -> : z i 0 * dx i 0 + x i 0 / s i 0 * ds i 0 ^+ 2 =
      x i 0 * s i 0 * ((dx i 0 / x i 0) ^+ 2 + (ds i 0 / s i 0) ^+ 2).
    by rewrite mxE; by_field; rewrite !lt0r_neq0.
  rewrite [B * _]mulrA ler_wpmul2r ?addr_ge0 ?sqr_ge0 //.
  by rewrite -ler_pdivr_mulr ?mulr_gt0 // -invf_div central.
rewrite -(ler_pmul2l mu0); have /= [/(ler_wpmul2l B0) dual _] := within ds.
have := ler_wpmul2l (mulr_ge0 B0 (ltW kappa0)) (ler_wpmul2l (ltW mu0) small); rewrite -total.
by move: weighted dual (ler_wpmul2l B0 primal); lra.
Qed.

(* The line search does at least as well as the step sigma / (4 kappa n B^2). *)
Lemma potential_falls alpha kappa B sigma : line_search ln rho x s dx ds alpha ->
  1 <= kappa -> within_factor kappa T x s -> 0 < B -> 1 + psi ln x s <= ln B ->
  0 < sigma -> sigma <= 1 -> sigma <= rho * (1 - gamma) ->
  phi ln rho (x + alpha *: dx) (s + alpha *: ds) <= phi ln rho x s - sigma ^+ 2 / (8 * kappa * n%:R * B ^+ 2).
Proof.
move=> [_ least] kappa1 within B0 central sigma0 sigma1 slope.
have := direction_size (lt_le_trans ltr01 kappa1) within (fun i => share_bound log n0 px ps i B0 central).
have B1 : 1 <= B by move: central (psi_ge0 log n0 px ps) (log.2 _ B0); lra.
have : 1 <= kappa * n%:R * B ^+ 2 by rewrite !mulr_ege1 // ler1n.
rewrite -(mulrA 8) -(mulrA 8); move: (_ * B ^+ 2) => Q Q1 /(ler_wpmul2l (sqr_ge0 (sigma / (4 * Q)))).
have Q0 : 0 < Q by move: Q1; lra.
have -> : sigma ^+ 2 / (8 * Q) = sigma / (4 * Q) * sigma / 2 by field; apply: lt0r_neq0.
have : sigma / (4 * Q) * (4 * Q) = sigma by field; apply: lt0r_neq0.
have : 0 < sigma / (4 * Q) by apply: divr_gt0 => //; move: Q0; lra.
move: (sigma / _) => a a0 aE bound.
have {}bound : a ^+ 2 * size <= a * sigma / 4 by rewrite -aE; move: bound; lra.
have a1 : a <= 1 by move: aE a0 Q1 sigma1; nra.
have [|px' ps' falls] := short_step (ltW a0); first by move: bound (ler_pmul (ltW a0) (ltW sigma0) a1 sigma1); lra.
by move: (least a (And3 a0 px' ps')) falls bound (ler_wpmul2l (ltW a0) slope); lra.
Qed.

End Step.

(* T need only be bounded where the gap is above epsilon and psi is small. *)
Lemma bounded_where_central (R : rcfType) (ln : R -> R) n (x s : nat -> 'cV[R]_n) epsilon B kappa :
  logarithm ln -> 1 <= kappa -> iteration_bound ln x s epsilon B
    (fun T x s => epsilon < dot x s -> 1 + psi ln x s <= ln B -> within_factor kappa T x s) kappa.
Proof.
move=> log kappa1 m A gamma rho K n0 /andP[gamma0 gamma1] rho0 e0 B0 px0 ps0 start run.
set sigma := Num.min _ _; have [sigma0 sigma1 slope] : [/\ 0 < sigma, sigma <= 1 & sigma <= rho * (1 - gamma)].
  by rewrite lt_minr !le_minl !lexx orbT ltr01 mulr_gt0 ?subr_gt0.
clearbody sigma; pose delta := sigma ^+ 2 / (8 * kappa * n%:R * B ^+ 2).
have room (u v : 'cV[R]_n) t : positive_vector u -> positive_vector v -> epsilon < dot u v ->
    phi ln rho u v <= phi ln rho (x 0%N) (s 0%N) - t -> 1 + psi ln u v + t <= ln B.
  move=> pu pv /ltW; rewrite -(ln_le log e0 (dot_gt0 n0 pu pv)) => /(ler_wpmul2l (ltW rho0)).
  by move: start; rewrite !phi_psi // (ln_div log) ?dot_gt0 //; lra.
have divisor : 0 < 8 * kappa * n%:R * B ^+ 2 by rewrite !mulr_gt0 ?ltr0n // (lt_le_trans ltr01).
have delta0 : 0 < delta by apply: divr_gt0 (exprn_gt0 _ _) _.
have total k : (k <= K)%N -> [/\ positive_vector (x k), positive_vector (s k) &
    epsilon < dot (x k) (s k) -> phi ln rho (x k) (s k) <= phi ln rho (x 0%N) (s 0%N) - k%:R * delta].
  elim: k => [_|k IH kK]; first by split=> //; lra.
  have [px ps fallen] := IH (ltnW kK); have [T within [scales [dx [ds [a [system search -> ->]]]]]] := run k kK.
  have [[a0 px' ps'] _] := search; split=> //; rewrite (first_order_gap n0 ps scales system) => large.
  have {}large : epsilon < dot (x k) (s k).
    by move: large (mulr_gt0 a0 (dot_gt0 n0 px ps)) gamma1; nra.
  have central : 1 + psi ln (x k) (s k) <= ln B.
    by move: (room _ _ _ px ps large (fallen large)) (mulr_ge0 (ler0n R k) (ltW delta0)); lra.
  have := potential_falls log n0 px ps scales system (conj gamma0 (ltW gamma1)) (ltW rho0) search
    kappa1 (within large central) B0 central sigma0 sigma1 slope.
  by rewrite -/delta mulrSr; clearbody delta; move: (fallen large); lra.
move=> large; have [px ps /(_ large) /(room _ _ _ px ps large) bound] := total K (leqnn K).
rewrite mulrAC -invf_div -/delta mulrC ler_pdivl_mulr //.
by clearbody delta; move: bound (psi_ge0 log n0 px ps); lra.
Qed.
