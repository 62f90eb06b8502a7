"""What growing a crack gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from predictors.arrays import Floats

ARREST, CYCLE_LIMIT, TOUGHNESS, END_OF_TABLE = "arrest", "cycle-limit", "K_c", "end-of-table"


@dataclass(frozen=True)
class Loop:
    """One cycle of the local-stress model, at the first tip."""

    cycle: float
    event: bool
    strain: Floats
    stress: Floats


@dataclass(frozen=True)
class Life:
    """What `grow` found: the cycles, the final size and why it stopped. Sizes are in mm, σ* in MPa, K in MPa·√mm.

    Attributes
    ----------
    cycles, size, stop
    curve_cycles, curve_sizes, local_stress, local_threshold : arrays
        Through the life. The last two are of the local-stress model, as are its `loops`.
    events_applied, evaluated, extrapolated
        The events that came, the cycles that were computed, and the shares of the life outside a table of rates.

    Examples
    --------
    >>> from predictors.fatigue import GrowthLaw, Spectrum, edge_crack, grow
    >>> grow(edge_crack(2, 80, final_length=10), Spectrum.constant(100, 0), GrowthLaw(3e-13, 3)).size
    (10.0,)
    """

    cycles: float  # infinite after an arrest
    size: tuple[float, ...]  # at the end
    stop: str
    curve_cycles: Floats  # the growth curve, at about every 0.5% of size
    curve_sizes: Floats  # shaped (tips, points)
    local_stress: Floats  # σ* and ΔK_th at the first tip in the last cycle before each point; zero for other models
    local_threshold: Floats
    loops: tuple[Loop, ...]
    events_applied: int
    evaluated: int  # the cycles that were computed one by one
    # The share of the life that rests on rates "below" or "above" a table, or at another "ratio", where there is any.
    extrapolated: Mapping[str, float] = field(default_factory=dict)
