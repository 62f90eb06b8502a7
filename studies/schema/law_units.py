"""The units in which a growth law's constants are written."""

import math
import re

from spelling.numbers import unit_factor

OWN_K_UNIT = "MPa*mm^0.5"
# The usual units, which spare the half second that loading a unit library takes.
K_UNITS = {OWN_K_UNIT: 1.0, "N/mm^1.5": 1.0, "MPa*m^0.5": math.sqrt(1000)}
LENGTH_UNITS = {"mm": 1.0, "m": 1000.0}


def k_factor(unit: str) -> float:
    return K_UNITS.get(unit) or unit_factor(unit, OWN_K_UNIT)


def rate_factor(unit: str) -> float:
    if not (match := re.fullmatch(r"\s*(\S+?)\s*(?:/|\sper\s)\s*(?:cycle|cyc)s?\s*", unit, re.IGNORECASE)):
        raise ValueError(f"must be a length per cycle, such as 'm/cycle' or 'in/cycle', not {unit!r}")
    return LENGTH_UNITS.get(match[1].lower()) or unit_factor(match[1], "mm")


def own_C(C: float, n: float, rate_unit: str, k_unit: str) -> float:
    """The C of da/dN = C·ΔKⁿ in mm/cycle and MPa·√mm."""
    power = math.log(C) + math.log(rate_factor(rate_unit)) - n * math.log(k_factor(k_unit))
    if abs(power) > 500:
        raise ValueError(f"fatigue.C: {C:g} is far outside any growth law in these units")
    return math.exp(power)
