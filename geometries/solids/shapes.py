"""The pieces that a solid is made of, and the joining of them."""

import math
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from geometries.parts.sides import Side

Vector = tuple[float, float, float]
Entities = list[tuple[int, int]]  # each a dimension and a tag
ORIGIN = 0.0, 0.0, 0.0
NEAR = 2e-3  # of the body's size: how far from a face or an edge the point that names it may lie


def place(point: ArrayLike) -> str:
    """For a message."""
    return f"({', '.join(f'{value:.5g}' for value in np.round(np.asarray(point), 9) + 0.0)})"


@contextmanager
def attempting(what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if type(error) is not Exception:  # Gmsh raises nothing more specific
            raise
        raise ValueError(f"{what} failed in OpenCASCADE: {error}") from None


@dataclass(frozen=True)
class Box:
    corner: Vector
    opposite: Vector

    def __post_init__(self) -> None:
        if not np.subtract(self.corner, self.opposite).all():
            raise ValueError("a box needs two opposite corners, which differ in all of x, y and z")

    def drawn(self, occ: Any) -> Entities:
        low, high = np.sort([self.corner, self.opposite], axis=0)
        return [(3, occ.addBox(*low, *(high - low)))]


@dataclass(frozen=True)
class Cone:
    """A cylinder has two equal radii."""

    start: Vector
    end: Vector
    radii: tuple[float, float]

    def __post_init__(self) -> None:
        if self.start == self.end or min(self.radii) < 0 or not max(self.radii) > 0:
            raise ValueError("its two ends must differ, and its radius must be above 0")

    def drawn(self, occ: Any) -> Entities:
        axis = *self.start, *np.subtract(self.end, self.start)
        is_cylinder = self.radii[0] == self.radii[1]
        return [(3, occ.addCylinder(*axis, self.radii[0]) if is_cylinder else occ.addCone(*axis, *self.radii))]


@dataclass(frozen=True)
class Sphere:
    centre: Vector
    radius: float

    def __post_init__(self) -> None:
        if not self.radius > 0:
            raise ValueError("its radius must be above 0")

    def drawn(self, occ: Any) -> Entities:
        return [(3, occ.addSphere(*self.centre, self.radius))]


@dataclass(frozen=True)
class Swept:
    """An outline and its holes in the plane of x and y. It is extruded between two z, or else revolved about y."""

    loops: Sequence[Sequence[Side]]
    between: tuple[float, float] | None = None
    degrees: float = 360.0

    def __post_init__(self) -> None:
        if self.between and self.between[0] == self.between[1]:
            raise ValueError("it cannot be extruded by 0")
        if not self.between and not 0 < self.degrees <= 360:
            raise ValueError(f"it can be revolved by up to 360°, not {self.degrees:g}°")
        if not self.between and min(side.polyline().real.min() for side in self.loops[0]) < -1e-9:
            raise ValueError("x is the radius of an outline that is revolved, and cannot be negative")

    def drawn(self, occ: Any) -> Entities:
        z = self.between[0] if self.between else 0.0
        face = [(2, occ.addPlaneSurface([_loop(occ, sides, z) for sides in self.loops]))]
        if self.between:
            made = occ.extrude(face, 0, 0, self.between[1] - z)
        else:
            made = occ.revolve(face, *ORIGIN, 0, -1, 0, math.radians(self.degrees))  # from x towards z
            occ.remove(face * (self.degrees == 360), recursive=True)
        return [each for each in made if each[0] == 3]

    def named_points(self) -> Iterator[tuple[str, Vector]]:
        """A point of the face that each named side sweeps."""
        for side in (side for loop in self.loops for side in loop if side.name):
            at, turn = side.point(0.47), math.radians(0.47 * self.degrees)
            extruded = self.between and (at.real, at.imag, 0.53 * self.between[0] + 0.47 * self.between[1])
            yield side.name, extruded or (at.real * math.cos(turn), at.imag, at.real * math.sin(turn))


def _loop(occ: Any, sides: Sequence[Side], z: float) -> int:
    corners = [occ.addPoint(side.start.real, side.start.imag, z) for side in sides]
    curves = []
    for side, start, end in zip(sides, corners, [*corners[1:], corners[0]], strict=True):
        if side.curved:
            middle = occ.addPoint(side.point(0.5).real, side.point(0.5).imag, z)
            curves.append(occ.addCircleArc(start, middle, end, center=False))
            occ.remove([(0, middle)])
        else:
            curves.append(occ.addLine(start, end))
    return int(occ.addCurveLoop(curves))


@dataclass(frozen=True)
class Imported:
    """The text of a STEP file. OpenCASCADE turns its lengths into millimetres."""

    text: str

    def drawn(self, occ: Any) -> Entities:
        with tempfile.TemporaryDirectory(prefix="cracktip-") as folder:
            (path := Path(folder, "body.step")).write_text(self.text, encoding="ascii", errors="replace")
            solids = [each for each in occ.importShapes(str(path), format="step") if each[0] == 3]
        if not solids:
            raise ValueError("the STEP file holds no solid, but only surfaces or curves: export a closed body")
        return solids


@dataclass(frozen=True)
class Fillet:
    """Rounds the edges of the body so far that pass through these points."""

    radius: float
    points: Sequence[Vector]


Shape = Box | Cone | Sphere | Swept | Imported


@dataclass(frozen=True)
class Piece:
    """It is turned by these degrees about x, y and z in that order, and then moved."""

    shape: Shape | Fillet
    way: Literal["join", "cut", "keep"] = "join"  # the last keeps only what lies inside it
    turn: Vector = ORIGIN
    move: Vector = ORIGIN

    def drawn(self, occ: Any) -> Entities:
        assert not isinstance(self.shape, Fillet)
        solids = self.shape.drawn(occ)
        for axis, degrees in zip(np.eye(3), self.turn, strict=True):
            if degrees:
                occ.rotate(solids, *ORIGIN, *axis, math.radians(degrees))
        if any(self.move):
            occ.translate(solids, *self.move)
        return solids

    def placed(self, point: Vector) -> Vector:
        from scipy.spatial.transform import Rotation

        x, y, z = Rotation.from_euler("xyz", self.turn, degrees=True).apply(point) + self.move
        return x, y, z


def size_of(occ: Any, entities: Entities) -> float:
    boxes = np.reshape([occ.getBoundingBox(*each) for each in entities], (-1, 3))
    return float(np.linalg.norm(np.ptp(boxes, axis=0)))


def distances(occ: Any, point: Vector, entities: Entities, within: float) -> list[float]:
    """To each entity. One whose box lies further off than `within` is given that box's distance."""
    probe, found = occ.addPoint(*point), []
    for entity in entities:
        low, high = np.reshape(occ.getBoundingBox(*entity), (2, 3))
        to_box = float(np.linalg.norm(np.clip(point, low, high) - point))
        found.append(to_box if to_box > within else occ.getDistance(0, probe, *entity)[0])
    occ.remove([(0, probe)])
    return found


def _filleted(gmsh: Any, body: Entities, fillet: Fillet) -> Entities:
    occ = gmsh.model.occ
    occ.synchronize()
    # The seam of a round face has that face on both sides, and is no edge of the body.
    edges = [edge for edge in gmsh.model.getEntities(1) if len(set(gmsh.model.getAdjacencies(*edge)[0])) > 1]
    near, chosen = NEAR * size_of(occ, body), set()
    if not edges:
        raise ValueError("the body has no edge")
    for point in fillet.points:
        apart = distances(occ, point, edges, 10 * near)
        if min(apart) > near:
            raise ValueError(f"no edge passes through {place(point)}: the nearest is at least {min(apart):.3g} mm off")
        chosen.add(edges[int(np.argmin(apart))][1])
    return list(occ.fillet([tag for _, tag in body], sorted(chosen), [fillet.radius]))


def joined(gmsh: Any, pieces: Sequence[Piece], key: str = "body") -> Entities:
    """The volumes that the pieces make, in their order."""
    occ, body = gmsh.model.occ, Entities()
    for number, piece in enumerate(pieces, start=1):
        name = f"{key}[{number}]"
        try:
            if isinstance(piece.shape, Fillet):
                with attempting(f"its fillet of {piece.shape.radius:g} mm, which may be too large,"):
                    body = _filleted(gmsh, body, piece.shape)
                continue
            with attempting("drawing it" if number == 1 else f"the {piece.way}"):
                solids, before = piece.drawn(occ), sum(occ.getMass(*each) for each in body)
                if not body:
                    body = solids if len(solids) == 1 else occ.fuse(solids[:1], solids[1:])[0]
                    continue
                body = {"join": occ.fuse, "cut": occ.cut, "keep": occ.intersect}[piece.way](body, solids)[0]
                after = sum(occ.getMass(*each) for each in body)
            if not after > 1e-9 * before:
                raise ValueError("nothing is left of the body")
            if piece.way == "cut" and math.isclose(after, before, rel_tol=1e-12):
                raise ValueError("it misses the body, and cuts nothing")
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    return body
