"""What Hahn and Krawtchouk polynomials share. Numbers in give Fractions out; any symbol in gives SymPy out."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from itertools import islice
from typing import Any

import sympy
from flint import fmpq, fmpq_poly

from ..arguments import RationalLike, choice, derivative, is_symbolic, items, whole
from ..errors import MAX_DEGREE, MAX_LENGTH, InputError, check_limit, check_size, shown
from ..matrix import MAX_ENTRIES, Matrix
from .basis import OrthogonalBasis
from .factorials import factorial, factorial_ratio
from .recurrence import (
    Family,
    christoffel_darboux,
    kernel_divisors,
    kernel_sum,
    last_two,
    scaled_polynomials,
)
from .rings import Product, Ring, exact_expression, keep_factored, to_fraction

MAX_SYMBOLIC_TERMS = 500_000


@dataclass(frozen=True)
class DiscretePolynomials(ABC):
    """Polynomials that are orthogonal on n = -M..M, with q_r(-M) = 1."""

    M: Any

    @abstractmethod
    def _family(self, M: Any, *parameters: Any) -> Family: ...

    @abstractmethod
    def _coefficient_factor(self, r: Any, k: Any) -> Any: ...

    @abstractmethod
    def weight(self, n: RationalLike) -> Any: ...

    @abstractmethod
    def norm(self, r: RationalLike) -> Any: ...

    @property
    def length(self) -> Any:
        """N = 2M + 1."""
        return 2 * self.M + 1 if is_symbolic(self.M) else int(2 * self.M + 1)

    def coefficient(self, r: RationalLike, k: RationalLike) -> Any:
        """a_rk of q_r(n) = sum_k a_rk (n + M)^[k], Eqs. (4.3.7) and (4.4.1). Zero for k > r.

        >>> from henderson_exact import Hahn
        >>> Hahn(2, 0).coefficient(2, 1)
        Fraction(-3, 2)
        """
        r, k = self._index(r), whole_or_symbol("k", k)
        if not is_symbolic(r - k) and r - k < 0:
            return self._result(0, r, k)
        ratio = factorial_ratio(r, r - k) / (factorial_ratio(2 * self.M, 2 * self.M - k) * factorial(k))
        return self._result(power(-1, k) * ratio * self._coefficient_factor(r, k), r, k)

    def polynomial(self, r: int, n: RationalLike, *, deriv: int = 0) -> Any:
        """q_r(n), Eq. (4.3.5), or a derivative of it, for 0 <= r < N and any n.

        >>> from henderson_exact import Hahn
        >>> Hahn(2, 0).polynomial(2, 1)
        Fraction(-1, 2)
        """
        n, i = exact_expression("n", n), derivative(deriv)
        ring, family, r = self._ring(r, n)
        variable = ring.z if i else ring(n)
        P = next(islice(scaled_polynomials(family, variable + ring(self.M)), r, None))
        divisors = [-family.terms(j)[1] for j in range(r)]
        return self._quotient(ring, ring.at(ring.derivative(P, i), ring(n)), divisors, n)

    def alpha(self, r: RationalLike) -> Any:
        """alpha_r of n q_r = alpha_r q_{r+1} + beta_r q_r + gamma_r q_{r-1}, Eqs. (4.3.15) and (4.3.21)."""
        return self._recurrence(r)[0]

    def beta(self, r: RationalLike) -> Any:
        """beta_r of Eq. (4.3.15): zero for symmetric weights."""
        return self._recurrence(r)[1]

    def gamma(self, r: RationalLike) -> Any:
        """gamma_r of Eqs. (4.3.15) and (4.3.21)."""
        return self._recurrence(r)[2]

    def kernel(
        self, degree: int, n: RationalLike, t: RationalLike, *, deriv: int = 0, method: str = "sum"
    ) -> Any:
        """The sum of q_r(n) q_r(t) / D_r over r = 0..degree, which is b_t(n) / w(n), Eq. (4.3.32).

        ``method="christoffel-darboux"`` takes the other side of Eq. (4.3.23); it holds at n = t
        and at degree N - 1 too. ``deriv`` differentiates in t.

        >>> from henderson_exact import Hahn
        >>> Hahn(2, 0).kernel(2, 0, 0, method="christoffel-darboux")
        Fraction(17, 35)
        """
        method = choice("method", method, ["sum", "christoffel-darboux"])
        n, t, i = exact_expression("n", n), exact_expression("t", t), derivative(deriv)
        ring, family, d = self._ring(degree, n, t)
        sequence = scaled_polynomials(family, ring.z + ring(self.M))
        if method == "sum":
            products = [
                ring.at(P, ring(n)) * ring.at(ring.derivative(P, i), ring(t)) for P in islice(sequence, d + 1)
            ]
            top = kernel_sum(family, products)
        else:
            P, P_next = last_two(sequence, d)
            top = christoffel_darboux(P, P_next, lambda p: ring.taylor(p, ring(t), i), ring.z - ring(t), i)
        return self._quotient(ring, ring.at(top, ring(n)), kernel_divisors(family, d), n, t) / self.norm(0)

    def basis(self, degree: int) -> OrthogonalBasis:
        """Q = [q_0 .. q_d] on the window, the norms, and R with S = QR (4.1.23). M must be a number.

        >>> from henderson_exact import Hahn
        >>> Hahn(1, 0).basis(1).Q.T
        [1  1   1]
        [1  0  -1]
        """
        nodes, d = self._nodes(), int(self._index(whole("degree", degree, 0, MAX_DEGREE)))
        coefficients, columns = self._tabulate(d, nodes)
        make: Any = sympy.ImmutableMatrix if self._symbolic() else Matrix
        inverse = make([[*row, *[0] * (d - r)] for r, row in enumerate(coefficients)]).T
        R = inverse.inv().applyfunc(sympy.factor) if self._symbolic() else inverse.inverse()
        offsets = tuple(n.numerator if n.denominator == 1 else n for n in nodes)
        return OrthogonalBasis(offsets, coefficients, tuple(map(self.norm, range(d + 1))), make(columns).T, R)

    def moments(self, y: Iterable[RationalLike]) -> tuple[Any, ...]:
        """mu_r = sum_n q_r(n) w(n) y_n / D_r for r = 0..N-1, Eq. (4.1.34), from N samples.

        >>> from henderson_exact import Hahn
        >>> Hahn(1, 0).moments([1, 2, 3])
        (Fraction(2, 1), Fraction(-1, 1), Fraction(0, 1))
        """
        nodes, samples = self._nodes(), [exact_expression("y", value) for value in items("y", y)]
        if len(samples) != len(nodes):
            raise InputError(f"y must hold N = {len(nodes)} samples, not {len(samples)}")
        columns = self._tabulate(len(nodes) - 1, nodes)[1]
        weighted = [self.weight(n) * value for n, value in zip(nodes, samples, strict=True)]
        return tuple(self._dot(column, weighted, self.norm(r)) for r, column in enumerate(columns))

    def reconstruct(self, moments: Iterable[RationalLike]) -> tuple[Any, ...]:
        """y_n = sum_r q_r(n) mu_r, Eq. (4.1.35). The first d + 1 moments give the fit of degree d."""
        nodes, mu = self._nodes(), [exact_expression("moments", value) for value in items("moments", moments)]
        if not 1 <= len(mu) <= len(nodes):
            raise InputError(f"moments must hold from 1 to N = {len(nodes)} values, not {len(mu)}")
        return tuple(self._dot(row, mu) for row in zip(*self._tabulate(len(mu) - 1, nodes)[1], strict=True))

    def _values(self) -> list[Any]:
        return [getattr(self, f.name) for f in fields(self)]

    def _symbolic(self, *arguments: Any) -> bool:
        return any(map(is_symbolic, [*self._values(), *arguments]))

    def _result(self, value: Any, *arguments: Any) -> Any:
        """A Fraction, or for symbols a product with the constants drawn out of its sums."""
        if not self._symbolic(*arguments):
            return Fraction(value)
        constant, factors = sympy.S.One, []
        for base, exponent in (factor.as_base_exp() for factor in sympy.Mul.make_args(sympy.S(value))):
            if base.is_Add and exponent.is_Integer:
                content, base = base.primitive()
                constant *= content**exponent
            factors.append(base**exponent)
        return keep_factored(constant, *factors)

    def _index(self, r: Any) -> Any:
        r = whole_or_symbol("r", r)
        if not is_symbolic(r) and self._symbolic():
            check_limit("r in a formula", int(r), MAX_DEGREE)
        if not is_symbolic(r) and not is_symbolic(self.M) and r > 2 * self.M:
            raise InputError(f"the degree must be below the length {self.length}, not {shown(r)}")
        return r

    def _recurrence(self, r: Any) -> list[Any]:
        r = self._index(r)
        ring = Ring(*self._values(), r)
        scale, up, down = self._family(*map(ring, self._values())).terms(ring(r))
        tops = (-up, up + down - scale * ring(self.M), -down)
        if self._symbolic(r):
            return [ring.expression(Product.of(top) / Product.of(scale)) for top in tops]
        return [to_fraction((top / scale).leading_coefficient()) for top in tops]

    def _ring(self, degree: Any, *points: Any) -> tuple[Ring, Family, int]:
        d = int(self._index(whole("the degree", degree, 0, MAX_DEGREE)))
        ring = Ring(*self._values(), *points)
        terms = (d + 1) ** len(ring.symbols)
        check_limit("the number of terms of this formula", terms, MAX_SYMBOLIC_TERMS)
        bits = sum(
            x.numerator.bit_length() + x.denominator.bit_length() for x in points if not is_symbolic(x)
        )
        check_size("this polynomial", max(terms, d) * d * (bits + 100), 2**31)
        return ring, self._family(*map(ring, self._values())), d

    def _quotient(self, ring: Ring, top: Any, divisors: Sequence[Any], *points: Any) -> Any:
        if not self._symbolic(*points):
            return to_fraction((top / math.prod(divisors)).leading_coefficient())
        parameters = ring.variables(*map(ring, self._values()))
        variables = [k for k in ring.variables(*map(ring, points)) if k not in parameters]
        return ring.quotient(top, Product.of(*divisors), variables)

    def _nodes(self) -> list[Fraction]:
        if is_symbolic(self.M):
            raise InputError(
                "M must be a number here: the result has one entry for each of the 2M + 1 samples"
            )
        check_limit("the length of a basis", self.length, MAX_ENTRIES)
        return [k - self.M for k in range(self.length)]

    def _tabulate(
        self, d: int, nodes: Sequence[Fraction]
    ) -> tuple[tuple[tuple[Any, ...], ...], list[list[Any]]]:
        """For each q_r, its coefficients of n^0..n^r and its values at the nodes."""
        check_limit(
            "the number of entries of this basis", len(nodes) * (d + 1), 2500 if self._symbolic() else 10**6
        )
        check_limit("length times (degree + 1)^2 of this basis", len(nodes) * (d + 1) ** 2, 5 * 10**7)
        if self._symbolic():
            n = sympy.Dummy("n")
            polynomials = [sympy.Poly(self.polynomial(r, n), n).all_coeffs()[::-1] for r in range(d + 1)]
            values = [[self.polynomial(r, x) for x in nodes] for r in range(d + 1)]
            return tuple(tuple(map(sympy.factor, p)) for p in polynomials), values
        M, *parameters = (fmpq(x.numerator, x.denominator) for x in self._values())
        scaled = islice(scaled_polynomials(self._family(M, *parameters), fmpq_poly([M, 1])), d + 1)
        polynomials = [P / P(-M) for P in scaled]
        values = [[to_fraction(q(k - M)) for k in range(len(nodes))] for q in polynomials]
        return tuple(tuple(map(to_fraction, q.coeffs())) for q in polynomials), values

    def _dot(self, left: Sequence[Any], right: Sequence[Any], divisor: Any = 1) -> Any:
        total = sum(a * b for a, b in zip(left, right, strict=True)) / divisor
        return sympy.factor(sympy.gammasimp(total)) if self._symbolic(*right) else total

    def _require_offset(self, n: Any) -> None:
        if any(x < 0 or x.denominator != 1 for x in (self.M + n, self.M - n) if not is_symbolic(x)):
            raise InputError(f"n must be one of the offsets -M..M, with M = {shown(self.M)}, not {shown(n)}")


def whole_or_symbol(name: str, value: Any, least: int = 0) -> Any:
    return (
        exact_expression(name, value)
        if is_symbolic(value)
        else Fraction(whole(name, value, least, MAX_LENGTH))
    )


def half_width(value: Any) -> Any:
    M = exact_expression("M", value)
    if not is_symbolic(M):
        if M < 0 or M.denominator > 2:
            raise InputError(f"M must be a whole or half number, (length - 1) / 2 >= 0, not {shown(value)}")
        check_limit("the length 2M + 1", int(2 * M + 1), MAX_LENGTH)
    return M


def power(base: Any, exponent: Any) -> Any:
    if is_symbolic(base) or is_symbolic(exponent):
        return sympy.S(base) ** sympy.S(exponent)
    return Fraction(base) ** int(exponent)
