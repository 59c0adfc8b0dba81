"""The record of an orthogonal basis."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any


@dataclass(frozen=True)
class OrthogonalBasis:
    """Polynomials q_0..q_d with Q'WQ = diag(norms) and S = QR, Eqs. (4.1.21) and (4.1.23).

    ``Q[k, r]`` is q_r at ``offsets[k]``, and ``coefficients[r][j]`` multiplies n^j in q_r. Q and R
    are of the class ``Matrix``, or SymPy matrices if the weights hold a symbol.
    """

    offsets: tuple[int | Fraction, ...]
    coefficients: tuple[tuple[Any, ...], ...]
    norms: tuple[Any, ...]
    Q: Any
    R: Any
