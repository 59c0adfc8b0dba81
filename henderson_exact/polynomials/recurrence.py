"""The three-term recurrence and the kernel, written once for every number type.

The recurrence does not divide, so ``n`` may be an int, a Fraction, a NumPy array or a FLINT polynomial.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, Protocol

from ..progress import tracked

#: Given r, p[r] and p[r-1], the pair (a, c) of p[r+1] = a p[r] - c p[r-1].
Step = Callable[[int, Any, Any], tuple[Any, Any]]


def three_term(first: Any, step: Step) -> Iterator[Any]:
    """p[0] = ``first``, p[1], p[2], ... without end. A step is taken only when its result is asked for."""
    previous, current = 0, first
    for r in count():
        yield current
        a, c = step(r, current, previous)
        previous, current = current, a * current - c * previous if r else a * current


class Family(Protocol):
    """Orthogonal polynomials on -M..M with q_r(-M) = 1, known by their recurrence (4.3.15).

    With (scale, up, down) from ``terms(r)``: alpha_r = -up / scale, gamma_r = -down / scale and
    beta_r = (up + down) / scale - M. All three are polynomials in the family's parameters.
    """

    @property
    def N(self) -> Any: ...

    def terms(self, r: Any) -> tuple[Any, Any, Any]: ...


class HahnFamily(NamedTuple):
    """Henderson's weights of order s on N points (4.3.21)."""

    N: Any
    s: Any

    def terms(self, r: Any) -> tuple[Any, Any, Any]:
        N, s = self.N, self.s
        return 2 * (2 * s + 2 * r + 1), (N - 1 - r) * (2 * s + r + 1), r * (N + 2 * s + r)


class SkewHahnFamily(NamedTuple):
    """The weights (4.3.1), with the parameters a and b."""

    N: Any
    a: Any
    b: Any

    def terms(self, r: Any) -> tuple[Any, Any, Any]:
        N, a, b = self.N, self.a, self.b
        k = 2 * r + a + b
        if r == 0:  # the general terms share the factor (a + b)(a + b + 1), which may be zero
            return k + 2, (a + 1) * (N - 1), 0 * k
        up = k * (r + a + b + 1) * (r + a + 1) * (N - 1 - r)
        return k * (k + 1) * (k + 2), up, (k + 2) * r * (r + a + b + N) * (r + b)


class KrawtchoukFamily(NamedTuple):
    """Binomial weights with p = successes / trials (4.4.3). One in two is the limit s = inf."""

    N: Any
    successes: Any = 1
    trials: Any = 2

    def terms(self, r: Any) -> tuple[Any, Any, Any]:
        return self.trials, self.successes * (self.N - 1 - r), (self.trials - self.successes) * r


def roughness_family(N: Any, s: Any) -> Family:
    """The family of the minimum-roughness filters; the one float that s can be is inf."""
    return KrawtchoukFamily(N) if isinstance(s, float) else HahnFamily(N, s)


def scaled_polynomials(family: Family, x: Any, unit: Any = 1) -> Iterator[Any]:
    """P_r = q_r(n) times the product of (-up_j unit) over j < r, at ``x`` = unit (n + M).

    P_r has no denominator, and unlike q_r it exists at r = N too. A ``unit`` that clears the
    denominator of n + M keeps everything in integers.
    """
    last_up = 0

    def step(r: int, _current: Any, _previous: Any) -> tuple[Any, Any]:
        nonlocal last_up
        scale, up, down = family.terms(r)
        back, last_up = last_up * down, up
        return x * scale - unit * (up + down), unit * unit * back

    return three_term(x**0, step)


def kernel_divisors(family: Family, degree: int) -> list[Any]:
    """Factors whose product, times D_0, is what ``christoffel_darboux`` and ``kernel_sum`` stand over."""
    divisor, up, _ = family.terms(0)
    divisors = [divisor]
    for r in range(1, degree + 1):
        _, next_up, down = family.terms(r)
        divisors.append(up * down)
        up = next_up
    return divisors


def kernel_sum(family: Family, products: Sequence[Any]) -> Any:
    """The sum of q_r(n) q_r(t) / D_r (4.3.12), given P_r(n) P_r(t) for r = 0..d, by Horner's rule."""
    total = 0
    for r, divisor in enumerate(kernel_divisors(family, len(products) - 1)):
        total = total * divisor + family.terms(r)[0] * products[r]
    return total


def christoffel_darboux(P: Any, P_next: Any, taylor: Callable[[Any], Any], gap: Any, deriv: int) -> Any:
    """The same sum from P_d and P_{d+1} alone (4.3.23), differentiated ``deriv`` times in t.

    P, P_next and ``gap`` = n - t are polynomials in n, and the one division is exact.
    Differentiating replaces each P(t) by ``taylor(P)``, its Taylor polynomial of order ``deriv``
    about t, and the divisor n - t by (n - t)^(deriv + 1) / deriv!.
    """
    top = P_next * taylor(P) - P * taylor(P_next)
    return top / gap ** (deriv + 1) * math.factorial(deriv) if deriv else top / gap


def last_two(sequence: Iterator[Any], degree: int) -> tuple[Any, Any]:
    """P_d and P_{d+1}."""
    for _ in tracked("running the recurrence", range(degree)):
        next(sequence)
    return next(sequence), next(sequence)
