"""A user's closed form, held against the rows of a study."""

import importlib
import importlib.util
import inspect
import math
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from regressions import Axis
from regressions.axes import Floats
from spelling.formulas import parse_formula
from spelling.hints import nearest
from studies.cases.common.family import Options
from studies.cases.kinds import parse_case, run_case
from studies.doe.engine import Outcome
from studies.doe.responses import numbers_of, predicted_responses
from studies.doe.samples import as_rows
from studies.doe.study import Study
from studies.json_types import JsonObject, JsonView
from studies.output.files import plain
from studies.schema.dotted_keys import leaves, with_key
from studies.schema.section import CaseSection, choices_of, naming
from studies.sections.assessment import FINITE_ELEMENTS

ClosedForm = Callable[..., Any]


def import_closed_form(text: str) -> ClosedForm:
    """The function named by FILE.py:FUNCTION or MODULE:FUNCTION. This runs the user's code, as they asked."""
    place, _, name = text.rpartition(":")
    if not place or not name.isidentifier():
        raise ValueError(f"--closed-form must be FILE.py:FUNCTION or MODULE:FUNCTION, not '{text}'")
    try:
        with redirect_stdout(sys.stderr):
            if place.endswith(".py"):
                spec = importlib.util.spec_from_file_location("_closed_form", place)
                assert spec and spec.loader
                module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
                sys.path.append(str(Path(place).resolve().parent))  # for the files beside it
                spec.loader.exec_module(module)
            else:
                module = importlib.import_module(place)
    except (Exception, SystemExit) as error:
        raise ValueError(f"--closed-form: cannot import {place}: {type(error).__name__}: {error}") from None
    if not callable(function := getattr(module, name, None)):  # the user's name, in the user's module
        found = (key for key, value in vars(module).items() if inspect.isfunction(value))
        raise ValueError(f"--closed-form: {place} has no function '{name}': {nearest(name, found)}")
    return function


def _of_formulas(study: Study, texts: Mapping[str, str]) -> ClosedForm:
    def function(case: JsonObject, **offered: Any) -> JsonObject:
        names = {name for text in texts.values() for name in parse_formula(text).names}
        factors = {factor.name: offered[factor.name] for factor in study.factors if factor.name in names}
        numbers = numbers_of(parse_case(case), names) | factors
        return {label: float(parse_formula(text)(numbers)) for label, text in texts.items()}

    return function


def _of_method(study: Study, method: str, tables: Path | None) -> ClosedForm:
    """The responses that `predict` gives by that method."""

    def function(case: JsonObject, **offered: Any) -> JsonObject:
        checked = parse_case(case if method == "predict" else with_key(case, "assessment.method", method))
        data = plain(run_case(checked, "predict", Options(tables, study.settings.extrapolate)).data)
        return predicted_responses(study, checked, data, {f.name: offered[f.name] for f in study.factors if f.is_axis})

    return function


def in_study_file(study: Study, first: CaseSection, tables: Path | None) -> ClosedForm | None:
    """The closed form that the study itself gives, checked against one of its cases."""
    given, labels = study.settings.closed_form, [response.label for response in study.listed]
    if given is None:
        return None
    with naming("closed_form"):
        if isinstance(given, str) and (method := given.strip().lower()) in ("predict", *methods_of(first)):
            return _of_method(study, method, tables)
        texts = {labels[0]: given} if isinstance(given, str) else given
        known = [*numbers_of(first), *(factor.name for factor in study.factors if isinstance(factor.scale, Axis))]
        for label, text in texts.items():
            if label not in labels:
                raise ValueError(f"'{label}' is not a response: {nearest(label, labels)}")
            if re.fullmatch(r"[\w-]+", text) and text not in known and not text[0].isdigit():
                raise ValueError(f"there is no method '{text}': {nearest(text, ['predict', *methods_of(first)])}")
            parse_formula(text).require([*known, *numbers_of(first, parse_formula(text).names)])
        return _of_formulas(study, texts)


def methods_of(case: CaseSection) -> list[str]:
    field = type(vars(case)["assessment"]).model_fields.get("method")
    return [method for method in choices_of(field and field.annotation) if method != FINITE_ELEMENTS]


def _offered(study: Study, case: JsonObject, row: JsonView) -> JsonObject:
    """What a closed form may ask for: each key of the case by its last part, each factor, and the whole `case`."""
    factors = {factor.name: row[factor.name] for factor in study.factors if factor.is_axis}
    for factor in study.factors:
        if factor.within_run and factor.is_axis:
            case = with_key(case, factor.key, [row[factor.name]])
    values: JsonObject = {}
    for key, value in leaves(case):
        values.setdefault(key.rpartition(".")[2], value[0] if isinstance(value, list) and len(value) == 1 else value)
    return values | factors | {"case": case}


def _parameters(function: ClosedForm) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(function).parameters)


def check_arguments(function: ClosedForm, study: Study, case: JsonObject) -> None:
    """Refuse, before any run, a function that asks for something the case does not have."""
    offered = _offered(study, case, {factor.name: factor.levels[0] for factor in study.factors})
    for name, parameter in _parameters(function).items():
        loose = parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        if not loose and parameter.default is parameter.empty and name not in offered:
            raise ValueError(f"the closed form takes '{name}', which is not in the case: {nearest(name, offered)}")


@dataclass(frozen=True, eq=False)
class Comparison:
    values: Mapping[str, Floats]  # by response, for each row of the study; NaN where there is none
    causes: Mapping[int, str]  # by row, where the closed form failed


def evaluate(function: ClosedForm, outcome: Outcome) -> Comparison:
    """A number is compared with the first response, and a mapping with the responses that it names."""
    study, columns, parameters = outcome.study, outcome.samples.columns, _parameters(function)
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    labels = [response.label for response in study.listed]
    values = {label: np.full(len(columns["run"]), np.nan) for label in labels}
    causes, run, case = {}, 0, {}
    for index, row in enumerate(as_rows(columns)):
        if row["status"] != "ok":
            continue
        if row["run"] != run:
            run, case = row["run"], study.case_at(outcome.runs[row["run"] - 1].point)
        arguments = {key: value for key, value in _offered(study, case, row).items() if takes_all or key in parameters}
        try:
            with redirect_stdout(sys.stderr):
                answer = function(**arguments)
            for label, number in answer.items() if isinstance(answer, Mapping) else [(labels[0], answer)]:
                if label not in values:
                    raise ValueError(f"it gave '{label}', which is not a response: {nearest(str(label), labels)}")
                if np.iscomplexobj(number) or not math.isfinite(number := np.asarray(number, float).item()):
                    raise ValueError(f"it gave {number} for {label}")
                values[label][index] = number
        except (Exception, SystemExit) as error:
            causes[index] = f"{type(error).__name__}: {error}"
    return Comparison({label: column for label, column in values.items() if np.isfinite(column).any()}, causes)
