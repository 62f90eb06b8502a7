"""Times of the joints against their targets, and how each life moves when the mesh is halved.

    python benchmarks/notches.py [--halve] [--every-cycle]

Times include meshing and the coarser solve of the error estimate, and leave out imports. `--halve` takes many minutes.
`--every-cycle` holds shorter lives, at two load ratios, against the same with no cycle jumped.
"""

import argparse
import itertools
import time
from pathlib import Path
from typing import Any

from studies.cases.kinds import parse_case, run_case
from studies.schema.document import read_toml

EXAMPLES = Path(__file__).parents[1] / "examples"
JOINTS = "butt-joint", "lap-joint", "t-joint", "corner-joint"
ELASTIC_TARGET, CYCLIC_TARGET = 2.0, 60.0  # seconds
STEEL = {"youngs_modulus": 205_000, "poisson_ratio": 0.3}


def timed(case: dict[str, Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return run_case(parse_case(case), "solve").data, time.perf_counter() - start


def without_jumps() -> None:
    for name, ratio in itertools.product(JOINTS[:3], (-1, -0.3)):  # the last has blocks
        case = read_toml(EXAMPLES / f"{name}.toml")
        case["load"]["ratio"], case["material"]["W_c"], case["solver"] = (
            ratio,
            60 if ratio == -1 else 15,
            {"refinement": 0.6},
        )
        jumped = timed(case)[0]
        every = timed(case | {"solver": {"refinement": 0.6, "estimate_error": False, "jump_cycles": False}})[0]
        print(f"{name}, R = {ratio}: {jumped['computed_cycles']} of {every['computed_cycles']} cycles computed", end="")
        for key in (key for key in ("cycles", "work_per_cycle", "W_volume", "ratchet_per_cycle") if jumped[key]):
            print(f"; {key} {every[key] / jumped[key] - 1:+.1%}, stated {jumped[f'{key}_error']:.1%}", end="")
        print(flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--halve", action="store_true", help="also run each life with elements half the size")
    parser.add_argument("--every-cycle", action="store_true", help="only compare lives with and without jumps")
    arguments = parser.parse_args()
    if arguments.every_cycle:
        return without_jumps()
    cases = {name: read_toml(EXAMPLES / f"{name}.toml") for name in ("fillet-weld", *JOINTS)}
    elastic = {k: {"specimen": v["specimen"], "material": STEEL, "load": {"stress": 100}} for k, v in cases.items()}
    timed(elastic["fillet-weld"])  # loads the compiled kernels
    for name, case in elastic.items():
        data, seconds = timed(case)
        print(f"elastic {name}: {seconds:.2f} s, {seconds / ELASTIC_TARGET:.2f} of the target", end="; ")
        print(f"{data['unknowns']:,} unknowns", flush=True)
    for name in JOINTS:
        data, seconds = timed(cases[name])
        print(f"cyclic {name}: {seconds:.1f} s, {seconds / CYCLIC_TARGET:.2f} of the target", end="; ")
        print(
            f"{data['cycles']:,.0f} cycles ± {data['cycles_error']:.1%}, {data['computed_cycles']} computed", flush=True
        )
        if arguments.halve:
            fine, _ = timed(cases[name] | {"solver": {"refinement": 2, "estimate_error": False}})
            print(
                f"  mesh halved: {fine['cycles']:,.0f} cycles ({fine['cycles'] / data['cycles'] - 1:+.1%})", flush=True
            )


if __name__ == "__main__":
    main()
