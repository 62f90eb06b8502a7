"""Random solids with holes, fillets and cracks: how many solve, and whether their errors cover their misses.

    python benchmarks/random_solids.py solve FIRST COUNT
    python benchmarks/random_solids.py errors FIRST COUNT [yielding]

The errors' constants were set on the seeds below 100.
"""

import sys
import time
import warnings
from collections import defaultdict

import numpy as np

import cracktip as ct
from studies import Options
from studies.cases.from_objects import case_of

ELASTIC, METAL = ct.Elastic(2e5, 0.3), ct.Bilinear(2e5, 0.3, 400, 2000)
FINER = 1.7
KEYS = "J", "K_I", "K_II", "K_III", "T"


def _tilted(rng: np.random.Generator, axis: list[float]) -> dict:
    """A plane near that across the load, with this direction nearly in it."""
    normal = np.array([0, 1, 0]) + rng.uniform(-0.5, 0.5, 3) * [1, 0, 1] * (rng.random() < 0.5)
    return {"normal": normal.tolist(), "axis": (axis - normal * (normal @ axis) / (normal @ normal)).tolist()}


def _plate(rng: np.random.Generator) -> tuple[list, list]:
    """With a hole, and a boss that is filleted to it."""
    t, w, r = rng.uniform(5, 20), rng.uniform(30, 50), rng.uniform(3, 10)
    body: list = [{"box": [[-w, -80, 0], [w, 80, t]]}]
    boss, y = rng.uniform(5, 12), rng.uniform(35, 50)
    body.append({"cylinder": [[0, y, t / 2], [0, y, t + rng.uniform(6, 15)]], "radius": boss})
    body.append({"fillet": (fillet := rng.uniform(1.5, 4)), "edges": [0, y - boss, t]})
    slant = rng.uniform(-0.3, 0.3) * (rng.random() < 0.3)
    body.append({"cylinder": [[0, slant * 50, -50], [0, -slant * 50, 50]], "radius": r, "cut": True})
    a = t * rng.uniform(0.1, 0.7)
    c = min(a * 10 ** rng.uniform(-0.3, 0.45), (w - r) / 2.5)
    places = [
        {"centre": [r, 0, 0], "semi_axes": [c, a], "behind": r},  # a corner of the hole
        {"centre": [r, -slant * t / 2, t / 2], "semi_axes": [c / 2, a / 2], "behind": r},  # its bore
        {"centre": [0, y - boss - fillet * rng.uniform(0.3, 1.2), t], "semi_axes": [min(c, boss), a / 2]},
        {"centre": [rng.uniform(-5, 5), -35, t * rng.uniform(0.4, 0.6)], "semi_axes": [c / 2, a / 2]},  # buried
        {"centre": [-w, -30, t * rng.uniform(0, 1)], "semi_axes": [c, a]},  # at an edge, where it may go through
    ]
    return body, [places[rng.integers(len(places))] | _tilted(rng, [1, 0, 0])]


def _shaft(rng: np.random.Generator) -> tuple[list, list]:
    """With a filleted shoulder, a cross hole, and perhaps a bore or a dimple."""
    r, step, fillet, hole = rng.uniform(10, 20), rng.uniform(4, 10), rng.uniform(1, 3.5), rng.uniform(1.5, 4)
    outline = [[0, -80], [r + step, -80], [r + step, 0], {"at": [r, 0], "fillet": fillet}, [r, 80], [0, 80]]
    body: list = [{"outline": outline, "revolve": 360}]
    body.append({"cylinder": [[-50, 40, 0], [50, 40, 0]], "radius": hole, "cut": True})
    if rng.random() < 0.4:
        body.append({"cone": [[0, -90, 0], [0, 90, 0]], "radii": [r / 2, r / 4], "cut": True})
    if rng.random() < 0.4:
        body.append({"sphere": [0, -30, r + step + 1], "radius": rng.uniform(3, 6), "cut": True})
    a, turn = r * rng.uniform(0.08, 0.35), rng.uniform(0, 2 * np.pi)
    c, out = a * 10 ** rng.uniform(-0.1, 0.4), np.array([np.cos(turn), 0, np.sin(turn)])
    if rng.random() < 0.3:
        return body, [{"centre": [r, 40, hole], "semi_axes": [a, c], "behind": hole} | _tilted(rng, [0, 0, 1])]
    centre = (r * out + [0, fillet * rng.uniform(0.4, 2), 0]).tolist()
    return body, [{"centre": centre, "semi_axes": [c, a]} | _tilted(rng, [-out[2], 0, out[0]])]


def random_solid(seed: int) -> ct.Solid:
    rng = np.random.default_rng(seed)
    body, cracks = (_plate if rng.random() < 0.6 else _shaft)(rng)
    slope, shear = rng.uniform(-1.5, 1.5), rng.uniform(-0.3, 0.3) * (rng.random() < 0.4)
    loads = [{"set": "top", "traction": [f"{shear}*z", f"100 + {slope}*x", f"{-shear}*x"]}]
    ends = {"top": {"y": 80}, "bottom": {"y": -80}}
    return ct.Solid(body=body, cracks=cracks, faces=ends, loads=loads, supports=[{"set": "bottom", "fix": "all"}])


def solve(first: int, count: int) -> None:
    times = []
    for seed in range(first, first + count):
        start = time.perf_counter()
        try:
            found = ct.solve(random_solid(seed), ELASTIC)
            if found.J_error[0] > 0:
                times.append(time.perf_counter() - start)
            else:
                print(f"{seed} has no error: {found.warnings}", flush=True)
        except ValueError as error:
            print(f"{seed} is refused: {error}", flush=True)
    print(f"{len(times)} of {count} solve with an error, in {np.median(times):.1f} s at the median")


def _found(seed: int, yielding: bool, **keys: object) -> tuple:
    case = case_of(random_solid(seed), METAL if yielding else ELASTIC, keys | {"factor": 2.6}, "solve")
    outcome, failure = case.finite_elements(Options()).solve()
    if failure:
        raise ValueError(failure)
    return outcome.measure, outcome.steps[0]


def errors(first: int, count: int, yielding: str = "") -> None:
    """Each miss is on the scale that its error is relative to."""
    pairs = defaultdict(list)
    for seed in range(first, first + count):
        try:
            measure, ours = _found(seed, bool(yielding))
            finer = _found(seed, bool(yielding), refinement=FINER, estimate_error=False)[1]
        except ValueError as error:
            print(f"{seed} is left out: {error}", flush=True)
            continue
        for key in KEYS[:1] if yielding else KEYS:
            own = ours.quantities[key]
            misses = np.abs(own.value - finer.quantities[key].value) / own.size
            for i in np.flatnonzero(np.isfinite(misses + ours.errors[key]) & own.resolved):
                place = "near a surface" if measure.at_ends[i] > 0.3 else "elsewhere"
                pairs[key, place].append((misses[i], ours.errors[key][i]))
    for (key, place), each in sorted(pairs.items()):
        misses, stated = np.transpose(each)
        print(
            f"{key} {place}: {np.mean(misses <= stated):.1%} of {len(each)} covered; the median error is "
            f"{np.median(stated):.2%}, and the miss {np.median(misses):.2%}, or {np.quantile(misses, 0.95):.2%} for 95%"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.CracktipWarning)
    {"solve": solve, "errors": errors}[sys.argv[1]](int(sys.argv[2]), int(sys.argv[3]), *sys.argv[4:])
