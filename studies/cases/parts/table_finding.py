"""The table of a case's part: the one that it names, or one in the folder of --tables."""

from collections.abc import Iterator
from pathlib import Path

from caveats import Caveat
from regressions import Table, load_table
from studies.cases.parts.case import PartCase
from studies.cases.parts.table_contents import LIMIT, Contents, factor_axis, keys_of, response_names, tips_of
from studies.cases.parts.table_match import match
from studies.cases.parts.table_values import PartTable
from studies.output.guard import is_table
from studies.schema.section import validate
from studies.version import SOLVER_VERSION

HOW = "`cracktip study STUDY --out DIR` makes one if the study lists no responses: see `cracktip init lug-study`"
FEW_CHECKS = 5  # runs


def _contents(table: Table) -> Contents:
    if "part" not in table.provenance:
        raise ValueError(f"{table.source} is not the table of a part. {HOW}")
    try:
        contents = validate(Contents, table.provenance["part"])
        runs, names = contents.runs, [name for tip in response_names(contents.tips) for name in tip.values()]
        columns = [*(runs.inputs[name] for name in table.inputs), *(runs.errors[name] for name in names), runs.failed]
        fit_errors = [contents.fit_errors[name] for name in names]
        sound = [
            keys_of(table).keys() == set(table.inputs) and all(isinstance(key, str) for key in keys_of(table).values()),
            names == [name for name in table.fits if name != LIMIT],
            contents.levels[-1] > 0,
            all(errors is None or len(errors) == len(contents.levels) for errors in fit_errors),
            all(column is None or len(column) == len(runs.numbers) > 0 for column in columns),
            isinstance(table.provenance["study"]["case"], dict),
        ]
        if not all(sound):
            raise ValueError("its account of the part does not fit its axes and responses")
    except (ValueError, LookupError, TypeError) as error:
        raise ValueError(f"{table.source}: the table is damaged: {error}") from None
    return contents


def table_for(case: PartCase, table: Table) -> PartTable:
    contents = _contents(table)
    try:
        found = PartTable(case, table, contents, match(case, table))
        if (names := [tip.name for tip in found.tips]) != contents.tips:
            raise ValueError(f"the tips of specimen.cracks are {names} here and {contents.tips} in the table")
        if (case.yields and factor_axis(table) is None) or (case.first and contents.levels[0]):
            raise ValueError("it lacks the levels of load.factor that this case needs")
    except ValueError as error:
        raise ValueError(f"{table.source} is for another part: {error}. Make such keys factors of its study") from None
    return found


def _in_folder(folder: Path) -> Iterator[Table]:
    for path in sorted(folder.glob("*.json")):
        if is_table(path) and "part" in (table := load_table(path)).provenance:
            yield table


def _merit(found: PartTable) -> tuple[int, float]:
    """Of tables for one part, that which holds the case is best, and then that with the least error."""
    factors = found.case.levels
    return len(found.outside(factors)), min(float("inf"), float(found.J(factors).margin.max()))


def find_table(case: PartCase, folder: Path | None) -> PartTable:
    if not tips_of(case):
        raise ValueError("a part's closed form is a table of its crack tips, and this part has none: use solve")
    if folder is not None and not folder.is_dir():
        raise ValueError(f"the folder of tables {folder} does not exist")
    if case.specimen.table is not None:
        path = Path(case.specimen.table)
        if folder is not None and (folder / path.name).is_file():
            path = folder / path.name
        if not path.is_file():
            raise ValueError(f"specimen.table: there is no file {path}. {HOW}")
        return table_for(case, load_table(path))
    if folder is None:
        raise ValueError(f"a part's closed form is a table: give specimen.table or --tables DIR. {HOW}")
    fitting, problems = [], []
    for table in _in_folder(folder):
        try:
            fitting.append(table_for(case, table))
        except ValueError as error:
            problems.append(str(error))
    if not fitting:
        raise ValueError(min(problems, key=len, default=f"{folder} has no table of a part. {HOW}"))
    return min(fitting, key=_merit)


def caveats_of(found: PartTable) -> Iterator[Caveat]:
    """What holds for every use of the table."""
    table, contents = found.table, found.contents
    if None in contents.fit_errors.values():
        yield Caveat(
            "error-estimate", f"the error of table {table.name} was not measured: give its study held-out runs"
        )
    elif table.model == "polynomial" and table.checked_by == "held-out" and not table.guides:
        text = f"table {table.name} was stored without what its error needs: run its study again, to add its corners"
        yield Caveat("error-estimate", text)
    elif contents.checked_runs < FEW_CHECKS:
        text = f"the error of table {table.name} rests on only {contents.checked_runs} runs, and may be larger"
        yield Caveat("error-estimate", text)
    if None in contents.runs.errors.values():
        yield Caveat("error-estimate", f"the runs of table {table.name} have no error estimate, so none can be given")
    if table.provenance.get("versions", {}).get("solver") != SOLVER_VERSION:
        yield Caveat(
            "closed-form", f"table {table.name} was made by another version of the solver: run its study again"
        )
    for kind, text in zip(contents.warning_kinds, table.provenance.get("warnings", ()), strict=False):
        if kind not in ("j-dominance", "faces-overlap"):  # these two are worked out for the case itself
            yield Caveat(kind, f"in the study of table {table.name}, {text}")
