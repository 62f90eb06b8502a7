"""The numbers of a case as a study's formulas know them: a part's parameters, and any key by its last part."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from spelling.formulas import parse_formula
from studies.json_types import JsonView
from studies.schema.dotted_keys import MISSING, get_key, leaves, with_key
from studies.schema.parameters import Numbers, parameter_value

Setting = tuple[str, str | None, Any]  # a factor's key, its formula if it is one, and its value


def parameters_of(case: JsonView) -> dict[str, float | str]:
    given = get_key(case, "specimen.parameters")
    return {name: parameter_value(value) for name, value in given.items()} if isinstance(given, Mapping) else {}


def numbers_in(case: JsonView, names: Collection[str] | None = None) -> dict[str, float]:
    """Those of `names` that the case has, checked or not, in N, mm and MPa. A list counts only if it has one item."""
    of_keys: dict[str, float] = {}
    for key, value in leaves(with_key(case, "specimen.parameters", MISSING)):
        with suppress(ValueError, TypeError):
            number = parameter_value(value[0] if isinstance(value, list) and len(value) == 1 else value)
            of_keys.setdefault(key.rpartition(".")[2].lower(), float(number))
    parameters = Numbers(parameters_of(case)).values
    known = {name: parameters.get(name, of_keys.get(name.lower())) for name in names or (*of_keys, *parameters)}
    return {name: value for name, value in known.items() if value is not None}


def value_in(case: JsonView, formula: str) -> float:
    parsed = parse_formula(formula)
    if len(numbers := numbers_in(case, parsed.names)) < len(parsed.names):
        parsed.require({**numbers_in(case), **numbers})
    return float(parsed(numbers))


def with_settings(case: JsonView, settings: Sequence[Setting]) -> JsonView:
    """With each factor at its value. The key of one that is a formula is given whatever makes it so."""
    for key, formula, value in settings:
        if formula is None:
            case = with_key(case, key, list(value) if isinstance(value, tuple) else value)
    solved = [(key, formula, float(value)) for key, formula, value in settings if formula is not None]
    return _solved(case, solved) if solved else case


def _solved(case: JsonView, settings: Sequence[tuple[str, str, float]]) -> JsonView:
    from scipy.optimize import root

    words = [key.rpartition(".")[2] for key, _, _ in settings]
    starts = np.array([numbers_in(case, [word]).get(word, 1.0) for word in words])

    def at(steps: Any, digits: int = 17) -> JsonView:
        """A size stays above zero."""
        values = np.where(starts > 0, starts * np.exp(np.clip(steps, -50, 50)), starts + steps)
        return with_settings(
            case, [(s[0], None, float(f"{x:.{digits}g}")) for s, x in zip(settings, values, strict=True)]
        )

    def misses(steps: Any) -> list[float]:
        trial = at(steps)
        pairs = [(value_in(trial, formula), value) for _, formula, value in settings]
        return [np.log(now / value) if now * value > 0 else now - value for now, value in pairs]

    found = root(misses, np.zeros(len(starts)), tol=1e-13)
    if np.abs(found.fun).max() > 1e-10:
        key, formula, value = settings[int(np.abs(found.fun).argmax())]
        raise ValueError(f"no value of {key} makes {formula} equal to {value:g}")
    return at(found.x, 13)
