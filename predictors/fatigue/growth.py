"""Growing a crack to its end, in steps of 0.5% of its size. Memory does not depend on the number of cycles."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from predictors.fatigue.cracks import Crack
from predictors.fatigue.front import Front
from predictors.fatigue.laws import Law
from predictors.fatigue.life import ARREST, CYCLE_LIMIT, Life
from predictors.fatigue.models import LOCAL_STRESS, NO_MEMORY, EffectiveRange, Equivalence, Model, prepare
from predictors.fatigue.spectrum import Event, Spectrum
from predictors.fatigue.sweeps import Sweeps

MAX_CYCLES = 1e15  # doubles count whole cycles exactly up to here
MAX_EVALUATED = 10**9  # a few minutes of work
IDLE_CYCLES = 10**6  # a yielding σ* gets this many cycles to bring the threshold down before an arrest is declared
SLICE = 2**20  # cycles between progress reports, and chances to interrupt
LOOPS_A_LEVEL, MAX_LOOPS = 3, 120


def grow(
    crack: Crack,
    spectrum: Spectrum,
    law: Law,
    model: Model = None,
    *,
    events: Sequence[Event] = (),
    max_cycles: float = MAX_CYCLES,
    every_cycle: bool = False,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Life:
    """Repeat `spectrum`, adding the law's da/dN in mm for each cycle, until the crack stops.

    Like cycles that together add under 1/40,000 of the crack's size are applied at once, and so are many blocks where
    their order plays no part, unless `every_cycle` is set. A crack that outgrows a `RateTable` stops there, and any
    other cycle outside it raises an `OutOfRangeError`.

    Parameters
    ----------
    crack, spectrum, law, events
        A `Crack`, a `Spectrum`, a law such as `GrowthLaw`, and any number of `Event`.
    model
        Of load interaction, such as `Wheeler`. With none, each cycle counts alone.
    max_cycles, every_cycle, progress

    Examples
    --------
    >>> from predictors.fatigue import GrowthLaw, Spectrum, edge_crack, grow
    >>> round(grow(edge_crack(2, 80), Spectrum.constant(100, 0.1), GrowthLaw(3e-13, 3, K_c=2000)).cycles, -4)
    510000.0
    """
    if events and isinstance(model, EffectiveRange | Equivalence):
        raise ValueError("a block model has no order of cycles, so it cannot take events; put them in the blocks")
    interaction, spectrum = prepare(model, spectrum, law)
    front = Front(crack, law, interaction, not every_cycle)
    block, levels = spectrum.cycles if len(spectrum.high) > 1 else 1.0, len(spectrum.high)
    counts = spectrum.counts if levels > 1 else np.array([math.inf])
    loads = spectrum.high, spectrum.low, spectrum.valley, counts
    local = interaction.memory == LOCAL_STRESS
    sweeps = (
        Sweeps(front, spectrum, law.slope)
        if interaction.memory == NO_MEMORY and levels > 1 and not every_cycle
        else None
    )
    pending, max_cycles = list(events), min(max_cycles, MAX_CYCLES) // 1
    level, done, watch = 0, 0.0, 0
    quiet_from = 0.0  # the end of the last event
    while front.stop is None:
        if front.cycles >= max_cycles or front.evaluated >= MAX_EVALUATED:
            front.stop = CYCLE_LIMIT
            break
        due = next(
            (event for event in pending if front.cycles >= event.at_cycle or front.size[0] >= event.at_size), None
        )
        if due is not None:
            pending.remove(due)
            front.apply_event(due.spectrum(spectrum.high[level], spectrum.low[level]), max_cycles)
            quiet_from, watch = front.cycles, LOOPS_A_LEVEL
            continue
        next_event = min((math.ceil(event.at_cycle) for event in pending if event.at_cycle < max_cycles), default=None)
        room = (next_event or max_cycles) - front.cycles
        until = min((event.at_size for event in pending), default=math.inf)
        if sweeps and sweeps.advance(room, until):
            progress(front.fraction)
            continue
        # The loops of the first cycles at each level are kept, for the first two blocks and after each event.
        opening = local and front.cycles < max(2 * block, LOOPS_A_LEVEL) and len(front.loops) < MAX_LOOPS
        if local and (watch > 0 or (opening and done < LOOPS_A_LEVEL)):
            front.keep_loop(spectrum.valley[level], spectrum.high[level], event=False)
            room, watch = 1, watch - 1
        elif opening:
            room = min(room, counts[level] - done)
        before = front.cycles
        level, done, share = front.advance(
            loads, level, done, room, levels if sweeps and sweeps.is_near else SLICE, until
        )
        progress(front.fraction)
        if sweeps and front.cycles > before:
            sweeps.note(share * block / (front.cycles - before))
        settled = front.cycles - front.last_change >= 2 * block
        idle = local and front.cycles - max(front.last_growth, quiet_from) >= IDLE_CYCLES + 2 * block
        if front.stop is None and (settled or idle):
            if next_event is None:
                front.stop = ARREST
            else:  # nothing changes before the next event, which may start the crack again
                front.cycles += (next_event - front.cycles) // block * block
    return front.life(len(events) - len(pending))
