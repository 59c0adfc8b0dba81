"""The likely slip behind a wrong cell."""

import math
import re
from fractions import Fraction

from ..rounding import exact_text


def slip(printed: str, correct: str, ratio: Fraction | None) -> tuple[str | None, float]:
    """What went wrong, and the bits that it takes to say so. ``ratio`` is printed over correct."""
    if not printed:
        return "a missing cell", 3.0
    if ratio == -1:
        return "a sign", 2.0
    if ratio is not None and re.fullmatch("(?:1/)?10+", exact_text(ratio)):
        return "a decimal point", 4.0
    if printed.startswith("-") != correct.startswith("-") and printed.strip("-0.") and correct.strip("-0."):
        return None, math.inf
    a, b = (re.sub(r"^-?0?(?=\.)|^-", "", text) for text in (printed, correct))
    if "." in a and "." in b and "e" not in a + b:  # trailing zeros may have been dropped
        a = a.ljust(len(a) + len(b.partition(".")[2]) - len(a.partition(".")[2]), "0")
    where = 2 + math.log2(len(b))
    if len(a) == len(b):
        different = [k for k in range(len(a)) if a[k] != b[k]]
        if len(different) == 1:
            return "a digit", where + 3
        if len(different) == 2 and all(a[i] == b[j] for i, j in (different, different[::-1])):
            return "a transposition", where + 1
    for long, short, name, bits in ((a, b, "an extra digit", 4), (b, a, "a dropped digit", 1)):
        if len(long) == len(short) + 1 < 200 and any(
            long[:k] + long[k + 1 :] == short for k in range(len(long))
        ):
            return name, where + bits
    if (
        ratio is not None and "." in b and "/" not in b
    ):  # a shifted point, in a cell whose last digit was moved
        units = int(b.replace(".", "")[:1000])
        if units > 20 and any(abs(ratio / Fraction(10) ** k - 1) * units <= 1 for k in (-2, -1, 1, 2)):
            return "a decimal point", 7.0
    return None, math.inf


def norm_slip(printed: str, correct: str, ratio: Fraction) -> tuple[str | None, float]:
    if ratio > 0 and min(ratio.numerator, ratio.denominator) == 1:
        return (
            f"a norm too {'large' if ratio > 1 else 'small'} by the factor {exact_text(max(ratio, 1 / ratio))}",
            6.0,
        )
    return slip(printed, correct, ratio)
