(* From a checker's exact expression to its meaning in a real field. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Certify Require Import Arithmetic Numbers Vectors.
Local Open Scope ring_scope.

Definition qnat k := Decide.whole k.
Definition qsquare a := qmul a a.

Lemma qnatE (R : realFieldType) k : of_Q (qnat k) = k%:R :> R.
Proof. exact: Decide.of_Q_whole. Qed.

Lemma qsquareE (R : realFieldType) a : of_Q (qsquare a) = of_Q a ^+ 2 :> R.
Proof. exact: qmulE. Qed.

(* This goes by syntax, where a repeated rewrite would unfold one operation into another. *)
Ltac values R := repeat match goal with
  | |- context [Qle_bool ?a ?b] => rewrite (@of_Q_le R a b)
  | |- context [qless ?a ?b] => rewrite (@qlessE R a b)
  | |- context [@of_Q _ (qmul ?a ?b)] => rewrite (qmulE R a b)
  | |- context [@of_Q _ (qdiv ?a ?b)] => rewrite (qdivE R a b)
  | |- context [@of_Q _ (qsub ?a ?b)] => rewrite (qsubE R a b)
  | |- context [@of_Q _ (qadd ?a ?b)] => rewrite (qaddE R a b)
  | |- context [@of_Q _ (Qopp ?a)] => rewrite (@of_QN R a)
  | |- context [@of_Q _ (qsquare ?a)] => rewrite (qsquareE R a)
  | |- context [@of_Q _ (qnat ?k)] => rewrite (qnatE R k)
  | |- context [@of_Q _ (qdot ?n ?u ?v)] => rewrite (qdotE R n u v)
  | |- context [@of_Q _ q0] => rewrite [of_Q q0](@of_Q0 R)
  | |- context [@of_Q _ q1] => rewrite [of_Q q1](@of_Q1 R)
  end.
