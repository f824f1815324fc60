(* That a scaling F has F(x, s, F(x, s, H)) = F(x, s, H), or is symmetric, by the algebra of words.
   A line that no rule follows becomes a letter of its own, so it may be anything. *)
From Coq Require Import ZArith QArith Nnat.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Forms Numbers Matrices Formula FormulaValues Words Trace.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Inductive spelt := Spelt of nat & nat & terms_of.

(* The names 0, 1 and 2 are x, s and the previous H. The others are the lines of the two calls. *)
Definition line_name (second : bool) k := N.of_nat (second + k.*2).+3.

Definition length_of (p : terms_of) := foldr (fun t => Z.add (Z.add
  (Z.of_nat (8 + size (letters t) + size (flatten (above t ++ below t))))
  (Z.log2 (Z.mul (Z.abs (Qnum (weight_of t))) (Zpos (Qden (weight_of t))))))) Z0 p.
Definition short_product p q := if Z.leb (Z.mul (length_of p) (length_of q)) (Zpos 10000000) then
  Some (wproduct p q) else None.

(* Entry by entry, for a scalar and a matrix, or a column and a row. *)
Definition spelt_times (h w : nat) '(Spelt k l p) '(Spelt k' l' q) :=
  if (k, l, k', l') == (1, 1, h, w)%N then short_product (wmultiple p) q else
  if (k, l, k', l') == (h, 1, 1, w)%N then short_product p q else None.

Definition either_order '(Spelt k l _ as U) '(Spelt k' l' _ as V) :=
  let h := maxn k k' in let w := maxn l l' in
  omap (Spelt h w) (if spelt_times h w U V is Some p then Some p else spelt_times h w V U).

Definition same_shape (f : terms_of -> terms_of -> option terms_of) '(Spelt h w p) '(Spelt h' w' q) :=
  if (h', w') == (h, w) then omap (Spelt h w) (f p q) else None.
Definition if_equal := same_shape (fun p q => provided (wequal p q) p).

Section Calls.
Variables (n : nat) (second : bool) (Previous : terms_of).

Definition by_rule (Earlier : seq (option spelt)) l : option spelt :=
  let operand a := nth None Earlier (N.to_nat a) in
  let binary f a b := with_both f (operand a) (operand b) in
  match l with
  | InputX => Some (Spelt n 1 (wletter 0%num n 1))
  | InputS => Some (Spelt n 1 (wletter 1%num n 1))
  | InputPrevious => Some (Spelt n n Previous)
  | Constant rows =>
    let h := size rows in let at_ i j := entry (nth [::] rows i) j in
    provided ((size (head [::] rows) == h) &&
      every_cell h h (fun i j => Qeq_bool (at_ i j) (if i == j then at_ 0%N 0%N else q0)))
      (Spelt h h (wconstant (at_ 0%N 0%N)))
  | Plus a b => binary (same_shape (fun p q => Some (wsum p q))) a b
  | Minus a b => binary (same_shape (fun p q => Some (wdifference p q))) a b
  | Times a b => binary either_order a b
  | Over a b => binary (fun U '(Spelt h w q) =>
      let reciprocal := if wreciprocal q is Some r then Some r else
        wreciprocal (wletter (line_name second (N.to_nat b)) 1 1) in
      if (h, w) == (1, 1)%N then obind (fun r => either_order U (Spelt 1 1 r)) reciprocal else None) a b
  | Larger a b | Smaller a b | Where _ a b => binary if_equal a b
  | Root a => obind (fun '(Spelt h w p) => provided ((w == h) && wequal p (wconstant q1)) (Spelt h w p)) (operand a)
  | Transpose a => omap (fun '(Spelt h w p) => Spelt w h (wtransposed p)) (operand a)
  | MatrixProduct a b => binary (fun '(Spelt h k p) '(Spelt k' w q) =>
      if k' == k then omap (Spelt h w) (short_product p q) else None) a b
  | _ => None
  end.

Definition spelt_line (trace : seq (option note)) Earlier l : option spelt :=
  let k := size Earlier in
  if nth None trace k isn't Some (Note h w taken) then None else
  Some (odflt (Spelt h w (wletter (line_name second k) h w))
              (if taken is Some a then nth None Earlier (N.to_nat a) else by_rule Earlier l)).

Definition spelt_lines trace formula :=
  foldl (fun Earlier l => rcons Earlier (spelt_line trace Earlier l)) [::] formula.
Definition spelt_call trace formula := omap (fun '(Spelt _ _ p) => p) (last None (spelt_lines trace formula)).

End Calls.

Definition is_symmetric n formula trace :=
  if spelt_call n false (wletter 2%num n n) trace formula is Some p then wequal (wtransposed p) p else false.

Definition is_idempotent n formula trace (symmetric : bool) :=
  let L := wletter 2%num n n in
  let Previous := if symmetric then wscaled (Qmake (Zpos 1) 2) (wsum L (wtransposed L)) else L in
  if spelt_call n false Previous trace formula isn't Some once then false else
  if spelt_call n true once trace formula is Some twice then wequal twice once else false.

Section Rules.
Variables (R : rcfType) (meaning : N -> nat -> nat -> R).
Local Notation spells := (spells meaning).

Inductive says : spelt -> array R -> Prop :=
  Says h w p f : spells p (as_matrix h w (Array h w f)) -> says (Spelt h w p) (Array h w f).

Definition says_if (V : option spelt) (v : option (array R)) :=
  forall U, V = Some U -> exists2 u, v = Some u & says U u.

Lemma saysI h w p (f : nat -> nat -> R) (M : 'M_(h, w)) : spells p M -> (forall (i : 'I_h) (j : 'I_w), f i j = M i j) ->
  says (Spelt h w p) (Array h w f).
Proof. by move=> pM same; split; move: pM; congr spells; apply/matrixP => i j; rewrite mxE /= same. Qed.

Lemma says_array h w p (M : 'M_(h, w)) : spells p M -> says (Spelt h w p) (as_array M).
Proof. by move/saysI; apply=> i j; rewrite !valK. Qed.

Lemma says_alike h w p f g : spells p (as_matrix h w (Array h w g)) -> alike_on h w f g ->
  says (Spelt h w p) (Array h w f).
Proof. by move=> /saysI + same; apply=> i j; rewrite mxE same. Qed.

Lemma short_productP h k w p q r (M : 'M_(h, k)) (N : 'M_(k, w)) : spells p M -> spells q N ->
  short_product p q = Some r -> spells r (M *m N).
Proof. by move=> pM qN; rewrite /short_product; case: ifP => // _ [<-]; apply: wproductP. Qed.

Lemma spelt_timesP h w U V u v p f : says U u -> says V v -> spelt_times h w U V = Some p ->
  (forall i j, f i j = spread u i j * spread v i j) -> says (Spelt h w p) (Array h w f).
Proof.
move=> [k l q g +] [k' l' q' g' +] + fE; rewrite /spelt_times.
case: eqP fE => [[-> -> -> ->] fE /(wmultipleP h) qg qg'|_]; last case: eqP => // -[-> -> -> ->] fE qg qg'.
  by move/(short_productP qg qg')/saysI; apply=> i j; rewrite fE mul_scalar_mx !mxE [spread (Array h w _) _ _]spreadE.
move/(short_productP qg qg')/saysI; apply=> i j; rewrite fE mxE big_ord1 !mxE /spread /=.
by rewrite (stretchedE (ltn_ord i)) (stretchedE (ltn_ord j)).
Qed.

Lemma either_orderP U V W u v r : says U u -> says V v -> either_order U V = Some W ->
  combined (fun y z => y * z) u v = Some r -> says W r.
Proof.
move=> Uu Vv + /combinedP ->; have forward := spelt_timesP Uu Vv; have backward := spelt_timesP Vv Uu.
case: Uu Vv forward backward => k l p g _ [k' l' q g' _] forward backward; rewrite /either_order.
case first: spelt_times => [t|]; first by case=> <-; apply: forward first _.
by case other: spelt_times => [t|] // [<-]; apply: backward other _ => i j; rewrite mulrC.
Qed.

Lemma same_shapeP F U V W u v : says U u -> says V v -> same_shape F U V = Some W ->
  exists h w p q t g g', [/\ (u, v, W) = (Array h w g, Array h w g', Spelt h w t), F p q = Some t,
                             spells p (as_matrix h w u) & spells q (as_matrix h w v)].
Proof.
move=> [h w p g pg] [h' w' q g']; rewrite /same_shape; case: eqP => // -[-> ->] qg'.
by case result: F => [t|] // [<-]; exists h, w, p, q, t, g, g'.
Qed.

Lemma if_equalP U V W u v : says U u -> says V v -> if_equal U V = Some W ->
  exists h w g g', [/\ u = Array h w g, v = Array h w g', alike_on h w g g' & forall f, alike_on h w f g ->
    says W (Array h w f)].
Proof.
move=> Uu Vv /(same_shapeP Uu Vv) [h [w [p [q [t [g [g' [[-> -> ->] + pg qg']]]]]]]].
case equal: wequal => // -[<-]; exists h, w, g, g'; split=> // [i j ih jw|f]; last exact: says_alike.
by have /matrixP/(_ (Ordinal ih) (Ordinal jw)) := wequalP pg qg' equal; rewrite !mxE.
Qed.

Lemma bothP F f U V u v W r : says_if U u -> says_if V v ->
  (forall U V u v, says U u -> says V v -> F U V = Some W -> f u v = Some r -> says W r) ->
  with_both F U V = Some W -> with_both f u v = Some r -> says W r.
Proof. by case: U V => // U [] // V /(_ U erefl) [y -> Uy] /(_ V erefl) [z -> Vz] /(_ _ _ _ _ Uy Vz). Qed.

Variables (m n : nat) (A : 'M[R]_(m, n)) (x s : 'cV[R]_n) (previous : 'M[R]_n) (second : bool) (Previous : terms_of).
Hypotheses (Xx : spells (wletter 0%num n 1) x) (Ss : spells (wletter 1%num n 1) s) (PP : spells Previous previous).

Definition names_lines (values : seq (option (array R))) :=
  forall k u, nth None values k = Some u -> meaning (line_name second k) = element u.

Lemma by_ruleP Earlier earlier l W r :
  (forall k, says_if (nth None Earlier k) (nth None earlier k)) -> names_lines earlier ->
  by_rule n second Previous Earlier l = Some W -> line_value A x s (Some previous) earlier l = Some r -> says W r.
Proof.
move=> known named; have operand a := known (N.to_nat a); have both a b F f :=
  @bothP F f _ _ _ _ W r (operand a) (operand b).
case: l => // [|||rows|a b|a b|a b|a b|a b|a b|t a b|a|a|a b]; cbn [by_rule line_value].
1-3: by move=> [<-] [<-]; apply: says_array.
- case: andP => // -[/eqP -> /every_cellP multiple] [<-] [<-]; apply: saysI (wconstantP _ _ _) _ => i j.
  have := multiple i j (ltn_ord i) (ltn_ord j); rewrite (@of_Q_eq R) mxE val_eqE => /eqP ->.
  by case: eqP; rewrite ?of_Q0.
- apply: both => U V u v Uu Vv /(same_shapeP Uu Vv) [h [w [p [q [t [g [g' [[-> -> ->] [<-] pg qg']]]]]]]] /combinedP ->.
  by rewrite /= !maxnn; apply: saysI (wsumP pg qg') _ => i j; rewrite !mxE /= !stretchedE.
- apply: both => U V u v Uu Vv /(same_shapeP Uu Vv) [h [w [p [q [t [g [g' [[-> -> ->] [<-] pg qg']]]]]]]] /combinedP ->.
  by rewrite /= !maxnn; apply: saysI (wdifferenceP pg qg') _ => i j; rewrite !mxE /= !stretchedE.
- by apply: both => U V u v; apply: either_orderP.
- case: (nth None Earlier (N.to_nat a)) (operand a) => // U /(_ U erefl) [u -> Uu].
  case: (nth None Earlier _) (operand b) (named (N.to_nat b)) =>
    // V /(_ V erefl) [v -> []] h w q g + /(_ _ erefl) name.
  rewrite /with_both; case: eqP => // -[-> ->] qg; case inverse: (if wreciprocal q is Some _ then _ else _) => [t|] //.
  rewrite [obind _ (Some (Array _ _ _))]/= /each_element; case: all_elementsP => // /(_ 0%N 0%N isT isT) g0.
  apply: either_orderP Uu _; apply: (@saysI _ _ _ _ (as_matrix 1 1 (Array 1 1 g) 0 0)^-1%:M) => [|i j];
    last by rewrite !ord1 !mxE.
  case first: (wreciprocal q) inverse => [t'|]; first by case=> <-; apply: wreciprocalP first; rewrite ?mxE.
  by apply: wreciprocalP; [rewrite /as_matrix -name; apply: wletterP|rewrite mxE].
- apply: both => U V u v Uu Vv /(if_equalP Uu Vv) [h [w [g [g' [-> -> same sound]]]]] /combinedP ->.
  by rewrite /= !maxnn; apply: sound => i j ih jw; rewrite !stretchedE // -same // maxxx.
- apply: both => U V u v Uu Vv /(if_equalP Uu Vv) [h [w [g [g' [-> -> same sound]]]]] /combinedP ->.
  by rewrite /= !maxnn; apply: sound => i j ih jw; rewrite !stretchedE // -same // minxx.
- case: (nth None Earlier (N.to_nat a)) (operand a) => // U /(_ U erefl) [u -> Uu].
  case: (nth None Earlier _) (operand b) =>
    // V /(_ V erefl) [v -> Vv] /(if_equalP Uu Vv) [h [w [g [g' [-> -> same sound]]]]].
  case: (nth None earlier _) => // test; rewrite /= /branched.
  case: ifP => _; [|case: ifP => _]; case/selectedP=> // f -> fE; apply: sound => // i j ih jw.
  by rewrite fE ?same.
- case: (nth None Earlier _) (operand a) => // U /(_ U erefl) [u -> []] h w p g /=; case: eqP => // -> pg.
  case one: wequal => // -[<-]; rewrite /each_element; case: all_elements => // -[<-]; apply: (saysI pg) => i j.
  have /matrixP/(_ i j) := wequalP pg (wconstantP _ _ _) one; rewrite of_Q1 !mxE /= => ->.
  by case: eqP; rewrite ?sqrtr0 ?sqrtr1.
- case: (nth None Earlier _) (operand a) => // U /(_ U erefl) [u -> []] h w p g /wtransposedP pg [<-] [<-].
  by apply: saysI pg _ => i j; rewrite !mxE.
apply: both => U V u v [h k p g pg] [k' w q g']; cbn [row_count column_count]; case: eqP => // -> qg'.
by case result: short_product => [t|] // [<-] [<-]; apply/says_array/(short_productP pg qg').
Qed.

Lemma spelt_callP trace formula p H : let values := line_values A x s (Some previous) formula in
  describes trace values -> names_lines values ->
  spelt_call n second Previous trace formula = Some p ->
    formula_value A x s (Some previous) n n formula = Some H -> spells p H.
Proof.
move=> values traced named; have [sizeE lineE] := built_nth (spelt_line n second Previous trace) InputX None formula.
rewrite -/(spelt_lines _ _ _ _ _) /spelt_call in sizeE lineE *;
  move: (spelt_lines _ _ _ _ _) sizeE lineE => Lines sizeE lineE.
have [size_values valueE] := built_nth (line_value A x s (Some previous)) InputX None formula.
have known k : says_if (nth None Lines k) (nth None values k).
  elim/ltn_ind: k => k IH; have [small|?] := ltnP k (size formula); last by rewrite nth_default ?sizeE.
  rewrite lineE // /spelt_line size_take sizeE small; case noted: (nth None trace k) => [[h w taken]|] // _ [<-].
  have [f fE copy] := traced _ _ _ _ noted; exists (Array h w f) => //.
  case result: (if taken is Some _ then _ else _) => [W|]; last by split; rewrite /as_matrix -(named _ _ fE);
    apply: wletterP.
  case: taken {noted} copy result => [a /(_ a erefl) [g gE same]|_ result].
    rewrite nth_earlier; case: ifP => // /IH early /early [u]; rewrite gE => + said;
      case: said => ? ? q ? + [hE wE g'E].
    by rewrite -hE -wE -g'E => /says_alike; apply.
  apply: (by_ruleP (earlier := take k values)) result _; last by rewrite -valueE.
    by move=> j; rewrite !nth_earlier; case: ifP => // /IH.
  by move=> j u; rewrite nth_earlier; case: ifP => // _ /named.
rewrite /formula_value -!nth_last sizeE size_values; move: (size formula).-1 => k.
case: (nth None Lines k) (known k) => // W /(_ W erefl) [u -> []] h w q f + [<-] /=.
by rewrite /has_shape /=; case: eqP => // ->; case: eqP => // -> ? [<-].
Qed.

End Rules.

Section Calls.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (x s : 'cV[R]_n) (formula : seq line)
  (trace : seq (option note)).
Variables P H : 'M[R]_n.
Local Notation values M := (line_values A x s (Some M) formula).

Let meaning name := element
  match N.to_nat name with
  | 0 => as_array x | 1 => as_array s | 2 => as_array P
  | k.+3 => odflt (as_array x) (nth None (values (if odd k then H else P)) k./2)
  end%N.

Let input name h w (M : 'M_(h, w)) : meaning name = element (as_array M) -> spells meaning (wletter name h w) M.
Proof. by move=> same; move: (wletterP meaning name h w); congr spells; apply/matrixP => i j;
  rewrite mxE same /= !valK. Qed.

Let call (second : bool) Previous p K : let M := if second then H else P in spells meaning Previous M ->
  describes trace (values M) -> spelt_call n second Previous trace formula = Some p ->
  formula_value A x s (Some M) n n formula = Some K -> spells meaning p K.
Proof.
move=> M PM traced; apply: spelt_callP => //; try exact: input.
by move=> k u uE; rewrite /meaning /line_name Nat2N.id half_bit_double oddD odd_double oddb addbF uE.
Qed.

Hypotheses (traced : describes trace (values P)) (once : formula_value A x s (Some P) n n formula = Some H).

Theorem words_symmetric : is_symmetric n formula trace -> H^T = H.
Proof.
rewrite /is_symmetric; case result: spelt_call => [p|] //.
have pH := @call false _ _ _ (@input 2%num _ _ P erefl) traced result once.
exact: wequalP (wtransposedP pH) pH.
Qed.

Theorem words_idempotent (symmetric : bool) K : (symmetric -> P^T = P) -> describes trace (values H) ->
  formula_value A x s (Some H) n n formula = Some K -> is_idempotent n formula trace symmetric -> K = H.
Proof.
move=> sym traced' twice; rewrite /is_idempotent; set Previous := if symmetric then _ else _.
have PP : spells meaning Previous P.
  have LP := @input 2%num _ _ P erefl; rewrite /Previous; case: (symmetric) sym => // /(_ isT) same.
  move: (wscaledP (Qmake (Zpos 1) 2) (wsumP LP (wtransposedP LP))); congr spells.
  by rewrite same -mulr2n -scaler_nat scalerA divfK ?scale1r ?pnatr_eq0.
case first: spelt_call => [p|] //; have pH := @call false _ _ _ PP traced first once.
by case again: spelt_call => [q|] //; apply: wequalP (@call true _ _ _ pH traced' again twice) pH.
Qed.

End Calls.
