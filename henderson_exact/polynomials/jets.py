"""Arrays of a polynomial's derivatives, on which the recurrence runs as it does on numbers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Line(NamedTuple):
    """A linear function by its ``value`` and ``slope``. It multiplies a jet, whose row i is the i-th derivative."""

    value: Any
    slope: Any

    def __mul__(self, jet: Any) -> Any:
        product = self.value * jet
        for i in range(1, len(jet)):
            product[i] += i * self.slope * jet[i - 1]
        return product


def unit_jet(deriv: int, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """The constant 1, with its derivatives up to ``deriv``."""
    jet = np.zeros((deriv + 1, *shape))
    jet[0] = 1
    return jet
