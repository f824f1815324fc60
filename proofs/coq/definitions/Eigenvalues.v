(* Norms, eigenvalues, and the projector that Theorem 4.7 needs. This file only defines and states. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Statement.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Eigenvalues.
Variable R : rcfType.

Definition euclidean n (v : 'cV[R]_n) := Num.sqrt (dot v v).

Definition operator_norm m n (M : 'M[R]_(m, n)) c :=
  (forall v, euclidean (M *m v) <= c * euclidean v) /\
  exists2 v, euclidean v = 1 & euclidean (M *m v) = c.

(* For a symmetric M. *)
Definition least_eigenvalue n (M : 'M[R]_n) lambda :=
  (forall v, lambda * dot v v <= dot v (M *m v)) /\ exists2 v, dot v v = 1 & M *m v = lambda *: v.

Definition spectral_projector_statement := forall n (M : 'M[R]_n), M^T = M -> exists P,
  [/\ P^T = P, P *m P = P, P *m M = M *m P, forall v, 0 <= dot (P *m v) (M *m (P *m v)) &
      forall v, dot (v - P *m v) (M *m (v - P *m v)) <= 0].

End Eigenvalues.
