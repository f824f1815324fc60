"""Algebra for every dimension at once, on FLINT's polynomials."""

from certify.symbolic.functions import Field, Function
from certify.symbolic.vectors import FormalVector, Space

__all__ = ["Field", "FormalVector", "Function", "Space"]
