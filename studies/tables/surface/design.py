"""The runs of the tables of influence coefficients. One elastic solve gives a whole front under every load."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from geometries.places import SLENDER
from predictors.surface.influence import LAYER, POISSON_RATIO, POISSON_RATIOS, POISSON_TABLE
from predictors.surface.wall import ASPECT_RATIOS, DEPTH_RATIOS, THICKEST, WIDEST, Wall
from regressions import Axis, Category
from studies.json_types import JsonObject
from studies.tables.curves.families import rounded

THICKNESS = 10.0
WIDE = 80  # times the crack's longer semi-axis: the side of a plate that stands for an infinite one
WIDEST_FLAT = 4000 * THICKNESS  # in a larger plate, rounding hides its stiffness in bending
ENDLESS = 1e6  # a half length
HELD_OUT = {"surface_plate": 24, "surface_axial": 20, "surface_circumferential": 20}  # runs for each sheet, or else 12
ANGLE, ANGLES = Axis("angle", 0, 90), (0, 2.5, 5, 7.5, 11, 15, 22.5, 33, 45, 60, 75, 90)
SIDE = Category("side", ("inside", "outside"))
DEPTH, ASPECT = Axis("depth_ratio", *DEPTH_RATIOS), Axis("aspect_ratio", *ASPECT_RATIOS, log=True)
Grid = dict[Axis, Sequence[float]]
CRACKS: Grid = {
    DEPTH: (0.02, 0.2, 0.4, 0.58, 0.72, 0.83, 0.9),
    ASPECT: (0.0015, 0.006, 0.022, 0.06, 0.14, 0.29, 0.58, 1.1, 2),
}
# A wall's curvature tells through c/√(R·t), so its root is the axis.
MOST_CURVED = math.sqrt(THICKEST)
CURVED: Grid = {Axis("root_thickness_ratio", 0.06, MOST_CURVED, log=True): (0.06, 0.13, 0.27, 0.48, MOST_CURVED)}
LEVEL: Grid = {
    DEPTH: (0.02, 0.15, 0.3, 0.45, 0.58, 0.69, 0.78, 0.85, 0.9),
    Axis("root_thickness_ratio", 0.033, MOST_CURVED, log=True): (0.033, 0.06, 0.13, 0.27, 0.48, MOST_CURVED),
}
GRIDS: dict[str, Grid] = {
    "surface_plate": CRACKS | {Axis("width_ratio", 0, WIDEST): (0, 0.15, 0.35, 0.55, 0.7, WIDEST)},
    "surface_axial": CRACKS | CURVED,
    "surface_circumferential": CRACKS | CURVED,
    POISSON_TABLE: {
        DEPTH: (0.02, 0.4, 0.72, 0.9),
        Axis("aspect_ratio", 0.01, 2, log=True): (0.01, 0.06, 0.22, 0.68, 2),
        Axis("poisson_ratio", 0.2, 0.4): (0.2, POISSON_RATIO, 0.4),
    },
    "surface_endless": LEVEL,
    "surface_ring": LEVEL,
}
Orientation = Literal["axial", "circumferential"]
ORIENTATIONS: dict[str, Orientation] = {
    "surface_axial": "axial",
    "surface_circumferential": "circumferential",
    "surface_endless": "axial",
    "surface_ring": "circumferential",
}
# An elastic body needs few rings. Here a tip's size is over the least of the crack's sizes and its ligament.
MESH = {"sectors": 8, "ring_growth": 1.6, "front_elements": 7, "outer_growth": 2.5, "tip_size": 0.01}
HELD_OUT_MESH = MESH | {"front_elements": 10, "outer_growth": 2.0, "tip_size": 0.004}


@dataclass(frozen=True)
class Run:
    point: Mapping[str, float | str]  # in its table, but for the angle
    angles: Sequence[float]
    poisson_ratio: float
    case: JsonObject


def is_pipe(name: str) -> bool:
    return name in ORIENTATIONS


def _specimen(name: str, point: Mapping[str, float | str]) -> JsonObject:
    a, aspect = THICKNESS * float(point["depth_ratio"]), float(point.get("aspect_ratio", 0))
    crack: JsonObject = {"thickness": THICKNESS, "crack_depth": rounded(a, 6)}
    if is_pipe(name):
        side = cast(Literal["inside", "outside"], point["side"])
        radius = rounded(THICKNESS / float(point["root_thickness_ratio"]) ** 2, 6)
        wall = Wall(THICKNESS, math.inf, radius, ORIENTATIONS[name], side)
        pipe = {"kind": "pipe", "inner_radius": radius, "orientation": wall.orientation, "side": side}
        return (
            pipe | crack | {"crack_half_length": rounded(float(wall.half_length(a, aspect)), 6) if aspect else ENDLESS}
        )
    c, share = float(Wall(THICKNESS).half_length(a, aspect)), float(point.get("width_ratio", 0))
    wide = min(WIDE * max(a, c), WIDEST_FLAT)
    width = min(2 * c / share, WIDEST_FLAT) if share else wide
    sizes = {"crack_half_length": c, "width": width, "height": min(max(3 * width, 10 * THICKNESS), wide)}
    return {"kind": "surface-crack"} | crack | {key: rounded(size, 6) for key, size in sizes.items()}


def _run(name: str, point: Mapping[str, float | str], angles: Sequence[float], nu: float, mesh: JsonObject) -> Run:
    specimen = _specimen(name, point)
    a, c = specimen["crack_depth"], specimen["crack_half_length"]
    least = min(a if a < SLENDER * c else a * a / c, c * c / a, THICKNESS - a)
    case = {
        "specimen": specimen,
        "material": {"youngs_modulus": 200e3, "poisson_ratio": nu},
        "load": {"pressure" if specimen["kind"] == "pipe" else "stress": 1.0},
        "assessment": {"influence": True, "angles": list(angles)},
        "solver": mesh | {"tip_size": rounded(mesh["tip_size"] * least), "estimate_error": False},
    }
    return Run(point, angles, nu, case)


def _sheets(name: str) -> list[dict[str, float | str]]:
    return [{"side": side} for side in SIDE.choices] if is_pipe(name) else [{}]


def grid_runs(name: str) -> list[Run]:
    runs = []
    for sheet, values in itertools.product(_sheets(name), itertools.product(*GRIDS[name].values())):
        point = sheet | {axis.name: value for axis, value in zip(GRIDS[name], values, strict=True)}
        runs.append(_run(name, point, ANGLES, float(point.get("poisson_ratio", POISSON_RATIO)), MESH))
    return runs


def held_out_runs(name: str) -> list[Run]:
    """On a finer mesh and at any ordinary Poisson's ratio, so that they show the error of the whole prediction."""
    runs, random = [], np.random.default_rng(list(GRIDS).index(name))
    for sheet, _ in itertools.product(_sheets(name), range(HELD_OUT.get(name, 12))):
        # Some land on each end of a range, where a fit is worst.
        units = np.clip(1.1 * random.random(len(GRIDS[name])) - 0.05, 0, 1)
        point = sheet | {axis.name: _down(axis.from_unit(u), axis) for axis, u in zip(GRIDS[name], units, strict=True)}
        angles = np.round([0, random.uniform(0, LAYER), *np.sort(random.uniform(LAYER, 90, 4)), 90], 1).tolist()
        nu = float(point.get("poisson_ratio", rounded(random.uniform(*POISSON_RATIOS), 3)))
        runs.append(_run(name, point, angles, nu, MESH if name == POISSON_TABLE else HELD_OUT_MESH))
    return runs


def _down(value: float | np.ndarray, axis: Axis) -> float:
    """To four figures, within the range."""
    return float(np.clip(rounded(float(value)), axis.low, math.floor(axis.high * 1e4) / 1e4))
