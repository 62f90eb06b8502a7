"""The [fatigue] table."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from predictors.growth_names import Alloy
from studies.schema.quantities import NOT_NEGATIVE, POSITIVE, Length, Number, Stress
from studies.schema.section import Section
from studies.sections.fatigue.law_section import Exponent, LawSection

ModelName = Literal["cycle-by-cycle", "equivalence", "effective-range", "local-stress", "wheeler", "willenborg"]
FULLNESS_EXPONENTS, EQUIVALENCE_A = {"steel": 3.5, "aluminium": 3.35}, {"steel": 2.0, "aluminium": 1.8}


class LocalStressSection(Section):
    fracture_stress: Annotated[Stress, POSITIVE]
    fracture_strain: Annotated[Number, Field(gt=0, le=5)]
    yield_stress: Annotated[Stress, POSITIVE]
    saturated_stress: Annotated[Stress, POSITIVE]
    saturation_rate: Annotated[Number, NOT_NEGATIVE]
    back_stress_moduli: Annotated[list[Annotated[Stress, NOT_NEGATIVE]], Field(max_length=3)]
    back_stress_rates: Annotated[list[Annotated[Number, NOT_NEGATIVE]], Field(max_length=3)]


class ScatterSection(Section):
    log10_C: Annotated[Number, Field(ge=0, le=1)] = 0.0  # the standard deviation of log10 C
    initial_size: Annotated[Number, Field(ge=0, le=2)] = 0.0  # its coefficient of variation
    percentiles: Annotated[list[Annotated[Number, Field(ge=0.1, le=99.9)]], Field(min_length=1, max_length=99)] = Field(
        default_factory=lambda: [1.0, 5.0, 10.0, 50.0, 90.0, 95.0, 99.0]
    )


class FatigueSection(LawSection):
    model: ModelName = "cycle-by-cycle"
    alloy: Alloy | None = None
    V_exponent: Annotated[Number, Field(ge=1, le=20)] | None = None
    A: Annotated[Number, Field(ge=-10, le=20)] | None = None
    wheeler_exponent: Exponent | None = None
    shut_off_ratio: Annotated[Number, Field(gt=1)] | None = None
    local_stress: LocalStressSection | None = None
    flow_stress: Annotated[Stress, POSITIVE] | None = None  # for collapse, in place of the yield stress
    bending_restraint: Literal["restrained", "free"] | None = None  # for the collapse of a surface crack
    biaxial_credit: bool | None = None  # whether a biaxial rate factor below 1 may slow the crack
    surface_factor: Annotated[Number, Field(gt=0, le=2)] = 1.0
    final_crack_length: Length | None = None
    final_crack_depth: Length | None = None
    final_crack_half_length: Length | None = None
    max_cycles: Annotated[Number, Field(ge=1)] | None = None
    scatter: ScatterSection | None = None

    @field_validator("alloy", mode="before")
    @classmethod
    def _either_spelling(cls, value: object) -> object:
        return "aluminium" if str(value).lower() == "aluminum" else value

    def require_an_end(self, *others: float | None) -> None:
        """Refuse a life that nothing but collapse would end. `others` are any J_c or final size from other tables."""
        if not (any(others) or self.given("K_c", "final_crack_length", "final_crack_depth", "final_crack_half_length")):
            raise ValueError(
                "a life needs a toughness or a final size, since the part may break long before it collapses: give "
                "fatigue.K_c or assessment.J_c, or else fatigue.final_crack_length (for a surface crack, "
                "final_crack_depth)"
            )

    def exponent_of_V(self, n: float) -> float:
        return self.V_exponent or FULLNESS_EXPONENTS.get(self.alloy or "", n)
