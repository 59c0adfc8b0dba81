"""The record of what a filter was made from."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..arguments import Order
from ..rounding import exact_text, short_text

_RULE_NAMES = {"musgrave": "Musgrave", "x11": "X-11", "ql": "QL", "cq": "CQ", "daf": "DAF"}


@dataclass(frozen=True)
class Design:
    """What a filter was made from. For an end filter, ``length`` is that of the whole window.

    ``family`` is "polynomial" (Henderson's weights of order ``s``), "weighted" (any other
    ``weights``), "minimum-nrr", "spencer" or "custom". What does not apply is None.
    """

    family: str
    length: int
    degree: int | None = None
    s: Order | None = None
    deriv: int = 0
    at: Fraction = Fraction(0)
    missing: tuple[int | Fraction, ...] = ()
    ends: str | None = None
    future: int | None = None
    ic: Any = None
    D: Any = None
    weights: Any = field(default=None, repr=False)

    def __str__(self) -> str:
        words = [f"{self._name()} filter", f"length {self.length}"]
        if self.degree is not None:
            words.append(f"degree {self.degree}")
        if self.s is not None:
            words.append(f"s = {self.s}")
        if self.deriv:
            words.append(f"derivative {self.deriv}")
        if self.at:
            words.append(f"at t = {exact_text(self.at)}")
        if self.missing:
            words.append(f"without the samples at {' '.join(map(exact_text, self.missing))}")
        if self.ends is not None:
            words.append(f"{_RULE_NAMES.get(self.ends, self.ends)} ends")
        if self.future is not None:
            words.append(f"{self.future} future sample{'s' * (self.future != 1)}")
        for name, value in (("ic", self.ic), ("D", self.D)):
            if value is not None:
                words.append(f"{name} = {short_text(value) if isinstance(value, Fraction) else value}")
        return ", ".join(words)

    def _name(self) -> str:
        if self.s is not None:
            return family_name(self.s)
        names = {
            "weighted": "Weighted local polynomial",
            "minimum-nrr": "Minimum-NRR",
            "polynomial": "Minimum-roughness",
        }
        return names.get(self.family, self.family.capitalize())


def family_name(s: Any) -> str:
    return {0: "Savitzky-Golay", 3: "Henderson", math.inf: "Maximally flat"}.get(s, "Minimum-roughness")
