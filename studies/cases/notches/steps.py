"""What every stage of a notch's result shares: its loads in words, and its steps from one elastic solve."""

from collections.abc import Callable

from studies.cases.notches.case import NotchCase
from studies.json_types import JsonObject, JsonView
from studies.output.units import unit_of

INTENSITIES = "C_1", "C_2", "K_1", "K_2"
STRESSES = "surface_stress", "peak_stress"
ENERGIES = "W_mean", "W_sigma", "W_tau", "W_sigma_field", "W_tau_field"


def describe(case: NotchCase, level: float) -> str:
    loads = [f"{key} {value:.6g} {unit_of(key)}".rstrip() for key, value in case.loads_at(level).items()]
    return ", ".join(loads) or f"{level:.4g} times this field"


def elastic_steps(case: NotchCase, largest: JsonObject, solve: Callable[[float], JsonObject]) -> list[JsonObject]:
    """Each step is the `largest` one scaled, unless a load is applied first or faces touch: then it is solved anew."""

    def at(level: float) -> JsonObject:
        factor = level / case.largest
        anew = factor != 1 and (case.first or (case.contact and factor < 0))
        return solve(level) if anew else scaled(largest, factor)

    return [case.loads_at(level) | at(level) for level in case.levels]


def scaled(row: JsonView, factor: float) -> JsonObject:
    gains = dict.fromkeys([*INTENSITIES, *STRESSES], factor) | dict.fromkeys(ENERGIES, factor**2)
    own = {**row, **{key: gains[key] * row[key] + 0.0 for key in gains if row.get(key) is not None}}
    return own | {"notches": [scaled(each, factor) for each in row["notches"]]} if "notches" in row else own
