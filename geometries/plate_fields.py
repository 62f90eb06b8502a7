"""Temperature and stress fields on a plate, of which only a half or a quarter is meshed."""

from dataclasses import replace
from functools import partial

import numpy as np

from geometries.first_loads import Field, FirstLoads, Preloaded
from geometries.mesh import Floats
from geometries.model import Specimen
from geometries.specimens.plates import Plate


def _symmetric(key: str, axes: str, sign: int, field: Field, points: Floats) -> Floats:
    values = field(points)
    for axis in axes:
        mirrored = sign * field(points * ((-1, 1) if axis == "x" else (1, -1)))
        if np.abs(mirrored - values).max() > 1e-6 * np.abs(values).max():
            middle = "its centre" if axis == "x" else "the crack's plane"
            hint = f"Write abs({axis}) for {axis}, or draw" if sign > 0 else "Draw"
            raise ValueError(
                f"load.{key} must be symmetric about {axis} = 0, which in this plate is {middle}, since only one side "
                f'is solved. {hint} the plate as kind = "part"'
            )
    return values


def with_fields(specimen: Plate, given: FirstLoads) -> Specimen:
    """x is from the cracked edge or the centre, and y from the crack's plane."""
    axes = "xy" if specimen.tip_count == 2 else "y"
    initial: dict[str, Field] = {
        name: partial(_symmetric, "initial_stress", axes, -1 if name == "xy" else 1, field)
        for name, field in given.initial_stress.items()
    }
    loads = replace(
        given,
        temperature=given.temperature and partial(_symmetric, "temperature", axes, 1, given.temperature),
        residual_stress=given.residual_stress
        and partial(_symmetric, "residual_stress", axes, 1, given.residual_stress),
        initial_stress=initial,
        origin=(specimen.crack_length / specimen.tip_count, 0.0),
    )
    return Preloaded(specimen, loads)
