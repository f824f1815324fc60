"""Tables of the numbers that the statement and the checks refer to."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from types import SimpleNamespace
from typing import Any

from certify.audit import Verdict
from certify.certificate import lowest_terms
from certify.conflict import Conflict
from certify.rationals import text_near
from certify.report.document import Block, Listing, Table, Text, label, paragraph
from certify.report.enclosures import enclosure, value_text

MAX_ROWS, MAX_MEMBERS = 40, 500
MAX_ENTRIES = 6
MAX_LABEL = 80
LIMIT_DIGITS = 10


def limits(verdict: Verdict) -> list[Block]:
    claimed = verdict.conclusion
    columns = {"Limit of x": claimed.x_limit, "Limit of s": claimed.s_limit}
    cells = {name: [enclosure(ends, LIMIT_DIGITS) for ends in column[:MAX_ROWS]] for name, column in columns.items()}
    widths = [0.08, 0.46, 0.46]
    if claimed.optimum:
        pair = {"x*": claimed.optimum.x, "s*": claimed.optimum.s}
        cells |= {name: list(map(value_text, column[:MAX_ROWS])) for name, column in pair.items()}
        widths = [0.05, 0.36, 0.35, 0.12, 0.12]
    rows = [[Text(str(i)), *map(Text, row)] for i, row in enumerate(zip(*cells.values(), strict=True), 1)]
    return [Table(["i", *cells], widths, rows), *_left_out(len(claimed.x_limit), "variables")]


def vectors(verdict: Verdict, names: dict[str, Any]) -> list[Block]:
    """The nonzero entries of an optimum certificate's witness, beside the file's names for them."""
    witness, blocks = verdict.witness, list[Block]()
    point = "Optimal x" if verdict.conclusion.status == "optimal" else "Feasible x"
    for heading, vector, axis in (
        (point, witness.x, "column"),
        ("Ray", witness.ray, "column"),
        ("y", witness.y, "row"),
    ):
        if vector is None:
            continue
        nonzero = [(i, value) for i, value in enumerate(lowest_terms(vector)) if value]
        labels = names.get(f"{axis}_names")
        rows = [
            [Text(str(i + 1)), _cell_label(labels[i] if labels else ""), Text(value_text(value))]
            for i, value in nonzero[:MAX_ROWS]
        ]
        blocks.append(paragraph(f"{heading}: nonzero in {len(nonzero)} of its {len(vector)} entries."))
        if rows:
            blocks.append(Table([axis.title(), "Unverified label", heading], [0.14, 0.4, 0.46], rows))
        blocks += _left_out(len(nonzero), "nonzero entries")
    return blocks


def conflict(found: Conflict) -> list[Block]:
    """A list, because a row of a LaTeX table cannot break across pages."""
    items = [
        label(f"{member.kind} {member.name}: {member.inequality}")._replace(
            note=Text(f"multiplier {value_text(member.multiplier)}")
        )
        for member in found.members[:MAX_MEMBERS]
    ]
    opening = f"{found.heading}. The names are the file's unverified labels."
    closing = " ".join(found.explanation).replace(">=", "≥").replace("<=", "≤").replace("`", "")
    left_out = _left_out(len(found.members), "members", MAX_MEMBERS)
    return [paragraph(opening), Listing("C", items), *left_out, paragraph(closing)]


def witness_fields(verdict: Verdict) -> list[Block]:
    rows = [[Text(name, "code"), value] for name, value in _fields(verdict.witness, "")]
    return [
        paragraph(
            "The certificate supplies these values, and the checks confirm what the proof needs of them. "
            "Here, as in the file, an index counts from 0."
        ),
        Table(["Field", "Value"], [0.55, 0.45], rows),
    ]


def _fields(record: SimpleNamespace, prefix: str) -> Iterator[tuple[str, Text]]:
    for key, value in vars(record).items():
        if isinstance(value, SimpleNamespace):
            yield from _fields(value, f"{prefix}{key}.")
        elif isinstance(value, list) and value and isinstance(value[0], SimpleNamespace):
            # A polynomial, whose variables the file names.
            terms = (" ".join([value_text(term.coefficient), *term.variables]) for term in value)
            yield prefix + key, _cell_label(" + ".join(terms))
        elif value is not None:
            yield prefix + key, Text(_brief(value))


def _cell_label(name: str) -> Text:
    """A row of a LaTeX table cannot break across pages, so a long name is cut."""
    return label(name if len(name) <= MAX_LABEL else f"{name[:MAX_LABEL]}...")


def _brief(value: Fraction | int | Sequence[Any]) -> str:
    if not isinstance(value, Sequence):
        return value_text(Fraction(value))
    rest = f", … {len(value)} entries in all" if len(value) > MAX_ENTRIES else ""
    return f"({', '.join(map(_brief, value[:MAX_ENTRIES]))}{rest})"


def _left_out(count: int, what: str, most: int = MAX_ROWS) -> list[Block]:
    note = f"These are the first {most} of {count} {what}. The certificate has them all."
    return [paragraph(note)] if count > most else []


def thesis_table() -> list[Block]:
    from certify.provers.conditions.table import ITERATIONS, Entry, recomputed_table

    def cell(entry: Entry) -> Text:
        figure = text_near(entry.low, 6)
        if entry.agrees:
            return Text(figure, note=Text(entry.printed or ""))
        return Text(figure, "flagged", Text(f"{entry.printed or 'missing'} †", "flagged"))

    entries = recomputed_table()
    rows = [[Text(row), *map(cell, group)] for row, group in groupby(entries, lambda entry: entry.row)]
    return [
        paragraph(
            "This table is no part of the certificate, and the auditor has not checked it. It was computed in ball "
            "arithmetic and rounded to nearest, so its figures are not bounds. Under each stands the thesis's. "
            f"A dagger marks the {sum(not entry.agrees for entry in entries)} of {len(entries)} that are missing "
            "there, or off by over half a unit of the last printed digit."
        ),
        Table(["Iteration", *map(str, range(1, ITERATIONS + 1))], [0.16, *[0.84 / ITERATIONS] * ITERATIONS], rows),
    ]
