"""The [scatter] table: a distribution for any number of a case, about that number as its median."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from studies.schema.quantities import POSITIVE, Number
from studies.schema.section import Section

NORMAL, MOST_INPUTS = NormalDist(), 20
WIDTHS = {"normal": ("cov", "deviation"), "lognormal": ("cov", "deviation"), "weibull": ("shape",)}
WIDTHS["uniform"] = ("half_width",)


def below(place: float) -> float:
    """The probability below so many standard deviations. It keeps its digits in the lower tail."""
    return math.erfc(-place / math.sqrt(2)) / 2


class Distribution(Section):
    #: A normal one is cut off at 0, unless its number may be negative.
    distribution: Literal["normal", "lognormal", "weibull", "uniform"]
    #: For the first two, the coefficient of variation; or the standard deviation, in N, mm, MPa or °C.
    cov: Annotated[Number, Field(gt=0, le=5)] | None = None
    deviation: Annotated[Number, POSITIVE] | None = None
    #: Weibull's exponent, and half of a uniform distribution's range.
    shape: Annotated[Number, Field(ge=0.5, le=200)] | None = None
    half_width: Annotated[Number, POSITIVE] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        own = WIDTHS[self.distribution]
        if others := self.given(*{key for keys in WIDTHS.values() for key in keys}.difference(own)):
            raise ValueError(f"a {self.distribution} distribution takes {' or '.join(own)}, not {others[0]}")
        self.one_of(*own)
        return self

    def at(self, place: float, median: float, is_signed: bool) -> float:
        """The value that is as likely to be exceeded as a standard normal variable's `place`."""
        if self.half_width:
            return median + self.half_width * (2 * below(place) - 1)
        if self.shape:
            exceeded = -math.log(below(-place)) if place > 0 else -math.log1p(-below(place))
            return float(median * (exceeded / math.log(2)) ** (1 / self.shape))
        deviation = self.deviation or (self.cov or 0) * abs(median)
        if self.distribution == "lognormal":
            variance = math.log1p(self.cov**2) if self.cov else math.log(0.5 + math.hypot(0.5, deviation / median))
            return median * math.exp(place * math.sqrt(variance))
        cut = 0.0 if is_signed else below(-median / deviation)
        kept = (
            -NORMAL.inv_cdf((1 - cut) * below(-place)) if place > 0 else NORMAL.inv_cdf(cut + (1 - cut) * below(place))
        )
        return median + deviation * kept


def _flat(table: Any, prefix: str = "") -> Any:
    """A dotted key without quotes is a table within a table."""
    if not isinstance(table, Mapping):
        return table
    found: dict[str, Any] = {}
    for key, value in table.items():
        is_nested = isinstance(value, Mapping) and value and all(isinstance(each, Mapping) for each in value.values())
        found |= _flat(value, f"{prefix}{key}.") if is_nested else {f"{prefix}{key}": value}
    return found


Scatter = Annotated[dict[str, Distribution], Field(max_length=MOST_INPUTS), BeforeValidator(_flat)]
