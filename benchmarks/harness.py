"""Timing, and the rows that every benchmark module yields from its ``rows()``."""

import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

Job = Callable[[], object]


@dataclass(frozen=True)
class Row:
    """One measurement. ``figure`` meets the target when it lies in ``least``..``most``."""

    job: str
    ours: str
    peer: str
    figure: float
    unit: str
    least: float | None = None
    most: float | None = None


def seconds(*jobs: Job, before: Job = lambda: None, budget: float = 1.0) -> list[float]:
    """The best time of each job, run in turns for about ``budget`` seconds. ``before`` clears caches."""
    best = [float("inf")] * len(jobs)
    start, rounds = time.perf_counter(), 0
    while (spent := time.perf_counter() - start) < budget or (rounds < 3 and spent < 10 * budget):
        for k, job in enumerate(jobs):
            before()
            began = time.perf_counter()
            job()
            best[k] = min(best[k], time.perf_counter() - began)
        rounds += 1
    return best


def clear_caches() -> None:
    """Empty every cache of the package's modules that are loaded."""
    for name, module in list(sys.modules.items()):
        if name.startswith("henderson_exact"):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()


def peak_bytes(job: Job) -> int:
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def duration(time_taken: float) -> str:
    scale, unit = (1, "s") if time_taken >= 1 else (1e3, "ms") if time_taken >= 1e-3 else (1e6, "µs")
    return f"{float(f'{time_taken * scale:.3g}'):g} {unit}"


def faster(
    job: str, ours: Job, peer_name: str, peer: Job, least: float | None, before: Job = lambda: None
) -> Row:
    """How many times faster ours is than the peer."""
    mine, theirs = seconds(ours, peer, before=before)
    return Row(job, duration(mine), f"{peer_name}, {duration(theirs)}", theirs / mine, "× faster", least)
