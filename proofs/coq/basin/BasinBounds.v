(* Enclosures that hold in the whole basin: of q, and of xi, theta and gamma. They follow the auditor's basin.py. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Vectors Outcome Decimals Intervals.
From Certify Require Import Arithmetics Affine Orders Matrices Formula Method Newton FormulaValues Following.
From Certify Require Import Ratios Vertex BasinStep MethodShape.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition ifold (op : enclosure -> enclosure -> enclosure) first n (F : nat -> enclosure) :=
  foldr (fun j => op (F j)) first (iota 0 n).

Section Folds.
Variables (R : rcfType) (n : nat) (F : nat -> enclosure) (f : 'I_n -> R).
Hypothesis every : forall j : 'I_n, encloses (F j) (f j).

Lemma ifoldP op (g : R -> R -> R) X a : (forall X Y x y, encloses X x -> encloses Y y -> encloses (op X Y) (g x y)) ->
  encloses X a -> encloses (ifold op X n F) (\big[g/a]_j f j).
Proof.
move=> opP Xa; rewrite /ifold -val_enum_ord [index_enum _]unlock -enumT.
by elim: (enum 'I_n) => [|j l IH]; rewrite ?big_nil // big_cons; apply: opP (every j) IH.
Qed.

Lemma largest_above a : a <= \big[Num.max/a]_j f j /\ forall i, f i <= \big[Num.max/a]_j f j.
Proof.
split=> [|i]; first by elim/big_rec: _ => // j y _; rewrite le_maxr orbC => ->.
elim: (index_enum _) (mem_index_enum i) => // j l IH.
by rewrite big_cons inE le_maxr => /predU1P[<-|/IH ->]; rewrite ?lexx ?orbT.
Qed.

Lemma hull_mixture (t : 'I_n -> R) : (forall j, 0 <= t j) -> \sum_j t j <= 1 ->
  encloses (ifold ihull izero n F) (\sum_j t j * f j).
Proof.
move=> t0 t1; have zero l : encloses (foldr (fun j => ihull (F j)) izero l) (0 : R).
  by elim: l => [|j l]; [apply: izeroP|apply: ihull_right].
have each (j : 'I_n) : encloses (ifold ihull izero n F) (f j).
  have : val j \in iota 0 n by rewrite mem_iota ltn_ord.
  by rewrite /ifold; elim: iota => // i l IH /predU1P[<-|/IH]; [apply: ihull_left (every j)|apply: ihull_right].
move: (zero (iota 0 n)) each; rewrite /ifold; case: foldr => // a b [a0 b0] each; split.
  apply: le_trans (ler_sum _ (fun j _ => ler_wpmul2l (t0 j) (each j).1)).
  by rewrite -mulr_suml; move: a0 t1; nra.
apply: le_trans (ler_sum _ (fun j _ => ler_wpmul2l (t0 j) (each j).2)) _.
by rewrite -mulr_suml; move: b0 t1; nra.
Qed.

End Folds.

Section Bounds.
Variables (digits : Z) (n : nat) (Rows : frame) (ceiling : Q).
Local Notation ar := (interval_arithmetic digits).
Local Notation orders := (order_arithmetic (Accuracy digits (dec_int Z0))).
Local Notation B := (frame_basis Rows).
Local Infix "+" := (iadd digits).
Local Infix "*" := (imul digits).
Local Infix "/" := (idiv digits).

Definition enclose_tableau :=
  tabulate n n (fun i j => if i \in B then icell (frame_rows Rows) (index i B) j else izero).
Definition enclose_coupling U := tmap2 ar n n (n_sub ar) (ttranspose ar n n U) U.

(* q*, from the start Z. *)
Definition enclose_optimum U Z :=
  let X := tproduct ar n n 1 U Z in
  let S := tmap2 ar n 1 (n_sub ar) (drop n Z) (tproduct ar n n 1 (ttranspose ar n n U) (drop n Z)) in
  mkseq (fun i => icell (if i \in B then X else S) i 0) n.

Definition enclose_large M Optimum := mkseq (fun i =>
  nth izero Optimum i + ifraction digits ceiling * ifold ihull izero n (fun j => icell M i j / nth izero Optimum j)) n.

Definition enclose_pull M Large := ifold imax izero n (fun i => ifold imax izero n (fun j =>
  imax (icell M i j) (iopp (icell M i j)) / (nth izero Large i * nth izero Large j))).

(* The range of a b / c. *)
Definition quotient_range a b c :=
  if n_inv orders c is Some inverse then n_range orders (n_mul orders (n_mul orders a b) inverse) else Unknown.

(* The gap is the share t_0 of the ceiling, and x_i s_i is the share t_(i+1) of the gap. *)
Definition ordered_gap depth := Ordered (product_powers depth [:: 0%N]) (plain (ifraction digits ceiling)).
Definition ordered_column depth Large (primal : bool) := tabulate n 1 (fun i _ =>
  if Bool.eqb (i \in B) primal then n_constant orders (nth izero Large i)
  else Ordered (product_powers depth [:: 0%N; i.+1]) (plain (ifraction digits ceiling / nth izero Large i))).

(* xi and gamma. *)
Definition enclose_sizes how diagonal use Large : outcome (enclosure * enclosure) :=
  let lines := take (Nat.max diagonal (if use is Centred e then e else 0%N)).+1 (formula_of how true) in
  let depth := root_depth lines in let Gap := ordered_gap depth in
  let X := ordered_column depth Large true in let S := ordered_column depth Large false in
  let found := enclose_lines orders n Rows X S Gap None lines in
  if of_shape n n (nth None found diagonal) isn't Some D
  then Failed "in the basin, the diagonal is defined, and is an n by n matrix" else
  let C := mkseq (fun i => quotient_range (cell orders D i i) (cell orders S i 0) (cell orders X i 0)) n in
  Need "in the basin, the scaling comes from a diagonal that is X S^-1 up to bounded factors" :
    every_cell n n (fun i j => Nat.eqb i j || vanishes orders (cell orders D i j)) && all surely_gt0 C ;
  let Xi := ifold imax ione n (fun i => imax (nth izero C i) (ione / nth izero C i)) in
  if use isn't Centred e then Passed (Xi, izero) else
  if of_shape n 1 (nth None found e) isn't Some E
  then Failed "in the basin, the centring term is defined, and is a column" else
  let Shares := mkseq (fun i => quotient_range (cell orders E i 0) (cell orders S i 0) Gap) n in
  Need "in the basin, the centring term is bounded and not negative" : all surely_ge0 Shares ;
  Passed (Xi, ifold (iadd digits) izero n (nth izero Shares)).

Definition enclose_row_bound Xi Weight Phi :=
  ione + Xi * (ione / Weight + (ione + Phi) * ((ione + Xi / (iwhole (Zpos 4) * Weight)) / iwhole (Zpos 2))).

Definition enclose_fall tau separate use Xi Theta Gamma :=
  let Rest := isub digits ione Theta in
  if use is Updated b phi then
    let Weight := ifraction digits b in
    ifraction digits tau / imax Weight ione * Rest / (Xi * enclose_row_bound Xi Weight (ifraction digits phi))
  else
    let Drift := Theta * (ione + Gamma) / Rest in let Loss := Xi * Gamma + (ione + Xi) * Drift in
    let Alpha := ifraction digits tau / (Xi * (ione + Drift)) in
    if separate : bool then isub digits (Alpha / Xi) Loss else Alpha * isub digits (ione / Xi) Loss.

End Bounds.

Lemma all_mkseq T (test : T -> bool) n f (i : 'I_n) : all test (mkseq f n) -> test (f i).
Proof. by rewrite all_map => /allP/(_ i); apply; rewrite mem_iota ltn_ord. Qed.

Definition fall_of (R : realFieldType) (tau : R) separate use xi theta gamma :=
  if use is Updated b phi then fall_with_update tau xi theta (of_Q b) (of_Q phi)
  else fall_with_diagonal tau xi theta separate gamma.

Lemma enclose_row_boundP (R : rcfType) digits Xi Weight Phi (xi b phi : R) :
  encloses Xi xi -> encloses Weight b -> encloses Phi phi ->
  encloses (enclose_row_bound digits Xi Weight Phi) (row_bound xi b phi).
Proof.
move: (@iwholeP R (Zpos 2)) (@iwholeP R (Zpos 4)); rewrite /enclose_row_bound /row_bound.
by move: (iwhole _) (iwhole _) => Two Four *; enclose.
Qed.

Lemma enclose_fallP (R : rcfType) digits tau separate use Xi Theta Gamma (xi theta gamma : R) :
  encloses Xi xi -> encloses Theta theta -> encloses Gamma gamma ->
  encloses (enclose_fall digits tau separate use Xi Theta Gamma) (fall_of (of_Q tau) separate use xi theta gamma).
Proof.
move=> Xi_xi ? ?; rewrite /enclose_fall /fall_of /fall_with_update /fall_with_diagonal /loss /drift.
move: (ifraction digits tau) (@ifractionP R digits tau) => Tau ?.
case: use => [|b phi|e]; [by case: separate; enclose| |by case: separate; enclose].
move: (ifraction digits b) (@ifractionP R digits b) => Weight known.
by move: (enclose_row_bound _ _ _ _) (enclose_row_boundP digits Xi_xi known (ifractionP digits phi)) => L ?; enclose.
Qed.

Section Soundness.
Variables (R : rcfType) (digits : Z) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (Rows : frame) (ceiling : Q).
Local Notation ar := (interval_arithmetic digits).
Local Notation ok := (@interval_sound R digits).
Local Notation orders := (order_arithmetic (Accuracy digits (dec_int Z0))).
Local Notation contains := (contains ar encloses).
Let basic : pred 'I_n := fun i => val i \in frame_basis Rows.

Lemma enclose_tableauP Own B : holds_rows Own A -> basis_frame digits n Own B = Some Rows ->
  exists2 U, tableau A basic U & contains (enclose_tableau n Rows) U.
Proof.
move=> data /(basis_rows data) [b [BE unit RowsE [_ W]]]; rewrite BE -[[seq _ | _ <- _]]/(map (val \o b) _) in RowsE.
have same i : basic i = (i \in codom b) by rewrite /basic RowsE map_comp (mem_map val_inj) -codomE.
exists (tableau_of A b); first by case: (tableau_ofP unit) => *; split=> // i j; rewrite same; auto.
apply: tabulateP => i j; rewrite /at_one -/(basic i) same; have [/codomP [k ->]|free] := boolP (i \in codom b).
  by rewrite tableau_of_basic // RowsE (index_map (inj_comp val_inj (basis_injective unit))) index_enum_ord.
by rewrite tableau_of_free //; apply: izeroP.
Qed.

Variable U : 'M[R]_n.
Hypothesis table : tableau A basic U.
Local Notation optimum := (optimum basic U x0 s0).

Lemma enclose_couplingP T : contains T U -> contains (enclose_coupling digits n T) (coupling U).
Proof. by move=> TU; apply: (tsubP ok (ttransposeP ok TU) TU). Qed.

Lemma enclose_optimumP T Z (i : 'I_n) : contains T U -> contains Z (col_mx x0 s0) ->
  encloses (nth izero (enclose_optimum digits n Rows T Z) i) (optimum i 0).
Proof.
move=> TU Zz; move: (upperP ok Zz) (lowerP ok Zz); rewrite col_mxKu col_mxKd nth_mkseq // mxE -/(basic i) => X S.
by case: ifP => _; [apply: (tproductP ok TU X i 0)|apply: (tsubP ok S (tproductP ok (ttransposeP ok TU) S) i 0)].
Qed.

Variables x s : 'cV[R]_n.
Hypotheses (n0 : (0 < n)%N) (px : positive_vector x) (ps : positive_vector s) (low : dot x s <= of_Q ceiling).
Let q := large basic x s.
Let g0 : 0 < dot x s. Proof. exact: dot_gt0. Qed.
Let ceiling0 := lt_le_trans g0 low.
Let q0 : positive_vector q := large_positive basic px ps.

Lemma enclose_largeP M Optimum (i : 'I_n) : on_plane A x0 s0 x s -> positive_vector optimum ->
  contains M (coupling U) -> (forall j : 'I_n, encloses (nth izero Optimum j) (optimum j 0)) ->
  encloses (nth izero (enclose_large digits n ceiling M Optimum) i) (q i 0).
Proof.
move=> plane optimum0 MM every; rewrite nth_mkseq // /q (on_plane_coupled table plane) entryD; apply: iaddP => //.
have -> : (coupling U *m small basic x s) i 0 =
    of_Q ceiling * \sum_j optimum j 0 * small basic x s j 0 / of_Q ceiling * (coupling U i j / optimum j 0).
  by rewrite mxE mulr_sumr; apply: eq_bigr => j _; by_field; rewrite !lt0r_neq0.
apply: imulP (ifractionP _ _) (hull_mixture _ _ _) => [j|j|]; first exact: idivP (MM i j) _.
  by rewrite ltW // divr_gt0 // mulr_gt0 //; apply: large_positive.
by rewrite -mulr_suml -dot_sum -(on_plane_gap table plane) ler_pdivr_mulr // mul1r.
Qed.

Variable Large : seq enclosure.
Hypothesis large_within : forall i : 'I_n, encloses (nth izero Large i) (q i 0).

Lemma enclose_pullP M : contains M (coupling U) -> exists pull : R,
  [/\ encloses (enclose_pull digits n M Large) pull, 0 <= pull &
      forall i j, `|coupling U i j| / (q i 0 * q j 0) <= pull].
Proof.
move=> MM; pose row i := \big[Num.max/0]_j (`|coupling U i j| / (q i 0 * q j 0)); have [? above] := largest_above row 0.
exists (\big[Num.max/0]_i row i); split=> // [|i j]; last exact: le_trans ((largest_above _ 0).2 j) (above i).
apply: ifoldP (@imaxP R) izeroP => i; apply: ifoldP (@imaxP R) izeroP => j; rewrite -maxrN.
exact: idivP (imaxP (MM i j) (ioppP (MM i j))) (imulP _ _ _).
Qed.

Let share k := if k is i.+1 then oapp (fun i => x i 0 * s i 0 / dot x s) 1 (insub i) else dot x s / of_Q ceiling.

Let shares k : 0 < share k <= 1.
Proof.
case: k => [|k] /=; first by rewrite divr_gt0 // ler_pdivr_mulr // mul1r.
case: insub => [i|] /=; last by rewrite ltr01 lexx.
rewrite divr_gt0 ?mulr_gt0 // ler_pdivr_mulr // mul1r dot_sum (bigD1 i) //= ler_addl.
by apply: sumr_ge0 => j _; rewrite ltW ?mulr_gt0.
Qed.

Section Depth.
Variable depth : nat.
Definition in_basin_value := at_one (has_value (fun=> 0) (fun k => rooted depth (share k))).
Definition orders_sound : sound orders in_basin_value := order_sound _ (rooted_shares depth shares) _.

Lemma ordered_gapP : in_basin_value (ordered_gap digits ceiling depth) (fun=> dot x s).
Proof.
have := chartedP depth shares (fun=> 0) [:: 0%N] (ifractionP digits ceiling).
by rewrite big_seq1 mulrC divfK ?lt0r_neq0.
Qed.

Lemma ordered_columnP primal :
  fits orders in_basin_value (ordered_column digits n Rows ceiling depth Large primal) (fun=> if primal then x else s).
Proof.
apply: tabulateP => i j; rewrite ord1 -/(basic i).
have -> : (if primal then x else s) i 0 = if Bool.eqb (basic i) primal then q i 0 else small basic x s i 0.
  by rewrite !mxE; case: (basic i); case: primal.
case: ifP => _; first exact: (n_constantP orders_sound).
have := chartedP depth shares (fun=> 0) [:: 0%N; i.+1] (idivP digits (ifractionP digits ceiling) (large_within i)).
congr has_value; rewrite big_cons big_seq1 /= valK /= -(large_small basic) -/q.
by by_field; rewrite !lt0r_neq0.
Qed.

Lemma quotient_rangeP F G K (a b c : R) : in_basin_value F (fun=> a) -> in_basin_value G (fun=> b) ->
  in_basin_value K (fun=> c) -> encloses (quotient_range digits F G K) (a * b / c).
Proof.
move=> Fa Gb Kc; rewrite /quotient_range; case inverse: n_inv => [V|]; last exact: I.
exact: (n_rangeP orders_sound (n_mulP orders_sound (n_mulP orders_sound Fa Gb) (n_invP orders_sound Kc inverse).2) tt).
Qed.

End Depth.

Lemma enclose_sizesP how diagonal use previous Xi Gamma : frames Rows A ->
  enclose_sizes digits n Rows ceiling how diagonal use Large = Passed (Xi, Gamma) ->
  exists (D : 'M_n) xi gamma,
  [/\ value_at A how x s previous n n diagonal = Some D, encloses Xi xi /\ encloses Gamma gamma,
    forall i j, i != j -> D i j = 0,
    1 <= xi /\ forall i, D i i * s i 0 / x i 0 <= xi /\ 1 <= xi * (D i i * s i 0 / x i 0) &
    if use isn't Centred k then gamma = 0 else
    exists2 e, value_at A how x s previous n 1 k = Some e & nonnegative_vector e /\ dot s e <= gamma * dot x s].
Proof.
move=> data; rewrite /enclose_sizes maxE; set count := (maxn _ _).+1; move: (root_depth _) => depth.
have X := ordered_columnP depth true; have S := ordered_columnP depth false; have Gap := ordered_gapP depth.
set found := enclose_lines _ _ _ _ _ _ _ _.
have line h w k T : of_shape h w (nth None found k) = Some T -> (k < count)%N ->
    exists2 V, value_at A how x s previous h w k = Some V & fits orders (in_basin_value depth) T (fun=> V).
  pose recalled := if how is ByScaling _ _ then previous else None.
  have /of_shapeP := enclose_linesP (orders_sound depth) data (previous := fun=> recalled) (Previous := None) X S Gap I
    (take count (formula_of how true)) k.
  by move=> /(_ (orders_sound depth)) known /known [V /(_ tt) + ?] early; rewrite values_take //; exists (V tt).
case DE: of_shape => [T|] //; have [|D -> TD] := line _ _ _ _ DE; first by rewrite ltnS leq_maxl.
set C := mkseq _ n; case: andP => // -[/every_cellP zeros /all_mkseq signs]; pose c i := D i i * s i 0 / x i 0.
have Cc (i : 'I_n) : encloses (nth izero C i) (c i).
  by rewrite nth_mkseq //; apply: quotient_rangeP (TD i i) (S i 0) (X i 0).
pose xi := \big[Num.max/1]_i Num.max (c i) (1 / c i); set Xi' := ifold _ _ _ _.
have Xi_xi : encloses Xi' xi by apply: ifoldP (@imaxP R) ioneP => i; move: (Cc i) => ?; enclose.
have diagonal_D i j : i != j -> D i j = 0.
  move=> /negbTE other; apply: (vanishesP (orders_sound depth) (TD i j) _ tt).
  by move: (zeros i j (ltn_ord i) (ltn_ord j)); rewrite eqbE val_eqE other.
have bounded : 1 <= xi /\ forall i, c i <= xi /\ 1 <= xi * c i.
  have [? above] := largest_above (fun i => Num.max (c i) (1 / c i)) 1; split=> // i.
  have c0 : 0 < c i by apply: surely_gt0P (Cc i); rewrite nth_mkseq //; apply: signs.
  by move: (above i); rewrite le_maxl (ler_pdivr_mulr _ _ c0) => /andP.
have early : if use is Centred k then (k < count)%N else true.
  by rewrite /count; case: (use) => // k; rewrite ltnS leq_maxr.
case: (use) early => [_|b phi _|k early].
1,2: by case=> <- <-; exists D, xi, 0; split=> //; split=> //; apply: izeroP.
case EE: of_shape => [E|] //; have [e -> Ee] := line _ _ _ _ EE early; case: ifP => // /all_mkseq shares0 [<- <-].
have each i := quotient_rangeP (a := e i 0) (b := s i 0) (Ee i 0) (S i 0) Gap.
exists D, xi, (\sum_i e i 0 * s i 0 / dot x s); split=> //.
  by split=> //; apply: ifoldP (@iaddP R digits) izeroP => i; rewrite nth_mkseq //; apply: each.
exists e => //; split=> [i|]; last by rewrite -mulr_suml -dot_sum dotC divfK ?lt0r_neq0.
by move: (surely_ge0P (shares0 i) (each i)); rewrite -mulrA pmulr_lge0 ?divr_gt0.
Qed.

End Soundness.
