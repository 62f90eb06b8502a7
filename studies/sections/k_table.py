"""A specimen known only by its K against crack length: a study's table or runs.csv, or any table of the two."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from predictors.arrays import Numbers
from spelling.numbers import to_number
from studies.readers import plots
from studies.readers.k_tables import Curve, KTableFile, read_k_table
from studies.schema.law_units import OWN_K_UNIT
from studies.schema.quantities import Length
from studies.schema.section import note_reading, path_in_case

AGREEMENT = 0.01  # between rows at one crack length


class KTableSection(KTableFile):
    kind: Literal["k-table"]
    #: A file, a study's fitted table, or rows of crack length and K.
    table: Any
    #: The length that the crack starts from.
    crack_length: Length
    #: It is 2 if lengths are from tip to tip, or else 1. A study's table knows it.
    tips: Annotated[int, Field(ge=1, le=2)] | None = None
    #: The load at which K was computed, and what that load is, unless the file says.
    reference_load: Any = None
    loaded_by: Literal["stress", "force"] | None = None
    #: The body's width, for a table against `crack_ratio`.
    width: Length | None = None
    #: The state of stress.
    state: Literal["plane-stress", "plane-strain"] | None = None
    _curve: Curve | None = PrivateAttr(None)

    @property
    def curve(self) -> Curve:
        """K for a unit load at rising crack lengths."""
        assert self._curve is not None
        return self._curve

    def _read(self, info: ValidationInfo) -> Curve:
        if isinstance(self.table, str):
            return read_k_table(path_in_case(self.table, info), self, self.tips, self.loaded_by)
        if not (isinstance(self.table, list) and all(isinstance(row, list) and len(row) == 2 for row in self.table)):
            raise ValueError("table must be a file's name, or rows of [crack length, K]")
        rows = np.array([(to_number(a, "mm"), to_number(K, OWN_K_UNIT)) for a, K in self.table]).reshape(-1, 2)
        return Curve(rows[:, 0], rows[:, 1])

    def _loads(self, curve: Curve, unit: str) -> Numbers:
        """At which the table's K was computed. The key replaces a column of one load, and cannot stand for several."""
        if self.reference_load is None:
            assert curve.loads is not None
            return curve.loads
        given = to_number(self.reference_load, unit)
        if curve.loads is None or len(np.unique(curve.loads)) < 2:
            return given
        if not np.isclose(curve.loads, given, rtol=AGREEMENT).any():
            raise ValueError(f"the table has its own loads, none of which is {given:g}: leave out reference_load")
        return curve.loads

    @model_validator(mode="after")
    def _load(self, info: ValidationInfo) -> Self:
        if self._curve is not None:
            return self
        curve = self._read(info)
        for key in ("tips", "reference_load", "loaded_by", "width"):
            if not self.given(key):  # frozen, but not yet handed out
                object.__setattr__(self, key, curve.settings.get(key))
        if self.tips is None:
            raise ValueError("give tips: 2 if the table's lengths are from tip to tip, as a centre crack's, or else 1")
        if curve.loads is None and self.reference_load is None:
            raise ValueError("give reference_load, the load at which the table's K was computed")
        if curve.settings.get("relative") and self.width is None:
            raise ValueError("give width, since the table is against crack_ratio")
        unit = "N" if self.loaded_by == "force" else "MPa"
        loads = self._loads(curve, unit)
        if np.any(loads <= 0) or (curve.K <= 0).any() or not len(curve.K):
            raise ValueError("the table needs rows, and its loads and K must be above 0")
        lengths, which = np.unique(curve.lengths, return_inverse=True)
        unit_K = np.bincount(which, curve.K / loads) / np.bincount(which)
        if (apart := np.abs(curve.K / loads / unit_K[which] - 1) > AGREEMENT).any():
            raise ValueError(
                f"the table has different K at {curve.lengths[apart][0]:g}: only crack length and load may vary in it"
            )
        scale = (self.width or 1) if curve.settings.get("relative") else 1
        lengths = scale * lengths
        if not lengths[0] * (1 - 1e-9) <= self.crack_length < lengths[-1]:
            raise ValueError(f"crack_length must be within the table, from {lengths[0]:g} to below {lengths[-1]:g}")
        self._curve = Curve(lengths, unit_K, error=curve.error)
        if curve.reading:
            rows = scale * curve.lengths, curve.K / loads
            draw = partial(plots.k_table, rows=rows, used=(lengths, unit_K), unit=unit)
            note_reading(info, replace(curve.reading, draw=draw))
        return self
