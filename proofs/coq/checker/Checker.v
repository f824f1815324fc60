(* The verified checker: one function for every kind, and its soundness. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Data Statement Problems Outcome Vectors Sparse Start Embedding.
From Certify Require Import RayChecker RecurrenceChecker ConditionsChecker ContractionChecker IdentitiesChecker.
From Certify Require Import BoxChecker OptimumChecker ConvergenceChecker JammingChecker BasinChecker.
(* Last, so that no file of proofs can hide the names in the theorem. *)
From Certify Require Import Certificate.
Set Implicit Arguments.
Unset Strict Implicit.

Inductive witness :=
| ByRay (w : ray_witness)
| ByContraction (conditions : option conditions_witness) (recurrence : option recurrence_witness) (y : option (seq Q))
| ByCells (nodes : seq box_node)
| ByFullStep (y : seq Q)
| ByTrap (w : jamming_witness)
| ByBasin (w : basin_witness)
| ByPair (x y : seq Q)
| ByMultipliers (y : seq Q)
| ByImprovingRay (x ray : seq Q).

(* The shapes that the format asks for. Soundness needs none of them. *)
Definition on_program P (test : program -> outcome unit) :=
  let m := count_of (coefficients P) in let n := count_of (cost P) in
  Need "the columns of each row of A increase, and are variables" : well_shaped n (coefficients P) ;
  Need "each row and each variable has its two bounds" :
    [&& length_is m (row_lower P), length_is m (row_upper P), length_is n (lower P) & length_is n (upper P)] ;
  test P.

Definition on_start p (test : start -> outcome unit) :=
  match p with
  | OwnStart A x0 s0 =>
    let m := count_of A in let n := count_of x0 in
    Need "A has a row, and the columns of each increase and are variables" : Nat.ltb 0 m && well_shaped n A ;
    Need "x0 and s0 have one length" : length_is n s0 ;
    test (own_start m n A x0 s0)
  | EmbeddingOf P => on_program P (fun P => test (embedded_start P))
  end.

Definition check (c : claim) (w : witness) :=
  match c, w with
  | Stalls p floor, ByRay w => on_start p (fun st => check_ray st q0 floor w)
  | StallsFrom p phi floor, ByRay w => on_start p (fun st => check_ray st phi floor w)
  | Contracts p tau stated correction, ByContraction conditions recurrence y =>
    Given _ := on_start p (fun st => check_contraction st tau stated conditions recurrence y) ;
    if correction is Some claim then check_theorem_4_1 claim else Done
  | BoxStalls p radius floor, ByCells nodes => on_start p (fun st => check_box st radius floor nodes)
  | Converges p tau factor x s, ByFullStep y => on_start p (fun st => check_convergence st tau factor x s y)
  | Jams p tau stated, ByTrap w => on_start p (fun st => check_jamming st tau stated w)
  | ConvergesLinearly p tau stated, ByBasin w => on_start p (fun st => check_basin st tau stated w)
  | Optimal P objective, ByPair x y => on_program P (fun P => check_optimal P objective x y)
  | Infeasible P, ByMultipliers y => on_program P (fun P => check_infeasible P y)
  | Unbounded P, ByImprovingRay x ray => on_program P (fun P => check_unbounded P x ray)
  | _, _ => Failed "the witness is of the claim's kind"
  end.

Lemma on_programP P test : on_program P test -> test P.
Proof. by case/needP=> _ /needP[]. Qed.

Lemma on_startP (R : realFieldType) p test (statement : forall m n, 'M[R]_(m, n) -> 'cV_n -> 'cV_n -> Prop) :
  on_start p test ->
  (forall m n A x0 s0 st, represents st A x0 s0 -> test st -> statement m n A x0 s0) -> about p statement.
Proof.
case: p => [A x0 s0 /needP[_ /needP[_]]|P /on_programP] + sound; apply: sound; last exact: embedding_built.
by rewrite !count_ofE; apply: own_startP.
Qed.

Theorem checker_sound c w : check c w -> forall R, holds R c.
Proof.
move=> + R; case: c w => [p floor|p phi floor|p tau stated correction|p radius floor
                     |p tau factor x s|p tau stated|p tau stated|P objective|P|P] [] //.
- by move=> w /on_startP; apply=> m n A x0 s0 st /ray_certificate_sound; apply.
- by move=> w /on_startP; apply=> m n A x0 s0 st /broyden_certificate_sound; apply.
- move=> conditions recurrence y /givenP[shrinks corrects]; split=> [F|].
    by apply: on_startP shrinks _ => m n A x0 s0 st /contraction_sound; apply.
  by case: correction corrects => // claim /(theorem_4_1_sound R).
- by move=> nodes /on_startP; apply=> m n A x0 s0 st /box_certificate_sound; apply.
- by move=> y /on_startP; apply=> m n A x0 s0 st /convergence_sound; apply.
- by move=> w + F => /on_startP; apply=> m n A x0 s0 st /jamming_sound; apply.
- by move=> w + F => /on_startP; apply=> m n A x0 s0 st /basin_sound; apply.
- by move=> x y /on_programP /(optimal_certificate_sound R).
- by move=> y /on_programP /(@infeasible_certificate_sound R).
- by move=> x ray /on_programP /(unbounded_certificate_sound (R := R)).
Qed.
