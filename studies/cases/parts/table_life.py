"""`life` of a part by its table: the crack grows along the parameter that is its length, and nothing is solved."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.interpolate import PchipInterpolator

from caveats import Caveat, once_each
from geometries.parts.sides import Side, crossings
from predictors.arrays import Floats
from predictors.fatigue import Crack, Life
from predictors.fatigue.cracks import END_OF_RANGE, FINAL, OfSizes
from predictors.fatigue.life import ARREST
from regressions.table import refuse_outside
from studies.cases.common.drawing import with_drawing
from studies.cases.common.family import Options
from studies.cases.fatigue.build_crack import J_C
from studies.cases.fatigue.fatigue_section import FatigueSection
from studies.cases.fatigue.life import Run, life_result
from studies.cases.parts.case import PartCase
from studies.cases.parts.drawing import part_sheet
from studies.cases.parts.growth import Growing
from studies.cases.parts.growth_life import INTEGRATION, given_case, refuse_early
from studies.cases.parts.predicting import FURTHEST, table_account, tip_caveats
from studies.cases.parts.table_contents import yields
from studies.cases.parts.table_finding import find_table
from studies.cases.parts.table_sweep import Sweep, sweep
from studies.cases.parts.table_values import PartTable
from studies.output.result import Result
from studies.schema.document import as_data
from studies.schema.readings import with_readings

MIXED = 0.1  # K_II/K_I, at which a crack turns by 11°
ALIKE = 0.02  # between tips that one parameter moves
IDLE = 0.3  # of the leading tip's K: a weaker tip grows under 3% as fast


@dataclass(frozen=True, eq=False)
class Growth:
    """The tips that move all go at the pace of the one with the highest K."""

    along: Sweep
    peak: float
    J_c: float | None
    final_length: float | None

    @cached_property
    def drive(self) -> Floats:
        return self.along.drive(self.peak)

    @cached_property
    def leaders(self) -> list[int]:
        """For each part of the sweep."""
        return [self.along.moving[i] for i in self.drive[:, self.along.moving].argmax(axis=1)]

    @cached_property
    def name(self) -> str:
        return self.along.crack_of(self.leaders[self.along.start])

    @cached_property
    def lengths(self) -> Floats:
        return self.along.lengths(self.name)

    @cached_property
    def tips(self) -> int:
        return sum(self.along.crack_of(tip) == self.name for tip in self.along.moving)

    @property
    def sizes(self) -> Floats:
        return self.lengths / self.tips

    def _curve(self, values: Floats, power: float) -> OfSizes:
        shape = PchipInterpolator(self.sizes, values / self.sizes**power)
        return lambda sizes: shape(np.clip(sizes, self.sizes[0], self.sizes[-1])) * sizes**power

    def _breaking(self, part: PartTable, margins: float) -> float:
        """A load that lies beyond the table lies beyond the peak too, so it only has to be high."""
        found = part.factor_at(self.J_c or math.inf, FURTHEST, margins)
        return FURTHEST * abs(part.highest) if found is None else found

    def crack(self, margins: float = 0.0) -> Crack:
        """With K and J raised by so many of their margins of error."""
        unit, residual = np.empty((2, len(self.sizes)))
        for i, (part, tip) in enumerate(zip(self.along.parts, self.leaders, strict=True)):
            K = part.elastic([0.0, part.highest])["K_I"]
            residual[i], unit[i] = K.value[tip, 0], np.diff(K.value[tip])[0] / part.highest
            if margins:
                residual[i] += margins * K.margin[tip, 0]
                unit[i] += margins * math.copysign(K.margin[tip].sum() / part.highest, unit[i])
        limits = {}
        if self.J_c:
            limit = self._curve(np.array([self._breaking(part, margins) for part in self.along.parts]), -0.5)
            limits[J_C] = lambda sizes: limit(sizes[0])
        final = (self.final_length or math.inf) / self.tips
        end, reason = (final, FINAL) if final <= self.sizes[-1] else (float(self.sizes[-1]), END_OF_RANGE)
        first = self._curve(residual, 0.5) if residual.any() else None
        size = float(self.sizes[self.along.start])
        return Crack((size,), (end,), (reason,), (math.inf,), self._curve(unit, 0.5), first, limits=limits)

    def caveats(self, life: Life) -> Iterator[Caveat]:
        """Each from the first length that the crack reaches at which it holds."""
        along, grow_freely = self.along, "[growth] lets each tip find its own path and pace"
        for i in range(along.start, int(np.searchsorted(self.sizes, life.size[0], "right"))):
            part, lead, K = along.parts[i], self.leaders[i], self.drive[i]
            since, names = f"from a length of {self.lengths[i]:.4g} mm", [tip.name for tip in part.tips]
            if abs(K_II := part.elastic([self.peak])["K_II"].value[lead, 0]) > MIXED * K[lead] > 0:
                text = f"K_II is {abs(K_II) / K[lead]:.0%} of K_I, which alone drives the crack here, so it would turn"
                yield Caveat("method", f"{since}, {text}; {grow_freely}", "turning")
            if (
                max(np.ptp(each) / np.abs(each).max() for each in (K[along.moving], along.advances[along.moving]))
                > ALIKE
            ):
                text = f"the tips that {along.parameter} moves differ, and all are grown at the pace of the fastest"
                yield Caveat("method", f"{since}, {text}; {grow_freely}", "tied")
            for tip in np.flatnonzero(IDLE * abs(K[lead]) < K):
                if tip not in along.moving:
                    text = f"tip '{names[tip]}' would grow too, and is held in its place, so the life may be too long"
                    yield Caveat("method", f"{since}, {text}; {grow_freely}", f"held {names[tip]}")
            if _ligament(part, lead) < 4 / math.pi * (max(K[lead], 0) / part.tips[lead].material.flow_stress) ** 2:
                text = f"the ligament of tip '{names[lead]}' is too small for ΔK to describe growth (ASTM E647)"
                yield Caveat("wide-yielding", f"{since}, {text}", "ligament")
            if self.J_c:
                yield from (
                    each.reworded(f"{since}, {each}")
                    for each in tip_caveats(part, [self.peak])
                    if each.kind == "j-dominance"
                )


def _ligament(found: PartTable, tip: int) -> float:
    """Straight ahead, to the nearest surface."""
    part = found.case.part
    place = list(part.places.tips.values())[tip]
    z = complex(*place.position)
    ray = Side(z, z + 2 * part.figure.size * complex(*place.direction))
    return min(
        (abs(at - z) for side in part.figure.rim for at in crossings(ray, side, part.figure.near)), default=math.inf
    )


def _error(run: Run, life: Life, growth: Growth) -> tuple[float | None, list[Caveat]]:
    """From the same life with K and J at each end of their errors."""
    first = growth.along.parts[0]
    if np.isnan([first.elastic([1.0])["K_I"].margin, first.J([growth.peak]).margin]).any():
        return None, []
    model = run.case.fatigue.model
    lives = [replace(run, crack=growth.crack(way)).grow(model, "estimating the life's error")[0] for way in (1, -1)]
    if any((other.stop == ARREST) != (life.stop == ARREST) for other in lives):
        return None, [Caveat("error-estimate", "whether the crack arrests lies within the error of the table's K")]
    if not 0 < life.cycles < math.inf:
        return None, []
    return INTEGRATION + max(abs(other.cycles / life.cycles - 1) for other in lives), []


def table_life(case: PartCase, options: Options, all_models: bool = False) -> Result:
    load, fatigue, J_c = case.load.cyclic, case.fatigue or FatigueSection(), case.assessment.J_c
    assert load is not None
    found, growing = find_table(case, options.tables), Growing.of(case, None)
    refuse_early(growing, given_case(growing, load, fatigue, np.ones(1), np.ones(1)), options)
    spectrum, of_history = load.spectrum("")
    peak = max(spectrum.maximum, spectrum.minimum, key=lambda factor: found.elastic([factor])["K_I"].value.max())
    highest = max(spectrum.maximum, *(event.maximum or 0 for event in load.events), 0)
    loads = [highest] if J_c and yields(case) else []  # K holds at any load, but J only in the table's range
    problems = found.outside(loads)
    if found.touched or found.elastic([peak])["K_I"].value.max() <= 0:  # contact may open a tip that seems closed
        problems = problems or found.needs_contact([spectrum.minimum, spectrum.maximum])
    refuse_outside(problems, options.extrapolate)
    growth = Growth(sweep(found, peak, loads), peak, J_c, fatigue.final_crack_length)
    run = Run(given_case(growing, load, fatigue, growth.sizes, growth.lengths), growth.crack(), spectrum, options)
    result, life = life_result(run, all_models)
    error, of_error = (None, []) if problems else _error(run, life, growth)
    account, parameter = table_account(found), growth.along.parameter
    notes = [*result.notes, *account.notes, f"Crack '{growth.name}' grows along the parameter {parameter}."]
    if error is not None:
        notes.append(f"The table's fit and its runs leave an error of {error:.2%} in the cycles.")
    data = {**result.data, "cycles_error": error, "crack": growth.name, "parameter": parameter, **account.data}
    warnings: list[str] = [Caveat("extrapolated", f"extrapolated, with an unknown error: {text}") for text in problems]
    warnings += [*result.warnings, *of_error, *growth.caveats(life), *account.warnings]
    result = replace(result, data=data, notes=notes, warnings=once_each(warnings), inputs=as_data(case))
    return with_drawing(with_readings(result, [*of_history, *case.readings]), partial(part_sheet, case))
