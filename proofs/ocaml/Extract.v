(* The verified checker as OCaml. Coq's integers become Zarith's, and each line below is trusted
   to compute what the Coq function does. Coq's own two files map the types, + - * / and compare. *)
From Coq Require Import ZArith ExtrOcamlZBigInt ExtrOcamlNatBigInt ExtrOcamlNativeString.
From Certify Require Import Checker.

Extract Inlined Constant Pos.eqb => "Big.equal".
Extract Inlined Constant Z.eqb => "Big.equal".
Extract Inlined Constant N.ltb => "Big.lt".
Extract Constant Pos.ggcd => "(fun a b -> let g = Big.gcd a b in g, (Big.divexact a g, Big.divexact b g))".
Extract Constant Z.sqrt => "(fun a -> if Big.sign a < 0 then Big.zero else Big.sqrt a)".
Extract Constant Z.log2 => "(fun a -> if Big.sign a > 0 then Big.of_int (Big.log2 a) else Big.zero)".
Extract Constant Pos.of_succ_nat => "Big.succ".
Extract Constant Pos.to_nat => "Fun.id".
Extract Constant Nat.ltb => "Big.lt".

Extraction "verified.ml" check.
Print Assumptions checker_sound.
