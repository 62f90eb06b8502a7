"""What a case's drawing shows: a sketch under the case's own loads, and in notes what the sketch leaves out."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geometries.declaration import Declared, keys_of
from geometries.sketch import Ground, Sketch
from studies.output.result import Result
from studies.output.units import unit_of
from studies.schema.section import Section
from studies.sections.first_loads import FirstLoadsSection

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Loads = Mapping[str, tuple[str, float]]  # by the model's name for each: its text in the drawing, and its amplitude
MOST_VALUES = 4
ON_FACES = 0.2  # the amplitude at which a pressure on a crack's faces is drawn, since there is little room


@dataclass(frozen=True, eq=False)
class Sheet:
    title: str
    sketch: Sketch
    notes: Sequence[str] = ()

    def draw(self, figure: "Figure") -> None:
        from studies.output.drawing.sheet import draw_sheet

        draw_sheet(figure, self.sketch, self.title, self.notes)


def _draw(sheet: Callable[[], Sheet], figure: "Figure") -> None:
    sheet().draw(figure)


def with_drawing(result: Result, sheet: Callable[[], Sheet]) -> Result:
    """Nothing is sketched, and Matplotlib is not imported, until the drawing is asked for."""
    return replace(result, figures={**result.figures, "drawing": partial(_draw, sheet)})


def in_words(value: Any) -> str:
    if isinstance(value, list | tuple):
        if len(value) > MOST_VALUES and all(isinstance(item, int | float) for item in value):
            return f"{len(value):,} values from {min(value):.5g} to {max(value):.5g}"
        return f"{len(value)} given" if isinstance(value[0], Mapping) else ", ".join(map(in_words, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def listed(values: Mapping[str, Any], cyclic_unit: str | None = None) -> str:
    """Keys and their values. They have their units too if that of a cyclic load is given, though it may be empty."""

    def unit(key: str) -> str:
        if cyclic_unit is None or isinstance(values[key], str):
            return ""
        return cyclic_unit if key in ("maximum", "minimum") else unit_of(key)

    return "; ".join(f"{key} = {in_words(value)} {unit(key)}".rstrip() for key, value in values.items())


def load_note(load: Section, cyclic_unit: str = "MPa") -> str:
    """The keys of a [load] table that differ from their defaults."""
    values = load.model_dump(mode="json", exclude_defaults=True)
    if isinstance(values.get("history"), str):
        values["history"] = Path(values["history"]).name
    if isinstance(load, FirstLoadsSection) and load.fields:
        values = {key: value for key, value in values.items() if key not in load.first} | load.first_words
    return f"Load: {listed(values, cyclic_unit)}."


def sign_of(loads: Sequence[float] | None) -> float:
    """Of the largest, so that arrows push where the body is mainly in compression."""
    return -1.0 if max(loads or [0.0], key=abs) < 0 else 1.0


def biaxial_loads(tension: float, biaxiality: float, bending: float) -> Loads:
    """Of a body with a surface crack."""
    return {
        "stress": ("stress", tension),
        "transverse": (f"{biaxiality:g} × stress", biaxiality),
        "bending": (f"bending of {bending:g} × stress" if tension else "bending stress", bending),
    }


def specimen_sheet(specimen: Declared, loads: Loads, notes: Sequence[str] = (), unknown: Collection[str] = ()) -> Sheet:
    """`unknown` are the keys whose values only stand in for ones that the case does not give."""
    sketch = specimen.sketch().under(loads, unknown)
    values, drawn = specimen.values(), sketch.sizes()
    left = [name for name in keys_of(type(specimen)) if name not in drawn and name not in unknown]
    others = listed({name: values[name] for name in left if values[name] is not None})
    own = f"Lengths are in mm. Also: {others}." if others else "Lengths are in mm."
    if "height" in unknown:
        notes = [*notes, "No height is given: the plate is taken as long, and a part of it is drawn."]
    if not any(isinstance(mark, Ground) for mark in sketch.all_marks()):
        notes = [*notes, "The loads balance, so the body needs no support."]
    return Sheet(specimen.title, sketch, [own, *notes])
