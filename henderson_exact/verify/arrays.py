"""Arrays in C, Java, Python, MATLAB, R and JSON, and .coe files. The text is scanned, never run."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..errors import InputError, check_limit, shown
from ..export.json import FORMAT, from_json
from ..export.layout import label
from ..files.numbers import Number, Typed, plain, read_number
from ..files.sheets import Sheet
from .columns import Column, read_hints

_MAX_DEPTH = 30
_COMMENT = re.compile(
    r"/\*(?s:.*?)(?:\*/|\Z)|//.*|#(?!define).*|(?<![0-9])%.*|\.\.\.[^\n\])}]*\n|\.\.\.|\\\n"
)
_UNSIGNED = (
    r"(?:0[xX][0-9a-fA-F.]+[pP][+-]?[0-9]{1,3}"
    r"|(?:[0-9][0-9_]*\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]{1,4})?)[fFdDlLuUmM]{0,3}"
)
_WRAPPED = re.compile(
    rf"\((?:float|double|\w+_t|int|long|short)\)|(?:np\.|numpy\.)?float(?:32|64)?\(([+-]?{_UNSIGNED})\)"
)
_RATIO = re.compile(r"(?:\w+\.)?(?:Fraction|Rational)\(\s*([+-]?[0-9]+)\s*,\s*([0-9]+)\s*\)")
_TOKEN = re.compile(
    rf"[\[\](){{}},;\n]|(?:[+-]\s*(?<=[,{{\[(]\s)|[+-])?{_UNSIGNED}(?:\s*/\s*{_UNSIGNED})?(?![\w.])|[\w.]+|\S"
)
_NUMERIC = re.compile(r"[+-]?\s*\.?[0-9]")


@dataclass
class _Group:
    """A bracket: the tokens directly in it, with their places, and the brackets in it."""

    start: int
    end: int = 0
    tokens: list[tuple[str, int]] = field(default_factory=list)
    inner: list["_Group"] = field(default_factory=list)

    @property
    def is_list(self) -> bool:
        numbers = sum(bool(_NUMERIC.match(token)) for token, _ in self.tokens)
        words = sum(token not in ",;\n" for token, _ in self.tokens) - numbers
        return numbers >= 2 and 3 * words <= numbers and not any(g.is_list for g in self.inner)


@dataclass(frozen=True)
class Array:
    """The rows of one array, with its name and the norms that stand beside it."""

    name: str
    sheet: Sheet
    norms: list[Number]
    title: str


def arrays(text: str) -> list[Array]:
    """The arrays of a program's text; none if it is not one."""
    if coe := re.search(r"(?im)^\s*coefdata\s*=([^;]*)", text):
        return _coe(text, coe)
    if not re.search(r"[\[{(]", text):
        return []
    comments = " ".join(_COMMENT.findall(text))
    code = _COMMENT.sub(
        lambda m: re.sub(r"[^\n]" if m[0][0] not in ".\\" else r"(?s).", " ", m[0]), plain_text(text)
    )
    code = _RATIO.sub(r"\1/\2", _WRAPPED.sub(lambda match: match[1] or "", code))
    found = [(_name(code, group), group, rows) for group, rows in _tables(_brackets(code), code)]
    if (
        2 * sum(len(row) for *_, rows in found for row in rows)
        < len(re.findall(r"(?<![\w.\[])\.?[0-9][\w./]*", code)) - 8
    ):
        return []  # the brackets are in a title, and the table is elsewhere
    norm_lists = {
        name: rows
        for name, _, rows in found
        if re.search(r"(?i)(?:^|_)(?:norm\w*|denom\w*|divisor)s?$", name)
    }
    result = []
    for name, group, rows in found:
        if name not in norm_lists or len(found) == 1:
            listed = [
                cell
                for key, cells in norm_lists.items()
                if _belongs(key, name, len(found) == 2)
                for cell in cells[0]
            ]
            norms = [_number(cell) for cell in listed] or _norm_beside(code, name, group, len(found) == 1)
            sheet = Sheet(rows, [code.count("\n", 0, group.start) + 1] * len(rows))
            result.append(Array(name, sheet, norms, comments))
    return result


def plain_text(text: str) -> str:
    return "\n".join(map(plain, text.split("\n")))


def _belongs(norm_name: str, name: str, alone: bool) -> bool:
    return norm_name != name and (alone or norm_name.rpartition("_")[0] == name)


def _brackets(code: str) -> _Group:
    stack = [_Group(0)]
    for match in _TOKEN.finditer(code):
        if match[0] in "[({":
            stack[-1].inner.append(group := _Group(match.start()))
            stack.append(group)
            check_limit("the nesting of brackets", len(stack), _MAX_DEPTH)
        elif match[0] in "])}" and len(stack) > 1:
            stack.pop().end = match.end()
        else:
            stack[-1].tokens.append((match[0], match.start()))
    return stack[0]


def _tables(parent: _Group, code: str) -> Iterator[tuple[_Group, list[list[str]]]]:
    for group in parent.inner:
        is_call = code[group.start] == "(" and re.search(
            r"\w\w$|[^c\W]$", code[max(0, group.start - 2) : group.start]
        )
        if group.is_list and not is_call:
            if not group.end:
                raise InputError(
                    f"the bracket on line {code.count(chr(10), 0, group.start) + 1} is never closed"
                )
            rows = _rows(group, code)
            if sum(map(len, rows)) > 2 or code[group.start] != "(":
                yield group, rows
        elif (
            len(group.inner) > 1
            and all(g.is_list for g in group.inner)
            and all(x in ",;\n" for x, _ in group.tokens)
        ):
            yield group, [[cell for row in _rows(g, code) for cell in row] for g in group.inner]
        else:
            yield from _tables(group, code)


def _rows(group: _Group, code: str) -> list[list[str]]:
    """A semicolon ends a row, and so does a line that does not end with a comma, as in MATLAB."""
    rows: list[list[str]] = [[]]
    last = ","
    for token, place in [*group.tokens, *[("(", g.start) for g in group.inner]]:
        if token == ";" or (token == "\n" and last != ","):
            rows.append([])
        elif _NUMERIC.match(token):
            rows[-1].append(Typed("/".join(map(_literal, token.split("/")))))
        elif token.lower() in ("nan", "none", "null", "na"):
            rows[-1].append("")
        elif token not in ",\n":
            line = code.count("\n", 0, place) + 1
            raise InputError(
                f"cannot read {shown(token)} in the array on line {line}: it must hold numbers only"
            )
        last = token
    return [row for row in rows if row]


def _literal(text: str) -> str:
    text = re.sub(r"[\s_]", "", text)
    if "x" in text.lower():
        try:
            return repr(float.fromhex(text.rstrip("fFlL")))
        except (ValueError, OverflowError):
            return text
    return text.rstrip("fFdDlLuUmM")


def _number(text: str) -> Number:
    number = read_number(Typed(_literal(text)))
    if number is None or number.value == 0:
        raise InputError(f"{shown(text)} cannot be a norm")
    return number


def _name(code: str, group: _Group) -> str:
    before = code[max(0, group.start - 300) : group.start]
    found = re.search(r"""(\w+)["']?\s*(?:\[[^\]]*\]\s*)*(?:PROGMEM\s*)?(?:=|<-|:)[^=;:{}]*$""", before)
    return found[1] if found else ""


def _norm_beside(code: str, name: str, group: _Group, alone: bool) -> list[Number]:
    """From "[...] / 35", "1/35 * [...]", or a constant such as name_denominator or name_shift."""
    before = code[max(0, group.start - 100) : group.start]
    if found := re.match(
        rf"(?:,\s*(?:dtype\s*=\s*)?[\w.]+)?[)' ]*\.?/ *\(?({_UNSIGNED})", code[group.end : group.end + 100]
    ):
        return [_number(found[1])]
    if found := re.search(rf"(?<![\w.])1\.?0? */ *({_UNSIGNED})[) ]*\.?[*×.]? *(?:[\w.]+\()?$", before):
        return [_number(found[1])]
    if found := re.search(rf"#define\s+{re.escape(name)}_shift\s+([0-9]{{1,2}})\b", code):
        bits = 31 if re.search(rf"int32_t\s+{re.escape(name)}\b", code) else 15
        return [_number(str(2 ** max(0, bits - int(found[1]))))]
    constants = re.findall(rf"(?i)\b(\w*?(?:norm|denom|divisor)\w*)\s*(?:=|<-|\s)\s*({_UNSIGNED})", code)
    values = [value for key, value in constants if _belongs(key, name, alone and len(constants) == 1)]
    return [_number(value) for value in values[:1]]


def _coe(text: str, data: re.Match[str]) -> list[Array]:
    if (radix := re.search(r"(?im)^\s*radix\s*=\s*([0-9]+)", text)) and radix[1] != "10":
        raise InputError(f"the .coe file has radix {radix[1]}, and only radix 10 can be read")
    cells: list[str] = [Typed(cell) for cell in re.split(r"[,\s]+", data[1]) if cell]
    norms = [_number(norm) for norm in re.findall(r"(?m)^;.* denominator ([0-9]+)\.$", text)]
    sets = len(norms) if norms and len(cells) % len(norms) == 0 else 1
    width = max(1, len(cells) // sets)
    rows = [cells[k : k + width][::-1] for k in range(0, len(cells), width)]
    return [
        Array(
            "coefdata",
            Sheet(rows, [text.count("\n", 0, data.start()) + 1] * len(rows)),
            norms,
            text[: data.start()],
        )
    ]


def stored_columns(text: str) -> list[Column] | None:
    """The columns of a JSON table of ours: its integers, or its decimals where the filter holds pi."""
    if not text.lstrip().startswith("{") or f'"{FORMAT}"' not in text:
        return None
    filters, columns = from_json(text), []
    for f, record in zip(filters, json.loads(text)["filters"], strict=True):
        cells = [
            read_number(str(cell)) for cell in record.get("numerators") or record.get("decimals") or [""]
        ]
        if None in cells or len(cells) != len(f):
            raise InputError(
                f"the JSON record of the filter {label(f.design)} lacks a number for each offset"
            )
        column = Column(label(f.design), tuple(filter(None, cells)), tuple(map(Fraction, f.offsets)))
        norm = _number(str(record["denominator"])) if "numerators" in record else None
        columns.append(replace(column, norm=norm, stated=read_hints(column.label)))
    return columns
