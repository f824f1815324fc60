(* The jamming theorem: an entry that keeps falling, and stays positive, pays for the moves of every entry
   that has its step length. So the iterates never leave a box. See docs/mathematics/jamming.md. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Orders Method Orbit.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Shares.
Variable R : rcfType.
Implicit Types (a b t y : R) (W : R -> Prop).

Definition within N (low high z : 'cV[R]_N) := forall j, low j 0 <= z j 0 <= high j 0.

Lemma rooted_gt0 r a : 0 < a -> 0 < rooted r a.
Proof. by move=> a0; elim: r => //= r; rewrite sqrtr_gt0. Qed.

(* With kappa = 2^-r, a^kappa - b^kappa >= kappa (a - b) a^(kappa - 1). *)
Lemma rooted_concave r a b : 0 < a -> 0 < b -> 1 - b / a <= 2%:R ^+ r * (1 - rooted r b / rooted r a).
Proof.
move=> a0 b0; elim: r => [|r /le_trans]; first by rewrite mul1r.
apply; rewrite exprSr -mulrA ler_pmul2l ?exprn_gt0 ?ltr0n //=.
rewrite -{1}(sqr_sqrtr (ltW (rooted_gt0 r a0))) -{1}(sqr_sqrtr (ltW (rooted_gt0 r b0))) -expr_div_n.
by move: (_ / _) => y; move: (sqr_ge0 (1 - y)); nra.
Qed.

Definition is_way W := W 0 /\ forall a b y, W a -> W b -> a <= y <= b -> W y.

(* y is the share t of a member of W. *)
Definition drifted W t y := 0 <= t /\ exists2 e, W e & y = t * e.

Lemma way_share W t e : is_way W -> 0 <= t -> t <= 1 -> W e -> W (t * e).
Proof.
case=> W0 convex t0 t1 We; have [e0|e0] := lerP 0 e; [apply: convex W0 We _|apply: convex We W0 _].
all: by apply/andP; split; move: t0 t1 e0; nra.
Qed.

Lemma drifted_within W t y : is_way W -> t <= 1 -> drifted W t y -> W y.
Proof. by move=> way t1 [t0 [e We ->]]; apply: way_share. Qed.

Lemma drifted_step W t t' y share e : is_way W -> drifted W t y -> W e -> 0 <= share -> t + share <= t' ->
  drifted W t' (y + share * e).
Proof.
move=> [W0 convex] [t0 [f Wf ->]] We s0 sum; split; first by move: t0 s0 sum; lra.
have [none|some] := lerP t' 0.
  have [-> ->] : t = 0 /\ share = 0 by move: t0 s0 sum none; lra.
  by exists 0; rewrite // mulr0 !mul0r addr0.
exists ((t * f + share * e) / t'); last by rewrite [RHS]mulrC divfK ?lt0r_neq0.
apply: (convex (Num.min 0 (Num.min f e)) (Num.max 0 (Num.max f e))).
- by case: (lerP f e) => _; case: lerP.
- by case: (lerP f e) => _; case: lerP.
have /and3P[] : [&& Num.min 0 (Num.min f e) <= 0, Num.min 0 (Num.min f e) <= f & Num.min 0 (Num.min f e) <= e].
  by rewrite -!le_minr.
have /and3P[] : [&& 0 <= Num.max 0 (Num.max f e), f <= Num.max 0 (Num.max f e) & e <= Num.max 0 (Num.max f e)].
  by rewrite -!le_maxl.
move: (Num.min _ _) (Num.max _ _) => lo hi h0 hf he l0 lf le; rewrite ler_pdivl_mulr // ler_pdivr_mulr //.
by apply/andP; split; move: t0 s0 sum; [move: l0 lf le|move: h0 hf he]; nra.
Qed.

End Shares.

Section Trap.
Variables (R : rcfType) (N : nat) (payer : 'I_N -> 'I_N) (roots : nat) (start low high : 'cV[R]_N).
Implicit Types z d : 'cV[R]_N.

(* All that entry j would move, at the present rate, if its payer i spent all that it had at the start. *)
Definition way_of z d j := let i := payer j in
  rooted roots (start i 0) * 2%:R ^+ roots * (d j 0 * (z i 0 / (- d i 0 * rooted roots (z i 0)))).

Definition used z i := 1 - rooted roots (z i 0) / rooted roots (start i 0).
Definition share_of z z' i :=
  (z i 0 - z' i (0 : 'I_1)) / z i 0 * rooted roots (z i 0) / (rooted roots (start i 0) * 2%:R ^+ roots).

Definition paid z d z' := forall j, let i := payer j in
  [/\ z' j 0 = z j 0 + share_of z z' i * way_of z d j, 0 <= share_of z z' i & used z i + share_of z z' i <= used z' i].

(* Each entry has the step length of its payer, which falls. *)
Definition steps_to z d z' := positive_vector z' /\ forall j, d (payer j) 0 < 0 /\
  exists alpha, [/\ 0 <= alpha, z' j 0 = z j 0 + alpha * d j 0 &
    z' (payer j) 0 = z (payer j) 0 + alpha * d (payer j) 0].

Hypothesis start0 : positive_vector start.

Lemma used_start i : used start i = 0.
Proof. by rewrite /used divff ?subrr // lt0r_neq0 ?rooted_gt0. Qed.

Lemma used_le1 z i : positive_vector z -> used z i <= 1.
Proof. by move=> z0; rewrite /used ger_addl oppr_le0 ltW // divr_gt0 ?rooted_gt0. Qed.

Lemma steps_paid z d z' : positive_vector z -> steps_to z d z' -> paid z d z'.
Proof.
move=> z0 [z'0 every] j /=; have [falls [alpha [a0 -> nextE]]] := every j; rewrite /way_of /share_of /used.
have two : 0 < 2%:R ^+ roots :> R by rewrite exprn_gt0 ?ltr0n.
move: (payer j) falls nextE => i falls nextE; have := rooted_concave roots (z0 i) (z'0 i); rewrite {1 3 4 5}nextE.
move: (rooted_gt0 roots (start0 i)) (rooted_gt0 roots (z0 i)) (z0 i) two falls.
move: (rooted roots (start i 0)) (rooted roots (z i 0)) (rooted roots (z' i 0)) => k a b.
move: (z i 0) (d i 0) (z j 0) (d j 0) (_ ^+ roots) => y e v f p k0 a0' y0 p0 e0 concave; split.
- by field; rewrite (ltr0_neq0 e0) !lt0r_neq0.
- rewrite !(mulr_ge0, invr_ge0) ?(ltW k0) ?(ltW a0') ?(ltW y0) ?(ltW p0) //.
  by move: a0 e0; nra.
rewrite -subr_ge0; have -> : 1 - b / k - (1 - a / k + (y - (y + alpha * e)) / y * a / (k * p)) =
    a / (k * p) * (p * (1 - b / a) - (1 - (y + alpha * e) / y)) by field; rewrite !lt0r_neq0.
by rewrite mulr_ge0 ?subr_ge0 // ltW // divr_gt0 ?mulr_gt0.
Qed.

Variable ways : 'I_N -> R -> Prop.
Hypothesis convex : forall j, is_way (ways j).
Hypothesis room : forall j y, ways j y -> 0 < start j 0 + y -> low j 0 <= start j 0 + y <= high j 0.

(* The directions and the steps are any. `kept` is what else the states must keep, such as a set for H. *)
Theorem jamming_theorem S (point direction_of : S -> 'cV[R]_N) (next : S -> S) (kept : S -> Prop) first :
  let held u := [/\ positive_vector (point u), within low high (point u) & kept u] in
  point first = start -> kept first ->
  (forall u, held u -> steps_to (point u) (direction_of u) (point (next u)) /\
                       forall j, ways j (way_of (point u) (direction_of u) j)) ->
  (forall u, held u -> within low high (point (next u)) -> paid (point u) (direction_of u) (point (next u)) ->
             kept (next u)) ->
  forall k, held (iter k next first).
Proof.
move=> held startE begins steps keeps k.
pose near z := forall j, drifted (ways j) (used z (payer j)) (z j 0 - start j 0).
have inside z : positive_vector z -> near z -> within low high z.
  move=> z0 every j; have /room := drifted_within (convex j) (used_le1 _ z0) (every j).
  by rewrite addrC subrK; apply.
suff [] : held (iter k next first) /\ near (point (iter k next first)) by [].
elim: k => [|k /= [now close]].
  have close : near start by move=> j; rewrite used_start subrr; split=> //; exists 0; rewrite ?mulr0 //;
    case: (convex j).
  by rewrite /held /= startE; do 2 split=> //; apply: inside.
have [stepped along] := steps _ now; have [z0 _ _] := now; have pays := steps_paid z0 stepped.
have {}close : near (point (next (iter k next first))).
  by move=> j; have [-> ? ?] := pays j; rewrite addrAC; apply: drifted_step (close j) _ _ _.
by have box := inside _ stepped.1 close; do 2 split=> //; [case: stepped|apply: keeps].
Qed.

End Trap.

Section Methods.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (tau : R) (how : method).
Variables (payer : 'I_(n + n) -> 'I_(n + n)) (low high : 'cV[R]_(n + n)).
Hypotheses (tau0 : 0 < tau) (tau1 : tau < 1) (together : forall j : 'I_(n + n), moves_with how n (j < n)%N (payer j)).
Hypothesis n0 : (0 < n)%N.

Theorem blocked_step (u v : state R n) :
  positive_vector u.1 -> move_at A how u = Some v -> (forall j, v.1 (payer j) 0 < 0) ->
  regular A tau how u /\ steps_to payer u.1 v.1 (next_state A tau how u).1.
Proof.
move=> z0 vE falls; have r0 primal : 0 < rate tau how u.1 v.1 primal.
  have [j <-] : exists j : 'I_(n + n), (j < n)%N = primal.
    by case: primal; [exists (lshift n (Ordinal n0))|exists (rshift n (Ordinal n0)); rewrite /= addn0 ltnn].
  by apply: lt_le_trans (rate_ge _ _ _ (together j)); rewrite divr_gt0 ?oppr_gt0.
split; first by split=> //; exists v.
rewrite /next_state vE; split=> [|j]; first exact: moved_positive.
split=> //; exists (tau / rate tau how u.1 v.1 (j < n)%N).
by rewrite !moved_entry (rate_shared _ _ _ (together j)) ltW ?divr_gt0.
Qed.

Lemma within_gap z : nonnegative_vector low -> within low high z -> gap_of low <= gap_of z <= gap_of high.
Proof.
move=> low0 box; apply/andP; split; rewrite /gap_of !dot_sum; apply: ler_sum => j _; rewrite !mxE;
  move: (box (lshift n j)) (box (rshift n j)) => /andP[x1 x2] /andP[s1 s2];
  by move: (low0 (lshift n j)) (low0 (rshift n j)) x1 x2 s1 s2; nra.
Qed.

(* A run that is in the box from iterate K on. *)
Theorem jamming_floor x0 s0 K floor : let orbit := orbit_at A tau how x0 s0 in
  nonnegative_vector low -> floor <= gap_of low ->
  (forall k, (k < K)%N -> regular A tau how (orbit k) /\ floor <= gap_of (orbit k).1) ->
  (forall k, (K <= k)%N -> regular A tau how (orbit k) /\ within low high (orbit k).1) ->
  (exists x s, method_run A x0 s0 tau how x s) /\
  forall x s, method_run A x0 s0 tau how x s -> forall k,
  floor <= dot (x k) (s k) /\ ((K <= k)%N -> dot (x k) (s k) <= gap_of high).
Proof.
move=> orbit low0 lowest early late.
have goes_on k : regular A tau how (orbit k) by case: (leqP K k) => [/late|/early] [].
split=> [|x s /(run_is_orbit tau0 goes_on) orbitE k]; first by do 2 eexists; apply: orbit_is_run goes_on.
have -> : dot (x k) (s k) = gap_of (orbit k).1 by rewrite orbitE /gap_of col_mxKu col_mxKd.
by case: (leqP K k) => [/late [_ /(within_gap low0) /andP[/(le_trans lowest)]]|/early []].
Qed.

End Methods.
