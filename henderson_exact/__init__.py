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
_HOMES = {
    "errors": ("GapWarning", "InputError", "InputTypeError", "LimitError", "MissingDependencyError"),
    "matrix": ("Matrix",),
    "polynomials.factorials": ("falling_factorial", "rising_factorial", "stirling_matrix"),
    "polynomials.basis": ("OrthogonalBasis",),
    "polynomials.families": ("Hahn", "Krawtchouk"),
    "filters.design": ("Design",),
    "filters.filter": ("Filter",),
    "filters.minimum_roughness": ("henderson", "maxflat", "savgol"),
    "filters.general": ("local_polynomial", "minimum_nrr", "orthogonal_basis"),
    "filters.weights": ("named_weights",),
    "filters.spencer": ("spencer",),
    "filters.ends": ("end_filter", "end_filters"),
    "filters.matrices": (
        "FilterMatrix",
        "difference_matrix",
        "filter_matrix",
        "polynomial_matrix",
        "roughness_matrix",
    ),
    "filters.quantize": ("Quantized", "quantize"),
    "export.text": ("to_text",),
    "export.csv": ("from_csv", "to_csv"),
    "export.json": ("from_json", "to_json"),
    "export.markdown": ("to_markdown",),
    "export.latex": ("to_latex",),
    "export.c": ("to_c",),
    "export.coe": ("to_coe",),
    "plots": ("plot_filters",),
    "symbolic.closed_form": ("ClosedForm", "closed_form"),
    "numeric.smooth": ("smooth",),
    "numeric.robust": ("robust_smooth",),
    "numeric.local_fit": ("local_fit",),
    "verify.prove": ("Proof", "prove"),
    "verify.judge": ("Misprint",),
    "verify.report": ("Finding", "Report"),
    "verify.table": ("verify_table",),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> _typing.Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_importlib.import_module(f".{_HOME_OF[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
