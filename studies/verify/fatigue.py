"""Fatigue: exact integrals, the standard's example, a file's own statistics, and measured lives."""

import math
import tempfile
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from studies.json_types import JsonObject, JsonView
from studies.verify.entry import Comparison, Context, Entry, Evidence

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VIRKLER = {
    "specimen": {"kind": "center-crack", "width": 152.4, "crack_length": 18},
    "load": {"maximum": 60.35, "ratio": 0.2},
}
SKEWED = "The measured lives have a shorter lower tail than a lognormal, and the fitted median is 3 to 4% short."
INTEGRATION_ERROR = 4e-5  # of a life, as measured against Paris's exact integral


def _life(case: JsonObject) -> JsonView:
    from studies.cases.kinds import parse_case, run_case

    return run_case(parse_case(case), "life").data


def _reduce(record: Path, case: JsonObject, cycles: tuple[str, ...] = (), **method: Any) -> JsonView:
    from studies.laboratory.rates import Method
    from studies.laboratory.reduce import run_reduce
    from studies.readers.records.columns import Choices

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.toml"
        path.write_text("".join(f"{name}.{k} = {v!r}\n" for name, keys in case.items() for k, v in keys.items()))
        return run_reduce([record], [path], Choices(cycles), Method(**method)).data


def _paris(context: Context) -> Evidence:
    def exact(span: float, n: float, C: float) -> float:  # in metres, from 1 to 10 mm
        return float((1e-3 ** (1 - n / 2) - 1e-2 ** (1 - n / 2)) / (C * (span * math.sqrt(math.pi)) ** n * (n / 2 - 1)))

    def life(load: JsonObject, n: float, C: float, rate_unit: str = "m/cycle", k_unit: str = "MPa*m^0.5") -> int:
        law = {"C": C, "n": n, "rate_unit": rate_unit, "k_unit": k_unit, "final_crack_length": 20}
        plate = {"kind": "center-crack", "width": 1e6, "crack_length": 2}
        return _life({"specimen": plate, "load": load, "fatigue": law})["cycles"]

    steady, inch_C = {"maximum": 100, "ratio": 0}, 1e-11 / 0.0254 * (6.894757293 * math.sqrt(0.0254)) ** 3
    history = {"history": [10, 100, 40, 70], "scale": 1}  # one cycle of 90 MPa and one of 30
    lives = {
        "n = 3": (life(steady, 3, 1e-11), exact(100, 3, 1e-11)),
        "n = 4.5": (life(steady, 4.5, 1e-13), exact(100, 4.5, 1e-13)),
        "n = 3, in inches and ksi": (life(steady, 3, inch_C, "in/cycle", "ksi*in^0.5"), exact(100, 3, 1e-11)),
        "n = 3, a history": (life(history, 3, 1e-11), exact(((90**3 + 30**3) / 2) ** (1 / 3), 3, 1e-11)),
    }
    return Evidence([Comparison(label, *pair, 0.001, "cycles") for label, pair in lives.items()])


def _rainflow(context: Context) -> Evidence:
    from predictors.fatigue import count_cycles

    cycles, published = count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2]), {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    counts = {f"range {r}": (float(cycles.count[cycles.range == r].sum()), n) for r, n in published.items()}
    counts["all ranges"] = float(cycles.count.sum()), 4.0
    return Evidence([Comparison(label, *pair, 1e-12, "cycles", relative=False) for label, pair in counts.items()])


def _rpc(context: Context) -> Evidence:
    from studies.readers.rpc import RpcTable

    table, comparisons = RpcTable("SignalExample.rsp", context.file("histories/SignalExample.rsp").read_bytes()), []
    for number, column in zip(table.numeric, table.pick(*table.numeric), strict=True):
        stated = table.header[f"NCODE_STAT1_CHAN_{number}"].split(",")
        step = float(table.header[f"SCALE.CHAN_{number}"])
        values = column.values
        ours = {"max": float(values.max()), "min": float(values.min()), "mean": float(values.mean())}
        for (name, value), text in zip(ours.items(), stated, strict=False):
            comparisons.append(Comparison(f"{column.name}, {name}", value, float(text), 1.5 * step, column.unit, False))
    return Evidence(comparisons, notes=["The tolerance is one and a half steps of the file's 16-bit integers."])


def _virkler(context: Context) -> Evidence:
    from studies.readers import read_table

    path = context.file("virkler.csv")
    table, comparisons, curves = read_table(path), [], []
    for label, first in (("odd", 0), ("even", 1)):
        names = table.names[1:]
        law = tomllib.loads(_reduce(path, VIRKLER, tuple(names[first::2]))["case_text"])["fatigue"]
        law["scatter"]["percentiles"] = percents = list(range(1, 100))
        found = _life({**VIRKLER, "fatigue": law | {"final_crack_length": 99.6}})
        predicted = np.array([row["cycles"] for row in found["percentiles"]])
        measured = np.sort([column.values[-1] for column in table.pick(*names[1 - first :: 2])])
        curves.append((label, predicted, measured))
        for percent, why in ((50, ""), (10, SKEWED), (90, SKEWED)):
            pair = float(predicted[percent - 1]), float(np.percentile(measured, percent))
            error = INTEGRATION_ERROR * pair[0] + 1  # as it is rounded
            name = f"fitted on {label}: {percent}% life"
            comparisons.append(Comparison(name, *pair, 0.05, "cycles", why=why, error=error))
        inside = float(np.mean((measured >= predicted[4]) & (measured <= predicted[94])))
        margin = 2 * math.sqrt(0.9 * 0.1 / len(measured))  # two standard errors of a share of 34
        comparisons.append(Comparison(f"fitted on {label}: share inside 5 to 95%", inside, 0.9, margin, relative=False))

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        for colour, (label, predicted, measured) in zip(("C0", "C1"), curves, strict=True):
            axes.plot(predicted, percents, colour, label=f"predicted from the {label} specimens")
            ranks = 100 * (np.arange(len(measured)) + 0.5) / len(measured)
            axes.plot(measured, ranks, f"{colour}o", markersize=4, label="measured on the others")
        axes.set(xlabel="cycles from 9 to 49.8 mm", ylabel="% of specimens")
        axes.legend()

    return Evidence(comparisons, draw, ["The panel's width is not in the sources read; 152.4 mm is assumed."])


def _compact_record(context: Context) -> Evidence:
    specimen = {"kind": "compact-tension", "width": 40, "thickness": 10, "crack_length": 12}
    case = {"specimen": specimen, "load": {"maximum": 9806.65, "ratio": 0.1}}
    found = _reduce(context.file("records/ct_specimen_1.txt"), case, lowest=30.17, highest=57.89)
    comparisons = [
        Comparison(f"da/dN at ΔK = {K}", found["C"] * K ** found["n"], 4.1937e-12 * K**3.1865, 0.05, "m/cycle")
        for K in (31, 42, 57)
    ]
    note = f"Our n is {found['n']:.3f} and the source's 3.187. It gives no unit for C; mm/cycle is assumed."
    return Evidence(comparisons, notes=[note])


ENTRIES = [
    Entry(
        "paris",
        "Paris's law against its integral",
        "fatigue",
        "exact",
        "A centre crack in a very wide plate grows from 2 to 20 mm.",
        "The closed-form integral of da/dN = C·(Δσ·√(πa))ⁿ",
        _paris,
    ),
    Entry(
        "rainflow",
        "Rainflow counting",
        "fatigue",
        "exact",
        "The nine-point history of the standard, with its residue as half cycles.",
        "ASTM E1049-85, the rainflow example, as transcribed in the tests of the Python package rainflow",
        _rainflow,
    ),
    Entry(
        "rpc",
        "An RPC III history",
        "fatigue",
        "program",
        "Five channels, decoded and set against the statistics that the writing program put in the header.",
        "SignalExample.rsp, written by nCode; GitHub galuszkm/RPC3",
        _rpc,
        needs_reference=True,
    ),
    Entry(
        "compact-record",
        "Paris constants from a compact specimen",
        "fatigue",
        "program",
        "A measured record, reduced over the range of ΔK that its source fitted.",
        "GitHub tepemokD/fcgr_processing, CT specimen 1",
        _compact_record,
        needs_reference=True,
    ),
    Entry(
        "virkler",
        "Virkler's 68 panels",
        "fatigue",
        "test",
        "C, n and their scatter are fitted to 34 centre-cracked 2024-T3 panels and predict the lives of the other 34.",
        "Virkler, Hillberry and Goel, J. Eng. Mater. Technol. 101 (1979) 148, through the R package BaPreStoPro",
        _virkler,
        needs_reference=True,
    ),
]
