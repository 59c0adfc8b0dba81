"""A filter as Jupyter shows it."""

from html import escape

from ..filters.filter import Filter
from .text import preview_rows


def preview(f: Filter) -> str:
    head, *body = preview_rows(f)
    rows = [_row("th", head), *(_row("td", cells) for cells in body)]
    return f"<table><caption>{escape(str(f.design))}</caption>{''.join(rows)}</table>"


def _row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
