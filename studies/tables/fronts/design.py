"""The runs of the table of a surface crack's plastic J: random materials, at evenly spread sizes and mixes of load."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.surface.plastic_range import BIAXIALITIES, DEPTH_RATIOS, FACE_SHARES, REACH, TALL, THINNEST, J_scale
from predictors.surface.wall import ASPECT_RATIOS, THICKEST, WIDEST, Wall
from studies.cases.kinds import parse_case
from studies.cases.surface.case import Case
from studies.json_types import JsonObject
from studies.sections.material import MaterialSection
from studies.tables.curves.design import TURNS
from studies.tables.curves.families import FAMILIES, rounded

THICKNESS = 10.0
# The shapes and loads need many runs, which a rough mesh gives within about 1%. The first few have a better one.
RUNS = {"plate": 1330, "axial": 1150, "circumferential": 1500}
GOOD_RUNS = {"plate": 300, "axial": 120, "circumferential": 180}
NARROWEST_CRACK = 0.02  # 2c/width of a plate that stands for an endless one
# J's outer domains need no fine tip.
MESH = {"tip_size": THICKNESS, "sectors": 8, "ring_growth": 1.6, "front_elements": 5, "outer_growth": 2.6}
ROUGH_MESH = MESH | {"refinement": 0.6, "sectors": 4, "front_elements": 6, "outer_growth": 2.0}
DIMENSIONS, MOST_RUNS = 8, 4096
WITH_FACE_STRESS = 0.27  # of the runs

Body = tuple[JsonObject, JsonObject]  # [specimen] and [load]


def spread(unit: float, ends: ArrayLike, on_ends: tuple[float, float] = (0.03, 0.03)) -> float:
    """These shares of the runs land on the ends of the range."""
    return float(np.interp(unit, [on_ends[0], 1 - on_ends[1]], np.asarray(ends)))


def _given(**loads: float) -> JsonObject:
    return {key: rounded(size) for key, size in loads.items() if size}


def _plate(a: float, c: float, units: Sequence[float]) -> Body:
    widest = min(WIDEST, 2 * c / THICKNESS)
    width = 2 * c / spread(units[0], np.sqrt([NARROWEST_CRACK * widest / WIDEST, widest])) ** 2
    sizes = _given(crack_half_length=c, width=width, height=max(TALL * width, 6 * THICKNESS))
    # About the share of bending that shuts the deepest point.
    closing = 1 / (2 * (a / THICKNESS) * (0.55 + 0.13 * (a / c)))
    bending = min(spread(units[1], (0, 1), (0.4, 0.22)), closing)
    biaxiality = spread(units[2], BIAXIALITIES[None], (0.62, 0.04)) if bending < 1 else 0
    return {"kind": "surface-crack"} | sizes, _given(stress=1 - bending, bending_stress=bending, biaxiality=biaxiality)


def _pipe(orientation: str, units: Sequence[float]) -> tuple[JsonObject, Wall]:
    radius = rounded(THICKNESS / spread(units[0], (THINNEST, math.sqrt(THICKEST))) ** 2)
    side = "inside" if units[3] < 0.5 else "outside"
    keys: JsonObject = {"inner_radius": radius, "orientation": orientation, "side": side}
    return {"kind": "pipe"} | keys, Wall(THICKNESS, **keys)


def _axial(a: float, c: float, units: Sequence[float]) -> Body:
    specimen, wall = _pipe("axial", units)
    hoop = wall.mean_radius / THICKNESS
    added = spread(units[1], BIAXIALITIES["axial"]) * hoop - wall.cap_stress if units[2] < 0.55 else 0
    return specimen | _given(crack_half_length=c), _given(pressure=1, stress=added)


def _circumferential(a: float, c: float, units: Sequence[float]) -> Body:
    specimen, wall = _pipe("circumferential", units)
    if c > wall.longest / 2:  # to somewhere that fits, so that runs do not crowd at the end
        chance = 37 * units[0] % 1  # its later digits are as good as another draw
        c = max(wall.longest / 2 * min(1, 0.45 + 0.75 * chance), a / ASPECT_RATIOS[1])
    of_caps = spread(units[2], (0, 1), (0.55, 0.04))
    bending = (1 - of_caps) * spread(units[1], (0, 1), (0.3, 0.36))
    loads = _given(stress=round(1 - of_caps - bending, 9), bending_stress=bending, pressure=of_caps / wall.cap_stress)
    return specimen | _given(crack_half_length=c), loads


BODIES: dict[str, Callable[[float, float, Sequence[float]], Body]] = {
    "plate": _plate,
    "axial": _axial,
    "circumferential": _circumferential,
}


def _with_face_stress(body: Body, a: float, units: Sequence[float]) -> JsonObject:
    """[load] with a straight `face_stress`, whose share of the stress across the crack is at most all of it."""
    specimen, load = body
    across = specimen["inner_radius"] / THICKNESS + 0.5 if specimen.get("orientation") == "axial" else 1.0
    if specimen["kind"] != "pipe":
        across -= load.get("bending_stress", 0) * a / THICKNESS
    share = spread(units[0], FACE_SHARES, (0, 0.04))
    tilt = spread(units[1], (-1.3, 0.7))  # from the mouth to the tip, over the stress between them
    mean = across * (share / (1 - share) if share < 1 else 1)
    profile = [rounded(mean * (1 - 0.6 * tilt)), rounded(mean * tilt * THICKNESS / a)]
    return (load if share < 1 else {}) | {"face_stress": profile}


def case_at(name: str, units: Sequence[float], material: JsonObject) -> JsonObject:
    """At a point of the unit cube, up to a little past the table's reach."""
    # A pipe with a shallow crack takes longest, and is much like a plate.
    a = rounded(THICKNESS * spread(units[0] ** (1 if name == "plate" else 0.8), DEPTH_RATIOS))
    body = specimen, load = BODIES[name](a, a / math.exp(spread(units[1], np.log(ASPECT_RATIOS))), units[2:6])
    if units[6] < WITH_FACE_STRESS:
        load = _with_face_stress(body, a, (units[6] / WITH_FACE_STRESS, units[7]))
    curve = MaterialSection.model_validate(material).flow_curve
    end = rounded(1.2 * REACH * J_scale(a, THICKNESS, curve.knee, curve.youngs_modulus), 2)
    specimen |= {"thickness": THICKNESS, "crack_depth": a}
    return {"specimen": specimen, "material": material, "load": load, "assessment": {"J_c": end}}


def surface_case(data: JsonObject) -> Case:
    return cast(Case, parse_case(data))


@cache
def _points(name: str) -> Floats:
    from scipy.stats.qmc import Sobol

    return np.asarray(Sobol(DIMENSIONS, seed=list(RUNS).index(name)).random(MOST_RUNS))


def run_of(name: str, number: int) -> JsonObject:
    """Each run stands alone, so more can be added without changing any that is stored."""
    material = FAMILIES[TURNS[number % len(TURNS)]](np.random.default_rng([7, list(RUNS).index(name), number]))
    mesh = MESH if number < GOOD_RUNS[name] else ROUGH_MESH
    return case_at(name, _points(name)[number].tolist(), material) | {"solver": mesh}
