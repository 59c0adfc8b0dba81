"""Slow, plain solutions of the defining problems. Nothing here imports the package."""

import math
from fractions import Fraction


def solve(A, b):
    """Gauss-Jordan elimination on Fractions."""
    rows = [[Fraction(x) for x in row] + [Fraction(y)] for row, y in zip(A, b, strict=True)]
    for k in range(len(rows)):
        pivot = next(i for i in range(k, len(rows)) if rows[i][k])
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k] = [x / rows[k][k] for x in rows[k]]
        for i, row in enumerate(rows):
            if i != k and row[k]:
                rows[i] = [x - row[k] * y for x, y in zip(row, rows[k], strict=True)]
    return [row[-1] for row in rows]


def offsets(N):
    return [Fraction(2 * k - N + 1, 2) for k in range(N)]


def weights(N, s):
    M = Fraction(N - 1, 2)
    if s == math.inf:
        return [Fraction(math.comb(N - 1, k), 2 ** (N - 1)) for k in range(N)]
    return [math.prod(((M + i) ** 2 - n * n for i in range(1, s + 1)), start=Fraction(1)) for n in offsets(N)]


def target(d, deriv, t):
    return [math.perm(k, deriv) * Fraction(t) ** (k - deriv) if k >= deriv else 0 for k in range(d + 1)]


def fit(nodes, w, d, deriv=0, t=0):
    """The weighted least-squares filter, by the normal equations."""
    moments = [sum(a * Fraction(n) ** k for a, n in zip(w, nodes, strict=True)) for k in range(2 * d + 1)]
    c = solve([moments[i : i + d + 1] for i in range(d + 1)], target(d, deriv, t))
    return tuple(
        a * sum(x * Fraction(n) ** k for k, x in enumerate(c)) for a, n in zip(w, nodes, strict=True)
    )


def henderson(N, d=3, s=3, deriv=0, t=0, missing=()):
    w = [0 if n in missing else a for n, a in zip(offsets(N), weights(N, s), strict=True)]
    return fit(offsets(N), w, d, deriv, t)


def constrained_minimum(A, linear, nodes, u):
    """The b that minimises b'Ab - 2 linear'b with sum b n^k = u[k], by Lagrange multipliers."""
    powers = [[Fraction(n) ** k for n in nodes] for k in range(len(u))]
    top = [list(row) + [p[i] for p in powers] for i, row in enumerate(A)]
    return tuple(solve(top + [p + [0] * len(u) for p in powers], [*linear, *u])[: len(nodes)])


def difference_rows(N, s):
    taps = {k: (-1) ** k * math.comb(s, k) for k in range(s + 1)}
    return [[taps.get(n - m, 0) for m in range(N)] for n in range(N + s)]


def least_rough(N, d, s, deriv=0, t=0):
    """The filter of least squared s-th differences. It knows nothing of Henderson's weights."""
    D = difference_rows(N, s)
    V = [[sum(row[i] * row[j] for row in D) for j in range(N)] for i in range(N)]
    return constrained_minimum(V, [0] * N, offsets(N), target(d, deriv, t))


def penalised_end(b, future, u, D):
    """Minimise sum (v - b)^2 + D (error of moment u + 1)^2, keeping the moments 0..u."""
    M = len(b) // 2
    moments = [sum(x * n**k for x, n in zip(b, range(-M, M + 1), strict=True)) for k in range(u + 2)]
    nodes = range(-M, future + 1)
    A = [[(n == m) + D * (n * m) ** (u + 1) for m in nodes] for n in nodes]
    linear = [b[n + M] + D * n ** (u + 1) * moments[-1] for n in nodes]
    return constrained_minimum(A, linear, nodes, moments[:-1])
