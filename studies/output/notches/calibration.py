"""A calibration as a result shows it: its constants, each test against its prediction, and a plot."""

import re
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from predictors.notches.strain_life import CONFIDENCE, Calibration
from studies.json_types import JsonObject, finite_or_none
from studies.output.result import Listing, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

UNITS = {"strain_amplitude": "%", "stress_amplitude": "MPa", "work_per_cycle": "MPa", "work_to_failure": "MPa"}


def account(name: str, fit: Calibration) -> Result:
    """`name` is "plate", "weld", "metal", or a part's or a region's."""
    stem, rows = "calibration-" + re.sub(r"[^\w-]", "_", name), _rows(fit)
    strength, exponent = fit.curve or (None, None)
    data = {
        "W_1": fit.W_1,
        "life_exponent": fit.exponent,
        "tested_cycles": list(fit.tested),
        "scatter": fit.scatter(),
        "worst_miss": fit.worst_miss,
        "estimated_from_tensile_strength": fit.estimated_from,
        "cyclic_strength_coefficient": strength,
        "cyclic_hardening_exponent": exponent,
        "yield_stress": fit.loop.yield_stress,
        "back_stresses": [list(pair) for pair in fit.loop.back_stresses],
        "tests": rows,
    }
    title = f"The {name}'s tests, each predicted without itself; ratio is predicted/cycles"
    return Result(
        "Calibration on strain–life tests" if rows else "Calibration on strain–life constants",
        data,
        fit.warnings,
        notes=_sentences(name, fit),
        listings=[Listing(stem, rows, title, units=UNITS)] if rows else [],
        figures={stem: partial(_draw, fit)},
    )


def _rows(fit: Calibration) -> list[JsonObject]:
    """Every test, with its life as predicted by a fit that it had no part in."""
    rows: list[JsonObject] = []
    if fit.left_out is None or fit.unused is None:
        return []
    for tests, lives in ((fit.points, fit.left_out), (fit.unused, fit.life(fit.unused.strain))):
        for i, work in enumerate(fit.loop.work(tests.strain).tolist()):
            cycles, predicted = float(tests.cycles[i]), finite_or_none(lives[i])
            rows.append(
                {
                    "strain_amplitude": float(tests.strain[i]),
                    "stress_amplitude": None if tests.stress is None else float(tests.stress[i]),
                    "cycles": cycles,
                    "work_per_cycle": work,
                    "work_to_failure": work * cycles,
                    "predicted": predicted,
                    "ratio": None if predicted is None else predicted / cycles,
                    "fitted": tests is fit.points,
                }
            )
    return sorted(rows, key=lambda row: -row["strain_amplitude"])


def _sentences(name: str, fit: Calibration) -> list[str]:
    loop, (shortest, longest), scatter = fit.loop, fit.tested, fit.scatter()
    work = (
        f"The {name}'s critical work is W_c = {fit.W_1:.4g}·N^{fit.exponent:.3f} MPa, for lives N of {shortest:,.0f} "
        f"to {longest:,.0f} cycles. "
    )
    if fit.left_out is None:
        work += f"It gives the constants' own lives within a factor of {fit.worst_miss:.2f}."
    else:
        work += (
            f"Each of {len(fit.left_out)} tests is predicted from the others within a factor of {fit.worst_miss:.2f}, "
            f"and a new one should fall within {scatter:.3g} ({CONFIDENCE:.0%})."
        )
    if fit.curve is None:
        return [work]
    pairs = ", ".join(f"[{C:.5g}, {rate:g}]" for C, rate in loop.back_stresses)
    return [
        work,
        f"Its cyclic curve is σa = {fit.curve[0]:.4g}·εp^{fit.curve[1]:.3f} MPa, which Chaboche's law follows with "
        f"yield_stress = {loop.yield_stress:.4g} and back_stresses = [{pairs}].",
    ]


def _draw(fit: Calibration, figure: "Figure") -> None:
    loop, unused = fit.loop, fit.unused
    figure.set_size_inches(13, 4.4)
    curve, work, life = figure.subplots(1, 3)
    everything = np.append(fit.points.strain, () if unused is None else unused.strain)
    strain = np.geomspace(0.95 * everything.min(), 1.2 * everything.max(), 100)
    from_zero = np.linspace(0, strain[-1], 200)
    curve.plot(100 * from_zero, loop.youngs_modulus * (from_zero - loop.plastic_strain(from_zero)), label="the law")
    strain = strain[fit.life(strain) < 100 * fit.tested[1]]
    lives = fit.life(strain)
    work.loglog(lives, fit.critical_work(lives), label=f"{fit.W_1:.4g}·$N^{{{fit.exponent:.3f}}}$")
    life.loglog(lives, 100 * strain, label="calibrated")
    if fit.scatter() is not None:
        band = np.array([fit.scatter(cycles) for cycles in lives], float)
        life.fill_betweenx(100 * strain, lives / band, lives * band, alpha=0.2, label=f"{CONFIDENCE:.0%} band")
    styles = [(fit.points, "k.", "constants")] if unused is None else [(fit.points, "ko", "tests")]
    if unused is not None and len(unused.strain):
        styles.append((unused, "C3s", "not fitted"))
    for tests, style, label in styles:
        if tests.stress is not None:
            curve.plot(100 * tests.strain, tests.stress, style, ms=5, label=label)
        work.plot(tests.cycles, tests.cycles * loop.work(tests.strain), style, ms=5, label=label)
        life.plot(tests.cycles, 100 * tests.strain, style, ms=5, label=label)
    if fit.left_out is not None:
        life.plot(fit.left_out, 100 * fit.points.strain, "C1x", label="each from the others")
    curve.set(xlabel="strain amplitude, %", ylabel="stress amplitude, MPa", title="Cyclic curve")
    work.set(xlabel="cycles N", ylabel="work to failure, MPa", title="Critical work")
    life.set(xlabel="cycles N", ylabel="strain amplitude, %", title="Life")
    life.yaxis.set_major_formatter("{x:g}")
    life.yaxis.set_minor_formatter(lambda x, _: f"{x:.1g}" if f"{x:.0e}"[0] in "235" else "")
    for axes in (curve, work, life):
        axes.legend()
