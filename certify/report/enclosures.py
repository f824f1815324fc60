"""Exact values in few digits. What is printed is always implied by what was checked."""

from fractions import Fraction

from certify.audit.log import Ends
from certify.rationals import round_down, round_up, text_above, text_below, to_text
from certify.report.document import Text
from certify.wording import is_short

DIGITS, MAX_DIGITS = 7, 12
MARGIN_DIGITS = 3
LONGEST_EXACT = 16


def enclosure(ends: Ends, digits: int = DIGITS) -> str:
    """The exact value if it is short, and otherwise an interval rounded outward."""
    low, high = ends
    if low == high and is_short(low, LONGEST_EXACT):
        return to_text(low)
    below, above = text_below(low, digits), text_above(high, digits)
    return below if below == above else f"[{below}, {above}]"


def value_text(value: Fraction) -> str:
    return enclosure((value, value))


def sides(left: Ends, right: Ends) -> tuple[str, str]:
    """Of left ≤ right, with enough digits to show it, if a line has room for them."""
    telling = (
        digits for digits in range(DIGITS, MAX_DIGITS + 1) if round_up(left[1], digits) <= round_down(right[0], digits)
    )
    digits = next(telling, DIGITS)
    return enclosure(left, digits), enclosure(right, digits)


def margin(left: Ends, right: Ends) -> Text:
    """Lower bounds on right − left and, where it tells more, on right/left."""
    room = right[0] - left[1]
    if not room:
        return Text("0" if left[0] == right[1] else "≥ 0")
    is_ample = 0 < 2 * left[1] <= right[0] and left[0] > 0
    ratio = Text(f"ratio ≥ {text_below(right[0] / left[1], MARGIN_DIGITS)}") if is_ample else None
    return Text(f"≥ {text_below(room, MARGIN_DIGITS)}", note=ratio)
