"""What must hold of every verdict, on a few of the benchmark's seeded cases: each kind in each kind of metal."""

import runpy
from collections import Counter
from pathlib import Path

import pytest

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "verdicts.py"))
KINDS, LAWS = BENCHMARK["KINDS"], BENCHMARK["LAWS"]
RIPPLE = 1e-3  # Nothing makes the fitted table of a surface crack's J monotonic: docs/verdicts.md has its ripples.


@pytest.mark.parametrize("kind", [pytest.param(x, marks=[pytest.mark.slow] * (x in KINDS[-2:])) for x in KINDS])
def test_the_invariants_hold(kind):
    seeds = range(KINDS.index(kind), len(KINDS) * len(LAWS), len(KINDS))
    measured = [(seed, *each) for seed in seeds for each in BENCHMARK["measures"](seed)]
    broken = [(seed, name, value) for seed, name, value, holds in measured if not holds]
    assert not [each for each in broken if kind in BENCHMARK["PLANE"] or "weaker" not in each[1] or each[2] > RIPPLE]
    tried = Counter(name for _, name, _, _ in measured)
    assert tried["life_stops_at_the_failure_load"] >= 1 and tried["deeper_is_weaker"] >= 3
