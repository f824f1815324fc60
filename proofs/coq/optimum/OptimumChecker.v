(* The checker of optimum certificates, in all three statuses. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix ring.
From Certify Require Import Arithmetic Statement Problems Forms Duality Outcome Numbers Vectors Sparse.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Bounds.
Variables (k : nat) (low high : seq (option Q)).

(* f of each entry of v, with its two bounds. *)
Definition with_bounds T (f : option Q -> option Q -> Q -> T) v :=
  map2 (None, None) q0 (fun b => f b.1 b.2) k (map2 None None pair k low high) v.

(* v meets each bound, once `moved` has been applied to that. *)
Definition meets (moved : Q -> Q) v := all id (with_bounds (fun l u a =>
  oapp (fun l => Qle_bool (moved l) a) true l && oapp (fun u => Qle_bool a (moved u)) true u) v).

Definition crossed := has id (with_bounds (fun l u _ =>
  if (l, u) is (Some l, Some u) then qless u l else false) [::]).

(* The sum of each multiplier times the bound on its side, if all those are finite. *)
Definition bound_sum z :=
  let side l u a := if is_zero a then Some q0 else if qless q0 a then l else u in
  if all isSome (with_bounds side z)
  then Some (qdot k z (with_bounds (fun l u a => odflt q0 (side l u a)) z)) else None.

End Bounds.

Section Check.
Variable P : program.
Let m := count_of (coefficients P).
Let n := count_of (cost P).

Definition signed a := if maximise P then Qopp a else a.

Definition meets_rows moved x := meets m (row_lower P) (row_upper P) moved (sparse_times m n (coefficients P) x).

Definition check_point x : outcome unit :=
  Need "x has an entry for each variable" : length_is n x ;
  Need "x meets every bound" : meets n (lower P) (upper P) id x ;
  Need "x meets every row" : meets_rows id x ;
  Done.

(* The lower bound that y gives on f^T x. *)
Definition dual_bound f y : outcome Q :=
  Need "y has an entry for each row" : length_is m y ;
  if bound_sum m (row_lower P) (row_upper P) y isn't Some a
  then Failed "each entry of y has a finite bound on its side" else
  if bound_sum n (lower P) (upper P) (qmap2 n qsub f (sparse_transposed_times m n (coefficients P) y)) isn't Some b
  then Failed "each reduced cost has a finite bound on its side" else
  Passed (qadd a b).

Definition check_optimal objective x y : outcome unit :=
  Given _ := check_point x ;
  Given least := dual_bound (qscale n (signed q1) (cost P)) y ;
  let cx := qdot n (cost P) x in
  Need "x attains the bound that y gives" : Qle_bool (signed cx) least ;
  Need "the stated objective is that of x" : Qeq_bool objective (qadd cx (offset P)) ;
  Done.

Definition check_infeasible y : outcome unit :=
  Given least := dual_bound [::] y ;
  Need "y makes 0 exceed itself, or two bounds cross" :
    [|| qless q0 least, crossed m (row_lower P) (row_upper P) | crossed n (lower P) (upper P)] ;
  Done.

Definition check_unbounded x ray : outcome unit :=
  Given _ := check_point x ;
  Need "the ray has an entry for each variable" : length_is n ray ;
  Need "the ray never leaves the feasible set" :
    meets n (lower P) (upper P) (fun=> q0) ray && meets_rows (fun=> q0) ray ;
  Need "the objective improves along the ray" : qless (signed (qdot n (cost P) ray)) q0 ;
  Done.

End Check.

Section Soundness.
Variable R : realFieldType.
Local Notation value := (@of_Q R).
Local Notation column := (column_of R).
Local Notation bounds := (bounds_of R _).

Lemma with_boundsE k low high T (f : _ -> _ -> _ -> T) v :
  with_bounds k low high f v = mkseq (fun i => f (nth None low i) (nth None high i) (entry v i)) k.
Proof. by rewrite /with_bounds !map2E; apply/eq_in_map => i; rewrite mem_iota => /= ?; rewrite nth_mkseq. Qed.

Lemma all_mkseq T (test : pred T) f k : all test (mkseq f k) -> forall i : 'I_k, test (f i).
Proof. by rewrite all_map => /allP every i; apply: every; rewrite mem_iota ltn_ord. Qed.

Lemma meetsP k low high moved (moved' : R -> R) v : (forall a, value (moved a) = moved' (value a)) ->
  meets k low high moved v ->
  within_bounds (omap moved' \o bounds low) (omap moved' \o bounds high) (column k v).
Proof.
rewrite /meets with_boundsE => movedE /all_mkseq every i; move: (every i); rewrite /= /bounds_of mxE.
by case: (nth _ low _) (nth _ high _) => [l|] [u|]; rewrite /= ?(@of_Q_le R) ?movedE.
Qed.

Lemma meets_bounds k low high v : meets k low high id v -> within_bounds (bounds low) (bounds high) (column k v).
Proof.
move=> /(@meetsP _ _ _ _ id _ (fun=> erefl)) inside i; move: (inside i) => /=.
by case: (bounds low i) (bounds high i) => [l|] [u|].
Qed.

Lemma crossedP k low high (v : 'cV_k) : crossed k low high -> ~ within_bounds (bounds low) (bounds high) v.
Proof.
rewrite /crossed with_boundsE has_map => /hasP[i]; rewrite mem_iota /= => ik + /(_ (Ordinal ik)).
rewrite /bounds_of /=; case: (nth _ low _) (nth _ high _) => [l|] [u|] //=.
by rewrite (qlessE R) => + /andP; lra.
Qed.

Lemma bound_sumP k low high z sum : bound_sum k low high z = Some sum ->
  exists2 b, supports (bounds low) (bounds high) (column k z) b & value sum = dot (column k z) b.
Proof.
rewrite /bound_sum !with_boundsE; case: ifP => // /all_mkseq finite [<-].
rewrite qdotE; eexists; last reflexivity.
move=> i; move: (finite i); rewrite column_mkseq mxE /bounds_of (qlessE R) of_Q0.
case: is_zero (@is_zeroP R (entry z i)) => [-> //|_]; first by rewrite eqxx.
by case: ifP => _; case: nth.
Qed.

Variable P : program.
Local Notation m := (size (coefficients P)).
Local Notation n := (size (cost P)).
Local Notation LP := (program_of R P).

Lemma signedE a : value (signed P a) = lp_sign LP * value a.
Proof. by rewrite /signed /lp_sign /=; case: ifP; rewrite ?of_QN ?mulN1r ?mul1r. Qed.

Lemma check_pointP x : check_point P x -> lp_feasible LP (column n x).
Proof.
rewrite /check_point /meets_rows !count_ofE => /needP[_ /needP[/meets_bounds ? /needP[/meets_bounds]]].
by rewrite sparse_timesE.
Qed.

Lemma dual_boundP f y least x : dual_bound P f y = Passed least ->
  lp_feasible LP x -> value least <= dot (column n f) x.
Proof.
rewrite /dual_bound !count_ofE; case: length_is => //.
case rows: bound_sum => [a|] //; case columns: bound_sum => [b|] // [<-].
rewrite qaddE; have [u su ->] := bound_sumP rows; have [v + ->] := bound_sumP columns.
set z := column n _; suff -> : z = column n f - (lp_A LP)^T *m column m y by apply: (bounded_duality (P := LP)).
by rewrite -sparse_transposed_timesE; apply/colP => i; rewrite /z qmap2E column_mkseq qsubE !mxE.
Qed.

Theorem optimal_certificate_sound objective x y : check_optimal P objective x y -> has_optimum LP (value objective).
Proof.
rewrite /check_optimal count_ofE => /givenP[/check_pointP feasible].
case bound: dual_bound => [least|] // /needP[+ /needP[+ _]].
rewrite (@of_Q_eq R) (@of_Q_le R) signedE qaddE qdotE => attained /eqP ->.
split; first by exists (column n x).
move=> z /(dual_boundP bound); rewrite lp_betterE -leNgt qscaleE signedE of_Q1 dotZl /lp_objective.
by rewrite [lp_cost _]/= [lp_offset _]/=; move: attained; lra.
Qed.

Theorem infeasible_certificate_sound y : check_infeasible P y -> is_infeasible LP.
Proof.
rewrite /check_infeasible !count_ofE; case bound: dual_bound => [least|] // /needP[+ _] x feasible.
case/or3P=> [|/crossedP/(_ feasible.1)|/crossedP/(_ feasible.2)] //.
by rewrite (qlessE R) of_Q0; move: (dual_boundP bound feasible); rewrite column_nil dot0l; lra.
Qed.

Theorem unbounded_certificate_sound x ray : check_unbounded P x ray -> is_unbounded LP.
Proof.
case/givenP=> /check_pointP feasible.
case/needP=> _ /needP[+ /needP[+ _]]; rewrite /meets_rows !count_ofE (qlessE R) signedE qdotE of_Q0.
have cone k low high v := @meetsP k low high (fun=> q0) (fun=> 0) v (fun=> of_Q0).
case/andP=> /cone columns /cone; rewrite sparse_timesE => rows.
exact: improving_ray feasible rows columns.
Qed.

End Soundness.
