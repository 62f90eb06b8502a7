"""Crack paths: their speed, how they and their lives move with the step, and how far they miss measured ones.

python benchmarks/crack_paths.py speed
python benchmarks/crack_paths.py halving [NAME ...]
python benchmarks/crack_paths.py measured REFERENCE_DIR [PICTURE]
"""

import csv
import sys
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from geometries.parts.sides import Points, Side
from studies import parse_case, run_case
from studies.cases.common.family import Options
from studies.cases.parts.case import PartCase
from studies.schema.document import read_toml
from studies.schema.section import validate

Case = dict[str, Any]
EXAMPLES = Path(__file__).parents[1] / "examples"
EXAMPLE: Case = dict(read_toml(EXAMPLES / "crack-path.toml"))
TARGET = 30.0  # seconds for 30 steps


def compact_with_holes(notch: float) -> Case:
    """Its notch, 0.3 mm wide, is taken as a crack."""
    holes = (0, 11, 5, "upper"), (0, -11, 5, "lower"), (18, 10, 4, "first"), (25, -10, 4, "second"), (30, 0, 2, "third")
    return {
        "kind": "part",
        "state": "plane-stress",
        "thickness": 3.2,
        "outline": [[-10, -24], [40, -24], [40, 24], [-10, 24]],
        "holes": [{"centre": [x, y], "radius": radius, "edge": name} for x, y, radius, name in holes],
        "cracks": [{"points": [[-10, notch], [8, notch]]}],
        "loads": [{"set": "upper", "pin": [0, 1000]}, {"set": "lower", "pin": [0, -1000]}],
    }


def pressed_plate(tip: complex, fix: str) -> Case:
    """Between platens that stick ("both") or slide ("x")."""
    mouth = 95 + 35j + 15 * (tip - 95 - 35j) / abs(tip - 95 - 35j)
    right, left = {"at": [140, 15], "edge": "right"}, {"at": [0, 55], "edge": "left"}
    return {
        "kind": "part",
        "state": "plane-stress",
        "outline": [[0, 0], [140, 0], right, [140, 55], [140, 70], [0, 70], left, [0, 15]],
        "holes": [{"centre": [95, 35], "radius": 15}],
        "cracks": [{"points": [[mouth.real, mouth.imag], [tip.real, tip.imag]]}],
        "supports": [{"set": "left", "fix": fix}, {"set": "right", "fix": fix, "displacement": [-0.1, 0]}],
    }


def with_specimen(**keys: Any) -> Case:
    return EXAMPLE | {"specimen": EXAMPLE["specimen"] | keys}


CASES = {
    "hole": EXAMPLE,
    "slanted": with_specimen(holes=[], cracks=[{"points": [[16, -4], [24, 4]]}]),
    "two cracks": with_specimen(holes=[], cracks=[{"points": [[0, 3], [9, 3]]}, {"points": [[60, -3], [53, -3]]}]),
    "compact": EXAMPLE | {"specimen": compact_with_holes(1.6)},
    "other compact": EXAMPLE | {"specimen": compact_with_holes(-1.6)},
    "third compact": EXAMPLE | {"specimen": compact_with_holes(2.6)},
    "lug": EXAMPLE | {"specimen": read_toml(EXAMPLES / "lug.toml")["specimen"]},
}


def lines(data: Any) -> list[Points]:
    return [np.array([point["x"] + 1j * point["y"] for point in path["points"]]) for path in data["paths"]]


def distances(points: Points, line: Points) -> Any:
    return np.min([Side(*ends).distance(points) for ends in pairwise(line) if np.ptp(ends)], axis=0)


def speed() -> None:
    run_case(parse_case(EXAMPLE | {"growth": {"extension": 0.1, "step": 0.1}}), "solve")  # loads the compiled kernels
    start = time.process_time()
    data = run_case(parse_case(EXAMPLE | {"growth": {"step": 3.2}}), "solve").data
    seconds, steps = time.process_time() - start, len(data["paths"][0]["points"]) - 1
    print(f"{steps} steps with their errors: {seconds:.1f} s of CPU, {seconds * 30 / steps / TARGET:.2f} of the target")


def halving(*names: str) -> None:
    for name in names or CASES:
        case = validate(PartCase, CASES[name])
        finer = {"growth": {"step": case.steps().longest / 2}, "solver": {"estimate_error": False}}
        one, half = (run_case(each, "life", Options()).data for each in (case, validate(PartCase, CASES[name] | finer)))
        ends = [path["points"][-1] for path in one["paths"]]
        pairs, length = list(zip(lines(one), lines(half), strict=True)), max(end["extension"] for end in ends)
        moved = max(max(distances(a, b).max(), distances(b, a).max()) for a, b in pairs)
        print(
            f"{name}: {len(pairs[0][0]) - 1} steps to {one['stop']}; halving moves the path by {moved / length:.2%} "
            f"(its error is {max(end['position_error'] for end in ends) / length:.2%}) and the life by "
            f"{half['cycles'] / one['cycles'] - 1:+.2%} ({one['cycles_error']:.2%})",
            flush=True,
        )


def _rows(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))


def _points(rows: list[dict[str, str]]) -> Points:
    return np.array([complex(float(row["x_mm"]), float(row["y_mm"])) for row in rows])


def measured(folder: str, picture: str | None = None) -> None:
    from matplotlib.figure import Figure

    compact, pressed = (
        _rows(Path(folder, "path_wagner_ct_holes.csv")),
        _points(_rows(Path(folder, "path_rethore_pmma.csv"))),
    )
    runs: list[tuple[int, str, Points, Case]] = []
    for notch in dict.fromkeys(row["notch_y_mm"] for row in compact):
        case = {"specimen": compact_with_holes(float(notch)), "growth": {}}
        case["material"] = {"youngs_modulus": 211e3, "poisson_ratio": 0.3}
        runs.append((0, f"notch at y = {notch}", _points([row for row in compact if row["notch_y_mm"] == notch]), case))
    for fix, name in ("both", "platens that stick"), ("x", "platens that slide"):
        case = {"specimen": pressed_plate(pressed[0], fix), "growth": {"extension": np.abs(np.diff(pressed)).sum()}}
        runs.append((1, name, pressed, case | {"material": {"youngs_modulus": 3200, "poisson_ratio": 0.38}}))
    figure = Figure(figsize=(11, 4.2), layout="constrained")
    panels = figure.subplots(1, 2)
    for panel, name, points, case in runs:
        checked = validate(PartCase, case)
        result = run_case(checked, "solve")
        (line,), end, ending = lines(result.data), result.data["paths"][0]["points"][-1], result.data["growth"]
        misses = distances(points, line)
        print(
            f"{name}: {end['extension']:.1f} mm to {ending.get('reached', {}).get('name', ending['stop'])}, within "
            f"{end['position_error']:.2f} mm; the measured points lie {misses.mean():.2f} mm off on average and "
            f"{misses.max():.2f} mm at most",
            *result.warnings,
            sep="\n  ",
            flush=True,
        )
        for side in checked.part.figure.rim:
            panels[panel].plot(side.polyline().real, side.polyline().imag, "k", linewidth=1)
        panels[panel].plot(points.real, points.imag, "k.", markersize=3)
        panels[panel].plot(line.real, line.imag, label=name)
    for axes, limits in zip(panels, ((6, 36, -11, 11), (0, 70, 5, 55)), strict=True):
        axes.set(aspect="equal", xlim=limits[:2], ylim=limits[2:], xlabel="x, mm", ylabel="y, mm")
        axes.legend()
    if picture:
        figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    commands: dict[str, Any] = {"speed": speed, "halving": halving, "measured": measured}
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](*sys.argv[2:])
