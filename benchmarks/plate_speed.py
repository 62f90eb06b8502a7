"""The plane solver's growth with size, and the predictor.

python benchmarks/plate_speed.py [growth] [predictor]
"""

import re
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import psutil

import fem
from fem.plane_cracks import Solution
from geometries import CenterCrackPlate
from geometries.model import PlaneState
from predictors import predict_J

STEEL = fem.Bilinear(210e3, 0.3, 490, 2100)
STRESSES = np.arange(1, 29) * 0.05 * 490 * 0.7  # to P/P_lim = 1.4
SMALL, LARGE = 1.56, 5.2  # refinements of about 8,000 and 80,000 unknowns


def solved_plate(state: PlaneState, refinement: float) -> Solution:
    """Meshing, solving and extracting everything at each level, without the error estimate, which no peer has."""
    plate = CenterCrackPlate(100, 200, 30, state)
    return fem.solve(plate, STEEL, stress=STRESSES, refinement=refinement, estimate_error=False)


def cost(refinement: float) -> tuple[int, float, float, int, float]:
    """Unknowns, seconds, the memory that it adds to a warm process, and its factorisations with their seconds."""
    solved_plate("plane-strain", 0.34)
    before, start = psutil.Process().memory_info().rss / 2**20, time.perf_counter()
    solution = solved_plate("plane-strain", refinement)
    seconds = time.perf_counter() - start
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())  # getrusage counts the parent's too
    linear, memory = solution[-1].fields.body.linear, int(peak[1]) / 1024 - before
    return solution.unknowns, seconds, memory, linear.factorisations, linear.factorisation_seconds


def growth() -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        small, large = np.median([list(pool.map(cost, (SMALL, LARGE))) for _ in range(5)], axis=0)
    print("{:.1f} times the unknowns: {:.1f} times the time, {:.1f} times the memory".format(*large / small))
    for each in small, large:
        print("{:.0f} unknowns: {:.2f} s, {:.0f} MB, {:.0f} factorisations in {:.2f} s".format(*each))


def predictor() -> None:
    rng, count = np.random.default_rng(0), 10**6
    length = rng.uniform(5, 70, count)
    stress, modulus = rng.uniform(0, 1.4, count) * 4.9 * (100 - length), rng.uniform(700, 20e3, count)
    start = time.perf_counter()
    steel = {"youngs_modulus": 210e3, "yield_stress": 490, "tangent_modulus": modulus}
    predict_J("center-crack", "plane-stress", width=100, crack_length=length, stress=stress, **steel)
    print(f"a million predictions: {time.perf_counter() - start:.2f} s")
    command = [
        Path(sys.executable).with_name("cracktip"),
        "predict",
        Path(__file__).parents[1] / "examples/center-crack.toml",
    ]
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    print(f"cracktip predict: {np.median(times):.2f} s")


if __name__ == "__main__":
    parts = {"growth": growth, "predictor": predictor}
    for name in sys.argv[1:] or parts:
        parts[name]()
