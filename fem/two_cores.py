"""Doing two halves of a job side by side. The halves are the same on one core, and so is the result."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

Value = TypeVar("Value")
WORTH_SHARING = 300_000  # entries of arrays to be gone through; waking another thread costs as much as a smaller job
WORTH_CROWDING = 40_000_000  # a job so long that the other core may well come free during it
MOST_THREADS = min(4, os.cpu_count() or 1)
_taken: list[None] = []  # an item for each job that runs beside the main one


def threads() -> int:
    setting = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, int(setting)) if setting.isdigit() else MOST_THREADS


@cache
def _other_core(process: int) -> ThreadPoolExecutor:
    """One for each process, because a forked child has none of its parent's threads."""
    return ThreadPoolExecutor(1)


@contextmanager
def other_core_taken() -> Iterator[None]:
    """While another job has it, a third thread would only get in the way of both."""
    _taken.append(None)
    try:
        yield
    finally:
        _taken.pop()


def both(half: Callable[[int], Value], size: float) -> tuple[Value, Value]:
    """`half(0)` and `half(1)`, which should release the interpreter's lock, for a job of `size` entries."""
    if size < WORTH_SHARING or (_taken and size < WORTH_CROWDING) or threads() == 1:
        return half(0), half(1)
    future = _other_core(os.getpid()).submit(half, 1)
    first = half(0)
    return first, half(1) if future.cancel() else future.result()  # that thread may be busy for another caller


def in_halves(work: Callable[[slice], Value], count: int, size: float) -> list[Value]:
    """`work` on `count` rows: on all at once if the job is small, and else on each half of them."""
    if size < WORTH_SHARING:
        return [work(slice(0, count))]
    return list(both(lambda half: work(slice(half * count // 2, (half + 1) * count // 2)), size))
