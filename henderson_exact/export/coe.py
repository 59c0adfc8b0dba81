"""Coefficient files for the Xilinx FIR Compiler."""

from typing import Any

from ..arguments import choice
from . import c_syntax
from .command import table_command
from .escaping import comment_text
from .layout import as_filters, heading, labels, title
from .taps import FRACTION_BITS, delay, integer_taps


def to_coe(x: Any, *, ctype: str = "int", name: str | None = None, caption: str | None = None) -> str:
    """A .coe file of "int", "q15" or "q31" taps, in convolution order: the newest sample's first.

    Several filters become coefficient sets of one length, each padded at its oldest end.
    """
    filters, ctype = as_filters(x), choice("ctype of a .coe file", ctype, ["int", *FRACTION_BITS])
    taps, width = integer_taps(filters, ctype), max(map(len, filters))
    c_syntax.integer_type([k for row in taps.rows for k in row])  # refuses what no multiplier takes
    comment = [heading(title(filters), name, caption), "Taps are in convolution order: newest sample first."]
    comment += [f"{len(filters)} coefficient sets of {width} taps."] * (len(filters) > 1)
    for text, f, denominator in zip(labels(filters), filters, taps.denominators, strict=True):
        comment.append(f"{text}: {len(f)} taps, {delay(f)}, denominator {denominator}.")
    options = {"--ctype": ctype, "--name": name, "--caption": caption}
    comment += [*taps.notes, c_syntax.regeneration(table_command(filters), "coe", options)]
    values = [str(k) for row in taps.rows for k in [*reversed(row), *[0] * (width - len(row))]]
    lines = [f"; {comment_text(text)}" for text in comment]
    return "\n".join([*lines, "radix=10;", "coefdata=", ",\n".join(values) + ";\n"])
