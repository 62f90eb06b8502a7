"""The keys of [load] that are applied first: temperature, residual stress and initial stress."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, ValidationInfo

from geometries.first_loads import COMPONENTS, FirstLoads
from geometries.mesh import Floats
from spelling.formulas import number_or_formula, parse_formula
from spelling.temperatures import in_kelvins
from studies.schema.section import Section
from studies.sections.material import MaterialSection
from studies.sections.profiles import FILE_NAME, Profile
from studies.sections.welds import named_residual

Given = float | str | Profile  # a number, a formula of x, y and parameters, or a measured profile


def _reader(unit: str) -> Callable[[object, ValidationInfo], Given]:
    def read(value: object, info: ValidationInfo) -> Given:
        if isinstance(value, str) and FILE_NAME.fullmatch(value):
            value = {"file": value}
        if isinstance(value, Mapping | Profile):
            return Profile.model_validate(value).checked(unit, info)
        return number_or_formula(in_kelvins(value), "") if unit == "K" else number_or_formula(value, unit)

    return read


StressField = Annotated[Given, BeforeValidator(_reader("MPa"))]
TemperatureField = Annotated[Given, BeforeValidator(_reader("K"))]


class InitialStress(Section):
    xx: StressField | None = None
    yy: StressField | None = None
    zz: StressField | None = None
    xy: StressField | None = None


def _by_component(value: object) -> object:
    """One field alone is σ_yy."""
    components = isinstance(value, Mapping) and any(str(key).lower() in COMPONENTS for key in value)
    return value if components or isinstance(value, InitialStress) else {"yy": value}


def field_values(key: str, given: Given, parameters: Mapping[str, float], points: Floats) -> Floats:
    values: dict[str, Floats | float] = {**parameters, **dict(zip("xyz", points.T, strict=False))}
    try:
        found = given(values) if isinstance(given, Profile) else parse_formula(str(given))(values)
    except ValueError as error:
        raise ValueError(f"load.{key}: {error}") from None
    return found + np.zeros(len(points))


class FirstLoadsSection(Section):
    """What a family's [load] table extends."""

    #: The rise, in K, above the temperature at which the body is free of stress.
    temperature: TemperatureField | None = None
    #: The stress across the crack's place in the uncracked body. It acts as a pressure on the faces.
    residual_stress: Annotated[StressField, BeforeValidator(named_residual)] | None = None
    #: The stress in the whole uncracked body: σ_yy, or a table of `xx`, `yy`, `zz` and `xy`.
    initial_stress: Annotated[InitialStress, BeforeValidator(_by_component)] | None = None

    @property
    def fields(self) -> dict[str, Given]:
        """By their keys under [load]. A uniform residual stress is none, as every cracked model has that load."""
        given = {"temperature": self.temperature}
        if not isinstance(self.residual_stress, float):
            given["residual_stress"] = self.residual_stress
        given |= {f"initial_stress.{name}": value for name, value in self.initial_stress or ()}
        return {key: value for key, value in given.items() if value}

    @property
    def field_amplitudes(self) -> dict[str, float]:
        return {key.partition(".")[0]: 1.0 for key in self.fields}

    @property
    def first(self) -> dict[str, float]:
        """The amplitudes of the loads that are applied before the others."""
        amplitudes = self.field_amplitudes
        if isinstance(self.residual_stress, float) and self.residual_stress:
            amplitudes["residual_stress"] = self.residual_stress
        return amplitudes

    @property
    def _formulas(self) -> dict[str, str]:
        return {key: given.along if isinstance(given, Profile) else str(given) for key, given in self.fields.items()}

    @property
    def parameters_used(self) -> set[str]:
        return {name for text in self._formulas.values() for name in parse_formula(text).names} - {"x", "y"}

    def check_fields(
        self, state: str, materials: Mapping[str, MaterialSection], parameters: Mapping[str, float] | None = None
    ) -> None:
        """Refuse what is wrong before there is a mesh. `materials` are by the names of their tables."""
        for key, text in self._formulas.items():
            try:
                parse_formula(text).require([*"xyz"[: 2 + (state == "solid")], *(parameters or ())])
            except ValueError as error:
                raise ValueError(f"load.{key}: {error}") from None
        for table, material in materials.items():
            if self.temperature and material.thermal_expansion is None:
                raise ValueError(f"load.temperature needs {table}.thermal_expansion")
        if state == "plane-stress" and "initial_stress.zz" in self.fields:
            raise ValueError("load.initial_stress.zz: a body in plane stress has none")

    def first_loads(self, parameters: Mapping[str, float] | None = None) -> FirstLoads:
        """For `Preloaded(specimen, ...)`, whose models then take the amplitudes in `first`."""
        fields = {key: partial(field_values, key, given, parameters or {}) for key, given in self.fields.items()}
        initial = {name: fields[key] for name in COMPONENTS if (key := f"initial_stress.{name}") in fields}
        return FirstLoads(fields.get("temperature"), fields.get("residual_stress"), initial)

    @property
    def first_words(self) -> dict[str, str]:
        """For a drawing's notes."""
        words = {}
        uniform = {"residual_stress": self.residual_stress} if self.residual_stress else {}
        for key, given in (uniform | self.fields).items():
            unit = "K" if key == "temperature" else "MPa"
            if isinstance(given, Profile):
                words[key] = f"a profile of {len(given.points or ()):,} points along {given.along}"
            else:
                words[key] = f"{given} {unit}" if isinstance(given, str) else f"{given:g} {unit}"
        return words
