(* A quantity at two points: an interval for both values, and one for their difference divided by eps. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Certify Require Import Arithmetic Decimals Intervals Roots Arithmetics.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record sloped := Sloped { level : enclosure; slope_of : enclosure }.

Section Operations.
Variable digits : Z.
Local Infix "+" := (iadd digits).
Local Infix "*" := (itimes digits).

Definition sadd F G := Sloped (level F + level G) (slope_of F + slope_of G).
Definition smul F G := Sloped (level F * level G) (level F * slope_of G + slope_of F * level G).

Definition sinv F := let X := iinv digits (level F) in
  if surely_not0 (level F) then Some (Sloped X (slope_of F * iopp (X * X))) else None.

Definition sroot F := let X := iroot digits (level F) in
  if ~~ surely_ge0 (level F) then None else
  Some (Sloped X (if surely0 (slope_of F) then izero else idiv digits (slope_of F) (X + X))).

(* A branch that may go either way may jump, so it has no slope. *)
Definition slope_arithmetic :=
  Numbers digits (Sloped^~ izero) level level (fun=> [::]) sadd (fun F => Sloped (iopp (level F)) (iopp (slope_of F)))
    smul (foldr (fun FG => sadd (smul FG.1 FG.2)) (Sloped izero izero)) sinv sroot
    (fun F G => Sloped (imax (level F) (level G)) (ihull (slope_of F) (slope_of G))) (fun _ _ => None).

End Operations.

Section Soundness.
Variables (R : rcfType) (eps : R) (digits : Z).

Definition has_slope F (x : bool -> R) :=
  (forall p, encloses (level F) (x p)) /\ exists2 a, encloses (slope_of F) a & x true - x false = eps * a.

Lemma slope_ext F x y : has_slope F x -> x =1 y -> has_slope F y.
Proof. by move=> [? ?] same; split=> [p|]; rewrite -!same. Qed.

Lemma level_constant X c : encloses X c -> has_slope (Sloped X izero) (fun=> c).
Proof. by split=> //; exists 0; [apply: izeroP|rewrite subrr mulr0]. Qed.

Lemma saddP F G x y : has_slope F x -> has_slope G y -> has_slope (sadd digits F G) (fun p => x p + y p).
Proof.
move=> [Fx [a Aa dx]] [Gy [b Bb dy]]; split=> [p|]; first exact: iaddP.
by exists (a + b); [apply: iaddP|rewrite mulrDr -dx -dy; ring].
Qed.

Lemma smulP F G x y : has_slope F x -> has_slope G y -> has_slope (smul digits F G) (fun p => x p * y p).
Proof.
move=> [Fx [a Aa dx]] [Gy [b Bb dy]]; split=> [p|]; first exact: itimesP.
exists (x false * b + a * y true); first by apply: iaddP; apply: itimesP.
by rewrite mulrDr mulrCA -dy mulrA -dx; ring.
Qed.

Lemma slope_sound : sound (slope_arithmetic digits) has_slope.
Proof.
split; cbn [slope_arithmetic n_constant n_range n_sign n_add n_opp n_mul n_dot n_inv n_root n_max n_either] => //.
- exact: slope_ext.
- exact: level_constant.
- by move=> F x [].
- by move=> F x [? _] p; exists 1; rewrite ?divr1.
- exact: saddP.
- move=> F x [Fx [a Aa dx]]; split=> [p|]; first exact: ioppP.
  by exists (- a); [apply: ioppP|rewrite mulrN -dx; ring].
- exact: smulP.
- move=> J l F G x y Fx Gy; elim: l => [|j l IH].
    by apply: slope_ext (level_constant izeroP) _ => p; rewrite big_nil.
  by apply: slope_ext (saddP (smulP (Fx j) (Gy j)) IH) _ => p; rewrite big_cons.
- move=> F G x [Fx [a Aa dx]]; rewrite /sinv; case: ifP => // apart [<-].
  have x0 p := surely_not0P apart (Fx p); have inverse p := iinvP digits (Fx p); do 2 split=> //.
  exists (a * - ((x true)^-1 * (x false)^-1)); first exact/(itimesP _ Aa)/ioppP/itimesP.
  by rewrite mulrA -dx; field; rewrite !x0.
- move=> F G x [Fx [a Aa dx]]; rewrite /sroot; case: (boolP (surely_ge0 _)) => // sign [<-].
  have x0 p := surely_ge0P sign (Fx p); have root p := irootP digits (Fx p); do 2 split=> //.
  cbn [slope_of]; case: ifP => [/surely0P/(_ Aa) a0|_].
    by exists 0; [apply: izeroP|move: dx; rewrite a0 mulr0 => /subr0_eq ->; rewrite subrr].
  exists (a / (Num.sqrt (x true) + Num.sqrt (x false))); first exact/(idivP _ Aa)/iaddP.
  rewrite mulrA -dx -{2}(sqr_sqrtr (x0 true)) -{2}(sqr_sqrtr (x0 false)).
  move: (Num.sqrt (x true)) (Num.sqrt (x false)) (sqrtr_ge0 (x true)) (sqrtr_ge0 (x false)) => u v u0 v0.
  have [zero|?] := eqVneq (u + v) 0; last by field.
  by rewrite zero invr0 mulr0; move: zero u0 v0; lra.
- move=> F G x y [Fx [a Aa dx]] [Gy [b Bb dy]]; split=> [p|]; first exact: imaxP.
  have [t [t0 t1] ->] := max_change (x false) (y false) (x true) (y true).
  by exists (t * a + (1 - t) * b); [apply: ihull_mix|rewrite dx dy; ring].
Qed.

End Soundness.
