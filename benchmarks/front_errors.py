"""How often the errors of a 3-D `solve` cover its miss against a much finer mesh, at refinements from 0.5 up.

    python benchmarks/front_errors.py [CASES] [FIRST_SEED]

The cases are random plates, pipes and cruciforms, of which half have deep cracks and one in seven yields. The floors in
`fem/measures/fronts` were set on seeds under 2000, which the default leaves out. Each solve is one line of
`front-errors.jsonl` in the working folder, so a stopped run goes on where it was.
"""

import json
import math
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from fem.measures.base import MINOR
from regressions import OutOfRangeError
from studies import parse_case, run_case
from studies.cases.surface import model_of

Record = dict[str, Any]
THICKNESS, STORE = 10.0, Path("front-errors.jsonl")
KINDS = "plate", "axial", "circumferential", "plate", "axial", "circumferential", "axial", "cruciform"
FINEST_UNKNOWNS = {False: 220_000, True: 100_000}  # roughly, by whether the case yields
BANDS = {"0.5": 0.5, "0.5 to 0.75": 0.75, "0.75 to 1": 0.999, "1": 1.0, "1 to 1.25": 1.25}  # by their upper ends


def random_body(kind: str, random: np.random.Generator, longest: float) -> tuple[Record, Record]:
    """The specimen and its loads, which add up to a stress of 100 or less. `longest` is the largest c/a."""
    while True:
        a = THICKNESS * random.uniform(random.choice([0.05, 0.65]), 0.9)
        c, radius = 0.5 * a * (2 * longest) ** random.random(), 2 * THICKNESS * 100 ** random.random()
        if kind != "circumferential" or c < 2.5 * radius:
            break
    crack = {"thickness": THICKNESS, "crack_depth": a, "crack_half_length": c}
    bending = random.choice([0, random.uniform(0, 50)])
    if kind == "cruciform":
        crack["crack_half_length"] = min(c, 4 * THICKNESS)
        return crack | {"kind": kind}, {"stress": 100, "biaxiality": random.uniform(-0.5, 1)}
    if kind == "plate":
        sizes = {"width": 2 * c / random.uniform(0.05, 0.8), "height": max(a, c) * 4 * 10 ** random.random()}
        return crack | sizes | {"kind": "surface-crack"}, {"stress": 100 - bending, "bending_stress": bending}
    pipe = {"kind": "pipe", "inner_radius": radius, "orientation": kind, "side": random.choice(["inside", "outside"])}
    pressure = 100 * THICKNESS / radius
    return crack | pipe, {"pressure": pressure} | ({"bending_stress": bending} if kind != "axial" else {})


def random_case(seed: int) -> Record:
    random, yields = np.random.default_rng([20, seed]), seed % 7 == 6
    specimen, load = random_body(KINDS[seed % len(KINDS)], random, 10 if yields else 40)
    material = {"youngs_modulus": random.uniform(70e3, 210e3), "poisson_ratio": random.uniform(0.25, 0.35)}
    if yields:
        material |= {"yield_stress": random.uniform(170, 300), "hardening_ratio": random.uniform(0.01, 0.05)}
    return {"specimen": specimen, "material": material, "load": load}


def solver_settings(seed: int, case: Record) -> dict[str, Record]:
    """Of each solve of a case, by name. The finest has its elements where they count: along the front and far off."""
    random, specimen = np.random.default_rng([21, seed]), case["specimen"]
    refinements = [0.5, random.uniform(0.5, 0.75), random.uniform(0.75, 1), 1.0]
    if seed % 3 == 0 and "yield_stress" not in case["material"]:
        refinements.append(random.uniform(1, 1.25))
    a, c = specimen["crack_depth"], specimen["crack_half_length"]
    unknowns = model_of(parse_case(case | {"solver": case.get("solver", {}) | {"refinement": 1}})).mesh.unknowns
    affordable = FINEST_UNKNOWNS["yield_stress" in case["material"]]
    finest = {"refinement": np.clip((affordable / unknowns) ** 0.4, 1.6, 2.2), "estimate_error": False}
    finest |= {"sectors": 8, "ring_growth": 2.4, "tip_size": min(a * a / c, c * c / a, THICKNESS - a) / 100}
    return {f"{refinement:.3f}": {"refinement": refinement} for refinement in refinements} | {"finest": finest}


def misses(case: Record, ours: Record, truth: Record) -> Iterator[tuple[str, float, float]]:
    """The name, the miss and the stated error of each number, both relative to what the error is relative to."""
    least_K = MINOR * max(abs(point["K_I"]) for point in ours["front"])
    least_T = least_K / math.sqrt(math.pi * case["specimen"]["crack_depth"])
    least = {"K_I": least_K, "J": MINOR**2 * max(point["J"] for point in ours["front"]), "T": least_T}
    yield "CMOD", abs(truth["CMOD"] / ours["CMOD"] - 1), ours["CMOD_error"]
    for key in "beta", "plastic_zone_height", "gamma":
        if ours.get(f"{key}_error") and truth.get(key):
            yield "β, γ and the plastic zone", abs(truth[key] / ours[key] - 1), ours[f"{key}_error"]
    for point, true in zip(ours["front"], truth["front"], strict=True):
        where = {90: "deepest", 0: "within 10°", 7.5: "within 10°"}.get(point["angle"], "15° to 82.5°")
        for key in ("K_I", "J", "T") if "yield_stress" in case["material"] else ("K_I", "T"):
            if point[f"{key}_error"] is not None and true[key] is not None:
                miss = abs(true[key] - point[key]) / max(abs(point[key]), least[key])
                yield f"{key}, {where}", miss, point[f"{key}_error"]


def solve_all(seeds: range) -> dict[tuple[int, str], Record]:
    lines = STORE.read_text().splitlines() if STORE.exists() else []
    solved = {(seed, name): step for seed, name, step in map(json.loads, lines)}
    for seed in seeds:
        case = random_case(seed)
        for name, solver in solver_settings(seed, case).items():
            if (seed, name) not in solved:
                solved[seed, name] = run_case(parse_case(case | {"solver": solver}), "solve").data["steps"][-1]
                with STORE.open("a") as file:
                    print(json.dumps([seed, name, solved[seed, name]]), file=file)
    return solved


def of_tables(seeds: range, solved: dict[tuple[int, str], Record]) -> dict[str, list[tuple[float, float]]]:
    """The same of `predict`, for the elastic cases that its tables hold."""
    by_number = defaultdict(list)
    for seed in seeds:
        case = random_case(seed) | {"assessment": {"method": "table"}}
        if "yield_stress" not in case["material"]:
            with suppress(OutOfRangeError):
                predicted = run_case(parse_case(case), "predict").data["steps"][-1]
                for number, miss, error in misses(case, predicted, solved[seed, "finest"]):
                    by_number[f"predict: {number}"].append((miss, error))
    return by_number


def main(count: str = "24", first: str = "2000") -> None:
    seeds = range(int(first), int(first) + int(count))
    solved, by_number, by_band = solve_all(seeds), defaultdict(list), defaultdict(list)
    for (seed, name), step in solved.items():
        if seed in seeds and name != "finest":
            band = next(band for band, end in BANDS.items() if float(name) <= end)
            for number, miss, error in misses(random_case(seed), step, solved[seed, "finest"]):
                by_number[number].append((miss, error))
                by_band[f"refinement {band}"].append((miss, error))
    groups = dict(sorted(by_number.items())) | by_band | {"all": [row for rows in by_band.values() for row in rows]}
    for name, rows in (groups | of_tables(seeds, solved)).items():
        miss, error = np.transpose(rows)
        print(
            f"{name}: {np.sum(miss <= error)} of {len(rows)} covered; stated over true {np.median(error / miss):.1f} "
            f"at the median and {np.min(error / miss):.2f} at worst; stated {np.median(error):.2%} at the median; "
            f"miss {np.median(miss):.2%} at the median and {miss.max():.1%} at worst"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
