"""Rows of values, laid out as a publication prints them: a grid for each sheet, and its curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from studies.doe.reports.plots import panels_of
from studies.json_types import JsonView
from studies.output.result import Listing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Layout:
    """Each is a key of the rows, with its symbol."""

    value: tuple[str, str]
    down: tuple[str, str]
    across: tuple[str, str]
    sheets: Mapping[str, str]  # a word has no symbol
    log: bool = False

    def _split(self, rows: Sequence[JsonView]) -> dict[str, dict[float, dict[float, float]]]:
        grids: dict[str, dict[float, dict[float, float]]] = {}
        for row in rows:
            name = ", ".join(f"{symbol} = {row[key]:g}" if symbol else row[key] for key, symbol in self.sheets.items())
            value = np.nan if row[self.value[0]] is None else row[self.value[0]]
            grids.setdefault(name, {}).setdefault(row[self.down[0]], {})[row[self.across[0]]] = value
        return grids

    def listings(self, rows: Sequence[JsonView]) -> list[Listing]:
        (key, symbol), listings = self.value, []
        for number, (name, grid) in enumerate(self._split(rows).items(), 1):
            lines = [
                {self.down[1]: level} | {f"{x:g}": float(f"{value:.3g}") for x, value in line.items()}
                for level, line in grid.items()
            ]
            listings.append(
                Listing(f"grid-{key}-{number}", lines, f"{symbol} by {self.across[1]}: {name}".rstrip(": "))
            )
        return listings

    def draw(self, rows: Sequence[JsonView], figure: "Figure") -> None:
        grids = self._split(rows)
        for panel, (name, grid) in zip(panels_of(figure, len(grids)), grids.items(), strict=True):
            lines = panel.plot(list(grid), [list(line.values()) for line in grid.values()], ".-")
            panel.set(xlabel=self.down[1], ylabel=self.value[1], yscale="log" if self.log else "linear")
            panel.set_title(name, fontsize=10)
        labels = [f"{x:g}" for x in next(iter(grid.values()))]
        figure.legend(lines, labels, title=self.across[1], loc="outside right center")
