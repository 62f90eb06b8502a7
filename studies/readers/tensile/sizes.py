"""The sizes of a tensile specimen, from the case's keys or from the lines around the table."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Self

from pydantic import model_validator

from caveats import Caveat, Kind
from spelling.numbers import unit_factor
from studies.readers.column_units import IMPERIAL
from studies.readers.curves import CurveFile
from studies.readers.units import as_unit, read_heading, standard
from studies.readers.vocabulary import folded, names_of
from studies.schema.quantities import POSITIVE, Length, measured_in

SIZES = "area", "diameter", "width", "thickness", "gauge_length", "extensometer_gauge_length", "parallel_length"
_FILLER = re.compile(
    r"\b(?:specimen|sample|initiale?|inicial|iniziale|original|dimensions?|properties|geometry|of|the|test piece"
    r"|extensometer|axial|tensile|strain(?: \d)?|markierte|der probe|начальная|начальныи|образца)\b"
    r"|\b(?:anfangs)?(?:proben)?"
)


def _bare_label(text: str) -> str:
    return " ".join(_FILLER.sub("", folded(text).replace("/", " ").replace("#", " ")).split())


_KNOWN = {key: {_bare_label(label) for label in names_of(key)} for key in SIZES}
_SYMBOL = re.compile(r" (?:[abdhlstw] ?[0oec]?)$")
_VALUE = re.compile(r"(\d[\d.,]*(?:[eE][-+]?\d+)?)\s*(.*)")
_LABEL_AND_VALUE = re.compile(r"(.*\S)\s*[:=]\s*(\d.*)|(\D.*?)\s+(\d[\d.,]*(?:\s+\S+)?)")


class TensileFile(CurveFile):
    #: For a tensile test, the cross-section by which a force is divided.
    area: Annotated[float, POSITIVE, measured_in("mm^2")] | None = None
    diameter: Length | None = None
    width: Length | None = None
    thickness: Length | None = None
    #: The length by which an extension is divided. For crosshead travel, give the parallel length.
    gauge_length: Length | None = None
    #: One of several tests that stand one under another, by name or by number from 1.
    specimen: str | int | None = None

    @property
    def section(self) -> dict[str, float]:
        sizes = {"area": self.area, "diameter": self.diameter, "width": self.width, "thickness": self.thickness}
        return {key: size for key, size in sizes.items() if size is not None}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.section) > 1 and set(self.section) != {"width", "thickness"}:
            raise ValueError("give area, or diameter, or width and thickness")
        return self


def _label(cell: str) -> tuple[list[str], str]:
    """The sizes that a cell may name, and the unit that it gives."""
    text = cell.strip(" :=#")
    heading = read_heading(text)
    for name, unit in ((text, ""), (heading.name, heading.unit)):
        words = _bare_label(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
        if keys := [key for key, labels in _KNOWN.items() if {words, _SYMBOL.sub("", words)} & labels]:
            return keys, unit
    return [], ""


def _entries(rows: Sequence[Sequence[str]]) -> Iterator[tuple[list[str], str, str]]:
    """Sizes, number and unit: from a label with its value to the right, or a heading with values below it."""
    for line, row in enumerate(rows):
        for place, cell in enumerate(row):
            (keys, unit), after = _label(cell), [other for other in row[place + 1 : place + 4] if other]
            if not keys and (both := _LABEL_AND_VALUE.fullmatch(cell[:200])):
                (keys, unit), after = _label(both[1] or both[3]), [both[2] or both[4], *after]
            if not keys:
                continue
            if len(after) > 1 and _VALUE.fullmatch(after[1]) and not _VALUE.fullmatch(after[0]) and as_unit(after[0]):
                after = [after[1], after[0]]
            if after and (value := _VALUE.fullmatch(after[0])):
                beside = after[1] if len(after) > 1 and len(after[1]) < 9 and not _label(after[1])[0] else ""
                if other := _VALUE.fullmatch(after[1] if len(after) > 1 else ""):  # a column for each specimen
                    beside = ""
                    yield keys, other[1], other[2] or unit
                yield keys, value[1], value[2] or unit or beside
                continue
            for depth, below in enumerate(rows[line + 1 :]):
                under = below[place] if place < len(below) else ""
                if value := _VALUE.fullmatch(under):
                    if not re.search(r"dev|variation|range|^s$|^v$", below[0].lower()):  # a table's statistics
                        yield keys, value[1], value[2] or unit
                elif depth == 0 and under and len(under) < 9 and not _label(under)[0]:
                    unit = under
                else:
                    break


class Sizes:
    """Looks up sizes, and keeps the account of those that were used."""

    def __init__(self, source: TensileFile, rows: Sequence[Sequence[str]], units: Sequence[str] = ()) -> None:
        """`units` are those of the columns."""
        self.is_imperial = any(unit in IMPERIAL for unit in units)
        self.source, self.entries = source, list(_entries(rows))
        self.taken: list[str] = []
        self.warnings: list[Caveat] = []

    def _stated(self, key: str) -> list[float]:
        target, found = "mm^2" if key == "area" else "mm", set()
        for keys, number, written in self.entries:
            if key not in keys:
                continue
            unit = re.sub(r"^sq\.? ?(\w+)|^([a-z]+)2$", r"\1\2^2", standard(written.strip("()[] ")))
            try:
                mark = max(".,", key=number.rfind)
                size = float(re.sub(rf"[^-+\deE{mark}]", "", number).replace(",", "."))
                size *= unit_factor(unit, target) if unit not in ("", target) else 1
            except ValueError:  # "a0" is a thickness or an area, as its unit says
                continue
            if 0 < size < 1e9 and (unit or len(keys) == 1):
                if not unit and self.is_imperial:
                    continue  # it may be in inches or in mm, so the case has to give it
                if not unit:
                    self._warn("assumed", f"its {key.replace('_', ' ')} of {size:g} has no unit; {target} was assumed")
                found.add(float(f"{size:.12g}"))
        return sorted(found)

    def _warn(self, kind: Kind, text: str) -> None:
        self.warnings.append(Caveat(kind, text).prefixed(self.source.file))

    def _ask(self, problem: str, keys: str, more: str = "") -> ValueError:
        return ValueError(f'{self.source.file}: {problem}. Write {{ file = "{self.source.file}", {keys} }}{more}')

    def _only(self, key: str, given: str) -> float | None:
        sizes = self._stated(key)
        if sizes and sizes[-1] > 1.001 * sizes[0]:
            listed = ", ".join(f"{size:g}" for size in sizes[:5])
            raise self._ask(f"it gives several values of {key.replace('_', ' ')} ({listed})", f"{given} = ...")
        return sizes[0] if sizes else None

    def _compare(self, name: str, given: float, stated: Sequence[float]) -> None:
        if stated and not any(math.isclose(given, size, rel_tol=0.01) for size in stated):
            self._warn("contradiction", f"its lines also give {name} of {stated[0]:.5g}, but {given:.5g} was used")

    def area(self) -> float:
        given = self.source.section
        if not given and (stated := self._only("area", "area")):
            sizes = {"area": stated}
        elif "area" in given or "diameter" in given:
            sizes = given
        else:
            keys = ("width", "thickness") if given else ("diameter", "width", "thickness")
            sizes = {key: size for key in keys if (size := given.get(key) or self._only(key, key))}
        areas = _areas(sizes)
        if not areas or max(areas) > 1.01 * min(areas):
            problem = "it gives both a diameter and a width" if areas else "a force needs the specimen's cross-section"
            raise self._ask(problem, "area = ...", "; or give diameter, or width and thickness")
        others = {key: found[0] for key in ("diameter", "width", "thickness") if len(found := self._stated(key)) == 1}
        self._compare("an area", areas[0], (self._stated("area") if given else []) or _areas(others))
        parts = ", ".join(f"{key} {size:g} mm" for key, size in sizes.items() if key != "area")
        self.taken.append(f"area {areas[0]:.5g} mm²" + (f" ({parts})" if parts else ""))
        return areas[0]

    def length(self, crosshead: bool) -> float | None:
        """What an extension is divided by. The crosshead's travel is spread over the whole parallel length."""
        gauges = "extensometer_gauge_length", "gauge_length"
        keys = ("parallel_length", *gauges[::-1]) if crosshead else gauges
        if (length := self.source.gauge_length) is not None:
            self._compare(
                "a gauge length", length, [] if crosshead else self._stated(gauges[0]) or self._stated(gauges[1])
            )
            self.taken.append(f"gauge length {length:g} mm")
            return length
        for key in keys:
            if length := self._only(key, "gauge_length"):
                self.taken.append(f"{key.replace('_', ' ')} {length:g} mm")
                return length
        return None


def _areas(sizes: dict[str, float]) -> list[float]:
    areas = [sizes["area"]] if "area" in sizes else []
    if "diameter" in sizes:
        areas.append(math.pi / 4 * sizes["diameter"] ** 2)
    if "width" in sizes and "thickness" in sizes:
        areas.append(sizes["width"] * sizes["thickness"])
    return areas
