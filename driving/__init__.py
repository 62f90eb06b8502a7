"""The driver: all that an assessment may ask of a cracked body. Finite elements, formulas and tables each provide one.

A driver stands for one body, with one flaw, in its material, under loads that are held and a pattern that rises.
A *load* is a multiple of that pattern. A *size* holds what each tip's growth adds to: half a centre crack, the whole
of an edge crack, or a surface crack's depth and half length. Units are N, mm and MPa.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from caveats import Caveat

Floats = NDArray[np.float64]
Size = tuple[float, ...]
MAIN = ""  # the name of the material that fills whatever no region does
MIXED = 0.1  # K_II/K_I, at which a crack turns by 11°, so that it no longer keeps its plane
NOTICEABLE_OVERLAP = 0.01  # of a crack's faces, over their slip; and so a negative K_I over K_II
FAR = "it lies above the load that matters"  # why a limit analysis was not finished
SMALL_LIGAMENT = "is too small for ΔK to describe growth (ASTM E647)"
NO_SIZE = 'the crack of this body has no size that can be changed: draw it as kind = "part"'


def dominance(size: float, J: float, yield_stress: float, factor: float = 25) -> list[str]:
    """The sentence of a warning, if the crack or ligament of this `size` is too small for J to rule the tip's field."""
    if not size < factor * J / yield_stress:
        return []
    return [
        f"the crack or ligament ({size:.3g} mm) is under {factor:g}·J/σy: J no longer dominates the tip's field, and a "
        "toughness from another geometry may not apply"
    ]


def least_ligament(K_max: Floats | float, yield_stress: float) -> Floats:
    """ASTM E647's size requirement for a compact specimen, which serves for any ligament ahead of a tip."""
    return np.asarray(4 / np.pi * (np.maximum(K_max, 0) / yield_stress) ** 2)


@dataclass(frozen=True)
class Critical:
    """The load at which something happens. It is infinite if that never does.

    With `beyond`, the driver's range ended first, for that reason, and `load` is only known to be too low.
    """

    load: float
    error: float | None = None  # relative
    caveats: Sequence[Caveat] = ()
    beyond: str | None = None

    @property
    def found(self) -> float | None:
        """The load, if there is one and it is known."""
        return None if self.beyond or self.load == math.inf else self.load

    def held_against(self, better: "Critical") -> "Critical":
        """With an error that reaches to the far end of that of a better estimate."""
        if not self.found:
            return self
        if not better.found or better.error is None:
            text = f"this method's load has no error, since our own form has none to hold it against: {better.beyond}"
            return Critical(self.load, None, [Caveat("error-estimate", text.removesuffix(": None"))])
        apart = max(self.load / better.load, better.load / self.load)
        return Critical(self.load, apart * (1 + better.error) - 1, better.caveats)


NEVER = Critical(math.inf)


@dataclass(frozen=True)
class Flow:
    """The strengths of a limit analysis, in which no metal hardens. A region that is not named stays elastic."""

    stresses: Mapping[str, float]  # by region, with `MAIN` for the rest
    pressure_gain: float = 1.0  # on a pipe's pressure, for the thinning and swelling that small strains leave out
    enough: float = math.inf  # a driver that solves may stop once it knows the limit load to be above this


@dataclass(frozen=True, eq=False)
class Driving:
    """The largest J of any tip under a rising load, and that of the elastic body."""

    loads: Floats
    J: Floats
    J_elastic: Floats


class Driver:
    """What a driver does not cover it refuses with a ValueError, or gives as `beyond`. It never uses a weaker model."""

    size: Size = ()  # empty if the flaw has no size that could be changed
    edges: Size = ()  # the sizes at which nothing is left of the body, or infinite ones if they are not known
    largest: Size = ()  # those at which its K ends
    stations: Sequence[float] = ()  # the first sizes at which it is solved, if it only interpolates between some
    solves = False  # whether it is finite elements
    tips = 1  # a crack's length over its size
    precision = 2e-4  # relative: how closely a size is worth finding

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        """Sizes under the names that a case gives them. The first is the one that `size_at` takes."""
        return {"crack_length": self.tips * sizes[0]}

    def size_at(self, dimension: float) -> float:
        return dimension / self.tips

    def sized(self, size: Size) -> "Driver":
        """The same body and loads with a flaw of another size. Ask `outside` before anything else of it."""
        raise ValueError(NO_SIZE)

    def outside(self, for_J: bool = False) -> list[str]:
        """Why the flaw lies outside the range of the driver's K, and of its J as far as that is quickly told."""
        return []

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        """K at each tip under a load of 1, and under the held loads. All three are shaped (tips, points)."""
        raise NotImplementedError

    def residual_K(self, sizes: Floats) -> tuple[Floats, Floats]:
        """The part of the held K that yielding could relax, and K of a unit pressure on the faces, or a lower one."""
        return self.intensities(sizes)[1], np.sqrt(np.pi * sizes)

    def K_errors(self) -> Floats:
        """The relative errors of `intensities` at the driver's own size, shaped (2, tips). NaN if not known."""
        raise NotImplementedError

    def elastic_J(self, load: float) -> float:
        """The largest J of the body, if it did not yield."""
        raise NotImplementedError

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        """Where the largest J of any open tip reaches this one."""
        raise NotImplementedError

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        """Where the whole body collapses. Residual and thermal stresses have relaxed by then, and play no part."""
        raise NotImplementedError

    def linear_limit(self, share: float) -> Critical:
        """Where J exceeds its elastic value by `share`, under the rising loads alone."""
        raise ValueError("there is no linear limit for this body")

    def load_ratios(self, loads: Floats, yield_stresses: Mapping[str, float]) -> Floats:
        """L_r of the failure assessment diagram."""
        return loads / self.limit_load(Flow(yield_stresses), with_error=False).load

    def driving(self, highest: float) -> Driving:
        """From no load up to this one, or as far as the driver goes."""
        raise NotImplementedError

    def reversed(self) -> "Driver":
        """With the pattern turned round, and the same loads held."""
        raise NotImplementedError

    def relaxed(self) -> "Driver | None":
        """Without its residual stress, if that presses some tip shut and the driver does not let it relax."""
        return None


class Unmeshed(Driver):
    """Stands for a flaw of a size that cannot be solved."""

    def __init__(self, reason: str) -> None:
        self.reason = reason

    def outside(self, for_J: bool = False) -> list[str]:
        return [self.reason]
