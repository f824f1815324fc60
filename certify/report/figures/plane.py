"""The thesis's example in the (x₂, x₄) plane, as in its Figures 3.1 to 3.4."""

from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.problem import thesis_example
from certify.report.figures.plot import Colour, Figure, Mark, Note, Plot, Position, linear_axis
from certify.runs.result import Run
from certify.runs.running import run

Array = NDArray[np.float64]

PLANE = [1, 3]
ZOOM_AFTER = 3
ELLIPSES = 9
NUMBERED = 3
LEVELS = 9


class Track(NamedTuple):
    """A run's points in the plane, and the ellipses round the first of them."""

    points: list[Position]
    ellipses: list[list[Position]]


def basis() -> Array:
    """The 4 × 2 matrix that takes a move in the plane to the move of x with Ax unchanged."""
    A = np.array(thesis_example().A.dense(), dtype=float)
    return np.linalg.inv(np.vstack([A, np.eye(A.shape[1])[PLANE]]))[:, len(A) :].astype(float)


def inscribed_ellipse(x: Array, H: Array) -> list[Position]:
    """The edge of the largest {x + d: Ad = 0, dᵀH⁻¹d ≤ δ} that lies in x ≥ 0."""
    N = basis()
    values, vectors = np.linalg.eigh(N.T @ np.linalg.solve(H, N))
    semi_axes = vectors / np.sqrt(values)
    radius = np.min(x / np.linalg.norm(N @ semi_axes, axis=1))
    angles = np.linspace(0, 2 * np.pi, 73)
    edge = x[PLANE, None] + radius * semi_axes @ np.array([np.cos(angles), np.sin(angles)])
    return [(float(a), float(b)) for a, b in edge.T]


def track(result: Run) -> Track:
    points = [(point.x[PLANE[0]], point.x[PLANE[1]]) for point in result.iterates if point.x]
    ellipses = []
    # Only a symmetric H has an ellipse, and a user's whole iteration has no H.
    for point in takewhile(lambda point: point.H and not result.notes, result.iterates[:ELLIPSES]):
        try:
            with np.errstate(all="raise"):
                ellipses.append(inscribed_ellipse(np.array(point.x), np.array(point.H)))
        except (FloatingPointError, np.linalg.LinAlgError):
            # A point near the boundary may have no H that float64 can invert.
            break
    return Track(points, ellipses)


def plane_plot(title: str, shown: Track, colour: Colour, skipped: int = 0) -> Plot:
    """From iteration `skipped` + 1 on."""
    size = 1.06 * max(max(point) for part in (shown.points[skipped:], *shown.ellipses[skipped:]) for point in part)
    a, b = np.array(thesis_example().s0, dtype=float) @ basis()
    levels = np.linspace(0, (a + b) * size, LEVELS + 2)[1:-1]
    marks = [
        Mark("hairline", "grey", [(level / a, 0), (0, level / b)], "level lines of the objective") for level in levels
    ]
    marks.append(Mark("line", "ink", [(0, size), (0, 0), (size, 0)]))
    marks += [Mark("shape", colour, ellipse, "inscribed ellipses") for ellipse in shown.ellipses[skipped:]]
    marks += [
        Mark("path", colour, shown.points[skipped:], "iterates"),
        Mark("target", "ink", [(0, 0)], "optimum"),
    ]
    numbered = list(enumerate(shown.points, 1))[skipped : skipped + NUMBERED]
    notes = [Note(point, str(k), "ink", (-1, 1)) for k, point in numbered if max(point) > size / 10]
    return Plot(title, linear_axis("x₂", -size / 25, size), linear_axis("x₄", -size / 25, size), marks, notes)


def thesis_figures() -> list[Figure]:
    updated, diagonal = (track(run(None, algorithm, step="ellipsoid")) for algorithm in ("3.2", "3.1"))

    def with_zoom(number: int, name: str, shown: Track, colour: Colour) -> list[Plot]:
        zoom = plane_plot(f"3.{number + 1}: zoom after iteration {ZOOM_AFTER}", shown, colour, ZOOM_AFTER)
        return [plane_plot(f"3.{number}: {name}", shown, colour), zoom]

    return [
        Figure(
            "Our Figures 3.1 and 3.2: the ellipses under update (3.9)",
            "The feasible set is the quadrant of (x₂, x₄), with the optimum at its corner. Each ellipse is the largest "
            "of the form {x + d: Ad = 0, dᵀH⁻¹d ≤ δ} that is wholly feasible, so δ = min xᵢ²/Wᵢᵢ with "
            "W = H − HAᵀ(AHAᵀ)⁻¹AH. The δ of section 3.3 keeps only the next iterate feasible, and is not used. "
            "As in section 3.4, each step goes to the edge of its ellipse: this is Algorithm 3.2, with shorter steps "
            "than those of Algorithm 3.3. The ellipses soon stop changing shape, and the iterates run along one line "
            "into the boundary.",
            with_zoom(1, "H from update (3.9)", updated, "red"),
        ),
        Figure(
            "Our Figures 3.3 and 3.4: the ellipses under XS⁻¹",
            "The same start and step rule, with the scaling H = XS⁻¹ of Algorithm 3.1. The ellipses flatten "
            "along the boundary, and the direction turns towards the optimum. This zoom is closer than the last.",
            with_zoom(3, "H = XS⁻¹", diagonal, "blue"),
        ),
    ]
