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
        if self.value.is_constant():
            return {}
        return {position: int(degree) for position, degree in enumerate(self.value.degrees()) if degree}

    @cached_property
    def monomials(self) -> list[Monomial]:
        positions = list(self.degrees)
        return [
            (int(coefficient), [(positions[i], int(power)) for i, power in enumerate(powers) if power])
            for powers, coefficient in self._compact.terms()
        ]

    @cached_property
    def _compact(self) -> fmpz_mpoly:
        """The same in a ring without the variables that do not occur, where FLINT is many times faster."""
        small = fmpz_mpoly_ctx.get(("v", max(len(self.degrees), 1)), "lex")
        return self.value.project_to_context(small, {position: i for i, position in enumerate(self.degrees)})

    @cached_property
    def factorisation(self) -> tuple[int, list[tuple["Polynomial", int]]]:
        """The content, and the irreducible factors with their powers."""
        ring = self.value.context()
        if len(self.value) == 1:
            ((content, powers),) = self.monomials
            return content, [(self._table[ring.gen(position)], power) for position, power in powers]
        unit, factors = self._compact.factor()
        if unit == 1 and [power for _, power in factors] == [1]:
            return 1, [(self, 1)]
        outward: dict[str | int, str | int] = dict(enumerate(self.degrees))
        return int(unit), [(self._table[f.project_to_context(ring, outward)], int(power)) for f, power in factors]


class Polynomials:
    def __init__(self) -> None:
        self._buckets: dict[tuple[int, int, int], list[Polynomial]] = {}
        self._count = 0
        # Each value is kept beside its entry, so that no other object can take its id.
        self._seen: dict[int, tuple[fmpz_mpoly, Polynomial]] = {}

    def __getitem__(self, value: fmpz_mpoly) -> Polynomial:
        if id(value) not in self._seen:
            self._seen[id(value)] = value, self._find(value)
        return self._seen[id(value)][1]

    def _find(self, value: fmpz_mpoly) -> Polynomial:
        # FLINT's polynomials have no hash, and printing one is slow.
        bucket = self._buckets.setdefault((len(value), int(value.total_degree()), int(value.leading_coefficient())), [])
        for known in bucket:
            if known.value == value:
                return known
        self._count += 1
        bucket.append(Polynomial(self, value, self._count))
        return bucket[-1]
