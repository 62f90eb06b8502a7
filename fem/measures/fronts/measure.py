"""The measures of a crack front: along it, and round its deepest point."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from fem.measures.base import MINOR, FrontMeasure, Measure, Quantities, Quantity
from fem.measures.fronts.deepest_point import deepest_section
from fem.measures.fronts.integrals import AT_POINTS, Tractions, at_angles, front_J, front_T, unresolved
from fem.solver.body import Body, Equilibrium
from geometries.mesh import Floats, Indices, Mesh
from geometries.places import Front, Level

ORDER = 1.7  # at this order the change on the second mesh is itself the error
SURFACE_ORDER = 0.5  # J falls in a thin layer at a free surface, which a mesh resolves only slowly
FLOOR = 1e-3  # what the exact elliptical cracks show of K, which a second mesh does not always reveal
LAYER_CHANCE = 8e-3  # of K in the two elements next to that surface
SURFACE_CHANCE = 0.045  # of K at the surface itself, which falls with every finer mesh
UNRESOLVED = 0.25  # of K at a very sharp end, where a free surface raises it by a fifth
MOUTH_CHANCE = 8e-3
# Few elements along the front make K ripple, and large ones make the body stiff. These errors may cancel in the change
# between two meshes. What is left of K's error then is this, times the cube of the mesh's coarseness.
COARSE = 2.5e-3
LONG = 3.0  # both errors grow as √(c/2a) for a long crack, to at most this many times
T_OVER_K = 8.0  # of what is left of their errors
SURFACE_T, SURFACE_T_ANGLE = 0.25, 10.0  # what is left besides of T within this many degrees of a free surface
YIELDED_SURFACE = 0.25  # of J at the surface itself, which may drop sharply on a finer mesh of a body that yields
LEAST_SHARE = 1e-4  # of the highest K on a front, under a load that opens all of it. Less than this is rounding.
TIP_CHANCE = 5e-3  # of the stresses round the deepest point
WIDE_ZONE = 0.12  # of the height of a plastic zone that reaches the large elements beyond the rings


def front_of(body: Body) -> Front:
    if body.model.front is None:
        raise ValueError("this solve needs a specimen with a crack front; see the manual for plane cracks and notches")
    return body.model.front


def _at_mouth(mesh: Mesh, front: Front) -> tuple[Indices, Floats]:
    """Nodes, and their weights in the displacement at the middle of the mouth.

    Along a slender crack the nodes ripple, and the integration points do not. So it is the even parabola through the
    two of those on the first side of the mouth, or their mean if the crack is level.
    """
    if not front.is_slender:
        return np.array([mesh.nearest_node((0, 0, 0))]), np.ones(1)
    mouth = np.intersect1d(mesh.boundaries["crack"], mesh.boundaries["face"])
    nodes = mouth[np.argsort(-front.local[mouth, 2])[:3]]
    near, far = (AT_POINTS @ mesh.points[nodes, 0]) ** 2
    is_flat = isinstance(front.ellipse, Level) and not front.ellipse.curvature
    return nodes, (np.full(2, 0.5) if is_flat else np.array([far, -near]) / (far - near)) @ AT_POINTS


class AlongFront(FrontMeasure):
    """J at each of `angles` and the mouth's opening; and K_I and T of the elastic body under the same loads."""

    def __init__(self, body: Body, angles: Floats) -> None:
        super().__init__(body)
        self.front, self.angles = front_of(body), angles
        at_surface = (np.radians(angles) < self.front.angles[1]) & (not self.front.embedded)
        self.order = np.where(at_surface, SURFACE_ORDER, ORDER)
        self.chance = np.where(np.radians(angles) < self.front.angles[2], LAYER_CHANCE, 0.0)
        on_surface = at_surface * np.maximum(1 - 3 * np.radians(angles) / self.front.angles[1], 0)
        self.chance += SURFACE_CHANCE * on_surface
        slender = float(np.clip(np.sqrt(self.front.ellipse.c / (2 * self.front.ellipse.a)), 1, LONG))
        self.coarse = COARSE * slender * self.front.coarseness**3
        self._coarse_T = T_OVER_K * self.coarse + SURFACE_T * (angles < SURFACE_T_ANGLE) * (not self.front.embedded)
        self._coarse_K = self.coarse + UNRESOLVED * unresolved(self.front, angles)
        self._coarse_J = 2 * self._coarse_K + YIELDED_SURFACE * body.yields * on_surface
        self._tractions, self._mouth = Tractions(body, self.front.in_box), _at_mouth(body.model.mesh, self.front)
        self._units: dict[int, tuple[Floats, Floats]] = {}

    def J_by_domain(self, state: Equilibrium) -> Floats:
        """(angle, domain)."""
        return at_angles(self.front, front_J(self.body, state, self.front, self._tractions).T, self.angles)

    def opening(self, state: Equilibrium) -> float:
        """Between the two faces, at the middle of the mouth."""
        return self._opening(state.displacement)

    def _opening(self, displacement: Floats) -> float:
        nodes, weights = self._mouth
        return 2 * float(weights @ displacement[nodes, 1])

    def _squared(self, amplitudes: Floats) -> Floats:
        """E′·J of the elastic body in plane strain."""
        return self.J_by_domain(self.body.elastic(amplitudes))[:, -1] * self.body.material.elasticity.plane_modulus(
            False
        )

    @cached_property
    def _reference(self) -> tuple[Floats, Floats]:
        amplitudes = self.body.amplitudes({self.front.opened_by: 1.0})
        squared = self._squared(amplitudes)
        return amplitudes, np.sqrt(squared.clip(max(LEAST_SHARE**2 * squared.max(), 1e-300)))

    def unit(self, number: int) -> tuple[Floats, Floats]:
        """K_I and T of one load. J is quadratic in the loads, and its cross term with the reference gives K a sign."""
        if number not in self._units:
            (reference, K), load = self._reference, np.eye(len(self.body.loads))[number]
            if not reference[number]:
                K = (self._squared(reference + load) - self._squared(reference - load)) / (4 * K)
            self._units[number] = K, front_T(self.body, self.body.elastic(load), self.front, self.angles)
        return self._units[number]

    def elastic(self, amplitudes: Floats) -> tuple[Floats, Floats]:
        """K_I and T."""
        parts = [size * np.array(self.unit(number)) for number, size in enumerate(amplitudes) if size]
        K, T = sum(parts, np.zeros((2, len(self.angles))))
        return K, T

    def _K_scale(self, amplitudes: Floats) -> Floats:
        """Where loads cancel, K's error is relative to a share of this."""
        parts = [abs(size * self.unit(number)[0]).max() for number, size in enumerate(amplitudes) if size]
        return MINOR * np.sum(parts)

    def driving_J(self, state: Equilibrium) -> Floats:
        return np.where(self.elastic(state.amplitudes)[0] > 0, self.J_by_domain(state)[:, -1], 0)

    def elastic_level(self, rising: Floats, held: Floats, J: float) -> float:
        K, held_K = self.elastic(rising)[0], self.elastic(held)[0]
        room = np.sqrt(J * self.body.material.elasticity.plane_modulus(False)) - held_K
        opens = 1e-3 * self._reference[1].min() < K
        return 0.0 if room.min() <= 0 else float(np.min(room[opens] / K[opens], initial=np.inf))

    def J_elastic(self, state: Equilibrium) -> Floats:
        return self.elastic(state.amplitudes)[0] ** 2 / self.body.material.plane_modulus(False)

    def track(self, state: Equilibrium) -> Quantities:
        J, material = self.J_by_domain(state), self.body.material
        spread = np.ptp(J, axis=1) + material.false_compliance * self.J_elastic(state)
        least, deepest = self._K_scale(state.amplitudes) ** 2 / material.plane_modulus(False), self.angles.max()
        false = abs(self._opening(self.body.false_displacement(state)))
        chance, held = 2 * self.chance, self.angles == deepest
        return {
            "J": Quantity(J[:, -1], self.order, 2 * FLOOR, chance, spread, least, held, coarse=self._coarse_J),
            "CMOD": Quantity(self.opening(state), ORDER, FLOOR, MOUTH_CHANCE, false, coarse=self.coarse),
        }

    def read(self, state: Equilibrium) -> Quantities:
        (K, T), least = self.elastic(state.amplitudes), self._K_scale(state.amplitudes)
        least_J = least**2 / self.body.material.plane_modulus(False)
        least_T, J = least / np.sqrt(np.pi * self.front.ellipse.a), self.J_elastic(state)
        return {
            "K_I": Quantity(K, self.order, FLOOR, self.chance, least=least, coarse=self._coarse_K),
            "J_elastic": Quantity(J, self.order, 2 * FLOOR, 2 * self.chance, least=least_J, coarse=2 * self._coarse_K),
            "T": Quantity(T, floor=0.01, least=least_T, coarse=self._coarse_T),
        }


class Influence(Measure):
    """K_I and T along the front, and the mouth's opening, of the elastic body under each of some loads alone."""

    def __init__(self, along: AlongFront, loads: Sequence[str]) -> None:
        super().__init__(along.body)
        self.along, self.loads = along, loads

    def read(self, state: Equilibrium) -> Quantities:
        found: Quantities = {}
        for name in self.loads:
            unit = self.body.elastic(self.body.amplitudes({name: 1.0}))
            elastic = self.along.read(unit)
            found[f"{name}.K_I"], found[f"{name}.T"] = elastic["K_I"], elastic["T"]
            found[f"{name}.CMOD"] = Quantity(
                self.along.opening(unit), ORDER, FLOOR, MOUTH_CHANCE, coarse=self.along.coarse
            )
        return found


class DeepestPoint(Measure):
    """β, and γ with its two factors. `lengths` gives β's distance and the averaging radius for a state."""

    def __init__(self, body: Body, zone_stress: float, lengths: Callable[[Equilibrium], tuple[float, float]]) -> None:
        super().__init__(body)
        self.zone_stress, self.lengths = zone_stress, lengths

    def read(self, state: Equilibrium) -> Quantities:
        front = front_of(self.body)
        section, (distance, radius) = deepest_section(self.body, state, front), self.lengths(state)
        height, peak = section.zone_height(self.zone_stress), section.mean_mises(radius)
        of_zone = WIDE_ZONE * min(height / front.radii[-1], 1) * front.coarseness**2
        return {
            "beta": Quantity(float(section.beta(distance)), ORDER, FLOOR, TIP_CHANCE),
            "plastic_zone_height": Quantity(height, ORDER, FLOOR, TIP_CHANCE, coarse=of_zone),
            "peak_mises": Quantity(peak, ORDER, FLOOR, TIP_CHANCE),
            "gamma": Quantity(height * peak, ORDER, FLOOR, TIP_CHANCE, coarse=of_zone),
        }
