"""`cracktip init`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands.common import JsonOption, refuse, run_command
from cracktip.first_cases import case_texts, copy_files, files_of
from studies.output.result import Listing, Result


def command(
    kind: Annotated[str | None, typer.Argument(metavar="KIND", help="A kind of specimen, an example, or all.")] = None,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write it here, with the files that it needs.")
    ] = None,
) -> None:
    """Print a commented case file that runs. With no KIND, list them."""
    try:
        cases, name = case_texts(), (kind or "").lower()
    except ValueError as error:
        refuse(str(error), as_json)

    def compute() -> Result:
        if kind is None:
            rows = [{"name": key, "description": text.splitlines()[0].lstrip("# ")} for key, text in cases.items()]
            title = "cracktip init NAME prints one of these"
            return Result(title, {"examples": rows}, listings=[Listing("examples", rows)])
        files = files_of(name)
        if out or name == "all":
            return copy_files(files, out or Path("examples"))
        return Result("", {"kind": name, "case": cases[name]})

    if name not in cases or out or as_json:
        return run_command(compute, None, as_json, None)
    sys.stdout.buffer.write(cases[name].encode())
    if len(files_of(name)) > 1:
        print(f"This example needs other files: `cracktip init {name} --out .` writes them all", file=sys.stderr)
