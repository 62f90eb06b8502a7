"""The flaws that have tables: each one's place in its table, and a yardstick for its body's collapse.

A flaw's K is the exact K of its shape in an endless body under a unit stress, times its table's factors.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from predictors.arrays import Floats
from predictors.surface.code_stresses import Shape
from predictors.surface.cubic import OfDepth
from predictors.surface.influence import LAYER, short_body_error
from predictors.surface.limit_loads import FIBRE_DEPTHS, flat_strength, limits_of, ring_strength
from predictors.surface.wall import Loads, Wall

NARROWEST = 0.8  # a plate's width over its thickness
SHORTEST = 8.0  # the height of a plate that is not long, over what its crack or its hole disturbs
BEARING = 2.2  # about the bearing stress, over the yield stress, at which a pin's yielding reaches the crack
LEAST_SHELL_RATIO, LEAST_ROUND_RATIO, SHORT_CRACK_ERROR = 0.1, 0.01, 0.06  # of a crack through a pipe
TOE_WIDTH, WELD_SHARES = 6.0, (0.4, 0.8)  # the least width over the thickness, and both legs over the footprint


def ellipse_K(a: float, c: float, angles: Floats) -> Floats:
    """Of a buried ellipse under a unit stress (Irwin 1962), at its parameter in degrees from the end of c."""
    turns = (np.arange(64) + 0.5) * np.pi / 128
    quarter = np.pi / 2 * np.hypot(np.sin(turns), a / c * np.cos(turns)).mean()
    return np.asarray(
        np.sqrt(np.pi * a * np.hypot(np.sin(np.radians(angles)), a / c * np.cos(np.radians(angles)))) / quarter
    )


def folded(angles: Floats) -> Floats:
    """Onto −90° to 90°, as a flaw is the same on both sides of its axis through the wall."""
    return np.asarray(np.degrees(np.arcsin(np.sin(np.radians(angles)))))


@dataclass(frozen=True, kw_only=True)
class Flaw:
    """Lengths are in mm. `a` is its semi-axis through the wall, and `c` that along it."""

    wall: Wall
    length: float  # of the body, along its load or its axis
    a: float
    c: float
    place: ClassVar[str] = "angle"  # the axis of its table that runs along the front
    places: ClassVar[Floats] = np.linspace(0, 90, 19)
    surfaces: ClassVar[tuple[float, ...]] = ()  # the places at which the front meets one

    @property
    def table(self) -> str:
        raise NotImplementedError

    @property
    def ratios(self) -> dict[str, float]:
        """The other axes of its table."""
        raise NotImplementedError

    @property
    def code_shape(self) -> Shape | None:
        """As BS 7910's reference stresses know it, if we have found one for it."""
        return "surface"

    @property
    def own_loads(self) -> dict[str, float]:
        """Those whose stress is no function of the depth alone, each with its nominal stress for a unit of the load."""
        if self.wall.orientation != "circumferential":
            return {}
        return {"bending_stress": (self.wall.inner_radius + sum(self.span) / 2) / self.wall.outer_radius}

    def on_faces(self, loads: Loads, depths: Floats) -> Floats:
        """The pressure on its faces that has the same K as all the other loads."""
        return self.wall.stresses({key: size for key, size in loads.items() if key not in self.own_loads}, depths)[0]

    @property
    def span(self) -> tuple[float, float]:
        """The depths between which it lies."""
        return 0.0, self.a

    @property
    def area(self) -> float:
        return math.pi * self.a * self.c / 2

    @property
    def size(self) -> float:
        """That which a critical size scales."""
        return min(self.a, self.c)

    @property
    def ligament(self) -> float:
        return self.wall.thickness - self.a

    @property
    def smallest(self) -> float:
        return min(self.size, self.ligament)

    @property
    def dimensions(self) -> dict[str, float]:
        """By the names that a case gives them."""
        return {"crack_depth": self.a, "crack_half_length": self.c, "crack_length": 2 * self.c}

    def resized(self, dimensions: Mapping[str, float]) -> Self:
        return replace(self, a=dimensions["crack_depth"], c=dimensions["crack_half_length"])

    def scaled(self, factor: float) -> Self:
        """About its centre."""
        return replace(self, a=factor * self.a, c=factor * self.c)

    def unit_K(self, places: Floats) -> Floats:
        return ellipse_K(self.a, self.c, places)

    def in_layer(self, places: Floats) -> Floats:
        """1 where the front meets a surface, and 0 from a little way in."""
        layer = LAYER / 90 * np.ptp(self.places)
        return np.asarray(np.max([1 - np.abs(places - end) / layer for end in self.surfaces] + [0 * places], axis=0))

    def problems(self, loads: Loads) -> list[str]:
        """What puts it outside its table, besides its `ratios`."""
        if self.wall.width < NARROWEST * self.wall.thickness * (1 - 1e-9):
            return [f"the plate's width is under {NARROWEST:g} of its thickness"]
        reach = math.sqrt(self.a * max(self.a, self.c))
        return ["the body is too short beside its crack"] if self.is_short and self.length < SHORTEST * reach else []

    @property
    def is_short(self) -> bool:
        """Whether it is shorter than the bodies of its table."""
        return self.length < 0.999 * max(2 * self.wall.width, 6 * self.wall.thickness)

    @property
    def short_error(self) -> float:
        """How much higher K may be for that."""
        return self.is_short * short_body_error(self.a, self.c, self.wall.thickness, self.length)

    def _lost(self) -> Floats:
        """Of a plate's width, at the depth of each fibre."""
        near, far = self.span
        first = max((near - far) / self.a + 1, -1)
        edges = np.clip((self.wall.thickness * FIBRE_DEPTHS - (far - self.a)) / self.a, first, 1)
        areas = np.diff(edges * np.sqrt(1 - edges**2) + np.arcsin(edges))
        return np.asarray(areas / areas.sum() * self.area / (self.wall.width * self.wall.thickness) * len(areas))

    def strengths(self, loads: Loads, faces: OfDepth | None) -> tuple[float, float]:
        """About the yield stress at which these loads would make the body collapse: uncracked, and as it is."""
        across, lost = (loads.get("stress", 0.0), loads.get("bending_stress", 0.0)), self._lost()
        return flat_strength(self.wall, 0 * lost, across), flat_strength(
            self.wall, lost, across, faces=self._within(faces)
        )

    def crushing(self, loads: Loads) -> tuple[float, float]:
        """The yield stress at which a pin would crush its hole, away from the crack, and how much lower it may be."""
        return 0.0, 0.0

    def _within(self, faces: OfDepth | None) -> OfDepth:
        return lambda depth: faces(np.clip(depth, *self.span)) if faces else 0 * depth


@dataclass(frozen=True, kw_only=True)
class CornerFlaw(Flaw):
    radius: float = 0.0  # of its hole
    surfaces = 0.0, 90.0

    @property
    def table(self) -> str:
        return "corner_hole" if self.radius else "corner_edge"

    @property
    def code_shape(self) -> Shape | None:
        return None if self.radius else "corner"

    @property
    def ratios(self) -> dict[str, float]:
        t, width = self.wall.thickness, self.wall.width
        ratios = {"depth_ratio": self.a / t, "aspect_ratio": self.a / self.c}
        if not self.radius:
            return ratios | {"width_ratio": self.c / width}
        return ratios | {"radius_ratio": self.radius / t, "width_ratio": 2 * (self.radius + self.c) / width}

    @property
    def own_loads(self) -> dict[str, float]:
        return dict.fromkeys(("stress", "bending_stress", "bearing_stress") if self.radius else (), 1.0)

    @property
    def area(self) -> float:
        return math.pi * self.a * self.c / 4

    @property
    def dimensions(self) -> dict[str, float]:
        return {"crack_length": self.c, "crack_depth": self.a}

    def resized(self, dimensions: Mapping[str, float]) -> Self:
        return replace(self, a=dimensions["crack_depth"], c=dimensions["crack_length"])

    def problems(self, loads: Loads) -> list[str]:
        if self.is_short and loads.get("bearing_stress"):
            return ["under bearing_stress the height must be at least twice the width"]
        if self.is_short and self.length < 2 * SHORTEST * self.radius:
            return ["the plate is too short beside its hole"]
        return super().problems(loads)

    @property
    def short_error(self) -> float:
        return super().short_error + self.is_short * 16 * (self.radius / self.length) ** 2

    def crushing(self, loads: Loads) -> tuple[float, float]:
        """Our limit analyses give a bearing stress of 1.0 to 1.1 yield stresses, and more at a narrow hole."""
        return abs(loads.get("bearing_stress", 0.0)), 0.12 + 0.08 * self.wall.thickness / (self.radius or math.inf)

    def strengths(self, loads: Loads, faces: OfDepth | None) -> tuple[float, float]:
        hole, bearing = 2 * self.radius / self.wall.width, loads.get("bearing_stress", 0.0)
        across, lost = (loads.get("stress", 0.0) + hole * bearing, loads.get("bending_stress", 0.0)), self._lost()
        faces = self._within(faces)

        def strength(lost: Floats) -> float:
            def on_crack(depth: Floats) -> Floats:
                return faces(depth) * lost / (hole + lost + 1e-30)

            section = flat_strength(self.wall, hole + lost, across, faces=on_crack)
            return float((section**6 + (bearing / BEARING) ** 6) ** (1 / 6))

        return strength(0 * lost), strength(lost)


@dataclass(frozen=True, kw_only=True)
class ToeFlaw(Flaw):
    """At a sharp toe on the loaded plate of a T-joint with no unfused root."""

    footprint: float  # from toe to toe
    weld_size: float
    toe_angle: float
    table, surfaces = "toe", (0.0,)

    @property
    def ratios(self) -> dict[str, float]:
        ratios = {"depth_ratio": self.a / self.wall.thickness, "aspect_ratio": self.a / self.c}
        ratios |= {"footprint_ratio": self.footprint / self.wall.thickness, "toe_angle": self.toe_angle}
        return ratios | {"width_ratio": 2 * self.c / self.wall.width}

    @property
    def weld_share(self) -> float:
        return 2 * self.weld_size / self.footprint

    @property
    def own_loads(self) -> dict[str, float]:
        return {"stress": 1.0, "bending_stress": 1.0}

    def problems(self, loads: Loads) -> list[str]:
        (least, most), share = WELD_SHARES, self.weld_share
        narrow = self.wall.width < TOE_WIDTH * self.wall.thickness * (1 - 1e-9)
        welds = f"the two welds are {share:.2g} of the joint's footprint, outside {least:g} to {most:g}"
        return [f"the joint's width is under {TOE_WIDTH:g} thicknesses"] * narrow + [welds] * (
            not least - 1e-3 <= share <= most + 1e-3
        )

    @property
    def is_short(self) -> bool:
        """Its runs are the joint itself."""
        return False


@dataclass(frozen=True, kw_only=True)
class PipeFlaw(Flaw):
    long: float = 0.0  # the length of a pipe whose ends do not matter

    def problems(self, loads: Loads) -> list[str]:
        return [f"the pipe is under {self.long:.4g} mm long, so its ends matter"] * (self.length < 0.999 * self.long)

    @property
    def is_short(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class BuriedFlaw(Flaw):
    cover: float  # from the crack to the plate's nearer face, or to the bore
    places, code_shape = np.linspace(-90, 90, 37), "embedded"

    @property
    def table(self) -> str:
        return f"embedded_{self.wall.orientation or 'plate'}"

    @property
    def ratios(self) -> dict[str, float]:
        wall, middle = self.wall, self.cover + self.a
        ratios = {"near_ratio": self.a / middle, "far_ratio": self.a / (wall.thickness - middle)}
        if wall.orientation is None:
            return ratios | {"aspect_ratio": self.a / self.c, "width_ratio": 2 * self.c / wall.width}
        return ratios | {
            "aspect_ratio": self.a / self.c,
            "root_thickness_ratio": math.sqrt(wall.thickness / wall.inner_radius),
        }

    @property
    def span(self) -> tuple[float, float]:
        return self.cover, self.cover + 2 * self.a

    @property
    def area(self) -> float:
        return math.pi * self.a * self.c

    @property
    def ligament(self) -> float:
        return min(self.cover, self.wall.thickness - self.span[1])

    @property
    def dimensions(self) -> dict[str, float]:
        return super().dimensions | {"crack_depth": 2 * self.a, "ligament": self.cover}

    def resized(self, dimensions: Mapping[str, float]) -> Self:
        return replace(
            self, a=dimensions["crack_depth"] / 2, c=dimensions["crack_half_length"], cover=dimensions["ligament"]
        )

    def scaled(self, factor: float) -> Self:
        return replace(super().scaled(factor), cover=self.cover + self.a * (1 - factor))


@dataclass(frozen=True, kw_only=True)
class BuriedPipeFlaw(PipeFlaw, BuriedFlaw):
    def problems(self, loads: Loads) -> list[str]:
        long = self.wall.orientation == "circumferential" and self.c > 0.5 * self.wall.longest
        return super().problems(loads) + ["the crack runs over half way round the pipe"] * long

    def strengths(self, loads: Loads, faces: OfDepth | None) -> tuple[float, float]:
        """As a crack of the same area on the outside, where no pressure enters it."""
        within = self._within(faces)
        limits = limits_of(
            replace(self.wall, side="outside"), 2 * self.a, self.c, loads, lambda depth: within(depth + self.cover)
        )
        return limits.gross, limits.net


@dataclass(frozen=True, kw_only=True)
class ThroughFlaw(PipeFlaw):
    """`a` is the wall's thickness, and round the pipe `c` is at the mean radius."""

    place, places, surfaces = "wall_share", np.linspace(0, 1, 21), (0.0, 1.0)

    @property
    def table(self) -> str:
        return f"through_{self.wall.orientation}"

    @property
    def code_shape(self) -> Shape | None:
        return "through" if self.wall.orientation == "axial" else None

    @property
    def ratios(self) -> dict[str, float]:
        name, own, least = self._length
        return {"radius_ratio": self.wall.inner_radius / self.wall.thickness, name: max(own, least)}

    @property
    def _length(self) -> tuple[str, float, float]:
        """The table's axis for its length, its own value, and the least. A shorter crack is as the shortest."""
        wall = self.wall
        if wall.orientation == "axial":
            return "shell_ratio", self.c / math.sqrt(wall.mean_radius * wall.thickness), LEAST_SHELL_RATIO
        return "round_ratio", self.c / (math.pi * wall.mean_radius), LEAST_ROUND_RATIO

    @property
    def short_error(self) -> float:
        _, own, least = self._length
        return SHORT_CRACK_ERROR * max(1 - own / least, 0)

    @property
    def area(self) -> float:
        return 2 * self.a * self.c

    @property
    def size(self) -> float:
        return self.c

    @property
    def smallest(self) -> float:
        return min(self.a, self.c)

    @property
    def ligament(self) -> float:
        return math.inf

    @property
    def dimensions(self) -> dict[str, float]:
        return {"crack_half_length": self.c, "crack_length": 2 * self.c}

    def resized(self, dimensions: Mapping[str, float]) -> Self:
        return replace(self, c=dimensions["crack_half_length"])

    def scaled(self, factor: float) -> Self:
        return replace(self, c=factor * self.c)

    def on_faces(self, loads: Loads, depths: Floats) -> Floats:
        return self.wall.on_faces(loads, depths)

    def unit_K(self, places: Floats) -> Floats:
        return np.full(np.shape(places), math.sqrt(math.pi * self.c))

    def strengths(self, loads: Loads, faces: OfDepth | None) -> tuple[float, float]:
        """Along the pipe, with Folias's factor for a limit load, √(1 + 1.05·c²/(R·t))."""
        wall, within = self.wall, self._within(faces)
        gross = ring_strength(wall, self.a, 0, loads, within)
        if wall.orientation == "axial":
            bulging = math.sqrt(1 + 1.05 * self._length[1] ** 2)
            pull = wall.across(loads) + float(within(wall.thickness * FIBRE_DEPTHS).mean())
            return gross, gross + (bulging - 1) * abs(pull)
        c = 4 / math.pi * self.c * wall.inner_radius / wall.mean_radius  # of a half ellipse of its area
        return gross, ring_strength(wall, self.a, c, loads, lambda depth: within(depth) + loads.get("pressure", 0.0))
