"""Random flaws over what inspections of pipes report: how many get a failure load, and how near that is to `solve`.

    python benchmarks/inspected_flaws.py 1000 60 [--seed 25] [--store DIR]

Depths are from 0.05 to 0.85 of the wall, lengths to 60 walls and D/t from 10 to 120. The steel is known by its two
strengths. A stated error is that for a steel whose curve is known, which is the narrower. Finished solves are kept.
"""

import argparse
import math
from collections import Counter
from contextlib import closing

import numpy as np
from plastic_fronts import summary

from predictors.tensile.certificate import assumed_curves
from studies.doe.batch import Batches
from studies.doe.engine import Execution
from studies.doe.job import ASSESS
from studies.json_types import JsonObject
from studies.tables.curves.families import between, rounded

MODULUS = 207e3


def flaw(number: int, seed: int) -> JsonObject:
    """Half of the lengths are spread evenly, and half evenly in their logarithm."""
    random = np.random.default_rng([seed, number])
    t, slenderness = between(random, 6, 30), between(random, 10, 120)
    a = rounded(t * random.uniform(0.05, 0.85))
    length = rounded(random.uniform(1.01 * a, 60 * t)) if random.random() < 0.5 else between(random, 1.01 * a, 60 * t)
    specimen: JsonObject = {"kind": "pipe", "outer_diameter": rounded(slenderness * t), "thickness": t}
    specimen |= {"crack_depth": a, "crack_length": length, "side": str(random.choice(["inside", "outside"]))}
    specimen["orientation"] = "axial" if number % 2 else "circumferential"
    yields = between(random, 290, 555)
    material = {"youngs_modulus": MODULUS, "poisson_ratio": 0.3, "yield_stress": yields}
    material |= {
        "tensile_strength": rounded(yields / random.uniform(0.7, 0.92)),
        "yield_plateau": random.random() < 0.4,
    }
    hoop = 0.05 * yields
    load = {"pressure": rounded(2 * hoop / slenderness)}
    if specimen["orientation"] == "circumferential":
        stress = random.uniform(0, 1.5) * hoop
        # A long crack's ends stay open only under less bending than tension.
        most = 4 if length < math.pi / 2 * (slenderness - 2) * t else 0.9
        load |= {"stress": rounded(stress), "bending_stress": rounded(random.uniform(0, most) * (stress + 0.35 * hoop))}
    return {"specimen": specimen, "material": material, "load": load, "assessment": {"J_c": between(random, 30, 400)}}


def with_known_curve(case: JsonObject) -> JsonObject:
    steel = case["material"]
    strains, stresses = assumed_curves(MODULUS, *map(steel.get, ("yield_stress", "tensile_strength", "yield_plateau")))[
        0
    ]
    curve = [
        [0.0, 0.0],
        *([strain + stress / MODULUS, stress] for strain, stress in zip(strains, stresses, strict=True)),
    ]
    kept = {key: steel[key] for key in ("youngs_modulus", "poisson_ratio", "tensile_strength")}
    return case | {
        "material": kept | {"curve": curve, "curve_kind": "true", "correct_curve": False, "fit_strain": 0.02}
    }


def to_solve(case: JsonObject) -> JsonObject:
    """On the default mesh, but for the tip's innermost rings, which J's domains do not feel."""
    return case | {"solver": {"tip_size": rounded(case["specimen"]["crack_depth"] / 100), "estimate_error": False}}


def answers(command: str, cases: list[JsonObject], execution: Execution) -> list[JsonObject]:
    with closing(Batches(execution, command)) as batches:
        records = batches.solve(command, cases)
    return [record.get("data", {}) | {"why": record.get("error") or record.get("warnings")} for record in records]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("solved", type=int)
    parser.add_argument("--seed", type=int, default=25)
    parser.add_argument("--store")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    execution = Execution(arguments.store, arguments.workers)
    cases = [flaw(number, arguments.seed) for number in range(arguments.count)]
    predicted = answers(ASSESS, cases, execution)
    ways = Counter(each.get("limited_by") for each in predicted if each.get("failure_factor_error"))
    print(f"{ways.total()} of {len(cases)} have a failure load with an error: {dict(ways)}")
    for case, each in zip(cases, predicted, strict=True):
        if not each.get("failure_factor_error"):
            print("None for", case, each["why"])

    cases, misses = cases[: arguments.solved], []
    known = answers(ASSESS, list(map(with_known_curve, cases)), execution)
    solved = answers("solve", list(map(to_solve, cases)), execution)
    for case, own, narrow, true in zip(cases, predicted, known, solved, strict=False):
        if not (own.get("failure_factor") and narrow.get("failure_factor_error") and true.get("failure_factor")):
            print("Not compared:", case, narrow["why"] if true.get("failure_factor") else true["why"])
            continue
        misses.append((own["failure_factor"] / true["failure_factor"] - 1, narrow["failure_factor_error"]))
        if abs(misses[-1][0]) > min(0.04, misses[-1][1]):
            print("{:+.1%}, stated {:.1%}".format(*misses[-1]), own["limited_by"], true["limited_by"], case)
    within = sum(abs(miss) <= 0.05 for miss, _ in misses)
    print(f"{within} of {len(misses)} are within 5% of solve. The median, 95% and all miss by {summary(misses)}")


if __name__ == "__main__":
    main()
