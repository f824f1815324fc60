(* Vectors and matrices of intervals, and linear systems. The formulas are those of the
   auditor's intervals.py, so that no enclosure is wider than the auditor's. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Vectors Decimals Intervals.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition component (V : seq enclosure) i := nth Unknown V i.
Definition row_of (M : seq (seq enclosure)) i := nth [::] M i.
Notation element M i j := (component (row_of M i) j).

Definition each_below n (test : nat -> bool) := all test (iota 0 n).

Fixpoint ifold (op : enclosure -> enclosure -> enclosure) n (f : nat -> enclosure) :=
  if n is k.+1 then op (ifold op k f) (f k) else izero.

(* imul takes eight products, unless neither factor is negative. *)
Definition by_sign (f : enclosure -> enclosure) X := if surely_gt0 (iopp X) then iopp (f (iopp X)) else f X.
Definition iproduct digits X Y := by_sign (fun X => by_sign (imul digits X) Y) X.

Section Operations.
Variable digits : Z.

(* Inside Coq a rounding costs far more than a product, so an inner product is rounded just once. *)
Let wide := Z.mul (Zpos 4) digits.

Definition ivector n (v : seq Q) := mkseq (fun i => ifraction digits (entry v i)) n.
Definition idot n U V :=
  iproduct digits ione (ifold (iadd wide) n (fun i => iproduct wide (component U i) (component V i))).
Definition iapply m n M V := mkseq (fun i => idot n (row_of M i) V) m.
Definition iaxpy n U X V := mkseq (fun i => iadd digits (component U i) (iproduct digits X (component V i))) n.

(* Gauss-Jordan elimination from row k on, with positive pivots. Each pass drops its column. *)
Fixpoint eliminate m passes k M : option (seq enclosure) :=
  if passes isn't more.+1 then Some (mkseq (fun i => element M i 0) m) else
  if ~~ surely_gt0 (element M k 0) then None else
  let top := mkseq (fun j => idiv digits (element M k j.+1) (element M k 0)) passes in
  eliminate m more k.+1 (mkseq (fun i =>
    if i == k then top else iaxpy passes (behead (row_of M i)) (iopp (element M i 0)) top) m).

Definition isolve m M B :=
  eliminate m m 0 (mkseq (fun i => mkseq (fun j => if j == m then component B i else element M i j) m.+1) m).

End Operations.

Lemma each_belowP n test : each_below n test -> forall i : 'I_n, test i.
Proof. by move=> /allP every i; apply: every; rewrite mem_iota ltn_ord. Qed.

Lemma component_mkseq f n i : (i < n)%N -> component (mkseq f n) i = f i.
Proof. exact: nth_mkseq. Qed.

Lemma row_of_mkseq f n i : (i < n)%N -> row_of (mkseq f n) i = f i.
Proof. exact: nth_mkseq. Qed.

Lemma component_behead V i : component (behead V) i = component V i.+1.
Proof. exact: nth_behead. Qed.

Section Soundness.
Variable R : realFieldType.

Definition encloses_vector n V (v : 'cV[R]_n) := forall i : 'I_n, encloses (component V i) (v i 0).
Definition encloses_matrix m n M (A : 'M[R]_(m, n)) := forall (i : 'I_m) (j : 'I_n), encloses (element M i j) (A i j).

Lemma iproductP digits X Y (x y : R) : encloses X x -> encloses Y y -> encloses (iproduct digits X Y) (x * y).
Proof.
have sign f Z (z c : R) : (forall Z z, encloses Z z -> encloses (f Z) (z * c)) ->
    encloses Z z -> encloses (by_sign f Z) (z * c).
  by rewrite /by_sign => scales; case: ifP => _; [move/ioppP/scales/ioppP; rewrite mulNr opprK|apply: scales].
move=> Xx Yy; apply: (sign) Xx => {}X {}x Xx; rewrite mulrC.
by apply: sign Yy => {}Y {}y Yy; rewrite mulrC; apply: imulP.
Qed.

Variable digits : Z.

Lemma mkseq_vectorP n f (v : 'cV[R]_n) :
  (forall i : 'I_n, encloses (f (i : nat)) (v i 0)) -> encloses_vector (mkseq f n) v.
Proof. by move=> every i; rewrite component_mkseq. Qed.

Lemma mkseq_matrixP m n f (A : 'M[R]_(m, n)) :
  (forall i : 'I_m, encloses_vector (f (i : nat)) (row i A)^T) -> encloses_matrix (mkseq f m) A.
Proof. by move=> every i j; move: (every i j); rewrite row_of_mkseq // !mxE. Qed.

Lemma row_ofP m n M (A : 'M[R]_(m, n)) (i : 'I_m) : encloses_matrix M A -> encloses_vector (row_of M i) (row i A)^T.
Proof. by move=> MA j; rewrite !mxE. Qed.

Lemma ivectorP n v : encloses_vector (ivector digits n v) (column_of R n v).
Proof. by apply: mkseq_vectorP => i; rewrite mxE; apply: ifractionP. Qed.

Lemma idotP n U V (u v : 'cV[R]_n) :
  encloses_vector U u -> encloses_vector V v -> encloses (idot digits n U V) (dot u v).
Proof.
rewrite -[dot u v]mul1r dot_sum /idot; move: (Z.mul _ _) => wide Uu Vv; apply: iproductP ioneP _.
suff sum k f (g : 'I_k -> R) :
    (forall i : 'I_k, encloses (f (i : nat)) (g i)) -> encloses (ifold (iadd wide) k f) (\sum_i g i).
  by apply: sum => i; apply: iproductP.
elim: k g => [|k IH] g every; first by rewrite big_ord0; apply: izeroP.
by rewrite big_ord_recr; apply: iaddP (IH _ (fun i => every (widen_ord _ i))) (every ord_max).
Qed.

Lemma iapplyP m n M V (A : 'M[R]_(m, n)) v :
  encloses_matrix M A -> encloses_vector V v -> encloses_vector (iapply digits m n M V) (A *m v).
Proof.
move=> MA Vv; apply: mkseq_vectorP => i; have := idotP (row_ofP i MA) Vv.
by rewrite dot_matrix trmxK -row_mul mxE.
Qed.

Lemma iaxpyP n U X V (u v : 'cV[R]_n) x :
  encloses_vector U u -> encloses X x -> encloses_vector V v -> encloses_vector (iaxpy digits n U X V) (u + x *: v).
Proof. by move=> Uu Xx Vv; apply: mkseq_vectorP => i; rewrite !mxE; apply: iaddP (iproductP _ _ _). Qed.

(* Each row encloses an equation that y solves. Its last entry is the right side, as y m = -1. *)
Lemma eliminateP m (y : nat -> R) passes k M Y : y m = -1 -> (k + passes = m)%N ->
  (forall i, (i < m)%N -> exists2 a : nat -> R, forall j, (j <= passes)%N -> encloses (element M i j) (a j) &
     (if (i < k)%N then y i else 0) + \sum_(j < passes.+1) a j * y (k + j)%N = 0) ->
  eliminate digits m passes k M = Some Y -> forall i, (i < m)%N -> encloses (component Y i) (y i).
Proof.
move=> last; elim: passes k M => [|more IH] k M total rows; cbn [eliminate].
  move=> [<-] i im; have [a /(_ 0%N isT) first] := rows i im.
  by rewrite component_mkseq // big_ord1 total -[k]addn0 total im last mulrN1 => /subr0_eq ->.
have km : (k < m)%N by rewrite -total addnS ltnS leq_addr.
have shifted (a : nat -> R) :
  \sum_(j < more.+2) a j * y (k + j)%N = a 0%N * y k + \sum_(j < more.+1) a j.+1 * y (k.+1 + j)%N.
  by rewrite big_ord_recl addn0; congr (_ + _); apply: eq_bigr => j _; rewrite addSnnS.
have [p pivot] := rows k km; rewrite ltnn add0r shifted => /eqP; rewrite addrC addr_eq0 => /eqP rest.
case: (boolP (surely_gt0 _)) => // /surely_gt0P/(_ (pivot 0%N isT))/lt0r_neq0 p0; cbn [negb].
set top := mkseq _ more.+1; have topP j : (j <= more)%N -> encloses (component top j) (p j.+1 / p 0%N).
  by move=> jm; rewrite component_mkseq //; apply: idivP; apply: pivot.
have topE : \sum_(j < more.+1) p j.+1 / p 0%N * y (k.+1 + j)%N = - y k.
  by under eq_bigr do rewrite mulrAC; rewrite -mulr_suml rest mulNr mulrC mulKf.
apply: IH => [|i im]; first by rewrite addSnnS.
rewrite row_of_mkseq // ltnS leq_eqVlt; case: eqP => [->|_].
  by exists (fun j => p j.+1 / p 0%N); rewrite // topE subrr.
have [a entries] := rows i im; rewrite shifted => solved.
exists (fun j => a j.+1 + - a 0%N * (p j.+1 / p 0%N)) => [j jm|].
  by rewrite component_mkseq // component_behead; apply: iaddP (iproductP _ (ioppP _) (topP j jm)); apply: entries.
under eq_bigr do rewrite mulrDl -(mulrA (- _)).
by rewrite big_split -mulr_sumr topE mulrNN /= (addrC (\sum_(_ < _) _)).
Qed.

Lemma isolveP m M B Y (A : 'M[R]_m) y :
  encloses_matrix M A -> encloses_vector B (A *m y) -> isolve digits m M B = Some Y -> encloses_vector Y y.
Proof.
pose extended (f : 'I_m -> R) last j := oapp f last (insub j).
have inside f last (j : 'I_m) : extended f last j = f j by rewrite /extended valK.
have outside f last : extended f last m = last by rewrite /extended insubN ?ltnn.
move=> MA Bb solved i; rewrite -(inside (y^~ 0) (-1)).
apply: (eliminateP (outside _ _) (add0n m) _ solved (ltn_ord i)) => {}i im; pose r := Ordinal im.
exists (extended (A r) ((A *m y) r 0)) => [j jm|].
  rewrite row_of_mkseq // component_mkseq //; case: eqP => [->|/eqP other]; first by rewrite outside; apply: (Bb r).
  have {}jm : (j < m)%N by rewrite ltn_neqAle other.
  by rewrite (inside _ _ (Ordinal jm)); apply: (MA r (Ordinal jm)).
rewrite add0r big_ord_recr /= add0n !outside mulrN1 mxE -sumrB big1 // => j _.
by rewrite add0n !inside subrr.
Qed.

End Soundness.
