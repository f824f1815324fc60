(* Affine forms c + sum a_j eps_j with intervals for c and the a_j, as in the auditor's
   forms.py. All forms share the eps_j, each in [-1, 1], so that a dependence can cancel. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Certify Require Import Arithmetic Decimals Intervals Roots Arithmetics.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* The terms are in order of j, and `whole` encloses the value of the form. *)
Record form := Form { constant_part : enclosure; terms : seq (N * enclosure); whole : enclosure }.

(* A term that is at most the share `negligible` of the constant is moved into it. *)
Record accuracy := Accuracy { places : Z; negligible : decimal }.

Definition plain X := Form X [::] X.
Definition fzero := plain izero.
Definition surely_zero F := surely0 (whole F).
Definition swing X :=
  if X is Between a b then let size := dec_max (dec_opp a) b in Between (dec_opp size) size else Unknown.

Section Operations.
Variable acc : accuracy.
Local Infix "+" := (iadd (places acc)).
Local Infix "*" := (itimes (places acc)).
Local Infix "/" := (idiv (places acc)).

Fixpoint gather small C l :=
  if l is (j, A) :: rest then
    let: Form c kept all := gather small C rest in let S := swing A in
    if surely_le S small then Form (c + S) kept (all + S)
    else Form c ((j, A) :: kept) (all + S)
  else plain C.

Definition assemble C l :=
  if (l, C) isn't (_ :: _, Between c _) then gather Unknown C l else
  let small := mul_down (places acc) (negligible acc) (dec_abs c) in gather (Between small small) C l.

Fixpoint merged (l : seq (N * enclosure)) :=
  if l is (i, A) :: rest then
    fix with_l k := if k is (j, B) :: more then
      match N.compare i j with
      | Eq => (i, A + B) :: merged rest more
      | Lt => (i, A) :: merged rest k
      | Gt => (j, B) :: with_l more
      end else l
  else id.

Definition each_term (f : enclosure -> enclosure) F := [seq (t.1, f t.2) | t <- terms F].

Definition fadd F G :=
  if surely_zero G then F else assemble (constant_part F + constant_part G) (merged (terms F) (terms G)).
Definition fopp F := Form (iopp (constant_part F)) (each_term iopp F) (iopp (whole F)).

(* A sum of products is assembled once, at its end. (c + l)(c' + l') = c c' + l' c + l (c' + l') *)
Definition add_product (sum : enclosure * seq (N * enclosure)) F G :=
  if surely_zero F || surely_zero G then sum else
  (sum.1 + constant_part F * constant_part G,
   merged sum.2 (merged (each_term (fun A => A * constant_part F) G) (each_term (fun A => A * whole G) F))).
Definition fdot l := let sum := foldr (fun FG sum => add_product sum FG.1 FG.2) (izero, [::]) l in assemble sum.1 sum.2.
Definition fmul F G := fdot [:: (F, G)].

(* 1/(c + l) = 1/c - l/(c (c + l)) *)
Definition has_inverse F := surely_not0 (whole F) && surely_not0 (constant_part F).
Definition finv F :=
  let C := iinv (places acc) (constant_part F) in let slope := iopp C * iinv (places acc) (whole F) in
  assemble C (each_term (fun A => A * slope) F).

(* sqrt (c + l) = sqrt c + l/(sqrt c + sqrt (c + l)) *)
Definition has_root F := surely_ge0 (whole F) && surely_ge0 (constant_part F).
Definition froot F :=
  let C := iroot (places acc) (constant_part F) in
  let slope := if terms F is [::] then Unknown else ione / (C + iroot (places acc) (whole F)) in
  assemble C (each_term (fun A => A * slope) F).

(* max (c + l) (c' + l') - max c c' lies between l and l'. *)
Fixpoint hulled (l : seq (N * enclosure)) :=
  fix with_l k :=
    match l, k with
    | [::], [::] => [::]
    | [::], (j, B) :: more => (j, ihull izero B) :: with_l more
    | (i, A) :: rest, [::] => (i, ihull A izero) :: hulled rest k
    | (i, A) :: rest, (j, B) :: more =>
      match N.compare i j with
      | Eq => (i, ihull A B) :: hulled rest more
      | Lt => (i, ihull A izero) :: hulled rest k
      | Gt => (j, ihull izero B) :: with_l more
      end
    end.
Definition fmax F G := assemble (imax (constant_part F) (constant_part G)) (hulled (terms F) (terms G)).

End Operations.

Section Soundness.
Variables (R : rcfType) (eps : N -> R).
Implicit Types x y : R.

Fixpoint sums_to l y : Prop :=
  if l is (j, A) :: rest
  then exists a z, [/\ encloses A a, `|eps j| <= 1, sums_to rest z & y = a * eps j + z] else y = 0.

Definition splits_as (sum : enclosure * seq (N * enclosure)) x := exists2 c, encloses sum.1 c & sums_to sum.2 (x - c).
Definition models F x :=
  encloses (whole F) x /\ exists2 c, encloses (constant_part F) c & sums_to (terms F) (x - c).

Lemma plainP X x : encloses X x -> models (plain X) x.
Proof. by split=> //; exists x; rewrite //= subrr. Qed.

Lemma fzeroP : models fzero 0.
Proof. exact/plainP/izeroP. Qed.

Lemma surely_zeroP F x : surely_zero F -> models F x -> x = 0.
Proof. by move=> zero [/(surely0P zero)]. Qed.

Lemma swingP X x e : encloses X x -> `|e| <= 1 -> encloses (swing X) (x * e).
Proof.
case: X => // a b [ax xb] e1; rewrite /= dec_oppE; apply/andP; rewrite -ler_norml normrM.
apply: le_trans (ler_pimulr (normr_ge0 x) e1) _.
by rewrite ler_norml ler_oppl dec_maxE dec_oppE !le_maxr ler_opp2 ax xb orbT.
Qed.

Lemma each_termP f factor F y : (forall A a, encloses A a -> encloses (f A) (a * factor)) ->
  sums_to (terms F) y -> sums_to (each_term f F) (y * factor).
Proof.
rewrite /each_term => scales; elim: terms y => [y /= ->|[j A] l IH y]; first exact: mul0r.
by case=> a [z [/scales ? ? /IH ? ->]]; exists (a * factor), (z * factor); split=> //=; ring.
Qed.

Lemma foppP F x : models F x -> models (fopp F) (- x).
Proof.
case=> /ioppP ? [c /ioppP ? sum]; split=> //; exists (- c); rewrite // -opprD -mulrN1.
by apply: each_termP sum => A a /ioppP; rewrite mulrN1.
Qed.

Variable acc : accuracy.

Lemma assembleP C l c y x : encloses C c -> sums_to l y -> x = c + y -> models (assemble acc C l) x.
Proof.
have [limit ->] : exists limit, assemble acc C l = gather acc limit C l.
  by case: l C => [|? ?] [? ?|]; first [by exists Unknown|by eexists].
move=> Cc + -> {x}; elim: l y => [y ->|[j A] l IH y]; first by rewrite addr0; apply: plainP.
case=> a [z [Aa small /IH + ->]]; cbn [gather]; case: gather => D kept all [/= ? [d ? sum]].
have Sa := swingP Aa small; rewrite [_ + z]addrC addrA.
case: ifP => _; split; cbn [whole constant_part terms]; try by enclose.
  by exists (d + a * eps j); [enclose|rewrite opprD addrACA subrr addr0].
by exists d => //; exists a, (c + z - d); split=> //; ring.
Qed.

Lemma mergedP l k y z : sums_to l y -> sums_to k z -> sums_to (merged acc l k) (y + z).
Proof.
elim: l k y z => [k y z ->|[i A] l IH k y + ly]; first by rewrite add0r.
elim: k => [z ->|[j B] k IHk z kz]; first by rewrite addr0.
have [a [y' [? ? ly' yE]]] := ly; have [b [z' [? ? kz' zE]]] := kz.
cbn [merged]; case: N.compare_spec => [same|_|_].
- by exists (a + b), (y' + z'); split; [enclose| |apply: IH|rewrite yE zE same; ring].
- by exists a, (y' + z); split; [| |apply: IH|rewrite yE addrA].
- by exists b, (y + z'); split; [| |apply: IHk|rewrite zE addrCA].
Qed.

Lemma faddP F G x y : models F x -> models G y -> models (fadd acc F G) (x + y).
Proof.
move=> Fx Gy; rewrite /fadd; case: ifP => [/surely_zeroP/(_ Gy) ->|_]; first by rewrite addr0.
case: Fx Gy => _ [c Cc l] [_ [d Dd k]].
by apply: assembleP (iaddP _ Cc Dd) (mergedP l k) _; ring.
Qed.

Lemma scaledP F X x y : encloses X x -> sums_to (terms F) y ->
  sums_to (each_term (fun A => itimes (places acc) A X) F) (y * x).
Proof. by move=> Xx; apply: each_termP => A a ?; apply: itimesP. Qed.

Lemma empty_sumP : splits_as (izero, [::]) 0.
Proof. exact: fzeroP.2. Qed.

Lemma add_productP sum F G z x y : splits_as sum z -> models F x -> models G y ->
  splits_as (add_product acc sum F G) (z + x * y).
Proof.
move=> so_far Fx Gy; rewrite /add_product; case: ifP => [|_].
  by case/orP=> /surely_zeroP => [/(_ _ Fx)|/(_ _ Gy)] ->; rewrite ?mul0r ?mulr0 addr0.
case: so_far Fx Gy => e Ee rest [_ [c Cc l]] [Yy [d Dd k]].
exists (e + c * d); first exact: iaddP Ee (itimesP _ Cc Dd).
by move: (mergedP rest (mergedP (scaledP Cc k) (scaledP Yy l))); congr sums_to; ring.
Qed.

Lemma finished_sumP sum x : splits_as sum x -> models (assemble acc sum.1 sum.2) x.
Proof. by case=> c Cc l; apply: assembleP Cc l _; ring. Qed.

Lemma fdotP J (l : seq J) F G (x y : J -> R) : (forall j, models (F j) (x j)) -> (forall j, models (G j) (y j)) ->
  models (fdot acc [seq (F j, G j) | j <- l]) (\sum_(j <- l) x j * y j).
Proof.
move=> Fx Gy; apply: finished_sumP; elim: l => [|j l IH]; first by rewrite big_nil; apply: empty_sumP.
by rewrite big_cons addrC; apply: add_productP IH (Fx j) (Gy j).
Qed.

Lemma fmulP F G x y : models F x -> models G y -> models (fmul acc F G) (x * y).
Proof. by move=> Fx Gy; rewrite -[x * y]add0r; apply/finished_sumP/(add_productP empty_sumP). Qed.

Lemma finvP F x : has_inverse F -> models F x -> x != 0 /\ models (finv acc F) x^-1.
Proof.
case/andP=> apart apart' [Xx [c Cc l]]; have x0 := surely_not0P apart Xx; split=> //.
have c0 := surely_not0P apart' Cc; move/(iinvP (places acc)) in Cc.
by apply: (assembleP Cc (scaledP (itimesP _ (ioppP Cc) (iinvP _ Xx)) l)); field; rewrite x0 c0.
Qed.

Lemma frootP F x : has_root F -> models F x -> 0 <= x /\ models (froot acc F) (Num.sqrt x).
Proof.
case/andP=> sign sign' [Xx [c Cc l]]; have x0 := surely_ge0P sign Xx; split=> //.
have c0 := surely_ge0P sign' Cc; move: Cc Xx => /(irootP (places acc)) Cc /(irootP (places acc)) Xx.
apply: (assembleP Cc (scaledP (x := 1 / (Num.sqrt c + Num.sqrt x)) _ l)).
  by case: terms => // _ _; enclose.
rewrite -{2}(sqr_sqrtr x0) -{2}(sqr_sqrtr c0).
move: (Num.sqrt x) (Num.sqrt c) (sqrtr_ge0 x) (sqrtr_ge0 c) => u v u0 v0.
have [zero|?] := eqVneq (v + u) 0; last by field.
by rewrite zero invr0 !mulr0; move: zero u0 v0; lra.
Qed.

Lemma hulledP t l k y z : 0 <= t -> t <= 1 -> sums_to l y -> sums_to k z ->
  sums_to (hulled l k) (t * y + (1 - t) * z).
Proof.
move=> t0 t1; have mix j A B a b rest u v : encloses A a -> encloses B b -> `|eps j| <= 1 ->
    sums_to rest (t * u + (1 - t) * v) ->
    sums_to ((j, ihull A B) :: rest) (t * (a * eps j + u) + (1 - t) * (b * eps j + v)).
  by move=> Aa Bb ? ?; exists (t * a + (1 - t) * b), (t * u + (1 - t) * v); split=> //; [apply: ihull_mix|ring].
have absent j (u : R) : u = 0 * eps j + u by rewrite mul0r add0r.
elim: l k y z => [|[i A] l IH] k y + ly; elim: k => [|[j B] k IHk] z kz.
- by rewrite ly kz !mulr0 addr0.
- by case: kz => b [v [Bb ? /IHk ? ->]]; rewrite (absent j y); apply: mix izeroP Bb _ _.
- by case: ly => a [u [Aa ? lu ->]]; rewrite (absent i z); apply: mix Aa izeroP _ (IH _ _ _ lu kz).
have [a [u [Aa ? lu yE]]] := ly; have [b [v [Bb ? kv zE]]] := kz.
cbn [hulled]; case: N.compare_spec => [same|_|_].
- by rewrite yE zE -same; apply: mix Aa Bb _ (IH _ _ _ lu kv).
- by rewrite yE (absent i z); apply: mix Aa izeroP _ (IH _ _ _ lu kz).
- by rewrite zE (absent j y); apply: mix izeroP Bb _ (IHk _ kv).
Qed.

Lemma fmaxP F G x y : models F x -> models G y -> models (fmax acc F G) (Num.max x y).
Proof.
move=> [_ [c Cc l]] [_ [d Dd k]]; have [t [t0 t1] change] := max_change c d x y.
by apply: assembleP (imaxP Cc Dd) (hulledP t0 t1 l k) _; rewrite -change addrC subrK.
Qed.

End Soundness.
