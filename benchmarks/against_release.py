"""Today's code against an earlier commit, on that commit's own examples, as whole commands.

    python benchmarks/against_release.py [COMMIT] [ROUNDS]

The commit is unpacked beside today's code and shares its libraries. The two take turns, on a quiet machine. Each number
that the commit gave an error is held against it. In place of the commit, `cold` times a first solve, which compiles,
and `profile` says where the time of each command goes.
"""

import compileall
import io
import itertools
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

TODAY = Path(__file__).parents[1]
RUNS = (
    ("solve", "surface-crack.toml"),
    ("solve", "t-joint.toml"),
    ("predict", "pipe-fracture.toml"),
    ("life", "pipe-life.toml"),
    ("check", "center-crack.toml"),
)
LIBRARIES = "typer", "pydantic.main", "numpy", "chardet", "numba", "skfem", "scipy.spatial", "psutil", "pymetis"
# The second run is on the cores of the first. The third is on one, so that its times add up.
THRICE = """
import contextlib, json, os, sys, time
from cracktip.cli import main

def run():
    start = time.perf_counter()
    with contextlib.suppress(SystemExit):
        main()
    return time.perf_counter() - start

run()
work, solvers, modules = run(), [], list(sys.modules)
if linear := sys.modules.get("fem.solver.linear"):
    made = linear.LinearSolver.__init__
    linear.LinearSolver.__init__ = lambda solver, *given: solvers.append(solver) or made(solver, *given)
os.environ["OMP_NUM_THREADS"] = "1"
processor = run()
bare = sum(each.factorisation_seconds + each.back_solve_seconds for each in solvers)
print(json.dumps([work, processor, bare, modules]), file=sys.stderr)
"""


def python(
    root: Path, script: str, *arguments: object, **environment: str
) -> tuple[float, subprocess.CompletedProcess]:
    start = time.perf_counter()
    command = [sys.executable, "-P", "-c", script, *map(str, arguments)]
    settings = os.environ | {"PYTHONPATH": str(root)} | environment
    ended = subprocess.run(command, env=settings, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, ended


def command_of(root: Path) -> str:
    module = tomllib.loads((root / "pyproject.toml").read_text())["project"]["scripts"]["cracktip"].partition(":")[0]
    return f"from {module} import main; main()"


def errors(old: Any, new: Any) -> Iterator[tuple[float, float, str]]:
    """For each number that both give with an error: how far it has moved, and its new error, over its old error."""
    if isinstance(old, dict):
        for key in old.keys() & new.keys():
            if old[key] and new[key] and (error := old.get(f"{key}_error")) and new.get(f"{key}_error"):
                yield abs(new[key] / old[key] - 1) / error, new[f"{key}_error"] / error, key
            yield from errors(old[key], new[key])
    elif isinstance(old, list) and old and isinstance(old[0], dict):
        for pair in zip(old, new, strict=False):
            yield from errors(*pair)


def compare(released: Path, rounds: int) -> None:
    for verb, name in RUNS:
        seconds, printed = np.zeros((rounds + 1, 2)), {}
        for turn, (side, root) in itertools.product(range(rounds + 1), enumerate((released, TODAY))):
            seconds[turn, side], ended = python(root, command_of(root), verb, released / "examples" / name, "--json")
            printed[side] = json.loads(ended.stdout)
        before, now = np.median(seconds[1:], axis=0)  # the first turn fills the caches
        ratio = np.median(seconds[1:, 0] / seconds[1:, 1])
        print(f"{verb} {name}: {before:.2f} s, now {now:.2f} s: {ratio:.2f} times as fast")
        if found := sorted(errors(printed[0], printed[1]), reverse=True):
            most = ", ".join(f"{key} by {moved:.2f}" for moved, _, key in found[:2])
            print(f"  Of {len(found)} numbers, these moved most, over their errors: {most}.", end=" ")
            print(f"The errors are {np.median([each[1] for each in found]):.2f} times as large at the median.")


def cold() -> None:
    for name in ("center-crack.toml", "t-joint.toml"):
        with tempfile.TemporaryDirectory() as cache:
            seconds, ended = python(TODAY, command_of(TODAY), "solve", TODAY / "examples" / name, NUMBA_CACHE_DIR=cache)
        print(f"a first solve of {name}: {seconds:.1f} s. It said: {ended.stderr.strip()}")


def profile(released: Path, rounds: int) -> None:
    """Start-up is what a second run in the same process does not need. The libraries are then imported alone."""
    for verb, name in RUNS:
        rows, case = [], (verb, released / "examples" / name, "--json")
        for _ in range(rounds):
            whole = python(TODAY, command_of(TODAY), *case)[0]
            work, processor, bare, modules = json.loads(python(TODAY, THRICE, *case)[1].stderr.splitlines()[-1])
            libraries = [each for each in LIBRARIES if each in modules] + ["gmsh"] * ("fem.solver" in modules)
            alone = python(TODAY, f"import gc, os; gc.disable(); import {', '.join(libraries)}; os._exit(0)")[0]
            rows.append((whole, whole - work, alone, work, processor, bare))
        text = "{:.2f} s. Start-up is {:.2f} s, and the libraries alone {:.2f} s. The work is {:.2f} s, or {:.2f} s"
        text += " of one core, of which {:.2f} s is to order, factorise and back-solve."
        print(f"{verb} {name}: {text.format(*np.median(rows, axis=0))}")


def main(commit: str = "0be1100", rounds: str = "7") -> None:
    if commit == "cold":
        return cold()
    report, commit = (profile, "0be1100") if commit == "profile" else (compare, commit)
    archive = subprocess.run(["git", "archive", commit], cwd=TODAY, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder)
        for root in (folder, *TODAY.glob("[a-z]*/")):  # as pip does
            compileall.compile_dir(root, quiet=2)
        report(Path(folder), int(rounds))


if __name__ == "__main__":
    main(*sys.argv[1:])
