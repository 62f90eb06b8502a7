"""The load against J of a cracked body, from the elastic range to a given J."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from driving import MAIN
from fem.analysis.cores import one_blas_thread
from fem.materials.base import Material
from fem.measures.fronts.measure import AlongFront
from fem.measures.lines.measure import AlongLines
from fem.measures.tips.measure import Tips
from fem.solver.body import Body, Equilibrium
from fem.solver.load_path import STEP_TOLERANCE, Leg, NotConverged, follow
from geometries.mesh import Floats
from geometries.model import Model, Specimen

FIRST, FRONT_FIRST, SOLID_FIRST = 2e-5, 1e-4, 3e-4  # the elastic J at the first point, over the last J
# The most by which the logarithms of the displacement, of J, and at the knee of the load, grow from point to point.
STRIDE, J_STRIDE, KNEE_STRIDE = 0.22, 0.45, 0.055  # at refinement 1
KNEE = 1.08, 5.0  # in J over the elastic J
MOST_POINTS = 400
FRONT_PACE = 0.65  # of the refinement, for a front's load steps
FARTHEST = 1000  # displacement over the elastic one. A body may flow in a way that hardly opens its crack.


@dataclass(frozen=True)
class JPath:
    loads: list[float]
    J: list[float]  # its last is short of the one asked for if equilibrium was lost
    unit_K: float  # of the elastic body at a load of 1


@dataclass(frozen=True)
class FrontPath:
    """The first row of each is that of the elastic body at a load of 1."""

    loads: list[float]
    J: list[list[float]]  # (increment, angle)
    openings: list[float]


def _increments(
    body: Body,
    lead: Mapping[str, float],
    J_of: Callable[[Equilibrium], float],
    unit_J: float,
    ends: tuple[float, float],
    refinement: float,
) -> Iterator[tuple[float, Equilibrium]]:
    """The load and the state, from one of `ends` in J to the other.

    Displacement is controlled, so the points spread evenly over log J whether or not the load has levelled off.
    """
    points: list[tuple[float, float, float]] = []  # displacement, load, J
    unit = body.amplitudes(lead)
    first = body.load_point_displacement(body.elastic(unit).displacement, unit) * math.sqrt(ends[0] / unit_J)

    def legs() -> Iterator[Leg]:
        yield Leg({}, first, lead)
        while True:
            yield Leg({}, points[-1][0] * math.exp(_stride(points, unit_J) / refinement), lead)

    with suppress(NotConverged):
        for state in follow(body, legs(), tolerance=STEP_TOLERANCE / refinement):
            load = float(state.amplitudes @ unit / (unit @ unit))
            points.append((body.load_point_displacement(state.displacement, unit), load, J_of(state)))
            yield load, state
            if ends[1] <= points[-1][2] or len(points) == MOST_POINTS:
                return


def j_path(specimen: Specimen, material: Material, end: float, refinement: float = 1.0) -> JPath:
    """Every increment on one mesh, with no error."""
    body = Body(specimen.model(refinement), material)
    tips, lead = Tips(body), {next(iter(body.model.loads)): 1.0}
    J_of = lru_cache(maxsize=1)(lambda state: float(tips.J_by_band(state)[0, -1]))
    with one_blas_thread():
        unit_J = float(tips.J_elastic(body.elastic(body.amplitudes(lead)))[0])
        steps = _increments(body, lead, J_of, unit_J, (FIRST * end, end), refinement)
        points = [(load, J_of(state)) for load, state in steps]
    return JPath([point[0] for point in points], [point[1] for point in points], float(tips.unit_intensities[0, 0, 0]))


def front_path(
    model: Model,
    material: Material,
    regions: Mapping[str, Material],
    lead: Mapping[str, float],
    angles: Floats,
    end: float,
    refinement: float = 1.0,
) -> FrontPath:
    """The same of a crack front under the loads of `lead`, until the mean of J at the angles is `end`."""
    body = Body(model, material, regions)
    along = AlongFront(body, angles)
    J_of = lru_cache(maxsize=1)(lambda state: along.J_by_domain(state)[:, -1])
    with one_blas_thread():
        unit = body.elastic(body.amplitudes(lead))
        rows = [(1.0, J_of(unit).tolist(), along.opening(unit))]
        unit_J, ends = float(J_of(unit).mean()), (FRONT_FIRST * end, end)
        steps = _increments(body, lead, lambda state: float(J_of(state).mean()), unit_J, ends, FRONT_PACE * refinement)
        for load, state in steps:
            rows.append((load, J_of(state).tolist(), along.opening(state)))
            if np.linalg.norm(state.displacement) > FARTHEST * load * np.linalg.norm(unit.displacement):
                break
    return FrontPath([row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows])


def unit_intensities(model: Model, material: Material) -> tuple[Floats, Floats, dict[str, Floats]]:
    """Along the one front of an elastic solid: its points, their angles, and K_I under a unit of each load."""
    body = Body(model, material)
    along = AlongLines(body)
    (front,) = along.fronts
    with one_blas_thread():
        K = {name: along.free(body.amplitudes({name: 1.0}))[:, 0] for name in model.loads}
    return front.points, front.line.at(front.places, front.line.angles), K


def solid_path(
    model: Model, materials: Mapping[str, Material], lead: Mapping[str, float], end: float, refinement: float = 1.0
) -> tuple[list[float], list[float]]:
    """The loads, and the largest J on any front of a solid, up to `end`. The first are elastic, at a load of 1."""
    body = Body(model, materials[MAIN], {name: each for name, each in materials.items() if name != MAIN})
    along = AlongLines(body)
    J_of = lru_cache(maxsize=1)(lambda state: float(along.driving_J(state).max()))
    with one_blas_thread():
        unit = body.elastic(body.amplitudes(lead))
        loads, J = [1.0], [J_of(unit)]
        for load, state in _increments(body, lead, J_of, J[0], (SOLID_FIRST * end, end), FRONT_PACE * refinement):
            loads.append(load)
            J.append(J_of(state))
            if np.linalg.norm(state.displacement) > FARTHEST * load * np.linalg.norm(unit.displacement):
                break
    return loads, J


def _stride(points: Sequence[tuple[float, float, float]], unit_J: float) -> float:
    """In the logarithm of the displacement. A small crack's J leaps at the knee while the displacement hardly grows."""
    if len(points) < 2:
        return STRIDE
    moved, loaded, driven = np.log(np.divide(points[-1], points[-2]))
    _, load, J = points[-1]
    rates = [1 / STRIDE, driven / moved / J_STRIDE]
    if KNEE[0] < J / (unit_J * load**2) < KNEE[1]:
        rates.append(loaded / moved / KNEE_STRIDE)
    return float(np.clip(1 / max(rates), STRIDE / 12, 2 * moved + STRIDE / 4))
