(* One step of a method from anywhere in a set, and its first iterations in intervals. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Forms Numbers Vectors Start Outcome Intervals Arithmetics Matrices.
From Certify Require Import Formula Method Newton FormulaValues Orbit.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition formula_of how (is_later : bool) :=
  match how with ByScaling first later => if is_later then later else first | ByDirection formula _ => formula end.

(* The direction, and H. `simplified` may drop what the Newton system has no use for. *)
Definition enclose_move T (ar : arithmetic T) (simplified : T -> T) n Rows how is_later Z Previous
    : outcome (table T * option (table T)) :=
  let value h w Previous := of_shape h w (last None (lines_at ar n Rows Z Previous (formula_of how is_later))) in
  if how is ByDirection _ _ then
    if value (n + n)%N 1%N None is Some D then Passed (D, None)
    else Failed "the formula is defined, and gives a column of 2n entries"
  else
    if value n n Previous isn't Some H then Failed "the formula is defined, and gives an n by n matrix" else
    if tnewton ar n Rows (tmap ar n n simplified H) (tmap ar n 1 (n_opp ar) Z) is Some D then Passed (D, Some H)
    else Failed "the Newton system has one solution".

Definition tracked := (table enclosure * option (table enclosure))%type.

Section Rerun.
Variables (digits : Z) (n : nat) (Rows : frame) (tau : Q) (how : method).
Local Notation ar := (interval_arithmetic digits).

Definition enclose_rate Z D primal :=
  foldr (fun j rest => if moves_with how n primal j then imax (idiv digits (iopp (icell D j 0)) (icell Z j 0))
    rest else rest)
    (if how is ByDirection _ _ then ifraction digits tau else izero) (iota 0 (n + n)).

Definition enclose_next (U : tracked) : outcome tracked :=
  Given (D, H) := enclose_move ar id n Rows how (isSome U.2) U.1 U.2 ;
  let Primal := enclose_rate U.1 D true in let Dual := if is_separate how then enclose_rate U.1 D false else Primal in
  Need "some entry falls at each iteration of the rerun" : surely_gt0 Primal && surely_gt0 Dual ;
  let Alpha := idiv digits (ifraction digits tau) Primal in let Beta := idiv digits (ifraction digits tau) Dual in
  Passed (tabulate (n + n) 1 (fun j _ =>
    iadd digits (icell U.1 j 0) (itimes digits (if Nat.ltb j n then Alpha else Beta) (icell D j 0))), H).

(* Each iterate that it leaves must pass the test, which gets its gap. *)
Fixpoint follow (test : enclosure -> outcome unit) steps (U : tracked) : outcome tracked :=
  if steps isn't more.+1 then Passed U else
  Given _ := test (tgap ar n U.1) ; Given V := enclose_next U ; follow test more V.

Definition beginning st : tracked :=
  let z := qstack n (start_x st) (start_s st) in (tabulate (n + n) 1 (fun j _ => ifraction digits (entry z j)), None).

End Rerun.

Section Move.
Variables (R : rcfType) (T : Type) (ar : arithmetic T) (value : T -> R -> Prop).
Hypothesis ok : sound ar (at_one value).

(* fits, at one point. *)
Definition contains h w U (M : 'M[R]_(h, w)) := fits ar (at_one value) U (fun=> M).

Definition contains_if h w U (M : option 'M[R]_(h, w)) : Prop :=
  match U, M with Some U, Some M => contains U M | None, None => True | _, _ => False end.

Lemma contains_recalls n U (M : option 'M[R]_n) : contains_if U M -> recalls ar (at_one value) U (fun=> M).
Proof. by case: U M => // U [] // M; exists (fun=> M). Qed.

Lemma value_atP m n (A : 'M[R]_(m, n)) Rows Z Previous z previous formula h w U : frames Rows A -> contains Z z ->
  recalls ar (at_one value) Previous (fun=> previous) ->
  of_shape h w (last None (lines_at ar n Rows Z Previous formula)) = Some U ->
  exists2 M, formula_value A (usubmx z) (dsubmx z) previous h w formula = Some M & contains U M.
Proof. by move=> data Zz same /(last_lineP ok data Zz same) [M /(_ tt)]; exists (M tt). Qed.

Lemma enclose_moveP m n (A : 'M[R]_(m, n)) simplified Rows how (is_later : bool) Z Previous (u : state R n) V :
  (forall F x, value F x -> value (simplified F) x) -> frames Rows A -> contains Z u.1 ->
  recalls ar (at_one value) Previous (fun=> u.2) -> (if how is ByScaling _ _ then is_later == isSome u.2 else true) ->
  enclose_move ar simplified n Rows how is_later Z Previous = Passed V ->
  exists v, [/\ move_at A how u = Some v, contains V.1 v.1 & contains_if V.2 v.2].
Proof.
move=> simple data Zz same; rewrite /enclose_move /move_at; case: how => [first later /eqP ->|formula separate _];
  last first.
  case result: of_shape => [D|] // [<-]; have [//|d -> ?] := value_atP (previous := None) data Zz _ result.
  by exists (d, None).
case result: of_shape => [U|] //; have [H -> UH] := value_atP data Zz same result; case solved: tnewton => [D|] // [<-].
have [|/(_ tt) unit ?] := tnewtonP ok (H := fun=> H) data _ (toppP ok (upperP ok Zz)) solved.
  by apply: tabulateP => i j; apply/simple/UH.
by rewrite /= unit; eexists.
Qed.

End Move.

Section Soundness.
Variables (R : rcfType) (digits : Z) (m n : nat) (A : 'M[R]_(m, n)) (Rows : frame) (tau : Q) (how : method).
Hypotheses (data : frames Rows A) (tau0 : 0 < of_Q tau :> R) (tau1 : of_Q tau < 1 :> R).
Local Notation ar := (interval_arithmetic digits).
Local Notation ok := (@interval_sound R digits).
Local Notation next := (next_state A (of_Q tau) how).
Implicit Types (z d : 'cV[R]_(n + n)) (u : state R n).

Definition tracks (U : tracked) u :=
  [/\ positive_vector u.1, contains ar encloses U.1 u.1 & contains_if ar encloses U.2 u.2].

Lemma enclose_rateP Z D z d primal : contains ar encloses Z z -> contains ar encloses D d ->
  encloses (enclose_rate digits n tau how Z D primal) (rate (of_Q tau) how z d primal).
Proof.
move=> Zz Dd; rewrite /enclose_rate /rate -val_enum_ord /index_enum -enumT.
elim: (enum 'I_(n + n)) => [|j l IH].
  by rewrite big_nil /least_rate; case: (how) => *; [apply: izeroP|apply: ifractionP].
rewrite big_cons /=; case: ifP => // _.
by apply: imaxP IH; apply: idivP (ioppP (Dd j 0)) (Zz j 0).
Qed.

Lemma enclose_nextP U V u : tracks U u -> enclose_next digits n Rows tau how U = Passed V ->
  regular A (of_Q tau) how u /\ tracks V (next u).
Proof.
case=> z0 Zz same; rewrite /enclose_next; case moveE: enclose_move => [[D H]|] //.
have [//||v [vE /= Dd HH]] := enclose_moveP ok _ data Zz (contains_recalls same) _ moveE.
  by case: (how) U.2 u.2 same => // _ _ [?|] [].
have Primal := enclose_rateP true Zz Dd; set Dual := if is_separate how then _ else _.
have dual : encloses Dual (rate (of_Q tau) how u.1 v.1 false).
  by rewrite /Dual; case: (boolP (is_separate how)) => [_|/rate_common -> //]; apply: enclose_rateP.
case: andP => // -[/surely_gt0P/(_ Primal) ? /surely_gt0P/(_ dual) ?] [<-].
have fine : regular A (of_Q tau) how u by split=> //; exists v => // -[].
split=> //; split; first exact: next_positive; rewrite /next_state vE //.
apply: tabulateP => j c; rewrite /at_one ord1 moved_entry ltbE; apply: iaddP (Zz j 0) (itimesP _ _ (Dd j 0)).
by case: ifP => _; apply: idivP (ifractionP _ _) _.
Qed.

Lemma followP test steps U V u : tracks U u -> follow digits n Rows tau how test steps U = Passed V ->
  tracks V (iter steps next u) /\ forall k, (k < steps)%N ->
    regular A (of_Q tau) how (iter k next u) /\ exists2 Gap, encloses Gap (gap_of (iter k next u).1) &
      passed (test Gap).
Proof.
elim: steps U u => [|more IH] U u now; first by case=> <-.
cbn [follow]; case tested: test => [?|] //; case nextE: enclose_next => [W|] //.
have [fine /IH later /later [? early]] := enclose_nextP now nextE.
rewrite iterSr; split=> // -[_|k]; last by rewrite iterSr; apply: early.
by split=> //; case: now => _ /(tgapP ok) gap _; eexists; [exact: gap|rewrite tested].
Qed.

Lemma beginningP st x0 s0 : represents st A x0 s0 -> positive_vector x0 -> positive_vector s0 ->
  tracks (beginning digits n st) (col_mx x0 s0, None).
Proof.
move=> given px ps; split=> //; first exact/(stacked (fun a => 0 < a)).
apply: tabulateP => i j; rewrite /at_one ord1 -(start_xE given) -(start_sE given) -qstackE -entry_column.
exact: ifractionP.
Qed.

End Soundness.
