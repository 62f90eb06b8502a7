"""The tables and sentences that a solve and a prediction share."""

from collections.abc import Sequence
from functools import partial

from studies.cases.surface.case import Case
from studies.json_types import JsonObject, JsonView
from studies.output.result import Draw, Listing
from studies.output.units import listing

Step = JsonObject
LOADS = "pressure", "stress", "bending_stress", "biaxiality"
TIP = ["beta_distance", "beta", "beta_error", "plastic_zone_height", "peak_mises", "gamma", "gamma_error"]


def loads_of(step: JsonView) -> Step:
    return {key: step[key] for key in LOADS if key in step}


def acting(steps: Sequence[JsonView]) -> list[str]:
    """The keys of the loads that are worth printing."""
    keys = [key for key in LOADS if any(step.get(key) for step in steps)]
    if "pressure" in steps[0]:  # a pipe's biaxiality is not given, but follows from its loads
        return [key for key in keys if key != "biaxiality"]
    return [key for key in LOADS if key in keys or key in ("stress", "biaxiality")]


def in_words(step: JsonView) -> str:
    return ", ".join(f"{key} = {step[key]:.5g}" for key in acting([step])) or "face_stress alone"


def listings_of(steps: Sequence[Step], by_displacement: bool = False) -> list[Listing]:
    if not steps:
        return []
    named = acting(steps)

    def part(name: str, title: str, keys: list[str]) -> list[Listing]:
        rows = [{key: step[key] for key in (*named, *keys) if key in step} for step in steps]
        return [listing(name, rows, title)] if len(rows[0]) > len(named) else []

    moved = ["displacement"] if by_displacement else []
    shown = [key for key in (*moved, *named, "K_I", "K_I_error", "J", "J_error", "T", "CMOD") if key in steps[0]]
    front = [loads_of(step) | point for step in steps for point in step["front"]]
    last = [point for point in steps[-1]["front"] if point["angle"] % 15 != 7.5]
    return [
        listing("steps", steps, "At the deepest point", shown),
        *part("tip", "Yielding at the deepest point", TIP),
        *part(
            "growth",
            "Against the same crack at biaxiality 0",
            ["beta_ratio", "gamma_ratio", "rate_factor", "rate_factor_error"],
        ),
        *part("arms", "Arm loads, from the uncracked specimen", ["arm_stress_y", "arm_stress_x", "nonuniformity"]),
        listing("front", front, shown=()),
        listing("last-front", last, f"Along the front at {in_words(steps[-1])}"),
    ]


def of_face_stress(case: Case) -> tuple[JsonObject, list[str], dict[str, Draw]]:
    """The keys, notes and figures that show it, and a profile's fit."""
    if (face := case.face_stress) is None:
        return {}, [], {}
    depth = case.shape.crack_depth
    figures: dict[str, Draw] = {"face-stress": partial(face.draw, crack_depths=(depth,))}
    return (
        ({"face_stress_fit": face.fit(depth)}, [face.fit_note(depth)], figures) if face.measured else ({}, [], figures)
    )
