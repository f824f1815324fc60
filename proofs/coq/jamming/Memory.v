(* A set for the previous H: the matrices centre + basis D basis^T with |D| <= radii, entry by entry. *)
From Coq Require Import ZArith QArith Nnat.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Forms Numbers Vectors Intervals Arithmetics Affine Orders Matrices Following.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record memory_set := MemorySet {
  memory_centre : seq (seq Q); memory_radii : seq (seq Q);
  memory_basis : seq (seq Q); memory_inverse : seq (seq Q); memory_negligible : Q }.

Section Memory.
Variables (n : nat) (M : memory_set).
Local Notation at_ rows i j := (entry (nth [::] rows i) j).

Definition well_based :=
  let square (rows : seq (seq Q)) := length_is n rows && all (length_is n) rows in
  let columns := tabulate n n (fun j i => at_ (memory_inverse M) i j) in
  all square [:: memory_centre M; memory_radii M; memory_basis M; memory_inverse M] &&
  every_cell n n (fun i j =>
    Qeq_bool (qdot n (nth [::] (memory_basis M) i) (nth [::] columns j)) (if Nat.eqb i j then q1 else q0)).

Definition congruent T (ar : arithmetic T) rows D :=
  let B := tfractions ar n n rows in tproduct ar n n n (tproduct ar n n n B D) (ttranspose ar n n B).

Definition any_member acc :=
  let ar := order_arithmetic acc in
  let D := tabulate n n (fun i j =>
    Ordered [::] (assemble acc izero [:: (N.of_nat (i * n + j), ifraction (places acc) (at_ (memory_radii M) i j))])) in
  tmap2 ar n n (n_add ar) (tfractions ar n n (memory_centre M)) (congruent ar (memory_basis M) D).

Definition is_member T (ar : arithmetic T) H :=
  let D := congruent ar (memory_inverse M) (tmap2 ar n n (n_sub ar) H (tfractions ar n n (memory_centre M))) in
  every_cell n n (fun i j => let X := n_range ar (cell ar D i j) in let radius := at_ (memory_radii M) i j in
    at_least (Qopp radius) X && at_most X radius).

Variable R : rcfType.
Local Notation exact := (fractions_of R n n).

Definition deviation H := exact (memory_inverse M) *m (H - exact (memory_centre M)) *m (exact (memory_inverse M))^T.
Definition member H := forall i j, `|deviation H i j| <= exact (memory_radii M) i j.

Section Tests.
Variables (T : Type) (ar : arithmetic T) (value : T -> R -> Prop).
Hypothesis ok : sound ar (at_one value).

Lemma congruentP rows D d : contains ar value D d ->
  contains ar value (congruent ar rows D) (exact rows *m d *m (exact rows)^T).
Proof. by move=> Dd; have B := @tfractionsP _ _ _ _ _ ok n n rows;
  apply: (tproductP ok (tproductP ok B Dd) (ttransposeP ok B)). Qed.

Lemma is_memberP U H : contains ar value U H -> is_member ar U -> member H.
Proof.
move=> UH /every_cellP every i j; have /andP[lower upper] := every i j (ltn_ord i) (ltn_ord j).
have inside := n_rangeP ok (congruentP (memory_inverse M) (tsubP ok UH (tfractionsP ok (memory_centre M))) i j) tt.
by rewrite ler_norml [exact (memory_radii M) _ _]mxE -of_QN (at_leastP lower inside) (at_mostP upper inside).
Qed.

End Tests.

Lemma any_memberP acc u H : (forall i, 0 < u i <= 1) -> well_based -> member H ->
  exists eps, contains (order_arithmetic acc) (has_value eps u) (any_member acc) H.
Proof.
move=> shares /andP[_ /every_cellP based] inside.
have unit : exact (memory_basis M) *m exact (memory_inverse M) = 1%:M.
  apply/matrixP => i j; have := based i j (ltn_ord i) (ltn_ord j).
  rewrite (@of_Q_eq R) qdotE dot_sum eqbE (fun_if of_Q) of_Q0 of_Q1 !mxE mulrb => /eqP <-.
  by apply: eq_bigr => l _; rewrite !mxE /entry !nth_mkseq.
pose share i j := deviation H i j / exact (memory_radii M) i j.
exists (fun k => if (insub (N.to_nat k %/ n)%N, insub (N.to_nat k %% n)%N) is (Some i, Some j) then share i j else 0).
set eps := fun k => _; have ok := order_sound eps shares acc.
have -> : H = exact (memory_centre M) + exact (memory_basis M) *m deviation H *m (exact (memory_basis M))^T.
  by rewrite /deviation !mulmxA unit mul1mx -mulmxA -trmx_mul unit trmx1 mulmx1 addrC subrK.
apply: (taddP ok (tfractionsP ok _) (congruentP ok _ _)); apply: tabulateP => i j; apply: has_value_plain.
have epsE : eps (N.of_nat (i * n + j)) = share i j.
  have n0 : (0 < n)%N by apply: leq_ltn_trans (ltn_ord j).
  by rewrite /eps Nat2N.id divnMDl // modnMDl divn_small // modn_small // addn0 !valK.
apply: (assembleP acc izeroP _ (esym (add0r _))); exists (exact (memory_radii M) i j), 0.
rewrite epsE addr0 {1}mxE /share; move: (deviation H i j) (exact (memory_radii M) i j) (inside i j) => d r small.
have [r0|r0] := eqVneq r 0.
  by move: small; rewrite r0 normr_le0 => /eqP ->; rewrite !mul0r normr0; split=> //; apply: ifractionP.
split=> //; [exact: ifractionP| |by rewrite mulrC divfK].
by rewrite normf_div ler_pdivr_mulr ?normr_gt0 // mul1r (le_trans small) ?ler_norm.
Qed.

End Memory.
