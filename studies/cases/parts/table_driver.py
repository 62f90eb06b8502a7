"""The drivers of a part by its table: at its own crack, and along the parameter that is that crack's length."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from assessments.ligament import SMALL_LIGAMENT, least_ligament
from caveats import Caveat
from driving import MIXED, NEVER, Critical, Driver, Driving, Floats, Flow
from driving.stations import Stations
from geometries.parts.sides import Side, crossings
from predictors.arrays import first_crossing
from studies.cases.parts.table_contents import LIMIT
from studies.cases.parts.table_sweep import Sweep
from studies.cases.parts.table_values import PartTable

FURTHEST = 2.0  # times the table's highest load, when the load at a J is extrapolated
ALIKE = 0.02  # between tips that one parameter moves
IDLE = 0.3  # of the leading tip's K: a weaker tip grows under 3% as fast


@dataclass(frozen=True, eq=False)
class TableDriver(Driver):
    part: PartTable
    extrapolate: bool
    way: float = 1.0  # -1 if the loads are turned round

    @property
    def _yields(self) -> bool:
        return self.part.case.yields and self.part.case.assessment.method != "elastic"

    def elastic_J(self, load: float) -> float:
        return float(self.part.elastic([self.way * load])["J_elastic"].value.max())

    def _load_at(self, J: float, highest: float, margins: float = 0.0) -> float | None:
        """The least at which any open tip's J, with so many margins, reaches `J`."""

        def excess(loads: Floats) -> Floats:
            elastic = self.part.elastic(self.way * loads)
            found = self.part.J(self.way * loads) if self._yields else elastic["J_elastic"]
            driven = elastic["K_I"].value > -np.abs(elastic["K_II"].value)
            return np.asarray((driven * (found.value + (margins * found.margin if margins else 0))).max(axis=0) - J)

        while not self._yields and excess(np.array([highest]))[0] < 0 and highest < 1e30:
            highest *= 10
        return first_crossing(excess, highest)

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        part, highest = self.part, abs(self.part.highest)
        if (np.diff(part.elastic([0.0, self.way])["K_I"].value) < 0).all():
            return NEVER
        load = self._load_at(J, highest * (FURTHEST if self.extrapolate else 1))
        if load is None:
            return Critical(
                highest, beyond=f"J stays below it up to a factor of {highest:g}: widen the study, or solve"
            )
        problems = part.outside([self.way * load] if self._yields else [])
        if problems and not self.extrapolate:
            return Critical(0.0, beyond=f"{'; '.join(problems)}. Widen the study, or solve")
        caveats = [Caveat("extrapolated", f"extrapolated: {text}", text) for text in problems]
        if problems or not (load and with_error) or np.isnan(part.J([load]).margin).any():
            return Critical(load, None, caveats)
        ends = [self._load_at(J, FURTHEST * highest, margins) for margins in (1, -1)]
        return Critical(load, max(abs(end / load - 1) for end in ends if end is not None))

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        """Several metals are all taken to gain as little over their yield stresses as the one that gains least."""
        part, table = self.part, self.part.table
        if not part.case.specimen.loads:  # a body that is only moved cannot collapse
            return NEVER
        if LIMIT not in table.fits:
            return Critical(0.0, beyond=f"table {table.name} has no limit load: run its study again")
        materials = part.case.materials_by_region
        gain = min(stress / (materials[name].reference_stress or np.inf) for name, stress in flow.stresses.items())
        point: dict[str, Any] = {axis.name: axis.high for axis in table.axes} | dict(part.match.point)
        load, error = (float(read(LIMIT, extrapolate=True, **point)) for read in (table, table.error_at))
        error += table.provenance.get("errors_of_runs", {}).get(LIMIT, {}).get("max", math.nan)
        return Critical(gain * load / abs(part.match.load), None if part.outside() or math.isnan(error) else error)

    def driving(self, highest: float) -> Driving:
        loads = np.linspace(0, min(highest, abs(self.part.highest)) if self._yields else highest, 200)
        return Driving(
            loads, self.part.J(loads).value.max(axis=0), self.part.elastic(loads)["J_elastic"].value.max(axis=0)
        )

    def reversed(self) -> "TableDriver":
        return replace(self, way=-self.way)


class SweptDriver(Stations):
    """The tips that move all go at the pace of the one with the highest K under the load `peak`."""

    def __init__(self, along: Sweep, peak: float, extrapolate: bool) -> None:
        self.along, self.peak, self._extrapolate, self._drive = along, peak, extrapolate, along.drive(peak)
        self.part = along.parts[along.start]
        self._leaders = [along.moving[i] for i in self._drive[:, along.moving].argmax(axis=1)]
        self.crack_name = along.crack_of(self._leaders[along.start])
        self.tips = sum(along.crack_of(tip) == self.crack_name for tip in along.moving)
        lengths = along.lengths(self.crack_name)
        super().__init__(lengths / self.tips, lengths, along.start)

    def at_station(self, number: int) -> TableDriver:
        return TableDriver(self.along.parts[number], self._extrapolate)

    @cached_property
    def _K(self) -> tuple[Any, Floats]:
        """K/√a of the leading tip against the size, under a unit load and under none; and its relative errors."""
        from scipy.interpolate import PchipInterpolator

        values, margins = np.empty((2, 2, len(self.stations)))
        for i, (part, tip) in enumerate(zip(self.along.parts, self._leaders, strict=True)):
            K = part.elastic([0.0, part.highest])["K_I"]
            values[:, i] = np.diff(K.value[tip])[0] / part.highest, K.value[tip, 0]
            margins[:, i] = K.margin[tip].sum() / abs(part.highest), K.margin[tip, 0]
        errors = margins / np.where(values == 0, np.inf, np.abs(values))
        shapes = PchipInterpolator(self.stations, values / np.sqrt(self.stations), axis=1)
        return shapes, errors * (np.nan if self.part.outside() else 1)

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        unit, held = self._K[0](np.clip(sizes, self.stations[0], self.stations[-1])) * np.sqrt(sizes)
        return unit, held

    def K_errors(self) -> Floats:
        return np.array([np.interp(self.size, self.stations, errors) for errors in self._K[1]])

    def passed(self, size: float) -> Iterator[tuple[str, PartTable]]:
        """The parts from the case's own up to this size, each with words that say from where."""
        for i in range(self.start, int(np.searchsorted(self.stations, size, "right"))):
            yield f"from a length of {self.lengths[i]:.4g} mm", self.along.parts[i]

    def caveats(self, part: PartTable, since: str) -> Iterator[Caveat]:
        """Of growth through one of its parts."""
        along, grow_freely = self.along, "[growth] lets each tip find its own path and pace"
        number, names = along.parts.index(part), [tip.name for tip in part.tips]
        lead, K = self._leaders[number], self._drive[number]
        K_II = abs(part.elastic([self.peak])["K_II"].value[lead, 0])
        if K_II > MIXED * K[lead] > 0:
            text = f"K_II is {K_II / K[lead]:.0%} of K_I, which alone drives the crack here, so it would turn"
            yield Caveat("method", f"{since}, {text}; {grow_freely}", "turning")
        if max(np.ptp(each) / np.abs(each).max() for each in (K[along.moving], along.advances[along.moving])) > ALIKE:
            text = f"the tips that {along.parameter} moves differ, and all are grown at the pace of the fastest"
            yield Caveat("method", f"{since}, {text}; {grow_freely}", "tied")
        for tip in np.flatnonzero(IDLE * abs(K[lead]) < K):
            if tip not in along.moving:
                text = f"tip '{names[tip]}' would grow too, and is held in its place, so the life may be too long"
                yield Caveat("method", f"{since}, {text}; {grow_freely}", f"held {names[tip]}")
        if _ligament(part, lead) < least_ligament(K[lead], part.tips[lead].material.flow_stress):
            text = f"the ligament of tip '{names[lead]}' {SMALL_LIGAMENT}"
            yield Caveat("wide-yielding", f"{since}, {text}", "ligament")


def _ligament(found: PartTable, tip: int) -> float:
    """Straight ahead, to the nearest surface."""
    part = found.case.part
    place = list(part.places.tips.values())[tip]
    z = complex(*place.position)
    ray = Side(z, z + 2 * part.figure.size * complex(*place.direction))
    return min(
        (abs(at - z) for side in part.figure.rim for at in crossings(ray, side, part.figure.near)), default=math.inf
    )
