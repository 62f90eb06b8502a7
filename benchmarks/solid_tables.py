"""The tables of the built-in solids against fresh solves, which no run of theirs shares.

    python benchmarks/solid_tables.py K COUNT [TABLE...]
    python benchmarks/solid_tables.py J COUNT [TABLE...]

K is solved on a finer mesh than the tables' runs, at any Poisson's ratio, with a stress through the wall, and in
shorter plates too. J and the limit load are solved as `solve` does by default, in fresh metals.
"""

import os
import sys
from collections import defaultdict

import numpy as np

from driving import MAIN, Flow
from predictors.solids.flaws import folded
from predictors.solids.plastic_range import J_reach
from studies import Options
from studies.tables.curves.design import TURNS
from studies.tables.curves.families import FAMILIES
from studies.tables.solids.design import DIMENSIONS, PLANS, solid_case, yielding_case

FINER = 1.3
SEED = int(os.environ.get("SEED", 24))  # the errors were set with 23


def _data(name: str, number: int, elastic: bool) -> dict:
    random = np.random.default_rng([SEED, elastic, list(PLANS).index(name), number])
    material = FAMILIES[TURNS[random.integers(len(TURNS))]](random)
    if elastic:
        material = {"youngs_modulus": 2e5, "poisson_ratio": material["poisson_ratio"]}
    data = yielding_case(
        name, random.random(DIMENSIONS).tolist(), material, random.random() < (0.4 if elastic else 0.25)
    )
    if "height" in data["specimen"] and "bearing_stress" not in data["load"] and random.random() < 0.3:
        data["specimen"]["height"] *= random.uniform(0.5, 1)
    return data


def _report(found: dict) -> None:
    for (what, name), rows in sorted(found.items()):
        misses, errors = np.abs(rows).T
        print(
            f"{what}, {name}: of {len(rows)}, the miss is {np.median(misses):.2%} at the median, "
            f"{np.quantile(misses, 0.95):.2%} for 95% and {misses.max():.2%} at worst; "
            f"{np.mean(misses <= errors):.1%} are covered, by {np.median(errors):.2%}"
        )


def of_K(name: str, number: int) -> dict:
    case = solid_case(_data(name, number, True) | {"solver": {"refinement": FINER, "estimate_error": False}})
    driver, level = case.closed_form(Options()), case.ramp.levels[-1]
    if driver.outside() or driver.is_pressed_shut(level):
        return {}
    solved = case.finite_elements(Options())
    outcome = solved.solve()[0]
    (front,), flaw = solved.fronts(outcome, outcome.steps[-1]), driver.flaw
    places = case.depths(np.array([[point[key] for key in "xyz"] for point in front])) / flaw.wall.thickness
    places = folded(np.array([point["angle"] for point in front])) if flaw.place == "angle" else places.clip(0, 1)
    K, ours = (
        np.array([point["K_I"] for point in front]),
        driver.K(driver.loads_at(level), driver.face_at(level), places),
    )
    rows = np.column_stack([(ours.values - K) / np.maximum(np.abs(ours.values), 0.3 * np.abs(K).max()), ours.errors])
    near = flaw.in_layer(places) > 1e-3
    return {"K": rows[~near].tolist(), "K near a surface": rows[near].tolist()}


def of_J(name: str, number: int) -> dict:
    """The loads at a J where yielding starts to tell, and at one far past that. A stress on the faces is held."""
    data = _data(name, number, False)
    case = solid_case(data)
    share = (
        0.6
        * case.yield_stress
        / case.closed_form(Options()).collapse_strength(
            case.ramp.at(case.ramp.levels[-1]) | {"face_stress": 0, "residual_stress": 0}
        )[0]
    )
    for key in data["load"].keys() & {"face_stress", "residual_stress"}:
        most = np.abs(case.tabled_loads[2](np.array(case.flaw.span))).max()
        data["load"][key] = (np.array(data["load"][key]) * min(share, 0.9 * case.yield_stress / most)).tolist()
    case = solid_case(data | {"solver": {"estimate_error": False}})
    driver, solved, found = case.closed_form(Options()), case.finite_elements(Options()), defaultdict(list)
    if driver.outside():
        return {}
    reach = J_reach(driver.flaw, case.material.flow_curve)
    for J in reach * np.array([0.008, 0.1]) * np.random.default_rng(number).uniform(1, 5):
        if (ours := driver.load_at_J(J)).found and ours.error and (true := solved.load_at_J(J, False).found):
            found["the load at a J"].append((ours.load / true - 1, ours.error))
    flow = Flow({MAIN: case.yield_stress})
    if number % 2 == 0 and (true := solved.limit_load(flow, False).found):
        ours = driver.limit_load(flow)
        found["the limit load"].append((ours.load / true - 1, ours.error))
    return found


def main(what: str, count: str, *names: str) -> None:
    found = defaultdict(list)
    for number in range(int(count)):
        for name in names or PLANS:
            try:
                rows = {"K": of_K, "J": of_J}[what](name, number)
            except ValueError as error:
                print(f"{name} {number} is left out: {error}", flush=True)
                continue
            for key, each in rows.items():
                found[key, name] += each
                found[key, "all"] += each
            worst = {key: max(each, key=lambda row: abs(row[0])) for key, each in rows.items() if each}
            print(
                name, number, *(f"{key} {miss:+.1%} ± {error:.1%};" for key, (miss, error) in worst.items()), flush=True
            )
    _report({key: rows for key, rows in found.items() if rows})


if __name__ == "__main__":
    main(*sys.argv[1:])
