"""Solids against exact solutions, other programs and published fits, and against our own bricks.

python benchmarks/solid_references.py NAME... REFERENCE_DIR

The names are mixed, hole, fits, toe, pipes, compact, bricks, tasc and lives.
"""

import itertools
import sys
import warnings

import numpy as np
from pipe_cracks import rows
from surface_references import tasc_metal

import cracktip as ct

ELASTIC = ct.Elastic(2e5, 0.3)
ENDS = {"top": {"y": 100}, "bottom": {"y": -100}}
PULLED = [{"set": end, "pressure": -1} for end in ENDS]
MODES = "K_I", "K_II", "K_III"


def along(step: ct.FrontStep, key: str, angles: object) -> np.ndarray:
    return np.interp(
        angles, *(np.array([point.record[name] for point in step.front], float) for name in ("angle", key))
    )


def say(title: str, misses: object) -> None:
    misses = np.concatenate([np.ravel(each) for each in misses])
    print(
        f"{title}: {misses.min():+.1%} to {misses.max():+.1%}, median {np.median(misses):+.1%}, of {len(misses)}",
        flush=True,
    )


def grouped(table: list[dict], *keys: str) -> list[tuple[tuple, dict[str, np.ndarray]]]:
    groups = itertools.groupby(table, lambda row: tuple(row[key] for key in keys))
    return [
        (values, {key: np.array([row[key] for row in own]) for key in own[0]})
        for values, own in ((v, list(g)) for v, g in groups)
    ]


def unit_K(a: float, c: float) -> float:
    """What the references' F multiplies."""
    return np.sqrt(np.pi * a / (1 + 1.464 * min(a / c, c / a) ** 1.65))


def mixed(folder: str) -> None:
    """Each miss is over the largest K of any mode, as the exact ones pass through zero."""
    penny = {"centre": [0, 0, 0], "normal": [0, 1, 0], "semi_axes": [1, 1], "name": "crack"}
    # The twist r/a at the crack is that of a round bar, whose ends carry it out to its own radius.
    twisted = [{"set": end, "traction": [f"{sign}*z", 0, f"{-sign}*x"]} for end, sign in (("top", 1), ("bottom", -1))]
    cases = {
        "SSLV154": (penny | {"normal": [1, 1, 0], "axis": [-1, 1, 0]}, PULLED),
        "SSLV134_tension": (penny, PULLED),
        "SSLV134_torsion": (penny, twisted),
        "SSLV110": (penny | {"axis": [1, 0, 0], "semi_axes": [25 / 6, 1]}, PULLED),
    }
    for (name,), exact in grouped(rows(folder, "mixed_mode.csv"), "case"):
        crack, loads = cases[name]
        body = [{"cylinder": [[0, -100, 0], [0, 100, 0]], "radius": 60}]
        keys = {"symmetry": {"x": 0, "y": 0, "z": 0}} if name == "SSLV110" else {}
        (step,) = ct.solve(ct.Solid(body=body, faces=ENDS, cracks=[crack], loads=loads, **keys), ELASTIC)
        angles = np.arange(0, 180, 15.0) if exact["angle_deg"][0] == "all" else exact["angle_deg"]
        theirs = np.array([exact[f"Y{mode[2:]}"] + 0 * angles for mode in MODES])
        ours = np.array([along(step, mode, angles) for mode in MODES]) / np.sqrt(np.pi)
        signs = np.sign((ours * theirs).sum(axis=1, keepdims=True))  # the references' are conventions
        misses = np.abs(np.where(signs, signs, 1) * ours - theirs).max(axis=1) / np.abs(theirs).max()
        print(name, *(f"{mode} {miss:.2%}" for mode, miss in zip(MODES, misses, strict=True)), flush=True)


def hole(folder: str) -> None:
    keys = "half_width_over_r", "a_over_c", "a_over_t", "r_over_t", "load"
    found: dict[str, list[np.ndarray]] = {"tension": [], "bending": []}
    for (wide, shape, a, r, load), theirs in grouped(rows(folder, "hole_corner_fe.csv"), *keys):
        width, c = 2 * wide * r, a / shape
        plate = ct.CornerCrack(width, max(4 * width, 10), 1, a, c, r, contact="never")
        (step,) = ct.solve(
            plate, ELASTIC, estimate_error=False, **{"stress" if load == "tension" else "bending_stress": 1}
        )
        apart, inner = (
            along(step, "K_I", theirs["phi_deg"]) / unit_K(a, c) - theirs["F"],
            np.abs(theirs["phi_deg"] - 45) <= 35,
        )
        beyond = np.sign(apart) * np.maximum(np.abs(apart) - 2 * theirs["one_pixel"], 0)
        found[load].append((beyond / (theirs["F"] if load == "tension" else np.abs(theirs["F"]).max()))[inner])
        if np.abs(found[load][-1]).max() > 0.02:
            print(f"  W/2r = {wide}, a/c = {shape}, a/t = {a}, r/t = {r}, {load}:", found[load][-1].round(3))
    for load, misses in found.items():
        say(
            f"{load}, beyond the pixels; {sum(np.abs(each).max() <= 0.02 for each in misses)} of {len(misses)} cracks "
            "within 2%",
            misses,
        )


def fits(folder: str) -> None:
    misses = []
    for (shape, a), theirs in grouped(rows(folder, "corner_newman_raju.csv"), "a_over_c", "a_over_t"):
        (step,) = ct.solve(ct.CornerCrack(100, 200, 1, a, a / shape), ELASTIC, stress=1, estimate_error=False)
        misses.append(along(step, "K_I", theirs["phi_deg"]) / unit_K(a, a / shape) / theirs["F"] - 1)
    say("Newman and Raju's corner crack", misses)
    misses = []
    for (shape, a), theirs in grouped(rows(folder, "embedded_centred_newman_raju.csv"), "a_over_c", "a_over_half_t"):
        (step,) = ct.solve(ct.EmbeddedCrack(200, 400, 2, a, a / shape, 1 - a), ELASTIC, stress=1, estimate_error=False)
        misses.append(along(step, "K_I", theirs["phi_deg"]) / unit_K(a, a / shape) / theirs["F"] - 1)
    say("Their embedded crack", misses)
    misses = []
    for row in rows(folder, "embedded_offset_asme.csv")[::3]:
        a = row["a_over_t"]
        (step,) = ct.solve(
            ct.EmbeddedCrack(100, 200, 1, a, 10 * a, 0.5 - row["e_over_t"] - a), ELASTIC, stress=1, estimate_error=False
        )
        misses.append(along(step, "K_I", [-90, 90]) / unit_K(a, 10 * a) / [row["M_near"], row["M_far"]] - 1)
    say("ASME's long offset flaw, at a/c = 0.1", misses)


def toe(folder: str) -> None:
    """Over the same crack in a plain plate, at its deepest point."""
    misses = []
    for row in rows(folder, "weld_toe_mk.csv"):
        if (
            row["L_over_t"] in (1.25, 2.75)
            and row["a_over_c"] == 0.5
            and row["a_over_t"] in (0.02, 0.05, 0.1, 0.2, 0.4)
        ):
            a, joint = (
                10 * row["a_over_t"],
                ct.TJoint(
                    thickness=10, second_thickness=4 * row["L_over_t"], weld_size=3 * row["L_over_t"], unfused_root=0
                ),
            )
            (step,) = ct.solve(
                joint,
                ELASTIC,
                stress=1,
                crack={"notch": "toe-left", "depth": a, "half_length": 2 * a, "width": 200},
                estimate_error=False,
            )
            plain = ct.predict(ct.SurfaceCrackPlate(200, 400, 10, a, 2 * a), ELASTIC, stress=1).K_I[0]
            misses.append(along(step, "K_I", 90) / plain / row["Mkm_deepest"] - 1)
    say("Bowness and Lee's Mk in tension", misses)
    weld = [[6.25, 0], [2.5, 3.75], [2.5, 30], [-2.5, 30], [-2.5, 3.75], [-6.25, 0]]
    outline = [{"at": [-60, -10], "edge": "back"}, {"at": [60, -10], "edge": "right"}, [60, 0], *weld]
    loads, gains = [{"set": "right", "traction": [1, 0]}, {"set": "left", "traction": [-1, 0]}], []
    for a in 0.2, 0.5:
        keys = {"outline": [*outline, {"at": [-60, 0], "edge": "left"}], "cracks": [{"points": [weld[0], [6.25, -a]]}]}
        free = ct.Part(state="plane-strain", loads=loads, **keys)
        K = [ct.solve(each, ELASTIC).K_I[0] for each in (free, free.at(supports=[{"set": "back", "fix": "y"}]))]
        gains.append(K[1] / K[0] - 1)
    say("A plane joint that is kept from bending, over a free one", gains)


def pipes(folder: str) -> None:
    """Our mean through the wall, against the mean of their two surfaces. A pressure on the faces stands for s0."""
    for orientation, key in ("axial", "c_over_t"), ("circumferential", "theta_over_pi"):
        misses = []
        for row in [row for row in rows(folder, f"pipe_through_{orientation}.csv") if row["Ri_over_t"] <= 20][::3]:
            c = row[key] * (1 if orientation == "axial" else np.pi * (row["Ri_over_t"] + 0.5))
            pipe = ct.Pipe(
                inner_radius=row["Ri_over_t"], thickness=1, orientation=orientation, side="through", crack_half_length=c
            )
            (step,) = ct.solve(pipe, ELASTIC, face_stress=1, estimate_error=False)
            misses.append(
                np.mean([point.K_I for point in step.front])
                / np.sqrt(np.pi * c)
                * 2
                / (row["F0_inner"] + row["F0_outer"])
                - 1
            )
        say(f"Zang's {orientation} through crack", misses)


def compact(folder: str) -> None:
    theirs = {row["quantity"]: row["value"] for row in rows(folder, "compact_3d.csv")}
    specimen = ct.CompactTension(width=50.8, thickness=25.4, crack_ratio=0.5, net_thickness=20.32, state="solid")
    (step,) = ct.solve(specimen, ct.Elastic("30e3 ksi", 0.3), force=f"{theirs['force']} kip")
    J = np.array([point.J for point in step.front]) / 175.127  # in kip/in
    middle = J[np.argmin([abs(point.z) for point in step.front])]
    print(
        f"WARP3D's compact specimen: mean J {np.trapezoid(J) / (len(J) - 1) / theirs['J_front_average'] - 1:+.1%}, in "
        f"the middle {middle / theirs['J_mid_plane'] - 1:+.1%}"
    )


def surface_cracked(width: float, height: float, t: float, a: float, c: float, **keys: object) -> ct.Solid:
    crack = {"centre": [0, 0, 0], "normal": [0, 1, 0], "axis": [1, 0, 0], "semi_axes": [c, a]}
    body, faces = (
        [{"box": [[-width / 2, -height / 2, 0], [width / 2, height / 2, t]]}],
        {"top": {"y": height / 2}, "bottom": {"y": -height / 2}},
    )
    return ct.Solid(body=body, faces=faces, cracks=[crack], symmetry={"x": 0, "y": 0}, **keys or {"loads": PULLED})


def bricks(folder: str) -> None:
    """From 10° below the surface."""
    metal, loads, of_K, of_J, covered = ct.Bilinear(2e5, 0.3, 400, 2000), [100, 300, 390], [], [], []
    for a, c in (2, 2), (3, 12), (6, 10), (7, 5):
        ours = ct.solve(surface_cracked(100, 200, 10, a, c), metal, factor=loads)
        theirs = ct.solve(
            ct.SurfaceCrackPlate(100, 200, 10, a, c), metal, stress=loads, refinement=1.3, estimate_error=False
        )
        for one, other in zip(ours, theirs, strict=True):
            angles = np.arange(15, 91, 15.0)
            of_K.append(along(one, "K_I", angles) / along(other, "K_I", angles) - 1)
            of_J.append(along(one, "J", angles) / along(other, "J", angles) - 1)
            covered += list(np.abs(of_J[-1]) <= along(one, "J_error", angles))
    say("K against bricks", of_K)
    say(f"J against bricks, of which J_error covers {sum(covered)}", of_J)


def tasc(folder: str) -> None:
    """At equal opening, and beyond 10°."""
    pulled = [
        {"set": end, "fix": "y", "displacement": [0, sign * 0.1028, 0]} for end, sign in (("top", 1), ("bottom", -1))
    ]
    steps = ct.solve(
        surface_cracked(10, 20, 1, 0.6, 1, supports=pulled),
        tasc_metal(folder),
        factor=np.arange(1, 45) / 40,
        estimate_error=False,
    )
    misses = []
    for _, theirs in grouped([row for row in rows(folder, "tasc_surface_j.csv") if row["phi_deg"] > 10], "step"):
        J = np.log([along(step, "J", theirs["phi_deg"]) for step in steps])
        ours = np.exp([np.interp(np.log(theirs["cmod_over_t"][0]), np.log(steps.CMOD), column) for column in J.T])
        misses.append(ours / theirs["J_over_sy_t"] - 1)
    say("Allen and Wells's J", misses)


def lives(folder: str) -> None:
    """By remeshing, against the tables' two points; and with half the steps on finer meshes."""
    keys = {"law": ct.Paris(C=3e-13, n=3), "maximum": 100, "ratio": 0, "final_crack_depth": 7}
    for a, c in (1, 1), (1, 4):
        tabled = ct.life(ct.SurfaceCrackPlate(200, 400, 10, a, c), ELASTIC, **keys)
        ours, finer = (ct.life(surface_cracked(200, 400, 10, a, c), ELASTIC, **keys, refinement=r) for r in (1, 1.5))
        print(
            f"a/c = {a / c}: {ours.cycles:,} ± {ours.cycles_error:.1%}; finer {finer.cycles / ours.cycles - 1:+.1%}; "
            f"the table's {tabled.cycles / ours.cycles - 1:+.1%}; c = {ours.crack_half_length:.2f} and "
            f"{tabled.crack_half_length:.2f}"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.CracktipWarning)
    for name in sys.argv[1:-1]:
        {each.__name__: each for each in (mixed, hole, fits, toe, pipes, compact, bricks, tasc, lives)}[name](
            sys.argv[-1]
        )
