"""A certificate's bytes: JSON with one key or one row to a line, and the same on every run."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from types import NoneType
from typing import Any

from certify.arithmetic.sparse import SparseMatrix
from certify.rationals import to_text

_encode = json.JSONEncoder(default=to_text, check_circular=False).encode


class Lines(list[str]):
    """An array whose entries are already written."""


def serialise(document: dict[str, Any]) -> bytes:
    """A Fraction is written as text."""
    return "".join([*_Writer().pieces(document, ""), "\n"]).encode()


def sparse_rows(A: SparseMatrix) -> Lines:
    """The columns and the values of each row."""
    writer, names, lines = _Writer(), [*map(str, range(A.width))], Lines()
    for row in A.rows:
        columns, values = ", ".join([names[j] for j, _ in row]), writer.array([value for _, value in row])
        lines.append(f'{{"columns": [{columns}], "values": {values}}}')
    return lines


class _Writer:
    def __init__(self) -> None:
        # A Fraction is slow to hash, and a reader makes equal numbers one object. The document keeps each alive.
        self._texts: dict[int, str] = {id(None): "null"}

    def pieces(self, value: Any, indent: str) -> Iterator[str]:
        """They are joined only once, as a witness may have hundreds of megabytes."""
        inner = indent + "  "
        if isinstance(value, dict):
            yield "{\n"
            for k, (key, part) in enumerate(value.items()):
                yield ",\n" * (k > 0) + f"{inner}{_encode(key)}: "
                yield from self.pieces(part, inner)
            yield f"\n{indent}}}"
            return
        if isinstance(value, Lines):
            lines: list[str] = value
        elif isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple | dict):
            lines = [*map(self._one_line, value)]
        else:
            yield self._one_line(value)
            return
        if len(lines) > 1:
            yield from (f"[\n{inner}", f",\n{inner}".join(lines), f"\n{indent}]")
        else:
            yield f"[{''.join(lines)}]"

    def _one_line(self, value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join([f"{_encode(key)}: {self._one_line(part)}" for key, part in value.items()]) + "}"
        return self.array(value) if isinstance(value, list | tuple) else _encode(value)

    def array(self, values: Sequence[Any]) -> str:
        texts = self._texts
        with suppress(KeyError):
            return f"[{', '.join([texts[id(value)] for value in values])}]"
        if not {Fraction, NoneType}.issuperset(map(type, values)):
            return _encode(values)
        distinct = dict(zip(map(id, values), values, strict=True))
        texts.update({key: f'"{to_text(number)}"' for key, number in distinct.items() if key not in texts})
        return self.array(values)
