"""A part with its supports and loads, as a specimen."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from geometries.checks import require_refinement
from geometries.declaration import COARSE
from geometries.first_loads import FirstLoads
from geometries.holding import Direction, Held, Loaded, held_model, in_turned_axes, turn_for, turned
from geometries.mesh import Floats
from geometries.meshing.loops import Fan
from geometries.meshing.rings import free_tip_nodes
from geometries.model import ContactRule, Model, SectionState, Traction
from geometries.parts.figure import Figure
from geometries.parts.hollows import hollows_of, singular_points
from geometries.parts.layout import Layout
from geometries.parts.meshing import mesh_layout
from geometries.parts.places import Places
from geometries.parts.sides import Side
from geometries.parts.spacing import ELASTIC, YIELDING, Spacing
from geometries.places import Notch
from geometries.sketch import Sketch

MOST_NAMED = 24  # edges, and notches, in a drawing


@dataclass(frozen=True, eq=False)
class Part:
    """Supports and loads name edges, or keys of `points`. Its model's loads are those of a user's mesh."""

    figure: Figure  # checked
    state: SectionState
    supports: Sequence[Held] = ()
    loads: Sequence[Loaded] = ()
    varying: Sequence[Traction] = ()  # further loads, each a function of the place
    points: Mapping[str, complex] = field(default_factory=dict)
    corner_names: Mapping[complex, str] = field(default_factory=dict)
    control_radius: float = 0.28  # these two are as in a `NotchedBody`
    tip_ratio: float = 1e-3
    first_loads: FirstLoads = field(default_factory=FirstLoads)
    contact: ContactRule = False
    yields: bool = False  # which needs a finer mesh
    with_hollows: bool = False  # whether its fillets and holes are notches too, and are meshed finely enough for that

    @cached_property
    def places(self) -> Places:
        return Places(Layout(self.figure, self.points), self.corner_names)

    @cached_property
    def tip_clearances(self) -> list[float]:
        """From each tip to the nearest surface, load or bend. The border of a region is none of them."""
        places = replace(self, figure=replace(self.figure, regions=())).places if self.figure.regions else self.places
        return [float(places.clearances[vertex]) for vertex in places.tips]

    def assessed(self, control_radius: float) -> "Part":
        """With its hollows as notches too, and a mesh that resolves this radius."""
        part = replace(self, control_radius=control_radius, with_hollows=True)
        vars(part)["places"] = self.places  # which depend on neither
        return part

    @cached_property
    def _fans(self) -> dict[int, Fan]:
        return self.places.fans(self.control_radius, self.tip_ratio)

    @cached_property
    def _spacing(self) -> Spacing:
        layout = self.places.layout
        rims = [(complex(layout.vertices[at]), fan.radius, fan.radius * fan.step) for at, fan in self._fans.items()]
        fineness = YIELDING if self.yields else ELASTIC
        return Spacing(
            layout, [*rims, *self.places.lesser_points()], fineness.at_hollows if self.with_hollows else fineness
        )

    @cached_property
    def _singular(self) -> dict[int, float]:
        return singular_points(self.places, self.directions)

    @property
    def singular_discs(self) -> list[tuple[complex, float]]:
        """Round each point at which the stress has no limit, in the model's axes."""
        vertices = self.places.layout.vertices * cmath.rect(1, -self.turn)
        return [(complex(vertices[vertex]), radius) for vertex, radius in self._singular.items()]

    @cached_property
    def notches(self) -> list[Notch]:
        """The sharp ones and then any hollows, in the part's axes."""
        hollows = hollows_of(self.places.layout, self._singular, self.corner_names) if self.with_hollows else []
        return [*self.places.notches.values(), *hollows]

    def sides_named(self, name: str) -> list[Side]:
        return [side for side in self.figure.rim if side.name == name]

    @cached_property
    def directions(self) -> list[Direction]:
        return [(held.nodes, self._angle(held), held.displacement) for held in self.supports]

    def _angle(self, held: Held) -> float | None:
        if not isinstance(held.direction, str):
            return math.radians(held.direction)
        if held.direction == "both":
            return None
        sides = self.sides_named(held.nodes)
        if not sides or any(side.curved or abs((side.tangent(0) / sides[0].tangent(0)).imag) > 1e-4 for side in sides):
            raise ValueError(f"'{held.nodes}' is not one straight edge, so it cannot be held along its normal")
        return cmath.phase(1j * sides[0].chord)

    @property
    def turn(self) -> float:
        """Of the model's axes from the part's."""
        return turn_for(self.directions)

    def check(self) -> None:
        """Refuse, without meshing, what cannot be solved."""
        _ = self.places.tips, self.turn
        for name in (load.nodes for load in self.loads if load.kind == "pin"):
            sides = self.sides_named(name)
            if not all(side.turn < 0 and abs(side.centre - sides[0].centre) < 1e-3 * side.radius for side in sides):
                raise ValueError(f"a pin needs a round hole, and '{name}' is none")

    @property
    def is_loaded(self) -> bool:
        return bool(self.loads or self.varying)

    @property
    def is_moved(self) -> bool:
        """Whether any support has a displacement."""
        return any(any(support.displacement) for support in self.supports)

    def model(self, refinement: float = 1.0) -> Model:
        require_refinement(refinement)
        places, layout, turn = self.places, self.places.layout, self.turn
        mesh = mesh_layout(layout, self._fans, self._spacing, refinement)
        for name, cells in mesh.regions.items():
            if not len(cells):
                raise ValueError(f"region '{name}' covers nothing of the body")
        for tip in places.tips.values():
            mesh = free_tip_nodes(mesh, tip.position)
        mesh, tips = in_turned_axes(turn, mesh, list(places.tips.values()))
        notches = tuple(
            replace(notch, position=turned(turn, notch.position), bisector=notch.bisector - math.degrees(turn))
            for notch in self.notches
        )
        model = held_model(mesh, self.state, tips, self.directions, self.loads)
        applied = model.loads["factor"]
        varying = (replace(each, value=partial(_in_turned_axes, turn, each)) for each in self.varying)
        loads = {**model.loads, "factor": replace(applied, tractions=(*applied.tractions, *varying))}
        pins = tuple(load.nodes for load in self.loads if load.kind == "pin")
        return self.first_loads.added_to(
            replace(model, loads=loads, notches=notches, pin_holes=pins, contact=self.contact)
        )

    def sketch(self) -> Sketch:
        from geometries.sketch_of_model import plane_sketch

        names = dict.fromkeys(side.name for side in self.figure.rim if side.name)
        model = self.model(COARSE)
        model = replace(model, notches=model.notches[:MOST_NAMED])
        return plane_sketch(model, {}, (), list(names)[:MOST_NAMED], self.turn, regions=model.mesh.regions)


def _in_turned_axes(turn: float, traction: Traction, points: Floats, normals: Floats) -> Floats:
    assert callable(traction.value)
    axes = np.array([turned(turn, (1, 0)), turned(turn, (0, 1))])
    return traction.value(points @ axes.T, normals @ axes.T) @ axes
