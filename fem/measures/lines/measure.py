"""J, the three modes of K, and T along every front of a solid, and the opening of its cracks."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from approximating.roots import root_between
from fem.materials.base import Material
from fem.measures.base import MINOR, FrontMeasure, Quantities, Quantity
from fem.measures.domain_integral import configurational_forces
from fem.measures.fronts.integrals import Tractions
from fem.measures.lines.domains import Domains, walls_of
from fem.measures.lines.faces import FaceFits
from fem.solver.body import Body, Equilibrium
from fem.solver.touching import ElasticTwin
from geometries.lines import Line
from geometries.mesh import Floats, Indices
from geometries.model import Load

MODES = "K_I", "K_II", "K_III"
ORDER = 2.5
FLOOR = 1.5e-3  # of K
CHANCE, END_CHANCE = 4e-3, 0.025  # how closely two meshes may agree on K by chance: anywhere, and at a loose end
SPLIT = 3e-3  # of the largest K of a front: what the fit of its faces may put into the wrong mode
YIELDED = 0.02  # of J, where yielding has at least doubled it
T_CHANCE, END_T_CHANCE = 0.03, 0.25  # of K/√(π·length)
SMALL_K = 0.15  # of the largest: below this, J says less of K's size than the faces do
SHUT = 0.02  # of K without contact: less than this is no opening


class OneFront:
    """The points of one front that are reported."""

    def __init__(self, body: Body, line: Line, domains: Domains, angles: Sequence[float] | None) -> None:
        self.line, self.domains, self.places = line, domains, line.reported(angles)
        self.faces = next(crack for crack in body.model.cracks if crack.name == line.crack)
        self.points = line.at(self.places, line.points)
        self._reader = domains.reader(self.places)
        self._fits = FaceFits(body.model.mesh, self.faces, line, domains.layers(self.places).mean(axis=1))
        mesh, (materials, owners) = body.model.mesh, body.cell_materials
        middles = domains.edges[:, 2]
        self.nodes = middles[np.linalg.norm(self.points[:, None] - mesh.points[middles], axis=2).argmin(axis=1)]
        near = np.flatnonzero(np.isin(mesh.cells, self.nodes).any(axis=1))
        touching = [np.unique(owners[near[(mesh.cells[near] == node).any(axis=1)]]) for node in self.nodes]
        self.materials: list[Material] = [materials[each[0]] for each in touching]
        # Between two materials of different stiffness the field oscillates, and has no K.
        self.has_K = np.array(
            [len({(materials[i].youngs_modulus, materials[i].poisson_ratio) for i in each}) == 1 for each in touching],
            bool,
        )
        self.ratios = np.array([material.poisson_ratio for material in self.materials])
        self.moduli = np.array([material.elasticity.plane_modulus(False) for material in self.materials])
        # J of a unit K in each mode.
        self.compliances = np.column_stack([1 + 0 * self.ratios] * 2 + [1 / (1 - self.ratios)]) / self.moduli[:, None]
        to_ends = np.abs(self.places[:, None] - line.loose_ends) / np.interp(line.loose_ends, line.places, line.lengths)
        self.at_ends = np.exp(-to_ends / 0.6).max(axis=1, initial=0)  # 1 at a loose end, and 0 far from any

    def J(self, forces: Floats) -> Floats:
        """(point, domain)."""
        return self._reader @ self.domains.released(forces)

    def _pressure(self, load: Load) -> Floats:
        """On the crack's faces."""
        normals = np.broadcast_to(self.line.normal, self.points.shape)
        own = (each.value for each in load.tractions if each.boundary == self.line.crack)
        pulls = (value(self.points, normals) @ self.line.normal for value in own if callable(value))
        return np.asarray(load.pressure_at(self.points) - sum(pulls))

    def elastic(self, body: Body, state: Equilibrium, forces: Floats) -> Floats:
        """(point, 4): the three modes and T. The faces give the share of each mode, and J their size."""
        K = self._fits.intensities(state.displacement, self.moduli, self.ratios)
        of_faces = (self.compliances * K**2).sum(axis=1)
        small = SMALL_K**2 * of_faces.max(initial=0) + 1e-300
        K *= np.sqrt((self.J(forces)[:, -1].clip(0) + small) / (of_faces + small))[:, None]
        pressure, heat = np.zeros((2, len(K)))
        for size, load in zip(state.amplitudes, body.loads, strict=True):
            pressure += size * self._pressure(load) if size else 0
            heat += 0 if load.temperature is None else size * load.temperature[self.nodes]
        across, along = self._fits.strains(state.displacement) - heat * [
            each.thermal_expansion for each in self.materials
        ]
        T = self.moduli * (across + self.ratios * along) - pressure * self.ratios / (1 - self.ratios)
        return np.column_stack([K, T])


class AlongLines(FrontMeasure):
    """Each quantity holds the points of all fronts in turn. K and T are of the elastic body under the same loads."""

    def __init__(self, body: Body, angles: Sequence[float] | None = None) -> None:
        super().__init__(body)
        walls = walls_of(body)
        fronts = [OneFront(body, line, Domains(body, line, walls), angles) for line in body.model.lines]
        self.fronts = [front for front in fronts if len(front.places)]
        if not self.fronts:
            raise ValueError("no front has a point at any of these angles" if fronts else "the solid has no crack")
        self.numbers = np.concatenate([np.full(len(front.places), i) for i, front in enumerate(self.fronts)])
        self._tractions = Tractions(body, np.concatenate([_round(body, front.domains) for front in self.fronts]))
        self.compliances, self.at_ends, self._has_K = (
            np.concatenate([vars(front)[name] for front in self.fronts]) for name in ("compliances", "at_ends", "has_K")
        )
        self._order = 1.0 if body.model.given_mesh else ORDER  # a user's cells may be of any shape
        self._units: dict[int, Floats] = {}
        self._touching: dict[bytes, Floats] = {}
        self._last: tuple[Equilibrium, Floats] | None = None

    def _forces(self, state: Equilibrium, body: Body) -> Floats:
        return configurational_forces(body, state) + self._tractions(state)

    def _mended(self, state: Equilibrium, of: Callable[[Equilibrium, Body], Floats]) -> Floats | float:
        """The cells of a body that yields are softer. This takes off again what they add to something while elastic."""
        if self._twin.body is self.body or self.body.contact:
            return 0.0
        better, own = (of(body.elastic(state.amplitudes), body) for body in (self._twin.body, self.body))
        return better - own

    def J_by_domain(self, state: Equilibrium) -> Floats:
        if self._last is None or self._last[0] is not state:
            forces = self._forces(state, self.body) + self._mended(state, self._forces)
            self._last = state, np.vstack([front.J(forces) for front in self.fronts])
        return self._last[1]

    def _of_elastic(self, state: Equilibrium) -> Floats:
        forces = self._forces(state, self._twin.body)
        return np.vstack([front.elastic(self.body, state, forces) for front in self.fronts])

    def free(self, amplitudes: Floats) -> Floats:
        """(point, 4): the three modes and T, if the faces could pass through each other."""
        for number in set(np.flatnonzero(amplitudes).tolist()) - self._units.keys():
            self._units[number] = self._of_elastic(self._twin.body.elastic(np.eye(len(amplitudes))[number]))
        parts = (amplitudes[number] * self._units[number] for number in np.flatnonzero(amplitudes).tolist())
        return sum(parts, np.zeros((len(self.numbers), 4)))

    @cached_property
    def _twin(self) -> ElasticTwin:
        return ElasticTwin(self.body)

    def elastic(self, amplitudes: Floats) -> Floats:
        """The same with any contact. Where the faces are shut, K_I is 0 and T is not known."""
        if not (self.body.contact and self.body.faces_overlap(self.body.elastic(amplitudes).displacement)):
            return self.free(amplitudes)
        size = np.abs(amplitudes).max()
        if (key := np.round(amplitudes / size, 12).tobytes()) not in self._touching:
            found = self._of_elastic(self._twin.state(amplitudes))
            found[found[:, 0] < SHUT * np.abs(self.free(amplitudes)[:, :3]).max(), ::3] = 0, np.nan
            self._touching[key] = found / size
        return size * self._touching[key]

    def J_of(self, K: Floats) -> Floats:
        return np.asarray((self.compliances * K[:, :3] ** 2).sum(axis=1))

    def driving_J(self, state: Equilibrium) -> Floats:
        J = self.J_by_domain(state)[:, -1]
        if self.body.contact:
            return J
        K = self.free(state.amplitudes)
        return J * (1 - self.compliances[:, 0] * K[:, 0].clip(None, 0) ** 2 / (self.J_of(K) + 1e-300))

    def elastic_level(self, rising: Floats, held: Floats, J: float) -> float:
        def driving(K: Floats) -> float:
            return float(self.J_of(np.column_stack([K[:, 0].clip(0), K[:, 1:]])).max())

        K, held_K = self.elastic(rising), self.elastic(held)
        if driving(held_K) >= J:
            return 0.0
        if driving(K) <= SHUT**2 * self.J_of(self.free(rising)).max():
            return np.inf
        beyond = 1.01 * (np.sqrt(J) + np.sqrt(self.J_of(held_K).max())) / np.sqrt(driving(K))
        return float(root_between(lambda level: driving(level * K + held_K) - J, 0, beyond, 1e-12 * beyond))

    def _largest(self, amplitudes: Floats) -> Floats:
        """At each point, the largest K of its front under each load, summed."""
        units = (np.eye(len(amplitudes))[number] * amplitudes for number in np.flatnonzero(amplitudes))
        sizes = sum((np.linalg.norm(self.free(unit)[:, :3], axis=1) for unit in units), 0.0 * self.numbers)
        return np.array([sizes[self.numbers == number].max() for number in range(len(self.fronts))])[self.numbers]

    @property
    def _chance(self) -> Floats:
        return np.asarray(CHANCE + END_CHANCE * self.at_ends)

    def track(self, state: Equilibrium) -> Quantities:
        J, elastic = self.J_by_domain(state), self.J_of(self.free(state.amplitudes))
        least = self.compliances[:, 0] * (3 * MINOR * self._largest(state.amplitudes)) ** 2
        spread = np.ptp(J, axis=1) / 2 + self.body.material.false_compliance * elastic
        yielded = YIELDED * (1 + 4 * self.at_ends) * np.clip(J[:, -1] / (elastic + least + 1e-300) - 1, 0, 1)
        held = (J[:, -1] >= 0.7 * J[:, -1].max()) & (self.at_ends < 0.2)
        moved = state.displacement + self._mended(state, lambda elastic, body: elastic.displacement)
        openings = [(crack.jump(moved) @ crack.normal).max() for crack in self.body.model.cracks]
        chance = 2 * self._chance + yielded * self.body.yields
        return {
            "J": Quantity(J[:, -1], self._order, 2 * FLOOR, chance, spread, least, held, elastic_power=2),
            "CMOD": Quantity(np.array(openings), self._order, FLOOR, 2 * CHANCE, elastic_power=1),
        }

    def read(self, state: Equilibrium) -> Quantities:
        K, largest = self.elastic(state.amplitudes), self._largest(state.amplitudes)
        whole = np.maximum(np.linalg.norm(K[:, :3], axis=1), 3 * MINOR * largest)
        mixed = SPLIT * np.where(np.abs(K[:, 1:3]).max(axis=1) > 0.02 * whole, whole, 0)
        found: Quantities = {
            name: Quantity(K[:, i], self._order, FLOOR, self._chance, mixed, whole, resolved=self._has_K)
            for i, name in enumerate(MODES)
        }
        least = self.compliances[:, 0] * whole**2
        found["J_elastic"] = Quantity(self.J_of(K), self._order, 2 * FLOOR, 2 * self._chance, least=least)
        sizes = np.array([front.line.lengths.max() for front in self.fronts])
        scale, chance = whole / np.sqrt(np.pi * sizes[self.numbers]), T_CHANCE + END_T_CHANCE * self.at_ends
        return found | {
            "T": Quantity(K[:, 3], self._order, 0.01, chance, least=scale, resolved=self._has_K & (self.at_ends < 0.7))
        }


def _round(body: Body, domains: Domains) -> Indices:
    """The nodes of the cells that a front's domains touch."""
    cells = body.model.mesh.cells
    return np.unique(cells[np.isin(cells, domains.nodes).any(axis=1)])
