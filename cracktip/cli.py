"""The `cracktip` command."""

import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Iterable
from typing import Annotated

import typer

COMMANDS = (
    "init",
    "show",
    "solve",
    "predict",
    "check",
    "study",
    "tables",
    "handbook",
    "life",
    "count",
    "reduce",
    "calibrate",
    "export",
    "verify",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"cracktip {version('cracktip')}")
        raise typer.Exit


def _overview(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Finite elements and closed forms for cracked and welded parts. Units: N, mm, MPa."""


def build_app(commands: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_overview)
    for name in commands:
        module = importlib.import_module(f"cracktip.commands.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console that lacks σ must still get the numbers
        sys.stdout.reconfigure(errors="replace")
    gc.set_threshold(300_000)  # imports make many lasting objects, and searching them for cycles is a tenth of start-up
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would read every installed package's metadata
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")  # or its idle threads spin for 0.1 s, on a core that we need
    # Importing only the command that was asked for keeps start-up short.
    asked = [name for name in sys.argv[1:2] if name in COMMANDS]
    atexit.register(gc.freeze)  # or they are all searched again, several times, as Python ends
    build_app(asked or COMMANDS)(prog_name="cracktip")


# Python keeps its calls in blocks of 16 kB, and maps a new one each time a call crosses into it (CPython issue 142183).
# Where that falls in a loop of a library's import, it costs 0.1 s. So large a frame gets one block with room for all.
main.__code__ = main.__code__.replace(co_stacksize=2**15)
