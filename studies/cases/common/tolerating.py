"""The curve of tolerable depth against length, now or for a required life, and the interval between inspections."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING

import numpy as np

from assessments.tolerable import Tolerable, deepest, depths_in_range
from caveats import Caveat, once_each
from predictors.fatigue.cracks import END_OF_RANGE
from studies.cases.common.code_route import lack_for_route, route_of
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.varying import Life, Varying
from studies.cases.common.verdicts import FAILS, HOLDS, IN_DOUBT
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing
from studies.schema.section import naming

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HALF_LENGTHS = 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 8, 12  # over the thickness
# Of a case: the logarithm of what it bears over what it must, that logarithm's error, and what limits it.
Judge = Callable[[CrackedCase, bool], tuple[float, float | None, str | None]]
Margin = Callable[[CrackedCase], float]  # that logarithm alone
NO_MARGIN = -10.0
DRAWN = "crack_half_length", "crack_depth", "crack_depth_error", "bs7910_depth"


@dataclass(frozen=True, eq=False)
class _OfLength:
    varying: Varying
    half_length: float

    def case(self, depth: float) -> CrackedCase:
        return self.varying.at(self.varying.case.flaw_keys(depth, self.half_length))

    def outside(self, depth: float) -> str | None:
        try:
            self.varying.driver(self.case(depth))
        except ValueError as error:
            return str(error)
        return None

    def row(self, judge: Judge, by_code: Margin | None) -> JsonObject:
        row: JsonObject = {"crack_half_length": self.half_length, "crack_depth": None, "crack_depth_error": None}
        ends = depths_in_range(self.outside, self.varying.case.thickness)
        if isinstance(ends, str):
            return row | {"limited_by": None, "reason": ends}
        case_at, refusals = cache(self.case), dict[float, str]()

        def margin(depth: float) -> float:
            """A flaw that is refused, such as one that starts at its final size, is not known to be tolerable."""
            try:
                return judge(case_at(depth), False)[0]
            except ValueError as error:
                refusals[depth] = str(error)
                return NO_MARGIN

        found = deepest(margin, *ends)
        if refusals and min(refusals) < 1.01 * (found.depth or ends[0]):
            depth = found.depth and min(refusals) / 1.002
            found = Tolerable(depth, at_end=bool(depth), missing="" if depth else refusals[min(refusals)])
        row |= {"crack_depth": found.depth, "limited_by": END_OF_RANGE if found.at_end else None}
        if found.depth and not found.at_end:
            _, error, row["limited_by"] = judge(case_at(found.depth), True)
            row["crack_depth_error"] = error / found.slope if error is not None and found.slope else None
        if by_code:
            allowed = deepest(lambda depth: by_code(case_at(depth)), *ends)
            row["bs7910_depth"] = allowed.depth
            row |= {"reason": f"by BS 7910, {allowed.missing}"} if allowed.missing else {}
        return row | ({"reason": found.missing} if found.missing else {})


def _curve(varying: Varying, judge: Judge, by_code: Margin | None, demand: str) -> Result:
    case, rows = varying.case, []
    case.flaw_keys(1.0, 1.0)  # which refuses a flaw that has no depth and length
    asked = case.assessment.tolerable_flaws
    lengths = asked if isinstance(asked, list) else [case.thickness * share for share in HALF_LENGTHS]
    for number, half_length in enumerate(lengths):
        varying.given.progress("tolerable flaws", number / len(lengths))
        rows.append(_OfLength(varying, half_length).row(judge, by_code))
    warnings = [
        Caveat(
            "not-found", f"no tolerable depth at a half length of {row['crack_half_length']:.4g} mm: {row['reason']}"
        )
        for row in rows
        if "reason" in row
    ]
    shown = listing("tolerable-flaws", rows, f"Flaws that just {demand}", [*DRAWN[:3], "limited_by", DRAWN[3]])
    figures = {"tolerable-flaws": partial(_draw, rows, demand)}
    return Result("", {"tolerable_flaws": rows}, warnings, listings=[shown], figures=figures)


def tolerable_now(varying: Varying) -> Result:
    """Under the case's highest load, by our closed form, and by BS 7910's Option 1 with the case's safety factors."""
    load = varying.case.highest_load
    if not (load and (varying.case.J_c or varying.case.criteria.resistance)):
        raise ValueError("assessment.tolerable_flaws needs a toughness or a J–R curve, and a load above 0")

    def judge(case: CrackedCase, with_error: bool) -> tuple[float, float | None, str | None]:
        verdict = varying.verdict(case, with_error)
        margin = math.log(min(verdict.lowest.load / load, 1e6)) if verdict.lowest.load else NO_MARGIN
        return margin, verdict.lowest.error, verdict.limited_by or END_OF_RANGE

    def by_code(case: CrackedCase) -> float:
        route = route_of(case, varying.driver(case), varying.driver)
        return NO_MARGIN if isinstance(route, str) else -math.log(route.use(load))

    demand = f"bear {varying.case.names.words(load)}"
    return _curve(varying, judge, None if lack_for_route(varying.case) else by_code, demand)


def tolerable_for_life(varying: Varying, life: Life) -> Result:
    required = varying.case.fatigue.required_cycles

    def judge(case: CrackedCase, with_error: bool) -> tuple[float, float | None, str | None]:
        data = life(case, varying.options).data
        cycles = math.inf if data["cycles"] is None else max(data["cycles"], 1)
        return math.log(min(cycles / required, 1e6)), data["cycles_error"], data["stop"]

    return _curve(varying, judge, None, f"last {required:,.0f} cycles")


def required_life(case: CrackedCase, result: Result) -> Result:
    """It is met only at the worse end of the life's error."""
    required, (cycles, error) = case.fatigue.required_cycles, (result.data[key] for key in ("cycles", "cycles_error"))
    if cycles is None or (error is not None and cycles > required * (1 + error)):
        standing, words = HOLDS, "is met"
    elif cycles < required and not result.data["cycles_is_lower_bound"]:
        standing, words = FAILS, "is not met"
    else:
        standing, words = IN_DOUBT, "is in doubt"
    sentence = f"The required life of {required:,.0f} cycles {words}."
    return Result("", {"verdict": standing}, notes=[sentence], verdict=[sentence])


def inspection_interval(varying: Varying, life: Life) -> Result:
    """The life of the largest flaw that an inspection could miss, less its error, over a factor."""
    keys = varying.case.fatigue
    with naming("fatigue.detectable_size"):
        sizes = {varying.whole_key(name): size for name, size in keys.detectable_size.items()}
        found = life(varying.at(sizes), varying.given)
    cycles, error, factor = found.data["cycles"], found.data["cycles_error"], keys.inspection_factor or 2.0
    interval = None if cycles is None else int(cycles / (1 + (error or 0)) / factor)
    sentence = "A flaw of the detectable size arrests, so it sets no interval between inspections."
    if interval is not None:
        sentence = (
            f"A flaw of the detectable size lasts {cycles:,} cycles. Less its error, and over a factor of {factor:g}, "
            f"that is an inspection every {interval:,} cycles."
        )
    warnings = [warning.prefixed("from the detectable size") for warning in once_each(found.warnings)]
    data = {"inspection_interval": interval, "detectable_cycles": cycles, "detectable_cycles_error": error}
    return Result("", data, [x for x in warnings if x.kind != "assumed"], notes=[sentence], verdict=[sentence])


def _draw(rows: list[JsonObject], demand: str, figure: "Figure") -> None:
    axes = figure.subplots()
    length, depth, error, code = (np.array([row.get(key) for row in rows], float) for key in DRAWN)
    at_end = np.array([row["limited_by"] == END_OF_RANGE for row in rows])
    axes.plot(2 * length, depth, marker=".", label="our closed form")
    axes.fill_between(2 * length, depth / (1 + error), depth, alpha=0.25, label="in doubt")
    if at_end.any():
        axes.plot(2 * length[at_end], depth[at_end], "^", color="C0", label="or deeper: the range ends")
    if np.isfinite(code).any():
        axes.plot(2 * length, code, "-.", marker=".", color="0.15", label="BS 7910 Option 1")
    axes.set(xlabel="whole length 2c, mm", ylabel="depth, mm", xlim=(0, None), ylim=(0, None))
    axes.set_title(f"Flaws that just {demand}", wrap=True)
    axes.legend()
