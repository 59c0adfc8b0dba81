"""Tables as plain text."""

from collections.abc import Sequence
from typing import Any

from ..filters.filter import Filter, is_rational
from ..filters.irrational import SymbolicFilter
from ..rounding import exact_text
from .layout import Table, as_filters, heading, layout

_PREVIEW_ROWS = 60
_ALIGNED_UP_TO = 100  # a wider cell does not widen the others of its column


def to_text(
    x: Any,
    *,
    style: str | None = None,
    digits: int | None = None,
    keep_sum: bool = False,
    name: str | None = None,
    caption: str | None = None,
) -> str:
    """A filter as integers over a denominator, beside decimals; a matrix or a triangle as one grid.

    ``style`` ("integers", "fractions" or "decimals") asks for that alone. ``digits`` are decimal
    places, each correctly rounded, or with ``keep_sum`` rounded as ``quantize`` does.
    """
    filters = as_filters(x)
    if style is None and len({f.design.length for f in filters}) == len(filters):
        tables = [side_by_side(f, digits, keep_sum) for f in filters]
    else:
        tables = [layout(filters, style, digits, keep_sum)]
    blocks = [
        [heading(table.title, name, caption), "", *aligned([["n", *table.labels], *table.body])]
        + [""] * bool(table.notes)
        + table.notes
        for table in tables
    ]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def side_by_side(f: Filter, digits: int | None = None, keep_sum: bool = False) -> Table:
    if isinstance(f, SymbolicFilter):
        rows = [[exact_text(n), str(b)] for n, b in zip(f.offsets, f.coefficients, strict=True)]
        return Table(str(f.design), ["b(n)"], rows, None, [])
    table = layout([f], "decimals", digits, keep_sum, significant=10)
    if not is_rational(f):
        return table
    rows = [[n, exact_text(k), decimal] for (n, decimal), k in zip(table.rows, f.numerators, strict=True)]
    return Table(table.title, ["numerator", "decimal"], rows, [exact_text(f.denominator), ""], table.notes)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [min(_ALIGNED_UP_TO, max(map(len, column))) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)).rstrip() for row in rows]


def preview_rows(f: Filter) -> list[list[str]]:
    """The head and body of a filter's table, without the middle of a long one."""
    table = side_by_side(f)
    rows, edge = table.body, _PREVIEW_ROWS // 4
    if len(rows) > _PREVIEW_ROWS:
        rows = [*rows[:edge], ["..."] * len(rows[0]), *rows[-edge:]]
    return [["n", *table.labels], *rows]


def preview(f: Filter) -> str:
    return "\n".join([str(f.design), "", *aligned(preview_rows(f))])
