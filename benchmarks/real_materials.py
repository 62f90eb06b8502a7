"""The method `curve` against finite elements, on curves and sizes that neither fitted its table nor set its errors.

    python benchmarks/real_materials.py [--cases 204] [--own 6] [--corners] [--store DIR] [--workers N]

Each case is followed on the default mesh to a random J, and every increment is compared. It resumes from its store.
"""

import argparse
import tempfile
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fresh_curves import FRESH

from predictors import predict_curve_J
from predictors.arrays import Floats
from predictors.plates.curve_range import RANGES, REACH, J_scale
from predictors.plates.forms import AnyCurve
from regressions import dump_table
from studies.cases.common.family import Options
from studies.doe.batch import Batches
from studies.doe.engine import Execution
from studies.doe.store import Record
from studies.json_types import JsonObject
from studies.tables.curves.design import STATES, specimen_tables, through_crack
from studies.tables.curves.families import between, rounded
from studies.tables.curves.own import OwnStudy

SHEETS = [(kind, state) for kind in RANGES for state in STATES]
OWN = 1, 2, 5, 6, 9, 10, 0, 3, 4, 7, 8, 11  # the cases that get tables of their own: each specimen, in turn
SHARES = np.linspace(0.3, 1, 8)  # of a case's last load: where a user might ask for J


def fresh_case(number: int, crack: int = 0, on_corner: bool = False) -> JsonObject:
    """Another `crack` gives the same material and specimen with another crack and another last J."""
    (kind, state), random = SHEETS[number % len(SHEETS)], np.random.default_rng([2026, number])
    span, width, material = RANGES[kind], between(random, 20, 500), FRESH[number % len(FRESH)](random)
    aspect = span.aspects and between(random, span.aspects[0], span.aspects[1] * (1.5 if span.long_is_alike else 1))
    random = np.random.default_rng([2026, number, crack + 1])
    ratio = random.uniform(*span.crack_ratios)
    if on_corner:
        width, ratio, aspect = 100.0, random.choice(span.crack_ratios), span.aspects and random.choice(span.aspects)
    data = specimen_tables(kind, state, width, rounded(width * ratio, 6), aspect)
    case = through_crack(data := data | {"material": material})
    end = between(random, 10, REACH) * J_scale(case.plate, case.material.flow_curve.knee)
    return data | {"assessment": {"J_c": rounded(end, 2)}}


@dataclass(frozen=True, eq=False)
class Misses:
    """Of one case, at each increment in the form's range. A miss is the larger of two values over the less, less 1."""

    kind: str
    load: Floats
    load_error: Floats
    J: Floats
    J_error: Floats
    asked: Floats  # the increments nearest to `SHARES`
    plastic: Floats  # whether J is over twice the elastic J
    refused: int


def misses(data: JsonObject, record: Record, tables: Path | None = None) -> Misses:
    case = through_crack(data)
    form = AnyCurve(case.closed_form(Options(tables)), case.material.flow_curve).form
    assert form.is_own == (tables is not None)
    stress, J = (np.array(record["data"][key]) for key in ("stress", "J"))
    found = [form.stress_at(value) for value in J]
    inside = (stress <= form.highest) & np.array([at is not None for at in found])
    load, load_error = np.transpose([at for at, kept in zip(found, inside, strict=True) if kept])
    stress, J = stress[inside], J[inside]
    at = form.predict(stress)
    apart = [np.expm1(abs(np.log(ratio))) for ratio in (load / stress, at.J / J)]
    asked = abs(stress - SHARES[:, None] * stress[-1]).argmin(axis=1)
    return Misses(case.kind, apart[0], load_error, apart[1], at.J_error, asked, 2 * at.J_elastic < J, (~inside).sum())


def percents(values: Floats) -> str:
    return ", ".join(f"{x:.2%}" for x in np.percentile(values, [50, 95, 100]))


def report(name: str, cases: Sequence[Misses]) -> None:
    def joined(key: str, where: str | None = None) -> Floats:
        return np.concatenate([vars(case)[key][vars(case)[where] if where else ...] for case in cases])

    worst = np.array([case.load.max() for case in cases])
    print(
        f"\n{name}: {len(cases)} cases, {len(joined('load'))} increments, {sum(c.refused for c in cases)} out of range"
    )
    print(f"  load at a given J, each case's worst (median, 95%, all): {percents(worst)}")
    print(f"  the load's error covers {np.mean(joined('load') <= joined('load_error')):.1%} of the increments")
    for label, where in ("evenly spread loads", "asked"), ("J over twice the elastic", "plastic"):
        miss, error = joined("J", where), joined("J_error", where)
        print(f"  {label}: J misses by {percents(miss)}; J_error is {np.median(error):.1%} at the median", end="")
        print(f" and covers {np.mean(miss <= error):.1%}")
    print(f"  J within 2%, or its load within 0.5%: {np.mean((joined('J') <= 0.02) | (joined('load') <= 0.005)):.1%}")


def own_tables(batches: Batches, count: int) -> None:
    """A table for each of a few cases, held against that case's crack and two others."""
    same, others = [], []
    for number in OWN[:count]:
        cases = [fresh_case(number, crack) for crack in range(3)]
        study = OwnStudy("own-benchmark", through_crack(cases[0]))
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / f"{study.name}.json").write_text(dump_table(study.make(batches)))
            found = [misses(*pair, Path(folder)) for pair in zip(cases, batches.solve("fresh", cases), strict=True)]
        same, others = [*same, found[0]], [*others, *found[1:]]
        seconds = sum(record["seconds"] for record in batches.stored(study.cases) if record)
        print(f"{study.case.kind}, {study.case.shape.state}: {len(study.cases)} runs, {seconds:.0f} s on one core")
    report("Own tables, at the case's crack", same)
    report("Own tables, at other cracks", others)


def speed() -> None:
    curve, stress = through_crack(fresh_case(1)).material.flow_curve, np.random.default_rng(0).uniform(0, 1, 10**6)
    start = time.process_time()
    predict_curve_J(
        "center-crack", "plane-stress", width=100, crack_length=30, stress=0.8 * curve.knee * stress, curve=curve
    )
    print(f"A million loads, with the reading of the table: {time.process_time() - start:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=204)
    parser.add_argument("--own", type=int, default=6)
    parser.add_argument("--corners", action="store_true", help="put each shape on a corner of its range")
    parser.add_argument("--store", default=".cracktip")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    speed()
    with closing(Batches(Execution(arguments.store, arguments.workers))) as batches:
        if cases := [fresh_case(number, 0, arguments.corners) for number in range(arguments.cases)]:
            found = [misses(*pair) for pair in zip(cases, batches.solve("fresh", cases), strict=True)]
            for kind in RANGES:
                report(kind, [case for case in found if case.kind == kind])
            report("All", found)
        if arguments.own:
            own_tables(batches, arguments.own)


if __name__ == "__main__":
    main()
