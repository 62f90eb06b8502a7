"""Strain and stress from the right two columns of a testing machine's file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from caveats import Caveat
from predictors.tensile.cleaning import StrainKind
from studies.readers.column_units import size_and_unit
from studies.readers.curves import full_rows
from studies.readers.table import Column, Table
from studies.readers.tensile.channels import UNIT_OF, Channel, Quantity, channel, kind_in_title, quantity_of
from studies.readers.tensile.sizes import Sizes, TensileFile
from studies.readers.tensile.specimens import chosen_specimen
from studies.schema.curves import FilePairs, Origin, check_count
from studies.schema.section import naming

ACROSS: tuple[Quantity, Quantity] = ("strain", "extension")
UP: tuple[Quantity, Quantity] = ("stress", "force")


class _Chooser:
    """Picks the columns of a file that does not say which."""

    def __init__(self, source: TensileFile, table: Table, kind: str | None, strain: StrainKind | None) -> None:
        self.source, self.table, self.kind, self.strain = source, table, kind, strain
        self.channels = [channel(table, number) for number in table.numeric]

    def _values(self, *channels: Channel) -> Any:
        values = np.array([column.values for column in self.table.pick(*(c.number for c in channels), gaps=True)])
        return values[:, ~np.isnan(values).any(axis=0)]

    def alike(self, one: Channel, other: Channel) -> bool:
        """Whether one is the other on another scale."""
        values = self._values(one, other)
        if values.shape[1] < 3 or not np.ptp(values, axis=1).all():
            return False
        shapes = (values - values.min(axis=1, keepdims=True)) / np.ptp(values, axis=1, keepdims=True)
        return bool(np.abs(shapes[0] - shapes[1]).max() < 1e-3)

    def from_crosshead(self, x: Channel) -> bool:
        """A machine with no extensometer works out a column of plain "Strain" from its crosshead."""
        if x.is_crosshead or x.is_extensometer:
            return x.is_crosshead
        return any(other.is_crosshead and self.alike(x, other) for other in self.channels if other.quantity in ACROSS)

    def _is_live(self, one: Channel) -> bool:
        """A channel with nothing plugged in is constant, or noise."""
        values = self._values(one)[0]
        return (
            len(values) > 1 and np.ptp(values) > 0 and (len(values) < 50 or np.diff(values).std() < 0.7 * values.std())
        )

    def _counts(self, one: Channel) -> bool:
        """Whether it has no unit and rises in equal steps, as a clock does and no extensometer."""
        steps = np.diff(self._values(one)[0])
        return not one.label.unit and len(steps) > 2 and bool(np.ptp(steps) < 0.01 * steps.max())

    def _rank(self, one: Channel) -> tuple[bool, ...]:
        """Lower is better. A size that the case gives is meant to be used."""
        wrong_kind = one.kind not in (None, self.kind) or (
            one.quantity in ("force", "extension") and self.kind == "true"
        )
        if one.quantity in UP:
            return wrong_kind, (one.quantity == "force") != bool(self.source.section), one.kind is None
        return (
            one.is_plastic != (self.strain == "plastic"),
            self.from_crosshead(one) != (self.strain == "crosshead"),
            wrong_kind,
            (one.quantity == "extension") != bool(self.source.gauge_length),
            one.kind is None,
            not one.is_extensometer,
        )

    def _best(self, quantities: Sequence[Quantity]) -> Channel | None:
        found = [one for one in self.channels if one.quantity in quantities]
        if len(found) > 1:
            ranks = {one: self._rank(one) for one in found if self._is_live(one)}
            found = [one for one, rank in ranks.items() if rank == min(ranks.values())]
        same = all(other.heading != found[0].heading and self.alike(found[0], other) for other in found[1:])
        # Two stresses of one shape may be two specimens; two extensions of one shape are one channel.
        return found[0] if len(found) == 1 or (found and same and found[0].quantity == "extension") else None

    def _refuse_to_pass_over(self, x: Channel, y: Channel) -> None:
        """A column that we cannot name may be the extensometer. And so may one that we can, beside a plain strain."""
        if x.is_extensometer or self.strain == "crosshead":
            return
        is_named = x.label.says("strain", "elongation") and not self.from_crosshead(x)
        others = [one for one in self.channels if one not in (x, y)]
        rivals = [one for one in others if one.is_unknown and not is_named and not self._counts(one)]
        rivals += [
            one
            for one in others
            if one.is_extensometer and one.quantity in ACROSS and not (x.kind or x.is_plastic or one.kind)
        ]
        for one in rivals:
            if self._is_live(one) and not self.alike(x, one):
                raise self.source.ask_for_columns(
                    self.table, f"the strain, '{x.heading}' or '{one.heading}', and the load"
                )

    def pair(self) -> tuple[Channel, Channel]:
        if self.source.columns is not None:
            x, y = (channel(self.table, self.table.number_of(key)) for key in self.source.columns)
        elif (across := self._best(ACROSS)) and (up := self._best(UP)):
            x, y = across, up
            self._refuse_to_pass_over(x, y)
        elif len(self.channels) == 2:
            x, y = self.channels
            highest = np.abs(self._values(x, y)).max(axis=1, initial=0)
            is_bare = not (x.quantity or y.quantity or self.source.units or self.source.section)
            if is_bare and highest[0] >= 50 and highest[1] < 1:  # no strain reaches 50
                raise ValueError(
                    f"{self.source.file}: its first column cannot be the strain. If it is the stress, write "
                    f'{{ file = "{self.source.file}", columns = [{y.number}, {x.number}] }}'
                )
        else:
            raise self.source.ask_for_columns(self.table, "strain or extension, and stress or force")
        return (y, x) if x.quantity in UP or y.quantity in ACROSS else (x, y)


def _settled(one: Channel, given: str, allowed: tuple[Quantity, Quantity], sized: bool) -> Channel:
    """The channel as one of the two quantities that can stand in its place."""
    unit = size_and_unit(given)[1] if given else one.label.unit
    quantity = quantity_of(unit) if unit or given else one.quantity
    if quantity in allowed:
        return replace(one, quantity=quantity)
    if unit or quantity or one.label.is_clock:
        named = f"'{one.heading}' in {unit}" if unit else f"'{one.heading}'"
        raise ValueError(f"{named} is neither {allowed[0]} nor {allowed[1]}; give `columns` or `units`")
    return replace(one, quantity=allowed[1] if sized else allowed[0])


def _check_headings(x: Channel, y: Channel, kind: str | None, strain: StrainKind | None) -> None:
    if x.kind and y.kind and x.kind != y.kind and not x.is_crosshead:
        raise ValueError(f"'{x.heading}' is {x.kind} and '{y.heading}' is {y.kind}; pick two columns of one kind")
    for one in (y, x):
        if kind and one.kind not in (None, kind):
            raise ValueError(
                f"the heading '{one.heading}' contradicts curve_kind = \"{kind}\"; "
                f'write curve_kind = "{one.kind}", or pick other columns'
            )
        if kind == "true" and one.quantity in ("force", "extension"):
            raise ValueError(
                f"'{one.heading}' over the specimen's first size gives an engineering curve, which contradicts "
                'curve_kind = "true"; write curve_kind = "engineering"'
            )
    if x.is_plastic and strain not in (None, "plastic"):
        raise ValueError(f"the heading '{x.heading}' contradicts curve_strain = \"{strain}\"")


def _held_to_the_end(across: Column, up: Column) -> Column:
    """Where the strain's cells end while the load still rises, its last value stays, as a frozen channel's does.

    The curve is then cut there, and the highest load still gives the tensile strength.
    """
    values, empty = across.values.copy(), np.isnan(across.values)
    edges = np.flatnonzero(np.diff(empty, append=False)) + 1
    for start, end in edges[int(empty[0]) :].reshape(-1, 2).tolist():
        ends_test = end == len(values) or values[end] < 0.5 * values[start - 1]
        if ends_test and np.fmax.reduce(up.values[start:end]) > 1.01 * up.values[start - 1] > 0:
            values[start:end] = values[start - 1]
    return replace(across, values=values)


def read_test(
    value: Any, info: ValidationInfo, kind: str | None, strain: StrainKind | None, corrected: bool
) -> FilePairs:
    """Strain and stress in MPa, in the order of the test and with none of its faults corrected."""
    source = TensileFile.of(value)
    table = source.open(info, lambda rows: bool(Sizes(source, rows).entries))
    chooser = _Chooser(source, table, kind, strain)
    x, y = chooser.pair()
    with naming(source.file):
        given = source.units or ("", "")
        x = _settled(x, given[0], ACROSS, source.gauge_length is not None)
        y = _settled(y, given[1], UP, bool(source.section))
        _check_headings(x, y, kind, strain)
    across, up = table.pick(x.number, y.number, gaps=True)
    columns = full_rows(table, [_held_to_the_end(across, up) if corrected else across, up])
    check_count(len(columns[0].values))
    defaults = UNIT_OF[x.quantity or "strain"], UNIT_OF[y.quantity or "stress"]
    specimen = chosen_specimen(source, table, *source.with_units(table, columns, defaults))
    across, up, warnings = specimen.across, specimen.up, list(table.warnings)
    if kind and not (x.kind or y.kind) and (titled := kind_in_title(table)) and titled[0] != kind:
        text = f'its title {titled[1]!r} contradicts curve_kind = "{kind}", which was used'
        warnings.append(Caveat("contradiction", text).prefixed(source.file))
    crosshead = strain == "crosshead" or (strain is None and chooser.from_crosshead(x))
    sizes = Sizes(source, specimen.notes, [across.unit, up.unit])
    stress = up.to(defaults[1]) / (sizes.area() if y.quantity == "force" else 1)
    stretch = across.to(defaults[0])
    if x.quantity == "extension":
        if length := sizes.length(crosshead):
            stretch = stretch / length
        elif across.unit or y.quantity == "force":
            raise ValueError(
                f"{source.file}: '{x.heading}' is a length, so it needs the length that it was measured over. "
                f'Write {{ file = "{source.file}", gauge_length = ... }}'
            )
        else:
            crosshead = False  # a bare "Elongation" beside a stress is a strain
    unused = [*(source.section if y.quantity == "stress" else ())]
    if source.gauge_length and x.quantity == "strain":
        unused.append("gauge_length")
    if unused:
        text = f"{' and '.join(unused)} went unused, as the columns are '{x.heading}' and '{y.heading}'"
        warnings.append(Caveat("skipped", text).prefixed(source.file))
    # With no unit on the load, a flat elastic line may be ksi or lbf rather than the machine's stretch.
    found: StrainKind | None = "plastic" if x.is_plastic else "crosshead" if crosshead and up.unit else None
    taken = "; ".join(filter(None, [specimen.taken, table.taken(across, up), *sizes.taken]))
    return FilePairs.of(stretch, stress, Origin(source.file, taken, [*warnings, *sizes.warnings], found or strain))
