"""A calibration as a result shows it, and `calibrate`, which has no joint to solve."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from fem.materials import Chaboche
from predictors.notches.strain_life import CONFIDENCE, Calibration
from studies.cases.notches.material import NotchMaterial
from studies.json_types import JsonObject, JsonView, finite_or_none
from studies.output.notch_plots import calibration
from studies.output.result import Listing, Result
from studies.schema.document import as_data
from studies.schema.readings import with_readings
from studies.schema.section import Section, validate

UNITS = {"strain_amplitude": "%", "stress_amplitude": "MPa", "work_per_cycle": "MPa", "work_to_failure": "MPa"}


class CalibratedMetal(Chaboche):
    """Chaboche's law, with the [material] table that gives both it and its critical work.

    It is no dataclass of its own, so that `replace` cannot part the law from the work that was fitted to it.
    """

    def __init__(self, law: Chaboche, table: JsonObject) -> None:
        voce = law.saturation_stress, law.saturation_rate
        super().__init__(law.youngs_modulus, law.poisson_ratio, law.yield_stress, law.back_stresses, *voce)
        self.table = table


class OneMetal(Section):
    material: NotchMaterial


def calibrate_metal(material: JsonView, folder: Path = Path()) -> tuple[CalibratedMetal, Result]:
    """From a [material] table that has `strain_life`."""
    checked = validate(OneMetal, {"material": material}, folder)
    if (fit := checked.material.calibrated) is None:
        raise ValueError("there is no strain_life to calibrate on; `cracktip init calibrated-joint` has one")
    result = replace(account("metal", fit), inputs=as_data(checked))
    metal = CalibratedMetal(checked.material.cyclic(fit), as_data(checked.material))
    return metal, with_readings(result, checked.readings)


def account(name: str, fit: Calibration) -> Result:
    """`name` is "plate", "weld", "metal", or a part's or a region's."""
    stem, rows = "calibration-" + re.sub(r"[^\w-]", "_", name), _rows(fit)
    strength, exponent = fit.curve or (None, None)
    data = {
        "W_1": fit.W_1,
        "life_exponent": fit.exponent,
        "tested_cycles": list(fit.tested),
        "scatter": fit.scatter(),
        "worst_miss": fit.worst_miss,
        "estimated_from_tensile_strength": fit.estimated_from,
        "cyclic_strength_coefficient": strength,
        "cyclic_hardening_exponent": exponent,
        "yield_stress": fit.loop.yield_stress,
        "back_stresses": [list(pair) for pair in fit.loop.back_stresses],
        "tests": rows,
    }
    title = f"The {name}'s tests, each predicted without itself; ratio is predicted/cycles"
    return Result(
        "Calibration on strain–life tests" if rows else "Calibration on strain–life constants",
        data,
        fit.warnings,
        notes=_sentences(name, fit),
        listings=[Listing(stem, rows, title, units=UNITS)] if rows else [],
        figures={stem: partial(calibration.draw, fit)},
    )


def _rows(fit: Calibration) -> list[JsonObject]:
    """Every test, with its life as predicted by a fit that it had no part in."""
    rows: list[JsonObject] = []
    if fit.left_out is None or fit.unused is None:
        return []
    for tests, lives in ((fit.points, fit.left_out), (fit.unused, fit.life(fit.unused.strain))):
        for i, work in enumerate(fit.loop.work(tests.strain).tolist()):
            cycles, predicted = float(tests.cycles[i]), finite_or_none(lives[i])
            rows.append(
                {
                    "strain_amplitude": float(tests.strain[i]),
                    "stress_amplitude": None if tests.stress is None else float(tests.stress[i]),
                    "cycles": cycles,
                    "work_per_cycle": work,
                    "work_to_failure": work * cycles,
                    "predicted": predicted,
                    "ratio": None if predicted is None else predicted / cycles,
                    "fitted": tests is fit.points,
                }
            )
    return sorted(rows, key=lambda row: -row["strain_amplitude"])


def _sentences(name: str, fit: Calibration) -> list[str]:
    loop, (shortest, longest), scatter = fit.loop, fit.tested, fit.scatter()
    work = (
        f"The {name}'s critical work is W_c = {fit.W_1:.4g}·N^{fit.exponent:.3f} MPa, for lives N of {shortest:,.0f} "
        f"to {longest:,.0f} cycles. "
    )
    if fit.left_out is None:
        work += f"It gives the constants' own lives within a factor of {fit.worst_miss:.2f}."
    else:
        work += (
            f"Each of {len(fit.left_out)} tests is predicted from the others within a factor of {fit.worst_miss:.2f}, "
            f"and a new one should fall within {scatter:.3g} ({CONFIDENCE:.0%})."
        )
    if fit.curve is None:
        return [work]
    pairs = ", ".join(f"[{C:.5g}, {rate:g}]" for C, rate in loop.back_stresses)
    return [
        work,
        f"Its cyclic curve is σa = {fit.curve[0]:.4g}·εp^{fit.curve[1]:.3f} MPa, which Chaboche's law follows with "
        f"yield_stress = {loop.yield_stress:.4g} and back_stresses = [{pairs}].",
    ]
