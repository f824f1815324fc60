(* What a formula needs of an arithmetic, and the simplest one: plain intervals. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Certify Require Import Arithmetic Decimals Intervals Roots.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* n_sign encloses a positive multiple of the number, and n_order is its order of magnitude, if it has one.
   n_max and n_either serve where a comparison is undecided. *)
Record arithmetic T := Numbers {
  n_digits : Z; n_constant : enclosure -> T; n_range : T -> enclosure; n_sign : T -> enclosure; n_order : T -> seq Z;
  n_add : T -> T -> T; n_opp : T -> T; n_mul : T -> T -> T; n_dot : seq (T * T) -> T;
  n_inv : T -> option T; n_root : T -> option T; n_max : T -> T -> T; n_either : T -> T -> option T }.

(* A number models the values of one quantity at several points, which I indexes. Slopes need two. *)
Record sound (R : rcfType) I T (ar : arithmetic T) (models : T -> (I -> R) -> Prop) : Prop := {
  n_ext : forall F x y, models F x -> x =1 y -> models F y;
  n_constantP : forall X c, encloses X c -> models (n_constant ar X) (fun=> c);
  n_rangeP : forall F x, models F x -> forall p, encloses (n_range ar F) (x p);
  n_signP : forall F x, models F x -> forall p, exists2 k, 0 < k & encloses (n_sign ar F) (x p / k);
  n_addP : forall F G x y, models F x -> models G y -> models (n_add ar F G) (fun p => x p + y p);
  n_oppP : forall F x, models F x -> models (n_opp ar F) (fun p => - x p);
  n_mulP : forall F G x y, models F x -> models G y -> models (n_mul ar F G) (fun p => x p * y p);
  n_dotP : forall J (l : seq J) F G x y, (forall j, models (F j) (x j)) -> (forall j, models (G j) (y j)) ->
    models (n_dot ar [seq (F j, G j) | j <- l]) (fun p => \sum_(j <- l) x j p * y j p);
  n_invP : forall F G x, models F x -> n_inv ar F = Some G ->
    (forall p, x p != 0) /\ models G (fun p => (x p)^-1);
  n_rootP : forall F G x, models F x -> n_root ar F = Some G ->
    (forall p, 0 <= x p) /\ models G (fun p => Num.sqrt (x p));
  n_maxP : forall F G x y, models F x -> models G y -> models (n_max ar F G) (fun p => Num.max (x p) (y p));
  n_eitherP : forall F G K x y (first : I -> bool), models F x -> models G y -> n_either ar F G = Some K ->
    models K (fun p => if first p then x p else y p) }.

Definition at_one (R : rcfType) T (models : T -> R -> Prop) F (x : unit -> R) := models F (x tt).

Definition surely_ge0 X := if X is Between a _ then dec_ge0 a else false.
Definition surely_not0 X := surely_gt0 X || surely_gt0 (iopp X).
Definition surely0 X := if X is Between a b then Z.eqb (mantissa a) Z0 && Z.eqb (mantissa b) Z0 else false.
Definition ihull := on_ends (fun a b c d => Between (dec_min a c) (dec_max b d)).
Definition iunit := ihull izero ione.
Definition at_least low X := if exact_ends X is Some (a, _) then Qle_bool low a else false.
Definition at_most X high := if exact_ends X is Some (_, b) then Qle_bool b high else false.

Section Operations.
Variable digits : Z.

Definition ispan low high := ihull (ifraction digits low) (ifraction digits high).
Definition iinv X := if surely_gt0 X then idiv digits ione X else iopp (idiv digits ione (iopp X)).

(* imul is four times as quick where it meets no negative end. *)
Definition itimes precision X Y :=
  let times X := if surely_ge0 Y then imul precision X Y else iopp (imul precision X (iopp Y)) in
  if surely_ge0 X then times X else iopp (times (iopp X)).

(* To round takes longer than to multiply, so that is left to the end. *)
Definition idot (l : seq (enclosure * enclosure)) :=
  let wide := Z.add (Z.add digits digits) (Zpos 40) in
  imul digits ione (foldr (fun XY => iadd wide (itimes wide XY.1 XY.2)) izero l).

Definition interval_arithmetic :=
  Numbers digits id id id (fun=> [::]) (iadd digits) iopp (itimes digits) idot
    (fun X => if surely_not0 X then Some (iinv X) else None)
    (fun X => if surely_ge0 X then Some (iroot digits X) else None) imax (fun X Y => Some (ihull X Y)).

End Operations.

Section Intervals.
Context {R : rcfType}.
Implicit Types x y z : R.

Lemma surely_ge0P X x : surely_ge0 X -> encloses X x -> 0 <= x.
Proof. by case: X => // a b; rewrite /= (@dec_ge0E R) => a0 [/(le_trans a0)]. Qed.

Lemma surely_not0P X x : surely_not0 X -> encloses X x -> x != 0.
Proof.
case/orP=> [/surely_gt0P sign /sign|/surely_gt0P sign /ioppP /sign] /lt0r_neq0 //.
by rewrite oppr_eq0.
Qed.

Lemma surely0P X x : surely0 X -> encloses X x -> x = 0.
Proof.
case: X => // a b /andP[/Z.eqb_eq a0 /Z.eqb_eq b0].
by rewrite /= /of_decimal a0 b0 !mul0r => /andP/le_anti.
Qed.

Lemma at_leastP low X x : at_least low X -> encloses X x -> of_Q low <= x.
Proof.
rewrite /at_least; case ends: exact_ends => [[a b]|] // + /(exact_endsP ends) [ax _].
by rewrite (@of_Q_le R) => /le_trans; apply.
Qed.

Lemma at_mostP high X x : at_most X high -> encloses X x -> x <= of_Q high.
Proof.
rewrite /at_most; case ends: exact_ends => [[a b]|] // + /(exact_endsP ends) [_ xb].
by rewrite (@of_Q_le R); apply: le_trans.
Qed.

Lemma ihullP X Y x y z : encloses X x -> encloses Y y -> Num.min x y <= z <= Num.max x y -> encloses (ihull X Y) z.
Proof.
move=> Xx Yy /andP[above below]; apply: on_endsP Xx Yy _ => *; split.
  by apply: le_trans above; rewrite dec_minE min_le_min.
by apply: le_trans below _; rewrite dec_maxE max_le_max.
Qed.

Lemma ihull_left X Y x : encloses X x -> encloses (ihull X Y) x.
Proof. by case: X Y => // a b [] // c d [ax xb]; rewrite /= dec_minE dec_maxE le_minl le_maxr ax xb. Qed.

Lemma ihull_right X Y x : encloses Y x -> encloses (ihull X Y) x.
Proof. by case: X Y => // a b [] // c d [cx xd]; rewrite /= dec_minE dec_maxE le_minl le_maxr cx xd !orbT. Qed.

Lemma ihull_mix X Y x y t : encloses X x -> encloses Y y -> 0 <= t -> t <= 1 ->
  encloses (ihull X Y) (t * x + (1 - t) * y).
Proof.
move=> Xx Yy t0 t1; apply: ihullP Xx Yy _.
by case: (lerP x y) => order; apply/andP; split; move: order t0 t1; nra.
Qed.

(* The change of a maximum is a mixture of the changes of its operands. *)
Lemma max_change x y x' y' : exists2 t, 0 <= t /\ t <= 1 &
  Num.max x' y' - Num.max x y = t * (x' - x) + (1 - t) * (y' - y).
Proof.
wlog xy : x y x' y' / x <= y.
  move=> sorted; case: (lerP x y) (sorted x y x' y') (sorted y x y' x') => [_ /(_ isT) //|/ltW yx _].
  by move=> /(_ yx) [t range]; rewrite maxC => ->; exists (1 - t); move: range; [lra|move=> _; ring].
rewrite (max_r xy); have [_|yx] := lerP x' y'; first by exists 0; lra.
have apart : 0 < (x' - y') + (y - x) by move: xy yx; lra.
exists ((x' - y') / ((x' - y') + (y - x))); last by field; rewrite lt0r_neq0.
by rewrite ler_pdivl_mulr // ler_pdivr_mulr //; move: xy yx; lra.
Qed.

Lemma iunitP x : 0 <= x -> x <= 1 -> encloses iunit x.
Proof. by move=> x0 x1; apply: ihullP izeroP ioneP _; rewrite le_minl le_maxr x0 x1 orbT. Qed.

Lemma ispanP digits a b x : of_Q a <= x <= of_Q b -> encloses (ispan digits a b) x.
Proof.
case/andP=> ax xb; apply: ihullP (ifractionP _ _) (ifractionP _ _) _.
by rewrite le_minl le_maxr ax xb orbT.
Qed.

Lemma iinvP digits X x : encloses X x -> encloses (iinv digits X) x^-1.
Proof.
move=> Xx; rewrite /iinv; case: ifP => _; first by rewrite -div1r; enclose.
by rewrite -[x^-1]opprK -invrN -div1r; enclose.
Qed.

Lemma itimesP digits X Y x y : encloses X x -> encloses Y y -> encloses (itimes digits X Y) (x * y).
Proof.
move=> Xx Yy; rewrite /itimes; case: (surely_ge0 X); [|rewrite -[x * y]opprK -mulNr; apply: ioppP].
all: by case: (surely_ge0 Y); [|rewrite -[_ * y]opprK -mulrN]; enclose.
Qed.

Lemma interval_sound digits : sound (interval_arithmetic digits) (at_one (@encloses R)).
Proof.
rewrite /at_one; split; cbn [interval_arithmetic n_constant n_range n_sign n_add n_opp n_mul n_dot n_inv n_root n_max
  n_either].
- by move=> F x y + <-.
- by [].
- by move=> F x ? [].
- by move=> F x ? []; exists 1; rewrite ?divr1.
- by move=> *; apply: iaddP.
- by move=> *; apply: ioppP.
- by move=> *; apply: itimesP.
- move=> J l F G x y Fx Gy; rewrite -[X in encloses _ X]mul1r; apply: imulP ioneP _.
  elim: l => [|j l IH]; first by rewrite big_nil; apply: izeroP.
  by rewrite big_cons; apply: iaddP (itimesP _ (Fx j) (Gy j)) IH.
- by move=> F G x Fx; case: ifP => // apart [<-]; split=> [[]|]; [apply: surely_not0P Fx|apply: iinvP].
- by move=> F G x Fx; case: ifP => // sign [<-]; split=> [[]|]; [apply: surely_ge0P Fx|apply: irootP].
- by move=> *; apply: imaxP.
- by move=> F G K x y first Fx Gy [<-]; case: first; [apply: ihull_left|apply: ihull_right].
Qed.

End Intervals.

(* The operations that every arithmetic then has. *)
Section Derived.
Variables (T : Type) (ar : arithmetic T).

Definition n_zero := n_constant ar izero.
Definition n_one := n_constant ar ione.
Definition n_fraction q := n_constant ar (ifraction (n_digits ar) q).
Definition n_sub F G := n_add ar F (n_opp ar G).
Definition vanishes F := surely0 (n_sign ar F).
Definition is_positive F := surely_gt0 (n_sign ar F).
Definition is_at_most0 F := surely_ge0 (iopp (n_sign ar F)).
Definition is_below F G := is_at_most0 (n_sub F G).
Definition has_order F := ~~ vanishes F && ~~ all (Z.eqb Z0) (n_order ar F).

Definition n_larger F G := if is_below F G then G else if is_below G F then F else n_max ar F G.

(* The smaller of two positive numbers has the greater exponents, which their reciprocals keep. *)
Definition n_smaller F G :=
  if is_below F G then F else if is_below G F then G else
  let negated := n_opp ar (n_max ar (n_opp ar F) (n_opp ar G)) in
  if ~~ [&& has_order F || has_order G, is_positive F & is_positive G] then negated else
  if (n_inv ar F, n_inv ar G) is (Some U, Some V) then odflt negated (n_inv ar (n_larger U V)) else negated.

Definition n_where test F G := if is_positive test then Some F else if is_at_most0 test then Some G else
  n_either ar F G.

Variables (R : rcfType) (I : Type) (models : T -> (I -> R) -> Prop).
Hypothesis ok : sound ar models.

Lemma n_zeroP : models n_zero (fun=> 0). Proof. exact: (n_constantP ok izeroP). Qed.
Lemma n_oneP : models n_one (fun=> 1). Proof. exact: (n_constantP ok ioneP). Qed.
Lemma n_fractionP q : models (n_fraction q) (fun=> of_Q q). Proof. exact: (n_constantP ok (ifractionP _ _)). Qed.

Lemma n_subP F G x y : models F x -> models G y -> models (n_sub F G) (fun p => x p - y p).
Proof. by move=> Fx Gy; apply: (n_addP ok Fx (n_oppP ok Gy)). Qed.

Lemma vanishesP F x : models F x -> vanishes F -> forall p, x p = 0.
Proof.
move=> Fx zero p; have [k k0 /(surely0P zero) /eqP] := n_signP ok Fx p.
by rewrite mulf_eq0 invr_eq0 (gt_eqF k0) orbF => /eqP.
Qed.

Lemma is_positiveP F x : models F x -> is_positive F -> forall p, 0 < x p.
Proof. by move=> Fx sign p; have [k k0 /(surely_gt0P sign)] := n_signP ok Fx p; rewrite pmulr_lgt0 ?invr_gt0. Qed.

Lemma is_at_most0P F x : models F x -> is_at_most0 F -> forall p, x p <= 0.
Proof.
move=> Fx sign p; have [k k0 /ioppP /(surely_ge0P sign)] := n_signP ok Fx p.
by rewrite oppr_ge0 pmulr_lle0 ?invr_gt0.
Qed.

Lemma is_belowP F G x y : models F x -> models G y -> is_below F G -> forall p, x p <= y p.
Proof. by move=> Fx Gy /(is_at_most0P (n_subP Fx Gy)) sign p; rewrite -subr_le0. Qed.

Lemma n_largerP F G x y : models F x -> models G y -> models (n_larger F G) (fun p => Num.max (x p) (y p)).
Proof.
move=> Fx Gy; rewrite /n_larger; case: ifP => [/(is_belowP Fx Gy) ?|_].
  by apply: (n_ext ok Gy) => p; rewrite max_r.
case: ifP => [/(is_belowP Gy Fx) ?|_]; last exact: (n_maxP ok).
by apply: (n_ext ok Fx) => p; rewrite max_l.
Qed.

Lemma n_smallerP F G x y : models F x -> models G y -> models (n_smaller F G) (fun p => Num.min (x p) (y p)).
Proof.
move=> Fx Gy; rewrite /n_smaller; case: ifP => [/(is_belowP Fx Gy) ?|_].
  by apply: (n_ext ok Fx) => p; rewrite min_l.
case: ifP => [/(is_belowP Gy Fx) ?|_]; first by apply: (n_ext ok Gy) => p; rewrite min_r.
set negated := n_opp _ _; have fallback : models negated (fun p => Num.min (x p) (y p)).
  by apply: (n_ext ok (n_oppP ok (n_maxP ok (n_oppP ok Fx) (n_oppP ok Gy)))) => p; rewrite oppr_max !opprK.
case: and3P => // -[_ /(is_positiveP Fx) x0 /(is_positiveP Gy) y0].
case UE: (n_inv ar F) => [U|] //; case VE: (n_inv ar G) => [V|] //; case WE: n_inv => [W|] //=.
apply: (n_ext ok (n_invP ok (n_largerP (n_invP ok Fx UE).2 (n_invP ok Gy VE).2) WE).2) => p.
by have [order|/ltW order] := lerP (x p) (y p); [rewrite max_l|rewrite max_r]; rewrite ?invrK // lef_pinv ?posrE.
Qed.

Lemma n_whereP C F G K c x y : models C c -> models F x -> models G y -> n_where C F G = Some K ->
  models K (fun p => if 0 < c p then x p else y p).
Proof.
move=> Cc Fx Gy; rewrite /n_where; case: ifP => [/(is_positiveP Cc) sign [<-]|_].
  by apply: (n_ext ok Fx) => p; rewrite sign.
case: ifP => [/(is_at_most0P Cc) sign [<-]|_]; last exact: (n_eitherP ok).
by apply: (n_ext ok Gy) => p; rewrite ltNge sign.
Qed.

End Derived.
