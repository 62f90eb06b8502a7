"""What every stage of a notch's result shares: its units, its tables, and its steps from one elastic solve."""

from collections.abc import Callable, Sequence

from studies.cases.notches.case import NotchCase
from studies.json_types import JsonObject, JsonView
from studies.output.result import Listing

INTENSITIES = "C_1", "C_2", "K_1", "K_2"
STRESSES = "surface_stress", "peak_stress"
ENERGIES = "W_mean", "W_sigma", "W_tau", "W_sigma_field", "W_tau_field"
UNITS = {
    "force": "N",
    **dict.fromkeys(["stress", "fracture_stress", "fracture_stress_averaged", "residual_stress", *STRESSES], "MPa"),
    **dict.fromkeys(["W_sigma_plastic", "W_tau_plastic", "W", "W_volume", "W_shape", "work_per_cycle"], "MPa"),
    **dict.fromkeys([*ENERGIES, "collapse_stress", "failure_stress"], "MPa"),
    **dict.fromkeys(["C_1", "K_1"], "MPa·mm^(1−λ1)"),
    **dict.fromkeys(["C_2", "K_2"], "MPa·mm^(1−λ2)"),
    **dict.fromkeys(["opening_angle", "theta_sigma", "theta_tau", "bisector"], "°"),
    **dict.fromkeys(["W_sigma_offset", "W_tau_offset", "damage"], "%"),
    **dict.fromkeys(["x", "y", "peak_x", "peak_y", "plastic_zone_radius"], "mm"),
    "plastic_zone_area": "mm²",
}


def listing(name: str, rows: Sequence[JsonView], title: str, columns: Sequence[str]) -> Listing:
    """Without the columns that are empty."""
    shown = [key for key in columns if any(row.get(key) is not None for row in rows)]
    return Listing(name, rows, title, shown, UNITS | {key: "%" for key in shown if key.endswith("_error")})


def describe(case: NotchCase, level: float) -> str:
    loads = [f"{key} {value:.6g} {UNITS.get(key, '')}".rstrip() for key, value in case.loads_at(level).items()]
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
