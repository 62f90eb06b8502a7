"""`count`: the rainflow cycles of a history."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import numpy as np

from caveats import Caveat
from predictors.fatigue import Cycles, count_cycles
from studies.output.labels import literal
from studies.output.result import Listing, Result
from studies.readers import Column, plots
from studies.readers.column_units import own_unit, with_unit
from studies.readers.histories import read_history
from studies.schema.readings import with_readings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIELDS = ("range", "mean", "count", "start", "end")
LISTED, BINS, CHUNK = 60, 20, 100_000


def _rows(cycles: Cycles, part: slice) -> zip:
    columns = cycles.range, cycles.mean, cycles.count, cycles.start, cycles.end  # as in FIELDS
    return zip(*(column[part].tolist() for column in columns), strict=True)


def _write_cycles(cycles: Cycles, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(FIELDS) + "\n")
        for start in range(0, len(cycles.count), CHUNK):
            file.writelines(f"{r},{m},{c},{s},{e}\n" for r, m, c, s, e in _rows(cycles, slice(start, start + CHUNK)))


def write_json(cycles: Cycles, record: str, file: TextIO) -> None:
    """Add `cycles` to the JSON object `record`, a piece at a time: millions of objects at once would take gigabytes."""
    file.write(record.rstrip().removesuffix("}").rstrip() + ',\n "cycles": [')
    for start in range(0, len(cycles.count), CHUNK):
        rows = _rows(cycles, slice(start, start + CHUNK))
        lines = (f'\n  {{"range": {r}, "mean": {m}, "count": {c}, "start": {s}, "end": {e}}}' for r, m, c, s, e in rows)
        file.write(("," if start else "") + ",".join(lines))
    file.write("\n ]\n}\n")


def _by_range(cycles: Cycles, unit: str) -> Listing:
    """Each range where there are few, as in the standard's example; otherwise equal classes."""
    ranges, which = np.unique(cycles.range, return_inverse=True)
    if len(ranges) <= BINS:
        counts = np.bincount(which, cycles.count)
        rows = [{"range": float(r), "count": float(count)} for r, count in zip(ranges, counts, strict=True)]
    else:
        counts, edges = np.histogram(cycles.range, BINS, (0, ranges[-1]), weights=cycles.count)
        rows = [{"range_from": edges[i], "range_to": edges[i + 1], "count": count} for i, count in enumerate(counts)]
    units = dict.fromkeys(("range", "range_from", "range_to"), unit) if unit not in ("", "%") else {}
    return Listing("ranges", rows, "By range", units=units)


def _draw(figure: "Figure", column: Column, cycles: Cycles) -> None:
    figure.set_size_inches(10, 7)
    axes = figure.subplot_mosaic([["history"] * 2, ["exceedance", "matrix"]])
    unit, values = literal(f" ({column.unit})" if column.unit else ""), column.values
    plots.samples(axes["history"], values)
    axes["history"].set(xlabel="sample", ylabel=literal(column.name) + unit)
    order = np.argsort(-cycles.range)
    kept = np.unique(np.geomspace(1, len(order), 3000).round().astype(int)) - 1
    axes["exceedance"].step(np.cumsum(cycles.count[order])[kept], cycles.range[order][kept], where="pre")
    axes["exceedance"].set(xscale="log", xlabel="cycles of this range or more", ylabel=f"range{unit}", ylim=(0, None))
    span = [(0, cycles.range.max()), (values.min(), values.max())]
    matrix = axes["matrix"].hist2d(
        cycles.range, cycles.mean, bins=32, range=span, weights=cycles.count, cmin=0.5, norm="log"
    )
    axes["matrix"].set(xlabel=f"range{unit}", ylabel=f"mean{unit}")
    figure.colorbar(matrix[3], label="cycles")


def count_history(
    path: Path,
    column: str | None = None,
    repeating: bool = False,
    decimal: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
) -> tuple[Result, Cycles]:
    """Of a file."""
    history = read_history(path, column, decimal, sheet)
    load = replace(history.load, unit=own_unit(history.table, history.load.number))
    if unit or load.doubtful:  # otherwise the cycles are in the file's own numbers, whatever those stand for
        load = with_unit(history.table, load, unit, "N", "--unit")
    result, cycles = count_column(replace(load, source=str(path)), repeating)
    return with_readings(result, [plots.history_reading(replace(history, load=load))]), cycles


def count_column(load: Column, repeating: bool) -> tuple[Result, Cycles]:
    """The result's data hold the cycles too, unless they are too many."""
    cycles = count_cycles(load.values, repeating)
    found, total = len(cycles.count), float(cycles.count.sum())
    listed = found <= CHUNK
    rows = [dict(zip(FIELDS, row, strict=True)) for row in _rows(cycles, slice(None if listed else 0))]
    data = {"column": load.name, "unit": load.unit, "samples": len(load.values), "repeating": repeating, "total": total}
    data |= {"maximum": load.values.max(), "minimum": load.values.min(), "mean": load.values.mean()}
    listings = [_by_range(cycles, load.unit)]
    if 0 < found <= LISTED:
        listings.insert(0, Listing("cycles", rows, "Cycles, in the order counted"))
    halves = int((cycles.count < 1).sum())
    notes = [f"{total:,.1f} cycles: {found - halves:,} whole and {halves:,} halves, from {len(load.values):,} samples."]
    if found > LISTED:
        notes.append("--json lists every cycle; --out writes them to cycles.csv.")
    in_unit = f" ({load.unit})" if load.unit else ""
    result = Result(
        f"Rainflow count of {load.name}{in_unit}" + (", repeating" if repeating else ""),
        data | ({"cycles": rows} if listed else {}),
        [] if found else [Caveat("implausible", "the history does not vary, so it has no cycles")],
        notes=notes,
        listings=listings,
        figures={"rainflow": lambda figure: _draw(figure, load, cycles)} if found else {},
        files={} if 0 < found <= LISTED else {"cycles.csv": lambda target: _write_cycles(cycles, target)},
        inputs={"history": load.source, "column": load.name, "repeating": repeating},
    )
    return result, cycles
