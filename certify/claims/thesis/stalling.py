"""Theorem 4.3 fails, and a bound on T mends it. Coq proves both, and docs/mathematics/additions.md says how."""

from certify.claims.ledger import cited, computed, contradicted_by, proved_in_coq
from certify.claims.verdicts import REFUTED, Finding


@proved_in_coq("theorem-4.3-stall", "theorem_4_3_stall")
def stall() -> None:
    """For A = (1, 0, 0, 0), x⁰ = (1, 1, 2, 1), s⁰ = (4, 1, 1, 1), any γ in [0, 1] and any ρ > 0, Algorithm 4.1 has a
    run with exact line searches in which no entry ever moves by more than 1/4, and so the gap stays above 7.

    Reading: This is not in the thesis. It is `stall_statement` in proofs/coq/definitions/Potential.v.
    """


@computed("theorem-4.3", REFUTED, coq="theorem_4_3_stall")
def global_convergence() -> Finding:
    """Algorithm 4.1 converges to an optimal pair for every fixed γ in [0, 1] and ρ > 0, whichever T in 𝒯₁ it takes.

    Substance: At γ = 1 the gap never changes, by Theorem 4.2. It fails for every γ < 1 too, γ = 0 included, because 𝒯₁
    puts no bound on T. The counterexample chooses T against the algorithm.

    Left to Coq: The counterexample.

    Corrected by: theorem-4.3-bounded

    See: section-4.2-polynomial-bound
    """
    return contradicted_by("theorem-4.3-stall")


@proved_in_coq("theorem-4.3-bounded", "theorem_4_3_bounded bounded_run_exists")
def bounded_convergence() -> None:
    """Let γ < 1, and let each T² lie between XS⁻¹/κ and κXS⁻¹. If K iterations of Algorithm 4.1 leave a gap above ε,
    then K ≤ 8κnB² ln B / min(1, ρ(1 − γ))², where B = exp(1 + ψ(x⁰, s⁰))·((x⁰)ᵀs⁰/ε)^ρ.

    Reading: This is not in the thesis. It is `bounded_statement` in proofs/coq/definitions/Potential.v, for ρ > 0,
    κ ≥ 1 and ε > 0. It does not say that each line search has a minimiser, which section-4.1-line-search refutes.
    `bounded_run_statement` gives an endless run in which each has one.
    """


@cited("section-4.2-polynomial-bound", "The thesis takes it from Tunçel (2001), in section 4.2.")
def second_order_convergence() -> None:
    """Algorithm 4.2, which keeps T in 𝒯₂(ξ) for a constant ξ, needs only a polynomial number of iterations.

    It is about another algorithm than Theorem 4.3, whose correction is theorem-4.3-bounded.
    """
