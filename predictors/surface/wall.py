"""A plate or a pipe with a surface crack: its stresses while it is whole, and its place in the tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats, Numbers

Loads = Mapping[str, float]  # any of pressure, stress and bending_stress, in MPa
Side = Literal["inside", "outside"]
DEPTH_RATIOS, ASPECT_RATIOS = (0.02, 0.9), (0.0015, 2.0)
WIDEST, THICKEST = 0.8, 0.5  # 2c/width, and t/Ri
ROUND = 0.9  # the share of the circumference that the tables' longest cracks tend to
LONGEST_FLAT = 100.0  # the c/t that they tend to in a plate


def scaled(loads: Loads, factor: float) -> dict[str, float]:
    return {key: factor * size for key, size in loads.items()}


def summed(one: Loads, other: Loads) -> dict[str, float]:
    return {key: one.get(key, 0.0) + other.get(key, 0.0) for key in {**one, **other}}


@dataclass(frozen=True)
class Wall:
    """A plate, unless it has an `orientation`. Lengths are in mm."""

    thickness: float
    width: float = math.inf
    inner_radius: float = math.inf
    orientation: Literal["axial", "circumferential"] | None = None
    side: Side = "inside"
    endless: bool = False  # whether the crack has one depth all along the pipe, or right round it
    between_clamps: float = math.inf  # the height of a plate whose ends cannot turn

    @property
    def table(self) -> str:
        if self.endless:
            return "surface_endless" if self.orientation == "axial" else "surface_ring"
        return f"surface_{self.orientation or 'plate'}"

    @property
    def outer_radius(self) -> float:
        return self.inner_radius + self.thickness

    @property
    def mean_radius(self) -> float:
        return self.inner_radius + self.thickness / 2

    @property
    def cracked_radius(self) -> float:
        return self.inner_radius if self.side == "inside" else self.outer_radius

    @property
    def longest(self) -> float:
        """The half length that no crack reaches."""
        return math.pi * self.cracked_radius if self.orientation == "circumferential" else self.width / 2

    @property
    def cap_stress(self) -> float:
        """The axial stress that a unit pressure gives."""
        return self.inner_radius**2 / (self.outer_radius**2 - self.inner_radius**2)

    def stretch(self, depth: Floats) -> Floats:
        """A length along the crack at this depth, over that on the cracked surface."""
        outwards = depth if self.side == "inside" else -depth
        return 1 + (outwards / self.cracked_radius if self.orientation == "circumferential" else 0 * depth)

    @property
    def longest_tabled(self) -> float:
        """The half length that its table's cracks tend to."""
        return ROUND * self.longest if self.orientation else LONGEST_FLAT * self.thickness

    @property
    def is_clamped(self) -> bool:
        return self.between_clamps < math.inf

    @property
    def curvature(self) -> float:
        """√(t/Ri)."""
        return math.sqrt(self.thickness / self.inner_radius)

    def point(self, a: Numbers, c: Numbers) -> dict[str, ArrayLike]:
        """The inputs of its table, but for the angle.

        The aspect ratio is made to fall to 0 as a crack closes round a pipe, or grows longer than a plate can be solved
        with. So every point of the table is a crack that exists: its square is (a/c)² − (a/`longest_tabled`)².
        """
        point: dict[str, ArrayLike] = {"depth_ratio": a / self.thickness}
        if not self.endless:
            point["aspect_ratio"] = np.sqrt(np.maximum((a / c) ** 2 - (a / self.longest_tabled) ** 2, 1e-8))
        if self.orientation is None:
            return point | {"width_ratio": 2 * c / self.width}
        return point | {"side": self.side, "root_thickness_ratio": self.curvature}

    def half_length(self, a: Numbers, aspect_ratio: Numbers) -> Floats:
        """Of the crack with this aspect ratio in the table."""
        return np.asarray(a / np.hypot(aspect_ratio, a / self.longest_tabled))

    def stresses(self, loads: Loads, depth: Floats) -> tuple[Floats, Floats, Floats]:
        """Across the crack's place, along it and through the wall; in a pipe, Lamé's.

        A pipe's bending across the crack is left out, since it varies along the crack too.
        """
        stress, bending, zero = loads.get("stress", 0.0), loads.get("bending_stress", 0.0), 0 * depth
        if self.orientation is None:
            return stress + bending * (1 - 2 * depth / self.thickness), zero, zero
        radius = self.cracked_radius + (depth if self.side == "inside" else -depth)
        cap = loads.get("pressure", 0.0) * self.cap_stress
        lame = cap * (self.outer_radius / radius) ** 2
        if self.orientation == "axial":
            return cap + lame, cap + stress + bending * radius / self.outer_radius, cap - lame
        return cap + stress + zero, cap + lame, cap - lame

    def largest_mises(self, loads: Loads) -> float:
        """Of those stresses. `loads` may have a plate's `transverse` stress too."""
        across, along, through = self.stresses(loads, np.array([0, self.thickness]))
        along = along + loads.get("transverse", 0.0)
        return float(np.sqrt(((across - along) ** 2 + (along - through) ** 2 + (through - across) ** 2).max() / 2))

    def membrane(self, loads: Loads) -> tuple[float, float, float]:
        """Of a pipe taken as thin: the hoop stress p·R/t, the even axial stress, and that of bending, all at R."""
        pressure, bending = loads.get("pressure", 0.0), loads.get("bending_stress", 0.0)
        hoop, tension = (
            pressure * self.mean_radius / self.thickness,
            loads.get("stress", 0.0) + pressure * self.cap_stress,
        )
        # M/(π·R²·t), of the moment that gives this stress at the outer radius.
        return (
            hoop,
            tension,
            bending * (self.inner_radius**2 + self.outer_radius**2) / (2 * self.mean_radius * self.outer_radius),
        )

    def is_bent_along(self, loads: Loads) -> bool:
        """Whether it is a pipe that is bent, with an axial crack."""
        return self.orientation == "axial" and bool(loads.get("bending_stress"))

    def across(self, loads: Loads) -> float:
        """Of a pipe taken as thin: the stress across its crack."""
        hoop, tension, bending = self.membrane(loads)
        return hoop if self.orientation == "axial" else tension + bending

    def on_faces(self, loads: Loads, depth: Floats) -> Floats:
        """The pressure on the faces that has the same K as the loads. The bore's own enters a crack inside."""
        return self.stresses(loads, depth)[0] + (loads.get("pressure", 0.0) if self.side == "inside" else 0.0)
