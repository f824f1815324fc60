(* What a formula in a certificate means. This file only defines.
   It has square roots, so R is a real closed field, such as the real numbers. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp matrix.
From Certify Require Import Data Statement.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* A formula is a list of lines. Each gives a matrix, and names earlier lines by number, from 0. *)
Inductive line :=
| InputX | InputS | InputGap | InputPrevious
| Constant (rows : seq (seq Q))
| Pick (operands : seq N) (at_places : seq (seq N))
| Plus (a b : N) | Minus (a b : N) | Times (a b : N) | Over (a b : N)
| Larger (a b : N) | Smaller (a b : N) | Where (test a b : N)
| Root (a : N) | Transpose (a : N) | MatrixProduct (a b : N) | Solve (a b : N)
| Newton (H r : N) | Update (M : N) (b phi : Q).

Definition provided T (defined : bool) (result : T) := if defined then Some result else None.
Definition with_both S T (f : S -> S -> option T) (u v : option S) :=
  if (u, v) is (Some u, Some v) then f u v else None.
Definition every_one T (l : seq (option T)) := provided (all isSome l) (pmap id l).

(* A single row or column is repeated to fit the other operand, as in NumPy. *)
Definition stretches (size wanted : nat) := Nat.eqb size 1 || Nat.eqb size wanted.
Definition stretched (size i : nat) := if Nat.eqb size 1 then 0%N else i.

Section Meaning.
Variable R : rcfType.

(* A matrix whose size is not part of its type. *)
Record array := Array { row_count : nat; column_count : nat; element : nat -> nat -> R }.

Definition has_shape (h w : nat) u := (row_count u == h) && (column_count u == w).
Definition as_matrix h w (u : array) : 'M[R]_(h, w) := \matrix_(i, j) element u i j.
Definition as_array h w (M : 'M[R]_(h, w)) :=
  Array h w (fun i j => if (insub i, insub j) is (Some i, Some j) then M i j else 0).

Definition all_elements (test : R -> bool) u :=
  [forall i : 'I_(row_count u), forall j : 'I_(column_count u), test (element u i j)].
Definition each_element (defined : R -> bool) (f : R -> R) u :=
  provided (all_elements defined u) (Array (row_count u) (column_count u) (fun i j => f (element u i j))).
Definition spread u i j := element u (stretched (row_count u) i) (stretched (column_count u) j).
Definition row_by_row u := [seq element u i j | i <- iota 0 (row_count u), j <- iota 0 (column_count u)].

Definition combined (f : R -> R -> R) u v :=
  let h := maxn (row_count u) (row_count v) in let w := maxn (column_count u) (column_count v) in
  provided [&& stretches (row_count u) h, stretches (row_count v) h,
               stretches (column_count u) w & stretches (column_count v) w]
    (Array h w (fun i j => f (spread u i j) (spread v i j))).

Definition selected test u v :=
  let h := row_count u in let w := column_count u in
  provided (has_shape h w v && (has_shape 1 1 test || has_shape h w test))
    (Array h w (fun i j => if 0 < spread test i j then element u i j else element v i j)).

(* u where the test is positive, and v elsewhere. A branch that no element takes need not be defined. *)
Definition branched (u v : option array) test :=
  if all_elements (fun c => 0 < c) test then with_both (selected test) u u else
  if all_elements (fun c => c <= 0) test then with_both (selected test) v v else with_both (selected test) u v.

Variables (m n : nat) (A : 'M[R]_(m, n)).

(* d_x above d_s, where A d_x = 0, d_s = A^T y and d_x + H d_s = r. *)
Definition solvable (H : 'M[R]_n) := A *m (H *m A^T) \in unitmx.
Definition newton (H : 'M[R]_n) (r : 'cV[R]_n) :=
  let y := invmx (A *m (H *m A^T)) *m (A *m r) in col_mx (r - H *m A^T *m y) (A^T *m y).

Variables (x s : 'cV[R]_n) (previous : option 'M[R]_n).

(* With b = 1 and phi = 0 this is update (3.9) of a symmetric M. *)
Definition updated (M : 'M[R]_n) (b phi : R) :=
  let v := M *m s in let g := dot x s in let curvature := dot s v in
  let y := g^-1 *: x - curvature^-1 *: v in
  M - curvature^-1 *: (v *m v^T) + (b / g) *: (x *m x^T) + (phi * curvature) *: (y *m y^T).

(* None is undefined. So is a line that needs an undefined one. *)
Definition line_value (earlier : seq (option array)) (l : line) : option array :=
  let operand a := nth None earlier (N.to_nat a) in
  let binary f a b := with_both f (operand a) (operand b) in
  match l with
  | InputX => Some (as_array x)
  | InputS => Some (as_array s)
  | InputGap => Some (as_array (x^T *m s))
  | InputPrevious => omap (@as_array n n) previous
  | Constant rows => Some (Array (size rows) (size (head [::] rows)) (fun i j => of_Q (entry (nth [::] rows i) j)))
  | Pick operands at_places =>
    if every_one (map operand operands) isn't Some parts then None else
    let elements := flatten (map row_by_row parts) in
    Some (Array (size at_places) (size (head [::] at_places))
            (fun i j => elements`_(N.to_nat (nth N0 (nth [::] at_places i) j))))
  | Plus a b => binary (combined (fun y z => y + z)) a b
  | Minus a b => binary (combined (fun y z => y - z)) a b
  | Times a b => binary (combined (fun y z => y * z)) a b
  | Over a b => with_both (combined (fun y z => y * z)) (operand a)
                  (obind (each_element (fun z => z != 0) (fun z => z^-1)) (operand b))
  | Larger a b => binary (combined Num.max) a b
  | Smaller a b => binary (combined Num.min) a b
  | Where test a b => obind (branched (operand a) (operand b)) (operand test)
  | Root a => obind (each_element (fun z => 0 <= z) Num.sqrt) (operand a)
  | Transpose a => omap (fun u => Array (column_count u) (row_count u) (fun i j => element u j i)) (operand a)
  | MatrixProduct a b => binary (fun u v => let k := column_count u in
      provided (row_count v == k) (as_array (as_matrix (row_count u) k u *m as_matrix k (column_count v) v))) a b
  | Solve a b => binary (fun u v => let k := row_count u in
      provided [&& column_count u == k, row_count v == k & as_matrix k k u \in unitmx]
        (as_array (invmx (as_matrix k k u) *m as_matrix k (column_count v) v))) a b
  | Newton H r => binary (fun H r =>
      provided [&& has_shape n n H, has_shape n 1 r & solvable (as_matrix n n H)]
        (as_array (newton (as_matrix n n H) (as_matrix n 1 r)))) H r
  | Update M b phi => obind (fun M =>
      provided [&& has_shape n n M, dot x s != 0 & dot s (as_matrix n n M *m s) != 0]
        (as_array (updated (as_matrix n n M) (of_Q b) (of_Q phi)))) (operand M)
  end.

Definition line_values (formula : seq line) :=
  foldl (fun earlier l => rcons earlier (line_value earlier l)) [::] formula.

Definition shaped h w (value : option array) := obind (fun u => provided (has_shape h w u) (as_matrix h w u)) value.

(* The last line, if it is defined and is h by w. *)
Definition formula_value h w formula := shaped h w (last None (line_values formula)).

End Meaning.
