"""The built-in specimens, and the bodies that a user describes by the keys of a [specimen] table."""

from typing import Any, ClassVar, Self

from geometries import (
    ButtJoint,
    CenterCrackPlate,
    CompactTension,
    CornerCrack,
    CornerJoint,
    Cruciform,
    EdgeCrackPlate,
    EmbeddedCrack,
    FilletWeld,
    LapJoint,
    Pipe,
    SurfaceCrackPlate,
    ThreePointBend,
    TJoint,
    VNotchPlate,
)
from spelling.hints import nearest
from studies.cases.keywords import Keyed
from studies.json_types import JsonObject
from studies.schema.section import validate

__all__ = [
    "ButtJoint",
    "CenterCrackPlate",
    "CompactTension",
    "CornerCrack",
    "CornerJoint",
    "Cruciform",
    "EdgeCrackPlate",
    "EmbeddedCrack",
    "FilletWeld",
    "KTable",
    "LapJoint",
    "Mesh",
    "NotchField",
    "Part",
    "Pipe",
    "Solid",
    "SurfaceCrackPlate",
    "TJoint",
    "ThreePointBend",
    "VNotchPlate",
]  # fmt: skip


class Part(Keyed):
    """Your own plane or axisymmetric part, with any cracks, holes and regions.

    Its load is a `factor` on all of its `loads`, and the keyword `materials` of `solve` gives each region its material.

    Parameters
    ----------
    state : "plane-stress", "plane-strain" or "axisymmetric"
    outline, holes, regions, cracks, supports, loads
        As in a case file, in N, mm and MPa. Any number may be a formula of the parameters.
    parameters : dict
        Named numbers, which `at` changes.
    **keys
        Any other key of a part's [specimen] table, such as `drawing` for a DXF or STEP file.

    Examples
    --------
    >>> import cracktip as ct
    >>> strip = ct.Part(
    ...     state="plane-strain",
    ...     parameters={"a": 10},
    ...     outline=[{"at": [0, -100], "edge": "ends"}, [50, -100], {"at": [50, 100], "edge": "ends"}, [0, 100]],
    ...     cracks=[{"points": [[0, 0], ["a", 0]]}],
    ...     loads=[{"set": "ends", "pressure": -100}],
    ... )
    >>> strip.at(a="0.5 in")
    Part(a=12.7)
    """

    fixed: ClassVar[JsonObject] = {"kind": "part"}

    @staticmethod
    def _section() -> Any:
        from studies.bodies.part import PartSection

        return PartSection

    def _check(self) -> None:
        self.parameters: dict[str, float] = dict(validate(self._section(), self.keys).numbers.values)

    def at(self, **keys: Any) -> Self:
        """The same part with other values of some of its parameters, or of its other keys."""
        given = {name: keys.pop(name) for name in self.parameters if name in keys}
        for name in sorted(keys.keys() - self._section().model_fields.keys()):
            raise ValueError(f"this part has no parameter '{name}': {nearest(name, self.parameters)}")
        return super().at(**({"parameters": self.keys["parameters"] | given} if given else {}) | keys)

    def __repr__(self) -> str:
        return f"Part({', '.join(f'{name}={value:g}' for name, value in self.parameters.items())})"


class Solid(Part):
    """Your own solid with plane cracks. It is meshed in tetrahedra, and gives K, T and J along every front.

    Its load is a `factor` on all of its `loads`. J is Rice's integral in its domain form (Rice 1968).

    Parameters
    ----------
    body, faces, cracks, regions, supports, loads, symmetry
        As in a case file, in N, mm and MPa. Any number may be a formula of the parameters.
    parameters : dict
        Named numbers, which `at` changes.

    Examples
    --------
    >>> import cracktip as ct
    >>> block = ct.Solid(
    ...     parameters={"a": 1},
    ...     body=[{"box": [[-20, -20, -20], [20, 20, 20]]}],
    ...     cracks=[{"name": "penny", "centre": [0, 0, 0], "normal": [0, 1, 0], "semi_axes": ["a", "a"]}],
    ...     loads=[{"set": "penny", "pressure": 100}],
    ...     symmetry={"x": 0, "y": 0, "z": 0},
    ... )
    >>> ct.solve(block, ct.Elastic(210e3, 0.3)).K_I.round(-1)
    array([110.])
    """

    fixed: ClassVar[JsonObject] = {"kind": "solid"}

    @staticmethod
    def _section() -> Any:
        from studies.bodies.solid import SolidSection

        return SolidSection


class Mesh(Keyed):
    """Your own plane or axisymmetric mesh with cracks, from Gmsh or Abaqus.

    Its load is a `factor` on all of its `loads`. The keyword `materials` of `solve` gives each set its material.

    Parameters
    ----------
    file : path
        A .msh or .inp file.
    state : "plane-stress", "plane-strain" or "axisymmetric"
    tips, supports, loads : list of dict
        As in a case file. They name the file's sets, and are in N, mm and MPa.
    **keys
        Any other key of a mesh's [specimen] table, such as `length_unit`.

    Examples
    --------
    >>> import cracktip as ct
    >>> _ = ct.init("mesh", out=".")
    >>> pulled = [{"set": "top", "traction": [0, 100]}, {"set": "bottom", "traction": [0, -100]}]
    >>> mesh = ct.Mesh(file="slanted-crack.msh", state="plane-strain", tips=[{"set": "right"}], loads=pulled)
    >>> ct.solve(mesh, ct.Elastic(210e3, 0.3)).K_I.round(-1)
    array([290.])
    """

    fixed: ClassVar[JsonObject] = {"kind": "mesh"}

    def _check(self) -> None:
        from studies.bodies.mesh import MeshSection
        from studies.bodies.solid_mesh import SolidMeshSection

        is_solid = str(self.keys.get("state")).strip().lower() == "solid"
        validate(SolidMeshSection if is_solid else MeshSection, self.keys)


class KTable(Keyed):
    """A body that is known only by its K against the length of its crack. It has a life, but cannot be solved.

    K/√a is interpolated by a monotone cubic, and is never extrapolated.

    Parameters
    ----------
    table : path, or rows of [crack length in mm, K in MPa·√mm]
    crack_length : float in mm, or str
    tips : 1 or 2
        2 if lengths are from tip to tip.
    reference_load : float in MPa or N, or str
        The load at which K was computed.
    **keys
        Any other key of a k-table's [specimen] table, such as `loaded_by`.

    Examples
    --------
    >>> import cracktip as ct
    >>> body = ct.KTable(table=[[1, 2.0], [4, 4.0], [16, 8.0]], crack_length=2, tips=1, reference_load=1)
    >>> ct.life(body, law=ct.Paris(C=1e-9, n=2), maximum=100, ratio=0, final_crack_length=8).cycles
    34659
    """

    fixed: ClassVar[JsonObject] = {"kind": "k-table"}

    def _check(self) -> None:
        from studies.sections.k_table import KTableSection

        validate(KTableSection, self.keys)


class NotchField(Keyed):
    """A sharp notch that is known only by its field, σ ∝ K_i·r^(λi − 1) (Williams 1952). It is for `predict`.

    Its load is `K_1` and `K_2` in MPa·mm^(1 − λi), or `C_1` and `C_2`.

    Parameters
    ----------
    opening_angle : float in degrees, or str
    state : "plane-strain" or "plane-stress"

    Examples
    --------
    >>> import cracktip as ct
    >>> toe = ct.NotchField(opening_angle=135)
    >>> round(ct.predict(toe, ct.Elastic(206e3, 0.3), K_1=200, control_radius=0.28)[0].W_mean, 3)
    0.052
    """

    fixed: ClassVar[JsonObject] = {"kind": "notch-field"}

    def _check(self) -> None:
        from studies.cases.notches.case import FieldSpecimen

        validate(FieldSpecimen, self.keys)
