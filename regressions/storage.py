"""The table file: JSON, with a version."""

import json
import math
import re
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic_core import from_json

from regressions.axes import Axis, Category, Choice, Response, Stored
from regressions.formula import FormulaFit
from regressions.layers import Layers
from regressions.network import Network
from regressions.smooth import Smooth
from regressions.table import MODELS, SHIPPED, Checks, Model, Table, sheet_index

FORMAT, FORMAT_VERSION = "cracktip-table", 1
MAX_BYTES = 200 * 2**20
STORED: dict[str, type[Model]] = {**MODELS, "formula": FormulaFit, "network": Network, "layers": Layers}


def _layout(value: object, indent: str = "") -> str:
    """JSON with each innermost list on one line, so that a grid reads as a grid."""
    inner = indent + " "
    if isinstance(value, dict) and any(isinstance(item, dict | list | tuple) for item in value.values()):
        lines = (f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], dict | list | tuple):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False, ensure_ascii=False)


def dump_table(table: Table) -> str:
    """The text of a table's file.

    Parameters
    ----------
    table : Table

    Examples
    --------
    >>> from regressions import dump_table, load_table
    >>> dump_table(load_table("h1")).splitlines()[1]
    ' "format": "cracktip-table",'
    """

    def errors(name: str, sheet: dict[str, Choice]) -> Stored | None:
        measured = table.errors(name, **sheet)
        return asdict(measured) if measured.count else None

    data = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "name": table.name,
        "model": table.model,
        "categories": [asdict(category) for category in table.categories],
        "axes": [asdict(axis) for axis in table.axes],
        "responses": [asdict(response) for response in table.responses],
        "checked_by": table.checked_by,
        "errors": {name: errors(name, {}) for name in table.fits},  # for a reader; a load works them out again
        "provenance": dict(table.provenance),
        "sheets": [
            {
                "choices": sheet,
                "errors": {name: errors(name, sheet) for name in table.fits},
                "fits": {name: fits[number].to_data() for name, fits in table.fits.items()},
            }
            | (
                {"guides": {name: fits[number].to_data() for name, fits in table.guides.items()}}
                if table.guides
                else {}
            )
            for number, sheet in enumerate(table.sheets)
        ],
        "checks": {
            name: {"points": {key: column.tolist() for key, column in checks.points.items()}}
            | {"true": checks.true.tolist(), "fitted": checks.fitted.tolist()}
            for name, checks in table.checks.items()
        },
    }
    return _layout(data) + "\n"


def _fit(model: str, data: Stored) -> Model:
    """In a table of formulas, a response for which none was asked is smooth."""
    return STORED["smooth" if model == "formula" and "text" not in data else model].from_data(data)


def _finite(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_finite, value))
    return bool(np.isfinite(value).all())


def _from_data(data: Stored, path: Path) -> Table:
    axes = tuple(Axis(**axis) for axis in data["axes"])
    categories = tuple(Category(category["name"], tuple(category["choices"])) for category in data["categories"])
    responses = tuple(Response(**response) for response in data["responses"])
    order = [int(sheet_index(categories, sheet["choices"])) for sheet in data["sheets"]]
    if len(order) != math.prod(len(category.choices) for category in categories) or order != list(range(len(order))):
        raise ValueError("it needs one sheet for each combination of choices, in order")
    if not axes or not responses:
        raise ValueError("it has no axis or no response")
    fits, checks, guides = {}, {}, {}
    for name in (response.name for response in responses):
        fits[name] = [_fit(data["model"], sheet["fits"][name]) for sheet in data["sheets"]]
        if "guides" in data["sheets"][0]:
            guides[name] = [Smooth.from_data(sheet["guides"][name]) for sheet in data["sheets"]]
        models = [*fits[name], *guides.get(name, ())]
        sound = (
            fit.axes == axes if isinstance(fit, FormulaFit) else _finite(tuple(vars(fit).values())) for fit in models
        )
        if not (all(sound) and all(fit.dimension == len(axes) for fit in models)):
            raise ValueError(f"the fit of {name} does not match the axes, or has a number that is not finite")
        stored = data["checks"][name]
        points = {c.name: np.array(stored["points"][c.name]) for c in categories}
        points |= {axis.name: np.array(stored["points"][axis.name], float) for axis in axes}
        true, fitted = np.array(stored["true"], float), np.array(stored["fitted"], float)
        if {column.shape for column in (*points.values(), fitted)} != {(len(true),)} or not _finite((true, fitted)):
            raise ValueError(f"the checks of {name} are not finite columns of one length")
        checks[name] = Checks(points, true, fitted)
    name, checked_by, provenance = str(data["name"]), str(data["checked_by"]), dict(data["provenance"])
    return Table(name, axes, categories, responses, data["model"], fits, checks, checked_by, provenance, path, guides)


@lru_cache(maxsize=16)
def _read(path: Path, modified: int, size: int) -> Table:
    """The time and the size are in the cache's key, so that a regenerated file is read again."""
    if size > MAX_BYTES:
        raise ValueError(f"{path}: a table file is limited to {MAX_BYTES // 2**20} MB")
    try:
        raw = path.read_bytes()
        data = from_json(raw.decode(json.detect_encoding(raw)))  # as `json.loads` reads it, in half the time
    except ValueError as error:
        raise ValueError(f"{path}: not a table file, which is JSON: {error}") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ValueError(f"{path}: not a table file; `cracktip study STUDY --out DIR` writes one")
    if (version := data.get("format_version")) != FORMAT_VERSION:
        raise ValueError(f"{path}: format_version is {version!r} and this release reads {FORMAT_VERSION}")
    try:
        return _from_data(data, path)
    except KeyError as error:
        raise ValueError(f"{path}: the table is damaged: {error} is missing or unknown") from None
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise ValueError(f"{path}: the table is damaged: {error}") from None


_shipped: dict[str | Path, Table] = {}  # these never change, and a verdict asks for them many times


def shipped_tables() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.json"))


def load_table(name_or_path: str | Path, folder: str | Path | None = None) -> Table:
    """A table from a file, or by name: from `folder` if it is there, or else the shipped one (see `Table.shipped`).

    Parameters
    ----------
    name_or_path : str or path
    folder : path

    Examples
    --------
    >>> from regressions import load_table
    >>> load_table("f1").shipped
    True
    """
    if folder is None and name_or_path in _shipped:
        return _shipped[name_or_path]
    if isinstance(name_or_path, str) and re.fullmatch(r"[\w-]+", name_or_path):
        if folder is not None and not Path(folder).is_dir():
            raise ValueError(f"the folder of tables {folder} does not exist")
        places = [Path(place) / f"{name_or_path}.json" for place in (folder, SHIPPED) if place is not None]
        path = next((place for place in places if place.is_file()), None)
        if path is None:
            where = "" if folder is None else f" in {folder} or among the shipped ones"
            raise ValueError(f"there is no table '{name_or_path}'{where}. Shipped: {', '.join(shipped_tables())}")
    else:
        path = Path(name_or_path)
    status = path.stat()
    table = _read(path.resolve(), status.st_mtime_ns, status.st_size)
    if path.parent == SHIPPED:
        _shipped[name_or_path] = table
    return table
