(* The first scaling of a member of the Broyden class, and its inverse. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Broyden Forms Scaling.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma broyden_update_in_class (R : realFieldType) n phi (H : 'M[R]_n) x s :
  0 <= phi -> positive_definite H -> 0 < dot x s ->
  scaling (broyden_update phi H x s) x s /\ in_class H (broyden_update phi H x s) x s.
Proof.
move=> phi0 pd g0; suff -> : broyden_update phi H x s = broyden 1 phi H x s by exact: broyden_in_class ltr01 phi0 pd g0.
rewrite /broyden_update (update_broyden _ _ pd.1) /broyden; move: (H *m s) => h.
by move: ((_ - _) *m _) (h *m _) (x *m _) => Z S X; entrywise; by_ring.
Qed.

Section FirstBroyden.
Variables (R : realFieldType) (n : nat) (x s : 'cV[R]_n) (phi : R).
Local Notation g := (dot x s).
Local Notation H0 := (update 1%:M x s).
Local Notation H1 := (first_broyden x s phi).

Definition broyden_vector := g^-1 *: x - (dot s s)^-1 *: s.
Local Notation z := broyden_vector.

Lemma first_broyden0 : first_broyden x s 0 = H0.
Proof. by rewrite /first_broyden /broyden_update mul0r scale0r addr0. Qed.

Lemma first_broyden_mul v : H1 *m v = H0 *m v + (phi * dot s s * dot z v) *: z.
Proof. by rewrite /first_broyden /broyden_update mul1mx -/z mulmxDl mulZmx outer_mul scalerA. Qed.

Hypotheses (g0 : 0 < g) (phi0 : 0 <= phi).

Lemma first_broyden_scaling : scaling H1 x s.
Proof. by case: (broyden_update_in_class phi0 (identity_definite _ _) g0). Qed.

(* By the formula of Sherman and Morrison, as H0^-1 z = z - (z^T z) s. *)
Theorem first_broyden_inverse v : let c := phi * dot s s in
  dot v (invmx H1 *m v) =
  dot v (invmx H0 *m v) - c * (dot z v - dot z z * dot s v) ^+ 2 / (1 + c * dot z z).
Proof.
have ss0 := square_gt0 (dot_gt0_neq0 g0); have [pd H0s] := first_scaling g0.
have zs : dot z s = 0 by rewrite !dotE; by_field; rewrite !lt0r_neq0.
have H0z : H0 *m (z - dot z z *: s) = z.
  rewrite mulmxBr mulmxZ H0s first_scaling_mul !dotE (dotC s x).
  by entrywise; by_field; rewrite !lt0r_neq0.
move=> c; have c0 : 0 < 1 + c * dot z z by apply: ltr_paddr ltr01; do 2 apply: mulr_ge0 (square_ge0 _) => //.
have [u uE] : exists u, invmx H0 *m v = u by eexists.
have H0u : H0 *m u = v by rewrite -uE mulKVmx ?definite_unit.
have zu : dot z u = dot z v - dot z z * dot s v.
  by rewrite -{1}H0z dotC (form_sym _ _ pd.1) H0u dotDl dotNl dotZl.
have := first_broyden_mul; rewrite -/c uE -zu; move: z c zs H0z zu c0 => z c zs H0z zu c0 H1E.
have {2}-> : v = H1 *m (u - (c * dot z u / (1 + c * dot z z)) *: (z - dot z z *: s)).
  rewrite H1E mulmxBr mulmxZ H0u H0z !dotE zs.
  by entrywise; by_field; apply: lt0r_neq0.
rewrite mulKmx; last exact: definite_unit first_broyden_scaling.1.
by rewrite !dotE (dotC v z) (dotC v s) zu; by_field; apply: lt0r_neq0.
Qed.

End FirstBroyden.
