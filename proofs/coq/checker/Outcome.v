(* How a checker names the check that failed. A name is a label, and no theorem depends on it. *)
From Coq Require String.
From mathcomp Require Import ssreflect ssrbool.
Export String.StringSyntax.
Delimit Scope string_scope with string.
Set Implicit Arguments.
Unset Strict Implicit.

Inductive outcome T := Passed of T | Failed of String.string.
Arguments Failed {T} _%string.
Notation Done := (Passed tt).

Coercion passed T (o : outcome T) := if o is Passed _ then true else false.

(* The rest is computed only if all before it has passed, in Coq as in OCaml.
   Give a checker its type, such as `: outcome unit`. After a long chain of lets, Coq cannot afford to infer it. *)
Notation "'Need' name : test ; rest" := (if test then rest else Failed name%string)
  (at level 200, name at level 0, test at level 200, rest at level 200).
Notation "'Given' x := first ; rest" := (match first with Passed x => rest | Failed name => Failed name end)
  (at level 200, x pattern at level 0, first at level 200, rest at level 200).

Lemma needE T name (test : bool) (rest : outcome T) : passed (Need name : test ; rest) = test && rest.
Proof. by case: test. Qed.

Lemma givenP T U (first : outcome T) (rest : outcome U) : passed (Given _ := first ; rest) -> first /\ rest.
Proof. by case: first. Qed.

Lemma needP T name (test : bool) (rest : outcome T) : passed (Need name : test ; rest) -> test /\ rest.
Proof. by case: test. Qed.
