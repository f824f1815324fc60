(* The checker of basin certificates, and its soundness. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Forms Numbers Vectors Start Outcome FirstDirection.
From Certify Require Import Intervals Arithmetics Matrices Formula Method LinearRate Newton FormulaValues Orbit Following.
From Certify Require Import Vertex BasinStep Basin MethodShape BasinBounds.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record basin_witness := BasinWitness { basin_precision : N; basin_basis : seq N }.

(* What concerns the basin, and not the way there. *)
Definition check_fall digits n Rows tau factor ceiling how diagonal use M Optimum : outcome unit :=
  let Large := enclose_large digits n ceiling M Optimum in
  Need "q stays positive in the basin" : all surely_gt0 Large ;
  Given (Xi, Gamma) := enclose_sizes digits n Rows ceiling how diagonal use Large ;
  let Theta := imul digits (imul digits Xi (ifraction digits ceiling)) (enclose_pull digits n M Large) in
  Need "theta < 1, so that the changes of p hardly move q" : surely_gt0 (isub digits ione Theta) ;
  Need "in the basin, a step multiplies the gap by at most the stated factor" :
    at_most (isub digits ione (enclose_fall digits tau (is_separate how) use Xi Theta Gamma)) factor ;
  Done.

Definition check_basin st tau claim w : outcome unit :=
  let: BasinClaim factor ceiling iteration how := claim in
  let: (n, digits) := (width st, Z.of_N (basin_precision w)) in
  Need "x0 > 0, s0 > 0 and the step fraction is in (0, 1)" : admits st tau ;
  Need "the iteration is at least 2" : Nat.ltb 1 (N.to_nat iteration) ;
  Need "the stated gap is positive, and the stated factor is below 1" : qless q0 ceiling && qless factor q1 ;
  let Own := own_frame digits st in let Start := beginning digits n st in
  if basis_frame digits n Own (map N.to_nat (basin_basis w)) isn't Some Rows
  then Failed "the columns of A in the basis make an invertible matrix" else
  let U := enclose_tableau n Rows in let Optimum := enclose_optimum digits n Rows U Start.1 in
  Need "the basis gives a nondegenerate optimum" : all surely_gt0 Optimum ;
  if shape_of how isn't Some (diagonal, use)
  then Failed "the method is a diagonal, its update with b > 0 and phi >= 0, or newton(diagonal, e - x)" else
  Given _ := check_fall digits n Rows tau factor ceiling how diagonal use (enclose_coupling digits n U) Optimum ;
  Given Now := follow digits n Own tau how (fun=> Done) (N.to_nat iteration).-1 Start ;
  Need "the stated iteration is in the basin" : at_most (tgap (interval_arithmetic digits) n Now.1) ceiling ;
  Done.

Section Soundness.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n).
Local Notation value := (@of_Q R).

Lemma check_fallP digits Rows U tau factor ceiling how diagonal use M Optimum x s previous :
  let basic (i : 'I_n) := val i \in frame_basis Rows in
  check_fall digits n Rows tau factor ceiling how diagonal use M Optimum ->
  admissible x s (value tau) -> value factor < 1 -> frames Rows A -> tableau A basic U ->
  shape_of how = Some (diagonal, use) -> contains (interval_arithmetic digits) encloses M (coupling U) ->
  (forall j : 'I_n, encloses (nth izero Optimum j) (optimum basic U x0 s0 j 0)) ->
  positive_vector (optimum basic U x0 s0) ->
  on_plane A x0 s0 x s -> dot x s <= value ceiling -> past_start how previous ->
  exists v fall, [/\ move_at A how (col_mx x s, previous) = Some v, removes (value tau) how x s fall v.1 &
                     1 - fall <= value factor].
Proof.
move=> basic /needP[_] + [n0 px ps tau0 tau1] factor1 data table shape MM known optimum0 plane low later.
have large i := enclose_largeP table n0 px ps low i plane optimum0 MM known; have g0 := dot_gt0 n0 px ps.
case sizesE: enclose_sizes => [[Xi Gamma]|] //.
have [D [xi [gamma [DE [Xi_xi Gamma_gamma] zeros [xi1 bounded] centring]]]] :=
  enclose_sizesP n0 px ps low large previous data sizesE.
have [pull [Pull pull0 weak]] := enclose_pullP large MM; have xi0 := le_trans ler01 xi1.
have Theta := imulP digits (imulP digits Xi_xi (ifractionP digits ceiling)) Pull.
case/needP=> /surely_gt0P/(_ (isubP _ ioneP Theta)); rewrite subr_gt0 => theta1.
case/needP=> /at_mostP/(_ (isubP _ ioneP (enclose_fallP _ _ _ _ Xi_xi Theta Gamma_gamma))) + _.
have inside : in_basin basic U x s D xi (xi * value ceiling * pull).
  split=> // [|i j]; first by split=> //; apply: mulr_ge0 (mulr_ge0 xi0 (le_trans (ltW g0) low)) pull0.
  apply: ler_pmul (weak i j); rewrite ?ler_wpmul2l ?(mulr_ge0 xi0 (ltW g0)) //.
  by rewrite divr_ge0 // ltW // mulr_gt0 //; apply: large_positive.
move: (xi * _ * _) inside => theta inside; set fall := fall_of _ _ _ _ _ _ => enough.
have fall0 : 0 < fall by move: enough factor1; lra.
suff [H [r [moves [/moves [kept ->] ?]]]] : exists H r,
    takes A how x s previous H r /\ solvable A H /\ removes (value tau) how x s fall (newton A H r).
  by exists (newton A H r, kept), fall.
have centred := diagonal_step (how := how) table n0 tau0 tau1 px ps inside.
move: (shape_move shape later DE) centring fall0; rewrite /fall; case: (use) => [|b phi|k].
- move=> moves -> fall0; exists D, (0 - x); split=> //.
  by apply: centred fall0 => [i|]; rewrite ?mxE // dot0r mul0r.
- case=> common b0 phi0 moves _ _; do 2 eexists; split; last exact: (update_step table n0 tau0 tau1 px ps inside).
  by apply: moves; rewrite lt0r_neq0 // (basin_definite px ps inside).2 // (dot_gt0_neq0 g0).
by move=> moves [e /moves ? [e0 small]] fall0; exists D, (e - x); split=> //; apply: centred.
Qed.

Theorem basin_sound st : represents st A x0 s0 ->
  forall tau claim w, check_basin st tau claim w -> converges_linearly A x0 s0 (value tau) claim.
Proof.
move=> given tau [factor ceiling iteration how] [precision B]; rewrite /check_basin (widthE given).
move: (Z.of_N _) => digits; case/needP=> /(admitsP given) [n0 px ps tau0 tau1] /needP[].
rewrite ltbE => two /needP[/andP[_]]; rewrite (@qlessE R) of_Q1 => factor1.
have own := own_rows digits given; case RowsE: basis_frame => [Rows|] //.
have [U table UU] := enclose_tableauP own RowsE.
have start := beginningP digits given px ps; have [_ Zz _] := start; have known i := enclose_optimumP Rows i UU Zz.
case/needP=> /all_mkseq signs; case shape: shape_of => [[diagonal use]|] // /givenP [falls].
have optimum0 : positive_vector (optimum (fun i => val i \in frame_basis Rows) U x0 s0).
  by move=> i; apply: surely_gt0P (known i); rewrite nth_mkseq //; apply: signs.
case KE: (N.to_nat iteration) two => [|[|K]] // _; case NowE: follow => [Now|] // /needP[enters _].
have [[_ /(tgapP (interval_sound digits)) gap _] early] := followP (own_frameP digits given) tau0 tau1 start NowE.
have [x s previous *|k /early [] //|? every] :=
  basin_theorem (x0 := x0) (s0 := s0) tau0 tau1 (ltW factor1) (shape_tangent shape) _ (K := K) _ (at_mostP enters gap).
  exact: check_fallP falls _ factor1 (basis_frameP own RowsE) table shape (enclose_couplingP UU) known optimum0 _ _ _.
split=> //; last by rewrite /= KE.
have [? ? ?] := vertex_optimal table optimum0; have [C bound] := vertex_error_bound table optimum0.
by exists (x_vertex U x0), (s_vertex U s0), C; split=> // x s []; apply: bound.
Qed.

End Soundness.
