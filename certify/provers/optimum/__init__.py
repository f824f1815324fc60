"""The exact optimum of a linear program, or a proof that it has none (docs/using/optimum.md).

    program → balance → guess, by highs → vertex, solved exactly → auditor
                                            ↑ ↓
                                    refinement, simplex

`search` drives the middle of that line, on the program or on the `auxiliary` ones, and `prover` its ends.
"""
