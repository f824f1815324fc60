(* Theorem 4.1 of the thesis, and what a certificate claims of it.
   This file only defines. IdentitiesChecker.v proves. *)
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Data Statement.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* A polynomial is a sum of terms, each a coefficient times some quantities. *)
Inductive quantity := Dimension | Mu | MuTilde | SHS | SHT | THT.
Definition polynomial := seq (Q * seq quantity).
Record numerators := Numerators {
  a1_top : polynomial; a1_tilde_top : polynomial; a2_top : polynomial;
  g1_top : polynomial; g1_tilde_top : polynomial; g2_top : polynomial }.

Record first_order_claim := FirstOrderClaim {
  counter_x : seq Q; counter_s : seq Q; counter_H : seq (seq Q); corrected : numerators }.

Section FirstOrder.
Variables (R : realFieldType) (n : nat) (H : 'M[R]_n) (x s : 'cV[R]_n).

Definition reciprocal (v : 'cV[R]_n) := \col_i (v i 0)^-1.

(* The form of T_H^2. xt and st stand for the thesis's x and s with a tilde. *)
Definition two_secants (xt st : 'cV[R]_n) (a1 at1 a2 g1 gt1 g2 : R) :=
  H + a1 *: (x *m x^T) + g1 *: (H *m s *m (H *m s)^T)
    + at1 *: (xt *m xt^T) + gt1 *: (H *m st *m (H *m st)^T)
    + a2 *: (x *m xt^T + xt *m x^T)
    + g2 *: (H *m s *m (H *m st)^T + H *m st *m (H *m s)^T).

Let xt := reciprocal s.
Let st := reciprocal x.

Definition quantity_of q :=
  match q with
  | Dimension => n%:R | Mu => dot x s / n%:R | MuTilde => dot xt st / n%:R
  | SHS => dot s (H *m s) | SHT => dot st (H *m s) | THT => dot st (H *m st)
  end.

(* The theorem's hypotheses. The last says that (x, s) is off the central path. *)
Definition off_path :=
  [/\ (0 < n)%N, positive_vector x, positive_vector s, positive_definite H & forall t, 0 < t -> x != t *: xt].

Definition a_bottom := quantity_of Dimension * (quantity_of Mu * quantity_of MuTilde - 1).
Definition g_bottom := quantity_of SHS * quantity_of THT - quantity_of SHT ^+ 2.
Definition with_numerators a1 at1 a2 g1 gt1 g2 :=
  two_secants xt st (a1 / a_bottom) (at1 / a_bottom) (a2 / a_bottom) (g1 / g_bottom) (gt1 / g_bottom) (g2 / g_bottom).

Definition as_printed :=
  with_numerators (quantity_of MuTilde) (quantity_of Mu) 1 (- quantity_of THT) (- quantity_of SHS) (- quantity_of SHT).

Definition polynomial_of (p : polynomial) := \sum_(term <- p) of_Q term.1 * \prod_(q <- term.2) quantity_of q.

(* With these numerators T^2 is defined, and T is in the thesis's set T_1(x, s). *)
Definition first_order (N : numerators) :=
  let T2 := with_numerators (polynomial_of (a1_top N)) (polynomial_of (a1_tilde_top N)) (polynomial_of (a2_top N))
                            (polynomial_of (g1_top N)) (polynomial_of (g1_tilde_top N)) (polynomial_of (g2_top N)) in
  [/\ 0 < a_bottom, 0 < g_bottom, positive_definite T2, T2 *m s = x & T2 *m st = xt].

End FirstOrder.

(* False as printed, at the counterexample. True as corrected, in every dimension. *)
Definition corrects_theorem_4_1 (R : realFieldType) (claim : first_order_claim) :=
  (let n := size (counter_x claim) in
   let x := column_of R n (counter_x claim) in let s := column_of R n (counter_s claim) in
   let H := \matrix_(i < n, j < n) of_Q (entry (nth [::] (counter_H claim) i) j) in
   off_path H x s /\ as_printed H x s *m s != x) /\
  forall n (H : 'M[R]_n) x s, off_path H x s -> first_order H x s (corrected claim).
