"""The measure of plane crack tips."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from fem.measures.base import MINOR, Measure, Quantities, Quantity
from fem.measures.domain_integral import configurational_forces
from fem.measures.tips.faces import PressedFaces
from fem.measures.tips.frame import TipFrame
from fem.measures.tips.intensities import intensities
from fem.measures.tips.near_tip import opening, plastic_zone_radius, yield_measure
from fem.solver.body import Body, Equilibrium
from fem.solver.touching import ElasticTwin
from geometries.mesh import Floats

# Bands of q, as fractions of the way from the tip to the boundary. In flow theory J settles only far from the tip,
# so the last band is J; the one before it measures how well it has settled.
BANDS = (0.02, 0.05), (0.05, 0.15), (0.15, 0.3), (0.3, 0.45), (0.45, 0.6), (0.6, 0.8), (0.8, 1.0)
INNER, OUTER = np.transpose(BANDS)[..., None]
# A confined tip's domains end at this share of its clearance in its own material, plus this many yield lengths.
NEAREST, BEYOND_YIELDING = 0.6, 1.2
GUIDE = BANDS[2]  # its J gives that yield length
FREE_MESH = 1e-3  # of K, on the mesh of a part
FREE_ORDER = 0.5  # on that mesh, which may have sharp corners and thin walls
SHUT = 0.02  # of the K that the pressure on its faces holds off: a tip with less than this is shut


def _yield_length(body: Body, J: float) -> float:
    """(K/σT)² in the material that yields furthest, which is over twice the reach of a small plastic zone."""
    return abs(J) * max(material.youngs_modulus / material.flow_stress**2 for material in body.materials.values())


class Tips(Measure):
    """J, the opening and the plastic zone of each tip, and K and T of the elastic body under the same loads."""

    def __init__(self, body: Body) -> None:
        if body.model.mesh.dimension != 2 or not body.model.tips:
            raise ValueError(
                "this solve needs a plane specimen with a crack; see the manual for 3-D cracks and notches"
            )
        super().__init__(body)
        self.frames = [TipFrame(body, tip) for tip in body.model.tips]
        self._faces = [PressedFaces(frame) for frame in self.frames]
        self._weights = [
            frame.weight(*GUIDE) if frame.tip.confined else frame.weight(INNER, OUTER) for frame in self.frames
        ]
        # Two meshes that are not alike may agree by chance.
        free = any(tip.confined for tip in body.model.tips)
        self._order, self._chance = (FREE_ORDER, FREE_MESH) if free else (1.0, 0.0)
        self._moduli = np.array([frame.material.plane_modulus(body.plane_stress) for frame in self.frames])
        self._touching: WeakKeyDictionary[Equilibrium, Floats] = WeakKeyDictionary()
        self._bands: WeakKeyDictionary[Equilibrium, Floats] = WeakKeyDictionary()

    def J_by_band(self, state: Equilibrium) -> Floats:
        """(tip, band)."""
        if state not in self._bands:
            forces, bands = configurational_forces(self.body, state), []
            for frame, faces, weights in zip(self.frames, self._faces, self._weights, strict=True):
                on_faces = faces.configurational_forces(state)[:, None] * frame.axes[0]
                nodal = frame.factor / frame.front * np.einsum("nk,nk->n", forces + on_faces, frame.advance)
                if frame.tip.confined:
                    radius = NEAREST * frame.own_clearance + BEYOND_YIELDING * _yield_length(self.body, weights @ nodal)
                    weights = frame.weight(INNER, OUTER, radius)
                bands.append(weights @ nodal)
            self._bands[state] = np.array(bands)
        return self._bands[state]

    def J_spread(self, state: Equilibrium) -> list[float]:
        """(largest − smallest)/J of each tip, over the bands that clear its own elements."""
        spreads = []
        for frame, bands in zip(self.frames, self.J_by_band(state), strict=True):
            usable = [value for value, band in zip(bands, BANDS, strict=True) if frame.clears_the_tip(band[0])]
            usable += [*bands[-2:]]
            spreads.append(float((max(usable) - min(usable)) / abs(bands[-1])) if bands[-1] else 0.0)
        return spreads

    @cached_property
    def unit_intensities(self) -> Floats:
        """(tip, load, [K_I, K_II, T]), of faces that pass through each other."""
        states = [self.body.elastic(unit) for unit in np.eye(len(self.body.loads))]
        pairs = zip(self.frames, self._faces, strict=True)
        return np.array([[intensities(frame, faces, state, False) for state in states] for frame, faces in pairs])

    @cached_property
    def _twin(self) -> ElasticTwin:
        return ElasticTwin(self.body)

    def intensities(self, state: Equilibrium) -> Floats:
        """(tip, [K_I, K_II, T]) of the elastic body under the same loads."""
        if not self.body.contact:
            return state.amplitudes @ self.unit_intensities
        return self._with_contact(state)[:, :3]

    def _with_contact(self, state: Equilibrium) -> Floats:
        """(tip, [K_I, K_II, T, the K that the pressure of contact at the tip holds off])."""
        if state not in self._touching:
            elastic, rows = self._twin.state(state.amplitudes) if self.body.yields else state, []
            for frame, faces in zip(self.frames, self._faces, strict=True):
                K_I, K_II, T = intensities(frame, faces, elastic, True)
                pressure = max(faces.with_contact(elastic)[1] - faces.applied(elastic)[1], 0.0)
                held_off = pressure * np.sqrt(np.pi * frame.clearance)
                rows.append([K_I if SHUT * held_off < K_I else 0.0, K_II, T, held_off])  # what is left is noise
            self._touching[state] = np.array(rows)
        return self._touching[state]

    def _size_and_held_off(self, state: Equilibrium) -> tuple[Floats, Floats | float]:
        size = np.linalg.norm(self.intensities(state)[:, :2], axis=1)
        return size, self._with_contact(state)[:, 3] if self.body.contact else 0.0

    def shut(self, state: Equilibrium) -> NDArray[np.bool_]:
        """Which tips have no K, as when contact keeps them closed and nothing shears them."""
        size, held_off = self._size_and_held_off(state)
        return np.asarray(size <= SHUT * held_off)

    def shut_by(self, amplitudes: Floats) -> bool:
        """Whether these loads shut every tip of the elastic body."""
        return self.body.contact is not None and bool(self.shut(self._twin.state(amplitudes)).all())

    def minor_K(self, state: Equilibrium) -> Floats:
        """A smaller K has its error taken relative to this. That of a closed tip is the K which contact holds off."""
        size, held_off = self._size_and_held_off(state)
        return np.maximum(MINOR * size, held_off)

    def _minor_J(self, state: Equilibrium) -> Floats | float:
        return self.minor_K(state) ** 2 / self._moduli if self.body.contact else 0.0

    def J_elastic(self, state: Equilibrium) -> Floats:
        """(K_I² + K_II²)/E′ of each tip."""
        return (self.intensities(state)[:, :2] ** 2).sum(axis=1) / self._moduli

    def track(self, state: Equilibrium) -> Quantities:
        bands = self.J_by_band(state)
        spread = np.abs(bands[:, -2] - bands[:, -1])
        if false := max(material.false_compliance for material in self.body.materials.values()):
            spread += false * self.J_elastic(state)
        chance, least = 2 * self._chance, self._minor_J(state)
        return {"J": Quantity(bands[:, -1], self._order, chance=chance, spread=spread, least=least, held=True)}

    def read(self, state: Equilibrium) -> Quantities:
        body, frames = self.body, self.frames
        (K_I, K_II, T), minor = self.intensities(state).T, self.minor_K(state)
        reach = np.sqrt(np.pi * np.array([frame.clearance for frame in frames]))
        openings, resolved, zones = np.full(len(frames), np.nan), np.zeros(len(frames)), np.zeros(len(frames))
        if body.yields:
            yielding = yield_measure(body, state)
            openings, resolved = np.array([opening(frame, state) for frame in frames]).T
            zones = np.array([plastic_zone_radius(frame, yielding) for frame in frames])
        mouth = false_mouth = np.nan
        if "CMOD" in body.model.gauges:
            node, component, factor = body.model.gauges["CMOD"]
            mouth = factor * state.displacement[node, component]
            false_mouth = factor * body.false_displacement(state)[node, component]
        elements = np.array([frame.element_size for frame in frames])
        order, chance = self._order, self._chance
        return {
            "J_elastic": Quantity(self.J_elastic(state), order, chance=1e-3 + 2 * chance, least=self._minor_J(state)),
            "K_I": Quantity(K_I, order, chance=5e-4 + chance, least=minor),
            "K_II": Quantity(K_II, order, chance=2e-3 + 2 * chance, least=minor),
            "T": Quantity(T, order, chance=5e-3, least=minor / reach),
            "CTOD": Quantity(openings, floor=0.02, resolved=resolved > 0),
            "CMOD": Quantity(mouth, spread=abs(false_mouth), chance=1e-3),
            "plastic_zone": Quantity(zones, floor=0.01, chance=0.04, least=elements),
        }
