"""The drivers of a body by its table: at its own crack, and along the input that is that crack's length."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from approximating.interpolation import Cubics, monotone
from caveats import Caveat
from driving import MIXED, NEVER, SMALL_LIGAMENT, Critical, Driver, Driving, Floats, Flow, least_ligament
from driving.stations import Stations
from predictors.arrays import first_crossing
from predictors.own.values import TipTable

FURTHEST = 2.0  # times the table's highest load, when the load at a J is extrapolated
ALIKE = 0.02  # between tips that one parameter moves
IDLE = 0.3  # of the leading tip's K: a weaker tip grows under 3% as fast


@dataclass(frozen=True, eq=False)
class TableDriver(Driver):
    part: TipTable
    extrapolate: bool
    way: float = 1.0  # -1 if the loads are turned round

    @property
    def _yields(self) -> bool:
        return bool(self.part.body.yield_stresses) and not self.part.body.elastic_J

    def elastic_J(self, load: float) -> float:
        return float(self.part.elastic([self.way * load])["J_elastic"].value.max())

    def _load_at(self, J: float, highest: float, margins: float = 0.0) -> float | None:
        """The least at which any open tip's J, with so many margins, reaches `J`."""

        def excess(loads: Floats) -> Floats:
            elastic = self.part.elastic(self.way * loads)
            found = self.part.J(self.way * loads)
            driven = elastic["K_I"].value > -np.abs(elastic["K_II"].value)
            return np.asarray((driven * (found.value + (margins * found.margin if margins else 0))).max(axis=0) - J)

        while not self._yields and excess(np.array([highest]))[0] < 0 and highest < 1e30:
            highest *= 10
        return first_crossing(excess, highest)

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        part, highest = self.part, abs(self.part.highest)
        if (np.diff(part.elastic([0.0, self.way])["K_I"].value) < 0).all():
            return NEVER
        if self._yields and (lack := part.lacks_J):
            return Critical(0.0, beyond=lack)
        load = self._load_at(J, highest * (FURTHEST if self.extrapolate else 1))
        if load is None:
            reason = f"J stays below it up to a {part.body.load_name} of {highest:g}: widen the study, or solve"
            return Critical(highest, beyond=reason)
        problems = part.outside([self.way * load] if self._yields else [])
        if problems and not self.extrapolate:
            return Critical(0.0, beyond=f"{'; '.join(problems)}. Widen the study, or solve")
        caveats = [Caveat("extrapolated", f"extrapolated: {text}", text) for text in problems]
        caveats += part.caveats_at(self.way * load) if with_error else []
        if problems or not (load and with_error) or np.isnan(part.J([load]).margin).any():
            return Critical(load, None, caveats)
        ends = [self._load_at(J, FURTHEST * highest, margins) for margins in (1, -1)]
        return Critical(load, max(abs(end / load - 1) for end in ends if end is not None), caveats)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        """Several metals are all taken to gain as little over their yield stresses as the one that gains least."""
        part, table, body = self.part, self.part.table, self.part.body
        if not body.can_collapse:
            return NEVER
        if part.limit is None:
            needs = "run its study again, with assessment.limit_load = true and that load as a response"
            return Critical(0.0, beyond=f"table {table.name} has no limit load: {needs}")
        gain = min(stress / body.yield_stresses.get(name, np.inf) for name, stress in flow.stresses.items())
        point: dict[str, Any] = {axis.name: axis.high for axis in table.axes} | dict(body.point)
        load, margin = (float(read(part.limit, extrapolate=True, **point)) for read in (table, table.margin_at))
        error = margin / load + part.error_of_runs(part.limit)
        return Critical(gain * load / abs(body.load), None if part.outside() or math.isnan(error) else error)

    def driving(self, highest: float) -> Driving:
        loads = np.linspace(0, min(highest, abs(self.part.highest)) if self._yields else highest, 200)
        return Driving(
            loads, self.part.J(loads).value.max(axis=0), self.part.elastic(loads)["J_elastic"].value.max(axis=0)
        )

    def reversed(self) -> "TableDriver":
        return replace(self, way=-self.way)


class SweptDriver(Stations):
    """`parts` are the body at rising values of the input `parameter`, and the case's own is number `start`.

    The tips that move all go at the pace of the one with the highest K under the load `peak`.
    """

    def __init__(self, parameter: str, parts: Sequence[TipTable], start: int, peak: float, extrapolate: bool) -> None:
        self.parameter, self.parts, self.part, self.peak = parameter, parts, parts[start], peak
        self._extrapolate, tips = extrapolate, self.part.body.tips
        self._drive = np.array([part.elastic([peak])["K_I"].value[:, 0] for part in parts])  # (part, tip)
        self._advances = np.abs(np.diff([[tip.position for tip in part.body.tips] for part in parts], axis=0)).sum(0)
        self._moving: list[int] = np.flatnonzero(self._advances > 1e-6 * self._advances.max()).tolist()
        self._leaders = [self._moving[i] for i in self._drive[:, self._moving].argmax(axis=1)]
        leader = self._leaders[start]
        self.leading_K, self.crack_name = float(self._drive[start, leader]), tips[leader].crack
        self.tips = sum(tips[i].count for i in self._moving if tips[i].crack == self.crack_name)
        lengths = np.array([part.body.tips[leader].crack_length for part in parts])
        super().__init__(lengths / self.tips, lengths, start)
        self.edges = (max(self.part.body.edge, 1.001 * self.largest[0]),)

    def at_station(self, number: int) -> TableDriver:
        return TableDriver(self.parts[number], self._extrapolate)

    @cached_property
    def _K(self) -> tuple[Cubics, Floats]:
        """K/√a of the leading tip against the size, under a unit load and under none; and its relative errors."""
        values, margins = np.empty((2, 2, len(self.stations)))
        for i, (part, tip) in enumerate(zip(self.parts, self._leaders, strict=True)):
            K = part.elastic([0.0, part.highest])["K_I"]
            values[:, i] = np.diff(K.value[tip])[0] / part.highest, K.value[tip, 0]
            margins[:, i] = K.margin[tip].sum() / abs(part.highest), K.margin[tip, 0]
        errors = margins / np.where(values == 0, np.inf, np.abs(values))
        shapes = monotone(np.asarray(self.stations), (values / np.sqrt(self.stations)).T)
        return shapes, errors * (np.nan if self.part.outside() else 1)

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        shapes = self._K[0](np.clip(sizes, self.stations[0], self.stations[-1]))
        unit, held = np.moveaxis(shapes, -1, 0) * np.sqrt(sizes)
        return unit, held

    def K_errors(self) -> Floats:
        return np.array([np.interp(self.size, self.stations, errors) for errors in self._K[1]])

    def caveats_up_to(self, size: float, by_J: bool) -> Iterator[Caveat]:
        """Of growth from the case's own crack to this size. A life that J may stop is `by_J`."""
        for number in range(self.start, int(np.searchsorted(self.stations, size, "right"))):
            since = f"from a length of {self.lengths[number]:.4g} mm"
            of_theory = self.parts[number].caveats_at(self.peak) if by_J else ()
            found = [*self._caveats(number), *(each for each in of_theory if each.kind == "j-dominance")]
            yield from (caveat.reworded(f"{since}, {caveat}") for caveat in found)

    def _caveats(self, number: int) -> Iterator[Caveat]:
        part, lead, K, moving = self.parts[number], self._leaders[number], self._drive[number], self._moving
        tips, remedy = part.body.tips, "[growth] lets each tip find its own path and pace"
        K_II = abs(part.elastic([self.peak])["K_II"].value[lead, 0])
        if K_II > MIXED * K[lead] > 0:
            text = f"K_II is {K_II / K[lead]:.0%} of K_I, which alone drives the crack here, so it would turn"
            yield Caveat("method", f"{text}; {remedy}", "turning")
        if max(np.ptp(each) / np.abs(each).max() for each in (K[moving], self._advances[moving])) > ALIKE:
            text = f"the tips that {self.parameter} moves differ, and all are grown at the pace of the fastest"
            yield Caveat("method", f"{text}; {remedy}", "tied")
        for i in np.flatnonzero(IDLE * abs(K[lead]) < K).tolist():
            if i not in moving:
                text = f"tip '{tips[i].name}' would grow too, and is held in its place, so the life may be too long"
                yield Caveat("method", f"{text}; {remedy}", f"held {tips[i].name}")
        if tips[lead].ligament < least_ligament(K[lead], tips[lead].flow_stress):
            yield Caveat("wide-yielding", f"the ligament of tip '{tips[lead].name}' {SMALL_LIGAMENT}", "ligament")
