"""`life` of a joint: the cycles until a crack starts, the cycles while it grows, and the load that breaks it."""

from collections.abc import Iterator
from dataclasses import replace

from caveats import Caveat, once_each
from studies.cases.common.family import Options
from studies.cases.notches.solving import solve_case
from studies.cases.parts.growth_life import path_life
from studies.cases.parts.joints.case import CrackedJointCase
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing

ALIKE = 0.9  # a notch with this share of the damage that starts a crack is as good as cracked


def joint_life(case: CrackedJointCase, options: Options) -> Result:
    grown = path_life(case, options)
    start = solve_case(case, options) if case.blocks else None
    rows = _stages(start, grown)
    data = {**grown.data, "start": start.data if start else None}
    for key, row in (("cycles_to_start", rows[0]), ("total_cycles", rows[2])):
        data |= {key: row["cycles"], f"{key}_error": row["cycles_error"]}
    shown = [row | {"cycles": None if row["cycles"] is None else round(row["cycles"])} for row in rows]
    result = replace(
        grown,
        title=f"{case.title}: the whole life of a crack at {case.notch.name}",
        data=data,
        warnings=once_each([*_caveats(case, start), *grown.warnings, *case.caveats]),
        listings=[listing("whole-life", shown), *grown.listings],
        notes=[f"From when the crack is {case.depth:.3g} mm deep:", *grown.notes],
    )
    return _with_start(result, start)


def _stages(start: Result | None, grown: Result) -> list[JsonObject]:
    """A stage that never ends has no cycles, and then the whole life has none."""
    cycles = [start.data["cycles"] if start else 0.0, grown.data["cycles"]]
    errors = [start.data["cycles_error"] if start else 0.0, grown.data["cycles_error"]]
    total = None if None in cycles else sum(cycles)
    margins = [
        None if n and error is None else (n or 0) * (error or 0) for n, error in zip(cycles, errors, strict=True)
    ]
    error = sum(filter(None, margins)) / total if total and None not in margins else None
    stages = zip(("to start", "to grow", "total"), [*cycles, total], [*errors, error], strict=True)
    return [{"stage": stage, "cycles": count, "cycles_error": off} for stage, count, off in stages]


def _with_start(result: Result, start: Result | None) -> Result:
    if start is None:
        return result
    kept = [each for each in start.listings if each.name not in ("steps", "notches", "assessment")]
    figures = {name: draw for name, draw in start.figures.items() if name not in ("mesh", "energy-polar")}
    return replace(
        result,
        warnings=[*(each.prefixed("before the crack") for each in once_each(start.warnings)), *result.warnings],
        failure=start.failure or result.failure,
        notes=["Before the crack:", *start.notes, *result.notes],
        listings=[*result.listings, *kept],
        figures={**result.figures, **figures},
        files={**result.files, **start.files},
    )


def _caveats(case: CrackedJointCase, start: Result | None) -> Iterator[Caveat]:
    name = case.notch.name
    if start is None:
        yield Caveat("assumed", f"the crack is taken to be there from the first cycle ({case.lack_for_cycles()})")
    elif start.data["crack_start"] is None:
        text = "the cycles to start a crack are not known, so there is no total: rely on the cycles to grow it alone"
        yield Caveat("not-found", text)
    elif (damage := next(row["damage"] for row in start.data["accumulated"] if row["notch"] == name)) < ALIKE:
        first = start.data["crack_start"]["notch"]
        text = f"a crack starts at {first} when {name} has only {damage:.0%} of its damage, and cycles_to_start is"
        yield Caveat("contradiction", f"{text} {first}'s: try that as crack.notch too")
