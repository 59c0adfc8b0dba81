"""Filters as the integer taps of firmware, and what a programmer must be told about them."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..filters.filter import Filter, grid_of
from ..filters.quantize import fixed_point
from ..rounding import short_text
from .layout import rounding_report

FRACTION_BITS = {"q15": 15, "q31": 31}


@dataclass(frozen=True)
class IntegerTaps:
    """b = ``rows[j]`` / ``denominators[j]``. Fixed point has a ``shift``."""

    rows: list[Sequence[int]]
    denominators: list[int]
    shift: int | None
    notes: list[str]


def integer_taps(filters: Sequence[Filter], ctype: str) -> IntegerTaps:
    """The exact numerators for "int", or fixed point for "q15" and "q31"."""
    rows: list[Sequence[int]]
    if ctype == "int":
        rows, denominators, shift, notes = (
            [f.numerators for f in filters],
            [f.denominator for f in filters],
            None,
            [],
        )
    else:
        bits = FRACTION_BITS[ctype]
        results, shift = fixed_point(filters, bits)
        rows, denominators = [r.integers for r in results], [r.scale for r in results]
        scale = f"Q{bits} with shift {shift}: a coefficient is its tap / 2^{bits - shift}."
        scale += f" A tap reaches 1, so multiply the Q{bits} output by {2**shift}." if shift else ""
        notes = [scale, *rounding_report(results)]
    growth = max(sum(map(abs, row)) for row in rows).bit_length()
    notes.append(
        f"A signed accumulator needs {growth} bits more than the samples: {growth + 16} for 16-bit ones."
    )
    return IntegerTaps(rows, denominators, shift, notes)


def delay(f: Filter) -> str:
    """How far the estimated point lies behind the newest sample."""
    grid_of(f).require_unit_spacing("an array of taps")
    samples = f.offsets[-1] - f.at
    return f"delay {short_text(samples)} sample{'s' * (samples != 1)}" + " (a forecast)" * (samples < 0)
