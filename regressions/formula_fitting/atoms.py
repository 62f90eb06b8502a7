"""What the terms of a formula are made of. A term is a product of atoms, with at most one from each variable."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regressions.axes import Floats
from spelling.formulas import parse_formula

POWERS = 1, 2, 3, 4, 5, 6, 8
ROOTS = 0.5, 1.5, 2.5
INVERSES = -0.5, -1, -1.5, -2, -3
GAPS = 0.04, 0.15, 0.5  # how far beyond an end of its range a variable may have a pole, as a share of that range
MOST_PAIRED = 5  # variables, whose sums and differences are tried too
MOST_SHIFTS = 63  # as they are told apart by the bits of one integer


@dataclass(frozen=True, eq=False)
class Atom:
    inner: str  # it needs no brackets round it
    power: float  # 0 stands for the logarithm
    values: Floats
    shift: int = 0  # a bit of its own, if `inner` holds a constant that was chosen

    @property
    def text(self) -> str:
        """Without the sign of its power."""
        bare, size = self.inner[1:-1] if self.inner[0] == "(" else self.inner, abs(self.power)
        return {0: f"log({bare})", 0.5: f"sqrt({bare})", 1: self.inner}.get(size, f"{self.inner}^{size:g}")

    @cached_property
    def letters(self) -> int:
        """Its length in print, where a name is one symbol."""
        return 1 + len(re.sub(r"[^\W\d]\w*", "x", self.text))


def _atoms(inner: str, values: Floats, powers: Sequence[float], shift: int = 0) -> list[Atom]:
    """Those that have no pole and a real value everywhere."""
    low = values.min()
    allowed = [power for power in powers if low > 0 or power in POWERS or (low == 0 and power > 0)]
    return [Atom(inner, power, values**power if power else np.log(values), shift) for power in allowed]


def _beyond(end: float, gap: float) -> float:
    """The roundest number that is about this far from an end."""
    step = 10.0 ** math.floor(math.log10(abs(gap) / 2))
    return float(f"{round((end + gap) / step) * step:.10g}")


def _shifted(name: str, values: Floats, bits: Iterator[int], powers: Sequence[float]) -> list[Atom]:
    """With a pole or a branch just beyond either end of the range, as where a crack would meet an edge."""
    low, high, atoms = float(values.min()), float(values.max()), []
    for gap, bit in zip(GAPS, bits, strict=False):
        top = _beyond(high, gap * (high - low))
        atoms += _atoms(f"({top:g} - {name})", top - values, powers, bit)
    for gap, bit in zip(GAPS[1:], bits, strict=False):
        if bottom := _beyond(low, -gap * (high - low)):
            atoms += _atoms(f"({name} {'-+'[bottom < 0]} {abs(bottom):g})", values - bottom, powers, bit)
    return atoms


def _of_variable(name: str, values: Floats, bits: Iterator[int]) -> list[Atom]:
    atoms = _atoms(name, values, (*POWERS, *ROOTS, *INVERSES, 0))
    if values.min() >= 0 and 0.4 < values.max() <= 1:  # a ratio, of which the rest is a ligament
        atoms += _atoms(f"(1 - {name})", 1 - values, (*POWERS[1:], *ROOTS[:2], *INVERSES[:4], 0))
    if "angle" in name.lower() and 15 < np.abs(values).max() <= 180:
        sine, cosine = np.sin(np.radians(values)), np.cos(np.radians(values))
        atoms += _atoms(f"sind({name})", sine, POWERS[:4]) + _atoms(f"cosd({name})", cosine, (1, 2, 4))
        atoms += _atoms(f"(1 - sind({name}))", 1 - sine, POWERS[:4])
    return atoms + _shifted(name, values, bits, (-1, -0.5))


def variables_of(point: Mapping[str, Floats], terms: Sequence[str]) -> list[list[Atom]]:
    """The atoms of each input, of each of a user's `terms`, and of the sums and differences of two inputs."""
    bits = iter([1 << place for place in range(MOST_SHIFTS)])
    variables = [_of_variable(name, values, bits) for name, values in point.items()]
    for text in terms:
        inner = (
            text if text.count("(") == 1 and text.partition("(")[0].isidentifier() and text[-1] == ")" else f"({text})"
        )
        variables.append(_atoms(inner, np.asarray(parse_formula(text)(point)), (0.5, 1, 1.5, 2, 3, -0.5, -1, 0)))
    for (one, x), (other, y) in itertools.combinations(point.items() if len(point) <= MOST_PAIRED else (), 2):
        alike = (x.max() > 1) == (y.max() > 1) and "angle" not in f"{one} {other}".lower()
        if alike and min(x.min(), y.min()) >= 0 and 0.1 < np.ptp(x) / np.ptp(y) < 10:
            both = _atoms(f"({one} + {other})", x + y, (0.5, -0.5, -1, -2, 0))
            for text, apart in (f"({one} - {other})", x - y), (f"({other} - {one})", y - x):
                both += _atoms(text, apart, (0.5, -0.5, -1, -2, 0)) if apart.min() > 0 else []
            top = float((x + y).max())
            for gap, bit in zip(GAPS[:2], bits, strict=False):
                pole = _beyond(top, gap * float(np.ptp(x + y)))
                both += _atoms(f"({pole:g} - {one} - {other})", pole - x - y, (-1, -0.5), bit)
            variables.append(both)
    return variables
