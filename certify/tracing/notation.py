"""A formula as NumPy statements, for a reader."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from certify.rationals import to_text
from certify.tracing.formula import Formula, Line, is_dead_end, shape_of

KEY = (
    "x and s are columns, and I is the identity of their size. The operator @ is the matrix product, and the others "
    "work entry by entry. A bare decimal stands for the float64 number nearest to it. pick(places, …) takes entries "
    "from its matrices, laid end to end row by row and counted from 0."
)
_MORE_KEY = {
    "where": "where(c > 0, a, b) is a where c is positive, and else b. The side not taken may be undefined, like nan.",
    "gap": "gap is xᵀs.",
    "newton": "newton(H, r) is the column of the d_x and d_s with A d_x = 0, d_s = Aᵀy and d_x + H d_s = r.",
    "update": "update(M, b, φ) is M − mmᵀ/sᵀm + b·xxᵀ/xᵀs + φ·sᵀm·yyᵀ, where m = Ms and y = x/xᵀs − m/sᵀm.",
}
_NAMES = {"sqrt": "sqrt", "solve": "solve", "newton": "newton", "max": "maximum", "min": "minimum"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LONGEST_PART = 60


class _Phrase(NamedTuple):
    """Each {} in `pattern` takes the value of a line, in brackets if it binds less tightly than is asked."""

    pattern: str
    binding: int
    parts: tuple[tuple[int, int], ...] = ()


def statements(formula: Formula, n: int) -> list[str]:
    """The last one sets H, or d. What is used twice, or is long, gets a name."""
    phrases = _phrases(formula, n)
    uses = Counter([len(formula) - 1])
    for k in reversed(range(len(formula))):
        uses.update(part for part, _ in phrases[k].parts if uses[k])
    lines: list[str] = []
    written: dict[int, tuple[str, int]] = {}
    for k in sorted(+uses):
        pattern, binding, parts = phrases[k]
        text = pattern.format(
            *(written[j][0] if written[j][1] >= asked else f"({written[j][0]})" for j, asked in parts)
        )
        if k < len(formula) - 1 and (len(text) > _LONGEST_PART or (uses[k] > 1 and len(text) > 4 and parts)):
            lines.append(f"t{len(lines) + 1} = {text}")
            text, binding = f"t{len(lines)}", _ATOM
        written[k] = text, binding
    result = "H" if _shapes(formula, n)[-1] == (n, n) else "d"
    return [*lines, f"{result} = {written[len(formula) - 1][0]}"]


def key(formula: Formula) -> str:
    """What a reader needs to know of the notation of this formula."""
    return " ".join([KEY, *(words for op, words in _MORE_KEY.items() if any(line.op == op for line in formula))])


def _shapes(formula: Formula, n: int) -> list[tuple[int, int]]:
    shapes: list[tuple[int, int]] = []
    for line in formula:
        shapes.append(shape_of(line, [shapes[j] for j in line.of], n))
    return shapes


def _phrases(formula: Formula, n: int) -> list[_Phrase]:
    shapes = _shapes(formula, n)
    powers: list[tuple[int, Fraction]] = []  # Each line as a power of some line, if only of itself.
    phrases = []
    for k, line in enumerate(formula):
        powers.append(_as_power(line, [powers[j] for j in line.of]) or (k, Fraction(1)))
        base, exponent = powers[k]
        if base != k and exponent != Fraction(1, 2) and float(exponent) == exponent:
            phrases.append(_Phrase(f"{{}}**{_number(exponent)}", _POWER, ((base, _ATOM),)))
        else:
            phrases.append(_phrase(line, formula, [shapes[j] for j in line.of], n))
    return phrases


def _as_power(line: Line, operands: list[tuple[int, Fraction]]) -> tuple[int, Fraction] | None:
    """The root of a square is left alone, as √(a²) is not a."""
    if line.op == "sqrt" and operands[0][1].numerator == 1 and operands[0][1] > 1e-30:
        return operands[0][0], operands[0][1] / 2
    if line.op == "*" and operands[0][0] == operands[1][0] and (exponent := operands[0][1] + operands[1][1]) < 1000:
        return operands[0][0], exponent
    return None


def _phrase(line: Line, formula: Formula, shapes: list[tuple[int, int]], n: int) -> _Phrase:
    parts = tuple((k, _SUM) for k in line.of)
    if line.op == "constant":
        return _constant(line.rows, n)
    if is_dead_end(line, formula):
        return _Phrase("nan", _ATOM)
    if line.op == "pick":
        return _picked(line, shapes)
    if line.op == "transpose":
        return _Phrase("{}.T", _ATOM, ((line.of[0], _ATOM),))
    if line.op == "*" and shapes == [(n, n), (n, 1)] and _multiple_of_identity(formula[line.of[0]].rows, n) == 1:
        return _Phrase("diagflat({})", _ATOM, parts[1:])
    if line.op == "max" and _is_negative_of(formula[line.of[1]], line.of[0], formula):
        return _Phrase("abs({})", _ATOM, parts[:1])
    if line.op in _NAMES:
        return _Phrase(f"{_NAMES[line.op]}({', '.join(['{}'] * len(parts))})", _ATOM, parts)
    if line.op == "where":
        return _Phrase("where({} > 0, {}, {})", _ATOM, parts)
    if line.op == "update":
        return _Phrase(f"update({{}}, {', '.join(map(_number, line.rows[0]))})", _ATOM, parts)
    if line.of and _is_negative_of(line, line.of[-1], formula):
        return _Phrase("-{}", _PRODUCT, ((line.of[1], _POWER),))
    if not parts:
        return _Phrase(line.op, _ATOM)
    binding = _SUM if line.op in "+-" else _PRODUCT
    return _Phrase(f"{{}} {line.op} {{}}", binding, ((line.of[0], binding), (line.of[1], binding + 1)))


def _is_negative_of(line: Line, other: int, formula: Formula) -> bool:
    return line.op == "*" and line.of[1] == other and formula[line.of[0]] == Line("constant", rows=((Fraction(-1),),))


def _picked(line: Line, shapes: list[tuple[int, int]]) -> _Phrase:
    places = [list(row) for row in line.at]
    if len(shapes) == 1:
        (height, width), source = shapes[0], ((line.of[0], _ATOM),)
        if len(places) == len(places[0]) == 1:
            return _Phrase(f"{{}}[{places[0][0] // width}, {places[0][0] % width}]", _ATOM, source)
        if height == width and places == [[i * (width + 1)] for i in range(height)]:
            return _Phrase("{}.diagonal()[:, None]", _ATOM, source)
        if width == 1 and places == [[places[0][0] + i] for i in range(len(places))]:
            return _Phrase(f"{{}}[{places[0][0]}:{places[-1][0] + 1}]", _ATOM, source)
        if height == width == 1:
            return _Phrase(f"full(({len(places)}, {len(places[0])}), {{}})", _ATOM, ((line.of[0], _SUM),))
    if all(width == 1 for _, width in shapes) and places == [[i] for i in range(sum(height for height, _ in shapes))]:
        return _Phrase(f"vstack([{', '.join(['{}'] * len(shapes))}])", _ATOM, tuple((k, _SUM) for k in line.of))
    return _Phrase(f"pick({places}{', {}' * len(shapes)})", _ATOM, tuple((k, _SUM) for k in line.of))


def _constant(rows: tuple[tuple[Fraction, ...], ...], n: int) -> _Phrase:
    if len(rows) == len(rows[0]) == 1:
        return _Phrase(_number(rows[0][0]), _SUM if rows[0][0] < 0 else _POWER)
    if (factor := _multiple_of_identity(rows, n)) is not None:
        pattern = "I"
    elif len({entry for row in rows for entry in row}) == 1:
        factor, pattern = rows[0][0], f"ones(({len(rows)}, {len(rows[0])}))"
    else:
        return _Phrase("array([" + ", ".join(f"[{', '.join(map(_number, row))}]" for row in rows) + "])", _ATOM)
    return _Phrase(pattern, _ATOM) if factor == 1 else _Phrase(f"{_number(factor)} * {pattern}", _PRODUCT)


def _multiple_of_identity(rows: tuple[tuple[Fraction, ...], ...], n: int) -> Fraction | None:
    if rows and rows == tuple(tuple(rows[0][0] if i == j else 0 for j in range(n)) for i in range(n)):
        return rows[0][0]
    return None


def _number(value: Fraction) -> str:
    if value.denominator == 1 and abs(value) < 10**15:
        return str(value)
    if abs(value) < 1e300 and float(value) == value:
        return repr(float(value))
    return f"Fraction('{to_text(value)}')"
