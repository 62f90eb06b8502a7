"""Gmsh in a child process: for a caller who uses Gmsh too, and for a user's solid or CAD file.

Its options, models, views, bounding box and callbacks are one global state, which the API can neither list nor restore.
"""

import atexit
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from watching import Child, CrashError


@dataclass(frozen=True)
class Remote:
    """Stands for the `gmsh` module or a part of it. Arguments and results are copied, so it takes no callbacks."""

    _child: Child
    _deadline: float = math.inf
    _most_bytes: float | None = None
    _path: tuple[str, ...] = ()

    def __getattr__(self, name: str) -> "Remote":
        return Remote(self._child, self._deadline, self._most_bytes, (*self._path, name))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        name = ".".join(self._path)
        self._child.send(f"gmsh:{name}", *arguments, **keywords)
        try:
            return self._child.receive(self._deadline - time.monotonic(), self._most_bytes)
        except CrashError as crash:
            raise CrashError(f"Gmsh's process ended in {name} ({crash})") from None


_idle: list[Child] = []  # kept, since starting one takes longer than most meshes


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()


@contextmanager
def gmsh_elsewhere(seconds: float = math.inf, most_bytes: float | None = None) -> Iterator[Any]:
    """A new session. Whoever takes an idle child has it to themselves."""
    child = None
    with suppress(IndexError):
        while not (child := _idle.pop()).is_ready:
            child.stop()
    child = child if child and child.is_ready else Child()
    gmsh = Remote(child, time.monotonic() + seconds, most_bytes)
    try:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        yield gmsh
        gmsh.finalize()
    except BaseException:  # it may be in the middle of a call
        child.stop()
        raise
    _idle.append(child)


@contextmanager
def gmsh_guarded(seconds: float, most_bytes: float) -> Iterator[Any]:
    """For shapes on which OpenCASCADE may crash, hang or fill the memory. Whatever goes wrong in it is a ValueError."""
    try:
        with gmsh_elsewhere(seconds, most_bytes) as gmsh:
            gmsh.option.setNumber("General.Terminal", 0)
            yield gmsh
    except TimeoutError:
        raise ValueError(f"OpenCASCADE was stopped after {seconds:g} s") from None
    except MemoryError:
        raise ValueError(f"OpenCASCADE was stopped at {most_bytes / 2**30:.3g} GB of memory") from None
    except CrashError as crash:
        raise ValueError(f"OpenCASCADE crashed on it: {crash}") from None
    except Exception as error:
        if type(error) is Exception:  # Gmsh raises nothing more specific
            raise ValueError(f"OpenCASCADE cannot read it: {error}") from None
        raise
