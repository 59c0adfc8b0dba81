"""Local polynomial fits to unevenly spaced data, weighted by distance, Eq. (5.1.3)."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arguments import choice, derivative, positive, whole
from ..errors import MAX_DEGREE, InputError, shown
from ..filters.weights import SHAPES, shape
from .arrays import BLOCK, Array, coordinates, floats, is_pandas, warn_starved
from .windows import fit_anywhere

#: Binomial and exponential weights have no edge of their own; these are cut at three times their scale.
_KERNELS: dict[str, Callable[[Array], Array]] = {
    **{name: partial(shape, name) for name in SHAPES},
    "binomial": lambda u: np.exp(-4.5 * u * u),
    "exponential": lambda u: np.exp(-3 * u),
}


def local_fit(
    x: Any,
    y: Any,
    at: Any = None,
    *,
    degree: int = 2,
    deriv: int = 0,
    bandwidth: Any = None,
    neighbors: Any = None,
    weights: str = "tricube",
) -> Any:
    """The polynomial fitted around each point of ``at`` (by default x itself), or its derivative there.

    A sample within the ``bandwidth`` h, one or one for each point, has the named weight at its
    distance over h. ``neighbors`` sets h to reach that many samples, or that share of them if it
    is below 1; the default is two thirds, as in LOWESS. x may be in any order and may repeat. With
    times for x, ``bandwidth`` is a timedelta and a derivative is per second. NaNs in y are left out.

    >>> float(local_fit([0, 1, 2, 4, 8], [0, 1, 4, 16, 64], 3, bandwidth=6).round(9))
    9.0
    """
    d, i = whole("degree", degree, 0, MAX_DEGREE), derivative(deriv)
    kernel = _KERNELS[choice("weights", weights, _KERNELS)]
    (nodes, is_time), values = coordinates("x", x), floats("y", y)
    if nodes.ndim != 1 or nodes.shape != values.shape:
        raise InputError(
            f"x and y must be series of one length, not of the shapes {nodes.shape} and {values.shape}"
        )
    points, at_is_time = (nodes, is_time) if at is None else coordinates("at", at)
    if at_is_time != is_time:
        raise InputError("at and x must both be numbers, or both be times")
    kept = np.flatnonzero(~np.isnan(values))
    kept = kept[np.argsort(nodes[kept], kind="stable")]
    if len(kept) <= d:
        raise InputError(f"there are {len(kept)} samples, and degree {d} needs {d + 1}")
    nodes, t = nodes[kept], points.reshape(-1)
    h = _bandwidths(nodes, t, bandwidth, neighbors, is_time)
    with np.errstate(all="ignore"):
        out, starved = _fits(nodes, values[kept].astype(np.result_type(values, float)), t, h, kernel, d, i)
        out *= 1e9**i if is_time else 1
    warn_starved(starved, d)
    out = out.astype(values.dtype, copy=False).reshape(points.shape)
    return type(y)(out, y.index, name=y.name) if at is None and is_pandas(y) else out[()]


def nearest_starts(nodes: Array, t: Array, count: int) -> Array:
    """Where the ``count`` sorted nodes that are nearest to each t begin."""
    x = (nodes - nodes[0]).astype(float)
    return np.searchsorted(x[count:] + x[: len(x) - count], 2 * (t - nodes[0]).astype(float))


def _bandwidths(nodes: Array, t: Array, bandwidth: Any, neighbors: Any, is_time: bool) -> Array:
    if bandwidth is None:
        share = Fraction(2, 3) if neighbors is None else positive("neighbors", neighbors)
        count = (
            max(1, int(share * len(nodes) + Fraction(1, 10**10)))
            if share < 1
            else whole("neighbors", neighbors)
        )
        if count > len(nodes):
            raise InputError(f"neighbors is {shown(count)}, but there are only {len(nodes)} samples")
        first = nearest_starts(nodes, t, count)
        return np.asarray(np.maximum(np.abs(nodes[first] - t), np.abs(nodes[first + count - 1] - t)), float)
    if neighbors is not None:
        raise InputError("give bandwidth or neighbors, not both")
    h, is_duration = coordinates("bandwidth", bandwidth)
    if is_duration != is_time:
        raise InputError("bandwidth must be a timedelta if x holds times, and a number if it does not")
    if h.size not in (1, len(t)) or (h <= 0).any():
        raise InputError(f"bandwidth must be positive: one value, or one for each of the {len(t)} points")
    return np.broadcast_to(h.reshape(-1), t.shape).astype(float)


def _fits(
    x: Array, y: Array, t: Array, h: Array, kernel: Callable[[Array], Array], d: int, deriv: int
) -> tuple[Array, int]:
    """The estimates, and how many windows had too few distinct samples."""
    reach = h + 4 * np.spacing(np.abs(t) + h)  # a little more than is needed; the distance decides
    first, stop = np.searchsorted(x, t - reach), np.searchsorted(x, t + reach, "right")
    widths = np.maximum(stop - first, 1)
    is_new = np.concatenate([[True], x[1:] != x[:-1]])
    is_finite, has_edge = np.isfinite(y).all(), kernel(np.ones(1))[0] > 0
    out, starved = np.empty(len(t), y.dtype), 0
    for k, width in _batches(widths):
        start = np.minimum(first[k], len(x) - width)
        lags = np.asarray(sliding_window_view(x, width)[start] - t[k, None], float)
        u = np.abs(lags)
        inside = u <= h[k, None] if has_edge else u < np.maximum(h[k, None], 1e-300)
        u /= np.maximum(h[k, None], 1e-300)
        w = kernel(np.minimum(u, 1, out=u))
        w = w * inside if has_edge else w
        samples = sliding_window_view(y, width)[start]
        values = fit_anywhere(
            lags, samples if is_finite else np.where(inside, samples, 0), w, np.zeros((len(k), 1)), d, deriv
        )
        empty = np.count_nonzero(inside & sliding_window_view(is_new, width)[start], axis=1) <= d
        out[k], starved = np.where(empty, np.nan, values[:, 0]), starved + int(empty.sum())
    return out, starved


def _batches(widths: Array) -> Iterator[tuple[Array, int]]:
    """Points whose windows are about as wide, a block at a time, and the width that holds them all."""
    ranked, start = np.argsort(-widths, kind="stable"), 0
    while start < len(ranked):
        width = int(widths[ranked[start]])
        yield (batch := ranked[start : start + max(1, BLOCK // 4 // width)]), width
        start += len(batch)
