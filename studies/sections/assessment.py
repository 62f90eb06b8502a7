"""The keys of [assessment] that every cracked body takes."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from assessments.tearing import Resistance
from caveats import Caveat
from predictors.plates.resistance import ResistanceFit, fit_resistance, is_scattered
from studies.schema.curves import Pairs, origin_of
from studies.schema.quantities import POSITIVE, Intensity, Length, Number, Toughness
from studies.schema.readings import Reading
from studies.schema.section import Section, note_reading
from studies.sections.metals import StrengthKeys
from studies.sections.resistance import resistance_points, resistance_reading
from studies.sections.toughness import MEASURED, ToughnessKeys

CLOSED_FORM = "closed-form"
FINITE_ELEMENTS = "finite-elements"  # as a method, it has `life` solve the body at each size
Factor = Annotated[Number, Field(ge=1, le=10)]
MOST_LENGTHS = 100
Methods = Literal["finite-elements", "elastic"]


def _lengths(value: object) -> object:
    if isinstance(value, list | tuple) and not 0 < len(value) <= MOST_LENGTHS:
        raise ValueError(f"give from 1 to {MOST_LENGTHS} half lengths")
    return value if isinstance(value, bool | list | tuple) else [value]


class PowerResistance(Section):
    """J_R = coefficient·Δa^exponent, with Δa in mm."""

    coefficient: Toughness
    exponent: Annotated[Number, Field(gt=0, le=1)]


class SafetyFactors(Section):
    #: On the primary stresses, on the flaw's sizes, on the toughness as K, and on the yield and tensile strengths.
    stress: Factor = 1.0
    size: Factor = 1.0
    toughness: Factor = 1.0
    strength: Factor = 1.0


class AssessmentKeys(StrengthKeys, ToughnessKeys):
    #: The toughness. The two mean the same, with J_c = K_c²/E′.
    J_c: Toughness | None = None
    K_c: Annotated[Intensity, POSITIVE] | None = None
    #: A closed form by name. `finite-elements` has `life` solve the body, and `elastic` says that it stays elastic
    #: until it breaks.
    method: str | None = None
    #: For BS 7910's route alone. Our own loads have none.
    safety_factors: SafetyFactors | None = None
    #: Whether to give `limit_stress`, the collapse load without hardening.
    limit_load: bool | None = None
    #: Whether to find the critical size of a plane crack.
    critical_crack_length: bool | None = None
    #: Whether to give the tolerable depth against length; or the half lengths at which to give it.
    tolerable_flaws: Annotated[bool | list[Length], BeforeValidator(_lengths)] | None = None
    #: The J–R curve, as `{ coefficient, exponent }` of J = coefficient·Δa^exponent.
    resistance: PowerResistance | None = None
    #: The J–R curve, as pairs of one tip's extension and J, or as a file.
    resistance_curve: Pairs | None = None
    #: Whether to smooth those points. By default that is done only if they scatter.
    fit_resistance: bool | None = None

    @model_validator(mode="before")
    @classmethod
    def _without_a_surface_cracks_keys(cls, data: object, info: ValidationInfo) -> object:
        """In format 1, the life of any specimen may have them."""
        if not (isinstance(data, Mapping) and info.context and info.context.get("cyclic")):
            return data
        unused = [key for key in ("beta_distance", "averaging_radius") if key in data and key not in cls.model_fields]
        for key in unused:
            note_reading(info, Reading("", warnings=[Caveat("skipped", f"assessment.{key} is for a surface crack")]))
        return {key: value for key, value in data.items() if key not in unused}

    @field_validator("resistance_curve", mode="wrap")  # so that the pairs keep their origin
    @classmethod
    def _read_curve(cls, value: object, _: object, info: ValidationInfo) -> Pairs:
        return resistance_points(value, info)

    @property
    def critical_size(self) -> Literal["same-shape", "same-length"] | None:
        """Whether that is asked for, and what a flaw with two sizes keeps on the way."""
        return "same-shape" if self.critical_crack_length else None

    @cached_property
    def resistance_fit(self) -> ResistanceFit | None:
        extension, J = np.transpose(self.resistance_curve or ())
        if self.fit_resistance is False:
            if extension[0] < 0 or J.min() < 0 or not (np.diff(extension) > 0).all():
                raise ValueError("extensions must rise from point to point, and neither they nor J may be negative")
            return None
        return fit_resistance(extension, J) if self.fit_resistance or is_scattered(extension, J) else None

    @property
    def J_R(self) -> Resistance | None:
        """The curve that is used: the power law, the given points, or the fit to them."""
        power = self.resistance
        if power is not None:
            return Resistance(lambda grown: float(power.coefficient * grown**power.exponent))
        if self.resistance_curve is None:
            return None
        fit = self.resistance_fit
        extension, J = (fit.extension, fit.J) if fit else np.transpose(self.resistance_curve)
        return Resistance(lambda grown: float(np.interp(grown, extension, J)), (extension[0], extension[-1]))

    @model_validator(mode="after")
    def _check_toughness(self, info: ValidationInfo) -> Self:
        if len(given := self.given("J_c", "K_c", *MEASURED)) > 1:
            self.one_of(*given)
        if self.resistance is not None:
            self.one_of("resistance", "resistance_curve")
        if self.resistance_curve is None:
            if self.fit_resistance is not None:
                raise ValueError("fit_resistance needs a resistance_curve")
            return self
        try:
            fit = self.resistance_fit
        except ValueError as error:
            raise ValueError(f"{origin_of(self.resistance_curve).file or 'resistance_curve'}: {error}") from None
        note_reading(info, resistance_reading(self.resistance_curve, fit))
        # A copy says that it is fitted, lest it pass for a run that was stored when the same points were joined up.
        return self if fit is None else self.model_copy(update={"fit_resistance": True})


class PlainAssessment(AssessmentKeys):
    """Of a body that has no closed forms to choose among."""

    method: Methods | None = None
