* Every section and every bound type, in free columns. Café crème.
NAME sample
OBJSENSE MAXIMIZE
OBJNAME gain
ROWS
 N spare
 N gain
 L at_most
 G at_least
 E upward
 E downward
 E equal
COLUMNS
 boxed gain 0.1 at_most 1
 boxed spare 9
 fixed gain -2 at_least 1.5D+01
 free upward 1/3 downward -.5
 minus equal 1e-12 at_most 0
 plus gain 3. equal 2
RHS
 rhs gain 7 at_most 4
 rhs at_least 1 upward 4
 rhs downward 4
RANGES
 range at_most -3 at_least -2
 range upward 2 downward -2
BOUNDS
 LO bound boxed -1
 UP bound boxed 2.5
 FX bound fixed 0.3
 FR bound free
 MI bound minus
 UP bound minus 6
 PL bound plus
ENDATA
