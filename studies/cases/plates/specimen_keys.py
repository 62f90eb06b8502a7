"""What belongs to the specimen and not to a load: its compliances, T over the stress, and its limit load."""

import math
from pathlib import Path

from predictors.plates.collapse import limit_stress
from predictors.plates.elastic import elastic_response, outside_tables
from studies.cases.common.crosscheck import relative_difference
from studies.cases.plates.case import ThroughCrackCase
from studies.json_types import JsonObject, JsonView
from studies.output.result import Listing, Result
from studies.output.units import listing, unit_of

COMPLIANCES = "LLD_compliance", "CMOD_compliance"


def solved_keys(case: ThroughCrackCase, elastic: JsonView, unit_K: float) -> JsonObject:
    """From what a solution gives for each unit of the case's load."""
    if not elastic:
        return {}
    T, error = elastic["T_per_load"], elastic["T_per_load_error"]
    biaxiality = T * math.sqrt(math.pi * case.shape.crack_length / case.plate.tips) / unit_K
    keys = {key: value for key, value in elastic.items() if key.startswith(COMPLIANCES)}
    keys |= {"T_ratio": T * case.load_per_stress, "T_ratio_error": error}
    return keys | {"biaxiality_ratio": biaxiality, "biaxiality_ratio_error": error}


def predicted_keys(case: ThroughCrackCase, steps: list[JsonObject], tables: Path | None) -> Result:
    """The same keys, with the limit load. Each of the `steps` gains its T."""
    plate, data = case.plate, {}
    if case.yield_stress is not None:
        limit = limit_stress(plate.kind, plate.state, plate.ratio, case.yield_stress, plate.aspect)
        data[f"limit_{case.load_name}"] = float(limit) * case.load_per_stress
    if problems := outside_tables(plate, tables):
        note = f"T and the compliances are not predicted: {'; '.join(problems)}."
        return Result("", data, notes=[note], listings=specimen_listing(case, data))
    found = elastic_response(plate, tables)
    for key, name in zip(COMPLIANCES, ("LLD", "CMOD"), strict=True):
        data |= {key: float(found[name].value) / case.load_per_stress, f"{key}_error": float(found[name].error)}
    ratio, error = float(found["T"].value), float(found["T"].error)
    data |= {"T_ratio": ratio, "T_ratio_error": error}
    for step in () if case.residual else steps:
        step |= {"T": ratio * step[case.load_name] / case.load_per_stress, "T_error": error}
    return Result("", data, listings=specimen_listing(case, data))


def specimen_listing(case: ThroughCrackCase, data: JsonView) -> list[Listing]:
    """One driver's keys, or two drivers' side by side. They do not bear on J, so a check holds none to its limit."""
    name = case.load_name
    units = dict.fromkeys(COMPLIANCES, f"mm/{unit_of(name)}") | {"T_ratio": "", f"limit_{name}": unit_of(name)}
    rows: list[JsonObject] = []
    for key, unit in units.items():
        if "solve" in data and key in data:
            both = {route: data[route].get(key) for route in ("solve", "predict")}
            difference = relative_difference(both["predict"], both["solve"])
            rows.append({"quantity": key, "unit": unit, **both, "difference": difference})
        elif "solve" not in data and key in data:
            rows.append({"quantity": key, "value": data[key], "unit": unit, "error": data.get(f"{key}_error")})
    return [listing("specimen", rows, "Specimen")] if rows else []
