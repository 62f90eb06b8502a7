"""From a case's constants to its growth law in mm/cycle and MPa·√mm, and what a user must know of that law."""

import math
from dataclasses import replace

from caveats import Caveat
from predictors.fatigue import GrowthLaw, Nasgro, RateTable, TwoStage, Walker
from predictors.fatigue.laws import Law
from predictors.fatigue.published_laws import lines_of
from studies.readers.rate_rows import columns_of
from studies.schema.law_units import k_factor, own_C, rate_factor
from studies.sections.fatigue.law_section import EFFECTIVE, NASGRO_KEYS, NASGRO_KEYS_OF_THRESHOLD, LawSection

NEEDED = {
    "paris": ("C", "n"),
    "forman-mettu": ("C", "n", "p", "q", "K_c", "threshold"),
    "walker": ("C", "n", "walker_exponent"),
    "two-stage": ("stages",),
    "nasgro": ("C", "n", "p", "q", "K_c", "Cth", "constraint", "stress_to_flow"),
    "table": ("table",),
}


def _units(keys: LawSection, model: str) -> tuple[str, str]:
    """The units of the rate and of K, once all that the law needs is known to be there."""
    needed = [key for key in NEEDED[keys.law] if (key, model) != ("threshold", "local-stress")]
    missing = [key for key in needed if key not in keys.model_fields_set or not keys.given(key)]
    if keys.law == "nasgro" and not keys.given("delta_K1", "delta_K0"):
        missing.append("delta_K1 or delta_K0")
    if missing := missing + [key for key in ("rate_unit", "k_unit") if not keys.given(key)]:
        hint = '; for example rate_unit = "m/cycle" and k_unit = "MPa*m^0.5"' if "unit" in "".join(missing) else ""
        raise ValueError(f"fatigue: the {keys.law} law needs {', '.join(missing)}{hint}")
    assert keys.rate_unit and keys.k_unit
    return keys.rate_unit, keys.k_unit


def _on_effective_range(law: GrowthLaw | Walker | RateTable, keys: LawSection, model: str) -> Law:
    """The law with its threshold as one of ΔK_eff. A ΔK that was taken for that would stop growth too soon."""
    ratio = keys.threshold_ratio
    if ratio is None and keys.threshold and keys.closure != "none" and model != "local-stress":
        raise ValueError(
            f'fatigue.threshold: with closure = "{keys.closure}", give threshold_ratio too. It is the R at which the '
            f'threshold was measured as ΔK, as most published ones are, or "{EFFECTIVE}" for a threshold of ΔK_eff'
        )
    if not isinstance(ratio, float):
        return law
    return replace(law, threshold=float(law.threshold * law.effective_range(1, ratio) / (1 - ratio)))


def build_law(keys: LawSection, model: str, extrapolate: bool = False) -> Law:
    units, threshold, K_c = _units(keys, model), keys.threshold or 0.0, keys.K_c or math.inf
    counted, p, q = keys.compression == "counted", keys.p or 0.0, keys.q or 0.0
    if keys.law == "table":
        spans, speeds, ratios = columns_of(keys.table)
        table = RateTable(
            spans * k_factor(units[1]),
            speeds * rate_factor(units[0]),
            ratios,
            threshold,
            K_c,
            starts_at_threshold=bool(keys.starts_at_threshold),
            compression=counted,
            closure=keys.closure,
            constraint=keys.constraint,
            stress_to_flow=keys.stress_to_flow,
            extrapolate=extrapolate,
        )
        return _on_effective_range(table, keys, model)
    if keys.law == "two-stage":
        low, high = (
            [(own_C(stage.C, stage.n, *units), stage.n) for stage in stages or ()]
            for stages in (keys.stages, keys.high_ratio_stages)
        )
        ratio = TwoStage.high_ratio if keys.high_ratio is None else keys.high_ratio
        return TwoStage(low, threshold, K_c, counted, high or None, ratio)
    assert keys.C and keys.n
    C, n = own_C(keys.C, keys.n, *units), keys.n
    if keys.law == "nasgro":
        own = {*NASGRO_KEYS, *NASGRO_KEYS_OF_THRESHOLD, "constraint", "stress_to_flow"}
        return Nasgro(C, n, p, q, K_c, **keys.model_dump(include=own, exclude_none=True))
    if keys.law == "walker":
        assert keys.walker_exponent
        walker = Walker(C, n, keys.walker_exponent, keys.walker_negative_exponent or 0.0, threshold, K_c)
        return _on_effective_range(walker, keys, model)
    return _on_effective_range(keys.closure_law(C=C, n=n, p=p, q=q, threshold=threshold, K_c=K_c), keys, model)


def landmarks(keys: LawSection, law: Law) -> tuple[list[str], list[Caveat]]:
    """Values that follow from the constants and that a handbook prints or plots too, so that a user can check them."""
    if isinstance(law, Nasgro):
        unit = keys.k_unit or ""
        at_zero, near_one = law.peak_threshold / k_factor(unit), law.high_ratio_threshold / k_factor(unit)
        return [f"A long crack's threshold is ΔK = {at_zero:.3g} {unit} at R = 0, and {near_one:.3g} as R nears 1."], []
    return _knees(keys, law) if isinstance(law, TwoStage) else ([], [])


def _knees(keys: LawSection, law: TwoStage) -> tuple[list[str], list[Caveat]]:
    notes, warnings, unit = [], [], keys.k_unit or ""
    for key, stages in (("stages", law.stages), ("high_ratio_stages", law.high_ratio_stages)):
        if stages:
            which = f" for R of {law.high_ratio:g} or more" if key != "stages" else ""
            knee = math.exp(lines_of(stages).knee) / k_factor(unit)
            notes.append(f"The two stages{which} meet at ΔK = {knee:.4g} {unit}.")
            if stages[0][1] < stages[1][1]:
                text = f"fatigue.{key}: the first is for the lower ΔK and is usually the steeper; check their order"
                warnings.append(Caveat("implausible", text))
    return notes, warnings
