"""The page of a user's own table. All of its words are the user's, and stay text."""

from contextlib import suppress

from predictors.own.contents import formula_of, keys_of
from regressions import Axis, Category, Table
from regressions.table import NETWORKS
from studies.doe.study import value_at
from studies.handbook.page import Definitions, Field, Line, Lookup, Page, Sheet
from studies.json_types import JsonView
from studies.output.units import unit_of
from studies.schema.named_numbers import with_settings
from studies.tables.exporting.contents import source_of

GROUP = "Your tables"


def _case(table: Table) -> JsonView | None:
    """In the middle of its range, if a study made it."""
    with suppress(LookupError, TypeError, ValueError, AttributeError):
        middle = {axis.name: value_at(axis, 0.5, 2) for axis in table.axes} | table.sheets[0]
        settings = [
            (key, formula_of(table, key), middle[name]) for name, key in keys_of(table).items() if name in middle
        ]
        return with_settings(table.provenance["study"]["case"], settings)
    return None


def page_of(table: Table, name: str) -> Page:
    if table.model in NETWORKS:
        raise ValueError(f"table {table.name} cannot have a page, since its inputs are worked out from a curve")
    # A name of the user's may be any text, so the definitions number the axes.
    axes = {Axis(f"x{i}", axis.low, axis.high, axis.log): axis.name for i, axis in enumerate(table.axes)}
    at, study = {label: axis.name for axis, label in axes.items()}, table.provenance.get("study", {})
    of_runs = table.provenance.get("errors_of_runs", {})
    # What the user asked for comes after what a part's table holds anyway.
    names = sorted(table.fits, key=lambda response: not hasattr(table.fits[response][0], "text"))
    shown = Category("plotted" if "plotted" not in table.inputs else "plotted response", tuple(names))

    def define(sheet: Sheet) -> Definitions:
        found: dict[str, str | Lookup] = {}
        for i, response in enumerate(table.responses):
            lookup, runs = Lookup(table, response.name, at, sheet), float(of_runs.get(response.name, {}).get("max", 0))
            found |= {f"y{i}": lookup, f"fit{i}": lookup.error}
            found[f"error{i}"] = f"fit{i} + {runs}" + ("" if response.relative else f"*abs(y{i})")
        i = list(table.fits).index(str(sheet.get(shown.name, names[0])))
        return found | {
            "y": f"y{i}",
            "error": f"error{i}" + ("" if table.responses[i].relative else f"/max(abs(y{i}), error{i})"),
        }

    rows = [
        Line(r.name, f"y{i}", f"error{i}", unit_of(r.name).strip("%"), r.relative)
        for i, r in enumerate(table.responses)
    ]
    meaning = "Each error is the bound on the fit's, plus the largest error of any run that it was fitted to."
    if not of_runs:
        meaning = "Each error is the bound on the fit's. That of its samples is not known, and adds to it."
    return Page(
        name,
        table.name,
        GROUP,
        [str(study.get("description") or ""), f"Bare numbers are in N, mm, MPa and degrees. {meaning}"],
        axes,
        [Field(axis.name, label, value_at(axis, 0.5, 2)) for axis, label in axes.items()],
        define,
        names[0] if len(names) == 1 else "response",
        [Line(f"The {table.model} fit", "y", "error")],
        rows,
        [],
        [*([shown] if len(names) > 1 else []), *table.categories],
        _case(table),
        table if table.model == "formula" else None,
        facts=source_of(table),
    )
