"""A record's growth rates against ΔK, and which of them may be fitted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from caveats import Caveat
from predictors.arrays import Floats
from predictors.fatigue import Spectrum
from predictors.fatigue.constants import Measured
from predictors.fatigue.reduction import loads_at_rates, polynomial_rates, secant_rates
from studies.cases.life.validity import of_closure, predominantly_elastic
from studies.laboratory.specimen import Tested
from studies.readers.records.reading import Record

FITTED, LOAD_STEP, NOT_CHOSEN = "fitted", "across a step in the load", "outside --from and --to"
FASTEST_USUAL = 0.01  # mm/cycle; at this rate a whole test would last a few thousand cycles


@dataclass(frozen=True)
class Method:
    name: str = "polynomial"
    points: int = 7
    lowest: float | None = None  # the ΔK to fit, in the case's k_unit
    highest: float | None = None

    def __post_init__(self) -> None:
        if self.name not in ("polynomial", "secant"):
            raise ValueError(f"--method must be polynomial or secant, not {self.name!r}")
        if self.points not in (3, 5, 7, 9):
            raise ValueError(f"--points must be 3, 5, 7 or 9, not {self.points}")
        if not (self.lowest or 0) < (np.inf if self.highest is None else self.highest):
            raise ValueError("--from must be below --to, and --to above 0")


@dataclass(frozen=True)
class Rates(Measured):
    record: Record
    case: Tested
    K_max: Floats
    status: NDArray[np.str_]
    ratio: float | None  # R; the median, where it varies
    warnings: list[Caveat]


def rates_of(record: Record, case: Tested, spectrum: Spectrum, method: Method, k_factor: float) -> Rates:
    if method.name == "secant":
        cycles, size, rate = secant_rates(record.cycles, record.size)
    elif len(record.size) < method.points:
        raise ValueError(f"{record.name}: {len(record.size)} readings are too few for --points; try --method secant")
    else:
        cycles, size, rate = polynomial_rates(record.cycles, record.size, method.points)
    size = np.clip(size, record.size.min(), record.size.max())  # a parabola through wild readings can leave the plate
    unit, residual = case.unit_K(size), case.residual_stress
    law, applied = case.fatigue.closure_law(), spectrum
    high, low = np.full(len(rate), spectrum.maximum), np.full(len(rate), spectrum.minimum)
    stepped = np.zeros(len(rate), dtype=bool)
    warnings: list[Caveat] = []
    if record.loads:
        window = len(record.size) - len(rate) + 1
        high, low, stepped, doubts = loads_at_rates(record.loads.maximum, record.loads.minimum, window)
        warnings += [doubt.prefixed(record.name) for doubt in doubts]
        applied = Spectrum(high, low, low, np.ones(len(rate)))
    if (usual := np.median(rate)) > FASTEST_USUAL:
        text = f"{record.name}: the median rate is {usual:.2g} mm/cycle; check that its cycles are not in thousands"
        warnings.append(Caveat("implausible", text))
    warnings += of_closure(case.fatigue.fitted_as_paris(), applied, residual)
    K_max, K_min = unit * (high + residual), unit * (low + residual)
    span = K_max - (K_min if law.compression else np.maximum(K_min, 0))
    if (span <= 0).any():
        raise ValueError(f"{record.name}: the case's load never opens the crack")
    faults = {"no growth": rate <= 0, LOAD_STEP: stepped}
    faults["outside the range of K"] = (size < case.shortest) | (size > case.driver.largest[0] * (1 + 1e-9))
    if case.case.yield_stress and not case.is_table:
        faults["ligament too small"] = ~predominantly_elastic(case.driver, size, K_max, high, case.case.yield_stress)
    chosen = (span >= (method.lowest or 0) * k_factor) & (span <= (method.highest or np.inf) * k_factor)
    faults[NOT_CHOSEN] = ~chosen
    status = np.select(list(faults.values()), list(faults), FITTED)
    R = float(np.median(low / high)) if high.all() else None
    envelope, counted = law.effective_range(K_max, K_min), case.fatigue.compression == "counted"
    measured = spectrum, counted, cycles, size, rate, span, envelope, status == FITTED
    return Rates(*measured, record, case, K_max, status, R, warnings)
