(* The three shapes of a method that the basin theorem covers, read from the last lines of its formula. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Numbers Vectors Matrices Formula Method.
From Certify Require Import Newton FormulaValues Orbit Following Vertex Basin.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* H is the diagonal, or H is its update, or d is newton(diagonal, e - x) with e on the stated line. *)
Inductive use_of_diagonal := AsItIs | Updated (b phi : Q) | Centred (e : nat).

(* The line of the diagonal, and its use. *)
Definition shape_of how : option (nat * use_of_diagonal) :=
  let formula := formula_of how true in let final := (size formula).-1 in
  let line_at := nth InputS formula in
  match how, line_at final with
  | ByScaling _ _, Update diagonal b phi =>
    provided [&& Nat.ltb (N.to_nat diagonal) final, qless q0 b & Qle_bool q0 phi] (N.to_nat diagonal, Updated b phi)
  | ByScaling _ _, _ => Some (final, AsItIs)
  | ByDirection _ _, Formula.Newton diagonal side =>
    let: (diagonal, side) := (N.to_nat diagonal, N.to_nat side) in
    if line_at side isn't Minus e x then None else let: (e, x) := (N.to_nat e, N.to_nat x) in
    if line_at x isn't InputX then None else
    provided [&& Nat.ltb diagonal final, Nat.ltb side final, Nat.ltb e side & Nat.ltb x side] (diagonal, Centred e)
  | _, _ => None
  end.

Section Lines.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (x s : 'cV[R]_n) (previous : option 'M[R]_n).
Local Notation values := (line_values A x s previous).

Lemma size_values formula : size (values formula) = size formula.
Proof. exact: (built_nth _ InputS None _).1. Qed.

Lemma values_take formula count k : (k < count)%N ->
  nth None (values (take count formula)) k = nth None (values formula) k.
Proof.
move=> early; case: (leqP (size formula) count) => [/take_oversize -> //|short].
rewrite -[in RHS](cat_take_drop count formula); elim/last_ind: (drop _ _) => [|rest l ->]; first by rewrite cats0.
by rewrite -rcons_cat /line_values foldl_rcons nth_rcons size_values size_cat size_take short ltn_addr.
Qed.

(* InputS stands for a line that is not there. *)
Lemma value_of_line formula k l : nth InputS formula k = l -> l <> InputS ->
  nth None (values formula) k = line_value A x s previous (take k (values formula)) l.
Proof.
by move=> <-; case: (ltnP k (size formula)) => [? _|/(nth_default InputS) //]; apply: (built_nth _ _ None _).2.
Qed.

Lemma formula_valueE h w formula :
  formula_value A x s previous h w formula = shaped h w (nth None (values formula) (size formula).-1).
Proof. by rewrite -size_values nth_last. Qed.

Lemma as_arrayK h w (M : 'M[R]_(h, w)) : as_matrix h w (as_array M) = M.
Proof. by apply/matrixP => i j; rewrite mxE /= !valK. Qed.

Lemma shaped_array h w (M : 'M[R]_(h, w)) : shaped h w (Some (as_array M)) = Some M.
Proof. by rewrite /= /has_shape !eqxx as_arrayK. Qed.

Lemma shapedP h w value (M : 'M[R]_(h, w)) : shaped h w value = Some M ->
  exists2 f, value = Some (Array h w f) & as_matrix h w (Array h w f) = M.
Proof. by case: value => // -[h' w' f]; rewrite /= /has_shape /=; do 2 case: eqP => // ->; case; exists f. Qed.

Lemma column_difference f : exists2 r, combined (fun y z => y - z) (Array n 1 f) (as_array x) = Some (Array n 1 r) &
  as_matrix n 1 (Array n 1 r) = as_matrix n 1 (Array n 1 f) - x.
Proof.
rewrite /combined [maxn _ _]maxnn /stretches Nat.eqb_refl orbT; eexists; first reflexivity.
apply/colP => i; rewrite -[in RHS](as_arrayK x) !mxE /spread; cbn [element row_count column_count as_array].
suff -> : stretched n i = i by [].
by rewrite /stretched eqbE; case: eqP => // one; case: i => -[|i] //; rewrite one.
Qed.

End Lines.

Section Shapes.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (how : method) (diagonal : nat) (use : use_of_diagonal).
Hypothesis shape : shape_of how = Some (diagonal, use).

Lemma shape_cases : let formula := formula_of how true in let final := (size formula).-1 in
  match use, how with
  | AsItIs, ByScaling _ _ => diagonal = final
  | Updated b phi, ByScaling _ _ => exists2 a, nth InputS formula final = Update a b phi &
      [/\ N.to_nat a = diagonal, (diagonal < final)%N, 0 < of_Q b :> R & 0 <= of_Q phi :> R]
  | Centred e, ByDirection _ _ => exists a side e' x,
      [/\ nth InputS formula final = Formula.Newton a side, nth InputS formula (N.to_nat side) = Minus e' x,
          nth InputS formula (N.to_nat x) = InputX, N.to_nat a = diagonal /\ N.to_nat e' = e &
          [&& diagonal < final, N.to_nat side < final, e < N.to_nat side & N.to_nat x < N.to_nat side]%N]
  | _, _ => False
  end.
Proof.
move: shape; rewrite /shape_of; case: how => [first later|formula separate] /=.
  case: nth; try by move=> > /Some_inj /pair_equal_spec [<- <-].
  by move=> a b phi; rewrite ltbE (@qlessE R) (@of_Q_le R) of_Q0; case: and3P => // -[? ? ?] [<- <-]; exists a.
case: (nth _ _ _.-1) => // a side; case sideE: (nth _ _ (N.to_nat side)) => //; case xE: nth => //.
by rewrite !ltbE; case order: [&& _, _, _ & _] => // -[<- <-]; do 4 eexists; split; eauto.
Qed.

Lemma shape_tangent (u v : state R n) : move_at A how u = Some v -> tangent A (usubmx v.1) (dsubmx v.1).
Proof.
have solved H r : solvable A H -> tangent A (usubmx (newton A H r)) (dsubmx (newton A H r)).
  by move=> unit; have /(newtonP _ _ _ unit) [] := vsubmxK (newton A H r).
move: shape_cases; rewrite /move_at; case: (how) => [first later _|formula separate].
  by case: formula_value => //= H; case unit: solvable => // -[<-]; apply: solved.
case: (use) => // e [a [side [_ [_ [/value_of_line lastE _ _ _ _]]]]].
rewrite formula_valueE lastE //; cbn [line_value].
case: nth => // H; case: nth => // r; rewrite /with_both; case: and3P => // -[_ _ unit].
by rewrite [provided _ _]/= shaped_array => -[<-]; apply: solved.
Qed.

Variables (x s : 'cV[R]_n) (previous : option 'M[R]_n).
Hypothesis later : past_start how previous.

Definition value_at h w k :=
  shaped h w (nth None (line_values A x s (if how is ByScaling _ _ then previous else None) (formula_of how true)) k).

Definition takes H r := solvable A H -> exists kept, move_at A how (col_mx x s, previous) = Some (newton A H r, kept).

Lemma shape_move D : value_at n n diagonal = Some D ->
  match use with
  | AsItIs => takes D (0 - x)
  | Updated b phi => [/\ ~~ is_separate how, 0 < of_Q b :> R, 0 <= of_Q phi :> R &
      dot x s != 0 -> dot s (D *m s) != 0 -> takes (updated x s D (of_Q b) (of_Q phi)) (- x)]
  | Centred k => forall e, value_at n 1 k = Some e -> takes D (e - x)
  end.
Proof.
move: shape_cases later; rewrite /takes /value_at /move_at /past_start; cbn [fst snd]; rewrite col_mxKu col_mxKd.
case: (use) (how) => [|b phi|k] [first formula|formula separate] //; cbn [formula_of].
- by case: previous => // P -> _; rewrite formula_valueE sub0r => -> /= ->; eexists.
- case: previous => // P [a /value_of_line lastE [aE order ? ?]] _ /shapedP [f fE DE]; split=> // g0 sigma0 unit.
  rewrite formula_valueE lastE //; cbn [line_value]; rewrite aE nth_take // fE; cbn [obind oapp].
  by rewrite DE g0 sigma0 /has_shape !eqxx [provided _ _]/= shaped_array /= unit; eexists.
case=> a [side [e' [x' [/value_of_line lastE /value_of_line sideE /value_of_line xE [aE eE] /and4P[? ? ? ?]]]]] _.
case/shapedP=> f fE DE e /shapedP [g gE <-] unit; have [r rE <-] := column_difference x g.
rewrite formula_valueE lastE //; cbn [line_value]; rewrite aE !nth_take // fE sideE //; cbn [line_value].
rewrite eE !nth_take // gE xE //; cbn [line_value]; rewrite /with_both rE DE unit /has_shape !eqxx [provided _ _]/=.
by rewrite shaped_array; eexists.
Qed.

End Shapes.
