"""What `tables show` prints."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import groupby
from pathlib import Path

from caveats import Caveat
from predictors.plates.own_table import PREFIX
from regressions import Table, load_table
from regressions.storage import shipped_tables
from regressions.table import NETWORKS
from spelling.hints import nearest
from studies.cases.common.family import Options
from studies.doe.reports import table_text
from studies.doe.reports.fit import table_figures
from studies.doe.reports.formulas import formula_report
from studies.doe.reports.whole_study import joined
from studies.json_types import JsonObject
from studies.output.result import Listing, Result
from studies.schema.dotted_keys import leaves
from studies.tables import beta, f1, psi
from studies.tables.catalogue import WORDS, words_for
from studies.tables.regenerate import table_names

PUBLISHED = {"f1": f1.show, "psi": psi.show, "beta": beta.show, "gamma": beta.show}


def _inputs(table: Table) -> str:
    """A numbered series is given by its first and last."""
    series = [list(names) for _, names in groupby(table.inputs, lambda name: name.rstrip("0123456789"))]
    return ", ".join(f"{names[0]} to {names[-1]}" if len(names) > 2 else ", ".join(names) for names in series)


def _summary(table: Table) -> JsonObject:
    """Its error is that of its first response whose errors are fractions, if it has one."""
    first = next((each.name for each in table.responses if each.relative), table.responses[0].name)
    errors, in_load = table.errors(first), table.provenance.get("load_errors")
    if in_load:
        within = f"{max(in_load.values()):.1%} in load"
    else:
        within = f"{100 * errors.p95:.2g}%" if errors.relative else f"± {errors.p95:.2g}"
    words = words_for(table.name, table.provenance.get("study", {}).get("description"))
    row = {"name": table.name, "holds": words, "within": within, "response": first, "responses": list(table.fits)}
    source = "shipped" if table.shipped else str(table.source)
    return row | {"inputs": _inputs(table), "errors": table_text.errors_text(errors), "source": source}


def overview(folder: Path | None) -> Result:
    stems = [] if folder is None else [path.stem for path in folder.glob("*.json")]
    mine = [stem for stem in stems if stem in table_names() or stem.startswith(PREFIX)]
    places = {name: place for place, name in enumerate(WORDS)}
    names = sorted(
        {*shipped_tables(), *mine}, key=lambda name: (name.endswith("_poisson"), places.get(name, len(places)), name)
    )
    rows = [_summary(load_table(name, folder)) for name in names]
    notes = [
        "Each fit is within its error at 95% of the points that it never saw. `cracktip tables show NAME` gives a "
        "table's range, its values and how it was made, and `cracktip handbook` writes a page for each."
    ]
    shown = ["name", "holds", "within", *(["source"] if mine else [])]
    return Result("Tables", {"tables": rows}, notes=notes, listings=[Listing("tables", rows, shown=shown)])


def _point(table: Table, settings: Sequence[str]) -> JsonObject:
    point: JsonObject = {}
    choices = {c.name: {str(choice).lower(): choice for choice in c.choices} for c in table.categories}
    for setting in settings:
        name, _, text = (part.strip() for part in setting.partition("="))
        if name not in table.inputs:
            raise ValueError(f"--at {setting}: table {table.name} has no input '{name}': {nearest(name, table.inputs)}")
        try:
            number = float(text)
        except ValueError:
            if name not in choices:
                raise ValueError(f"--at {setting}: give a number, as in {name}={table.axis(name).low:g}") from None
            point[name] = choices[name].get(text.lower(), text)
        else:
            point[name] = choices.get(name, {}).get(text.lower(), number)
    return point


def value_at(table: Table, settings: Sequence[str], extrapolate: bool) -> Result:
    point = _point(table, settings)
    values = {name: float(table(name, extrapolate=extrapolate, **point)) for name in table.fits}
    warnings = [
        Caveat("extrapolated", f"extrapolated, with an unknown error: {text}") for text in table.outside(**point)
    ]
    sheet, rows, errors = {c.name: point[c.name] for c in table.categories}, [], {}
    for name, value in values.items():
        measured = table.errors(name, **sheet)
        here = measured.max if table.model in NETWORKS else float(table.error_at(name, extrapolate=True, **point))
        errors[name] = asdict(replace(measured, max=math.nan if warnings else here))
        text = table_text.error_text(errors[name]["max"], measured.relative)
        rows.append({"response": name, "value": value, "error": text})
    data = {"at": point, "values": values, "errors": errors}
    return Result(f"Table {table.name}", data, warnings, listings=[Listing("values", rows)])


def _making(table: Table) -> list[dict[str, str]]:
    def text(value: object) -> str:
        if isinstance(value, list) and len(value) > 8:
            return f"{len(value)} values from {value[0]} to {value[-1]}"
        return ", ".join(map(str, value)) if isinstance(value, list) else str(value)

    made = dict(table.provenance)
    study = made.pop("study", None)
    rows = {key: value for key, value in leaves(made) if key != "warnings" and not key.startswith("part.")}
    if isinstance(study, dict):
        factors = {f"factor {f.get('key')}": f.get("levels") or f.get("range") for f in study.get("factors", ())}
        kept = {key: study[key] for key in ("description", "run", "case", "design") if study.get(key)}
        rows = dict(leaves(kept)) | factors | rows
    return [{"item": key, "value": text(value)} for key, value in rows.items()]


def details(table: Table, options: Options, named: str | None = None) -> Result:
    """Range, error and provenance, and for one of the four published tables its grids, if it is asked for by name."""
    errors = table_text.error_listings(table)
    warnings = []
    if options.tables is not None and table.shipped and table.source != (options.tables / f"{named}.json").resolve():
        warnings.append(Caveat("assumed", f"{options.tables} has no {table.name}.json, so this is the shipped table"))
    figures = table_figures(table)
    if table.model in NETWORKS:  # its inputs come from a curve, so none of them moves alone
        figures = {name: draw for name, draw in figures.items() if name.startswith("parity")}
    result = Result(
        f"Table {table.name} ({'shipped' if table.shipped else table.source}): {', '.join(table.fits)}",
        {"name": table.name, "shipped": table.shipped, "model": table.model, "axes": list(map(asdict, table.axes))}
        | {"categories": list(map(asdict, table.categories)), "errors": [row for x in errors for row in x.rows]}
        | {"provenance": table.provenance},
        warnings=warnings,
        notes=table_text.formula_notes(table),
        listings=[table_text.range_listing(table), *errors, Listing("provenance", _making(table), "How it was made")],
        figures=figures,
    )
    result = result.joined(formula_report(table))
    if named in PUBLISHED:
        published = PUBLISHED[named](options)
        return replace(joined(result, published), listings=[*published.listings, *result.listings])
    return result
