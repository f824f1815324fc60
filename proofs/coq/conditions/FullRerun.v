(* Algorithm 3.3 in intervals, with its scaling: `iterates` of the auditor's conditions.py. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Runs Start Intervals Rows.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record iterate := Iterate {
  x_in : seq enclosure; s_in : seq enclosure; H_in : seq (seq enclosure);
  dx_in : seq enclosure; ds_in : seq enclosure; alpha_in : enclosure }.

Section Rerun.
Variables (digits : Z) (st : start) (tau : Q).
Local Notation m := (height st).
Local Notation n := (width st).
Local Notation apply := (iapply digits).
Local Notation axpy := (iaxpy digits n).
Local Infix "/" := (idiv digits).

Definition enclosed_rows := let rows := dense_rows st in mkseq (fun i => ivector digits n (nth [::] rows i)) m.

Definition iupdate H x s :=
  let Hs := apply n n H s in let gap := idot digits n x s in let curvature := idot digits n s Hs in
  mkseq (fun i => axpy (axpy (row_of H i) (component x i / gap) x) (iopp (component Hs i) / curvature) Hs) n.

(* The greatest rate of an entry of x or s is 1 / alpha_max. *)
Definition irate z d i := iopp (component d i) / component z i.

Definition complete A b previous x s :=
  let H := iupdate previous x s in
  if isolve digits m (mkseq (fun i => apply m n A (apply n n H (row_of A i))) m) b isn't Some y then None else
  let ds := mkseq (fun j => iopp (idot digits m (mkseq (fun i => element A i j) m) y)) n in
  let dx := mkseq (fun i => isub digits (iopp (component x i)) (idot digits n (row_of H i) ds)) n in
  let fastest := ifold imax n (fun i => imax (irate x dx i) (irate s ds i)) in
  Some (Iterate x s H dx ds (ifraction digits tau / fastest)).

Definition advance A b z :=
  complete A b (H_in z) (axpy (x_in z) (alpha_in z) (dx_in z)) (axpy (s_in z) (alpha_in z) (ds_in z)).

(* The iterates k and k + 1. *)
Definition two_iterates A k :=
  let b := ivector digits m (times st (start_x st)) in
  let identity := mkseq (fun i => mkseq (fun j => if i == j then ione else izero) n) n in
  let first := complete A b identity (ivector digits n (start_x st)) (ivector digits n (start_s st)) in
  if iter k (obind (advance A b)) first isn't Some now then None else
  if advance A b now is Some next then Some (now, next) else None.

End Rerun.

Section Rates.
Variables (R : realFieldType) (n : nat).
Implicit Types x s d dx ds : 'cV[R]_n.

Definition rate x d i := - d i 0 / x i 0.

Lemma rateP x d c : positive_vector x -> 0 < c -> nonnegative_vector (x + c^-1 *: d) <-> forall i, rate x d i <= c.
Proof.
move=> x0 c0; suff same i : (0 <= (x + c^-1 *: d) i 0) = (rate x d i <= c).
  by split=> every i; move: (every i); rewrite same.
by rewrite ler_pdivr_mulr // !entryE -(pmulr_rge0 _ c0) mulrDr mulVKf ?lt0r_neq0 // -[RHS]subr_ge0 opprK.
Qed.

(* A least upper bound of 0 and the rates is the reciprocal of the largest step. *)
Lemma greatest_rate x s dx ds a r : positive_vector x -> positive_vector s -> 0 < a -> largest_step x s dx ds a ->
  (forall c, r <= c <-> 0 <= c /\ forall i, Num.max (rate x dx i) (rate s ds i) <= c) -> r = a^-1.
Proof.
move=> px ps; rewrite -invr_gt0 -{2}[a]invrK.
move: a^-1 => b b0 [[/(rateP _ px b0) xb /(rateP _ ps b0) sb] largest] least.
have rb : r <= b by apply/least; split=> [|i]; [apply: ltW|rewrite le_maxl xb sb].
have [r0 _] := (least r).1 (lexx r).
have [c0 /least [_ below]] : 0 < (r + b) / 2 /\ r <= (r + b) / 2 by move: r0 b0 rb; lra.
suff : b <= (r + b) / 2 by move: rb; lra.
rewrite -lef_pinv ?posrE //; apply: largest.
by split; apply/rateP => // i; move: (below i); rewrite le_maxl => /andP[].
Qed.

Lemma imax_foldP k f (g : 'I_k -> R) : (forall i : 'I_k, encloses (f (i : nat)) (g i)) ->
  exists2 r, encloses (ifold imax k f) r & forall c, r <= c <-> 0 <= c /\ forall i, g i <= c.
Proof.
elim: k g => [|k IH] g every; first by exists 0 => [|c]; [apply: izeroP|split=> [c0|[]] //; split=> // -[]].
have [|r inside least] := IH (g \o lift ord_max); first by move=> i; rewrite -(lift_max i); apply: every.
exists (Num.max r (g ord_max)) => [|c]; first exact: imaxP inside (every ord_max).
rewrite le_maxl; split=> [/andP[/least [c0 below] last]|[c0 below]].
  by split=> // i; case: (unliftP ord_max i) => [j|] -> //; apply: below.
by rewrite below andbT; apply/least; split=> // i; apply: below.
Qed.

Lemma irateP digits X D x d (i : 'I_n) :
  encloses_vector X x -> encloses_vector D d -> encloses (irate digits X D i) (rate x d i).
Proof. by move=> Xx Dd; apply: idivP (ioppP (Dd i)) (Xx i). Qed.

End Rates.

Section Soundness.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)) (x0 s0 : 'cV[R]_n) (st : start) (digits : Z) (tau : Q).
Hypothesis given : represents st A x0 s0.

Lemma enclosed_rowsP : encloses_matrix (enclosed_rows digits st) A.
Proof.
move=> i j; rewrite /enclosed_rows (heightE given) (widthE given) row_of_mkseq // component_mkseq //.
by rewrite -(dense_rowsE given); apply: ifractionP.
Qed.

Lemma iupdateP M X S (H : 'M[R]_n) x s : H^T = H -> encloses_matrix M H -> encloses_vector X x -> encloses_vector S s ->
  encloses_matrix (iupdate digits st M X S) (update H x s).
Proof.
move=> sym MH Xx Ss; have Hs := iapplyP digits MH Ss; rewrite /iupdate (widthE given); apply: mkseq_matrixP => i.
have := iaxpyP digits (iaxpyP digits (row_ofP i MH) (idivP digits (Xx i) (idotP digits Xx Ss)) Xx)
  (idivP digits (ioppP (Hs i)) (idotP digits Ss Hs)) Hs.
congr encloses_vector; rewrite /update -(mulmxA _ _ H) -{8}sym -trmx_mul; move: (H *m s) => h.
by apply/colP => j; rewrite !mxE !big_ord1 !mxE; by_ring.
Qed.

Variables (x s dx ds : nat -> 'cV[R]_n) (H : nat -> 'M[R]_n) (alpha_max : nat -> R).
Hypotheses (input : admissible x0 s0 (of_Q tau)) (run : algorithm_3_3 A x0 s0 (of_Q tau) x s dx ds H alpha_max).

Record encloses_iterate z k : Prop := {
  x_inP : encloses_vector (x_in z) (x k);
  s_inP : encloses_vector (s_in z) (s k);
  H_inP : encloses_matrix (H_in z) (H k);
  dx_inP : encloses_vector (dx_in z) (dx k);
  ds_inP : encloses_vector (ds_in z) (ds k);
  alpha_inP : encloses (alpha_in z) (of_Q tau * alpha_max k) }.

Lemma completeP k T B M X S z : encloses_matrix T A -> encloses_vector B (A *m x0) ->
  encloses_matrix (iupdate digits st M X S) (H k) -> encloses_vector X (x k) -> encloses_vector S (s k) ->
  complete digits st tau T B M X S = Some z -> encloses_iterate z k.
Proof.
rewrite /complete (heightE given) (widthE given); move: (iupdate _ _ _ _ _) => {}M TA Bb MH Xx Ss.
have [px ps [[sym _] _]] := run_interior input run k; have [null [y dsE] sum] := solves run k.
case solved: isolve => [Y|] //; have {solved}Yy : encloses_vector Y (- y).
  apply: (isolveP (A := A *m H k *m A^T)) solved.
    apply: mkseq_matrixP => i; rewrite -mulmxA row_mul !trmx_mul trmxK sym -mulmxA.
    exact: iapplyP TA (iapplyP _ MH (row_ofP i TA)).
  have [[Ax _] _] := iterates_feasible input run k.
  by rewrite mulmxN -!mulmxA -dsE -[H k *m _](addKr (dx k)) sum !mulE null oppr0 add0r opprK Ax.
set DS := mkseq (fun j => iopp _) n; have DSds : encloses_vector DS (ds k).
  apply: mkseq_vectorP => j; have -> : ds k j 0 = - dot (col j A) (- y).
    by rewrite dotNr opprK dsE dot_matrix tr_col -row_mul [RHS]mxE.
  by apply: ioppP (idotP _ _ Yy); apply: mkseq_vectorP => i; rewrite mxE.
clearbody DS; set DX := mkseq _ n; have DXdx : encloses_vector DX (dx k).
  apply: mkseq_vectorP => i; rewrite -[dx k](addrK (H k *m ds k)) sum !entryE.
  by apply: isubP (ioppP (Xx i)) _; move: (iapplyP digits MH DSds i); rewrite component_mkseq.
move=> [<-]; split=> //; rewrite -[alpha_max k]invrK; apply: idivP (ifractionP _ _) _.
have [r + least] := imax_foldP (f := fun i => imax (irate digits X DX i) (irate digits S DS i))
  (fun i => imaxP (irateP digits i Xx DXdx) (irateP digits i Ss DSds)).
by rewrite (greatest_rate px ps (run_limit_range input run k).1 (blocks run k) least).
Qed.

Theorem two_iterates_sound T k now next : encloses_matrix T A -> two_iterates digits st tau T k = Some (now, next) ->
  encloses_iterate now k /\ encloses_iterate next k.+1.
Proof.
move=> TA; rewrite /two_iterates; set B := ivector _ _ (times _ _); have Bb : encloses_vector B (A *m x0).
  by rewrite /B (heightE given) -(start_xE given) -(timesE given); apply: ivectorP.
have step j z w : encloses_iterate z j -> advance digits st tau T B z = Some w -> encloses_iterate w j.+1.
  case=> Xx Ss MH DX DS step; rewrite /advance (widthE given).
  move: (iaxpyP digits Xx step DX) (iaxpyP digits Ss step DS); rewrite -(next_x run) -(next_s run) => X' S'.
  by apply: completeP => //; rewrite (next_H run); apply: iupdateP (run_scaling input run j).1.1 MH X' S'.
case nowE: (iter k _ _) => [z|] //; suff zk : encloses_iterate z k.
  by case nextE: advance => [w|] // [<- <-]; split; last apply: step nextE.
elim: k z nowE => [|k IH] z; last by rewrite iterS; case: (iter k _ _) IH => // w /(_ w erefl); apply: step.
move: (ivectorP R digits (n := n) (start_x st)) (ivectorP R digits (n := n) (start_s st)).
rewrite (widthE given) (start_xE given) (start_sE given) => Xx Ss.
apply: completeP; rewrite ?(first_x run) ?(first_s run) ?(first_H run) //; apply: iupdateP (trmx1 _ _) _ Xx Ss => i j.
rewrite row_of_mkseq // component_mkseq // mxE -[_ == _ :> nat]/(i == j).
by case: eqP => _; [apply: ioneP|apply: izeroP].
Qed.

End Soundness.
