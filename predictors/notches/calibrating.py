"""A calibration from what a user has: raw tests, a handbook's constants, or only a steel's tensile strength."""

from dataclasses import replace

import numpy as np

from caveats import Caveat
from predictors.notches import strain_life
from predictors.notches.cyclic_law import StableLoop
from predictors.notches.strain_life import LEAST_PLASTIC, Calibration, Curve, Tests

HANDBOOK_LIVES = 1e2, 1e5
LARGEST_STRAIN = 0.1  # no bar stands such an amplitude without buckling
LONGEST_BEYOND = 300  # cycles: nor does any metal last longer under it
WIDE_SCATTER, POOR_FIT = 3.0, 1.25
# In MPa. In a stronger steel the estimate's ductility has lost half of its value, on its way to zero.
STEEL_MODULI, STEEL_STRENGTHS = (175e3, 225e3), (250, 1400)


def on_tests(tests: Tests, modulus: float, law: StableLoop | Curve | None, longest: float | None) -> Calibration:
    """Leaves out, with a warning, the tests that lie outside the criterion's range."""
    large = tests.strain > LARGEST_STRAIN  # a curve may be drawn from one reversal on, where it is the ductility
    if large.any() and (large.all() or tests.cycles[large].max() > LONGEST_BEYOND or tests.strain.max() > 3):
        raise ValueError(
            f"a strain amplitude of {tests.strain.max():.3g} is beyond any fatigue test; if it is in per cent or "
            'microstrain, say so in its heading or with strain_unit = "%" (--strain-unit on the command line)'
        )
    if tests.stress is not None and len(tests.stress) and np.median(tests.stress / tests.strain) > 1.05 * modulus:
        raise ValueError(
            "most stresses are above youngs_modulus times the strain; check the units of all three, and "
            "whether the stress is a range or the strain only its plastic part"
        )
    longest, warnings = longest or strain_life.LONGEST_LIFE, []
    long, elastic = tests.cycles > longest, ~strain_life.yields_enough(tests, modulus, law)
    for rows, why in (
        (large, f"had a strain amplitude over {LARGEST_STRAIN:g}, which is beyond any fatigue test"),
        (long, f"lasted over longest_life, {longest:,.0f} cycles"),
        (elastic & ~long, f"had a plastic strain amplitude under {LEAST_PLASTIC:g}, which is too small to measure"),
    ):
        if rows.any():
            warnings.append(Caveat("skipped", f"left out of the fit: {rows.sum()} of the tests, which {why}"))
    try:
        fit = strain_life.from_tests(tests.where(~(large | long | elastic)), modulus, law)
    except ValueError as error:
        raise ValueError(". Note that ".join([str(error), *warnings])) from None
    if (scatter := fit.scatter() or 0) > WIDE_SCATTER:
        worst = fit.points.strain[abs(fit.misses).argmax()]
        text = f"the tests scatter about the fit by a factor of {scatter:.3g} in life; the worst has a strain of "
        warnings.append(Caveat("material", f"{text}{worst:.3g}"))
    return replace(fit, warnings=warnings, unused=tests.where(large | long | elastic))


def on_constants(
    strength: Curve,
    ductility: Curve,
    modulus: float,
    law: StableLoop | Curve | None,
    lives: tuple[float, float] | None,
    scatter: float | None,
) -> Calibration:
    """`strength` is σf′ and b, and `ductility` εf′ and c."""
    if strength[1] <= ductility[1]:
        raise ValueError("fatigue_ductility_exponent must be below fatigue_strength_exponent; are they swapped?")
    if strength[0] > 0.05 * modulus:
        raise ValueError("fatigue_strength_coefficient is over 5% of youngs_modulus; bare numbers are in MPa")
    fit, warnings = strain_life.from_constants(strength, ductility, modulus, lives or HANDBOOK_LIVES, law, scatter), []
    if lives is None:
        text = "the constants were taken to hold from {:,.0f} to {:,.0f} cycles; give tested_cycles if you know it"
        warnings.append(Caveat("assumed", text.format(*fit.tested)))
    if scatter is None:
        text = "constants carry no scatter, so a life has no band unless you give scatter"
        warnings.append(Caveat("error-estimate", text))
    if fit.worst_miss > POOR_FIT:
        text = f"the calibration departs from the constants' own lives by up to a factor of {fit.worst_miss:.2g}"
        warnings.append(Caveat("material", f"{text}, as the cyclic curve does not match them; narrow tested_cycles"))
    return replace(fit, warnings=warnings)


def can_estimate(tensile_strength: float, modulus: float) -> bool:
    """Whether these are the strength and the modulus of a steel that `on_tensile_strength` covers."""
    is_steel = STEEL_MODULI[0] <= modulus <= STEEL_MODULI[1]
    return is_steel and STEEL_STRENGTHS[0] <= tensile_strength <= STEEL_STRENGTHS[1]


def on_tensile_strength(tensile_strength: float, modulus: float, law: StableLoop | None = None) -> Calibration:
    """By the uniform material law for unalloyed and low-alloy steels (Baeumel and Seeger 1990).

    With the tensile strength Rm, σf′ = 1.5·Rm, b = −0.087, εf′ = 0.59·min(1, 1.375 − 125·Rm/E) and c = −0.58. Unless
    the metal has its own `law`, the cyclic curve has K′ = 1.65·Rm and n′ = 0.15.
    """
    sigma_f, epsilon_f = 1.5 * tensile_strength, 0.59 * min(1, 1.375 - 125 * tensile_strength / modulus)
    curve = law or (1.65 * tensile_strength, 0.15)
    fit = strain_life.from_constants((sigma_f, -0.087), (epsilon_f, -0.58), modulus, HANDBOOK_LIVES, curve)
    text = (
        f"it was estimated from the tensile strength of {tensile_strength:.4g} MPa, as for an unalloyed or low-alloy "
        f"steel (σf′ = {sigma_f:.4g} MPa, b = −0.087, εf′ = {epsilon_f:.3g}, c = −0.58), so the life may be off by a "
        "factor of 3 or more. Give the metal's own strain_life"
    )
    return replace(fit, estimated_from=tensile_strength, warnings=[Caveat("assumed", text)])
