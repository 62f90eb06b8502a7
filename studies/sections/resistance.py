"""A case's J–R curve: its points, and the account of it in a result."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import ValidationInfo

from caveats import Caveat
from predictors.plates.resistance import ResistanceFit
from studies.output.labels import literal
from studies.schema.curves import Pairs, origin_of, typed_pairs
from studies.schema.readings import Reading

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def resistance_points(value: Any, info: ValidationInfo) -> Pairs:
    """The extension of one tip in mm and J in N/mm, as they were measured."""
    if isinstance(value, list | tuple):
        return typed_pairs(value, ("mm", "N/mm"), "extension, J")
    from studies.readers.curves import read_resistance

    return read_resistance(value, info)


def _formula(fit: ResistanceFit) -> str:
    power = f"({fit.exponent:.3f} − {-fit.bend:.3f}·ln Δa)" if fit.bend else f"{fit.exponent:.3f}"
    return f"J = {fit.coefficient:.4g}·Δa^{power}, for Δa from {fit.extension[0]:.3g} to {fit.extension[-1]:.3g} mm"


def resistance_reading(raw: Pairs, fit: ResistanceFit | None) -> Reading:
    origin, (extension, J) = origin_of(raw), np.transpose(raw)
    name, own = origin.file or "assessment.resistance_curve", []
    if fit is not None:
        text = (
            f"in place of the points, {_formula(fit)}, was fitted to {fit.used} of the {len(raw)}; they scatter about "
            f"it by {fit.scatter:.1%}, which no error estimate includes"
        )
        own.append(Caveat("corrected", text))
    if extension.min() > max(0.5 * extension.max(), 2):
        text = f"extensions start at {extension.min():.3g} mm; are they crack lengths? Take the first length from each"
        own.append(Caveat("implausible", text))
    if extension.max() < 0.05:
        own.append(Caveat("implausible", f"extensions reach only {extension.max():.3g} mm; are they in metres?"))
    if not 2 < J.max() < 1e4:
        likely = "MJ/m^2" if J.max() <= 2 else "J/m^2"
        own.append(Caveat("implausible", f"J reaches {J.max():.4g} N/mm, unlike any metal's; is it in {likely}?"))
    warnings = [*origin.warnings, *(warning.prefixed(name) for warning in own)]
    used = f"fitted by {_formula(fit)}" if fit else f"joined by straight lines, up to J = {J[-1]:.4g} N/mm"
    draw = partial(_draw, name, raw, fit) if origin.file or fit else None
    return Reading(origin.file, f"{origin.taken}; {used}" if origin.file else "", warnings, draw)


def _draw(name: str, raw: Pairs, fit: ResistanceFit | None, figure: "Figure") -> None:
    axes = figure.subplots()
    extension, J = np.transpose(raw)
    axes.plot(extension, J, "o", color="0.6", ms=4, label="as recorded")
    axes.plot(*((fit.extension, fit.J) if fit else (extension, J)), label="used")
    axes.set(xlabel="extension of each tip, mm", ylabel="$J_R$, N/mm", title=literal(name))
    axes.legend()
