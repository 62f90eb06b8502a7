"""A calibration's cyclic curve, critical work and lives, beside the tests that set them."""

from typing import TYPE_CHECKING

import numpy as np

from predictors.notches.strain_life import CONFIDENCE, Calibration

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw(fit: Calibration, figure: "Figure") -> None:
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
