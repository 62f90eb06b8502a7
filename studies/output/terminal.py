"""Results and progress on the terminal. Users' text is never read as markup."""

import io
import os
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from studies.output.result import Listing, Result, format_value

if TYPE_CHECKING:  # rich is loaded only to print or to show a bar
    from rich.console import Console
    from rich.table import Table

SECONDS_BETWEEN_LINES = 15


def _table(listing: Listing) -> "Table":
    from rich import box
    from rich.table import Table
    from rich.text import Text

    columns = listing.printed
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for column in columns:
        unit = listing.units.get(column, "")
        words = listing.holds_words(column)
        table.add_column(Text(f"{column}\n{unit}" if listing.units else column), justify="left" if words else "right")
    for row in listing.rows[: listing.most_printed]:
        table.add_row(*(Text(format_value(row.get(column), listing.units.get(column, ""))) for column in columns))
    return table


def result_text(result: Result) -> str:
    """What `print_result` prints, with no colour, and then any failure."""
    text = io.StringIO()
    print_result(result, text)
    return text.getvalue().rstrip() + (f"\nfailed: {result.failure}" if result.failure else "")


def print_result(result: Result, file: TextIO | None = None) -> None:
    from rich.console import Console

    terminal = None if file is None else False  # a notebook's kernel asks for colour everywhere
    console = Console(
        file=file, markup=False, highlight=False, emoji=False, force_jupyter=False, force_terminal=terminal
    )
    console.print(result.title, style="bold", soft_wrap=True)
    for listing in result.listings:
        if not listing.rows or not listing.printed:
            continue
        console.print(f"\n{listing.title}" if listing.title else "", soft_wrap=True)
        table = _table(listing)
        # A narrow terminal must wrap lines rather than cut digits off.
        Console(file=file, width=max(console.width, 400), force_jupyter=False).print(table)
        if len(listing.rows) > listing.most_printed:
            console.print(f"… and {len(listing.rows) - listing.most_printed:,} more rows; --out writes them all")
    if result.notes or result.warnings:
        console.print()
    for note in result.notes:
        console.print(note, soft_wrap=True)
    for warning in result.warnings:
        console.print(f"warning: {warning}", style="yellow", soft_wrap=True)


def _has_own_log() -> bool:
    """Whether standard error goes to a file, and the results elsewhere. A line in a pipe could never be taken back."""
    try:
        errors, output = os.fstat(sys.stderr.fileno()), os.fstat(sys.stdout.fileno())
    except (OSError, ValueError):  # a stream that is captured in memory, or closed
        return False
    return stat.S_ISREG(errors.st_mode) and not os.path.samestat(errors, output)


def _console_for_a_bar() -> "Console | None":
    if not sys.stderr.isatty():
        return None
    from rich.console import Console

    console = Console(stderr=True)
    return console if console.is_interactive else None


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Yield `report(stage, fraction)`, which shows on standard error and leaves nothing in a command's output.

    A terminal gets a bar that is wiped at the end. A log of its own gets an occasional line.
    """
    if (console := _console_for_a_bar()) is None:
        last, wanted = time.monotonic(), sys.stderr.isatty() or _has_own_log()

        def line(stage: str, fraction: float) -> None:
            nonlocal last
            if wanted and time.monotonic() - last > SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                print(f"{stage}: {fraction:.0%}", file=sys.stderr, flush=True)

        yield line
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=1.0)
        yield lambda stage, fraction: bar.update(task, description=stage, completed=fraction)
