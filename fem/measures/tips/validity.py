"""Where the assumptions behind a solved J of a plane crack stop holding."""

import math
from collections.abc import Sequence

import numpy as np
import scipy  # which loads `spatial` only when it is used
from numpy.typing import NDArray

from caveats import Caveat, Kind, once_each
from driving import dominance
from fem.measures.tips.frame import TipFrame
from fem.measures.tips.measure import Tips
from fem.measures.tips.settling import settling_warnings
from fem.solver.body import LARGE_GRADIENT, Body, Equilibrium
from geometries.mesh import Floats, Mesh

COARSE = 0.15  # the size of a tip's elements over the distance to the boundary
AWAY_FROM_TIP = 0.15  # of the way to the boundary
AWAY_FROM_NOTCH = 0.05  # of its clearance
AWAY_FROM_KINK = 0.05  # of the crack's length
KINK = math.radians(2)  # the least turn of a crack that counts as one


def _away(frame: TipFrame) -> NDArray[np.bool_]:
    """The integration points that no tip's own field rules, nor a sharp notch's."""
    space = frame.body.space
    away = space.interpolate(frame.way[:, None])[:, 0] > AWAY_FROM_TIP
    for tip in frame.body.model.tips:
        away &= np.linalg.norm(space.points - tip.position, axis=1) > AWAY_FROM_TIP * frame.clearance
    return away & clear_of_notches(frame.body)


def clear_of_notches(body: Body) -> NDArray[np.bool_]:
    """At a sharp one the strain has no limit, however small the load. The outer side of a crack's kink is one too."""
    clear = np.ones(len(body.space.points), dtype=bool)
    for notch in body.model.notches:
        if not notch.radius:
            clear &= np.linalg.norm(body.space.points - notch.position, axis=1) > AWAY_FROM_NOTCH * notch.clearance
    for faces in {tip.faces for tip in body.model.tips}:
        kinks, length = _kinks(body.model.mesh, faces)
        if len(kinks):
            clear &= scipy.spatial.KDTree(kinks).query(body.space.points)[0] > AWAY_FROM_KINK * length
    return clear


def _kinks(mesh: Mesh, faces: str) -> tuple[Floats, float]:
    """The points at which a crack's faces turn away from the material, and the crack's length."""
    sides = mesh.facets(faces)
    start, end, middle = (mesh.points[sides] @ [1, 1j]).T
    nodes, before, after = np.intersect1d(sides[:, 1], sides[:, 0], return_indices=True)
    arriving, leaving = (3 * end + start - 4 * middle)[before], (4 * middle - 3 * start - end)[after]
    turn = -np.angle(leaving * np.conj(arriving))  # the material is on the left, and at a tip the faces turn right back
    return mesh.points[nodes[(turn > KINK) & (turn < math.pi - KINK)]], float(np.abs(end - start).sum() / 2)


def caveats_of_tips(tips: Tips, states: Sequence[Equilibrium]) -> tuple[Caveat, ...]:
    """Each is given once, from the first of the states at which it holds."""
    if not states:
        return ()
    body, caveats = tips.body, list(settling_warnings(tips.body, tips.frames))
    name = next(iter(body.model.loads))
    away = np.any([_away(frame) for frame in tips.frames], axis=0)

    warned: set[Kind] = set()  # so that what is costly to find is not sought again

    def warn(state: Equilibrium, kind: Kind, text: str, about: str = "") -> None:
        warned.add(kind)
        caveats.append(Caveat(kind, f"from {name} = {state.amplitudes[0]:.5g}, {text}", about))

    for frame in tips.frames:
        if frame.element_size > COARSE * frame.own_clearance:
            text = (
                f"the mesh is too coarse at tip '{frame.tip.name}': its elements reach {frame.element_size:.3g} mm and "
                f"the nearest boundary, load, bend or other material is {frame.own_clearance:.3g} mm away. Make them "
                f"under {COARSE * frame.own_clearance:.3g} mm, or raise the refinement"
            )
            caveats.append(Caveat("mesh", text, frame.tip.name))
    loads = np.array([state.amplitudes[0] for state in states])
    loads *= np.sign(loads[np.argmax(loads != 0)])
    for state, fell in zip(states, loads < 0.999 * np.maximum.accumulate(loads), strict=True):
        for frame, J in zip(tips.frames, tips.J_by_band(state)[:, -1], strict=True):
            for text in dominance(frame.clearance, J, frame.material.flow_stress, frame.tip.size_factor):
                warn(state, "j-dominance", text, frame.tip.name if len(tips.frames) > 1 else "")
        if body.model.contact == "never" and body.faces_overlap(state.displacement):
            text = 'the faces overlap, as contact = "never" lets them. K and J of a real crack may be higher'
            warn(state, "faces-overlap", text)
        if "large-strain" not in warned and body.strains_largely(state, away):
            text = f"strains or rotations away from the tip exceed {LARGE_GRADIENT:.0%}: small-strain theory no longer "
            warn(state, "large-strain", text + "describes the real part")
        if fell and state.plastic_strain.any():
            warn(state, "unloaded", "the body has been unloaded: J is not a crack driving force there")
    return once_each([*caveats, *body.material_caveats(states[-1], away)])
