"""The [load] table of a fatigue case. `Load` is a stress or a force, by the specimen."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from predictors.fatigue import Spectrum
from studies.cases.common.face_stress import GivenFaceStress
from studies.readers.column_units import own_unit, with_unit
from studies.readers.histories import History, read_history
from studies.readers.plots import history_reading
from studies.readers.units import FORCES, STRESSES
from studies.schema.quantities import NOT_NEGATIVE, Length, Number, Stress, to_number
from studies.schema.readings import Reading
from studies.schema.section import Section, path_in_case

Load = TypeVar("Load", bound=float)
Count = Annotated[Number, Field(ge=1, le=1e12, multiple_of=1)]
MAX_EVENTS = 200


class Level(Section, Generic[Load]):
    """A maximum, with a minimum or a ratio."""

    maximum: Load | None = None
    minimum: Load | None = None
    ratio: Number | None = None

    @property
    def extremes(self) -> tuple[float, float]:
        if self.maximum is None:
            raise ValueError("maximum is missing")
        self.one_of("ratio", "minimum")
        low = self.maximum * (self.ratio or 0) if self.minimum is None else self.minimum
        if low >= self.maximum:
            raise ValueError(f"the minimum ({low:g}) must be below the maximum ({self.maximum:g}); ratio is min/max")
        return self.maximum, low


class Block(Level[Load], Generic[Load]):
    cycles: Count

    @model_validator(mode="after")
    def _check(self) -> Self:
        _ = self.extremes
        return self


class EventSection(Section, Generic[Load]):
    maximum: Load | None = None
    minimum: Load | None = None
    at_cycle: Annotated[Number, Field(ge=0)] | None = None
    at_crack_length: Length | None = None  # the depth, for a surface crack
    cycles: Count = 1

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("at_cycle", "at_crack_length")
        if self.maximum is None and self.minimum is None:
            raise ValueError("give a maximum for an overload, a minimum for an underload, or both")
        return self


class WallLoads(Section):
    """Of a body with a surface crack."""

    pressure: Annotated[Stress, NOT_NEGATIVE] | None = None
    stress: Stress | None = None
    bending_stress: Stress | None = None
    face_stress: GivenFaceStress | None = None

    @property
    def remote(self) -> dict[str, float]:
        """Those that act, but for the face stress."""
        return {key: vars(self)[key] for key in ("pressure", "stress", "bending_stress") if vars(self)[key]}


def _by_name(value: object) -> object:
    """One load's name stands for a unit of it."""
    if isinstance(value, str) and value.strip().lower() not in ("pressure", "stress", "bending_stress"):
        raise ValueError(f"must be pressure, stress, bending_stress or a table of loads, not {value!r}")
    return {value.strip(): 1.0} if isinstance(value, str) else value


class LoadSection(Level[Load], Generic[Load]):
    blocks: Annotated[list[Block[Load]], Field(min_length=1)] | None = None
    history: Any = None  # a file, or a list of numbers
    scale: Any = None  # a plain factor, or a load such as "2.5 kN" for a history of plain numbers
    column: str | int | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | int | None = None
    events: Annotated[list[EventSection[Load]], Field(max_length=MAX_EVENTS)] = Field(default_factory=list)
    residual_stress: Stress = 0.0
    bending_ratio: Annotated[Number, Field(ge=-100, le=100)] = 0.0  # bending stress at the cracked face over tension
    pure_bending: bool = False  # the loads are that bending stress, and there is no tension
    biaxiality: Annotated[Number, Field(ge=-1, le=1)] = 0.0

    @field_validator("history")
    @classmethod
    def _locate(cls, value: object, info: ValidationInfo) -> list[float] | str:
        if isinstance(value, list):
            return [to_number(item, "") for item in value]
        if not isinstance(value, str):
            raise ValueError(f"must be a file's name or a list of numbers, not {value!r}")
        return str(path_in_case(value, info))

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = self.one_of("maximum", "blocks", "history")
        needs = dict.fromkeys(("minimum", "ratio"), "maximum")
        for key, needed in (needs | dict.fromkeys(("scale", "column", "decimal", "sheet"), "history")).items():
            if self.given(key) and given != needed:
                raise ValueError(f"{key} goes with {needed}, not with {given}")
        if self.pure_bending and self.bending_ratio:
            raise ValueError("give bending_ratio or pure_bending, not both")
        if given == "maximum":
            _ = self.extremes
        return self

    @property
    def mix(self) -> tuple[float, float]:
        """The tension and the bending stress of a unit load."""
        return (0.0, 1.0) if self.pure_bending else (1.0, self.bending_ratio)

    def spectrum(self, unit: str) -> tuple[Spectrum, list[Reading]]:
        """The loads in `unit`, and what was taken from their file, if they have one."""
        if self.blocks:
            return Spectrum.blocks((*block.extremes, block.cycles) for block in self.blocks), []
        if self.history is None:
            return Spectrum.blocks([(*self.extremes, 1)]), []
        try:
            scale = 1.0 if self.scale is None else to_number(self.scale, unit)
        except ValueError as error:
            raise ValueError(f"load.scale: {error}") from None
        if isinstance(self.history, list):
            return Spectrum.history(scale * np.array(self.history)), []
        history = read_history(Path(self.history), self.column, self.decimal, self.sheet)
        history, factor = self._in_unit(history, unit, scale)
        return Spectrum.history(factor * history.load.values), [history_reading(history, factor, unit)]

    def _in_unit(self, history: History, unit: str, scale: float) -> tuple[History, float]:
        """The history with its unit settled, and the factor from its numbers to loads in `unit`."""
        table, column = history.table, history.load
        own, key = own_unit(table, column.number), f'load.scale, such as "1 {unit}"'
        is_load = isinstance(self.scale, str) and self.scale.strip()[-1].isalpha()
        if is_load and (own in (FORCES if unit == "N" else STRESSES) or column.doubtful):  # the key wins
            column = with_unit(table, column, f"{abs(scale)!r} {unit}", unit, "load.scale")
            return replace(history, load=column), math.copysign(1, scale)
        if is_load or (self.scale is not None and not (own or column.doubtful)):
            return history, scale
        column = with_unit(table, column, None, unit, key)
        if not own and (doubt := history.doubt_of_its_size()):
            raise ValueError(f"{table.source}: {doubt}. Say what 1 in the file stands for with {key}")
        try:
            factor = replace(column, key="").factor_to(unit)
        except ValueError as error:
            if self.scale is None:
                raise ValueError(f"{error}; give load.scale, in {unit} for each {own}") from None
            table.warn("assumed", f"the history is in {own}, so scale was taken as {scale:g} {unit} for each")
            factor = 1.0
        else:
            if own != unit and self.scale is not None:
                table.warn("assumed", f"the history was converted from {own} to {unit}, and then scaled by {scale:g}")
        return replace(history, load=column), scale * factor


class SurfaceLoadSection(LoadSection[Stress], WallLoads):
    """Its own wall loads stay on, and `cycled` is what a unit of the cyclic load is."""

    cycled: Annotated[WallLoads, BeforeValidator(_by_name)] | None = None

    @property
    def mix(self) -> tuple[float, float]:
        return (self.cycled.stress or 0.0, self.cycled.bending_stress or 0.0) if self.cycled else super().mix

    @model_validator(mode="after")
    def _check_cycled(self) -> Self:
        if self.cycled and (self.bending_ratio or self.pure_bending):
            raise ValueError("cycled takes the place of bending_ratio and pure_bending")
        if self.cycled and not (self.cycled.remote or self.cycled.face_stress):
            raise ValueError("cycled holds no load")
        return self
