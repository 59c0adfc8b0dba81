"""A hook through which long work reports how far it is. Silent unless a front end listens."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

#: Called with what is being done and the fraction of it that is finished.
listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("listener", default=None)


def tracked(label: str, steps: Sequence[T]) -> Iterable[T]:
    """The steps, reported to the listener as they are taken."""
    report = listener.get()
    return steps if report is None else _reporting(label, steps, report)


def _reporting(label: str, steps: Sequence[T], report: Callable[[str, float], None]) -> Iterator[T]:
    stride = max(1, len(steps) // 200)
    for k, step in enumerate(steps):
        if k % stride == 0:
            report(label, k / len(steps))
        yield step
