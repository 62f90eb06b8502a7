"""Opening, plastic zone and stresses round a crack tip of a plane model."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # which loads `spatial` only when it is used
from numpy.typing import ArrayLike

from compiling import kernel
from fem.materials.base import as_tensor, mises
from fem.measures.tips.frame import TipFrame
from fem.solver.body import Body, Equilibrium
from fem.solver.probe import Probe
from geometries.mesh import Floats, Indices

NEIGHBOURS = 16


@dataclass(frozen=True, eq=False)
class Ray:
    """Polar stresses along a ray from the tip; NaN outside the body."""

    distance: Floats
    radial: Floats
    hoop: Floats
    shear: Floats
    out_of_plane: Floats
    mises: Floats


def _recovered(frame: TipFrame, field: Floats, at: Floats) -> Floats:
    """A field at positions ln r + iθ, from a local quadratic fit to its integration points.

    In these coordinates a tip's field is smooth, and no neighbour lies across the crack.
    """
    known = np.log(frame.local(frame.body.space.points) @ [1, 1j])
    tree = scipy.spatial.KDTree(np.column_stack([known.real, known.imag]))
    apart, near = tree.query(np.column_stack([at.real, at.imag]), min(NEIGHBOURS, len(known)))
    offset = (known[near] - at[:, None]) / apart[:, -1:]
    x, y, weight = offset.real, offset.imag, np.exp(-2 * np.abs(offset) ** 2)[..., None]
    terms = np.stack([x**0, x, y, x * x, x * y, y * y], axis=2)
    return (np.linalg.pinv(terms * weight, rcond=1e-4) @ (field[near] * weight))[:, 0]


def ray(frame: TipFrame, state: Equilibrium, angle: float, distances: ArrayLike) -> Ray:
    """`angle` is in degrees, anticlockwise from straight ahead."""
    side = -1.0 if frame.tip.symmetric and angle * frame.nodes[:, 1].sum() < 0 else 1.0
    cosine, sine = math.cos(math.radians(angle)), side * math.sin(math.radians(angle))
    axes = np.array([[cosine, sine], [-sine, cosine]]) @ frame.axes
    distance = np.atleast_1d(np.asarray(distances, dtype=float))
    if not (np.isfinite(distance).all() and (distance > 0).all() and abs(angle) <= 180):
        raise ValueError("a ray needs distances above 0 and an angle between -180 and 180 degrees")
    stress = _recovered(frame, state.stress, np.log(distance) + 1j * side * math.radians(angle))
    stress[~Probe(frame.body.space, frame.tip.position + distance[:, None] * axes[0]).inside] = np.nan
    polar = axes @ as_tensor(stress, 2) @ axes.T
    return Ray(distance, polar[:, 0, 0], polar[:, 1, 1], side * polar[:, 0, 1], stress[:, 2], mises(stress))


def opening(frame: TipFrame, state: Equilibrium) -> tuple[float, bool]:
    """CTOD, the opening where two lines drawn back from the tip at 45° meet the faces, and whether it is resolved."""

    def moved(nodes: Indices) -> Floats:
        return frame.nodes[nodes] + state.displacement[nodes] @ frame.axes.T

    tips = moved(np.flatnonzero(frame.at_tip))
    origin = tips[tips[:, 0].argmax()] * (1, 0 if frame.tip.symmetric else 1)
    heights = []
    for side, nodes in frame.face_corners.items():
        if len(nodes) < 2:
            continue
        back, height = ((moved(nodes) - origin) * (-1, side)).T
        inside = np.flatnonzero(height >= back)
        if not len(inside) or inside[-1] == len(nodes) - 1:
            return math.nan, False
        pair = [inside[-1] + 1, inside[-1]]
        heights.append(float(np.interp(0, (height - back)[pair], height[pair])))
    # Within the first ring or two the faces' shape is the elements', not the crack's.
    resolved = min(heights, default=0.0) > frame.element_size * (1.5 if len(tips) > 1 else 3)
    return frame.factor * sum(heights), resolved


def yield_measure(body: Body, state: Equilibrium) -> Floats:
    """At the nodes: above 1 inside the plastic zone, and smooth across its edge."""
    materials, owners = body.cell_materials
    ratio = mises(state.stress)
    for number, material in enumerate(materials):
        own = np.repeat(owners == number, len(body.space.local)) if len(materials) > 1 else slice(None)
        stress, plastic = ratio[own], state.plastic_strain[own]
        if not material.power:  # a power law has no sharp yield point: its zone is where σ > σT
            stress = np.where(plastic > 0, material.flow_stress + 3 * material.shear_modulus * plastic, stress)
        ratio[own] = stress / material.flow_stress
    return np.exp(body.space.smooth(np.log(np.maximum(ratio, 0.1)))[:, 0])


def plastic_zone_radius(frame: TipFrame, measure: Floats) -> float:
    """The distance from the tip to the farthest point of its own plastic zone."""
    return float(_farthest(*frame.body.space.links, np.flatnonzero(frame.at_tip), measure, frame.radius))


@kernel(error_model="numpy")
def _farthest(starts: Indices, neighbours: Indices, seeds: Indices, measure: Floats, radius: Floats) -> float:
    """Spread from the seeds through the nodes at which `measure` is 1 or more, and to where it falls to 1."""
    waiting, seen = np.empty(len(measure), np.int64), np.zeros(len(measure), np.bool_)
    count, farthest = 0, 0.0
    for node in seeds:
        if measure[node] >= 1:
            waiting[count], seen[node] = node, True
            count += 1
    while count:
        count -= 1
        node = waiting[count]
        farthest = max(farthest, radius[node])
        for link in range(starts[node], starts[node + 1]):
            other = neighbours[link]
            if measure[other] < 1:
                share = math.log(measure[node]) / math.log(measure[node] / measure[other])
                farthest = max(farthest, radius[node] + share * (radius[other] - radius[node]))
            elif not seen[other]:
                waiting[count], seen[other] = other, True
                count += 1
    return farthest
