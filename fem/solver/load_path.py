"""Following a load path, in 2-D and 3-D and for every material."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.solver.body import Body, Equilibrium
from fem.solver.newton import Newton, NoBalance, TooFar
from geometries.mesh import Floats

STEP_TOLERANCE = 0.02
# As fractions of the load: error control stops at the first, and cutting back gives up at the second.
SMALLEST_PLANNED, SMALLEST = 4e-3, 5e-4


@dataclass(frozen=True)
class Leg:
    """A straight part of a path: the amplitudes at its end, by name. Loads that are not named end at zero."""

    amplitudes: Mapping[str, float]
    displacement: float | None = None  # if given, the first load is whatever gives this load-point displacement
    lead: Mapping[str, float] | None = None  # loads in a fixed proportion, which then take the first one's place


class NotConverged(RuntimeError):
    """The path could not be followed beyond `last`."""

    def __init__(self, last: Equilibrium) -> None:
        super().__init__(f"no equilibrium beyond a load of {last.amplitudes[0]:.5g}")
        self.last = last


def follow(
    body: Body,
    path: Iterable[Leg],
    start: Equilibrium | None = None,
    tolerance: float = STEP_TOLERANCE,
    stations: Sequence[float] = (),
    moves: Mapping[tuple[float, float], Floats] | None = None,
    for_limit: bool = False,
) -> Iterator[Equilibrium]:
    """Yield the state after every increment; those with `ends_leg` are the ends of the legs, in order.

    Increments are sized so that displacements depart from their linear extrapolation by about `tolerance`. With
    `tolerance=math.inf` they stop only at the ends of legs and at `stations`, unless they fail and are cut back.
    `moves` holds the change of displacement from one station to another when the same path was last followed.
    `for_limit` is that of `Newton`.
    """
    newton, state = Newton(body, for_limit), start or body.unloaded()
    if body.contact and not body.yields:  # without friction, the path does not matter
        tolerance = math.inf
    units = body.unit_displacements
    # Amplitudes of different kinds are made comparable by the displacement that each causes.
    scale = np.linalg.norm(units.reshape(len(units), -1), axis=1)
    heading, rate, stride = np.zeros(len(units) + 1), None, math.inf
    stops = np.sort(np.asarray(stations, dtype=float))

    for number, leg in enumerate(path):
        origin, end = state.amplitudes, body.amplitudes(leg.amplitudes)
        hold, lead, change = leg.displacement is not None, body.lead(leg.lead), end - origin
        if leg.displacement is not None:
            change[lead != 0] = 0
            moved = body.load_point_displacement(state.displacement + np.tensordot(change, units, 1), lead)
            change += (
                lead * (leg.displacement - moved) / body.load_point_displacement(np.tensordot(lead, units, 1), lead)
            )
        length = float(np.linalg.norm(change * scale))
        if length == 0:
            if not hold and change.any():  # loads that move nothing, such as an initial stress between walls
                try:
                    state, _ = newton.solve(state, end, state.displacement, None, math.inf)
                except NoBalance:
                    raise NotConverged(state) from None
            state = replace(state, station=number + 1.0)
            yield state
            continue
        direction = np.append(change * scale / length, hold)
        if rate is None or not np.allclose(direction, heading, atol=1e-9):
            # After a turn the elastic response is the best guess, and after a reversal it is exact.
            rate, stride = (np.tensordot(change, units, 1) / length, change / length), math.inf
        heading, done = direction, 0.0
        reach = float(np.linalg.norm(origin * scale))

        while done < 1:
            later = stops[(stops > number + done + 1e-12) & (stops < number + 1)]
            station = float(later[0]) if len(later) else number + 1.0
            gap = station - number - done
            count = max(1, math.ceil(gap * length / stride - 0.25))
            fraction = station - number if count == 1 else done + gap / count
            distance = (fraction - done) * length
            load = max(reach + done * length, 0.01 * length)
            amplitudes = end if fraction == 1 else origin + fraction * (end - origin)
            if hold:
                amplitudes = np.where(lead != 0, state.amplitudes + rate[1] * distance, amplitudes)
            before = (moves or {}).get((number + done, number + fraction))
            guess = _supported(
                body, state.displacement + (rate[0] * distance if before is None else before), amplitudes
            )
            newton.least_iterations = 0 if before is None else 1  # or a slow drift would never show
            planned = distance > 1.5 * SMALLEST_PLANNED * load
            allowed = 4 * tolerance if planned else math.inf
            try:
                new, departure = newton.solve(state, amplitudes, guess, lead if hold else None, allowed)
            except TooFar as error:
                stride = max(distance * max(0.2, math.sqrt(tolerance / error.departure)), SMALLEST_PLANNED * load)
                continue
            except NoBalance:
                if distance < SMALLEST * load:
                    raise NotConverged(state) from None
                stride = distance / 3
                continue
            rate = (new.displacement - state.displacement) / distance, (new.amplitudes - state.amplitudes) / distance
            wanted = distance * math.sqrt(tolerance / max(departure, 1e-12))
            stride = min(max(wanted, SMALLEST_PLANNED * load), 2.5 * max(distance, stride))
            done, state = fraction, replace(new, station=station if count == 1 else number + fraction)
            if body.yields:  # for then what it passes through leaves its mark
                body.watch(state)
            yield state


def _supported(body: Body, displacement: Floats, amplitudes: Floats) -> Floats:
    return np.where(body.free, displacement, np.tensordot(amplitudes, body.prescribed, 1))
