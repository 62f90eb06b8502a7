"""Seeded random parts with holes, fillets, arcs and cracks: how many solve, and how often the error covers the miss.

    python benchmarks/random_parts.py [CASES] [FIRST_SEED]

The miss is against a mesh 2.5 times as fine. A feature is drawn again only if it makes no body, such as a hole across
the outline, so thin walls and sharp wedges stay in. One part in 25 yields. Seeds under 2000 set the mesh and errors.
Each case is one line of `random-parts.jsonl` in the working folder, so a stopped run goes on where it was.
"""

import cmath
import json
import math
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from fem import solve
from geometries.parts.figure import Figure
from geometries.parts.sides import Side
from studies import parse_case, run_case
from studies.bodies.shapes import ShapeSection
from studies.schema.parameters import Numbers
from studies.schema.section import validate

Data = dict[str, Any]
FINER, YIELDING, KEYS = 2.5, 25, ("J", "K_I", "K_II", "T")


def xy(z: complex) -> list[float]:
    return [z.real, z.imag]


def figure_of(shape: Data) -> Figure | None:
    try:
        return validate(ShapeSection, {"kind": "part", **shape}).drawn(Numbers({}))
    except ValueError:
        return None


class Drawer:
    def __init__(self, seed: int) -> None:
        self.rng = rng = np.random.default_rng(seed)
        self.size, self.shape = 10 ** rng.uniform(0.5, 3), {"holes": [], "cracks": []}
        self.origin = self.size * complex(*rng.uniform(-2, 2, 2))
        self.add(lambda: {"outline": self.outline()})
        for _ in range(rng.integers(0, 5)):
            self.add(lambda: {"holes": [*self.shape["holes"], self.hole()]})
        for _ in range(rng.integers(1, 4)):
            self.add(lambda: {"cracks": [*self.shape["cracks"], {"points": self.crack()}]})

    def add(self, change: Callable[[], Data]) -> None:
        while (figure := figure_of(shape := self.shape | change())) is None:
            pass
        self.shape, self.figure = shape, figure

    def star(self, centre: complex, radius: float, count: int) -> list[Data]:
        rng, corners = self.rng, []
        stretch, turn = rng.uniform(0.4, 1), cmath.rect(1, rng.uniform(0, math.tau))
        for i in range(count):
            z = cmath.rect(radius * rng.uniform(0.5, 1), math.tau * (i + rng.uniform(-0.35, 0.35)) / count)
            corner: Data = {"at": xy(centre + turn * complex(z.real, stretch * z.imag))}
            if rng.random() < 0.4:
                corner["fillet"] = radius * 10 ** rng.uniform(-2.3, -0.7)
            if rng.random() < 0.2:
                corner["arc"] = rng.uniform(-90, 90)
            corners.append(corner)
        return corners

    def outline(self) -> list[Data]:
        corners = self.star(self.origin, self.size, self.rng.integers(4, 11))
        corners[0]["edge"], corners[len(corners) // 2]["edge"] = "held", "pulled"
        return corners

    def anywhere(self) -> complex:
        return self.origin + self.size * complex(*self.rng.uniform(-1, 1, 2))

    def hole(self) -> Data:
        radius = self.size * 10 ** self.rng.uniform(-1.8, -0.6)
        if self.rng.random() < 0.7:
            return {"centre": xy(self.anywhere()), "radius": radius}
        return {"outline": self.star(self.anywhere(), radius, self.rng.integers(3, 6))}

    def crack(self) -> list[Data]:
        """From an edge, a hole or a corner, or buried."""
        rng, z, heading = self.rng, self.anywhere(), self.rng.uniform(0, math.tau)
        if rng.random() < 0.7:
            loop = self.figure.loops[rng.integers(len(self.figure.loops))]
            side: Side = loop[rng.integers(len(loop))]
            t = 0.0 if rng.random() < 0.25 else rng.random()
            z, heading = side.point(t), cmath.phase(side.tangent(t)) + rng.uniform(0.3, math.pi - 0.3)
        points: list[Data] = [{"at": xy(z)}]
        for _ in range(rng.choice([1, 1, 2, 3])):
            if rng.random() < 0.15:
                points[-1]["arc"] = rng.uniform(-60, 60)
            z += cmath.rect(self.size * 10 ** rng.uniform(-2, -0.5), heading)
            points.append({"at": xy(z)})
            heading += rng.uniform(-1.2, 1.2)
        return points


def random_part(seed: int) -> Data:
    drawer = Drawer(seed)
    held, pulled = (next(side for side in drawer.figure.rim if side.name == name) for name in ("held", "pulled"))
    way = (pulled.point(0.5) - held.point(0.5)) * cmath.rect(1, drawer.rng.uniform(-0.3, 0.3))
    specimen = {"kind": "part", "state": ("plane-strain", "plane-stress")[drawer.rng.integers(2)], **drawer.shape}
    specimen["supports"] = [{"set": "held", "fix": "both"}]
    specimen["loads"] = [{"set": "pulled", "traction": xy(100 * way / abs(way))}]
    material = {"youngs_modulus": 205e3, "poisson_ratio": 0.3}
    if seed % YIELDING == 0:
        material |= {"yield_stress": 300, "tangent_modulus": 4000}
    return {"specimen": specimen, "material": material}


def measure(seed: int) -> Data:
    case, start = random_part(seed), time.process_time()
    try:
        result = run_case(parse_case(case), "solve")
    except ValueError as error:
        return {"seed": seed, "refused": str(error)}
    if result.failure:
        return {"seed": seed, "refused": result.failure}
    record = {"seed": seed, "seconds": time.process_time() - start, "unknowns": result.data["unknowns"]}
    part = parse_case(case)  # its notches, which take as long again, are not compared
    finer = solve(part.solved_body, part.material.build(), factor=1, refinement=FINER, estimate_error=False)
    pairs = list(zip(result.data["steps"][0]["tips"], finer, strict=True))
    for key in KEYS:
        record[key] = [(tip[key], tip[f"{key}_error"], vars(fine)[key]) for tip, fine in pairs]
    return record


def report(records: list[Data]) -> None:
    solved = [record for record in records if "refused" not in record]
    print(f"{len(solved)} of {len(records)} solve, with {np.median([r['unknowns'] for r in solved]):,.0f} unknowns")
    for record in records:
        if "refused" in record:
            print(f"  {record['seed']}: {record['refused']}")
    for label, key, chosen in [
        *(("elastic", key, [r for r in solved if r["seed"] % YIELDING]) for key in KEYS),
        ("yielding", "J", [r for r in solved if not r["seed"] % YIELDING]),
    ]:
        value, error, fine = np.array([tip for record in chosen for tip in record[key]], dtype=float).reshape(-1, 3).T
        miss = np.abs(fine / value - 1)
        print(f"{label} {key}: covered at {(miss <= error).sum()} of {len(miss)} tips", end="; ")
        print(f"median error {np.median(error):.2%}, median miss {np.median(miss):.3%}")


def main(count: int = 500, first: int = 2000) -> None:
    path, seeds = Path("random-parts.jsonl"), range(first, first + count)
    lines = path.read_text().splitlines() if path.exists() else []
    records = {record["seed"]: record for record in map(json.loads, lines)}
    for seed in seeds:
        if seed not in records:
            records[seed] = measure(seed)
            with path.open("a") as file:
                print(json.dumps(records[seed]), file=file)
    report([records[seed] for seed in seeds])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
