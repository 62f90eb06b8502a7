"""What a user may say about a drawing."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from spelling.hints import nearest
from studies.schema.quantities import NOT_NEGATIVE, ONE_OR_MORE, POSITIVE, Displacement, Length, Number
from studies.schema.section import Section

Layers = Annotated[tuple[str, ...], ONE_OR_MORE[1], Field(max_length=200)]
Role = Literal["boundary", "crack", "region"]


def _among(layer: str, names: Sequence[str] | None) -> bool:
    return layer.lower() in (name.lower() for name in names or ())


class Choices(Section):
    """Lengths are in mm, after scaling. Layers' names ignore letter case, as they do in CAD."""

    layers: Layers | None = None  # of the outline and the holes; by default, all others
    crack_layers: Layers | None = None  # by default, those whose names start with "crack"
    region_layers: Layers = ()
    inside: tuple[Displacement, Displacement] | None = None  # a point in the material, which picks one body
    length_unit: str | None = None
    scale: Annotated[Number, POSITIVE] | None = None  # 1 by default
    dashed: bool | None = None  # whether dashed lines are edges; by default, loops on `layers` are
    gap: Annotated[Displacement, NOT_NEGATIVE] | None = None  # the widest that is closed
    tolerance: Length | None = None  # of the arcs that stand for a curve

    @property
    def factor(self) -> float:
        return self.scale or 1.0

    @property
    def named_layers(self) -> list[str]:
        return [*(self.layers or ()), *(self.crack_layers or ()), *self.region_layers]

    def asks_for(self, layer: str) -> bool:
        return _among(layer, self.named_layers)

    def role(self, layer: str) -> Role | None:
        if _among(layer, self.region_layers):
            return "region"
        if _among(layer, self.crack_layers):
            return "crack"
        if _among(layer, self.layers):
            return "boundary"
        if self.crack_layers is None and layer.lower().startswith("crack"):
            return "crack"
        return "boundary" if self.layers is None else None

    def check_layers(self, drawn_on: Sequence[str]) -> None:
        for number, name in enumerate(self.named_layers):
            if not _among(name, drawn_on):
                raise ValueError(f"no line is on a layer '{name}': {nearest(name, drawn_on[:100])}")
            if _among(name, self.named_layers[:number]):
                raise ValueError(f"the layer '{name}' is given twice")
