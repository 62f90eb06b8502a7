"""The deepest flaw of a given length that still meets some demand, where a closed form covers only some depths."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from approximating.roots import edge_between, root_between

SHALLOWEST, DEEPEST = 0.005, 0.98  # of the greatest depth that the body has room for


@dataclass(frozen=True)
class Tolerable:
    depth: float | None
    at_end: bool = False  # whether the range ended first, so that the depth is only a lower bound
    slope: float = 0.0  # how fast the margin falls with the depth's logarithm
    missing: str = ""  # why there is no depth


def depths_in_range(outside: Callable[[float], str | None], room: float) -> tuple[float, float] | str:
    """The least and the greatest, or why there is none."""
    depths = (room * np.geomspace(SHALLOWEST, DEEPEST, 12)).tolist()
    first = next((i for i, depth in enumerate(depths) if not outside(depth)), None)
    if first is None:
        return outside(room / 2) or ""
    last = next(i for i in reversed(range(len(depths))) if not outside(depths[i]))

    def edge(inside: float, beyond: float) -> float:
        return edge_between(lambda depth: not outside(depth), inside, beyond, 0.005 * inside)[0]

    return edge(depths[first], depths[max(first - 1, 0)]), edge(depths[last], depths[min(last + 1, len(depths) - 1)])


def deepest(margin: Callable[[float], float], least: float, most: float) -> Tolerable:
    """`margin` is the logarithm of what a flaw of that depth bears over what it must."""
    at = cache(lambda place: margin(math.exp(place)))
    low, high = math.log(least), math.log(most)
    if at(high) > 0:
        return Tolerable(most, at_end=True)
    if at(low) <= 0:
        return Tolerable(None, missing=f"even a depth of {least:.3g} mm, the least in range, is too much")
    root = root_between(at, low, high, 1e-3)
    other = max(root - 0.05, low) if root - low > 0.01 else root + 0.05
    return Tolerable(math.exp(root), slope=abs(at(other) / (other - root)))
