"""From a measured stress–strain curve to a hardening law."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats

PROOF_STRAIN = 0.002
FIRST_PLASTIC = 2e-4  # less plastic strain than this is lost in the scatter of a test


@dataclass(frozen=True)
class BilinearFit:
    yield_stress: float
    tangent_modulus: float
    strain_limit: float  # the true strain up to which it was fitted
    error: float  # the largest relative error in stress, from the 0.2% proof stress on


def true_curve(strain: ArrayLike, stress: ArrayLike, engineering: bool) -> tuple[Floats, Floats]:
    """True strain and stress up to the highest stress: beyond it a specimen necks or unloads."""
    x, y = np.asarray(strain, dtype=float), np.asarray(stress, dtype=float)
    if x.ndim != 1 or x.shape != y.shape or not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise ValueError("strain and stress must be finite lists of the same length")
    if x.max() > 2:
        raise ValueError(f"strains reach {x.max():.3g}: if they are percentages, put (%) in the column's header")
    if x.min() < -0.01 or y.max() <= 0:
        raise ValueError("the curve must be one of tension, with positive strains and stresses")
    end = len(y) - int(np.argmax(y[::-1]))
    x, y = x[:end], y[:end]
    return (np.log1p(x), y * (1 + x)) if engineering else (x, y)


def flow_curve(strain: Floats, stress: Floats, youngs_modulus: float) -> tuple[Floats, Floats]:
    """Plastic strain from 0, and a stress that never falls, from a true curve. Scatter is evened out."""
    plastic = strain - stress / youngs_modulus
    beyond = np.flatnonzero(plastic > FIRST_PLASTIC)
    if not len(beyond):
        raise ValueError("the curve never leaves the elastic line of youngs_modulus")
    start = max(int(beyond[0]) - 1, 0)
    if stress[start] <= 0:
        start += 1
    # Between a twelfth and a sixth of its strength a metal is still elastic, unless it is annealed and very soft.
    proof = stress[np.argmax(plastic > min(PROOF_STRAIN, plastic.max() / 2))]
    sixth = min(stress.max() / 6, proof / 2)
    low, high = np.interp([sixth / 2, sixth], np.maximum.accumulate(stress), strain)
    if stress[start] <= 0 or (high - low) * youngs_modulus > sixth:
        raise ValueError(
            "the curve's elastic slope is far below youngs_modulus: are its strains percentages, or from the "
            "crosshead rather than an extensometer?"
        )
    if plastic[start] > FIRST_PLASTIC:  # the record starts after yield
        plastic, stress, start = np.append(0, plastic[start:]), np.append(stress[start], stress[start:]), 0
    plastic, stress = np.append(0, plastic[start + 1 :]), stress[start:]
    rising = np.append(True, plastic[1:] > np.maximum.accumulate(plastic)[:-1] + 1e-9)
    return plastic[rising], never_falling(stress[rising])


def never_falling(values: Floats) -> Floats:
    """The nearest such values, by least squares. Most curves need none of SciPy, which is slow to import."""
    if (np.diff(values) >= 0).all():
        return values
    from scipy.optimize import isotonic_regression

    return np.asarray(isotonic_regression(values).x)


def fit_bilinear(
    strain: ArrayLike, stress: ArrayLike, youngs_modulus: float, engineering: bool, strain_limit: float | None = None
) -> BilinearFit:
    """Fit σ = σT + E_T·(ε − σT/E) to a tensile curve, with stresses and moduli in MPa and strains as fractions.

    It is the least-squares line through the true flow curve up to `strain_limit`, taken evenly in strain, so that it
    encloses the same area.

    Parameters
    ----------
    strain, stress : arrays
    youngs_modulus : float in MPa
    engineering : bool
        Whether the curve is an engineering one, and not a true one.
    strain_limit : float

    Examples
    --------
    >>> from predictors import fit_bilinear
    >>> fit = fit_bilinear([0, 0.002, 0.102], [0, 400, 600], 200e3, engineering=False, strain_limit=0.1)
    >>> round(fit.yield_stress), round(fit.tangent_modulus)
    (400, 2000)
    """
    plastic, flow = flow_curve(*true_curve(strain, stress, engineering), youngs_modulus)
    total = plastic + flow / youngs_modulus
    limit = float(min(total[-1], strain_limit or np.inf))
    end = float(np.interp(limit, total, plastic))
    if end <= PROOF_STRAIN:
        raise ValueError(f"a bilinear fit needs a curve that passes {PROOF_STRAIN:.1%} plastic strain")
    x = (np.arange(2000) + 0.5) / 2000 * end
    y = np.interp(x, plastic, flow)
    slope, intercept = np.polyfit(x, y, 1)
    if intercept <= 0:
        raise ValueError("the curve bends upwards, so no bilinear law fits it")
    slope = max(slope, 0.0)
    error = np.abs((intercept + slope * x) / y - 1)[x >= min(PROOF_STRAIN, x[-1])].max()
    return BilinearFit(float(intercept), float(slope / (1 + slope / youngs_modulus)), limit, float(error))
