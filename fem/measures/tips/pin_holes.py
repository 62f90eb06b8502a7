"""Yielding round the holes through which a specimen is pulled, which can take the place of yielding at its crack."""

from collections.abc import Iterable

import numpy as np
import scipy  # which loads `spatial` only when it is used

from caveats import Caveat
from fem.solver.body import Body, Equilibrium

LARGE_SHARE = 0.1


def pin_hole_share(body: Body, state: Equilibrium) -> float:
    """The share of all the work so far that went into plastic flow nearer to a pin hole than to any tip."""
    model, points, weights = body.model, body.space.points, body.space.weights.ravel()
    if not model.pin_holes or not state.plastic_work.any():
        return 0.0
    edges = model.mesh.points[np.concatenate([model.mesh.boundaries[name] for name in model.pin_holes])]
    near = (
        scipy.spatial.KDTree(edges).query(points)[0]
        < scipy.spatial.KDTree([tip.position for tip in model.tips]).query(points)[0]
    )
    return float(weights[near] @ state.plastic_work[near] / (weights @ state.work_density))


def pin_hole_warnings(body: Body, states: Iterable[Equilibrium]) -> list[Caveat]:
    """For the first of the states, in the order of loading, at which the pin holes take a large share."""
    for state in states:
        if (share := pin_hole_share(body, state)) > LARGE_SHARE:
            load = f"{next(iter(body.model.loads))} = {state.amplitudes[0]:.5g}"
            text = (
                f"from {load}, the arms yield round the pin holes, "
                f"which takes {share:.0%} of the work. The displacement no longer measures the crack alone, J depends "
                "on how the pins bear, and the arms may collapse before the ligament does. A deeper crack avoids this"
            )
            if any(tip.confined for tip in body.model.tips):  # a user's part
                text = f"from {load}, yielding round a pin takes {share:.0%} of the work, so J depends on how it bears"
            return [Caveat("collapse", text, about="pin holes")]
    return []
