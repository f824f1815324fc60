(* Algorithm 3.2 with a member of the Broyden class has a run, and the ray theorem applies to it. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Statement ScaledRun Broyden Forms Direction Runs FirstBroyden.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section BroydenRun.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (phi tau : R).
Hypotheses (input : admissible x0 s0 tau) (phi0 : 0 <= phi).

Let starts : interior (first_broyden x0 s0 phi) x0 s0.
Proof. by case: input => n0 px ps _ _; split=> //; apply: first_broyden_scaling (dot_gt0 n0 px ps) phi0. Qed.

Let steps H x s dx ds a : interior H x s -> direction A H x dx ds -> largest_step x s dx ds a ->
  let x' := x + (tau * a) *: dx in let s' := s + (tau * a) *: ds in
  interior (broyden_update phi H x' s') x' s' /\ in_class H (broyden_update phi H x' s') x' s'.
Proof.
case: input => n0 _ _ tau0 tau1 inside solved largest; have [_ _ [pd _]] := inside.
have [px ps _] := step_interior n0 inside solved tau0 tau1 largest.
by have [? ?] := broyden_update_in_class phi0 pd (dot_gt0 n0 px ps).
Qed.

Theorem broyden_iterates_exist : exists x s dx ds H alpha_max, broyden_run A x0 s0 phi tau x s dx ds H alpha_max.
Proof.
have [n0 _ _ _ _] := input; pose state := ('M[R]_n * 'cV[R]_n * 'cV[R]_n)%type.
pose dx (z : state) := primal_direction A z.1.1 z.1.2; pose ds (z : state) := dual_direction A z.1.1 z.1.2.
pose a (z : state) := step_limit z.1.2 z.2 (dx z) (ds z).
pose next (z : state) : state :=
  let x := z.1.2 + (tau * a z) *: dx z in let s := z.2 + (tau * a z) *: ds z in (broyden_update phi z.1.1 x s, x, s).
pose z k := iter k next (first_broyden x0 s0 phi, x0, s0).
have defined (w : state) : interior w.1.1 w.1.2 w.2 ->
    direction A w.1.1 w.1.2 (dx w) (ds w) /\ largest_step w.1.2 w.2 (dx w) (ds w) (a w).
  move=> inside; have [_ _ [/(direction_exists A w.1.2) solved _]] := inside.
  by split=> //; apply: step_limit_largest solved.
have inside k : interior (z k).1.1 (z k).1.2 (z k).2.
  by elim: k => [|k IH]; [exact: starts|have [solved /(steps IH solved) []] := defined _ IH].
exists (fun k => (z k).1.2), (fun k => (z k).2), (dx \o z), (ds \o z), (fun k => (z k).1.1), (a \o z).
by split=> // k; case: (defined _ (inside k)).
Qed.

Theorem broyden_run_in_class x s dx ds H a :
  broyden_run A x0 s0 phi tau x s dx ds H a -> class_run A x0 s0 (first_broyden x0 s0 phi) x s dx ds H.
Proof.
case=> xE sE HE solved largest next_x next_s next_H.
have next k : interior (H k) (x k) (s k) ->
    interior (H k.+1) (x k.+1) (s k.+1) /\ in_class (H k) (H k.+1) (x k.+1) (s k.+1).
  by rewrite next_H next_x next_s => /steps; apply.
have inside k : interior (H k) (x k) (s k) by elim: k => [|k /next []] //; rewrite xE sE HE.
by split=> // k; [exists (tau * a k), (tau * a k)|case: (next k (inside k))].
Qed.

End BroydenRun.
