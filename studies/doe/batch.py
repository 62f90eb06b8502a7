"""Solving a list of cases that no design can describe, with a study's workers and its store."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from studies.doe.cluster import Cluster
from studies.doe.engine import Execution
from studies.doe.job import PATH, Job
from studies.doe.store import FOLDER, Record, Store
from studies.json_types import JsonView

TIMEOUT = 600.0  # seconds for one run


class Batches:
    """Each call of `solve` is one batch, whose cases may follow from the results of the last. Close it when done."""

    def __init__(self, execution: Execution, command: str = PATH, extrapolate: bool = False) -> None:
        tables = None if execution.tables is None or command == PATH else Path(execution.tables)
        self.execution, self.job = execution, Job.of(command, extrapolate, TIMEOUT, tables)
        self.folder = Path(execution.store or FOLDER)
        self.cluster = Cluster(
            self.job, execution.workers, execution.scheduler, lambda stage: execution.progress(stage, 0.0)
        )
        self.runs = self.computed = 0

    def stored(self, cases: Sequence[JsonView]) -> list[Record | None]:
        """The record of each case that has given a result. Nothing is run or written."""
        with closing(Store(self.folder, create=False)) as store:
            return [None if store.seconds(key) is None else store.get(key) for key in map(self.job.key, cases)]

    def solve(self, stage: str, cases: Sequence[JsonView]) -> list[Record]:
        """The record of each checked case, given as plain data. Only those that the store lacks are run."""
        keys = [self.job.key(case) for case in cases]
        with closing(Store(self.folder)) as store:
            todo = {key: case for key, case in zip(keys, cases, strict=True) if store.seconds(key) is None}
            done = len(keys) - len(todo)
            if todo:
                self.cluster.expect(len(todo))
                with store.reserving():
                    for records in self.cluster.run(item for item in todo.items() if not store.full):
                        store.put(records)
                        done += len(records)
                        self.execution.progress(f"{stage}: {done:,} of {len(keys):,} runs", done / len(keys))
            self.runs, self.computed = self.runs + len(keys), self.computed + len(todo)
            return [store.get(key) for key in keys]

    def close(self) -> None:
        self.cluster.close()
