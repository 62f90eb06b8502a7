"""`life` of a solid, by its tables or by meshing it anew as its crack grows."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from assessments.life import crack_of
from caveats import Caveat
from driving import Size
from fem import solid_growth
from fem.solid_driver import SolidDriver
from fem.solid_growth import GrownSolid, Tabled
from fem.solid_shapes import Ellipses, OneSize, Shapes
from geometries.solids.solid import Solid
from predictors.fatigue import Life
from predictors.fatigue.cracks import END_OF_RANGE, FINAL
from predictors.solids.driver import FlawDriver
from regressions import OutOfRangeError
from studies.cases.common.family import Options
from studies.cases.life.running import Run, cycling_of, life_result, refuse_early, steady_growth
from studies.cases.solids.case import SolidCase
from studies.output.result import Result
from studies.sections.assessment import CLOSED_FORM, FINITE_ELEMENTS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SIZES = "crack_length", "crack_depth", "crack_half_length"


def _tabled(case: SolidCase, first: FlawDriver, dimensions: Mapping[str, float]) -> Tabled | None:
    """None where the tables do not give K, or cannot tell whether the body holds."""
    driver = first.of(first.flaw.resized(dimensions))
    cycling = cycling_of(case, driver)
    if driver.outside() or driver.is_pressed_shut(max(cycling.peak, cycling.valley, key=driver.elastic_J)):
        return None
    try:
        fails = cycling.first_way()[1].load <= cycling.peak
    except OutOfRangeError:
        return None
    unit, held, residual = (
        driver.K(driver.pattern, None),
        driver.K(driver.held, driver.held_face),
        driver.K({}, driver.held_face),
    )
    return Tabled(driver, driver.flaw.places, np.array([unit.values, held.values, residual.values]), unit.errors, fails)


def _first_driver(case: SolidCase, options: Options) -> FlawDriver | None:
    """A life takes the tables for as long as they cover its crack, and is never extrapolated."""
    with suppress(ValueError):
        return (
            None
            if case.assessment.method == FINITE_ELEMENTS
            else case.by_shipped_tables(replace(options, extrapolate=False))
        )
    return None


def _shapes(case: SolidCase, driver: SolidDriver, first: FlawDriver | None) -> Shapes:
    body, resizing = case.body, case.resizing
    if isinstance(body, Solid) and any(not crack.corners for crack in body.design.cracks):
        if first:
            return Ellipses(body, [(body.design.cracks[0].name, first.flaw.places)], case.dimensions)
        lines = driver.made_elastic(body).analysis.body.model.lines
        return Ellipses(body, [(line.crack, line.angles) for line in lines], case.dimensions)
    if resizing is None:
        raise ValueError("a life needs an elliptical crack in a solid that is drawn, or a built-in solid")
    return OneSize(resizing.size, resizing.solid_at, resizing.dimensions)  # type: ignore[arg-type]


def _grown(case: SolidCase, options: Options) -> tuple[GrownSolid, dict[str, float]]:
    driver, spectrum, growth = case.finite_elements(options), case.spectrum[0], steady_growth(case, options)
    first = _first_driver(case, options)
    shapes, loads = _shapes(case, driver, first), (spectrum.minimum, spectrum.maximum)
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

    traced = solid_growth.trace(driver, shapes, loads, speed, final, partial(_tabled, case, first) if first else None)
    return GrownSolid(driver, shapes, traced), final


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
    solved = [not station.tabled for station in traced.stations[: reached + 1]]
    notes = (
        [f"K is from table {case.flaw.table} at {solved.count(False)} sizes of the crack."] if not all(solved) else []
    )
    notes += [f"The solid was meshed and solved at {sum(solved)} sizes of crack '{traced.stations[0].crack}'."] * any(
        solved
    )
    notes += [f"It broke through a ligament after {cycles:,} cycles, and went on." for cycles in passed]
    data = {
        "method": FINITE_ELEMENTS if any(solved) else CLOSED_FORM,
        "crack": traced.stations[0].crack,
        "cycles_to_ligaments": passed,
    }
    figures = {"fronts": partial(_draw_fronts, driver, life)} if "crack_depth" in result.data else {}
    return result.joined(Result("", data, warnings, notes=notes, figures=figures))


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
        fronts = [line.points for line in station.lines if line.crack == first.crack]
        if station.tabled:
            (own,) = station.solid.design.cracks
            fronts = [own.in_space(own.ellipse(np.linspace(station.tabled.angles[0], station.tabled.angles[-1], 90)))]
        for points in fronts:
            panel.plot(*crack.flat(points).T, color=colour, linewidth=0.6 if station.tabled else 1.5)
    panel.set(
        aspect="equal",
        xlabel="along its first axis, mm",
        ylabel="along its second axis, mm",
        title="The front as it grew",
    )
    figure.colorbar(shades, ax=panel, label="cycles")
