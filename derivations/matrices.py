"""The matrix identities of Sections 4.1, 4.2 and 4.5, in exact arithmetic."""

from functools import cache
from typing import Any

import sympy
from sympy import Matrix, diag, eye

import henderson_exact as hx

from .records import Claim, Fix, Formula, M, Record, f, r, s

SIZES = {"N": range(1, 9), "d": range(8), "s": range(4)}
FULL = {"N": range(1, 9), "s": range(4)}
FITS = "d < N; odd and even N; Henderson's weights"


class Fit:
    """The chapter's matrices for one N, d and s. B, G, Q, D and V come from the library."""

    def __init__(self, N: int, d: int, s: int) -> None:
        h = hx.Hahn.from_length(N, s)
        basis = h.basis(d)
        self.S = Matrix([[sympy.S(j) ** i for i in range(d + 1)] for j in basis.offsets])
        self.W, self.V = diag(*map(h.weight, basis.offsets)), hx.roughness_matrix(N, s).to_sympy()
        self.B, self.G = hx.filter_matrix(N, d, s).to_sympy(), hx.polynomial_matrix(N, d, s).to_sympy()
        self.Q, self.D = basis.Q.to_sympy(), diag(*basis.norms)
        self.eigenvalues = diag(*[f(2 * s + j) / f(j) for j in range(d + 1)])


fit = cache(Fit)


def below(N: int, d: int) -> bool:
    return d < N


def projection(N: int, d: int, s: int) -> bool:
    B, S, W = fit(N, d, s).B, fit(N, d, s).S, fit(N, d, s).W
    return bool(S.T * B == S.T and W.inv() * B * W == B.T and B * W * B.T == B * W == W * B.T)


def centro_symmetry(N: int, d: int, s: int) -> bool:
    J, B = eye(N)[::-1, :], fit(N, d, s).B
    return bool(J * B == B * J)


def triangular_factor(N: int, d: int, s: int) -> bool:
    m = fit(N, d, s)
    C = m.G.T * m.V * m.W * m.S
    return bool(m.V * m.W * m.S == m.S * C and C.is_upper and C.det() != 0)


def two_solutions(N: int, d: int, s: int) -> bool:
    m = fit(N, d, s)
    sides = [X * (m.S.T * X).inv() for X in (m.W * m.S, m.V.inv() * m.S)]
    return all(G == m.G and G * m.S.T == m.B for G in sides)


def completeness(N: int, s: int) -> bool:
    m = fit(N, N - 1, s)
    return bool(m.Q * m.D.inv() * m.Q.T == m.W.inv() and eye(N) == m.B)


def lagrange(N: int, s: int, t: str) -> bool:
    u = Matrix([sympy.Rational(t) ** i for i in range(N)])
    return bool(Matrix(hx.henderson(N, N - 1, s, at=t).coefficients) == fit(N, N - 1, s).S.T.inv() * u)


def eigenvectors(N: int, d: int, s: int) -> bool:
    m = fit(N, d, s)
    return bool(m.Q * m.eigenvalues == m.V * m.W * m.Q)


def expansions(N: int, s: int) -> bool:
    m = fit(N, N - 1, s)
    inverse = m.W * m.Q * m.eigenvalues.inv() * m.D.inv() * m.Q.T * m.W
    return bool(m.Q * m.eigenvalues * m.D.inv() * m.Q.T == m.V and m.V.inv() == inverse)


def central_row(offsets: range) -> bool:
    row = hx.roughness_matrix(7, 3).rows[3]
    return list(row) == [-1, 6, -15, 20, -15, 6, -1] and [row[3 + j] for j in offsets] == list(row)


def refit(N: int, d: int, s: int, gap: int, as_printed: bool) -> bool:
    """Both sides of (4.5.6) as matrices that act on y, with the sample number ``gap`` missing."""
    m, P = fit(N, d, s), diag(*[int(j != gap) for j in range(N)])
    S, Q = m.S, eye(N) - P
    estimate = hx.filter_matrix(N, d, s, missing=[gap - sympy.Rational(N - 1, 2)]).to_sympy().T
    W: Any = eye(N) if as_printed else m.W
    adjusted = P * (eye(N) + Q * estimate) if as_printed else P + Q * estimate
    first, second = (
        S * (S.T * P * m.W * S).inv() * S.T * W * P,
        S * (S.T * m.W * S).inv() * S.T * W * adjusted,
    )
    return bool(first == estimate == second)


MATRICES: list[Record] = [
    Claim(
        "(4.1.6)",
        r"S^T B = S^T, \qquad B^T = W^{-1} B W, \qquad B W B^T = B W = W B^T",
        FITS,
        SIZES,
        projection,
        where=below,
    ),
    Claim("(4.1.7)", "JB = BJ", FITS, SIZES, centro_symmetry, where=below),
    Claim(
        "(4.1.14), (4.2.23)",
        r"VWS = SC, \qquad C \text{ upper-triangular and invertible}",
        FITS,
        SIZES,
        triangular_factor,
        where=below,
    ),
    Claim(
        "(4.1.15), (4.1.16)",
        r"G = WS (S^T W S)^{-1} = V^{-1} S (S^T V^{-1} S)^{-1}, \qquad B = G S^T",
        FITS,
        SIZES,
        two_solutions,
        where=below,
    ),
    Claim("(4.1.32)", r"Q D^{-1} Q^T = W^{-1}, \qquad B = I", "d = N - 1", FULL, completeness),
    Claim(
        "(4.1.33)",
        r"\mathbf{b}_t = S^{-T} \mathbf{u}_t",
        "d = N - 1",
        {**FULL, "t": ["0", "1/3", "7"]},
        lagrange,
    ),
    Claim(
        "under (4.2.15)",
        r"V_k = \{-1, 6, -15, 20, -15, 6, -1\} \quad \text{for } k = \{-2, -1, 0, 1, 2\}",
        "the example's own size",
        {"N": [7], "s": [3]},
        lambda: central_row(range(-2, 3)),
        Fix(
            "The seven values belong to k = -3..3.",
            lambda: central_row(range(-3, 4)),
            r"V_k = \{-1, 6, -15, 20, -15, 6, -1\} \quad \text{for } k = -3, \dots, 3",
        ),
    ),
    Claim(
        "(4.2.34) with (4.2.35)",
        r"VW \mathbf{q}_r = \lambda_r \mathbf{q}_r, \qquad \lambda_r = \frac{(2s+r)!}{r!}",
        FITS,
        SIZES,
        eigenvectors,
        where=below,
    ),
    Claim(
        "after (4.2.34)",
        r"V = Q \Lambda D^{-1} Q^T, \qquad V^{-1} = W Q \Lambda^{-1} D^{-1} Q^T W",
        "d = N - 1",
        FULL,
        expansions,
    ),
    Formula(
        "(4.2.35)",
        r"\lambda_r",
        "every s and r. The library's eigenvalue is this same closed form; "
        "the check of (4.2.34) is the evidence for it",
        f(2 * s + r) / f(r),
        lambda: hx.Hahn(M, s).eigenvalue(r),
    ),
    Claim(
        "(4.5.6)",
        r"\hat{\mathbf{y}} = S (S^T P W S)^{-1} S^T P \mathbf{y}"
        r" = S (S^T W S)^{-1} S^T P (\mathbf{y} + Q \hat{\mathbf{y}})",
        "every y; the sample number gap is missing, and Q = I - P",
        {"N": range(5, 8), "d": range(4), "s": range(3), "gap": range(3)},
        lambda N, d, s, gap: refit(N, d, s, gap, as_printed=True),
        Fix(
            "W is dropped on both sides, and P must stand inside the bracket. "
            "The proof that follows has the same slips.",
            lambda N, d, s, gap: refit(N, d, s, gap, as_printed=False),
            r"\hat{\mathbf{y}} = S (S^T P W S)^{-1} S^T W P \mathbf{y}"
            r" = S (S^T W S)^{-1} S^T W (P \mathbf{y} + Q \hat{\mathbf{y}})",
        ),
    ),
]
