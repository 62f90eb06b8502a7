"""From ranges and a target of 1% to a formula of K, on parts that had no share in shaping the method.

    python benchmarks/part_formulas.py [NAME ...]

Each formula is held against 40 fresh solves on meshes twice as fine, of which half lie on the corners and edges of its
range. The time is that of the whole study on all cores, with no stored run.
"""

import sys
import tempfile
import time
import warnings
from contextlib import closing
from pathlib import Path

import numpy as np

import cracktip as ct
from studies import parse_case
from studies.doe import Execution
from studies.doe.batch import Batches
from studies.schema.document import as_data

FRESH, TARGET = 40, 0.01
WINDOW = ["-u", "-v"], ["u", "-v"], ["u", "v"], ["-u", "v"]
PULLED = [{"set": "ends", "pressure": -100}]


def plate(left: float | str, right: float | str, high: float | str) -> list:
    return [
        {"at": [left, f"-{high}"], "edge": "ends"},
        [right, f"-{high}"],
        {"at": [right, high], "edge": "ends"},
        [left, high],
    ]


# Each with the ranges of its parameters, of which `a` is the crack's length.
PARTS: dict[str, tuple[dict, dict]] = {
    "shaft": (
        {"state": "axisymmetric", "outline": plate("ri", 40, 120), "cracks": [{"points": [[40, 0], ["40 - a", 0]]}]},
        {"a": (0.5, 12), "ri": (2, 22)},
    ),
    "ring": (
        {
            "outline": [{"at": [50, 0], "arc": 180}, {"at": [-50, 0], "arc": 180}],
            "holes": [{"centre": [0, 0], "radius": "r", "edge": "bore"}],
            "cracks": [{"points": [[0, "r"], [0, "r + a"]]}],
            "loads": [{"set": "bore", "pressure": 100}],
        },
        {"a": (0.5, 14), "r": (12, 30)},
    ),
    "keyhole": (
        {
            "outline": [*plate(0, 80, 120), [0, "d"], {"at": ["n", "d"], "arc": -180}, ["n", "-d"], [0, "-d"]],
            "cracks": [{"points": [["n + d", 0], ["n + d + a", 0]]}],
            "parameters": {"n": 12},
        },
        {"a": (0.4, 25), "d": (2, 10)},
    ),
    "short-beam": (
        {
            "thickness": 10,
            "outline": [["-L", 0], {"at": ["L", 0], "edge": "free"}, ["L", 40], {"at": ["-L", 40], "edge": "root"}],
            "cracks": [{"points": [[0, 40], [0, "40 - a"]]}],
            "supports": [{"set": "root", "fix": "both"}],
            "loads": [{"set": "free", "force": [0, -5000]}],
        },
        {"a": (1, 26), "L": (30, 120)},
    ),
    "shoulder": (
        {
            "outline": [
                {"at": [0, -100], "edge": "wide"}, ["20 + s", -100], ["20 + s", 0], {"at": [20, 0], "fillet": "f"},
                {"at": [20, 100], "edge": "ends"}, [0, 100],
            ],
            "cracks": [{"points": [[20, "f + 0.5"], ["20 - a", "f + 0.5"]]}],
            "supports": [{"set": "wide", "fix": "both"}],
        },
        {"a": (0.5, 10), "f": (1, 6), "s": (8, 30)},
    ),
    "two-holes": (
        {
            "outline": plate(-70, 70, 150),
            "holes": [{"centre": [-20, 0], "radius": "r"}, {"centre": ["p", 0], "radius": "q"}],
            "cracks": [{"points": [["r - 20", 0], ["r - 20 + a", 0]]}],
            "parameters": {"q": 8},
        },
        {"a": (1, 18), "r": (4, 12), "p": (24, 45)},
    ),
    "patched": (
        {
            "outline": plate(0, 60, 120),
            "regions": [{"name": "stiff", "outline": [["b", "-h"], [70, "-h"], [70, "h"], ["b", "h"]]}],
            "cracks": [{"points": [[0, 0], ["a", 0]]}],
        },
        {"a": (2, 24), "b": (30, 50), "h": (10, 60)},
    ),
    "kinked": (
        {
            "outline": plate(0, 100, 150),
            "cracks": [{"points": [[0, 0], ["b", 0], ["b + a*cosd(angle)", "a*sind(angle)"]]}],
        },
        {"a": (2, 20), "b": (5, 30), "angle": (5, 50)},
    ),
    "window": (
        {
            "outline": plate("-W", "W", 160),
            "holes": [{"outline": [{"at": corner, "fillet": 3} for corner in WINDOW]}],
            "cracks": [{"points": [["u", 0], ["u + a", 0]]}],
        },
        {"a": (2, 20), "u": (8, 25), "v": (5, 15), "W": (60, 100)},
    ),
    "tube-groove": (
        {
            "state": "axisymmetric",
            "outline": [*plate("ri", "ri + t", 150), {"at": ["ri", "g"], "arc": -180}, ["ri", "-g"]],
            "cracks": [{"points": [["ri + g", 0], ["ri + g + a", 0]]}],
        },
        {"a": (0.5, 7), "g": (1.5, 5), "t": (18, 30), "ri": (30, 150)},
    ),
}  # fmt: skip


def case_of(name: str) -> tuple[dict, dict]:
    shape, ranges = PARTS[name]
    specimen = {"kind": "part", "state": "plane-strain", "loads": PULLED} | shape
    specimen["parameters"] = shape.get("parameters", {}) | {key: low for key, (low, _) in ranges.items()}
    case = {"specimen": specimen, "material": {"youngs_modulus": 200e3, "poisson_ratio": 0.3}}
    stiff = {"materials": {"stiff": {"youngs_modulus": 400e3, "poisson_ratio": 0.3}}} if "regions" in shape else {}
    return case | stiff, ranges


def fresh_points(ranges: dict) -> dict[str, np.ndarray]:
    """A quarter on corners, a quarter on edges, and the rest anywhere."""
    rng = np.random.default_rng(2027)
    unit = rng.random((FRESH, len(ranges)))
    corners = min(2 ** len(ranges), FRESH // 4)
    unit[:corners] = (rng.permutation(2 ** len(ranges))[:corners, None] >> np.arange(len(ranges))) & 1
    for row in range(corners, FRESH // 2):
        unit[row] = np.where(np.arange(len(ranges)) == row % len(ranges), unit[row], unit[row].round())
    return {key: low + (high - low) * column for (key, (low, high)), column in zip(ranges.items(), unit.T, strict=True)}


def solved(case: dict, points: dict[str, np.ndarray], store: Path) -> np.ndarray:
    cases = []
    for values in zip(*points.values(), strict=True):
        parameters = case["specimen"]["parameters"] | dict(zip(points, map(float, values), strict=True))
        changes = {"specimen": case["specimen"] | {"parameters": parameters}}
        cases.append(as_data(parse_case(case | changes | {"solver": {"refinement": 2, "estimate_error": False}})))
    with closing(Batches(Execution(store), "solve")) as batches:
        return np.array([record["data"]["steps"][0]["K_I"] for record in batches.solve("fresh", cases)])


def measure(name: str, case: dict, ranges: dict) -> np.ndarray:
    with tempfile.TemporaryDirectory() as store:
        factors = [{"key": f"specimen.parameters.{key}", "range": list(ends)} for key, ends in ranges.items()]
        start = time.perf_counter()
        study = ct.study(case=case, factors=factors, fit={"model": "formula", "target_error": TARGET}, store=store)
        seconds, points = time.perf_counter() - start, fresh_points(ranges)
        tip = next(key for key in study.formulas if key.startswith("K_I"))
        misses = np.abs(study.table(tip, **points) / solved(case, points, Path(store)) - 1)
        specimen, material = (
            ct.Part(**{k: v for k, v in case["specimen"].items() if k != "kind"}),
            ct.Material(**case["material"]),
        )
        regions = {name: ct.Material(**keys) for name, keys in case.get("materials", {}).items()}
        parts = (
            specimen.at(**dict(zip(points, map(float, row), strict=True))) for row in zip(*points.values(), strict=True)
        )
        covered = misses <= [ct.predict(part, material, materials=regions, tables=study).K_I_error[0] for part in parts]
    print(
        f"{name}: {len(ranges)} parameters, {study.runs} runs, {seconds:.0f} s, {study.formulas[tip]['constants']} "
        f"constants; within 1% at {(misses <= TARGET).sum()} of {FRESH}, worst {misses.max():.2%}; the error of "
        f"predict covers {covered.sum()}. {study.failure or ''}",
        flush=True,
    )
    return misses


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.CracktipWarning)
    every = np.concatenate([measure(name, *case_of(name)) for name in sys.argv[1:] or PARTS])
    print(f"Within 1% at {np.mean(every <= TARGET):.1%} of {len(every)} fresh points")
