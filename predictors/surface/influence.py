"""K, T and the mouth's opening of an elastic surface crack under any loads, from our tables of influence coefficients.

A stress Σ s_i·(x/a)^i across the crack's place gives K = √(πa)·Σ G_i·s_i, a T of Σ T_i·s_i beside the whole body's own,
and an opening of 4a/E′·Σ V_i·s_i. Global bending of a circumferential crack has coefficients of its own.

The ends of a long circumferential crack may close under any load but an even one. So its table holds the other G as
their ratios to G0, which may change sign. From that of bending it takes the beam's own stress at the same point.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats, Numbers
from predictors.surface.cubic import OfDepth, cubic_over, cubics_for_K, largest_miss
from predictors.surface.wall import ASPECT_RATIOS, DEPTH_RATIOS, THICKEST, WIDEST, Loads, Side, Wall
from regressions import Table, load_table

Letter = Literal["G", "T", "V"]
LETTERS: tuple[Letter, ...] = "G", "T", "V"
POISSON_TABLE, POISSON_RATIO = "surface_poisson", 0.3
POISSON_RATIOS = 0.25, 0.35  # of the held-out runs
OVER_G0, BEYOND_BEAM = "_over_G0", "G_bending_beyond_beam"
# Degrees from the surface: within the first K is less sure, and within the second T is not given.
LAYER, FIRST_T = 10.0, 15.0
# A stated error is the table's own at the point, and then what the meshes of its held-out runs leave.
MESH_ERRORS, LAYER_MESH_ERROR = {"G": 0.003, "T": 0.015, "V": 0.003}, 0.03
# Times a·c/t², for a stored table that ends at this a/c. Its mesh was too stiff at the hinge of a long, deep crack.
LONG_MESH_ERROR, STIFF_TABLE_END = 0.004, 0.07
CLAMPING_ERROR = 0.15  # of what clamped ends take off K
UNFITTED = 0.15, 0.1  # of the stress that a profile's cubic misses, what K may miss: near the surface, and elsewhere
MINOR = 0.1  # where loads cancel, an error is relative to this share of their sum

# Gauss's points over a crack's size as it grows, and over the angle along its front.
(_GROWN, _of_size), (_ROUND_FRONT, _of_angle) = map(np.polynomial.legendre.leggauss, (5, 3))
_GROWN, _ROUND_FRONT, _WEIGHTS = (1 + _GROWN[:, None]) / 2, 45 * (1 + _ROUND_FRONT), np.outer(_of_size, _of_angle) / 4


def endings(wall: Wall) -> tuple[str, ...]:
    """Of the responses of its table, one for each term of a load."""
    return ("0", "1", "2", "3", "_bending") if wall.orientation == "circumferential" else ("0", "1", "2", "3")


def poisson_shifts(
    table: Table, responses: Sequence[str], point: Mapping[str, ArrayLike], poisson_ratio: ArrayLike
) -> Floats:
    """From ν = 0.3 to this one: in the logarithm, but for T. They are those of a wide plate, for every wall."""
    names = tuple(name.replace("_bending", "0") for name in responses)
    place = {axis.name: np.clip(point[axis.name], axis.low, axis.high) for axis in table.axes if axis.name in point}
    there, here = (table.several(names, place | {"poisson_ratio": nu}) for nu in (poisson_ratio, POISSON_RATIO))
    return there - here


def beam_stress(point: Mapping[str, ArrayLike]) -> Floats:
    """At a point of the table of circumferential cracks, under a bending stress of 1 at the outer radius."""
    wall = Wall(
        1.0,
        math.inf,
        float(np.asarray(point["root_thickness_ratio"])) ** -2,
        "circumferential",
        cast(Side, point["side"]),
    )
    a, aspect, angle = (np.asarray(point[key], float) for key in ("depth_ratio", "aspect_ratio", "angle"))
    turn = wall.half_length(a, aspect) * np.cos(np.radians(angle)) / wall.cracked_radius
    return np.asarray(
        np.cos(turn) * wall.stretch(a * np.sin(np.radians(angle))) * wall.cracked_radius / wall.outer_radius
    )


def short_body_error(a: float, c: float, thickness: float, length: float) -> float:
    """How much higher K may be between free ends than in a long body. It lies above what we solved, from 3·c up."""
    return 2.5 * a * max(a, c) / length**2 * (1 + 10 * (a / thickness) ** 2)


@dataclass(frozen=True)
class Estimate:
    values: Floats
    errors: Floats  # relative


@dataclass(frozen=True, eq=False)
class Influence:
    """Of one wall in one material. It extrapolates without a word: ask `violations` first."""

    wall: Wall
    poisson_ratio: float = POISSON_RATIO
    tables: Path | str | None = None  # a folder of regenerated tables
    _known_K: dict[object, Estimate] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def table(self) -> Table:
        return load_table(self.wall.table, self.tables)

    @cached_property
    def least_aspect(self) -> float:
        return 0.0 if self.wall.endless else self.table.axis("aspect_ratio").low

    @property
    def _is_stiff(self) -> bool:
        return self.least_aspect >= STIFF_TABLE_END

    @cached_property
    def _thinnest(self) -> float:
        """The least curvature in the table."""
        return self.table.axis("root_thickness_ratio").low if self.wall.orientation else 0.0

    def violations(self, a: float, c: float) -> dict[str, str]:
        """A sentence for each ratio that is outside the table. A shallower crack than any in it is as one of them."""
        wall = self.wall
        ratios = {
            "a/t": (a / wall.thickness, 0, DEPTH_RATIOS[1]),
            "a/c": (a / c, max(self.least_aspect * self._is_stiff, a / wall.longest_tabled), ASPECT_RATIOS[1]),
            "2c/width": (2 * c / wall.width, 0, WIDEST),
            "t/Ri": (wall.curvature**2, 0, THICKEST),
        }
        if wall.endless:
            ratios = {"a/t": ratios["a/t"], "t/Ri": (wall.curvature**2, 0.99 * self._thinnest**2, THICKEST)}
        return {
            name: f"{name} = {value:.3g} is outside {low:.3g} to {high:.3g}, the range of table {wall.table}"
            for name, (value, low, high) in ratios.items()
            if not low * (1 - 2e-5) <= value <= high * (1 + 1e-9)
        }

    def at_point(self, letter: Letter, point: dict[str, ArrayLike]) -> Floats:
        """The coefficients at inputs of the table, along a new first axis."""
        return self._tabled(letter, point) + self._of_flatness(letter, point) + self._of_clamps(letter, point)

    @cached_property
    def _flatness(self) -> float:
        """A pipe that is thinner than any in the table lies this share of the way from the thinnest to a wide plate."""
        is_thin = self.wall.curvature < self._thinnest and not self.wall.endless
        return 1 - (self.wall.curvature / self._thinnest) ** 1.5 if is_thin else 0.0

    def _of_flatness(self, letter: Letter, point: dict[str, ArrayLike]) -> Floats | float:
        if not self._flatness:
            return 0.0
        wall, flat = self.wall, Influence(Wall(self.wall.thickness), self.poisson_ratio, self.tables)
        a = wall.thickness * np.maximum(np.asarray(point["depth_ratio"], float), 1e-9)
        there = flat.wall.point(a, wall.half_length(a, np.asarray(point["aspect_ratio"], float)))
        rows = flat._tabled(letter, flat._within(there) | {"angle": point["angle"]})
        # In so thin a pipe, bending is a tension.
        return self._flatness * (rows[[0, 1, 2, 3, 0][: len(endings(wall))]] - self._tabled(letter, point))

    def _of_clamps(self, letter: Letter, point: dict[str, ArrayLike]) -> Floats | float:
        """Those of the bending with which clamps keep the ends from turning, for each term of a stress."""
        if not self.wall.is_clamped:
            return 0.0
        free = self._tabled(letter, point)
        return -self._restraints(point) * (free[0] - 2 * np.asarray(point["depth_ratio"]) * free[1])

    def _restraints(self, point: dict[str, ArrayLike]) -> Floats:
        """That bending stress makes the energy least. The crack's share is ∫K²/E′, as it grows from nothing."""
        depth, aspect, share = (np.asarray(point[key], float) for key in ("depth_ratio", "aspect_ratio", "width_ratio"))
        grown = {"depth_ratio": depth[..., None, None] * _GROWN, "width_ratio": share[..., None, None] * _GROWN}
        G = self._tabled("G", grown | {"aspect_ratio": aspect[..., None, None], "angle": _ROUND_FRONT})
        bent = G[0] - 2 * depth[..., None, None] * _GROWN * G[1]
        # 2π·a²·c/E′ over the whole plate's W·t·H/3E, and dA = a·c·s·ds·dφ on each side of the deepest point.
        scale = 3 * np.pi**2 * (1 - self.poisson_ratio**2) * depth**2 * share * self.wall.thickness
        weights = scale[..., None, None] / self.wall.between_clamps * _GROWN**2 * _WEIGHTS * bent
        mixed = np.array([(weights * row * _GROWN**power).sum(axis=(-2, -1)) for power, row in enumerate(G)])
        found = mixed / (1 + (weights * bent).sum(axis=(-2, -1)))
        return np.asarray(found if found.ndim > 1 else found[:, None])

    def _within(self, point: dict[str, ArrayLike]) -> dict[str, ArrayLike]:
        """A crack that is more slender than any in the table is taken as the most slender."""
        return (
            point
            if self.wall.endless
            else point | {"aspect_ratio": np.maximum(point["aspect_ratio"], self.least_aspect)}
        )

    def _curved_enough(self, point: dict[str, ArrayLike]) -> dict[str, ArrayLike]:
        return point | {"root_thickness_ratio": self._thinnest} if self._flatness else point

    @cached_property
    def _responses(self) -> dict[Letter, tuple[str, ...]]:
        """As they are tabled."""
        names = {letter: [letter + ending for ending in endings(self.wall)] for letter in LETTERS}
        if BEYOND_BEAM in self.table.fits:
            names["G"][-1] = BEYOND_BEAM
        return {
            key: tuple(x + OVER_G0 if x + OVER_G0 in self.table.fits else x for x in own) for key, own in names.items()
        }

    def _tabled(self, letter: Letter, point: dict[str, ArrayLike]) -> Floats:
        names, point = self._responses[letter], self._curved_enough(point)
        rows = self.table.several(names, point)
        if names[-1] == BEYOND_BEAM:
            rows[-1] += beam_stress(point)
        if names[1].endswith(OVER_G0):
            rows[0] = np.exp(rows[0])
            rows[1:] *= rows[0]
        elif letter != "T":
            rows = np.exp(rows)
        if self.poisson_ratio == POISSON_RATIO or self.wall.endless:
            return rows
        table, plain = load_table(POISSON_TABLE, self.tables), [letter + ending for ending in endings(self.wall)]
        shifts = poisson_shifts(table, plain, point, self.poisson_ratio)
        return rows + shifts if letter == "T" else rows * np.exp(shifts)

    def terms(self, loads: Loads, of_faces: Floats | float, a: Numbers) -> Floats:
        """What the coefficients multiply, along a new first axis. `of_faces` is the cubic of a stress on the faces."""
        terms = cubic_over(partial(self.wall.on_faces, loads), a) + of_faces
        if self.wall.orientation != "circumferential":
            return terms
        return np.concatenate([terms, np.full_like(terms[:1], loads.get("bending_stress", 0.0))])

    def _errors(self, letter: Letter, coefficients: Floats, point: dict[str, ArrayLike]) -> Floats:
        """Of `_tabled`, in their own unit."""
        names, mesh = (
            self._responses[letter],
            np.where(np.less(point["angle"], LAYER), LAYER_MESH_ERROR, MESH_ERRORS[letter]),
        )
        bounds = self.table.several(names, point, bounds=True)
        if letter == "T":
            return bounds + mesh
        if not names[1].endswith(OVER_G0):
            return np.asarray(coefficients * (np.expm1(bounds) + mesh))
        errors = np.abs(coefficients) * (np.expm1(bounds[0]) + mesh)
        errors[1:] += coefficients[0] * bounds[1:]
        return np.asarray(errors)

    def with_errors(self, letter: Letter, a: float, c: float, angles: Floats) -> tuple[Floats, Floats]:
        """The coefficients, and their absolute errors."""
        if self.wall.endless and self.wall.orientation == "axial":  # the other angles lie nearer to its model's end
            angles = np.full_like(angles, 90.0)
        wall, point = self.wall, self._curved_enough(self._within(self.wall.point(a, c))) | {"angle": angles}
        of_flatness, of_clamps = self._of_flatness(letter, point), self._of_clamps(letter, point)
        coefficients = self._tabled(letter, point)
        errors = self._errors(letter, coefficients, point)
        # How far a thin pipe is from flat goes with c/√(R·t), and is least sure for a long crack.
        unsure = np.abs(of_flatness) * min(4 * wall.curvature * c / wall.thickness, 1) + CLAMPING_ERROR * np.abs(
            of_clamps
        )
        relative = LONG_MESH_ERROR * a * c / wall.thickness**2 * self._is_stiff
        if not wall.endless:  # K rises with length no faster than this
            relative += a / wall.thickness / 2 * max(math.log(c / wall.half_length(a, self.least_aspect)), 0)
        return coefficients + of_flatness + of_clamps, errors + np.abs(coefficients) * relative + unsure

    def _sum(
        self, letter: Letter, loads: Loads, face_stress: OfDepth | None, a: float, c: float, angles: Floats
    ) -> tuple[Floats, Floats]:
        """Σ coefficient·term at each angle, and its error in its own unit, which includes that of a profile's fit."""
        crack = self.wall, self.poisson_ratio, self.tables, self.table, float(a), float(c)
        coefficients, errors = _remembered(*crack, letter, tuple(np.asarray(angles, float).tolist()))
        of_faces, unfitted = np.zeros((4, 1)), 0.0
        if face_stress and letter == "G":
            cubics = cubics_for_K(face_stress, a, c, angles)
            of_faces = cubics.terms
        elif face_stress:
            of_faces, unfitted = cubic_over(face_stress, [a]), largest_miss(face_stress, a)
        terms = self.terms(loads, of_faces, np.array([a]))
        # T is minus the pressure at the front itself, and 1 + T0 times a mean of the rest.
        worst = 1 + np.abs(1 + coefficients[0]) if letter == "T" else coefficients[0]
        margins = (np.abs(terms) * errors).sum(axis=0) + unfitted * worst
        if face_stress and letter == "G" and np.isfinite(cubics.mean_miss).all():
            # A steep profile's terms are large and cancel, and so do their errors, which come from the same runs.
            margins = (np.abs(self.terms(loads, 0.0, np.array([a]))) * errors).sum(axis=0)
            margins += 2 * errors.max(axis=0) * cubics.mean_size
            margins += np.where(angles < LAYER, *UNFITTED) * coefficients[0] * cubics.mean_miss
        return (terms * coefficients).sum(axis=0), margins

    def K(self, loads: Loads, face_stress: OfDepth | None, a: float, c: float, angles: Floats) -> Estimate:
        """K_I in MPa·√mm, which is negative where the crack is pressed shut."""
        key = tuple((name, size) for name, size in loads.items() if size), face_stress, a, c, angles.tobytes()
        if key not in self._known_K:
            values, margins = self._sum("G", loads, face_stress, a, c, angles)
            self._known_K[key] = _estimate(
                math.sqrt(math.pi * a) * values, margins, values, MINOR * np.abs(values).max()
            )
        return self._known_K[key]

    def T(
        self, loads: Loads, face_stress: OfDepth | None, a: float, c: float, angles: Floats, least: float
    ) -> Estimate:
        """In MPa, and NaN near the surface. `loads` may have a plate's `transverse` stress too.

        A T under `least` has its error taken relative to that.
        """
        values, margins = self._sum("T", loads, face_stress, a, c, angles)
        depth = a * np.sin(np.radians(angles))
        _, along, through = self.wall.stresses(loads, depth)
        steepness = (c * np.sin(np.radians(angles)) * self.wall.stretch(depth)) ** 2
        downwards = steepness / (steepness + (a * np.cos(np.radians(angles))) ** 2)
        values = values + (along + loads.get("transverse", 0.0)) * (1 - downwards) + through * downwards
        return _estimate(np.where(angles < FIRST_T, np.nan, values), margins, values, least)

    def opening(self, loads: Loads, face_stress: OfDepth | None, a: float, c: float, modulus: float) -> Estimate:
        """CMOD in mm, for Young's modulus in MPa."""
        values, margins = self._sum("V", loads, face_stress, a, c, np.array([90.0]))
        return _estimate(4 * a * (1 - self.poisson_ratio**2) / modulus * values, margins, values, 0.0)


@lru_cache(maxsize=64)
def _remembered(
    wall: Wall,
    poisson_ratio: float,
    tables: Path | str | None,
    table: Table,
    a: float,
    c: float,
    letter: Letter,
    angles: tuple[float, ...],
) -> tuple[Floats, Floats]:
    """A verdict asks of one crack under many loads. The `table` is an argument since a folder's may be made anew."""
    return Influence(wall, poisson_ratio, tables).with_errors(letter, a, c, np.array(angles))


def _estimate(values: Floats, margins: Floats, sizes: Floats, least: float) -> Estimate:
    return Estimate(values, margins / np.maximum(np.maximum(np.abs(sizes), least), 1e-300))
