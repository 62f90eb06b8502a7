"""The constants of a user's own expression."""

import re

import numpy as np

from regressions.axes import Axis, Floats
from regressions.formula_fitting.poles import require_no_pole
from spelling.formulas import parse_formula, substituted

STARTS = 24
DIGITS = range(3, 11)
ROUNDING = 1.02  # the factor by which rounding may raise the largest miss


def constants_of(form: str, known: list[str]) -> list[str]:
    """A constant is one letter and any digits. Another unknown name is a slip."""
    formula = parse_formula(form)
    names = sorted(name for name in formula.names.difference(known) if re.fullmatch(r"[A-Za-z]\d*", name))
    formula.require([*known, *names])
    if not names:
        raise ValueError(f"it has no constant to fit: name them like c0 and c1, unlike any of {', '.join(known)}")
    return names


def fitted_form(
    form: str, axes: tuple[Axis, ...], x: Floats, values: Floats, scales: Floats, everywhere: Floats
) -> tuple[str, dict[str, float]]:
    """By least squares of the misses over `scales`, from several starts. It gives the text, and each constant."""
    from scipy.optimize import least_squares

    formula, names = parse_formula(form), constants_of(form, [axis.name for axis in axes])
    if len(values) < len(names):
        raise ValueError(f"{len(values)} points cannot settle {len(names)} constants")
    point = {axis.name: axis.from_unit(column) for axis, column in zip(axes, x.T, strict=True)}

    def misses(constants: Floats) -> Floats:
        try:
            return (formula(point | dict(zip(names, constants, strict=True))) - values) / scales
        except ValueError:  # where it has no value
            return np.full(len(values), 1e12)

    rng = np.random.default_rng(0)
    starts = rng.normal(size=(STARTS, len(names))) * 10 ** rng.uniform(-3, 3, (STARTS, len(names)))
    starts[:3] = [[1.0], [1e-2], [-1e-2]]
    problem = "no values of its constants give it a value at every run"
    for fit in sorted((least_squares(misses, start, x_scale="jac") for start in starts), key=lambda fit: fit.cost):
        if (largest := np.abs(fit.fun).max()) >= 1e12:
            break
        tried = (np.array([float(f"{value:.{digits}g}") for value in fit.x]) for digits in DIGITS)
        rounded = next((each for each in tried if np.abs(misses(each)).max() <= ROUNDING * largest + 1e-9), fit.x)
        constants = dict(zip(names, rounded.tolist(), strict=True))
        try:
            text = substituted(form, {name: repr(value) for name, value in constants.items()})
            require_no_pole(text, axes, everywhere)
            return text, constants
        except ValueError as error:
            problem = str(error)
    raise ValueError(problem)
