"""The keys of [assessment] that give a toughness as it was measured."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from assessments import toughness
from assessments.toughness import WINDOW, MasterFit, Steel
from caveats import Caveat
from driving.working import Working
from spelling.temperatures import in_celsius
from studies.output.result import Result
from studies.schema.quantities import POSITIVE, Length, Number, measured_in
from studies.schema.section import Section

Temperature = Annotated[float, BeforeValidator(in_celsius)]
Positive = Annotated[Number, POSITIVE]
MEASURED = "CTOD_c", "charpy", "master_curve"


class MasterCurve(Section):
    #: The reference temperature; or that at which the Charpy energy is 27 J, whose scatter about T0 is then included.
    T0: Temperature | None = None
    T27J: Temperature | None = None
    #: Tests to which T0 is fitted: rows of temperature, toughness, thickness and ligament. `file` may give them.
    tests: Annotated[list[tuple[Temperature, Positive, Length, Length]], Field(min_length=1)] | None = None
    #: Whether their toughness is J, or K in MPa·√mm.
    measure: Literal["J", "K"] | None = None
    #: The probability of cleavage that the toughness stands for. With `[scatter]`, it scatters too.
    probability: Annotated[Number, Field(ge=1e-15, le=0.999)] = 0.05

    @model_validator(mode="before")
    @classmethod
    def _read(cls, data: object, info: ValidationInfo) -> object:
        if not (isinstance(data, Mapping) and "file" in map(str.lower, data)):
            return data
        from studies.readers.toughness import ToughnessFile

        own = {key: value for key, value in data.items() if key.lower() in map(str.lower, cls.model_fields)}
        return own | ToughnessFile.model_validate({key: data[key] for key in data.keys() - own.keys()}).read(info)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.one_of("T0", "T27J", "tests") == "tests") != (self.measure is not None):
            raise ValueError('tests go with measure = "J" or "K"')
        return self

    def fit(self, steel: Steel) -> MasterFit:
        temperature, measured, thickness, ligament = np.transpose(self.tests or ())
        K = steel.K_of(measured) if self.measure == "J" else measured / 1000**0.5
        return toughness.fit_master_curve(steel, temperature, K, thickness, ligament)


class ToughnessKeys(Section):
    #: In place of `J_c`, a critical CTOD.
    CTOD_c: Annotated[Length, Field(le=10)] | None = None
    #: Or a ferritic steel's Charpy energy at the service temperature, in J.
    charpy: Annotated[float, Field(ge=3, le=500), measured_in("J")] | None = None
    #: Or its Master Curve, and the temperature at which that is read, in °C.
    master_curve: MasterCurve | None = None
    service_temperature: Temperature | None = None
    #: For those two, the length of the front. By default it is the thickness; or for a crack in a wall, the
    #: greater of twice that and its own length.
    front_length: Length | None = None

    @model_validator(mode="after")
    def _check_measured(self) -> Self:
        if (self.master_curve is None) != (self.service_temperature is None):
            raise ValueError("master_curve and service_temperature go together")
        if self.front_length and not self.given("charpy", "master_curve"):
            raise ValueError("front_length goes with charpy or master_curve")
        return self

    def converted(self, steel: Steel, front: float | None) -> Result:
        """With `J_c` among its data, and the working that leads to it. `front` is the body's own length of front."""
        found, front = Result("", {}), self.front_length or front
        if self.CTOD_c:
            work = toughness.of_CTOD(steel, self.CTOD_c)
        elif front is None:
            raise ValueError("this body has no thickness, and cleavage depends on it: give front_length")
        elif self.charpy:
            work = toughness.of_charpy(steel, self.charpy, front)
        else:
            work, found = self._on_master_curve(steel, front)
        J_c, key = float(np.asarray(work.values["J_c"])), self.given(*MEASURED)[0]
        of_front = "" if self.CTOD_c else f", for a front of {front:.4g} mm"
        note = f"From {key}, J_c = {J_c:.4g} N/mm{of_front}. No error includes the scatter of that conversion."
        return Result("", {"J_c": J_c}, notes=[note], working=[work]).joined(found)

    def _on_master_curve(self, steel: Steel, front: float) -> tuple[Working, Result]:
        curve, temperature = self.master_curve, self.service_temperature
        assert curve is not None and temperature is not None
        if curve.tests:
            fit = curve.fit(steel)
            note = (
                f"T0 = {fit.T0:.1f} ± {fit.deviation:.1f} °C, from {fit.used} tests, {fit.censored} of them censored."
            )
            found = Result("", {"T0": fit.T0, "T0_deviation": fit.deviation}, notes=[note])
        elif curve.T27J is not None:
            found = Result("", {"T0": toughness.T0_of_charpy(curve.T27J, temperature, curve.probability)})
        else:
            found = Result("", {"T0": curve.T0})
        if abs(apart := temperature - found.data["T0"]) > WINDOW:
            remedy = "it is held at its last value, and tearing is not checked" if apart > 0 else "it is extrapolated"
            text = (
                f"the Master Curve ends {WINDOW:g} °C from T0, and the service temperature is {apart:+.0f} °C from it"
            )
            found = found.joined(Result("", {}, [Caveat("extrapolated", f"{text}: {remedy}")]))
        return toughness.of_master_curve(steel, found.data["T0"], temperature, front, curve.probability), found
