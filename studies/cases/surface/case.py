"""A case with a surface crack."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal, Self, cast

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from assessments.weakest import weakest_of
from caveats import Caveat
from driving import MAIN, Driver
from geometries import Cruciform, Pipe, SurfaceCrackPlate
from geometries.model import WELD
from predictors.biaxial import AVERAGING_RADIUS, default_beta_distance, load_level
from predictors.surface.code_stresses import CodeRule
from predictors.surface.driver import SurfaceDriver
from predictors.surface.elastic import ElasticCrack
from predictors.surface.newman_raju import surface_crack_K
from predictors.surface.trade import DRIVERS
from predictors.surface.wall import Loads, Wall
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.family import Options
from studies.cases.common.verdicts import LoadNames
from studies.cases.surface.loads import Given, PipeLoadSection, PlateLoadSection, Positives, Ramp, RampNames, ramp_of
from studies.cases.surface.modelling import Modelling
from studies.json_types import JsonObject
from studies.schema.quantities import ONE_OR_MORE, Length, Number, measured_in
from studies.schema.readings import Reading
from studies.schema.section import note_reading
from studies.sections.assessment import CLOSED_FORM, AssessmentKeys
from studies.sections.face_stress import FaceStress
from studies.sections.material import MaterialSection
from studies.sections.solver import SolverSection
from studies.sections.specimen import AnySpecimen
from studies.sections.welds import offset_bending

if TYPE_CHECKING:
    from fem.analysis.proportional import Proportional
    from fem.materials.base import Material

ANGLES = [7.5 * i for i in range(13)]
SMALLEST_TIP = 2e-5  # of the crack's depth
Growth = Annotated[Number, Field(ge=1.1, le=4)]


class TipAssessmentSection(AssessmentKeys):
    #: Find the critical depth, keeping a/c or keeping c.
    critical_depth: Literal["same-shape", "same-length"] | None = None
    #: Our tables by default, or Newman and Raju's K, or one of the trade's estimates for a metal that yields.
    method: Literal["table", "newman-raju", "reference-stress", "ng-18"] | None = None
    #: For BS 7910's reference stress of a plate, whether it may bend as if it were pinned. By default it may not.
    bending_restraint: Literal["restrained", "free"] | None = None
    #: Whether `solve` gives the crack's own influence coefficients.
    influence: bool | None = None
    #: More points of the front, beside every 7.5°.
    angles: Annotated[list[Annotated[float, Field(ge=0, le=90), measured_in("degree")]], *ONE_OR_MORE] | None = None
    #: How far ahead of the front β is read. The default is 0.05·(K/σy)², and at most 0.07·a.
    beta_distance: Length | None = None
    #: The radius over which the peak Mises stress is averaged. The default is 0.005·(K/σy)².
    averaging_radius: Length | None = None
    # With these, each step also has `scaled`: the dimensionless values that the tables are fitted to.
    #: Lists of these two in the dimensionless form of the tables.
    scaled_distances: Positives | None = None
    scaled_radii: Positives | None = None

    @property
    def critical_size(self) -> Literal["same-shape", "same-length"] | None:
        return self.critical_depth or super().critical_size


class FrontSolverSection(SolverSection):
    #: The size of a front's innermost elements. The default is the lesser of a/2000 and (K/σy)²/1000, and at least
    #: 2e-5·a.
    tip_size: Length | None = None
    #: The number of elements along the front. A very long crack gets more.
    front_elements: Annotated[int, Field(ge=3, le=200)] = 6
    #: The number round half of the tip, by default 12.
    sectors: Literal[4, 8, 12, 16, 20, 24] | None = None
    #: How fast elements grow in the rings and beyond them, by default 1.4 and 2.4.
    ring_growth: Growth | None = None
    outer_growth: Growth | None = None


class Case(CrackedCase):
    """What plates and pipes share."""

    specimen: AnySpecimen
    load: PlateLoadSection | PipeLoadSection
    assessment: TipAssessmentSection = Field(default_factory=TipAssessmentSection)
    solver: FrontSolverSection = Field(default_factory=FrontSolverSection)
    weld: MaterialSection | None = None

    @property
    def materials_by_region(self) -> Mapping[str, MaterialSection]:
        return {MAIN: self.material} | ({WELD: self.weld} if self.weld else {})

    @property
    def regions(self) -> "dict[str, Material]":
        """The laws of all but the parent metal."""
        from fem.surface_cracks import elastic_collar

        laws = self.laws
        main = laws.pop(MAIN)
        return laws | (elastic_collar(main) if self.modelling.collar else {})

    @model_validator(mode="after")
    def _check_weld(self) -> Self:
        if (self.weld is None) != (vars(self.shape).get("weld_width") is None):
            raise ValueError("a weld of another metal needs both [weld] and specimen.weld_width, in a plate or a pipe")
        metals = self.materials_by_region.values()
        if self.weld and len({(each.youngs_modulus, each.poisson_ratio) for each in metals}) > 1:
            raise ValueError("weld: its youngs_modulus and poisson_ratio must be those of [material]")
        if self.weld and any(each.law_name in ("elastic", "power-law") for each in metals):
            raise ValueError("weld: it and [material] must each be elastic at first, and then yield")
        return self

    @property
    def shape(self) -> SurfaceCrackPlate | Cruciform | Pipe:
        return cast(SurfaceCrackPlate | Cruciform | Pipe, self.specimen.shape)

    @property
    def plane_state(self) -> str:
        return "plane-strain"

    @property
    def load_unit(self) -> str:
        return "MPa"

    @property
    def is_preloaded(self) -> bool:
        return bool(self.ramp.held or self.face_stress)

    @property
    def wall(self) -> Wall:
        shape = self.shape
        if isinstance(shape, Pipe):
            return Wall(shape.thickness, math.inf, shape.inner_radius, shape.orientation, shape.side, shape.is_endless)
        if isinstance(shape, SurfaceCrackPlate) and shape.ends == "clamped":
            return Wall(shape.thickness, shape.width, between_clamps=shape.height)
        return Wall(shape.thickness, shape.section_width)

    @property
    def size(self) -> tuple[float, float]:
        """The crack's depth and half length. One that is taken as right round has half the circumference."""
        shape, wall = self.shape, self.wall
        is_ring = wall.endless and wall.orientation == "circumferential"
        return shape.crack_depth, wall.longest if is_ring else shape.crack_half_length

    @property
    def angles(self) -> list[float]:
        return sorted({*ANGLES, *(self.assessment.angles or ())})

    @property
    def face_stress(self) -> FaceStress | None:
        """The one that is applied first."""
        given, even, bending = (
            self.load.face_stress,
            self.load.residual_stress or 0.0,
            self.bending_of(self._rising.held),
        )
        if given is None:
            return FaceStress([even], self.shape.thickness, bending=bending) if even or bending else None
        return FaceStress(given, self.shape.thickness, added=even, bending=bending)

    @property
    def cycled_face_stress(self) -> FaceStress | None:
        """The one that rises or cycles with the load."""
        given = self.load.cycled.face_stress if self.load.cycled and self.at_its_peak else None
        if not ((bending := self.bending_of(self._rising.pattern)) or given):
            return None
        return FaceStress(given or [0.0], self.shape.thickness, "load.cycled.face_stress", bending=bending)

    @property
    def _offset_bending(self) -> float:
        return offset_bending(self.load.misalignment, self.shape.thickness)

    def bending_of(self, loads: Loads) -> float:
        """What they bend a pipe's wall by. It follows from the weld's shape, so it acts on the faces and relaxes."""
        return self._wall_bending and self._wall_bending * self.wall.across(loads)

    @property
    def _wall_bending(self) -> float:
        return (
            self._offset_bending + (vars(self.load).get("wall_bending_ratio") or 0.0) if self.wall.orientation else 0.0
        )

    @property
    def highest_load(self) -> float | None:
        return None if self.displacements else max(self.ramp.levels)

    @property
    def front_length(self) -> float:
        return 2 * max(self.shape.thickness, self.size[1])

    def flaw_keys(self, depth: float, half_length: float) -> dict[str, float]:
        return {"specimen.crack_depth": depth, "specimen.crack_half_length": half_length}

    @property
    def code_rule(self) -> CodeRule | None:
        if isinstance(self.shape, Cruciform) or any(self.biaxialities) or self.load.unit_face_stress:
            return None
        ramp, is_free = self._rising, self.assessment.bending_restraint == "free"
        return CodeRule("surface", self.wall, ramp.pattern, ramp.held, self._wall_bending, is_free)

    @property
    def at_its_peak(self) -> bool:
        """Whether its one step is the peak of a cyclic load."""
        return self.load.is_cyclic and not self.load.step_keys

    @cached_property
    def ramp(self) -> Ramp:
        return self._offset(self.load.cyclic_ramp(self.cyclic_peak) if self.at_its_peak else self._ramp_of_steps())

    def _offset(self, ramp: Ramp) -> Ramp:
        return ramp if self.wall.orientation else ramp.bent(self._offset_bending)

    def _ramp_of_steps(self) -> Ramp:
        raise NotImplementedError

    @property
    def _rising(self) -> Ramp:
        """The ramp but for its levels, which a history would have to be read for."""
        return self._offset(self.load.cyclic_ramp(1.0)) if self.at_its_peak else self.ramp

    def under_cycles(self) -> Self:
        if len(self.biaxialities) > 1 or abs(self.biaxialities[0]) > 1:
            raise ValueError("load.biaxiality: a life takes one value, from -1 to 1")
        return self.changed(load=self.load.model_copy(update=dict.fromkeys(self.load.step_keys)))

    def grows_by(self, options: Options) -> tuple[str, ...]:
        return (CLOSED_FORM,)

    def closed_forms(self, options: Options) -> list[SurfaceDriver]:
        """One for each biaxiality."""
        shape, method, ramp = self.shape, self.assessment.method or "table", self._rising
        if type(shape) not in (SurfaceCrackPlate, Cruciform, Pipe):
            raise ValueError(f"there is no closed form for this {shape.kind}: use solve")
        if self.weld:
            raise ValueError("weld: the closed forms are for one metal; use solve")
        if self.displacements:
            raise ValueError("load.displacement: a closed form takes stress; use solve")
        if method == "newman-raju" and self.wall.is_clamped:
            raise ValueError("assessment.method: Newman and Raju's K is for a plate with free ends")
        faces = self.face_stress, self.cycled_face_stress
        if method == "newman-raju" and (isinstance(shape, Pipe) or self.load.face_stress or faces[1]):
            what = "a pipe" if isinstance(shape, Pipe) else "face_stress"
            raise ValueError(
                f"assessment.method: Newman and Raju's K is for a plate in tension and bending, not for {what}"
            )
        # A cruciform's stresses are those at its crack, so it counts as long.
        length = self.specimen.sizes.get("length" if isinstance(shape, Pipe) else "height") or math.inf
        zone = shape.dimensions["working_diameter"] if isinstance(shape, Cruciform) else None
        sizes, metal = self.size, self.material.metal
        driver, method = (DRIVERS[method], "table") if method in DRIVERS else (SurfaceDriver, method)
        crack = ElasticCrack(
            self.wall, *sizes, metal.youngs_modulus, metal.poisson_ratio, length, zone, method, options.tables
        )
        for face in filter(None, faces):
            face(np.array([0, shape.crack_depth]))  # which refuses a profile that falls short
        remote = {key: size for key, size in ramp.pattern.items() if key != "face_stress"}
        return [
            driver(
                crack,
                metal,
                remote | ({"transverse": ratio} if ratio else {}),
                ramp.held,
                faces[0] and faces[0].sampled(),
                faces[1] and faces[1].sampled(),
                min((face.deepest for face in faces if face), default=math.inf),
                partial(self.label, biaxiality=ratio),
                options.extrapolate,
                np.array(self.angles),
            )
            for ratio in self.biaxialities
        ]

    def closed_form(self, options: Options) -> Driver:
        return weakest_of(self.closed_forms(options))

    @property
    def modelling(self) -> Modelling:
        faces = {"face_stress": self.face_stress, "cycled_face_stress": self.cycled_face_stress}
        stresses = {name: face for name, face in faces.items() if face}
        collar = self.bends and self.yield_stress is not None
        return Modelling(self.specimen, self.solver, stresses, self.tip_size, collar, bool(self.assessment.influence))

    @property
    def has_tip_stresses(self) -> bool:
        """Whether a solve gives β and γ, which are in terms of one yield stress."""
        return self.yield_stress is not None and self.weld is None

    @property
    def tip_size(self) -> float:
        """a/2000, or less if the first load's averaging radius or β distance needs it."""
        depth, first = self.shape.crack_depth, self.ramp.levels[0]
        if self.solver.tip_size or not self.has_tip_stresses:
            return self.solver.tip_size or depth / 2000
        needed = min(self.zone_scale(first) / 1000, self.averaging_radius(first) / 4, self.beta_distance(first) / 10)
        return min(depth / 2000, max(needed, SMALLEST_TIP * depth))

    def proportional(self, biaxiality: float) -> "Proportional":
        """The ramp in the model's own loads."""
        from fem.analysis.proportional import Proportional

        ramp, names = self.ramp, {"bending_stress": "bending", "face_stress": "cycled_face_stress"}
        pattern = {
            names.get(key, key): size for key, size in {**ramp.pattern, "transverse": biaxiality}.items() if size
        }
        pattern |= {"cycled_face_stress": 1.0} if self.cycled_face_stress else {}
        first = {names.get(key, key): size for key, size in ramp.held.items()}
        if both := pattern.keys() & first.keys():
            raise ValueError(f"load: solve cannot both hold and cycle the {min(both)}: add it to maximum and minimum")
        first |= {"face_stress": 1.0} if self.face_stress else {}
        label = partial(self.label, biaxiality=biaxiality)
        return Proportional(self.displacements or ramp.levels, pattern, first, bool(self.displacements), label)

    def finite_elements(self, options: Options) -> Driver:
        from fem.front_driver import FrontDriver
        from fem.surface_cracks import FrontCrack

        modelling, size = self.modelling, self.size
        settings, edges = (
            self.solver.settings(options.progress),
            (self.wall.thickness, math.inf if self.wall.endless else self.wall.longest),
        )
        specimen = modelling.specimen_at(size, True)
        crack = FrontCrack(specimen, self.material.build(), settings, np.array(self.angles), self.regions)
        loadings = map(self.proportional, self.biaxialities)
        return weakest_of([FrontDriver(crack, each, modelling.specimen_at, size, edges) for each in loadings])

    @property
    def biaxialities(self) -> Sequence[float]:
        """The ramp is followed once for each."""
        return [0.0]

    @property
    def displacements(self) -> Sequence[float] | None:
        """If the steps are given by these, the ramp's levels only estimate theirs."""
        return None

    @property
    def bends(self) -> bool:
        return "bending_stress" in self._rising.at(1)

    def nominal(self, loads: Loads) -> float:
        """The one stress across the crack by which the loads are known, as in `fracture_stress`."""
        raise NotImplementedError

    def step_loads(self, level: float, biaxiality: float) -> JsonObject:
        """The keys that name a step."""
        raise NotImplementedError

    def label(self, level: float, biaxiality: float) -> str:
        loads = self._rising.at(level)
        return " and ".join(f"{key} = {loads[key]:.5g}" for key in self._rising.pattern)

    def zone_scale(self, level: float) -> float:
        """L = (K/σT)², with the closed form's K in tension, so that a solve and a prediction use the same lengths."""
        part, faces = self.shape, ((self.face_stress, 1.0), (self.cycled_face_stress, level))
        stress = abs(self.nominal(self.ramp.at(level)))
        stress += sum(size * face.largest(part.crack_depth) for face, size in faces if face)
        K = surface_crack_K(stress, part.crack_depth, part.crack_half_length, part.thickness, part.section_width)
        return float(K / (self.yield_stress or 1)) ** 2

    def beta_distance(self, level: float) -> float:
        default = default_beta_distance(self.zone_scale(level), self.shape.crack_depth)
        return self.assessment.beta_distance or float(default)

    def averaging_radius(self, level: float) -> float:
        return self.assessment.averaging_radius or AVERAGING_RADIUS * self.zone_scale(level)

    def _check_steps(self) -> None:
        ligament = self.shape.thickness - self.shape.crack_depth
        lengths = {"beta_distance": self.assessment.beta_distance, "averaging_radius": self.assessment.averaging_radius}
        for key, length in lengths.items():
            if (length or 0) >= min(ligament, self.shape.crack_depth):
                raise ValueError(
                    f"assessment.{key} must be below the crack's depth ({self.shape.crack_depth:g}) and the ligament "
                    f"behind it ({ligament:g})"
                )
        if self.at_its_peak:
            return
        try:
            ramp = self.ramp
        except ValueError as error:
            raise ValueError(f"load: {error}") from None
        if not all(map(self.zone_scale, ramp.levels)):
            raise ValueError(f"load: a step has no load across the crack: give {self._opening_keys} above 0")
        if self.yield_stress and any(later < earlier for earlier, later in pairwise(self.displacements or ramp.levels)):
            key = "displacement" if self.displacements else ramp.leader
            raise ValueError(f"load.{key} must not fall: after unloading, J, β and γ do not describe a yielded tip")

    @property
    def _opening_keys(self) -> str:
        return "stress, bending_stress or face_stress"


class PlateCase(Case):
    """A plate or a cruciform."""

    load: PlateLoadSection

    @property
    def names(self) -> LoadNames:
        ramp = self._rising
        if ramp.leader == "face_stress":
            return LoadNames("factor")
        return RampNames("stress", ramp, {"stress": (ramp.pattern[ramp.leader], ramp.held.get(ramp.leader, 0.0))})

    def _ramp_of_steps(self) -> Ramp:
        load = self.load
        stresses: Given = load.stress
        if load.load_level:
            for_each_level = (self.yield_stress or 0) / float(load_level(1, load.biaxiality[0]))
            stresses = [level * for_each_level for level in load.load_level]
        if load.displacement and isinstance(self.shape, SurfaceCrackPlate):
            stiffness = self.material.youngs_modulus / self.shape.height
            stresses = [min(stiffness * x, self.yield_stress or stiffness * x) for x in load.displacement]
        if load.stress is None and isinstance(stresses, list) and len(stresses) == 1:
            stresses = stresses[0]
        ramp = ramp_of({"stress": stresses, "bending_stress": load.bending_stress})
        if load.multiples and ramp.leader != "stress":
            raise ValueError(f"{load.multiples} needs a stress that rises")
        return (
            Ramp(ramp.levels, {**ramp.pattern, "bending_stress": load.bending_ratio}, {})
            if load.bending_ratio
            else ramp
        )

    @property
    def biaxialities(self) -> Sequence[float]:
        return self.load.biaxiality

    @property
    def displacements(self) -> Sequence[float] | None:
        return self.load.displacement

    def nominal(self, loads: Loads) -> float:
        return loads[self._rising.leader] or sum(map(abs, loads.values()))

    def step_loads(self, level: float, biaxiality: float) -> JsonObject:
        loads, own = self.ramp.at(level), self.load.bending_stress or (self.bends and not self.load.bending_ratio)
        bending = {"bending_stress": loads.get("bending_stress", 0.0)} if own else {}
        return {"stress": loads.get("stress", 0.0), **bending, "biaxiality": biaxiality}

    def label(self, level: float, biaxiality: float) -> str:
        return super().label(level, biaxiality) + (
            f" and biaxiality = {biaxiality:g}" if any(self.biaxialities) else ""
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        load, shape = self.load, self.shape
        if isinstance(shape, Cruciform):
            for key in ("bending_ratio", "bending_stress", "misalignment", "displacement"):
                if vars(load)[key] and not self.at_its_peak:
                    raise ValueError(f"load.{key} is only for kind = 'surface-crack'")
        if isinstance(shape, SurfaceCrackPlate) and shape.ends == "clamped" and (load.multiples or load.bending_stress):
            raise ValueError(
                f"clamped ends take only tension: leave out ends or load.{load.multiples or 'bending_stress'}"
            )
        if load.load_level and self.yield_stress is None:
            raise ValueError("load.load_level needs a material that yields")
        self._check_steps()
        return self


class PipeCase(Case):
    load: PipeLoadSection

    @property
    def shape(self) -> Pipe:
        return cast(Pipe, self.specimen.shape)

    @property
    def names(self) -> LoadNames:
        ramp = self._rising
        scales = {"stress": (self.nominal(ramp.pattern), self.nominal(ramp.held))}
        if "pressure" in ramp.pattern:
            scales["pressure"] = ramp.pattern["pressure"], ramp.held.get("pressure", 0.0)
        if last := self.ramp.levels[-1]:
            scales["factor"] = 1 / last, 0.0
        return RampNames("stress", ramp, scales)

    def _ramp_of_steps(self) -> Ramp:
        keys = (
            ("pressure", "stress", "bending_stress") if self.shape.axial else ("stress", "bending_stress", "pressure")
        )
        return ramp_of({key: vars(self.load)[key] for key in keys})

    def _hoop_and_axial(self, loads: Loads) -> tuple[float, float]:
        """The mean hoop stress, and the axial one at the outer radius."""
        pipe, pressure = self.shape, loads.get("pressure", 0.0)
        axial = loads.get("stress", 0.0) + loads.get("bending_stress", 0.0) + pipe.cap_stress * pressure
        return pressure * pipe.inner_radius / pipe.thickness, axial

    def nominal(self, loads: Loads) -> float:
        return self._hoop_and_axial(loads)[0 if self.shape.axial else 1]

    def step_loads(self, level: float, biaxiality: float) -> JsonObject:
        loads = dict.fromkeys(("pressure", "stress", "bending_stress"), 0.0) | self.ramp.at(level)
        across, along = self._hoop_and_axial(loads)[:: 1 if self.shape.axial else -1]
        return loads | {"biaxiality": along / across if across else None}

    @property
    def _opening_keys(self) -> str:
        return "pressure or face_stress" if self.shape.axial else "pressure, stress, bending_stress or face_stress"

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        if self.shape.is_endless:
            where = "all along the pipe" if self.shape.axial else "right round the pipe"
            text = f"so long a crack is taken as endless, with its full depth {where}"
            note_reading(info, Reading("", warnings=[Caveat("assumed", text)]))
        if self.assessment.scaled_distances or self.assessment.scaled_radii:
            raise ValueError("assessment.scaled_distances and scaled_radii are for the tables of plates")
        if self.load.is_cyclic and self.shape.axial and not self.load.unit_loads.keys() & {"pressure", "face_stress"}:
            raise ValueError("load.cycled: only pressure and face_stress open an axial crack")
        self._check_steps()
        return self
