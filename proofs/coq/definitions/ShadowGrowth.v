(* Formula (5.1) and Lemma 5.2 of the thesis. This file only defines and states. Derivatives.v proves. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Statement Potential.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Definition derivative (R : rcfType) (f : R -> R) a slope := forall epsilon, 0 < epsilon ->
  exists2 delta, 0 < delta & forall h, `|h| < delta -> `|f (a + h) - f a - h * slope| <= epsilon * `|h|.

Section Line.
Variables (R : rcfType) (n : nat) (x s dx ds : 'cV[R]_n).
Local Notation X a := (x + a *: dx).
Local Notation S a := (s + a *: ds).
Local Notation u a i := (dx i 0 / X a i 0).
Local Notation v a i := (ds i 0 / S a i 0).

(* The thesis's mu with a tilde after the step a, and the formulas for its derivatives. *)
Definition shadow_mu a := mu (shadow (S a)) (shadow (X a)).
Definition shadow_mu' a := (\sum_i - (u a i + v a i) / (X a i 0 * S a i 0)) / n%:R.
Definition shadow_mu'' a :=
  (\sum_i ((u a i + v a i) ^+ 2 + u a i ^+ 2 + v a i ^+ 2) / (X a i 0 * S a i 0)) / n%:R.

Definition equation_5_1_statement := forall a, positive_vector (X a) -> positive_vector (S a) ->
  derivative shadow_mu a (shadow_mu' a) /\ derivative shadow_mu' a (shadow_mu'' a).

(* sigma is 1 / alpha_max or anything larger, so it may be 0 if alpha_max is infinite. *)
Definition lemma_5_2_statement := forall alpha sigma,
  positive_vector x -> positive_vector s -> 0 <= alpha -> 0 <= sigma -> alpha * sigma < 1 ->
  nonnegative_vector (sigma *: x + dx) -> nonnegative_vector (sigma *: s + ds) ->
  shadow_mu alpha <=
    shadow_mu 0 + alpha * shadow_mu' 0 + 2 * alpha ^+ 2 / (1 - alpha * sigma) ^+ 4 * shadow_mu'' 0.

End Line.
