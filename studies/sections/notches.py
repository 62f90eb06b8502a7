"""The [assessment], [load] and [solver] tables of notches and joints."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from predictors.notches.energy import Mode
from studies.schema.quantities import ONE_OR_MORE, POSITIVE, Force, Intensity, Length, Number, Stress, Toughness
from studies.schema.section import Section
from studies.sections.solver import SolverSection

Energy = Annotated[Stress, POSITIVE]
Ratio = Annotated[Number, Field(ge=-100, le=100)]

# In [assessment], the tensile strength of a notched body is also a criterion of brittle fracture.
STRENGTH_KEY = "material.tensile_strength"


class Assessment(Section):
    #: The notch that each step repeats. By default it is the worst.
    notch: str | None = None
    #: The radius at which Wσ and Wτ are read.
    critical_radius: Length | None = None
    #: The radius of `W_mean`. The default is 0.28 mm, or less in a thin body.
    control_radius: Length | None = None
    #: The toughness. The critical energies are then those of a crack at this toughness.
    K_Ic: Annotated[Intensity, POSITIVE] | None = None
    J_c: Toughness | None = None
    #: Each sets a critical energy directly.
    W_sigma_c: Energy | None = None
    W_tau_c: Energy | None = None
    W_mean_c: Energy | None = None
    #: Here it is a criterion: it makes the critical `W_mean` σu²/2E, and with `K_Ic` it sets the control radius.
    tensile_strength: Energy | None = None
    #: It says that this specimen broke so under the case's largest load, which sets the critical radius.
    test_mode: Mode | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.K_Ic and self.J_c:
            self.one_of("K_Ic", "J_c")
        if self.test_mode and self.critical_radius:
            raise ValueError("test_mode sets critical_radius: give one or the other")
        if (self.W_sigma_c or self.W_tau_c) and not (self.critical_radius or self.test_mode):
            raise ValueError("W_sigma_c and W_tau_c need critical_radius, or test_mode to find it from a test")
        return self


class BlockSection(Section):
    maximum: Stress
    ratio: Ratio  # minimum over maximum
    cycles: Annotated[int, Field(ge=1, le=10**9)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.maximum * (1 - self.ratio) <= 0:
            raise ValueError("the minimum, ratio × maximum, must be below the maximum")
        return self


class BodyLoad(Section):
    #: The nominal stress at the surface.
    stress: Annotated[list[Stress], *ONE_OR_MORE] | None = None
    #: The punch's force, for a `fillet-weld` that has an `arm`.
    force: Annotated[list[Force], *ONE_OR_MORE] | None = None
    #: A cyclic load of constant amplitude.
    maximum: Stress | None = None
    ratio: Ratio | None = None
    #: Up to 20 tables of `maximum`, `ratio` and `cycles`, which repeat in order.
    blocks: Annotated[list[BlockSection], Field(min_length=1, max_length=20)] | None = None
    #: The load is tension or bending, or has this share of bending. Positive bending opens the first notch.
    mode: Literal["tension", "bending"] | None = None
    degree_of_bending: Annotated[Number, Field(ge=0, le=1)] | None = None
    #: The weld's residual stress, of either sign and up to the lowest yield stress.
    residual_stress: Stress = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("stress", "force", "maximum", "blocks")
        if (self.maximum is None) != (self.ratio is None):
            raise ValueError("give maximum and ratio together")
        if self.maximum is not None and self.maximum * (1 - (self.ratio or 0)) <= 0:
            raise ValueError("the minimum, ratio × maximum, must be below the maximum")
        if self.mode and self.degree_of_bending is not None:
            self.one_of("mode", "degree_of_bending")
        if self.residual_stress and not self.cycles:
            raise ValueError("residual_stress is for a cyclic load: give maximum and ratio, or blocks")
        return self

    @property
    def bending(self) -> float:
        return self.degree_of_bending or float(self.mode == "bending")

    @property
    def cycles(self) -> list[BlockSection]:
        """Empty unless the load is cyclic."""
        if self.maximum is None or self.ratio is None:
            return self.blocks or []
        return [BlockSection(maximum=self.maximum, ratio=self.ratio, cycles=1)]


class FieldLoad(Section):
    #: A `notch-field` takes its two coefficients or its two intensities, in MPa·mm^(1−λ).
    C_1: Number | None = None
    C_2: Number | None = None
    K_1: Number | None = None
    K_2: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.C_1 is None and self.C_2 is None) == (self.K_1 is None and self.K_2 is None):
            raise ValueError("give either C_1 and C_2, or the notch stress intensities K_1 and K_2")
        return self


class NotchSolver(SolverSection):
    #: `false` computes every cycle at a notch, up to 5,000.
    jump_cycles: bool = True
    #: The number of load steps from one peak to the next.
    half_cycle_steps: Annotated[int, Field(ge=1, le=200)] = 4
    #: The run stops here, or sooner once it is beyond the low-cycle range.
    max_cycles: Annotated[Number, Field(ge=1, le=1e12)] = 1e7
