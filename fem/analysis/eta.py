"""η, by which a test's J follows from the area under its record: J = J_elastic + η·(plastic area)/(ligament's area)."""

import numpy as np

from fem.analysis.analysis import Main, Outcome
from fem.analysis.errors import COARSENING, Found
from fem.analysis.loading import Run

GAUGES = "LLD", "CMOD"
LEAST_PLASTIC = 0.1  # of J. Below this share η is a ratio of two small differences, and hardly matters.
FLOOR = 0.005  # for the sum over increments
STEP_ORDER = 0.5  # the first increment starts from no load, where the gauges' ratio changes fastest


def _etas(run: Run, ligament: float, gauge: str) -> dict[float, float]:
    """By station, where there is one.

    The area under a gauge is the plastic work, each increment of it scaled by how far that gauge then moves. That ratio
    changes slowly, so long increments cost far less accuracy than they would in the trapezoidal rule.
    """
    names = "load", "plastic_work", "plastic_displacement", f"plastic_{gauge}"
    load, work, moved, read = (np.diff(run.curve(name), prepend=0) for name in names)
    J, plastic = run.curve("J"), run.curve("plastic_J")
    rising = np.minimum.accumulate(load) >= -1e-3 * load.cumsum()
    stations, etas = list(run.increments), {}
    for last in np.flatnonzero(rising & (plastic > LEAST_PLASTIC * J) & (J > 0)):
        flowed = np.flatnonzero(moved[: last + 1] > 1e-9 * abs(moved[: last + 1].sum()))
        if (area := 2 * work[flowed] @ (read[flowed] / moved[flowed])) > 0:  # the model is a half
            etas[stations[last]] = float(plastic[last] * ligament / area)
    return etas


def eta_factors(outcome: Outcome[Main], ligament: float) -> list[dict[str, float | None]]:
    """`eta_LLD` and `eta_CMOD` of each step that `Gauges` measured. The load must act alone, and only rise."""
    run, second, halved = outcome.run, outcome.second, outcome.halved
    own = {gauge: _etas(run, ligament, gauge) for gauge in GAUGES}
    others = {gauge: _etas(second, ligament, gauge) if second else {} for gauge in GAUGES}
    shorter = {gauge: _etas(halved, ligament, gauge) if halved else {} for gauge in GAUGES}
    longer = own if halved and halved.refinement == run.refinement else others  # on the same mesh
    mixed = (station for station, reached in run.requested.items() if reached.state.amplitudes[1:].any())
    alone_until = min(mixed, default=np.inf)

    def record(found: Found, gauge: str) -> dict[str, float | None]:
        station, J, of_J = found.state.station, found.value("J") or 0.0, found.error("J")
        eta, error = own[gauge].get(station) if station < alone_until else None, None
        compared = others[gauge].get(station)
        if eta and of_J is not None:
            plastic = (found.value("plastic_J") or 0.0) / J
            unseen = float(np.max(found.quantities["J"].spread)) / J + found.quantities["J"].floor
            # Near collapse J and the area err together, so J's own error stands in only where no second η exists.
            seen = abs(compared / eta - 1) / (COARSENING - 1) if compared else of_J / plastic
            # The second mesh takes the same load steps, so it does not show what they do to the area.
            short, long = shorter[gauge].get(station), longer[gauge].get(station)
            of_steps = abs(short / long - 1) / (1 - 0.5**STEP_ORDER) if short and long else 0.0
            error = float(seen + of_steps + unseen / plastic + FLOOR)
        return {f"eta_{gauge}": eta, f"eta_{gauge}_error": error}

    return [record(found, "LLD") | record(found, "CMOD") for found in outcome.steps]
