"""What a family of cases provides, and the options that it runs under."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, runtime_checkable

from caveats import Caveat
from fem.materials.base import Material
from geometries.model import Model
from studies.cases.common.drawing import Sheet
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.schema.section import CaseSection


@dataclass(frozen=True)
class Options:
    """How to run a case, as opposed to what it is. `limit` is a fraction.

    Parameters
    ----------
    tables, extrapolate, limit, progress, all_models
        As the keywords of `cracktip.check` and `cracktip.life`.
    may_solve, keeps_verdict
        They serve scatter and lists of flaws.

    Examples
    --------
    >>> from studies import Options
    >>> Options(extrapolate=True).limit
    0.05
    """

    tables: Path | None = None  # a folder of regenerated tables
    extrapolate: bool = False
    limit: float = 0.05  # the relative difference above which `check` fails
    progress: Callable[[str, float], None] = lambda stage, fraction: None
    all_models: bool = False  # whether `life` gives every model's side by side
    may_solve: bool = True  # whether a life may fall to finite elements, where its closed form ends
    keeps_verdict: bool = False  # whether a prediction that has no J at its first load still says that the body fails


@dataclass(frozen=True, eq=False)
class Loading:
    """A case as another solver needs it."""

    model: Model
    material: Material
    levels: Sequence[Mapping[str, float]]  # the amplitudes of the model's loads at the end of each step
    thickness: float = 1.0
    regions: Mapping[str, Material] = field(default_factory=dict)  # those with a material of their own
    warnings: Sequence[Caveat] = ()

    @property
    def amplitudes(self) -> list[list[float]]:
        return [[level.get(name, 0.0) for name in self.model.loads] for level in self.levels]


class Family(Protocol):
    """What a family's package provides. Its results hold `steps`: one mapping for each requested load."""

    def case_type(self, kind: str) -> type[CaseSection]: ...

    def loading(self, case: CaseSection) -> Loading: ...

    def sheet(self, case: CaseSection) -> Sheet: ...

    def solve(self, case: CaseSection, options: Options) -> Result: ...

    def predict(self, case: CaseSection, options: Options) -> Result: ...

    def check(self, case: CaseSection, options: Options) -> Result: ...


@runtime_checkable
class HasLife(Protocol):
    """A family whose cracks find their own paths, or whose life starts before there is a crack."""

    def life(self, case: CaseSection, options: Options) -> Result: ...


class HasPath(Protocol):
    """A family for which tables of real materials are fitted."""

    def path(self, case: CaseSection) -> JsonObject: ...
