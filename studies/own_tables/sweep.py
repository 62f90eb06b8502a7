"""A part's table along the parameter that is the length of a crack."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from geometries.parts.figure import Figure
from predictors.own.contents import PARAMETERS, formula_of, keys_of
from predictors.own.drivers import SweptDriver
from predictors.own.values import TipTable
from regressions import Axis
from studies.own_tables.described import DescribedPart, bare
from studies.own_tables.matching import same_but_for_cracks
from studies.own_tables.of_parts import table_for
from studies.schema.named_numbers import with_settings

SAMPLES = 33
NUDGE = 1e-3  # of an axis
Tabled = tuple[DescribedPart, TipTable]


def _cracked_length(figure: Figure) -> float:
    return sum(side.length for chain in figure.cracks.values() for side in chain)


def _grew(before: DescribedPart, after: DescribedPart) -> bool:
    """Whether the second part is the first with longer cracks, and with nothing else changed."""
    old, new = before.part.figure, after.part.figure
    for name, chain in old.cracks.items():
        points = np.concatenate([side.points([0, 0.5, 1]) for side in chain])
        if np.min([side.distance(points) for side in new.cracks[name]], axis=0).max() > 10 * old.near:
            return False
    return _cracked_length(new) > _cracked_length(old) + old.near and same_but_for_cracks(before, after)


def _at(case: DescribedPart, found: TipTable, axis: Axis, unit: float) -> Tabled | None:
    """None where the parameter makes no part of the table's."""
    key = keys_of(found.table)[axis.name]
    with suppress(ValueError):
        setting = key, formula_of(found.table, key), float(axis.from_unit(unit))
        other = case.of_data(with_settings(bare(case.data), [setting]))
        return other, table_for(other, found.body.elastic_J, found.table)
    return None


def _way(case: DescribedPart, found: TipTable, axis: Axis) -> int:
    """1 if the cracks grow as this axis rises, −1 if they grow as it falls, and otherwise 0."""
    if axis.name not in found.body.point or not keys_of(found.table)[axis.name].lower().startswith(PARAMETERS):
        return 0
    for way in (1, -1):
        if other := _at(case, found, axis, float(axis.to_unit(found.body.point[axis.name])) + way * NUDGE):
            return way if _grew(case, other[0]) else -way if _grew(other[0], case) else 0
    return 0


def _along(
    case: DescribedPart, found: TipTable, axis: Axis, way: int, loads: Sequence[float]
) -> tuple[list[TipTable], int]:
    """As far each way as the table holds, for J too at `loads`; and the number of the case's own among them."""
    own, units = float(axis.to_unit(found.body.point[axis.name])), np.linspace(0, 1, SAMPLES)[::way]
    allowed, sides = bool(found.outside(loads)), []  # a case that is outside has asked to be extrapolated
    for forward in (False, True):
        last, parts = case, []
        for unit in units[way * (units - own) > NUDGE] if forward else units[way * (own - units) > NUDGE][::-1]:
            other = _at(case, found, axis, unit)
            if other is None or (other[1].outside(loads) and not allowed):
                break
            if not (_grew(last, other[0]) if forward else _grew(other[0], last)):
                break
            last = other[0]
            parts.append(other[1])
        sides.append(parts)
    if not sides[1]:
        raise ValueError(
            f"table {found.table.name} has no longer crack than that at {axis.name} = {axis.from_unit(own):g}"
        )
    return [*reversed(sides[0]), found, *sides[1]], len(sides[0])


def swept(case: DescribedPart, found: TipTable, peak: float, loads: Sequence[float], extrapolate: bool) -> SweptDriver:
    """Of several such parameters, it takes the one that moves the tip with the highest K at the load `peak`."""
    ways = {axis: way for axis in found.table.axes if (way := _way(case, found, axis))}
    if not ways:
        raise ValueError(
            f"table {found.table.name} varies no parameter that only lengthens a crack along its own line, and leaves "
            "the rest of the part and its loads as they are. Add one to its study, or add [growth] to grow by remeshing"
        )
    drivers = [
        SweptDriver(axis.name, *_along(case, found, axis, way, loads), peak, extrapolate) for axis, way in ways.items()
    ]
    return max(drivers, key=lambda driver: driver.leading_K)
