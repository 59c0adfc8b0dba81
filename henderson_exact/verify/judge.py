"""Comparing printed cells with one filter, in exact arithmetic, and weighing the evidence."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from .. import rounding
from ..arguments import over_one_denominator
from ..files.numbers import Number
from ..filters.filter import Filter, is_rational, parity, rounded
from .columns import Column
from .readings import Reading
from .slips import norm_slip, slip

_DOUBLE_NOISE = Fraction(1, 10**12)
_MAX_GAIN = 60.0  # bits that one cell can add


@dataclass(frozen=True)
class Misprint:
    """A cell by its offset, or "norm" or "sum", with the printed and the right value on the table's scale."""

    offset: int | Fraction | str
    printed: str
    correct: str
    slip: str | None = None


@dataclass(frozen=True)
class Match:
    """A filter against a reading. ``evidence`` is the bits by which the filter shortens the cells' description."""

    filter: Filter
    reading: Reading
    scale: Fraction
    verdict: str
    misprints: tuple[Misprint, ...]
    moved: tuple[Misprint, ...]
    evidence: float
    #: The part of the evidence that comes from cells which repeat others.
    repeated: float
    #: The cells that say something and are right; those that are wrong; those wrong with no likely slip.
    right: int
    wrong: int
    unexplained: int
    distance: float
    note: str | None = None
    ic_interval: tuple[float, float] | None = None


def judge(column: Column, reading: Reading, f: Filter) -> Match | None:
    """The best account of the cells as this filter. None if it has not the reading's shape."""
    if len(f) != reading.length or (reading.parity and reading.parity != parity(f)):
        return None
    case = _Case(column, reading, f)
    if not any(case.b):
        return None
    best = None
    for match in case.accounts():
        if best is None or (match.evidence, -match.distance) > (best.evidence, -best.distance):
            best = match
        if match.verdict == "exact":
            break
    return best


def stated_scale(column: Column, reading: Reading) -> Fraction | None:
    """What the coefficients were multiplied by; None for integers with no norm."""
    if reading.norm is not None:
        return reading.norm.value * column.gain
    whole = column.is_exact and all(cell.value.denominator == 1 for cell in reading.cells)
    return None if whole and column.gain == 1 else column.gain


def round_scales(estimate: float) -> list[Fraction]:
    """The powers of two and of ten, from 100 up, that are near the estimate: those of fixed point and per mille."""
    powers = (
        [Fraction(base) ** round(math.log(estimate, base)) for base in (2, 10)] if 0 < estimate < 1e30 else []
    )
    return [x for x in powers if x >= 100 and abs(x / Fraction(estimate) - 1) < 0.1]


def units_of(cells: Sequence[Number]) -> list[list[Fraction]]:
    """The unit of each cell's last place, under each way in which the column may have been printed.

    Trailing zeros may have been dropped, so a short cell has the places that the others have.
    """
    places = [cell.places or 0 for cell in cells]
    seen = sorted(p for p, cell in zip(places, cells, strict=True) if cell.value) or [0]
    models = [[max(p, common) for p in places] for common in dict.fromkeys([seen[-1], seen[len(seen) // 2]])]
    if len(set(seen)) > 1:  # a fixed number of significant digits
        digits = [_digits(cell) for cell in cells]
        models.append([p + max(digits) - k if k else seen[-1] for p, k in zip(places, digits, strict=True)])
    return [[Fraction(10) ** -p for p in model] for k, model in enumerate(models) if model not in models[:k]]


def _digits(cell: Number) -> int:
    return len(re.sub(r"^[-0.]*|\.|e.*", "", cell.text))


def _log2(x: Fraction) -> float:
    return math.log2(x.numerator) - math.log2(x.denominator)


class _Case:
    def __init__(self, column: Column, reading: Reading, f: Filter) -> None:
        self.column, self.reading, self.f, self.cells = column, reading, f, reading.cells
        self.taps = slice(reading.start, reading.start + len(self.cells))
        if is_rational(f):
            self.whole = list(f.coefficients)
        else:  # 30 places past the last printed one
            power = 10 ** (30 + max(0, *(cell.places or 0 for cell in self.cells)))
            units = rounded(f, lambda ks, den: [rounding.nearest(k * power, den) for k in ks])
            self.whole = [Fraction(k, power) for k in units]
        self.b, self.parity = self.whole[self.taps], parity(f)
        self.stated = stated_scale(column, reading)

    def accounts(self) -> Iterator[Match]:
        ratios = [
            c.value / b
            for c, b in sorted(zip(self.cells, self.b, strict=True), key=lambda pair: -abs(pair[1]))
            if b
        ]
        top = sorted(ratios[:5])[len(ratios[:5]) // 2]
        estimate = float(top) if Fraction(1, 10**30) < top < 10**30 else 0.0
        if not self.column.is_exact:
            simple = (
                [Fraction(round(estimate)) if estimate > 1 else Fraction(1, round(1 / estimate))]
                if estimate
                else []
            )
            others = [x for x in round_scales(estimate) + simple if abs(x / top - 1) < 0.02]
            for scale in dict.fromkeys([self.stated or Fraction(1), *others]):
                for units in units_of(self.cells):
                    yield self._decimals(scale, units)
            return
        whole = all(cell.value.denominator == 1 for cell in self.cells)
        votes = [
            x for x, _ in Counter(ratios).most_common(2) if x > 0 and (not whole or self._fits_integers(x))
        ]
        scales = dict.fromkeys([*filter(None, [self.stated]), *votes]) or [top if top > 0 else Fraction(1)]
        for scale in scales:
            yield self._exact(scale)
        # Integers on a round scale that the filter does not divide are fixed point, and may be rounded.
        for scale in round_scales(estimate) if whole else []:
            if self.stated in (None, scale) and not self._fits_integers(scale):
                yield replace(
                    self._decimals(scale, [Fraction(1)] * len(self.cells)), note=f"fixed point, over {scale}"
                )

    def _fits_integers(self, scale: Fraction) -> bool:
        return is_rational(self.f) and (scale / self.f.denominator).denominator == 1

    def _exact(self, scale: Fraction) -> Match:
        targets = [b * scale for b in self.b]
        misprints = {}
        for k, (cell, target) in enumerate(zip(self.cells, targets, strict=True)):
            if cell.value != target:
                misprints[k] = _over_same_denominator(cell, target), target
        units = [Fraction(1, cell.value.denominator) for cell in self.cells]
        match = self._weighed(scale, targets, units, misprints, {}, "exact")
        impossible = self.stated is None and not self._fits_integers(scale)
        return replace(match, evidence=-math.inf) if impossible or not is_rational(self.f) else match

    def _decimals(self, scale: Fraction, units: list[Fraction]) -> Match:
        targets, values = [b * scale for b in self.b], [cell.value for cell in self.cells]
        errors = [abs(x - target) / u for x, target, u in zip(values, targets, units, strict=True)]
        nearest = [
            u * rounding.nearest(*(x / u).as_integer_ratio()) for x, u in zip(targets, units, strict=True)
        ]
        corrections = {
            k: (_written(nearest[k], units[k]), nearest[k]) for k, e in enumerate(errors) if 2 * e > 1
        }
        if not corrections:
            return self._weighed(scale, targets, units, {}, {}, "rounded" if any(errors) else "exact")
        if all(x == u * int(target / u) for x, target, u in zip(values, targets, units, strict=True)):
            return self._weighed(scale, targets, units, {}, {}, "truncated")
        if (match := self._floats(scale, targets, units, corrections)) is not None:
            return match
        total = sum(self.whole) * scale if is_rational(self.f) else scale
        residue = abs(total - self._sum(nearest)) / min(units) if len(set(units)) == 1 else 0
        bound = max(Fraction(3, 2), residue + Fraction(1, 2))
        misprints = {k: correction for k, correction in corrections.items() if errors[k] > bound}
        moved = {k: correction for k, correction in corrections.items() if k not in misprints}
        if (
            misprints
            and all(
                values[k] == units[k] * int(targets[k] / units[k])
                for k in range(len(values))
                if k not in misprints
            )
            and moved
        ):
            moved = {}  # the rest is truncated
        match = self._weighed(scale, targets, units, misprints, moved, "adjusted")
        if misprints or self._sum(values) == total:
            return match
        # No one cell is far enough off to be named, but the last digits were not moved to reach the sum.
        sums = (_written(x, min(units)) for x in (self._sum(values), total))
        fault = Misprint(
            "sum", *sums, f"the last digit at n = {', '.join(str(m.offset) for m in match.moved[:8])}"
        )
        return replace(
            match,
            verdict="misprint",
            misprints=(*match.misprints, fault),
            evidence=match.evidence - 3,
            wrong=len(moved),
            unexplained=len(moved),
        )

    def _floats(
        self,
        scale: Fraction,
        targets: list[Fraction],
        units: list[Fraction],
        off: dict[int, tuple[str, Fraction]],
    ) -> Match | None:
        """The cells as binary floats that a program printed, in full or to some places."""
        digits = max(map(_digits, self.cells))
        for name, least in (("float64", 15), ("float32", 6)):
            if digits >= least and max(map(abs, targets)) < 10**30:
                stored = rounding.to_floats(*over_one_denominator(targets), name)
                if all(
                    2 * abs(cell.value - Fraction(float(x))) <= unit or cell.value == Fraction(str(x))
                    for cell, x, unit in zip(self.cells, stored, units, strict=True)
                ):
                    match = self._weighed(scale, targets, units, {}, {}, "rounded")
                    return replace(match, note=f"rounded to {name}", evidence=match.evidence - 2)
        # Printed in full from a computation in doubles: the cells differ in length, and end in noise.
        noise = _DOUBLE_NOISE * max(map(abs, targets))
        if 15 <= digits <= 19 and len({cell.places for cell in self.cells}) > 1:
            wrong = {k: x for k, x in off.items() if abs(self.cells[k].value - targets[k]) > noise}
            match = self._weighed(scale, targets, [noise] * len(units), wrong, {}, "adjusted")
            moved = tuple(self._cell(k, x[0], None) for k, x in off.items() if k not in wrong)
            return replace(
                match, moved=moved, note="computed in floating point: digits past the twelfth are not judged"
            )
        return None

    def _sum(self, values: Sequence[Fraction]) -> Fraction:
        """The sum of the whole filter that these cells stand for."""
        total, mirror = sum(values, Fraction(0)), self.reading.parity
        centre = (
            values[self.reading.length // 2 - self.reading.start]
            if 2 * len(values) > self.reading.length
            else 0
        )
        return total + mirror * (total - centre)

    def _repeats(self, k: int) -> bool:
        """Whether the cell is its mirror image or its neighbour again, which any smooth symmetric list can be."""
        value, mirrored = (
            self.cells[k].value,
            self.parity and not self.reading.parity and 2 * k >= len(self.cells),
        )
        return bool(mirrored and value == self.parity * self.cells[-1 - k].value) or (
            k > 0 and value == self.cells[k - 1].value
        )

    def _cell(self, k: int, correct: str, cause: str | None) -> Misprint:
        return Misprint(self.f.offsets[self.reading.start + k], self.cells[k].text, correct, cause)

    def _weighed(
        self,
        scale: Fraction,
        targets: list[Fraction],
        units: list[Fraction],
        wrong: dict[int, tuple[str, Fraction]],
        moved: dict[int, tuple[str, Fraction]],
        verdict: str,
    ) -> Match:
        """A cell is evidence by its significant digits, less the bits that it takes to say how it is wrong."""
        count, peak = len(self.cells), max(map(abs, targets))
        gains, misprints, right, unexplained, slight, repeated = [], [], 0, 0, False, 0.0
        for k, (cell, target, unit) in enumerate(zip(self.cells, targets, units, strict=True)):
            gain = min(_MAX_GAIN, _log2(min(2 * peak, 4 * abs(target)) / unit + 2))
            error = abs(cell.value - target) / unit
            if k in wrong:
                text, value = wrong[k]
                cause, bits = slip(cell.text, text, cell.value / value if value else None)
                misprints.append(self._cell(k, text, cause))
                # Any near miss, such as another kernel's coefficient, looks like a slip in the last digit.
                near_miss = verdict != "exact" and error < 10 and cause != "a sign"
                unexplained, slight = unexplained + (cause is None or near_miss), slight or near_miss
                gain = gain - 2 if self._repeats(k) else max(0, gain - bits - 1) - 2 - math.log2(count)
            else:
                right += verdict == "exact" or (abs(target) > 2 * unit and 2 * error <= 3)
                gain -= 1.5 + _log2(2 * error) if k in moved else 0
            repeated += max(0, gain - 1.5) * self._repeats(k)
            gains.append(gain)
        unexplained += len(moved) * slight
        evidence, note = sum(gains) - (verdict == "truncated") * 2, None
        norm = self.reading.norm
        if scale == self.stated:
            evidence += (
                0
                if norm is None or norm is self.column.norm
                else min(_MAX_GAIN, _log2(4 * abs(norm.value) + 2))
            )
        elif norm is None and scale / self.column.gain in round_scales(
            float(min(scale / self.column.gain, 10**30))
        ):
            evidence, note = evidence - 3, f"scaled by {scale}"
        elif self.stated is None:  # integers in lowest terms need no scale to be told
            multiple = scale / self.f.denominator if is_rational(self.f) else Fraction(1)
            evidence -= 2 + (
                0 if multiple <= 1 else 2 + _log2(multiple) * (1 + sum(g > 2 for g in gains)) / 2
            )
        else:
            printed, correct = (
                "1" if norm is None else norm.text,
                rounding.exact_text(scale / self.column.gain),
            )
            cause, bits = norm_slip(printed, correct, self.stated / scale)
            misprints.append(Misprint("norm", printed, correct, cause))
            evidence -= 3 + min(bits, 10) * (1 if self.column.is_exact and norm is self.column.norm else 1.5)
        gap = max(abs(cell.value - target) for cell, target in zip(self.cells, targets, strict=True))
        distance = float(min(gap / abs(self.stated or scale), Fraction(10**300)))
        if self.stated not in (None, 0, scale):
            distance = float(
                min(
                    max(abs(c.value / self.stated - b) for c, b in zip(self.cells, self.b, strict=True)),
                    10**300,
                )
            )
        changed = tuple(self._cell(k, text, None) for k, (text, _) in moved.items())
        verdict = "misprint" if misprints else verdict
        return Match(
            self.f,
            self.reading,
            scale,
            verdict,
            tuple(misprints),
            changed,
            evidence,
            repeated,
            right,
            len(wrong),
            unexplained,
            distance,
            note,
        )


def _written(value: Fraction, unit: Fraction) -> str:
    return rounding.decimal_text(value, len(rounding.exact_text(unit.denominator)) - 1)


def _over_same_denominator(cell: Number, value: Fraction) -> str:
    bottom = cell.text.partition("/")[2]
    if bottom.isdigit() and len(bottom) < 1000 and (top := value * int(bottom)).denominator == 1:
        return f"{rounding.exact_text(top)}/{bottom}"
    return rounding.exact_text(value)
