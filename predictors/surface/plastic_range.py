"""What the table of a surface crack's plastic J covers."""

import math

from predictors.curves.flow import FlowCurve
from predictors.surface.wall import ASPECT_RATIOS, THICKEST, WIDEST, Loads, Wall

TABLE = "surface_curves"
DEPTH_RATIOS = 0.05, 0.85  # a shallower crack is as one of the first
# The stress along the crack over that across it. Round a pipe, pressure may give any.
BIAXIALITIES = {None: (0.0, 1.0), "axial": (-0.3, 1.0)}
FACE_SHARES = -0.5, 1.0  # of K
MOST_CLOSED = 0.1  # a negative K, over the greatest on the front
THINNEST = 0.06  # √(t/Ri) of the runs. A thinner pipe lies between them and the plates, if its loads are a plate's.
TALL = 2.5  # a plate's height over its width
REACH = 500.0  # the highest mean J along the front, over `J_scale`


def J_scale(a: float, thickness: float, knee: float, modulus: float) -> float:
    """σ²/E times a length that is the crack's depth or the ligament's, whichever is much the shorter."""
    return knee**2 / modulus * a * (1 - a / thickness)


def highest_face_stress(curve: FlowCurve) -> float:
    """A little over the stress at some four times the yield strain. A higher pressure squeezes out the mouth's lips."""
    return 1.05 * math.exp(curve(math.log(2 * curve.knee)))


def short_body_load_error(wall: Wall, length: float, bending_share: float) -> float:
    """What near ends add to the error of the load at a given J, besides their effect on K.

    The table's plates are long. The ends of a shorter one keep it from curling as it yields in bending, which can
    make it 2/√3 as strong. This lies above what we solved.
    """
    width = math.pi * wall.mean_radius if wall.orientation else wall.width
    return (0.02 + 0.14 * min(3 * bending_share, 1)) * math.tanh(0.8 * max(width / length - 1 / TALL, 0))


def ratios_outside(ratios: dict[str, tuple[float, float, float]], table: str = TABLE) -> list[str]:
    return [
        f"{name} = {value:.3g} is outside {low:.3g} to {high:.3g}, the range of table {table}"
        for name, (value, low, high) in ratios.items()
        if not low - 1e-3 * abs(low) <= value <= high * (1 + 1e-3)
    ]


def sizes_outside(wall: Wall, a: float, c: float) -> list[str]:
    ratios = {
        "a/t": (a / wall.thickness, 0, DEPTH_RATIOS[1]),
        "a/c": (a / c, *ASPECT_RATIOS),
        "2c/width": (2 * c / wall.width, 0, WIDEST),
        "t/width": (wall.thickness / wall.width, 0, 1),
        "t/Ri": (wall.thickness / wall.inner_radius, 0, THICKEST),
    }
    if wall.orientation == "circumferential":
        ratios["the crack's share of the circumference"] = c / wall.longest, 0, 0.5
    return ratios_outside(ratios)


def loads_outside(wall: Wall, loads: Loads, face_share: float) -> list[str]:
    """`loads` may have a plate's `transverse` stress too."""
    ratios, stress = {"face_stress's share of K": (face_share, *FACE_SHARES)}, loads.get("stress", 0.0)
    if wall.orientation == "axial":
        hoop, tension, _ = wall.membrane(loads)
        if tension:
            ratios["the axial stress over the hoop stress"] = tension / max(hoop, 1e-30), *BIAXIALITIES["axial"]
        return ratios_outside(ratios)
    if stress:
        ratios["biaxiality"] = loads.get("transverse", 0.0) / stress, *BIAXIALITIES[None]
    if wall.orientation and (loads.get("bending_stress") or loads.get("pressure")):
        ratios["Ri/t under bending or pressure"] = wall.inner_radius / wall.thickness, 0, THINNEST**-2
    pressed = [key for key in ("stress", "bending_stress") if loads.get(key, 0.0) < 0]
    return ratios_outside(ratios) + [
        f"{key} is negative, and table {TABLE} has only loads that open a crack" for key in pressed
    ]
