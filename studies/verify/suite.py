"""Running the entries, and reporting them."""

import importlib
import pkgutil
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import studies.verify
from caveats import Caveat
from spelling.hints import nearest
from studies.json_types import JsonObject
from studies.output.figures import render_png
from studies.output.report import render_page
from studies.output.result import Listing, Result
from studies.verify.entry import Comparison, Context, Convergence, Entry, Unavailable
from studies.verify.expected import with_expected

METHODS = {
    "solver": "The solver",
    "plates": "1. Elastoplastic J of cracked plates: f1 and ψ",
    "surface": "2. Surface cracks under biaxial load: β and γ",
    "notches": "3. Sharp V-notches: Wσ and Wτ",
    "energy": "4. Accumulated strain energy density at welds",
    "fatigue": "5. Crack growth under irregular load",
    "assessment": "Whole assessments",
}
KINDS = {
    "exact": ("Checks against exact solutions", "exact", "These show that the equations are solved correctly."),
    "program": (
        "Comparisons with other programs",
        "computed",
        "Figures that others computed, and our tables against fresh finite elements. Both sides have errors.",
    ),
    "test": ("Comparisons with tests", "measured", "Only these say how well a method describes a real part."),
}
VERDICTS = "fail", "differs", "pass", "skipped"  # an entry has the first that any of its comparisons has


@dataclass(frozen=True)
class Outcome:
    entry: Entry
    verdict: str
    reason: str = ""  # why it was skipped or could not be computed
    comparisons: Sequence[Comparison] = ()
    convergence: Sequence[Convergence] = ()
    notes: Sequence[str] = ()
    image: bytes = b""
    seconds: float = 0.0

    @property
    def misses(self) -> list[Comparison]:
        return [row for row in self.comparisons if not row.within_tolerance]

    @property
    def drifts(self) -> list[str]:
        return [f"{row.label}: {row.drift}" for row in self.comparisons if row.drift]

    @property
    def reasons(self) -> list[str]:
        """Why values differ, as sentences."""
        whys = dict.fromkeys(row.why.rstrip(".") for row in self.misses if row.why)
        return [f"{why[0].upper() if why[1:2].isalpha() or why[:2] == 'a ' else why[0]}{why[1:]}." for why in whys]

    def record(self) -> JsonObject:
        entry = self.entry
        return {
            "name": entry.name,
            "title": entry.title,
            "method": entry.method,
            "against": entry.against,
            "problem": entry.problem,
            "source": entry.source,
            "verdict": self.verdict,
            "reason": self.reason,
            "comparisons": [_record(row) for row in self.comparisons],
            "convergence": [asdict(c) | {"order": c.order, "extrapolated": c.extrapolated} for c in self.convergence],
            "notes": self.notes,
            "seconds": self.seconds,
        }


def _record(row: Comparison) -> JsonObject:
    # A run estimates no errors: the recorded ones are the tolerances of the expected values.
    given = {key: value for key, value in asdict(row).items() if key not in ("error", "reference_error")}
    return given | {"difference": row.difference, "drift": row.drift, "verdict": row.verdict}


def all_entries() -> list[Entry]:
    names = [module.name for module in pkgutil.iter_modules(studies.verify.__path__)]
    modules = [importlib.import_module(f"studies.verify.{name}") for name in names]
    entries = [entry for module in modules if hasattr(module, "ENTRIES") for entry in module.ENTRIES]
    return sorted(entries, key=lambda entry: list(METHODS).index(entry.method))


def select(only: Sequence[str], full: bool) -> list[Entry]:
    """`only` names entries or methods. An entry asked for by name runs even if it is not in the quick set."""
    entries = all_entries()
    names = [*METHODS, *(entry.name for entry in entries)]
    if unknown := [name for name in only if name not in names]:
        raise ValueError(f"--only: there is no entry '{unknown[0]}': {nearest(unknown[0], names)}")
    return [e for e in entries if e.name in only or ((full or e.quick) and (not only or e.method in only))]


def run_entry(entry: Entry, context: Context, draw: bool = True) -> Outcome:
    if entry.needs_reference and context.reference is None:
        return Outcome(entry, "skipped", "It needs the folder of reference data: give --reference.")
    start = time.perf_counter()
    try:
        evidence = entry.run(context)
        rows = with_expected(entry.name, context.full, evidence.comparisons)
        verdict = min((row.verdict for row in rows), key=VERDICTS.index)
        image = render_png(evidence.draw or partial(_differences, rows), dpi=90) if draw else b""
    except Unavailable as reason:
        return Outcome(entry, "skipped", str(reason))
    except Exception as error:  # a broken solver may fail in any way, and that is a verdict
        return Outcome(entry, "fail", f"It could not be computed: {type(error).__name__}: {error}")
    seconds = time.perf_counter() - start
    return Outcome(entry, verdict, "", rows, evidence.convergence, evidence.notes, image, seconds)


def _differences(comparisons: Sequence[Comparison], figure: Figure) -> None:
    shares = np.array([row.difference / (row.tolerance or 1e-300) for row in comparisons])
    axes, labelled = figure.subplots(), len(shares) <= 20
    figure.set_size_inches(7.5, min(1.2 + 0.25 * len(shares), 4.8))
    axes.axvspan(-1, 1, color="C2", alpha=0.12)
    axes.scatter(np.clip(shares, -20, 20), range(len(shares)), c=np.where(abs(shares) <= 1, "C0", "C3").tolist())
    axes.set_yticks(range(len(shares)) if labelled else [], [row.label for row in comparisons] if labelled else [])
    axes.set(xlabel="difference / tolerance", ylim=(len(shares) - 0.5, -0.5))


def verify(entries: Sequence[Entry], context: Context, progress: Callable[[str, float], None]) -> Result:
    outcomes = []
    for number, entry in enumerate(entries):
        progress(entry.name, number / len(entries))
        outcomes.append(run_entry(entry, context))
    counts = {verdict: sum(outcome.verdict == verdict for outcome in outcomes) for verdict in VERDICTS}
    title = f"cracktip verification report ({'full' if context.full else 'quick'} set)"
    values = {"outcomes": outcomes, "counts": counts, "methods": METHODS, "kinds": KINDS, "full": context.full}

    def write(path: Path) -> None:
        path.write_text(render_page("verification.html", title, **values), encoding="utf-8")

    rows = [
        {"entry": o.entry.name, "method": o.entry.method, "against": o.entry.against, "verdict": o.verdict}
        | {"values": len(o.comparisons), "outside": len(o.misses), "drifted": len(o.drifts)}
        for o in outcomes
    ]
    failed = [outcome.entry.name for outcome in outcomes if outcome.verdict == "fail"]
    notes = [f"{o.entry.name} has drifted. {o.drifts[0]}." for o in outcomes if o.drifts]
    notes.append("{pass} pass, {differs} differ for a stated reason, {fail} fail, {skipped} skipped.".format(**counts))
    return Result(
        title,
        {"full": context.full, "counts": counts, "entries": [outcome.record() for outcome in outcomes]},
        [
            Caveat("skipped" if o.verdict == "skipped" else "method", f"{o.entry.name}: {o.reason}")
            for o in outcomes
            if o.reason
        ],
        f"verification failed: {', '.join(failed)}" if failed else None,
        notes,
        [Listing("entries", rows, most_printed=len(rows))],
        files={"report.html": write},
    )
