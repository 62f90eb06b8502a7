"""The limit loads of `predict` and `solve` against those of a finer mesh, on random V-notches and T-joints.

    python benchmarks/notch_collapse.py [COUNT]

None of these cases had a part in the closed form or in the stated errors. Each takes about ten seconds.
"""

import sys

import numpy as np

from driving import MAIN, Flow
from fem import Elastic
from fem.analysis.settings import Settings
from fem.notched_bodies import NotchedLimitLoads
from geometries.specimens.fillet_joints import TJoint
from geometries.specimens.notched_body import NotchedBody
from geometries.specimens.v_notch import VNotchPlate
from predictors.notches import collapse

YIELD_STRESS = 355.0


def random_body(seed: int) -> tuple[NotchedBody, float, float]:
    """With its closed form's limit load, and the error that this states."""
    rng = np.random.default_rng(1000 + seed)
    state = "plane-stress" if rng.random() < 0.3 else "plane-strain"
    bending = float(rng.choice([0, 1, rng.random(), rng.random()]))
    if seed % 6 == 5:
        sizes = {"weld_size": rng.uniform(1, 15), "second_thickness": rng.uniform(2.5, 30)}
        joint = TJoint(thickness=10, toe_angle=rng.uniform(20, 70), state=state, bending=bending, **sizes)
        return joint, collapse.plain_section(state, bending), collapse.PLAIN_ERROR
    depth, angle = 0.02 + 0.78 * rng.random() ** 1.5, rng.uniform(0, 150)
    shortest = 80 * max(1, depth * np.tan(np.radians(angle / 2)) + 0.1)
    sizes = {"height": shortest * rng.uniform(1, 2), "notch_depth": 40 * depth, "opening_angle": angle}
    plate = VNotchPlate(width=40, state=state, bending=bending, **sizes)
    return plate, collapse.v_notch(state, bending, depth, angle), collapse.V_NOTCH_ERROR


def main(count: int) -> None:
    rows: dict[str, list[tuple[float, float]]] = {}
    for seed in range(count):
        body, ratio, error = random_body(seed)
        solved, fine = (
            NotchedLimitLoads(body, {"plate": Elastic(2e5, 0.3)}, {"stress": 1}, settings)(Flow({MAIN: YIELD_STRESS}))
            for settings in (Settings(), Settings(2, estimate_error=False))
        )
        rows.setdefault(f"predict, {body.kind}", []).append((YIELD_STRESS * ratio / fine.load - 1, error))
        rows.setdefault("solve", []).append((solved.load / fine.load - 1, solved.error or 0))
    for name, pairs in rows.items():
        misses, errors = np.transpose(pairs)
        covered = f"the stated error, {np.median(errors):.1%} at the median, covers {(abs(misses) <= errors).sum()}"
        print(f"{name}: {len(misses)} cases, off by {misses.min():+.1%} to {misses.max():+.1%}; {covered}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 48)
