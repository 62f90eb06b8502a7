"""`solve` with [growth]: the path of each tip."""

from fem.paths.tracing import power_law
from studies.cases.common.family import Options
from studies.cases.parts.growth_case import PathCase
from studies.cases.parts.growth_report import Paths
from studies.output.result import Result


def with_paths(result: Result, case: PathCase, options: Options) -> Result:
    """The result with the paths under its highest load."""
    load = max(case.levels, key=abs)
    paths = Paths(*case.traces([load], power_law(case.exponent), options))
    notes = [f"The paths are those of the elastic part at {case.names.words(load)}. {paths.why()}"]
    if len(paths.tables) > 1:
        notes.append(f"The tips advance as K_eq to the power {case.exponent:g}.")
    growth = {case.names.name: load, "step": case.steps().longest, **paths.ending()}
    return paths.added_to(result).joined(Result("", {"growth": growth}, notes=notes))
