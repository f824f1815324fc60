"""FLINT's polynomials as dictionary keys, with what is often asked of them kept."""

from functools import cached_property

from flint import fmpz_mpoly, fmpz_mpoly_ctx

# A coefficient, and the position and power of each variable that occurs.
Monomial = tuple[int, list[tuple[int, int]]]


class Polynomial:
    """Equal polynomials from one `Polynomials` are one object."""

    def __init__(self, table: "Polynomials", value: fmpz_mpoly, number: int) -> None:
        self._table, self.value, self.number = table, value, number

    @cached_property
    def degrees(self) -> dict[int, int]:
        """The degree in each variable that occurs."""
        return {position: int(degree) for position, degree in enumerate(self.value.degrees()) if degree > 0}

    @cached_property
    def monomials(self) -> list[Monomial]:
        return [
            (int(coefficient), [(position, int(powers[position])) for position in self.degrees if powers[position]])
            for powers, coefficient in self.value.terms()
        ]

    @cached_property
    def factorisation(self) -> tuple[int, list[tuple["Polynomial", int]]]:
        """The content, and the irreducible factors with their powers."""
        ring = self.value.context()
        if len(self.value) == 1:
            ((content, powers),) = self.monomials
            return content, [(self._table[ring.gen(position)], power) for position, power in powers]
        # FLINT factors many times faster in a ring without the variables that do not occur.
        small = fmpz_mpoly_ctx.get(("v", len(self.degrees)), "lex")
        inward: dict[str | int, str | int] = {position: i for i, position in enumerate(self.degrees)}
        outward = {i: position for position, i in inward.items()}
        unit, factors = self.value.project_to_context(small, inward).factor()
        return int(unit), [(self._table[f.project_to_context(ring, outward)], int(power)) for f, power in factors]


class Polynomials:
    def __init__(self) -> None:
        self._buckets: dict[tuple[int, int, int], list[Polynomial]] = {}
        self._count = 0

    def __getitem__(self, value: fmpz_mpoly) -> Polynomial:
        # FLINT's polynomials have no hash, and printing one is slow.
        bucket = self._buckets.setdefault((len(value), int(value.total_degree()), int(value.leading_coefficient())), [])
        for known in bucket:
            if known.value == value:
                return known
        self._count += 1
        bucket.append(Polynomial(self, value, self._count))
        return bucket[-1]
