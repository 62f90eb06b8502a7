"""Calls in a child process, for work that may crash, hang or fill the memory, or that needs a state of its own.

The child ends as soon as its parent does, even in the middle of a call.
"""

import os
import pickle
import pkgutil
import queue
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO, Any

POLL_SECONDS = 0.05
before_leaving: list[Callable[[], object]] = []  # what a child must tidy up


class CrashError(OSError):
    """The process ended in a call. The message says how, with its last words."""


def _load_all(stream: IO[bytes], into: "queue.SimpleQueue[Any]") -> None:
    with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
        while True:
            into.put(pickle.load(stream))
    into.put(None)


class Child:
    """It leaves by itself after `idle_seconds` with no call."""

    def __init__(self, environment: Mapping[str, str] | None = None, idle_seconds: float | None = None) -> None:
        self._owner, self._next_look = os.getpid(), 0.0
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import watching; watching.serve({idle_seconds})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, **(environment or {}), "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            process_group=0,  # Ctrl-C is for the parent, who then stops this process
        )
        self._answers: queue.SimpleQueue[tuple[Any, Exception | None] | None] = queue.SimpleQueue()
        self._last_words: deque[bytes] = deque(maxlen=1)
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._error_reader = threading.Thread(target=self._read_errors, daemon=True)
        self._error_reader.start()
        for job in self._read, self._write:
            threading.Thread(target=job, daemon=True).start()

    def _write(self) -> None:
        """Once Gmsh has started in a process, a write to a dead child would end it, unless SIGPIPE is blocked."""
        assert self.process.stdin
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGPIPE})
        with suppress(OSError), self.process.stdin as pipe:  # a dead process shows as the end of its answers
            while request := self._requests.get():
                pipe.write(request)
                pipe.flush()

    def _read(self) -> None:
        assert self.process.stdout
        with self.process.stdout as answers:
            _load_all(answers, self._answers)

    def _read_errors(self) -> None:
        assert self.process.stderr
        with self.process.stderr as lines:
            self._last_words.extend(line.strip()[:200] for line in lines if line.strip())

    @property
    def is_ready(self) -> bool:
        """Whether it is running, and is this process's own: a fork must not share its parent's."""
        return self._owner == os.getpid() and self.process.poll() is None

    def send(self, function: str, /, *arguments: Any, **keywords: Any) -> None:
        """Start a call of the function that is named "module:name"."""
        self._last_words.clear()
        self._requests.put(pickle.dumps((function, arguments, keywords)))

    def receive(self, seconds: float = float("inf"), most_bytes: float | None = None) -> Any:
        """The call's value, or its exception. Past a limit, it stops the process with a TimeoutError or MemoryError."""
        deadline = time.monotonic() + seconds
        while True:
            late = time.monotonic() > deadline  # before waiting, or a long run of quick calls would never be stopped
            if late or (most_bytes is not None and self._is_over(most_bytes)):
                self.stop()
                raise TimeoutError if late else MemoryError
            with suppress(queue.Empty):
                answer = self._answers.get(timeout=POLL_SECONDS)
                break
        if answer is None:
            self.stop()
            self._error_reader.join(1)
            status = self.process.returncode
            how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            raise CrashError(": ".join([str(how), *(words.decode(errors="replace") for words in self._last_words)]))
        if answer[1] is not None:
            raise answer[1]
        return answer[0]

    def _is_over(self, most_bytes: float) -> bool:
        """It looks only now and then, since that takes as long as a quick call."""
        import psutil

        if time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + POLL_SECONDS
            with suppress(psutil.Error):  # it has ended by itself
                return bool(psutil.Process(self.process.pid).memory_info().rss > most_bytes)
        return False

    def stop(self) -> None:
        if self._owner != os.getpid():
            return
        self._requests.put(None)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self.process.kill()
        self.process.wait()


def serve(idle_seconds: float | None) -> None:
    """What the child runs."""
    answers = os.fdopen(os.dup(1), "wb")  # whatever a library prints must not be taken for one
    os.dup2(2, 1)
    # On Windows, loading SciPy's libraries inspects standard input, and hangs if a thread is reading it.
    requests = os.fdopen(os.dup(0), "rb")
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def leave() -> None:
        for tidy in before_leaving:
            tidy()
        os._exit(0)

    def listen() -> None:
        _load_all(requests, calls)
        leave()

    threading.Thread(target=listen, daemon=True).start()
    with suppress(queue.Empty, BrokenPipeError):
        while call := calls.get(timeout=idle_seconds):
            function, arguments, keywords = call
            try:
                answer = pickle.dumps((pkgutil.resolve_name(function)(*arguments, **keywords), None))
            except Exception as error:
                answer = pickle.dumps((None, error))
            answers.write(answer)
            answers.flush()
    leave()
