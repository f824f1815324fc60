(* Coordinates at a basis B with the other columns N. p = (x_N, s_B) and q = (x_B, s_N) are indexed by column.
   Feasibility says that q = q* + M p with M skew, so the gap is the inner product of q* and p. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Direction.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Vertex.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)) (basic : pred 'I_n) (U : 'M[R]_n).
Implicit Types x s dx ds : 'cV[R]_n.

(* The rows of U in B are those of A_B^-1 A, and the others are 0. *)
Record tableau : Prop := {
  tableau_rows : exists E, U = E *m A;
  tableau_spans : A *m U = A;
  tableau_free : forall i j, ~~ basic i -> U i j = 0;
  tableau_unit : forall i j, basic j -> U i j = (i == j)%:R;
  rows_independent : forall y : 'cV_m, A^T *m y = 0 -> y = 0 }.

Definition large x s := \col_i (if basic i then x i 0 else s i 0).
Definition small x s := large s x.
Definition coupling := U^T - U.
Definition tangent dx ds := A *m dx = 0 /\ exists y, ds = A^T *m y.

Lemma tangent_orthogonal dx ds : tangent dx ds -> dot dx ds = 0.
Proof. by case=> null [y ->]; apply: null_range. Qed.

Lemma large_small x s i : large x s i 0 * small x s i 0 = x i 0 * s i 0.
Proof. by rewrite !mxE; case: ifP; rewrite // mulrC. Qed.

Lemma large_positive x s : positive_vector x -> positive_vector s -> positive_vector (large x s).
Proof. by move=> px ps i; rewrite mxE; case: ifP. Qed.

Hypothesis table : tableau.

Lemma tableau_basic (v : 'cV_n) i : basic i -> (U^T *m v) i 0 = v i 0.
Proof.
move=> iB; rewrite mxE (bigD1 i) // big1 /= => [|j /negbTE other]; rewrite mxE (tableau_unit table) //.
  by rewrite eqxx mul1r addr0.
by rewrite other mul0r.
Qed.

Lemma tangent_coupled dx ds : tangent dx ds -> large dx ds = coupling *m small dx ds.
Proof.
case=> null [y dsE]; have [[E UE] spans free unit _] := table.
have dual : U^T *m small dx ds = ds.
  rewrite [RHS]dsE -[in RHS]spans trmx_mul -mulmxA -dsE; apply/colP => i; rewrite !mxE; apply: eq_bigr => j _.
  by rewrite !mxE; case: (boolP (basic j)) => // /free ->; rewrite !mul0r.
have primal : U *m small dx ds = U *m (small dx ds - dx) by rewrite mulmxBr [in U *m dx]UE -mulmxA null mulmx0 subr0.
rewrite mulmxBl dual primal; apply/colP => i; rewrite !mxE (bigD1 i) // big1 /= => [|j other]; rewrite !mxE.
  by case: ifP => [/unit ->|_]; rewrite ?eqxx ?mul1r ?subrr ?mulr0 addr0 ?subKr ?subr0.
by case: ifP => [/unit ->|_]; rewrite ?subrr ?mulr0 // eq_sym (negbTE other) mul0r.
Qed.

Variables x0 s0 : 'cV[R]_n.

Definition x_vertex := U *m x0.
Definition s_vertex := s0 - U^T *m s0.
Definition optimum := large x_vertex s_vertex.
Definition on_plane x s := tangent (x - x0) (s - s0).

Lemma on_plane_start : on_plane x0 s0.
Proof. by split; [|exists 0]; rewrite subrr mulmx0. Qed.

Lemma on_plane_step x s dx ds alpha beta : on_plane x s -> tangent dx ds -> on_plane (x + alpha *: dx) (s + beta *: ds).
Proof.
case=> Ax [y sE] [null [z ->]]; split; first by rewrite addrAC mulmxDr Ax mulmxZ null scaler0 addr0.
by exists (y + beta *: z); rewrite addrAC sE !mulE.
Qed.

Lemma feasibleP x s : primal_feasible A x0 x /\ dual_feasible A s0 s <->
  [/\ on_plane x s, nonnegative_vector x & nonnegative_vector s].
Proof.
rewrite /on_plane /tangent mulmxBr; split=> [[[-> ?] [[y sE] ?]]|[[/subr0_eq ? [y sE]] ? ?]].
  by split=> //; split; [rewrite subrr|exists y; rewrite sE addrC addKr].
by do 2 split=> //; exists y; rewrite -sE addrC subrK.
Qed.

Lemma on_plane_vertex : on_plane x_vertex s_vertex.
Proof.
split; first by rewrite mulmxBr mulmxA (tableau_spans table) subrr.
have [E UE] := tableau_rows table; exists (- (E^T *m s0)).
by rewrite addrAC subrr sub0r mulmxN mulmxA -trmx_mul -UE.
Qed.

Lemma small_vertex i : (if basic i then s_vertex i 0 else x_vertex i 0) = 0.
Proof.
case: (boolP (basic i)) => iB; first by rewrite !entryE tableau_basic // subrr.
by rewrite mxE big1 // => j _; rewrite (tableau_free table) // mul0r.
Qed.

Lemma on_plane_coupled x s : on_plane x s -> large x s = optimum + coupling *m small x s.
Proof.
case: on_plane_vertex => Av [z vE] [Ax [y sE]]; have /tangent_coupled : tangent (x - x_vertex) (s - s_vertex).
  rewrite -(subrKA x0) -(subrKA s0 s) -[x0 - _]opprB -[s0 - s_vertex]opprB; split; first by rewrite mulmxBr Ax Av subrr.
  by exists (y - z); rewrite sE vE mulmxBr.
rewrite /optimum; move: x_vertex s_vertex small_vertex => xv sv zero.
have -> : small (x - xv) (s - sv) = small x s.
  by apply/colP => i; rewrite !mxE; case: ifP (zero i) => _ ->; rewrite subr0.
by move=> <-; apply/colP => i; rewrite !mxE; case: ifP => _; rewrite addrC subrK.
Qed.

Lemma on_plane_gap x s : on_plane x s -> dot x s = dot optimum (small x s).
Proof.
move=> /on_plane_coupled qE; have -> : dot x s = dot (large x s) (small x s).
  by rewrite !dot_sum; apply: eq_bigr => i _; rewrite large_small.
by rewrite qE mulmxBl !dotE (dotC (U^T *m _)) dot_transpose subrr addr0.
Qed.

Hypothesis nondegenerate : positive_vector optimum.

Lemma vertex_optimal : [/\ primal_feasible A x0 x_vertex, dual_feasible A s0 s_vertex & dot x_vertex s_vertex = 0].
Proof.
have signs i : [/\ 0 <= x_vertex i 0, 0 <= s_vertex i 0 & x_vertex i 0 * s_vertex i 0 = 0].
  move: (ltW (nondegenerate i)) (small_vertex i); rewrite [optimum _ _]mxE.
  by case: ifP => _ ? ->; rewrite ?mulr0 ?mul0r.
have [|? ?] := (feasibleP x_vertex s_vertex).2; first by split=> [|i|i]; [apply: on_plane_vertex|case: (signs i)..].
by split=> //; rewrite dot_sum big1 // => i _; case: (signs i).
Qed.

(* So the vertex is the only optimal pair. *)
Theorem vertex_error_bound : exists C, forall x s, primal_feasible A x0 x -> dual_feasible A s0 s ->
  forall i, `|x i 0 - x_vertex i 0| + `|s i 0 - s_vertex i 0| <= C * dot x s.
Proof.
pose row i := (optimum i 0)^-1 + \sum_j `|coupling i j| / optimum j 0.
have below_sum (f : 'I_n -> R) i : (forall j, 0 <= f j) -> f i <= \sum_j f j.
  by move=> f0; rewrite (bigD1 i) // ler_addl sumr_ge0.
exists (\sum_i row i) => x s px ds i; have [plane x_ge0 s_ge0] := (feasibleP x s).1 (conj px ds).
have p0 j : 0 <= small x s j 0 by rewrite mxE; case: ifP.
have p_small j : `|small x s j 0| <= (optimum j 0)^-1 * dot x s.
  rewrite ger0_norm // ler_pdivl_mull // (on_plane_gap plane) dot_sum.
  by apply: (below_sum (fun j => optimum j 0 * small x s j 0)) => k; rewrite mulr_ge0 // ltW.
apply: le_trans (ler_wpmul2r (dot_ge0 x_ge0 s_ge0) (below_sum row i _)); last first.
  by move=> j; rewrite addr_ge0 ?invr_ge0 ?(ltW (nondegenerate _)) // sumr_ge0 // => k _; rewrite divr_ge0 // ltW.
have -> : `|x i 0 - x_vertex i 0| + `|s i 0 - s_vertex i 0| = `|small x s i 0| + `|large x s i 0 - optimum i 0|.
  by rewrite ![large _ _ _ _]mxE; case: ifP (small_vertex i) => _ ->; rewrite subr0 // addrC.
rewrite mulrDl ler_add // (on_plane_coupled plane) entryD addrC addKr mxE mulr_suml.
by apply: le_trans (ler_norm_sum _ _ _) (ler_sum _ _) => j _; rewrite normrM -mulrA ler_wpmul2l.
Qed.

End Vertex.

(* Column k of A_B is column (b k) of A. *)
Section Basis.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)) (b : 'I_m -> 'I_n).
Hypothesis invertible : colsub b A \in unitmx.
Let W := invmx (colsub b A) *m A.

Definition tableau_of : 'M[R]_n := colsub b 1%:M *m W.

Lemma basis_unit k l : W k (b l) = (k == l)%:R.
Proof. by have /matrixP/(_ k l) := mulVmx invertible; rewrite mulmx_colsub mxE => ->; rewrite mxE. Qed.

Lemma basis_injective : injective b.
Proof.
move=> k l same; move: (basis_unit k l); rewrite -same basis_unit eqxx.
by case: eqP => // _ /eqP; rewrite oner_eq0.
Qed.

Lemma tableau_of_basic k j : tableau_of (b k) j = W k j.
Proof.
rewrite mxE; move: W => V; rewrite (bigD1 k) // big1 /= => [|l /negbTE other]; rewrite !mxE.
  by rewrite eqxx mul1r addr0.
by rewrite (inj_eq basis_injective) eq_sym other mul0r.
Qed.

Lemma tableau_of_free i j : i \notin codom b -> tableau_of i j = 0.
Proof.
move=> free; rewrite mxE big1 // => k _; rewrite 2!mxE; case: eqP free => [->|]; last by rewrite mul0r.
by rewrite codom_f.
Qed.

Lemma tableau_ofP : tableau A (fun i => i \in codom b) tableau_of.
Proof.
split=> [|||i j /codomP [l ->]|y zero].
- by eexists; apply: mulmxA.
- by rewrite mulmxA mulmx_colsub mulmx1 mulKVmx.
- exact: tableau_of_free.
- have [/codomP [k ->]|free] := boolP (i \in codom b).
    by rewrite tableau_of_basic basis_unit (inj_eq basis_injective).
  by rewrite tableau_of_free //; case: eqP free => // ->; rewrite codom_f.
have unit : (colsub b A)^T \in unitmx by rewrite unitmx_tr.
by rewrite -(mulKmx unit y) -{2}[A]mulmx1 -mulmx_colsub trmx_mul -mulmxA zero !mulmx0.
Qed.

End Basis.
