"""The figures of docs/validation.md: python benchmarks/plate_accuracy.py f1|psi|h1|sensitivity [CASES]"""

import copy
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np

from studies.verify.random_plates import Spread, predicted, random_case, solved

# Both are clear of the cases in `cracktip verify`. Those from the first on guided the designs of f1 and ψ.
FIRST_SEED, FRESH_SEED = 1000, 2000
LOADS = "at a random load", "near the knee"


def table_case(table: str, seed: int) -> list[list[float]]:
    case = random_case(table, seed)
    truth, ours = solved(case, estimate_error=False), predicted(case)
    if table == "psi":
        alone = solved(case | {"load": case["load"] | {"residual_ratio": 0}}, estimate_error=False)
        other = [a["psi"] * b["J"] / t["J"] - 1 for t, a, b in zip(truth, ours, alone, strict=True)]
    else:
        published = predicted(case, method="published-f1") if table == "f1" else ours
        other = [a["J"] / t["J"] - 1 for t, a in zip(truth, published, strict=True)]
    return [[a["J"] / t["J"] - 1, a["J_error"], b] for t, a, b in zip(truth, ours, other, strict=True)]


def sensitivity_case(seed: int) -> list[float]:
    """For a height, the change in J. For Poisson's ratio, which `predict` allows for, its miss in plane strain."""
    base = random_case("f1", seed)
    base["material"]["poisson_ratio"] = 0.3
    before, changes = solved(base, estimate_error=False), []
    for table, key, value in VARIED:
        case = copy.deepcopy(base)
        if key == "height":
            case[table][key] = value * base["specimen"]["width"]
            pairs = zip(solved(case, estimate_error=False), before, strict=True)
        else:
            case[table][key], case["specimen"]["state"] = value, "plane-strain"
            pairs = zip(predicted(case), solved(case, estimate_error=False), strict=True)
        changes.append(max(abs(a["J"] / b["J"] - 1) for a, b in pairs))
    return changes


VARIED = [("material", "poisson_ratio", value) for value in (0.2, 0.35)]
VARIED += [("specimen", "height", value) for value in (1, 1.5, 1.8, 4)]


def run(function: Any, count: int, first: int = FIRST_SEED) -> Any:
    os.environ["OMP_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        return np.array(list(pool.map(function, range(first, first + count))))


def main(what: str, count: str = "120") -> None:
    if what == "sensitivity":
        for (_, key, value), changes in zip(VARIED, run(sensitivity_case, int(count)).T, strict=True):
            print(f"{key} {value}: {Spread.of(changes)}")
        return
    results = run(partial(table_case, what), int(count), FIRST_SEED if what == "h1" else FRESH_SEED)
    for name, rows in zip(LOADS, results.transpose(1, 0, 2), strict=True):
        print(f"{what}, {len(rows)} cases {name}: {Spread.of(rows[:, 0])}")
        print(f"  within J_error: {np.mean(abs(rows[:, 0]) <= rows[:, 1]):.1%}; J_error: {Spread.of(rows[:, 1])}")
        if what == "f1":
            print(f"  two-axis form: {Spread.of(rows[:, 2])}; from {rows[:, 2].min():+.0%} to {rows[:, 2].max():+.0%}")
        if what == "psi":
            print(f"  the factor ψ itself: {Spread.of(rows[:, 2])}")


if __name__ == "__main__":
    main(*sys.argv[1:])
