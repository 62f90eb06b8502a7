"""What a case asks of other cases like it: its scatter, its tolerable flaws and its interval between inspections."""

from caveats import Caveat
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.varying import Life, Varying
from studies.output.result import Result


def asks_of_variants(case: CrackedCase) -> bool:
    of_life = case.fatigue and case.fatigue.given("required_cycles", "detectable_size", "inspection_factor")
    return bool(case.scatter is not None or case.assessment.tolerable_flaws or of_life)


def _of_life(varying: Varying, result: Result, life: Life) -> Result:
    from studies.cases.common import tolerating

    case, keys = varying.case, varying.case.fatigue
    if keys.inspection_factor and not keys.detectable_size:
        raise ValueError("fatigue.inspection_factor needs detectable_size")
    if keys.required_cycles:
        result = result.joined(tolerating.required_life(case, result))
    if keys.required_cycles and case.assessment.tolerable_flaws:
        result = result.joined(tolerating.tolerable_for_life(varying, life))
    return result.joined(tolerating.inspection_interval(varying, life)) if keys.detectable_size else result


def with_variants(varying: Varying, command: str, result: Result, life: Life) -> Result:
    """Each takes hundreds of answers, so only closed forms give them."""
    case = varying.case
    if command == "life":
        result = _of_life(varying, result, life)
    elif command != "predict":
        asked = {"scatter": case.scatter is not None, "assessment.tolerable_flaws": case.assessment.tolerable_flaws}
        skipped = [Caveat("skipped", f"{key} is for predict and life") for key, is_asked in asked.items() if is_asked]
        return result.joined(Result("", {}, skipped))
    elif case.assessment.tolerable_flaws:
        from studies.cases.common.tolerating import tolerable_now

        result = result.joined(tolerable_now(varying))
    if case.scatter is None:
        return result
    from studies.cases.common import scattering  # which loads much of SciPy

    if command == "life":
        return scattering.with_probable_lives(varying, result, life)
    return scattering.with_probability(varying, result)
