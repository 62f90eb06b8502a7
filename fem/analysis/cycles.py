"""Cyclic loading of a notched body until a crack starts, and the numbers at each notch when it ends."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fem.analysis.cycle_jumping import Accumulation, Block, accumulate
from fem.analysis.damage import Criterion
from fem.analysis.loading import Loading, Reached, Report, Run
from fem.measures.base import MINOR, Quantity
from fem.measures.notches.control_volume import ControlVolumes
from fem.measures.notches.measure import ORDER
from fem.measures.notches.near_notch import first_step
from fem.measures.notches.surface import Roundings, largest_principal
from fem.solver.body import Body
from geometries.mesh import Floats
from geometries.places import Notch

STEP_AND_JUMP_ERROR = 0.03  # an allowance above what runs with every cycle, and with four times the steps, have shown
LOW_CYCLE = 1e5  # cycles; in a longer life, a notch can crack with no plastic work to speak of
MINOR_SHARE = 0.05  # of the damage; a block that does less may lie outside the tests
RATCHETS = 0.1  # the share of a cycle's plastic strain that is not reversed
TIE = 0.02  # notches within this share of the worst damage are alike but for their meshes, and the first is reported


@dataclass(frozen=True)
class CrackStart:
    place: complex
    direction: float  # degrees from the notch's bisector
    heading: float  # degrees from +x
    first_step: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Cycled(Reached):
    accumulation: Accumulation
    notches: Sequence[Notch]  # with each hollow placed where the cycles strain it most
    worst: Sequence[int]  # of each notch's control volumes
    W_c: Floats  # of each notch; where it depends on life, that of the life which the notch is heading for
    damage: Floats  # W/W_c at the integration points
    notch: int  # the worst
    start: CrackStart | None

    @property
    def history(self) -> Floats:
        """The damage of each notch after each computed cycle."""
        damage = [record.damage[self.worst] for record in self.accumulation.records]
        return np.reshape(damage, (-1, len(self.worst)))

    @property
    def unreversed(self) -> float | None:
        """The share of the last cycle's plastic strain at the worst notch; None before one cycle."""
        records, volume = self.accumulation.records, self.worst[self.notch]
        if len(records) < 2:
            return None
        return float(records[-1].ratchet[volume] / records[-1].flow[volume]) if records[-1].flow[volume] > 0 else 0.0

    @property
    def response(self) -> str | None:
        loop = None if self.unreversed is None else "ratchets" if self.unreversed > RATCHETS else "stable-loop"
        return {"shakedown": "shakes-down", "collapse": "collapses"}.get(self.accumulation.stop, loop)

    @property
    def harm_by_block(self) -> dict[Block, float]:
        """The damage of each block's last computed cycle at the worst notch: 1 over its life, if it were alone."""
        volume = self.worst[self.notch]
        return {record.block: float(record.harm[volume]) for record in self.accumulation.records if record.block}

    @property
    def lives_that_count(self) -> dict[Block, float]:
        """The life under each block alone, of those blocks that start the crack."""
        harms = self.harm_by_block
        if len(harms) < 2:
            return dict.fromkeys(harms, max(self.accumulation.cycles, 1.0))
        total = sum(block.cycles * harm for block, harm in harms.items())
        return {block: 1 / harm for block, harm in harms.items() if block.cycles * harm > MINOR_SHARE * total}


@dataclass(frozen=True)
class CriticalWork:
    """W_c = `first`·N^`exponent`, in MPa, for lives N of up to `longest_life` cycles."""

    first: float
    exponent: float = 0.0
    longest_life: float = LOW_CYCLE


@dataclass(frozen=True)
class Cycles(Loading):
    """Repeat `blocks` of the first load until the work density averages its critical value at a notch."""

    blocks: Sequence[Block]
    critical_work: Mapping[str, CriticalWork]  # by region, with the default under ""
    control_radius: float
    held: Mapping[str, float] = field(default_factory=dict)  # the other loads, which are applied first
    max_cycles: int = 10**7
    jump: bool = True
    half_cycle_steps: int = 4

    @property
    def longest_life(self) -> float:
        """The end of the range in which plastic work gives a life."""
        return min(LOW_CYCLE, *(work.longest_life for work in self.critical_work.values()))

    def follow(self, body: Body, refinement: float, report: Report) -> Iterator[Cycled]:
        notches = Roundings(body).aimed(body.elastic(np.eye(len(body.loads))[0]))
        volumes = ControlVolumes(body.space, notches, self.control_radius)
        first = body.by_point({region: work.first for region, work in self.critical_work.items()})
        exponent = body.by_point({region: work.exponent for region, work in self.critical_work.items()})
        criterion, mean = Criterion(volumes, first, exponent), volumes.mean
        run = accumulate(
            body,
            criterion,
            self.blocks,
            held=self.held,
            # A life just inside the range needs the second mesh to go on beyond it, or it would have no error.
            max_cycles=min(self.max_cycles, int(2 * self.longest_life)),
            jump=self.jump,
            steps=self.half_cycle_steps,
            progress=report,
        )
        bulk = body.by_point({name: material.bulk_modulus for name, material in body.materials.items()})
        # Plastic flow keeps the volume, so the volume part is all elastic.
        volume, at_first = (mean(state.stress[:, :3].mean(axis=1) ** 2 / (2 * bulk)) for state in (run.last, run.first))
        total = mean(run.last.work_density)
        cycled = len(run.records) > 1
        columns = {
            "damage": run.damage,
            "W": total,
            "W_volume": volume,
            "W_shape": total - volume,
            "W_0": mean(run.first.work_density),
            "work_per_cycle": run.records[-1].work if cycled else 0 * total,
            "ratchet_per_cycle": run.records[-1].ratchet if cycled else np.nan * total,
            "residual_stress": largest_principal(mean(run.residual.stress), body.model.axisymmetric),
        }
        worst = volumes.worst(columns["damage"])
        quantities = {
            name: Quantity(values[worst], ORDER, STEP_AND_JUMP_ERROR, least=MINOR * np.abs(values[worst]).max())
            for name, values in columns.items()
        }
        if run.cycles > run.computed_cycles:
            # No jump carries the mean stress on as it relaxes, and the ratchet may die away with it.
            for name, doubt in (
                ("W_volume", abs(volume - at_first)),
                ("ratchet_per_cycle", columns["ratchet_per_cycle"]),
            ):
                quantities[name] = replace(quantities[name], spread=doubt[worst])
        damage, start = columns["damage"][worst], None
        index = int(np.argmax(damage >= damage.max() * (1 - TIE)))
        W_c = criterion.mean_in_effect(run.last.work_density, run.damage)[worst]
        at_points = run.last.work_density / criterion.in_effect(run.last.work_density, run.damage, worst[index])
        if run.stop == "crack":
            notch, place = notches[index], volumes.places[worst[index]]
            direction, length = first_step(body, at_points / damage[index], notch, place, self.control_radius)
            start = CrackStart(place, direction, (notch.bisector + direction) % 360, length)
        quantities["cycles"] = Quantity(run.cycles if start else np.nan, ORDER, STEP_AND_JUMP_ERROR, held=True)
        quantities["first_step"] = Quantity(
            start.first_step if start else np.nan, floor=STEP_AND_JUMP_ERROR, chance=0.1
        )
        yield Cycled(
            replace(run.last, station=1.0),
            True,
            quantities,
            accumulation=run,
            notches=notches,
            worst=worst,
            W_c=W_c,
            damage=at_points,
            notch=index,
            start=start,
        )

    def worth_repeating(self, run: Run) -> bool:
        (end,) = run.requested.values()
        assert isinstance(end, Cycled)
        return end.accumulation.stop not in ("collapse", "computing-limit")
