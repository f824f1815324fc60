"""From HiGHS's guess to an exact answer. Floats only shorten the way: exact pivots would get there alone."""

from collections.abc import Callable
from functools import cache

from certify.certificate import Step
from certify.problem.program import LinearProgram
from certify.provers.optimum.auxiliary import least_violation, sides, steepest_ray
from certify.provers.optimum.exact_program import ExactProgram
from certify.provers.optimum.floats import Arrays, in_floats
from certify.provers.optimum.highs import Basis, Belief, FloatProgram, Guess, solve
from certify.provers.optimum.refinement import fault_bits, refinements
from certify.provers.optimum.simplex import pivots
from certify.provers.optimum.vertex import Answer, Vertex
from certify.wording import counted

# Refinement is left after so many rounds in a row that find nothing better, and tried again after so many pivots.
_PATIENCE, _FIRST_PIVOTS = 6, 16

# To be asked when HiGHS believes that there is no optimum. It gives the proof of that, if HiGHS is right.
Doubt = Callable[[], Answer | None]


class Search:
    def __init__(self, max_precision: int, race: bool, advance: Callable[[], None]) -> None:
        self._max_precision, self._race, self._advance = max_precision, race, advance
        self.steps: list[Step] = []

    def decide(self, program: LinearProgram, exact: ExactProgram, floats: FloatProgram, guess: Guess) -> Answer:
        """Of one program in three forms. None of its bounds may cross."""
        (belief, basis), doubt = guess, cache(lambda: self._without_optimum(program))
        self.steps.append(Step("HiGHS", "guessed", belief.value, "float64"))
        if belief is not Belief.OPTIMAL and (answer := doubt()):
            return answer
        return self._solve("The program", exact, floats, basis, doubt)

    def _without_optimum(self, program: LinearProgram) -> Answer | None:
        nearest = self._auxiliary("Its least violation", least_violation(program))
        if nearest.cost:
            # The two sides of a row cannot both be missed by t > 0, so at most one has a multiplier.
            y, rows = nearest.witness["y"], sides(program)
            return Answer("infeasible", {"y": y._replace(entries={rows[k][0]: y.entries[k] for k in y.entries})})
        steepest = self._auxiliary("Its steepest ray", steepest_ray(program))
        return Answer("unbounded", {"x": nearest.witness["x"], "ray": steepest.witness["x"]}) if steepest.cost else None

    def _auxiliary(self, name: str, program: LinearProgram) -> Answer:
        floats = in_floats(arrays := Arrays(program))
        return self._solve(name, ExactProgram(arrays), floats, solve(floats, race=self._race).basis, lambda: None)

    def _solve(
        self, name: str, program: ExactProgram, floats: FloatProgram, basis: Basis | None, doubt: Doubt
    ) -> Answer:
        rounds = made = 0

        def refined(start: Basis) -> Vertex | Answer:
            """An answer, or else the best vertex that refinement finds."""
            nonlocal rounds
            best, idle = Vertex(program, start, may_be_rough=True), 0
            for belief, vertex in refinements(best, floats, self._max_precision):
                self._advance()
                rounds += 1
                best, idle = (vertex, 0) if _badness(vertex) < _badness(best) else (best, idle + 1)
                if belief is Belief.NO_OPTIMUM and not best.is_optimal and (answer := doubt()):
                    return answer
                if idle == _PATIENCE:
                    break
            return best.answer() if best.is_optimal else best

        found = refined(basis or program.slack_basis())
        if isinstance(found, Vertex):
            # Refinement may end this walk early, but never diverts it, so it does end.
            walk, next_try = pivots(Vertex(program, found.basis) if found.is_rough else found), _FIRST_PIVOTS
            while not isinstance(found, Answer):
                self._advance()
                if isinstance(step := next(walk), Answer):
                    found = step
                elif (made := made + 1) == next_try:
                    found, next_try = refined(step), 2 * next_try
        effort = f"{counted(rounds, 'refinement')} and {counted(made, 'exact pivot')}"
        self.steps.append(Step(name, "done", f"{found.status}, after {effort}", "exact"))
        return found


def _badness(vertex: Vertex) -> tuple[bool, float]:
    """Pivots finish far sooner from a vertex that has only one kind of fault."""
    return bool(vertex.violations and vertex.descents), fault_bits(vertex)
