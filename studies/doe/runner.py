"""The process that runs cases: it is prepared for one job, and then gives a record for each case."""

import gc
import importlib
import json
import tempfile
import time
from pathlib import Path
from typing import cast

from caveats import once_each
from studies.cases.common.family import HasPath, Options
from studies.cases.kinds import FAMILIES, family_of, parse_case, run_case
from studies.doe.job import ASSESS, PATH, Job, installed
from studies.json_types import JsonObject
from studies.output.files import plain
from watching import before_leaving

_prepared: list[tuple[Job, Path | None, JsonObject]] = []  # the job, the folder of its tables, and what is installed


def _run(job: Job, data: JsonObject, tables: Path | None) -> JsonObject:
    try:
        case, start = parse_case(data), time.perf_counter()
        if job.command == PATH:
            return {"data": cast(HasPath, family_of(case)).path(case), "seconds": time.perf_counter() - start}
        # A study wants the differences of a check as numbers, not as a failure.
        options = Options(tables, job.extrapolate, limit=1e30, keeps_verdict=job.command == ASSESS)
        result = run_case(case, "predict" if options.keeps_verdict else job.command, options)
        warnings = once_each(result.warnings)
        record = {"data": plain(result.data), "warnings": list(warnings), "failure": result.failure}
        record |= {"warning_kinds": [w.kind for w in warnings], "warning_abouts": [w.about for w in warnings]}
        return record | {"seconds": time.perf_counter() - start}
    except ImportError:
        raise
    except ValueError as error:
        return {"error": str(error)}
    except (Exception, SystemExit) as error:
        return {"error": f"{type(error).__name__}: {error}"}


def prepare(fields: JsonObject) -> None:
    gc.set_threshold(300_000)  # as the command does, to start sooner
    job, tables = Job(**fields), None
    FAMILIES.update(job.families)
    if job.tables:
        folder = tempfile.TemporaryDirectory(prefix="cracktip-")
        before_leaving.append(folder.cleanup)
        tables = Path(folder.name)
        for name, text in job.tables.items():
            (tables / Path(name).name).write_text(text, encoding="utf-8")
    if job.command not in ("predict", ASSESS, "life"):
        importlib.import_module("fem.plane_cracks")
    _prepared.append((job, tables, installed(job.command)))


def run(case: JsonObject) -> JsonObject:
    job, tables, here = _prepared[0]
    if here != job.versions:
        return {"error": f"the worker has {here} and the study needs {job.versions}; install one release"}
    return dict(json.loads(json.dumps(_run(job, case, tables), default=str)))  # as the store will hold it
