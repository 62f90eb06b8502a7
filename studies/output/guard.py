"""No command replaces a file that it read, or one that cracktip did not write.

Each folder that we write to has a ledger of the names and SHA-256 digests of our files. A file is ours only while it
matches a line of it, so one that the user has edited since is theirs.
"""

import errno
import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from studies.output.files import atomic

LEDGER = ".cracktip-files"
TABLE = "cracktip-table"
TABLE_START = f'{{\n "format": "{TABLE}",'


class WouldLoseFile(FileExistsError):
    """Writing would replace a file of the user's, which `filename` names."""

    def __init__(self, path: Path, reason: str) -> None:
        remedy = "Nothing was replaced. Write somewhere else, or move or delete that file"
        super().__init__(errno.EEXIST, f"the output would replace this file, {reason}. {remedy}", str(path))


@dataclass
class Watch:
    """The files that the running command has read, and the names that it has said it may write."""

    inputs: list[Path] = field(default_factory=list)
    outputs: list[tuple[Path, str]] = field(default_factory=list)  # a folder, and a pattern of names in it


WATCH: ContextVar[Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching() -> Iterator[None]:
    """Hold a command's inputs against its outputs, in whichever order they become known."""
    token = WATCH.set(Watch())
    try:
        yield
    finally:
        WATCH.reset(token)


def will_read(path: Path) -> None:
    """Every reader of a user's file calls this, since that file may well be an earlier output of ours."""
    watch = WATCH.get()
    if watch is None or path in watch.inputs or not path.exists():
        return
    watch.inputs.append(path)
    for folder, pattern in watch.outputs:
        for output in folder.glob(pattern):
            _refuse_input(output)


def will_write(folder: Path, patterns: Iterable[str]) -> None:
    """Refuse now, before any computing, if a file of the user's has a name that may be written."""
    watch = WATCH.get()
    for pattern in patterns:
        if watch is not None:
            watch.outputs.append((folder, pattern))
        for path in sorted(folder.glob(pattern)):
            require_free(path)


def require_free(path: Path) -> None:
    """Raise `WouldLoseFile` unless `path` may be written."""
    if not path.exists() and not path.is_symlink():
        return
    _refuse_input(path)
    if path.is_symlink() or not path.is_file() or not _is_ours(path):
        raise WouldLoseFile(path, "which cracktip did not write, or which has been changed since")


def write_own(path: Path, write: Callable[[Path], object]) -> None:
    """Write a file whole or not at all, and enter it in its folder's ledger. `write` fills the path it is given."""
    require_free(path)
    with atomic(path) as temporary:
        write(temporary)
        if not is_table(temporary):
            # The entry comes first, so that a kill never leaves a file of ours that looks like the user's.
            _enter(path.parent, _entry(path.name, temporary))


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write these files, or none if one would be lost. A file that holds its contents already is left as it is."""
    changed = {path: data for path, data in contents.items() if not (path.is_file() and path.read_bytes() == data)}
    for path in changed:
        require_free(path)
    for path, data in changed.items():
        write_own(path, partial(Path.write_bytes, data=data))


def _refuse_input(path: Path) -> None:
    watch = WATCH.get()
    inputs = [source for source in watch.inputs if source.exists()] if watch else []  # some were temporary
    if path.exists() and any(path.samefile(source) for source in inputs):
        raise WouldLoseFile(path, "which is an input of this command")


def _entry(name: str, contents: Path) -> str:
    with contents.open("rb") as file:
        return f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {name}\n"


def is_table(path: Path) -> bool:
    """A table says that it is ours, wherever it has been copied to. Another program may have laid it out anew."""
    with suppress(OSError, ValueError, RecursionError), path.open(encoding="utf-8-sig", errors="replace") as file:
        start = file.read(len(TABLE_START))
        if start == TABLE_START or not start.startswith("{"):
            return start == TABLE_START
        text = start + file.read()
        return TABLE in text and json.loads(text).get("format") == TABLE
    return False


def _is_ours(path: Path) -> bool:
    return is_table(path) or _entry(path.name, path) in _ledger(path.parent)


def _ledger(folder: Path) -> str:
    if (folder / LEDGER).exists():
        return (folder / LEDGER).read_text(encoding="utf-8", errors="replace")
    return "".join(_entry(path.name, path) for path in _written_without_ledger(folder))


def _enter(folder: Path, entry: str) -> None:
    """Lines are only ever added, so commands that share a folder do not lose each other's."""
    known, exists = _ledger(folder), (folder / LEDGER).exists()
    with (folder / LEDGER).open("a", encoding="utf-8", errors="replace") as file:
        file.write(("" if exists else known) + ("" if entry in known else entry))


def _written_without_ledger(folder: Path) -> list[Path]:
    """The results that release 0.1.0 stored in a folder, which begin with result.json and end with report.html.

    The report says when it was written, which shows whether the files still have the times that we gave them.
    """
    first, last = folder / "result.json", folder / "report.html"
    if not (first.is_file() and last.is_file()):
        return []
    footer = re.search(
        rb"Written (\d{4}-\d\d-\d\d \d\d:\d\d) UTC by\s+cracktip .*</html>\s*\Z", last.read_bytes(), re.S
    )
    if footer is None:
        return []
    written = datetime.fromisoformat(footer[1].decode()).replace(tzinfo=UTC).timestamp()
    start, end = first.stat().st_mtime, last.stat().st_mtime
    if not 0 <= end - written < 65:
        return []
    return [
        path
        for path in folder.iterdir()
        if path.is_file() and not path.name.startswith(".") and max(start, end - 120) <= path.stat().st_mtime <= end
    ]
