"""Sharing the cores. No result depends on how many there are."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from fem.analysis.loading import Report
from fem.two_cores import other_core_taken, threads

Value = TypeVar("Value")


class Abandoned(Exception):
    """Nobody waits for this work any more."""


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[object]:
    """Our products are too small to share, and BLAS's idle threads spin on the cores that the factoriser needs."""
    return _libraries().limit(limits=1, user_api="blas")


@contextmanager
def alongside(work: Callable[[Report], Value], report: Report) -> Iterator[Callable[[], Value]]:
    """Start `work` on another core, if there is one, and yield what waits for its value.

    Its progress is reported only once it is waited for. It is abandoned when the block ends.
    """
    if threads() == 1:
        yield lambda: work(report)
        return
    awaited, ended = threading.Event(), threading.Event()

    def checked(share: float) -> None:
        if ended.is_set():
            raise Abandoned
        if awaited.is_set():
            report(share)

    def wait() -> Value:
        awaited.set()
        return future.result()

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(other_core_taken()(work), checked)
        try:
            yield wait
        finally:
            ended.set()
