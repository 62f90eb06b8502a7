"""What a study needs to end in formulas: each response's recipe, in the names of its factors."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from predictors.own.contents import LIMIT, response_names
from regressions import Axis, Response
from regressions.formula import values_of
from regressions.formula_fitting.own_form import constants_of
from regressions.formula_fitting.tables import Recipe, covering
from regressions.table import Columns
from spelling.formulas import parse_formula, product, reciprocal, substituted
from studies.doe.study import Study
from studies.doe.study_file import DEFAULT_TARGET, ResponseSection
from studies.schema.named_numbers import numbers_in, parameters_of
from studies.schema.section import naming


def in_factors(text: str, study: Study) -> str:
    """With the case's fixed numbers written out, and a parameter that follows from others as its own formula."""
    varied = {f.key.rpartition(".")[2]: f for f in study.factors}
    axes, parameters, texts = {factor.name for factor in study.factors}, parameters_of(study.base), {}
    for name in parse_formula(text).names - axes:
        if factor := varied.get(name):
            if factor.formula:
                raise ValueError(f"{name} is not a factor, but is set by {factor.name}: write it in terms of that")
            texts[name] = factor.name
        elif isinstance(parameters.get(name), str):
            texts[name] = in_factors(str(parameters[name]), study)
        elif fixed := numbers_in(study.base, [name]):
            texts[name] = repr(fixed[name])
    return substituted(text, texts)


def _axes(study: Study) -> tuple[Axis, ...]:
    return tuple(axis for axis in study.axes if isinstance(axis, Axis))


def _recipe(study: Study, response: ResponseSection) -> Recipe:
    fit, axes = study.settings.fit, _axes(study)
    form, base = (response.form, response.base) if response.form or response.base else (fit.form, fit.base)
    names, x = [axis.name for axis in axes], covering(len(axes))
    if form:
        with naming("form"):
            constants_of(form := in_factors(form, study), names)
    with naming("base"):
        if base and values_of(base := in_factors(base, study), axes, x).min() <= 0:
            raise ValueError("it multiplies the formula, so it must be above 0 all over the range")
    with naming("fit.terms"):
        terms = tuple(in_factors(term, study) for term in fit.terms or ())
        if fixed := [term for term in terms if not np.ptp(values_of(term, axes, x))]:
            raise ValueError(f"{fixed[0]} is the same all over the range")
    return Recipe(fit.target_error or DEFAULT_TARGET, base, form, terms)


def _of_K(study: Study, response: ResponseSection, recipe: Recipe) -> Recipe | None:
    """K_I has the same formula as a response that is in proportion to it, such as Y."""
    if not response.formula or "K_I" not in parse_formula(response.formula).names:
        return None
    with suppress(ValueError):
        axes, x = _axes(study), covering(len(_axes(study)))
        unit, thrice = (in_factors(substituted(response.formula, {"K_I": K}), study) for K in "13")
        ones = values_of(unit, axes, x)
        if ones.min() > 0 and np.allclose(values_of(thrice, axes, x), 3 * ones, rtol=1e-12, atol=0):
            scale = reciprocal(unit)
            form = recipe.form and product(scale, recipe.form)
            return Recipe(recipe.target, None if form else product(scale, recipe.base or "1"), form, recipe.terms)
    return None


def recipes_of(study: Study) -> dict[str, Recipe]:
    """Of the responses that the user listed, and of a K_I that follows from one of them."""
    listed = [response for response in study.settings.responses if response.label not in study.implied]
    recipes = {response.label: _recipe(study, response) for response in listed}
    if "K_I" in study.implied:
        implied = (_of_K(study, response, recipes[response.label]) for response in listed)
        recipes |= {"K_I": recipe} if (recipe := next(filter(None, implied), None)) else {}
    return recipes


def part_recipes(study: Study, responses: Sequence[Response], rows: Columns) -> Mapping[str, Recipe]:
    """Of a part's table with no listed response: each mode of K that matters, and J and the limit load if it yields.

    The target is on K as a whole, so a small K_II has more room.
    """
    recipe, by_name = _recipe(study, ResponseSection(key="K_I")), {each.name: each for each in responses}
    plain = Recipe(recipe.target, terms=recipe.terms)
    recipes = {LIMIT: plain} if LIMIT in by_name else {}
    for names in response_names(study.tips):
        whole = np.hypot(rows[names["K_I"]], rows[names["K_II"]])
        if by_name[names["K_I"]].relative:
            recipes[names["K_I"]] = recipe
        else:
            recipes[names["K_I"]] = Recipe(recipe.target * whole.max(), recipe.base, recipe.form, recipe.terms)
        if by_name[names["K_II"]].relative:
            room = float((whole / np.abs(rows[names["K_II"]])).min())
            recipes[names["K_II"]] = Recipe(room * recipe.target, terms=recipe.terms)
        if LIMIT in by_name and by_name[names["J"]].relative:
            recipes[names["J"]] = plain
    return recipes
