"""What the table of a surface crack's plastic J covers."""

import math
from dataclasses import dataclass

from predictors.curves.flow import FlowCurve
from predictors.surface.wall import ASPECT_RATIOS, THICKEST, WIDEST, Loads, Wall
from regressions import Table

TABLE = "surface_curves"
DEPTH_RATIOS = 0.05, 0.9  # a shallower crack is as one of the first
FACE_SHARES = -0.5, 1.0  # of K
MOST_CLOSED = 0.1  # a negative K, over the greatest on the front
TALL = 2.5  # a plate's height over its width
CLAMPED_HEIGHTS = 1.5, 8.0  # the same between clamps. A taller plate is less restrained, and nearer to a free one.
WIDEST_CLAMPED = 100.0  # in thicknesses
REACH = 500.0  # the highest mean J along the front, over `J_scale`


@dataclass(frozen=True)
class Coverage:
    """A table states its own under `covers`. The defaults are those of one that does not."""

    deepest: float = 0.85  # a/t
    least_aspect: float = 0.07  # a/c, which is 0 if it takes endless cracks
    longest_round: float = 0.5  # of the circumference
    # The stress along the crack over that across it. Round a pipe, pressure may give any.
    plate_biaxialities: tuple[float, float] = (0.0, 1.0)
    axial_biaxialities: tuple[float, float] = (-0.3, 1.0)
    most_closing: float = 0.0  # the loads that close a crack, over those that open it
    thinnest: float = 278.0  # Ri/t. A thinner pipe lies between the runs and the plates, if its loads are a plate's.
    clamped: bool = False
    # The highest stress on the faces, as a factor on the curve's at so many times its knee in Neuber's terms.
    face_stress: tuple[float, float] = (1.05, 2.0)

    @classmethod
    def of(cls, table: Table) -> "Coverage":
        return cls(**table.provenance.get("covers", {}))

    def highest_face_stress(self, curve: FlowCurve) -> float:
        """A higher pressure squeezes out the mouth's lips."""
        return self.face_stress[0] * math.exp(curve(math.log(self.face_stress[1] * curve.knee)))

    def sizes_outside(self, wall: Wall, a: float, c: float) -> list[str]:
        ratios = {
            "a/t": (a / wall.thickness, 0, self.deepest),
            "a/c": (0 if wall.endless else a / c, self.least_aspect, ASPECT_RATIOS[1]),
            "2c/width": (2 * c / wall.width, 0, WIDEST),
            "t/width": (wall.thickness / wall.width, 0, 1),
            "t/Ri": (wall.thickness / wall.inner_radius, 0, THICKEST),
        }
        if wall.orientation == "circumferential":
            ratios["the crack's share of the circumference"] = c / wall.longest, 0, self.longest_round
        if wall.is_clamped:
            most = 1 / CLAMPED_HEIGHTS[0] if self.clamped else 0
            ratios["width/height between clamped ends"] = wall.width / wall.between_clamps, 0, most
            ratios["width/t between clamped ends"] = wall.width / wall.thickness, 0, WIDEST_CLAMPED
        return ratios_outside(ratios)

    def loads_outside(self, wall: Wall, loads: Loads, face_share: float = 0.0) -> list[str]:
        """`loads` may have a plate's `transverse` stress too."""
        ratios = {"face_stress's share of K": (face_share, *FACE_SHARES)}
        stress, bending, pressure = (loads.get(key, 0.0) for key in ("stress", "bending_stress", "pressure"))
        if wall.orientation == "axial":
            hoop, tension, _ = wall.membrane(loads)
            if tension:
                ratios["the axial stress over the hoop stress"] = tension / max(hoop, 1e-30), *self.axial_biaxialities
            return ratios_outside(ratios)
        if wall.orientation is None and stress < 0:
            return [*ratios_outside(ratios), f"stress is negative, and table {TABLE} has no plate in compression"]
        if stress:
            ratios["biaxiality"] = loads.get("transverse", 0.0) / stress, *self.plate_biaxialities
        if wall.orientation and (bending or pressure):
            ratios["Ri/t under bending or pressure"] = wall.inner_radius / wall.thickness, 0, self.thinnest
        across = stress, bending, pressure * wall.cap_stress if pressure else 0.0
        opening, closing = (sum(max(sign * each, 0) for each in across) for sign in (1, -1))
        ratios["the stress that closes the crack over that which opens it"] = (
            closing / max(opening, 1e-30),
            0,
            self.most_closing,
        )
        return ratios_outside(ratios)


COVERED = Coverage(
    deepest=DEPTH_RATIOS[1],
    least_aspect=0.0,
    longest_round=1.0,
    plate_biaxialities=(-1.0, 1.0),
    axial_biaxialities=(-1.5, 1.5),
    most_closing=0.75,
    thinnest=2000.0,
    clamped=True,
    face_stress=(1.15, 5.0),
)


def J_scale(a: float, thickness: float, knee: float, modulus: float) -> float:
    """σ²/E times a length that is the crack's depth or the ligament's, whichever is much the shorter."""
    return knee**2 / modulus * a * (1 - a / thickness)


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
