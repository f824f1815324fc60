"""The rows that an answer lists: which is which, and whether their values are those of its point."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.sparse import Row, total
from certify.formats.solutions.forms import Form
from certify.formats.solutions.listing import Entry, Listing
from certify.formats.solutions.names import by_spelling, place_in
from certify.problem.answer import AnotherModel, Printed, reach
from certify.problem.program import Origin
from certify.wording import counted, quoted, shown

# Each reader has its own name for a row that the problem file leaves unnamed.
_INVENTED = re.compile(r"(?i)((r|c|cons|row|highs_r)[._]?[0-9]+_*)?")
_MOST_PAIRS = 5_000_000


def agrees(row: Row, x: Sequence[Printed], stated: Sequence[Printed], allowance: Fraction, value: Fraction) -> bool:
    """Whether a row, which has this value at x, could have been printed as one of `stated`."""
    if any(abs(value - number.value) <= allowance for number in stated):
        return True
    low, high = reach(row, x)
    room = allowance * max(Fraction(1), total(abs(a * x[j].value) for j, a in row))
    return any(number.low - room <= high and low <= number.high + room for number in stated)


class Pairing(NamedTuple):
    entries: dict[int, int]  # Of each row.
    is_sure: bool = True
    contradiction: str = ""


class ListedRows:
    """Rows go by name if they can, and else by place. A solver may also list free rows that the program lacks."""

    def __init__(self, file: Listing, form: Form, origin: Origin, allowance: Fraction) -> None:
        self.file, self.program, self.allowance = file, form.program, allowance
        self.entries: list[Entry] = file.rows or []
        self.named: dict[int, int] | None = {}
        self.rows: list[int] = []  # Those that go by place.
        if file.rows is None:
            return
        program, count = form.program, len(self.entries)
        bounded = [
            i for i, sides in enumerate(zip(program.row_lower, program.row_upper, strict=True)) if sides != (None, None)
        ]
        # A writer of an LP file leaves free rows out without a trace.
        may_add = (
            count if origin.writer and not origin.keeps_order else max(len(origin.free_rows), file.lists_objective)
        )
        named = by_spelling(self.entries, form.labels, origin.writer)
        taken = set(named.values())
        strangers = [entry for k, entry in enumerate(self.entries) if k not in taken]
        if file.omits_rows:
            is_complete = all(entry.name in origin.free_rows for entry in strangers)
        else:
            is_complete = named.keys() >= set(bounded) and len(strangers) <= may_add
        if is_complete:
            self.named = named
            return
        were_renamed = any(
            place_in(form.labels[i], origin.writer) is not None or not form.labels[i] for i in bounded if i not in named
        )
        unknown = [e.name for e in strangers if not _INVENTED.fullmatch(e.name) and e.name not in origin.free_rows]
        if len(unknown) > (count > len(bounded)) * may_add and not (were_renamed and origin.writer):
            raise AnotherModel(f"the problem has no row {quoted(unknown[-1])}")
        self.named, self.rows = None, list(range(len(form.labels))) if count >= len(form.labels) else bounded
        if file.omits_rows and count < len(self.rows):
            self.entries, self.named, self.rows = [], {}, []
        elif not len(self.rows) <= count <= len(self.rows) + may_add:
            raise AnotherModel(f"it has {counted(count, 'row')}, and the problem has {len(form.labels):,}")

    def candidates(self) -> dict[int, Sequence[int]]:
        """The entries that each row may have."""
        if self.named is not None:
            return {i: [k] for i, k in self.named.items()}
        extra = len(self.entries) - len(self.rows)
        return {i: range(k, k + extra + 1) for k, i in enumerate(self.rows)}

    def stated(self, i: int, k: int) -> list[Printed] | None:
        """The values that entry k may mean for row i. Solvers differ on the side and the sign of a slack."""
        if (value := self.entries[k].value) is None or not self.file.gives_slacks:
            return value and [value]
        sides = [side for side in (self.program.row_lower[i], self.program.row_upper[i]) if side is not None]
        return [value.mapped(sign, side) for side in sides for sign in (1, -1)] or None

    def paired(self, x: Sequence[Printed]) -> Pairing:
        candidates = self.candidates()
        values = {i: total(a * x[j].value for j, a in self.program.A.rows[i] if x[j].value) for i in candidates}

        def fits(i: int, k: int) -> bool:
            stated = self.stated(i, k)
            return stated is None or agrees(self.program.A.rows[i], x, stated, self.allowance, values[i])

        def contradiction(i: int) -> str:
            name = quoted(self.program.row_names[i])
            return f"the file's row values are not those of its point, at which row {name} is {shown(values[i], 20)}"

        if all(len(ks) == 1 for ks in candidates.values()):
            entries = {i: ks[0] for i, ks in candidates.items()}
            return Pairing(entries, True, next((contradiction(i) for i, k in entries.items() if not fits(i, k)), ""))
        if len(self.rows) * (len(self.entries) - len(self.rows)) > _MOST_PAIRS:
            return Pairing({}, False, "the file has too many rows that the problem lacks to tell which they are")
        # Row by row, the entries at which an order-keeping pairing can end. One that is passed over has no dual.
        is_free = [not (entry.dual and entry.dual.value) for entry in self.entries]
        ends: list[dict[int, list[int]]] = [{-1: []}]
        for i, ks in [*candidates.items(), (None, range(candidates[self.rows[-1]][0] + 1, len(self.entries) + 1))]:
            reached: dict[int, list[int]] = {}
            before: list[int] = []
            for k in ks:
                before = ([k - 1] if k - 1 in ends[-1] else []) + (before[:1] if k and is_free[k - 1] else [])
                if before and (k == len(self.entries) if i is None else fits(i, k)):
                    reached[k] = before
            if not reached:
                return Pairing({}, False, contradiction(self.rows[-1] if i is None else i))
            ends.append(reached)
        entries, is_sure, k = {}, True, len(self.entries)
        for i, reached in zip(reversed(self.rows), reversed(ends), strict=False):
            is_sure &= len(reached[k]) == 1
            k = entries[i] = reached[k][0]
        return Pairing(entries, is_sure)
