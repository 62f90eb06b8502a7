"""Where the assumptions behind a solid's J and K stop holding."""

from collections.abc import Iterator

import numpy as np

from caveats import Kind
from fem.measures.base import Quantities
from fem.measures.fronts.validity import limits_of_yielding
from fem.measures.lines.measure import AlongLines
from fem.solver.body import Equilibrium


def limits_of_lines(measure: AlongLines, state: Equilibrium, found: Quantities) -> Iterator[tuple[Kind, str]]:
    body, K = measure.body, np.asarray(found["K_I"].value)
    if body.model.contact == "never" and K.min() < -0.01 * np.abs(K).max():
        yield "faces-overlap", "K_I is negative on part of a front, where the faces overlap and J is no driving force"
    if not np.all(found["K_I"].resolved):
        yield "method", "part of a front lies between materials of different stiffness, and has J but no K"
    if body.yields:
        worst, far = int(np.argmax(found["J"].value)), np.ones(body.space.weights.size, bool)
        for line in body.model.lines:
            far &= line.is_beyond(body.space.points, line.lengths.max() / 2)
        front = measure.fronts[measure.numbers[worst]]
        size = min(front.line.lengths.max(), front.line.thinnest_ligament or np.inf)
        yield from limits_of_yielding(body, state, far, found["J"].at(worst), size, front.materials[0].flow_stress)
