"""A formula as a table's model."""

from dataclasses import asdict, dataclass
from typing import Self

import numpy as np

from regressions.axes import Axis, Floats, Stored
from spelling.formulas import parse_formula


def values_of(text: str, axes: tuple[Axis, ...], x: Floats) -> Floats:
    """A formula in the axes' names, at points on their unit scale."""
    point = {axis.name: axis.from_unit(column) for axis, column in zip(axes, x.T, strict=True)}
    return np.full(len(x), parse_formula(text)(point))


@dataclass(frozen=True, eq=False)
class FormulaFit:
    """`text` is the response itself. As a model it gives the response's logarithm, if that is what its table fits."""

    text: str
    constants: int  # that were fitted
    axes: tuple[Axis, ...]
    log: bool
    base: str | None = None  # the guide that goes with it is a fit of the response over this
    lengths: tuple[tuple[int, float], ...] = ()  # the least error that the search found for each number of constants

    def __post_init__(self) -> None:
        for text in filter(None, (self.text, self.base)):
            parse_formula(text).require([axis.name for axis in self.axes])

    def __call__(self, x: Floats) -> Floats:
        values = values_of(self.text, self.axes, x)
        return np.log(values) if self.log else values

    def of_base(self, x: Floats) -> Floats:
        """What is taken off the model's values to give its guide's."""
        return np.log(values_of(self.base, self.axes, x)) if self.base else np.zeros(len(x))

    @property
    def dimension(self) -> int:
        return len(self.axes)

    def to_data(self) -> Stored:
        lists = {"axes": list(map(asdict, self.axes)), "lengths": list(map(list, self.lengths))}
        return asdict(self) | lists

    @classmethod
    def from_data(cls, data: Stored) -> Self:
        axes, lengths = tuple(Axis(**axis) for axis in data["axes"]), data["lengths"]
        lengths = tuple((int(count), float(error)) for count, error in lengths)
        return cls(str(data["text"]), int(data["constants"]), axes, bool(data["log"]), data["base"], lengths)
