(* Undamped memory. If a second update at the same point changes nothing, then H changes only as far as
   z does, and z has little way left to go. So H stays in a box. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Vectors Outcome Intervals Arithmetics Slopes Matrices.
From Certify Require Import Formula Method Newton FormulaValues Orbit Following Jamming Trace Idempotence.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* Its corners, row by row. *)
Record drift_box := DriftBox { drift_low : seq Q; drift_high : seq Q }.

Section Checks.
Variables (digits : Z) (n : nat) (B : drift_box).
Local Notation lowest i j := (entry (drift_low B) (Nat.add (Nat.mul i n) j)).
Local Notation highest i j := (entry (drift_high B) (Nat.add (Nat.mul i n) j)).

Definition box_member T (ar : arithmetic T) :=
  tabulate n n (fun i j => n_constant ar (ispan (n_digits ar) (lowest i j) (highest i j))).
Definition box_holds (H : nat -> nat -> enclosure) :=
  every_cell n n (fun i j => at_least (lowest i j) (H i j) && at_most (H i j) (highest i j)).

(* Now is the state at the stated iteration, and Before the one that led to it. A step moves z by a share of Ways. *)
Definition check_drift Rows later low high Ways (Before Now : tracked) : outcome unit :=
  let slopes := slope_arithmetic digits in let ar := interval_arithmetic digits in
  let Z := tabulate (n + n) 1 (fun j _ => Sloped (ispan digits (entry low j) (entry high j)) (nth izero Ways j)) in
  let Values := lines_at slopes n Rows Z (Some (box_member slopes)) later in
  if of_shape n n (last None Values) isn't Some J then Failed "the formula has no jump in the box" else
  let trace := trace_of slopes later Values in
  let symmetric := if ~~ (isSome Before.2 && is_symmetric n later trace) then false else
    is_symmetric n later (trace_of ar later (lines_at ar n Rows Before.1 Before.2 later)) in
  Need "a second update at the same point changes nothing" :
    if is_idempotent n later trace symmetric then true else is_idempotent n later trace false ;
  if of_shape n n (last None (lines_at ar n Rows Now.1 Now.2 later)) isn't Some H
  then Failed "the formula is defined at the stated iteration" else
  Need "the set for H has room for all that it can still change" :
    box_holds (fun i j => iadd digits (icell H i j) (ihull izero (slope_of (cell slopes J i j)))) ;
  Done.

Variable R : rcfType.

Definition in_box (H : 'M[R]_n) := forall i j : 'I_n, of_Q (lowest i j) <= H i j <= of_Q (highest i j).

Lemma box_memberP I T (ar : arithmetic T) (models : T -> (I -> R) -> Prop) H : sound ar models -> in_box H ->
  fits ar models (box_member ar) (fun=> H).
Proof. by move=> ok inside; apply: tabulateP => i j; apply/(n_constantP ok)/ispanP. Qed.

Lemma box_holdsP U (H : 'M[R]_n) : box_holds U -> (forall i j : 'I_n, encloses (U i j) (H i j)) -> in_box H.
Proof.
move=> /every_cellP every UH i j; have /andP[lower upper] := every i j (ltn_ord i) (ltn_ord j).
by rewrite (at_leastP lower (UH i j)) (at_mostP upper (UH i j)).
Qed.

End Checks.

Lemma hull_is_way (R : rcfType) X : is_way (@encloses R (ihull izero X)).
Proof.
split; first exact/ihull_left/izeroP.
by case: ihull => // a b x y z [ax _] [_ yb] /andP[xz zy]; split; [apply: le_trans xz|apply: le_trans yb].
Qed.

Section Soundness.
Variables (R : rcfType) (digits : Z) (m n : nat) (A : 'M[R]_(m, n)) (Rows : frame) (tau : R) (first later : seq line).
Variables (B : drift_box) (low high : seq Q) (Ways : seq enclosure) (used : 'cV[R]_(n + n) -> R).
Hypothesis data : frames Rows A.
Local Notation how := (ByScaling first later).
Local Notation next := (next_state A tau how).
Local Notation scaling z P := (formula_value A (usubmx z) (dsubmx z) (Some P) n n later).
Local Notation inside := (within (column_of R (n + n) low) (column_of R (n + n) high)).

Definition moves_by (z z' : 'cV[R]_(n + n)) := exists share, [/\ 0 <= share, used z + share <= used z' &
  forall j : 'I_(n + n), exists2 e, encloses (nth izero Ways j) e & z' j 0 = z j 0 + share * e].

Lemma next_scaling (u : state R n) P v : u.2 = Some P -> move_at A how u = Some v -> (next u).2 = scaling u.1 P.
Proof.
move=> PE vE; rewrite /next_state vE; move: vE; rewrite /move_at PE; case: formula_value => //= H.
by case: solvable => // -[<-].
Qed.

(* What the states keep from `start` on, while they are in the box: among other things, H in its box. *)
Theorem drift_theorem Before Now (before : state R n) P0 : let start := next before in
  tracks digits Before before -> regular A tau how before ->
    tracks digits Now start -> start.2 = Some P0 -> in_box B P0 ->
  used start.1 = 0 -> (forall z, positive_vector z -> used z <= 1) ->
  check_drift digits n B Rows later low high Ways Before Now ->
  exists kept : state R n -> Prop, [/\ kept start, forall u, kept u -> exists2 P, u.2 = Some P & in_box B P &
    forall u, kept u -> regular A tau how u -> inside u.1 -> inside (next u).1 -> moves_by u.1 (next u).1 -> kept (next
      u)].
Proof.
move=> start [_ Zb Pb] [_ [v0 v0E _]] [_ Zn Pn] P0E P0in used0 used1; rewrite /check_drift.
set Values := lines_at _ _ _ _ _ _; case JE: of_shape => [J|] //; set trace := trace_of _ _ Values.
set symmetric := if ~~ _ then _ else _; case/needP=> idempotent; case HE: of_shape => [U|] // /needP[room _].
have ok := @interval_sound R digits; have [H0 + UH] :=
  value_atP ok data Zn (contains_recalls Pn) HE; rewrite P0E => H0E.
have {idempotent} [sym [idempotent sym_box sym0]] : exists sym : bool,
    [/\ is_idempotent n later trace sym, sym -> is_symmetric n later trace & sym -> P0^T = P0].
  move: idempotent; case: ifP => [? _|_ ?]; [exists symmetric|by exists false].
  split; rewrite // /symmetric; case: andP => // -[] // some _.
  have := trace_ofP ok (p := tt) (lines_atP ok data Zb (contains_recalls Pb) later) erefl.
  case: Before.2 some Pb => // ? _; case PE: before.2 => [P|] // _ traced.
  by apply: words_symmetric traced _; rewrite -(next_scaling PE v0E).
pose Slope (i j : 'I_n) := slope_of (cell (slope_arithmetic digits) J i j).
exists (fun u => exists P H, [/\ u.2 = Some P, in_box B P, sym -> P^T = P, scaling u.1 P = Some H &
                                 forall i j, drifted (encloses (ihull izero (Slope i j))) (used u.1) (H i j - H0 i j)]).
split=> [|u [P [H [? ? _ _ _]]]|u [P [H [PE Pin symP once near]]] [z0 [v vE _]] box box' [share [share0 sum steps]]].
- exists P0, H0; split=> // i j; rewrite used0 subrr; split=> //.
  by exists 0; rewrite ?mulr0 //; apply/ihull_left/izeroP.
- by exists P.
have Hin : in_box B H.
  apply: box_holdsP room _ => i j; rewrite -[H i j](subrK (H0 i j)) addrC; apply: iaddP (UH i j) _.
  exact: drifted_within (hull_is_way _ _) (used1 _ z0) (near i j).
have ok' := slope_sound share digits; pose z (p : bool) := if p then (next u).1 else u.1.
have Zz : fits (slope_arithmetic digits) (has_slope share)
    (tabulate (n + n) 1 (fun j _ => Sloped (ispan digits (entry low j) (entry high j)) (nth izero Ways j))) z.
  apply: tabulateP => j c; rewrite ord1; split; first by case; apply: ispanP; rewrite !entry_column;
    [apply: box'|apply: box].
  by have [e ? eE] := steps j; exists e; rewrite // /z eE addrC addKr.
have recalled (M : 'M[R]_n) : in_box B M -> recalls (slope_arithmetic digits) (has_slope share)
    (Some (box_member n B (slope_arithmetic digits))) (fun=> Some M).
  by exists (fun=> M) => //; apply: box_memberP.
have traced (M : 'M[R]_n) (Min : in_box B M) :=
  trace_ofP ok' (p := false) (lines_atP ok' data Zz (recalled M Min) later) erefl.
have [K KE JK] := last_lineP ok' data Zz (recalled H Hin) JE.
have same := words_idempotent (traced P Pin) once symP (traced H Hin) (KE false) idempotent.
exists H, (K true); split=> //; first by rewrite (next_scaling PE vE).
- by move/sym_box; apply: words_symmetric (traced P Pin) once.
- exact: (KE true).
move=> i j; have [_ [a Aa]] := JK i j; rewrite same => change.
rewrite -[K true i j](subrK (H i j)) change -addrA addrC.
exact: drifted_step (hull_is_way _ _) (near i j) (ihull_right _ Aa) share0 sum.
Qed.

End Soundness.
