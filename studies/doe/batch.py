"""Solving a list of cases that no design can describe, with a study's workers and its store."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain, takewhile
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
        return self.solve_as_made(stage, iter(cases), len(cases))

    def solve_as_made(self, stage: str, cases: Iterator[JsonView], count: int) -> list[Record]:
        """The same of at most `count` cases, the first of which run while the later ones are being made."""
        keys: list[str] = []
        missing: set[str] = set()
        finished: dict[str, Record] = {}
        with closing(Store(self.folder)) as store:

            def unsolved() -> Iterator[tuple[str, JsonView]]:
                for case in cases:
                    keys.append(key := self.job.key(case))
                    if key not in missing and store.seconds(key) is None:
                        missing.add(key)
                        yield key, case

            todo = unsolved()
            if first := next(todo, None):
                self.cluster.expect(count - len(keys) + 1)
                with store.reserving():
                    for records in self.cluster.run(takewhile(lambda _: not store.full, chain([first], todo))):
                        store.put(records)
                        finished |= records
                        done = len(keys) - len(missing) + len(finished)
                        self.execution.progress(f"{stage}: {done:,} of {count:,} runs", done / count)
            self.runs, self.computed = self.runs + len(keys), self.computed + len(missing)
            return [finished.pop(key) if key in finished else store.get(key) for key in keys]

    def close(self) -> None:
        self.cluster.close()
