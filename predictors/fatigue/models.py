"""How the cycles of a spectrum act together. With no model, each grows the crack as it would alone."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from predictors.fatigue.laws import GrowthLaw, Law
from predictors.fatigue.local_stress import Cyclic, LocalStress
from predictors.fatigue.spectrum import Spectrum

State = Literal["plane-stress", "plane-strain"]
NO_MEMORY, WHEELER, WILLENBORG, LOCAL_STRESS = range(4)


@dataclass(frozen=True)
class EffectiveRange:
    """ΔK_eff = K_max·U·V for the whole block, with U at the ratio of its lowest load to its highest (Badikov).

    V = [Σ vᵢ·(ΔPᵢ/P_max)^m / Σ vᵢ]^(1/m) over levels of vᵢ cycles, with m the `exponent`. U and V have no unit.

    Parameters
    ----------
    exponent : float

    Examples
    --------
    >>> from predictors.fatigue import EffectiveRange
    >>> model = EffectiveRange(3.5)  # for `grow`
    """

    exponent: float  # of V: 3.5 for steels, 3.35 for aluminium


@dataclass(frozen=True)
class Equivalence:
    """N = N_constant·10^((1 + A·log10 m)(1 − V)) cycles, with V over the block's range and m its exponent (Badikov).

    Parameters
    ----------
    exponent, A : float
        m and A, which are 3.5 and 2 for steel.

    Examples
    --------
    >>> from predictors.fatigue import Equivalence
    >>> model = Equivalence(3.5, 2.0)  # for `grow`
    """

    exponent: float
    A: float  # 2 for steels, 1.8 for aluminium

    def factor(self, fullness: float) -> float:
        return float(10 ** ((1 + self.A * math.log10(self.exponent)) * (1 - fullness)))


@dataclass(frozen=True)
class Wheeler:
    """Retardation after an overload, with `yield_stress` in MPa (Wheeler 1972).

    The rate is times (r/s)^exponent while a cycle's plastic zone r is short of an older one's end, s ahead.

    Parameters
    ----------
    yield_stress, exponent : float
    state : "plane-stress" or "plane-strain"

    Examples
    --------
    >>> from predictors.fatigue import Wheeler
    >>> model = Wheeler(350, "plane-stress")  # for `grow`
    """

    yield_stress: float
    state: State
    exponent: float = 1.5


@dataclass(frozen=True)
class Willenborg:
    """Retardation after an overload, with `yield_stress` in MPa (Willenborg, Engle and Wood 1971, generalised).

    Both K_max and K_min fall by φ·(K_needed − K_max), φ = (1 − K_th/K_max)/(shut_off − 1). K_needed is the peak whose
    plastic zone would reach the end of the older one, and K_th is the law's threshold of ΔK at R = 0.

    Parameters
    ----------
    yield_stress, shut_off : float
    state : "plane-stress" or "plane-strain"

    Examples
    --------
    >>> from predictors.fatigue import Willenborg
    >>> model = Willenborg(350, "plane-stress", shut_off=2.5)  # for `grow`
    """

    yield_stress: float
    state: State
    shut_off: float = 3.0  # the overload ratio that stops growth


Model = EffectiveRange | Equivalence | Wheeler | Willenborg | LocalStress | None


class Interaction(NamedTuple):
    """A model as compiled code takes it."""

    memory: int = NO_MEMORY
    range_scale: float = 1.0
    rate_scale: float = 1.0
    zone: float = 0.0  # plastic zone over K²
    parameter: float = 0.0
    material: Cyclic = Cyclic()
    peak_threshold: float = 0.0
    surface_scale: float = 1.0  # on the range at the second tip


def prepare(model: Model, spectrum: Spectrum, law: Law) -> tuple[Interaction, Spectrum]:
    """The model's constants, and the spectrum that it runs: a block model runs only the block's envelope."""
    if isinstance(model, EffectiveRange | Equivalence):
        fullness = spectrum.fullness(model.exponent, law.constants.compression, of_range=True)
        envelope = Spectrum.blocks([(spectrum.maximum, spectrum.minimum, 1)])
        if isinstance(model, Equivalence):
            return Interaction(rate_scale=1 / model.factor(fullness)), envelope
        return Interaction(range_scale=fullness), envelope
    if isinstance(model, Wheeler | Willenborg):
        # Irwin's plastic zone: (K/σT)²/2π, and a third of that in plane strain.
        zone = 1 / ({"plane-stress": 2, "plane-strain": 6}[model.state] * math.pi * model.yield_stress**2)
        if isinstance(model, Wheeler):
            return Interaction(WHEELER, zone=zone, parameter=float(model.exponent)), spectrum
        if not model.shut_off > 1:
            raise ValueError(f"shut_off must be above 1, not {model.shut_off}")
        shut_off = float(model.shut_off)
        return Interaction(WILLENBORG, zone=zone, parameter=shut_off, peak_threshold=law.peak_threshold), spectrum
    if isinstance(model, LocalStress):
        if not isinstance(law, GrowthLaw):
            raise ValueError("the local-stress model sets the threshold of a GrowthLaw, so it takes no other law")
        return Interaction(LOCAL_STRESS, material=model.constants(law.K_c)), spectrum
    return Interaction(), spectrum
