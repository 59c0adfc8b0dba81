"""Filters rounded to decimals or to fixed point, keeping their sum and symmetry."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from .. import rounding
from ..arguments import whole
from ..errors import MAX_DIGITS, InputError, check_size
from .filter import Filter, from_integers, grid_of, parity, require_filter, rounded

_MOST_MOMENTS = 7


@dataclass(frozen=True)
class Quantized:
    """A filter's coefficients as ``integers`` over ``scale``, and what the rounding cost."""

    exact: Filter
    integers: tuple[int, ...]
    scale: int

    @property
    def filter(self) -> Filter:
        """The rounded coefficients as a filter of their own."""
        design = replace(self.exact.design, family="custom", degree=None, s=None, weights=None)
        return from_integers(design, grid_of(self.exact), self.integers, self.scale)

    @property
    def largest_error(self) -> float:
        """The largest error of a coefficient, in units of 1 / ``scale``."""

        def largest(numerators: Sequence[int], denominator: int) -> list[float]:
            pairs = zip(self.integers, numerators, strict=True)
            return [max(abs(u * denominator - k * self.scale) for u, k in pairs) / denominator]

        return rounded(self.exact, largest)[0]

    @property
    def moment_errors(self) -> tuple[float, ...]:
        """The rounded filter's moments less the exact one's, from the sum up to the degree, at most 6."""
        degree, rough = self.exact.degree, self.filter
        count = min(_MOST_MOMENTS, 1 + (3 if degree is None else degree))
        return tuple(float(rough.moment(k) - self.exact.moment(k)) for k in range(count))


def quantize(f: Filter, scale: int, *, keep_sum: bool = True) -> Quantized:
    """Round the coefficients to whole multiples of 1 / ``scale``, such as 2^15 or 10^3.

    With ``keep_sum`` the sum and any symmetry stay exact, at the least largest error that allows
    and then the least squared error; if they cannot, that is an error. Without it, each
    coefficient is rounded to nearest.

    >>> from henderson_exact import savgol
    >>> quantize(savgol(5, 2), 100).integers
    (-8, 34, 48, 34, -8)
    """
    f, scale = require_filter("f", f), whole("scale", scale, 1)
    check_size("these digits", scale.bit_length() * len(f))
    symmetry = parity(f)

    def rule(numerators: Sequence[int], denominator: int) -> list[int]:
        scaled = [k * scale for k in numerators]
        if not keep_sum:
            return [rounding.nearest(k, denominator) for k in scaled]
        total, rest = divmod(sum(scaled), denominator)
        if rest:
            raise InputError("the sum cannot be kept: it is not a whole number of units at this precision")
        return rounding.keeping_sum(scaled, denominator, total, symmetry)

    return Quantized(f, tuple(rounded(f, rule)), scale)


def to_places(f: Filter, digits: int, keep_sum: bool = False) -> Quantized:
    return quantize(f, 10 ** whole("digits", digits, 0, MAX_DIGITS), keep_sum=keep_sum)


def fixed_point(filters: Sequence[Filter], bits: int) -> tuple[list[Quantized], int]:
    """The filters in Q``bits`` on one scale, 2^(bits - shift), and the least shift at which every tap fits."""
    peak = max(max(map(abs, quantize(f, 1, keep_sum=False).integers)) for f in filters)
    for shift in range(max(0, peak.bit_length() - 1), bits + 1):
        results = [quantize(f, 2 ** (bits - shift)) for f in filters]
        if all(abs(k) < 2**bits for result in results for k in result.integers):
            if any(not any(r.integers) and r.exact.moment(r.exact.deriv) != 0 for r in results):
                raise InputError(f"every tap rounds to zero in Q{bits}; use a wider type")
            return results, shift
    raise InputError(f"a coefficient is too large for Q{bits} at any shift; use the type double")


def default_places(filters: Sequence[Filter], significant: int) -> int:
    """The decimal places that show about so many digits of each filter's largest coefficient."""

    def zeros(numerators: Sequence[int], denominator: int) -> list[int]:
        peak = Fraction(max(map(abs, numerators)), denominator)
        return [len(rounding.exact_text(int(1 / peak))) - 1 if 0 < peak < 1 else 0]

    return significant + max(rounded(f, zeros)[0] for f in filters)
