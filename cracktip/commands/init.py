"""`cracktip init`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from caveats import Caveat
from cracktip.commands.common import JsonOption, refuse, run_command
from geometries.specimens import declared
from studies.output.files import atomic
from studies.output.result import Listing, Result
from studies.schema.section import nearest
from studies.sections.first_case import first_case


def examples_folder() -> Path:
    """Inside the package when installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "examples" if (package / "examples").is_dir() else package.parent / "examples"


def _examples() -> dict[str, bytes]:
    """By file name: the examples, and a case made from the declaration for each kind that has none."""
    files = {path.name: path.read_bytes() for path in examples_folder().iterdir() if path.is_file()}
    for kind, specimen in declared().items():
        if f"{kind}.toml" not in files:
            files[f"{kind}.toml"] = first_case(specimen).encode()
    return dict(sorted(files.items()))


def _copy(files: dict[str, bytes], out: Path) -> Result:
    kept = [name for name in files if os.path.lexists(out / name)]
    written = [name for name in files if name not in kept]
    for name in written:
        with atomic(out / name) as temporary:
            temporary.write_bytes(files[name])
    warnings = [Caveat("skipped", f"left as they were, since they exist: {', '.join(kept)}")] if kept else []
    return Result(f"Wrote {len(written)} files to {out}", {"files": written}, warnings)


def command(
    kind: Annotated[str | None, typer.Argument(metavar="KIND", help="A kind of specimen, an example, or all.")] = None,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write it here, with the files that it needs.")
    ] = None,
) -> None:
    """Print a commented case file that runs. With no KIND, list them."""
    try:
        files = _examples()
    except ValueError as error:
        refuse(str(error), as_json)
    texts = {file: data.decode().replace("\r\n", "\n") for file, data in files.items() if file.endswith(".toml")}
    cases = {file.removesuffix(".toml"): text for file, text in texts.items()}
    name = (kind or "").lower()

    def needed() -> dict[str, bytes]:
        return {file: data for file, data in files.items() if file == f"{name}.toml" or _names(cases[name], file)}

    def compute() -> Result:
        if kind is None:
            rows = [{"name": key, "description": text.splitlines()[0].lstrip("# ")} for key, text in cases.items()]
            return Result(
                "cracktip init NAME prints one of these", {"examples": rows}, listings=[Listing("examples", rows)]
            )
        if name == "all":
            return _copy(files, out or Path("examples"))
        if name not in cases:
            raise ValueError(f"there is no example '{kind}': {nearest(name, [*cases, 'all'])}")
        return _copy(needed(), out) if out else Result("", {"kind": name, "case": cases[name]})

    if name not in cases or out or as_json:
        return run_command(compute, None, as_json, None)
    sys.stdout.buffer.write(cases[name].encode())
    if len(needed()) > 1:
        print(f"This example needs other files: `cracktip init {name} --out .` writes them all", file=sys.stderr)


def _names(text: str, file: str) -> bool:
    return f'"{file}"' in text or f" {file}" in text
