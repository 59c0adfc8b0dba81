"""Henderson's filter in the monomial basis, d = s = 3: Eqs. (4.2.27)-(4.2.31)."""

from functools import cache
from typing import Any

import sympy

from henderson_exact import Hahn, closed_form

from .records import ALL_M, Claim, Fix, Formula, Identity, M, Record, all_same, n, same, t, w

EVERY_M = "s = 3; every M"


@cache
def moment(j: int) -> Any:
    """F_j, the sum of w(n) n^j, by Faulhaber's formula."""
    terms = sympy.Poly(Hahn(M, 3).weight(n) * n**j, n).terms()
    sums = (c * (sympy.bernoulli(i + 1, M + 1) - sympy.bernoulli(i + 1, -M)) / (i + 1) for (i,), c in terms)
    return sympy.factor(sympy.expand(sum(sums)))


@cache
def phi(i: int, j: int) -> Any:
    """The coefficient of n^i t^j in b_t(n) / w(n)."""
    c = closed_form(3, 3, at=t)
    return c.prefactor * sympy.factor(sympy.Poly(c.polynomial, n, t).coeff_monomial(n**i * t**j))


def differentiation_filter(i: int) -> Any:
    shift = sympy.Matrix(4, 4, lambda row, column: row if row == column + 1 else 0)
    left, right = (sympy.Matrix([x**j for j in range(4)]) for x in (n, t))
    return w * (left.T * sympy.Matrix(4, 4, phi) * shift**i * right)[0]


def phi_inverts_f() -> bool:
    F = [moment(j) for j in range(7)]
    product = sympy.Matrix(4, 4, lambda i, j: F[i + j]) * sympy.Matrix(4, 4, phi)
    return all_same(zip(product, sympy.eye(4), strict=True))


F0 = (2 * M + 7) * (2 * M + 5) * (2 * M + 3) * (2 * M + 1) * (M + 3) * (M + 2) * (M + 1) * 2 / 35
F2 = M * (M + 4) * F0 / 9
SQUARE, QUARTIC = 3 * M**2 + 12 * M - 4, 15 * M**4 + 120 * M**3 + 180 * M**2 - 240 * M + 68
D1 = (2 * M + 9) * (2 * M + 7) * (2 * M + 5) * (2 * M + 3) * (M + 3) * (M + 2) * (M + 1) * (4 * M**2 - 1) * 8
D2 = 8 * M * (M - 1) * (M + 4) * (M + 5) * D1
MOMENTS = {0: F0, 2: F2, 4: SQUARE * F2 / 11, 6: QUARTIC * F2 / 143}
ODD = {(1, 1): (1155, QUARTIC), (1, 3): (-15015, SQUARE), (3, 3): (165165, 1)}

MONOMIALS: list[Record] = [
    Formula(
        "(4.2.27)",
        "w(n)",
        EVERY_M,
        ((M + 1) ** 2 - n**2) * ((M + 2) ** 2 - n**2) * ((M + 3) ** 2 - n**2),
        lambda: Hahn(M, 3).weight(n),
    ),
    Identity(
        "(4.2.28)", r"\Phi = F^{-1}, \qquad F_{ij} = \sum_{n=-M}^M w(n)\, n^{i+j}", EVERY_M, phi_inverts_f
    ),
    *(
        Formula(f"after (4.2.28), F{j}", f"F_{j}", EVERY_M, x, lambda j=j: moment(j))
        for j, x in MOMENTS.items()
    ),
    Formula("after (4.2.28), Phi00", r"\Phi_{00}", EVERY_M, 315 / D1 * SQUARE, lambda: phi(0, 0)),
    Formula("after (4.2.28), Phi02", r"\Phi_{02}", EVERY_M, -3465 / D1, lambda: phi(0, 2)),
    Formula(
        "after (4.2.28), Phi22",
        r"\Phi_{22}",
        EVERY_M,
        31185 / D1,
        lambda: phi(2, 2),
        Fix("31185 / D1 must be 31185 / (M (M + 4) D1).", 31185 / (M * (M + 4) * D1)),
    ),
    *(
        Formula(
            f"after (4.2.28), Phi{i}{j}",
            rf"\Phi_{{{i}{j}}}",
            EVERY_M,
            constant / D2 * top,
            lambda i=i, j=j: phi(i, j),
            Fix("D2 = 8 M (M - 1)(M + 4)(M + 5) D1 must not have the factor 8.", constant / (D2 / 8) * top),
        )
        for (i, j), (constant, top) in ODD.items()
    ),
    Formula("(4.2.29)", "b_0(n)", ALL_M, 315 / D1 * w * (SQUARE - 11 * n**2), lambda: closed_form(3, 3)),
    Claim(
        "(4.2.30), (4.2.31)",
        r"b_t^{(i)}(n) = w(n)\, \mathbf{u}_n^T \Phi\, \mathcal{D}^i \mathbf{u}_t",
        "d = s = 3, with the right Phi; every M, n and t. The range is all that (4.2.31) claims",
        {"i": range(4)},
        lambda i: same(differentiation_filter(i), closed_form(3, 3, deriv=i, at=t)),
    ),
]
