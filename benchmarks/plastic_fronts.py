"""The plastic J of surface cracks against finite elements, on cases and curves that made no part of the table.

python benchmarks/plastic_fronts.py rising 110    # loads that rise together: every increment
python benchmarks/plastic_fronts.py corners 20    # the same, on corners of the range of shapes and loads
python benchmarks/plastic_fronts.py bent 30       # the same, of bent pipes with a yield plateau
python benchmarks/plastic_fronts.py held 30       # held loads, stress profiles and short plates: the fracture load
python benchmarks/plastic_fronts.py finer 8       # the error that `solve` states for that load

Finished solves are kept in the store, so it resumes.
"""

import argparse
from collections.abc import Sequence
from contextlib import closing

import numpy as np
from fresh_curves import FRESH

from predictors.surface.influence import LAYER
from studies.cases.common.family import Options
from studies.cases.kinds import run_case
from studies.doe.batch import Batches
from studies.doe.engine import Execution
from studies.doe.job import PATH
from studies.json_types import JsonObject
from studies.tables.curves.families import rounded
from studies.tables.fronts.design import DIMENSIONS, case_at, surface_case

BODIES = "plate", "axial", "circumferential", "plate", "circumferential"
PLATEAUS = [curve for curve in FRESH if curve.__name__.startswith("plateau")]
Misses = dict[str, list[tuple[float, float]]]  # by quantity: each miss, and the error that was stated for it


def fresh_case(
    number: int, seed: int, on_corner: bool = False, bent: bool = False
) -> tuple[JsonObject, np.random.Generator]:
    """On the default mesh, but for the tip's innermost rings, which J's domains do not feel."""
    random = np.random.default_rng([seed, number])
    units = random.random(DIMENSIONS)
    units = units.round() if on_corner else units
    units[6] = 1  # no face_stress
    bodies, curves = (("bent",), PLATEAUS) if bent else (BODIES, FRESH)
    data = case_at(bodies[number % len(bodies)], units.tolist(), curves[number % len(curves)](random))
    data["assessment"]["J_c"] = rounded(data["assessment"]["J_c"] / 1.2 * 50 ** -random.random(), 3)
    return data | {"solver": {"tip_size": rounded(data["specimen"]["crack_depth"] / 100)}}, random


def held_case(number: int, seed: int) -> JsonObject:
    data, random = fresh_case(number, seed)
    specimen, knee = data["specimen"], surface_case(data).material.flow_curve.knee
    steps, other = np.array([0.1, 0.2]) * knee, knee * random.uniform(0.1, 0.5)
    if specimen["kind"] != "pipe":
        specimen["height"] = rounded(
            max(specimen["height"] * 5 ** -random.random(), 12 * specimen["crack_half_length"], 60)
        )
        load = {"stress": steps, "bending_stress": other}
    elif specimen["orientation"] == "axial":
        load = {
            "pressure": steps * 10 / specimen["inner_radius"],
            random.choice(["stress", "bending_stress"]): other / 2,
        }
    else:
        rising = "stress" if number % 4 == 0 else "bending_stress"
        load = {rising: steps, "pressure": 1.3 * other * 10 / (specimen["inner_radius"] + 5)}
    if number % 3:  # a weld's, which falls away from the surface
        shape = np.array([1, -random.uniform(0, 2.5), random.uniform(0, 1.5), 0])
        load["face_stress"] = knee * random.uniform(0.2, 1) * shape
    return data | {"load": {str(key): np.round(value, 4).tolist() for key, value in load.items()}}


def path_misses(data: JsonObject, path: JsonObject) -> Misses:
    """At each increment within the range. A body counts as flowing once J is twice the elastic J."""
    case = surface_case(data)
    found: Misses = {"load": [], "deepest load": []}
    found |= {f"{key}, {stage}": [] for key in ("J", "CMOD") for stage in ("contained", "flowing")}
    driver = case.closed_forms(Options())[0]
    if driver.outside() or driver.outside_J(case.ramp.levels[-1]):
        return found
    (front, own), angles = driver.front(case.ramp.levels[-1]), np.array(case.angles)
    reached, elastic = {"load": 0.0, "deepest load": 0.0}, max(path["J"][0])
    for factor, J, opening in list(zip(own * np.array(path["factor"]), np.array(path["J"]), path["CMOD"], strict=True))[
        1:
    ]:
        for key, places in ("load", front.K.values > 0), ("deepest load", angles == 90):
            # The load at which a J is first reached. Where bending shuts the deepest point, its J decides nothing.
            if (largest := J[places].max(initial=0)) > max(reached[key], 0.5 * J.max()):
                reached[key], reserve = largest, front.reserve(largest, places)
                found[key] += [] if reserve.beyond else [(reserve.factor / factor - 1, reserve.error)]
        if factor <= front.highest:
            predicted, cmod = front.J(factor), front.opening(factor)
            stage = "flowing" if J.max() > 2 * elastic * (factor / own) ** 2 else "contained"
            rows = (angles > LAYER) & (J / J.max() > 0.1)
            found[f"J, {stage}"] += zip(J[rows] / predicted.values[rows] - 1, predicted.errors[rows], strict=True)
            found[f"CMOD, {stage}"].append((opening / cmod.values[0] - 1, cmod.errors[0]))
    return found


def summary(misses: Sequence[tuple[float, float]]) -> str:
    miss, stated = np.abs(misses).T
    sizes = ", ".join(f"{x:.1%}" for x in np.percentile(miss, [50, 95, 100]))
    return f"{sizes}; stated {np.median(stated):.1%}, which covers {(miss <= stated).sum()} of {len(miss)}"


def group_of(data: JsonObject) -> str:
    return data["specimen"].get("orientation", "plate") + (", bent" if "bending_stress" in data["load"] else "")


def rising(batches: Batches, numbers: range, seed: int, **which: bool) -> None:
    cases = [fresh_case(number, seed, **which)[0] for number in numbers]
    found = [
        path_misses(data, record["data"]) for data, record in zip(cases, batches.solve("rising", cases), strict=True)
    ]
    print("Misses are the median, 95% and all.")
    for group in [*sorted({group_of(data) for data in cases}), "all"]:
        own = [
            each for data, each in zip(cases, found, strict=True) if group in ("all", group_of(data)) and each["load"]
        ]
        print(f"{group}: {len(own)} cases")
        for key in own[0] if own else ():
            print(f"  {key}, every increment: {summary([miss for each in own for miss in each[key]])}")
            if "load" in key:
                worst = [max(each[key], key=lambda miss: abs(miss[0])) for each in own if each[key]]
                over = [sum(abs(miss) > limit for miss, _ in worst) for limit in (0.03, 0.06)]
                print(f"  {key}, each case's worst: {summary(worst)}; {over[0]} over 3%, {over[1]} over 6%")
                highest = np.sort([max(miss for miss, _ in each[key]) for each in own if each[key]])[::-1]
                print(f"  {key}, the cases that are highest, and so unsafe:", *(f"{x:+.1%}" for x in highest[:5]))
                print(f"  {key}, at each case's last J: {summary([each[key][-1] for each in own if each[key]])}")
    for number, data, each in zip(numbers, cases, found, strict=True):
        if abs(worst := max((miss for miss, _ in each["load"]), key=abs, default=0)) > 0.03:
            print(f"{worst:+.1%}", f"case {number}", data["specimen"], data["load"])


def corners(batches: Batches, numbers: range, seed: int) -> None:
    rising(batches, numbers, seed, on_corner=True)


def bent(batches: Batches, numbers: range, seed: int) -> None:
    rising(batches, numbers, seed, bent=True)


def held(batches: Batches, numbers: range, seed: int) -> None:
    cases, misses = [held_case(number, seed) for number in numbers], []
    for data, record in zip(cases, batches.solve("held", cases), strict=True):
        try:
            predicted = run_case(surface_case(data), "predict").data
        except ValueError:
            continue
        solved = record.get("data", {}).get("fracture_stress")
        if solved and predicted["fracture_stress_error"] and predicted["J_method"] == "curve":
            misses.append((predicted["fracture_stress"] / solved - 1, predicted["fracture_stress_error"]))
            if abs(misses[-1][0]) > min(0.05, misses[-1][1]):
                print("{:+.1%}, stated {:.1%}".format(*misses[-1]), data["specimen"], data["load"])
    print(f"{len(misses)} of {len(cases)} have a fracture load within range. It misses by {summary(misses)}")


def finer(batches: Batches, numbers: range, seed: int) -> None:
    cases = [held_case(number, seed) for number in numbers]
    fine = [data | {"solver": data["solver"] | {"refinement": 1.4, "estimate_error": False}} for data in cases]
    pairs = zip(batches.solve("default", cases), batches.solve("finer", fine), strict=True)
    loads = [[each.get("data", {}) for each in pair] for pair in pairs]
    misses = [
        (true["fracture_stress"] / own["fracture_stress"] - 1, own["fracture_stress_error"])
        for own, true in loads
        if own.get("fracture_stress_error") and true.get("fracture_stress")
    ]
    print(f"The fracture load of solve misses by {summary(misses)}")


def main() -> None:
    checks = {check.__name__: check for check in (rising, corners, bent, held, finer)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=checks)
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=15)
    parser.add_argument("--store")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    command = PATH if arguments.check in ("rising", "corners", "bent") else "solve"
    with closing(Batches(Execution(arguments.store, arguments.workers), command)) as batches:
        checks[arguments.check](batches, range(arguments.count), arguments.seed)


if __name__ == "__main__":
    main()
