(* The Newton system in any arithmetic. It may be solved with W = A_B^-1 A for A. If the basis B holds
   the large entries of H, then no leading terms cancel. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Vectors Start Intervals Arithmetics Matrices Formula.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* The number of rows, W, and B, which may be empty. *)
Record frame := Frame { frame_height : nat; frame_rows : table enclosure; frame_basis : seq nat }.

Definition own_frame digits st :=
  Frame (height st) (tfractions (interval_arithmetic digits) (height st) (width st) (dense_rows st)) [::].

Definition basis_frame digits n (Own : frame) (B : seq nat) :=
  let: Frame m A _ := Own in
  if ~~ (length_is m B && all (Nat.ltb^~ n) B) then None else
  let A_B := tabulate m m (fun i k => icell A i (nth 0%N B k)) in
  if tsolve (interval_arithmetic digits) m n A_B A isn't Some W then None else
  Some (Frame m (tabulate m n (fun i j =>
    if j \in B then if Nat.eqb i (index j B) then ione else izero else icell W i j)) B).

Definition tnewton T (ar : arithmetic T) n (F : frame) H Side :=
  let: Frame m rows B := F in
  let W := tconstant ar m n rows in let Wt := ttranspose ar m n W in let HWt := tproduct ar n n m H Wt in
  if tsolve ar m 1 (tproduct ar m n m W HWt) (tproduct ar m n 1 W Side) isn't Some Y then None else
  let Dx := tmap2 ar n 1 (n_sub ar) Side (tproduct ar n m 1 HWt Y) in
  let from_others j := n_opp ar (row_dot ar n
    (mkseq (fun l => if Nat.eqb l j then n_zero ar else cell ar W (index j B) l) n) (mkseq (cell ar Dx ^~ 0%N) n)) in
  Some (tstack ar n n (tabulate n 1 (fun j _ => if j \in B then from_others j else cell ar Dx j 0))
                      (tproduct ar n m 1 Wt Y)).

Section System.
Variables (R : rcfType) (m n : nat).
Implicit Types (A : 'M[R]_(m, n)) (H : 'M[R]_n) (r dx ds : 'cV[R]_n).

Lemma newtonP A H r dx ds : solvable A H ->
  [/\ A *m dx = 0, exists y, ds = A^T *m y & dx + H *m ds = r] <-> col_mx dx ds = newton A H r.
Proof.
rewrite /newton => unit; split=> [[null [y dsE] sum]|/eq_col_mx [-> ->]].
  rewrite -sum dsE mulmxDr null add0r (mulmxA H) (mulmxA A _ y) mulKmx //.
  by rewrite addrK.
split; [|by eexists|by rewrite (mulmxA H) subrK].
by rewrite mulmxBr (mulmxA A (H *m A^T)) mulKVmx // subrr.
Qed.

Lemma newton_rows A (G : 'M_m) H r : solvable (G *m A) H -> solvable A H /\ newton (G *m A) H r = newton A H r.
Proof.
move=> unit; have := unit; rewrite {1}/solvable trmx_mul (mulmxA H) -mulmxA (mulmxA A).
rewrite unitmx_mul [_ *m G^T \in _]unitmx_mul => /and3P[G_unit A_unit _]; split=> //.
rewrite -[LHS]vsubmxK; have /(newtonP _ _ _ unit) [null [y dsE] sum] := vsubmxK (newton (G *m A) H r).
apply/newtonP => //; split=> //; last by exists (G^T *m y); rewrite dsE trmx_mul -mulmxA.
by rewrite -[LHS](mulKmx G_unit) (mulmxA G) null mulmx0.
Qed.

Definition holds_rows (F : frame) (W : 'M[R]_(m, n)) :=
  frame_height F = m /\ forall (i : 'I_m) (j : 'I_n), encloses (icell (frame_rows F) i j) (W i j).

Definition frames (F : frame) A := exists2 G : 'M_m, holds_rows F (G *m A) &
  forall j : 'I_n, val j \in frame_basis F -> exists2 i : 'I_m, index (val j) (frame_basis F) = i & (G *m A) i j = 1.

Lemma own_rows digits st A x0 s0 : represents st A x0 s0 -> holds_rows (own_frame digits st) A.
Proof.
move=> given; rewrite /own_frame (heightE given) (widthE given); split=> // i j.
by rewrite /icell 2?nth_mkseq // -(dense_rowsE given); apply: ifractionP.
Qed.

Lemma own_frameP digits st A x0 s0 : represents st A x0 s0 -> frames (own_frame digits st) A.
Proof. by move=> /(own_rows digits) rows; exists 1%:M; rewrite ?mul1mx. Qed.

(* Column k of A_B is column (b k) of A. *)
Lemma basis_rows digits Own B F A : holds_rows Own A -> basis_frame digits n Own B = Some F ->
  exists b : 'I_m -> 'I_n, [/\ B = [seq val (b k) | k <- enum 'I_m], colsub b A \in unitmx,
                              frame_basis F = B & holds_rows F (invmx (colsub b A) *m A)].
Proof.
case: Own => _ rows ? [/= -> data]; rewrite length_isE; case: andP => // -[/eqP sizeB /(all_nthP 0%N) small].
have {}small (k : 'I_m) : (nth 0 B k < n)%N by rewrite -ltbE small ?sizeB.
pose b k := Ordinal (small k); case solved: tsolve => [W|] // [<-]; exists b.
have [||/(_ tt) unit WE] := tsolveP (interval_sound digits) (M := fun=> colsub b A) (B := fun=> A) _ _ solved => //.
  by apply: tabulateP => i k; rewrite /at_one mxE; apply: (data i (b k)).
split=> //; first by rewrite (map_comp (nth 0%N B) val) val_enum_ord -sizeB -/(mkseq _ _) mkseq_nth.
split=> // i j; rewrite /= /icell !nth_mkseq //; case: ifP => [jB|_]; last exact: (WE i j).
have km : (index (val j) B < m)%N by rewrite -sizeB index_mem.
have jE : j = b (Ordinal km) by apply: val_inj; rewrite /= nth_index.
have /matrixP/(_ i (Ordinal km)) := mulVmx unit; rewrite mulmx_colsub mxE -jE => ->.
by rewrite mxE eqbE -val_eqE /=; case: eqP => _; [apply: ioneP|apply: izeroP].
Qed.

Lemma basis_frameP digits Own B F A : holds_rows Own A -> basis_frame digits n Own B = Some F -> frames F A.
Proof.
move=> data /(basis_rows data) [b [BE unit FB rows]]; exists (invmx (colsub b A)); rewrite // FB => j jB.
have km : (index (val j) B < m)%N by rewrite -[m]size_enum_ord -(size_map (val \o b)) -BE index_mem.
pose k := Ordinal km; exists k => //; have -> : j = b k.
  by apply: val_inj; rewrite -[LHS](nth_index 0%N jB) {1}BE (nth_map k) ?size_enum_ord // (nth_ord_enum k k).
by have /matrixP/(_ k k) := mulVmx unit; rewrite mulmx_colsub mxE => ->; rewrite mxE eqxx.
Qed.

Variables (I T : Type) (ar : arithmetic T) (models : T -> (I -> R) -> Prop).
Hypothesis ok : sound ar models.
Local Notation fits := (fits ar models).

Lemma tnewtonP F A U Side D (H : I -> 'M_n) (r : I -> 'cV_n) : frames F A -> fits U H -> fits Side r ->
  tnewton ar n F U Side = Some D -> (forall p, solvable A (H p)) /\ fits D (fun p => newton A (H p) (r p)).
Proof.
case: F => _ rows B [G [/= -> /(tconstantP ok) W] ones] UH Sr.
have Wt := ttransposeP ok W; have HWt := tproductP ok UH Wt; case solved: tsolve => [Y|] // [<-].
have [unit y] := tsolveP ok (tproductP ok W HWt) (tproductP ok W Sr) solved.
have same p := newton_rows (r p) (unit p); split=> [p|]; first by case: (same p).
apply: (fits_ext ok _ (fun p => (same p).2)); apply: (tstackP ok _ (tproductP ok Wt y)).
have Dx := tsubP ok Sr (tproductP ok HWt y); set dx := fun p => r p - _ in Dx *.
have null p : G *m A *m dx p = 0 by case: ((newtonP (r p) _ _ (unit p)).2 erefl).
apply: tabulateP => j c; rewrite ord1; case: ifP => [/ones [i -> one]|_]; last exact: (Dx j 0).
apply: (n_ext ok (n_oppP ok (row_dotP ok (x := fun l _ => if l == j then 0 else (G *m A) i l)
                                         (y := fun l p => dx p l 0) _ _))) => [l|l|p].
- by rewrite nth_mkseq // eqbE val_eqE; case: eqP => _; [apply: n_zeroP|apply: W].
- by rewrite nth_mkseq //; apply: (Dx l 0).
have /colP/(_ i) := null p; rewrite mxE [RHS]mxE !(bigD1 j (P := xpredT)) //= eqxx mul0r add0r one mul1r.
by move/eqP; rewrite addr_eq0 => /eqP ->; congr (- _); apply: eq_bigr => l /negbTE ->.
Qed.

End System.
