"""The Maple procedures that follow Eq. (4.3.35), with their arguments in their order.

Numbers give Fractions, and any symbol gives SymPy.

>>> B(2, 2, 0, 0, 0)
Fraction(17, 35)
"""

from typing import Any

from ..arguments import RationalLike
from ..polynomials.factorials import falling_factorial
from ..polynomials.families import Hahn

__all__ = ["B", "Dr", "Q", "a", "factpow"]


def factpow(x: RationalLike, k: RationalLike) -> Any:
    """The falling factorial power x (x-1) ... (x-k+1), Eq. (4.3.6)."""
    return falling_factorial(x, k)


def a(M: RationalLike, r: RationalLike, s: RationalLike, k: RationalLike) -> Any:
    """The coefficient a_rk, Eq. (4.3.7)."""
    return Hahn(M, s).coefficient(r, k)


def Q(M: RationalLike, r: int, s: RationalLike, n: RationalLike) -> Any:
    """The Hahn polynomial q_r(n), Eq. (4.3.5)."""
    return Hahn(M, s).polynomial(r, n)


def Dr(M: RationalLike, r: RationalLike, s: RationalLike) -> Any:
    """The norm D_r, Eq. (4.3.10)."""
    return Hahn(M, s).norm(r)


def B(M: RationalLike, d: int, s: RationalLike, n: RationalLike, t: RationalLike) -> Any:
    """The filter b_t(n) of Eq. (4.3.32) without its weight: multiply by w(n)."""
    return Hahn(M, s).kernel(d, n, t)
