"""Accumulating strain energy density under cyclic load until a crack starts, jumping cycles once the loop is stable.

A jump advances only what grows steadily: the accumulated plastic strain, which drives isotropic hardening, and the
plastic work. Stress, plastic strain and back stresses are left to computed cycles, so a jump keeps the body in balance
and cannot amplify a transient. Each jump is corrected by the trapezoidal rule once the rate after it is known.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from fem.analysis.damage import Criterion
from fem.solver.body import Body, Equilibrium
from fem.solver.load_path import Leg, NotConverged, follow
from geometries.mesh import Floats

STABLE = 0.02  # a loop is stable when its work changes by less than this from one cycle to the next
PATIENCE = 40  # cycles; after them, what still changes in a tiny loop is the noise of Newton's tolerance
JUMP_CHANGE = 0.15  # the change in the work of a cycle that one jump aims at
# A jump's error is its share of the life times the square of that change. So one under this share may aim at more.
MINOR_JUMP, MOST_SLACK = 0.1, 3.0
MOST_COMPUTED = 5000  # cycles
NO_PLASTICITY = 1e-13  # of W_c, in one cycle

Stop = Literal["crack", "shakedown", "cycle-limit", "collapse", "computing-limit"]


@dataclass(frozen=True)
class Block:
    maximum: float
    minimum: float
    cycles: int


@dataclass(frozen=True, eq=False)
class Record:
    """After a computed cycle, at its maximum load. Arrays hold one mean for each control volume."""

    cycles: float
    block: Block | None  # None for the first loading
    damage: Floats  # W/W_c
    harm: Floats  # the damage that this cycle's plastic work did
    work: Floats  # the plastic work of this cycle
    flow: Floats  # the equivalent plastic strain accumulated in this cycle
    ratchet: Floats  # the part of it that was not reversed


@dataclass(frozen=True, eq=False)
class Accumulation:
    stop: Stop
    cycles: float
    computed_cycles: int
    records: Sequence[Record]  # the first is the first loading
    residual: Equilibrium  # before any load
    first: Equilibrium  # at the first maximum
    last: Equilibrium
    damage: Floats  # at `last`, in each control volume
    external_work: float  # of the computed steps, from `residual` on, for each unit of thickness
    internal_work: float  # the rise in stored energy, and the plastic work, of the same steps
    work_put_in: float  # the positive part of the external work


class _Stopped(Exception):
    def __init__(self, stop: Stop) -> None:
        self.stop = stop


def accumulate(
    body: Body,
    criterion: Criterion,
    blocks: Sequence[Block],
    *,
    held: Mapping[str, float] | None = None,
    max_cycles: int = 10**7,
    jump: bool = True,
    steps: int = 4,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Accumulation:
    """Repeat `blocks` of the first load until the damage is 1 in a control volume. `steps` make a half cycle.

    The `held` loads are applied beforehand, and stay.
    """
    run = _Run(body, criterion, held or {}, max_cycles, jump, steps, progress)
    residual = first = run.state
    try:
        run.load([blocks[0].maximum], 2 * steps)
        first = run.state
        run.record(residual, None)

        def one_pass() -> None:
            for block in blocks:
                run.repeat(partial(run.cycle, block), block.cycles, 1)

        if len(blocks) == 1:
            run.repeat(partial(run.cycle, blocks[0]), math.inf, 1)
        else:
            run.repeat(one_pass, math.inf, sum(block.cycles for block in blocks))
    except _Stopped as stopped:
        stop = stopped.stop
    except NotConverged:
        stop = "collapse"
    cycles = run.cycles
    if stop == "crack" and len(run.records) > 1:
        before, after = run.records[-2:]
        over = after.damage >= 1
        cycles -= (after.cycles - before.cycles) * np.max(
            (after.damage - 1)[over] / (after.damage - before.damage)[over]
        )
    totals = run.external, run.internal, run.put_in
    return Accumulation(stop, float(cycles), run.computed, run.records, residual, first, run.state, run.damage, *totals)


class _Run:
    def __init__(
        self,
        body: Body,
        criterion: Criterion,
        held: Mapping[str, float],
        max_cycles: int,
        jump: bool,
        steps: int,
        progress: Callable[[float], None],
    ) -> None:
        self.body, self.criterion, self.volumes, self.progress = body, criterion, criterion.volumes, progress
        self.max_cycles, self.jump, self.steps = max_cycles, jump, steps
        self.held = held
        *_, self.state = follow(body, [Leg(self.held)], tolerance=math.inf, stations=[0.5])
        self.counters = slice(body.space.components, body.space.components + 2)
        self.moves: dict[tuple[float, ...], dict[tuple[float, float], Floats]] = {}  # by the levels of a cycle
        self.records: list[Record] = []
        self.cycles, self.computed = 0.0, 0
        self.spent = np.zeros(len(self.volumes.places))  # the damage that is summed cycle by cycle
        self.external = self.internal = self.put_in = 0.0

    def load(self, levels: Sequence[float], steps: int) -> None:
        body, name, start = self.body, next(iter(self.body.model.loads)), self.state
        path = [Leg({name: level, **self.held}) for level in levels]
        last_time, self.moves[tuple(levels)] = self.moves.get(tuple(levels)), {}
        stations, station = [i / steps for i in range(steps * len(levels))], 0.0
        for state in follow(body, path, start, math.inf, stations, last_time):
            move = self.moves[tuple(levels)][station, state.station] = state.displacement - self.state.displacement
            station, moved = state.station, np.vdot(body.forces[0], move)
            work = float(moved * (state.amplitudes[0] + self.state.amplitudes[0]) / 2)
            self.external, self.put_in = self.external + work, self.put_in + max(work, 0)
            self.internal += float(body.space.weights.ravel() @ (state.work_density - self.state.work_density))
            self.state = state

    def cycle(self, block: Block) -> None:
        if self.computed >= MOST_COMPUTED:
            raise _Stopped("computing-limit")
        start = self.state
        self.load([block.minimum, block.maximum], self.steps)
        self.cycles, self.computed = self.cycles + 1, self.computed + 1
        self.record(start, block)

    def record(self, start: Equilibrium, block: Block | None) -> None:
        gained = (self.state.internal - start.internal)[:, : self.counters.stop]
        net = np.sqrt((2 * (gained[:, :3] ** 2).sum(axis=1) + (gained[:, 3:-2] ** 2).sum(axis=1)) / 3)
        spent = self.criterion.of_cycle(gained[:, -1])
        self.spent = self.spent + spent
        harm = spent + self.criterion.of_total(gained[:, -1])
        means = map(self.volumes.mean, (gained[:, -1], gained[:, -2], net))
        self.records.append(Record(self.cycles, block, self.damage, harm, *means))
        self.check()

    def check(self) -> None:
        damage = self.records[-1].damage.max()
        self.progress(min(1.0, max(damage, self.cycles / self.max_cycles)))
        if damage >= 1:
            raise _Stopped("crack")
        if self.cycles >= self.max_cycles:
            raise _Stopped("cycle-limit")

    @property
    def damage(self) -> Floats:
        return self.criterion.of_total(self.state.work_density) + self.spent

    def advance(self, change: Floats, spent: Floats) -> None:
        internal = self.state.internal.copy()
        internal[:, self.counters] += change
        self.state, self.spent = replace(self.state, internal=internal), self.spent + spent

    def repeat(self, period: Callable[[], None], count: float, length: int) -> None:
        """Get through `count` periods of `length` cycles. A period is a cycle, or a pass through all the blocks."""
        done, since_jump, jumped, allowed = 0, 0, 0, 0.0
        rate = earlier = rate_jumped = earlier_jumped = spent_jumped = np.zeros(())
        while done < count:
            before, spent_before, previous = self.state.internal[:, self.counters], self.spent, earlier
            period()
            done, since_jump = done + 1, since_jump + 1
            rate, spent = self.state.internal[:, self.counters] - before, self.spent - spent_before
            earlier = self.criterion.of_total(rate[:, 1]) + spent
            if since_jump < 2:  # the first period after a jump or a change of load is a transient
                continue
            if jumped:
                self.correct(jumped * (rate - rate_jumped) / 2, jumped * (spent - spent_jumped) / 2)
            if earlier.max() < NO_PLASTICITY:
                if count == math.inf:
                    raise _Stopped("shakedown")
                self.cycles = min(self.cycles + (count - done) * length, self.max_cycles)
                return
            drift = max(_change(earlier, previous), 1e-9)
            life = min(1 / earlier.max(), self.max_cycles / length)  # in periods, at this rate
            if jumped:
                allowed = jumped * min(4.0, JUMP_CHANGE / max(_change(earlier, earlier_jumped), 1e-9))
                allowed *= _slack(allowed / life)
            elif drift < STABLE * _slack(JUMP_CHANGE / drift / life) or since_jump > PATIENCE:
                # The loop's own drift says little about hardening that is still to come, so start short.
                allowed = min(JUMP_CHANGE / min(drift, STABLE), 0.02 / earlier.max())
            else:
                allowed = 0.0
            to_crack = np.min((1 - self.damage) / np.maximum(earlier, NO_PLASTICITY))
            room = min(to_crack - 1, (self.max_cycles - self.cycles) / length - 2, allowed)
            finishes = count - done <= min(room, 0.02 / drift)  # too short a jump to need correcting
            longest = count - done if finishes else max(0, min(room, count - done - 2))
            jumped = int(longest) if self.jump else 0
            if jumped:
                self.advance(jumped * rate, jumped * spent)
                self.cycles, done, since_jump = self.cycles + jumped * length, done + jumped, 0
                rate_jumped, spent_jumped, earlier_jumped = rate, spent, earlier

    def correct(self, change: Floats, spent: Floats) -> None:
        self.advance(change, spent)
        self.records[-1] = replace(self.records[-1], damage=self.damage)
        self.check()


def _slack(share: float) -> float:
    return min(max((MINOR_JUMP / share) ** (1 / 3), 1.0), MOST_SLACK)


def _change(rates: Floats, others: Floats) -> float:
    return float(np.max(abs(rates - others)) / max(rates.max(), others.max()))
