"""Traced paths as rows, words and warnings."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from caveats import Caveat, once_each
from fem.paths.points import along, path_points
from fem.paths.tracing import ARREST, FINAL, FRACTURE, Trace
from geometries.mesh import Floats
from geometries.parts.sides import place
from studies.json_types import JsonObject
from studies.output import path_plots as growth_plots
from studies.output.result import Listing, Result
from studies.output.units import listing

SHOWN = "tip", "first_kink", "extension", "x", "y", "position_error", "K_eq", "K_eq_error"
TOUCHING = 0.02  # of K_eq: a K_I that is less negative is zero, to within its error
UNSURE = 0.02  # of a path's length: a larger error in its position draws a warning


@dataclass(frozen=True, eq=False)
class Paths:
    """`until` is the progress at which a life ended, and `cycles` gives the cycles at any progress."""

    trace: Trace
    second: Trace | None
    until: float = np.inf
    cycles: Callable[[Floats], Floats] | None = None

    @cached_property
    def tables(self) -> dict[str, dict[str, Floats]]:
        """The columns of each tip."""
        known, tables = self.trace.progress, {}
        at = np.append(known[known < self.until * (1 - 1e-9)], self.until) if self.cut_short else known
        for i, track in enumerate(self.trace.stations[0].tracks):
            columns = path_points(self.trace, self.second, i)
            for name, values in columns.items():
                if self.cut_short and np.isfinite(values).all():
                    columns[name] = along(known, values)(at)
                else:
                    columns[name] = values[: len(at)]
            tables[track.name] = columns | ({"cycles": np.rint(self.cycles(at)).astype(int)} if self.cycles else {})
        return tables

    @property
    def cut_short(self) -> bool:
        return bool(self.until < self.trace.progress[-1] * (1 - 1e-9))

    def ending(self) -> JsonObject:
        """Why the trace stopped."""
        stop = self.trace.stop
        ending: JsonObject = {"stop": stop.reason, "tip": stop.tip}
        if met := stop.obstacle:
            ending["reached"] = {"name": met.name, "x": met.at.real, "y": met.at.imag, "ligament": met.distance}
        return ending

    def why(self) -> str:
        stop = self.trace.stop
        if met := stop.obstacle:
            return f"Tip '{stop.tip}' stopped {met.distance:.2g} mm short of {met.name}, at {place(met.at)}."
        return {
            FINAL: f"Tip '{stop.tip}' grew as far as was asked.",
            ARREST: "They end where no tip opens.",
            FRACTURE: f"The part breaks at tip '{stop.tip}'.",
        }.get(stop.reason, "They are unfinished.")

    def warnings(self) -> list[Caveat]:
        found = []
        for station in self.trace.stations[: max(len(table["x"]) for table in self.tables.values())]:
            after = f"after {station.progress:.3g} mm of growth" if station.progress else "at its first size"
            found += [caveat.reworded(f"on the path, {after}: {caveat}") for caveat in station.caveats]
            for track, drive in station.tips:
                if drive.closed:
                    text = f"tip '{track.name}' is closed {after}, and does not grow while it is"
                    found.append(Caveat("faces-overlap", text, f"closed {track.name}"))
                elif drive.values["K_I"] < -TOUCHING * drive.K:
                    text = f"tip '{track.name}' kinks by shear {after}, though its faces overlap and would touch"
                    found.append(Caveat("faces-overlap", text, f"sheared {track.name}"))
        for name, table in self.tables.items():
            if (error := table["position_error"][-1]) > UNSURE * self.trace.progress[-1]:
                text = f"the path of tip '{name}' is sensitive: its end is known to {error:.2g} mm; shorten growth.step"
                found.append(Caveat("mesh", text))
        if self.second and self.second.stop.failure and not self.trace.stop.failure:
            text = (
                f"the path's errors cover only its first {self.second.progress[-1]:.3g} mm: a coarser one failed there"
            )
            found.append(Caveat("error-estimate", text))
        elif self.second and not self.cut_short and _met(self.second) != _met(self.trace):
            text = f"the path is sensitive: with longer steps it ends at {_met(self.second) or 'no obstacle'}"
            found.append(Caveat("mesh", f"{text}; shorten growth.step to see if it settles"))
        return list(once_each(found))

    def added_to(self, result: Result) -> Result:
        points = {name: _rows(table) for name, table in self.tables.items()}
        ends = [{"tip": name, "first_kink": rows[0]["kink_angle"], **rows[-1]} for name, rows in points.items()]
        rows = [{"tip": name, **row} for name, each in points.items() for row in each]
        listings = listing("path-ends", ends, "Where the paths end", SHOWN), Listing("paths", rows, shown=())
        figures = {
            "paths": partial(growth_plots.on_part, self.trace.stations[0].part.figure, self.tables),
            "path-K": partial(growth_plots.intensities, self.tables),
        }
        return replace(
            result,
            data={**result.data, "paths": [{"name": name, "points": each} for name, each in points.items()]},
            warnings=[*result.warnings, *self.warnings()],
            failure=result.failure or (None if self.cut_short else self.trace.stop.failure),
            listings=[*result.listings, *listings],
            figures={**figures, **result.figures},
        )


def _met(trace: Trace) -> str:
    return trace.stop.obstacle.name if trace.stop.obstacle else ""


def _rows(table: dict[str, Floats]) -> list[JsonObject]:
    lists = [[None if value != value else value for value in column.tolist()] for column in table.values()]
    return [dict(zip(table, row, strict=True)) for row in zip(*lists, strict=True)]
