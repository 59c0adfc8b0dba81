"""Smoothing long series, with gaps, with outliers and at uneven spacing."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.signal import savgol_filter
from statsmodels.nonparametric.smoothers_lowess import lowess

import henderson_exact as hx

from .harness import Row, clear_caches, duration, faster, peak_bytes, seconds


def rows() -> Iterator[Row]:
    random = np.random.default_rng(0)
    y = random.standard_normal(10**7)
    for N, least in ((5, 2.5), (13, 2.5), (101, 2.5), (1001, 8)):
        ours, peer = partial(hx.smooth, y, N, 3, 0), partial(savgol_filter, y, N, 3)
        yield faster(f"smoothing 10⁷ samples, length {N}", ours, "`savgol_filter`", peer, least, clear_caches)
    peak = max(peak_bytes(partial(hx.smooth, y, N)) for N in (5, 13, 101, 1001))
    job = "peak memory of the same, the worst length"
    yield Row(
        job,
        f"{peak / 1e6:.0f} MB",
        f"the input, {y.nbytes / 1e6:.0f} MB",
        peak / y.nbytes,
        "× the memory",
        most=3,
    )
    short, long = seconds(
        partial(hx.smooth, y[: 10**6], 101), partial(hx.smooth, y, 101), before=clear_caches
    )
    job = "smoothing 10⁷ samples, length 101"
    yield Row(
        job, duration(long), f"a tenth of the data, {duration(short)}", long / short, "× the time", most=15
    )

    whole = y[: 10**6]
    gappy = np.where(random.random(len(whole)) < 0.01, np.nan, whole)
    mine, theirs = seconds(
        partial(hx.smooth, gappy, 13, 3, 0), partial(savgol_filter, whole, 13, 3), before=clear_caches
    )
    job, name = "10⁶ samples with 1% gaps, length 13", "`savgol_filter` without gaps"
    yield Row(job, duration(mine), f"{name}, {duration(theirs)}", mine / theirs, "× the time", most=5)

    for count, width in ((10_000, 101), (2000, 1333)):
        x = np.sort(random.uniform(0, 10, count))
        noisy, even = np.sin(x) + 0.1 * random.standard_normal(count), np.arange(count, dtype=float)
        ours, peer = (
            partial(hx.robust_smooth, noisy, width, 1, 3),
            partial(lowess, noisy, even, width / count, 4),
        )
        yield faster(
            f"`robust_smooth`, {count} samples, length {width}",
            ours,
            "`lowess`, 4 passes",
            peer,
            1,
            clear_caches,
        )
        ours, peer = (
            partial(hx.local_fit, x, noisy, degree=1, neighbors=width),
            partial(lowess, noisy, x, width / count, 0),
        )
        yield faster(f"`local_fit`, {count} samples, {width} neighbours", ours, "`lowess`", peer, 1)
