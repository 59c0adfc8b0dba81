"""Tables in Markdown."""

from typing import Any

from .escaping import markdown_text
from .layout import as_filters, heading, layout


def to_markdown(
    x: Any,
    *,
    style: str | None = None,
    digits: int | None = None,
    keep_sum: bool = False,
    name: str | None = None,
    caption: str | None = None,
) -> str:
    """A filter, or several, as a pipe table. The options are those of ``to_text``."""
    table = layout(as_filters(x), style, digits, keep_sum)
    rows = [["n", *map(markdown_text, table.labels)], *table.body]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * (width - 1) + ":" for width in widths])
    lines = "\n".join(f"| {' | '.join(map(str.rjust, row, widths))} |" for row in rows)
    blocks = [markdown_text(heading(table.title, name, caption)), lines, *map(markdown_text, table.notes)]
    return "\n\n".join(blocks) + "\n"
