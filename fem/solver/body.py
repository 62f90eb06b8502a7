"""A model and its material as equations: forces, stresses and stiffness for given displacements."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from caveats import Caveat
from fem.materials.base import Law, Material, Response
from fem.materials.regions import ByRegion
from fem.solver.assembly import Stiffness
from fem.solver.contact import Contact, FacesOverlap, contact_of
from fem.solver.discretisation import Discretisation
from fem.solver.linear import LinearSolver, Singular
from fem.solver.loads import nodal_forces
from fem.solver.sharing import sharing_for
from geometries.mesh import Floats, Indices
from geometries.model import Load, Model

LARGE_GRADIENT = 0.05  # of the displacement: beyond it small-strain theory does not describe a real part
CONTACT_SOLVES = 4  # what finding the faces that touch costs, in elastic solves
UNBALANCED = {2: 1e-5, 3: 5e-4}  # of the loads, by dimension: the cells of a solid only come close to its curved faces


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A converged state. Point arrays are laid out as in `Discretisation`."""

    amplitudes: Floats  # of each load of the model, in order
    displacement: Floats  # (node, dimension)
    strain: Floats  # mechanical: total less initial
    stress: Floats
    internal: Floats
    station: float = 0.0  # how far along its path: k at the end of leg k, counting from 1

    @property
    def ends_leg(self) -> bool:
        return self.station == int(self.station)

    @property
    def plastic_strain(self) -> Floats:
        """Accumulated equivalent plastic strain."""
        return self.internal[:, self.stress.shape[1]]

    @property
    def plastic_work(self) -> Floats:
        return self.internal[:, self.stress.shape[1] + 1]

    @property
    def elastic_energy(self) -> Floats:
        return 0.5 * np.einsum("pk,pk->p", self.stress, self.strain - self.internal[:, : self.stress.shape[1]])

    @cached_property
    def work_density(self) -> Floats:
        """W = ∫σ:dε."""
        return self.elastic_energy + self.plastic_work


def _combined(amplitudes: Floats, patterns: Sequence[Floats | None]) -> Floats | None:
    parts = [size * pattern for size, pattern in zip(amplitudes, patterns, strict=True) if size and pattern is not None]
    return np.sum(parts, axis=0) if parts else None


class Body:
    """`material` fills it, except for the `regions` that have their own.

    A `watched` body has no contact, and raises `FacesOverlap` at a state that needs it.
    """

    def __init__(
        self, model: Model, material: Material, regions: Mapping[str, Material] | None = None, watched: bool = False
    ) -> None:
        self.model, self.material, self.watched = model, material, watched
        self.materials = {"": material, **(regions or {})}
        if unknown := sorted(self.materials.keys() - {"", *model.mesh.regions}):
            raise ValueError(f"the model has no region '{unknown[0]}'")
        others = dict(regions) if regions and any(law != material for law in regions.values()) else {}
        self.plane_stress = model.state == "plane-stress"
        self._sharing = sharing_for(self.materials.values()) if model.mesh.has_tetrahedra else None
        shared = self._sharing.of_cells(model) if self._sharing else None
        self.space = Discretisation(
            model.mesh, axisymmetric=model.axisymmetric, thickness=model.thickness, shared=shared
        )
        self.law: Law = ByRegion(model.mesh, material, others, len(self.space.local)) if others else material
        self.free = np.zeros(model.mesh.points.shape, dtype=bool)
        self.free[model.mesh.cells] = True
        for support in model.supports:
            self.free[support.nodes, support.component] = False
        self.free_dofs = np.flatnonzero(self.free)
        self.elasticity = self.law.stiffness(self.space.components, self.plane_stress)
        self.contact = self._faces if model.contact is True else None
        self.stiffness = Stiffness(self.space, self.free, self.elasticity, self.contact)
        solves = np.inf if self.yields else len(model.loads) + (CONTACT_SOLVES if self.contact else 0)
        self.linear = LinearSolver(self.stiffness, solves)
        self.loads = list(model.loads.values())
        self.forces = np.array([nodal_forces(model, load) for load in self.loads])  # (load, node, dimension)
        self._units: Floats | None = None

    @cached_property
    def _faces(self) -> Contact | None:
        return contact_of(self.model, self.material.youngs_modulus)

    def faces_overlap(self, displacement: Floats) -> bool:
        return self._faces is not None and self._faces.overlap(displacement)

    def watch(self, state: Equilibrium) -> None:
        """K is that of the elastic body under the same loads, so its faces must stay apart too."""
        if not self.watched:
            return
        elastic = np.tensordot(state.amplitudes, self.unit_displacements, 1)
        if self.faces_overlap(elastic) or (self.yields and self.faces_overlap(state.displacement)):
            raise FacesOverlap

    @property
    def yields(self) -> bool:
        return any(material.flow_stress < np.inf for material in self.materials.values())

    @cached_property
    def cell_materials(self) -> tuple[list[Material], Indices]:
        """The materials that differ, and which of them each cell is of."""
        distinct: list[Material] = []
        owners = np.zeros(len(self.model.mesh.cells), dtype=int)
        for name, material in self.materials.items():
            if material not in distinct:
                distinct.append(material)
            if name:
                owners[self.model.mesh.regions[name]] = distinct.index(material)
        return distinct, owners

    def by_point(self, values: Mapping[str, float]) -> Floats:
        """A value for each of `materials`, at the integration points."""
        spread = np.full(self.space.weights.shape, values[""])
        for name in filter(None, values):
            spread[self.model.mesh.regions[name]] = values[name]
        return spread.ravel()

    def amplitudes(self, named: Mapping[str, float]) -> Floats:
        """Amplitudes by name as an array; loads that are not named are zero."""
        if unknown := named.keys() - self.model.loads.keys():
            raise ValueError(f"this specimen takes {', '.join(self.model.loads)}, not {', '.join(sorted(unknown))}")
        values = np.array([named.get(name, 0.0) for name in self.model.loads], dtype=float)
        if not np.isfinite(values).all():
            raise ValueError(f"loads must be finite numbers, not {dict(named)}")
        return values

    @cached_property
    def compliance(self) -> Floats:
        distinct, owners = self.cell_materials
        stiffnesses = [material.stiffness(self.space.components, self.plane_stress) for material in distinct]
        inverses = np.linalg.pinv(np.array(stiffnesses), hermitian=True).astype(np.float64)
        return inverses[0] if self.elasticity.ndim == 2 else inverses[np.repeat(owners, len(self.space.local))]

    def prestrain(self, amplitudes: Floats) -> Floats | None:
        """Minus the initial strain, at the points: the elastic strain of the initial stress, less the thermal one."""
        return _combined(amplitudes, self._prestrains)

    def prestrain_gradient(self, amplitudes: Floats) -> Floats | None:
        """(point, component, j), within each material."""
        return _combined(amplitudes, self._prestrain_gradients)

    @cached_property
    def _prestrains(self) -> list[Floats | None]:
        both = (self._prestrain_of(load, lambda field: self.space.interpolate(field)[..., None]) for load in self.loads)
        return [None if strain is None else strain[..., 0] for strain in both]

    @cached_property
    def _prestrain_gradients(self) -> list[Floats | None]:
        return [self._prestrain_of(load, self.space.gradient) for load in self.loads]

    def _prestrain_of(self, load: Load, at_points: Callable[[Floats], Floats]) -> Floats | None:
        parts = []
        if load.initial_stress is not None:
            parts.append(self.compliance @ at_points(load.initial_stress))
        if load.temperature is not None:
            expansion = self.by_point({name: material.thermal_expansion for name, material in self.materials.items()})
            expansion[len(self.model.part.cells) * len(self.space.local) :] = 0  # a grip is no part of the body
            normal = np.arange(self.space.components)[:, None] < 3
            parts.append(-expansion[:, None, None] * normal * at_points(load.temperature[:, None]))
        return np.sum(parts, axis=0) if parts else None

    def strain(self, displacement: Floats, prestrain: Floats | None) -> Floats:
        return self.space.sharing(self._true_strain(displacement, prestrain))

    def _true_strain(self, displacement: Floats, prestrain: Floats | None) -> Floats:
        strain = self.space.strain(displacement)
        return strain if prestrain is None else strain + prestrain

    def load_error(self, amplitudes: Floats) -> float:
        """What no second mesh shows of the error in the load at which it flows. It tells where a wall is bent."""
        if not (self._sharing and self._sharing.softness):
            return 0.0
        state = self.elastic(amplitudes)
        true = self._true_strain(state.displacement, self.prestrain(amplitudes))
        whole, seen = (
            self.space.weights.ravel() @ np.sum(strain * (self.elasticity @ strain[..., None])[..., 0], axis=1)
            for strain in (true, state.strain)
        )
        return self._sharing.softness * float(1 - seen / whole) if whole > 0 else 0.0

    def internal_forces(self, stress: Floats) -> Floats:
        return self.space.forces(self.space.sharing(stress))

    def respond(self, strain: Floats, internal: Floats) -> Response:
        return self.law.update(strain, internal, self.plane_stress)

    def unloaded(self) -> Equilibrium:
        return self._elastic_state(np.zeros(len(self.loads)), np.zeros(self.free.shape))

    def elastic(self, amplitudes: Floats) -> Equilibrium:
        """The state under these loads if nothing yielded or touched."""
        return self._elastic_state(amplitudes, np.tensordot(amplitudes, self.unit_displacements, 1))

    def _elastic_state(self, amplitudes: Floats, displacement: Floats) -> Equilibrium:
        strain = self.strain(displacement, self.prestrain(amplitudes))
        internal = np.zeros((len(strain), self.law.internal_size(self.space.components)))
        return Equilibrium(amplitudes, displacement, strain, (self.elasticity @ strain[..., None])[..., 0], internal)

    @cached_property
    def prescribed(self) -> Floats:
        """(load, node, dimension): the displacements of supported nodes."""
        given = [0.0 if load.displacements is None else load.displacements for load in self.loads]
        return np.array([np.where(self.free, 0.0, values) for values in given])

    @property
    def unit_displacements(self) -> Floats:
        """(load, node, dimension): the elastic response to each load."""
        if self._units is None:  # in Python 3.11, a cached property would make two bodies wait for each other
            self._units = self._solved_units()
        return self._units

    def _solved_units(self) -> Floats:
        displacements, is_slender = self.prescribed.copy(), self.model.front and self.model.front.is_slender
        for unit, u, forces in zip(np.eye(len(self.loads)), displacements, self.forces, strict=True):
            right = (forces - self.internal_forces(self._elastic_state(unit, u).stress))[self.free]
            try:
                u[self.free] = self.linear.solve(self.stiffness.elastic, right, 1e-5 if is_slender else 1e-7)
                if is_slender:
                    # The cells at its end are so small that what rounding leaves of the forces is a stress there.
                    left = (forces - self.internal_forces(self._elastic_state(unit, u).stress))[self.free]
                    u[self.free] += self.linear.correction(left)
            except Singular:
                raise ValueError("the model is free to move as a rigid body or a mechanism: add supports") from None
            if self.model.steadied:
                reactions = self.internal_forces(self._elastic_state(unit, u).stress) - forces
                carried = max(np.abs(reactions[held.nodes, held.component]).max() for held in self.model.steadied)
                if carried > UNBALANCED[self.model.mesh.dimension] * max(
                    np.abs(each).sum() for each in (forces, reactions, right)
                ):
                    raise ValueError("the loads do not balance and the supports let the model move: add supports")
        return displacements

    def lead(self, named: Mapping[str, float] | None) -> Floats:
        """The amplitudes of loads that rise together; by default the first load alone."""
        return np.eye(len(self.loads))[0] if named is None else self.amplitudes(named)

    def load_point_displacement(self, displacement: Floats, lead: Floats | None = None) -> float:
        """The displacement that does work with the first load, or with a `lead`."""
        forces = self.forces[0] if lead is None else np.tensordot(lead, self.forces, 1)
        return self.model.displacement_scale * float(np.vdot(forces, displacement))

    def false_displacement(self, state: Equilibrium) -> Floats:
        """The part of a state's displacement that comes of an elasticity which its law should not have."""
        if not any(material.false_compliance for material in self.materials.values()):
            return np.zeros_like(state.displacement)
        return np.tensordot(state.amplitudes, self.unit_displacements, 1)

    def strains_largely(self, state: Equilibrium, points: NDArray[np.bool_]) -> bool:
        return bool(np.abs(self.space.gradient(state.displacement)[points]).max(initial=0) > LARGE_GRADIENT)

    def material_caveats(self, state: Equilibrium, points: NDArray[np.bool_]) -> list[Caveat]:
        strain = float(state.plastic_strain[points].max(initial=0))
        return [caveat for material in self.materials.values() for caveat in material.caveats(strain)]
