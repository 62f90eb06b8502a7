"""A study of a user's own solid. With no responses listed, it tables the largest K and J, and the limit load."""

from pathlib import Path
from typing import cast

from predictors.own.contents import FACTOR, LIMIT
from studies.cases.solids.drawn import DrawnCase
from studies.doe.part_study import HELD_OUT, check_parameters, load_factor, named_by_parameters, require_describing
from studies.doe.study_file import ResponseSection, StudySection
from studies.json_types import JsonView
from studies.own_tables.described import bare
from studies.own_tables.of_solids import LARGEST_K
from studies.schema.dotted_keys import MISSING, with_key


def for_solid(settings: StudySection, base: JsonView, folder: Path) -> tuple[StudySection, JsonView]:
    """The study with all that follows from its solid, and its base case."""
    settings = named_by_parameters(settings)
    case = cast(DrawnCase, check_parameters(settings, base, folder))
    if settings.responses:
        return settings, base
    factors = [factor for factor in settings.factors if factor.key.lower() != FACTOR]
    if (
        settings.run != "solve"
        or case.is_preloaded
        or any(factor.key.lower().startswith("load.") for factor in factors)
    ):
        raise ValueError("responses is missing, and only a solve of a solid with no first loads makes its table")
    require_describing(factors)
    given = next((factor for factor in settings.factors if factor.key.lower() == FACTOR), None)
    load, collapses = load_factor(given, case, first=False), case.yields and case.has_one_load
    keys = [LARGEST_K, *["J"] * case.yields, *[LIMIT] * collapses]
    update = {
        "factors": [*factors, *filter(None, [load])],
        "responses": [ResponseSection(key=key, name=key, log=True) for key in keys],
        "design": settings.design.model_copy(
            update={"held_out": HELD_OUT} | settings.design.model_dump(exclude_unset=True)
        ),
        "description": settings.description
        or "The largest K and J of a solid" + ("" if load else f", at {FACTOR} = 1"),
    }
    base = with_key(bare(base), FACTOR, MISSING)
    return settings.model_copy(update=update), with_key(base, "assessment.limit_load", True) if collapses else base
