"""For docs/validation.md: `python benchmarks/specimens.py standards`, `limits`, `eta` or `errors COUNT`."""

import sys
import warnings
from collections.abc import Callable

import numpy as np

import cracktip as ct
import fem
from geometries.model import PlaneState
from predictors.plates.collapse import limit_stress
from predictors.plates.handbook import compact_tension_K
from studies.cases.plates.case import Shape

STATES: tuple[PlaneState, ...] = "plane-strain", "plane-stress"
# Of unit width and thickness, by crack ratio, height or span, and state; with the aspect that laboratories use.
SPECIMENS: dict[str, tuple[Callable[[float, float, PlaneState], Shape], float]] = {
    "center-crack": (lambda x, size, state: ct.CenterCrackPlate(1, size, x, state), 4),
    "edge-crack": (lambda x, size, state: ct.EdgeCrackPlate(1, size, x, state), 4),
    "edge-crack-clamped": (lambda x, size, state: ct.EdgeCrackPlate(1, size, x, state, ends="clamped"), 10),
    "edge-crack-bending": (lambda x, size, state: ct.EdgeCrackPlate(1, size, x, state, bending=True), 4),
    "compact-tension": (lambda x, size, state: ct.CompactTension(1, 1, x, state), 4),
    "three-point-bend": (lambda x, size, state: ct.ThreePointBend(1, 1, size, x, state), 4),
}


def standards() -> None:
    """Finite elements less the formulas of ASTM E399, E647 and E1820, in plane stress."""
    unit = ct.Elastic(1, 0.3)
    for x in 0.2, 0.3, 0.4, 0.45, 0.5, 0.6, 0.7, 0.8:
        bend, compact = (
            fem.solve(SPECIMENS[kind][0](x, 4, "plane-stress"), unit, force=1, refinement=2)[0]
            for kind in ("three-point-bend", "compact-tension")
        )
        K = 6 * x**0.5 * (1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x * x)) / ((1 + 2 * x) * (1 - x) ** 1.5)
        arms = ((1 + x) / (1 - x)) ** 2
        mouth = (1 + 0.25 / x) * arms * np.polyval([-14.4943, 35.0499, -16.6102, -14.2311, 12.6778, 1.61369], x)
        ratios = {
            "bend K": bend.K_I / K,
            "CMOD": bend.CMOD / (24 * x * (np.polyval([-2.04, 3.87, -2.28, 0.76], x) + 0.66 / (1 - x) ** 2)),
            "LLD": bend.test["LLD"] / (16 / (1 - x) ** 2 * np.polyval([1.739, -4.443, 4.478, -1.98, 1.193], x)),
            "compact K": compact.K_I / compact_tension_K(1, x, 1, 1),
            "its CMOD": compact.CMOD / mouth,
            "its LLD": compact.test["LLD"] / (arms * np.polyval([-9.9314, 20.609, -0.9925, -20.065, 12.219, 2.163], x)),
        }
        print(f"a/W = {x}:", ", ".join(f"{name} {ratio - 1:+.2%}" for name, ratio in ratios.items()))


def limits() -> None:
    """The load of a perfectly plastic specimen at a large displacement, less its closed form."""
    steel, ratios = ct.PerfectlyPlastic(200e3, 0.3, 400), (0.12, 0.4, 0.55, 0.75)
    for kind, (make, size) in list(SPECIMENS.items())[2:]:
        for state in STATES:
            found = []
            for x in ratios:
                specimen = make(x, size, state)
                (step,) = fem.solve(specimen, steel, displacement=0.1 / (1 - x), estimate_error=False)
                found.append(f"{x}: {step.loads[specimen.load] / limit_stress(kind, state, x, 400, size) - 1:+.1%}")
            print(kind, state, ", ".join(found), flush=True)


def eta() -> None:
    """η against LLD and CMOD in plane strain, for n = 10, where J has reached a thirtieth of ligament·σT."""
    steel = ct.RambergOsgood(200e3, 0.3, 400, 10, 1)
    for kind, (make, size) in SPECIMENS.items():
        found = []
        for x in 0.2, 0.3, 0.4, 0.5, 0.6, 0.7:
            steps = fem.solve(
                make(x, size, "plane-strain"), steel, displacement=np.geomspace(0.01, 0.2, 14), estimate_error=False
            )
            J, *etas = np.array([[step.J, step.test["eta_LLD"], step.test["eta_CMOD"]] for step in steps], float).T
            T = steps.elastic["T_per_load"]
            found.append(
                "{:.2f}, {:.2f}".format(*(np.interp(400 * (1 - x) / 30, J, each, right=np.nan) for each in etas))
            )
            found[-1] += f" (T {T:.2f})"
        print(kind, " | ".join(found), flush=True)


def errors(count: int) -> None:
    """Predicted T, compliances and K of fresh specimens against a fine mesh, and how often their errors cover that."""
    random = np.random.default_rng(7)
    misses: dict[str, list[tuple[float, float]]] = {}
    for number in range(count):
        make, _ = list(SPECIMENS.values())[number % len(SPECIMENS)]
        x = random.uniform(0.3 if number % len(SPECIMENS) == 4 else 0.03, 0.88)
        specimen = make(x, float(np.exp(random.uniform(np.log(3), np.log(12)))), STATES[random.integers(2)])
        steel, load = ct.Elastic(200e3, random.uniform(0.2, 0.4)), {specimen.load: 1.0}
        solved = ct.solve(specimen, steel, refinement=2.5, estimate_error=False, **load)
        predicted = ct.predict(specimen, steel, **load)
        least = abs(solved.T_ratio) * max(1, 0.1 / abs(solved.biaxiality_ratio))
        for key in "T_ratio", "LLD_compliance", "CMOD_compliance":
            miss = (predicted.result.data[key] - solved.result.data[key]) / (
                least if key == "T_ratio" else solved.result.data[key]
            )
            misses.setdefault(key, []).append((abs(miss), predicted.result.data[f"{key}_error"]))
        misses.setdefault("K_I", []).append((abs(predicted[0].K_I / solved[0].K_I - 1), predicted[0].J_error / 2))
    for key, rows in misses.items():
        miss, error = np.transpose(rows)
        print(f"{key}: median {np.median(miss):.2%}, worst {miss.max():.2%}, covered {np.mean(miss <= error):.0%}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.CracktipWarning)
    commands: dict[str, Callable[..., None]] = {"standards": standards, "limits": limits, "eta": eta, "errors": errors}
    commands[sys.argv[1]](*map(int, sys.argv[2:]))
