"""The solver against CalculiX and Code_Aster, on the same mesh and the same loads.

    python benchmarks/peers.py [PROBLEM ...] [--search]

No side estimates its error. Our time is the median of five, and runs from the model to its last displacements; that of
a plate also has its meshing and every measure. A ratio takes it both before and after the peer's run, since a machine's
speed drifts. Code_Aster's leaves out its start and the reading of its mesh, and it is stopped once it is clearly the
slower peer. `--search` tries all of its ordinary settings, the quickest of which each problem names.
"""

import argparse
import itertools
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from code_aster import Choices, run_aster
from plate_speed import SMALL, STRESSES, solved_plate

from fem import Bilinear, Elastic
from fem.analysis.cores import one_blas_thread
from fem.analysis.proportional import increments
from fem.materials.base import Material
from fem.solver.body import Body
from fem.solver.load_path import Leg, follow
from geometries import SurfaceCrackPlate
from geometries.mesh import Floats
from geometries.meshing.density import Density
from geometries.model import Model, PlaneState
from studies import read_case
from studies.verify.calculix import run_calculix

AGREEMENT = 0.02  # of the largest displacement. Our tetrahedra share their change of volume, and so flow more easily.
PLATE = f"""
specimen = {{ kind = "center-crack", width = 100, height = 200, crack_length = 30, state = "plane-strain" }}
material = {{ youngs_modulus = 210e3, poisson_ratio = 0.3, yield_stress = 490, tangent_modulus = 2100 }}
load = {{ stress = {STRESSES.tolist()} }}
solver = {{ refinement = {SMALL} }}
"""
Solved = tuple[Body, Floats, Floats]  # with its rows of load amplitudes, and its last displacements


@dataclass(frozen=True)
class Problem:
    solver: Callable[[], Callable[[], Solved]]  # what it returns is timed
    choices: Choices
    thickness: float = 1.0


def plate(state: PlaneState) -> Solved:
    fields = solved_plate(state, SMALL)[-1].fields
    return fields.body, np.column_stack([STRESSES, 0 * STRESSES]), fields.state.displacement


def in_increments(model: Model, material: Material, loads: dict[str, float]) -> Solved:
    with one_blas_thread():
        body = Body(model, material)
        stations = increments([1.0]) if body.yields else []
        states = list(follow(body, [Leg(loads)], tolerance=math.inf, stations=stations))
    return body, np.array([state.amplitudes for state in states]), states[-1].displacement


def surface_crack() -> Callable[[], Solved]:
    model = SurfaceCrackPlate(200, 200, 10, 5, 5, Density(tip_size=0.002, front_elements=7)).model()
    return partial(in_increments, model, Bilinear(70e3, 0.3, 240, 700), {"stress": 120.0, "transverse": 108.0})


def corner_crack(material: Material, refinement: float) -> Callable[[], Solved]:
    model = read_case(Path(__file__).parents[1] / "examples" / "solid.toml").body.model(refinement)
    return partial(in_increments, model, material, {next(iter(model.loads)): 2.0})


PROBLEMS = {
    "plane-strain": Problem(lambda: partial(plate, "plane-strain"), Choices()),
    # CalculiX turns a plane element into a brick, which is in plane stress only if it is thin beside its sides.
    "plane-stress": Problem(lambda: partial(plate, "plane-stress"), Choices(), thickness=0.01),
    "surface-crack": Problem(surface_crack, Choices("MUMPS", 2)),
    "yielding-tetrahedra": Problem(
        partial(corner_crack, Bilinear(210e3, 0.3, 400, 2000), 1.0), Choices("GCPC", 1, "EXTRAPOLE")
    ),
    "elastic-tetrahedra": Problem(partial(corner_crack, Elastic(210e3, 0.3), 2.0), Choices("GCPC", 2)),
}


def timed(run: Callable[[], object]) -> tuple[float, object]:
    """The median of five."""
    runs = []
    for _ in range(5):
        start, value = time.perf_counter(), run()
        runs.append((time.perf_counter() - start, value))
    return sorted(runs, key=lambda each: each[0])[2]


def whole_command() -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plate.toml").write_text(PLATE, encoding="utf-8")
        command = [sys.executable, "-m", "cracktip", "solve", "plate.toml"]
        return timed(partial(subprocess.run, command, cwd=folder, check=True, capture_output=True))[0]


def compare(name: str, problem: Problem, search: bool) -> None:
    solver = problem.solver()
    seconds, (body, levels, ours) = timed(solver)
    linear, model = body.linear, body.model
    bare = linear.factorisation_seconds + linear.back_solve_seconds
    print(f"{name}, {model.mesh.unknowns:,} unknowns: {seconds:.2f} s, which is {seconds / bare:.2f} times", end=" ")
    print(f"its {linear.factorisations} factorisations and {linear.back_solves} back-solves alone", flush=True)

    def against(peer: str, run: Callable[[], tuple[Floats, float]]) -> float:
        try:
            theirs, their_seconds = run()
        except RuntimeError as error:
            print(f"  {peer} failed: {' '.join(str(error).split())[-300:]}", flush=True)
            return math.inf
        gap = np.abs(theirs - ours).max() / np.abs(ours).max()
        around = (seconds + timed(solver)[0]) / 2
        ratio = f"{their_seconds / around:.1f} times as long" if gap < AGREEMENT else "but the two disagree"
        print(
            f"  {peer}: {their_seconds:.1f} s to our {around:.2f} s, {ratio}; displacements differ by {gap:.3%}",
            flush=True,
        )
        return their_seconds

    quickest = against("CalculiX", partial(run_calculix, model, body.material, levels, problem.thickness))
    if name == "plane-strain":
        whole = whole_command()
        print(
            f"  our whole command, with its errors: {whole:.2f} s. CalculiX takes {quickest / whole:.1f} times as long"
        )
    every = itertools.product(("MULT_FRONT", "MUMPS", "GCPC"), (1, 2), ("TANGENTE", "EXTRAPOLE")[: 1 + body.yields])
    for choices in itertools.starmap(Choices, every) if search else [problem.choices]:
        run = partial(run_aster, model, body.material, levels, choices, 10 + 1.2 * quickest)
        quickest = min(quickest, against(f"Code_Aster, {choices}", run))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", metavar="PROBLEM", help=", ".join(PROBLEMS))
    parser.add_argument("--search", action="store_true")
    arguments = parser.parse_args()
    for name in arguments.problems or PROBLEMS:
        compare(name, PROBLEMS[name], arguments.search)


if __name__ == "__main__":
    main()
