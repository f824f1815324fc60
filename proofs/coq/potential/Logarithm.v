(* Logarithms, the measures psi and phi, and Theorem 2.12. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Potential.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Logarithm.
Variables (R : rcfType) (ln : R -> R).
Hypothesis log : logarithm ln.

Lemma ln_div a b : 0 < a -> 0 < b -> ln (a / b) = ln a - ln b.
Proof. by move=> a0 b0; rewrite -{2}(divfK (lt0r_neq0 b0) a) (log.1 _ b) ?addrK ?divr_gt0. Qed.

Lemma ln_inv a : 0 < a -> ln a^-1 = - ln a.
Proof. by move=> a0; have := ln_div ltr01 ltr01; rewrite -[a^-1]div1r divr1 ln_div //; lra. Qed.

Lemma ln_tangent a b : 0 < a -> 0 < b -> ln a - ln b <= a / b - 1.
Proof. by move=> a0 b0; rewrite -ln_div // log.2 ?divr_gt0. Qed.

Lemma ln_le a b : 0 < a -> 0 < b -> (ln a <= ln b) = (a <= b).
Proof.
move=> a0 b0; have [ab|ba] := lerP a b.
  by apply/idP; move: ab (ln_tangent a0 b0); rewrite -{1}[b]mul1r -ler_pdivr_mulr //; lra.
apply/negbTE; rewrite -ltNge.
by move: ba (ln_tangent b0 a0); rewrite -{1}[a]mul1r -ltr_pdivr_mulr //; lra.
Qed.

Lemma ln_small_change z t : 0 < z -> t ^+ 2 <= 1 / 4 ->
  0 < z * (1 + t) /\ ln z + (t - 2 * t ^+ 2) <= ln (z * (1 + t)).
Proof.
move=> z0 small; have half : 1 / 2 <= 1 + t by move: small (sqr_ge0 (t + 1 / 2)); lra.
have t0 : 0 < 1 + t by move: half; lra.
rewrite mulr_gt0 // log.1 //; split=> //; have := @log.2 (1 + t)^-1; rewrite invr_gt0 ln_inv // => /(_ t0).
suff : (1 + t)^-1 <= 1 - t + 2 * t ^+ 2 by lra.
by rewrite -div1r ler_pdivr_mulr //; move: (ler_wpmul2l (sqr_ge0 t) half); lra.
Qed.

Section Point.
Variables (n : nat) (x s : 'cV[R]_n).
Hypotheses (n0 : (0 < n)%N) (px : positive_vector x) (ps : positive_vector s).

Definition share i := x i 0 * s i 0 / mu x s.

Lemma sum_constant (a : R) : \sum_(i < n) a = n%:R * a.
Proof. by rewrite sumr_const card_ord mulr_natl. Qed.

Lemma mu_gt0 : 0 < mu x s.
Proof. by rewrite divr_gt0 ?dot_gt0 ?ltr0n. Qed.

Lemma gap_mu : dot x s = n%:R * mu x s.
Proof. by rewrite mulrC divfK // pnatr_eq0 -lt0n. Qed.

Lemma share_gt0 i : 0 < share i.
Proof. by apply: divr_gt0 mu_gt0; apply: mulr_gt0. Qed.

Lemma sum_share : \sum_i share i = n%:R.
Proof. by rewrite -mulr_suml -dot_sum gap_mu mulfK // lt0r_neq0 // mu_gt0. Qed.

(* The thesis's n mu mu~, less n, is a sum of squares. *)
Lemma share_spread : \sum_i (share i)^-1 = n%:R + \sum_i (share i - 1) ^+ 2 / share i.
Proof.
rewrite [in RHS](eq_bigr (fun i => share i - 2 + (share i)^-1)) => [|i _].
  by rewrite big_split sumrB /= sum_share sum_constant; lra.
by move: (share i) (share_gt0 i) => t /lt0r_neq0 t0; field.
Qed.

Lemma spread_term i : 0 <= (share i - 1) ^+ 2 / share i.
Proof. exact: divr_ge0 (sqr_ge0 _) (ltW (share_gt0 i)). Qed.

Lemma psi_sum : psi ln x s = \sum_i (share i - 1 - ln (share i)).
Proof.
rewrite 2!sumrB sum_share [in RHS](eq_bigr (fun i => ln (x i 0) + ln (s i 0) - ln (mu x s))
  (F1 := fun i => ln (share i))) => [|i _].
  by rewrite sumrB big_split /= !sum_constant /psi; lra.
by rewrite ln_div ?mu_gt0 ?mulr_gt0 // log.1.
Qed.

Let psi_term i : 0 <= share i - 1 - ln (share i).
Proof. by rewrite subr_ge0 log.2 ?share_gt0. Qed.

(* Proposition 2.8. *)
Lemma psi_ge0 : 0 <= psi ln x s.
Proof. by rewrite psi_sum sumr_ge0. Qed.

Lemma share_bound B i : 0 < B -> 1 + psi ln x s <= ln B -> (share i)^-1 <= B.
Proof.
move=> B0; rewrite -(ln_le _ B0) ?ln_inv ?invr_gt0 ?share_gt0 // psi_sum (bigD1 i) //=.
by have := @sumr_ge0 _ _ (index_enum _) (fun j => j != i) _ (fun j _ => psi_term j); move: (share_gt0 i); lra.
Qed.

Lemma phi_psi rho : phi ln rho x s = psi ln x s + rho * ln (dot x s) + n%:R * ln n%:R.
Proof. by rewrite /phi /psi ln_div ?dot_gt0 ?ltr0n //; lra. Qed.

End Point.

Theorem theorem_2_12 : theorem_2_12_statement ln.
Proof.
move=> n x s rho epsilon delta K n0 rho0 /andP[e0 _] delta0 K0 positive start falls enough.
have total k : (k <= K)%N -> phi ln rho (x k) (s k) <= phi ln rho (x 0%N) (s 0%N) - k%:R * delta.
  elim: k => [_|k IH kK]; first lra.
  by rewrite mulrSr; move: (IH (ltnW kK)) (falls k kK); lra.
have [px ps] := positive 0%N isT; have [px' ps'] := positive K (leqnn K).
have := total K (leqnn K); rewrite !phi_psi // => fallen; have central := psi_ge0 n0 px' ps'.
have {}rho0 : 0 < rho.
  move: rho0; rewrite le0r => /orP[/eqP zero|//]; move: fallen start central; rewrite {1 2 3}zero.
  by rewrite -(ltr0n R) in K0; move: (mulr_gt0 K0 delta0); lra.
rewrite -ln_le ?mulr_gt0 ?dot_gt0 // log.1 ?dot_gt0 // -(ler_pmul2l rho0).
by move: fallen start central enough; rewrite ln_inv //; lra.
Qed.

End Logarithm.
