"""The examples, and a first case of every kind."""

import os
from pathlib import Path

from caveats import Caveat
from geometries.specimens import declared
from spelling.hints import nearest
from studies.output.files import atomic
from studies.output.result import Result
from studies.sections.first_case import first_case


def examples_folder() -> Path:
    """Inside the package when installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / "examples" if (package / "examples").is_dir() else package.parent / "examples"


def _examples() -> dict[str, bytes]:
    """By file name: the examples, and a case made from the declaration for each kind that has none."""
    files = {path.name: path.read_bytes() for path in examples_folder().iterdir() if path.is_file()}
    for kind, specimen in declared().items():
        if f"{kind}.toml" not in files:
            files[f"{kind}.toml"] = first_case(specimen).encode()
    return dict(sorted(files.items()))


def copy_files(files: dict[str, bytes], out: Path) -> Result:
    kept = [name for name in files if os.path.lexists(out / name)]
    written = [name for name in files if name not in kept]
    for name in written:
        with atomic(out / name) as temporary:
            temporary.write_bytes(files[name])
    warnings = [Caveat("skipped", f"left as they were, since they exist: {', '.join(kept)}")] if kept else []
    return Result(f"Wrote {len(written)} files to {out}", {"files": written}, warnings)


def case_texts() -> dict[str, str]:
    """Each case or study, by its name."""
    files = _examples().items()
    return {file[:-5]: data.decode().replace("\r\n", "\n") for file, data in files if file.endswith(".toml")}


def files_of(name: str) -> dict[str, bytes]:
    """An example with the files that it names, or "all"."""
    files, texts, name = _examples(), case_texts(), name.lower()
    if name == "all":
        return files
    if name not in texts:
        raise ValueError(f"there is no example '{name}': {nearest(name, [*texts, 'all'])}")
    named = (
        file for file in files if file == f"{name}.toml" or f'"{file}"' in texts[name] or f" {file}" in texts[name]
    )
    return {file: files[file] for file in named}
