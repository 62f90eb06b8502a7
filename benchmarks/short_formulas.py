"""The handbook's short formulas, and the trade's usual methods, against fresh solves.

python benchmarks/short_formulas.py shipped STORE [NAME ...]
python benchmarks/short_formulas.py trade STORE
"""

import sys
import tomllib
import warnings
from importlib.resources import files

import numpy as np

import cracktip as ct
from predictors.surface.newman_raju import newman_raju

SHIPPED = ["center", "edge", "clamped", "compact", "bend", "v_notch", "fillet", "butt", "lap", "corner", "surface"]
ANGLES = [10, 12, 19, 27, 38, 52, 68, 82, 90]
FRESH = {"kind": "sobol", "seed": 2027, "corners": True}
STEEL = {"law": "ramberg-osgood", "youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_stress": 400, "alpha": 1}
METALS = [
    {"key": "material.hardening_exponent", "range": [5, 15]},
    {"key": "assessment.J_c", "range": [10, 100], "log": True},
]
FLAWS = [{"key": "specimen.depth_ratio", "range": [0.2, 0.7]}, {"key": "specimen.aspect_ratio", "range": [0.2, 1]}]
PIPE = {"kind": "pipe", "orientation": "axial", "side": "outside", "inner_radius": 150, "thickness": 10}
BODIES = {
    "plates": (
        {"width": 100, "height": 400},
        [
            {"key": "specimen.kind", "levels": ["center-crack", "edge-crack"]},
            {"key": "specimen.state", "levels": ["plane-stress", "plane-strain"]},
            {"key": "specimen.crack_ratio", "range": [0.1, 0.6]},
        ],
        "stress",
    ),
    "surface cracks": ({"kind": "surface-crack", "width": 400, "height": 400, "thickness": 10}, FLAWS, "stress"),
    "axial cracks": (PIPE, FLAWS, "pressure"),
}


def spread(misses: np.ndarray) -> str:
    known = misses[np.isfinite(misses)]
    return f"{known.min():+.2%} to {known.max():+.2%}, median {np.median(known):+.2%}, at {len(known)} points"


def shipped(store: str, *names: str) -> None:
    """On a finer mesh than that of the runs that made the formula, at new points and at the corners."""
    for name in names or SHIPPED:
        keys = tomllib.loads(files("studies.tables").joinpath(f"formula_{name}.toml").read_text())
        keys["case"]["solver"]["refinement"] *= 1.5
        factors = [each | {"levels": ANGLES} if each.get("within_run") else each for each in keys["factors"]]
        responses = [{key: each[key] for key in each.keys() - {"base"}} for each in keys["responses"]]
        keys |= {"factors": factors, "responses": responses, "fit": {"model": "none"}, "design": FRESH | {"runs": 16}}
        fresh, table = ct.study(**keys, store=store), ct.table(f"formula_{name}")
        response, point = responses[0]["name"], {each: fresh.columns[each] for each in table.inputs}
        misses = table(response, **point) / fresh.columns[response] - 1
        covered = np.mean(np.abs(misses) <= table.error_at(response, **point))
        constants = [fit.constants for fit in table.fits[response]]
        print(f"{name}: {constants} constants; {spread(misses)}; the bound covers {covered:.0%}", flush=True)
        if name == "surface":
            classic = newman_raju(1.0, 1 / point["rho"], 1 / point["alpha"], 1e6, point["angle"])[0] / np.sqrt(np.pi)
            print(f"  Newman and Raju: {spread(classic / fresh.columns[response] - 1)}")


def trade(store: str) -> None:
    """The miss in the load at which J is the toughness, for each method and for our own."""
    for body, (specimen, factors, load) in BODIES.items():
        case = {"specimen": specimen, "material": STEEL, "load": {load: 1}, "solver": {"estimate_error": False}}
        keys = {"case": case, "factors": [*factors, *METALS], "responses": [f"fracture_{load}"], "store": store}
        keys |= {"design": FRESH | {"runs": 16, "corners": False}, "fit": {"model": "none"}}
        for method in "predict", "reference-stress", *["ng-18"] * (load == "pressure"):
            misses = ct.study(**keys, closed_form=method).columns[f"fracture_{load}_difference"]
            print(f"{body}, {method}: {spread(misses)}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.CracktipWarning)
    {"shipped": shipped, "trade": trade}[sys.argv[1]](*sys.argv[2:])
