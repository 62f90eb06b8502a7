"""The case file of a through crack."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, cast

import numpy as np
from pydantic import Field, model_validator

from geometries import CompactTension, EdgeCrackPlate, ThreePointBend
from geometries.plate_fields import with_fields
from geometries.specimens import plates
from predictors.plates.driver import PlateDriver
from predictors.plates.plate import Plate
from predictors.surface.code_stresses import CodeRule
from predictors.surface.wall import Wall
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.family import Options
from studies.cases.common.verdicts import LoadNames
from studies.cases.tips.plane import OutputSection
from studies.json_types import JsonObject
from studies.schema.quantities import NOT_NEGATIVE, ONE_OR_MORE, Displacement, Force, Length, Number, Stress
from studies.schema.section import Section
from studies.sections.assessment import FINITE_ELEMENTS, AssessmentKeys
from studies.sections.cyclic_load import CyclicKeys, refuse_held_load
from studies.sections.first_loads import FirstLoadsSection
from studies.sections.specimen import AnySpecimen

if TYPE_CHECKING:
    from fem.plane_driver import PlaneDriver
    from geometries.declaration import Declared
    from geometries.model import Specimen

Shape = plates.Plate | CompactTension | ThreePointBend
Ratios = Annotated[list[Annotated[Number, NOT_NEGATIVE]], *ONE_OR_MORE]


class LoadSection(Section):
    #: For `solve`, the separation of the ends or pins, or the roller's travel. Use it near collapse.
    displacement: Annotated[list[Annotated[Displacement, NOT_NEGATIVE]], *ONE_OR_MORE] | None = None
    #: The load over the limit load of a perfectly plastic body. A pressure on the faces counts towards it.
    collapse_ratio: Ratios | None = None
    _no_held_load = model_validator(mode="before")(refuse_held_load)


class ForceSection(LoadSection, CyclicKeys[Force]):
    #: For a compact or a bend specimen, the force on each pin or on the middle roller.
    force: Annotated[list[Annotated[Force, NOT_NEGATIVE]], *ONE_OR_MORE] | None = None


class StressSection(LoadSection, CyclicKeys[Stress], FirstLoadsSection):
    #: The gross stress on the ends. `solve` follows a list in order, so a fall is an unloading.
    stress: Annotated[list[Annotated[Stress, NOT_NEGATIVE]], *ONE_OR_MORE] | None = None
    #: The net stress over the yield stress, which is not the true limit load.
    limit_ratio: Ratios | None = None
    #: The residual stress over the yield stress.
    residual_ratio: Annotated[Number, NOT_NEGATIVE] | None = None
    #: The self-balanced model is for `solve` on a centre crack.
    residual_model: Literal["face-pressure", "self-balanced"] = "face-pressure"
    #: The width of its tensile band: 0.05 to 0.5 of the plate's, and 0.25 by default.
    weld_width: Length | None = None
    #: An edge crack with free ends may be bent.
    mode: Literal["tension", "bending"] | None = None


class AssessmentSection(AssessmentKeys):
    method: (
        Literal["elastic", "curve", "f1", "published-f1", "epri", "small-scale", "reference-stress", "finite-elements"]
        | None
    ) = None
    critical_crack_length: bool = False
    #: For a plate, find `linear_limit_stress`, at which J is this fraction above its elastic value, without residual
    #: stress.
    linear_limit: Annotated[Number, Field(ge=0.02, le=1)] | None = None


@dataclass(frozen=True)
class TensionNames(LoadNames):
    """The linear limit of a plate in tension is also given as P/P_lim, which is `per_stress` for each MPa."""

    per_stress: float

    def keys(self, start: str, load: float | None, error: float | None) -> JsonObject:
        keys = super().keys(start, load, error)
        if start == "linear_limit":
            keys |= LoadNames("ratio").keys(start, load and load * self.per_stress, error)
        return keys


class ThroughCrackCase(CrackedCase):
    specimen: AnySpecimen
    load: StressSection | ForceSection
    assessment: AssessmentSection = Field(default_factory=AssessmentSection)
    output: OutputSection = Field(default_factory=OutputSection)

    @property
    def names(self) -> LoadNames:
        if self.assessment.linear_limit and self.load_name == "stress" and not self.bending:
            return TensionNames("stress", float(self.plate.limit_ratio(1.0, self.material.reference_stress or 1)))
        return LoadNames(self.load_name)

    @property
    def plane_state(self) -> str | None:
        return self.specimen.sizes.get("state")

    @property
    def is_preloaded(self) -> bool:
        return bool(self.first)

    @property
    def residual_name(self) -> str:
        return "weld_stress" if self.self_balanced else "residual_stress"

    @property
    def first(self) -> dict[str, float]:
        """The amplitudes of the loads that are applied before the others."""
        return ({self.residual_name: self.residual} if self.residual else {}) | self.fields

    def preloaded(self, specimen: "Declared") -> "Specimen":
        if not (self.fields and isinstance(self.load, StressSection) and isinstance(specimen, plates.Plate)):
            return specimen
        return with_fields(specimen, self.load.first_loads(self.parameters))

    def finite_elements(self, options: Options) -> "PlaneDriver":
        from fem.plane_driver import PlaneDriver, Sizing

        specimen, settings = self.specimen.build(**self.settings), self.solver.settings(options.progress)
        return PlaneDriver(
            self.preloaded(specimen), self.laws, settings, self.first, Sizing.of(specimen, self.preloaded)
        )

    def closed_form(self, options: Options) -> PlateDriver:
        if self.fields:
            raise ValueError(
                f"load.{next(iter(self.fields))}: the closed forms take only a uniform residual_stress. Use solve, or "
                "a study of it for a table"
            )
        if self.self_balanced and self.residual:
            raise ValueError("load.residual_model: ψ is tabulated for face-pressure only; use solve for self-balanced")
        method, load = self.assessment.method, (self.load_name, self.load_per_stress)
        chosen = None if method == FINITE_ELEMENTS else method, options.tables, options.extrapolate
        return PlateDriver(self.plate, self.material.metal, self.residual, load, *chosen)

    @property
    def code_rule(self) -> CodeRule | None:
        shape, loads = self.shape, {"bending_stress" if self.bending else "stress": 1.0}
        if isinstance(shape, EdgeCrackPlate):
            return CodeRule("long", Wall(shape.width), loads, is_free=shape.ends != "clamped")
        return CodeRule("through", Wall(1.0, shape.width), loads) if shape.kind == "center-crack" else None

    @property
    def even_residual(self) -> float:
        return 0.0 if self.fields or self.self_balanced else self.residual

    @property
    def highest_load(self) -> float | None:
        return max(self.levels()[0], default=None)

    @property
    def shape(self) -> Shape:
        return cast(Shape, self.specimen.shape)

    @property
    def bending(self) -> bool:
        return isinstance(self.load, StressSection) and self.load.mode == "bending"

    @property
    def kind(self) -> str:
        """As the closed forms know it, with how it is held and loaded."""
        if isinstance(self.shape, EdgeCrackPlate) and self.shape.ends == "clamped":
            return "edge-crack-clamped"
        return "edge-crack-bending" if self.bending else self.shape.kind

    @property
    def aspect(self) -> float | None:
        """The height or the span over the width."""
        specimen = self.shape
        if isinstance(specimen, CompactTension):
            return None
        return (specimen.span if isinstance(specimen, ThreePointBend) else specimen.height) / specimen.width

    @property
    def load_name(self) -> str:
        return self.shape.load

    @property
    def load_per_stress(self) -> float:
        """The load for each MPa of gross stress."""
        specimen = self.shape
        return 1.0 if isinstance(specimen, plates.Plate) else specimen.width * specimen.thickness

    @property
    def plate(self) -> Plate:
        specimen, material = self.shape, self.material
        sizes = specimen.width, specimen.crack_length
        elastic = material.youngs_modulus, material.poisson_ratio
        return Plate.checked(self.kind, specimen.state, *sizes, *elastic, self.aspect)

    @property
    def residual(self) -> float:
        if not isinstance(self.load, StressSection):
            return 0.0
        uniform = self.load.residual_stress if isinstance(self.load.residual_stress, float) else 0.0
        return uniform or (self.load.residual_ratio or 0) * (self.material.reference_stress or 0)

    @property
    def fields(self) -> dict[str, float]:
        """The amplitudes of the loads that are given as fields. A uniform residual stress is not one."""
        return self.load.field_amplitudes if isinstance(self.load, StressSection) else {}

    @property
    def parameters(self) -> dict[str, float]:
        """What a field's formula may use besides x and y."""
        return {key: vars(self.shape)[key] for key in ("width", "height", "crack_length")}

    @property
    def self_balanced(self) -> bool:
        return isinstance(self.load, StressSection) and self.load.residual_model == "self-balanced"

    @property
    def settings(self) -> dict[str, Any]:
        """The specimen's fields that [load] sets."""
        if isinstance(self.shape, EdgeCrackPlate):
            return {"bending": self.bending}
        if isinstance(self.load, StressSection) and self.self_balanced:
            return {"weld_width": self.load.weld_width or self.shape.width / 4}
        return {"weld_width": None} if isinstance(self.shape, plates.Plate) else {}

    def levels(self) -> tuple[list[float], list[float]]:
        """The load and the residual stress of each step, under load control."""
        load, specimen, yields = self.load, self.shape, self.material.reference_stress or 0.0
        ratio = specimen.crack_length / specimen.width
        if load.collapse_ratio is not None:
            # Pressure on the faces counts. It rises first, so a low ratio is reached before the stress starts.
            total = np.multiply(load.collapse_ratio, self.plate.collapse_stress(yields))
            share = self.plate.pressure_share
            if not self.self_balanced:
                stress = np.maximum(total - share * self.residual, 0)
                return (stress * self.load_per_stress).tolist(), np.minimum(self.residual, total / share).tolist()
            values = total.tolist()
        elif isinstance(load, StressSection) and load.limit_ratio is not None:
            values = [p * yields * (1 - ratio) for p in load.limit_ratio]
        else:
            values = (load.stress if isinstance(load, StressSection) else load.force) or []
            values = [self.cyclic_peak] if self.cycles and not (values or load.displacement) else values
        return values, [self.residual] * len(values)

    @model_validator(mode="after")
    def _check(self) -> Self:
        load, yields = self.load, self.material.reference_stress
        over_yield = {"collapse_ratio": load.collapse_ratio, "linear_limit": self.assessment.linear_limit}
        try:
            if isinstance(load, StressSection):
                load.steps_by("stress", "displacement", "limit_ratio", "collapse_ratio")
                over_yield |= {"limit_ratio": load.limit_ratio, "residual_ratio": load.residual_ratio}
                if load.residual_ratio is not None:
                    load.one_of("residual_stress", "residual_ratio")
                if self.residual < 0 and not self.cycles:
                    raise ValueError(f"residual_stress must be greater than or equal to 0, not {self.residual:g}")
                if "residual_stress" in self.fields and (self.self_balanced or load.collapse_ratio):
                    raise ValueError("residual_model and collapse_ratio need a residual_stress that is one number")
                if load.weld_width is not None and not self.self_balanced:
                    raise ValueError('weld_width needs residual_model = "self-balanced"')
            else:
                load.steps_by("force", "displacement", "collapse_ratio")
        except ValueError as error:
            raise ValueError(f"load: {error}") from None
        if isinstance(load, StressSection) and self.fields:
            load.check_fields(self.shape.state, {"material": self.material}, self.parameters)
        for key, value in over_yield.items():
            if yields is None and value is not None:
                raise ValueError(f"{key} needs a material with a yield_stress")
        if self.bending and self.shape.kind != "edge-crack":
            raise ValueError(f"load.mode: bending is for an edge-crack, not a {self.shape.kind}")
        if self.bending and isinstance(load, StressSection) and load.limit_ratio is not None:
            raise ValueError("load.limit_ratio is a net tension over the yield stress: in bending give collapse_ratio")
        if self.bending:
            replace(self.shape, **self.settings)  # which refuses clamped ends
        if self.self_balanced and self.shape.kind != "center-crack":
            raise ValueError("load.residual_model: a self-balanced weld stress is defined for a centre crack only")
        if self.self_balanced and self.residual > (yields or np.inf):
            raise ValueError(
                f"load.residual_stress: a self-balanced stress cannot exceed the yield stress ({yields:g})"
            )
        return self


class PlateCase(ThroughCrackCase):
    load: StressSection


class CompactCase(ThroughCrackCase):
    load: ForceSection
