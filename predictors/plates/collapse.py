"""Plastic collapse loads of a perfectly plastic von Mises material.

The edge-crack forms are Ewing and Richards' for a pin-loaded plate, as collected by Miller 1988; the compact specimen's
are those of the EPRI handbook (Kumar, German and Shih 1981). The tests hold them against our own limit analyses.
"""

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.plates.handbook import STANDARD_SPAN

KINDS = "center-crack", "edge-crack", "compact-tension", "edge-crack-clamped", "edge-crack-bending", "three-point-bend"
PLANE_STRAIN_GAIN = 2 / np.sqrt(3)
LIMIT_ERROR = 0.03  # of `limit_stress`, against our limit analyses: docs/validation.md


def is_plane_strain(state: str) -> bool:
    if state not in ("plane-stress", "plane-strain"):
        raise ValueError(f"state must be 'plane-stress' or 'plane-strain', not {state!r}")
    return state == "plane-strain"


def collapse_stress(
    kind: str, state: str, crack_ratio: ArrayLike, yield_stress: ArrayLike = 1.0, aspect: ArrayLike = STANDARD_SPAN
) -> Floats:
    """The gross stress at plastic collapse, force over width times thickness, in the unit of `yield_stress` (MPa).

    `crack_ratio` is x = crack_length/width. A centre crack gives σT·(1 − x), times 2/√3 in plane strain. The edge crack
    follows Miller 1988, and the compact specimen Kumar, German and Shih 1981. The kind "edge-crack-clamped"
    collapses as a centre crack does. For "edge-crack-bending" it is the bending stress, after Green and Hundy 1956 and
    Wu, Cotterell and Mai 1988. A "three-point-bend" specimen has a span of `aspect` widths.

    Parameters
    ----------
    kind, state : str
        A kind of through crack, and "plane-stress" or "plane-strain".
    crack_ratio, yield_stress, aspect : float or array

    Examples
    --------
    >>> from predictors import collapse_stress
    >>> float(collapse_stress("center-crack", "plane-stress", 0.25, 400))
    300.0
    """
    x, gain = np.asarray(crack_ratio, dtype=float), PLANE_STRAIN_GAIN
    strain = is_plane_strain(state)
    if kind in ("center-crack", "edge-crack-clamped"):
        ratio = (1 - x) * (gain if strain else 1)
    elif kind == "edge-crack-bending":
        ratio = 1.5 * (1 - x) ** 2 * _hinge(x, strain)
    elif kind == "three-point-bend":
        ratio = (1 - x) ** 2 / np.asarray(aspect) * _hinge_under_roller(x, np.asarray(aspect), strain)
    elif kind == "edge-crack" and strain:
        offset = x - 0.206
        deep = 1.702 * (np.sqrt(offset**2 + 0.5876 * (1 - x) ** 2) - offset)
        shallow = 1 - x + x * x * (x - 1.232 + 22 * x * (0.545 - x) ** 2)
        ratio = gain * np.where(x < 0.545, shallow, deep)
    elif kind == "edge-crack":
        offset = gain * x - (gain - 1) / 2
        deep = np.sqrt(offset**2 + gain * (1 - x) ** 2) - offset
        shallow = 1 - np.minimum(x, 0.25) * (1 + np.minimum(x, 0.25))
        # The lesser of the two. Tables are scaled by this load, so the corner at x = 0.146 is rounded.
        ratio = deep - 0.006 * np.logaddexp(0, (deep - shallow) / 0.006)
    elif kind == "compact-tension":
        arm = 2 * x / (1 - x)
        ratio = (1.455 if strain else 1.071) * (np.sqrt(arm * arm + 2 * arm + 2) - arm - 1) * (1 - x)
    else:
        raise ValueError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    return np.multiply(ratio, yield_stress)


def _hinge(x: Floats, strain: bool) -> Floats:
    """The limit moment in pure bending over σT·ligament²/4. A shallow crack's hinge spreads to the cracked edge."""
    if strain:
        shallow = np.minimum(x, 0.297)
        return PLANE_STRAIN_GAIN * (1 + shallow * (1.686 - 2.72 * shallow))
    return 1.072 - 0.072 * np.maximum(1 - x / 0.09, 0) ** 2  # the shallow part is fitted to our limit analyses


def _hinge_under_roller(x: Floats, aspect: Floats, strain: bool) -> Floats:
    """The same in three-point bending. What the roller and the shear force change is fitted to our limit analyses."""
    shear = (1 - x) / aspect
    if strain:
        return _hinge(x + 0.48 / aspect, strain) * (1.027 - 0.16 * shear)
    return _hinge(x, strain) * (1 + 0.252 * shear**0.75)


def limit_stress(
    kind: str, state: str, crack_ratio: ArrayLike, yield_stress: ArrayLike = 1.0, aspect: ArrayLike = STANDARD_SPAN
) -> Floats:
    """`collapse_stress`, but for a compact specimen the true load in place of the handbook's lower bound.

    That is the slip-line load in Miller 1988, or the one at which our limit analyses find the pin holes give way.
    """
    if kind != "compact-tension":
        return collapse_stress(kind, state, crack_ratio, yield_stress, aspect)
    x = np.asarray(crack_ratio, dtype=float)
    gain, hinge, holes = (PLANE_STRAIN_GAIN, 1.702, 0.219) if is_plane_strain(state) else (1, PLANE_STRAIN_GAIN, 0.206)
    ligament = gain * (np.sqrt((1 + hinge) * (1 + hinge * x * x)) - 1 - hinge * x)
    return np.multiply(np.minimum(ligament, holes), yield_stress)


def epri_reference_stress(kind: str, state: str, crack_ratio: ArrayLike, yield_stress: ArrayLike = 1.0) -> Floats:
    """The gross stress at the load P0 by which the EPRI handbook scales h1."""
    if kind != "edge-crack":
        return collapse_stress(kind, state, crack_ratio, yield_stress)
    x = np.asarray(crack_ratio, dtype=float)
    return np.multiply((1.455 if is_plane_strain(state) else 1.072) * (np.hypot(1 - x, x) - x), yield_stress)
