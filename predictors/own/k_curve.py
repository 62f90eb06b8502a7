"""The driver of a body that is known only by its K against the size of its crack."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from approximating.interpolation import monotone
from driving import NEVER, Critical, Driver, Driving, Floats, Flow, Size


def interpolated_K(sizes: Floats, K: Floats) -> Callable[[Floats], Floats]:
    """K at any size, by a monotone cubic through the logarithms of K/√a."""
    shape = monotone(sizes, np.log(K / np.sqrt(sizes)))
    return lambda at: np.exp(shape(at)) * np.sqrt(at)


@dataclass(frozen=True, eq=False)
class KCurve(Driver):
    """K for a unit load at rising `sizes`. K/√a is interpolated by a monotone cubic, and never extrapolated."""

    size: Size = field()
    sizes: Floats
    K: Floats
    plane_modulus: float
    tips: int = 1
    error: float = math.nan  # of K
    yields: bool = False  # if so, K does not give J
    turned: bool = False

    def __post_init__(self) -> None:
        vars(self).update(largest=(float(self.sizes[-1]),), edges=(math.inf,))

    def sized(self, size: Size) -> "KCurve":
        return replace(self, size=size)

    def outside(self, for_J: bool = False) -> list[str]:
        if self.sizes[0] * (1 - 1e-9) <= self.size[0] <= self.sizes[-1] * (1 + 1e-9):
            return []
        which = "shorter" if self.size[0] < self.sizes[0] else "longer"
        return [f"a crack of {self.size[0] * self.tips:.3g} mm is {which} than any in the K table"]

    @cached_property
    def _unit_K(self) -> Callable[[Floats], Floats]:
        return interpolated_K(self.sizes, self.K)

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        return self._unit_K(sizes), 0 * sizes

    def K_errors(self) -> Floats:
        return np.full((2, 1), self.error)

    def elastic_J(self, load: float) -> float:
        return float(load * self.intensities(np.array(self.size))[0][0]) ** 2 / self.plane_modulus

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        if self.turned:
            return NEVER
        if self.yields:
            reason = (
                "a table of K has neither the J nor the limit load of a metal that yields. Give the body as a "
                'specimen or a part; or, if it stays elastic until it breaks, say so with assessment.method = "elastic"'
            )
            return Critical(0.0, beyond=reason)
        return Critical(math.sqrt(J / self.elastic_J(1.0)), None if math.isnan(self.error) else self.error)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        return NEVER

    def driving(self, highest: float) -> Driving:
        loads = np.linspace(0, highest, 100)
        return Driving(loads, *[self.elastic_J(1.0) * loads**2] * 2)

    def reversed(self) -> "KCurve":
        return replace(self, turned=not self.turned)
