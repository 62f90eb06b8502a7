"""Each worker thread runs its cases in a process of its own, which it can outlive and can stop.

Gmsh is one global state and may crash or hang. Inside a Dask worker that would take other runs with it.
"""

import socket
import threading
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Self

from studies.doe.job import Job
from studies.doe.store import Record
from studies.json_types import JsonView
from watching import Child, CrashError

START_SECONDS, IDLE_SECONDS = 300, 60
ONE_THREAD = dict.fromkeys(
    (f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")), "1"
) | {"VECLIB_MAXIMUM_THREADS": "1"}


class UnfitError(OSError):
    """This installation can run no case of the study, so none is to be marked as failed."""

    @classmethod
    def of(cls, worker: str, cause: str) -> Self:
        return cls(
            f"{worker} cannot run this study: {cause}. Every worker needs cracktip and its dependencies: install one "
            "release on all, and run this again. Finished runs are kept"
        )


class Runner(Child):
    def __init__(self, job: Job) -> None:
        super().__init__(ONE_THREAD, IDLE_SECONDS)
        self.send("studies.doe.runner:prepare", asdict(job))
        self._prepared = False

    def run(self, cases: Sequence[JsonView], timeout: float) -> Iterator[Record]:
        """All are sent at once, so that it never waits for the next. The time limit of each starts as the last ends."""
        try:
            if not self._prepared:
                self.receive(START_SECONDS)
                self._prepared = True
            for case in cases:
                self.send("studies.doe.runner:run", case)
            for _ in cases:
                yield self.receive(timeout)
        except ImportError as error:
            raise self._unfit(f"it cannot import what the case needs ({error})") from None
        except CrashError as crash:
            if not self._prepared and self.process.returncode > 0:  # an error of its own, not a kill from outside
                raise self._unfit(f"its process does not start ({crash})") from None
            raise
        except Exception:
            self.stop()  # or the answers that it still owes would be taken for the next batch's
            raise

    def _unfit(self, cause: str) -> UnfitError:
        self.stop()
        return UnfitError.of(f"the worker on {socket.gethostname()}", cause)


_runners: dict[tuple[str, int], Runner] = {}  # by session and thread
_spare: dict[str, list[Runner]] = {}  # by session: started, and not yet taken by a thread
_stopped: set[str] = set()


def start_ahead(session: str, job: Job, count: int) -> None:
    """Start runners in this process's care, so that they load the solver while it plans the runs."""
    spare = _spare.setdefault(session, [])
    spare += [Runner(job) for _ in range(count - len(spare))]


def _runner(session: str, job: Job) -> Runner:
    for key, runner in list(_runners.items()):
        if not runner.is_ready and _runners.pop(key, None) is not None:
            runner.stop()
    key = session, threading.get_ident()
    if (found := _runners.get(key)) is None:
        try:
            found = _runners[key] = _spare[session].pop()
        except LookupError:
            found = _runners[key] = Runner(job)
    return found


def run_batch(session: str, job: Job, cases: Mapping[str, JsonView]) -> dict[str, Record]:
    """The task of one thread, here or in a Dask worker."""
    records, crashed, waiting = {}, set(), deque(cases)
    while waiting and session not in _stopped:
        try:
            for record in _runner(session, job).run([cases[key] for key in waiting], job.timeout):
                records[waiting.popleft()] = record
        except TimeoutError:
            records[waiting.popleft()] = {"error": f"stopped after the timeout of {job.timeout:g} s"}
        except CrashError as crash:
            if waiting[0] in crashed:  # once may be a kill from outside
                records[waiting.popleft()] = {"error": f"its process died twice ({crash})"}
            else:
                crashed.add(waiting[0])
    return records | {key: {"error": "the study was stopped"} for key in waiting}


def stop_session(session: str) -> None:
    _stopped.add(session)
    for spare in _spare.pop(session, []):
        spare.stop()
    for key in list(_runners):
        if key[0] == session and (runner := _runners.pop(key, None)):
            runner.stop()
