(* Theorem 4.1 of the thesis, with the signs of a2 and g2 corrected. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Scaling.
From Certify Require Export FirstOrder.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section TwoSecants.
Variables (R : realFieldType) (n : nat) (H : 'M[R]_n) (x s xt st : 'cV[R]_n).
Local Notation T_with := (two_secants H x s xt st).

Lemma two_secants_mul a1 at1 a2 g1 gt1 g2 v :
  T_with a1 at1 a2 g1 gt1 g2 *m v =
  H *m v + (a1 * dot v x + a2 * dot v xt) *: x + (at1 * dot v xt + a2 * dot v x) *: xt
  + (g1 * dot v (H *m s) + g2 * dot v (H *m st)) *: (H *m s)
  + (gt1 * dot v (H *m st) + g2 * dot v (H *m s)) *: (H *m st).
Proof.
rewrite /two_secants; set h := H *m s; set ht := H *m st; clearbody h ht.
by rewrite !(mulmxDl _ _ v, mulZmx, outer_mul) !(dotC _ v); entrywise; by_ring.
Qed.

(* Some positive definite D takes s to x and st to xt. Theorem 4.1 has D = X S^-1. *)
Variable D : 'M[R]_n.
Hypotheses (pdH : positive_definite H) (pdD : positive_definite D).
Hypotheses (Ds : D *m s = x) (Dst : D *m st = xt).
Hypotheses (st0 : st != 0) (independent : forall t, s != t *: st).

Definition gram (M : 'M[R]_n) := dot s (M *m s) * dot st (M *m st) - dot st (M *m s) ^+ 2.

Lemma gram_gt0 M : positive_definite M -> 0 < gram M.
Proof. by move=> pd; rewrite subr_gt0 (form_sym st s pd.1); apply: cauchy_schwarz_strict. Qed.

Let T := T_with
  (dot st xt / gram D) (dot s x / gram D) (- (dot st x / gram D))
  (- (dot st (H *m st) / gram H)) (- (dot s (H *m s) / gram H)) (dot st (H *m s) / gram H).

Lemma two_secants_scaling : [/\ positive_definite T, T *m s = x & T *m st = xt].
Proof.
have symH := form_sym s st pdH.1; have := form_sym s st pdD.1; rewrite Ds Dst => symD.
have gH := lt0r_neq0 (gram_gt0 pdH); have gD := lt0r_neq0 (gram_gt0 pdD).
move: (gH) (gD); rewrite /gram Ds Dst => gH' gD'.
have Ts : T *m s = x.
  by rewrite two_secants_mul /gram Ds Dst symH symD; entrywise; by_field; apply/andP.
have Tst : T *m st = xt.
  by rewrite two_secants_mul /gram Ds Dst; entrywise; by_field; apply/andP.
split=> //; split=> [|v v0].
  rewrite /T /two_secants; set h := H *m s; set ht := H *m st; clearbody h ht.
  by rewrite !transposeE pdH.1 (addrC (xt *m _)) (addrC (ht *m _)).
(* The projections of v on span {s, st}, in the forms of H and of D. *)
pose part (M : 'M[R]_n) :=
  ((dot st (M *m st) * dot v (M *m s) - dot st (M *m s) * dot v (M *m st)) / gram M) *: s +
  ((dot s (M *m s) * dot v (M *m st) - dot st (M *m s) * dot v (M *m s)) / gram M) *: st.
have [/subr0_eq vE|w0] := eqVneq (v - part H) 0.
  suff -> : T *m v = D *m v by apply: pdD.2.
  by rewrite vE !mulE Ts Tst Ds Dst.
have -> : dot v (T *m v) =
    dot (v - part H) (H *m (v - part H)) + dot (part D) (D *m part D).
  rewrite two_secants_mul /part /gram !mulE Ds Dst !dotE symH symD.
  by rewrite (form_sym s v pdH.1) (form_sym st v pdH.1); by_field; apply/andP.
by rewrite ltr_paddr ?form_ge0 ?pdH.2.
Qed.

End TwoSecants.

Section Identities.
Variables (R : realFieldType) (n : nat) (x s : 'cV[R]_n).
Hypotheses (n0 : (0 < n)%N) (px : positive_vector x) (ps : positive_vector s).

Let xt := reciprocal s.
Let st := reciprocal x.
Let mu := dot x s / n%:R.
Let mut := dot xt st / n%:R.

(* On the central path the second equation follows from the first. *)
Theorem theorem_4_1_central t (H : 'M[R]_n) : x = t *: xt -> H *m s = x -> H *m st = xt.
Proof.
move=> central Hs; have t0 : t != 0.
  by apply: contraTneq (px (Ordinal n0)) => t0; rewrite central t0 scale0r mxE ltxx.
have -> : st = t^-1 *: s by apply/colP => i; rewrite mxE {1}central !mxE invfM invrK.
by rewrite mulE Hs {1}central scalerK.
Qed.

Theorem theorem_4_1_corrected H :
  positive_definite H -> (forall t, 0 < t -> x != t *: xt) ->
  let d := n%:R * (mu * mut - 1) in
  let delta := dot s (H *m s) * dot st (H *m st) - dot st (H *m s) ^+ 2 in
  let T2 := two_secants H x s xt st (mut / d) (mu / d) (- (1 / d))
    (- (dot st (H *m st) / delta)) (- (dot s (H *m s) / delta)) (dot st (H *m s) / delta) in
  [/\ 0 < d, 0 < delta, positive_definite T2, T2 *m s = x & T2 *m st = xt].
Proof.
move=> pd off d delta; have x0 i := lt0r_neq0 (px i); have s0 i := lt0r_neq0 (ps i).
pose D := diag_mx (\row_i (x i 0 / s i 0)).
have Dv (v : 'cV[R]_n) i : (D *m v) i 0 = x i 0 / s i 0 * v i 0 by rewrite mul_diag_mx !mxE.
have Ds : D *m s = x by apply/colP => i; rewrite Dv divfK.
have Dst : D *m st = xt by apply/colP => i; rewrite Dv !mxE mulrAC divff ?mul1r.
have pdD : positive_definite D.
  by apply: diagonal_definite => i; rewrite mxE divr_gt0.
have stx : dot st x = n%:R.
  by rewrite dot_sum (eq_bigr (fun=> 1)) ?sumr_const ?card_ord // => i _; rewrite mxE mulVf.
have N0 : 0 < n%:R :> R by rewrite ltr0n.
have st0 : st != 0 by apply: (@dot_gt0_neq0 _ _ x); rewrite dotC stx.
have independent t : s != t *: st.
  apply/eqP => sE; suff /off/eqP[] : 0 < t by rewrite -Ds -Dst -mulmxZ -sE.
  by have := dot_gt0 n0 ps px; rewrite {1}sE dotZl stx pmulr_lgt0.
have gramE : gram s st D = n%:R * d.
  by rewrite /gram Ds Dst stx /d /mu /mut (dotC s) (dotC st); by_field; apply: lt0r_neq0.
have d0 : 0 < d by rewrite -(pmulr_rgt0 _ N0) -gramE; apply: gram_gt0.
have delta0 := gram_gt0 st0 independent pd.
have := two_secants_scaling pd pdD Ds Dst st0 independent.
by rewrite gramE stx invfM !mulrA (divff (lt0r_neq0 N0)) (dotC st xt) (dotC s x); case.
Qed.

End Identities.
