"""Booktabs tables that fit the page: long ones break, and wide ones are split."""

import re
from collections.abc import Sequence

from .escaping import latex_text
from .layout import Table

# Points, at a 10-point font: the room for a row, the space between columns, and a digit.
_ROOM, _GAP, _DIGIT = 330.0, 12.0, 5.0
_DIGITS_A_LINE = 48
_MOST_FLOATING_ROWS = 30
_MOST_FLOATING_PARTS = 3


def table_lines(table: Table, caption: str) -> tuple[str, list[str]]:
    """The environments, and the packages that they need."""
    head, body = ["n", *table.labels], table.body
    widths = [max(_label_width(name), *map(_width, cells)) for name, *cells in zip(head, *body, strict=True)]
    parts = _split(widths)
    tall = len(body) > _MOST_FLOATING_ROWS or max(widths) >= _DIGITS_A_LINE * _DIGIT
    breaks = tall or len(parts) > _MOST_FLOATING_PARTS
    environments = []
    for k, columns in enumerate(parts, 1):
        text = latex_text(caption) + (f" (part {k} of {len(parts)})" if len(parts) > 1 else "")
        rows = [
            _row([_number(row[j]) for j in columns]) for row in table.rows if any(row[j] for j in columns[1:])
        ]
        if table.norms:
            rows += [r"\midrule", _row(["norm", *(_number(table.norms[j - 1]) for j in columns[1:])])]
        top = [r"\toprule", _row([_label(head[j]) for j in columns]), r"\midrule"]
        environments += (_long if breaks else _floating)("r" * len(columns), text, top, rows)
    notes = [f"% {note}" for note in table.notes]
    return "\n".join(notes + environments), ["booktabs", *["longtable"] * breaks]


def _floating(columns: str, caption: str, top: list[str], rows: list[str]) -> list[str]:
    return [
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{caption}}}",
        r"\smallskip",
        rf"\begin{{tabular}}{{{columns}}}",
        *top,
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]


def _long(columns: str, caption: str, top: list[str], rows: list[str]) -> list[str]:
    return [
        rf"\begin{{longtable}}{{{columns}}}",
        rf"\caption{{{caption}}} \\",
        *top,
        r"\endfirsthead",
        *top,
        r"\endhead",
        r"\bottomrule",
        r"\endfoot",
        *rows,
        r"\end{longtable}",
    ]


def _split(widths: Sequence[float]) -> list[list[int]]:
    """The columns of each part, evenly spread over the fewest parts; every part repeats the offsets."""

    def packed(most: int) -> list[list[int]]:
        parts: list[list[int]] = []
        for j in range(1, len(widths)):
            if not parts or len(parts[-1]) > most or sum(widths[k] + _GAP for k in [*parts[-1], j]) > _ROOM:
                parts.append([0])
            parts[-1].append(j)
        return parts

    tight = packed(len(widths))
    even = packed(-(-(len(widths) - 1) // len(tight)))
    return even if len(even) == len(tight) else tight


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _number(cell: str) -> str:
    if len(cell) <= _DIGITS_A_LINE:
        return f"${cell}$" if cell else ""
    lines = (f"${cell[k : k + _DIGITS_A_LINE]}$" for k in range(0, len(cell), _DIGITS_A_LINE))
    return r"\begin{tabular}[t]{@{}l@{}}" + r"\\".join(lines) + r"\end{tabular}"


def _width(cell: str) -> float:
    return max(len(cell[:_DIGITS_A_LINE]) * _DIGIT + 3 * cell.startswith("-"), 23.0 * (cell == "norm"))


def _label(name: str) -> str:
    words = [
        f"${word}$" if re.fullmatch(r"n|b\(n\)|[NdstqD]=[-0-9./]+", word) else latex_text(word)
        for word in name.split()
    ]
    return words[0] if len(words) == 1 else r"\shortstack[r]{" + r"\\".join(words) + "}"


def _label_width(name: str) -> float:
    return max(5.6 * len(word) + 13 * ("=" in word) + 3 * word.count("-") for word in name.split())
