"""Factorial powers, on numbers and on symbols, and Stirling numbers."""

import math
from fractions import Fraction
from typing import Any

from ..arguments import RationalLike, is_symbolic, rational, whole
from ..errors import MAX_DEGREE, MAX_LENGTH, InputError, check_limit, check_size
from ..matrix import Matrix


def rising(x: Any, k: Any) -> Any:
    """x (x+1) ... (x+k-1). A symbolic k gives a ratio of factorials."""
    if is_symbolic(k):
        return factorial(x + k - 1) / factorial(x - 1)
    if is_symbolic(x):
        import sympy

        check_limit("the number of factors in a symbolic product", int(k), 10 * MAX_DEGREE)
        return sympy.Mul(*[x + j for j in range(int(k))])
    top, bottom = int(x.numerator), int(x.denominator)
    check_size("a factorial power", int(k) * (abs(top) + int(k) * bottom).bit_length(), 2**26)
    return Fraction(_product(range(top, top + int(k) * bottom, bottom)), bottom ** int(k))


def _product(factors: range) -> int:
    if len(factors) <= 32:
        return math.prod(factors)
    return _product(factors[::2]) * _product(factors[1::2])


def factorial(x: Any) -> Any:
    if is_symbolic(x):
        import sympy

        return sympy.factorial(x)
    return rising(1, x)


def factorial_ratio(x: Any, y: Any) -> Any:
    """x! / y! for x >= y, as a plain product wherever x - y is a number."""
    return rising(y + 1, x - y)


def falling_factorial(x: RationalLike, k: RationalLike) -> Any:
    """x^[k] = x (x-1) ... (x-k+1), Eq. (4.3.6), for whole k. Numbers give a Fraction, symbols SymPy.

    >>> falling_factorial(5, 3)
    Fraction(60, 1)
    """
    x, k = _power_arguments(x, k)
    if is_symbolic(k):
        import sympy

        return sympy.ff(x, k)
    return rising(x - k + 1, k)


def rising_factorial(x: RationalLike, k: RationalLike) -> Any:
    """x (x+1) ... (x+k-1), for whole k. Numbers give a Fraction, symbols SymPy.

    >>> rising_factorial("1/2", 2)
    Fraction(3, 4)
    """
    x, k = _power_arguments(x, k)
    return falling_factorial(x + k - 1, k)


def _power_arguments(x: Any, k: Any) -> tuple[Any, Any]:
    return x if is_symbolic(x) else rational("x", x), k if is_symbolic(k) else whole("k", k, 0, MAX_LENGTH)


def stirling_matrix(degree: int, kind: int = 1) -> Matrix:
    """The lower-triangular Stirling numbers S(k, i) for k, i = 0..degree, Eq. (4.3.14).

    The first kind (signed) expands x^[k] in powers of x; the second kind is its inverse.

    >>> [int(x) for x in stirling_matrix(3).rows[3]]
    [0, 2, -3, 1]
    """
    d, kind = whole("degree", degree, 0, MAX_DEGREE), whole("kind", kind)
    if kind not in (1, 2):
        raise InputError(f"kind must be 1 or 2, not {kind}")
    rows = [[1] + [0] * d]
    for k in range(d):
        last = rows[-1]
        rows.append([(last[i - 1] if i else 0) + (-k if kind == 1 else i) * last[i] for i in range(d + 1)])
    return Matrix(rows)
