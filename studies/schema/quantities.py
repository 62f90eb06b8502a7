"""The types of the numbers in a case file."""

from functools import partial
from typing import Annotated

from pydantic import BeforeValidator, Field

from spelling.numbers import to_number
from spelling.temperatures import per_kelvin


def measured_in(unit: str) -> BeforeValidator:
    return BeforeValidator(partial(to_number, unit=unit))


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


MAX_STEPS = 1000
# `Annotated[list[Stress], *ONE_OR_MORE]` takes one value or a list of them.
ONE_OR_MORE = (Field(min_length=1, max_length=MAX_STEPS), BeforeValidator(_as_list))
POSITIVE, NOT_NEGATIVE = Field(gt=0), Field(ge=0)

Number = Annotated[float, measured_in("")]
Length = Annotated[float, POSITIVE, measured_in("mm")]
Displacement = Annotated[float, measured_in("mm")]
Stress = Annotated[float, measured_in("MPa")]
Force = Annotated[float, measured_in("N")]
Angle = Annotated[float, measured_in("degree")]
Intensity = Annotated[float, measured_in("MPa*mm^0.5")]
Toughness = Annotated[float, POSITIVE, measured_in("N/mm")]
Expansion = Annotated[float, BeforeValidator(per_kelvin)]
