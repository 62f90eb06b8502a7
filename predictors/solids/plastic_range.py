"""What the tables of a solid's plastic J and limit load cover."""

from predictors.curves.flow import FlowCurve
from predictors.solids.flaws import Flaw, ThroughFlaw, ToeFlaw
from predictors.surface.plastic_range import FACE_SHARES, ratios_outside
from predictors.surface.wall import Loads

TABLE = "solid_curves"
BENDING_SHARES = -0.3, 1.0  # of a plate's stress on its cracked face
BIAXIALITIES = -0.3, 1.0  # of a pipe with an axial crack
REACH = 300.0


def J_reach(flaw: Flaw, curve: FlowCurve) -> float:
    """The highest J, which is σ²/E times some hundreds of the crack's size or of its ligament."""
    length = flaw.c / 4 if isinstance(flaw, ThroughFlaw) else 1 / (1 / flaw.size + 0.5 / flaw.ligament)
    return REACH * curve.knee**2 / curve.youngs_modulus * length


def mix_outside(flaw: Flaw, loads: Loads, face_share: float = 0.0) -> list[str]:
    """What puts this mix of loads beyond the table."""
    wall, ratios = flaw.wall, {"face_stress's share of K": (face_share, *FACE_SHARES)}
    signed = ["stress"] if wall.orientation == "axial" else ["bending_stress"] * (wall.orientation is None)
    if wall.orientation == "axial":
        hoop, tension, bending = wall.membrane(loads)
        if tension or bending:
            ratios["the axial stress over the hoop stress"] = (
                (tension + bending) / max(hoop, 1e-30),
                *BIAXIALITIES,
            )
    elif wall.orientation is None and (bending := loads.get("bending_stress", 0.0)) < 0:
        least = 0 if isinstance(flaw, ToeFlaw) else BENDING_SHARES[0]
        ratios["bending's share of the stress"] = bending / (abs(loads.get("stress", 0.0)) - bending), least, 1
    pressed = [key for key, size in loads.items() if size < 0 and key not in signed]
    return ratios_outside(ratios, TABLE) + [
        f"{key} is negative, and table {TABLE} has only loads that open a crack" for key in pressed
    ]
