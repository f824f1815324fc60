(* Exact algebra with matrices of which only the shapes are known. A value is a sum of terms, and a term is
   a fraction, times a quotient of scalars, times a word. A word is a product of letters, and the empty
   word is an identity matrix. A scalar is a word that is 1 by 1. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Forms Numbers.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* A name, whether it is transposed, and the height and width that it then has. *)
Definition letter := (N * bool * (nat * nat))%type.
Definition word := seq letter.
Record term := Term { weight_of : Q; above : seq word; below : seq word; letters : word }.
Definition terms_of := seq term.

Definition flipped (l : letter) : letter := (l.1.1, ~~ l.1.2, (l.2.2, l.2.1)).
Definition reversed (u : word) : word := rev (map flipped u).

Fixpoint chained (h : nat) (u : word) (w : nat) :=
  if u is l :: rest then (l.2.1 == h) && chained l.2.2 rest w else h == w.

(* A scalar equals its transpose, and any order will do to choose one of the two. *)
Fixpoint precedes (u v : word) :=
  if (u, v) isn't (k :: u, l :: v) then true else
  if k.1 == l.1 then precedes u v else if k.1.1 == l.1.1 then l.1.2 else N.ltb k.1.1 l.1.1.
Definition with_scalar (u : word) (scalars : seq word) :=
  if u is [::] then scalars else (if precedes u (reversed u) then u else reversed u) :: scalars.

(* The start of u up to its first width of 1, and the rest. *)
Fixpoint closed_start (u : word) : option (word * word) :=
  if u isn't l :: rest then None else if l.2.2 == 1%N then Some ([:: l], rest) else
  omap (fun parts => (l :: parts.1, parts.2)) (closed_start rest).

Definition prefixed (l : letter) t :=
  let: Term c up down u := t in
  if (if l.2.1 == 1%N then closed_start (l :: u) else None) is Some (scalar, rest)
  then Term c (with_scalar scalar up) down rest else Term c up down (l :: u).

Definition divided_by (scalar : word) t :=
  let: Term c up down u := t in
  if scalar \in up then Term c (rem scalar up) down u else Term c up (scalar :: down) u.

Definition term_product t t' :=
  foldr divided_by
    (foldr prefixed (Term (Qred (qmul (weight_of t) (weight_of t'))) (above t ++ above t') [::] (letters t'))
      (letters t))
    (below t ++ below t').

Definition alike t t' := [&& letters t == letters t', perm_eq (above t) (above t') & perm_eq (below t) (below t')].

Fixpoint with_term t (p : terms_of) : terms_of :=
  if p isn't t' :: rest then if is_zero (weight_of t) then [::] else [:: t] else
  if ~~ alike t t' then t' :: with_term t rest else
  let c := qadd (weight_of t) (weight_of t') in if is_zero c then rest else
    Term c (above t') (below t') (letters t') :: rest.

Definition wsum (p q : terms_of) : terms_of := foldr with_term q p.
Definition wscaled c (p : terms_of) : terms_of :=
  [seq Term (qmul c (weight_of t)) (above t) (below t) (letters t) | t <- p].
Definition wdifference p q := wsum p (wscaled (Qopp q1) q).
Definition wequal p q := nilp (wdifference p q).
Definition wproduct (p q : terms_of) := wsum [seq term_product t t' | t <- p, t' <- q] [::].
Definition wtransposed (p : terms_of) : terms_of :=
  [seq Term (weight_of t) (above t) (below t) (reversed (letters t)) | t <- p].
Definition wconstant c := with_term (Term c [::] [::] [::]) [::].
Definition wletter name h w : terms_of := [:: prefixed (name, false, (h, w)) (Term q1 [::] [::] [::])].

(* From a 1 by 1 value to that multiple of any identity matrix. *)
Definition wmultiple (p : terms_of) : terms_of :=
  [seq Term (weight_of t) (with_scalar (letters t) (above t)) (below t) [::] | t <- p].
Definition wreciprocal (p : terms_of) : option terms_of :=
  if wmultiple p is [:: Term c up down _] then Some [:: Term (Qinv c) down up [::]] else None.

Section Soundness.
Variables (R : rcfType) (meaning : N -> nat -> nat -> R).

Definition letter_mx h w (l : letter) : 'M[R]_(h, w) :=
  \matrix_(i, j) if l.1.2 then meaning l.1.1 j i else meaning l.1.1 i j.

Fixpoint word_mx h w (u : word) : 'M[R]_(h, w) :=
  if u is l :: rest then letter_mx h l.2.2 l *m word_mx l.2.2 w rest else \matrix_(i, j) (i == j :> nat)%:R.

Definition scalars_value (l : seq word) := \prod_(u <- l) word_mx 1 1 u 0 0.
Definition term_weight t := of_Q (weight_of t) * scalars_value (above t) / scalars_value (below t).

Definition term_is h w t (M : 'M[R]_(h, w)) :=
  [/\ chained h (letters t) w, scalars_value (below t) != 0 & M = term_weight t *: word_mx h w (letters t)].

Fixpoint spells h w (p : terms_of) (M : 'M[R]_(h, w)) : Prop :=
  if p is t :: rest then exists2 K, term_is t K & spells rest (M - K) else M = 0.

Lemma empty_word h : word_mx h h [::] = 1%:M.
Proof. by apply/matrixP => i j; rewrite !mxE. Qed.

Lemma chained_cat h k w u v : chained h u k -> chained k v w ->
  chained h (u ++ v) w /\ word_mx h w (u ++ v) = word_mx h k u *m word_mx k w v.
Proof.
move=> + kw; elim: u h => [h /eqP ->|l u IH h /= /andP[-> /IH [-> ->]]]; first by rewrite empty_word mul1mx.
by rewrite mulmxA.
Qed.

Lemma reversedP h w u : chained h u w -> chained w (reversed u) h /\ word_mx w h (reversed u) = (word_mx h w u)^T.
Proof.
elim: u h => [h /eqP ->|l u IH h /andP[/eqP <- /IH [back uE]]]; first by rewrite empty_word trmx1 /=.
rewrite /reversed map_cons rev_cons -cats1.
have [|-> ->] := @chained_cat _ _ l.2.1 _ [:: flipped l] back; first by rewrite /= !eqxx.
rewrite uE [in RHS]/= trmx_mul; split=> //; congr (_ *m _).
by rewrite -[LHS]/(_ *m word_mx l.2.1 l.2.1 [::]) empty_word mulmx1; apply/matrixP => i j; rewrite !mxE /=; case: l.1.2.
Qed.

Lemma with_scalarE u l : chained 1 u 1 -> scalars_value (with_scalar u l) = word_mx 1 1 u 0 0 * scalars_value l.
Proof.
case: u => [_|k u /reversedP [_ same]]; first by rewrite mxE mul1r.
by rewrite /with_scalar /scalars_value big_cons; case: ifP => // _; rewrite same mxE.
Qed.

Lemma closed_startP h w u parts : chained h u w -> closed_start u = Some parts ->
  [/\ u = parts.1 ++ parts.2, chained h parts.1 1 & chained 1 parts.2 w].
Proof.
elim: u h parts => // l u IH h parts /= /andP[lh rest]; case: eqP => [one [<-]|_]; first by rewrite /= lh -one eqxx.
by case: closed_start IH => // q /(_ _ q rest erefl) [-> ? ?] [<-]; rewrite /= lh.
Qed.

Lemma prefixedP l w t (M : 'M_(l.2.2, w)) : term_is t M -> term_is (prefixed l t) (letter_mx l.2.1 l.2.2 l *m M).
Proof.
case: t => c up down u [/= chain down0 ->]; rewrite -scalemxAr -[_ *m _]/(word_mx _ _ (l :: u)).
have {}chain : chained l.2.1 (l :: u) w by rewrite /= eqxx.
rewrite -[if l.2.2 == _ then _ else _]/(closed_start (l :: u)); move: (l :: u) (l.2.1) chain => v h chain.
case: eqP chain => // -> chain; case parts: closed_start => [[scalar rest]|] //.
have [/= -> closed open] := closed_startP chain parts; split=> //.
rewrite (chained_cat closed open).2 [word_mx 1 1 _]mx11_scalar mul_scalar_mx scalerA /term_weight /= with_scalarE //.
by congr (_ *: _); by_ring.
Qed.

Lemma divided_byP h w scalar t (M : 'M_(h, w)) : word_mx 1 1 scalar 0 0 != 0 -> term_is t M ->
  term_is (divided_by scalar t) ((word_mx 1 1 scalar 0 0)^-1 *: M).
Proof.
case: t => c up down u + [/= chain down0 ->]; rewrite scalerA; case: ifP => [present|_] scalar0.
  split=> //; congr (_ *: _); rewrite /term_weight /= {1}/scalars_value (big_rem _ present) -/(scalars_value _) /=.
  by move: (word_mx _ _ _ _ _) scalar0 => a a0; field; rewrite a0 down0.
rewrite /term_is /term_weight /= {1 5}/scalars_value big_cons -/(scalars_value _) mulf_neq0 //; split=> //;
  congr (_ *: _).
by move: (word_mx _ _ _ _ _) scalar0 => a a0; field; rewrite a0 down0.
Qed.

Lemma term_productP h k w t t' (M : 'M_(h, k)) (N : 'M_(k, w)) : term_is t M -> term_is t' N ->
  term_is (term_product t t') (M *m N).
Proof.
move=> [chain down0 ->] [chain' down0' ->]; rewrite /term_product; set begun := Term _ _ _ _.
have joined : term_is (foldr prefixed begun (letters t))
    (word_mx h k (letters t) *m (term_weight begun *: word_mx k w (letters t'))).
  elim: (letters t) h chain {M} => [h /eqP ->|l u IH h /andP[/eqP <- /IH /prefixedP]]; last by rewrite mulmxA.
  by rewrite empty_word mul1mx; split; rewrite //= /scalars_value big_nil oner_neq0.
have divided l u (K : 'M_(h, w)) : scalars_value l != 0 -> term_is u K ->
    term_is (foldr divided_by u l) ((scalars_value l)^-1 *: K).
  move=> + uK; rewrite /scalars_value; elim: l => [|v l IH]; first by rewrite big_nil invr1 scale1r.
  by rewrite big_cons mulf_eq0 invfM -scalerA => /norP[v0 /IH]; apply: divided_byP.
have cat l l' : scalars_value (l ++ l') = scalars_value l * scalars_value l' by apply: big_cat.
have /(divided (below t ++ below t')) := joined; rewrite cat mulf_neq0 // => /(_ isT); congr term_is.
rewrite -scalemxAl -!scalemxAr !scalerA /term_weight /begun; cbn [weight_of above below]; congr (_ *: _).
by rewrite of_Q_red qmulE cat [scalars_value [::]]big_nil; field; rewrite down0 down0'.
Qed.

Lemma spells_cons h w t p (K M : 'M_(h, w)) : term_is t K -> spells p M -> spells (t :: p) (K + M).
Proof. by exists K; rewrite // addrC addKr. Qed.

Lemma spells_one h w t (K : 'M_(h, w)) : term_is t K -> spells [:: t] K.
Proof. by exists K; rewrite //= subrr. Qed.

Lemma with_termP h w t p (K M : 'M_(h, w)) : term_is t K -> spells p M -> spells (with_term t p) (K + M).
Proof.
move=> tK; elim: p M => [M ->|t' p IH M [K' tK' rest]]; cbn [with_term].
  rewrite addr0; case: ifP => [/(is_zeroP R) c0|_]; last exact: spells_one.
  by case: tK => _ _ ->; rewrite /term_weight c0 !mul0r scale0r.
case: (boolP (alike _ _)) => [/and3P[/eqP same up down]|_]; last by exists K'; rewrite // -addrA; apply: IH.
set c := qadd _ _; have both : term_is (Term c (above t') (below t') (letters t')) (K + K').
  case: tK tK' => _ _ -> [? ? ->]; split=> //; rewrite same -scalerDl /term_weight /scalars_value.
  by rewrite (perm_big _ up) (perm_big _ down) /= qaddE !mulrDl.
have -> : K + M = K + K' + (M - K') by rewrite -addrA [K' + _]addrC subrK.
rewrite [~~ _]/=; cbv iota zeta; case: ifP => [/(is_zeroP R) c0|_]; last exact: spells_cons.
by case: both => _ _ ->; rewrite /term_weight c0 !mul0r scale0r add0r.
Qed.

Lemma wsumP h w p q (M N : 'M_(h, w)) : spells p M -> spells q N -> spells (wsum p q) (M + N).
Proof.
move=> + qN; elim: p M => [M ->|t p IH M [K tK /IH /(with_termP tK)]]; first by rewrite add0r.
by rewrite addrA [K + _]addrC subrK.
Qed.

Lemma spells_map h w h' w' f (g : 'M_(h, w) -> 'M_(h', w')) p M : (forall K L, g (K - L) = g K - g L) ->
  (forall t K, term_is t K -> term_is (f t) (g K)) -> spells p M -> spells (map f p) (g M).
Proof.
move=> gB fg; elim: p M => [M ->|t p IH M [K /fg ? /IH]]; first by rewrite /= -(subrr 0) gB subrr.
by rewrite gB; exists (g K).
Qed.

Lemma wscaledP h w c p (M : 'M_(h, w)) : spells p M -> spells (wscaled c p) (of_Q c *: M).
Proof.
apply: spells_map => [K L|t K [? ? ->]]; first exact: scalerBr.
by split; rewrite // scalerA /term_weight /= qmulE !mulrA.
Qed.

Lemma wdifferenceP h w p q (M N : 'M_(h, w)) : spells p M -> spells q N -> spells (wdifference p q) (M - N).
Proof. by move=> pM /(wscaledP (Qopp q1)); rewrite of_QN of_Q1 scaleN1r; apply: wsumP. Qed.

Lemma wequalP h w p q (M N : 'M_(h, w)) : spells p M -> spells q N -> wequal p q -> M = N.
Proof. by move=> pM /(wdifferenceP pM); rewrite /wequal; case: wdifference => // /subr0_eq. Qed.

Lemma wtransposedP h w p (M : 'M_(h, w)) : spells p M -> spells (wtransposed p) M^T.
Proof.
apply: spells_map => [K L|t K [/reversedP [? same] ? ->]]; first exact: linearB.
by split; rewrite //= same transposeZ.
Qed.

Lemma wproductP h k w p q (M : 'M_(h, k)) (N : 'M_(k, w)) : spells p M -> spells q N -> spells (wproduct p q) (M *m N).
Proof.
move=> pM qN; rewrite -[_ *m _]addr0; apply: wsumP => //.
have cat u v (K L : 'M_(h, w)) : spells u K -> spells v L -> spells (u ++ v) (K + L).
  move=> + vL; elim: u K => [K ->|t u IH K [J ? /IH]]; first by rewrite add0r.
  by rewrite addrAC; exists J.
elim: p M pM => [M ->|t p IH M [K tK /IH rest]]; first exact: mul0mx.
rewrite -[M](addrNK K) addrC mulmxDl; apply: cat rest; apply: spells_map qN => [|t' L]; first exact: mulmxBr.
exact: term_productP.
Qed.

Lemma plain_term h c : term_is (Term c [::] [::] [::]) ((of_Q c)%:M : 'M_h).
Proof.
by rewrite /term_is /term_weight empty_word /= /scalars_value big_nil oner_neq0 mulr1 divr1 scalemx1.
Qed.

Lemma wconstantP h c : spells (wconstant c) ((of_Q c)%:M : 'M_h).
Proof. by rewrite -[_%:M]addr0; apply: with_termP (plain_term _ _) _. Qed.

Lemma wletterP name h w : spells (wletter name h w) (\matrix_(i < h, j < w) meaning name i j).
Proof. by have /(@prefixedP (name, false, (h, w))) := plain_term w q1; rewrite of_Q1 mulmx1; apply: spells_one. Qed.

Lemma wmultipleP k p (M : 'M_1) : spells p M -> spells (wmultiple p) ((M 0 0)%:M : 'M_k).
Proof.
apply: (@spells_map _ _ _ _ _ (fun M : 'M_1 => (M 0 0)%:M)) => [K L|t K [closed ? ->]]; first by rewrite !mxE raddfB.
split; rewrite // ?empty_word /= // scalemx1 mxE /term_weight /= with_scalarE //.
by congr (_%:M); by_ring.
Qed.

(* A divisor is not 0, and so neither are its factors. *)
Lemma wreciprocalP p q (M : 'M_1) : spells p M -> M 0 0 != 0 -> wreciprocal p = Some q ->
  spells q ((M 0 0)^-1%:M : 'M_1).
Proof.
move=> /(wmultipleP 1); rewrite /wreciprocal; case: p => // t [] // [K [_ _ ->] /subr0_eq /matrixP/(_ 0 0)].
rewrite !mxE mulr1n mulr1 /term_weight /= => -> M0 [<-]; apply: spells_one; split=> //.
  by apply: contra_neq M0 => /= ->; rewrite mulr0 mul0r.
by rewrite [letters _]/= empty_word scalemx1 /term_weight /= of_QV 2!invfM invrK mulrAC.
Qed.

End Soundness.
