(* Corollary 3.9 at every iteration, long steps included, and Theorem 3.14 with exact norms. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Scaling Direction Runs Norms Bounds Induction.
From Certify Require Import Theorem33 Conditions Headline Eigenvalues PrintedBounds Spectral.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Exact.
Variable R : rcfType.

Lemma euclideanE n (v : 'cV[R]_n) : euclidean v = length v.
Proof. by rewrite /euclidean -length_sqr sqrtr_sqr ger0_norm ?length_ge0. Qed.

Lemma operator_normP m n (M : 'M[R]_(m, n)) c : operator_norm M c ->
  norm_at_most M c /\ forall d, norm_at_most M d -> c <= d.
Proof.
case=> bound [u]; rewrite !euclideanE => unit Mu; split=> [|d [_ /(_ u)]]; last by rewrite Mu unit mulr1.
by split=> [|v]; [rewrite -Mu length_ge0|rewrite -!euclideanE].
Qed.

Lemma least_above n (M : 'M[R]_n) lam t : least_eigenvalue M lam -> eigenvalues_above t M -> t <= lam.
Proof. by case=> _ [u unit Mu] /(_ u); rewrite Mu dotZr unit !mulr1. Qed.

Lemma least_gt0 n (M : 'M[R]_n) lam : positive_definite M -> least_eigenvalue M lam -> 0 < lam.
Proof.
case=> _ pd [_ [u unit Mu]]; have := pd u; rewrite Mu dotZr unit mulr1; apply.
by apply: (@dot_gt0_neq0 _ _ u); rewrite unit ltr01.
Qed.

Variables (x s dx ds : nat -> 'cV[R]_4) (H : nat -> 'M[R]_4) (alpha_max : nat -> R).
Local Notation A := (thesis_A R).
Local Notation e := (ones R).
Local Notation tau := (999 / 1000 : R).
Local Notation gap k := (dot (x k) (s k)).
Local Notation bound := (printed_bound x s dx ds alpha_max).
Local Notation relaxed_2 := (condition_2 tau x s dx ds H alpha_max 8 8 (19 / 10)).

Lemma boundE k lam : bound k lam = up_H tau x s dx ds alpha_max 8 8 (19 / 10) k lam.
Proof. by rewrite /printed_bound /up_H /scaling_change !euclideanE; congr (_ * (_ / _ + _ / _ + _ / _)); lra. Qed.

Section Run.
Hypothesis run : algorithm_3_3 A e e tau x s dx ds H alpha_max.
Let input := thesis_admissible R.
Let sizes := thesis_size_bounds R.
Let definite k := (run_scaling input run k).1.

Lemma small_iterates k : [/\ length (x k) <= 4, length (s k) <= 4 & gap k <= 4].
Proof.
have sum (v : 'cV[R]_4) : dot e v = \sum_i v i 0.
  by rewrite dot_sum; apply: eq_bigr => i _; rewrite mxE mul1r.
have [] : [/\ dot e (x k) <= 4, dot e (s k) <= 4 & gap k <= 4].
  elim: k => [|k []].
    by rewrite (first_x run) (first_s run) sum !big_ord_recl big_ord0 !mxE; split; lra.
  move=> primal dual g; have [primal' dual'] := objectives_monotone input run k.
  split; [exact: le_trans primal|exact: le_trans dual|rewrite (run_gap input run)].
  by move: g (mulr_gt0 (run_step_range input run k).1 (run_gap_gt0 input run k)); lra.
have [[_ px] [_ ps]] := iterates_feasible input run k.
by rewrite !sum => /(le_trans (length_le_sum px)) ? /(le_trans (length_le_sum ps)).
Qed.

(* Lemma 3.8 needs a step of at most 1/2. For a longer one, each term of update (3.9) is small enough by itself. *)
Lemma long_step k lam : 1 / 2 < tau * alpha_max k -> 0 < lam -> eigenvalues_above lam (H k) ->
  forall v, length ((H k.+1 - H k) *m v) <= bound k lam * length v.
Proof.
move=> long lam0 above v; have scales := run_scaling input run k; have solved := solves run k.
have [x4 s4 g4] := small_iterates k; have [x4' _ _] := small_iterates k.+1.
have g0 := run_gap_gt0 input run k; have g0' := run_gap_gt0 input run k.+1.
have floor : 49 / 100 <= gap k.+1.
  have [_ _ /(_ _ _ _ _ _ _ run) [/(_ k.+1) + _ _]] := thesis_limits R; apply: le_trans.
  by rewrite -[49 / 100]/(of_Q (Qmake 49%Z 100%positive)) -of_Q_le.
have := run_gap input run k; have := next_x run k; have := next_s run k.
rewrite /printed_bound !euclideanE /=; move: (tau * _) long => a long s'E x'E g'E.
have a1 : a <= 9 / 10 - 1 / 50 by move: floor g4 g0; rewrite g'E; nra.
pose P := 19 / 10 * lam; have P0 : 0 < P by rewrite /P; move: lam0; lra.
have curvature j : P <= dot (s j) (H k *m s j).
  have [_ _ /(ler_wpmul2l (ltW lam0))] := iterates_bounded input run sizes j.
  by move: (above (s j)); rewrite /P; lra.
have Pg : P <= gap k by rewrite dotC -{1}scales.2.
have square (u : 'cV[R]_4) : length u <= 4 -> dot u u <= 16.
  by rewrite -length_sqr; move: (length_ge0 u); nra.
have outer (u : 'cV[R]_4) b d low : dot u u <= b -> 0 < low -> low <= d ->
    length ((dot u v / d) *: u) <= b / low * length v.
  move=> ub low0 lowd; have d0 := lt_le_trans low0 lowd.
  have : dot u u / d <= b / low by rewrite ler_pmul ?square_ge0 ?invr_ge0 ?(ltW d0) ?lef_pinv.
  move/(ler_wpmul2r (length_ge0 v)); rewrite lengthZ normrM normfV (gtr0_norm d0) -length_sqr.
  by move: (ler_wpmul2r (divr_ge0 (length_ge0 u) (ltW d0)) (dot_abs u v)); lra.
have image : dot (H k *m s k.+1) (H k *m s k.+1) <= 52.
  have -> : H k *m s k.+1 = (2 - a) *: x k - x k.+1.
    by rewrite s'E x'E !mulE scales.2 (direction_mul solved); entrywise; by_ring.
  have cross := dot_ge0 (iterates_feasible input run k).1.2 (iterates_feasible input run k.+1).1.2.
  have factor : 0 <= 2 - a /\ (2 - a) ^+ 2 <= 9 / 4 by move: long a1; nra.
  move: (ler_pmul (sqr_ge0 _) (square_ge0 _) factor.2 (square _ x4)) (square _ x4') (mulr_ge0 factor.1 cross).
  by rewrite !dotE (dotC (x k.+1) (x k)); lra.
have c0 : 0 < 1 - a by move: a1; lra.
rewrite mulmxBl (next_H run) (update_mul _ _ _ scales.1.1) -(addrA (H k *m v)) [H k *m v + _]addrC addrK.
apply: le_trans (lengthD _ _) _; rewrite lengthN.
apply: le_trans (ler_add (outer _ _ _ _ (square _ x4') (mulr_gt0 c0 P0) _) (outer _ _ _ _ image P0 (curvature _))) _.
  by rewrite g'E ler_pmul2l.
rewrite -mulrDl; apply: (ler_wpmul2r (length_ge0 v)); rewrite [_ * gap k]mulrC -(mulrA (gap k)) -/P.
have p0 := length_ge0 (dx k); have q0 := length_ge0 (ds k).
have slope : 128 <= (512 * length (ds k) + 1024 * length (dx k)) / gap k.
  move: (dot_le (s k) (- dx k)) (dot_le (x k) (- ds k)) (slopes_sum scales solved).
  by rewrite ler_pdivl_mulr // !lengthN !dotE; move: (ler_wpmul2r p0 s4) (ler_wpmul2r q0 x4) (p0); lra.
have enough : 16 / (1 - a) <= 256 * a - 52 by rewrite ler_pdivr_mulr //; move: long a1; nra.
have a0 : 0 <= a by move: long; lra.
have I0 : 0 <= P^-1 by rewrite invr_ge0 ltW.
have G0 : 0 <= (gap k)^-1 by rewrite invr_ge0 ltW.
clearbody P; move: (ler_wpmul2l I0 enough) (ler_wpmul2l (mulr_ge0 a0 I0) slope); rewrite !invfM.
move: (mulr_ge0 (mulr_ge0 a0 I0) p0) (mulr_ge0 (mulr_ge0 a0 I0) (sqr_ge0 (length (dx k)))).
by move: (mulr_ge0 (mulr_ge0 a0 G0) p0) (mulr_ge0 (mulr_ge0 a0 G0) (sqr_ge0 (length (dx k)))); lra.
Qed.

Lemma bound_falls k lam lam' : 0 < lam -> lam <= lam' -> grows 1 (bound k lam) (bound k lam').
Proof.
move=> lam0; rewrite -{1}[lam]mul1r => /(growsV ltr01 lam0); rewrite invr1 => gl.
have p0 := length_ge0 (dx k); have q0 := length_ge0 (ds k); have p2 := sqr_ge0 (length (dx k)).
have g0 : 0 <= (gap k)^-1 by rewrite invr_ge0 ltW ?(run_gap_gt0 input run).
have times (c u v : R) : 0 <= c -> grows 1 u v -> grows 1 (c * u) (c * v).
  by move=> /grows_const gc /(growsM gc); rewrite mulr1.
have L0 : 0 <= (19 / 10 : R)^-1 by rewrite invr_ge0; lra.
rewrite /printed_bound !euclideanE /= !(invfM _ lam) !(invfM _ lam') (invfM _ (gap k)).
apply: (times _ _ _ (ltW (run_step_range input run k).1)); apply: growsD; first apply: growsD.
- by apply: (times _ _ _ _ (times _ _ _ (mulr_ge0 L0 g0) gl)); move: p0 q0; lra.
- by apply/grows_const/mulr_ge0 => //; move: p0 p2; lra.
by apply: (times _ _ _ _ (times _ _ _ L0 gl)); move: p0 p2; lra.
Qed.

(* Condition 2 with any bounds in place of the norms and eigenvalues implies it with the exact ones. *)
Lemma exact_condition a nb l k : data_bounds A e a nb l -> relaxed_2 a nb l k ->
  printed_condition_2 x s dx ds H alpha_max k.
Proof.
case=> A_size b_size l0 l_below [t [t' [Lam [[t0 above below t0' above']]]]].
rewrite /up_dx /up_ds -boundE => small_H small_ds small_dx.
have [lam least] := least_eigenvalue_exists (definite k).1.
have [lam' least'] := least_eigenvalue_exists (definite k.+1).1.
have [|lA leastA] := @least_eigenvalue_exists _ _ (A *m A^T); first by rewrite trmx_mul trmxK.
have [nH normH] := operator_norm_exists (H k); have [nA normA] := operator_norm_exists A.
exists lam, lam', nH, nA, lA; split=> //; rewrite !euclideanE.
have times (u v u' v' : R) : grows 1 u u' -> grows 1 v v' -> grows 1 (u * v) (u' * v').
  by move=> gu /(growsM gu); rewrite mulr1.
have lower (u v : R) : 0 <= v -> v <= u -> grows 1 u v by move=> v0 vu; split; rewrite ?mul1r ?(le_trans v0 vu).
have inverse (u v : R) : 0 < u -> u <= v -> grows 1 u^-1 v^-1.
  by move=> u0 uv; rewrite -invr1; apply: growsV; rewrite ?mul1r ?ltr01.
have chain (u v b : R) : grows 1 u v -> u <= b -> v <= b by case=> _ _; lra.
have tl := least_above least above; have gH := bound_falls k t0 tl.
have [[nA0 _] /(_ _ A_size) /(lower _ _ nA0) gA] := operator_normP normA.
have [[nH0 _] /(_ _ (definite_norm (isT : 0 < 4)%N (definite k) below)) /(lower _ _ nH0) gLam] :=
  operator_normP normH.
have gl := inverse _ _ l0 (least_above leastA l_below).
have := times _ _ _ _ (times _ _ _ _ (times _ _ _ _ gH (times _ _ _ _ gA (times _ _ _ _ gA gA)))
  (lower _ _ (length_ge0 _) b_size)) (times _ _ _ _ (times _ _ _ _ (inverse _ _ t0 tl)
  (inverse _ _ t0' (least_above least' above'))) (times _ _ _ _ gl gl)).
rewrite -!invfM => gs; split=> [|i|i].
- by apply: chain gH _; move: small_H tl; lra.
- exact: chain gs (small_ds i).
apply: chain (small_dx i); apply: growsD (times _ _ _ _ gLam gs).
apply: growsD (grows_const _) (times _ _ _ _ gH (grows_const (length_ge0 _))).
exact: mulr_ge0 (ltW (run_step_range input run k).1) (length_ge0 _).
Qed.

Lemma relaxed_condition k : printed_condition_2 x s dx ds H alpha_max k ->
  exists a l, data_bounds A e a (length (A *m e)) l /\ relaxed_2 a (length (A *m e)) l k.
Proof.
case=> lam [lam' [nH [nA [lA [[least least' /operator_normP [[_ normH] _] /operator_normP [normA _] leastA]]]]]].
rewrite !euclideanE boundE => -[small_H small_ds small_dx]; exists nA, lA; split.
  split=> //; last exact: leastA.1.
  by have [_ _ l0 /(least_above leastA)] := thesis_data_bounds R; apply: lt_le_trans.
exists lam, lam', nH; split=> //; split; [exact: least_gt0 least|exact: least.1| |exact: least_gt0 least'|exact: least'.1].
by move=> v; move: (dot_le v (H k *m v)) (ler_wpmul2l (length_ge0 v) (normH v)); rewrite -length_sqr; lra.
Qed.

End Run.

Theorem corollary_3_9_printed : corollary_3_9_statement x s dx ds H alpha_max.
Proof.
move=> run k; have input := thesis_admissible R; have pd := (run_scaling input run k).1.
have [lam least] := least_eigenvalue_exists pd.1; have lam0 := least_gt0 pd least.
have [change norm] := operator_norm_exists (H k.+1 - H k); exists lam, change; split=> //.
apply: (operator_normP norm).2; have [short|long] := lerP (tau * alpha_max k) (1 / 2).
  by rewrite boundE; apply: (corollary_3_9 input run (thesis_size_bounds R) short lam0 least.1).
by split; [case: (bound_falls run k lam0 (lexx _))|apply: long_step least.1].
Qed.

Theorem theorem_3_14_printed : theorem_3_14_statement x s dx ds H alpha_max.
Proof.
move=> run; split.
  by have [one /(exact_condition run (thesis_data_bounds R)) two] := thesis_conditions run.
move=> k i one /(relaxed_condition run) [a [l [data two]]].
have [one' /(exact_condition run data) two' shrinks] :=
  theorem_3_14 (thesis_admissible R) run (thesis_size_bounds R) data (thesis_factors R) one two.
by split=> //; move: shrinks; lra.
Qed.

End Exact.
