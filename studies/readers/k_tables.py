"""K against crack length: a study's table or runs.csv, or any table of the two."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from predictors.arrays import Floats, Numbers
from studies.json_types import JsonView
from studies.readers.column_units import own_unit, with_unit
from studies.readers.curves import full_rows
from studies.readers.files import read_table
from studies.readers.table import Table
from studies.readers.units import FORCES, STRESSES
from studies.readers.vocabulary import Label, folded, label_of, labels_of
from studies.schema.dotted_keys import get_key
from studies.schema.law_units import OWN_K_UNIT
from studies.schema.named_numbers import with_settings
from studies.schema.readings import Reading
from studies.schema.section import Section

SAMPLES = 200  # of a fitted table


class KTableFile(Section):
    #: The columns, by name or by number, where the headings do not tell.
    length_column: str | int | None = None
    k_column: str | int | None = None
    #: Their units, in place of the headings'.
    length_unit: str | None = None
    k_unit: str | None = None
    #: The file's decimal mark, and a workbook's sheet.
    decimal: Literal["point", "comma"] | None = None
    sheet: str | int | None = None


@dataclass(frozen=True)
class Curve:
    lengths: Floats
    K: Floats
    settings: JsonView = field(default_factory=dict)  # what the file says of the section's own keys
    loads: Floats | None = None
    error: float | None = None  # the largest relative error of the table's fit
    reading: Reading | None = None


def _from_study(path: Path, response: str | int | None) -> Curve:
    from regressions import load_table

    table = load_table(path)
    if "part" in table.provenance:
        raise ValueError(f"{path} is the table of a part: name it as specimen.table in the part's own case")
    study = table.provenance.get("study", {})
    case = study.get("case", {})
    keys = {f.get("name") or f["key"].rpartition(".")[2]: f["key"].lower() for f in study.get("factors", ())}
    meanings = {name: keys.get(name, name).rpartition(".")[2] for name in table.inputs}
    sizes = [name for name, meaning in meanings.items() if meaning in ("crack_length", "crack_ratio")]
    loads = [name for name, meaning in meanings.items() if meaning in ("stress", "force")]
    if len(sizes) != 1 or len(sizes) + len(loads) != len(meanings):
        raise ValueError(f"{path}: a K table may vary only the crack length and the load, not {', '.join(meanings)}")
    if case.get("load", {}).get("residual_stress"):
        raise ValueError(f"{path}: its K includes a residual stress, so it is not proportional to the load")
    specimen, loading = case.get("specimen", {}), case.get("load", {})
    kind = "force" if "force" in loading or "force" in meanings.values() else "stress"
    settings = {"loaded_by": kind, "width": specimen.get("width")}
    settings["tips"] = (2 if specimen["kind"] == "center-crack" else 1) if "kind" in specimen else None
    point: dict[str, Numbers] = {name: table.axis(name).high for name in loads}
    settings["reference_load"] = next(iter(point.values()), np.ravel(loading.get(kind, [None])).tolist()[-1])
    x, name = table.axis(sizes[0]).from_unit(np.linspace(0, 1, SAMPLES)), str(response or "K_I")
    settings["relative"] = meanings[sizes[0]] == "crack_ratio"
    point[sizes[0]] = x
    factors = {each.get("name"): each for each in study.get("factors", ())}
    if formula := factors.get(sizes[0], {}).get("formula"):
        key = factors[sizes[0]]["key"]
        x = np.array([get_key(with_settings(case, [(key, formula, value)]), key) for value in x])
    order = np.argsort(x)
    reading = Reading(str(path), f"{name} of its fitted table, at {SAMPLES} values of {sizes[0]}")
    K = table(name, extrapolate=False, **point)
    error = float(np.max(table.margin_at(name, extrapolate=False, **point) / np.abs(K)))
    return Curve(x[order], K[order], settings, error=error if np.isfinite(error) else None, reading=reading)


def _one(table: Table, key: str | int | None, what: str, default: int, *choices: list[Label]) -> int:
    """The column that the key names, or else the only one in the first of the choices that has any."""
    if key is not None:
        return table.number_of(key)
    labels = next(filter(None, choices), [])
    if len(labels) == 1:
        return labels[0].number
    if len(table.names) == 2 and not any(table.names):
        return default
    raise ValueError(f"{table.source}: give {what}. The columns are {table.describe()}")


def _load_column(table: Table, labels: list[Label]) -> tuple[int, str | None] | None:
    """Its number, and "stress" or "force" where its heading says which."""
    loads = [label for label in labels if folded(label.name) in ("stress", "force")]
    loads = loads or [label for label in labels if label.is_only("applied_load", "stress", "force")]
    if not loads:
        return None
    label, unit = loads[0], own_unit(table, loads[0].number)
    if unit in FORCES + STRESSES:
        return label.number, "force" if unit in FORCES else "stress"
    return label.number, "stress" if label.says("stress") else "force" if folded(label.name) == "force" else None


def _from_rows(path: Path, source: KTableFile, tips: int | None, loaded_by: str | None) -> Curve:
    table = read_table(path, decimal=source.decimal, sheet=source.sheet)
    labels = labels_of(table)
    named = [label for label in labels if folded(label.name) in ("crack length", "crack ratio")]
    lengths = [label for label in labels if label.is_only("crack_length") or label.says("over_width")]
    whole = [label for label in lengths if label.says("whole_length") and tips == 2]
    in_mm = [label for label in lengths if not label.says("over_width")]
    size = _one(table, source.length_column, "length_column", 1, named[:1], whole, in_mm, lengths)
    intensities = [label for label in labels if label.is_only("intensity")]
    of_mode_one = [label for label in intensities if folded(label.name) == "k i"]
    K = _one(table, source.k_column, "k_column", 2, of_mode_one, intensities)
    load = _load_column(table, [label for label in labels if label.number not in (size, K)])
    length, intensity, *loads = full_rows(table, table.pick(size, K, *(load or ())[:1], gaps=True))
    label = label_of(table, size)
    relative = label.says("over_width") and not source.length_unit
    if relative and tips == 2 and folded(label.name) != "crack ratio" and not label.says("whole_length"):
        raise ValueError(
            f"{path}: '{label.name}' may be a share of the whole width or of half of it. Give the length from tip to "
            'tip at which it would be 1, as in length_unit = "100 mm"'
        )
    length = with_unit(table, length, source.length_unit, "" if relative else "mm", "length_unit")
    intensity = with_unit(table, intensity, source.k_unit, OWN_K_UNIT, "specimen.k_unit")
    kind = loaded_by or (load[1] if load else None)
    if loads and kind is None:
        raise ValueError(f'{path}: is \'{loads[0].name}\' a stress or a force? Give loaded_by = "stress" or "force"')
    unit = "N" if kind == "force" else "MPa"
    loads = [with_unit(table, column, None, unit, "a unit in its heading") for column in loads]
    cracked = length.values > 0  # a table may start from no crack
    return Curve(
        length.to("" if relative else "mm")[cracked],
        intensity.to(OWN_K_UNIT)[cracked],
        {"loaded_by": kind, "relative": relative},
        loads[0].to(unit)[cracked] if loads else None,
        reading=Reading(str(path), table.taken(length, intensity, *loads), tuple(table.warnings)),
    )


def read_k_table(path: Path, source: KTableFile, tips: int | None, loaded_by: str | None) -> Curve:
    if path.suffix.lower() == ".json":
        return _from_study(path, source.k_column)
    return _from_rows(path, source, tips, loaded_by)
