"""The compiled loop over cycles. It knows no specimen: over one short step, all it needs is linear in the growth."""

import math

import numpy as np

from compiling import kernel
from predictors.arrays import Floats
from predictors.fatigue.local_stress import Point, strain_to, threshold_at
from predictors.fatigue.models import LOCAL_STRESS, NO_MEMORY, WHEELER, Interaction
from predictors.fatigue.rates import INSIDE, Constants, Grid, effective_range, rate, table_rate

PAUSED, STEP_DONE, TOUGHNESS, LIMIT, OUTSIDE = range(5)
# Rows of `planes`, each (value, slope with the first size, slope with the second). The first three have a row a tip.
UNIT_K, RESIDUAL_K, RATE_FACTOR, LIMIT_LOAD = 0, 2, 4, 6
# Columns of `memory`, which has a row a tip. The first six are a Point.
ZONE_END, FALL_FLOW, RISE_FLOW, MEAN_STRESS, THRESHOLD, MEMORY_SIZE = range(6, 12)
# Items of `outside`. The first four are the growth at each place in a table; then comes the cycle that left it.
PLACE, PEAK, VALLEY, OUTSIDE_SIZE = range(4, 8)
JUMPS = 200  # equal cycles may be applied together while they grow the crack by less than a step over this


@kernel(error_model="numpy", allocates=False)
def _follow_point(model: Interaction, memory: Floats, tip: int, valley: float, peak: float) -> tuple[float, bool]:
    """Take σ* down to K = `valley` and up to `peak`. Return the threshold, and whether the cycle was elastic."""
    material, m = model.material, memory
    start = Point(m[tip, 0], m[tip, 1], m[tip, 2], m[tip, 3], m[tip, 4], m[tip, 5])
    bottom = strain_to(material, start, valley * material.strain_per_K, m[tip, FALL_FLOW])
    top = strain_to(material, bottom, peak * material.strain_per_K, m[tip, RISE_FLOW])
    m[tip, 0], m[tip, 1], m[tip, 2], m[tip, 3], m[tip, 4], m[tip, 5] = top
    m[tip, FALL_FLOW], m[tip, RISE_FLOW] = bottom.accumulated - start.accumulated, top.accumulated - bottom.accumulated
    m[tip, MEAN_STRESS] = 0.5 * (bottom.stress + top.stress)
    m[tip, THRESHOLD] = threshold_at(material, m[tip, MEAN_STRESS])
    return m[tip, THRESHOLD], top.accumulated == start.accumulated


@kernel(inline="always", error_model="numpy")
def _willenborg(model: Interaction, high: float, low: float, ahead: float, threshold: float) -> tuple[float, float]:
    """K_max and K_min of a cycle inside an older plastic zone, which ends `ahead` of the tip."""
    if high <= threshold:
        return high, low
    drop = (1 - threshold / high) / (model.parameter - 1) * (math.sqrt(ahead / model.zone) - high)
    return (high - drop, max(low - drop, min(low, 0.0))) if drop < high else (0.0, 0.0)


@kernel(error_model="numpy", allocates=False)
def advance(
    loads: tuple[Floats, Floats, Floats, Floats],
    level: int,
    done: float,
    law: Constants,
    grid: Grid | None,
    model: Interaction,
    memory: Floats,
    outside: Floats,
    planes: Floats,
    size: Floats,
    step: Floats,
    may_jump: bool,
    most_cycles: float,
    most_work: int,
) -> tuple[int, int, float, float, int, float, float, float, float]:
    """Apply cycles from number `done` of `level` on, until a size has grown by its `step` or something stops it.

    Returns why it ended, the new `level` and `done`, the cycles applied, the
    cycles evaluated, the cycles up to the last growth and to the last yielding at r*, and the growth of each size.
    """
    highs, lows, valleys, counts = loads
    status, work = PAUSED, 0
    cycles = grew = yielded = first = second = 0.0
    while status == PAUSED and work < most_work and cycles + 1 <= most_cycles:
        high, low = highs[level], lows[level]
        if high >= planes[LIMIT_LOAD, 0] + planes[LIMIT_LOAD, 1] * first + planes[LIMIT_LOAD, 2] * second:
            status = LIMIT
            break
        rate_1 = rate_2 = 0.0
        place_1 = place_2 = INSIDE
        steady = may_jump
        for tip in range(len(size)):
            row = UNIT_K + tip
            unit = planes[row, 0] + planes[row, 1] * first + planes[row, 2] * second
            row = RESIDUAL_K + tip
            residual = planes[row, 0] + planes[row, 1] * first + planes[row, 2] * second
            K_max, K_min = unit * high + residual, unit * low + residual
            if K_max < K_min:  # bending closes the deepest point of a deep crack
                K_max, K_min = K_min, K_max
            if K_max >= law.K_c:
                return TOUGHNESS, level, done, cycles, work, grew, yielded, first, second
            threshold, position, within = law.threshold, size[tip] + (second if tip else first), 1.0
            if model.memory == LOCAL_STRESS:
                turns = unit * valleys[level] + residual, unit * high + residual
                threshold, elastic = _follow_point(model, memory, tip, turns[0], turns[1])
                if not elastic:
                    steady, yielded = False, cycles + 1
            elif model.memory != NO_MEMORY:
                zone, ahead = model.zone * max(K_max, 0.0) ** 2, memory[tip, ZONE_END] - position
                if position + zone >= memory[tip, ZONE_END]:
                    memory[tip, ZONE_END] = position + zone
                else:
                    steady = steady and step[tip] < ahead
                    if K_max <= 0:
                        K_max = K_min = 0.0
                    elif model.memory == WHEELER:
                        within = zone / ahead
                    else:
                        small = math.sqrt(position / (position + law.intrinsic_length))
                        K_max, K_min = _willenborg(model, K_max, K_min, ahead, small * model.peak_threshold)
            scale = model.range_scale * model.surface_scale if tip else model.range_scale
            span, place = scale * effective_range(law, K_max, K_min), INSIDE
            if grid is None:  # numba compiles the two apart, so formulas do not pay for the arrays of tables
                growth = rate(law, span, K_max, K_min, threshold, position)
            else:
                growth, place = table_rate(grid, span, K_max, K_min, threshold, law.compression)
                if place != INSIDE and not grid.extrapolate:
                    outside[PLACE], outside[PEAK], outside[VALLEY] = place, scale * K_max, scale * K_min
                    return OUTSIDE, level, done, cycles, work, grew, yielded, first, second
            if within < 1:
                growth *= within**model.parameter
            row = RATE_FACTOR + tip
            growth *= model.rate_scale * (planes[row, 0] + planes[row, 1] * first + planes[row, 2] * second)
            if tip:
                rate_2, place_2 = growth, place
            else:
                rate_1, place_1 = growth, place
        together = 1.0
        if steady and counts[level] - done > 1:
            share = JUMPS * max(rate_1 / step[0], rate_2 / step[-1])
            together = max(1.0, min(counts[level] - done, np.floor(min(most_cycles - cycles, 1 / max(share, 1e-18)))))
        first, second = first + together * rate_1, second + together * rate_2
        if grid is not None:
            outside[place_1] += together * rate_1
            outside[place_2] += together * rate_2
        cycles, done, work = cycles + together, done + together, work + 1
        if rate_1 + rate_2 > 0:
            grew = cycles
        if done >= counts[level]:
            level, done = (level + 1 if level + 1 < len(highs) else 0), 0.0
        if not (first < step[0] and second < step[-1]):
            status = STEP_DONE
    return status, level, done, cycles, work, grew, yielded, first, second
