"""`cracktip show`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands.common import JsonOption, run_command
from studies.drawing import shown_file
from studies.output.guard import write_all
from studies.output.result import Result


def command(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A TOML case file, a study, or a DXF or STEP drawing.")],
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write DIR/drawing.png, not CASE-drawing.png in this folder.")
    ] = None,
) -> None:
    """Draw a case without solving it: its outline, cracks, supports, loads and dimensions."""

    def compute() -> Result:
        from studies.output.figures import render_png

        file = out / "drawing.png" if out else Path(f"{case.stem}-drawing.png")
        result = shown_file(case)
        write_all({file: render_png(result.figures["drawing"])})
        return replace(result, title=f"{result.title}: wrote {file}", data={"files": [str(file)], **result.data})

    run_command(compute, case, as_json, None)
