"""Any solid with plane cracks: the family's entry points."""

import hashlib
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from geometries.model import Specimen
from geometries.sketch import Sketch
from geometries.solids.solid import Solid
from studies.cases.common.drawing import Sheet
from studies.cases.common.family import Loading, Options
from studies.cases.common.running import Commands
from studies.cases.solids.built_in import BuiltInCase, TestedCase
from studies.cases.solids.case import SolidCase
from studies.cases.solids.drawn import DrawnCase, FactorCase
from studies.cases.solids.predicting import predicted_steps
from studies.cases.solids.solving import figures, solid_steps
from studies.cases.solids.toe import ToeCase
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.schema.section import CaseSection

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COMMANDS = Commands(solid_steps, predicted_steps, figures)
COARSE = 0.8  # the refinement of a mesh that is only to be drawn


def case_type(kind: str) -> type[CaseSection]:
    if kind in ("compact-tension", "three-point-bend"):
        return TestedCase
    if kind == "mesh":
        from studies.cases.solids.meshed import MeshedCase

        return MeshedCase
    cases: dict[str, type[CaseSection]] = {"solid": DrawnCase, "joint": ToeCase}
    return cases.get(kind, BuiltInCase)


def loading(case: SolidCase) -> Loading:
    return case.exported()


@dataclass(frozen=True, eq=False)
class SolidSheet(Sheet):
    """It is drawn from a mesh, and has no sketch."""

    body: Specimen = field(kw_only=True)

    def draw(self, figure: "Figure") -> None:
        from studies.output.drawing.solid import draw_solid

        design = self.body.design if isinstance(self.body, Solid) else None
        model = self.body.model(COARSE if design else 1.0)
        named = design.faces if design else [each.boundary for load in model.loads.values() for each in load.tractions]
        draw_solid(figure, model, list(named), design.symmetry if design else (), self.title, self.notes)


def sheet(case: SolidCase) -> Sheet:
    return SolidSheet(case.title, Sketch([]), ["Lengths are in mm.", *case.drawing_notes], body=case.body)


def _with_digests(case: SolidCase, result: Result) -> Result:
    """A result names its parameters, and a digest in place of the text of a file."""
    for piece in (piece for piece in result.inputs["specimen"].get("body", ()) if "file" in piece):
        piece["file"] = f"STEP, with the SHA-256 {hashlib.sha256(piece['file']['text'].encode()).hexdigest()}"
    if file := result.inputs["specimen"].get("file"):
        digest = hashlib.sha256(repr(file).encode()).hexdigest()
        result.inputs["specimen"]["file"] = f"{len(file['cells']):,} elements, SHA-256 of their data {digest}"
    has_parameters = isinstance(case, FactorCase) and case.parameters
    return result.joined(Result("", {"parameters": dict(case.parameters)})) if has_parameters else result  # type: ignore[attr-defined]


def solve(case: SolidCase, options: Options) -> Result:
    return _with_digests(case, COMMANDS.solve(case, options))


def predict(case: SolidCase, options: Options) -> Result:
    return _with_digests(case, COMMANDS.predict(case, options))


def check(case: SolidCase, options: Options) -> Result:
    """Yielding moves the worst point along a front, so the largest J and the largest K are each compared."""
    return _with_digests(case, COMMANDS.compare(COMMANDS.both(case, options), options, ["J", "K_largest"]))


def path(case: SolidCase) -> JsonObject:
    from studies.cases.solids.table_runs import table_run

    return table_run(case)


def life(case: SolidCase, options: Options) -> Result:
    from studies.cases.solids.growing import solid_life

    return _with_digests(case, solid_life(case, options))
