(* Rules for derivatives, formula (5.1) and Lemma 5.2. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Potential ShadowGrowth.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Rules.
Variables (R : rcfType) (a : R).
Implicit Types f g : R -> R.

Definition near_zero (P : R -> Prop) := exists2 delta, 0 < delta & forall h, `|h| < delta -> P h.
Definition bounded g := exists C, near_zero (fun h => `|g h| <= C).
Definition expands f slope :=
  exists2 g, bounded g & near_zero (fun h => f (a + h) = f a + h * slope + h * h * g h).

Lemma near_both (P Q S : R -> Prop) : near_zero P -> near_zero Q -> (forall h, P h -> Q h -> S h) -> near_zero S.
Proof.
move=> [d d0 p] [e e0 q] both; exists (Num.min d e) => [|h]; rewrite lt_minr ?d0 //.
by case/andP=> /p ? /q; apply: both.
Qed.

Lemma boundedC c : bounded (fun=> c).
Proof. by exists `|c|, 1. Qed.

Lemma boundedX : bounded id.
Proof. by exists 1, 1 => // h /ltW. Qed.

Lemma boundedD f g : bounded f -> bounded g -> bounded (fun h => f h + g h).
Proof.
move=> [C p] [D q]; exists (C + D); apply: near_both p q _ => h.
by move: (ler_norm_add (f h) (g h)); lra.
Qed.

Lemma boundedM f g : bounded f -> bounded g -> bounded (fun h => f h * g h).
Proof. by move=> [C p] [D q]; exists (C * D); apply: near_both p q _ => h; rewrite normrM; apply: ler_pmul. Qed.

Lemma expands_derivative f slope : expands f slope -> derivative f a slope.
Proof.
move=> [g [C small] same] epsilon e0; have C0 : 0 < `|C| + 1 by move: (normr_ge0 C); lra.
have close : near_zero (fun h => `|h| * (`|C| + 1) <= epsilon).
  by exists (epsilon / (`|C| + 1)) => [|h /ltW]; rewrite ?divr_gt0 ?ler_pdivl_mulr.
apply: near_both same (near_both small close (fun h => @conj _ _)) _ => h /= -> [gC he].
rewrite (_ : _ - _ - _ = h * g h * h); last lra.
by rewrite !normrM ler_wpmul2r //; move: gC he (ler_norm C) (normr_ge0 h); nra.
Qed.

Lemma expands_same f g p q : expands f p -> g =1 f -> q = p -> expands g q.
Proof. by move=> [r br [d d0 same]] fg ->; exists r => //; exists d => // h; rewrite !fg; apply: same. Qed.

Lemma expandsC c : expands (fun=> c) 0.
Proof. by exists (fun=> 0); [apply: boundedC|exists 1 => // h _; lra]. Qed.

Lemma expandsD f g p q : expands f p -> expands g q -> expands (fun t => f t + g t) (p + q).
Proof.
move=> [r br fE] [w bw gE]; exists (fun h => r h + w h); first exact: boundedD.
by apply: near_both fE gE _ => h -> ->; lra.
Qed.

Lemma expandsM f g p q : expands f p -> expands g q -> expands (fun t => f t * g t) (p * g a + f a * q).
Proof.
move=> [r br fE] [w bw gE].
exists (fun h => f a * w h + r h * g a + (p + h * r h) * (q + h * w h)).
  by do ![exact: br|exact: bw|exact: boundedX|exact: boundedC|apply: boundedD|apply: boundedM].
by apply: near_both fE gE _ => h -> ->; lra.
Qed.

Lemma expandsV c d : 0 < c + a * d -> expands (fun t => (c + t * d)^-1) (- d * (c + a * d)^-1 ^+ 2).
Proof.
move=> pos; have d0 : 0 < `|d| + 1 by move: (normr_ge0 d); lra.
have [delta delta0 far] : near_zero (fun h => (c + a * d) / 2 <= c + (a + h) * d).
  exists ((c + a * d) / 2 / (`|d| + 1)) => [|h]; first by rewrite !divr_gt0 ?ltr0n.
  by rewrite ltr_pdivl_mulr //; move: (ler_norm (- (h * d))) (normr_ge0 h); rewrite normrN normrM; lra.
have half : 0 < (c + a * d) / 2 by rewrite divr_gt0 ?ltr0n.
exists (fun h => (d / (c + a * d)) ^+ 2 * (c + (a + h) * d)^-1).
  apply: boundedM (boundedC _) _; exists ((c + a * d) / 2)^-1, delta => // h /far low.
  by have pos' := lt_le_trans half low; rewrite gtr0_norm ?invr_gt0 // lef_pinv.
by exists delta => // h /far /(lt_le_trans half) pos'; field; rewrite !lt0r_neq0.
Qed.

Lemma expands_mean n (f : 'I_n -> R -> R) p : (forall i, expands (f i) (p i)) ->
  expands (fun t => (\sum_i f i t) / n%:R) ((\sum_i p i) / n%:R).
Proof.
move=> each; suff sum : expands (fun t => \sum_i f i t) (\sum_i p i).
  by apply: expands_same (expandsM sum (expandsC n%:R^-1)) _ _; rewrite // mulr0 addr0.
elim: (index_enum _) => [|i r IH]; first by apply: expands_same (expandsC 0) _ _ => [t|]; rewrite big_nil.
by apply: expands_same (expandsD (each i) IH) _ _ => [t|]; rewrite big_cons.
Qed.

End Rules.

Section Line.
Variables (R : rcfType) (n : nat) (x s dx ds : 'cV[R]_n).

Lemma shadow_muE a :
  shadow_mu x s dx ds a = (\sum_i ((x + a *: dx) i 0 * (s + a *: ds) i 0)^-1) / n%:R.
Proof. by congr (_ / _); rewrite dot_sum; apply: eq_bigr => i _; rewrite ![shadow _ _ _]mxE invfM mulrC. Qed.

Theorem equation_5_1 : equation_5_1_statement x s dx ds.
Proof.
move=> a px ps; have inverse (v d : 'cV[R]_n) i : positive_vector (v + a *: d) ->
    expands a (fun t => ((v + t *: d) i 0)^-1) (- d i 0 * ((v + a *: d) i 0)^-1 ^+ 2).
  by move/(_ i); rewrite !entryE => /expandsV/expands_same; apply=> // t; rewrite !entryE.
have product i := expandsM (inverse _ _ i px) (inverse _ _ i ps).
split; apply: expands_derivative.
  apply: expands_same _ shadow_muE erefl; apply: expands_mean => i.
  by apply: expands_same (product i) _ _ => [t|]; rewrite invfM //; lra.
apply: expands_mean => i; have scaled c v d pv := expandsM (expandsC a c) (inverse v d i pv).
apply: expands_same (expandsM (expandsD (scaled (- dx i 0) _ _ px) (scaled (- ds i 0) _ _ ps)) (product i)) _ _.
  by move=> t; rewrite invfM; lra.
by rewrite invfM; lra.
Qed.

Lemma reciprocal_bound (l a b : R) : 0 < l -> l <= 1 -> l <= 1 + a -> l <= 1 + b ->
  (1 + a)^-1 * (1 + b)^-1 <= 1 - (a + b) + 2 / l ^+ 4 * ((a + b) ^+ 2 + a ^+ 2 + b ^+ 2).
Proof.
move=> l0 l1 la lb; have a0 := lt_le_trans l0 la; have b0 := lt_le_trans l0 lb.
have -> : (1 + a)^-1 * (1 + b)^-1 =
    1 - (a + b) + a ^+ 2 / (1 + a) + b ^+ 2 / (1 + b) + a * b * ((1 + a) * (1 + b))^-1.
  by field; rewrite !lt0r_neq0.
have power k t : (k <= 4)%N -> l ^+ k <= t -> 0 <= t^-1 /\ t^-1 <= (l ^+ 4)^-1.
  move=> /(ler_wiexpn2l (ltW l0) l1)/le_trans low /low {}low; have l4 := exprn_gt0 4 l0.
  by have t0 := lt_le_trans l4 low; rewrite invr_ge0 (ltW t0) lef_pinv.
have [_ /(ler_wpmul2l (sqr_ge0 a))] := power 1%N _ isT la.
have [_ /(ler_wpmul2l (sqr_ge0 b))] := power 1%N _ isT lb.
have [] := power 2%N _ isT (ler_pmul (ltW l0) (ltW l0) la lb).
move: ((1 + a) * _)^-1 (l ^+ 4)^-1 => p M p0 pM; have M0 := le_trans p0 pM.
have squares := addr_ge0 (addr_ge0 (sqr_ge0 (a + b)) (sqr_ge0 a)) (sqr_ge0 b).
move: (ler_wpmul2l (sqr_ge0 (a + b)) pM) (mulr_ge0 p0 squares) (mulr_ge0 M0 squares).
by move: (mulr_ge0 p0 (sqr_ge0 a)) (mulr_ge0 p0 (sqr_ge0 b)); lra.
Qed.

Theorem lemma_5_2 : lemma_5_2_statement x s dx ds.
Proof.
move=> alpha sigma px ps a0 sigma0 short x_room s_room.
rewrite !shadow_muE /shadow_mu' /shadow_mu'' !scale0r !addr0 !mulrA -!mulrDl.
apply: ler_wpmul2r; first by rewrite invr_ge0 ler0n.
rewrite 2!mulr_sumr -!big_split; apply: ler_sum => i _ /=.
have side (v d : 'cV[R]_n) : positive_vector v -> nonnegative_vector (sigma *: v + d) ->
    1 - alpha * sigma <= 1 + alpha * (d i 0 / v i 0) /\
    (v + alpha *: d) i 0 = v i 0 * (1 + alpha * (d i 0 / v i 0)).
  move=> /(_ i) v0 /(_ i); rewrite !entryE => room; split; last by by_field; apply: lt0r_neq0.
  by rewrite ler_add2l -mulrN ler_wpmul2l // ler_pdivl_mulr //; move: room; lra.
have [lx ->] := side _ _ px x_room; have [ls ->] := side _ _ ps s_room.
have [l0 l1] : 0 < 1 - alpha * sigma /\ 1 - alpha * sigma <= 1 by move: short (mulr_ge0 a0 sigma0); lra.
have w0 : 0 <= (x i 0 * s i 0)^-1 by rewrite invr_ge0 ltW ?mulr_gt0.
move: (ler_wpmul2l w0 (reciprocal_bound l0 l1 lx ls)); move: (_ ^+ 4) => l4.
by rewrite !invfM; lra.
Qed.

End Line.
