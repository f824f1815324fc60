"""Numbers, lists and problems as Coq terms. Names never come here, so none can become Coq code."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from certify.audit.exact import Matrix, scaled, written
from certify.audit.problem import Program
from certify.errors import InputError

# Coq holds an integer as a chain of bits, and multiplies bit by bit. Near these limits it takes minutes.
MAX_NUMBERS = 20_000
MAX_BITS = 16_000
MAX_TOTAL_BITS = 1_000_000
MAX_DECIMAL_BITS = 400


class Terms:
    """Writes the terms of one file, and refuses more than coqc can check."""

    def __init__(self) -> None:
        self.numbers = self.bits = 0

    def integer(self, value: int) -> str:
        bits = value.bit_length()
        self.bits += bits
        require_at_most(bits, MAX_BITS, "bits in one integer")
        require_at_most(self.bits, MAX_TOTAL_BITS, "bits in all its numbers")
        # Coq reads a long decimal slowly.
        return str(value) if bits <= MAX_DECIMAL_BITS else hex(value)

    def number(self, value: Fraction) -> str:
        top, bottom = self.integer(value.numerator), self.integer(value.denominator)
        if value.denominator == 1:
            return top
        if len(top + bottom) <= 60 and "." in (decimal := written(value)) and "e" not in decimal:
            return decimal
        return f"{top} # {bottom}"

    def listed(self, items: Iterable[str], between: str = " ") -> str:
        entries = []
        for item in items:
            self.numbers += 1
            require_at_most(self.numbers, MAX_NUMBERS, "entries in all its lists")
            entries.append(item)
        return f"[:: {f';{between}'.join(entries)}]" if entries else "[::]"

    def vector(self, v: Sequence[Fraction]) -> str:
        return self.listed(map(self.number, v))

    def witness_vector(self, v: Sequence[Fraction]) -> str:
        shared = scaled(v)
        return f"(over {self.integer(shared.denominator)} {self.listed(map(self.integer, shared.numerators))}%Z)"

    def pair(self, pair: Sequence[Fraction]) -> str:
        return f"({', '.join(map(self.number, pair))})"

    def bounds(self, bounds: Sequence[Fraction | None]) -> str:
        return self.listed("None" if bound is None else f"Some ({self.number(bound)})" for bound in bounds)

    def matrix(self, A: Matrix) -> str:
        require_at_most(A.nonzeros, MAX_NUMBERS // 2, "nonzeros")
        rows = (f"zip {self.listed(str(j) for j, _ in row)}%num {self.vector([a for _, a in row])}" for row in A.rows)
        return self.listed(rows, "\n      ")

    def program(self, program: Program) -> str:
        fields = {
            "maximise": "false" if program.sign > 0 else "true",
            "coefficients": self.matrix(program.A),
            "cost": self.vector(program.c),
            "offset": self.number(program.constant),
            **{key: self.bounds(getattr(program, key)) for key in ("row_lower", "row_upper", "lower", "upper")},
        }
        return record(fields)


def record(fields: dict[str, str]) -> str:
    return "{|\n" + ";\n".join(f"  {key} := {value}" for key, value in fields.items()) + " |}"


def require_at_most(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(
            f"the Coq export takes at most {limit:,} {what}, and this certificate needs more: "
            "the extracted checker (`make checker`) takes any size"
        )
