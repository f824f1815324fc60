(* The run of a method, as the orbit of a function. z is x above s, and d is its direction. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Forms Matrices ScaledRun Formula Method Newton.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition is_separate how := if how is ByDirection _ separate then separate else false.

(* Entry j has the step length of x, or else that of s. *)
Definition moves_with how n (primal : bool) j := ~~ is_separate how || Bool.eqb (Nat.ltb j n) primal.

Lemma moves_with_own how n j : moves_with how n (j < n)%N j.
Proof. by rewrite /moves_with ltbE Bool.eqb_reflx orbT. Qed.

Lemma stacked (R : rcfType) n (P : R -> Prop) (x s : 'cV[R]_n) :
  (forall j, P (col_mx x s j 0)) <-> (forall i, P (x i 0)) /\ forall i, P (s i 0).
Proof.
split=> [every|[? ?] j]; last by rewrite mxE; case: split.
by split=> i; [rewrite -(col_mxEu x s)|rewrite -(col_mxEd x s)].
Qed.

Section Steps.
Variables (R : rcfType) (m n : nat) (A : 'M[R]_(m, n)) (tau : R) (how : method).
Implicit Types (z d : 'cV[R]_(n + n)) (H : 'M[R]_n).
Hypotheses (tau0 : 0 < tau) (tau1 : tau < 1).

Definition gap_of z := dot (usubmx z) (dsubmx z).

(* A step has the length tau / rate. For a scaling, the rate is the reciprocal of alpha_max. *)
Definition least_rate := if how is ByDirection _ _ then tau else 0.
Definition rate z d primal := \big[Num.max/least_rate]_(j < n + n | moves_with how n primal j) (- d j 0 / z j 0).

Definition moved z d :=
  col_mx (usubmx z + (tau / rate z d true) *: usubmx d) (dsubmx z + (tau / rate z d false) *: dsubmx d).

Lemma moved_entry z d j : moved z d j 0 = z j 0 + tau / rate z d (j < n)%N * d j 0.
Proof. by case: (split_ordP j) => i ->; rewrite ?col_mxEu ?col_mxEd !mxE. Qed.

Lemma rate_le z d primal e : rate z d primal <= e <->
  least_rate <= e /\ forall j : 'I_(n + n), moves_with how n primal j -> - d j 0 / z j 0 <= e.
Proof.
rewrite /rate; split=> [below|[? ?]]; last by elim/big_ind: _ => // a b; rewrite le_maxl => ->.
split=> [|j along]; apply: le_trans below; first by elim/big_rec: _ => // j a _; rewrite le_maxr orbC => ->.
elim: (index_enum _) (mem_index_enum j) => // i l IH; rewrite big_cons inE => /predU1P[<-|/IH].
  by rewrite along le_maxr lexx.
by case: ifP => // _; rewrite le_maxr orbC => ->.
Qed.

Lemma rate_ge z d primal (j : 'I_(n + n)) : moves_with how n primal j -> - d j 0 / z j 0 <= rate z d primal.
Proof. by have /rate_le [_] := lexx (rate z d primal); apply. Qed.

Lemma rate_shared z d primal j : moves_with how n primal j -> rate z d (j < n)%N = rate z d primal.
Proof.
case/orP=> [common|/Bool.eqb_prop <-]; last by rewrite ltbE.
by apply: eq_bigl => i; rewrite /moves_with common.
Qed.

Lemma rate_common z d : ~~ is_separate how -> rate z d false = rate z d true.
Proof. by move=> common; apply: eq_bigl => i; rewrite /moves_with common. Qed.

Lemma moved_positive z d : positive_vector z -> (forall primal, 0 < rate z d primal) -> positive_vector (moved z d).
Proof.
move=> z0 r0 j; have := rate_ge z d (moves_with_own how n j); rewrite moved_entry ler_pdivr_mulr //.
move: (rate z d _) (r0 (j < n)%N) (z0 j) => r {}r0;
  rewrite -(pmulr_rgt0 (_ + _) r0) mulrDr mulrA [r * (_ / _)]mulrC divfK ?lt0r_neq0 //.
by move=> /(mulr_gt0 r0); move: (r * _) (d j 0) tau0 tau1 => a b; nra.
Qed.

Section Longest.
Variables (z d : 'cV[R]_(n + n)).
Hypotheses (z0 : positive_vector z) (r0 : forall primal, 0 < rate z d primal).

Let keeps primal t := forall j : 'I_(n + n), moves_with how n primal j -> 0 <= z j 0 + t * d j 0.

Lemma rate_allows primal t : 0 < t -> t <= (rate z d primal)^-1 <-> t * least_rate <= 1 /\ keeps primal t.
Proof.
move=> t0; rewrite -lef_pinv ?invrK ?posrE ?invr_gt0 // rate_le -[t^-1]mulr1 ler_pdivl_mull //.
by split=> -[? every]; split=> // j /every; rewrite ler_pdivr_mulr // mulr1 ler_pdivl_mull //; lra.
Qed.

Lemma rate_longest primal (allowed : R -> Prop) : (forall t, allowed t <-> t * least_rate <= 1 /\ keeps primal t) ->
  allowed (rate z d primal)^-1 /\ forall t, allowed t -> t <= (rate z d primal)^-1.
Proof.
have a0 : 0 < (rate z d primal)^-1 by rewrite invr_gt0.
move=> same; split=> [|t /same]; first exact/same/rate_allows.
by have [/le_trans -> //|t0 /(rate_allows _ t0)] := lerP t 0; rewrite // ltW.
Qed.

Lemma keeps_common t : ~~ is_separate how -> nonnegative_vector (z + t *: d) <-> keeps true t.
Proof. by move=> common; rewrite /keeps /moves_with common; split=> + j => /(_ j); rewrite !mxE //; apply. Qed.

Lemma rate_largest first later : how = ByScaling first later ->
  largest_step (usubmx z) (dsubmx z) (usubmx d) (dsubmx d) (rate z d true)^-1.
Proof.
move=> howE; apply: rate_longest => t; rewrite -keeps_common /least_rate howE // mulr0 ler01.
rewrite -(stacked (fun a => 0 <= a)) -add_col_mx -scale_col_mx !vsubmxK.
by split=> // -[].
Qed.

Lemma rate_capped primal k (y e : 'cV_k) : least_rate = tau ->
  (forall t, nonnegative_vector (y + t *: e) <-> keeps primal t) -> capped_step tau y e (tau / rate z d primal).
Proof.
move=> least same; have tau_neq0 := lt0r_neq0 tau0.
have [|allowed longest] := @rate_longest primal (fun t => t * tau <= 1 /\ nonnegative_vector (y + t *: e)).
  by move=> t; rewrite least same.
split=> [|t short]; first by rewrite mulrC mulfK.
by rewrite -ler_pdivr_mull // mulrC; apply: longest; rewrite divfK.
Qed.

Lemma rate_directed formula separate : how = ByDirection formula separate ->
  let alpha primal := tau / rate z d primal in
  if separate then capped_step tau (usubmx z) (usubmx d) (alpha true) /\ capped_step tau (dsubmx z) (dsubmx d)
    (alpha false)
  else capped_step tau z d (alpha true) /\ alpha false = alpha true.
Proof.
move=> howE; have least : least_rate = tau by rewrite /least_rate howE.
case: separate howE => howE /=; last first.
  by rewrite rate_common ?howE //; split=> //; apply: rate_capped => // t; apply: keeps_common; rewrite howE.
split; apply: rate_capped => // t; rewrite /keeps /moves_with howE; split=> [every j|every i].
- by rewrite ltbE; case: (split_ordP j) => // i -> _; move: (every i); rewrite !mxE.
- by rewrite !mxE; apply: every; rewrite ltbE /= ltn_ord.
- by rewrite ltbE; case: (split_ordP j) => // i -> _; move: (every i); rewrite !mxE.
- by rewrite !mxE; apply: every; rewrite ltbE /= ltnNge leq_addr.
Qed.

End Longest.

(* An iterate, and the H before it. *)
Definition state := ('cV[R]_(n + n) * option 'M[R]_n)%type.
Implicit Type u : state.

(* The direction, and H. *)
Definition move_at u : option state :=
  let value := formula_value A (usubmx u.1) (dsubmx u.1) in
  match how with
  | ByScaling first later =>
    obind (fun H => provided (solvable A H) (newton A H (- usubmx u.1), Some H))
      (value u.2 n n (if u.2 then later else first))
  | ByDirection formula _ => omap (fun d => (d, None)) (value None (n + n)%N 1%N formula)
  end.

Definition next_state u : state := if move_at u is Some v then (moved u.1 v.1, v.2) else u.

Definition regular u := positive_vector u.1 /\ exists2 v, move_at u = Some v & forall primal, 0 < rate u.1 v.1 primal.

Lemma next_positive u : regular u -> positive_vector (next_state u).1.
Proof. by case=> z0 [v vE r0]; rewrite /next_state vE; apply: moved_positive. Qed.

Lemma longest_unique (allowed : R -> Prop) a b :
  allowed a /\ (forall t, allowed t -> t <= a) -> allowed b /\ (forall t, allowed t -> t <= b) -> a = b.
Proof. by move=> [? below_a] [? below_b]; apply: le_anti; rewrite below_a ?below_b. Qed.

Variables x0 s0 : 'cV[R]_n.
Definition orbit_at k := iter k next_state (col_mx x0 s0, None).
Hypothesis goes_on : forall k, regular (orbit_at k).

Let z k := (orbit_at k).1.
Let v k := odflt (orbit_at k) (move_at (orbit_at k)).

Lemma orbit_step k : [/\ positive_vector (z k), move_at (orbit_at k) = Some (v k),
  forall primal, 0 < rate (z k) (v k).1 primal & orbit_at k.+1 = (moved (z k) (v k).1, (v k).2)].
Proof. by rewrite /v [orbit_at k.+1]iterS -/(orbit_at k) /next_state; have [? [? -> ?]] := goes_on k. Qed.

Theorem orbit_is_run : method_run A x0 s0 tau how (fun k => usubmx (z k)) (fun k => dsubmx (z k)).
Proof.
exists (fun k => usubmx (v k).1), (fun k => dsubmx (v k).1).
have zS k : z k.+1 = moved (z k) (v k).1 by rewrite {1}/z; case: (orbit_step k) => _ _ _ ->.
case howE: how => [first later|formula separate]; last first.
  exists (fun k => tau / rate (z k) (v k).1 true), (fun k => tau / rate (z k) (v k).1 false).
  split; [exact: col_mxKu|exact: col_mxKd|..] => k; rewrite ?zS ?col_mxKu ?col_mxKd // !vsubmxK; have [z0 + r0 _] :=
    orbit_step k.
    by rewrite /move_at howE; case: formula_value => // d [<-].
  by move=> _; apply: (rate_directed z0 r0 howE).
pose H k := odflt 0 (v k).2; exists H, (fun k => (rate (z k) (v k).1 true)^-1).
have now k : [/\ formula_value A (usubmx (z k)) (dsubmx (z k)) (orbit_at k).2 n n
                   (if (orbit_at k).2 then later else first) = Some (H k),
                 solvable A (H k) & v k = (newton A (H k) (- usubmx (z k)), Some (H k))].
  have [_ + _ _] := orbit_step k; rewrite /move_at /H howE; case: formula_value => //= K.
  by case unit: solvable => // -[<-].
split; [exact: col_mxKu|exact: col_mxKd|..]; try move=> k; rewrite ?zS ?col_mxKu ?col_mxKd ?rate_common ?howE //.
- by case: (now 0%N) => + _ _; rewrite [z _]/z col_mxKu col_mxKd; apply.
- by case: (now k) => _ unit ->; apply/newtonP; rewrite ?vsubmxK.
- by have [z0 _ r0 _] := orbit_step k; apply: rate_largest howE.
case: (now k.+1) (orbit_step k) (now k) => + _ _ [_ _ _ nextE] [_ _ vE].
by rewrite zS nextE col_mxKu col_mxKd rate_common ?howE // [in (_, _).2]vE.
Qed.

Theorem run_is_orbit x s : method_run A x0 s0 tau how x s -> forall k, z k = col_mx (x k) (s k).
Proof.
case=> dx [ds]; case howE: how => [first later|formula separate].
  case=> H [alpha [x0E s0E H0E solved largest xS sS HS]] k.
  suff [] : z k = col_mx (x k) (s k) /\
    formula_value A (x k) (s k) (orbit_at k).2 n n (if (orbit_at k).2 then later else first) = Some (H k) by [].
  elim: k => [|k [zE HE]]; first by rewrite x0E s0E.
  have [z0 + r0] := orbit_step k; rewrite /move_at howE -/(z k) {1 2 3}zE col_mxKu col_mxKd HE; cbn [obind oapp].
  case unit: solvable => // -[vE]; rewrite [z k.+1]/z => ->; move: (rate_largest z0 r0 howE).
  rewrite /moved rate_common ?howE // -vE /=; have /(newtonP _ _ _ unit) <- := solved k.
  by rewrite zE !col_mxKu !col_mxKd => /(longest_unique (largest k)) <-; rewrite -xS -sS.
case=> alpha [beta [x0E s0E dE steps xS sS]]; elim=> [|k zE]; first by rewrite x0E s0E.
have [z0 + r0] := orbit_step k; rewrite /move_at howE -/(z k) {1 2}zE col_mxKu col_mxKd dE => -[vE].
rewrite [z k.+1]/z => ->; move: (rate_directed z0 r0 howE) (steps k);
  rewrite /moved -vE /= zE !col_mxKu !col_mxKd xS sS.
case: (separate) => -[a b] [/(longest_unique a) <-]; first by move/(longest_unique b) <-.
by move=> ->; rewrite b.
Qed.

End Steps.
