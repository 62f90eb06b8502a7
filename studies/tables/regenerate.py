"""The shipped tables are study files; this runs them."""

from dataclasses import replace
from pathlib import Path

from caveats import once_each
from predictors.plates.real_materials import TABLE as CURVES
from predictors.surface.plastic_range import TABLE as FRONTS
from regressions import dump_table
from spelling.hints import nearest
from studies.doe.dry_run import estimate
from studies.doe.engine import Execution, run_study
from studies.doe.parsing import read_study
from studies.doe.reports import table_text
from studies.doe.reports.fit import table_figures
from studies.doe.reports.formulas import formula_report
from studies.doe.reports.whole_study import joined, runs_report
from studies.output.guard import write_all
from studies.output.result import Result
from studies.tables import fronts, short_plastic, solids, surface
from studies.tables.curves.regenerate import regenerate_own, regenerate_shipped

STUDIES = Path(__file__).parent


def study_names() -> list[str]:
    return sorted(path.stem for path in STUDIES.glob("*.toml"))


def table_names() -> list[str]:
    """Some have a design that no study file can describe."""
    return sorted([*study_names(), CURVES, FRONTS, *surface.NAMES, *solids.NAMES, *short_plastic.NAMES])


def _regenerate_one(name: str, out: Path | None, execution: Execution) -> Result:
    if name == CURVES:
        return regenerate_shipped(out, execution)
    if name == FRONTS:
        return fronts.regenerate(out, execution)
    if name in short_plastic.NAMES:
        return short_plastic.regenerate(name, out)
    if name in surface.NAMES:
        return surface.regenerate(name, out, execution)
    if name in solids.NAMES:
        return solids.regenerate(name, out, execution)
    if out is None:
        return estimate(read_study(STUDIES / f"{name}.toml"), execution)
    outcome = run_study(replace(read_study(STUDIES / f"{name}.toml"), name=name), execution)
    result = runs_report(outcome, f"{name}-runs.csv")
    if outcome.problems or outcome.table is None:
        return replace(result, failure=f"{name}.json was not written: {result.failure or 'the study has no fit'}")
    # Written now, so that it is kept whatever happens to the next table.
    write_all({out / f"{name}.json": dump_table(outcome.table).encode()})
    errors = table_text.error_listings(outcome.table)
    data = {"file": str(out / f"{name}.json"), "errors": [row for listing in errors for row in listing.rows]}
    return joined(
        result, Result("", data, listings=errors, figures=table_figures(outcome.table)), formula_report(outcome.table)
    )


def _labelled(name: str, result: Result) -> Result:
    """One table's result, fit to stand beside the others."""
    return replace(
        result,
        data={},
        warnings=[warning.prefixed(name) for warning in once_each(result.warnings)],
        notes=[f"{name}: {text}" for text in result.notes],
        listings=[replace(x, name=f"{name}-{x.name}", title=f"{name}: {x.title or 'runs'}") for x in result.listings],
        figures={f"{name}-{key}": draw for key, draw in result.figures.items()},
        files={key if key.startswith(name) else f"{name}-{key}": write for key, write in result.files.items()},
    )


def shipped_names(name: str) -> list[str]:
    """The shipped tables that `name` asks for, which are none if it is the path of a case."""
    if name.lower() == "all":  # the formulas of f1 and ψ are fitted to those tables, and so come last
        return sorted(table_names(), key=lambda each: each in short_plastic.NAMES)
    if name.lower() in table_names():
        return [name.lower()]
    if name.lower().endswith(".toml") or Path(name).is_file():
        return []
    raise ValueError(f"unknown table '{name}': {nearest(name, [*table_names(), 'all'])}")


def regenerate_tables(name: str, out: Path | None, execution: Execution) -> Result:
    """Write `out/NAME.json`; without `out`, only count the runs. The path of a case gives a table for that case."""
    names = shipped_names(name)
    if not names:
        return regenerate_own(Path(name), out, execution)
    results = {name: _regenerate_one(name, out, execution) for name in names}
    title = f"Regenerating {', '.join(names)}" + (": dry run" if out is None else "")
    top = Result(title, {"tables": {name: result.data for name, result in results.items()}})
    return joined(top, *(_labelled(name, result) for name, result in results.items()))
