"""What a report holds, in neither format."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from certify.report.figures.plot import Figure
from certify.report.layout import Graph


class Text(NamedTuple):
    """A `sentence` is ours or the auditor's, and its mathematics is typeset. Nothing in `code` is interpreted."""

    words: str
    style: Literal["sentence", "code", "flagged"] = "sentence"
    note: "Text | None" = None


class Paragraph(NamedTuple):
    parts: Sequence[Text]
    prominent: bool = False


class Listing(NamedTuple):
    """Numbered from 1, each number after `prefix`."""

    prefix: str
    items: Sequence[Text]


class Subheading(NamedTuple):
    """A row across a table. `anchor` is where the graph's box links to."""

    title: Text
    anchor: str


class Table(NamedTuple):
    """`widths` are shares of the line. In a row of only two cells, the first spans all columns but the last."""

    headings: Sequence[str]
    widths: Sequence[float]
    rows: Sequence[list[Text] | Subheading]
    stacks_when_narrow: bool = False


class Commands(NamedTuple):
    lines: Sequence[str]


Block = Paragraph | Listing | Table | Commands | Graph | Figure


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


class Document(NamedTuple):
    title: str
    origin: str
    sections: Sequence[Section]


def paragraph(words: str) -> Paragraph:
    return Paragraph([Text(words)])


def label(name: str) -> Text:
    """A name from a user's file. What would be invisible, or would reorder its neighbours, is spelt out."""
    return Text("".join(letter if letter.isprintable() else spelt_out(letter) for letter in name), "code")


def spelt_out(letter: str) -> str:
    return f"<U+{ord(letter):04X}>"
