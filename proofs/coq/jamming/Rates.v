(* One step from anywhere in the box: how far each entry moves for what its payer spends. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Vectors Outcome Decimals Intervals Arithmetics Affine Orders Matrices.
From Certify Require Import Formula Method Newton FormulaValues Orbit Following Jamming Memory Drift.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Inductive previous_set := AnyPrevious | Damped of memory_set | Drifting of drift_box.

Definition set_holds T (ar : arithmetic T) n M (H : option (table T)) :=
  match M, H with
  | AnyPrevious, _ => true
  | Damped M, Some H => is_member n M ar H
  | Drifting B, Some H => box_holds n B (fun i j => n_range ar (cell ar H i j))
  | _, None => false
  end.

(* z / (- d z^kappa), if d < 0. *)
Definition per_fall T (ar : arithmetic T) roots Z D :=
  if ~~ is_positive ar (n_opp ar D) then None else
  if roots is 0%N then n_inv ar (n_opp ar D) else
  omap (n_mul ar Z) (obind (fun Root => n_inv ar (n_mul ar (n_opp ar D) Root)) (iter roots (obind (n_root ar))
    (Some Z))).

Section Rates.
(* The entry `primal` pays for x, and `dual` for s. With no roots given there is no chart. *)
Variables (digits : Z) (small : decimal) (n : nat) (Rows : frame) (how : method) (M : previous_set).
Variables (low high : seq Q) (primal dual : nat) (roots : option nat).

Let acc := Accuracy digits small.
Let ar := order_arithmetic acc.
Let depth := (root_depth (formula_of how true) + odflt 0 roots)%N.

(* The entries in the chart are the shares t_0, and then t_0 t_1, of their upper ends. *)
Definition charted (chart : seq nat) := tabulate (n + n) 1 (fun j _ =>
  if j \in chart then Ordered (product_powers depth (iota 0 (index j chart).+1))
    (plain (ifraction digits (entry high j)))
  else Ordered [::] (plain (ispan digits (entry low j) (entry high j)))).

Definition any_previous :=
  match M with AnyPrevious => None | Damped M => Some (any_member n M acc) | Drifting B => Some (box_member n B ar) end.

Definition chart_rates chart : outcome (seq enclosure) :=
  let Z := charted chart in
  Given (D, H) := enclose_move ar flat_ordered n Rows how true Z any_previous ;
  Need "the formula takes the set for the previous H into itself" : if M is Damped _ then set_holds ar n M H else true ;
  let fall i := per_fall ar (odflt 0%N roots) (cell ar Z i 0) (cell ar D i 0) in
  if (fall primal, fall dual) isn't (Some Primal, Some Dual) then
    Failed "the blocking entry falls throughout the box" else
  Passed (mkseq (fun j => n_range ar (n_mul ar (cell ar D j 0) (if Nat.ltb j n then Primal else Dual))) (n + n)).

Definition box_rates : outcome (seq enclosure) :=
  if roots is None then chart_rates [::] else if Nat.eqb primal dual then chart_rates [:: primal] else
  Given First := chart_rates [:: primal; dual] ; Given Second := chart_rates [:: dual; primal] ;
  Passed (mkseq (fun j => ihull (nth izero First j) (nth izero Second j)) (n + n)).

End Rates.

Section Sets.
Variables (R : rcfType) (n : nat).

Definition in_set M (H : option 'M[R]_n) : Prop :=
  match M, H with
  | AnyPrevious, _ => True
  | Damped M, Some H => member M H
  | Drifting B, Some H => in_box B H
  | _, None => False
  end.

Lemma set_holdsP T (ar : arithmetic T) value M U H : sound ar (at_one value) -> contains_if ar value U H ->
  set_holds ar n M U -> in_set M H.
Proof.
move=> ok; case: M => // [M|B]; case: U H => // U [] // H UH; first exact: is_memberP UH.
by move/box_holdsP; apply=> i j; apply: (n_rangeP ok (UH i j) tt).
Qed.

Lemma per_fallP T (ar : arithmetic T) (value : T -> R -> Prop) (roots : nat) Z D F z d : sound ar (at_one value) ->
  0 < z -> value Z z -> value D d -> per_fall ar roots Z D = Some F -> d < 0 /\ value F (z / (- d * rooted roots z)).
Proof.
move=> ok z0 Zz /(n_oppP ok (x := fun=> d)) Dd; rewrite /per_fall; case sign: is_positive => // result.
split; first by rewrite -oppr_gt0 (is_positiveP ok Dd sign tt).
have root r G : iter r (obind (n_root ar)) (Some Z) = Some G -> at_one value G (fun=> rooted r z).
  elim: r G => [G [<-]|r + K]; first exact: Zz.
  by rewrite iterS; case: (iter r _ (Some Z)) => // G /(_ G erefl) Gy /(n_rootP ok Gy) [].
case: roots result => [/(n_invP ok Dd) [_]|r]; first by rewrite /= invfM mulrCA divff ?mulr1 // lt0r_neq0.
case: (iter r.+1 _ (Some Z)) (root r.+1) => // G /(_ G erefl) Gy; cbn [negb obind oapp];
  case inverse: n_inv => [K|] // [<-].
exact: (n_mulP ok (x := fun=> z) Zz (n_invP ok (n_mulP ok Dd Gy) inverse).2).
Qed.

End Sets.

Section Soundness.
Variables (R : rcfType) (digits : Z) (small : decimal) (m n : nat) (A : 'M[R]_(m, n)) (Rows : frame) (how : method)
  (M : previous_set).
Variables (low high : seq Q) (primal dual : 'I_(n + n)) (roots : option nat) (u : state R n).
Hypotheses (data : frames Rows A) (based : if M is Damped M then well_based n M else true).
Hypotheses (z0 : positive_vector u.1) (box : within (column_of R (n + n) low) (column_of R (n + n) high) u.1).
Hypotheses (remembered : in_set M u.2) (is_later : if how is ByScaling _ _ then true == isSome u.2 else true).

Definition payer_of (j : 'I_(n + n)) := if (j < n)%N then primal else dual.

Definition has_rates Rates := exists v, [/\ move_at A how u = Some v, (if M is Damped _ then in_set M v.2 else True) &
  forall j, let i := payer_of j in v.1 i 0 < 0 /\
    encloses (nth izero Rates j) (v.1 j 0 * (u.1 i 0 / (- v.1 i 0 * rooted (odflt 0%N roots) (u.1 i 0))))].

Lemma chart_ratesP chart t Rates : (forall i, 0 < t i <= 1) ->
  (forall j : 'I_(n + n), val j \in chart -> u.1 j 0 = of_Q (entry high j) * \prod_(i <- iota 0 (index (val j)
    chart).+1) t i) ->
  chart_rates digits small n Rows how M low high primal dual roots chart = Passed Rates -> has_rates Rates.
Proof.
move=> shares position; rewrite /chart_rates /any_previous /charted; move: (_ + odflt _ _)%N => depth.
set acc := Accuracy _ _; set ar := order_arithmetic acc; set Z := tabulate _ _ _; set Previous :=
  match M with Damped _ => _ | _ => _ end.
have units := rooted_shares depth shares; pose value eps := has_value eps (fun i => rooted depth (t i)).
have [eps same] : exists eps, recalls ar (at_one (value eps)) Previous (fun=> u.2).
  rewrite /Previous; case: (M) based remembered => [|S|B]; [by exists (fun=> 0)|case: u.2 => // P..].
    by move=> fine /(any_memberP acc units fine) [eps ?]; exists eps, (fun=> P).
  by exists (fun=> 0), (fun=> P) => //; apply: box_memberP (order_sound _ units _) _.
have ok : sound ar (at_one (value eps)) := order_sound eps units acc.
have Zz : contains ar (value eps) Z u.1.
  apply: tabulateP => j c; rewrite /at_one ord1; case: ifP => [/position ->|_]; first exact/chartedP/ifractionP.
  by apply/has_value_plain/plainP/ispanP; rewrite !entry_column.
case moveE: enclose_move => [[D H]|] //.
have [v [vE Dd HH]] := enclose_moveP ok (@flat_orderedP _ _ _) data Zz same is_later moveE.
case: ifP => // returns; case first: per_fall => [Primal|] //; case second: per_fall => [Dual|] // [<-].
exists v; split=> // [|j]; first by case: (M) returns => // S; apply: set_holdsP ok HH.
have [? Fp] := per_fallP ok (z0 primal) (Zz primal 0) (Dd primal 0) first.
have [? Fd] := per_fallP ok (z0 dual) (Zz dual 0) (Dd dual 0) second.
have rate F y (Fy : value eps F y) := n_rangeP ok (n_mulP ok (y := fun=> y) (Dd j 0) Fy) tt.
by rewrite nth_mkseq // ltbE /payer_of; case: ifP => _; split=> //; apply: rate.
Qed.

Lemma box_ratesP Rates : box_rates digits small n Rows how M low high primal dual roots = Passed Rates -> has_rates
  Rates.
Proof.
pose share (i : 'I_(n + n)) := u.1 i 0 / of_Q (entry high i).
have top (i : 'I_(n + n)) : [/\ 0 < share i, share i <= 1 & u.1 i 0 = of_Q (entry high i) * share i].
  case/andP: (box i); rewrite -!entry_column => _ below; have high0 := lt_le_trans (z0 i) below.
  by rewrite divr_gt0 // ler_pdivr_mulr // mul1r mulrC divfK ?lt0r_neq0.
have two (a b : 'I_(n + n)) X : share b <= share a ->
    chart_rates digits small n Rows how M low high primal dual roots [:: val a; val b] = Passed X -> has_rates X.
  have [[a0 a1 aE] [b0 _ bE]] := (top a, top b); move=> order.
  apply: (@chart_ratesP _ (fun i => if i is 0%N then share a else share b / share a)) => [[|i]|j].
  - by rewrite a0.
  - by rewrite divr_gt0 // ler_pdivr_mulr // mul1r.
  rewrite !inE /= !val_eqE ![_ == j]eq_sym; case: eqP => [-> _|_ /eqP ->]; first by rewrite big_seq1.
  by rewrite eqxx big_cons big_seq1 [share a * _]mulrC divfK ?lt0r_neq0.
rewrite /box_rates; case: {1}roots => [_|]; last by apply: (@chart_ratesP _ (fun=> 1)); rewrite // ltr01 lexx.
case: ifP => _.
  have [a0 a1 aE] := top primal; apply: (@chart_ratesP _ (fun=> share primal)) => [_|j]; first by rewrite a0.
  by rewrite inE val_eqE => /eqP ->; rewrite /= eqxx big_seq1.
case first: chart_rates => [X|] //; case second: chart_rates => [Y|] // [<-].
have [/two/(_ first)|/ltW/two/(_ second)] := lerP (share dual) (share primal); case=> v [? ? every];
  exists v; split=> // j; have [? ?] := every j; split; rewrite // nth_mkseq //; [exact: ihull_left|exact: ihull_right].
Qed.

End Soundness.
