"""The keys of a step that `solve` and `predict` share."""

from predictors.plates.elastoplastic import TABULATED
from studies.cases.plates.case import ThroughCrackCase
from studies.json_types import JsonObject


def title(case: ThroughCrackCase, route: str) -> str:
    how = {"edge-crack-clamped": " between clamps", "edge-crack-bending": " in bending"}.get(case.kind, "")
    return f"{case.shape.title}{how}, {case.shape.state.replace('-', ' ')}: {route}"


def step_record(case: ThroughCrackCase, load: float, residual: float, found: JsonObject) -> JsonObject:
    """The load, what was `found`, and the same in the dimensionless groups of the tables."""
    plate, material, yields = case.plate, case.material, case.material.reference_stress
    stress, J, elastic = load / case.load_per_stress, found["J"], found["J_elastic"]
    record = {case.load_name: load} | ({"residual_stress": residual} if case.load_name == "stress" else {}) | found
    record["J_ratio"] = J / elastic if elastic else 1.0 if J == 0 else None
    if yields is None:
        return record
    record["collapse_ratio"] = float(plate.collapse_ratio(stress, yields, 0.0 if case.self_balanced else residual))
    if case.load_name == "stress" and not case.bending:
        record["limit_ratio"] = float(plate.limit_ratio(stress, yields))
    if case.kind in TABULATED:
        if material.hardening_modulus and not (case.residual or case.fields):
            record["f1"] = float((J - elastic) / plate.f1_scale(yields, material.hardening_modulus))
        if material.law_name == "power-law" and stress:
            record["h1"] = float(
                J / plate.h1_scale(stress, yields, material.hardening_exponent or 1, material.alpha or 1)
            )
    if case.J_c is not None:
        record |= {"L_r": float(plate.collapse_ratio(stress, yields)), "K_r": (elastic / case.J_c) ** 0.5}
    return record


def with_group_errors(record: JsonObject) -> JsonObject:
    """A solved step, with the errors that its dimensionless groups take from J, J_elastic and the load."""
    J, elastic, errors = record["J"], record["J_elastic"], {}
    if (of_J := record["J_error"]) is not None and (of_elastic := record["J_elastic_error"]) is not None:
        of_load = record.get("stress_error") or record.get("force_error")  # which only displacement control gives
        errors = {"J_ratio": of_J + of_elastic, "h1": of_J, "K_r": of_elastic / 2}
        errors["f1"] = (abs(J) * of_J + elastic * of_elastic) / abs(J - elastic) if elastic != J else None
        if of_load:
            errors |= dict.fromkeys(("collapse_ratio", "limit_ratio", "L_r"), of_load)
    return record | {f"{key}_error": error for key, error in errors.items() if key in record}


def fit_report(case: ThroughCrackCase) -> tuple[JsonObject, str]:
    """The bilinear law fitted to the case's measured curve, as data and as a sentence."""
    fit = case.material.fit
    assert fit is not None
    sentence = (
        f"Bilinear law fitted to the curve up to a strain of {fit.strain_limit:.3g}: yield_stress = "
        f"{fit.yield_stress:.4g}, tangent_modulus = {fit.tangent_modulus:.4g}. "
        f"It is off by up to {fit.error:.1%} in stress."
    )
    return {"bilinear_fit": vars(fit)}, sentence
