"""Verifying tables. No other tool does it, so the figure is a time."""

import io
from collections.abc import Iterator

import henderson_exact as hx

from .harness import Row, clear_caches, duration, seconds


def _row(job: str, text: str, most: float) -> Row:
    """The labels are taken off, and one digit is spoilt."""
    lines = text.splitlines()[1:]
    offset, _, cells = lines[len(lines) // 3].partition(",")
    lines[len(lines) // 3] = f"{offset},{cells.replace('0', '7', 1)}"
    table = "\n".join(lines)
    verdicts = {finding.verdict for finding in hx.verify_table(io.StringIO(table))}
    assert "misprint" in verdicts and "unknown" not in verdicts
    (taken,) = seconds(lambda: hx.verify_table(io.StringIO(table)), before=clear_caches)
    return Row(job, duration(taken), "none", taken, "s", most=most)


def rows() -> Iterator[Row]:
    yield _row(
        "verifying 11 columns of integers", hx.to_csv([hx.savgol(N, 3, deriv=1) for N in range(5, 27, 2)]), 1
    )
    yield _row(
        "verifying 11 end filters, in decimals", hx.to_csv(hx.end_filters(hx.henderson(21)), digits=5), 1
    )
    yield _row("verifying 1001 terms, central", hx.to_csv(hx.henderson(1001), digits=9), 3)
    yield _row("verifying 1001 terms, off centre", hx.to_csv(hx.henderson(1001, at=400), digits=9), 3)
