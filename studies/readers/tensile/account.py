"""The account of a tensile curve in a result: one line, its warnings, and the record against what was used."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from caveats import Caveat
from predictors.tensile.curve import CleanCurve
from predictors.tensile.hardening import PROOF_STRAIN, flow_curve, true_curve
from studies.output.labels import literal
from studies.schema.curves import Pairs, origin_of
from studies.schema.plausible import doubt_of_strength
from studies.schema.readings import Reading

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FALL = 0.02  # of the stress: a lesser one is scatter


def tensile_reading(key: str, raw: Pairs, curve: CleanCurve, modulus: float, kind: str | None) -> Reading:
    origin = origin_of(raw)
    name = origin.file or key
    plastic, flow = flow_curve(*true_curve(curve.strain, curve.stress, kind == "engineering"), modulus)
    proof = float(np.interp(PROOF_STRAIN, plastic, flow))
    own = list(curve.warnings)
    if doubt := doubt_of_strength(proof, modulus):
        text = f"a proof stress of {proof:.4g} MPa is {doubt[0]}; if the stresses are in {doubt[1]}, give that unit"
        own.append(Caveat("implausible", text))
    if flow[0] < 0.3 * proof:
        text = f"it yields at {flow[0]:.3g} MPa, far below its proof stress of {proof:.4g}; does it start with a toe?"
        own.append(Caveat("implausible", text))
    if kind == "engineering" and curve.strain[-1] > 1:
        text = f"the stress still rises at a strain of {curve.strain[-1]:.3g}; are the strains percentages?"
        own.append(Caveat("implausible", text))
    if kind == "true" and curve.necks:
        text = (
            'the stress falls gradually past its peak, as an engineering stress does, though curve_kind is "true"; '
            "it was used as true stress up to that peak"
        )
        own.append(Caveat("contradiction", text))
    own += _falls(raw, curve, modulus, kind, typed=not origin.file)
    warnings = [*origin.warnings, *(warning.prefixed(name) for warning in own)]
    draw = partial(_draw, name, raw, curve, modulus, kind)
    if not origin.file:
        return Reading("", "", warnings, draw if curve.changes else None)
    changes = [*curve.changes, *([f"points past the highest stress left out ({curve.tail:,})"] if curve.tail else [])]
    parts = [
        origin.taken,
        f"{kind} stress against {'plastic ' if origin.strain == 'plastic' else ''}strain",
        f"yield stress {flow[0]:.4g} MPa and 0.2% proof stress {proof:.4g} MPa (both true), modulus {modulus:.0f} MPa"
        + (f" (the test's own is {curve.slope:.0f})" if curve.slope else ""),
        ", ".join(changes) or "nothing corrected",
    ]
    if curve.strength and kind == "engineering":
        parts.insert(3, f"tensile strength {curve.strength:.4g} MPa, from the highest load")
    return Reading(origin.file, "; ".join(parts), warnings, draw)


def _falls(raw: Pairs, curve: CleanCurve, modulus: float, kind: str | None, typed: bool) -> list[Caveat]:
    """A law may not soften, so a dip is levelled and what follows the peak is left out. A file's line tells of that."""
    strain, stress = true_curve(curve.strain, curve.stress, kind == "engineering")
    highest, found = np.maximum.accumulate(stress), []
    depth = np.where(strain - stress / modulus > PROOF_STRAIN, 1 - stress / np.maximum(highest, 1e-9), 0)
    if depth.max() > FALL:
        at = int(np.argmax(depth))
        text = f"the true stress falls from {highest[at]:.4g} to {stress[at]:.4g} MPa at a strain of {strain[at]:.3g}"
        found.append(Caveat("corrected", f"{text}. A material that softens has no one J, so the dip was levelled"))
    last, peak = max(raw)[1], max(point[1] for point in raw)
    if typed and kind == "true" and not curve.necks and last < (1 - FALL) * peak:
        text = f"the true stress falls from its peak of {peak:.4g} to {last:.4g} MPa"
        found.append(Caveat("skipped", f"{text}. A material that softens has no one J, so the curve ends at that peak"))
    return found


def _draw(name: str, raw: Pairs, curve: CleanCurve, modulus: float, kind: str | None, figure: "Figure") -> None:
    plastic, flow = flow_curve(*true_curve(curve.strain, curve.stress, kind == "engineering"), modulus)
    strain, stress = np.append(0, plastic + flow / modulus), np.append(0, flow)
    if kind == "engineering":  # back again, so that the two can be compared
        strain, stress = np.expm1(strain), stress / np.exp(strain)
    x, y = np.transpose(raw)
    figure.set_size_inches(10, 4.4)
    whole, start = figure.subplots(1, 2, sharey=True)
    for axes in (whole, start):
        axes.plot(x, y, ".-", color="0.6", ms=3, lw=0.5, label="as recorded")
        axes.plot(strain, stress, label="used")
        axes.plot(strain[1], stress[1], "o", label=f"yield, {stress[1]:.4g} MPa")
        axes.set(xlabel="strain")
    yielded = x[np.argmax(y >= stress[1])]
    reach = min(1.5 * max(yielded, strain[1]) + 3 * PROOF_STRAIN, max(x.max(), strain[-1]))
    start.set(xlim=(min(x[0], 0) - 0.03 * reach, reach), title="Near yield")
    whole.set(ylabel=f"{kind} stress, MPa", title=literal(name))
    whole.legend()
