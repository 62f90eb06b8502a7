"""The runs of the table of a surface crack's plastic J: random materials, at evenly spread sizes and mixes of load."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.surface.plastic_range import (
    CLAMPED_HEIGHTS,
    COVERED,
    DEPTH_RATIOS,
    FACE_SHARES,
    REACH,
    TALL,
    WIDEST_CLAMPED,
    J_scale,
)
from predictors.surface.wall import ASPECT_RATIOS, THICKEST, WIDEST, Wall
from studies.cases.kinds import parse_case
from studies.cases.surface.case import Case
from studies.json_types import JsonObject
from studies.sections.material import MaterialSection
from studies.tables.curves.design import TURNS
from studies.tables.curves.families import FAMILIES, rounded
from studies.tables.surface.design import ENDLESS, WIDEST_FLAT

THICKNESS = 10.0
# J leaps as a bent pipe's fibres cross a yield plateau. The other runs meet that too seldom, so it has its own.
RUNS = {"plate": 1050, "axial": 1400, "circumferential": 1750, "bent": 900}
PLATEAUS = "plateau-power", "plateau-voce"
# The shapes and loads need many runs, which a rough mesh gives within about 1%. One in so many has a better one. And
# one in so many is of a metal that does not harden, and goes on to its limit load.
GOOD_EVERY, LIMIT_EVERY = 41, 7
PAST_REACH, TO_LIMIT = 1.2, 30.0  # where a run ends, over the table's reach in J
NARROWEST_CRACK = 0.02  # 2c/width of a plate that stands for an endless one
# J's outer domains need no fine tip.
MESH = {"tip_size": THICKNESS, "sectors": 8, "ring_growth": 1.6, "front_elements": 5, "outer_growth": 2.6}
ROUGH_MESH = MESH | {"refinement": 0.6, "sectors": 4, "front_elements": 6, "outer_growth": 2.0}
DIMENSIONS, MOST_RUNS = 10, 4096
WITH_FACE_STRESS = 0.3  # of the runs
# Half of the cracks are shorter than this a/c, and the rest longer: what they do changes ever less with their length.
MIDDLE_ASPECT = 0.09
ENDLESS_SHARE = 0.06  # of the cracks in pipes
IDEAL = {"youngs_modulus": 200e3, "poisson_ratio": 0.3, "yield_stress": 400.0, "hardening_ratio": 0.0}
THINNEST = 0.03  # √(t/Ri)

Body = tuple[JsonObject, JsonObject]  # [specimen] and [load]


def spread(unit: float, ends: ArrayLike, on_ends: tuple[float, float] = (0.03, 0.03)) -> float:
    """These shares of the runs land on the ends of the range."""
    return float(np.interp(unit, [on_ends[0], 1 - on_ends[1]], np.asarray(ends)))


def _given(**loads: float) -> JsonObject:
    return {key: rounded(size) for key, size in loads.items() if size}


def _plate(a: float, c: float, units: Sequence[float]) -> Body:
    c, kind = min(c, float(Wall(THICKNESS).half_length(a, a / c))), units[4]
    widest = min(WIDEST, 2 * c / THICKNESS)
    narrowest = max(NARROWEST_CRACK * widest / WIDEST, 2 * c * TALL / WIDEST_FLAT)
    if kind < 0.11:  # clamped ends tell only if the crack takes much of the width
        c = min(c, rounded(0.1 + 0.9 * units[5]) * WIDEST_CLAMPED * THICKNESS * WIDEST / 2)
        width = 2 * c / spread(units[0], (max(widest / 8, 2 * c / (WIDEST_CLAMPED * THICKNESS)), widest))
        height = max(width * math.exp(spread(units[1], np.log(CLAMPED_HEIGHTS))), 6 * THICKNESS)
        sizes = _given(crack_half_length=c, width=width, height=height)
        return {"kind": "surface-crack", "ends": "clamped"} | sizes, {"stress": 1.0}
    width = 2 * c / spread(units[0], np.sqrt([narrowest, widest])) ** 2
    sizes = _given(crack_half_length=c, width=width, height=max(TALL * width, 6 * THICKNESS))
    # About the share of bending that shuts the deepest point.
    closing = 1 / (2 * (a / THICKNESS) * (0.55 + 0.13 * (a / c)))
    bending = min(spread(units[1], (0, 1), (0.4, 0.22)), closing)
    stress, bending = (
        (1.0, -COVERED.most_closing * spread(units[1], (0.1, 1))) if kind < 0.24 else (1 - bending, bending)
    )
    biaxiality = spread(units[2], (0, COVERED.plate_biaxialities[1]), (0.62, 0.04)) if stress else 0
    if stress and units[2] < 0.1:
        biaxiality = COVERED.plate_biaxialities[0] * spread(10 * units[2], (1, 0), (0.1, 0))
    return {"kind": "surface-crack"} | sizes, _given(stress=stress, bending_stress=bending, biaxiality=biaxiality)


def _pipe(orientation: str, units: Sequence[float]) -> tuple[JsonObject, Wall]:
    # A thin pipe takes longest, and is much like a plate.
    curvature = np.interp(units[0], [0.004, 0.02, 0.16, 0.6, 0.97], [THINNEST, 0.08, 0.13, 0.33, math.sqrt(THICKEST)])
    side = "inside" if units[3] < 0.5 else "outside"
    keys: JsonObject = {"inner_radius": rounded(THICKNESS / curvature**2), "orientation": orientation, "side": side}
    return {"kind": "pipe"} | keys, Wall(THICKNESS, **keys)


def _axial(a: float, c: float, units: Sequence[float]) -> Body:
    specimen, wall = _pipe("axial", units)
    hoop, (low, high) = wall.mean_radius / THICKNESS, COVERED.axial_biaxialities
    ratio = float(np.interp(units[1], [0.02, 0.22, 0.88, 0.98], [low, -0.3, 1, high]))
    added = ratio * hoop - wall.cap_stress if units[2] < 0.55 else 0
    return specimen | _given(crack_half_length=c), _given(pressure=1, stress=added)


def _circumferential(a: float, c: float, units: Sequence[float]) -> Body:
    specimen, wall = _pipe("circumferential", units)
    if wall.longest_tabled < c < ENDLESS:  # to somewhere that fits, so that runs do not crowd at the end
        chance = 37 * units[0] % 1  # its later digits are as good as another draw
        c = max(0.999 * wall.longest_tabled * min(1, 0.12 + chance), a / ASPECT_RATIOS[1])
    of_caps = spread(units[2], (0, 1), (0.5, 0.14))
    bending = (1 - of_caps) * spread(units[1], (0, 1), (0.3, 0.36))
    stress = 1 - of_caps - bending
    if units[4] < 0.1:
        stress, bending = -COVERED.most_closing * spread(units[5], (0.1, 1)), 1 - of_caps
    elif units[4] < 0.16:
        stress, bending = 1 - of_caps, -COVERED.most_closing * spread(units[5], (0.1, 1))
    # The ends of a long crack lie towards the side that bending presses, and must stay about open.
    at_ends = math.cos(min(c / wall.cracked_radius, math.pi))
    leeway = 0.05 if c >= ENDLESS else 0.15
    if (shut := -(stress + of_caps + bending * at_ends) - leeway * (stress + of_caps + bending)) > 0:
        stress += shut / (1 + leeway)
    loads = _given(stress=round(stress, 9), bending_stress=bending, pressure=of_caps / wall.cap_stress)
    return specimen | _given(crack_half_length=c), loads


def _bent(a: float, c: float, units: Sequence[float]) -> Body:
    """A girth crack where bending gives about half of the stress or more."""
    return _circumferential(a, c, [units[0], 0.45 + 0.35 * units[1], 0.7 * units[2], *units[3:]])


BODIES: dict[str, Callable[[float, float, Sequence[float]], Body]] = {
    "plate": _plate,
    "axial": _axial,
    "circumferential": _circumferential,
    "bent": _bent,
}


def _with_face_stress(body: Body, a: float, units: Sequence[float]) -> JsonObject:
    """[load] with a straight `face_stress`, whose share of the stress across the crack is at most all of it."""
    specimen, load = body
    if specimen["kind"] != "pipe":
        across = load.get("stress", 0) + load.get("bending_stress", 0) * (1 - a / THICKNESS)
    elif specimen["orientation"] != "axial":
        caps = specimen["inner_radius"] ** 2 / (THICKNESS * (2 * specimen["inner_radius"] + THICKNESS))
        across = load.get("stress", 0) + load.get("bending_stress", 0) + caps * load.get("pressure", 0)
    else:
        across = specimen["inner_radius"] / THICKNESS + 0.5
    share = spread(units[0], FACE_SHARES, (0, 0.04))
    tilt = spread(units[1], (-1.3, 0.7))  # from the mouth to the tip, over the stress between them
    mean = across * (share / (1 - share) if share < 1 else 1)
    profile = [rounded(mean * (1 - 0.6 * tilt)), rounded(mean * tilt * THICKNESS / a)]
    return (load if share < 1 else {}) | {"face_stress": profile}


def _half_length(name: str, a: float, unit: float) -> float:
    endless = 0.0 if name == "plate" else ENDLESS_SHARE
    if unit < endless:
        return ENDLESS
    aspects = np.log([1.001 * ASPECT_RATIOS[0], MIDDLE_ASPECT, ASPECT_RATIOS[1]])
    return a / math.exp(np.interp(unit, [endless + 0.01, 0.4 if name == "plate" else 0.52, 0.97], aspects))


def case_at(name: str, units: Sequence[float], material: JsonObject, past: float = PAST_REACH) -> JsonObject:
    """At a point of the unit cube, up to so many times the table's reach."""
    # A pipe with a shallow crack takes longest, and is much like a plate.
    a = rounded(THICKNESS * spread(units[0] ** (1 if name == "plate" else 0.9), DEPTH_RATIOS))
    body = specimen, load = BODIES[name](a, _half_length(name, a, units[1]), [*units[2:6], *units[8:]])
    if units[6] < WITH_FACE_STRESS:
        load = _with_face_stress(body, a, (units[6] / WITH_FACE_STRESS, units[7]))
    curve = MaterialSection.model_validate(material).flow_curve
    end = rounded(past * REACH * J_scale(a, THICKNESS, curve.knee, curve.youngs_modulus), 2)
    specimen |= {"thickness": THICKNESS, "crack_depth": a}
    return {"specimen": specimen, "material": material, "load": load, "assessment": {"J_c": end}}


def surface_case(data: JsonObject) -> Case:
    return cast(Case, parse_case(data))


@cache
def _points(name: str) -> Floats:
    from scipy.stats.qmc import Sobol

    return np.asarray(Sobol(DIMENSIONS, seed=list(RUNS).index(name)).random(MOST_RUNS))


def is_rough(number: int) -> bool:
    return number % GOOD_EVERY != 0


def finds_limit(name: str, number: int) -> bool:
    return name != "bent" and number % LIMIT_EVERY == 0


def run_of(name: str, number: int) -> JsonObject:
    """Each run stands alone, so more can be added without changing any that is stored."""
    units, mesh = _points(name)[number].tolist(), ROUGH_MESH if is_rough(number) else MESH
    if mesh is MESH:  # on which the longest cracks and the thinnest pipes would take minutes
        units[1], units[2] = 0.2 + 0.8 * units[1], units[2] if name == "plate" else 0.25 + 0.75 * units[2]
    if finds_limit(name, number):  # which no stress on the faces changes, as that is taken to relax
        units[6] = 1
        return case_at(name, units, IDEAL, TO_LIMIT) | {"solver": mesh}
    turns = PLATEAUS if name == "bent" else TURNS
    material = FAMILIES[turns[number % len(turns)]](np.random.default_rng([7, list(RUNS).index(name), number]))
    return case_at(name, units, material) | {"solver": mesh}
