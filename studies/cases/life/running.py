"""`life`: grow the case's crack, and report its life, its curves and why it stopped."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import get_args

import numpy as np

from caveats import Caveat
from predictors.fatigue import Crack, Life, Spectrum, grow
from predictors.fatigue.growth import MAX_CYCLES
from predictors.fatigue.laws import Law, OutsideTableError
from predictors.fatigue.life import ARREST, CYCLE_LIMIT
from studies.cases.common.drawing import with_drawing
from studies.cases.common.family import Options
from studies.cases.fatigue import life_plots, table_range, validity
from studies.cases.fatigue.biaxial import Biaxial
from studies.cases.fatigue.build_crack import build_crack, with_limits
from studies.cases.fatigue.build_law import build_law, landmarks
from studies.cases.fatigue.build_model import build_events, build_model
from studies.cases.fatigue.case import Case, SurfaceCase
from studies.cases.fatigue.drawing import life_sheet
from studies.cases.fatigue.fatigue_section import ModelName
from studies.cases.fatigue.life_rows import growth_rows, loop_rows, rate_rows, size_of
from studies.json_types import JsonObject, finite_or_none
from studies.output.result import Listing, Result
from studies.schema.document import as_data
from studies.schema.readings import with_readings

STOPS = {
    "final-length": "The crack reached its final size",
    "K_c": "K reached K_c",
    "J_c": "J reached J_c",
    "net-section-collapse": "The net section collapsed",
    "breakthrough": "The crack broke through the wall",
    "end-of-range": "The crack reached the end of the range of its K",
    "end-of-table": "The crack reached the end of its table of rates",
    "edge": "The crack reached the part's edge",
    "hole": "The crack reached a hole",
    "region": "The crack reached the border of a region",
    "crack": "The crack ran into a crack",
    "point": "The crack reached a support or a load",
    "cycle-limit": "The crack was still growing",
    "arrest": "The crack arrested: no cycle of the load grows it",
}
UNITS = dict.fromkeys(("crack_length", "crack_depth", "crack_half_length"), "mm")


@dataclass(frozen=True)
class Run:
    case: Case
    crack: Crack
    spectrum: Spectrum
    options: Options

    def grow(self, name: str, stage: str, limit: float | None = None) -> tuple[Life, list[Caveat]]:
        settings = self.case.fatigue
        law = build_law(settings, name, self.options.extrapolate)
        model, warnings = build_model(self.case, name, law.slope)
        try:
            life = grow(
                self.crack,
                self.spectrum,
                law,
                model,
                events=build_events(self.case),
                max_cycles=limit or settings.max_cycles or MAX_CYCLES,
                progress=lambda fraction: self.options.progress(stage, fraction),
            )
        except OutsideTableError as error:
            raise table_range.refusal(settings, name, error) from None
        return life, warnings


def _summary(case: Case, life: Life) -> JsonObject:
    cycles = None if life.stop == ARREST else int(life.cycles)
    return {"cycles": cycles, **size_of(case, life.size), "stop": life.stop}


def _side_by_side(run: Run, own: Life) -> tuple[list[JsonObject], dict[str, Life], list[Caveat]]:
    rows, lives, warnings = [], {}, []
    for name in get_args(ModelName):
        try:
            life, found = (own, []) if name == run.case.fatigue.model else run.grow(name, name)
            if life is not own:
                found += [warning.prefixed(name) for warning in table_range.of_life(life)]
        except ValueError as error:
            rows.append({"model": name, "cycles": None, "not_run": str(error)})
            continue
        lives[name] = life
        warnings += found
        rows.append({"model": name, **_summary(run.case, lives[name])})
    return sorted(rows, key=lambda row: "not_run" in row), lives, warnings


def _percentiles(run: Run, own: Life) -> tuple[list[JsonObject], list[Caveat]]:
    from predictors.fatigue.scatter import life_percentiles

    case, scatter, warnings = run.case, run.case.fatigue.scatter, {}
    assert scatter is not None
    spread = math.sqrt(math.log1p(scatter.initial_size**2))

    def life(C_factor: float, size_factor: float) -> float:
        size = size_factor * np.array(run.crack.size)
        if (size >= run.crack.largest).any():
            return 0.0
        factors = run.crack.rate_factor or np.ones_like
        crack = replace(run.crack, size=tuple(size), rate_factor=lambda sizes: C_factor * factors(sizes))
        try:
            found = replace(run, crack=crack).grow(case.fatigue.model, "scatter", MAX_CYCLES)[0]
        except ValueError as error:
            raise ValueError(f"fatigue.scatter, at {size_factor:.2g} times the initial size: {error}") from None
        if found.extrapolated.keys() - own.extrapolated.keys():
            warnings["table"] = Caveat("extrapolated", "scatter: the table of rates is extrapolated in the tails")
        if found.stop == CYCLE_LIMIT:
            text = "scatter: some runs ended at the limit on cycles, so high percentiles are too low"
            warnings["limit"] = Caveat("method", text)
        if faults := validity.outside_formula(case, size):
            text = f"scatter: K is extrapolated in the tails of the initial size: {faults[0]}"
            warnings.setdefault("range", Caveat("extrapolated", text))
        return found.cycles

    inverse = case.fatigue.model in ("cycle-by-cycle", "equivalence", "effective-range") and not case.load.events
    inverse = inverse and own.cycles > 1000 * run.spectrum.cycles  # a short life ends on a particular peak
    lives = life_percentiles(life, scatter.log10_C, spread, scatter.percentiles, inverse)
    rows = zip(scatter.percentiles, lives, strict=True)
    return [{"percent": p, "cycles": int(n) if n < math.inf else None} for p, n in rows], list(warnings.values())


def _loading(case: Case, spectrum: Spectrum, law: Law) -> JsonObject:
    exponent = case.fatigue.exponent_of_V(law.slope)
    return {
        "cycles_per_block": int(spectrum.cycles),
        "maximum": spectrum.maximum,
        "minimum": spectrum.minimum,
        "V": spectrum.fullness(exponent, law.constants.compression),
        "V_of_range": spectrum.fullness(exponent, law.constants.compression, of_range=True),
        "V_exponent": exponent,
    }


def _life_error(case: SurfaceCase, run: Run, life: Life) -> float | None:
    """How much shorter the life is with K higher by its error. None for a life that has no end, or no start."""
    from studies.cases.fatigue.surface import at_its_worst

    tables = run.options.tables
    if (
        life.stop in (ARREST, CYCLE_LIMIT)
        or not life.cycles
        or validity.outside_formula(case, np.array(run.crack.size))
    ):
        return None
    crack, _ = with_limits(case, at_its_worst(case, run.crack, life, tables), tables)
    try:
        other = replace(run, crack=crack).grow(case.fatigue.model, "estimating the error")[0].cycles
    except ValueError:  # it has left a table of rates
        return None
    return finite_or_none(max(other, life.cycles) / max(min(other, life.cycles), 1) - 1)


def _of_surface_crack(case: SurfaceCase, run: Run, result: Result, life: Life) -> Result:
    from studies.cases.fatigue.leak import with_leak_before_break

    (method, why), figures = case.choice, dict(result.figures)
    data, notes = {**result.data, "method": method}, [*result.notes, *why]
    if method == "table":
        data["cycles_error"] = error = _life_error(case, run, life)
        within = "" if error is None else f" Its error is {error:.1%} in life, which leaves out that of the growth law."
        notes.append(f"K is from table {case.wall.table}.{within}")
    depths = case.semi_axes[0], life.size[0]
    for name, face in zip(("cycled-face-stress", "face-stress"), case.face_stresses, strict=True):
        if face:
            figures[name] = partial(face.draw, crack_depths=depths)
            notes += [f"{face.fit_note(depths[1])} It is fitted anew as the crack grows."] if face.measured else []
    result = replace(result, data=data, notes=notes, figures=figures)
    return with_leak_before_break(result, case, run.spectrum, life) if case.wall.orientation else result


def run_life(case: Case, options: Options, all_models: bool = False) -> Result:
    build_law(case.fatigue, case.fatigue.model)  # a fault in it is named before any other
    case.fatigue.require_an_end(case.assessment.J_c)
    spectrum, of_history = case.load.spectrum(case.load_unit)
    biaxial = (
        Biaxial(case, spectrum.maximum, options) if isinstance(case, SurfaceCase) and case.load.biaxiality else None
    )
    crack, criteria = build_crack(case, biaxial, options.tables)
    run = Run(case, crack, spectrum, options)
    result, life = life_result(run, all_models, criteria, biaxial)
    if isinstance(case, SurfaceCase):
        result = _of_surface_crack(case, run, result, life)
    result = with_readings(replace(result, inputs=as_data(case)), [*of_history, *case.readings])
    return with_drawing(result, partial(life_sheet, case))


def life_result(
    run: Run, all_models: bool = False, criteria: Sequence[str] = (), biaxial: Biaxial | None = None
) -> tuple[Result, Life]:
    """Of a crack that has been built. `criteria` are notes on what breaks it."""
    case, crack, spectrum, name = run.case, run.crack, run.spectrum, str(run.case.fatigue.model)
    law = build_law(case.fatigue, name)
    faults = validity.outside_formula(case, np.array(crack.size))
    if faults and not run.options.extrapolate:
        raise ValueError(f"specimen: {'; '.join(faults)}; --extrapolate goes on, with an unknown error")
    life, of_model = run.grow(name, "growing")
    warnings = [Caveat("extrapolated", fault) for fault in faults]
    warnings += [*validity.of_specimen(case), *of_model, *(biaxial.warnings(life) if biaxial else ())]
    warnings += validity.of_closure(case.fatigue, spectrum, case.load.residual_stress)
    warnings += validity.of_life(case, crack, spectrum, life)
    of_law, of_order = landmarks(case.fatigue, law)
    warnings += [*table_range.of_life(life), *of_order]

    summary, loading = _summary(case, life), _loading(case, spectrum, law)
    growth, rates = growth_rows(case, crack, spectrum, life), rate_rows(case, crack, spectrum, life)
    data: JsonObject = summary | {"model": name, "blocks": life.cycles / spectrum.cycles} | loading
    sentence = STOPS[life.stop] + (f" after {life.cycles:,.0f} cycles." if life.stop != ARREST else ".")
    if life.stop == ARREST:
        data["cycles_to_arrest"] = int(life.curve_cycles[-1])
    if life.extrapolated:
        data["outside_table"] = dict(life.extrapolated)
    if biaxial:
        data["rate_factor"] = {"first": growth[0]["rate_factor"], "last": growth[-1]["rate_factor"]}
    notes, lives = [sentence, *criteria, *of_law], {name: life}
    if case.k_curve and (error := case.k_curve.error):
        notes.append(f"The K table's largest measured error, {error:.2%}, is about {law.slope * error:.1%} in life.")
    listings = [
        Listing("life", [summary], units=UNITS),
        Listing("load", [loading], "Load", units=dict.fromkeys(("maximum", "minimum"), case.load_unit)),
        Listing("growth", growth, shown=()),
        Listing("rates", rates, shown=()),
    ]
    if all_models:
        data["models"], lives, found = _side_by_side(run, life)
        warnings += found
        listings.append(Listing("models", data["models"], "All models", ["model", *summary], UNITS))
        notes += [f"{row['model']} was not run: {row['not_run']}." for row in data["models"] if "not_run" in row]
    if case.fatigue.scatter:
        data["percentiles"], found = _percentiles(run, life)
        warnings += found
        listings.append(
            Listing("percentiles", data["percentiles"], "Life that this percentage of parts falls short of")
        )
        if any(row["cycles"] is None for row in data["percentiles"]):
            notes.append("A percentile with no life is an arrest.")
    figures = {"growth": lambda figure: life_plots.growth(figure, case, lives, data.get("percentiles", ()))}
    if rates:
        figures["rates"] = lambda figure: life_plots.rates(figure, case, rates)
    if loops := next((each.loops for each in lives.values() if each.loops), ()):
        listings.append(Listing("loops", loop_rows(loops), shown=()))
        figures["loops"] = lambda figure: life_plots.loops(figure, loops)
    title = f"Fatigue life: {case.kind}, {case.fatigue.law}, {name}"
    return Result(title, data, warnings, None, notes, listings, figures), life
