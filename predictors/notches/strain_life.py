"""The critical work as a function of life, W_c = W_1·N^β, from strain–life tests or from a handbook's constants.

A test's work is that of the fitted law's loop at the test's strain. The solver cycles the same law, so an error in the
shape of the loop cancels, and a life follows from a strain alone.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from caveats import Caveat
from predictors.arrays import Floats
from predictors.notches.cyclic_law import StableLoop

LEAST_PLASTIC = 1e-4  # below this amplitude, plastic strain is lost in the error of σ/E
LONGEST_LIFE = 1e6  # cycles; near a fatigue limit, life no longer follows the plastic work
LEAST_TESTS, MOST_TESTS, LEAST_LEVELS = 4, 500, 3
HARDENING_EXPONENTS = 0.01, 0.5
CONFIDENCE = 0.95
# The entry crack-start-published of `cracktip verify` measures this, and a test holds it to that: with a W_c of
# TENSILE_WORK, tests of TESTED_LIVES outlast the published criterion by the factors SHORTFALL.
TENSILE_WORK, TESTED_LIVES, SHORTFALL = 1_000, (2_000, 40_000), (23, 51)
Curve = tuple[float, float]  # K′ and n′ of σa = K′·εp^n′


@dataclass(frozen=True, eq=False)
class Tests:
    """Fully reversed tests, each to failure at one amplitude of total strain."""

    strain: Floats
    cycles: Floats
    stress: Floats | None = None  # the amplitude at half life

    def where(self, rows: NDArray[np.bool_]) -> "Tests":
        return Tests(self.strain[rows], self.cycles[rows], None if self.stress is None else self.stress[rows])


@dataclass(frozen=True, eq=False)
class Calibration:
    loop: StableLoop
    curve: Curve | None  # None if the law was given
    W_1: float  # MPa
    exponent: float  # β
    points: Tests  # those that set it: tests, or points on a handbook's curve
    left_out: Floats | None = None  # each test's life, as predicted by a calibration without it
    stated_scatter: float | None = None  # of a handbook's curve: the factor on life that holds 95% of its tests
    unused: Tests | None = None  # failed tests that lie outside the criterion's range
    estimated_from: float | None = None  # the tensile strength, if the curve was only estimated
    warnings: Sequence[Caveat] = ()

    def critical_work(self, cycles: ArrayLike) -> Floats:
        return self.W_1 * np.power(cycles, self.exponent)

    def life(self, strain: ArrayLike) -> Floats:
        """The cycles N at which N·ΔW = W_c(N); infinite if the metal does not yield."""
        with np.errstate(divide="ignore", over="ignore"):
            return (self.W_1 / self.loop.work(strain)) ** (1 / (1 - self.exponent))

    @property
    def tested(self) -> tuple[float, float]:
        return float(self.points.cycles.min()), float(self.points.cycles.max())

    @cached_property
    def _fitted_lives(self) -> Floats:
        return self.life(self.points.strain)

    @property
    def misses(self) -> Floats:
        """ln(predicted/true life) of each point. A test is predicted without itself."""
        return np.log((self._fitted_lives if self.left_out is None else self.left_out) / self.points.cycles)

    @property
    def worst_miss(self) -> float:
        return math.exp(abs(self.misses).max())

    def scatter(self, cycles: float | None = None) -> float | None:
        """The factor, either way, within which a new test falls with 95% confidence. None if it is not known.

        It is Student's t times the r.m.s. miss of the left-out tests. Those misses already hold the uncertainty of the
        line among the tests; at `cycles` far from their middle it grows, as in any regression.
        """
        from scipy.special import stdtrit

        if self.left_out is None:
            return None if self.stated_scatter is None else self.stated_scatter * self.worst_miss
        lives, count = np.log(self._fitted_lives), len(self.left_out)
        distance = 0.0 if cycles is None else (math.log(cycles) - lives.mean()) ** 2 / lives.var()
        widening = (count + 1 + max(distance, 1)) / (count + 2)
        spread = math.sqrt(np.mean(self.misses**2) * widening)
        return math.exp(min(stdtrit(count - 2, (1 + CONFIDENCE) / 2) * spread, 100))


def band_of(fits: Iterable[Calibration], lives: Collection[float], error: float | None) -> float | None:
    """The widest factor of scatter over several metals and `lives`, together with a life's numerical `error`."""
    factors = [fit.scatter(cycles) for fit in fits for cycles in lives]
    if not factors or None in factors:
        return None
    return math.exp(math.hypot(math.log(max(filter(None, factors))), math.log1p(error or 0)))


def shortfall(metal: str, W_c: float) -> Caveat:
    """What is wrong with the published criterion's constant critical work."""
    least, most = SHORTFALL
    tests = "bars of SAE 1137 steel that lasted {:,} to {:,} cycles".format(*TESTED_LIVES)
    if W_c > 5 * TENSILE_WORK:  # no tensile test gives that much
        work = f"{least * TENSILE_WORK:,} to {most * TENSILE_WORK:,} MPa"
        text = f"the {metal}'s W_c is constant, but the work to failure grows with life: {tests} took {work}"
    else:
        text = (
            f"a W_c from a tensile test, here {W_c:.4g} MPa in the {metal}, gives far too short a life: for {tests}, "
            f"{TENSILE_WORK:,} MPa gives lives {least} to {most} times too short"
        )
    return Caveat("method", f"{text}. Calibrate it on tests with strain_life", "constant W_c")


def _line(x: Floats, y: Floats) -> tuple[float, float]:
    """The coefficient and the exponent of y = a·x^b, by least squares in the logarithms."""
    across, up = np.log(x), np.log(y)
    if np.ptp(across) < 1e-6:
        raise ValueError("the tests all have the same plastic strain")
    slope = float(np.cov(across, up, bias=True)[0, 1] / across.var())
    return math.exp(min(up.mean() - slope * across.mean(), 700)), slope


def _law(tests: Tests, youngs_modulus: float, given: StableLoop | Curve | None) -> tuple[StableLoop, Curve | None]:
    if isinstance(given, StableLoop):
        return given, None
    if given is None:
        if tests.stress is None:
            raise ValueError(
                "the tests have no stress amplitudes, so the cyclic law needs cyclic_strength_coefficient and "
                "cyclic_hardening_exponent, or back_stresses"
            )
        given = _line(tests.strain - tests.stress / youngs_modulus, tests.stress)
    least, most = HARDENING_EXPONENTS
    if not least <= given[1] <= most:
        raise ValueError(
            f"the cyclic hardening exponent comes to {given[1]:.3g}, and a metal's is from {least:g} to {most:g}: the "
            "stress should rise gently with the plastic strain"
        )
    return StableLoop.fit(youngs_modulus, *given), given


def _fit(tests: Tests, youngs_modulus: float, given: StableLoop | Curve | None) -> Calibration:
    loop, curve = _law(tests, youngs_modulus, given)
    work = loop.work(tests.strain)
    if work.min() <= 0:
        raise ValueError(f"the cyclic law does not yield at the strain amplitude {tests.strain.min():.3g} of a test")
    at_unit_work, slope = _line(work, tests.cycles)  # life is what scatters, so it is the dependent variable
    if slope > -0.2:
        raise ValueError("the lives do not fall clearly as the strain rises, so no critical work fits them")
    return Calibration(loop, curve, at_unit_work ** (-1 / slope), 1 + 1 / slope, tests)


def yields_enough(tests: Tests, youngs_modulus: float, given: StableLoop | Curve | None = None) -> NDArray[np.bool_]:
    """Which tests have a plastic strain that can be measured."""
    if given is None and tests.stress is not None:
        return tests.strain - tests.stress / youngs_modulus >= LEAST_PLASTIC
    return _law(tests, youngs_modulus, given)[0].plastic_strain(tests.strain) >= LEAST_PLASTIC


def from_tests(tests: Tests, youngs_modulus: float, given: StableLoop | Curve | None = None) -> Calibration:
    """Fit the cyclic law, unless it is `given`, and the critical work; then both again without each test in turn."""
    count, levels = len(tests.strain), len(np.unique(tests.strain))
    if count < LEAST_TESTS or levels < LEAST_LEVELS:
        raise ValueError(
            f"a calibration needs {LEAST_TESTS} failed tests at {LEAST_LEVELS} or more strains, so that each can be "
            f"left out, and has {count} at {levels}"
        )
    whole, lives = _fit(tests, youngs_modulus, given), []
    for i, strain in enumerate(tests.strain):
        try:
            lives.append(float(_fit(tests.where(np.arange(count) != i), youngs_modulus, given).life(strain)))
            if not 0 < lives[-1] < math.inf:
                raise ValueError("the others give it no life")
        except ValueError as error:
            raise ValueError(f"the fit rests on the one test at a strain of {strain:.3g}; without it {error}") from None
    return replace(whole, left_out=np.array(lives))


def from_constants(
    strength: Curve,
    ductility: Curve,
    youngs_modulus: float,
    lives: tuple[float, float],
    given: StableLoop | Curve | None = None,
    scatter: float | None = None,
) -> Calibration:
    """From εa = σf′/E·(2N)^b + εf′·(2N)^c over `lives`, with `strength` (σf′, b) and `ductility` (εf′, c).

    Unless it is `given`, the cyclic curve is the one that the two terms imply: n′ = b/c and K′ = σf′/εf′^n′.
    """
    (sigma_f, b), (epsilon_f, c) = strength, ductility
    cycles = np.geomspace(*lives, 41)
    points = Tests(sigma_f / youngs_modulus * (2 * cycles) ** b + epsilon_f * (2 * cycles) ** c, cycles)
    given = given or (sigma_f / epsilon_f ** (b / c), b / c)
    points = points.where(yields_enough(points, youngs_modulus, given))
    if len(points.cycles) < LEAST_TESTS:
        raise ValueError(f"these constants give next to no plastic strain from {lives[0]:,.0f} cycles on")
    return replace(_fit(points, youngs_modulus, given), stated_scatter=scatter)
