"""`life`: grow the case's crack, and report its life, its curves and why it stopped."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import get_args

import numpy as np

from assessments import life as assessed
from assessments.life import Cycling, Grow, Grown, Lives, error_between
from caveats import Caveat
from driving import Driver, Floats
from predictors.fatigue import Crack, Life, grow
from predictors.fatigue.growth import MAX_CYCLES
from predictors.fatigue.laws import Law, OutsideTableError
from predictors.fatigue.life import ARREST, CYCLE_LIMIT
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.family import Options
from studies.cases.life import plots, validity
from studies.cases.life.models import build_events, build_model
from studies.cases.life.rows import growth_rows, loop_rows, rate_rows, size_of
from studies.json_types import JsonObject
from studies.output.result import Listing, Result
from studies.output.units import listing
from studies.schema.document import as_data
from studies.schema.readings import with_readings
from studies.sections.fatigue import table_range
from studies.sections.fatigue.build_law import build_law, landmarks
from studies.sections.fatigue.fatigue_section import ModelName

STOPS = {
    "final-length": "The crack reached its final size",
    "K_c": "The toughness, K_c, was reached",
    "J_c": "J reached J_c",
    "net-section-collapse": "The net section collapsed",
    "breakthrough": "The crack broke through the wall",
    "end-of-range": "The crack reached the end of the range in which it can be assessed",
    "end-of-table": "The crack reached the end of its table of rates",
    "edge": "The crack reached the part's edge",
    "hole": "The crack reached a hole",
    "region": "The crack reached the border of a region",
    "crack": "The crack ran into a crack",
    "point": "The crack reached a support or a load",
    "cycle-limit": "The crack was still growing",
    "arrest": "The crack arrested: no cycle of the load grows it",
}
TRIAL_BLOCKS, TRIAL_CYCLES = 3, 1000  # the least of each, over which the speed of a tip is taken
SURFACE_KEYS = "final_crack_depth", "final_crack_half_length", "bending_restraint", "biaxial_credit", "surface_factor"


def refuse_early(case: CrackedCase, options: Options, own_keys: Collection[str] = ("final_crack_length",)) -> None:
    """What would otherwise be refused only after much work, or be left out in silence."""
    keys = case.fatigue
    if keys is None:
        raise ValueError("a life needs a [fatigue] table with a growth law: `cracktip init fatigue` prints one")
    build_model(case, keys.model, build_law(keys, keys.model, options.extrapolate).slope)
    _ = case.spectrum
    given = keys.given(*SURFACE_KEYS[:-1]) + ["surface_factor"] * (keys.surface_factor != 1)
    for key in (key for key in given if key not in own_keys):
        raise ValueError(f"fatigue.{key} is for a surface crack, not a {case.specimen.kind}")
    if keys.final_crack_length and "final_crack_length" not in own_keys:
        raise ValueError("fatigue.final_crack_length: give final_crack_depth or final_crack_half_length instead")


def cycling_of(case: CrackedCase, driver: Driver) -> Cycling:
    """A J–R curve plays no part: a life ends when the crack starts to tear."""
    assert case.cycles is not None
    spectrum, toughnesses = case.spectrum[0], case.toughnesses
    loads = spectrum.maximum, min([spectrum.minimum, *case.cycles.underloads]), case.cycles.overloads
    stop = min(toughnesses, key=lambda key: toughnesses[key], default="")
    return Cycling(driver, replace(case.criteria, resistance=None), *loads, stop)


def grower(
    case: CrackedCase,
    options: Options,
    model: str,
    stage: str,
    limit: float | None = None,
    events: Driver | None = None,
) -> Grow:
    """Under the case's law and loads. Its `events` come too, if a driver is given to say at which sizes."""
    keys = case.fatigue
    law = build_law(keys, model, options.extrapolate)
    interaction, once = build_model(case, model, law.slope)[0], build_events(case, events) if events else []

    def grown(crack: Crack) -> Life:
        try:
            most, progress = limit or keys.max_cycles or MAX_CYCLES, partial(options.progress, stage)
            return grow(crack, case.spectrum[0], law, interaction, events=once, max_cycles=most, progress=progress)
        except OutsideTableError as error:
            raise table_range.refusal(keys, model, error) from None

    return grown


def steady_growth(case: CrackedCase, options: Options) -> Callable[[float, float, float], tuple[float, str, bool]]:
    """Under the case's law, model and loads, less its events. It is the mean over whole blocks."""
    block, quietly = case.spectrum[0].cycles, Options(extrapolate=options.extrapolate)
    trial = grower(case, quietly, case.fatigue.model, "", block * max(TRIAL_BLOCKS, TRIAL_CYCLES // block))
    return partial(assessed.steady_growth, trial)


@dataclass(frozen=True)
class Run:
    case: CrackedCase
    driver: Driver
    lives: Lives
    options: Options

    @classmethod
    def of(cls, case: CrackedCase, cycling: Cycling, crack: Crack, options: Options) -> "Run":
        cycling.first_way()
        return cls(case, cycling.driver, Lives(cycling, crack), options)

    def grower(self, stage: str, model: str | None = None, limit: float | None = None) -> Grow:
        return grower(self.case, self.options, model or self.case.fatigue.model, stage, limit, self.driver)

    def caveats_of(self, model: str) -> list[Caveat]:
        return build_model(self.case, model, build_law(self.case.fatigue, model).slope)[1]


def _summary(driver: Driver, life: Life) -> JsonObject:
    cycles = None if life.stop == ARREST else int(life.cycles)
    sizes = {key: float(size) for key, size in size_of(driver, np.array(life.size)).items()}
    return {"cycles": cycles, **sizes, "stop": life.stop}


def _side_by_side(run: Run, own: Life) -> tuple[list[JsonObject], dict[str, Life], list[Caveat]]:
    rows, lives, warnings = [], {}, []
    for name in get_args(ModelName):
        try:
            life, found = own, []
            if name != run.case.fatigue.model:
                life, found = run.lives.grown(run.grower(name, name)).life, run.caveats_of(name)
                found += [warning.prefixed(name) for warning in table_range.of_life(life)]
        except ValueError as error:
            rows.append({"model": name, "cycles": None, "not_run": str(error)})
            continue
        lives[name] = life
        warnings += found
        rows.append({"model": name, **_summary(run.driver, lives[name])})
    return sorted(rows, key=lambda row: "not_run" in row), lives, warnings


def _percentiles(run: Run, own: Life) -> tuple[list[JsonObject], list[Caveat]]:
    from assessments.probability import Sampling  # which loads SciPy's statistics

    case, scatter, warnings = run.case, run.case.fatigue.scatter, dict[str, Caveat]()
    assert scatter is not None
    spread, first = math.sqrt(math.log1p(scatter.initial_size**2)), run.lives.crack

    @cache
    def life(C_factor: float, size_factor: float) -> float:
        size = size_factor * np.array(first.size)
        if (size >= first.largest).any():
            return 0.0
        if faults := run.driver.sized(tuple(size.tolist())).outside():
            text = f"scatter: first sizes that are out of range count as failures: {faults[0]}"
            warnings.setdefault("range", Caveat("not-found", text))
            return 0.0
        factors = first.rate_factor or np.ones_like
        crack = replace(first, size=tuple(size), rate_factor=lambda sizes: C_factor * factors(sizes))
        try:
            found = run.lives.grown(run.grower("scatter", limit=MAX_CYCLES), crack).life
        except ValueError as error:
            raise ValueError(f"fatigue.scatter, at {size_factor:.2g} times the initial size: {error}") from None
        if found.extrapolated.keys() - own.extrapolated.keys():
            warnings["table"] = Caveat("extrapolated", "scatter: the table of rates is extrapolated in the tails")
        if found.stop == CYCLE_LIMIT:
            text = "scatter: some runs ended at the limit on cycles, so high percentiles are too low"
            warnings["limit"] = Caveat("method", text)
        return found.cycles

    inverse = case.fatigue.model in ("cycle-by-cycle", "equivalence", "effective-range") and not build_events(
        case, run.driver
    )
    inverse = inverse and own.cycles > 1000 * case.spectrum[0].cycles  # a short life ends on a particular peak
    of_C = scatter.log10_C * math.log(10)
    # A life that goes as 1/C takes that scatter as its own deviation, and needs no run for it.
    deviations = np.array([0.0 if inverse else of_C, spread])
    varied = np.flatnonzero(deviations) if deviations.any() else np.array([0])

    def margins(point: Floats, with_error: bool) -> dict[str, tuple[float, float]]:
        places = np.bincount(varied, point, minlength=2)
        return {"life": (math.log(max(life(*np.exp(deviations * places).tolist()), 1e-3)), of_C * inverse)}

    lives = np.exp(Sampling(margins, len(varied)).quantiles([percent / 100 for percent in scatter.percentiles]))
    rows = zip(scatter.percentiles, lives.tolist(), strict=True)
    return [{"percent": p, "cycles": round(n) if n < math.inf else None} for p, n in rows], list(warnings.values())


def _loading(case: CrackedCase, law: Law) -> JsonObject:
    spectrum, exponent = case.spectrum[0], case.fatigue.exponent_of_V(law.slope)
    return {
        "cycles_per_block": int(spectrum.cycles),
        "maximum": spectrum.maximum,
        "minimum": spectrum.minimum,
        "V": spectrum.fullness(exponent, law.constants.compression),
        "V_of_range": spectrum.fullness(exponent, law.constants.compression, of_range=True),
        "V_exponent": exponent,
    }


def _error(run: Run, grown: Grown, others: Sequence[tuple[Driver, Crack]]) -> Result:
    """From the same life with K and the failure load at the worse ends of their errors, and with each of `others`."""
    life, limit = grown.life, run.lives.at_the_end(grown)
    warnings = [caveat.reworded(f"at the last size, {caveat}") for caveat in limit.caveats]
    data: JsonObject = {"cycles_error": None, "crack_length_error": None}
    # A part that fails at once has no size or life to be in doubt of.
    worst = None if limit.error is None or not life.cycles else run.lives.at_its_worst(grown, limit.error)
    if worst is None:
        return Result("", data, warnings)
    cracks = [
        (run.driver, worst),
        *((driver, grown.limits.on(run.lives.cycling.relaxed(crack))) for driver, crack in others),
    ]
    try:
        lives = [run.grower("estimating the error")(crack) for _, crack in cracks]
    except ValueError:  # it has left a table of rates
        return Result("", data, warnings)
    if any((other.stop == ARREST) != (life.stop == ARREST) for other in lives):
        text = "whether the crack arrests lies within the error of K: take no credit for it"
        return Result("", data, [*warnings, Caveat("error-estimate", text)])
    own = _summary(run.driver, life)["crack_length"]
    lengths = [_summary(driver, other)["crack_length"] for (driver, _), other in zip(cracks, lives, strict=True)]
    error = error_between(life, lives)
    data = {"cycles_error": error, "crack_length_error": sum(abs(length / own - 1) for length in lengths)}
    notes = [] if error is None else [f"Its error is {error:.1%} in life, which leaves out that of the growth law."]
    return Result("", data, warnings, notes=notes)


def life_result(run: Run, others: Sequence[tuple[Driver, Crack]] = ()) -> tuple[Result, Grown]:
    """`others` are the same crack with some approximation made coarser, which show its error."""
    case, driver, crack, name = run.case, run.driver, run.lives.crack, str(run.case.fatigue.model)
    (spectrum, of_history), law = case.spectrum, build_law(case.fatigue, name)
    grown = run.lives.grown(run.grower("growing"))
    life, (of_law, of_order) = grown.life, landmarks(case.fatigue, law)
    warnings = [*run.caveats_of(name), *validity.of_life(case, driver, crack, grown)]
    warnings += [*table_range.of_life(life), *of_order]

    summary, loading = _summary(driver, life), _loading(case, law)
    growth, rates = growth_rows(case, driver, crack, life), rate_rows(case, driver, crack, life)
    data: JsonObject = summary | {"model": name, "blocks": life.cycles / spectrum.cycles} | loading
    data["cycles_is_lower_bound"] = validity.is_lower_bound(case, life)
    sentence = STOPS[life.stop] + (f" after {life.cycles:,.0f} cycles." if life.stop != ARREST else ".")
    if life.stop == ARREST:
        data["cycles_to_arrest"] = int(life.curve_cycles[-1])
    if life.extrapolated:
        data["outside_table"] = dict(life.extrapolated)
    notes, lives = [sentence, *of_law], {name: life}
    listings = [
        listing("life", [summary]),
        listing("load", [loading], "Load", maximum=case.load_unit, minimum=case.load_unit),
        Listing("growth", growth, shown=()),
        Listing("rates", rates, shown=()),
    ]
    if run.options.all_models:
        data["models"], lives, found = _side_by_side(run, life)
        warnings += found
        listings.append(listing("models", data["models"], "All models", ["model", *summary]))
        notes += [f"{row['model']} was not run: {row['not_run']}." for row in data["models"] if "not_run" in row]
    if case.fatigue.scatter:
        data["percentiles"], found = _percentiles(run, life)
        warnings += found
        listings.append(
            Listing("percentiles", data["percentiles"], "Life that this percentage of parts falls short of")
        )
        if any(row["cycles"] is None for row in data["percentiles"]):
            notes.append("A percentile with no life is an arrest.")
    figures = {"growth": lambda figure: plots.growth(figure, driver, lives, name, data.get("percentiles", ()))}
    if rates:
        figures["rates"] = lambda figure: plots.rates(figure, case.fatigue, rates)
    if loops := next((each.loops for each in lives.values() if each.loops), ()):
        listings.append(Listing("loops", loop_rows(loops), shown=()))
        figures["loops"] = lambda figure: plots.loops(figure, loops)
    title = f"Fatigue life: {case.specimen.kind}, {case.fatigue.law}, {name}"
    result = Result(title, data, warnings, None, notes, listings, figures, inputs=as_data(case), verdict=[sentence])
    return with_readings(result.joined(_error(run, grown, others)), of_history), grown
