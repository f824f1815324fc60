(* Two endless runs of Algorithm 4.1 on A = (1, 0, 0, 0): one that stalls, and one with T^2 = X S^-1.
   Only s_1, x_2, x_3 and x_4 can move. They are the products x_i s_i, and are called w. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Spectral Potential Logarithm BoundedScalings.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Local Notation i1 := (@Ordinal 4 0 isT).
Local Notation i2 := (@Ordinal 4 1 isT).
Local Notation i3 := (@Ordinal 4 2 isT).
Local Notation i4 := (@Ordinal 4 3 isT).

Lemma each_of_four (P : 'I_4 -> Prop) : P i1 -> P i2 -> P i3 -> P i4 -> forall i, P i.
Proof. by move=> ? ? ? ? [[|[|[|[|//]]]] small]; rewrite (eq_irrelevance small isT). Qed.

(* A step that is computed, and not merely said to exist, needs no axiom of choice to be repeated. *)
Lemma endless (State : Type) (good : nat -> State -> Prop) (step : State -> State -> Prop) start :
  good 0%N start -> (forall k z, good k z -> {z' | good k.+1 z' /\ step z z'}) ->
  exists2 run, run 0%N = start & forall k, good k (run k) /\ step (run k) (run k.+1).
Proof.
move=> first next; pose fix run k : {z | good k z} :=
  if k is j.+1 then let z := next j _ (svalP (run j)) in exist _ (sval z) (svalP z).1 else exist _ start first.
exists (fun k => sval (run k)) => // k; split; first exact: svalP.
exact: (svalP (next k _ (svalP (run k)))).2.
Qed.

Section Stall.
Variables (R : rcfType) (ln : R -> R) (gamma rho : R).
Hypotheses (log : logarithm ln) (gamma01 : 0 <= gamma /\ gamma <= 1) (rho0 : 0 < rho).
Implicit Types (w u : 'I_4 -> R) (t : R).
Local Notation c := (1 - gamma).

Lemma sum_four w : \sum_i w i = w i1 + w i2 + w i3 + w i4.
Proof. by rewrite !big_ord_recl big_ord0 addr0 !addrA; congr (w _ + w _ + w _ + w _); apply: val_inj. Qed.

(* The step t multiplies w_i by 1 + t u_i, and the gap by 1 - t c. The potential falls at the rate `fall`. *)
Section Line.
Variable u : 'I_4 -> R.

Definition inside t := (0 < 1 - t * c) && [forall i, 0 < 1 + t * u i].
Definition fall t := (4 + rho) * c / (1 - t * c) + \sum_i u i / (1 + t * u i).
Definition critical t := [&& 0 < t, inside t & fall t == 0].

Lemma fall_bound t j : 0 <= t -> inside t ->
  fall t <= (4 + rho) * c / (1 - t * c) + \sum_i u i - t * u j ^+ 2 / (1 + t * u j).
Proof.
move=> t0 /andP[_ /forallP pos]; rewrite /fall -addrA ler_add2l.
rewrite (eq_bigr (fun i => u i - t * u i ^+ 2 / (1 + t * u i))) => [|i _]; last first.
  by field; apply: lt0r_neq0.
rewrite sumrB ler_add2l ler_opp2 (bigD1 j) //= ler_addl; apply: sumr_ge0 => i _.
exact: divr_ge0 (mulr_ge0 t0 (sqr_ge0 _)) (ltW (pos i)).
Qed.

(* If the potential falls at first, and an entry reaches 0 before the gap does, it turns somewhere. *)
Lemma critical_exists j : 0 < (4 + rho) * c + \sum_i u i -> u j < - c -> exists t, critical t.
Proof.
move=> slope blocks; have [k _ least] := @arg_minP _ _ _ j xpredT u isT.
have [v uk] : exists v, u k = - v by exists (- u k); rewrite opprK.
have {}least i : - v <= u i by rewrite -uk; apply: least.
have [v0 cv] : 0 < v /\ c < v by move: (least j) blocks gamma01; lra.
have weight : 0 <= (4 + rho) * c by move: rho0 gamma01; nra.
pose K := (4 + rho) * c / (1 - c / v) + \sum_i u i.
have short t : 0 <= t -> t * v < 1 -> inside t /\ (4 + rho) * c / (1 - t * c) + \sum_i u i <= K.
  move=> t0 tv; have tc : t * c <= c / v by rewrite ler_pdivl_mulr //; move: tv gamma01; nra.
  have cv1 : c / v < 1 by rewrite ltr_pdivr_mulr // mul1r.
  split; last by rewrite ler_add2r ler_wpmul2l // lef_pinv ?posrE; move: tc cv1; lra.
  apply/andP; split; first by move: tc cv1; lra.
  by apply/forallP => i; move: (ler_wpmul2l t0 (least i)) tv; lra.
have K0 : 0 < K.
  by have [|_] := short 0 (lexx 0); rewrite !mul0r ?ltr01 // subr0 divr1; apply: lt_le_trans.
clearbody K; have vK := addr_gt0 v0 K0; pose h := K / (v * (v + K)).
have h0 : 0 <= h by apply/ltW/divr_gt0/mulr_gt0.
have hv : 1 - h * v = v / (v + K) by rewrite /h; field; rewrite !lt0r_neq0.
have hK : h * u k ^+ 2 / (1 + h * u k) = K by rewrite uk mulrN hv /h; field; rewrite !lt0r_neq0.
have {}hv : h * v < 1 by rewrite -subr_gt0 hv divr_gt0.
clearbody h; have between t : 0 <= t <= h -> inside t.
  by case/andP=> t0 th; apply: (short t t0 _).1; move: (ler_wpmul2r (ltW v0) th) hv; lra.
have fE t : (- ((4 + rho) * c) + t * 0) / (1 + t * - c) + \sum_i - u i / (1 + t * u i) = - fall t.
  by rewrite /fall !sum_four mulrN; lra.
have first : 0 < fall 0 by move: slope; rewrite /fall !sum_four !mul0r subr0 addr0 !divr1.
have [| | |t] := @fractions_root _ _ (- ((4 + rho) * c)) 0 1 (- c) (fun i => - u i) (fun=> 1) u _ _ h0;
  rewrite ?fE.
- by move=> t /between /andP[? /forallP]; rewrite mulrN.
- by rewrite oppr_le0 ltW.
- by have [/(fall_bound k h0)] := short h h0 hv; rewrite hK; lra.
rewrite oppr_eq0 => /andP[range zero]; exists t; rewrite /critical between // zero !andbT.
by rewrite lt_def (andP range).1 andbT; apply: contraTneq zero => ->; rewrite gt_eqF.
Qed.

(* There it is least, as each logarithm lies below its tangent. *)
Lemma critical_least a t : critical a -> inside t ->
  (4 + rho) * ln (1 - a * c) - \sum_i ln (1 + a * u i) <= (4 + rho) * ln (1 - t * c) - \sum_i ln (1 + t * u i).
Proof.
case/and3P=> _ /andP[ga /forallP pa] /eqP zero /andP[gt /forallP pt]; pose G := (1 - a * c) / (1 - t * c).
have term i : ln (1 + t * u i) - ln (1 + a * u i) + (ln (1 - a * c) - ln (1 - t * c)) <=
    G * (1 + (t - a) * (u i / (1 + a * u i))) - 1.
  have -> : G * (1 + (t - a) * (u i / (1 + a * u i))) = (1 + t * u i) / (1 + a * u i) * G.
    by field; apply: lt0r_neq0.
  by rewrite -!(ln_div log) // -log.1 ?log.2 ?mulr_gt0 ?invr_gt0.
have balance : G * (4 + rho) - G * (t - a) * ((4 + rho) * c / (1 - a * c)) = 4 + rho.
  by rewrite /G; field; rewrite !lt0r_neq0.
have := ler_wpmul2l (ltW rho0) (ln_tangent log ga gt); rewrite -/G; clearbody G.
move: (congr1 ( *%R (G * (t - a))) zero) balance (term i1) (term i2) (term i3) (term i4).
by rewrite /fall !sum_four; lra.
Qed.

End Line.

Definition x_of w : 'cV[R]_4 := \col_i if i == i1 then 1 else w i.
Definition s_of w : 'cV[R]_4 := \col_i if i == i1 then w i else 1.
Definition mean w := (w i1 + w i2 + w i3 + w i4) / 4.
Definition target w i := gamma * (mean w / w i) - 1.
Definition moved w u t i := w i * (1 + t * u i).

Lemma gapE w : dot (x_of w) (s_of w) = 4 * mean w.
Proof. by rewrite dot_sum sum_four !mxE /= /mean; lra. Qed.

Lemma muE w : mu (x_of w) (s_of w) = mean w.
Proof. by rewrite /mu gapE; lra. Qed.

Lemma positiveP w : (forall i, 0 < w i) <-> positive_vector (x_of w) /\ positive_vector (s_of w).
Proof.
split=> [pw|[px ps] i]; first by split=> i; rewrite mxE; case: ifP; rewrite ?ltr01.
by move: (px i) (ps i); rewrite !mxE; case: ifP.
Qed.

Lemma phiE w : phi ln rho (x_of w) (s_of w) = (4 + rho) * ln (4 * mean w) - \sum_i ln (w i) - 4 * ln 1.
Proof. by rewrite /phi gapE !sum_four !mxE /=; lra. Qed.

Section Step.
Variable w : 'I_4 -> R.
Hypothesis pw : forall i, 0 < w i.

Lemma mean_gt0 : 0 < mean w.
Proof. by rewrite /mean; move: (pw i1) (pw i2) (pw i3) (pw i4); lra. Qed.

(* Off the central path the potential falls at first. *)
Lemma first_fall j : mean w < w j -> 0 < (4 + rho) * c + \sum_i target w i.
Proof.
move=> above; have [px ps] := (positiveP w).1 pw.
have shareE i : share (x_of w) (s_of w) i = w i / mean w.
  by rewrite /share muE !mxE; case: ifP; rewrite ?mul1r ?mulr1.
have : 4 < \sum_i (share (x_of w) (s_of w) i)^-1.
  rewrite share_spread // ltr_addl (bigD1 j) //= ltr_paddr //.
    by apply: sumr_ge0 => i _; apply: spread_term.
  by rewrite divr_gt0 ?share_gt0 // exprn_gt0 // subr_gt0 shareE ltr_pdivl_mulr ?mean_gt0 // mul1r.
rewrite !sum_four !shareE !invf_div /target; set S := _ + mean w / w i4 => spread.
suff : 0 < rho * c + gamma * (S - 4) by rewrite /S; lra.
by clearbody S; have [] := lerP gamma (1 / 2); move: spread rho0 gamma01; nra.
Qed.

(* T^2 = X S^-1 + X z z^T X, where X z is orthogonal to s and to its shadow. *)
Lemma iteration z u a : \sum_i z i = 0 -> \sum_i w i * z i = 0 ->
  (forall i, u i = target w i - z i * (w i1 * z i1 * u i1)) -> critical u a ->
  exists2 T, (forall i, z i = 0) -> within_factor 1 T (x_of w) (s_of w) &
    algorithm_4_1 ln (stall_A R) gamma rho T (x_of w) (s_of w) (x_of (moved w u a)) (s_of (moved w u a)).
Proof.
move=> z_shadow z_s uE turns; have [px ps] := (positiveP w).1 pw; have w0 i := lt0r_neq0 (pw i).
pose Z := \col_i (x_of w i 0 * z i); pose d := \row_i (x_of w i 0 / s_of w i 0).
have HE (v : 'cV_4) : (diag_mx d + Z *m Z^T) *m v = diag_mx d *m v + dot Z v *: Z.
  by rewrite mulmxDl outer_mul.
have [|T pd TT] := @matrix_root _ _ (diag_mx d + Z *m Z^T).
  have [|sym pd] := @diagonal_definite _ _ d; first by move=> i; rewrite mxE divr_gt0.
  split=> [|v v0]; first by rewrite !transposeE sym.
  by rewrite HE !dotE (dotC v Z) ltr_paddr ?pd // -expr2 sqr_ge0.
have scales : first_order T (x_of w) (s_of w).
  split; rewrite // TT HE (_ : dot Z _ = 0) ?scale0r ?addr0.
  - by apply/colP => i; rewrite mul_diag_mx mxE [d _ _]mxE divfK ?lt0r_neq0.
  - by move: z_s; rewrite dot_sum !sum_four !mxE /=; lra.
  - by apply/colP => i; rewrite mul_diag_mx mxE [d _ _]mxE ![shadow _ _ _]mxE mulrAC divff ?mul1r ?lt0r_neq0.
  rewrite dot_sum -[RHS]z_shadow; apply: eq_bigr => i _.
  by rewrite [Z _ _]mxE [shadow _ _ _]mxE mulrAC divff ?mul1r ?lt0r_neq0.
exists T.
  move=> zero v /=; rewrite TT HE !mul1r (_ : dot v _ = \sum_i x_of w i 0 / s_of w i 0 * v i 0 ^+ 2) //.
  by rewrite dot_sum; apply: eq_bigr => i _; rewrite mul_diag_mx !mxE zero; lra.
pose dx := \col_i if i == i1 then 0 else w i * u i; pose ds := \col_i if i == i1 then w i * u i else 0.
have xE t : x_of w + t *: dx = x_of (moved w u t) by apply/colP => i; rewrite !mxE /moved; case: ifP => _; lra.
have sE t : s_of w + t *: ds = s_of (moved w u t) by apply/colP => i; rewrite !mxE /moved; case: ifP => _; lra.
have system : system_4_1 (stall_A R) gamma T (x_of w) (s_of w) dx ds.
  apply/(system_direction _ _ _ _ scales); split.
  - by apply/rowP => i; rewrite !mxE sum_four !mxE /=; lra.
  - by exists (w i1 * u i1)%:M; rewrite mul_mx_scalar; apply/colP; apply: each_of_four; rewrite !mxE /=; lra.
  rewrite TT HE (_ : dot Z ds = w i1 * z i1 * u i1); last by rewrite dot_sum sum_four !mxE /=; lra.
  move: (w i1 * z i1 * u i1) uE => y uE; apply/colP => i; rewrite mul_diag_mx muE !mxE uE /target.
  by move: (mean w) => g; case: ifP => _; field; rewrite ?w0 ?oner_neq0.
have gap t : 4 * mean (moved w u t) = 4 * mean w * (1 - t * c).
  by rewrite -!gapE -xE -sE (first_order_gap (isT : 0 < 4)%N ps scales system).
have g0 : 0 < 4 * mean w by move: mean_gt0; lra.
have insideP t : inside u t <-> forall i, 0 < moved w u t i.
  split=> [/andP[_ /forallP pos] i|pos]; first exact: mulr_gt0.
  apply/andP; split; last by apply/forallP => i; rewrite -(pmulr_rgt0 _ (pw i)) pos.
  by rewrite -(pmulr_rgt0 _ g0) -gap /mean; move: (pos i1) (pos i2) (pos i3) (pos i4); lra.
split=> //; exists dx, ds, a; split=> //; have /and3P[a0 ia _] := turns; split=> [|t []].
  by rewrite xE sE; have /insideP/positiveP[] := ia.
rewrite !xE !sE => _ pxt pst; have /positiveP/insideP it := conj pxt pst.
have := critical_least turns it; case/andP: ia it => ga /forallP pa /andP[gt /forallP pt].
rewrite !phiE !gap !sum_four /moved !(log.1 _ _ g0) // !(log.1 _ _ (pw _)) //; lra.
Qed.

End Step.

Definition start (i : 'I_4) : R := [:: 4; 1; 2; 1]`_i.
Definition room r w := forall i, start i - 1 / 4 + r <= w i /\ w i <= start i + 1 / 4 - r.

Lemma startE : x_of start = stall_x0 R /\ s_of start = stall_s0 R.
Proof. by split; apply/colP; apply: each_of_four; rewrite !mxE. Qed.

(* A large z_4 makes u_4 as negative as we please, and the step then uses half the room at most. *)
Lemma stalling_step r w : 0 < r -> room r w -> {w' | room (r / 2) w' /\
  exists T, algorithm_4_1 ln (stall_A R) gamma rho T (x_of w) (s_of w) (x_of w') (s_of w')}.
Proof.
move=> r0 box; move: (box i1) (box i2) (box i3) (box i4); rewrite /start /= => b1 b2 b3 b4.
have range : forall i, 0 < w i /\ w i <= 5 by apply: each_of_four; move: b1 b2 b3 b4 r0; lra.
have pw i := (range i).1; have mean0 := mean_gt0 pw.
have [above apart r1] : [/\ mean w < w i1, 0 < w i3 - w i2 & r <= 1].
  by rewrite /mean; split; move: b1 b2 b3 b4 r0; lra.
have q1 : target w i1 < 0.
  by rewrite subr_lt0 mulrA ltr_pdivr_mulr //; move: above mean0 gamma01; nra.
have slope := first_fall pw above; pose C := (4 + rho) * 2 + \sum_i target w i.
have C4 : 4 <= C by rewrite /C; move: slope rho0 gamma01; nra.
pose L := r ^+ 2 / 200 / C; have LC : L * C = r ^+ 2 / 200 by rewrite divfK // lt0r_neq0 //; move: C4; lra.
have [L0 L1] : 0 < L /\ L <= 1 / 2.
  by move: (L) (C) LC C4 (exprn_gt0 2 r0) (exprn_ile1 2 (ltW r0) r1) (r ^+ 2) => ? ? + + + + _; nra.
clearbody L; pose y := w i1 * target w i1 / (1 + w i1); have w1 := addr_gt0 ltr01 (pw i1).
have y0 : y != 0 by rewrite !mulf_neq0 ?invr_eq0 ?(ltr0_neq0 q1) ?lt0r_neq0.
pose z4 := (target w i4 + L^-1) / y; pose z3 := (w i2 * (1 + z4) - w i1 - w i4 * z4) / (w i3 - w i2).
pose z (i : 'I_4) := [:: 1; - 1 - z3 - z4; z3; z4]`_i; pose u i := target w i - z i * y.
have z_shadow : \sum_i z i = 0 by rewrite sum_four /z /=; lra.
have z_s : \sum_i w i * z i = 0 by rewrite sum_four /z /= /z3; clearbody z4; field; apply: lt0r_neq0.
have uE i : u i = target w i - z i * (w i1 * z i1 * u i1).
  by congr (_ - _ * _); rewrite /u /z /y /=; move: (target w i1) => q; field; apply: lt0r_neq0.
have u4 : L * u i4 = -1 by rewrite /u /z /= divfK // opprD addNKr mulrN divff ?lt0r_neq0.
have sum : \sum_i u i = \sum_i target w i by rewrite sumrB -mulr_suml z_shadow mul0r subr0.
clearbody u z; have /sigW[a turns] : exists a, critical u a.
  by apply: (@critical_exists _ i4); rewrite ?sum //; move: u4 L0 L1 gamma01; nra.
exists (moved w u a); split; last by have [T _ step] := iteration pw z_shadow z_s uE turns; exists T.
case/and3P: turns => a0 ia /eqP zero i; have /andP[ga /forallP pa] := ia.
have aL : a <= L by move: (mulr_gt0 L0 (pa i4)) (congr1 ( *%R a) u4); lra.
have : (4 + rho) * c / (1 - a * c) <= (4 + rho) * 2.
  by rewrite -mulrA ler_pmul2l ?ler_pdivr_mulr //; move: aL L1 a0 gamma01 rho0; nra.
move: (fall_bound i (ltW a0) ia); rewrite zero sum => bound gentle.
have : a * u i ^+ 2 / (1 + a * u i) <= C by move: bound gentle; rewrite /C; lra.
rewrite ler_pdivr_mulr // => /(ler_wpmul2l (ltW a0)) square.
have : (a * u i) ^+ 2 <= r ^+ 2 / 200 * (1 + a * u i).
  by move: square (ler_wpmul2r (mulr_ge0 (le_trans (ler0n _ 4) C4) (ltW (pa i))) aL); rewrite -LC; lra.
rewrite /moved; move: (a * u i) => t small.
have t1 : t <= 1 by move: (r ^+ 2) small (exprn_gt0 2 r0) (exprn_ile1 2 (ltW r0) r1) => ?; nra.
have : t ^+ 2 <= (r / 10) ^+ 2 by move: small (ler_wpmul2l (sqr_ge0 r) t1); lra.
rewrite -real_normK ?num_real // ler_sqr ?nnegrE //; last by move: r0; lra.
rewrite ler_norml => /andP[/(ler_wpmul2l (ltW (pw i))) low /(ler_wpmul2l (ltW (pw i))) high].
by move: low high (ler_wpmul2l (ltW r0) (range i).2) (box i); lra.
Qed.

(* With T^2 = X S^-1 the run never lands on the central path, so each line search has a minimiser. *)
Lemma affine_step w : 0 < gamma /\ gamma < 1 -> (forall i, 0 < w i) -> w i1 != w i2 ->
  {w' | ((forall i, 0 < w' i) /\ w' i1 != w' i2) /\ exists2 T, within_factor 1 T (x_of w) (s_of w) &
     algorithm_4_1 ln (stall_A R) gamma rho T (x_of w) (s_of w) (x_of w') (s_of w')}.
Proof.
move=> [gamma0 gamma1] pw apart; have mean0 := mean_gt0 pw; have w0 i := lt0r_neq0 (pw i).
have /sigW[a turns] : exists a, critical (target w) a.
  have [j /= above|below] := pickP (fun j => mean w < w j).
    apply: (@critical_exists _ j (first_fall pw above)).
    by move: above; rewrite -{1}[w j]mul1r -ltr_pdivr_mulr // -(ltr_pmul2l gamma0) /target; lra.
  have {}below i : w i <= mean w by rewrite leNgt below.
  by case/eqP: apart; move: (below i1) (below i2) (below i3) (below i4); rewrite /mean; lra.
exists (moved w (target w) a); split; last first.
  have [| |i|T within step] := @iteration _ pw (fun=> 0) _ _ _ _ _ turns; rewrite ?sum_four; try lra.
  by exists T => //; apply: within.
case/and3P: turns => _ /andP[_ /forallP pa] zero; split=> [i|]; first exact: mulr_gt0.
rewrite -subr_eq0 (_ : _ - _ = (1 - a) * (w i1 - w i2)); last first.
  by rewrite /moved /target; move: (mean w) => g; field; rewrite !w0.
rewrite mulf_neq0 ?subr_eq0 //; apply: contraTneq zero => <-.
have -> : fall (target w) 1 = rho * c / gamma.
  have w4 : w i4 = 4 * mean w - w i1 - w i2 - w i3 by rewrite /mean; lra.
  have term i : target w i / (1 + 1 * target w i) = 1 - w i / (gamma * mean w).
    by rewrite mul1r [1 + _]addrC subrK /target; move: (mean w) mean0 => g g0; field; rewrite !lt0r_neq0.
  rewrite /fall sum_four !term w4 (_ : 1 - 1 * c = gamma); last lra.
  by move: (mean w) mean0 => g g0; field; rewrite !lt0r_neq0.
by rewrite gt_eqF // divr_gt0 // mulr_gt0 // subr_gt0.
Qed.

End Stall.

Theorem theorem_4_3_stall (R : rcfType) (ln : R -> R) : logarithm ln -> stall_statement ln.
Proof.
move=> log; have [x0E s0E] := startE R; split.
  exists (x_of (fun=> 0)), (s_of (fun=> 0)); split; last by rewrite gapE /mean; lra.
    split=> [|i]; last by rewrite mxE; case: ifP; rewrite ?ler01.
    by apply/rowP => i; rewrite !mxE !sum_four !mxE /=; lra.
  split=> [|i]; last by rewrite mxE; case: ifP; rewrite ?ler01.
  by exists (- (4))%:M; rewrite mul_mx_scalar; apply/colP; apply: each_of_four; rewrite !mxE /=; lra.
move=> gamma rho /andP gamma01 rho0; pose r k : R := iter k (fun r => r / 2) (1 / 4).
have r0 k : 0 < r k by elim: k => [|k]; rewrite /r /=; lra.
have [i|w first run] := @endless _ (fun k => room (r k)) _ (start R) _
  (fun k w => stalling_step log gamma01 rho0 (r0 k)); first by rewrite /r /=; lra.
exists (fun k => x_of (w k)), (fun k => s_of (w k)); split=> [||k|k i|k]; rewrite ?first //.
- exact: (run k).2.
- rewrite -x0E -s0E !mxE !ler_norml; have := (run k).1 i; move: (r k) (r0 k) => d d0 box.
  by case: ifP => _; split; apply/andP; move: d0 box; lra.
have box := (run k).1; move: (box i1) (box i2) (box i3) (box i4) (r0 k).
by rewrite gapE /mean /start /=; lra.
Qed.

Theorem bounded_run_exists (R : rcfType) (ln : R -> R) : logarithm ln -> bounded_run_statement ln.
Proof.
move=> log gamma rho /andP strict rho0; have [x0E s0E] := startE R.
have gamma01 : 0 <= gamma /\ gamma <= 1 by move: strict; lra.
have [|w first run] := @endless _ (fun _ w => (forall i, 0 < w i) /\ w i1 != w i2) _ (start R) _
  (fun _ w good => affine_step log gamma01 rho0 strict good.1 good.2).
  by split; [apply: each_of_four|apply/negbT/gt_eqF]; rewrite /start /=; lra.
by exists (fun k => x_of (w k)), (fun k => s_of (w k)); split=> [||k]; rewrite ?first //; case: (run k).
Qed.
