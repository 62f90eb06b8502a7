"""`life` of a solid, which is meshed anew as its crack grows."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from assessments.life import crack_of
from caveats import Caveat
from driving import Size
from fem import solid_growth
from fem.solid_driver import SolidDriver
from fem.solid_growth import GrownSolid
from fem.solid_shapes import Ellipses, OneSize, Shapes
from geometries.solids.solid import Solid
from predictors.fatigue import Life
from predictors.fatigue.cracks import END_OF_RANGE, FINAL
from studies.cases.common.family import Options
from studies.cases.life.running import Run, cycling_of, life_result, refuse_early, steady_growth
from studies.cases.solids.case import SolidCase
from studies.output.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SIZES = "crack_length", "crack_depth", "crack_half_length"


def _shapes(case: SolidCase, driver: SolidDriver) -> Shapes:
    body, resizing = case.body, case.resizing
    if isinstance(body, Solid) and any(not crack.corners for crack in body.design.cracks):
        return Ellipses(body, driver.made_elastic(body).analysis.body.model.lines, case.dimensions)
    if resizing is None:
        raise ValueError("a life needs an elliptical crack in a solid that is drawn, or a built-in solid")
    return OneSize(resizing.size, resizing.solid_at, resizing.dimensions)  # type: ignore[arg-type]


def _grown(case: SolidCase, options: Options) -> tuple[GrownSolid, dict[str, float]]:
    driver, spectrum, growth = case.finite_elements(options), case.spectrum[0], steady_growth(case, options)
    shapes, loads = _shapes(case, driver), (spectrum.minimum, spectrum.maximum)
    final = {key: size for key in SIZES if (size := vars(case.fatigue)[f"final_{key}"])}
    start = shapes.dimensions(np.zeros(shapes.count), shapes.first_crack)
    for key, size in final.items():
        if size <= start.get(key, math.inf):
            own = f"must be above {key} ({start[key]:g})" if key in start else f"this crack has only {', '.join(start)}"
            raise ValueError(f"fatigue.final_{key}: {own}")

    def speed(size: float, unit_K: float, held_K: float) -> float:
        """A crack runs where the elastic J alone passes the toughness. Yielding can only bring that sooner."""
        peak = max(0.0, *(unit_K * load + held_K for load in loads))
        return (
            math.inf if case.J_c and peak**2 > 1.1 * case.J_c * case.plane_modulus else growth(size, unit_K, held_K)[0]
        )

    return GrownSolid(driver, shapes, solid_growth.trace(driver, shapes, loads, speed, final)), final


def solid_life(case: SolidCase, options: Options) -> Result:
    refuse_early(case, options, [f"final_{key}" for key in SIZES])
    case.fatigue.require_an_end(case.J_c)
    case = case.under_cycles()
    driver, final = _grown(case, options)
    traced, last = driver.trace, min((driver.size_where(*each) for each in final.items()), default=math.inf)
    reason = END_OF_RANGE if traced.stop in (solid_growth.FAILS, solid_growth.ARREST) else traced.stop
    crack = crack_of(driver, [last])
    crack = crack if crack.reasons == (FINAL,) else replace(crack, reasons=(reason,))
    result, grown = life_result(Run.of(case, cycling_of(case, driver), crack, options))
    life, reached = grown.life, np.searchsorted(driver.stations, grown.life.size[0])
    warnings = [
        caveat.reworded(caveat.about) for station in traced.stations[: reached + 1] for caveat in station.caveats
    ]
    if life.stop == END_OF_RANGE and traced.why:
        warnings.append(Caveat("method", f"the crack could not be followed further: {traced.why}"))
    passed = [int(_cycles_at(life, (driver.stations[number],))) for number in traced.passed if number <= reached]
    notes = [f"The solid was meshed and solved at {len(traced.stations)} sizes of crack '{traced.stations[0].crack}'."]
    notes += [f"It broke through a ligament after {cycles:,} cycles, and went on." for cycles in passed]
    data = {"method": "finite-elements", "crack": traced.stations[0].crack, "cycles_to_ligaments": passed}
    return result.joined(
        Result("", data, warnings, notes=notes, figures={"fronts": partial(_draw_fronts, driver, life)})
    )


def _cycles_at(life: Life, size: Size) -> float:
    return float(np.interp(size[0], life.curve_sizes[0], life.curve_cycles))


def _draw_fronts(driver: GrownSolid, life: Life, figure: "Figure") -> None:
    """In the plane of the first crack, as far as it is solved."""
    from matplotlib import cm, colors

    first, panel = driver.trace.stations[0], figure.subplots()
    crack = next(crack for crack in first.solid.design.cracks if crack.name == first.crack)
    shades = cm.ScalarMappable(colors.Normalize(0, max(life.curve_cycles[-1], 1)), "viridis")
    for station in driver.trace.stations[: np.searchsorted(driver.stations, life.size[0]) + 1]:
        colour = shades.to_rgba(np.array(_cycles_at(life, (station.place,))))
        for line in (line for line in station.lines if line.crack == first.crack):
            panel.plot(*crack.flat(line.points).T, color=colour)
    panel.set(
        aspect="equal",
        xlabel="along its first axis, mm",
        ylabel="along its second axis, mm",
        title="The fronts that were solved",
    )
    figure.colorbar(shades, ax=panel, label="cycles")
