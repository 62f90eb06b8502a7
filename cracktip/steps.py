"""The numbers at one load, for each family of specimens."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self


@dataclass(frozen=True, kw_only=True)
class Record:
    """Every key of the command's JSON is an attribute too. `NAME_error` is the relative error of NAME.

    A number that the method does not give, or that does not exist, is None.
    """

    record: Mapping[str, Any] = field(repr=False)

    @classmethod
    def of(cls, record: Mapping[str, Any]) -> Self:
        values: dict[str, Any] = {item.name: record.get(item.name) for item in fields(cls)}
        for name, part in (("tips", CrackStep), ("front", FrontPoint), ("notches", NotchStep)):
            if name in values:
                values[name] = tuple(map(part.of, record.get(name, ())))
        return cls(**values | {"record": record})

    def __getattr__(self, name: str) -> Any:
        record = vars(self).get("record", {})
        if name not in record:
            raise AttributeError(f"this step has no '{name}'. It has: {', '.join(record)}")
        return record[name]


@dataclass(frozen=True, kw_only=True)
class CrackStep(Record):
    """A plane crack at one load: J in N/mm, K in MPa·√mm, stresses in MPa, forces in N and lengths in mm.

    K_I, K_II, T and J_elastic are those of the elastic body under the same load (Williams 1957).

    Attributes
    ----------
    stress, force, displacement : float or None
        The load, in MPa, N and mm.
    J, J_elastic : float in N/mm
        `J_error` is the relative error of the first. The second is (K_I² + K_II²)/E′.
    K_I, K_II : float in MPa·√mm
    T : float in MPa
    CTOD, CMOD, plastic_zone : float in mm, or None
    tips : tuple of CrackStep
        Of a body that may have several. The step repeats the one with the highest J.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.EdgeCrackPlate(width=100, height=400, crack_length=20, state="plane-strain")
    >>> round(ct.predict(plate, ct.Elastic(210e3, 0.3), stress=100)[0].J, 1)
    5.1
    """

    stress: float | None  # MPa
    force: float | None  # N
    displacement: float | None  # mm, of the loaded ends or pins
    J: float  # N/mm
    J_error: float | None
    J_elastic: float  # N/mm: (K_I² + K_II²)/E′
    K_I: float  # MPa·√mm
    K_II: float | None  # MPa·√mm
    T: float | None  # MPa
    CTOD: float | None  # mm
    CMOD: float | None  # mm
    plastic_zone: float | None  # mm, from the tip to the farthest point of its zone
    tips: Sequence["CrackStep"] = field(repr=False)  # of a body that may have several; the step repeats the worst


@dataclass(frozen=True, kw_only=True)
class FrontPoint(Record):
    """One point of a crack front."""

    angle: float  # degrees: 0 at the surface, 90 at the deepest point
    J: float  # N/mm
    J_error: float | None
    K_I: float  # MPa·√mm
    K_I_error: float | None
    T: float | None  # MPa


@dataclass(frozen=True, kw_only=True)
class FrontStep(Record):
    """A surface crack at one load: its deepest point, and the whole `front`. J is in N/mm and K in MPa·√mm.

    `rate_factor` is (β/β₀)/(γ/γ₀), where 0 marks the same crack at biaxiality 0 (Vansovich).

    Attributes
    ----------
    stress, pressure, biaxiality : float or None
        The loads, in MPa.
    J, J_elastic, K_I, T, CMOD : float
        With their relative errors, such as `J_error` and `K_I_error`. T is in MPa and CMOD in mm.
    beta, gamma, rate_factor : float or None
        The mean stress over the largest shear stress; the peak Mises stress times the plastic zone's height, in N/mm.
    front : tuple
        Each point has its `angle` in degrees, 0 at the surface, and its J, K_I and T.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.SurfaceCrackPlate(width=200, height=200, thickness=10, crack_depth=4, crack_half_length=6)
    >>> step = ct.predict(plate, ct.Elastic(210e3, 0.3), stress=100)[0]
    >>> round(step.K_I), step.front[-1].angle
    (300, 90.0)
    """

    stress: float  # MPa; in a pipe, the axial one
    pressure: float | None  # MPa, in a pipe
    biaxiality: float | None
    J: float  # N/mm
    J_error: float | None
    J_elastic: float  # N/mm
    K_I: float  # MPa·√mm
    K_I_error: float | None
    T: float | None  # MPa
    CMOD: float | None  # mm, at the middle of the mouth
    beta: float | None  # mean stress over largest shear stress
    gamma: float | None  # N/mm: peak Mises stress times the plastic zone's height
    rate_factor: float | None  # on da/dN, against biaxiality 0
    front: Sequence[FrontPoint] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class NotchStep(Record):
    """A notched body at one load: its worst notch, and all of its `notches`. Stresses and energy densities are in MPa.

    K_i = √(2π)·r^(1−λi) times σθ or τ on the bisector, in MPa·mm^(1−λi) (Williams 1952).

    Attributes
    ----------
    stress, force : float or None
        The nominal load, in MPa and N.
    notch : str
        The name of the worst.
    K_1, K_2 : float or None
        With their relative errors, `K_1_error` and `K_2_error`.
    W_mean, W_sigma, W_tau : float in MPa
        The mean elastic energy density, with `W_mean_error`, and the peaks of its normal and shear parts.
    plastic_zone_radius : float in mm, or None
    notches : tuple of NotchStep

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.predict(ct.TJoint(thickness=10, weld_size=6), ct.Elastic(210e3, 0.3), stress=100)[0].notch
    'toe-left'
    """

    stress: float | None  # MPa, nominal
    force: float | None  # N
    notch: str
    K_1: float | None  # MPa·mm^(1−λ1)
    K_1_error: float | None
    K_2: float | None  # MPa·mm^(1−λ2)
    K_2_error: float | None
    W_mean: float  # MPa: the elastic energy density averaged within the control radius
    W_mean_error: float | None
    W_sigma: float | None  # MPa: the peaks of its normal and shear parts at the critical radius
    W_tau: float | None
    plastic_zone_radius: float | None  # mm
    notches: Sequence["NotchStep"] = field(repr=False)
