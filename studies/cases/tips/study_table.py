"""Finding the study's table that a case of a declared specimen can be predicted from."""

from pathlib import Path

import numpy as np

from predictors.tabled import StudyTable
from regressions import Table, load_table
from regressions.axes import Choice
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.specimen import SpecimenSection
from studies.output.guard import is_table
from studies.schema.document import as_data
from studies.schema.dotted_keys import MISSING, get_key, with_key
from studies.schema.section import validate

HOW = (
    "use solve, or give --tables the folder of a study that varies specimen.crack_length and has the response K_I "
    "(docs/architecture.md)"
)


def _driver(case: CrackedCase, section: SpecimenSection, table: Table) -> StudyTable:
    """Raises a ValueError that says why the table is not for this case."""
    study, data, load = table.provenance["study"], as_data(case), case.names.name
    keys = {
        factor.get("name") or factor["key"].rpartition(".")[2]: factor["key"].lower() for factor in study["factors"]
    }
    roles = {"specimen.crack_length": "size", f"load.{load}": "load"}
    names = {roles[key]: name for name, key in keys.items() if key in roles}
    ends = {"k_i": "K_I", "j": "J", f"limit_{load}": "limit"}
    for response in study["responses"]:
        last = response["key"].rpartition(".")[2]
        if last.lower() in ends:
            names[ends[last.lower()]] = response.get("name") or last
    if not {"size", "K_I"} <= names.keys():
        raise ValueError("it is no table of K_I against specimen.crack_length")
    point: dict[str, Choice] = {}
    made_for = study["case"]
    for name, key in keys.items():
        value = [1.0] if roles.get(key) == "load" else get_key(data, key)
        if value is MISSING:
            raise ValueError(f"the case has no {key}")
        made_for = with_key(made_for, key, value)
        point |= {} if key in roles else {name: value}
    theirs = as_data(validate(type(case), made_for))
    for key in ("specimen", "material", "load.residual_stress"):
        if get_key(theirs, key) != get_key(data, key):
            raise ValueError(f"it is for another {key}")
    if case.is_preloaded:
        raise ValueError("its K includes a residual stress, so it is not proportional to the load")
    tips, own_load = section.specimen.tip_count, float(np.ravel(get_key(theirs, f"load.{load}"))[-1])
    size = (section.sizes["crack_length"] / tips,)
    yields = None if case.assessment.method == "elastic" else case.yield_stress
    limit = section.shape.crack_limit
    edge = limit[0].high * limit[1] if limit else np.inf
    return StudyTable(size, table, names, point, tips, own_load, case.plane_modulus, yields, tips, (edge,))


def study_table(case: CrackedCase, section: SpecimenSection, folder: Path | None) -> StudyTable:
    reasons = []
    for path in [] if folder is None else sorted(filter(is_table, folder.glob("*.json"))):
        try:
            return _driver(case, section, load_table(path))
        except (ValueError, LookupError, TypeError) as error:
            reasons.append(f"{path.name}: {error}")
    passed_over = f". Passed over {'; '.join(reasons[:3])}" if reasons else ""
    raise ValueError(f"there is no closed form for this {section.kind}: {HOW}{passed_over}")
