"""The load along a growth record, from its own columns and, for what they leave open, from its case."""

from dataclasses import dataclass, field

import numpy as np

from predictors.arrays import Floats
from predictors.fatigue import Spectrum
from spelling.numbers import unit_factor
from studies.readers.column_units import with_unit
from studies.readers.table import Column, Table
from studies.readers.units import FORCES, STRESSES
from studies.readers.vocabulary import LoadRole
from studies.schema.law_units import OWN_K_UNIT

AGREEMENT = 0.02  # the share by which two statements of one load may differ
STEADY = 1.05  # the most that another formula for K, and its rounding, could explain
# Each measure of a cycle as a·maximum + b·minimum.
WEIGHTS: dict[LoadRole, tuple[float, float]] = {
    "maximum": (1, 0),
    "minimum": (0, 1),
    "range": (1, -1),
    "amplitude": (0.5, -0.5),
    "mean": (0.5, 0.5),
}
IGNORE = "to use the case's load, leave it out with --ignore-column"


@dataclass(frozen=True)
class Loads:
    """At each reading."""

    maximum: Floats
    minimum: Floats


def _of_case(role: LoadRole, spectrum: Spectrum) -> float:
    if role == "ratio":
        return spectrum.minimum / spectrum.maximum
    return WEIGHTS[role][0] * spectrum.maximum + WEIGHTS[role][1] * spectrum.minimum


def _filled(table: Table, column: Column, role: LoadRole) -> Floats:
    """A load that is written only where it changes holds until then. No test runs at a maximum of 0."""
    known = np.isfinite(column.values) & ((column.values != 0) | (role in ("minimum", "mean", "ratio")))
    if not known.any():
        raise ValueError(f"{table.source}: {table.listed([column.number])} has no load from line {column.lines[0]}")
    if not known.all():
        where = f"{table.listed([column.number])} has no load on line {column.lines[~known][0]}"
        table.warn("assumed", f"{where}; such rows take the last load above them, or else the first below")
    return column.values[np.maximum.accumulate(np.where(known, np.arange(len(known)), np.argmax(known)))]


def _meets(values: Floats, stated: float) -> bool:
    """Whether the load that a case states is one that the record has, or passes through."""
    margin = AGREEMENT * max(abs(stated), np.abs(values).max())
    return bool(values.min() - margin <= stated <= values.max() + margin)


def _factor(table: Table, column: Column, values: Floats, stated: float, unit: str) -> float:
    """To the case's unit, for a column that has none or is a force where the case has a stress."""
    name = table.listed([column.number])
    if column.unit in FORCES + STRESSES:
        table.warn(
            "assumed",
            f"{name} is in {column.unit} and the case's load in {unit}, so its first value, {values[0]:g}, was taken "
            f"to be the case's {stated:g} {unit}",
        )
        return stated / float(values[0])
    if 0.5 * values.min() <= stated <= 2 * values.max():
        return 1.0
    raise ValueError(
        f"{table.source}: {name} starts at {values[0]:g} where the case has {stated:g} {unit}; put its unit in its "
        f"heading, give --load-unit or, {IGNORE}"
    )


def _role_of_plain(table: Table, column: Column, spectrum: Spectrum, unit: str) -> LoadRole:
    """A column headed only "Load" is the measure of the case's cycle at which it starts."""
    if column.unit in (STRESSES if unit == "N" else FORCES):  # only its proportions count
        return "maximum"
    first = _filled(table, column, "load")[0] * column.factor_to(unit)
    roles: tuple[LoadRole, ...] = ("maximum", "range", "amplitude", "mean")
    role = min(roles, key=lambda role: abs(first - _of_case(role, spectrum)))
    if abs(first - _of_case(role, spectrum)) > AGREEMENT * abs(first):
        raise ValueError(
            f"{table.source}: {table.listed([column.number])} starts at {first:g} {unit}, which is neither the case's "
            "maximum nor its range, amplitude or mean. If it is the maximum, name it with --load-column; give its "
            f"unit with --load-unit; or, {IGNORE}"
        )
    if role != "maximum" or np.nanmax(column.values) > (1 + AGREEMENT) * np.nanmin(column.values):
        table.warn("assumed", f"{table.listed([column.number])} was taken as the {role} of the load")
    return role


def _solve(known: dict[LoadRole, Floats], spectrum: Spectrum) -> Loads:
    """From the first two measures that fix a cycle. The case gives its ratio to a size, and its maximum to the rest."""
    ones = np.ones(len(next(iter(known.values()))))
    sizes = [role for role in known if role != "ratio" and not (role == "amplitude" and "range" in known)]
    if sizes in ([], ["minimum"]) and len(known) == 1:
        known, sizes = {**known, "maximum": spectrum.maximum * ones}, ["maximum", *sizes]
    if len(sizes) > 1:
        high, low = np.linalg.solve([WEIGHTS[role] for role in sizes[:2]], [known[role] for role in sizes[:2]])
        return Loads(high, low)
    ratio, (a, b) = known.get("ratio", _of_case("ratio", spectrum) * ones), WEIGHTS[sizes[0]]
    with np.errstate(divide="ignore", invalid="ignore"):
        high = known[sizes[0]] / (a + b * ratio)
        return Loads(high, high * ratio)


@dataclass
class LoadReader:
    """For one file. What its first specimen shows of a column's unit or meaning holds for the others."""

    table: Table
    spectrum: Spectrum
    unit: str
    given_unit: str | None = None  # of the columns of load
    factors: dict[str, float] = field(default_factory=dict)  # from each unit to the case's
    plain_role: LoadRole | None = None

    def read(self, columns: dict[LoadRole, Column]) -> Loads | None:
        """The loads of one specimen's rows; None where the case's own stand."""
        table, spectrum = self.table, self.spectrum
        if not columns or spectrum.maximum <= 0:
            return None
        names = table.listed([column.number for column in columns.values()])
        if len(spectrum.counts) > 1:
            table.warn("skipped", f"{names}: not used, because the case's blocks or history give the load throughout")
            return None
        columns = {role: column if role == "ratio" else self._with_unit(column) for role, column in columns.items()}
        if "load" in columns:
            self.plain_role = self.plain_role or _role_of_plain(table, columns["load"], spectrum, self.unit)
            columns = {self.plain_role: columns["load"]} | columns
        order: list[LoadRole] = [*WEIGHTS, "ratio"]
        columns = {role: columns[role] for role in order if role in columns}
        known = {role: self._converted(column, role) for role, column in columns.items()}
        loads, lines = _solve(known, spectrum), next(iter(columns.values())).lines
        if (bad := ~(np.isfinite(loads.maximum) & (loads.maximum > np.maximum(loads.minimum, 0)))).any():
            raise ValueError(
                f"{table.source}: line {lines[bad][0]}: by {names}, the maximum load is not above both 0 and the "
                f"minimum; correct it or, {IGNORE}"
            )
        for role, values in known.items():
            (a, b), name = WEIGHTS.get(role, (0, 1)), table.listed([columns[role].number])
            stated = values * loads.maximum if role == "ratio" else values
            if (apart := np.abs(a * loads.maximum + b * loads.minimum - stated) > AGREEMENT * loads.maximum).any():
                text = f"line {lines[apart][0]}: {name} disagrees with the other columns of load, which were used"
                table.warn("contradiction", text)
        self._compare_with_case(loads, int(lines[0]))
        return loads

    def _with_unit(self, column: Column) -> Column:
        column = with_unit(self.table, column, self.given_unit, self.unit, "--load-unit")
        if column.unit not in ("", *FORCES, *STRESSES):
            name = self.table.listed([column.number])
            raise ValueError(
                f"{column.source}: {name} is not in a unit of force or stress; give --load-unit or, {IGNORE}"
            )
        return column

    def _converted(self, column: Column, role: LoadRole) -> Floats:
        values = _filled(self.table, column, role)
        if role == "ratio":
            return values / 100 if column.unit == "%" else values
        unit = column.unit
        if unit in (FORCES if self.unit == "N" else STRESSES):
            return values * column.factor_to(self.unit)
        if unit not in self.factors:
            stated = _of_case(role, self.spectrum)
            if not values.any():
                return values
            if not (stated and values[0]):
                raise ValueError(
                    f"{column.source}: give {self.table.listed([column.number])} in {self.unit} or, {IGNORE}"
                )
            self.factors[unit] = _factor(self.table, column, values, stated, self.unit)
        return values * self.factors[unit]

    def _compare_with_case(self, loads: Loads, line: int) -> None:
        stated, ratios = _of_case("ratio", self.spectrum), loads.minimum / loads.maximum
        if not (_meets(loads.maximum, self.spectrum.maximum) and _meets(1 - ratios, 1 - stated)):
            self.table.warn(
                "contradiction",
                f"line {line} has a maximum of {loads.maximum[0]:.5g} {self.unit} at R = {ratios[0]:.3g}, and the case "
                f"{self.spectrum.maximum:.5g} at {stated:.3g}; the record's loads were used",
            )

    def from_intensities(self, column: Column, unit_K: Floats) -> Loads | None:
        """The loads behind a column of ΔK or K_max, where it shows that they varied, as in a test at constant K."""
        loads, ratio = _filled(self.table, column, "load") / unit_K, _of_case("ratio", self.spectrum)
        if loads.min() <= 0 or loads.max() < STEADY * loads.min():
            return None
        name = self.table.listed([column.number])
        try:
            loads = (
                loads
                * unit_factor(column.unit, OWN_K_UNIT)
                / (1 if "max" in column.name.lower() else 1 - max(ratio, 0))
            )
            self.table.warn("assumed", f"{name} is not that of a steady load, so the loads were found from it")
        except ValueError:
            loads = loads * self.spectrum.maximum / loads[0]
            self.table.warn(
                "assumed", f"{name} is not that of a steady load, so the case's was taken as the first only"
            )
        return Loads(loads, ratio * loads)
