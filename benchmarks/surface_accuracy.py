"""The accuracy and the limits of surface-crack solves and tables.

python benchmarks/surface_accuracy.py meshes | halving | tables | largest
"""

import resource
import sys
import time
from dataclasses import replace

import numpy as np

from fem.solver.discretisation import Discretisation
from geometries.meshing.density import Density
from geometries.specimens.cruciform import Cruciform
from geometries.specimens.surface_crack import SurfaceCrackPlate
from predictors.biaxial import load_level
from predictors.biaxial_tests import EXPERIMENTS
from studies.cases.common.family import Options
from studies.cases.kinds import parse_case, run_case
from studies.verify.biaxial_tests import ratios_by_finite_elements

MATERIAL = {"youngs_modulus": 70e3, "poisson_ratio": 0.3, "yield_stress": 240}
PLATE = {"kind": "surface-crack", "width": 200, "height": 200, "thickness": 10}


def meshes(count: int = 200) -> None:
    """Random plates and cruciforms. An inverted element, at any of 4×4×4 points, raises an error."""
    rng, sizes = np.random.default_rng(0), []
    for number in range(count):
        thickness = rng.uniform(2, 50)
        a = thickness * rng.uniform(0.1, 0.8)
        c = a / 0.2 / 10 ** rng.random()
        density = Density(rng.uniform(0.001, 0.005))
        width, height = 2 * c * rng.uniform(1.2, 30), max(a, c) * rng.uniform(2, 60)
        plate = SurfaceCrackPlate(width, height, thickness, a, c, density)
        mesh = (Cruciform(thickness, a, c, density=density) if number % 2 else plate).model().mesh
        Discretisation(mesh, order=7)
        sizes.append(mesh.unknowns)
    print(f"{count} meshes of {min(sizes):,} to {max(sizes):,} unknowns, with no inverted element")


def halving() -> None:
    """Halve the tip's elements, and the rings and sectors round it."""
    default = Density(0.002, front_elements=4)
    halved = replace(default, tip_size=0.001, sectors=2 * default.sectors, ring_growth=default.ring_growth**0.5)
    for test in EXPERIMENTS:
        (coarse,), (fine,) = (ratios_by_finite_elements(test, density=density) for density in (default, halved))
        for name in ("beta", "gamma", "rate"):
            before, after = getattr(coarse, name), getattr(fine, name)
            changes = ", ".join(f"{a:.3f} → {b:.3f} ({b / a - 1:+.2%})" for a, b in zip(before, after, strict=True))
            print(f"{test.name}: {name} ratio at λ = +0.9 and −0.9: {changes}", flush=True)


def tables(count: int = 20) -> None:
    """`check` on random cases, in a narrower plate and on a finer front than the tables' own."""
    rng, found, covered = np.random.default_rng(1), {}, {}
    for _ in range(count):
        ratio, depth = rng.uniform(-1, 1), rng.uniform(2, 8)
        stresses = 240 * np.sort(rng.uniform(0.2, min(0.65, 0.67 / load_level(1, ratio)), 3))
        case = {
            "specimen": PLATE | {"crack_depth": depth, "aspect_ratio": rng.uniform(0.4, 1)},
            "material": MATERIAL
            | {"hardening_ratio": 0.005 * 10 ** rng.random(), "poisson_ratio": rng.uniform(0.26, 0.34)},
            "load": {"stress": stresses.tolist(), "biaxiality": ratio},
            "assessment": {"beta_distance": depth * 0.01 * 5 ** rng.random()},
            "solver": {"estimate_error": False},
        }
        for step in run_case(parse_case(case), "check", Options()).data["steps"]:
            print(
                f"λ {ratio:+.2f}, a {depth:.1f}, σ {step['stress']:.0f}:",
                *(f"{x:+.1%}" for x in step["difference"].values()),
                flush=True,
            )
            for key, difference in step["difference"].items():
                found.setdefault(key, []).append(abs(difference))
                covered[key] = covered.get(key, 0) + (abs(difference) <= (step["predict"][f"{key}_error"] or 0))
    for key, sizes in found.items():
        print(f"{key}: largest {max(sizes):.2%}, rms {np.sqrt(np.mean(np.square(sizes))):.2%}", end="; ")
        print(f"the stated error covers {covered[key]} of {len(sizes)}")


def largest() -> None:
    """Time and memory of a solve of about 300,000 unknowns."""
    case = {
        "specimen": PLATE | {"crack_depth": 5, "crack_half_length": 5},
        "material": MATERIAL | {"hardening_ratio": 0.01},
        "load": {"stress": 120},
        "solver": {"refinement": 2.5, "estimate_error": False},
    }
    start = time.perf_counter()
    options = Options(progress=lambda stage, fraction: print(f"{stage}: {fraction:.0%}, {_peak():.1f} GB", flush=True))
    data = run_case(parse_case(case), "solve", options).data
    print(f"{data['unknowns']:,} unknowns: {time.perf_counter() - start:.0f} s, {_peak():.1f} GB")


def _peak() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


if __name__ == "__main__":
    parts = {part.__name__: part for part in (meshes, halving, tables, largest)}
    for name in sys.argv[1:] or parts:
        parts[name]()
