"""What must hold of every verdict, on seeded random cases of every built-in cracked specimen and every kind of metal.

    python benchmarks/verdicts.py invariants COUNT [FIRST_SEED]   # by closed forms
    python benchmarks/verdicts.py solved COUNT [FIRST_SEED]       # `predict` against `solve`

The tests run a few of the same cases.
"""

import copy
import json
import math
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from studies.cases.kinds import parse_case, run_case

Case = dict[str, Any]
PLANE = "center-crack", "edge-crack", "clamped", "bent", "compact-tension", "three-point-bend"
KINDS = *PLANE, "surface-crack", "axial", "circumferential"
LAWS = "elastic", "perfectly-plastic", "bilinear", "ramberg-osgood", "power-law", "measured"
# So slow that even at the highest loads no one cycle grows a crack far.
PARIS = {"C": 1e-16, "n": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
WIDTH, THICKNESS = 100.0, 10.0
# The crack ratios at which a closed form ends, or hands over to another.
EDGES = {"center-crack": (0.05, 0.7), "edge-crack": (0.05, 0.7), "compact-tension": (0.4,)}


def _material(law: str, random: np.random.Generator) -> tuple[Case, Case]:
    """With what [assessment] says of its strength."""
    yields, gain = random.uniform(250, 700), random.uniform(1.1, 1.5)
    material: Case = {"youngs_modulus": 205e3, "poisson_ratio": 0.3}
    if law == "measured":
        start = yields / 205e3 + random.choice([0.0005, 0.015])
        strains = np.linspace(start, 0.12, 12)
        stresses = yields * (gain - (gain - 1) * ((0.12 - strains) / (0.12 - start)) ** 2.5)
        points = [[0, 0], [yields / 205e3, yields], *np.column_stack([strains, stresses]).tolist()]
        return material | {"curve": points, "curve_kind": "engineering"}, {}
    if law == "elastic":
        return material, {}
    material["yield_stress"] = yields
    if law == "bilinear":
        material["tangent_modulus"] = random.uniform(800, 5000)
    elif law != "perfectly-plastic":
        material |= {"law": law, "hardening_exponent": random.uniform(5, 15), "alpha": 1.0}
    return material, {"tensile_strength": gain * yields} if random.random() < 0.6 else {}


def random_case(seed: int) -> Case:
    """Its load is 1, in the first key of [load]. Any other load is held."""
    random, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    material, strength = _material(LAWS[seed // len(KINDS) % len(LAWS)], random)
    load: Case = {"force" if kind in PLANE[4:] else "pressure" if kind == "axial" else "stress": [1.0]}
    if kind in PLANE:
        low = 0.25 if kind == "compact-tension" else 0.03 if kind != "three-point-bend" else 0.07
        specimen: Case = {"kind": "edge-crack" if kind in ("clamped", "bent") else kind, "width": WIDTH}
        specimen |= {"crack_length": WIDTH * random.uniform(low, 0.75)}
        specimen |= {"state": str(random.choice(["plane-stress", "plane-strain"]))}
        specimen |= {"thickness": THICKNESS} if kind in PLANE[4:] else {"height": WIDTH * random.uniform(2, 4)}
        specimen |= {"three-point-bend": {"span": 4 * WIDTH}, "clamped": {"ends": "clamped"}}.get(kind, {})
        load |= {"mode": "bending"} if kind == "bent" else {}
    else:
        depth = THICKNESS * random.uniform(0.1, 0.75)
        specimen = {"thickness": THICKNESS, "crack_depth": depth, "crack_half_length": depth / random.uniform(0.15, 1)}
        if kind == "surface-crack":
            width = specimen["crack_half_length"] * random.uniform(5, 20) + 4 * THICKNESS
            specimen |= {"kind": kind, "width": width, "height": 3 * width}
            load |= {"bending_ratio": float(random.choice([0, 0.5]))}
        else:
            radius = THICKNESS * math.exp(random.uniform(math.log(5), math.log(50)))
            side = str(random.choice(["inside", "outside"]))
            specimen |= {"kind": "pipe", "inner_radius": radius, "orientation": kind, "side": side}
        if kind == "circumferential" and random.random() < 0.5:
            load = {"bending_stress": [1.0], "pressure": 80 * THICKNESS / specimen["inner_radius"]}
        if random.random() < 0.2:
            load["face_stress"] = [random.uniform(30, 150)]
    assessment = {"J_c": math.exp(random.uniform(math.log(3), math.log(400))), **strength}
    return {"specimen": specimen, "material": material, "load": load, "assessment": assessment}


def changed(case: Case, table: str, **keys: Any) -> Case:
    other = copy.deepcopy(case)
    other.setdefault(table, {}).update(keys)
    return other


def failure(case: Case) -> tuple[float, float] | None:
    """The failure load by closed forms and its error, or None if they give none."""
    from assessments.failure import failure_of
    from studies.cases.common.family import Options

    checked = parse_case(case)
    driver = checked.closed_form(Options())
    verdict = None if driver.outside() else failure_of(driver, checked.criteria)[0]
    return None if verdict is None or verdict.failure is None else (verdict.failure, verdict.lowest.error or 0.0)


def _sized(case: Case, scale: float) -> Case:
    key = "crack_length" if "crack_length" in case["specimen"] else "crack_depth"
    return changed(case, "specimen", **{key: scale * case["specimen"][key]})


def _rise(own: tuple[float, float], other: tuple[float, float] | None) -> float | None:
    """By how much the other load is the higher."""
    return None if other is None or not own[0] else other[0] / own[0] - 1


def life_stops_at_the_failure_load(case: Case, own: tuple[float, float]) -> float | None:
    (key, _), *held = case["load"].items()
    peak = 0.8 * own[0]
    cycled = {"cycled": key} if case["specimen"]["kind"] == "pipe" else {}
    cyclic = case | {"load": dict(held) | cycled | {"maximum": peak, "ratio": 0.1}, "fatigue": PARIS}
    life = run_case(parse_case(changed(cyclic, "solver", estimate_error=False)), "life").data
    if life["stop"] not in ("J_c", "net-section-collapse") or life["method"] == "finite-elements":
        return None
    sizes = {name: life[name] for name in case["specimen"] if name.startswith("crack_")}
    at_the_end = failure(changed(case, "specimen", **sizes))
    return None if at_the_end is None else abs(at_the_end[0] / peak - 1)


def deeper_is_weaker(case: Case, own: tuple[float, float]) -> float | None:
    return _rise(own, failure(_sized(case, 1.1)))


def more_brittle_is_weaker(case: Case, own: tuple[float, float]) -> float | None:
    return _rise(own, failure(changed(case, "assessment", J_c=0.8 * case["assessment"]["J_c"])))


def more_opening_load_is_weaker(case: Case, own: tuple[float, float]) -> float | None:
    if "crack_depth" in case["specimen"]:
        return _rise(own, failure(changed(case, "load", residual_stress=40.0)))
    return _rise(own, failure(changed(case, "load", residual_stress=40.0))) if "stress" in case["load"] else None


def K_c_is_J_c(case: Case, own: tuple[float, float]) -> float | None:
    modulus = 205e3 / (1 if case["specimen"].get("state") == "plane-stress" else 0.91)
    keys = {key: value for key, value in case["assessment"].items() if key != "J_c"}
    rise = _rise(own, failure(case | {"assessment": keys | {"K_c": math.sqrt(modulus * case["assessment"]["J_c"])}}))
    return None if rise is None else abs(rise)


def no_jump_at_an_edge(case: Case, own: tuple[float, float]) -> float | None:
    """What the jump is beyond the errors of its two sides."""
    jumps = []
    for ratio in EDGES.get(case["specimen"]["kind"], ()):
        sides = [failure(changed(case, "specimen", crack_length=WIDTH * ratio * step)) for step in (0.9999, 1.0001)]
        if sides[0] and sides[1]:
            jumps.append(abs(sides[1][0] / sides[0][0] - 1) - sides[0][1] - sides[1][1])
    return max(jumps, default=None)


def below_the_uncracked_body(case: Case, own: tuple[float, float]) -> float | None:
    """The uncracked body's load is that of the textbooks, at the tensile strength and in plane strain."""
    metals, specimen = parse_case(case).criteria.metals, case["specimen"]
    if not metals:
        return None
    strength, key = metals[""].tensile_strength or metals[""].yield_stress, next(iter(case["load"]))
    if key == "pressure":  # Zhu and Leis's burst pressure with no hardening, which is their highest
        return own[0] / (1.0774 * strength * THICKNESS / (specimen["inner_radius"] + THICKNESS / 2)) - 1
    shape = {"force": WIDTH * THICKNESS / 4 * 1.1, "bending_stress": 1.7, "stress": 1.0}[key]
    return own[0] / (2 / math.sqrt(3) * strength * shape * (1.5 if "mode" in case["load"] else 1)) - 1


# Each gives a number that must not be above its tolerance, or None where it does not apply.
INVARIANTS: dict[Callable[[Case, tuple[float, float]], float | None], float] = {
    life_stops_at_the_failure_load: 0.005,
    deeper_is_weaker: 1e-4,
    more_brittle_is_weaker: 1e-4,
    more_opening_load_is_weaker: 1e-4,
    K_c_is_J_c: 1e-9,
    no_jump_at_an_edge: 0.0,
    below_the_uncracked_body: 0.0,
}


def measures(seed: int) -> Iterator[tuple[str, float, bool]]:
    """The name of each invariant that applies to this seed's case, its number, and whether that is within tolerance."""
    case = random_case(seed)
    own = failure(case)
    for invariant, tolerance in INVARIANTS.items() if own and own[0] else ():
        value = invariant(case, own)
        if value is not None:
            yield invariant.__name__, value, value <= tolerance


def invariants(seeds: range) -> None:
    tried, worst, broken = Counter[str](), dict[str, float](), Counter[str]()
    for seed in seeds:
        for name, value, holds in measures(seed):
            tried[name], worst[name] = tried[name] + 1, max(worst.get(name, -math.inf), value)
            if not holds:
                broken[name] += 1
                print(f"seed {seed}: {name} is off by {value:.2%}", flush=True)
    for name, count in tried.items():
        print(f"{name}: {count - broken[name]} of {count} hold; the worst is {worst[name]:.3%}")


def solved(seeds: range) -> None:
    """One line of JSON for each case, and then how the failure and collapse loads differ."""
    rows = []
    for seed in seeds:
        case = random_case(seed)
        key = next(iter(case["load"]))
        name = "factor" if case["specimen"]["kind"] == "pipe" else key
        case["load"][key] = [0.05 * (failure(case) or [100])[0]]
        case["assessment"]["limit_load"] = "yield_stress" in case["material"] or "curve" in case["material"]
        try:
            predicted, solved = (run_case(parse_case(case), command).data for command in ("predict", "solve"))
        except ValueError as error:
            print(f"seed {seed}: {error}", flush=True)
            continue
        row: Case = {"seed": seed, "kind": KINDS[seed % len(KINDS)], "limited_by": solved.get("limited_by")}
        for way in ("failure", "collapse"):
            if predicted.get(f"{way}_{name}") and solved.get(f"{way}_{name}"):
                errors = [side[f"{way}_{name}_error"] or 0.0 for side in (predicted, solved)]
                row[way] = predicted[f"{way}_{name}"] / solved[f"{way}_{name}"] - 1, *errors
        rows.append(row)
        print(json.dumps(row), flush=True)
    for way in ("failure", "collapse"):
        for group, own in (("plane", True), ("surface", False)):
            found = np.array([row[way] for row in rows if way in row and (row["kind"] in PLANE) == own]).reshape(-1, 3)
            if len(found):
                alone, both = (np.abs(found[:, 0]) <= found[:, 1:end].sum(axis=1) for end in (2, 3))
                print(
                    f"{way}, {group}: {len(found)} cases, from {found[:, 0].min():+.1%} to {found[:, 0].max():+.1%}, "
                    f"{np.median(np.abs(found[:, 0])):.1%} at the median; within predict's error in {alone.sum()}, "
                    f"and within both errors in {both.sum()}"
                )


if __name__ == "__main__":
    first = int(sys.argv[3]) if len(sys.argv) > 3 else 0
    {"invariants": invariants, "solved": solved}[sys.argv[1]](range(first, first + int(sys.argv[2])))
