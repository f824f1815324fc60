(* The checker of ray certificates. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Broyden Forms Scaling Direction Runs Ray FirstBroyden BroydenRun.
From Certify Require Import Outcome Numbers Vectors Start.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record ray_witness := RayWitness { ray_p : seq Q; ray_y : seq Q; x_index : N; s_index : N }.

(* The format's bound on a square root. It is a guess here, which `is_root_bound` checks. *)
Definition root_above a :=
  if is_zero a then q0 else
  let: Qmake top bottom := Qred a in let scaled := Pos.mul 0x10000000000000000 bottom in
  Qmake (Z.succ (Z.sqrt (Z.mul (Z.mul 0x10000000000000000 top) (Zpos scaled)))) scaled.
Definition is_root_bound eps2 f b := Qle_bool q0 b && Qle_bool (qmul eps2 f) (qmul b b).

(* The inner products x0^T s0, x0^T x0 and s0^T s0, and the member of the Broyden class. *)
Section Forms.
Variables (g xx ss phi : Q).

(* z^T v, for the z of FirstBroyden.v. Here and below, v is given by its inner products. *)
Definition along xv sv := qsub (qdiv xv g) (qdiv sv ss).

(* v^T H1 v and v^T H1^-1 v. *)
Definition direct_form vv xv sv :=
  let zv := along xv sv in
  qadd (qsub (qadd vv (qmul (qdiv xv g) xv)) (qmul (qdiv sv ss) sv)) (qmul (qmul (qmul phi ss) zv) zv).
Definition inverse_form vv xv sv :=
  let t := qdiv sv g in let c := qmul phi ss in
  let plain := qadd vv (qmul t (qsub (qmul t (qadd xx g)) (qadd xv xv))) in
  if is_zero phi then plain else
  let zz := qdiv (along xx g) g in let b := qsub (along xv sv) (qmul zz sv) in
  qsub plain (qdiv (qmul c (qmul b b)) (qadd q1 (qmul c zz))).

End Forms.

Definition qbroyden st phi v :=
  let n := width st in let x := start_x st in let s := start_s st in
  if is_zero phi then qscaling st v else
  let ss := qdot n s s in let z := qaxpy n (Qinv (qdot n x s)) x (qscale n (Qopp (Qinv ss)) s) in
  qaxpy n (qmul (qmul phi ss) (qdot n z v)) z (qscaling st v).

(* The most that the primal and the dual objective can gain, if the witness is sound. *)
Definition gains st phi (w : ray_witness) : outcome (Q * Q) :=
  let n := width st in let x := start_x st in let s := start_s st in
  let p := ray_p w in let i := N.to_nat (x_index w) in let j := N.to_nat (s_index w) in
  Need "x0 > 0 and s0 > 0" : positive_start st ;
  Need "phi >= 0" : Qle_bool q0 phi ;
  Need "p and y have the lengths of a row and a column of A" : length_is n p && length_is (height st) (ray_y w) ;
  Need "x_index and s_index are columns of A" : Nat.ltb i n && Nat.ltb j n ;
  Need "A p = 0" : qall (height st) (Qeq_bool q0) (times st p) ;
  let q := transposed_times st (ray_y w) in
  let r := qplus n (qplus n x p) (qbroyden st phi q) in
  let g := qdot n x s in let xx := qdot n x x in let ss := qdot n s s in
  let eps2 := inverse_form g xx ss phi (qdot n r r) (qdot n x r) (qdot n s r) in
  let H_ii := direct_form g ss phi q1 (entry x i) (entry s i) in
  let inverse_jj := inverse_form g xx ss phi q1 (entry x j) (entry s j) in
  let ei := root_above (qmul eps2 H_ii) in let ej := root_above (qmul eps2 inverse_jj) in
  let eg := root_above (qmul eps2 g) in
  let pi := qadd (entry p i) ei in let qj := qadd (entry q j) ej in
  Need "the bounds on square roots hold" :
    [&& is_root_bound eps2 H_ii ei, is_root_bound eps2 inverse_jj ej & is_root_bound eps2 g eg] ;
  Need "the entry x_index of the first d_x is negative" : qless pi q0 ;
  Need "the entry s_index of the first d_s is negative" : qless qj q0 ;
  Passed (qmul (qdiv (entry x i) (Qopp pi)) (qadd (Qopp (qdot n s p)) eg),
          qmul (qdiv (entry s j) (Qopp qj)) (qadd (Qopp (qdot n x q)) eg)).

Definition check_ray st phi floor w : outcome unit :=
  Given (primal, dual) := gains st phi w ;
  Need "the stated floor is at most the gap at the ends of the two rays" :
    Qle_bool dual (qsub (qsub (qdot (width st) (start_x st) (start_s st)) floor) primal) ;
  Need "the stated floor is positive" : qless q0 floor ;
  Done.

Section Soundness.
Variables (R : realFieldType) (m n : nat) (st : start) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n).
Hypothesis meaning : represents st A x0 s0.
Local Notation value := (@of_Q R).
Local Notation H1 phi := (first_broyden x0 s0 (value phi)).
Local Notation z := (broyden_vector x0 s0).

Lemma is_root_boundP eps2 f b : is_root_bound eps2 f b -> root_bound (value eps2) (value f) (value b).
Proof. by rewrite /is_root_bound !(@of_Q_le R) 2!qmulE of_Q0 => /andP. Qed.

Section Forms.
Variables (g xx ss phi : Q).
Hypotheses (gE : value g = dot x0 s0) (xxE : value xx = dot x0 x0) (ssE : value ss = dot s0 s0).
Hypotheses (g0 : 0 < dot x0 s0) (phi0 : 0 <= value phi).

Lemma alongE xv sv v : value xv = dot x0 v -> value sv = dot s0 v -> value (along g ss xv sv) = dot z v.
Proof. by move=> xvE svE; rewrite qsubE 2!qdivE gE ssE xvE svE !dotE; by_ring. Qed.

Lemma direct_formE vv xv sv v : value vv = dot v v -> value xv = dot x0 v -> value sv = dot s0 v ->
  value (direct_form g ss phi vv xv sv) = dot v (H1 phi *m v).
Proof.
move=> vvE xvE svE; rewrite /direct_form; move: (along _ _ _ _) (alongE xvE svE) => zv zvE.
rewrite qaddE qsubE qaddE !qmulE !of_QV gE ssE vvE xvE svE zvE first_broyden_mul first_scaling_mul.
by move: z => z; rewrite !dotE !(dotC v); by_ring.
Qed.

Lemma inverse_formE vv xv sv v : value vv = dot v v -> value xv = dot x0 v -> value sv = dot s0 v ->
  value (inverse_form g xx ss phi vv xv sv) = dot v (invmx (H1 phi) *m v).
Proof.
move=> vvE xvE svE; rewrite first_broyden_inverse // /inverse_form; set plain := qadd vv _.
have <- : value plain = dot v (invmx (update 1%:M x0 s0) *m v).
  rewrite first_scaling_inverse // qaddE qmulE qsubE qmulE 2!qaddE qdivE gE xxE vvE xvE svE.
  by by_field; apply: lt0r_neq0.
clearbody plain; case: ifP => [/(is_zeroP R) ->|_]; first by rewrite !mul0r subr0.
have zzE : value (qdiv (along g ss xx g) g) = dot z z.
  have ss0 := square_gt0 (dot_gt0_neq0 g0); have sxE : value g = dot s0 x0 by rewrite dotC.
  by rewrite qdivE (alongE xxE sxE) gE !dotE (dotC s0 x0); by_field; rewrite !lt0r_neq0.
move: (qdiv (along _ _ _ _) g) (along g ss xv sv) zzE (alongE xvE svE) => zz zv <- <-.
by rewrite qsubE qdivE qaddE !qmulE qsubE qmulE of_Q1 ssE svE.
Qed.

End Forms.

Lemma qbroydenE phi v : column_of R n (qbroyden st phi v) = H1 phi *m column_of R n v.
Proof.
rewrite /qbroyden first_broyden_mul -(qscalingE meaning); have [_ -> _ _ xE sE] := meaning.
case: ifP => [/(is_zeroP R) ->|_]; first by rewrite !mul0r scale0r addr0.
rewrite qaxpyE 2!qmulE 2!qdotE qaxpyE qscaleE of_QN !of_QV !qdotE xE sE scaleNr.
exact: addrC.
Qed.

Lemma gains_sound phi w primal dual : gains st phi w = Passed (primal, dual) ->
  [/\ [/\ (0 < n)%N, positive_vector x0 & positive_vector s0], 0 <= value phi &
      forall x s dx ds H, class_run A x0 s0 (H1 phi) x s dx ds H -> forall k,
      dot x0 s0 - value primal <= dot s0 (x k) /\ dot x0 s0 - value dual <= dot x0 (s k)].
Proof.
have [mE nE AE ATE xE sE] := meaning; rewrite /gains mE nE (@of_Q_le R q0 phi) of_Q0.
case: ifP => // /(positive_startP meaning) [n0 px ps]; case: ifP => // phi0; case: ifP => // _.
case: ifP => // /andP[/Nat.ltb_lt/ssrnat.ltP ilt /Nat.ltb_lt/ssrnat.ltP jlt].
case: ifP => // /(qall_zero R); rewrite AE => Ap.
have g0 := dot_gt0 n0 px ps.
rewrite -[N.to_nat (x_index w)]/(Ordinal ilt : nat) -[N.to_nat (s_index w)]/(Ordinal jlt : nat).
move: (Ordinal ilt) (Ordinal jlt) => {ilt jlt}i j.
set eps2 := inverse_form _ _ _ _ (qdot _ _ _) _ _.
move: (root_above _) (root_above _) (root_above _) => eg ej ei.
case: ifP => // /and3P[/is_root_boundP bi /is_root_boundP bj /is_root_boundP bg].
case: ifP => // pi; case: ifP => // qj [<- <-]; split=> // x s dx ds H run k.
move: pi qj; rewrite !(qlessE R) 2!qmulE 2!qdivE !of_QN 4!qaddE !of_QN !qdotE !entry_column of_Q0 ATE xE sE.
have unit (l : 'I_n) : value q1 = dot (basis l) (basis l) by rewrite dot_basis of_Q1 mxE !eqxx.
have pick v (l : 'I_n) : value (entry v l) = dot (column_of R n v) (basis l) by rewrite dotC dot_basis mxE.
move=> pi qj; apply: (ray_witness_objectives (eps2 := value eps2) run ltr01 Ap _ _ _ _ pi qj).
- rewrite scale1r -ATE -qbroydenE -[X in X + column_of R n (ray_p w)]xE -2!qplusE le_eqVlt; apply/orP; left.
  by apply/eqP/esym/inverse_formE; rewrite // qdotE ?xE ?sE.
- by rewrite -diagonal_form; rewrite (direct_formE _ _ _ (unit i)) // in bi; rewrite ?qdotE ?pick ?xE ?sE.
- by rewrite -diagonal_form; rewrite (inverse_formE _ _ _ _ _ (unit j)) // in bj; rewrite ?qdotE ?pick ?xE ?sE.
- by rewrite qdotE xE sE in bg.
Qed.

Lemma check_rayP phi floor w : check_ray st phi floor w ->
  [/\ 0 < value floor, 0 <= value phi, forall tau, 0 < tau -> tau < 1 -> admissible x0 s0 tau &
      forall x s dx ds H, class_run A x0 s0 (H1 phi) x s dx ds H -> forall k, value floor <= dot (x k) (s k)].
Proof.
rewrite /check_ray; case checked: gains => [[primal dual]|] // /needP[+ /needP[+ _]].
have [[n0 px ps] phi0 bounds] := gains_sound checked; have [_ -> _ _ xE sE] := meaning.
rewrite (qlessE R) (@of_Q_le R) 2!qsubE qdotE of_Q0 xE sE => low floor0.
split=> // x s dx ds H run k; rewrite (gap_objectives run).
by move: (bounds _ _ _ _ _ run k) low; lra.
Qed.

Theorem broyden_certificate_sound phi floor w :
  check_ray st phi floor w -> stalls_from A x0 s0 (value phi) (value floor).
Proof.
case/check_rayP=> floor0 phi0 admits floors; split=> // tau tau0 /(admits _ tau0) input.
split; first exact: broyden_iterates_exist.
by move=> x s dx ds H a /(broyden_run_in_class input phi0) /floors.
Qed.

Theorem ray_certificate_sound floor w : check_ray st q0 floor w -> stalls A x0 s0 (value floor).
Proof.
case/check_rayP=> floor0 _ admits; rewrite of_Q0 first_broyden0 => floors.
split=> // tau tau0 /(admits _ tau0) input; split; first exact: iterates_exist.
by move=> x s dx ds H a /(algorithm_in_class input) /floors.
Qed.

End Soundness.
