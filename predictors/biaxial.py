"""How a stress along a surface crack changes its deepest point's β, γ and growth rate (Vansovich), from tables.

Lengths near the tip scale with L = (K/σT)², with K by Newman and Raju at the deepest point, and stresses with σT.
What is left depends on seven groups: λ, σy/σT, a/t, a/c, E_T/E, ν and a distance. E/σT and the size of the part
drop out. The tables are for ν = 0.3, and each has a second one, made at one hardening, for the change with ν.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from caveats import Caveat
from predictors.arrays import Floats, Numbers
from predictors.surface.newman_raju import surface_crack_K
from regressions import OutOfRangeError, Table, load_table

ZONE_LEVEL = 1.1  # the zone of γ is where the Mises stress is above this multiple of σT
BETA_DISTANCE, AVERAGING_RADIUS = 0.05, 0.005  # the defaults, over L
FARTHEST = 0.15  # of the crack's depth: where the scaled distance becomes infinite
NEAR = 0.07  # of the crack's depth: beyond it the plate's faces matter, and table beta is less accurate
TABLE_POISSON_RATIO, POISSON_RANGE = 0.3, (0.25, 0.35)


def far_field_mises(stress: ArrayLike, biaxiality: ArrayLike) -> Floats:
    return np.multiply(stress, np.sqrt(1 - np.asarray(biaxiality) + np.square(biaxiality)))


def load_level(stress_ratio: ArrayLike, biaxiality: ArrayLike) -> Floats:
    """σy/σT·(1 + 0.3·|λ|³ for λ < 0): the tables' load axis, whose top stays short of general yield at every λ."""
    return np.multiply(stress_ratio, 1 - 0.3 * np.minimum(biaxiality, 0) ** 3)


def scaled_distance(distance: ArrayLike, zone_scale: ArrayLike, crack_depth: ArrayLike) -> Floats:
    """ξ, where 1/r = 1/(ξ·L) + 1/(0.15·a). It is r/L near the tip, and one range of it fits in every ligament."""
    return np.divide(distance, zone_scale) / (1 - np.divide(distance, crack_depth) / FARTHEST)


def unscaled_distance(scaled: ArrayLike, zone_scale: ArrayLike, crack_depth: ArrayLike) -> Floats:
    return 1 / (1 / np.multiply(scaled, zone_scale) + 1 / np.multiply(FARTHEST, crack_depth))


def default_beta_distance(zone_scale: ArrayLike, crack_depth: ArrayLike) -> Floats:
    """0.05·L, which lies between the two published distances, but at most 0.07·a."""
    return np.minimum(np.multiply(BETA_DISTANCE, zone_scale), np.multiply(NEAR, crack_depth))


def beta_of(mean_stress: ArrayLike, in_plane: ArrayLike, out_of_plane: ArrayLike) -> Floats:
    """β from the mean stress and the opening stress less each of the other two principal stresses."""
    spread = np.maximum(np.maximum(np.abs(in_plane), np.abs(out_of_plane)), np.abs(np.subtract(in_plane, out_of_plane)))
    return 2 * np.asarray(mean_stress) / spread


@dataclass(frozen=True, eq=False)
class DeepestPoint:
    """The deepest point of a surface crack in a bilinear material. Numbers may be arrays, which broadcast.

    Outside the tables' range a value raises `OutOfRangeError`, unless `extrapolate`; `outside()` says where.
    """

    stress: Numbers
    biaxiality: Numbers
    crack_depth: Numbers
    crack_half_length: Numbers
    thickness: Numbers
    yield_stress: Numbers
    hardening_ratio: Numbers  # E_T/E
    width: Numbers = np.inf
    beta_distance: Numbers | None = None
    averaging_radius: Numbers | None = None
    tables: Path | str | None = None  # a folder of regenerated tables
    extrapolate: bool = False
    poisson_ratio: float = TABLE_POISSON_RATIO  # beyond `POISSON_RANGE`, its nearer end is used

    @cached_property
    def zone_scale(self) -> Floats:
        """L = (K/σT)²."""
        K = surface_crack_K(self.stress, self.crack_depth, self.crack_half_length, self.thickness, self.width)
        return (K / self.yield_stress) ** 2

    @property
    def distance(self) -> Numbers:
        given = self.beta_distance
        return default_beta_distance(self.zone_scale, self.crack_depth) if given is None else given

    @property
    def radius(self) -> Numbers:
        return AVERAGING_RADIUS * self.zone_scale if self.averaging_radius is None else self.averaging_radius

    def _point(self, name: str, biaxiality: Numbers) -> tuple[Table, dict[str, ArrayLike]]:
        point = {
            "biaxiality": biaxiality,
            "depth_ratio": np.divide(self.crack_depth, self.thickness),
            "aspect_ratio": np.divide(self.crack_depth, self.crack_half_length),
            "hardening_ratio": self.hardening_ratio,
            "load_level": load_level(np.divide(self.stress, self.yield_stress), biaxiality),
        }
        if name == "gamma":
            point["scaled_radius"] = self.radius / self.zone_scale
        elif np.any(self.distance >= np.multiply(FARTHEST, self.crack_depth)):
            raise OutOfRangeError(f"table beta ends at a beta_distance of {FARTHEST:g} times crack_depth")
        else:
            point["scaled_distance"] = scaled_distance(self.distance, self.zone_scale, self.crack_depth)
        return load_table(name, self.tables), point

    def _look_up(self, name: str, response: str, biaxiality: Numbers) -> Floats:
        table, point = self._point(name, biaxiality)
        value = table(response, extrapolate=self.extrapolate, **point)
        if self.poisson_ratio == TABLE_POISSON_RATIO:
            return value
        del point["hardening_ratio"]
        shifts = load_table(f"{name}_poisson", self.tables)
        own, usual = (
            shifts(response, extrapolate=self.extrapolate, poisson_ratio=ratio, **point)
            for ratio in (np.clip(self.poisson_ratio, *POISSON_RANGE), TABLE_POISSON_RATIO)
        )
        return value + own - usual if name == "beta" else value * own / usual

    def error(self, quantity: str) -> Floats:
        """The relative error of "beta", or of a response of table gamma."""
        if quantity != "beta":
            return self._bound("gamma", quantity)
        stresses = [self._look_up("beta", name, self.biaxiality) for name in STRESSES]
        shifts = [np.zeros_like(self.beta)]
        for moved, name in enumerate(STRESSES):
            bound = self._bound("beta", name)
            ends = ([s + sign * bound * (i == moved) for i, s in enumerate(stresses)] for sign in (-1, 1))
            shifts.append(np.maximum(*(np.abs(beta_of(*end) / self.beta - 1) for end in ends)))
        return np.asarray(np.linalg.norm(shifts, axis=0))

    def _bound(self, name: str, response: str) -> Floats:
        """The table's error at this point, and a share of that of the table for Poisson's ratio."""
        table, point = self._point(name, self.biaxiality)
        bound = table.error_at(response, extrapolate=True, **point)
        if self.poisson_ratio == TABLE_POISSON_RATIO:
            return bound
        del point["hardening_ratio"]
        share = abs(self.poisson_ratio - TABLE_POISSON_RATIO) / (POISSON_RANGE[1] - POISSON_RANGE[0])
        shifts = load_table(f"{name}_poisson", self.tables)
        return bound + share * shifts.error_at(response, extrapolate=True, poisson_ratio=self.poisson_ratio, **point)

    def outside(self) -> list[str]:
        """A sentence for each limit of the tables that is passed."""
        points = (self._point(name, ratio) for name in ("beta", "gamma") for ratio in (self.biaxiality, 0.0))
        return list(dict.fromkeys(sentence for table, point in points for sentence in table.outside(**point)))

    def _beta(self, biaxiality: Numbers) -> Floats:
        # β has corners where two principal stresses change places. The stresses have none, so they are tabulated.
        return beta_of(*(self._look_up("beta", name, biaxiality) for name in STRESSES))

    @cached_property
    def beta(self) -> Floats:
        """σ_mean/τ_max at `distance` ahead of the front."""
        return self._beta(self.biaxiality)

    @cached_property
    def gamma(self) -> Floats:
        """`peak_mises` times `plastic_zone_height`."""
        return self._look_up("gamma", "gamma", self.biaxiality) * self.zone_scale * self.yield_stress

    @cached_property
    def plastic_zone_height(self) -> Floats:
        """d: how far from the crack plane the Mises stress is above 1.1·σT."""
        return self._look_up("gamma", "zone_height", self.biaxiality) * self.zone_scale

    @property
    def peak_mises(self) -> Floats:
        """The Mises stress averaged over a disc of `radius` round the tip."""
        return self.gamma / self.plastic_zone_height

    @property
    def J_factor(self) -> Floats:
        """J over that of the elastic body."""
        return self._look_up("gamma", "J_factor", self.biaxiality)

    @cached_property
    def beta_ratio(self) -> Floats:
        return self.beta / self._beta(0.0)

    @cached_property
    def gamma_ratio(self) -> Floats:
        return self._look_up("gamma", "gamma", self.biaxiality) / self._look_up("gamma", "gamma", 0.0)

    @property
    def rate_factor(self) -> Floats:
        """da/dN over that of the same crack at λ = 0: (β_λ/β_0)/(γ_λ/γ_0)."""
        return self.beta_ratio / self.gamma_ratio


STRESSES = "mean_stress", "in_plane_difference", "out_of_plane_difference"


def beta_errors(table: Table, within: float = FARTHEST) -> Floats:
    """The relative error of β at table beta's check points, up to `within` crack depths from the tip."""
    checks = [table.checks[name] for name in STRESSES]
    errors = beta_of(*(check.fitted for check in checks)) / beta_of(*(check.true for check in checks)) - 1
    at = checks[0].points
    stress = at["load_level"] / load_level(1, at["biaxiality"])
    scale = surface_crack_K(stress, 1, 1 / at["aspect_ratio"], 1 / at["depth_ratio"]) ** 2
    return errors[unscaled_distance(at["scaled_distance"], scale, 1) <= within]


def rate_factor(
    stress: ArrayLike,
    biaxiality: ArrayLike,
    crack_depth: ArrayLike,
    crack_half_length: ArrayLike,
    thickness: ArrayLike,
    yield_stress: ArrayLike,
    hardening_ratio: ArrayLike,
    **options: Any,
) -> Floats:
    """The factor (β/β₀)/(γ/γ₀) on da/dN at the deepest point, where 0 marks biaxiality 0 (Vansovich).

    Lengths are in mm and stresses in MPa. `stress` is the cycle's largest σy, `biaxiality` is σx/σy and
    `hardening_ratio` is E_T/E. `options` are `DeepestPoint`'s. The factor has missed measured rates by up to a third.

    Parameters
    ----------
    stress, yield_stress : MPa
    crack_depth, crack_half_length, thickness : mm
    biaxiality, hardening_ratio, **options

    Examples
    --------
    >>> from predictors import rate_factor
    >>> rate_factor(100, [-0.5, 0, 0.5], 4, 6, thickness=10, yield_stress=250, hardening_ratio=0.01).round(1)
    array([0.9, 1. , 1.2])
    """
    load = np.asarray(stress), np.asarray(biaxiality)
    sizes = np.asarray(crack_depth), np.asarray(crack_half_length), np.asarray(thickness)
    return DeepestPoint(*load, *sizes, np.asarray(yield_stress), np.asarray(hardening_ratio), **options).rate_factor


def poisson_caveats(poisson_ratio: float) -> list[Caveat]:
    low, high = POISSON_RANGE
    text = f"the β and γ tables hold for poisson_ratio from {low} to {high}, and the nearer end is used"
    caveat = Caveat("closed-form", f"{text}: `cracktip check` shows how much it matters")
    return [] if low <= poisson_ratio <= high else [caveat]


GAMMA_CAVEAT = Caveat(
    "method",
    "converged finite elements do not support the published γ: for alloy AK6 at λ = −0.9 the published γ ratio is 1.51 "
    "and ours is about 1.07. rate_factor has missed measured rates by up to a third, on either side: it shows a trend "
    "and is no basis for crediting a slower rate. See docs/validation.md",
)
