"""β/β₀, γ/γ₀ and the rate factor against λ, beside Vansovich's own, for `cracktip tables show beta`."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from predictors.biaxial import GAMMA_CAVEAT, DeepestPoint
from predictors.biaxial_tests import BIAXIALITIES, EXPERIMENTS, THICKNESS, Experiment
from regressions import OutOfRangeError
from studies.cases.common.family import Options
from studies.json_types import JsonObject
from studies.output.result import Listing, Result
from studies.tables.grids import Layout

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RATIOS = {"beta_ratio": "β/β₀", "gamma_ratio": "γ/γ₀", "rate_factor": "rate factor"}
LAYOUTS = [Layout(pair, ("biaxiality", "λ"), ("stress_ratio", "σ/σT"), {}) for pair in RATIOS.items()]
LAMBDAS, LOADS = (-0.9, -0.6, -0.3, 0.0, 0.3, 0.6, 0.9), (0.2, 0.3, 0.4, 0.5)
DEPTH, HARDENING = 5.0, 0.01


def _ratios(point: DeepestPoint) -> JsonObject:
    try:
        return {key: float(getattr(point, key)) for key in RATIOS}
    except OutOfRangeError:
        return dict.fromkeys(RATIOS)


def _ours(test: Experiment, biaxiality: float, options: Options) -> JsonObject:
    crack, metal = (test.crack_depth, test.crack_depth / test.aspect_ratio), (test.yield_stress, test.hardening_ratio)
    more = {"beta_distance": test.beta_distance, "tables": options.tables}
    return _ratios(DeepestPoint(test.stress, biaxiality, *crack, THICKNESS, *metal, **more))  # type: ignore[arg-type]


def _published(test: Experiment) -> dict[str, dict[float, float]]:
    rates = dict(zip(BIAXIALITIES, test.measured_rates, strict=True))
    return {"beta_ratio": {0.9: test.beta_ratio}, "gamma_ratio": {-0.9: test.gamma_ratio}, "rate_factor": rates}


def _draw(options: Options, figure: "Figure") -> None:
    figure.set_size_inches(10.5, 4)
    panels, lambdas = figure.subplots(1, len(RATIOS), sharey=True), np.linspace(-1, 1, 81)
    for number, test in enumerate(EXPERIMENTS):
        ours = [_ours(test, ratio, options) for ratio in lambdas]
        for panel, (key, symbol) in zip(panels, RATIOS.items(), strict=True):
            points = _published(test)[key]
            panel.plot(lambdas, np.array([row[key] for row in ours], float), f"C{number}", label=f"{test.name}, ours")
            panel.plot(list(points), list(points.values()), f"{'os'[number]}C{number}", label=f"{test.name}, published")
            panel.set(xlabel="λ", title=symbol)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def show(options: Options) -> Result:
    rows = [
        {"biaxiality": ratio, "stress_ratio": load}
        | _ratios(DeepestPoint(load, ratio, DEPTH, DEPTH, THICKNESS, 1.0, HARDENING, tables=options.tables))
        for ratio in LAMBDAS
        for load in LOADS
    ]
    beside = [
        {"metal": test.name, "quantity": RATIOS[key], "λ": ratio, "published": float(f"{value:.3g}")}
        | {"ours": (own := _ours(test, ratio, options)[key]) and float(f"{own:.3g}")}
        for test in EXPERIMENTS
        for key, points in _published(test).items()
        for ratio, value in points.items()
    ]
    listings = [listing for layout in LAYOUTS for listing in layout.listings(rows)]
    listings.append(Listing("published", beside, "Vansovich's values beside ours; the published rates are measured"))
    notes = [
        f"The grids are for a/t = {DEPTH / THICKNESS:g}, a/c = 1 and E_T/E = {HARDENING:g}. The publication gives "
        "neither of the last two, so we assume them for its cracks too. Steel 20 at λ = −0.9 is beyond the tables."
    ]
    listings.append(Listing("biaxial-grid", rows, shown=()))
    data, figures = {"grid": rows, "published": beside}, {"biaxial": partial(_draw, options)}
    return Result("β and γ", data, [GAMMA_CAVEAT], notes=notes, listings=listings, figures=figures)
