(* The Newton system near a vertex, in ratios. u = d_x / x, v = d_s / s, and w is each column's share of
   the gap. In each column one of x and s is small. Its ratio is r, and that of the other is l. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Certify Require Import Arithmetic.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Constants.
Variables (R : realFieldType) (xi theta : R).

(* A bound on each |l|, if F bounds the mean of |u + c v|. *)
Definition drift (F : R) := theta * F / (1 - theta).
Definition row_bound (b phi : R) := 1 + xi * (1 / b + (1 + phi) * ((1 + xi / (4 * b)) / 2)).
Definition loss (gamma : R) := xi * gamma + (1 + xi) * drift (1 + gamma).

End Constants.

Section Ratios.
Variables (R : realFieldType) (n : nat) (basic : pred 'I_n) (w c u v : 'I_n -> R) (xi theta : R).

Definition mean (f : 'I_n -> R) := \sum_i w i * f i.

Let r i := if basic i then v i else u i.
Let l i := if basic i then u i else v i.

Record coupled : Prop := {
  shares_gt0 : forall i, 0 < w i;
  shares_sum : \sum_i w i = 1;
  xi_ge1 : 1 <= xi;
  factors_within : forall i, c i <= xi /\ 1 <= xi * c i;
  theta_within : 0 <= theta /\ theta < 1;
  pulled : forall i, xi * `|l i| <= theta * mean (fun j => `|r j|) }.

Hypothesis near : coupled.
Let xi1 := xi_ge1 near.
Let xi0 : 0 < xi. Proof. by move: xi1; lra. Qed.
Let c0 i : 0 < c i. Proof. by move: (factors_within near i) xi1; nra. Qed.

Lemma mean_le f g : (forall i, f i <= g i) -> mean f <= mean g.
Proof. by move=> fg; apply: ler_sum => i _; rewrite ler_pmul2l ?(shares_gt0 near). Qed.

Lemma mean_eq f g : f =1 g -> mean f = mean g.
Proof. by move=> fg; apply: eq_bigr => i _; rewrite fg. Qed.

Lemma meanD f g : mean (fun i => f i + g i) = mean f + mean g.
Proof. by rewrite -big_split; apply: eq_bigr => i _; rewrite mulrDr. Qed.

Lemma meanZ a f : mean (fun i => a * f i) = a * mean f.
Proof. by rewrite mulr_sumr; apply: eq_bigr => i _; rewrite mulrCA. Qed.

Lemma mean_constant a : mean (fun=> a) = a.
Proof. by rewrite /mean -mulr_suml (shares_sum near) mul1r. Qed.

Lemma mean_below f a : (forall i, f i <= a) -> mean f <= a.
Proof. by move/mean_le; rewrite mean_constant. Qed.

Lemma mean_above f a : (forall i, a <= f i) -> a <= mean f.
Proof. by move/mean_le; rewrite mean_constant. Qed.

Lemma small_ratio i : exists k k', [/\ r i = k * (u i + c i * v i) - k' * l i,
  1 <= xi * k /\ k <= xi & 0 <= k' /\ k' <= xi].
Proof.
have [below above] := factors_within near i; rewrite /r /l; case: (basic i); last first.
  by exists 1, (c i); split; move: xi1 (c0 i) below; lra.
exists (c i)^-1, (c i)^-1; rewrite ler_pdivl_mulr // mul1r -[_^-1 <= _](ler_pmul2r (c0 i)).
rewrite mulVf ?invr_ge0 ?(ltW (c0 i)) ?lt0r_neq0 //.
by split=> //; field; rewrite lt0r_neq0.
Qed.

Section Bounded.
Variable F : R.
Hypothesis sides : mean (fun i => `|u i + c i * v i|) <= F.

Lemma drift_ge0 : 0 <= drift theta F.
Proof.
have [theta0 theta1] := theta_within near; rewrite divr_ge0 ?subr_ge0 ?(ltW theta1) ?mulr_ge0 //.
by apply: le_trans sides; apply: mean_above.
Qed.

Lemma large_ratio i : `|l i| <= drift theta F.
Proof.
have [theta0 theta1] := theta_within near; have := pulled near; set S := mean _ => pull.
have : S <= mean (fun j => xi * `|u j + c j * v j| + theta * S).
  apply: mean_le => j; have [k [k' [-> [k1 kxi] [k'0 k'xi]]]] := small_ratio j.
  have k0 : 0 <= k by move: k1 xi1; nra.
  apply: le_trans (ler_norm_sub _ _) (ler_add _ (le_trans _ (pull j))); by rewrite normrM ger0_norm // ler_wpmul2r.
rewrite meanD meanZ mean_constant /drift ler_pdivl_mulr ?subr_gt0 // -(ler_pmul2l xi0 (_ * _)) => total.
have {}total : (1 - theta) * S <= xi * F by move: total sides xi0; nra.
by move: (pull i) total theta0 theta1; nra.
Qed.

Lemma ratios_above L : 0 <= L -> (forall i, - L <= u i + c i * v i) ->
  forall i, - u i <= xi * (L + drift theta F) /\ - v i <= xi * (L + drift theta F).
Proof.
move=> L0 above i; have /ler_normlP [low high] := large_ratio i; move: (drift _ _) drift_ge0 low high => D D0 low high.
suff : - r i <= xi * (L + D) /\ - l i <= xi * (L + D) by rewrite /r /l; case: (basic i) => -[].
split; last by move: low D0 L0 xi1; nra.
have [k [k' [-> [k1 kxi] [k'0 k'xi]]]] := small_ratio i; have k0 : 0 <= k by move: k1 xi1; nra.
by move: (u i + _) (above i) => f; move: k0 kxi k'0 k'xi high L0 D0; nra.
Qed.

End Bounded.

(* A diagonal scaling, with a centring term. *)
Section Centred.
Variables (e : 'I_n -> R) (gamma : R).
Hypotheses (e0 : forall i, 0 <= e i) (centring : mean e <= gamma) (rows : forall i, u i + c i * v i = e i - 1).

Let sides : mean (fun i => `|u i + c i * v i|) <= 1 + gamma.
Proof.
apply: le_trans (mean_le (g := fun i => 1 + e i) _) _; last by rewrite meanD mean_constant ler_add2l.
by move=> i; rewrite rows; apply/ler_normlP; split; move: (e0 i); lra.
Qed.

Lemma centred_ratios : let C := xi * (1 + drift theta (1 + gamma)) in 1 <= C /\ forall i, - u i <= C /\ - v i <= C.
Proof.
split; first by move: (drift_ge0 sides) xi1; nra.
by apply: (ratios_above sides ler01) => i; rewrite rows; move: (e0 i); lra.
Qed.

Lemma centred_slope least alpha beta : 0 <= least -> least <= alpha <= 1 -> least <= beta <= 1 ->
  alpha * mean u + beta * mean v <= loss xi theta gamma - least / xi.
Proof.
move=> least0 alpha_in beta_in; rewrite -!meanZ -meanD /loss.
move: (drift _ _) (drift_ge0 sides) (large_ratio sides) => D D0 large.
apply: le_trans (mean_le (g := fun i => xi * e i + ((1 + xi) * D - least / xi)) _) _; last first.
  by rewrite meanD meanZ mean_constant addrA !ler_add2r ler_pmul2l.
move=> i; have [t [t' [/andP[t0 t1] /andP[t'0 t'1] ->]]] : exists t t',
    [/\ least <= t <= 1, least <= t' <= 1 & alpha * u i + beta * v i = t * r i + t' * l i].
  by rewrite /r /l; case: (basic i); [exists beta, alpha; rewrite addrC|exists alpha, beta].
have /ler_normlP [low high] := large i; have [k [k' [-> [k1 kxi] [k'0 k'xi]]]] := small_ratio i.
have k0 : 0 <= k by move: k1 xi1; nra.
have fall : least / xi <= t * k by rewrite ler_pdivr_mulr //; move: k1 t0 least0; nra.
have rest : k * e i - k' * l i <= xi * e i + xi * D by move: (e0 i) kxi k'0 k'xi low D0; nra.
have rest0 : 0 <= xi * e i + xi * D by move: (e0 i) D0 xi0; nra.
have : t * (k * e i - k' * l i) <= xi * e i + xi * D by move: (_ - _) (_ + _ * D) rest rest0 least0 t0 t1 => ? ?; nra.
have : t' * l i <= D by move: high D0 least0 t'0 t'1; nra.
by rewrite rows; move: fall; lra.
Qed.

End Centred.

(* The update of a diagonal scaling. *)
Section Updated.
Variables b phi beta : R.
Hypotheses (b0 : 0 < b) (phi0 : 0 <= phi) (orthogonal : mean (fun i => u i * v i) = 0).
Let a := mean v.
Hypothesis betaE : mean (fun i => c i * v i) = beta * mean c.
Hypothesis rows : forall i, u i + c i * v i = - 1 - b * a + c i * beta - phi * (mean c - c i) * (a - beta).

Let uE i : u i = (- 1 - b * a - phi * mean c * (a - beta)) + (beta + phi * (a - beta)) * c i + (- 1) * (c i * v i).
Proof. by move: (rows i); lra. Qed.

Let mean_c0 : 0 <= mean c. Proof. by apply: mean_above => i; apply: ltW. Qed.
Let spread := mean (fun i => c i * (v i - beta) ^+ 2).

Lemma energy : spread + b * a ^+ 2 <= - a.
Proof.
have -> : spread = mean (fun i => (- 1) * (u i * v i) + (- 1 - b * a - phi * mean c * (a - beta)) * v i
                                  + (phi * (a - beta) - beta) * (c i * v i) + beta ^+ 2 * c i).
  by apply: mean_eq => i; rewrite uE; lra.
rewrite 3!meanD 4!meanZ orthogonal betaE -/a.
by move: (mulr_ge0 (mulr_ge0 phi0 mean_c0) (sqr_ge0 (a - beta))); lra.
Qed.

Lemma dual_slope_within : - 1 <= b * a /\ a <= 0.
Proof.
have : 0 <= spread by apply: mean_above => i; rewrite mulr_ge0 ?sqr_ge0 ?ltW.
move: energy => below spread0; have {below spread0} sign : a * (1 + b * a) <= 0 by move: below spread0; lra.
have a0 : a <= 0 by move: sign (mulr_ge0 (ltW b0) (sqr_ge0 a)); lra.
by split=> //; move: (mulr_ge0_le0 (ltW b0) sign); nra.
Qed.

Lemma updated_slope : mean u + mean v <= - (1 / Num.max b 1).
Proof.
rewrite (mean_eq uE) 2!meanD 2!meanZ mean_constant betaE -/a; have [ba a0] := dual_slope_within.
case: (lerP b 1) => b1; first by rewrite divr1; move: a0 b1; nra.
by rewrite ler_oppr ler_pdivr_mulr //; move: ba b1; nra.
Qed.

Lemma means_apart : `|a - beta| <= (1 + xi / (4 * b)) / 2.
Proof.
have : xi * spread <= xi / (4 * b).
  rewrite ler_pmul2l // -div1r ler_pdivl_mulr; last by move: b0; lra.
  by move: energy b0 (sqr_ge0 (2 * b * a + 1)); nra.
suff side t : t ^+ 2 = 1 -> 2 * t * a + - (2 * t * beta) <= 1 + xi * spread.
  move: (side 1 (expr1n _ _)) (side (- 1) (etrans (sqrrN _) (expr1n _ _))) => above below small.
  by apply/ler_normlP; split; move: above below small; lra.
move=> unit; rewrite -meanZ -[- _]mean_constant -meanD -meanZ -[X in X + mean _]mean_constant -meanD.
apply: mean_le => i.
have : 0 <= (xi * c i - 1) * (v i - beta) ^+ 2 by rewrite mulr_ge0 ?sqr_ge0 // subr_ge0 (factors_within near i).2.
by move: unit (sqr_ge0 (v i - beta - t)); lra.
Qed.

Lemma updated_ratios : let C := xi * row_bound xi b phi / (1 - theta) in 1 <= C /\ forall i, - u i <= C /\ - v i <= C.
Proof.
have [ba a0] := dual_slope_within; have [_ theta1] := theta_within near; move: means_apart; rewrite /row_bound.
move: (_ / 2) => E apart; set L := 1 + _; have E0 := le_trans (normr_ge0 _) apart.
have a_small : `|a| <= 1 / b by rewrite ler0_norm // ler_pdivl_mulr //; move: ba; lra.
have L1 : 1 <= L.
  rewrite /L ler_addl; apply: mulr_ge0 (ltW xi0) (addr_ge0 (le_trans (normr_ge0 _) a_small) _).
  by move: phi0 E0; nra.
have each i : `|u i + c i * v i| <= L.
  have [below _] := factors_within near i.
  have /ler_normlP [low high] : `|c i * beta| <= xi * (1 / b + E).
    rewrite normrM ler_pmul ?(gtr0_norm (c0 i)) ?(ltW (c0 i)) // -[beta](subKr a).
    exact: le_trans (ler_norm_sub _ _) (ler_add _ _).
  have /ler_normlP [low' high'] : `|phi * (mean c - c i) * (a - beta)| <= phi * xi * E.
    rewrite normrM ler_pmul // normrM ger0_norm // ler_wpmul2l //; apply/ler_normlP.
    by split; move: mean_c0 (c0 i) below (mean_below (fun j => (factors_within near j).1)); lra.
  by rewrite rows /L; apply/ler_normlP; split; move: low high low' high' ba (mulr_ge0_le0 (ltW b0) a0); lra.
have sides := mean_below each; have -> : xi * L / (1 - theta) = xi * (L + drift theta L).
  by rewrite /drift; field; rewrite lt0r_neq0 ?subr_gt0.
split; first by move: (drift_ge0 sides) xi1 L1; nra.
by apply: (ratios_above sides (le_trans ler01 L1)) => i; case/ler_normlP: (each i); lra.
Qed.

End Updated.
End Ratios.
