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
    #: The true stress and strain at fracture.
    fracture_stress: Annotated[Stress, POSITIVE]
    fracture_strain: Annotated[Number, Field(gt=0, le=5)]
    #: The cyclic yield stress, the value that it tends to, and Voce's rate.
    yield_stress: Annotated[Stress, POSITIVE]
    saturated_stress: Annotated[Stress, POSITIVE]
    saturation_rate: Annotated[Number, NOT_NEGATIVE]
    #: C and γ of up to three back stresses.
    back_stress_moduli: Annotated[list[Annotated[Stress, NOT_NEGATIVE]], Field(max_length=3)]
    back_stress_rates: Annotated[list[Annotated[Number, NOT_NEGATIVE]], Field(max_length=3)]


class ScatterSection(Section):
    #: The standard deviation of log10 C, and the first size's coefficient of variation. Both are lognormal and
    #: independent, about the case's values as medians.
    log10_C: Annotated[Number, Field(ge=0, le=1)] = 0.0
    initial_size: Annotated[Number, Field(ge=0, le=2)] = 0.0
    #: The percentiles of life to report.
    percentiles: Annotated[list[Annotated[Number, Field(ge=0.1, le=99.9)]], Field(min_length=1, max_length=99)] = Field(
        default_factory=lambda: [1.0, 5.0, 10.0, 50.0, 90.0, 95.0, 99.0]
    )


class FatigueSection(LawSection):
    #: The model of load interaction.
    model: ModelName = "cycle-by-cycle"
    #: It sets the defaults of the next two keys, and the threshold of the local-stress model.
    alloy: Alloy | None = None
    #: The exponent of a block's irregularity: by default 3.5 for steel, 3.35 for aluminium, or else n.
    V_exponent: Annotated[Number, Field(ge=1, le=20)] | None = None
    #: The constant of the equivalence model: by default 2 for steel and 1.8 for aluminium.
    A: Annotated[Number, Field(ge=-10, le=20)] | None = None
    #: The constants of Wheeler's model (1.5) and of Willenborg's (3).
    wheeler_exponent: Exponent | None = None
    shut_off_ratio: Annotated[Number, Field(gt=1)] | None = None
    #: The table of the local-stress model.
    local_stress: LocalStressSection | None = None
    #: The stress that decides collapse, in place of the mean of the yield and tensile strengths.
    flow_stress: Annotated[Stress, POSITIVE] | None = None
    #: Whether a surface crack's wall is kept from bending when its ligament collapses. By default it is.
    bending_restraint: Literal["restrained", "free"] | None = None
    #: Whether a biaxial rate factor below 1 may slow the crack.
    biaxial_credit: bool | None = None
    #: It multiplies ΔK at the ends of a surface crack. Newman and Raju used 0.9.
    surface_factor: Annotated[Number, Field(gt=0, le=2)] = 1.0
    #: The size at which growth stops. The last two are for a surface crack.
    final_crack_length: Length | None = None
    final_crack_depth: Length | None = None
    final_crack_half_length: Length | None = None
    #: Growth stops here, and the size is reported.
    max_cycles: Annotated[Number, Field(ge=1)] | None = None
    #: The life that is needed. The result says whether it is met, and `tolerable_flaws` are those that last so long.
    required_cycles: Annotated[Number, Field(ge=1)] | None = None
    #: The largest flaw that an inspection could miss, by the case's own keys, as in `{ crack_depth = 2 }`. Its life
    #: over the factor, which is 2 by default, is the interval between inspections.
    detectable_size: Annotated[dict[str, Length], Field(min_length=1)] | None = None
    inspection_factor: Annotated[Number, Field(ge=1, le=100)] | None = None
    #: The table of the life's scatter.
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
