"""Filters laid out as a grid of cells, for every format that prints a table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

from ..arguments import choice, whole
from ..errors import MAX_DIGITS, InputError, InputTypeError, check_limit, shown
from ..filters.design import Design
from ..filters.filter import Filter, is_rational, require_filter
from ..filters.irrational import SymbolicFilter
from ..filters.quantize import Quantized, default_places, to_places
from ..progress import tracked
from ..rounding import exact_text, short_text, units_text
from .escaping import one_line

STYLES = ("integers", "fractions", "decimals")
MAX_CELLS = 25_000_000

#: How a column's label spells each field of its design.
LABEL_KEYS = {
    "length": "N",
    "degree": "d",
    "s": "s",
    "deriv": "deriv",
    "at": "t",
    "missing": "missing",
    "ends": "ends",
    "future": "q",
    "ic": "ic",
    "D": "D",
}


@dataclass(frozen=True)
class Table:
    """Rows of cells under ``labels``; the first column holds the offsets. ``norms`` is the last row, if any."""

    title: str
    labels: list[str]
    rows: list[list[str]]
    norms: list[str] | None
    notes: list[str]

    @property
    def body(self) -> list[list[str]]:
        return self.rows + ([["norm", *self.norms]] if self.norms else [])


def as_filters(x: Any) -> list[Filter]:
    """One filter, a matrix of them, or any sequence of them."""
    x = [x] if isinstance(x, Filter) else getattr(x, "filters", x)
    if isinstance(x, str) or not isinstance(x, Iterable):
        raise InputTypeError(f"expected a filter or several, not {shown(x)}")
    filters = [require_filter("each item", f) for f in x]
    if not filters:
        raise InputError("there is no filter to export")
    return filters


def heading(description: str, name: str | None, caption: str | None) -> str:
    """The user's name and caption, or the description where there is no caption."""
    text = description if caption is None else one_line("caption", caption)
    return text if name is None else f"{one_line('name', name)}: {text}"


def title(filters: Sequence[Filter]) -> str:
    """What the filters have in common."""
    first, varying = filters[0].design, _varying(filters)
    if "family" in varying:
        return "Filters"
    blank: dict[str, Any] = {
        f.name: f.default for f in fields(Design) if f.name in varying and f.name != "length"
    }
    text = str(replace(first, **blank))
    text = text.replace(f", length {first.length}", "") if "length" in varying else text
    return text.replace(" filter", " filters", 1) if len(filters) > 1 else text


def labels(filters: Sequence[Filter]) -> list[str]:
    """What sets each filter apart from the others."""
    varying = _varying(filters)
    return [label(f.design, varying) or ("b(n)" if len(filters) == 1 else f"N={len(f)}") for f in filters]


def label(design: Design, only: set[str] | None = None) -> str:
    """A design as "N=13 d=3 s=3": the fields in ``only``, or all that are set."""
    words = [design.family] if design.family != "polynomial" and (only is None or "family" in only) else []
    for name, key in LABEL_KEYS.items():
        value = getattr(design, name)
        unset = value in (None, ()) or (only is None and name in ("deriv", "at") and not value)
        if not unset and (only is None or name in only):
            words.append(f"{key}={_spelled(name, value)}")
    return " ".join(words)


def _spelled(name: str, value: Any) -> str:
    if name == "missing":
        return ",".join(map(exact_text, value))
    if isinstance(value, Fraction):
        return exact_text(value) if name == "at" else short_text(value)
    return str(value)


def _varying(filters: Sequence[Filter]) -> set[str]:
    return {name for name in ("family", *LABEL_KEYS) if len({getattr(f.design, name) for f in filters}) > 1}


def layout(
    filters: Sequence[Filter], style: str | None, digits: int | None, keep_sum: bool, significant: int = 6
) -> Table:
    """Integers by default; decimals if ``digits`` are given or the coefficients hold pi."""
    rational = all(map(is_rational, filters))
    if style is None:
        style = "integers" if rational and digits is None and not keep_sum else "decimals"
    if (style := choice("style", style, STYLES)) != "decimals" and (digits is not None or keep_sum):
        raise InputError(f"digits and keep-sum round to decimals, so they do not go with the style {style}")
    norms, notes = None, []
    if any(isinstance(f, SymbolicFilter) for f in filters) or (style == "fractions" and not rational):
        raise InputError("these end filters are not rational: print decimals, at a numeric ic or D")
    if style == "decimals":
        places = (
            default_places(filters, significant) if digits is None else whole("digits", digits, 0, MAX_DIGITS)
        )
        results = [to_places(f, places, keep_sum) for f in tracked("rounding", filters)]
        columns = [[units_text(k, places) for k in result.integers] for result in results]
        if keep_sum:
            notes = rounding_report(results)
    elif style == "integers":
        columns = [[exact_text(k) for k in tracked("printing", f.numerators)] for f in filters]
        norms = [exact_text(f.denominator) for f in filters]
    else:
        columns = [[exact_text(b) for b in tracked("printing", f.coefficients)] for f in filters]
    return Table(title(filters), labels(filters), _rows(filters, columns), norms, notes)


def _rows(filters: Sequence[Filter], columns: Sequence[Sequence[str]]) -> list[list[str]]:
    if len(filters) == 1:
        return [[exact_text(n), cell] for n, cell in zip(filters[0].offsets, columns[0], strict=True)]
    offsets = sorted({n for f in filters for n in f.offsets})
    check_limit("the number of cells of this table", len(offsets) * len(filters), MAX_CELLS)
    cells = [dict(zip(f.offsets, column, strict=True)) for f, column in zip(filters, columns, strict=True)]
    return [[exact_text(n), *(column.get(n, "") for column in cells)] for n in offsets]


def rounding_report(results: Sequence[Quantized]) -> list[str]:
    """What the rounding keeps; then for each filter its largest error, and the moments that are left over."""
    lines = ["Rounded so that the sum and any symmetry are exact."]
    for name, result in zip(labels([r.exact for r in results]), results, strict=True):
        moments = ", ".join(f"{error:.2g}" for error in result.moment_errors)
        lines.append(
            f"{name + ': largest' if len(results) > 1 else 'Largest'} error {result.largest_error:.2f} of the "
            f"last unit; errors of the moments from 0 up: {moments}."
        )
    return lines
