"""numba's `njit`, with a cache that follows every file of a kernel and that needs no writable install.

numba stamps a cache with the kernel's own file alone, though it compiles in the functions and constants of others. So
each module's cache goes in a folder that is named after all the source that the module imports.
"""

import hashlib
import os
import re
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

# Those that a kernel's package may import. Libraries are left to numba, which stamps its own version.
PACKAGES = ("approximating", "compiling", "fem", "geometries", "predictors", "regressions")
# At the top level, as those inside functions cannot reach a kernel. A docstring's line may match too, to no harm.
IMPORT = re.compile(r"^(?:from (\.*)([\w.]*) )?import (\([^)]*|.*)", re.MULTILINE)


class _Notice(event.Listener):
    """Says, once, why a first run is slow. numba gives this event only when its cache has nothing."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.partition(".")[0] in PACKAGES:
            self.said = True
            print("cracktip is compiling its kernels. That takes some seconds, and is cached.", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())


class _Cache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba's own first loads all that it needs to compile, with much of SciPy. Finished code needs far less."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def kernel(allocates: bool = True, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """A decorator that takes the options of `numba.njit`. Where nothing can be written, each process compiles anew.

    One that never `allocates` an array counts no references, which can take most of the time of a loop over views.
    """
    # Without the interpreter's lock, two meshes can be solved side by side. No kernel is called from C.
    options = {"nogil": True, "no_cfunc_wrapper": True, "_nrt": allocates, **options}

    def decorate(function: Callable[..., Any]) -> Any:
        compiled, folder = numba.njit(**options)(function), _cache_folder(function.__module__)
        if folder is None or compiled is function:  # as NUMBA_DISABLE_JIT leaves it
            return compiled
        config: Any = numba.config
        theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder)  # numba reads it only as a cache is made
        try:
            compiled._cache = _Cache(function)
        finally:
            config.CACHE_DIR = theirs
        return compiled

    return decorate


def sources(module: str) -> list[Path]:
    """The file of a loaded module, and all of ours that it imports, directly or not."""
    top = module.partition(".")[0]
    root = Path(sys.modules[top].__path__[0]).parent
    found: set[Path] = set()
    waiting = [_file_of(module, root, top)]
    while waiting:
        if (path := waiting.pop()) is not None and path not in found:
            found.add(path)
            waiting += _files_imported(path, root, top)
    return sorted(found)


@cache
def _file_of(name: str, root: Path, top: str) -> Path | None:
    if name.partition(".")[0] not in (top, *PACKAGES):
        return None
    stem = root.joinpath(*name.split("."))
    return next((path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()), None)


@cache
def _files_imported(path: Path, root: Path, top: str) -> list[Path | None]:
    imports = _imports(path.read_text(encoding="utf-8"), path.relative_to(root).parts[:-1])
    return [_file_of(f"{origin}.{name}", root, top) or _file_of(origin, root, top) for origin, name in imports]


def _imports(source: str, package: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """Each import, as (module, name in it). Parsing every file would take a tenth of a short command."""
    for dots, module, names in IMPORT.findall(source):
        origin = ".".join(filter(None, [*(package[: len(package) + 1 - len(dots)] if dots else ()), module]))
        for name in re.findall(r"[\w.]+", names):
            yield (origin, name) if origin else (name, "*")


@cache
def _cache_folder(module: str) -> Path | None:
    if not (files := sources(module)):  # an install with no source
        return None
    digest = hashlib.sha256(b"\0".join(path.read_bytes() for path in files)).hexdigest()[:16]
    for place in _places(Path(sys.modules[module].__file__ or "").parent):
        folder = place / f"numba-{digest}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            for inside in (folder, *folder.iterdir()):  # numba's own may be another user's
                with tempfile.TemporaryFile(dir=inside, buffering=0) as probe:
                    probe.write(bytes(4096))  # a full disk or quota still lets an empty file be made
            return folder
    return None


def _places(beside: Path) -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield beside / "__pycache__"
    if sys.platform == "win32":  # where each user's folders are private already
        if local := os.environ.get("LOCALAPPDATA"):
            yield Path(local, "cracktip")
        return
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    if home.is_absolute() and _make_private(home / "cracktip"):
        yield home / "cracktip"
    with suppress(FileNotFoundError):  # no temporary folder either
        if _make_private(scratch := Path(tempfile.gettempdir(), f"cracktip-{os.getuid()}")):
            yield scratch


def _make_private(folder: Path) -> bool:
    """Whether no other user can write in the folder or put another in its place. A cache holds code that will run."""
    try:
        folder.parent.mkdir(mode=0o700, exist_ok=True)
        folder.mkdir(mode=0o700, exist_ok=True)
        own, parent = folder.lstat(), folder.parent.stat()
    except OSError:
        return False
    ours = stat.S_ISDIR(own.st_mode) and own.st_uid == os.getuid() and not own.st_mode & 0o077
    open_to_all = parent.st_mode & stat.S_IWOTH and not parent.st_mode & stat.S_ISVTX
    return ours and parent.st_uid in (0, os.getuid()) and not open_to_all
