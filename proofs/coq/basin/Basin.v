(* The basin theorem: if each step from a feasible point with a small gap cuts the gap by a factor,
   then a run that gets there converges. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Forms Formula Method LinearRate Orbit Vertex BasinStep.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Basin.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (tau factor ceiling : R) (how : method).
Hypotheses (tau0 : 0 < tau) (tau1 : tau < 1) (factor1 : factor <= 1).
Local Notation next := (next_state A tau how).
Local Notation orbit := (orbit_at A tau how x0 s0).

(* A scaling has an H to recall. *)
Definition past_start (previous : option 'M[R]_n) := if how is ByScaling _ _ then isSome previous else true.

Hypothesis keeps_plane : forall u v, move_at A how u = Some v -> tangent A (usubmx v.1) (dsubmx v.1).
Hypothesis cuts : forall x s previous,
  positive_vector x -> positive_vector s -> on_plane A x0 s0 x s -> dot x s <= ceiling -> past_start previous ->
  exists v fall, [/\ move_at A how (col_mx x s, previous) = Some v, removes tau how x s fall v.1 & 1 - fall <= factor].

Lemma orbit_on_plane k : on_plane A x0 s0 (usubmx (orbit k).1) (dsubmx (orbit k).1).
Proof.
elim: k => [|k]; first by rewrite col_mxKu col_mxKd; apply: on_plane_start.
rewrite [orbit k.+1]iterS -/(orbit k) /next_state; case vE: move_at => [v|] // plane.
by rewrite col_mxKu col_mxKd; apply: on_plane_step plane (keeps_plane vE).
Qed.

Lemma next_past_start u : regular A tau how u -> past_start (next u).2.
Proof.
case=> _ [v vE _]; rewrite /past_start /next_state vE; move: vE; rewrite /move_at; case: (how) => // ? ?.
by case: formula_value => //= H; case: solvable => // -[<-].
Qed.

Lemma halves_positive (z : 'cV[R]_(n + n)) :
  positive_vector z -> positive_vector (usubmx z) /\ positive_vector (dsubmx z).
Proof. by move=> z0; split=> i; rewrite mxE. Qed.

Lemma stays_in_basin k : regular A tau how (orbit k) -> gap_of (orbit k.+1).1 <= ceiling ->
  [/\ regular A tau how (orbit k.+1), gap_of (orbit k.+2).1 <= ceiling &
      gap_of (orbit k.+2).1 <= factor * gap_of (orbit k.+1).1].
Proof.
move=> before; move: (next_positive tau0 tau1 before) (next_past_start before) (orbit_on_plane k.+1).
rewrite -[next _]/(orbit k.+1) -[orbit k.+2]/(next (orbit k.+1)); case: (orbit k.+1) => z previous; cbn [fst snd].
move=> z0 later plane low; have [px ps] := halves_positive z0; have g0 := dot_ge0 (positiveW px) (positiveW ps).
have [v [fall [+ [+ +] enough]]] := cuts px ps plane low later; rewrite vsubmxK /next_state => vE r0 falls.
have {}falls := le_trans falls (ler_wpmul2r g0 enough); rewrite vE; split=> //; first by split=> //; exists v.
exact: le_trans falls (le_trans (ler_pimull g0 factor1) low).
Qed.

(* Iterate K + 1 is in the basin. *)
Theorem basin_theorem K : (forall k, (k <= K)%N -> regular A tau how (orbit k)) -> gap_of (orbit K.+1).1 <= ceiling ->
  (exists x s, method_run A x0 s0 tau how x s) /\
  forall x s, method_run A x0 s0 tau how x s -> forall k, feasible_pair A x0 s0 (x k) (s k) /\
  ((K < k)%N -> dot (x k) (s k) <= ceiling /\ dot (x k.+1) (s k.+1) <= factor * dot (x k) (s k)).
Proof.
move=> early enters; have late k : (K <= k)%N -> regular A tau how (orbit k) /\ gap_of (orbit k.+1).1 <= ceiling.
  by move/subnK <-; elim: (k - K)%N => [|j [fine /(stays_in_basin fine) [] //]]; split=> //; apply: early.
have goes_on k : regular A tau how (orbit k) by case: (leqP K k) => [/late []|/ltnW/early].
split=> [|x s /(run_is_orbit tau0 goes_on) orbitE k]; first by do 2 eexists; apply: orbit_is_run goes_on.
have gapE j : dot (x j) (s j) = gap_of (orbit j).1 by rewrite orbitE /gap_of col_mxKu col_mxKd.
split; last by rewrite !gapE; case: k => // k /late [fine low]; have [] := stays_in_basin fine low.
move: (orbit_on_plane k) (halves_positive (goes_on k).1); rewrite orbitE col_mxKu col_mxKd => plane [px ps].
by apply/feasibleP; split=> //; apply: positiveW.
Qed.

End Basin.
