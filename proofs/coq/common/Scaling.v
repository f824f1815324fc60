(* The update (3.9) and the self-scaled Broyden class around it. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Scaling.
Variables (R : realFieldType) (n : nat).
Implicit Types (H : 'M[R]_n) (x s v : 'cV[R]_n).

(* theta = 1 and phi = 0 give (3.9), the BFGS update of a Hessian. phi = 1 gives DFP. *)
Definition broyden (theta phi : R) H x s :=
  let sigma := dot s (H *m s) in
  let z := (dot x s)^-1 *: x - sigma^-1 *: (H *m s) in
  theta *: (H - sigma^-1 *: (H *m s *m (H *m s)^T) + (phi * sigma) *: (z *m z^T))
  + (dot x s)^-1 *: (x *m x^T).

Lemma update_broyden H x s : H^T = H -> update H x s = broyden 1 0 H x s.
Proof. by move=> sym; rewrite /update /broyden trmx_mul sym !mulmxA; entrywise; by_ring. Qed.

Lemma broyden_mul theta phi H x s v :
  let sigma := dot s (H *m s) in
  let zv := dot x v / dot x s - dot (H *m s) v / sigma in
  broyden theta phi H x s *m v =
  theta *: (H *m v) + ((dot x v + theta * phi * sigma * zv) / dot x s) *: x
  - (theta * (dot (H *m s) v + phi * sigma * zv) / sigma) *: (H *m s).
Proof.
rewrite /broyden /=; set z := _ *: x - _; set h := H *m s.
by rewrite !(mulmxDl _ _ v, mulNmx, mulZmx, outer_mul) /z !dotE; entrywise; by_ring.
Qed.

Lemma update_mul H x s v : H^T = H -> update H x s *m v =
  H *m v + (dot x v / dot x s) *: x - (dot (H *m s) v / dot s (H *m s)) *: (H *m s).
Proof. by move=> sym; rewrite update_broyden // broyden_mul; entrywise; by_ring. Qed.

Theorem broyden_in_class theta phi H x s :
  0 < theta -> 0 <= phi -> positive_definite H -> 0 < dot x s ->
  let H' := broyden theta phi H x s in scaling H' x s /\ in_class H H' x s.
Proof.
move=> theta0 phi0 pd g0 /=; have sigma0 := pd.2 s (dot_gt0_neq0 g0).
split; last first.
  exists theta => v; rewrite mulmxBl mulZmx broyden_mul.
  set a := _ / dot x s; set b := _ / dot s _; exists a, (- b); entrywise; by_ring.
split; last first.
  by rewrite broyden_mul (dotC (H *m s)); entrywise; by_field; rewrite !lt0r_neq0.
split=> [|v v0].
  rewrite /broyden /=; set z := _ *: x - _; set h := H *m s; clearbody z h.
  by rewrite !transposeE pd.1.
have /= := form_residual v pd.1 (lt0r_neq0 sigma0); set w := v - _ => wE.
have -> : dot v (broyden theta phi H x s *m v) = theta * dot w (H *m w) + dot x v ^+ 2 / dot x s
    + theta * phi * dot s (H *m s) * (dot x v / dot x s - dot v (H *m s) / dot s (H *m s)) ^+ 2.
  by rewrite wE broyden_mul !dotE (dotC v x) (dotC (H *m s)); by_field; rewrite !lt0r_neq0.
apply: ltr_paddr; first by rewrite mulr_ge0 ?sqr_ge0 // !mulr_ge0 // ltW.
have [/subr0_eq|/pd.2 w0] := eqVneq w 0; last first.
  by rewrite ltr_paddr ?mulr_gt0 // divr_ge0 ?sqr_ge0 ?ltW.
move: (_ / dot s _) => t vE; apply: ltr_paddl; first by rewrite mulr_ge0 ?form_ge0 ?ltW.
rewrite divr_gt0 // exprn_even_gt0 //= vE dotZr mulf_neq0 ?(lt0r_neq0 g0) //.
by apply: contra_neq v0 => t0; rewrite vE t0 scale0r.
Qed.

Theorem update_in_class H x s : positive_definite H -> 0 < dot x s ->
  scaling (update H x s) x s /\ in_class H (update H x s) x s.
Proof. by move=> pd g0; rewrite (update_broyden _ _ pd.1); apply: broyden_in_class ltr01 (lexx 0) pd g0. Qed.

Lemma first_scaling x s : 0 < dot x s -> scaling (update 1%:M x s) x s.
Proof. by case/(update_in_class (identity_definite _ _)). Qed.

Lemma first_scaling_mul x s v :
  update 1%:M x s *m v = v + (dot x v / dot x s) *: x - (dot s v / dot s s) *: s.
Proof. by rewrite update_mul ?trmx1 // !mul1mx. Qed.

Theorem first_scaling_central x : update 1%:M x x = 1%:M.
Proof. by apply: matrix_ext => v; rewrite first_scaling_mul addrK mul1mx. Qed.

Theorem first_scaling_inverse x s v : 0 < dot x s ->
  let g := dot x s in
  dot v (invmx (update 1%:M x s) *m v) =
  dot v v - 2 * dot x v * dot s v / g + (dot x x / g + 1) * dot s v ^+ 2 / g.
Proof.
move=> g0 /=; have s0 := square_gt0 (dot_gt0_neq0 g0); set g := dot x s.
pose w := v - (dot s v / g) *: x + (((dot x x / g + 1) * dot s v - dot x v) / g) *: s.
have {2}-> : v = update 1%:M x s *m w.
  by rewrite first_scaling_mul !dotE (dotC s x) -/g; entrywise; by_field; rewrite !lt0r_neq0.
rewrite mulKmx; last exact: definite_unit (first_scaling g0).1.
by rewrite !dotE (dotC v x) (dotC v s); by_ring.
Qed.

End Scaling.
