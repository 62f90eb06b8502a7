"""The [load] tables of bodies with a surface crack, and the straight line that their steps lie on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, PlainSerializer, WrapValidator, model_validator

from predictors.surface.wall import scaled, summed
from studies.cases.common.verdicts import LoadNames
from studies.json_types import JsonObject
from studies.output.units import unit_of
from studies.schema.quantities import NOT_NEGATIVE, ONE_OR_MORE, POSITIVE, Displacement, Length, Number, Stress
from studies.schema.section import Section
from studies.sections.cyclic_load import CyclicKeys
from studies.sections.face_stress import GivenFaceStress
from studies.sections.welds import ResidualStress

MAX_BIAXIALITIES = 21
REMOTE = "pressure", "stress", "bending_stress"
OTHER_STEPS = "load_level", "displacement"
Given = float | Sequence[float] | None


def _as_given(value: object, as_list: Callable[[object], list[float]]) -> Any:
    return as_list(value) if isinstance(value, list | tuple) else as_list(value)[0]


# A single value stays one, since beside a list it is held.
AS_GIVEN = *ONE_OR_MORE, WrapValidator(_as_given), PlainSerializer(lambda value: value)
Positives = Annotated[list[Annotated[Number, POSITIVE]], *ONE_OR_MORE]
Stresses = Annotated[list[Stress], *AS_GIVEN]
Tensions = Annotated[list[Annotated[Stress, NOT_NEGATIVE]], *AS_GIVEN]


@dataclass(frozen=True)
class Ramp:
    """At each step, the loads are those that are `held` and a level times the `pattern`, by their keys.

    Unless it is that of a cyclic load, the pattern's first load has a size of 1.
    """

    levels: Sequence[float]
    pattern: Mapping[str, float]
    held: Mapping[str, float]

    @property
    def leader(self) -> str:
        return next(iter(self.pattern))

    def at(self, level: float) -> dict[str, float]:
        return summed(self.held, scaled(self.pattern, level))

    def bent(self, ratio: float) -> "Ramp":
        """Of a plate whose stress brings so much bending with it."""

        def with_bending(loads: Mapping[str, float]) -> Mapping[str, float]:
            added = ratio * loads.get("stress", 0.0)
            return summed(loads, {"bending_stress": added}) if added else loads

        return Ramp(self.levels, with_bending(self.pattern), with_bending(self.held))


@dataclass(frozen=True)
class RampNames(LoadNames):
    """A level of a ramp, under each name that a case has for it: as that name's rise for each level, and its start."""

    ramp: Ramp
    scales: Mapping[str, tuple[float, float]]

    def keys(self, start: str, load: float | None, error: float | None) -> JsonObject:
        keys: JsonObject = {}
        for name, (each, held) in self.scales.items():
            value = None if load is None else held + each * load
            own = abs(error * (1 - held / value)) if error is not None and value else None
            keys |= {f"{start}_{name}": value, f"{start}_{name}_error": own}
        return keys

    def words(self, load: float) -> str:
        loads = self.ramp.at(load)
        return " and ".join(f"{key} = {loads[key]:.5g} {unit_of(key)}" for key in self.ramp.pattern)

    @property
    def axis(self) -> str:
        return f"{self.ramp.leader}, {unit_of(self.ramp.leader)}"


def ramp_of(given: Mapping[str, Given]) -> Ramp:
    """Lists rise together, and a load that stays the same beside them is held. With no list, all rise.

    With no load at all, the first key stands at 0.
    """
    loads = {key: np.atleast_1d(values) for key, values in given.items() if values is not None}
    if len(counts := {len(values) for values in loads.values()} - {1}) > 1:
        lists = " and ".join(f"{key} has {len(values)}" for key, values in loads.items() if len(values) > 1)
        raise ValueError(f"lists of loads must be of one length, but {lists}")
    count = max(counts, default=1)
    rising = {key: values for key, values in loads.items() if np.ptp(values)}
    acting = {key: np.resize(values, count) for key, values in loads.items() if values.any()}
    rising = rising or {key: values for key, values in acting.items() if isinstance(given[key], Sequence)} or acting
    held = {key: float(values[0]) for key, values in loads.items() if key not in rising and values.any()}
    if not rising:
        return Ramp([0.0] * count, {next(iter(given)): 1.0}, {})
    leader, first = next(iter(rising.items()))
    top = int(np.argmax(abs(first)))
    pattern, levels = {key: float(values[top] / abs(first[top])) for key, values in rising.items()}, abs(first)
    for key, values in rising.items():
        if not np.allclose(values, levels * pattern[key], rtol=0, atol=1e-6 * abs(values).max()):
            problem = "changes its sign" if key == leader else f"does not keep one ratio to {leader}"
            raise ValueError(
                f"{key} {problem}. Loads rise along one line from zero: give a load that is to stay as a single "
                "number, and another mix of loads as another case"
            )
    return Ramp(levels.tolist(), pattern, held)


class Cycled(Section):
    """What a unit of the cyclic load is."""

    pressure: Annotated[Stress, NOT_NEGATIVE] | None = None
    stress: Stress | None = None
    bending_stress: Stress | None = None
    face_stress: GivenFaceStress | None = None


def _by_name(value: object) -> object:
    """One load's name stands for a unit of it."""
    if isinstance(value, str) and value.strip().lower() not in REMOTE:
        raise ValueError(f"must be pressure, stress, bending_stress or a table of loads, not {value!r}")
    return {value.strip(): 1.0} if isinstance(value, str) else value


class WallLoads(CyclicKeys[Stress]):
    """Beside a cyclic load, a single value stays on, and lists give the steps of a solve or a prediction."""

    #: A stress through the wall, which is applied first and stays on.
    face_stress: GivenFaceStress | None = None
    #: A uniform `face_stress`; or `"as-welded"`, `"heat-treated"` or `"heat-treated-along"`, for 1, 0.2 or 0.3 of σy.
    residual_stress: ResidualStress | None = None
    #: The offset e of two welded walls. It adds a bending of 3·e/t times the stress across the crack, which opens it.
    misalignment: Annotated[Displacement, NOT_NEGATIVE] | None = None
    #: What the cyclic load is: one load's name, or a table of loads in phase, as in `{ pressure = 1, face_stress = [1,
    #: -2] }`.
    cycled: Annotated[Cycled, BeforeValidator(_by_name)] | None = None

    @property
    def remote(self) -> dict[str, Given]:
        return {key: vars(self)[key] for key in REMOTE if vars(self).get(key) is not None}

    @property
    def step_keys(self) -> list[str]:
        """Those that give steps of their own."""
        return [key for key, value in vars(self).items() if key in (*REMOTE, *OTHER_STEPS) and isinstance(value, list)]

    @property
    def unit_loads(self) -> dict[str, float]:
        """At a cyclic load of 1."""
        assert self.cycled is not None
        return {key: 1.0 if key == "face_stress" else size for key, size in self.cycled if size}

    @property
    def unit_face_stress(self) -> bool:
        """Whether the cyclic load has one."""
        return bool(self.cycled and self.cycled.face_stress)

    def cyclic_ramp(self, peak: float) -> Ramp:
        held = {key: size for key, size in self.remote.items() if isinstance(size, float) and size}
        return Ramp([peak], self.unit_loads, held)

    @model_validator(mode="after")
    def _check_cycled(self) -> Self:
        if self.cycled and not self.is_cyclic:
            raise ValueError("cycled goes with maximum, blocks or history")
        if self.cycled and not self.unit_loads:
            raise ValueError("cycled holds no load")
        return self


class PlateLoadSection(WallLoads):
    #: The stress across the crack. In a metal that yields, a list must not fall.
    stress: Tensions | None = None
    #: The load axis of the tables of β and γ, in place of `stress`.
    load_level: Positives | None = None
    #: λ, the stress along the crack over that across it. Each value of a list is loaded from zero.
    biaxiality: Annotated[list[Annotated[Number, Field(ge=-10, le=10)]], *ONE_OR_MORE] = [0.0]  # noqa: RUF012
    #: The bending stress at the cracked face, over `stress` or by itself.
    bending_ratio: Annotated[Number, Field(ge=-100, le=100)] = 0.0
    bending_stress: Stresses | None = None
    #: Whether the cyclic load is a bending stress with no tension.
    pure_bending: bool | None = None
    #: For a plate in tension, the mean separation of its ends, in place of `stress`.
    displacement: Annotated[list[Length], *ONE_OR_MORE] | None = None

    @property
    def unit_loads(self) -> dict[str, float]:
        if self.cycled:
            return super().unit_loads
        mix = {"bending_stress": 1.0} if self.pure_bending else {"stress": 1.0, "bending_stress": self.bending_ratio}
        return {key: size for key, size in mix.items() if size}

    @model_validator(mode="after")
    def _check(self) -> Self:
        driving = "stress", *OTHER_STEPS
        if self.given(*driving) or not self.given("bending_stress", "face_stress", "residual_stress"):
            self.steps_by(*driving)
        if self.load_level and len(self.biaxiality) > 1:
            raise ValueError("load_level goes with one biaxiality")
        if len(set(self.biaxiality)) < len(self.biaxiality) or len(self.biaxiality) > MAX_BIAXIALITIES:
            raise ValueError(f"give at most {MAX_BIAXIALITIES} biaxialities, and each only once")
        if self.bending_ratio and (self.bending_stress or self.pure_bending):
            raise ValueError(
                f"give bending_ratio or {'pure_bending' if self.pure_bending else 'bending_stress'}, not both"
            )
        if self.displacement and (self.multiples or self.bending_stress):
            raise ValueError(
                f"displacement is that of tension alone, so leave out {self.multiples or 'bending_stress'}"
            )
        if self.pure_bending and not self.is_cyclic:
            raise ValueError("pure_bending is for a cyclic load: give bending_stress")
        if self.cycled and (self.bending_ratio or self.pure_bending):
            raise ValueError("cycled takes the place of bending_ratio and pure_bending")
        if self.cycled and self.cycled.pressure:
            raise ValueError("cycled.pressure is for a pipe")
        if self.is_cyclic and any(self.biaxiality) and (self.cycled or self.pure_bending):
            raise ValueError("biaxiality needs a tension that opens the crack, so leave out cycled and pure_bending")
        return self

    @property
    def multiples(self) -> str:
        """The keys in use that are multiples of `stress`."""
        used = {"biaxiality": any(self.biaxiality), "bending_ratio": self.bending_ratio}
        used["misalignment"] = self.misalignment or 0.0
        return " and ".join(key for key, value in used.items() if value)


class PipeLoadSection(WallLoads):
    #: It acts on the bore, the caps, and the faces of a crack inside.
    pressure: Tensions | None = None
    #: An axial stress, besides that of the caps.
    stress: Stresses | None = None
    #: The axial stress of bending at the outer radius, on the crack's side.
    bending_stress: Stresses | None = None
    #: Bending through the wall, at the cracked surface, over the mean stress across the crack.
    wall_bending_ratio: Annotated[Number, Field(ge=-10, le=10)] | None = None

    @property
    def unit_loads(self) -> dict[str, float]:
        return super().unit_loads if self.cycled else {"pressure": 1.0}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.is_cyclic or self.given(*REMOTE, "face_stress", "residual_stress")):
            raise ValueError(f"give one or more of {', '.join(REMOTE)}, face_stress")
        return self
