(* Numbers that may vanish or blow up at the boundary: u_0^e_0 u_1^e_1 ... times an affine form, with
   each u_i in (0, 1]. The exponents are whole. So that roots can halve them, u_i is a high root of the
   auditor's t_i. *)
From Coq Require Import ZArith QArith Lia.
From mathcomp Require Import all_ssreflect ssralg ssrnum ssrint ssrZ zify ring.
From Certify Require Import Arithmetic Vectors Decimals Intervals Arithmetics Affine.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record ordered := Ordered { powers : seq Z; factor_of : form }.

Definition exponentwise (f : Z -> Z -> Z) a b := map2 Z0 Z0 f (Nat.max (size a) (size b)) a b.
Definition flat_ordered F := Ordered (powers F) (plain (whole (factor_of F))).

Section Operations.
Variable acc : accuracy.

(* The form that goes with lower exponents. What is left of the powers lies in [0, 1]. *)
Definition lowered least F :=
  let extra := exponentwise Z.sub (powers F) least in
  if surely_zero (factor_of F) || all (Z.eqb Z0) extra then factor_of F else
  if all (Z.leb Z0) extra then fmul acc (factor_of F) (plain iunit) else plain Unknown.

Definition aligned (f : form -> form -> form) F G :=
  let least := if surely_zero (factor_of F) then powers G else if surely_zero (factor_of G) then powers F
               else exponentwise Z.min (powers F) (powers G) in
  Ordered least (f (lowered least F) (lowered least G)).

Definition oadd := aligned (fadd acc).
Definition oopp F := Ordered (powers F) (fopp (factor_of F)).
Definition omul F G := Ordered (exponentwise Z.add (powers F) (powers G)) (fmul acc (factor_of F) (factor_of G)).

Definition odot (l : seq (ordered * ordered)) :=
  if all (fun FG => all (Z.eqb Z0) (powers FG.1) && all (Z.eqb Z0) (powers FG.2)) l
  then Ordered [::] (fdot acc [seq (lowered [::] FG.1, lowered [::] FG.2) | FG <- l])
  else foldr (fun FG => oadd (omul FG.1 FG.2)) (Ordered [::] fzero) l.

Definition oinv F :=
  if has_inverse (factor_of F) then Some (Ordered (map Z.opp (powers F)) (finv acc (factor_of F))) else None.

Definition oroot F :=
  let halves := [seq Z.div e (Zpos 2) | e <- powers F] in
  let even := lowered (exponentwise Z.add halves halves) F in
  if has_root even then Some (Ordered halves (froot acc even)) else None.

Definition order_arithmetic :=
  Numbers (places acc) (fun X => Ordered [::] (plain X)) (fun F => whole (lowered [::] F))
    (fun F => whole (factor_of F)) powers oadd oopp omul odot oinv oroot (aligned (fmax acc))
    (fun F G => Some (aligned (fun F G => plain (ihull (whole F) (whole G))) F G)).

End Operations.

Lemma nth_exponentwise f a b i : f Z0 Z0 = Z0 -> nth Z0 (exponentwise f a b) i = f (nth Z0 a i) (nth Z0 b i).
Proof.
move=> f0; rewrite /exponentwise map2E; have [?|?] := ltnP i (Nat.max (size a) (size b)); first by rewrite nth_mkseq.
by rewrite !nth_default ?size_mkseq //; lia.
Qed.

Lemma all_exponents (test : Z -> bool) a i : all test a -> test Z0 -> test (nth Z0 a i).
Proof. by move=> + zero; elim: a i => [|e a IH] [|i] //= /andP[// _ /IH]. Qed.

Section Soundness.
Variables (R : rcfType) (eps : N -> R) (u : nat -> R).
Hypothesis shares : forall i, 0 < u i <= 1.
Implicit Types x y : R.

Definition monomial (a : seq Z) := \prod_(i < size a) u i ^ int_of_Z (nth Z0 a i).
Definition has_value F x := models eps (factor_of F) (x / monomial (powers F)).

Lemma monomial_nil : monomial [::] = 1. Proof. exact: big_ord0. Qed.

Lemma monomial_gt0 a : 0 < monomial a.
Proof. by apply: prodr_gt0 => i _; case/andP: (shares i) => /exprz_gt0. Qed.

Let monomial_neq0 a : monomial a != 0. Proof. exact/lt0r_neq0/monomial_gt0. Qed.

Lemma monomial_wide k a : (size a <= k)%N -> monomial a = \prod_(i < k) u i ^ int_of_Z (nth Z0 a i).
Proof.
move=> wide; rewrite /monomial (big_ord_widen k (fun i => u i ^ int_of_Z (nth Z0 a i))) // big_mkcond.
by apply: eq_bigr => i _; case: ltnP => // /(nth_default Z0) ->.
Qed.

Lemma monomialM a b c : (forall i, nth Z0 c i = Z.add (nth Z0 a i) (nth Z0 b i)) ->
  monomial c = monomial a * monomial b.
Proof.
move=> sum; rewrite !(@monomial_wide (size a + size b + size c)) -?big_split; try lia.
apply: eq_bigr => i _; case/andP: (shares i) => /lt0r_neq0 u0 _.
by rewrite /= -expfzDr // sum; congr (_ ^ _); lia.
Qed.

Lemma monomial_add a b : monomial (exponentwise Z.add a b) = monomial a * monomial b.
Proof. by apply: monomialM => i; apply: nth_exponentwise. Qed.

Lemma has_value_plain F x : models eps F x -> has_value (Ordered [::] F) x.
Proof. by rewrite /has_value monomial_nil divr1. Qed.

Lemma flat_orderedP F x : has_value F x -> has_value (flat_ordered F) x.
Proof. by case=> /(plainP eps). Qed.

Variable acc : accuracy.

Lemma loweredP least F x : has_value F x -> models eps (lowered acc least F) (x / monomial least).
Proof.
rewrite /has_value /lowered; set extra := exponentwise _ _ _ => Fx.
have -> : x / monomial least = x / monomial (powers F) * monomial extra.
  rewrite (@monomialM least extra (powers F)); first by field; rewrite !monomial_neq0.
  by move=> i; rewrite nth_exponentwise //; lia.
case: ifP => [/orP[/surely_zeroP/(_ Fx) zero|same]|_]; first by rewrite zero mul0r -zero.
  by rewrite [monomial extra]big1 ?mulr1 // => i _; have /Z.eqb_eq <- := all_exponents i same isT.
case: ifP => [more|_]; last exact: plainP.
apply/(fmulP _ Fx)/plainP/iunitP; first exact/ltW/monomial_gt0.
apply: le_trans (_ : _ <= \prod_(i < size extra) 1) _; last by rewrite big1.
apply: ler_prod => i _.
case/andP: (shares i) => /ltW u0 u1; have := all_exponents i more isT.
by case: nth => // [|e] _; rewrite ?lexx ?ler01 //= -exprnP exprn_ge0 ?exprn_ile1.
Qed.

Lemma alignedP f (g : R -> R -> R) F G x y : (forall k, 0 < k -> g x y / k = g (x / k) (y / k)) ->
  (forall F G x y, models eps F x -> models eps G y -> models eps (f F G) (g x y)) ->
  has_value F x -> has_value G y -> has_value (aligned acc f F G) (g x y).
Proof. by move=> scales fg Fx Gy; rewrite /has_value scales ?monomial_gt0 //; apply: fg; apply: loweredP. Qed.

Lemma oaddP F G x y : has_value F x -> has_value G y -> has_value (oadd acc F G) (x + y).
Proof. by apply: (@alignedP _ +%R) => [k _|]; [rewrite mulrDl|apply: faddP]. Qed.

Lemma omulP F G x y : has_value F x -> has_value G y -> has_value (omul acc F G) (x * y).
Proof. by move=> Fx Gy; rewrite /has_value monomial_add -mulf_div; apply: fmulP. Qed.

Lemma order_sound : sound (order_arithmetic acc) (at_one has_value).
Proof.
have whole_value F x : has_value F x -> models eps (lowered acc [::] F) x.
  by move/(loweredP [::]); rewrite monomial_nil divr1.
rewrite /at_one; split; cbn [order_arithmetic n_constant n_range n_sign n_add n_opp n_mul n_dot n_inv n_root n_max
  n_either].
- by move=> F x y + <-.
- by move=> X c /(plainP eps) /has_value_plain.
- by move=> F x /whole_value [? _] [].
- by move=> F x [? _] []; exists (monomial (powers F)); rewrite ?monomial_gt0.
- by move=> *; apply: oaddP.
- by move=> F x /foppP; rewrite -mulNr.
- by move=> *; apply: omulP.
- move=> J l F G x y Fx Gy; rewrite /odot; case: ifP => _.
    rewrite -map_comp; apply: has_value_plain.
    exact: (fdotP acc l (fun j => whole_value _ _ (Fx j)) (fun j => whole_value _ _ (Gy j))).
  elim: l => [|j l IH]; first by rewrite big_nil; apply/has_value_plain/fzeroP.
  by rewrite big_cons; apply: oaddP (omulP (Fx j) (Gy j)) IH.
- move=> F G x Fx; rewrite /oinv; case: ifP => // apart [<-]; have [x0 inverse] := finvP acc apart Fx.
  split=> [[]|]; first by apply: contra_neq x0 => ->; rewrite mul0r.
  rewrite /has_value /= -[monomial (map _ _)](mulKf (monomial_neq0 (powers F))) -(@monomialM _ _ [::]).
    by rewrite monomial_nil mulr1 -invfM.
  by move=> i; rewrite nth_nil; elim: (powers F) i => [|e a IH] [|i] //=; lia.
- move=> F G x Fx; rewrite /oroot; move: (map _ _) => halves.
  case: ifP => // /(frootP acc)/(_ (loweredP _ Fx)) [+ +] [<-]; have k0 := monomial_gt0 halves.
  rewrite monomial_add pmulr_lge0 ?invr_gt0 ?mulr_gt0 // => x0;
    rewrite sqrtrM // invfM sqrtr_sqr gtr0_norm ?invr_gt0 //.
  by split=> // -[].
- move=> F G x y; apply: (@alignedP _ Num.max) => [k k0|]; last exact: fmaxP.
  by rewrite maxr_pmull // invr_ge0 ltW.
- move=> F G K x y first Fx Gy [<-]; apply: (@alignedP _ (fun a b => if first tt then a else b)) => //.
    by case: first.
  by move=> U V a b [Ua _] [Vb _]; apply: plainP; case: first; [apply: ihull_left|apply: ihull_right].
Qed.

End Soundness.

(* u is the root of t, taken `depth` times. *)
Definition rooted (R : rcfType) depth (t : R) := iter depth Num.sqrt t.

(* The exponents of the product of the t_i with i in l. *)
Definition product_powers depth (l : seq nat) :=
  foldr (fun i => exponentwise Z.add (ncons i Z0 [:: iter depth (fun e => Z.add e e) (Zpos 1)])) [::] l.

Section Charts.
Variables (R : rcfType) (depth : nat) (t : nat -> R).
Hypothesis shares : forall i, 0 < t i <= 1.

Lemma rooted_shares i : 0 < rooted depth (t i) <= 1.
Proof.
elim: depth => [|k /andP[u0 u1]]; first exact: shares.
by rewrite /= sqrtr_gt0 u0 -sqrtr1 ler_wsqrtr.
Qed.

Lemma product_powersE l : monomial (fun i => rooted depth (t i)) (product_powers depth l) = \prod_(i <- l) t i.
Proof.
elim: l => [|i l IH]; first by rewrite monomial_nil big_nil.
rewrite big_cons -IH (monomial_add rooted_shares); congr (_ * _).
rewrite /monomial size_ncons addn1 big_ord_recr big1 /= => [|j _]; last by rewrite nth_ncons ltn_ord.
rewrite mul1r nth_ncons ltnn subnn /=; case/andP: (shares i) => /ltW t0 _; elim: depth => //= k {2}<-.
have u0 : 0 <= rooted k (t i) by case: k => //= k; apply: sqrtr_ge0.
by rewrite -{2}(sqr_sqrtr u0) exprnP exprz_exp; congr (_ ^ _); lia.
Qed.

Lemma chartedP eps l X x : encloses X x ->
  has_value eps (fun i => rooted depth (t i)) (Ordered (product_powers depth l) (plain X)) (x * \prod_(i <- l) t i).
Proof.
by move=> Xx; rewrite /has_value -product_powersE mulfK ?lt0r_neq0 ?(monomial_gt0 rooted_shares) //; apply: plainP.
Qed.

End Charts.
