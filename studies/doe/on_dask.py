"""Running batches of cases on a Dask scheduler."""

import logging
import pickle
import uuid
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from distributed import Client, KilledWorker, wait
from distributed.client import ClosedClientError
from distributed.utils import silence_logging_cmgr

from studies.doe.isolation import UnfitError, run_batch, stop_session
from studies.doe.job import Job
from studies.doe.store import Record
from studies.json_types import JsonView

CONNECT_SECONDS = 10
LOST = "the Dask scheduler was lost. Finished runs are kept; run this again to go on"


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


@contextmanager
def _or_lost() -> Iterator[None]:
    try:
        yield
    except (CancelledError, ClosedClientError):
        raise OSError(LOST) from None


class OnDask(ExitStack):
    def __init__(self, session: str, job: Job) -> None:
        super().__init__()
        self._session, self._job = session, job
        self._flying: set[Any] = set()

    def connect(self, scheduler: Any) -> None:
        """To an address or a cluster, or by a client of the caller's, which stays open."""
        if not isinstance(client := scheduler, Client):
            self.enter_context(silence_logging_cmgr(logging.CRITICAL))  # a lost scheduler gets one plain message
            try:
                client = self.enter_context(Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False))
            except (OSError, ValueError) as error:
                raise OSError(f"no Dask scheduler answers at {scheduler}: {error}") from None
        self._client = client
        self.callback(self._stop)

    def _stop(self) -> None:
        while self._flying:
            self._flying.pop().release()
        with suppress(Exception):  # an idle runner stops by itself
            if self._client.status == "running":
                self._client.run(stop_session, self._session, on_error="ignore", callback_timeout=CONNECT_SECONDS)

    def threads(self) -> int:
        if self._client.status == "running":
            with suppress(OSError), _or_lost():
                return sum(self._client.nthreads().values())
        raise OSError(LOST)

    def submit(self, cases: Mapping[str, JsonView]) -> Any:
        with _or_lost():
            task = pickle.dumps(_Batch(self._session, self._job, cases))
            self._flying.add(future := self._client.submit(pickle.loads, task, key=f"cracktip-{uuid.uuid4().hex}"))
        return future

    def finished(self, futures: Collection[Any], seconds: float) -> Collection[Any]:
        with _or_lost(), suppress(TimeoutError, CancelledError), self._client.as_current():
            wait(futures, timeout=seconds, return_when="FIRST_COMPLETED")
        return [future for future in futures if future.done()]

    def records(self, future: Any, keys: list[str]) -> dict[str, Record]:
        try:
            return dict(future.result())
        except CancelledError:
            raise OSError(LOST) from None
        except UnfitError:
            raise
        except ImportError as error:
            raise UnfitError.of("a Dask worker", f"it cannot import cracktip ({error})") from None
        except KilledWorker:
            return {key: {"error": "every worker that took it died"} for key in keys}
        except Exception as error:
            return {key: {"error": f"on the worker: {type(error).__name__}: {error}"} for key in keys}
        finally:
            self._flying.discard(future)
            future.release()
