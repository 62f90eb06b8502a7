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

    #: The layers of the outline and the holes. By default these are all others that are shown.
    layers: Layers | None = None
    #: Each open line on these is a crack, named after its layer. By default their names start with `crack`.
    crack_layers: Layers | None = None
    #: Each closed loop on these is a region, whose material is `[materials.LAYER]`.
    region_layers: Layers = ()
    #: A point in the material. It picks one body, and leaves out a frame and other views.
    inside: tuple[Displacement, Displacement] | None = None
    #: The file's unit. The default is the one that it states, or mm with a warning.
    length_unit: str | None = None
    #: It multiplies all lengths, so it is 0.5 for a view at 2:1.
    scale: Annotated[Number, POSITIVE] | None = None
    #: Whether dashed lines are edges. By default, loops on `layers` are.
    dashed: bool | None = None
    #: Loose ends that are nearer are joined. The default is 0.1% of the drawing's diagonal.
    gap: Annotated[Displacement, NOT_NEGATIVE] | None = None
    #: How far arcs may lie from a curve that they replace. The default is 0.002% of its diagonal.
    tolerance: Length | None = None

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
