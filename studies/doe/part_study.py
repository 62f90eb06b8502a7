"""A study of a user's own part. With no responses listed, it tables K, T and J of every tip."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from predictors.own.contents import FACTOR, LIMIT, MINOR, PARAMETERS, TABLED, response_names
from regressions import Response
from regressions.table import Columns
from spelling.formulas import parse_formula
from spelling.hints import nearest
from spelling.numbers import to_number
from studies.cases.kinds import parse_case
from studies.cases.parts.case import PartCase
from studies.cases.solids.drawn import DrawnCase
from studies.doe.study_file import FactorSection, ResponseSection, StudySection, with_values
from studies.json_types import JsonView
from studies.own_tables.described import ASKED, bare
from studies.schema.dotted_keys import MISSING, get_key, with_key
from studies.schema.section import CaseSection, naming

HELD_OUT, HELD_OUT_ON_SHEET = 8, 4
LOAD_LEVELS = 8
MOST_TRIED = 64


def _parameter_of(factor: FactorSection) -> str | None:
    return factor.key[len(PARAMETERS) :] if factor.key.lower().startswith(PARAMETERS) else None


def named_by_parameters(settings: StudySection) -> StudySection:
    named = [factor.model_copy(update={"name": factor.name or _parameter_of(factor)}) for factor in settings.factors]
    return settings.model_copy(update={"factors": named})


def _one_case(settings: StudySection, base: JsonView, folder: Path) -> CaseSection:
    """A valid case of the study: one with each factor at an end, or as the base case has it."""
    problems, choices = [], []
    for factor in settings.factors:
        levels, own = factor.levels or factor.range or [], MISSING if factor.formula else get_key(base, factor.key)
        choices.append([levels[0], levels[-1], *([] if own is MISSING or isinstance(own, str) else [own])])
    middle = [values[-1] for values in choices]
    for values in (middle, *itertools.islice(itertools.product(*choices), MOST_TRIED)):
        try:
            return parse_case(with_values(base, settings.factors, values), folder)
        except ValueError as error:
            problems.append(str(error))
    raise ValueError(f"no case of the study is valid: {problems[0]}")


def check_parameters(settings: StudySection, base: JsonView, folder: Path) -> Any:
    """Refuse a factor on a parameter that changes nothing, and give one case of the study."""
    case: Any = _one_case(settings, base, folder)
    own = get_key(base, PARAMETERS.rstrip("."))
    names = [] if own is MISSING else list(own)
    for factor in settings.factors:
        if (name := _parameter_of(factor)) not in case.specimen.numbers.idle:
            continue
        if name not in names:
            raise ValueError(
                f"factor {factor.key}: the {case.specimen.kind} has no such parameter: {nearest(name or '', names)}"
            )
        raise ValueError(
            f"factor {factor.key}: no formula of the {case.specimen.kind} uses this parameter, so it would change "
            "nothing"
        )
    return case


def load_factor(given: FactorSection | None, case: PartCase | DrawnCase, first: bool) -> FactorSection | None:
    """The factor on the load. K is linear in it, so an elastic part needs one only for its loads that come first."""
    if given is None and not (case.yields or first):
        return None
    if given is None:
        highest = max(case.load.factor, key=abs) if case.yields else 1.0
        given = FactorSection(key=FACTOR, range=[0, highest], count=LOAD_LEVELS + 1 if case.yields else 3)
    with naming(f"factor {FACTOR}"):
        levels = sorted(to_number(level, "") for level in given.levels or given.range or ())
        if levels[0] < 0 or levels[-1] <= 0 or given.categorical:
            raise ValueError("a table needs load factors that are numbers above 0; reverse the part's loads if need be")
    if given.range:
        spaced = np.geomspace if given.log and levels[0] else np.linspace
        levels = [float(f"{level:.10g}") for level in spaced(levels[0], levels[1], given.count or LOAD_LEVELS)]
    # With no other load, J rises as a power of this one. With one, the table must hold what that gives alone.
    levels = sorted({0.0, *levels}) if first else [level for level in levels if level]
    if len(levels) < 2:
        raise ValueError(f"factor {FACTOR}: give a range, or two or more levels above 0")
    return FactorSection(key=FACTOR, name=given.name or "factor", levels=levels, log=not first, within_run=True)


def _collapses(case: PartCase) -> bool:
    return case.yields and case.has_one_load


def require_describing(factors: Sequence[FactorSection]) -> None:
    for factor in factors:
        if factor.within_run or f"{factor.key.lower()}.".startswith(
            tuple(f"{key}." for key in (*ASKED, "solver", FACTOR))
        ):
            what = f"only {FACTOR} can be within_run" if factor.within_run else "this key does not describe the body"
            raise ValueError(f"factor {factor.key}: {what}, so its table cannot vary it; list responses to study it")


def _tabling(settings: StudySection, case: PartCase, tips: list[str]) -> StudySection:
    if settings.run != "solve" or not tips:
        why = "only a solve makes a part's table" if tips else "the part has no crack tip to make a table of"
        raise ValueError(f"responses is missing, and {why}")
    if case.specimen.contact is True or any(factor.key.lower() == "specimen.contact" for factor in settings.factors):
        raise ValueError(
            "specimen.contact: a part's table must know where K is linear in the load. Leave the key out, and the runs "
            "whose faces overlap are solved with contact"
        )
    if settings.fit.target_on != "max":
        raise ValueError("fit.target_on: a part's table states its largest error, so the target is on that")
    factors = [factor for factor in settings.factors if factor.key.lower() != FACTOR]
    require_describing(factors)
    given = next((factor for factor in settings.factors if factor.key.lower() == FACTOR), None)
    first = bool(case.first) or any(factor.key.lower().startswith("load.") for factor in factors)
    if load := load_factor(given, case, first):
        factors.append(load)
    listed = {each.label: each for each in settings.responses if each.key}
    responses = [
        listed.get(name, ResponseSection(key=key)).model_copy(update={"key": f"tips.{number}.{key}", "name": name})
        for number, names in enumerate(response_names(tips))
        for key, name in names.items()
    ]
    responses += [ResponseSection(key=LIMIT, name=LIMIT)] if _collapses(case) else []
    responses += [each for each in settings.responses if each.label not in TABLED]
    defaults = {"held_out": max(HELD_OUT, HELD_OUT_ON_SHEET * settings.sheet_count), "held_out_spacing": "levels"}
    design = settings.design.model_copy(update=defaults | settings.design.model_dump(exclude_unset=True))
    what = "K_I, K_II, T and J of a part" + ("" if load else f", at {FACTOR} = 1")
    update = {"factors": factors, "responses": responses, "design": design, "description": settings.description or what}
    return settings.model_copy(update=update)


def _also_tables(settings: StudySection, case: PartCase) -> bool:
    """Whether its formulas are all of the one tip of an elastic part, whose table then costs no further run."""
    names = {name for each in settings.responses if each.formula for name in parse_formula(each.formula).names}
    known = {*TABLED, *case.specimen.numbers.values, *(factor.name for factor in settings.factors)}
    plain = all(each.formula or (each.key == each.label and each.key in TABLED) for each in settings.responses)
    simple = case.load.factor == [1.0] and not (case.yields or case.first or case.specimen.contact or case.growth)
    shaping = all(factor.key.lower().startswith(PARAMETERS) for factor in settings.factors)
    wanted = settings.fit.model == "formula" and settings.run == "solve" and settings.fit.target_on == "max"
    return wanted and plain and simple and shaping and names <= known and len(case.described.tips) == 1


def for_part(settings: StudySection, base: JsonView, folder: Path) -> tuple[StudySection, JsonView, tuple[str, ...]]:
    """The study with all that follows from its part, its base case, and the tips that it tables, if it does."""
    settings = named_by_parameters(settings)
    if settings.responses and not _also_tables(settings, check_parameters(settings, base, folder)):
        return settings, base, ()
    case = check_parameters(settings, base := bare(base), folder)
    tips = [tip.name for tip in case.described.tips]
    if _collapses(case):
        base = with_key(base, "assessment.limit_load", True)
    return _tabling(settings, case, tips), with_key(base, FACTOR, MISSING), tuple(tips)


def require_tips(case: CaseSection, tips: tuple[str, ...]) -> None:
    assert isinstance(case, PartCase)
    if (own := tuple(tip.name for tip in case.part.places.tips.values())) != tips:
        raise ValueError(f"its crack tips are {list(own)}, and the table's are {list(tips)}")


def part_responses(tips: Sequence[str], factors: Sequence[FactorSection], rows: Columns) -> list[Response]:
    """A mode that keeps its sign and matters has a relative error, and J and K_I are then fitted as logarithms."""
    responses = []
    unloaded = any(factor.key == FACTOR and 0 in (factor.levels or ()) for factor in factors)
    for names in response_names(tips):
        K_I, K_II, _, J = (rows[name] for name in names.values())
        least = MINOR * np.hypot(K_I, K_II)
        opens, slides = bool((least < K_I).all()), bool((least < K_II).all() or (-least > K_II).all())
        rises = bool((J > 0).all()) and (opens or slides) and not unloaded
        responses += [
            Response(names["K_I"], opens and not unloaded, opens and not unloaded),
            Response(names["K_II"], relative=slides and not unloaded),
            Response(names["T"], relative=False),
            Response(names["J"], rises, rises),
        ]
    return [*responses, Response(LIMIT, True, True)] if LIMIT in rows else responses
