"""What must hold of every verdict, on a few of the benchmark's seeded cases: each kind in each kind of metal."""

import runpy
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from studies import parse_case, run_case

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "verdicts.py"))
KINDS, LAWS = BENCHMARK["KINDS"], BENCHMARK["LAWS"]
SOLVED_LAWS = [law for law in LAWS if law != "power-law"]
RIPPLE = 1e-3  # Nothing makes the fitted table of a surface crack's J monotonic: see docs/validation.md.


@pytest.mark.slow
@pytest.mark.parametrize("kind", [pytest.param(x, marks=[pytest.mark.slow] * (x in KINDS[-2:])) for x in KINDS])
def test_the_invariants_hold(kind):
    seeds = range(KINDS.index(kind), len(KINDS) * len(LAWS), len(KINDS))
    measured = [(seed, *each) for seed in seeds for each in BENCHMARK["measures"](seed)]
    broken = [(seed, name, value) for seed, name, value, holds in measured if not holds]
    assert not [each for each in broken if kind in BENCHMARK["PLANE"] or "weaker" not in each[1] or each[2] > RIPPLE]
    tried = Counter(name for _, name, _, _ in measured)
    assert tried["life_stops_at_the_failure_load"] >= 1 and tried["deeper_is_weaker"] >= 3


def solved(case, command="solve"):
    return run_case(parse_case(case | {"solver": {"refinement": 0.6, "estimate_error": False}}), command).data


def metal_and_toughness(seed):
    """Of the benchmark's case of the law with this number. A pure power law is slow to solve, and is left out."""
    case = BENCHMARK["random_case"](len(KINDS) * LAWS.index(SOLVED_LAWS[seed % len(SOLVED_LAWS)]))
    toughness = {"J_c": case["assessment"].pop("J_c")}
    return {"material": case["material"] | case["assessment"], "assessment": toughness}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(SOLVED_LAWS)))
def test_the_invariants_hold_for_a_drawn_part(seed):
    """A strip whose crack starts from a hole. It is held against the same strip with no crack too."""
    random, given = np.random.default_rng(seed), metal_and_toughness(seed)
    radius, length = random.uniform(3, 8), random.uniform(3, 9)

    def strip(length, **assessment):
        outline = [{"at": [-25, -70], "edge": "ends"}, [25, -70], {"at": [25, 70], "edge": "ends"}, [-25, 70]]
        part = {"kind": "part", "state": ["plane-stress", "plane-strain"][seed % 2], "outline": outline}
        part |= {"holes": [{"centre": [0, 0], "radius": radius}], "loads": [{"set": "ends", "pressure": -1}]}
        part["cracks"] = [{"points": [[radius, 0], [radius + length, 0]]}]
        return given | {"specimen": part, "assessment": given["assessment"] | assessment, "load": {"factor": 10}}

    own = solved(strip(length))["failure_factor"]
    assert solved(strip(1.3 * length))["failure_factor"] < own
    assert solved(strip(length, J_c=0.7 * given["assessment"]["J_c"]))["failure_factor"] <= own * (1 + 1e-6)
    if metal := parse_case(strip(length)).criteria.metals.get(""):
        assert own < 2 / 3**0.5 * metal.flow_stress * (1 - radius / 25)
    cyclic = {"load": {"maximum": 0.9 * own, "ratio": 0}, "fatigue": BENCHMARK["PARIS"], "growth": {"extension": 7}}
    life = solved(strip(length) | cyclic, "life")
    assert life["stop"] in ("J_c", "net-section-collapse")
    # A limit load on so coarse a mesh is uneven from one length to the next.
    assert solved(strip(life["crack_length"]))["failure_factor"] == pytest.approx(0.9 * own, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "kind"), list(enumerate(("butt-joint", "t-joint"), start=2)))
def test_a_joint_is_weaker_with_a_crack_and_weaker_still_with_a_deeper_one(seed, kind):
    joint = {"specimen": {"kind": kind, "thickness": 10, "weld_size": 3 * seed - 4}, "load": {"stress": 10}}
    joint |= metal_and_toughness(seed)
    shallow, deep = (solved(joint | {"crack": {"notch": "toe-left", "depth": a}})["failure_stress"] for a in (1.5, 3))
    flow_stress = parse_case(joint | {"crack": {"notch": "toe-left"}}).criteria.metals[""].flow_stress
    assert deep < shallow < 2 / 3**0.5 * flow_stress
