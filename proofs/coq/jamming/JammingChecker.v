(* The checker of jamming certificates, and its soundness. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Forms Numbers Vectors Start Outcome FirstDirection.
From Certify Require Import Decimals Intervals Roots Arithmetics Orders Matrices Formula Method Jams.
From Certify Require Import Newton FormulaValues Orbit Following Jamming Memory Drift Rates.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record jamming_witness := JammingWitness {
  jamming_precision : N; jamming_blocking : N; jamming_dual_blocking : option N; jamming_roots : option N;
  jamming_basis : option (seq N); jamming_low : seq Q; jamming_high : seq Q; jamming_previous : previous_set }.

Definition fits_method how n (primal : nat) dual :=
  if dual is Some dual then [&& is_separate how, Nat.ltb primal n, Nat.leb n dual & Nat.ltb dual (n + n)]
  else ~~ is_separate how && Nat.ltb primal (n + n).

Definition well_sized n M :=
  match M with
  | AnyPrevious => true
  | Damped M => well_based n M
  | Drifting B => length_is (Nat.mul n n) (drift_low B) && length_is (Nat.mul n n) (drift_high B)
  end.

(* z^kappa / kappa *)
Definition reach_of digits roots Z := iter roots (fun X => iadd digits X X) (iter roots (iroot digits) Z).

Definition check_jamming st tau claim w : outcome unit :=
  let: JammingClaim floor ceiling iteration how := claim in
  let: JammingWitness precision blocking dual_blocking roots basis low high M := w in
  let: (n, digits, primal) := (width st, Z.of_N precision, N.to_nat blocking) in
  let dual := odflt primal (omap N.to_nat dual_blocking) in let roots := omap N.to_nat roots in
  Need "x0 > 0, s0 > 0 and the step fraction is in (0, 1)" : admits st tau ;
  Need "the iteration is at least 2, and there are at most 8 roots" :
    Nat.ltb 1 (N.to_nat iteration) && Nat.leb (odflt 0%N roots) 8 ;
  Need "each step length has one blocking entry" : fits_method how n primal (omap N.to_nat dual_blocking) ;
  Need "low and high fit the entries of x and s, and low >= 0" :
    [&& length_is (n + n) low, length_is (n + n) high & qall (n + n) (Qle_bool q0) low] ;
  Need "the set for the previous H has the right sizes, and its basis the stated inverse" : well_sized n M ;
  Need "the stated floor is positive" : qless q0 floor ;
  Need "the stated floor is at most the gap in the box" : Qle_bool floor (qdot n low (drop n low)) ;
  Need "the stated upper bound is at least the gap in the box" : Qle_bool (qdot n high (drop n high)) ceiling ;
  let Own := own_frame digits st in
  if (if basis is Some B then basis_frame digits n Own (map N.to_nat B) else Some Own) isn't Some Rows
  then Failed "the columns of A in the basis make an invertible matrix" else
  let small := if ifraction digits (if M is Damped M then memory_negligible M else q0) is Between a _ then a else
    dec_int Z0 in
  Given Rates := box_rates digits small n Rows how M low high primal dual roots ;
  let rerun := follow digits n Own tau how (fun Gap =>
    Need "the stated floor is at most the gap before the stated iteration" : at_least floor Gap ; Done) in
  Given Before := rerun (N.to_nat iteration).-2 (beginning digits n st) ;
  Given Now := rerun 1%N Before ;
  Need "the run's last scaling lies in the set for H" : set_holds (interval_arithmetic digits) n M Now.2 ;
  let reach i := reach_of digits (odflt 0%N roots) (icell Now.1 i 0) in
  let: (Primal, Dual) := (reach primal, reach dual) in
  let Ways := mkseq (fun j => itimes digits (if Nat.ltb j n then Primal else Dual) (nth izero Rates j)) (n + n) in
  Need "the box has room for all the steps that remain" : all (fun j =>
    let X := imax izero (iadd digits (icell Now.1 j 0) (ihull izero (nth izero Ways j))) in
    at_least (entry low j) X && at_most X (entry high j)) (iota 0 (n + n)) ;
  match M, how with
  | Drifting B, ByScaling _ later => check_drift digits n B Own later low high Ways Before Now
  | Drifting _, _ => Failed "a set for H goes with a scaling"
  | _, _ => Done
  end.

Section Soundness.
Variable R : rcfType.
Local Notation value := (@of_Q R).
Local Notation column := (column_of R).

Lemma reach_ofP digits roots Z (z : R) :
  encloses Z z -> encloses (reach_of digits roots Z) (rooted roots z * 2%:R ^+ roots).
Proof.
move=> Zz; have : encloses (iter roots (iroot digits) Z) (rooted roots z) by elim: roots => // r; apply: irootP.
rewrite /reach_of; move: (iter roots (iroot _) _) (rooted _ _) => X x Xx.
by elim: roots => [|r IH]; rewrite ?mulr1 // exprSr mulrA mulr_natr mulr2n; apply: iaddP.
Qed.

Lemma fits_methodP how n primal dual : fits_method how n primal dual ->
  exists a b : 'I_(n + n), [/\ primal = a, odflt primal dual = b &
    forall j : 'I_(n + n), moves_with how n (j < n)%N (payer_of a b j) /\ (~~ is_separate how -> payer_of a b j = a)].
Proof.
case: dual => [dual /and4P[separate]|/andP[common]]; rewrite !ltbE; last first.
  by move=> small; exists (Ordinal small), (Ordinal small); split=> // j; rewrite /moves_with /payer_of common if_same.
move=> first /Nat.leb_le/ssrnat.leP second small; exists (Ordinal (ltn_addr n first)), (Ordinal small); split=> // j.
by rewrite /moves_with /payer_of separate ltbE; case: ifP => _ /=; rewrite ?first // ltnNge second.
Qed.

Theorem jamming_sound m n (A : 'M[R]_(m, n)) x0 s0 st : represents st A x0 s0 ->
  forall tau claim w, check_jamming st tau claim w -> jams A x0 s0 (value tau) claim.
Proof.
move=> given tau [floor ceiling iteration how] [precision blocking dual_blocking some_roots basis low high M].
rewrite /check_jamming (widthE given); move: (Z.of_N precision) (omap N.to_nat some_roots) => digits roots.
case/needP=> /(admitsP given) [n0 px ps tau0 tau1] /needP[/andP[]]; rewrite ltbE => two _.
case/needP=> /fits_methodP [a [b [aE -> payers]]]; rewrite {}aE => /needP[/and3P[_ _ /(qall_nonnegative R) low0]].
case/needP=> sized /needP[floor0] /needP[lowest] /needP[highest].
have own := own_frameP digits given; case RowsE: (if basis is Some _ then _ else _) => [Rows|] //.
have data : frames Rows A.
  by case: (basis) RowsE => [B /(basis_frameP (own_rows digits given))|[<-]].
case RatesE: box_rates => [Rates|] //; case BeforeE: follow => [Before|] //; case NowE: follow => [Now|] //.
have [tracked early] := followP own tau0 tau1 (beginningP digits given px ps) BeforeE.
have [now /(_ 0%N isT) last_step] := followP own tau0 tau1 tracked NowE.
set K := (N.to_nat iteration).-2 in early tracked now last_step; set before := iter K _ _ in tracked now last_step.
pose next := next_state A (value tau) how; pose start := next before; have [start0 Zz HH] : tracks digits Now start :=
  now.
case/needP=> /(set_holdsP (interval_sound digits) HH) enters; set Ways := mkseq _ _; case/needP=> /allP room drift.
pose payer := payer_of a b; pose r := odflt 0%N roots; pose inside := within (column (n + n) low) (column (n + n) high).
pose is_later (u : state R n) := if how is ByScaling _ _ then true == isSome u.2 else true.
have later_next u : regular A (value tau) how u -> is_later (next u).
  case=> _ [v vE _]; rewrite /is_later /next /next_state vE; move: vE; rewrite /move_at; case: (how) => // ? ?.
  by case: formula_value => //= H; case: solvable => // -[<-].
pose direction u := (odflt u (move_at A how u)).1.
have step u : positive_vector u.1 -> inside u.1 -> in_set M u.2 -> is_later u ->
    [/\ regular A (value tau) how u, steps_to payer u.1 (direction u) (next u).1,
        if M is Damped _ then in_set M (next u).2 else True &
        forall j : 'I_(n + n), encloses (nth izero Ways j) (way_of payer r start.1 u.1 (direction u) j)].
  move=> z0 box known later; have [|v [vE returns every]] := box_ratesP data _ z0 box known later RatesE.
    by case: (M) sized.
  have [? ?] := blocked_step tau0 tau1 (fun j => (payers j).1) n0 z0 vE (fun j => (every j).1).
  rewrite /direction vE; split=> // [|j]; first by rewrite /next /next_state vE.
  rewrite nth_mkseq // ltbE; apply: itimesP (every j).2; rewrite /payer /payer_of.
  by case: ifP => _; apply: reach_ofP; [apply: (Zz a 0)|apply: (Zz b 0)].
have [kept [begins recalled keeps]] : exists kept :
  state R n -> Prop, [/\ kept start, forall u, kept u -> in_set M u.2 &
    forall u, positive_vector u.1 -> inside u.1 -> kept u -> is_later u -> inside (next u).1 ->
              paid payer r start.1 u.1 (direction u) (next u).1 -> kept (next u)].
  case ME: M drift => [|S|B] drift; first by exists (fun=> True).
    by rewrite -ME; exists (fun u => in_set M u.2); split=> // u z0 box known /(step u z0 box known) [_ _ + _];
      rewrite ME.
  case howE: how drift => [first later|] // drift; move: enters; rewrite ME; case PE: start.2 => [P|] // enters.
  have := @drift_theorem R digits m n A _ (value tau) first later B low high Ways (used r start.1 ^~ a)
    own Before Now before P.
  rewrite -howE => /(_ tracked last_step.1 now PE enters (used_start _ start0 _) (fun z => used_le1 _ start0 _) drift).
  case=> kept [? recalled keeps]; have known u : kept u -> in_set (Drifting B) u.2 by case/recalled=> ? ->.
  exists kept; split=> // u z0 box held is_l box' pays; have [|fine _ _ along] :=
    step u z0 box _ is_l; first by rewrite ME; apply: known.
  have payerE j : payer j = a by apply: (payers j).2; rewrite howE.
  apply: keeps => //; exists (share_of r start.1 u.1 (next u).1 a); have [_] := pays a; rewrite payerE; split=> // j.
  by have [-> _ _] := pays j; rewrite payerE; eexists; first exact: along.
have held : forall k, let u := iter k next start in [/\ positive_vector u.1, inside u.1 & kept u /\ is_later u].
  apply: (@jamming_theorem R _ payer r start.1 _ _ start0 (fun j => encloses (ihull izero (nth izero Ways j))) _ _ _
            fst direction next (fun u => kept u /\ is_later u)) => // [j|j y along above||u|u].
  - exact: hull_is_way.
  - have /room /andP[lower upper] : val j \in iota 0 (n + n) by rewrite mem_iota ltn_ord.
    have := imaxP izeroP (iaddP digits (Zz j 0) along); rewrite (max_r (ltW above)) => X.
    by rewrite -!entry_column (at_leastP lower X) (at_mostP upper X).
  - by split=> //; apply: later_next last_step.1.
  - case=> z0 box [/recalled known /(step u z0 box known) [_ ? _ along]].
    by split=> // j; apply/ihull_right/along.
  case=> z0 box [held is_l] box' pays; have [/later_next ? _ _ _] := step u z0 box (recalled _ held) is_l.
  by split=> //; apply: keeps.
have gapE v : value (qdot n v (drop n v)) = gap_of (column (n + n) v)
  by rewrite qdotE /gap_of column_split col_mxKu col_mxKd.
move: floor0 lowest highest; rewrite (@qlessE R) !(@of_Q_le R) !gapE of_Q0 => floor0 lowest highest.
have [k|k /subnK <-|? every] := @jamming_floor R m n A _ how _ (column _ high) tau0 x0 s0 K.+1 _ low0 lowest.
- rewrite ltnS leq_eqVlt => /predU1P[->|/early]; [move: last_step|]; case=> ? [Gap gap /needP[above _]];
    by split=> //; apply: at_leastP gap.
- rewrite /orbit_at iterD; have [z0 box [/recalled known is_l]] := held (k - K.+1)%N.
  by have [? _ _ _] := step _ z0 box known is_l.
split=> // x s /every + k => /(_ k) [? late]; split=> //= after; apply: le_trans (late _) highest.
by rewrite /K; case: (N.to_nat iteration) two after => [|[|i]].
Qed.

End Soundness.
