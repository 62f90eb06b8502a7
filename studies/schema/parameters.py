"""A part's named parameters, and the numbers that are formulas of them."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Annotated

from pydantic import BeforeValidator

from spelling.formulas import CONSTANTS, FUNCTIONS, number_or_formula, parse_formula, require_unreserved, value_of
from spelling.numbers import to_number
from studies.schema.section import naming

UNITS = "mm", "N", "MPa", "N*mm", "degree", "kelvin"  # a parameter with a unit is converted to the one of its kind
COORDINATES = "x", "y"

Lengthwise = Annotated[float | str, BeforeValidator(partial(number_or_formula, unit="mm"))]
Anglewise = Annotated[float | str, BeforeValidator(partial(number_or_formula, unit="degree"))]
Stresswise = Annotated[float | str, BeforeValidator(partial(number_or_formula, unit="MPa"))]
Forcewise = Annotated[float | str, BeforeValidator(partial(number_or_formula, unit="N"))]
Momentwise = Annotated[float | str, BeforeValidator(partial(number_or_formula, unit="N*mm"))]
Point = tuple[Lengthwise, Lengthwise]


def parameter_value(value: object) -> float | str:
    for unit in UNITS:
        with suppress(ValueError):
            return to_number(value, unit)
    if isinstance(value, str) and "°C" in value.replace("deg", "°"):
        raise ValueError("a temperature is a difference: give it as a bare number, in kelvins")
    return number_or_formula(value, "mm")


Parameter = Annotated[float | str, BeforeValidator(parameter_value)]


class Numbers:
    """Works out formulas. `values` are the parameters', in N, mm, MPa and degrees."""

    def __init__(self, parameters: Mapping[str, float | str]) -> None:
        self.values: dict[str, float] = {}
        self.used: set[str] = set()  # by formulas other than the parameters' own
        needs = self._needs = dict[str, frozenset[str]]()
        for name, value in parameters.items():
            with naming(f"parameters.{name}"):
                if not (name.isidentifier() and name.isascii()):
                    raise ValueError("a name has only plain letters, digits and _")
                require_unreserved(name)
                if name in (*COORDINATES, *CONSTANTS, *FUNCTIONS):
                    raise ValueError("formulas already have a meaning for this name")
                formula = parse_formula(str(value))
                formula.require(parameters)
                needs[name] = formula.names
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            raise ValueError(f"parameters: these depend on each other: {' → '.join(error.args[1])}") from None
        for name in order:
            with naming(f"parameters.{name}"):
                self.values[name] = value_of(parameters[name], self.values)

    @property
    def idle(self) -> list[str]:
        """The parameters that nothing uses, even through others."""
        used = set(self.used)
        for name in reversed(self.values):
            if name in used:
                used |= self._needs[name]
        return [name for name in self._needs if name not in used]

    def __call__(self, value: float | str) -> float:
        if isinstance(value, str):
            self.used |= parse_formula(value).names
        return value_of(value, self.values)

    def point(self, pair: Point) -> complex:
        return complex(self(pair[0]), self(pair[1]))

    def pair(self, pair: Point) -> tuple[float, float]:
        return self(pair[0]), self(pair[1])
