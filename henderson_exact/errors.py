"""The errors that bad input raises, and the limits that several parts share."""

MAX_LENGTH = 10_000_001
MAX_DEGREE = 1000
MAX_DIGITS = 100_000
MAX_RESULT_BITS = 2**32


class InputError(ValueError):
    """The input breaks a rule. The message names the argument, its value and the rule."""


class InputTypeError(InputError, TypeError):
    """An argument is of a kind that cannot be used, such as a list where a number belongs."""


class LimitError(InputError):
    """The input is valid, but past a stated limit. Raised before the work starts."""


class MissingDependencyError(InputError, ImportError):
    """The call needs an optional package. The message says what to install."""


class GapWarning(UserWarning):
    """Some windows hold too few samples for a fit, so their outputs are NaN."""


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    try:
        text = repr(value) if isinstance(value, str) else str(value)
    except ValueError:  # Python refuses to print an int past 4,300 digits
        return "a number of over 4,300 digits"
    return text if len(text) <= 60 else f"{text[:57]}..."


def check_limit(name: str, value: int, limit: int) -> None:
    if value > limit:
        raise LimitError(f"{name} is {shown(value)}, past the limit of {limit:,}")


def check_size(what: str, bits: float, limit: int = MAX_RESULT_BITS) -> None:
    """Refuse a result whose estimated size is past the limit."""
    if bits > limit:
        raise LimitError(
            f"{what} would take about {bits / 2**23:,.0f} MiB, past the limit of {limit / 2**23:,.0f} MiB; "
            "lower the length, the degree or s"
        )
