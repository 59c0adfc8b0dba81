"""Exact filters, their floats, closed forms and the command's start."""

import math
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import sympy
from flint import fmpz_mat
from scipy.signal import savgol_coeffs
from sympy.core.cache import clear_cache

import henderson_exact as hx

from .harness import Row, duration, faster, peak_bytes, seconds


def ours(N: int, d: int) -> Any:
    return hx.henderson(N, d).numerators


def our_floats(N: int, d: int) -> Any:
    return np.asarray(hx.savgol(N, d))


def _design_rows(N: int, d: int) -> tuple[list[list[int]], list[list[int]]]:
    """S and WS for s = 3."""
    M = N // 2
    S = [[n**k for k in range(d + 1)] for n in range(-M, M + 1)]
    w = [math.prod((M + i) ** 2 - n * n for i in (1, 2, 3)) for n in range(-M, M + 1)]
    return S, [[a * x for x in row] for a, row in zip(w, S, strict=True)]


def by_flint(N: int, d: int) -> Any:
    S, WS = map(fmpz_mat, _design_rows(N, d))
    c, denominator = (S.transpose() * WS).solve(fmpz_mat([[1]] + [[0]] * d)).numer_denom()
    numerators = [int(k) for k in (WS * c).entries()]
    common = math.gcd(int(denominator), *numerators)
    return tuple(k // common for k in numerators)


def by_sympy(N: int, d: int) -> Any:
    S, WS = map(sympy.Matrix, _design_rows(N, d))
    return WS * (S.T * WS).solve(sympy.Matrix([1] + [0] * d))


def maple_sum(d: int) -> Any:
    """The chapter's procedure B without the factor 1 / D_0, which would only slow SymPy down, factored."""
    M, s, n, t = sympy.symbols("M s n t")

    def q(r: int, x: Any) -> Any:
        terms = [sympy.S.One]
        for m in range(1, r + 1):
            terms.append(
                -terms[-1] * (r - m + 1) * (2 * s + r + m) * (x + M - m + 1) / ((2 * M + 1 - m) * (s + m) * m)
            )
        return sympy.Add(*terms)

    def relative_norm(r: int) -> Any:
        steps = (m * (2 * M + 2 * s + m + 1) / ((2 * M + 1 - m) * (2 * s + m)) for m in range(1, r + 1))
        return sympy.Mul(*steps) * (2 * s + 1) / (2 * s + 2 * r + 1)

    return sympy.factor(sum(q(r, n) * q(r, t) / relative_norm(r) for r in range(d + 1)))


def _python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def rows() -> Iterator[Row]:
    for N, d, least in ((1001, 10, 25), (10001, 20, 100)):
        assert ours(N, d) == by_flint(N, d)
        peer = partial(by_flint, N, d)
        yield faster(
            f"exact filter ({N}, {d})", partial(ours, N, d), "normal equations in python-flint", peer, least
        )
    peer = partial(by_sympy, 13, 3)
    yield faster(
        "exact filter (13, 3)", partial(ours, 13, 3), "normal equations in SymPy", peer, 30, clear_cache
    )

    # One call of some microseconds, right after SymPy's, mostly waits for the processor's own caches.
    (mine,), (theirs,) = seconds(partial(ours, 13, 3), before=clear_cache), seconds(peer, before=clear_cache)
    job, name = "the same, each side's calls in a row", "normal equations in SymPy"
    yield Row(job, duration(mine), f"{name}, {duration(theirs)}", theirs / mine, "× faster", 30)

    short, long = partial(ours, 100_001, 3), partial(ours, 1_000_001, 3)
    a, b = seconds(short, long)
    job, name = "exact filter (1000001, 3)", "a tenth of the length"
    yield Row(job, duration(b), f"{name}, {duration(a)}", b / a, "× the time", most=15)
    a, b = peak_bytes(short), peak_bytes(long)
    yield Row(job, f"{b / 1e6:.0f} MB", f"{name}, {a / 1e6:.1f} MB", b / a, "× the memory", most=15)

    for N, d in ((13, 3), (101, 6), (1001, 4)):
        job = f"float coefficients ({N}, {d})"
        yield faster(job, partial(our_floats, N, d), "`savgol_coeffs`", partial(savgol_coeffs, N, d), 1)
    yield faster(
        "`closed_form(6, at=t).expr`",
        lambda: hx.closed_form(6, at=sympy.Symbol("t")).expr,
        "the Maple sum factored in SymPy",
        partial(maple_sum, 6),
        30,
        clear_cache,
    )
    table, bare = (
        partial(_python, "-m", "henderson_exact", "table", "13"),
        partial(_python, "-c", "import sympy"),
    )
    yield faster("`henderson table 13`, as a process", table, "`import sympy`", bare, 1)
