"""A picture of the ray theorem."""

from fractions import Fraction

from certify.rationals import text_near
from certify.report.figures.course import Rays
from certify.report.figures.plot import Figure, Mark, Plot, Position, linear_axis

ITERATIONS = 30
LEAST_FRAME = 1e-3


def ray_figure(rays: Rays, step_fraction: Fraction, is_certified: bool) -> Figure:
    a, b = rays.corner
    floor = 1 - a - b
    right, top = (max(LEAST_FRAME, min(1.04, 1.15 * side + 2 * floor)) for side in (a, b))

    def level(share: float) -> list[Position]:
        """The part inside the frame of the line on which this share of the gap is gone."""
        return [(max(0, share - top), min(share, top)), (min(share, right), max(0, share - right))]

    marks = [
        Mark("area", "grey", [(0, top), *level(1), (right, 0), (right, top)][1 if top < 1 else 0 :], "a negative gap"),
        Mark("line", "ink", level(1), "gap 0, where every optimal pair lies"),
        Mark("dashed", "blue", level(a + b), f"floor: about {floor:.3g} of the first gap"),
        Mark("shape", "blue", [(0, 0), (a, 0), (a, b), (0, b), (0, 0)], "all that any steps can reach"),
        Mark("target", "blue", [(a, b)], "the ends of both rays"),
        Mark("path", "red", rays.course(step_fraction, ITERATIONS), f"Algorithm 3.3, τ = {text_near(step_fraction)}"),
    ]
    x = linear_axis("share of the gap removed by x", -right / 25, right)
    y = linear_axis("share of the gap removed by s", -top / 25, top)
    standing = (
        "The direction is taken from the certificate's witness."
        if is_certified
        else "This certificate does not use the theorem, and does not certify this floor."
    )
    return Figure(
        "The ray theorem",
        "Under update (3.9) the direction never turns: x stays on a segment x⁰ + tp, and s on a segment s⁰ + uq, each "
        "of which ends where an entry reaches 0. The gap falls linearly in t and in u, so whatever the steps, the "
        f"iterates stay in the rectangle, and the gap stays above its value at the far corner. {standing}",
        [Plot("The two rays", x, y, marks)],
    )
