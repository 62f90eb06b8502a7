"""Studies and their tables, and the project's own verification."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import regressions
from cracktip.results import Columns, Report, issued
from studies.cases.common.family import Options
from studies.cases.keywords import as_typed
from studies.json_types import JsonObject
from studies.output.guard import write_all
from studies.output.result import Result
from studies.schema.document import read_toml
from studies.schema.dotted_keys import with_key

if TYPE_CHECKING:
    from studies import doe

Progress = Callable[[str, float], None]


@dataclass(frozen=True, eq=False, repr=False)
class Table(regressions.Table):
    """A fit that knows its range and its measured error. `table` loads one, and a `Study` has one.

    Call it with a response's name and its inputs by name, which are in N, mm and MPa and may be arrays. `error_at`
    takes the same, and bounds the fit's error there. Outside the range both raise `OutOfRangeError`, unless
    ``extrapolate=True``. Give it to `predict`, `check` or `life` as `tables`.

    Attributes
    ----------
    name : str
    inputs : list of str
    axes, categories, responses
        Each axis has its `low` and `high`.
    report : Report
        What `cracktip tables show` prints and draws. A notebook shows it.

    Examples
    --------
    >>> import cracktip as ct
    >>> h1 = ct.table("h1")
    >>> h1.inputs
    ['kind', 'state', 'crack_ratio', 'hardening_exponent']
    """

    @classmethod
    def of(cls, fit: regressions.Table) -> "Table":
        return cls(**{name: value for name, value in vars(fit).items() if not name.startswith("_")})

    @property
    def report(self) -> Report:
        from studies.tables.show import details

        shown = partial(
            details, self, Options(None if self.shipped or not self.source else self.source.parent), self.name
        )
        return Report(result=shown(), again=shown)

    def export(self, path: str | Path) -> None:
        """Write it as its own .json file, as plain Python functions (.py), or as a spreadsheet (.xlsx)."""
        from studies.tables.exporting import exported

        path = Path(path)
        write_all({path: regressions.dump_table(self).encode() if path.suffix == ".json" else exported(self, path)})

    @cached_property
    def _folder(self) -> tempfile.TemporaryDirectory[str]:
        """Holds its file for as long as it lives, since the closed forms look for tables in a folder."""
        folder = tempfile.TemporaryDirectory(prefix="cracktip-")
        Path(folder.name, f"{self.name}.json").write_text(regressions.dump_table(self), encoding="utf-8")
        return folder

    def __getstate__(self) -> JsonObject:
        return {name: value for name, value in vars(self).items() if name != "_folder"} | {"_bounds": {}}

    def __repr__(self) -> str:
        return f"Table {self.name}: {', '.join(self.fits)} against {', '.join(self.inputs)}"

    def _repr_html_(self) -> str:
        return self.report._repr_html_()


@dataclass(frozen=True, eq=False, repr=False)
class Study(Report):
    """What `study` returns: a `Report` whose main table has a row for each run and load, as runs.csv does.

    So each factor and each response is an array, in N, mm and MPa. A run that fails does not raise: its `status` and
    `cause` say so, and so does the study's `failure`.

    Attributes
    ----------
    table : Table or None
        The fit, if the study has one.

    Examples
    --------
    >>> import cracktip as ct
    >>> _ = ct.init("center-crack", out=".")
    >>> factors = [{"key": "assessment.J_c", "levels": [50, 100, 150]}]
    >>> found = ct.study(case="center-crack.toml", run="predict", factors=factors, responses=["fracture_stress"])
    >>> found.J_c
    array([ 50., 100., 150.])
    """

    table: Table | None
    samples: Columns

    @cached_property
    def columns(self) -> Columns:
        return self.samples


Tables = str | Path | Table | Study


def folder_of(tables: Tables | None) -> Path | None:
    if isinstance(tables, Study):
        if tables.table is None:
            raise ValueError(f"this study has no table: {tables.failure or 'it was not fitted'}")
        tables = tables.table
    if isinstance(tables, Table):
        return Path(tables._folder.name)
    return None if tables is None else Path(tables)


def _case_tables(case: Any) -> Any:
    """A study's base case, whose specimen, materials and growth law may be objects."""
    from studies.cases.from_objects import tables_of

    return tables_of(case) if isinstance(case, Mapping) else case


def _checked(file: str | Path | None, keys: Mapping[str, Any]) -> "doe.Study":
    from studies.doe.parsing import name_of, parse_study

    path = None if file is None else Path(os.path.abspath(file))
    data: Any = {} if path is None else read_toml(path)
    for key, value in keys.items():
        if key in ("design", "fit") and isinstance(value, Mapping):
            for name, item in value.items():
                data = with_key(data, f"{key}.{name}", as_typed(item))
        else:
            data = with_key(data, key, as_typed(_case_tables(value) if key == "case" else value))
    return parse_study(data, Path.cwd()) if path is None else parse_study(data, path.parent, name_of(path))


def _again(checked: "doe.Study", execution: "doe.Execution", tables: Tables | None, *compared: Any) -> Result:
    from studies.doe import study_report

    return study_report(checked, replace(execution, tables=folder_of(tables)), *compared)


def each(case: str | Path, rows: str | Path, run: str = "predict", **keys: Any) -> Report:
    """Run a case once for each row of a table, whose headings name its keys, and rank the rows from the worst.

    A bad row is `refused` with its `reason`, and stops no other. Finished rows are stored, so a long list resumes.

    Parameters
    ----------
    case, rows : path
        A case file, which may lack what the rows give, and a CSV file or a workbook in mm and MPa unless it says.
    run : "predict", "solve" or "life"
    **keys
        Keys in place of the case file's own; and `tables`, `extrapolate`, `workers`, `store` and `progress`.

    Examples
    --------
    >>> import cracktip as ct
    >>> _ = ct.init("girth-weld", out=".")
    >>> found = ct.each("girth-weld.toml", "flaws.csv", workers=1)
    >>> found.verdict.tolist()
    ['holds', 'holds', 'fails', 'holds', 'holds']
    """
    from studies.cases.keywords import as_typed, with_keywords
    from studies.cases.kinds import case_type_of
    from studies.doe.each import run_each
    from studies.doe.engine import Execution
    from studies.schema.document import read_toml

    if run not in ("predict", "solve", "life"):
        raise ValueError(f'run must be "predict", "solve" or "life", not {run!r}')
    own = {name: keys.pop(name) for name in ("workers", "store", "progress") if name in keys}
    execution, extrapolate = (
        Execution(tables=folder_of(keys.pop("tables", None)), **own),
        keys.pop("extrapolate", False),
    )
    data = read_toml(Path(case))
    data = with_keywords(case_type_of(data), data, as_typed(keys), run)
    return Report(result=issued(run_each(data, Path(case).parent, Path(rows), run, execution, extrapolate)))


def study(
    file: str | Path | None = None,
    *,
    closed_form: Callable[..., Any] | str | Mapping[str, str] | None = None,
    limit: float = Options.limit,
    workers: int | None = None,
    scheduler: Any = None,
    store: str | Path | None = None,
    tables: Tables | None = None,
    max_runs: int | None = None,
    dry_run: bool = False,
    progress: Progress = Options.progress,
    **keys: Any,
) -> Study:
    """Run a design of experiments, fit it, and measure the fit's error on runs that it did not use.

    Finished runs are stored, so a second call resumes, and a wider design runs only what is new.

    Parameters
    ----------
    file : path
        A study file. It may be left out if the keywords give the whole study.
    **keys
        Keys of a study file, in place of the file's own: `case`, `factors`, `responses`, `run`, `design`, `fit`.
        `case` is a case file, or a dictionary of its tables in which the specimen and the material may be objects.
    closed_form : function, formula, or the name of a method
        It is held against the runs, and fails where it differs by more than `limit`. A function's arguments are named
        for keys of the case, in N, mm and MPa.
    workers, scheduler
        The number of local processes, or else a Dask scheduler's address, a cluster or a Client.
    store : folder
        Of the finished runs. It is `.cracktip` beside the study by default.
    tables, max_runs, dry_run, progress
        As the command's options. A dry run only counts the runs and estimates their time.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.EdgeCrackPlate(width=100, height=400, crack_length=20, state="plane-strain")
    >>> found = ct.study(
    ...     case={"specimen": plate, "material": ct.Elastic(210e3, 0.3), "load": {"stress": 100}},
    ...     factors=[{"key": "specimen.crack_length", "range": [10, 40]}],
    ...     responses=["K_I"],
    ... )
    >>> round(float(found.table("K_I", crack_length=20)), -1)
    1080.0
    """
    from studies.doe import Execution, estimate
    from studies.doe.reports.whole_study import reported

    if closed_form is not None and not callable(closed_form):
        keys, closed_form = keys | {"closed_form": closed_form}, None
    checked, store = _checked(file, keys), store and os.path.abspath(store)
    execution = Execution(store, workers, scheduler, folder_of(tables), max_runs, progress)
    if dry_run:
        return Study(None, {}, result=issued(estimate(checked, execution)))
    result, fit, samples = reported(checked, execution, closed_form, limit)
    again = partial(_again, checked, Execution(store, max_runs=max_runs), tables, closed_form, limit)
    return Study(Table.of(fit) if fit else None, dict(samples), result=issued(result), again=again)


def table(name: str | Path, tables: str | Path | None = None) -> Table:
    """Load a fitted table.

    Parameters
    ----------
    name : str or path
        A shipped table, such as "f1", "psi", "beta" or "gamma", or the file that a study wrote.
    tables : folder
        Of regenerated tables, which come before the shipped ones.

    Examples
    --------
    >>> import cracktip as ct
    >>> point = {"kind": "center-crack", "state": "plane-stress", "crack_ratio": 0.5, "hardening_exponent": 5}
    >>> round(float(ct.table("h1")(**point)), 1)
    1.8
    """
    return Table.of(regressions.load_table(name, tables))


def regenerate(
    name: str | Path,
    out: str | Path | None = None,
    *,
    steel: str | Path | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    store: str | Path = ".cracktip",
    progress: Progress = Options.progress,
) -> Report:
    """Make a shipped table again by finite elements, or one for a case's own material and specimen. It resumes.

    Parameters
    ----------
    name : str or path
        A shipped table's name, "all", or a case file.
    out : folder
        For the new table, to be given to `predict` as `tables`. Without it, the runs are only counted.
    steel : path
        A case file. With "f1", "psi", "beta" or "gamma", the result is that table for its material, in `grid`.
    workers, scheduler, store, progress
        As for `study`.

    Examples
    --------
    >>> import cracktip as ct
    >>> list(ct.regenerate("curves").tables)
    ['curves']
    """
    from studies.doe import Execution
    from studies.tables.regenerate import regenerate_tables

    execution = Execution(os.path.abspath(store), workers, scheduler, progress=progress)
    again: Callable[[Execution], Result]
    if steel is not None:
        from studies.tables.own_steel import regenerate_for_steel

        again = partial(regenerate_for_steel, str(name), Path(os.path.abspath(steel)), dry_run=False)
        report = Report(result=issued(again(execution)), again=partial(again, Execution(execution.store)))
        if out is not None:
            report.save(out)
        return report
    again = partial(regenerate_tables, as_typed(name), out and Path(os.path.abspath(out)))  # type: ignore[arg-type]
    return Report(result=issued(again(execution)), again=partial(again, Execution(execution.store)))


def handbook(
    *own: str | Path | Table | Study,
    out: str | Path = "handbook",
    tables: str | Path | None = None,
    progress: Progress = Options.progress,
) -> Report:
    """Write a static site of the shipped tables and your own, with formulas, grids, curves and calculators.

    Parameters
    ----------
    *own : Table, Study, or the path of a table or of a folder of tables
    out : folder
        It gets `index.html`, which is the result's `index`, and a page for each geometry.
    tables : folder
        Of regenerated tables, which come before the shipped ones.
    progress : function
        As for `solve`.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.handbook(out="site").index
    'site/index.html'
    """
    from studies.handbook.site import tables_in, write_handbook

    mine = tables_in([path for each in own if (path := folder_of(each))])
    return Report(result=issued(write_handbook(mine, Path(out), Options(folder_of(tables)), progress)))


def verify(
    only: Sequence[str] = (),
    *,
    full: bool = False,
    reference: str | Path | None = None,
    tables: str | Path | None = None,
    progress: Progress = Options.progress,
) -> Report:
    """Rerun the benchmarks and the published results. The report's `failure` names any that did not hold.

    Parameters
    ----------
    only : list of str
        Entries or methods. By default it runs the quick set, and with `full` every entry.
    reference, tables : folder
        Of outside reference data, and of regenerated tables.
    progress : function
        As for `solve`.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.verify(["rainflow"]).failure is None
    True
    """
    from studies.verify import suite
    from studies.verify.entry import Context

    of_data, of_tables = (None if each is None else Path(os.path.abspath(each)) for each in (reference, tables))
    again = partial(
        suite.verify, suite.select([only] if isinstance(only, str) else only, full), Context(full, of_data, of_tables)
    )
    return Report(result=issued(again(progress)), again=partial(again, Options.progress))
