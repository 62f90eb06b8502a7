"""Running cases here or on a Dask scheduler, a few at a time, so that memory does not grow with the study."""

import itertools
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, Any

from studies.doe.isolation import run_batch, start_ahead, stop_session
from studies.doe.job import ASSESS, Job
from studies.doe.store import Record
from studies.json_types import JsonView

if TYPE_CHECKING:
    from studies.doe.on_dask import OnDask

BATCH_SECONDS, MAX_BATCH = 0.25, 100
WAIT_SECONDS = 2


class _Here(ExitStack):
    """Each thread watches a child process. So nothing listens on a socket, and a script needs no __main__ guard."""

    def __init__(self, session: str, job: Job, workers: int | None) -> None:
        super().__init__()
        from dask.system import CPU_COUNT  # which heeds affinity and container limits

        self._session, self._job, self._threads = session, job, workers or CPU_COUNT
        self._pool = self.enter_context(ThreadPoolExecutor(self._threads))
        self.callback(stop_session, session)  # which ends the threads' work, before the pool waits for them

    def threads(self) -> int:
        return self._threads

    def submit(self, cases: Mapping[str, JsonView]) -> Future[dict[str, Record]]:
        return self._pool.submit(run_batch, self._session, self._job, cases)

    def finished(self, futures: Collection[Any], seconds: float) -> Collection[Any]:
        return wait(futures, seconds, FIRST_COMPLETED).done

    def records(self, future: Future[dict[str, Record]], keys: list[str]) -> dict[str, Record]:
        return future.result()


class Cluster(ExitStack):
    """Connects, or starts processes, only when there is something to run."""

    def __init__(self, job: Job, workers: int | None, scheduler: Any, report: Callable[[str], None]) -> None:
        super().__init__()
        self.job, self.workers, self.scheduler, self.report = job, workers, scheduler, report
        self._session, self._has_run = uuid.uuid4().hex, False

    @cached_property
    def _place(self) -> "_Here | OnDask":
        if self.scheduler is None:
            return self.enter_context(_Here(self._session, self.job, self.workers))
        from studies.doe.on_dask import OnDask

        place = self.enter_context(OnDask(self._session, self.job))
        place.connect(self.scheduler)
        return place

    def expect(self, count: int) -> None:
        """Start the processes for this many cases now, if they are to run here and none has run yet."""
        if self.scheduler is None and not self._has_run:
            start_ahead(self._session, self.job, min(count, self.threads()))

    def threads(self) -> int:
        return self._place.threads()

    def run(self, cases: Iterator[tuple[str, JsonView]]) -> Iterator[dict[str, Record]]:
        """Yield records by key as they finish. `cases` is drawn on only as workers come free."""
        flying: dict[Any, list[str]] = {}
        size = 1
        while True:
            threads = self.threads()
            while len(flying) < 2 * max(threads, 1) and (batch := dict(itertools.islice(cases, size))):
                flying[self._place.submit(batch)], self._has_run = list(batch), True
            if not flying:
                return
            if not threads:
                self.report("waiting for a worker to join the scheduler")
            for future in self._place.finished(list(flying), WAIT_SECONDS):
                yield (records := self._place.records(future, flying.pop(future)))
                # Closed forms take less time than it takes to send them, so they go in batches.
                if self.job.command in ("predict", ASSESS, "life"):
                    slowest = max(record.get("seconds", 0) for record in records.values()) + 1e-3
                    size = max(1, min(int(BATCH_SECONDS / slowest), 2 * size, MAX_BATCH))
