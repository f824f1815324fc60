"""What an MPS file's sections mean. Where readers disagree, the choice gets a note."""

from fractions import Fraction

from certify.errors import InputError
from certify.formats import dialects
from certify.formats.conventions import SETS, Choices, named, option
from certify.formats.draft import ONE, ZERO, Draft, Limit
from certify.formats.mps_sections import EVERY_SET, Sections
from certify.problem.program import LinearProgram
from certify.wording import quoted, shown


def program_of(sections: Sections, text: str) -> LinearProgram:
    draft, choices, head = sections.draft, sections.draft.choices, dialects.opening(text)
    objective = _objective_row(sections, choices)
    costs = [ZERO] * len(draft.columns)
    for j, cost in sections.entries.get(objective, {}).items():
        costs[j] = cost
    # lp_solve holds a maximisation with its objective negated. It restores the costs only beside OBJSENSE.
    negated = choices.writer is dialects.LP_SOLVE and "origsense='max'" in head
    if negated and sections.maximise is None:
        costs = [-cost for cost in costs]
        note = "lp_solve wrote a maximisation with its costs negated, so their signs and the sense are restored"
        choices.chose(note, "--written-by unknown reads the file as it stands")
        maximise = choices.sense(True)
    else:
        maximise = _sense(sections.maximise, head, choices)
    constant = _constant(Fraction(sections.rhs.get(objective, ZERO)), negated, choices)
    _note_sets(sections, choices)

    rows = tuple(row for row, kind in sections.row_kinds.items() if kind != "N")
    sides = draft.right_hand_sides(sections.rhs.get(row, ZERO) for row in rows)
    intervals = [
        _interval(sections.row_kinds[row], side, sections.ranges.get(row), draft)
        for row, side in zip(rows, sides, strict=True)
    ]
    _bound_integers(sections, choices)
    # Every writer that we know says MI when it means it. Of the readers, the older ones free the column.
    lower, upper = draft.bounds(sections.lower, sections.upper, free_by_default=choices.writer is dialects.UNKNOWN)
    draft.note_unused(sections.unused)
    sets = [name for names in sections.sets.values() for name in names]
    if starred := [name for name in (*draft.columns, *sets) if name[0] == "*"]:
        note = f"an indented * begins a name, not a comment, in: {named(starred)}"
        choices.chose(note, "a comment has its * in the first column")
    A = draft.matrix((sections.entries[row] for row in rows), sections.in_order)
    row_lower, row_upper = (tuple(interval[side] for interval in intervals) for side in (0, 1))
    return draft.checked(
        LinearProgram(maximise, tuple(costs), constant, A, row_lower, row_upper, lower, upper, rows, (*draft.columns,))
    )


def _bound_integers(sections: Sections, choices: Choices) -> None:
    """An integer column with no bound at all is binary, to every solver that we know but lp_solve."""
    sections.draft.note_relaxed(sections.integers)
    columns = sections.columns
    bare = [
        name for name in sections.integers if not (columns[name] in sections.lower or columns[name] in sections.upper)
    ]
    if bare and choices.writer is not dialects.LP_SOLVE:
        sections.upper.update((columns[name], ONE) for name in bare)
        note = f"an integer variable with no bound lies in [0, 1], though lp_solve disagrees, for {named(bare)}"
        choices.chose(note, "give it the bound PL for no upper bound")


def _objective_row(sections: Sections, choices: Choices) -> str:
    free_rows = [row for row, kind in sections.row_kinds.items() if kind == "N"]
    asked = choices.options.objective_row
    choices.record(free_rows=tuple(free_rows))
    for source, row in (("OBJNAME", sections.objective), ("--objective-row", asked)):
        if row is not None and row not in free_rows:
            raise InputError(f"{source} gives {quoted(row)}, which is not an N row in ROWS")
    if not free_rows:
        choices.remark("there is no N row, so the objective is zero")
        return ""
    objective = asked or sections.objective or free_rows[0]
    if choices.writer is dialects.GLPK and objective != "R0000000" and not asked:
        note = f"GLPK wrote the free row {quoted(objective)} in place of the objective"
        # That of a MathProg model is also its first free row, under the name that its author gave it.
        if objective == next(iter(sections.row_kinds)) and objective != "R0000001":
            choices.record(lost_constant=None)
            choices.chose(f"{note}, which loses any constant term", "glpsol --wlp keeps it")
        else:
            choices.chose(f"{note}, which may be another function", "glpsol --wlp writes the objective itself")
    if others := [row for row in free_rows if row != objective]:
        note = f"the objective is {quoted(objective)}, and these other N rows are dropped: {named(others)}"
        if asked:
            choices.asked(note, "--objective-row")
        elif sections.objective or choices.writer is not dialects.UNKNOWN:
            choices.remark(note)
        else:
            choices.chose(note, "--objective-row NAME takes another")
    return objective


def _sense(stated: bool | None, head: str, choices: Choices) -> bool:
    writer = choices.writer
    in_comment = writer is dialects.PULP and "*sense:max" in head
    if choices.options.maximise is None:
        if stated is None and in_comment:
            choices.chose("the objective is maximised, as PuLP's *SENSE comment says", "--minimise changes this")
        elif stated is False and in_comment:
            choices.chose("the objective is minimised, as OBJSENSE overrules *SENSE", "--maximise changes this")
        elif stated is None and writer in (dialects.GLPK, dialects.CBC):
            choices.record(lost_sense=True)
            note = f"{writer.name} does not record the sense in an MPS file, so the objective is minimised"
            choices.chose(note, "--maximise changes this")
    return choices.sense(in_comment if stated is None else stated)


def _constant(rhs: Fraction, negated_by_lp_solve: bool, choices: Choices) -> Fraction:
    asked = choices.word("constant")
    negate = asked == "negated" if asked else choices.writer.negates_constant or negated_by_lp_solve
    constant = -rhs if negate else rhs
    if constant:
        note = f"the constant term is {shown(constant)}, {'minus ' * negate}the objective's right-hand side"
        if asked:
            choices.asked(note, f"--constant {asked}")
        else:
            other = "as-written" if negate else "negated"
            choices.chose(f"{note}, {choices.reason()}", f"--constant {other} gives {shown(-constant)}")
    return constant


def _note_sets(sections: Sections, choices: Choices) -> None:
    for section, key in SETS.items():
        names, asked = list(sections.sets[section]), getattr(choices.options, key)
        if asked not in (None, EVERY_SET, *names):
            there = f"the file has {named(names)}" if names else "the file names none"
            raise InputError(f"there is no {section} set {quoted(asked)}: {there}")
        if len(names) < 2:
            continue
        if asked == EVERY_SET:
            choices.asked(f"the {section} sets {named(names)} are merged", option(key))
            continue
        taken = asked or names[0]
        note = f"the {section} set is {quoted(taken)}, and not {named(name for name in names if name != taken)}"
        if asked:
            choices.asked(note, option(key))
        else:
            choices.chose(note, f"{option(key)} NAME takes another, and {option(key)} {EVERY_SET} merges them")


def _interval(kind: str, rhs: Limit, spread: Limit | None, draft: Draft) -> tuple[Fraction | None, Fraction | None]:
    side = draft.finite(rhs)
    if spread is None or side is None:
        return None if kind == "L" else side, None if kind == "G" else side
    width = draft.finite(spread)
    if kind == "G" or (kind == "E" and spread >= 0):
        return side, None if width is None else side + abs(width)
    return None if width is None else side - abs(width), side
