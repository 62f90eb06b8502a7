"""The drawing of a study's base case."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from regressions import Axis
from studies.cases.common.drawing import Sheet, in_words
from studies.cases.kinds import sheet_of
from studies.doe.study import Factor, Study, value_at
from studies.schema.dotted_keys import MISSING, get_key

MOST_TRIED = 200


def _values(study: Study, factor: Factor) -> Iterator[Any]:
    """The base case's own if it has one, then the middle of the range, then the ends or the other choices."""
    if not factor.formula and (own := get_key(study.base, factor.key)) is not MISSING:
        yield own
    if factor.within_run:
        yield factor.levels
    elif isinstance(factor.scale, Axis):
        yield from (value_at(factor.scale, 0.5, 2), factor.levels[0], factor.levels[-1])
    else:
        yield from factor.levels


def base_case(study: Study, *valid: Sequence[Any]) -> Any:
    """Checked, with a value for each factor that it leaves out.

    Not every point of a design need be a case, so several are tried, and last those that are known to be `valid`.
    """
    problems = []
    points = itertools.product(*(_values(study, factor) for factor in study.factors))
    for point in (*itertools.islice(points, MOST_TRIED), *valid):
        try:
            return study.checked_at(point)
        except ValueError as error:
            problems.append(str(error))
    raise ValueError(f"the base case cannot be drawn: {problems[0]}")


def study_sheet(study: Study, case: Any) -> Sheet:
    def span(factor: Factor) -> str:
        if isinstance(factor.scale, Axis):
            return f"{factor.formula or factor.key} from {factor.scale.low:.5g} to {factor.scale.high:.5g}"
        return f"{factor.formula or factor.key} among {in_words(factor.levels)}"

    sheet = sheet_of(case)
    varied = f"This is one case of the study, which varies {'; '.join(map(span, study.factors))}."
    return replace(sheet, notes=[*sheet.notes, varied])
