(* The checker of jamming certificates, and its soundness. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Forms Outcome Numbers Vectors Start FirstDirection.
From Certify Require Import Decimals Intervals Affine AffineMatrices ScaledRun Jamming Formula Jams.
From Certify Require Import ScaledSteps JammingRerun Memory.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record jamming_witness := JammingWitness {
  jamming_precision : N; jamming_blocking : N; jamming_low : seq Q; jamming_high : seq Q;
  jamming_memory : option memory_set }.

(* The lower and the upper ends of a column. *)
Definition column_ends k T :=
  let ends := mkseq (fun j => exact_ends (whole (cell T j 0))) k in
  let pairs := map (odflt (q0, q0)) ends in
  if all isSome ends then Some (unzip1 pairs, unzip2 pairs) else None.

Definition span_of digits low high :=
  on_ends (fun a _ _ d => Between a d) (ifraction digits low) (ifraction digits high).

(* Entry i stays positive, so the steps still to come sum to at most reach. *)
Definition has_room k i low high (z d : seq Q * seq Q) :=
  let reach := qdiv (entry z.2 i) (Qopp (entry d.2 i)) in
  let roomy j :=
    let: (down, up) := (entry d.1 j, entry d.2 j) in
    (Qle_bool (entry low j) q0 ||
     Qle_bool (entry low j) (qadd (entry z.1 j) (qmul reach (if qless down q0 then down else q0)))) &&
    Qle_bool (qadd (entry z.2 j) (qmul reach (if qless q0 up then up else q0))) (entry high j) in
  qless (entry d.2 i) q0 && all roomy (iota 0 k).

Definition check_jamming st tau claim w : outcome unit :=
  let: JammingClaim floor ceiling iteration first later := claim in
  let: JammingWitness precision i low high memory := w in
  let: (m, n, digits) := (height st, width st, Z.of_N precision) in
  let small := if memory is Some M then memory_negligible M else q0 in
  let acc := Accuracy digits (if ifraction digits small is Between a _ then a else dec_int Z0) in
  let A := tfractions acc m n (dense_rows st) in
  let remembered H := if memory is Some M then is_member acc n M H else true in
  let Box := tabulate (n + n) 1 (fun j _ => plain (span_of digits (entry low j) (entry high j))) in
  let Begin := tabulate (n + n) 1 (fun j _ =>
    plain (ifraction digits (entry (qstack n (start_x st) (start_s st)) j))) in
  Need "x0 > 0, s0 > 0 and the step fraction is in (0, 1)" : admits st tau ;
  Need "low, high and blocking fit the entries of x and s" :
    [&& length_is (n + n) low, length_is (n + n) high & N.ltb i (N.of_nat (n + n))] ;
  Need "low >= 0" : qall (n + n) (Qle_bool q0) low ;
  Need "the memory has the right sizes, and its basis the stated inverse" :
    if memory is Some M then well_based n M else true ;
  Need "the stated floor is positive" : qless q0 floor ;
  Need "the stated floor is at most the gap in the box" : Qle_bool floor (qdot n low (drop n low)) ;
  Need "the stated upper bound is at least the gap in the box" : Qle_bool (qdot n high (drop n high)) ceiling ;
  if enclose_step acc m n A later Box (omap (any_member acc n) memory) isn't Some (H, D)
  then Failed "the formula and the direction are defined throughout the box" else
  if follow acc m n A tau floor first later (N.to_nat iteration).-1 Begin None isn't Some (Z, Some Previous)
  then Failed "the run takes its steps to the stated iteration, at least one, above the floor" else
  if (column_ends (n + n) Z, column_ends (n + n) D) isn't (Some z, Some d)
  then Failed "the enclosures of the iterate and the direction are finite" else
  Need "the formula takes the memory into itself" : remembered H ;
  Need "the run's last scaling lies in the memory" : remembered Previous ;
  Need "the blocking entry falls, and the steps still to come stay in the box" :
    has_room (n + n) (N.to_nat i) low high z d ;
  Done.

Section Trapped.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (tau : R) (first later : seq line).
Variables (memory : 'M[R]_n -> Prop) (low high d_low d_high : 'cV[R]_(n + n)).
Local Notation next := (next_state A tau first later).

(* From anywhere in the box, the step is defined. *)
Definition box_steps := forall z P, within low high z -> memory P ->
  exists H, [/\ formula_value (usubmx z) (dsubmx z) (Some P) later = Some H, A *m (H *m A^T) \in unitmx,
                memory H & within d_low d_high (direction_at A H z)].

Definition roomy i reach (z : 'cV[R]_(n + n)) :=
  [/\ d_high i 0 < 0, z i 0 <= reach * - d_high i 0,
      forall j, low j 0 <= Num.max 0 (z j 0 + reach * Num.min 0 (d_low j 0)) &
      forall j, z j 0 + reach * Num.max 0 (d_high j 0) <= high j 0].

(* The jamming theorem, for a run that is not yet known to go on. *)
Theorem stays_trapped i reach z0 P0 : 0 < tau -> tau < 1 -> box_steps -> roomy i reach z0 ->
  positive_vector z0 -> memory P0 ->
  forall k, let u := iter k next (z0, Some P0) in regular A first later u /\ within low high u.1.
Proof.
move=> tau0 tau1 steps [falls used lows highs] positive kept.
have trapped : trap A (fun x s P H => formula_value x s (Some P) later = Some H)
    memory low high d_low d_high i reach z0.
  split=> // x s P H dx ds box /(steps _ _ box) [H' [+ unit ? ?]]; rewrite col_mxKu col_mxKd => -> [<-].
  by rewrite -{1}(col_mxKu x s) => /(direction_atP _ _ _ unit) ->.
pose held (u : state R n) := [/\ positive_vector u.1, exists2 P, u.2 = Some P & memory P &
  exists t, moved d_low d_high z0 u.1 t].
have step u : held u -> [/\ regular A first later u, within low high u.1 & held (next u)].
  case: u => z _ [/= z_pos [P -> known] [t near]]; have box := moved_within trapped z_pos near.
  have [H [HE unit known' bounded]] := steps _ _ box known.
  have r0 : 0 < rate z (direction_at A H z).
    rewrite ltNge; apply/negP => /(rate_le _ _ (lexx 0)) /(_ i); rewrite ler_pdivr_mulr //.
    by case/andP: (bounded i) => _; move: falls; lra.
  have ok : regular A first later (z, Some P) by split=> //; exists H.
  split=> //; split; first exact: next_positive; rewrite /next_state /scaling_at /= HE /=; first by exists H.
  by eexists; apply: moved_step near bounded (ltW (divr_gt0 tau0 r0)).
move=> k; suff /step [] : held (iter k next (z0, Some P0)) by [].
by elim: k => [|k /step []] //; split; [|exists P0|exists 0; apply: moved_start].
Qed.

End Trapped.

Section Soundness.
Variable R : rcfType.
Local Notation value := (@of_Q R).
Local Notation column := (column_of R).

Lemma column_endsP eps k T (z : 'cV[R]_k) ends : column_ends k T = Some ends -> fits eps T z ->
  within (column k ends.1) (column k ends.2) z.
Proof.
rewrite /column_ends; case: (all_nthP None) => // known [<-] Tz j; rewrite -!entry_column /entry /=.
rewrite !(nth_map (q0, q0)) ?(nth_map None) ?size_map ?size_iota //; move: (known j); rewrite size_mkseq nth_mkseq //.
by case endsE: exact_ends => [[a b]|] /(_ (ltn_ord j)) // _; apply/andP/(exact_endsP endsE (Tz j 0).1).
Qed.

Lemma span_ofP digits a b x : value a <= x <= value b -> encloses (span_of digits a b) x.
Proof.
case/andP=> ax xb; apply: on_endsP (ifractionP digits a) (ifractionP digits b) _ => c ? ? d ca _ _ bd.
by split; [apply: le_trans ax|apply: le_trans bd].
Qed.

Lemma has_roomP n (i : 'I_(n + n)) low high ends d z : has_room (n + n) i low high ends d ->
  within (column (n + n) ends.1) (column (n + n) ends.2) z -> exists reach,
  roomy (column (n + n) low) (column (n + n) high) (column (n + n) d.1) (column (n + n) d.2) i reach z.
Proof.
rewrite /has_room; set reach := qdiv _ _; case/andP; rewrite (@qlessE R) of_Q0 => falls /allP every near.
have {}every (j : 'I_(n + n)) := every j (etrans (mem_iota 0 (n + n) j) (ltn_ord j)).
exists (value reach); split=> [||j|j]; rewrite -!entry_column //.
- by case/andP: (near i) => _; rewrite qdivE of_QN divfK ?entry_column // oppr_eq0 -entry_column ltr0_neq0.
- case/andP: (every j) (near j) => + _ /andP[+ _].
  rewrite !(@of_Q_le R) qaddE qmulE (fun_if value) (@qlessE R) of_Q0 le_maxr -entry_column.
  case/orP=> [-> //|lowest above]; apply/orP; right; apply: le_trans lowest _.
  by case: ltrP; rewrite ler_add2r.
case/andP: (every j) (near j) => _ + /andP[_].
rewrite (@of_Q_le R) qaddE qmulE (fun_if value) (@qlessE R) of_Q0 -entry_column => + below.
by apply: le_trans; case: ltrP; rewrite ler_add2r.
Qed.

Theorem jamming_sound m n (A : 'M[R]_(m, n)) x0 s0 st : represents st A x0 s0 ->
  forall tau claim w, check_jamming st tau claim w -> jams A x0 s0 (value tau) claim.
Proof.
move=> given tau [floor ceiling iteration first later] [precision blocking low high memory].
rewrite /check_jamming (heightE given) (widthE given); set acc := Accuracy _ _; set rows := tfractions _ _ _ _.
case/needP=> /(admitsP given) [_ px ps tau0 tau1] /needP[/and3P[_ _ /N.ltb_lt small]].
case/needP=> /(qall_nonnegative R) low0 /needP[based /needP[floor0 /needP[lowest /needP[highest]]]].
rewrite (@qlessE R) !(@of_Q_le R) !qdotE of_Q0 in floor0 lowest highest.
case stepE: enclose_step => [[H D]|] //; case followE: follow => [[Z [Previous|]]|] //.
case zE: column_ends => [z|] //; case dE: column_ends => [d|] // /needP[returns /needP[enters /needP[+ _]]].
have i_lt : (N.to_nat blocking < n + n)%N by apply/ssrnat.ltP; Lia.lia.
move/(has_roomP (i := Ordinal i_lt)) => room.
have data eps : fits eps rows A by apply: tabulateP => i j; rewrite -(dense_rowsE given); apply/plainP/ifractionP.
pose kept (P : 'M[R]_n) := if memory is Some M then member M P else True.
have keptP eps T P : fits eps T P -> (if memory is Some M then is_member acc n M T else true) -> kept P.
  by rewrite /kept; case: (memory) => // M; apply: is_memberP.
have steps : box_steps A later kept (column _ low) (column _ high) (column _ d.1) (column _ d.2).
  move=> v P box known.
  have [eps same] : exists eps, forall U, omap (any_member acc n) memory = Some U ->
      exists2 P', Some P = Some P' & fits eps U P'.
    move: known based; rewrite /kept; case: (memory) => [M known based|_ _]; last by exists (fun=> 0).
    by have [eps ?] := any_memberP acc based known; exists eps => _ [<-]; exists P.
  have [|K [? HK ? Dd]] := enclose_stepP (z := v) (data eps) _ same stepE.
    by apply: tabulateP => i j; rewrite ord1; apply/plainP/span_ofP; rewrite !entry_column.
  by exists K; split=> //; [apply: keptP HK returns|apply: column_endsP dE Dd].
have [||early] := followP (u := (col_mx x0 s0, None)) (data (fun=> 0)) tau0 tau1 _ _ followE.
- exact: positive_col.
- split=> //; apply: tabulateP => i j; rewrite ord1 -(start_xE given) -(start_sE given) -qstackE -entry_column.
  exact/plainP/ifractionP.
set K := (N.to_nat iteration).-1 in early *; case uE: (iter K _ _) => [v [P|]]; last by move=> _ [].
move=> positive [/= Zv PP].
have [reach roomy] := room _ (column_endsP zE Zv).
have late := stays_trapped first tau0 tau1 steps roomy positive (keptP _ _ _ PP enters).
have {}late k : (K <= k)%N -> let u := orbit_at A (value tau) first later x0 s0 k in
    regular A first later u /\ within (column _ low) (column _ high) u.1.
  by move/subnK <-; rewrite /orbit_at iterD uE; apply: late.
have goes_on k : regular A first later (orbit_at A (value tau) first later x0 s0 k).
  by case: (leqP K k) => [/late|/early] [].
split=> [//||x s dx ds Hs a /(run_is_orbit goes_on) orbitE k]; first exact: orbit_is_run.
case: (leqP K k) => [/late [_]|soon].
  rewrite orbitE => /(within_gap low0) /andP[]; rewrite !column_split !col_mxKu !col_mxKd => above below.
  by split=> [|_]; [apply: le_trans above|apply: le_trans highest].
have [_] := early k soon; rewrite /gap_at [_.1]orbitE col_mxKu col_mxKd; split=> //.
by rewrite /= leqNgt -ltn_predRL soon.
Qed.

End Soundness.
