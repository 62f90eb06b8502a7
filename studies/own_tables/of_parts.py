"""The table of a case's part: the one that it names, or one in the folder of --tables."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from caveats import Caveat
from predictors.own.body import Body
from predictors.own.contents import LIMIT, Contents, keys_of, load_axis, response_names
from predictors.own.values import TipTable
from regressions import Table, load_table
from studies.own_tables.described import DescribedPart
from studies.own_tables.folder import best_table
from studies.own_tables.matching import match
from studies.version import SOLVER_VERSION

HOW = "`cracktip study STUDY --out DIR` makes one if the study lists no responses: see `cracktip init lug-study`"
FEW_CHECKS = 5  # runs


def _contents(table: Table) -> Contents:
    if "part" not in table.provenance:
        raise ValueError(f"{table.source} is not the table of a part. {HOW}")
    try:
        contents = Contents.model_validate(table.provenance["part"])
        runs, names = contents.runs, [name for tip in response_names(contents.tips) for name in tip.values()]
        columns = [*(runs.inputs[name] for name in table.inputs), *(runs.errors[name] for name in names), runs.failed]
        fit_errors = [contents.fit_errors[name] for name in names]
        sound = [
            keys_of(table).keys() == set(table.inputs) and all(isinstance(key, str) for key in keys_of(table).values()),
            names == list(table.fits)[: len(names)],
            contents.levels[-1] > 0,
            all(errors is None or len(errors) == len(contents.levels) for errors in fit_errors),
            all(column is None or len(column) == len(runs.numbers) > 0 for column in columns),
            isinstance(table.provenance["study"]["case"], dict),
        ]
        if not all(sound):
            raise ValueError("its account of the part does not fit its axes and responses")
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise ValueError(f"{table.source}: the table is damaged: {' '.join(str(error).splitlines()[:3])}") from None
    return contents


def table_for(case: DescribedPart, elastic_J: bool, table: Table) -> TipTable:
    contents = _contents(table)
    try:
        place = match(case, table)
        if (tips := [tip.name for tip in case.tips]) != contents.tips:
            raise ValueError(f"the tips of specimen.cracks are {tips} here and {contents.tips} in the table")
        if (case.yield_stresses and load_axis(table) is None) or (case.first and contents.levels[0]):
            raise ValueError("it lacks the levels of load.factor that this case needs")
    except ValueError as error:
        raise ValueError(f"{table.source} is for another part: {error}. Make such keys factors of its study") from None
    body = Body(
        case.tips,
        "factor",
        *place,
        case.yield_stresses,
        elastic_J,
        has_elasticity=all(material.law_name != "power-law" for material in case.materials.values()),
        may_touch=case.section.contact != "never",
        can_collapse=bool(case.section.loads),
    )
    names, limit = response_names(contents.tips), LIMIT if LIMIT in table.fits else None
    of_runs = contents.runs, contents.warning_kinds, list(_caveats(table, contents))
    return TipTable(body, table, names, limit, contents.levels, *of_runs)


def find_table(case: DescribedPart, elastic_J: bool, loads: Sequence[float], folder: Path | None) -> TipTable:
    if not case.tips:
        raise ValueError("a part's closed form is a table of its crack tips, and this part has none: use solve")
    if folder is not None and not folder.is_dir():
        raise ValueError(f"the folder of tables {folder} does not exist")
    if case.section.table is not None:
        path = Path(case.section.table)
        if folder is not None and (folder / path.name).is_file():
            path = folder / path.name
        if not path.is_file():
            raise ValueError(f"specimen.table: there is no file {path}. {HOW}")
        return table_for(case, elastic_J, load_table(path))
    if folder is None:
        raise ValueError(f"a part's closed form is a table: give specimen.table or --tables DIR. {HOW}")
    return best_table(
        folder, "part", partial(table_for, case, elastic_J), loads, f"{folder} has no table of a part. {HOW}"
    )


def _caveats(table: Table, contents: Contents) -> Iterator[Caveat]:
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
