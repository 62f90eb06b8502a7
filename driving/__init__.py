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


NEVER = Critical(math.inf)


@dataclass(frozen=True)
class Flow:
    """The strengths of a limit analysis, in which no metal hardens. A region that is not named stays elastic."""

    stresses: Mapping[str, float]  # by region, with `MAIN` for the rest
    pressure_gain: float = 1.0  # on a pipe's pressure, for the thinning and swelling that small strains leave out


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

    def sized(self, size: Size) -> "Driver":
        """The same body and loads with a flaw of another size. Ask `outside` before anything else of it."""
        raise ValueError("the crack of this body has no size that can be changed")

    def outside(self) -> list[str]:
        """Why the flaw lies outside the range of the driver's K."""
        return []

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        """K at each tip under a load of 1, and under the held loads. All three are shaped (tips, points)."""
        raise NotImplementedError

    def K_errors(self) -> Floats:
        """The relative errors of those two at the driver's own size, shaped (2, tips). NaN if they are not known."""
        raise NotImplementedError

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        """Where the largest J of any open tip reaches this one."""
        raise NotImplementedError

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        """Where the whole body collapses. Residual and thermal stresses have relaxed by then, and play no part."""
        raise NotImplementedError

    def driving(self, highest: float) -> Driving:
        """From no load up to this one, or as far as the driver goes."""
        raise NotImplementedError

    def reversed(self) -> "Driver":
        """With the pattern turned round, and the same loads held."""
        raise NotImplementedError

    def relaxed(self) -> "Driver | None":
        """Without its residual stress, if that presses some tip shut and the driver does not let it relax."""
        return None
