"""What the cases of all solids share, whether they are drawn, built in or meshed by the user."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np
from pydantic import BaseModel, Field

from driving import MAIN, Driver, Floats
from geometries.model import COLLAR, Specimen
from geometries.solids.cracks import PlaneCrack
from geometries.solids.solid import Solid
from geometries.solids.specimens.base import ellipse_dimensions
from predictors.solids.flaws import Flaw
from predictors.surface.code_stresses import CodeRule
from predictors.surface.wall import Loads
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.family import Loading, Options
from studies.cases.surface.loads import Ramp
from studies.schema.quantities import ONE_OR_MORE, measured_in
from studies.sections.assessment import PlainAssessment
from studies.sections.face_stress import FaceStress

if TYPE_CHECKING:
    from fem.materials.base import Material
    from fem.solid_driver import Resizing, SolidDriver
    from predictors.solids.driver import FlawDriver


class SolidAssessment(PlainAssessment):
    #: The angles at which to report an elliptical front, in place of every 5°. A verdict still takes the whole front.
    angles: Annotated[list[Annotated[float, Field(ge=-360, le=360), measured_in("degree")]], *ONE_OR_MORE] | None = None


class SolidCase(CrackedCase):
    assessment: SolidAssessment = Field(default_factory=SolidAssessment)
    family: ClassVar[str | None] = "studies.cases.solids"

    def __getstate__(self) -> dict[Any, Any]:
        """Its body's loads are functions, which do not pickle."""
        return BaseModel.__getstate__(self.changed())

    @property
    def title(self) -> str:
        raise NotImplementedError

    @property
    def body(self) -> Specimen:
        raise NotImplementedError

    @property
    def ramp(self) -> Ramp:
        """By the names of the model's loads."""
        raise NotImplementedError

    @property
    def drawing_notes(self) -> list[str]:
        raise NotImplementedError

    def step_loads(self, level: float) -> dict[str, float]:
        return {self.names.name: level}

    def dimensions(self, crack: PlaneCrack) -> Mapping[str, float]:
        return ellipse_dimensions(crack)

    @property
    def plane_state(self) -> str:
        return "plane-strain"

    @property
    def is_preloaded(self) -> bool:
        return bool(self.ramp.held)

    @property
    def laws(self) -> "dict[str, Material]":
        from fem.surface_cracks import elastic_collar

        laws, regions = super().laws, self.body.design.regions if isinstance(self.body, Solid) else ()
        return (elastic_collar(laws[MAIN]) if COLLAR in dict(regions) else {}) | laws

    @property
    def resizing(self) -> "Resizing | None":
        """A body's one ellipse, scaled about its centre."""
        from fem.solid_driver import Resizing

        body = self.body
        if (
            not isinstance(body, Solid)
            or len(ellipses := [each for each in body.design.cracks if not each.corners]) != 1
        ):
            return None
        (own,), size = ellipses, min(ellipses[0].semi_axes)

        def scaled(to: float) -> PlaneCrack:
            return replace(own, semi_axes=(own.semi_axes[0] * to / size, own.semi_axes[1] * to / size))

        def solid_at(to: float) -> Solid:
            return body.with_cracks([scaled(to) if crack is own else crack for crack in body.design.cracks])

        return Resizing(size, solid_at, lambda to: self.dimensions(scaled(to)))

    def finite_elements(self, options: Options) -> "SolidDriver":
        from fem.analysis.proportional import Proportional
        from fem.solid_driver import SolidDriver

        ramp, settings = self.ramp, self.solver.settings(options.progress)
        loading = Proportional(ramp.levels, ramp.pattern, ramp.held, label=self.names.words)
        return SolidDriver(self.body, self.laws, settings, loading, self.resizing, self.assessment.angles)

    @property
    def flaw(self) -> Flaw:
        """As the tables know it."""
        raise ValueError("there is no closed form for this solid: use solve")

    def depths(self, points: Floats) -> Floats:
        """What a stress through the wall is a function of."""
        raise NotImplementedError

    @property
    def tabled_loads(self) -> tuple[Loads, Loads, FaceStress | None]:
        """By the tables' names: those that rise, those that are held, and the stress that is held on the faces."""
        raise NotImplementedError

    @property
    def code_rule(self) -> CodeRule | None:
        try:
            flaw, (pattern, held, _) = self.flaw, self.tabled_loads
        except ValueError:
            return None
        return CodeRule(flaw.code_shape, flaw.wall, pattern, held) if flaw.code_shape else None

    @property
    def highest_load(self) -> float:
        return max(self.ramp.levels)

    def closed_form(self, options: Options) -> Driver:
        return self.by_shipped_tables(options)

    def by_shipped_tables(self, options: Options) -> "FlawDriver":
        from predictors.solids.driver import FlawDriver
        from predictors.solids.elastic import ElasticFlaw

        flaw, (pattern, held, face), metal = self.flaw, self.tabled_loads, self.material.metal
        if face:
            face(np.array(flaw.span))  # which refuses a profile that falls short
        crack, deepest = ElasticFlaw(flaw, metal.poisson_ratio, options.tables), face.deepest if face else math.inf
        return FlawDriver(
            crack, metal, pattern, held, face and face.sampled(), None, deepest, self.names.words, options.extrapolate
        )

    def compares_lives(self, options: Options) -> bool:
        with suppress(ValueError):
            return bool(self.flaw)
        return False

    def exported(self) -> Loading:
        laws, levels = self.laws, [0.0] * self.is_preloaded + list(self.ramp.levels)
        model = self.body.model(self.solver.refinement)
        return Loading(model, laws.pop(MAIN), [self.ramp.at(level) for level in levels], 1.0, laws)
