"""J of cracked plates: handbook K, and tables of what plasticity adds."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from caveats import Caveat
from predictors.arrays import Floats
from predictors.plates.collapse import epri_reference_stress, is_plane_strain
from predictors.plates.plate import Plate, finite
from predictors.plates.poisson import Shift, poisson_shift
from regressions import load_table
from regressions.table import refuse_outside

METHODS = ("elastic", "f1", "published-f1", "epri", "small-scale")
TABULATED = "center-crack", "edge-crack"  # the kinds that f1 and h1 hold
LIMIT_RATIO = {"f1": 1.4, "psi": 1.15}  # the highest P/P_lim of each table
PUBLISHED_HARDENING = 0.01  # E_T/E of the steel for which the two-axis form was published
SMALL_SCALE = 0.6  # of the collapse load
EPRI_FORM_ERROR = 0.4  # of adding an elastic and a fully plastic J: the worst case of docs/validation.md


@dataclass(frozen=True, eq=False)
class Prediction:
    J: Floats
    J_error: Floats  # relative
    K_I: Floats
    J_elastic: Floats
    warnings: tuple[Caveat, ...]


class _Range:
    """Refuses what is out of range, or collects a warning for it."""

    def __init__(self, tables: str | Path | None, extrapolate: bool) -> None:
        self.tables, self.extrapolate = tables, extrapolate
        self.warnings: list[Caveat] = []

    def outside(self, problems: list[str]) -> None:
        refuse_outside(problems, self.extrapolate)
        self.warnings += [
            Caveat("extrapolated", f"extrapolated, so J_error does not hold: {problem}") for problem in problems
        ]

    def at_most(self, name: str, values: Floats, limit: float, owner: str) -> None:
        if values.size and values.max() > limit * (1 + 1e-9):
            self.outside([f"{name} = {values.max():.4g} is outside 0 to {limit:g}, the range of {owner}"])

    def look_up(self, name: str, plate: Plate, **point: ArrayLike) -> tuple[Floats, Floats | float]:
        """A table's value at the plate's Poisson's ratio, and its relative error there."""
        table = load_table(name, self.tables)
        sheet = {key: value for key, value in (("kind", plate.kind), ("state", plate.state)) if key in table.inputs}
        self.outside(table.outside(crack_ratio=plate.ratio, **point))
        if self.tables is not None and table.shipped:
            self.warnings.append(Caveat("assumed", f"{self.tables} holds no table {name}, so the shipped one was used"))
        shift = Shift()
        if name in LIMIT_RATIO:
            shift = poisson_shift(name, self.tables, plate, point)
            point["collapse_ratio"] = np.multiply(point["collapse_ratio"], shift.load)
        point |= {"crack_ratio": plate.ratio, **sheet}
        return table(extrapolate=True, **point) * shift.gain, table.error_at(extrapolate=True, **point) + shift.error


def predict_J(
    kind: str,
    state: str,
    *,
    width: ArrayLike,
    crack_length: ArrayLike,
    stress: ArrayLike,
    youngs_modulus: ArrayLike,
    poisson_ratio: ArrayLike = 0.3,
    yield_stress: ArrayLike | None = None,
    tangent_modulus: ArrayLike | None = None,
    hardening_exponent: ArrayLike | None = None,
    alpha: ArrayLike | None = None,
    residual_stress: ArrayLike = 0.0,
    method: str | None = None,
    fully_plastic: bool = False,
    tables: str | Path | None = None,
    extrapolate: bool = False,
    aspect: ArrayLike | None = None,
) -> Prediction:
    """J in N/mm under a rising load, from lengths in mm and stresses in MPa. Numbers broadcast.

    The method follows from the material unless it is named. f1 and ψ are defined by Nurguzhin and others, and h1 by
    Kumar, German and Shih 1981; the tables of all three are ours. K is from Tada, Paris and Irwin 2000 for a centre
    crack, Kaya and Erdogan for an edge crack, and Srawley 1976 for a compact or a bend specimen.
    `collapse_stress` lists the kinds. `aspect` is a clamped plate's height, or a bend specimen's span, over its width.

    f1:            J = K²/E′ + σT²·l·(1 − l/b)/E_T · f1(l/b, P/P_lim, E_T/E), times ψ under `residual_stress`
    published-f1:  the same with f1 of E_T/E = 0.01 for every material
    epri:          J = K(a + φ·r_y)²/E′ + α·σT·εT·a·(1 − l/b)·h1(l/b, n)·(P/P0)ⁿ⁺¹,
                   or with `fully_plastic` its last term only
    small-scale:   J = K(a + r_y)²/E′

    Parameters
    ----------
    kind, state, method : str
    width, crack_length : mm
    stress, residual_stress, youngs_modulus, yield_stress, tangent_modulus : MPa
        A compact or a bend specimen's stress is its force over its width times its thickness.
    poisson_ratio, hardening_exponent, alpha, aspect, fully_plastic
    tables, extrapolate
        As for `cracktip.predict`.

    Examples
    --------
    >>> from predictors import predict_J
    >>> metal = {"youngs_modulus": 210e3, "yield_stress": 490, "tangent_modulus": 2100}
    >>> predict_J("center-crack", "plane-stress", width=100, crack_length=30, stress=[100, 200], **metal).J.round(1)
    array([ 2.5, 10.8])
    """
    plate = Plate.checked(kind, state, width, crack_length, youngs_modulus, poisson_ratio, aspect)
    stress, residual = finite("stress", stress, 0, False), finite("residual_stress", residual_stress, 0, False)
    method = method or default_method(kind, yield_stress is not None, hardening_exponent is not None)
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if kind not in TABULATED and method not in ("elastic", "small-scale"):
        raise ValueError(f"the method {method} has no table for the kind {kind}: leave out the method, or use solve")
    if kind in ("compact-tension", "three-point-bend") and residual.any():
        raise ValueError(f"a {kind} specimen takes no residual stress")
    if residual.any() and method != "elastic" and (method, kind) != ("f1", "center-crack"):
        raise ValueError("ψ is tabulated for a bilinear centre-cracked plate and the method f1 only: use solve")
    scope = _Range(tables, extrapolate)
    scope.outside(plate.outside())

    K = plate.K(stress) + plate.K_of_pressure(residual) if residual.any() else plate.K(stress + residual)
    elastic = K * K / plate.plane_modulus
    error: Floats | float = 0.0
    if method == "elastic":
        J = elastic
    else:
        yields = finite("yield_stress", _needed(yield_stress, "yield_stress", method))
        if method == "small-scale":
            scope.at_most(
                "load/collapse load", plate.collapse_ratio(stress, yields), SMALL_SCALE, "small-scale yielding"
            )
            gain = _irwin(plate, stress, yields, 1.0)
            J, error = elastic * gain, gain - 1
        elif method == "epri":
            n = finite("hardening_exponent", _needed(hardening_exponent, "hardening_exponent", method))
            h1, error = scope.look_up("h1", plate, hardening_exponent=n)
            load = stress / epri_reference_stress(kind, state, plate.ratio, yields)
            J = h1 * plate.h1_scale(stress, yields, n, finite("alpha", _needed(alpha, "alpha", method)))
            if not fully_plastic:
                J = J + elastic * _irwin(plate, stress, yields, (n - 1) / (n + 1) / (1 + load * load))
                error = error + EPRI_FORM_ERROR
        else:
            modulus = finite("tangent_modulus", _needed(tangent_modulus, "tangent_modulus", method))
            gain, error = _bilinear(plate, stress, residual, yields, modulus, method == "published-f1", scope)
            J = elastic * gain
    error = error + 2 * plate.K_error
    J, errors, K, elastic = (array[()] for array in np.broadcast_arrays(J, error, K, elastic))
    return Prediction(J, errors, K, elastic, tuple(scope.warnings))


def default_method(kind: str, yields: bool, power_law: bool) -> str:
    if not yields:
        return "elastic"
    return "small-scale" if kind not in TABULATED else "epri" if power_law else "f1"


def _needed(value: ArrayLike | None, name: str, method: str) -> ArrayLike:
    if value is None:
        raise ValueError(f"the method {method} needs a material with {name}")
    return value


def _irwin(plate: Plate, stress: Floats, yield_stress: Floats, share: Floats | float) -> Floats:
    """J/J_elastic when each tip is advanced by `share` of r_y = (K/σT)²/(βπ), β = 2 or in plane strain 6."""
    growth = share * (plate.K(stress) / yield_stress) ** 2 / (np.pi * (6 if is_plane_strain(plate.state) else 2))
    room = (plate.width - plate.crack_length) / plate.tips
    return (plate.K(1.0, np.minimum(growth, 0.9 * room)) / plate.K(1.0)) ** 2


def _bilinear(
    plate: Plate, stress: Floats, residual: Floats, yields: Floats, modulus: Floats, published: bool, scope: _Range
) -> tuple[Floats, Floats | float]:
    """J/J_elastic and its error. The tables hold this ratio against the load over the collapse load."""
    hardening = modulus / plate.youngs_modulus
    if hardening.max() >= 1:
        raise ValueError("tangent_modulus must be below youngs_modulus")
    name, more = ("psi", {"residual_ratio": residual / yields}) if residual.any() else ("f1", {})
    scope.at_most("P/P_lim", plate.limit_ratio(stress, yields), LIMIT_RATIO[name], f"table {name}")
    load = plate.collapse_ratio(stress, yields, residual)
    gain, error = scope.look_up(name, plate, hardening_ratio=hardening, collapse_ratio=load, **more)
    gain = np.maximum(gain, 1)
    if not published:
        return gain, error
    steel, _ = scope.look_up(name, plate, hardening_ratio=PUBLISHED_HARDENING, collapse_ratio=load)
    two_axis = 1 + np.maximum(steel - 1, 0) * PUBLISHED_HARDENING / hardening
    return two_axis, error + np.abs(two_axis / gain - 1)
