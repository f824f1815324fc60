(* What an evaluation shows of each line: its shape, and the operand that it takes in every entry, if any. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Arithmetics Matrices Formula FormulaValues.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record note := Note { note_height : nat; note_width : nat; note_taken : option N }.

Section Notes.
Variables (T : Type) (ar : arithmetic T).

Definition surely_below U V :=
  if with_both (combine ar (n_sub ar)) U V is Some D then all_cells ar (is_at_most0 ar) D else false.

Definition chosen (Earlier : seq (option (sized T))) l : option N :=
  let operand a := nth None Earlier (N.to_nat a) in
  let by_order a b if_below if_above :=
    if surely_below (operand a) (operand b) then Some if_below else
    if surely_below (operand b) (operand a) then Some if_above else None in
  match l with
  | Larger a b => by_order a b b a
  | Smaller a b => by_order a b a b
  | Where test a b =>
    if operand test isn't Some Test then None else
    let: (first, second) := needed ar Test true false in if first then provided second a else Some b
  | _ => None
  end.

Definition trace_of formula (Values : seq (option (sized T))) := mkseq (fun k =>
  let Earlier := take k Values in
  let fitting h w a := if of_shape h w (nth None Earlier (N.to_nat a)) is Some _ then Some a else None in
  omap (fun '(Sized h w _) => Note h w (obind (fitting h w) (chosen Earlier (nth InputX formula k))))
    (nth None Values k))
  (size formula).

End Notes.

Lemma nth_earlier T k (values : seq (option T)) a : nth None (take k values) a = if (a < k)%N then
  nth None values a else None.
Proof. by elim: values k a => [|v values IH] [|k] [|a] //=; rewrite ?if_same // IH. Qed.

Section Arrays.
Variable R : rcfType.

Definition alike_on h w (f g : nat -> nat -> R) := forall i j, (i < h)%N -> (j < w)%N -> f i j = g i j.

Definition describes (trace : seq (option note)) (values : seq (option (array R))) := forall k h w taken,
  nth None trace k = Some (Note h w taken) -> exists2 f, nth None values k = Some (Array h w f) &
  forall a, taken = Some a -> exists2 g, nth None values (N.to_nat a) = Some (Array h w g) & alike_on h w f g.

Lemma stretchedE h i : (i < h)%N -> stretched h i = i.
Proof. by rewrite /stretched eqbE; case: eqP => // ->; case: i. Qed.

Lemma spreadE h w g : alike_on h w (spread (Array h w g)) g.
Proof. by move=> i j ih jw; rewrite /spread !stretchedE. Qed.

Lemma combinedP f (u v r : array R) : combined f u v = Some r ->
  r = Array (maxn (row_count u) (row_count v)) (maxn (column_count u) (column_count v))
        (fun i j => f (spread u i j) (spread v i j)).
Proof. by rewrite /combined; case: and4P => // _ [<-]. Qed.

Lemma selectedP (test : array R) h w g g' r :
  selected test (Array h w g) (Array h w g') = Some r -> alike_on h w g g' ->
  exists2 f, r = Array h w f & alike_on h w f g.
Proof.
rewrite /selected; case: andP => // _ [<-] same; eexists; first by [].
by move=> i j ih jw; rewrite -same ?if_same.
Qed.

End Arrays.

Section Soundness.
Variables (R : rcfType) (I T : Type) (ar : arithmetic T) (models : T -> (I -> R) -> Prop).
Hypothesis ok : sound ar models.
Local Notation agrees := (agrees ar models).

Lemma surely_belowP U V u v p y z : agrees U u -> agrees V v -> surely_below ar U V -> u p = Some y -> v p = Some z ->
  forall i j, (i < maxn (row_count y) (row_count z))%N -> (j < maxn (column_count y) (column_count z))%N ->
  spread y i j <= spread z i j.
Proof.
move=> Uu Vv; have := combineP (f := fun y z => y - z) (n_subP ok) Uu Vv; rewrite /surely_below.
case: with_both => // -[h w D] [f /(_ p) + Df] /every_cellP sign yE zE;
  rewrite yE zE => /combinedP [<- <- fE] i j ih jw.
by have := is_at_most0P ok (Df i j ih jw) (sign i j ih jw) p; rewrite fE subr_le0.
Qed.

Variables (m n : nat) (A : 'M[R]_(m, n)) (x s : 'cV[R]_n) (previous : option 'M[R]_n) (p : I).

Lemma chosenP Earlier earlier l a h w f g : (forall k, agrees (nth None Earlier k) (fun p => nth None (earlier p) k)) ->
  chosen ar Earlier l = Some a -> line_value A x s previous (earlier p) l = Some (Array h w f) ->
  nth None (earlier p) (N.to_nat a) = Some (Array h w g) -> alike_on h w f g.
Proof.
move=> known; have below b c y z := surely_belowP (p := p) (y := y) (z := z) (known (N.to_nat b)) (known (N.to_nat c)).
case: l => // [b c|b c|t b c]; cbn [chosen line_value].
1,2: move: (below b c) (below c b); case yE: (nth None (earlier p) (N.to_nat b)) => [y|] //;
  case zE: (nth None (earlier p) (N.to_nat c)) => [z|] // /(_ y z) bc /(_ z y) cb + /combinedP [hE wE ->].
1,2: case: ifP => [/bc /(_ erefl erefl)|_]; [|case: ifP => // /cb /(_ erefl erefl);
  rewrite maxnC [maxn (column_count _) _]maxnC];
  rewrite -hE -wE => order [<-]; rewrite ?yE ?zE => -[taken] i j ih jw; rewrite -(spreadE g ih jw) -taken.
- by rewrite max_r ?order.
- by rewrite max_l ?order.
- by rewrite min_l ?order.
- by rewrite min_r ?order.
case: (nth None Earlier _) (known (N.to_nat t)) => // -[k l C] [e -> Ce]; rewrite /needed /= /branched.
case: ifP => [/every_cellP sign [<-] + gE|_].
  case: all_elementsP => [_|[] i j ik jl]; last exact: (is_positiveP ok (Ce i j ik jl) (sign i j ik jl)).
  by rewrite gE => /selectedP [//|? [->]].
case: and3P => // -[]; rewrite !ltbE => k0 l0 /every_cellP sign [<-] + gE.
have {}sign i j ik jl := is_at_most0P ok (Ce i j ik jl) (sign i j ik jl) p.
case: all_elementsP => [/(_ _ _ k0 l0)|_]; first by rewrite ltNge sign.
by case: all_elementsP => [_|[] //]; rewrite gE => /selectedP [//|? [->]].
Qed.

Lemma trace_ofP formula Values values : (forall k, agrees (nth None Values k) (fun p => nth None (values p) k)) ->
  values p = line_values A x s previous formula -> describes (trace_of ar formula Values) (values p).
Proof.
move=> known valuesE k h w taken; have [small|?] := ltnP k (size formula); last by rewrite nth_default ?size_mkseq.
rewrite nth_mkseq //; case: (nth None Values k) (known k) => // -[h' w' U] [f fE _] [hE wE <-].
rewrite {h' U}hE {w'}wE in fE *; exists (f p) => // a.
have earlier b : agrees (nth None (take k Values) b) (fun p => nth None (take k (values p)) b).
  rewrite nth_earlier; case: ifP => // early; apply: agrees_ext (known b) _ => q.
  by rewrite nth_earlier early.
case choice: chosen => [b|] //=; case: (nth None (take k Values) _) (earlier (N.to_nat b)) =>
  // -[h' w' U] [g /(_ p) gE _] /=.
case: is_shapedP gE => // -[-> ->] gE [<-]; exists (g p); first by move: gE; rewrite nth_earlier; case: ifP.
by apply: chosenP earlier choice _ gE; rewrite -fE valuesE ((built_nth _ InputX None _).2 k).
Qed.

End Soundness.
