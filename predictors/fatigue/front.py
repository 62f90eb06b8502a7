"""A crack while it grows: its state, and the linear picture of it that the compiled loop works with."""

import math

import numpy as np

from predictors.arrays import Floats
from predictors.fatigue import kernel
from predictors.fatigue.cracks import Crack
from predictors.fatigue.laws import PLACES, Law, OutsideTableError
from predictors.fatigue.life import ARREST, END_OF_TABLE, TOUGHNESS, Life, Loop
from predictors.fatigue.local_stress import Point, trace
from predictors.fatigue.models import LOCAL_STRESS, Interaction
from predictors.fatigue.rates import ABOVE
from predictors.fatigue.spectrum import Spectrum

STEP = 0.005  # of the size or the ligament, whichever is less; a chord of K over it is within 1e-5
Loads = tuple[Floats, Floats, Floats, Floats]


class Front:
    def __init__(self, crack: Crack, law: Law, model: Interaction, may_jump: bool) -> None:
        self.crack, self.law, self.grid, self.may_jump = crack, law.constants, law.grid, may_jump
        self.model = model._replace(surface_scale=float(crack.surface_factor))
        self.extrapolated = dict.fromkeys(PLACES, 0.0)  # in cycles
        self.size, self.largest = np.array(crack.size, dtype=float), np.array(crack.largest, dtype=float)
        self.memory = np.zeros((len(self.size), kernel.MEMORY_SIZE))
        self.cycles, self.evaluated = 0.0, 0
        self.last_growth = self.last_change = 0.0  # the cycles at which the crack grew, and anything changed, last
        self.stop: str | None = None
        self.loops: list[Loop] = []
        self._points: list[tuple[float, ...]] = []
        self._record()

    @property
    def fraction(self) -> float:
        """How far the crack is on its way, on a scale that is roughly that of time."""
        start = np.array(self.crack.size)
        return float(np.max((1 - start / self.size) / (1 - start / self.largest)))

    @property
    def step(self) -> Floats:
        return np.asarray(STEP * np.minimum(self.size, np.subtract(self.crack.edges, self.size)))

    def _record(self) -> None:
        self._points.append((self.cycles, *self.memory[0, [kernel.MEAN_STRESS, kernel.THRESHOLD]], *self.size))

    def _values(self, sizes: Floats) -> Floats:
        """The rows of the kernel's `planes`, at each of these sizes."""
        crack, tips = self.crack, len(self.size)
        values = np.zeros((kernel.LIMIT_LOAD + 1, sizes.shape[1]))
        values[kernel.UNIT_K :][:tips] = crack.unit_K(sizes)
        values[kernel.RESIDUAL_K :][:tips] = crack.residual_K(sizes) if crack.residual_K else 0
        values[kernel.RATE_FACTOR :][:tips] = crack.rate_factor(sizes) if crack.rate_factor else 1
        values[kernel.LIMIT_LOAD] = 1e300
        for limit in crack.limits.values():
            values[kernel.LIMIT_LOAD] = np.minimum(values[kernel.LIMIT_LOAD], np.ravel(limit(sizes)))
        if not np.isfinite(values).all():
            raise ValueError(f"K or a limit load is not finite for a crack of size {self.size[0]:g}")
        return values

    def _planes(self, step: Floats) -> Floats:
        values, tips = self._values(np.column_stack([self.size, self.size[:, None] + np.diag(step)])), len(self.size)
        planes = np.zeros((len(values), 3))
        planes[:, 0], planes[:, 1 : tips + 1] = values[:, 0], (values[:, 1:] - values[:, :1]) / step
        return planes

    def advance(
        self, loads: Loads, level: int, done: float, cycles: float, work: int, until: float = math.inf
    ) -> tuple[int, float, float]:
        """Grow by one step at most. Returns the new place in the loads, and the growth as a share of a full step."""
        full = self.step
        step = np.minimum(full, self.largest - self.size)
        step[0] = min(step[0], until - self.size[0]) if until > self.size[0] else step[0]
        outside = np.zeros(kernel.OUTSIDE_SIZE)
        status, level, done, applied, evaluated, grew, yielded, *growth = kernel.advance(
            loads, level, done, self.law, self.grid, self.model, self.memory, outside, self._planes(full), self.size,
            step, self.may_jump, float(cycles), work,
        )  # fmt: skip
        grown = np.fmin(growth[: len(step)], math.inf)  # a rate that overflowed to NaN counts as infinite
        self.size = np.minimum(self.size + grown, self.largest)
        self.last_growth = self.cycles + grew if grew else self.last_growth
        self.last_change = self.cycles + max(grew, yielded) if grew or yielded else self.last_change
        self.cycles, self.evaluated = self.cycles + applied, self.evaluated + evaluated
        if self.grid is not None and sum(growth) > 0:
            for place in PLACES:  # a step's cycles are shared out as its growth was
                self.extrapolated[place] += applied * outside[place] / sum(growth)
        reached = self.size >= self.largest * (1 - 1e-12)
        if status == kernel.TOUGHNESS:
            self.stop = TOUGHNESS
        elif status == kernel.LIMIT:
            self.stop = self._lowest_limit()[1]
        elif status == kernel.OUTSIDE:
            if outside[kernel.PLACE] != ABOVE:
                raise OutsideTableError(PLACES[int(outside[kernel.PLACE])], *outside[[kernel.PEAK, kernel.VALLEY]])
            self.stop = END_OF_TABLE
        elif reached.any():
            self.stop = self._passed_on_the_way(loads[0][level if done else level - 1], bool((grown > 2 * full).any()))
            self.stop = self.stop or self.crack.reasons[int(np.argmax(reached))]
        if self.stop is None and (self.size - self._points[-1][3:] >= 0.9 * full).any():
            self._record()
        return level, done, float(np.max(grown / full))

    def in_a_block(self, loads: Loads, size: Floats) -> Floats | None:
        """The growth of each size if the crack stayed at this one; then the cycles at each place in a table of rates.

        None if the crack would stop. It is for a model with no memory.
        """
        planes, outside, block = np.zeros((kernel.LIMIT_LOAD + 1, 3)), np.zeros(kernel.OUTSIDE_SIZE), loads[3].sum()
        planes[:, :1] = self._values(size[:, None])
        status, _, _, _, evaluated, _, _, *growth = kernel.advance(
            loads, 0, 0.0, self.law, self.grid, self.model, self.memory, outside, planes, size,
            np.full(len(size), math.inf), True, float(block), len(loads[3]),
        )  # fmt: skip
        self.evaluated += evaluated
        shares = outside[list(PLACES)] * (block / (sum(growth) or 1.0))
        return np.append(growth[: len(size)], shares) if status == kernel.PAUSED else None

    def sweep_by(self, cycles: Floats, growths: Floats) -> None:
        """Through these points, the last of which is the new state. Each row is as `in_a_block` gives it."""
        start, size, tips = self.cycles, self.size, len(self.size)
        sizes, memory = size + growths[:, :tips], self._points[-1][1:3]  # which a sweep does not change
        for count, reached in zip((start + cycles).tolist(), sizes.tolist(), strict=True):
            self._points.append((count, *memory, *reached))
        self.cycles, self.size = self._points[-1][0], sizes[-1]
        self.last_growth = self.last_change = self.cycles
        for place, share in zip(PLACES, growths[-1, tips:], strict=True):
            self.extrapolated[place] += share

    def _lowest_limit(self) -> tuple[float, str]:
        loads = [(float(np.ravel(limit(self.size[:, None]))[0]), name) for name, limit in self.crack.limits.items()]
        return min(loads, default=(math.inf, ""))

    def _K(self, load: float) -> Floats:
        sizes = self.size[:, None]
        return np.ravel(
            load * self.crack.unit_K(sizes) + (self.crack.residual_K(sizes) if self.crack.residual_K else 0)
        )

    def _passed_on_the_way(self, load: float, leapt: bool) -> str | None:
        """Near K_c one cycle can leap to the last size; the part has then broken, not merely reached that size."""
        if leapt and self._K(load).max() >= self.law.K_c:
            return TOUGHNESS
        limit, name = self._lowest_limit()
        return name if leapt and load >= limit else None

    def keep_loop(self, valley: float, peak: float, event: bool) -> None:
        """Keep the σ*–ε* loop of the cycle that comes next."""
        material = self.model.material
        turns = [float(self._K(load)[0]) * material.strain_per_K for load in (valley, peak)]
        strain, stress = trace(material, Point(*self.memory[0, : len(Point._fields)].tolist()), turns).T
        self.loops.append(Loop(self.cycles + 1, event, strain, stress))

    def apply_event(self, event: Spectrum, max_cycles: float) -> None:
        if self.cycles > self._points[-1][0]:
            self._record()
        if self.model.memory == LOCAL_STRESS:
            self.keep_loop(event.low[0], event.high[0], event=True)
        end = min(self.cycles + event.cycles, max_cycles)
        while self.stop is None and self.cycles + 1 <= end:
            self.advance((event.high, event.low, event.valley, event.counts), 0, 0.0, end - self.cycles, 2**20)
        self.last_change = self.cycles

    def life(self, events_applied: int) -> Life:
        shares = {PLACES[place]: float(cycles / self.cycles) for place, cycles in self.extrapolated.items() if cycles}
        if self.stop == ARREST:
            self.cycles = self.last_growth
        self._points = [point for point in self._points if point[0] < self.cycles]
        self._record()
        cycles, stress, threshold, *sizes = np.array(self._points).T
        total = math.inf if self.stop == ARREST else self.cycles
        size, loops = tuple(self.size.tolist()), tuple(self.loops)
        return Life(
            total,
            size,
            self.stop or "",
            cycles,
            np.array(sizes),
            stress,
            threshold,
            loops,
            events_applied,
            self.evaluated,
            shares,
        )
