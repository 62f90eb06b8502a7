"""K along the front of a built-in solid's flaw, under any loads, from that flaw's table.

Each response is K under a unit nominal stress, over the flaw's `unit_K`. That of an even stress on the faces is `even`.
Those that may change sign are held as ratios to it, or for bending, to that of tension.
They are at ν = 0.3, and each has another that is its slope with ν, on the scale on which it is fitted.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from predictors.arrays import Floats
from predictors.solids.flaws import Flaw
from predictors.solids.profile import TERMS, terms_of
from predictors.surface.cubic import OfDepth
from predictors.surface.influence import MINOR, POISSON_RATIO, Estimate
from predictors.surface.wall import Loads
from regressions import Table, load_table

EVEN = "even"
FACE_TERMS = EVEN, *(f"term_{number}" for number in range(1, TERMS))
SIGNED = "bending_stress", *FACE_TERMS[1:]
# A stated error is the table's own at the point, and then what the meshes of its held-out runs leave.
MESH_ERROR, LAYER_MESH_ERROR = 0.004, 0.03
POISSON_RATIOS = 0.2, 0.4
POISSON_SLOPE, LAYER_POISSON_SLOPE = 0.12, 0.3  # what a table's own slope with ν may leave of K's
PER_POISSON = "_per_poisson"


def response_of(load: str) -> str:
    return f"{load}_ratio" if load in SIGNED else load


def base_of(load: str, own_loads: Collection[str]) -> str:
    """The response that the ratio of a signed load is taken over."""
    return "stress" if load == "bending_stress" and "stress" in own_loads else EVEN


@dataclass(frozen=True, eq=False)
class ElasticFlaw:
    """It extrapolates without a word: ask `problems` first."""

    flaw: Flaw
    poisson_ratio: float = POISSON_RATIO
    tables: Path | None = None  # a folder of regenerated tables

    @cached_property
    def table(self) -> Table:
        return load_table(self.flaw.table, self.tables)

    def problems(self, loads: Loads) -> list[str]:
        (least, most), problems = POISSON_RATIOS, self.flaw.problems(loads)
        if not least <= self.poisson_ratio <= most:
            problems.append(f"poisson_ratio is outside {least:g} to {most:g}")
        return [*self.table.outside(**self.flaw.ratios), *(f"{text}, for table {self.table.name}" for text in problems)]

    def _factor(self, load: str, places: Floats) -> tuple[Floats, Floats]:
        """With the fit's margin."""
        point: dict[str, Any] = {**self.flaw.ratios, self.flaw.place: places}
        name = response_of(load)
        fitted, slope = self.table.several((name, name + PER_POISSON), point)
        value, shift = self.table.response(name).restore(fitted), (self.poisson_ratio - POISSON_RATIO) * slope
        margin = self.table.margin_at(name, extrapolate=True, **point)
        if load not in SIGNED:
            return value * np.exp(shift), margin
        value = value + shift
        base, of_base = self._along(base_of(load, self.flaw.own_loads), places)
        return value * base, margin * base + np.abs(value) * of_base

    @cached_property
    def _known(self) -> dict[tuple[str, bytes], tuple[Floats, Floats]]:
        return {}

    def _along(self, load: str, places: Floats) -> tuple[Floats, Floats]:
        if (key := (load, places.tobytes())) not in self._known:
            self._known[key] = self._factor(load, places)
        return self._known[key]

    def K(self, loads: Loads, face_stress: OfDepth | None, places: Floats) -> Estimate:
        """K_I in MPa·√mm, which is negative where the crack is pressed shut."""
        flaw, (values, margins, sizes) = self.flaw, np.zeros((3, len(places)))
        stresses = {name: loads.get(name, 0.0) * nominal for name, nominal in flaw.own_loads.items()}
        terms, unfitted = terms_of(
            lambda depths: flaw.on_faces(loads, depths) + (face_stress(depths) if face_stress else 0), flaw.span
        )
        stresses |= dict(zip(FACE_TERMS, terms.tolist(), strict=True))
        margins += unfitted * self._along(EVEN, places)[0]  # since a pressure anywhere on a face raises K
        for name, stress in stresses.items():
            if abs(stress) > 1e-9 * max(map(abs, stresses.values())):
                value, margin = self._along(name, places)
                values, margins, sizes = (
                    values + stress * value,
                    margins + abs(stress) * margin,
                    sizes + np.abs(stress * value),
                )
        in_layer = flaw.in_layer(places)
        added = MESH_ERROR + LAYER_MESH_ERROR * in_layer + flaw.short_error
        added += abs(self.poisson_ratio - POISSON_RATIO) * (POISSON_SLOPE + LAYER_POISSON_SLOPE * in_layer)
        K, margins = values * flaw.unit_K(places), (margins + added * sizes) * flaw.unit_K(places)
        return Estimate(K, margins / np.maximum(np.abs(K), 3 * MINOR * np.abs(K).max() + 1e-300))
