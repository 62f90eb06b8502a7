"""Bare numbers that no solid has, which are most likely in another unit. One with a unit is taken at its word."""

from collections.abc import Iterator, Mapping
from typing import Any

from caveats import Caveat
from spelling.numbers import to_number
from studies.json_types import JsonView

SOFTEST, STIFFEST = 1000.0, 1.3e6  # MPa: every modulus in GPa is below the first, and diamond's below the second
STRONGEST = 7000.0  # MPa
METAL = 40e3  # MPa: about the modulus of magnesium
STRENGTHS = ("yield_stress", "cyclic_yield_stress", "saturation_stress", "tensile_strength")
Doubt = tuple[str, str]  # what is odd, and the likely unit


def doubt_of_strength(stress: float, modulus: float | None) -> Doubt | None:
    if stress > STRONGEST:
        return "stronger than any structural material", "Pa" if stress > 1e6 else "psi"
    if modulus is not None and modulus <= STIFFEST and stress < 1e-4 * modulus:
        return "weaker than any solid of that modulus", "GPa" if stress < 5 else "ksi"
    if modulus is not None and 150e3 < modulus <= STIFFEST and stress < 5e-4 * modulus:
        return "weaker than any steel", "ksi"
    return None


def _bare(table: JsonView, key: str) -> float | None:
    """The largest size of the key's numbers that have no unit."""
    values: list[Any] = table[key] if isinstance(table.get(key), list) else [table.get(key)]
    return max((abs(value) for value in values if type(value) in (int, float)), default=None)


def _modulus(material: JsonView) -> float | None:
    try:
        return to_number(material.get("youngs_modulus"), "MPa")
    except ValueError:
        return None


def _of_stress(key: str, value: float, modulus: float | None) -> Doubt | None:
    if key == "youngs_modulus" and value > STIFFEST:
        return "stiffer than diamond", "Pa" if value > 5e8 else "psi"
    if key == "youngs_modulus" and value < SOFTEST:
        return "softer than any structural material", "GPa"
    if key in STRENGTHS:
        return doubt_of_strength(value, modulus)
    if key == "tangent_modulus" and modulus is not None and value < 4e-5 * modulus and modulus <= STIFFEST:
        return "next to no hardening", "GPa"
    if key == "w_c" and value > 1e6:  # a metal can dissipate some 100,000 MPa in a long life
        return "more than any metal takes up", "Pa"
    if key in ("stress", "residual_stress", "pressure", "bending_stress") and value > 2 * STRONGEST:
        return "more than any solid bears", "Pa" if value > 1e6 else "psi"
    return None


def _of_table(table: JsonView, modulus: float | None) -> Iterator[tuple[str, float, str, Doubt]]:
    metal = modulus is not None and METAL <= modulus <= STIFFEST
    for key in table:
        if not (value := _bare(table, key)):
            continue
        if doubt := _of_stress(key, value, modulus):
            yield key.replace("w_c", "W_c"), value, "MPa", doubt
        elif key == "j_c" and value > 5000:
            yield "J_c", value, "N/mm", ("tougher than any solid", "J/m^2")
        elif key == "j_c" and value < 0.5 and metal:
            yield "J_c", value, "N/mm", ("more brittle than any structural metal", "MJ/m^2")
        elif key == "k_ic" and value > 3e4:
            yield "K_Ic", value, "MPa·√mm", ("tougher than any solid", "Pa*m^0.5")
        elif key == "k_ic" and value < 300 and metal:
            yield "K_Ic", value, "MPa·√mm", ("more brittle than any structural metal", "MPa*m^0.5")


def _in_metres(specimen: JsonView) -> str | None:
    """The size that shows it. A sheet may be thin, but is not narrow; and a plate some metres wide has a long crack."""
    if width := _bare(specimen, "width"):
        crack = _bare(specimen, "crack_length") or _bare(specimen, "crack_depth") or width
        return "width" if width < 1 or (width <= 5 and crack < 0.1) else None
    return "thickness" if "width" not in specimen and (_bare(specimen, "thickness") or 1) < 0.2 else None


def doubts(case: JsonView) -> list[Caveat]:
    """A warning for each such number in the tables of a case, as they were written."""
    tables = {
        str(name).lower(): {str(key).lower(): value for key, value in table.items()}
        for name, table in case.items()
        if isinstance(table, Mapping)
    }
    found: list[tuple[str, float, str, Doubt]] = []
    for name in ("material", "weld", "load", "assessment"):
        if name in tables:
            modulus = _modulus(tables[name]) or _modulus(tables.get("material", {}))
            found += [(f"{name}.{key}", size, unit, why) for key, size, unit, why in _of_table(tables[name], modulus)]
    if key := _in_metres(tables.get("specimen", {})):
        found.append((f"specimen.{key}", tables["specimen"][key], "mm", ("very small for a part", "m")))
    return [
        Caveat(
            "implausible",
            f'{key} was read as {value:g} {unit}, which is {odd}; if it is in {likely}, write "{value:g} {likely}"',
            about=key,
        )
        for key, value, unit, (odd, likely) in found
    ]
