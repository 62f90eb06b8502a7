"""From a case to its model of load interaction, and what a user must know of each."""

from typing import Any

from caveats import Caveat
from driving import Driver
from predictors.fatigue import EffectiveRange, Equivalence, Event, LocalStress, Wheeler, Willenborg
from predictors.fatigue.models import Model, State
from studies.cases.common.cracked import CrackedCase
from studies.sections.fatigue.fatigue_section import EQUIVALENCE_A
from studies.sections.fatigue.law_section import POWER_LAWS

UNVALIDATED = Caveat(
    "method",
    "no block or retardation model here has been validated against measured variable-amplitude lives: "
    "take no credit for a longer life without tests",
)


def _local_stress(case: CrackedCase) -> LocalStress:
    settings, constants = case.fatigue, case.fatigue.local_stress
    if settings.law not in POWER_LAWS:
        raise ValueError(
            f"the local-stress model sets the threshold itself, by a curve that was fitted with the forman-mettu law, "
            f"so it does not go with the {settings.law} law"
        )
    needs = {
        'law = "forman-mettu"': settings.law == "forman-mettu",
        'alloy ("steel" or "aluminium")': settings.alloy,
        "a [fatigue.local_stress] table": constants,
        "a [material] table": case.has_material,
    }
    if missing := [name for name, given in needs.items() if not given]:
        raise ValueError(f"the local-stress model needs {', '.join(missing)}")
    assert settings.alloy and constants
    values: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in constants.model_dump().items()
    }
    return LocalStress(settings.alloy, case.material.youngs_modulus, **values)


def build_model(case: CrackedCase, name: str, n: float) -> tuple[Model, list[Caveat]]:
    """The model and its warnings. A ValueError says what the case lacks for it."""
    settings = case.fatigue
    if name == "cycle-by-cycle":
        return None, []
    if name in ("effective-range", "equivalence") and not settings.given("n", "V_exponent", "alloy"):
        raise ValueError(f"the {settings.law} law has no single n, so the {name} model needs V_exponent or alloy")
    if name == "effective-range":
        return EffectiveRange(settings.exponent_of_V(n)), [UNVALIDATED]
    if name == "equivalence":
        A = EQUIVALENCE_A.get(settings.alloy or "") if settings.A is None else settings.A
        if A is None:
            raise ValueError('the equivalence model needs fatigue.A, or alloy = "steel" or "aluminium"')
        return Equivalence(settings.exponent_of_V(n), A), [UNVALIDATED]
    warnings = [UNVALIDATED]
    if name == "local-stress":
        return _local_stress(case), warnings
    if case.yield_stress is None or case.plane_state is None:
        raise ValueError(f"the {name} model needs material.yield_stress and specimen.state, for the plastic zone")
    state: State = "plane-strain" if case.plane_state == "plane-strain" else "plane-stress"
    if name == "wheeler":
        if settings.wheeler_exponent is None:
            warnings.append(
                Caveat("assumed", f"wheeler_exponent is empirical and was not given; {Wheeler.exponent:g} is assumed")
            )
            return Wheeler(case.yield_stress, state), warnings
        return Wheeler(case.yield_stress, state, settings.wheeler_exponent), warnings
    if settings.shut_off_ratio is None:
        warnings.append(
            Caveat("assumed", f"shut_off_ratio is empirical and was not given; {Willenborg.shut_off:g} is assumed")
        )
    return Willenborg(case.yield_stress, state, settings.shut_off_ratio or Willenborg.shut_off), warnings


def build_events(case: CrackedCase, driver: Driver) -> list[Event]:
    return [
        Event(
            event.maximum,
            event.minimum,
            float("inf") if event.at_cycle is None else event.at_cycle,
            float("inf") if event.at_crack_length is None else driver.size_at(event.at_crack_length),
            int(event.cycles),
        )
        for event in (case.cycles and case.cycles.events) or ()
    ]
