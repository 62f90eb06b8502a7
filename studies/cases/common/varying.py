"""A case with other values of some of its numbers, and what its closed form then gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from assessments.failure import failure_of
from assessments.verdict import Verdict
from driving import Driver
from spelling.hints import nearest
from studies.cases.common.cracked import CrackedCase, choose_driver
from studies.cases.common.family import Options
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.schema.document import as_data
from studies.schema.dotted_keys import MISSING, get_key, leaves, with_key
from studies.schema.section import validate
from studies.sections.specimen import SpecimenSection

Life = Callable[[Any, Options], Result]
# What is asked of the case itself, and not again of each that is made from it.
ASKED_ONCE = (
    "scatter", "assessment.tolerable_flaws", "assessment.critical_depth", "assessment.critical_crack_length",
    "fatigue.scatter", "fatigue.required_cycles", "fatigue.detectable_size", "fatigue.inspection_factor",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Varying:
    case: CrackedCase
    given: Options

    @cached_property
    def options(self) -> Options:
        """A quiet run, which never solves, and never leaves a table's range."""
        return replace(self.given, extrapolate=False, progress=Options.progress, all_models=False, may_solve=False)

    @cached_property
    def data(self) -> JsonObject:
        data = as_data(self.case)
        for key in (key for key in ASKED_ONCE if get_key(data, key) is not MISSING):
            data = with_key(data, key, MISSING)
        return data

    def whole_key(self, name: str) -> str:
        """Of one of the case's numbers, from that or from its last part."""
        numbers = [key for key, value in leaves(self.data) if _is_numeric(value)]
        found = [key for key in numbers if f".{key.lower()}".endswith(f".{name.lower()}")]
        if len(found) > 1:
            raise ValueError(f"'{name}' may be {' or '.join(found)}")
        if not found:
            raise ValueError(f"the case has no number '{name}': {nearest(name, numbers)}")
        return found[0]

    def at(self, values: Mapping[str, Any]) -> CrackedCase:
        """A size takes the place of whatever stood for it, such as a ratio."""
        data, specimen = self.data, self.case.specimen
        for key, value in values.items():
            for other in specimen.specimen.alternatives() if isinstance(specimen, SpecimenSection) else ():
                if key == f"specimen.{other.in_place_of}":
                    data = with_key(data, f"specimen.{other.key}", MISSING)
            data = with_key(data, key, value)
        return validate(type(self.case), data)

    def driver(self, case: CrackedCase) -> Driver:
        """It raises a ValueError if the flaw is out of range."""
        driver = choose_driver(case, "predict", self.options)
        if problems := driver.outside(for_J=case.J_c is not None):
            raise ValueError(problems[0])
        return driver

    def verdict(self, case: CrackedCase, with_error: bool = False) -> Verdict:
        return failure_of(self.driver(case), case.criteria, with_error)[0]


def _is_numeric(value: object) -> bool:
    return all(type(each) in (int, float) for each in (value if isinstance(value, list) else [value]))
