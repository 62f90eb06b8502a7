"""The time and the memory of a corner crack at a hole, as whole commands, and how they grow with the unknowns.

python benchmarks/solid_speed.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLE = (Path(__file__).parents[1] / "examples" / "solid.toml").read_text(encoding="utf-8")
YIELDING = "yield_stress = 400\ntangent_modulus = 2000\n[load]\nfactor = [2, 3]\n[assessment]\nJ_c = 60\n"


def timed(name: str, text: str) -> tuple[int, float]:
    with tempfile.TemporaryDirectory() as folder:
        (case := Path(folder, "case.toml")).write_text(text, encoding="utf-8")
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, "-m", "cracktip", "solve", case, "--json"], stdout=subprocess.PIPE)
        unknowns = json.load(process.stdout)["unknowns"]
        peak, seconds = os.wait4(process.pid, 0)[2].ru_maxrss / 2**20, time.perf_counter() - start
    print(f"{name}: {unknowns:,} unknowns, {seconds:.1f} s, {peak:.2f} GB", flush=True)
    return unknowns, seconds


if __name__ == "__main__":
    timed("to fill the caches", EXAMPLE)
    few, quick = timed("elastic, with its error", EXAMPLE)
    timed("yielding, with its verdict", EXAMPLE + YIELDING)
    many, slow = timed("elastic and finer", EXAMPLE + "[solver]\nrefinement = 2.5\n")
    print(f"{many / few:.1f} times the unknowns take {slow / quick:.1f} times the time")
    timed("a million unknowns, with its error", EXAMPLE + "[solver]\nrefinement = 4.3\n")
