"""Stable tearing and its instability, as a series of stationary cracks."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from caveats import Caveat
from driving import NEVER, Critical, Driver

LONGEST_EXTENSION = 0.25  # of the ligament; J describes a growing crack only well short of this
CONTROLLED = 0.1  # of the ligament


@dataclass(frozen=True)
class Resistance:
    """J in N/mm against the extension of one tip in mm, which is known over `reach`."""

    J: Callable[[float], float]
    reach: tuple[float, float] = (0.0, np.inf)


@dataclass(frozen=True)
class Tearing:
    instability: Critical  # with `beyond`, the load was still rising there
    extension: float | None = None  # of each tip, at instability
    J: float | None = None
    path: tuple[tuple[float, float], ...] = ()  # extension and load, in equilibrium with the J–R curve

    def extension_at(self, load: float) -> float:
        """How far the crack has torn by this load."""
        if self.extension is None:
            return 0.0
        extensions, loads = np.transpose([point for point in self.path if point[0] <= self.extension])
        return float(np.interp(load, np.maximum.accumulate(loads), extensions, left=0.0))


def _seek_peak(load: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    """Ask `load` for values that close in on its first peak, and give two extensions that the peak lies between."""
    from scipy.optimize import minimize_scalar

    grid = [low, *(low + (high - low) * np.geomspace(1 / 64, 1, 7)).tolist()]
    peak = next((i for i in range(len(grid) - 1) if load(grid[i + 1]) < load(grid[i])), len(grid) - 1)
    low, high = grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)]
    options = {"xatol": 0.01 * (high - low), "maxiter": 9}
    minimize_scalar(lambda extension: -load(float(extension)), bounds=(low, high), method="bounded", options=options)
    return low, high


def tearing_of(
    driver: Driver, resistance: Resistance, load_at_J: Callable[[Driver, float, bool], Critical], with_error: bool
) -> Tearing:
    """The highest load on J(load, size + Δa) = J_R(Δa), where ∂J/∂a first equals dJ_R/da. Every tip tears alike."""
    driver.sized(driver.size)  # which refuses a crack that cannot grow
    known: dict[float, Critical] = {}

    def critical(extension: float, with_error: bool = False) -> Critical:
        torn = driver.sized(tuple(size + extension for size in driver.size))
        if problems := torn.outside():
            return Critical(0.0, beyond=problems[0])
        return load_at_J(torn, resistance.J(extension), with_error)

    def load(extension: float) -> float:
        if extension not in known:
            known[extension] = critical(extension)
        return known[extension].found or 0.0

    ends = np.where(np.isfinite(driver.edges), driver.edges, driver.largest)
    ligament = float(np.min(ends - driver.size))
    longest = min(resistance.reach[1], LONGEST_EXTENSION * ligament)
    shortest = max(resistance.reach[0], 1e-3 * longest)
    if shortest >= longest:
        return Tearing(Critical(0.0, beyond="the J–R curve starts beyond a quarter of the ligament"))
    low, high = _seek_peak(load, shortest, longest)
    best = max((extension for extension in sorted(known) if low <= extension <= high), key=load)
    if known[best].load == np.inf:  # no load opens the crack
        return Tearing(NEVER)
    if not load(best):
        return Tearing(replace(known[best], load=0.0))
    path = tuple(sorted((extension, each.load) for extension, each in known.items() if each.found))
    instability = critical(best, True) if with_error else known[best]
    if best > CONTROLLED * ligament:
        text = f"the crack grows by over {CONTROLLED:.0%} of the ligament, so J may no longer control it"
        instability = replace(instability, caveats=[*instability.caveats, Caveat("j-dominance", text)])
    if best == path[-1][0]:
        reason = f"tearing is still stable at {best:.3g} mm, where the J–R curve or the range of J ends"
        instability = replace(instability, beyond=reason)
    return Tearing(instability, best, resistance.J(best), path)
