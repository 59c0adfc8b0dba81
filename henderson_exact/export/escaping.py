"""Users' text, kept as text in each format."""

import re
import unicodedata

from ..errors import InputError, check_limit, shown

MAX_TEXT = 2000

_LATEX = {
    **{c: "\\" + c for c in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "]": "{]}",
    **{
        c: rf"\ensuremath{{{math}}}"
        for c, math in zip("−≤≥≠≈∞", [r"-", r"\le", r"\ge", r"\ne", r"\approx", r"\infty"], strict=True)
    },
}
# What pdflatex sets with no further package, in its default font encoding.
_LATEX_READY = "–—‘’“”…§©®°±×÷µ·²³¹½¼¾£€ßæÆøØœŒłŁ¡¿"
_LATEX_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΦΨΩ"


def one_line(name: str, text: object) -> str:
    """The text with each run of white space or control characters as one blank."""
    if not isinstance(text, str):
        raise InputError(f"{name} must be text, not {shown(text)}")
    check_limit(f"the length of {name}", len(text), MAX_TEXT)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def latex_text(text: str) -> str:
    """Text for LaTeX. A character that pdflatex has no glyph for is shown as its code point."""
    plain = unicodedata.normalize("NFC", one_line("the text", text))
    breakable = re.sub(r"\S{25,}", lambda word: "\0".join(word[0]), plain)
    return "".join(
        r"\allowbreak{}\hspace{0pt plus 0.2pt}" if c == "\0" else _latex_character(c) for c in breakable
    )


def _latex_character(c: str) -> str:
    if c in _LATEX or c.isascii() or c in _LATEX_READY:
        return _LATEX.get(c, c)
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _LATEX_ACCENTS:
        return f"\\{_LATEX_ACCENTS[marks[0]]}{{{letter}}}"
    if ("α" <= c <= "ω" and c not in "ος") or c in _GREEK_CAPITALS:
        name = unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{name.capitalize() if c.isupper() else name}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"


def markdown_text(text: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]<>|#$~&]", r"\\\g<0>", one_line("the text", text))
    return re.sub(r"^([-+=])|(?<=^\d)([.)])(?= )", r"\\\g<0>", escaped)


def comment_text(text: str) -> str:
    """ASCII that cannot end or nest a C comment, nor form a trigraph."""
    plain = one_line("the text", text).encode("ascii", "backslashreplace").decode()
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", plain)


def spreadsheet_text(text: str) -> str:
    """A CSV cell that a spreadsheet will not run as a formula. Plain numbers are left alone."""
    runs = text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r")
    return (
        "'" + text if runs and not re.fullmatch(r"[+-]?[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?", text) else text
    )
