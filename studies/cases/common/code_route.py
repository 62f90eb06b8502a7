"""BS 7910's route for a case, beside our own verdict."""

from collections.abc import Callable
from dataclasses import asdict, replace

import numpy as np

from assessments.standard import OPTIONS, CodeRoute, Factors, by_limit_load, cut_off
from assessments.verdict import Verdict
from caveats import Caveat
from driving import MAIN, Driver, Flow
from studies.cases.common.cracked import CrackedCase
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing

SECOND_HAND = "We have its formulas at second hand, and claim no compliance."


def lack_for_route(case: CrackedCase) -> str | None:
    """What the route would still need."""
    metal = case.criteria.metals.get(MAIN)
    needs = {
        "a toughness": case.J_c,
        "a body of one metal that yields": metal and len(case.materials_by_region) == 1,
        case.strength_key: metal and metal.tensile_strength,
        "loads that rise together": case.has_one_load,
    }
    if lacking := [words for words, has in needs.items() if not has]:
        return lacking[0]
    return "a reference stress for loads that are held" if not case.code_rule and case.primary.is_preloaded else None


def route_of(case: CrackedCase, driver: Driver, driver_of: Callable[[CrackedCase], Driver]) -> CodeRoute | str:
    """Of a case that lacks nothing; or why there is none."""
    metal, given = case.criteria.metals[MAIN], case.assessment.safety_factors
    factors = Factors(**dict(given)) if given else Factors()
    primary, rule = driver if case.primary is case else driver_of(case.primary), case.code_rule
    route = CodeRoute(driver, primary, rule, metal, case.J_c or 0, case.plane_modulus, case.even_residual, factors)  # type: ignore[arg-type]
    if factors.size != 1:
        route = route.sized(tuple(factors.size * size for size in driver.size))
    if problems := route.whole.outside():
        return f"a flaw that is in range: {problems[0]}"
    if rule is not None:
        return route
    limit = route.whole.limit_load(Flow({MAIN: metal.yield_stress})).found
    return replace(route, rule=by_limit_load(limit, metal.yield_stress)) if limit else "a limit load"


def route_report(case: CrackedCase, route: CodeRoute, ours: Verdict, highest: float | None) -> Result:
    """A margin is our load of fracture or collapse over an option's, less 1."""
    metal, warnings, names = route.metal, [], case.names

    def named(start: str, load: float | None) -> JsonObject:
        keys = names.keys(start, load, None)
        return {key.lstrip("_"): value for key, value in keys.items() if not key.endswith("_error")}

    data: JsonObject = {key: vars(metal)[key] for key in ("yield_stress", "tensile_strength", "plateau_strain")}
    data |= {"L_r_max": cut_off(metal), **named("limit", route.load_at(1.0))}
    data["reference_stress_from"] = "the code" if case.code_rule else "our limit load"
    work = None if highest is None else route.working(highest)
    at_highest = {key: float(np.asarray(value)) for key, value in work.values.items()} if work else {}
    keys = {"S_ref": "reference_stress", "Lr": "L_r", "Kr": "K_r", "rho": "rho"}
    data |= {key: at_highest[symbol] for symbol, key in keys.items() if symbol in at_highest}
    rows, verdicts = [], []
    for number, option in enumerate(OPTIONS, 1):
        if (allowed := route.allowed(option)) is None:
            return Result("", {})
        margin = ours.failure / allowed.load - 1 if ours.failure and allowed.load else None
        row = named("", allowed.load) | {"L_r": allowed.L_r, "K_r": allowed.K_r, "margin": margin}
        row["limited_by"] = "cut-off" if allowed.cut_off else "curve"
        if work:
            row["acceptable"] = at_highest[f"use_{number}"] <= 1
            word = "acceptable" if row["acceptable"] else "not acceptable"
            verdicts.append(f"By BS 7910's Option {number} it is {word}: that allows {names.words(allowed.load)}.")
        if margin is not None and margin < -(ours.lowest.error or 0) - 1e-6:
            text = f"BS 7910's Option {number} allows {1 / (1 + margin) - 1:.1%} more load than the body carries here"
            warnings.append(Caveat("method", text))
        data[option] = row
        rows.append({"curve": f"option {number}", **row})
    plateau = f"a plateau of {metal.plateau_strain:.2%}" if metal.plateau_strain else "no plateau"
    factors = ", ".join(f"{size:g} on the {name}" for name, size in asdict(route.factors).items() if size != 1)
    factors = f"Its numbers include safety factors of {factors}." if factors else "It has no safety factors."
    note = (
        f"BS 7910's route takes a yield stress of {metal.yield_stress:.4g} MPa, a tensile strength of "
        f"{metal.tensile_strength:.4g} MPa and {plateau}, with our K and a reference stress from "
        f"{data['reference_stress_from']}. {factors} {SECOND_HAND}"
    )
    shown = [listing("bs7910", rows, "What BS 7910 allows")]
    return Result(
        "", {"bs7910": data}, warnings, notes=[note], listings=shown, verdict=verdicts, working=[work] if work else []
    )
