"""All that a run depends on besides its case. It travels with the case, so a worker needs no shared disk."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Self

from predictors.plates.own_table import PREFIX
from regressions.storage import shipped_tables
from regressions.table import SHIPPED
from studies.cases.kinds import FAMILIES
from studies.json_types import JsonObject, JsonView
from studies.output.guard import is_table, will_read
from studies.version import SOLVER_VERSION

PATH = "path"  # in place of a command: the load against J, from the `path` of the case's family
ASSESS = "assess"  # a prediction that keeps its verdict where the body fails before its first load has a J
SOLVED = "solve", PATH  # these read no table


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _digest_of_files(paths: Iterable[Path]) -> str:
    """Whichever line ends a checkout has given them."""
    return _digest([hashlib.sha256(path.read_bytes().replace(b"\r", b"")).hexdigest() for path in sorted(paths)])[:16]


@lru_cache(maxsize=64)
def _digest_of_history(path: Path, changed: int) -> str:
    """The time of its last change is an argument so that a file is read once, and again only when it has changed."""
    return hashlib.sha256(path.read_bytes()).hexdigest()


def installed(command: str) -> JsonObject:
    """What must be the same on every worker, and what makes stored runs stale when it changes."""
    versions: JsonObject = {"solver": SOLVER_VERSION}
    if command not in SOLVED:
        versions |= {"cracktip": version("cracktip"), "tables": _digest_of_files(SHIPPED.glob("*.json"))}
    return versions


def _may_be_used(path: Path, text: str) -> bool:
    """Whether a prediction may read this table. That of an ordinary study, such as this one's last, it never does."""
    return path.stem in shipped_tables() or path.stem.startswith(PREFIX) or '"part": {' in text


@dataclass(frozen=True)
class Job:
    command: str
    extrapolate: bool
    timeout: float
    versions: JsonView
    families: Mapping[str, str]
    tables: Mapping[str, str]  # the text of each file in --tables

    @classmethod
    def of(
        cls, command: str, extrapolate: bool, timeout: float, folder: Path | None, named: Path | None = None
    ) -> Self:
        """`named` is the one table that the cases use, unless the folder has another of its name."""
        if folder is not None and not folder.is_dir():
            raise ValueError(f"the folder of tables {folder} does not exist")
        paths = [] if folder is None or command == "solve" else sorted(folder.glob("*.json"))
        if named is not None and command != "solve":
            paths = [path for path in paths if path.name == named.name] or [named]
        tables = {path.name: path.read_text(encoding="utf-8", errors="replace") for path in paths if is_table(path)}
        for path in paths:
            if _may_be_used(path, tables.get(path.name, "")):
                will_read(path)
        return cls(command, extrapolate and command != "solve", timeout, installed(command), dict(FAMILIES), tables)

    @cached_property
    def _salt(self) -> str:
        return _digest([self.command, self.extrapolate, self.versions, self.tables])

    def key(self, case: JsonView) -> str:
        """A load history is the one file that a checked case names and does not hold."""
        history = case.get("load", {}).get("history")
        paths = [Path(history)] if isinstance(history, str) and Path(history).is_file() else []
        return _digest([self._salt, case, *(_digest_of_history(path, path.stat().st_mtime_ns) for path in paths)])[:32]
