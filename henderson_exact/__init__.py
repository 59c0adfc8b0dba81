"""Henderson, Savitzky-Golay and maximally flat filters: exact, in closed form, and correctly rounded.

What this module and ``henderson_exact.compat`` export is public; every other module is internal.

>>> import henderson_exact as hx
>>> hx.henderson(5)
<Henderson filter, length 5, degree 3, s = 3: (-21, 84, 160, 84, -21) / 286>
"""

import importlib as _importlib
import typing as _typing

__version__ = "0.1.0"

# Each name is loaded when first used, so that a table of rationals does not wait for SymPy or NumPy.
with open(__file__ + "i", encoding="utf-8") as _stub:
    _HOME_OF = {words[3]: words[1] for words in map(str.split, _stub) if words[:1] == ["from"]}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> _typing.Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_importlib.import_module(_HOME_OF[name], __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
