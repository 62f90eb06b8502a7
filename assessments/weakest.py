"""One body under several loadings, of which the worst counts."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from driving import Critical, Driver, Driving, Floats, Flow, Size

Member = TypeVar("Member", bound=Driver)


class Weakest(Driver):
    def __init__(self, members: Sequence[Driver]) -> None:
        first = members[0]
        self.members, self.size, self.edges, self.largest = members, first.size, first.edges, first.largest
        self.precision = first.precision

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        return self.members[0].dimensions(sizes)

    def sized(self, size: Size) -> "Weakest":
        return Weakest([member.sized(size) for member in self.members])

    def outside(self, for_J: bool = False) -> list[str]:
        return self.members[0].outside(for_J)

    def elastic_J(self, load: float) -> float:
        return max(member.elastic_J(load) for member in self.members)

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        return min((member.load_at_J(J, with_error) for member in self.members), key=lambda each: each.load)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        return min((member.limit_load(flow, with_error) for member in self.members), key=lambda each: each.load)

    def driving(self, highest: float) -> Driving:
        return max((member.driving(highest) for member in self.members), key=lambda each: each.J.max(initial=0))

    def load_ratios(self, loads: Floats, yield_stresses: Mapping[str, float]) -> Floats:
        return np.asarray(np.max([member.load_ratios(loads, yield_stresses) for member in self.members], axis=0))

    def relaxed(self) -> "Weakest | None":
        relaxed = [each for each in (member.relaxed() for member in self.members) if each is not None]
        return Weakest(relaxed) if relaxed else None


def weakest_of(drivers: Sequence[Driver]) -> Driver:
    return drivers[0] if len(drivers) == 1 else Weakest(drivers)


def members_of(driver: Driver, kind: type[Member]) -> list[Member]:
    """The drivers that `weakest_of` was given, which were all of this kind."""
    members = driver.members if isinstance(driver, Weakest) else [driver]
    return [member for member in members if isinstance(member, kind)]
