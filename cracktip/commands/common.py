"""The options, output and exit status that all commands share."""

import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from cracktip.commands import outputs
from studies.cases.common.family import Options
from studies.output.files import to_json
from studies.output.folder import as_record, write_folder
from studies.output.guard import WouldLoseFile, watching, will_write
from studies.output.result import Result
from studies.output.terminal import print_result, progress_bar
from studies.schema.document import read_toml
from studies.schema.dotted_keys import with_key

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="A TOML case file; `cracktip init` prints one.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
OutOption = Annotated[Path | None, typer.Option(metavar="DIR", help="Write CSV, plots, fields and a report here.")]
TablesOption = Annotated[Path | None, typer.Option(metavar="DIR", help="Use the regenerated tables in this folder.")]
ExtrapolateOption = Annotated[
    bool, typer.Option("--extrapolate", help="Go outside the range of a table or formula, with a warning.")
]
EachOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Run the case once for each row of this table, and rank the rows.")
]


def for_each_row(case: Path, rows: Path, command: str, options: Options, **solver: float | None) -> Result:
    from studies.doe.each import run_each
    from studies.doe.engine import Execution

    data = read_toml(case)
    for key, value in solver.items():
        data = data if value is None else with_key(data, f"solver.{key}", value)
    with progress_bar() as progress:
        execution = Execution(tables=options.tables, progress=progress)
        return run_each(data, case.parent, rows, command, execution, options.extrapolate)


def refuse(message: str, as_json: bool = False) -> NoReturn:
    """Report bad input and exit with status 2."""
    if as_json:
        sys.stdout.write(to_json({"error": message, "warnings": []}))
    print(f"error: {message}", file=sys.stderr)
    raise typer.Exit(2)


def run_command(
    compute: Callable[[], Result], source: Path | None, as_json: bool, out: Path | None, writes: Iterable[str] = ()
) -> None:
    """Compute, write and print a result. `writes` has the patterns of the names that it may give files in `out`."""
    with watching(), _refusing_bad_input(source, as_json):
        if out is not None:  # find out before a long run that its results cannot be kept
            out.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=out).close()
            will_write(out, sorted({*outputs.ALWAYS, *writes}))
        result = compute()
        try:  # the files come first, since a reader such as `head` may end the command while it prints
            if out is not None:
                _keep(result, out)
        finally:
            if as_json:
                sys.stdout.write(to_json(as_record(result)))
            else:
                print_result(result)
    if out is not None:
        print(f"wrote {out}", file=sys.stderr)
    if result.failure:
        print(f"failed: {result.failure}", file=sys.stderr)
        raise typer.Exit(1)


@contextmanager
def _refusing_bad_input(source: Path | None, as_json: bool) -> Iterator[None]:
    """A ValueError is bad input in `source`; an OSError names its own file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        refuse(_describe(error), as_json)
    except (ValueError, MemoryError) as error:
        message = str(error) or "out of memory"
        refuse(message if source is None or str(source) in message else f"{source}: {message}", as_json)


def _keep(result: Result, out: Path) -> None:
    try:
        try:
            write_folder(result, out)
        except WouldLoseFile as clash:  # the file came while we computed, and neither it nor the work may be lost
            beside = Path(tempfile.mkdtemp(prefix="results-", dir=out))
            write_folder(result, beside)
            refuse(f"{_describe(clash)}. The results are in {beside}")
    except OSError as error:
        refuse(f"cannot write to {out}: {error.strerror or error}")


def _describe(error: OSError) -> str:
    return f"{error.filename}: {error.strerror}" if error.filename else str(error)
