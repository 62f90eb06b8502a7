"""The [material] and [weld] tables, with the keys of cyclic plasticity and of the critical work."""

from functools import cached_property, partial
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from fem.materials import Chaboche
from fem.materials.base import Elastic, Material
from predictors.notches.calibrating import STEEL_STRENGTHS, can_estimate, on_tensile_strength
from predictors.notches.cyclic_law import StableLoop
from predictors.notches.strain_life import Calibration
from predictors.tensile.work_density import critical_work, equal_area_bilinear, equal_area_yield_stress
from spelling.numbers import to_number
from studies.schema.quantities import NOT_NEGATIVE, POSITIVE, Number, Stress
from studies.schema.readings import Reading
from studies.schema.section import note_reading
from studies.sections.material import MaterialSection
from studies.sections.strain_life import StrainLife

PROOF_STRAIN = 0.002
BackStress = tuple[Annotated[Stress, POSITIVE], Annotated[Number, NOT_NEGATIVE]]


class NotchMaterial(MaterialSection):
    #: Pairs of Chaboche's C and γ.
    back_stresses: Annotated[list[BackStress], Field(min_length=1, max_length=8)] | None = None
    #: Voce's σ∞ and b.
    saturation_stress: Annotated[Stress, POSITIVE] | None = None
    saturation_rate: Annotated[Number, POSITIVE] | None = None
    #: Voce's σ0, where it is not the yield stress.
    cyclic_yield_stress: Annotated[Stress, POSITIVE] | None = None
    #: With `W_c` and no cyclic law, `curve` is replaced by this law of the same area. The default is bilinear.
    idealisation: Literal["bilinear", "perfectly-plastic"] | None = None
    #: A constant critical work. `published` is the area under the true `curve`.
    W_c: float | Literal["published"] | None = None
    #: Tests or a handbook's constants. They give the critical work, and the cyclic law unless that is given.
    strain_life: StrainLife | None = None

    @field_validator("W_c", mode="before")  # or a refusal would name both halves of its type
    @classmethod
    def _read_work(cls, value: object) -> object:
        if value in (None, "published"):
            return value
        if isinstance(value, str) and value.isalpha():
            raise ValueError(f'must be a number in MPa or "published", not {value!r}')
        work = to_number(value, "MPa")
        if work <= 0:
            raise ValueError(f"must be greater than 0, not {work:g}")
        return work

    @model_validator(mode="after")
    def _check_cyclic(self, info: ValidationInfo) -> Self:
        if (self.saturation_stress is None) != (self.saturation_rate is None):
            raise ValueError("give saturation_stress and saturation_rate together")
        if self.idealisation and (self.curve is None or self.is_chaboche):
            raise ValueError("idealisation needs a curve, and takes the place of back_stresses and saturation_stress")
        if self.cyclic_yield_stress and not self.is_chaboche:
            raise ValueError("cyclic_yield_stress goes with back_stresses or saturation_stress")
        if self.is_chaboche and self.law_name == "elastic":
            raise ValueError("cyclic hardening also needs yield_stress, or a curve")
        if self.W_c == "published" and self.curve is None:
            raise ValueError('W_c = "published" is the area under a true curve up to fracture: give that, or a number')
        if self.strain_life is None:
            return self
        if keys := self.given("W_c", "idealisation"):
            raise ValueError(f"strain_life takes the place of {keys[0]}: give one or the other")
        try:
            tests, taken, warnings = self.strain_life.read(self.youngs_modulus, info)
            checked = self.model_copy(update={"strain_life": tests})
            _ = checked.calibrated  # tests that cannot be used are refused now
        except ValueError as error:
            raise ValueError(f"strain_life: {error}") from None
        if self.strain_life.file:
            note_reading(info, Reading(self.strain_life.file, taken, warnings))
        return checked

    @property
    def is_chaboche(self) -> bool:
        return self.back_stresses is not None or self.saturation_stress is not None

    @property
    def _has_only_strengths(self) -> bool:
        """A cyclic law, and the published criterion, keep to the law that is given."""
        return super()._has_only_strengths and not self.is_chaboche and self.W_c is None

    @property
    def _own_loop(self) -> StableLoop | None:
        if not self.is_chaboche:
            return None
        law = self.cyclic()
        return StableLoop(self.youngs_modulus, law.saturation_stress or law.yield_stress, law.back_stresses)

    @cached_property
    def calibrated(self) -> Calibration | None:
        return self.strain_life.calibrate(self.youngs_modulus, self._own_loop) if self.strain_life else None

    def lack_for_cycles(self, strength: float | None) -> str | None:
        """What else it would need to give cycles to crack start, if this is its tensile strength."""
        if self.strain_life is not None:
            return None
        if self.law_name == "elastic":
            return "a metal that yields: give yield_stress, a curve or strain_life"
        if self.W_c is not None or (strength and can_estimate(strength, self.youngs_modulus)):
            return None
        published = "W_c asks for the published criterion, whose lives are far too short"
        if strength is None:
            return f"strain_life, or a steel's tensile_strength to estimate it from; {published}"
        return "strain_life, which is estimated only for steels of {} to {} MPa; {}".format(*STEEL_STRENGTHS, published)

    def critical_work(self, strength: float | None) -> Calibration | float:
        """The published criterion's constant if that is asked for, or else a calibration on the best that is known."""
        if self.W_c is not None:
            return critical_work(self.youngs_modulus, *self.flow) if self.W_c == "published" else self.W_c
        return self.calibrated or on_tensile_strength(strength or 0.0, self.youngs_modulus, self._own_loop)

    def residual_limit(self, work: Calibration | float) -> float:
        """The yield stress. A fitted law is rounded, and leaves its straight line far below its proof stress."""
        if isinstance(work, Calibration):
            return max(float(work.loop.stress(PROOF_STRAIN)), self.reference_stress or 0)
        return self.under_cycles(work).flow_stress

    def build(self) -> Material:
        """The law for a load that only rises."""
        only_hardening = self.is_chaboche and self.law_name == "perfectly-plastic"
        return self.cyclic() if self.idealisation or only_hardening else super().build()

    def build_elastic(self) -> Elastic:
        return Elastic(self.youngs_modulus, self.poisson_ratio, thermal_expansion=self.thermal_expansion or 0.0)

    def under_cycles(self, work: Calibration | float) -> Material:
        """A calibration goes with its own law. Otherwise a Python caller's law is cycled as it is, unless a curve."""
        if isinstance(work, Calibration):
            return self.cyclic(work)
        return self._given if self._given is not None and self.curve is None else self.cyclic()

    def cyclic(self, fit: Calibration | None = None) -> Chaboche:
        """The law under reversals. A bilinear law or a curve hardens kinematically, as metals do."""
        E = self.youngs_modulus
        law = partial(Chaboche, E, self.poisson_ratio, thermal_expansion=self.thermal_expansion or 0.0)
        if fit is not None and not self.is_chaboche:
            return law(fit.loop.yield_stress, fit.loop.back_stresses)
        if self.is_chaboche:
            first = self.cyclic_yield_stress or self.yield_stress or self.flow[1][0]
            return law(first, tuple(self.back_stresses or ()), self.saturation_stress, self.saturation_rate or 0.0)
        first, slope = self.bilinear
        return law(first, ((slope / (1 - slope / E), 0.0),) if slope > 0 else ())

    @property
    def bilinear(self) -> tuple[float, float]:
        """The yield stress and the tangent modulus: its own, or those that give the area of its curve."""
        if self.idealisation == "perfectly-plastic":
            return equal_area_yield_stress(self.youngs_modulus, *self.flow), 0.0
        if self.curve is not None:
            return self.flow[1][0], equal_area_bilinear(self.youngs_modulus, *self.flow)
        if self.yield_stress is None or self.law_name not in ("bilinear", "perfectly-plastic"):
            raise ValueError(f"a cyclic load needs back_stresses, a bilinear law or a curve, not a {self.law_name} law")
        return self.yield_stress, self.hardening_modulus or 0.0
