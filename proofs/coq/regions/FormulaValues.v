(* A formula in any arithmetic. Where this gives a line a value, the line is defined and has a value in it. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Arithmetic Statement Forms Vectors Intervals Arithmetics Matrices Formula Newton.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Record sized T := Sized { high : nat; wide : nat; cells : table T }.

Definition rectangular T (rows : seq (seq T)) := all (length_is (size (head [::] rows))) rows.

(* No line takes more roots in a row than this. *)
Definition root_depth (formula : seq line) := count (fun l => if l is Root _ then true else false) formula.

Section Evaluation.
Variables (T : Type) (ar : arithmetic T).
Implicit Type U : sized T.

Definition is_shaped h w U := Nat.eqb (high U) h && Nat.eqb (wide U) w.
Definition all_cells test U := every_cell (high U) (wide U) (fun i j => test (cell ar (cells U) i j)).
Definition cell_list U := [seq cell ar (cells U) i j | i <- iota 0 (high U), j <- iota 0 (wide U)].
Definition spread_cell U i j := cell ar (cells U) (stretched (high U) i) (stretched (wide U) j).

Definition each_cell f U :=
  omap (Sized (high U) (wide U)) (tpartial ar (high U) (wide U) (fun i j => f (cell ar (cells U) i j))).

Definition combine (f : T -> T -> T) U V :=
  let h := Nat.max (high U) (high V) in let w := Nat.max (wide U) (wide V) in
  if [&& stretches (high U) h, stretches (high V) h, stretches (wide U) w & stretches (wide V) w]
  then Some (Sized h w (tabulate h w (fun i j => f (spread_cell U i j) (spread_cell V i j)))) else None.

Definition select Test U V :=
  let: Sized h w M := U in
  if ~~ (is_shaped h w V && (is_shaped 1 1 Test || is_shaped h w Test)) then None else
  omap (Sized h w) (tpartial ar h w (fun i j => n_where ar (spread_cell Test i j) (cell ar M i j) (cell ar (cells V)
    i j))).

(* The operands that `where` needs. *)
Definition needed S (Test : sized T) (a b : S) :=
  if all_cells (is_positive ar) Test then (a, a) else
  if [&& Nat.ltb 0 (high Test), Nat.ltb 0 (wide Test) & all_cells (is_at_most0 ar) Test] then (b, b) else (a, b).

Variables (n : nat) (Rows : frame) (X S : table T) (Gap : T) (Previous : option (table T)).

Definition tupdate M b phi :=
  let V := tproduct ar n n 1 M S in let Curvature := cell ar (tproduct ar 1 n 1 (ttranspose ar n 1 S) V) 0 0 in
  if (n_inv ar Gap, n_inv ar Curvature) isn't (Some Per_gap, Some Per_curvature) then None else
  let scaled F := tmap ar n 1 (fun G => n_mul ar G F) in
  let add F V M := tmap2 ar n n (n_add ar) M (tproduct ar n 1 n (scaled F V) (ttranspose ar n 1 V)) in
  let Y := tmap2 ar n 1 (n_sub ar) (scaled Per_gap X) (scaled Per_curvature V) in
  Some (add (n_mul ar (n_fraction ar phi) Curvature) Y
         (add (n_mul ar (n_fraction ar b) Per_gap) X (add (n_opp ar Per_curvature) V M))).

Definition enclose_line (earlier : seq (option (sized T))) l : option (sized T) :=
  let operand a := nth None earlier (N.to_nat a) in
  let binary f a b := with_both f (operand a) (operand b) in
  match l with
  | InputX => Some (Sized n 1 X)
  | InputS => Some (Sized n 1 S)
  | InputGap => Some (Sized 1 1 [:: [:: Gap]])
  | InputPrevious => omap (Sized n n) Previous
  | Constant rows =>
    let: (h, w) := (size rows, size (head [::] rows)) in
    if rectangular rows then Some (Sized h w (tfractions ar h w rows)) else None
  | Pick operands at_places =>
    if every_one (map operand operands) isn't Some parts then None else
    let: (h, w) := (size at_places, size (head [::] at_places)) in
    let elements := flatten (map cell_list parts) in let count := N.of_nat (count_of elements) in
    if rectangular at_places && all (all (N.ltb^~ count)) at_places
    then Some (Sized h w (tabulate h w (fun i j => nth (n_zero ar) elements (N.to_nat (nth N0 (nth [::] at_places i)
      j)))))
    else None
  | Plus a b => binary (combine (n_add ar)) a b
  | Minus a b => binary (combine (n_sub ar)) a b
  | Times a b => binary (combine (n_mul ar)) a b
  | Over a b => with_both (combine (n_mul ar)) (operand a) (obind (each_cell (n_inv ar)) (operand b))
  | Larger a b => binary (combine (n_larger ar)) a b
  | Smaller a b => binary (combine (n_smaller ar)) a b
  | Where test a b =>
    obind (fun Test => let UV := needed Test (operand a) (operand b) in with_both (select Test) UV.1 UV.2)
      (operand test)
  | Root a => obind (each_cell (n_root ar)) (operand a)
  | Transpose a => omap (fun '(Sized h w M) => Sized w h (ttranspose ar h w M)) (operand a)
  | MatrixProduct a b => binary (fun '(Sized h k M) '(Sized k' w N) =>
      if Nat.eqb k' k then Some (Sized h w (tproduct ar h k w M N)) else None) a b
  | Solve a b => binary (fun '(Sized k l M) '(Sized k' w N) =>
      if Nat.eqb l k && Nat.eqb k' k then omap (Sized k w) (tsolve ar k w M N) else None) a b
  | Newton H r => binary (fun H r =>
      if is_shaped n n H && is_shaped n 1 r then omap (Sized (n + n) 1) (tnewton ar n Rows (cells H) (cells r)) else
        None) H r
  | Update M b phi =>
    obind (fun M => if is_shaped n n M then omap (Sized n n) (tupdate (cells M) b phi) else None) (operand M)
  end.

Definition enclose_lines formula := foldl (fun earlier l => rcons earlier (enclose_line earlier l)) [::] formula.

Definition of_shape h w (value : option (sized T)) := obind (fun U => provided (is_shaped h w U) (cells U)) value.

End Evaluation.

(* At a point Z, which is x above s. *)
Definition tgap T (ar : arithmetic T) n Z := cell ar (tproduct ar 1 n 1 (ttranspose ar n 1 Z) (drop n Z)) 0 0.
Definition lines_at T (ar : arithmetic T) n Rows Z Previous :=
  enclose_lines ar n Rows Z (drop n Z) (tgap ar n Z) Previous.

Lemma related_nth S V (P : S -> V -> Prop) t v ts vs :
  P t v -> List.Forall2 P ts vs -> forall i, P (nth t ts i) (nth v vs i).
Proof. by move=> Ptv; elim=> [|? ? ? ? ? _ IH] [|i] //=. Qed.

(* Each item of such a list is made from those before it. *)
Lemma built_nth S V (f : seq V -> S -> V) s v l : let built :=
  foldl (fun earlier a => rcons earlier (f earlier a)) [::] l in
  size built = size l /\ forall k, (k < size l)%N -> nth v built k = f (take k built) (nth s l k).
Proof.
elim/last_ind: l => // l a /=; rewrite foldl_rcons !size_rcons; move: (foldl _ _ l) => built [sizeE IH].
split=> [|k]; rewrite ?sizeE // ltnS => kl; rewrite -[in take _ _]cats1 takel_cat ?sizeE // !nth_rcons sizeE.
by case: ltngtP kl => // [/IH //|-> _]; rewrite -sizeE take_size.
Qed.

Section Soundness.
Variables (R : rcfType) (I T : Type) (ar : arithmetic T) (models : T -> (I -> R) -> Prop).
Hypothesis ok : sound ar models.
Local Notation fits := (fits ar models).

Definition cellwise h w M (f : I -> nat -> nat -> R) :=
  forall i j, (i < h)%N -> (j < w)%N -> models (cell ar M i j) (fun p => f p i j).

(* None says nothing. *)
Definition agrees (value : option (sized T)) (u : I -> option (array R)) : Prop :=
  if value isn't Some (Sized h w M) then True else
    exists2 f, (forall p, u p = Some (Array h w (f p))) & cellwise h w M f.

Lemma agrees_ext value u v : agrees value u -> u =1 v -> agrees value v.
Proof. by case: value => // -[h w M] [f uE Mf] same; exists f => // p; rewrite -same. Qed.

Lemma as_arrayP h w M (N : I -> 'M_(h, w)) : fits M N -> agrees (Some (Sized h w M)) (fun p => Some (as_array (N p))).
Proof.
move=> MN; exists (fun p => element (as_array (N p))) => // i j ih jw.
by rewrite /= !insubT; apply: (MN (Ordinal ih) (Ordinal jw)).
Qed.

Lemma as_matrixP h w M f : cellwise h w M f -> fits M (fun p => as_matrix h w (Array h w (f p))).
Proof. by move=> Mf i j; apply: (n_ext ok (Mf i j _ _)) => // p; rewrite mxE. Qed.

Lemma tabulatedP h w F f : (forall i j, (i < h)%N -> (j < w)%N -> models (F i j) (fun p => f p i j)) ->
  cellwise h w (tabulate h w F) f.
Proof. by move=> Ff i j ih jw; rewrite cell_tabulate //; apply: Ff. Qed.

Lemma unaryP F (f : I -> array R -> option (array R)) value u :
  (forall h w M g, cellwise h w M g -> agrees (F (Sized h w M)) (fun p => f p (Array h w (g p)))) ->
  agrees value u -> agrees (obind F value) (fun p => obind (f p) (u p)).
Proof. by move=> Ff; case: value => // -[h w M] [g uE /Ff Mg]; apply: agrees_ext Mg _ => p; rewrite uE. Qed.

Lemma binaryP F f U V u v :
  (forall h w M g h' w' M' g', cellwise h w M g -> cellwise h' w' M' g' ->
     agrees (F (Sized h w M) (Sized h' w' M')) (fun p => f (Array h w (g p)) (Array h' w' (g' p)))) ->
  agrees U u -> agrees V v -> agrees (with_both F U V) (fun p => with_both f (u p) (v p)).
Proof.
move=> Ff; case: U V => // -[h w M] [] // [h' w' M'] [g uE Mg] [g' vE Mg'].
by apply: agrees_ext (Ff _ _ _ _ _ _ _ _ Mg Mg') _ => p; rewrite uE vE.
Qed.

Lemma all_elementsP (test : R -> bool) h w g :
  reflect (forall i j, (i < h)%N -> (j < w)%N -> test (g i j)) (all_elements test (Array h w g)).
Proof.
apply: (iffP forallP) => [every i j ih jw|every i]; last by apply/forallP => j; apply: every.
exact: (forallP (every (Ordinal ih)) (Ordinal jw)).
Qed.

Lemma each_cellP F (defined : R -> bool) f U u :
  (forall G K z, models G z -> F G = Some K -> (forall p, defined (z p)) /\ models K (fun p => f (z p))) ->
  agrees U u -> agrees (obind (each_cell ar F) U) (fun p => obind (each_element defined f) (u p)).
Proof.
move=> Ff; apply: unaryP => h w M g Mg; rewrite /each_cell /=; case result: tpartial => [N|] //.
have both i j ih jw := Ff _ _ _ (Mg i j ih jw) (tpartialP result ih jw).
exists (fun p i j => f (g p i j)) => [p|i j ih jw]; last by case: (both i j).
by rewrite /each_element (introT (all_elementsP _ _ _ _)) // => i j ih jw; case: (both i j).
Qed.

Lemma stretched_lt a b i : stretches a b -> (i < b)%N -> (stretched a i < a)%N.
Proof. by rewrite /stretches /stretched !eqbE; case: eqP => [->|_ /eqP ->]. Qed.

Lemma maxE a b : Nat.max a b = maxn a b.
Proof. by case: leqP => [/ssrnat.leP/Nat.max_r|/ltnW/ssrnat.leP/Nat.max_l]. Qed.

Lemma combineP F f U V u v :
  (forall G K y z, models G y -> models K z -> models (F G K) (fun p => f (y p) (z p))) ->
  agrees U u -> agrees V v -> agrees (with_both (combine ar F) U V) (fun p => with_both (combined f) (u p) (v p)).
Proof.
move=> Ff; apply: binaryP => h w M g h' w' M' g' Mg Mg'; rewrite /combine /combined /= !maxE.
case: and4P => // -[? ? ? ?]; eexists; first by move=> p; reflexivity.
by apply: tabulatedP => i j ih jw; apply: Ff; [apply: Mg|apply: Mg']; apply: stretched_lt; eassumption.
Qed.

Lemma is_shapedE h w h' w' (M : table T) (g : nat -> nat -> R) :
  has_shape h w (Array h' w' g) = is_shaped h w (Sized h' w' M).
Proof. by rewrite /is_shaped !eqbE. Qed.

Lemma is_shapedP h w h' w' (M : table T) : reflect (h' = h /\ w' = w) (is_shaped h w (Sized h' w' M)).
Proof. by rewrite /is_shaped !eqbE; apply: (iffP andP) => -[/eqP ? /eqP ?]. Qed.

Lemma branchedP k l C c U V u v : cellwise k l C c -> agrees U u -> agrees V v ->
  let UV := needed ar (Sized k l C) U V in
  agrees (with_both (select ar (Sized k l C)) UV.1 UV.2) (fun p => branched (u p) (v p) (Array k l (c p))).
Proof.
move=> Cc; have selectP h w M g h' w' M' g' : cellwise h w M g -> cellwise h' w' M' g' ->
    agrees (select ar (Sized k l C) (Sized h w M) (Sized h' w' M'))
      (fun p => selected (Array k l (c p)) (Array h w (g p)) (Array h' w' (g' p))).
  move=> Mg Mg'; rewrite /select; case: (boolP (_ && _)) => // shapes; case result: tpartial => [N|] //.
  eexists=> [p|i j ih jw]; first by rewrite /selected (is_shapedE _ _ _ _ M') !(is_shapedE _ _ _ _ C) shapes;
    reflexivity.
  case/andP: shapes Mg' => /is_shapedP [-> ->] test Mg'.
  apply: (n_whereP ok _ (Mg i j ih jw) (Mg' i j ih jw) (tpartialP result ih jw)).
  by case/orP: test Cc => /is_shapedP [-> ->]; apply=> //; apply: stretched_lt; [|eassumption| |eassumption];
     rewrite /stretches Nat.eqb_refl orbT.
have both W W' y y' : agrees W y -> agrees W' y' ->
    agrees (with_both (select ar (Sized k l C)) W W') (fun p => with_both (selected (Array k l (c p))) (y p) (y' p)).
  case: W W' => // -[h w M] [] // [h' w' M'] [g yE Mg] [g' y'E Mg'].
  by apply: agrees_ext (selectP _ _ _ _ _ _ _ _ Mg Mg') _ => p; rewrite yE y'E.
move=> Uu Vv; rewrite /needed /branched; case: ifP => [/every_cellP sign|_].
  apply: agrees_ext (both _ _ _ _ Uu Uu) _ => p; case: all_elementsP => // -[] i j ik jl.
  exact: (is_positiveP ok (Cc i j ik jl) (sign i j ik jl)).
case: and3P => [[]|_].
  rewrite !ltbE => k0 l0 /every_cellP sign; have {}sign p i j ik jl :=
    is_at_most0P ok (Cc i j ik jl) (sign i j ik jl) p.
  apply: agrees_ext (both _ _ _ _ Vv Vv) _ => p.
  by case: all_elementsP => [/(_ _ _ k0 l0)|_]; [rewrite ltNge sign|case: all_elementsP => // -[]; apply: sign].
case: U V Uu Vv => // -[h w M] [] // [h' w' M'] [g uE Mg] [g' vE Mg']; rewrite [with_both _ _ _]/with_both;
  cbn [fst snd].
case: select (selectP _ _ _ _ _ _ _ _ Mg Mg') => // -[a b N] [f + Nf].
rewrite /selected; cbn [row_count column_count element] => fE.
pose pick p := if all_elements (fun z => 0 < z) (Array k l (c p)) then (g p, g p) else
  if all_elements (fun z => z <= 0) (Array k l (c p)) then (g' p, g' p) else (g p, g' p).
have known p : [/\ (a, b, h', w') = (h, w, h, w), has_shape 1 1 (Array k l (c p)) || has_shape h w (Array k l (c p)) &
    f p = fun i j => if 0 < spread (Array k l (c p)) i j then g p i j else g' p i j].
  by move: (fE p); case: andP => // -[/andP[/eqP /= -> /eqP /= ->] ?] [<- <- <-].
exists (fun p i j => if 0 < spread (Array k l (c p)) i j then (pick p).1 i j else (pick p).2 i j) => [p|i j ia jb].
  have [[-> -> hE wE] test _] := known p; rewrite uE vE hE wE /pick /with_both; cbn [row_count column_count element].
  by rewrite test /has_shape !eqxx; case: ifP => //; case: ifP.
apply: (n_ext ok (Nf i j ia jb)) => p; have [[aE bE _ _] test ->] := known p.
have [ik jl] : (stretched k i < k)%N /\ (stretched l j < l)%N.
  by case/orP: test => /andP[/eqP /= -> /eqP /= ->] //; rewrite -aE -bE /stretched !eqbE; split; case: eqP => // ->.
rewrite /pick /spread /=; case: all_elementsP => [-> //|_]; case: all_elementsP => // sign.
by rewrite ltNge sign.
Qed.

Lemma cell_listP h w M g : cellwise h w M g ->
  exists2 l, List.Forall2 models (cell_list ar (Sized h w M)) l & forall p,
    row_by_row (Array h w (g p)) = [seq y p | y <- l].
Proof.
move=> Mg; exists [seq (fun p => g p i j) | i <- iota 0 h, j <- iota 0 w]; last by move=> p; rewrite map_allpairs.
rewrite /cell_list /= -(val_enum_ord h) -(val_enum_ord w); move: (enum 'I_w) => columns.
elim: (enum 'I_h) => //= i rows; apply: List.Forall2_app.
by elim: columns => //= j l IH; constructor=> //; apply: Mg.
Qed.

Lemma pickedP J (operands : seq J) Operand operand Parts :
  (forall a, agrees (Operand a) (operand^~ a)) -> every_one (map Operand operands) = Some Parts ->
  exists2 parts, (forall p, every_one (map (operand p) operands) = Some (parts p)) &
  exists2 l, List.Forall2 models (flatten (map (cell_list ar) Parts)) l &
    forall p, flatten (map (@row_by_row R) (parts p)) = [seq y p | y <- l].
Proof.
move=> known; rewrite /every_one; case: (boolP (all _ _)) => // + [<-].
elim: operands => [_|a rest IH /=]; first by exists (fun=> [::]) => //=; exists [::].
case: (Operand a) (known a) => // -[h w M] [g gE /cell_listP [k ? kE]] /IH [parts partsE [l ? lE]].
exists (fun p => Array h w (g p) :: parts p) => [p|]; first by rewrite gE /=; case: all (partsE p) => // -[->].
by exists (k ++ l) => [|p]; [apply: List.Forall2_app|rewrite map_cat -kE -lE].
Qed.

Lemma of_shapeP h w value u M : agrees value u -> of_shape h w value = Some M ->
  exists2 N, (forall p, shaped h w (u p) = Some (N p)) & fits M N.
Proof.
case: value => // -[h' w' M'] [g uE] /=; case: is_shapedP uE => // -[-> ->] uE /as_matrixP Mg [<-].
by eexists; last exact: Mg; move=> p; rewrite uE /= /has_shape !eqxx.
Qed.

Variables (m n : nat) (A : 'M[R]_(m, n)) (Rows : frame).
Hypothesis data : frames Rows A.

Lemma dotP U V (x s : I -> 'cV_n) : fits U x -> fits V s ->
  models (cell ar (tproduct ar 1 n 1 (ttranspose ar n 1 U) V) 0 0) (fun p => dot (x p) (s p)).
Proof. by move=> Ux Vs; apply: (n_ext ok (tproductP ok (ttransposeP ok Ux) Vs 0 0)) => p; rewrite dot_matrix. Qed.

Definition recalls (Previous : option (table T)) (previous : I -> option 'M[R]_n) : Prop :=
  if Previous is Some M then exists2 P, (forall p, previous p = Some (P p)) & fits M P else True.

Section Lines.
Variables (X S : table T) (Gap : T) (Previous : option (table T)) (x s : I -> 'cV[R]_n)
  (previous : I -> option 'M[R]_n).
Hypotheses (Xx : fits X x) (Ss : fits S s) (gap : models Gap (fun p => dot (x p) (s p))).
Hypothesis remembered : recalls Previous previous.

Lemma tupdateP U N (M : I -> 'M_n) b phi : fits U M -> tupdate ar n X S Gap U b phi = Some N ->
  [/\ forall p, dot (x p) (s p) != 0, forall p, dot (s p) (M p *m s p) != 0 &
      fits N (fun p => updated (x p) (s p) (M p) (of_Q b) (of_Q phi))].
Proof.
move=> UM; have V := tproductP ok UM Ss; have curvature := dotP Ss V; rewrite /tupdate.
case inverse: n_inv => [G|] //; have [? per_gap] := n_invP ok gap inverse.
case inverse': n_inv => [K|] // [<-]; have [? per_curvature] := n_invP ok curvature inverse'; split=> //.
have add F a W (v : I -> 'cV_n) L P (Fa : models F a) (Wv : fits W v) (LP : fits L P) :=
  taddP ok LP (tproductP ok (tscaleP ok Wv Fa) (ttransposeP ok Wv)).
have Y := tsubP ok (tscaleP ok Xx per_gap) (tscaleP ok V per_curvature).
apply: (fits_ext ok (add _ _ _ _ _ _ (n_mulP ok (n_fractionP ok phi) curvature) Y
  (add _ _ _ _ _ _ (n_mulP ok (n_fractionP ok b) per_gap) Xx (add _ _ _ _ _ _ (n_oppP ok per_curvature) V UM)))) => p.
by rewrite /updated -!scalemxAl scaleNr.
Qed.

Lemma enclose_lineP Earlier earlier l : (forall k, agrees (nth None Earlier k) (fun p => nth None (earlier p) k)) ->
  agrees (enclose_line ar n Rows X S Gap Previous Earlier l) (fun p =>
    line_value A (x p) (s p) (previous p) (earlier p) l).
Proof.
move=> known; have operand a := known (N.to_nat a).
case: l => [||||rows|operands at_places|a b|a b|a b|a b|a b|a b|c a b|a|a|a b|a b|a b|a b phi];
  cbn [enclose_line line_value].
- exact: as_arrayP.
- exact: as_arrayP.
- by apply: as_arrayP => i j; rewrite !ord1; apply: (n_ext ok gap) => p; rewrite dot_matrix.
- by case: Previous remembered => // M [P PE /as_arrayP MP]; apply: agrees_ext MP _ => p; rewrite PE.
- case: ifP => // _; eexists; first by move=> p; reflexivity.
  by apply: tabulatedP => i j _ _; apply: n_fractionP.
- case PartsE: every_one => [Parts|] //; case: ifP => // _.
  have [parts partsE [l Ll lE]] := pickedP (operand := fun p a => nth None (earlier p) (N.to_nat a)) operand PartsE.
  eexists; first by move=> p; rewrite partsE lE; reflexivity.
  apply: tabulatedP => i j _ _; move: (N.to_nat _) => k; apply: (n_ext ok (related_nth (n_zeroP ok) Ll k)) => p.
  by elim: l k {Ll lE} => [|y l IH] [|k] //=.
- by apply: (@combineP _ (fun y z => y + z)) => //; apply: (n_addP ok).
- by apply: (@combineP _ (fun y z => y - z)) => //; apply: n_subP.
- by apply: (@combineP _ (fun y z => y * z)) => //; apply: (n_mulP ok).
- by apply: (@combineP _ (fun y z => y * z)) (operand a) (each_cellP _ (operand b));
  [apply: (n_mulP ok)|apply: (n_invP ok)].
- by apply: (@combineP _ Num.max) => //; apply: n_largerP.
- by apply: (@combineP _ Num.min) => //; apply: n_smallerP.
- case: (nth None Earlier (N.to_nat c)) (operand c) => // -[k l C] [g gE Cg].
  by apply: agrees_ext (branchedP Cg (operand a) (operand b)) _ => p; rewrite gE.
- by apply: each_cellP (operand a); apply: (n_rootP ok).
- apply: unaryP (operand a) => h w M g Mg; eexists; first by move=> p; reflexivity.
  by apply: tabulatedP => i j jw ih; apply: Mg.
- apply: binaryP (operand a) (operand b) => h k M f k' w N g /as_matrixP Mf; rewrite eqbE; cbn [row_count column_count].
  by case: eqP => // -> /as_matrixP Ng; apply: (as_arrayP (tproductP ok Mf Ng)).
- apply: binaryP (operand a) (operand b) => k l M f k' w N g; rewrite !eqbE; cbn [row_count column_count].
  case: eqP => // -> /as_matrixP Mf; case: eqP => // -> /as_matrixP Ng; case solved: tsolve => [Z|] //.
  by have [unit /as_arrayP Zz] := tsolveP ok Mf Ng solved; apply: agrees_ext Zz _ => p; rewrite unit.
- apply: binaryP (operand a) (operand b) => k l M f k' w N g.
  case: is_shapedP => // -[-> ->] /as_matrixP Mf; case: is_shapedP => // -[-> ->] /as_matrixP Ng.
  case solved: tnewton => [Z|] //; have [unit /as_arrayP Zz] := tnewtonP ok data Mf Ng solved.
  by apply: agrees_ext Zz _ => p; rewrite unit /has_shape !eqxx.
- apply: unaryP (operand a) => h w M f; case: is_shapedP => // -[-> ->] /as_matrixP Mf.
  case result: tupdate => [N|] //; have [g0 c0 /as_arrayP NE] := tupdateP Mf result.
  by apply: agrees_ext NE _ => p; rewrite g0 c0 /has_shape !eqxx.
Qed.

Lemma enclose_linesP formula k : agrees (nth None (enclose_lines ar n Rows X S Gap Previous formula) k)
  (fun p => nth None (line_values A (x p) (s p) (previous p) formula) k).
Proof.
elim/last_ind: formula k => [k|rest l IH k]; first by rewrite nth_nil.
rewrite /enclose_lines foldl_rcons nth_rcons (built_nth _ l None _).1.
apply: (@agrees_ext _ (fun p => let earlier := line_values A (x p) (s p) (previous p) rest in
  if (k < size rest)%N then nth None earlier k else
  if k == size rest then line_value A (x p) (s p) (previous p) earlier l else None)); last first.
  by move=> p; rewrite /line_values foldl_rcons nth_rcons (built_nth _ l None _).1.
by case: ltnP => _; [apply: IH|case: eqP => // _; apply: enclose_lineP IH].
Qed.

Theorem evaluation_sound formula h w M :
  of_shape h w (last None (enclose_lines ar n Rows X S Gap Previous formula)) = Some M ->
  exists2 N, (forall p, formula_value A (x p) (s p) (previous p) h w formula = Some (N p)) & fits M N.
Proof.
rewrite -nth_last (built_nth _ InputX None _).1; apply: of_shapeP; apply: agrees_ext (enclose_linesP _ _) _ => p.
by rewrite -nth_last (built_nth _ InputX None _).1.
Qed.

End Lines.

Section Point.
Variables (Z : table T) (Previous : option (table T)) (z : I -> 'cV[R]_(n + n)) (previous : I -> option 'M[R]_n).
Hypothesis Zz : fits Z z.

Lemma tgapP : models (tgap ar n Z) (fun p => dot (usubmx (z p)) (dsubmx (z p))).
Proof. exact: dotP (upperP ok Zz) (lowerP ok Zz). Qed.

Hypothesis remembered : recalls Previous previous.
Definition lines_atP := enclose_linesP (upperP ok Zz) (lowerP ok Zz) tgapP remembered.
Definition last_lineP := evaluation_sound (upperP ok Zz) (lowerP ok Zz) tgapP remembered.

End Point.
End Soundness.
