(* Matrices in any arithmetic: products, and linear systems. Each operation takes the sizes. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Vectors Decimals Intervals Arithmetics.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition table T := seq (seq T).
Definition tabulate T h w (f : nat -> nat -> T) : table T := mkseq (fun i => mkseq (f i) w) h.
Definition every_cell h w (test : nat -> nat -> bool) := all (fun i => all (test i) (iota 0 w)) (iota 0 h).
Definition icell (U : table enclosure) i j := nth izero (nth [::] U i) j.

(* A guess at an inverse, in floating point. Nothing is proved of it, as any matrix would do. *)
Section Guess.
Variable digits : Z.
Let zero := dec_int Z0.

Definition middle X :=
  if X is Between a b then mul_down digits (add_down digits a b) (Dec (Zpos 5) (Zneg 1)) else zero.

Fixpoint guess_rows fuel (finished rest : seq (seq decimal)) :=
  let size row := dec_abs (head zero row) in
  match fuel, sort (fun u v => dec_le (size v) (size u)) rest with
  | more.+1, first :: others =>
    let sign a := if dec_ge0 (head zero first) then a else dec_opp a in
    let top := [seq div_down digits (sign a) (size first) | a <- behead first] in
    let reduce row := let factor := dec_opp (head zero row) in
      [seq add_down digits ab.1 (mul_down digits factor ab.2) | ab <- zip (behead row) top] in
    guess_rows more (rcons (map reduce finished) top) (map reduce others)
  | _, _ => finished
  end.

Definition guess_inverse n (M : nat -> nat -> enclosure) := guess_rows n [::] (tabulate n (n + n) (fun i j =>
  if Nat.ltb j n then middle (M i j) else if Nat.eqb j (n + i) then dec_int (Zpos 1) else zero)).

End Guess.

Section Operations.
Variables (T : Type) (ar : arithmetic T).
Implicit Types U V : table T.
Local Notation zero := (n_zero ar).

Definition cell U i j := nth zero (nth [::] U i) j.
Definition tmap h w (f : T -> T) U := tabulate h w (fun i j => f (cell U i j)).
Definition tmap2 h w (f : T -> T -> T) U V := tabulate h w (fun i j => f (cell U i j) (cell V i j)).
Definition ttranspose h w U := tabulate w h (fun i j => cell U j i).
Definition tconstant h w (U : table enclosure) := tabulate h w (fun i j => n_constant ar (icell U i j)).
Definition tfractions h w (rows : seq (seq Q)) := tabulate h w (fun i j => n_fraction ar (entry (nth [::] rows i) j)).
Definition tstack h k U V := tabulate (h + k) 1 (fun i j => if Nat.ltb i h then cell U i j else cell V (i - h) j).

Definition tpartial h w (f : nat -> nat -> option T) : option (table T) :=
  let results := tabulate h w f in
  if all (all isSome) results then Some (map (map (odflt zero)) results) else None.

Definition row_dot k (u v : seq T) :=
  n_dot ar [seq FG <- map2 zero zero pair k u v | ~~ (vanishes ar FG.1 || vanishes ar FG.2)].

Definition tproduct h k w U V :=
  let columns := ttranspose k w V in tabulate h w (fun i j => row_dot k (nth [::] U i) (nth [::] columns j)).

(* Gauss-Jordan elimination from row k on, down the diagonal. Each pass drops its column. *)
Fixpoint sweep n w passes k U : option (table T) :=
  if passes isn't more.+1 then Some U else
  if n_inv ar (cell U k 0) isn't Some scale then None else
  let top := mkseq (fun j => n_mul ar (cell U k j.+1) scale) (more + w) in
  sweep n w more k.+1 (tabulate n (more + w) (fun i j =>
    if Nat.eqb i k then nth zero top j else n_sub ar (cell U i j.+1) (n_mul ar (cell U i 0) (nth zero top j)))).

(* M^-1 B. Both are first multiplied by a guess at M^-1, which keeps the intervals narrow.
   But to mix rows of different orders would lose those orders. *)
Definition tsolve n w M B :=
  let both := tabulate n (n + w) (fun i j => if Nat.ltb j n then cell M i j else cell B i (j - n)) in
  if has (has (has_order ar)) M then sweep n w n 0 both else
  let guess := guess_inverse (n_digits ar) n (fun i j => n_range ar (cell M i j)) in
  let G := tabulate n n (fun i j => let g := nth (dec_int Z0) (nth [::] guess i) j in n_constant ar (Between g g)) in
  sweep n w n 0 (tproduct n n (n + w) G both).

End Operations.

Lemma cell_tabulate T (ar : arithmetic T) h w f i j : (i < h)%N -> (j < w)%N -> cell ar (tabulate h w f) i j = f i j.
Proof. by move=> ih jw; rewrite /cell !nth_mkseq. Qed.

Lemma tpartialP T (ar : arithmetic T) h w f U i j : tpartial ar h w f = Some U -> (i < h)%N -> (j < w)%N ->
  f i j = Some (cell ar U i j).
Proof.
rewrite /tpartial; case: (all_nthP [::]) => // /(_ i) + [<-] ih jw.
rewrite /cell (nth_map [::]) ?size_mkseq // nth_mkseq // => /(_ ih) /(all_nthP None) /(_ j).
by rewrite (nth_map None) ?size_mkseq // nth_mkseq // => /(_ jw); case: (f i j).
Qed.

Lemma every_cellP h w test i j : every_cell h w test -> (i < h)%N -> (j < w)%N -> test i j.
Proof.
move=> /allP/(_ i); rewrite mem_iota => + ih => /(_ ih) /allP/(_ j).
by rewrite mem_iota; apply.
Qed.

Lemma eqbE i j : Nat.eqb i j = (i == j).
Proof. by apply/idP/eqP => /Nat.eqb_eq. Qed.

Lemma ltbE i j : Nat.ltb i j = (i < j)%N.
Proof. by apply/idP/ssrnat.ltP => /Nat.ltb_lt. Qed.

Definition fractions_of (R : realFieldType) h w (rows : seq (seq Q)) : 'M[R]_(h, w) :=
  \matrix_(i, j) of_Q (entry (nth [::] rows i) j).

Section Soundness.
Variables (R : rcfType) (I T : Type) (ar : arithmetic T) (models : T -> (I -> R) -> Prop).
Hypothesis ok : sound ar models.
Local Notation cell := (cell ar).

Definition fits h w U (M : I -> 'M[R]_(h, w)) := forall (i : 'I_h) (j : 'I_w), models (cell U i j) (fun p => M p i j).

Lemma fits_ext h w U (M N : I -> 'M_(h, w)) : fits U M -> M =1 N -> fits U N.
Proof. by move=> UM same i j; apply: (n_ext ok (UM i j)) => p; rewrite same. Qed.

Lemma tabulateP h w (f : nat -> nat -> T) (M : I -> 'M[R]_(h, w)) :
  (forall (i : 'I_h) (j : 'I_w), models (f i j) (fun p => M p i j)) -> fits (tabulate h w f) M.
Proof. by move=> every i j; rewrite cell_tabulate. Qed.

Local Ltac by_entry known := apply: (n_ext ok known) => p; rewrite !mxE.

Lemma tconstantP h w U (M : 'M_(h, w)) : (forall (i : 'I_h) (j : 'I_w), encloses (icell U i j) (M i j)) ->
  fits (tconstant ar h w U) (fun=> M).
Proof. by move=> UM; apply: tabulateP => i j; apply: (n_constantP ok). Qed.

Lemma tfractionsP h w rows : fits (tfractions ar h w rows) (fun=> fractions_of R h w rows).
Proof. by apply: tabulateP => i j; rewrite mxE; apply: n_fractionP. Qed.

Lemma ttransposeP h w U (M : I -> 'M_(h, w)) : fits U M -> fits (ttranspose ar h w U) (fun p => (M p)^T).
Proof. by move=> UM; apply: tabulateP => i j; by_entry (UM j i). Qed.

Lemma toppP h w U (M : I -> 'M_(h, w)) : fits U M -> fits (tmap ar h w (n_opp ar) U) (fun p => - M p).
Proof. by move=> UM; apply: tabulateP => i j; by_entry (n_oppP ok (UM i j)). Qed.

Lemma tscaleP h w U F (M : I -> 'M_(h, w)) a : fits U M -> models F a ->
  fits (tmap ar h w (fun G => n_mul ar G F) U) (fun p => a p *: M p).
Proof. by move=> UM Fa; apply: tabulateP => i j; by_entry (n_mulP ok (UM i j) Fa); rewrite mulrC. Qed.

Lemma taddP h w U V (M N : I -> 'M_(h, w)) : fits U M -> fits V N ->
  fits (tmap2 ar h w (n_add ar) U V) (fun p => M p + N p).
Proof. by move=> UM VN; apply: tabulateP => i j; by_entry (n_addP ok (UM i j) (VN i j)). Qed.

Lemma tsubP h w U V (M N : I -> 'M_(h, w)) : fits U M -> fits V N ->
  fits (tmap2 ar h w (n_sub ar) U V) (fun p => M p - N p).
Proof. by move=> UM VN; apply: tabulateP => i j; by_entry (n_subP ok (UM i j) (VN i j)). Qed.

Lemma tstackP h k U V (x : I -> 'cV_h) (s : I -> 'cV_k) : fits U x -> fits V s ->
  fits (tstack ar h k U V) (fun p => col_mx (x p) (s p)).
Proof.
move=> Ux Vs; apply: tabulateP => i j; rewrite ltbE; case: (split_ordP i) => l ->.
  by apply: (n_ext ok (Ux l j)) => p; rewrite col_mxEu.
by rewrite /= addKn; apply: (n_ext ok (Vs l j)) => p; rewrite col_mxEd.
Qed.

Lemma upperP h k Z (z : I -> 'cV_(h + k)) : fits Z z -> fits Z (fun p => usubmx (z p)).
Proof. by move=> Zz i j; by_entry (Zz (lshift k i) j). Qed.

Lemma lowerP h k Z (z : I -> 'cV_(h + k)) : fits Z z -> fits (drop h Z) (fun p => dsubmx (z p)).
Proof. by move=> Zz i j; rewrite /Matrices.cell nth_drop; by_entry (Zz (rshift h i) j). Qed.

Lemma row_dotP k u v (x y : 'I_k -> I -> R) :
  (forall l : 'I_k, models (nth (n_zero ar) u l) (x l)) -> (forall l : 'I_k, models (nth (n_zero ar) v l) (y l)) ->
  models (row_dot ar k u v) (fun p => \sum_l x l p * y l p).
Proof.
move=> ux vy; rewrite /row_dot map2E /mkseq -val_enum_ord -map_comp filter_map.
apply: (n_ext ok (n_dotP ok _ ux vy)) => p; rewrite big_filter big_mkcond big_enum; apply: eq_bigr => l _ /=.
case: orP => // -[/(vanishesP ok (ux l))|/(vanishesP ok (vy l))] ->; first by rewrite mul0r.
by rewrite mulr0.
Qed.

Lemma tproductP h k w U V (M : I -> 'M_(h, k)) (N : I -> 'M_(k, w)) :
  fits U M -> fits V N -> fits (tproduct ar h k w U V) (fun p => M p *m N p).
Proof.
move=> UM /ttransposeP VN; apply: tabulateP => i j; by_entry (row_dotP (UM i) (VN j)).
by apply: eq_bigr => l _; rewrite mxE.
Qed.

Section Sweep.
Variables (n w : nat) (column : I -> nat -> 'cV[R]_n).

(* Row operations E have made unit vectors of the first k columns, and U holds the next ones. *)
Definition swept k count U := exists E : I -> 'M_n, forall i : 'I_n,
  (forall p j, (j < k)%N -> (E p *m column p j) i 0 = (i == j :> nat)%:R) /\
  forall j, (j < count)%N -> models (cell U i j) (fun p => (E p *m column p (k + j)) i 0).

Lemma sweepP passes k U X : (k + passes = n)%N -> swept k (passes + w) U ->
  sweep ar n w passes k U = Some X -> swept n w X.
Proof.
elim: passes k U => [k U + + [<-]|more IH k U total [E holds]]; first by rewrite addn0 => ->.
have kn : (k < n)%N by rewrite -total addnS ltnS leq_addr.
pose r := Ordinal kn; cbn [sweep]; case inverse: n_inv => [Scale|] //.
have := (holds r).2 0%N isT; rewrite addn0 => /(n_invP ok)/(_ inverse) [pivot0 scale].
apply: IH; first by rewrite addSnnS.
pose factor p (i : 'I_n) := ((E p *m column p k) i 0 - (i == k :> nat)%:R) / (E p *m column p k) r 0.
pose E' p := \matrix_(i, l) (E p i l - factor p i * E p r l); exists E' => i.
have E'E p v : (E' p *m v) i (0 : 'I_1) = (E p *m v) i 0 - factor p i * (E p *m v) r 0.
  by rewrite !mxE mulr_sumr -sumrB; apply: eq_bigr => l _; rewrite mxE mulrBl mulrA.
split=> [p j|j jw].
  rewrite E'E ltnS leq_eqVlt => /predU1P[->|jk]; first by rewrite divfK // opprB addrC subrK.
  by rewrite (holds i).1 // (holds r).1 // (gtn_eqF jk) mulr0 subr0.
have top := n_mulP ok ((holds r).2 j.+1 jw) scale.
rewrite cell_tabulate // nth_mkseq // eqbE addSnnS; case: eqP => [ik|/eqP/negbTE other].
  apply: (n_ext ok top) => p; rewrite E'E /factor (_ : i = r) ?eqxx; last exact: val_inj.
  by move: (_ r 0) (_ r 0) (pivot0 p) => a b ?; rewrite [_%:R]/=; field.
apply: (n_ext ok (n_subP ok ((holds i).2 j.+1 jw) (n_mulP ok ((holds i).2 0%N isT) top))) => p.
by rewrite E'E /factor other addn0 subr0 mulrA mulrAC.
Qed.

End Sweep.

Lemma eliminatedP n w U X (G : 'M_n) (M : I -> 'M_n) (B : I -> 'M_(n, w)) :
  fits U (fun p => G *m row_mx (M p) (B p)) -> sweep ar n w n 0 U = Some X ->
  (forall p, M p \in unitmx) /\ fits X (fun p => invmx (M p) *m B p).
Proof.
pose column p j := if insub j is Some l then col l (row_mx (M p) (B p)) else 0.
have columnE p (E : 'M_n) i (j : 'I_(n + w)) : (E *m column p j) i 0 = (E *m row_mx (M p) (B p)) i j.
  by rewrite /column valK colE mulmxA -colE mxE.
move=> begun; case/(sweepP (column := column)) => // [|E holds].
  exists (fun=> G) => i; split=> // j jw; apply: (n_ext ok (begun i (Ordinal jw))) => p.
  by rewrite (columnE _ _ _ (Ordinal jw)).
have EM p : E p *m M p = 1%:M.
  apply/matrixP => i j; rewrite [RHS]mxE -((holds i).1 p j) //.
  by rewrite (columnE _ _ _ (lshift w j)) mul_mx_row row_mxEl.
have unit p := (mulmx1_unit (EM p)).2; split=> // i j; apply: (n_ext ok ((holds i).2 j (ltn_ord j))) => p.
by rewrite (columnE _ _ _ (rshift n j)) mul_mx_row row_mxEr -(mulmxK (unit p) (E p)) EM mul1mx.
Qed.

Lemma tsolveP n w U V X (M : I -> 'M_n) (B : I -> 'M_(n, w)) : fits U M -> fits V B ->
  tsolve ar n w U V = Some X -> (forall p, M p \in unitmx) /\ fits X (fun p => invmx (M p) *m B p).
Proof.
move=> UM VB; rewrite /tsolve; set Both := tabulate n (n + w) _.
have both : fits Both (fun p => row_mx (M p) (B p)).
  apply: tabulateP => i j; rewrite ltbE; case: (split_ordP j) => l ->.
    by apply: (n_ext ok (UM i l)) => p; rewrite row_mxEl.
  by rewrite /= addKn; apply: (n_ext ok (VB i l)) => p; rewrite row_mxEr.
case: ifP => _; first by apply: (eliminatedP (G := 1%:M)); apply: fits_ext both _ => p; rewrite mul1mx.
move: (guess_inverse _ _ _) => guess.
apply: (eliminatedP (G := \matrix_(i, j) of_decimal (nth (dec_int Z0) (nth [::] guess i) j))).
by apply: tproductP both; apply: tabulateP => i j; rewrite mxE; apply: (n_constantP ok).
Qed.

End Soundness.
