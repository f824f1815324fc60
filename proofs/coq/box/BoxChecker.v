(* A checker for box certificates, and its soundness. It follows certify/audit/box.py. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement BoxStatement Forms Scaling Outcome Numbers Vectors Start.
From Certify Require Import Cell EnclosureFloor Tables.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Inductive box_node :=
| Halve (row column : N)
| EmptyCell
| Enclose (inverse : seq (seq Q)) (shift : Q) (p_bound y_bound : seq Q).

Definition qhalf := Qmake (Zpos 1) 2.

Section Check.
Variables (m n : nat) (x s : table n 1) (floor : Q).

Record cell := Cell { A_low : table m n; A_high : table m n; b_low : table m 1; b_high : table m 1 }.

Definition tightened c :=
  Cell (A_low c) (A_high c)
    (tadd (b_low c) (tpositive_part (tsub (tmul (A_low c) x) (b_low c))))
    (tsub (b_high c) (tpositive_part (tsub (b_high c) (tmul (A_high c) x)))).

Definition half_width k l (low high : table k l) := tscale (tsub high low) qhalf.
Definition midpoint k l (low high : table k l) := tscale (tadd high low) qhalf.

Definition halves c i j :=
  let: Cell Al Ah bl bh := c in
  if Nat.ltb j n then
    let step := tonly (half_width Al Ah) i j in (Cell Al (tsub Ah step) bl bh, Cell (tadd Al step) Ah bl bh)
  else
    let step := tonly (half_width bl bh) i 0 in (Cell Al Ah bl (tsub bh step), Cell Al Ah (tadd bl step) bh).

Definition is_empty c := has (fun i => qless (table_entry (b_high c) i 0) (table_entry (b_low c) i 0)) (iota 0 m).

Definition tscaling k (M : table n k) :=
  tsub (tadd M (tmul x (tscale (tmul (ttranspose x) M) (Qinv (tdot x s)))))
       (tmul s (tscale (tmul (ttranspose s) M) (Qinv (tdot s s)))).

Definition ttop_rate (z d : table n 1) :=
  foldr (fun i most => let rate := qdiv (Qopp (table_entry d i 0)) (table_entry z i 0) in
                       if qless rate most then most else rate) q0 (iota 0 n).

Definition tray_end (z centre error : table n 1) :=
  let low := tsub centre error in let slowest := ttop_rate z (tadd centre error) in
  if Qle_bool slowest q0 || Qle_bool (ttop_rate z low) q0 then tscale z q0 else
  tpositive_part (tsub (tadd z (tscale (tpositive_part low) (Qinv (ttop_rate z low))))
                       (tscale (tpositive_part (topp low)) (Qinv slowest))).

Definition check_leaf (B D : table m n) (b beta : table m 1) (C : table m m) shift p_bound y_bound : outcome unit :=
  let BT := ttranspose B in let Bx := tmul B x in
  let Y := tmul C (ttranspose (tscaling BT)) in
  let S := tsub (tidentity m) (tmul Y BT) in
  let Q1 := tmul BT C in let Q2 := tsub (tidentity n) (tmul BT Y) in let Q3 := tmul BT S in
  let r1 := tadd (tmul D p_bound) (tscale beta (if Qle_bool q0 shift then shift else Qopp shift)) in
  let r2 := tmul (ttranspose D) y_bound in
  let spread k (J1 : table k m) J2 J3 :=
    tadd (tadd (tmul (tsizes J1) r1) (tmul (tsizes J2) r2)) (tmul (tsizes J3) y_bound) in
  let y := tmul C (tsub (tscale (tsub Bx b) shift) Bx) in
  let q := tmul BT y in
  let p := topp (tadd x (tscaling q)) in
  let p_off := spread _ (tscaling Q1) (tscaling Q2) (tscaling Q3) in
  Need "each cell's p_bound and y_bound are positive" : tpositive p_bound && tpositive y_bound ;
  Need "each cell's p_bound implies a smaller one" :
    tpositive (tsub p_bound (tadd (tsizes (tadd p (tscale x shift))) p_off)) ;
  Need "each cell's y_bound implies a smaller one" : tpositive (tsub y_bound (tadd (tsizes y) (spread _ C Y S))) ;
  Need "the stated floor is at most that of each cell" :
    Qle_bool floor (tdot (tray_end x p p_off) (tray_end s q (spread _ Q1 Q2 Q3))) ;
  Done.

Definition check_cell c inverse shift p_bound y_bound : outcome unit :=
  Need "each cell's inverse and bounds have the sizes that A gives them" :
    [&& length_is m inverse && all (length_is m) inverse, length_is n p_bound & length_is m y_bound] ;
  check_leaf (midpoint (A_low c) (A_high c)) (half_width (A_low c) (A_high c))
    (midpoint (b_low c) (b_high c)) (half_width (b_low c) (b_high c))
    (Table m m inverse) shift (tcolumn n p_bound) (tcolumn m y_bound).

Fixpoint covers nodes uncovered : outcome unit :=
  match nodes, uncovered with
  | [::], [::] => Done
  | node :: later, loose :: others =>
    let c := tightened loose in
    match node with
    | Halve i j =>
      Need "each split is at an entry of A or b" : N.ltb i (N.of_nat m) && N.leb j (N.of_nat n) ;
      let two := halves c (N.to_nat i) (N.to_nat j) in covers later [:: two.1, two.2 & others]
    | EmptyCell => Need "each cell that is called empty is so" : is_empty c ; covers later others
    | Enclose C shift p_bound y_bound => Given _ := check_cell c C shift p_bound y_bound ; covers later others
    end
  | _, _ => Failed "the cells cover the box, with none left over"
  end.

End Check.

Definition check_box (st : start) radius floor nodes : outcome unit :=
  let m := height st in let n := width st in
  let A := Table m n (dense_rows st) in let x := tcolumn n (start_x st) in
  let low := tsub A (tscale (tsizes A) radius) in let high := tadd A (tscale (tsizes A) radius) in
  Need "x0 > 0 and s0 > 0" : positive_start st ;
  Need "the radius is not negative" : Qle_bool q0 radius ;
  Need "the stated floor is positive" : qless q0 floor ;
  covers x (tcolumn n (start_s st)) floor nodes [:: Cell low high (tmul low x) (tmul high x)].

Section Between.
Variable R : realFieldType.
Local Notation dense := (dense R).

Definition between m n (low M high : 'M[R]_(m, n)) := forall i j, low i j <= M i j /\ M i j <= high i j.

Lemma qhalfE : of_Q qhalf = 2^-1 :> R.
Proof. exact: mul1r. Qed.

Lemma between_bounded m n (low high : table m n) M : between (dense low) M (dense high) ->
  bounded (M - dense (midpoint low high)) (dense (half_width low high)).
Proof.
move=> inside i j; rewrite /midpoint /half_width; open_tables; rewrite qhalfE ler_norml !entryE.
by apply/andP; move: (inside i j); lra.
Qed.

Lemma between_times m n (low M high : 'M[R]_(m, n)) (x : 'cV_n) : positive_vector x ->
  between low M high -> between (low *m x) (M *m x) (high *m x).
Proof.
move=> x0 inside i j; rewrite (ord1 j) !mxE.
by split; apply: ler_sum => k _; rewrite ler_pmul2r //; case: (inside i k).
Qed.

Lemma between_halves m n (low high : table m n) M i j : (i < m)%N -> (j < n)%N ->
  let step := tonly (half_width low high) i j in between (dense low) M (dense high) ->
  between (dense low) M (dense (tsub high step)) \/ between (dense (tadd low step)) M (dense high).
Proof.
move=> im jn; rewrite -[i]/(Ordinal im : nat) -[j]/(Ordinal jn : nat).
move: (Ordinal im) (Ordinal jn) => {im jn}i {}j step inside; open_tables.
have [side|side] := lerP (M i j) (2^-1 * (dense low i j + dense high i j)); [left|right] => k l;
  rewrite !entryE tonlyE /half_width; open_tables; rewrite qhalfE !entryE; move: (inside k l);
  by case: ifP => [/andP[/eqP -> /eqP ->]|_]; move: side; lra.
Qed.

End Between.

Section Soundness.
Variables (R : realFieldType) (m n : nat) (x s : table n 1) (floor : Q) (A : 'M[R]_(m, n)).
Local Notation value := (@of_Q R).
Local Notation dense := (dense R).
Local Notation H := (update 1%:M (dense x) (dense s)).
Hypotheses (n0 : (0 < n)%N) (px : positive_vector (dense x)) (ps : positive_vector (dense s)).
Hypothesis floor0 : 0 < value floor.

Definition holds (c : cell m n) :=
  between (dense (A_low c)) A (dense (A_high c)) /\ between (dense (b_low c)) (A *m dense x) (dense (b_high c)).

Lemma tightened_holds c : holds c -> holds (tightened x c).
Proof.
case=> inside b_inside; split=> // i j; cbn [tightened b_low b_high]; open_tables.
move: (between_times px inside i j) (b_inside i j); rewrite !entryE ![positive_part _ _ _]mxE !entryE.
by do 2 case: ifP => _; lra.
Qed.

Lemma halves_hold c i j : (i < m)%N -> holds c -> holds (halves c i j).1 \/ holds (halves c i j).2.
Proof.
case: c => Al Ah bl bh im [inside b_inside]; rewrite /halves; case: Nat.ltb_spec => [/ssrnat.ltP jn|_].
  by case: (between_halves im jn inside); [left|right].
by case: (between_halves im (ltn0Sn 0) b_inside); [left|right].
Qed.

Lemma empty_fails c : holds c -> is_empty c = false.
Proof.
case=> _ inside; apply/hasP => -[i]; rewrite mem_iota add0n => /andP[_ im].
by case: (inside (Ordinal im) 0) => low /(le_trans low); rewrite (qlessE R) ltNge 2!mxE => ->.
Qed.

Lemma tscalingE k (M : table n k) : dense (tscaling x s M) = H *m dense M.
Proof.
rewrite /tscaling; open_tables; rewrite !of_QV !tdotE /update mulmx1 !mul1mx.
by rewrite mulmxBl mulmxDl mul1mx -!scalemxAl -!scalemxAr !mulmxA.
Qed.

Lemma ttop_rateE (z d : table n 1) : value (ttop_rate z d) = top_rate (dense z) (dense d).
Proof.
rewrite /top_rate; under eq_bigr do rewrite !mxE.
rewrite -(big_mkord xpredT (fun i => - value (table_entry d i 0) / value (table_entry z i 0))).
rewrite /index_iota subn0 /ttop_rate; elim: (iota 0 n) => [|i l IH]; first by rewrite big_nil of_Q0.
by rewrite big_cons -IH; cbn [foldr]; rewrite (qlessE R) (fun_if value) qdivE of_QN.
Qed.

Lemma tray_endE (z centre error : table n 1) :
  dense (tray_end z centre error) = ray_end (dense z) (dense centre) (dense error).
Proof.
rewrite /tray_end /ray_end 2!(@of_Q_le R) 2!ttop_rateE of_Q0; open_tables; case: ifP => _; open_tables.
  by rewrite of_Q0 scale0r.
by rewrite !of_QV !ttop_rateE; open_tables.
Qed.

Local Opaque tscaling tray_end.
Ltac open_leaf := repeat (open_tables; match goal with
  | |- context [Tables.dense _ (tscaling _ _ ?M)] => rewrite -> (tscalingE M)
  | |- context [Tables.dense _ (tray_end ?z ?c ?e)] => rewrite -> (tray_endE z c e)
  end); open_tables.

Lemma leaf_stalls B D b beta C shift p_bound y_bound :
  bounded (A - dense B) (dense D) -> bounded (A *m dense x - dense b) (dense beta) ->
  check_leaf x s floor B D b beta C shift p_bound y_bound -> stalls A (dense x) (dense s) (value floor).
Proof.
move=> AD Ab; rewrite /check_leaf 4!needE => /and5P[/andP[/(tpositiveP R) p0 /(tpositiveP R) y0]].
move=> /(tpositiveP R) p_less /(tpositiveP R) y_less low _.
have sym := (first_scaling (dot_gt0 n0 px ps)).1.1.
have improve : bounds_improve H (dense x) (dense B) (dense D) (dense b) (dense beta) (dense C)
    (value shift) (dense p_bound) (dense y_bound).
  by split; [exact: p0|exact: y0|move: p_less {y_less low}|move: y_less {p_less low}];
    open_leaf; rewrite -> qsizeE; exact: id.
apply: (enclosure_floor n0 px ps (fun p q => cell_encloses sym improve AD Ab) floor0).
by move: low {p_less y_less}; rewrite (@of_Q_le R) tdotE; open_leaf; rewrite -> qsizeE; exact: id.
Qed.

Fixpoint some_holds cells := if cells is c :: others then holds c \/ some_holds others else False.

Lemma covers_stalls nodes cells :
  covers x s floor nodes cells -> some_holds cells -> stalls A (dense x) (dense s) (value floor).
Proof.
elim: nodes cells => [|node later IH] [|c others] //; cbn [covers some_holds].
case: node => [i j /needP[checked]|/needP[checked]|C shift p_bound y_bound /givenP[checked]];
  move=> /IH rest [/tightened_holds inside|other]; try by apply: rest; cbn [some_holds]; auto.
- have im : (N.to_nat i < m)%N by case/andP: checked => /N.ltb_lt im _; apply/ssrnat.ltP; Lia.lia.
  by apply: rest; case: (halves_hold (N.to_nat j) im inside); [left|right; left].
- by rewrite empty_fails in checked.
- by move: checked; rewrite /check_cell needE => /andP[_]; apply: leaf_stalls; apply: between_bounded; case: inside.
Qed.

End Soundness.

Theorem box_certificate_sound (R : realFieldType) m n st (A : 'M[R]_(m, n)) x0 s0 radius floor nodes :
  represents st A x0 s0 -> check_box st radius floor nodes -> box_stalls A x0 s0 (of_Q radius) (of_Q floor).
Proof.
move=> meaning; have [mE nE _ _ xE sE] := meaning; rewrite /check_box mE nE.
case/needP=> /(positive_startP meaning) [n0 + +] /needP[+ /needP[]].
rewrite (@of_Q_le R) (qlessE R) of_Q0 -xE -sE -!tcolumnE.
move=> px ps radius0 floor0 covered; split=> // A' near.
have AE : dense R (Table m n (dense_rows st)) = A by apply/matrixP => i j; rewrite mxE (dense_rowsE meaning).
apply: (covers_stalls n0 px ps floor0 covered); left.
have inside : between (A - of_Q radius *: sizes A) A' (A + of_Q radius *: sizes A).
  by move=> i j; move: (near i j); rewrite ler_norml !mxE => /andP[]; lra.
move: (tcolumn n _) px => x px; split; cbn [A_low A_high b_low b_high]; open_tables; rewrite AE //.
exact: between_times.
Qed.
