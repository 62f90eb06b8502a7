"""Running cases on Dask, a few at a time, so that memory does not grow with the study."""

import itertools
import logging
import pickle
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from studies.doe.isolation import UnfitError, run_batch, start_ahead, stop_session
from studies.doe.job import ASSESS, Job
from studies.doe.store import Record
from studies.json_types import JsonView

if TYPE_CHECKING:
    from distributed import Client, SpecCluster

BATCH_SECONDS, MAX_BATCH = 0.25, 100
CONNECT_SECONDS = 10


def local_cores() -> int:
    from dask.system import CPU_COUNT  # which heeds affinity and container limits

    return CPU_COUNT


@contextmanager
def _local_cluster(threads: int) -> Iterator["SpecCluster"]:
    """The cases run in child processes, so the scheduler and its worker can live in this one and talk in memory.

    Nothing then accepts tasks from a socket, and a user's script needs no __main__ guard.
    """
    import dask
    from distributed import Scheduler, SpecCluster, Worker
    from distributed.comm.inproc import global_manager

    # Dask would look up the route to the internet, only to put a name on its in-memory addresses.
    global_manager._ip = global_manager._ip or "127.0.0.1"
    # Its HTTP servers cannot be turned off, so they get no pages and a loopback address.
    settings: dict[str, Any] = {f"distributed.{part}.http.routes": [] for part in ("scheduler", "worker")}
    # Its watch on itself would take time from the cases.
    settings |= {"distributed.admin.tick.interval": "1s", "distributed.admin.system-monitor.interval": "10s"}
    # Its logs would keep each batch of cases and results alive.
    settings |= {"distributed.admin.low-level-log-length": 10, "distributed.admin.log-length": 10}
    private = {"protocol": "inproc://", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scheduler = {"cls": Scheduler, "options": private | {"worker_ttl": "365 days"}}  # a laptop may sleep
    worker = {"cls": Worker, "options": private | {"nthreads": threads, "memory_limit": 0}}
    with (
        dask.config.set(settings | {"distributed.worker.profile.enabled": False}),
        SpecCluster({0: worker}, scheduler, silence_logs=logging.CRITICAL) as cluster,
    ):
        yield cluster


@dataclass(frozen=True)
class _Batch:
    """Loading its pickle runs it. Dask then carries only bytes and `pickle.loads`, which it can read without cracktip.

    So a scheduler needs no cracktip, and a worker that lacks it fails the task with an ImportError instead of dying.
    """

    session: str
    job: Job
    cases: Mapping[str, JsonView]

    def __reduce__(self) -> tuple[object, ...]:
        return run_batch, (self.session, self.job, self.cases)


class Cluster(ExitStack):
    """Connects, or starts locally, only when there is something to run."""

    def __init__(self, job: Job, workers: int | None, scheduler: Any, report: Callable[[str], None]) -> None:
        super().__init__()
        self.job, self.workers, self.scheduler, self.report = job, workers, scheduler, report
        self._session = uuid.uuid4().hex

    def expect(self, count: int) -> None:
        """Start the processes for this many cases now, if they are to run here and none has run yet."""
        if self.scheduler is None and "client" not in vars(self):
            self.callback(stop_session, self._session)
            start_ahead(self._session, self.job, min(count, self.threads()))

    @cached_property
    def client(self) -> "Client":
        from distributed import Client
        from distributed.utils import silence_logging_cmgr

        if self.scheduler is None:
            local = self.enter_context(_local_cluster(self.threads()))
            client = self.enter_context(Client(local, set_as_default=False))
            self.callback(stop_session, self._session)
            return client
        client = self.scheduler
        if not isinstance(client, Client):
            self.enter_context(silence_logging_cmgr(logging.CRITICAL))  # a lost scheduler gets one plain message
            try:
                client = self.enter_context(Client(self.scheduler, timeout=CONNECT_SECONDS, set_as_default=False))
            except (OSError, ValueError) as error:
                raise OSError(f"no Dask scheduler answers at {self.scheduler}: {error}") from None
        self.callback(self._stop_remote, client)
        return client

    def _stop_remote(self, client: "Client") -> None:
        with suppress(Exception):  # an idle runner stops by itself
            if client.status == "running":
                client.run(stop_session, self._session, on_error="ignore", callback_timeout=CONNECT_SECONDS)

    def threads(self) -> int:
        if self.scheduler is None:
            return self.workers or local_cores()
        if self.client.status == "running":
            with suppress(OSError):
                return sum(self.client.nthreads().values())
        raise self._lost()

    def _lost(self) -> OSError:
        return OSError("the Dask scheduler was lost. Finished runs are kept; run this again to go on")

    def run(self, cases: Iterator[tuple[str, JsonView]]) -> Iterator[dict[str, Record]]:
        """Yield records by key as they finish. `cases` is drawn on only as workers come free."""
        from distributed import Future, KilledWorker, wait
        from distributed.client import ClosedClientError

        flying: dict[Future, list[str]] = {}
        size = 1
        try:
            while True:
                threads = self.threads()
                while len(flying) < 2 * max(threads, 1) and (batch := dict(itertools.islice(cases, size))):
                    task = pickle.dumps(_Batch(self._session, self.job, batch))
                    flying[self.client.submit(pickle.loads, task, key=f"cracktip-{uuid.uuid4().hex}")] = list(batch)
                if not flying:
                    return
                if not threads:
                    self.report("waiting for a worker to join the scheduler")
                with suppress(TimeoutError, CancelledError), self.client.as_current():
                    wait(list(flying), timeout=2, return_when="FIRST_COMPLETED")
                for future in [future for future in flying if future.done()]:
                    keys = flying.pop(future)
                    try:
                        records = future.result()
                    except (CancelledError, UnfitError):
                        raise
                    except ImportError as error:
                        raise UnfitError.of("a Dask worker", f"it cannot import cracktip ({error})") from None
                    except KilledWorker:
                        records = {key: {"error": "every worker that took it died"} for key in keys}
                    except Exception as error:
                        records = {key: {"error": f"on the worker: {type(error).__name__}: {error}"} for key in keys}
                    future.release()
                    yield records
                    # Closed forms take less time than Dask takes to send them, so they go in batches.
                    if self.job.command in ("predict", ASSESS, "life"):
                        slowest = max(record.get("seconds", 0) for record in records.values()) + 1e-3
                        size = max(1, min(int(BATCH_SECONDS / slowest), 2 * size, MAX_BATCH))
        except (CancelledError, ClosedClientError):
            raise self._lost() from None
        finally:
            for future in flying:
                future.release()
