"""J and T along a crack front in 3-D."""

import numpy as np
from numpy.typing import NDArray

from approximating.interpolation import spline
from fem.measures.domain_integral import configurational_forces
from fem.solver.body import Body, Equilibrium
from fem.solver.loads import loaded_sides, tractions_of
from geometries.mesh import Floats, Indices
from geometries.places import Front, Level

DOMAINS = 3
SHARPEST, RESOLVED_FROM = 0.008, 2.5  # a/c, and degrees
XI = np.array([-1, 1]) / np.sqrt(3)  # the two integration points of a quadratic side
AT_POINTS = np.column_stack([XI * (XI - 1) / 2, 1 - XI**2, XI * (XI + 1) / 2])  # (point, node): its shape functions


def _hats(front: Front, angles: Floats) -> Floats:
    """(station, angle): the linear shape function of each end of an element along the front."""
    return np.array([np.interp(angles, front.angles, row) for row in np.eye(len(front.angles))])


class Tractions:
    """What tractions add to the configurational forces at the nodes `near` a front: −∫ t_i·u_i,k·N dS.

    They are pressures on the crack's faces and on a bore. A domain's weight lies along both, so the surface's own
    gradient is enough.
    """

    def __init__(self, body: Body, near: Indices) -> None:
        mesh = body.model.mesh
        self._parts: list[tuple[int, Indices, Floats]] = []
        for number, load in enumerate(body.loads):
            for loaded, traction, order in tractions_of(body.model, load):
                if len(facets := loaded[np.isin(loaded, near).all(axis=1)]):
                    sides = loaded_sides(mesh, facets, traction, False, order)
                    tangents = np.moveaxis(sides.tangents, 0, -2)
                    gradients = sides.slopes @ np.linalg.solve(tangents @ tangents.swapaxes(-1, -2), tangents)
                    terms = np.einsum("qa,fqi,fqbk->fakbi", sides.shape, sides.forces, gradients, optimize=True)
                    self._parts.append((number, facets, terms))

    def __call__(self, state: Equilibrium) -> Floats:
        forces = np.zeros_like(state.displacement)
        for number, facets, terms in self._parts:
            if size := state.amplitudes[number]:
                np.add.at(forces, facets, -size * np.einsum("fakbi,fbi->fak", terms, state.displacement[facets]))
        return forces


def front_J(body: Body, state: Equilibrium, front: Front, tractions: Tractions) -> Floats:
    """J as (domain, station) at `front.angles`, on the outer rings; the last domain is the widest."""
    nodes = front.in_box
    ahead, above, angle = front.local[nodes].T
    normals = front.ellipse.normal(angle, body.model.mesh.points[nodes])
    forces = np.einsum("nk,nk->n", (configurational_forces(body, state) + tractions(state))[nodes], normals)
    radii, distance = np.append(front.radii, front.reach), np.hypot(ahead, above)
    weights = np.array([np.interp(distance, radii[[k - 2, k]], [1, 0]) for k in range(-DOMAINS, 0)])
    released = 2 * _hats(front, angle) @ (weights * forces).T  # 2: the other side of the crack plane

    points, gauss = np.polynomial.legendre.leggauss(4)
    spans = np.diff(front.angles)[:, None]
    along = (front.angles[:-1, None] + spans * (1 + points) / 2).ravel()
    # J is the spline that releases the same energy for each hat, so no smoothing blurs its slope or its curvature.
    splines = _basis(front, along)
    return np.linalg.solve(
        _hats(front, along) * front.ellipse.speed(along) * (spans * gauss / 2).ravel() @ splines, released
    ).T


def front_T(body: Body, state: Equilibrium, front: Front, degrees: Floats) -> Floats:
    """The T-stress of an elastic state: E′·(ε_nn + ν·ε_tt) − p·ν/(1 − ν) on the crack face next to the front.

    No half-integer term of the tip's field moves the face in its own plane, so that movement is a polynomial in the
    distance from the front. Where the front meets a free surface it need not be, so T is NaN along the first element.
    """
    ahead, above, angle = front.local.T
    on_face = front.in_box[(above < 1e-6 * front.radii[1])[front.in_box]]
    radii = np.append(front.radii[2:], front.reach)  # the tip's own ring is too stiff
    radii = radii[radii > front.reach / 40]
    middles, spans = (front.angles[1:] + front.angles[:-1]) / 2, np.diff(front.angles)
    lines = np.column_stack([front.angles[:-1], middles, front.angles[1:]])[1:]
    behind = (ahead[on_face] + radii[:, None]) / front.reach
    nearest = np.array([np.argmin(gaps**2 + (angle[on_face] - lines[..., None]) ** 2, axis=-1) for gaps in behind])
    # Long thin elements leave a ripple along the front in nodal values. It vanishes at the integration points.
    values = AT_POINTS @ state.displacement[on_face][nearest]  # (radius, element, point, 3)
    terms = (radii[:, None] / front.reach) ** np.arange(min(4, max(2, len(radii) - 1)))
    moved, slope = np.linalg.lstsq(terms, values.reshape(len(radii), -1))[0][:2].reshape(2, -1, 3)
    points = (middles[1:, None] + spans[1:, None] * XI / 2).ravel()

    phi, slope = np.radians(degrees), slope / front.taper(points)[:, None]
    mirrored = np.concatenate([points, np.pi - points[::-1]])  # in x = 0, so that φ = 90° is not an end
    moved, slope = (spline(mirrored, np.vstack([v, v[::-1] * [-1, 1, 1]])) for v in (moved, slope))
    normals = front.ellipse.normal(phi)
    across = -(slope(phi) * normals).sum(axis=1) / front.reach
    along = (moved.slope(phi) * np.cross(normals, [0, 1, 0])).sum(axis=1) / front.ellipse.speed(phi)
    places, material = front.ellipse.wrapped(front.ellipse.point(phi)), body.material.elasticity
    pressure, nu = state.amplitudes @ [load.pressure_at(places) for load in body.loads], material.poisson_ratio
    T = material.plane_modulus(False) * (across + nu * along) - pressure * nu / (1 - nu)
    return np.where((phi >= front.angles[1]) | isinstance(front.ellipse, Level), T, np.nan)


def _basis(front: Front, angles: Floats) -> Floats:
    """(angle, station): a spline that is symmetric about the deepest point, and a parabola along the first element.

    J falls steeply in a thin layer at a free surface. The parabola takes that up, or it would ripple along the spline.
    """
    first, unit = front.angles[1], np.eye(len(front.angles))
    if front.embedded:
        return spline(front.angles, unit, ("clamped", "clamped"))(angles)
    curve = spline(front.angles[1:], unit[1:], ("natural", "clamped"))
    inside = np.maximum(1 - angles / first, 0)[:, None]
    slope = first * curve.slope(first)
    return curve(np.maximum(angles, first)) - inside * slope + inside**2 * (unit[0] - unit[1] + slope)


def at_angles(front: Front, values: Floats, degrees: Floats) -> Floats:
    """J at the stations, interpolated to other angles. Where the end is `unresolved`, it goes as a buried ellipse's."""
    asked, resolved = np.radians(degrees), np.radians(np.where(unresolved(front, degrees), RESOLVED_FROM, degrees))
    return np.asarray(
        (front.ellipse.speed(asked) / front.ellipse.speed(resolved))[:, None] * _basis(front, resolved) @ values
    )


def unresolved(front: Front, degrees: Floats) -> NDArray[np.bool_]:
    """The end of a very slender crack is so sharp that the cells round it cannot follow. K is small there."""
    is_sharp = front.ellipse.a < SHARPEST * front.ellipse.c and not isinstance(front.ellipse, Level)
    return np.less(degrees, RESOLVED_FROM) & is_sharp
