"""Temperatures, and their differences. Pint would take degrees Celsius and Fahrenheit for points on their scales."""

import re

from spelling.numbers import to_number

_DEGREE = r"(?:°|º|deg(?:rees?)?)?[ _]?(K|kelvins?|C|celsius|℃|F|fahrenheit|℉)"
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
ABSOLUTE_ZERO = -273.15
LARGEST_EXPANSION = 1e-3  # rubber's is a third of this


def kelvins_in(unit: str) -> float:
    """The size of a degree. No unit is a kelvin."""
    if not (match := re.fullmatch(_DEGREE, unit.strip() or "K", re.IGNORECASE)):
        raise ValueError(f"{unit!r} is not a unit of temperature: use K, °C or °F")
    return 5 / 9 if match[1][0] in "Ff℉" else 1.0


def in_kelvins(value: object) -> object:
    """A number for a string such as "180 °F", and anything else as it is."""
    if isinstance(value, str) and (match := re.fullmatch(rf"{_NUMBER}\s*({_DEGREE})\s*", value, re.IGNORECASE)):
        return float(match[1]) * kelvins_in(match[2])
    return value


def per_kelvin(value: object) -> float:
    pattern = rf"{_NUMBER}(?:\s+1)?\s*/\s*({_DEGREE})\s*"
    if isinstance(value, str) and (match := re.fullmatch(pattern, value, re.IGNORECASE)):
        value = float(match[1]) / kelvins_in(match[2])
    try:
        number = to_number(value, "")
    except ValueError:
        raise ValueError(f'must be a number for each kelvin, or like "6.5e-6 /°F", not {value!r:.60}') from None
    if abs(number) > LARGEST_EXPANSION:
        raise ValueError(f"{number:g} for each kelvin is more than any solid expands: steel's is 1.2e-5")
    return number


def in_celsius(value: object) -> float:
    """A point on a scale, such as "-40 °F" or "233 K". A bare number is in °C."""
    match = (
        re.fullmatch(rf"{_NUMBER}\s*{_DEGREE}\s*", value.replace("−", "-"), re.I) if isinstance(value, str) else None
    )
    if match is None:
        degrees = to_number(value, "")
    elif match[2][0] in "Kk":
        degrees = float(match[1]) + ABSOLUTE_ZERO
    else:
        degrees = (float(match[1]) - 32) * 5 / 9 if match[2][0] in "Ff℉" else float(match[1])
    if degrees < ABSOLUTE_ZERO:
        raise ValueError(f"{degrees:g} °C is below absolute zero")
    return degrees
