"""The steps of a solid by closed forms: the shipped tables, or that of a user's study."""

import numpy as np

from caveats import Caveat, once_each
from predictors.own.drivers import TableDriver
from predictors.solids.driver import FlawDriver
from predictors.solids.flaws import folded
from predictors.surface.influence import Estimate
from predictors.surface.tabled import PRESSED_SHUT
from regressions import OutOfRangeError
from regressions.table import refuse_outside
from studies.cases.solids.case import SolidCase
from studies.cases.surface.predicting import OVERLAP, keys_at
from studies.cases.tips.predicting import table_account
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing

SHOWN = "J", "J_error", "K_largest", "K_largest_error"
MOST_PRINTED = 13  # points of a front


def _front(case: SolidCase, driver: FlawDriver, level: float) -> list[JsonObject]:
    flaw, asked = driver.flaw, case.assessment.angles
    places = flaw.places if asked is None or flaw.place != "angle" else np.array(asked)
    own = folded(places).round(9) if flaw.place == "angle" else places
    if (outside := (own < flaw.places[0]) | (places > 90) * (90 in flaw.surfaces)).any():
        raise ValueError(f"assessment.angles: the front has no point at {places[outside][0]:g}°")
    K = driver.K(driver.loads_at(level), driver.face_at(level), own)
    J = Estimate(K.values**2 / driver.plane_modulus, (1 + K.errors) ** 2 - 1)
    keys = {"K_I": K, "J_elastic": J} | ({} if case.yields else {"J": J})
    return [
        {flaw.place: place} | {key: x for name, each in keys.items() for key, x in keys_at(name, each, i).items()}
        for i, place in enumerate(places.tolist())
    ]


def _step(case: SolidCase, driver: FlawDriver, level: float) -> tuple[JsonObject, list[Caveat]]:
    """A metal that yields has only the largest J of its front."""
    if driver.is_pressed_shut(level):
        refuse_outside([f"at {driver.label(level)} {PRESSED_SHUT}"], driver.extrapolate)
    K, front = driver.K(driver.loads_at(level), driver.face_at(level)), _front(case, driver, level)
    step = case.step_loads(level) | max(front, key=lambda point: point["K_I"])
    step |= keys_at("K_largest", K, int(K.values.argmax())) | {"front": front, "fronts": [front]}
    caveats = [OVERLAP] * bool(K.values.min() < 0)
    if not case.yields:
        return step, caveats
    J, of_J = driver.plastic_J(level)
    return step | keys_at("J", J, int(K.values.argmax())), [*caveats, *of_J]


def _by_own_table(case: SolidCase, driver: TableDriver) -> tuple[Result, list[float]]:
    found, loads = driver.part, list(case.ramp.levels)
    steps = [
        {key.replace("K_I", "K_largest"): value for key, value in row.items() if key != "tip"}
        for load in loads
        for row in found.rows(load)
    ]
    warnings = [caveat for load in loads for caveat in found.caveats_at(load)]
    title, listings = f"{case.title}: closed form (table {found.table.name})", [listing("steps", steps)]
    result = Result(title, {"steps": steps, "method": "table"}, warnings, listings=listings)
    return result.joined(table_account(found, found.outside(loads))), loads


def predicted_steps(case: SolidCase, driver: FlawDriver | TableDriver) -> tuple[Result, list[float]]:
    if isinstance(driver, TableDriver):
        return _by_own_table(case, driver)
    refuse_outside([f"{problem} (solve has no such limit)" for problem in driver.outside()], extrapolate=False)
    if case.yields and not driver.extrapolate and (problems := driver.outside_J(max(case.ramp.levels))):
        raise OutOfRangeError(
            f"no closed form gives J of this crack in a metal that yields, since {'; '.join(problems)}. Use solve, or "
            "an elastic material for K alone"
        )
    steps: list[JsonObject] = []
    warnings, failure = [Caveat("extrapolated", problem) for problem in driver.problems], None
    for level in case.ramp.levels:
        if case.yields and (problem := driver.beyond(level)):
            if not steps:
                raise OutOfRangeError(problem)
            failure = f"{problem}; {len(steps)} of {len(case.ramp.levels)} loads are kept"
            break
        step, caveats = _step(case, driver, level)
        steps, warnings = [*steps, step], [*warnings, *caveats]
    named, last = list(case.step_loads(1.0)), steps[-1]["front"]
    listings = [
        listing(
            "steps",
            [{k: x for k, x in step.items() if not k.startswith("front")} for step in steps],
            "",
            [*named, *SHOWN],
        ),
        listing(
            "front", [{key: step[key] for key in named} | point for step in steps for point in step["front"]], shown=()
        ),
        listing(
            "last-front",
            last[:: -(-len(last) // MOST_PRINTED)],
            "Along the front, at the last load",
            [driver.flaw.place, "K_I", "K_I_error"],
        ),
    ]
    data, notes = {"steps": steps, "method": "table"}, [f"K is from table {driver.flaw.table}."]
    result = Result(f"{case.title} by closed forms", data, once_each(warnings), failure, notes, listings)
    return result, list(case.ramp.levels[: len(steps)])
