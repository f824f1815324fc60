(* A run with a formula for its scaling, as the orbit of a function. z is x followed by s. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Runs ScaledRun Formula Jams.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Steps.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (tau : R) (first later : seq line).
Implicit Types (z d : 'cV[R]_(n + n)) (H : 'M[R]_n) (x s dx ds : 'cV[R]_n).

Definition direction_at H z :=
  let y := invmx (A *m (H *m A^T)) *m (A *m - usubmx z) in
  col_mx (- usubmx z - H *m A^T *m y) (A^T *m y).

Lemma direction_atP H z dx ds : A *m (H *m A^T) \in unitmx ->
  direction A H (usubmx z) dx ds <-> col_mx dx ds = direction_at H z.
Proof.
rewrite /direction_at => unit; split=> [[null [y dsE] sum]|/eq_col_mx [-> ->]].
  rewrite -sum dsE mulmxDr null add0r (mulmxA H) (mulmxA A _ y) mulKmx //.
  by rewrite addrK.
split; [|by eexists|by rewrite (mulmxA H) subrK].
by rewrite mulmxBr (mulmxA A (H *m A^T)) mulKVmx // subrr.
Qed.

(* The reciprocal of alpha_max. *)
Definition rate z d := \big[Num.max/0]_j (- d j 0 / z j 0).

Lemma rate_le z d e : 0 <= e -> rate z d <= e <-> forall j, - d j 0 / z j 0 <= e.
Proof.
move=> e0; have -> : (rate z d <= e) = \big[andb/true]_j (- d j 0 / z j 0 <= e).
  by apply: (big_morph (fun a => a <= e)) => // a b; rewrite le_maxl.
by rewrite big_andE; split=> /forallP.
Qed.

Lemma rate_allows z d t : positive_vector z -> 0 < rate z d -> 0 < t ->
  nonnegative_vector (z + t *: d) <-> t <= (rate z d)^-1.
Proof.
move=> z0 r0 t0; rewrite -lef_pinv ?invrK ?posrE ?invr_gt0 // rate_le ?invr_ge0 ?ltW //.
by split=> + j => /(_ j); rewrite ler_pdivr_mulr // ler_pdivl_mull // !entryE; lra.
Qed.

Lemma stacked (P : R -> Prop) x s : (forall j, P (col_mx x s j 0)) <-> (forall i, P (x i 0)) /\ forall i, P (s i 0).
Proof.
split=> [every|[? ?] j]; last by rewrite mxE; case: split.
by split=> i; [rewrite -(col_mxEu x s)|rewrite -(col_mxEd x s)].
Qed.

Lemma rate_largest z d : positive_vector z -> 0 < rate z d ->
  largest_step (usubmx z) (dsubmx z) (usubmx d) (dsubmx d) (rate z d)^-1.
Proof.
move=> z0 r0; have a0 : 0 < (rate z d)^-1 by rewrite invr_gt0.
have moved t : z + t *: d = col_mx (usubmx z + t *: usubmx d) (dsubmx z + t *: dsubmx d).
  by rewrite -add_col_mx -scale_col_mx !vsubmxK.
split=> [|t /(stacked (fun a => 0 <= a))].
  by apply/(stacked (fun a => 0 <= a)); rewrite -moved; apply/rate_allows.
by rewrite -moved; have [/le_trans -> //|t0 /(rate_allows z0 r0 t0)] := lerP t 0; rewrite // ltW.
Qed.

(* An iterate, and the H before it. *)
Definition state := ('cV[R]_(n + n) * option 'M[R]_n)%type.

Definition scaling_at (u : state) := formula_value (usubmx u.1) (dsubmx u.1) u.2 (if u.2 then later else first).

Definition next_state (u : state) : state :=
  let H := odflt 0 (scaling_at u) in let d := direction_at H u.1 in
  (u.1 + (tau / rate u.1 d) *: d, Some H).

Definition regular (u : state) := positive_vector u.1 /\
  exists H, [/\ scaling_at u = Some H, A *m (H *m A^T) \in unitmx & 0 < rate u.1 (direction_at H u.1)].

Lemma next_positive u : 0 < tau -> tau < 1 -> regular u -> positive_vector (next_state u).1.
Proof.
move=> tau0 tau1 [z0 [H [HE _ r0]]]; rewrite /next_state HE /=; have := r0; rewrite -invr_gt0 => a0.
apply: (shorter_step z0 ((rate_allows z0 r0 a0).2 (lexx _))); first by rewrite ltW ?mulr_gt0.
by rewrite gtr_pmull.
Qed.

Variables x0 s0 : 'cV[R]_n.
Definition orbit_at k := iter k next_state (col_mx x0 s0, None).
Hypothesis goes_on : forall k, regular (orbit_at k).

Theorem orbit_is_run : exists (x s dx ds : nat -> 'cV_n) (H : nat -> 'M_n) alpha_max,
  formula_run A x0 s0 tau first later x s dx ds H alpha_max.
Proof.
pose z k := (orbit_at k).1; pose H k := odflt 0 (scaling_at (orbit_at k)); pose d k := direction_at (H k) (z k).
have now k : [/\ scaling_at (orbit_at k) = Some (H k), A *m (H k *m A^T) \in unitmx & 0 < rate (z k) (d k)].
  by rewrite /d /H; have [_ [? [-> ? ?]]] := goes_on k.
have zS k : z k.+1 = z k + (tau / rate (z k) (d k)) *: d k by [].
exists (usubmx \o z), (dsubmx \o z), (usubmx \o d), (dsubmx \o d), H, (fun k => (rate (z k) (d k))^-1).
split; try move=> k; rewrite /comp; try by rewrite zS linearD linearZ.
- exact: col_mxKu.
- exact: col_mxKd.
- by case: (now 0%N); rewrite /scaling_at /= col_mxKu col_mxKd.
- by apply/direction_atP; [case: (now k)|rewrite vsubmxK].
- by apply: rate_largest (goes_on k).1 _; case: (now k).
- by case: (now k.+1).
Qed.

Lemma run_is_orbit (x s dx ds : nat -> 'cV_n) (H : nat -> 'M_n) alpha_max :
  formula_run A x0 s0 tau first later x s dx ds H alpha_max -> forall k, (orbit_at k).1 = col_mx (x k) (s k).
Proof.
case=> x0E s0E H0E solved largest xS sS HS k.
suff [] : (orbit_at k).1 = col_mx (x k) (s k) /\ scaling_at (orbit_at k) = Some (H k) by [].
elim: k => [|k [zE HE]]; first by rewrite /scaling_at /= col_mxKu col_mxKd x0E s0E.
have [z0 [H']] := goes_on k; rewrite HE => -[[<-] unit /(rate_largest z0)].
have /(direction_atP _ _ _ unit) dE : direction A (H k) (usubmx (orbit_at k).1) (dx k) (ds k) by rewrite zE col_mxKu.
rewrite -dE {1 2}zE !col_mxKu !col_mxKd => /(largest_step_unique (largest k)) aE.
have -> : orbit_at k.+1 = (col_mx (x k.+1) (s k.+1), Some (H k)).
  by rewrite [LHS]iterS -/(orbit_at k) /next_state HE /= -dE -aE zE scale_col_mx add_col_mx xS sS.
by rewrite /scaling_at /= col_mxKu col_mxKd.
Qed.

End Steps.
