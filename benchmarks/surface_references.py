"""Surface cracks in plates against NASA's data: J to full plasticity, a measured record, and T.

python benchmarks/surface_references.py tasc|record|predicted|T REFERENCE_DIR [REFINEMENT]
"""

import sys
import time
import warnings

import numpy as np
from pipe_cracks import rows, sample

import cracktip as ct
from fem import solve_front
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.surface_cracks import FrontCrack


def tasc_metal(folder: str) -> ct.Tabulated:
    curve = rows(folder, "tasc_surface_j_material.csv")
    return ct.Tabulated(100, 0.3, *(tuple(row[key] for row in curve) for key in ("plastic_strain", "stress_over_sy")))


def tested_metal(folder: str) -> ct.Tabulated:
    curve = rows(folder, "nasa_round_robin_material.csv")
    return ct.Tabulated(74460, 0.33, *(tuple(row[key] for row in curve) for key in ("plastic_strain", "stress_MPa")))


def tasc(folder: str, refinement: float) -> None:
    """J is compared at equal CMOD, between steps of our own that are 1/40 of the whole displacement."""
    metal, table = tasc_metal(folder), rows(folder, "tasc_surface_j.csv")
    angles = np.array([row["phi_deg"] for row in table if row["step"] == 1]).clip(0, 90)
    plate, start = ct.SurfaceCrackPlate(10, 20, 1, 0.6, 1, ends="clamped"), time.perf_counter()
    loading = Proportional((2 * 0.1028 * np.arange(1, 45) / 40).tolist(), {"stress": 1}, by_displacement=True)
    steps = FrontCrack(plate, metal, Settings(refinement, estimate_error=False), angles).solve([loading])
    print(f"{steps.model.mesh.unknowns:,} unknowns, {time.perf_counter() - start:.0f} s")
    opening = np.log([step.found.value("CMOD") for step in steps])
    for number in range(1, 21):
        theirs = [row for row in table if row["step"] == number]
        at = np.log(theirs[0]["cmod_over_t"])
        assert opening[0] < at < opening[-1]
        J = np.exp([np.interp(at, opening, column) for column in np.log([step.J for step in steps]).T])
        miss = (J / [row["J_over_sy_t"] for row in theirs] - 1)[angles > 10]
        stress = np.exp(np.interp(at, opening, np.log([step.stress for step in steps]))) / theirs[0]["stress_over_sy"]
        print(
            f"step {number}, σ/σy = {theirs[0]['stress_over_sy']:.3f}: J {miss.min():+.1%} to {miss.max():+.1%}", end=""
        )
        print(f", {miss[-1]:+.1%} at the deepest point; the stress {stress - 1:+.1%}")


def record(folder: str, refinement: float) -> None:
    """The length and Poisson's ratio are not published: twice the width, between grips, and 0.33."""
    metal, measured = tested_metal(folder), rows(folder, "nasa_round_robin_record.csv")
    width, thickness = 88.82, 9.5
    plate = ct.SurfaceCrackPlate(width, 2 * width, thickness, 6.17, 6.35, ends="clamped")
    forces = np.array([25, 50, 100, 150, 200, 225, 240, 251.8])
    steps = ct.solve(plate, metal, stress=1e3 * forces / width / thickness, angles=17, refinement=refinement)
    for force, step in zip(forces, steps, strict=True):
        test = np.interp(force, *(np.array([row[key] for row in measured]) for key in ("force_kN", "cmod_mm")))
        print(
            f"{force:5.1f} kN: CMOD {step.CMOD:.4f} mm ± {step.CMOD_error:.1%}",
            f"measured {test:.4f}: {step.CMOD / test - 1:+.1%}",
        )
    for point in steps[-1].front:
        if point.angle in (17, 90):
            print(f"at tearing, J at {point.angle:g}° is {point.J:.2f} N/mm ± {point.J_error:.1%}")


def predicted(folder: str, refinement: float) -> None:
    """The closed form on both of those, with free ends. The test's J_c is that of their example."""
    metal, table, misses = tasc_metal(folder), rows(folder, "tasc_surface_j.csv"), []
    for number in range(1, 21):
        theirs = [row for row in table if row["step"] == number and row["phi_deg"] > 10]
        stress, J = theirs[0]["stress_over_sy"], max(row["J_over_sy_t"] for row in theirs)
        found = ct.predict(ct.SurfaceCrackPlate(10, 20, 1, 0.6, 1), metal, stress=stress, J_c=J)
        misses.append(found.fracture_stress / stress - 1)
    print(f"The load at each step's largest J: {min(misses):+.1%} to {max(misses):+.1%}")
    plate, section = ct.SurfaceCrackPlate(88.82, 2 * 88.82, 9.5, 6.17, 6.35), 88.82 * 9.5
    found = ct.predict(plate, tested_metal(folder), stress=251.8e3 / section, J_c=21)
    force = found.fracture_stress * section / 1e3
    print(f"Tearing at {force:.1f} kN ± {found.fracture_stress_error:.1%}; it began at 251.8")


def T(folder: str, refinement: float) -> None:
    """Beside the table, and a second route: σ_nn − σ_yy just ahead of the deepest point, taken to r = 0 along √r."""
    table, misses, routes = rows(folder, "surface_t_stress.csv"), [], []
    cracks = [row for row in table if (row["load"], row["phi_deg"]) == ("tension", 90) and row["a_over_t"] <= 0.8]
    for row in sample(cracks, 16):
        a, c = 10 * row["a_over_t"], 10 * row["a_over_t"] / row["a_over_c"]
        plate = ct.SurfaceCrackPlate(max(10 * c, 50), max(20 * c, 100), 10, a, c)
        solution = solve_front(plate, ct.Elastic(2e5, 0.3), 1, refinement=1.2 * refinement, estimate_error=False)
        r = solution.model.front.reach * np.geomspace(0.04, 0.5, 12)
        ahead, opening, _ = solution[0].section.ahead(r).T
        second = np.polynomial.polynomial.polyfit(np.sqrt(r), ahead - opening, 2)[0]
        misses.append(solution[0].T[-1] - row["T_over_stress"])
        routes.append(solution[0].T[-1] - second)
        print(
            f"a/t = {a / 10:g}, a/c = {a / c:g}: {solution[0].T[-1]:.3f};",
            f"by the ligament {second:.3f}; table {row['T_over_stress']}",
        )
    for name, found in ("the table", misses), ("the second route", routes):
        print(
            f"T/σ differs from {name} by {np.median(np.abs(found)):.3f} at the median",
            f"and {np.abs(found).max():.3f} at most",
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.CracktipWarning)
    check = {"tasc": tasc, "record": record, "predicted": predicted, "T": T}[sys.argv[1]]
    check(sys.argv[2], float(sys.argv[3]) if len(sys.argv) > 3 else 1.0)
