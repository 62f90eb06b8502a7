"""The supports and loads that a case gives a part or a mesh."""

from collections.abc import Sequence
from typing import Any, Literal

from geometries.holding import Held, Loaded
from studies.schema.parameters import Anglewise, Forcewise, Lengthwise, Numbers, Stresswise
from studies.schema.section import Section


class Holding(Section):
    """A support, less its place."""

    #: The direction that is held, by name or by its angle from the x axis.
    fix: Literal["x", "y", "both", "normal"] | None = None
    angle: Anglewise | None = None
    #: The held directions are moved by this `[x, y]`.
    displacement: tuple[Lengthwise, Lengthwise] = (0.0, 0.0)

    def held(self, nodes: str, numbers: Numbers) -> Held:
        self.one_of("fix", "angle")
        moved = numbers.pair(self.displacement)
        if self.fix == "both" or self.fix == "normal":
            return Held(nodes, self.fix, moved)
        return Held(nodes, 90.0 if self.fix == "y" else numbers(self.angle or 0), moved)


class Applied(Section):
    """A load, less its place."""

    #: A traction `[x, y]`, or a pressure that acts inwards. In a part they may be formulas of `x` and `y`.
    traction: tuple[Stresswise, Stresswise] | None = None
    pressure: Stresswise | None = None
    #: A force `[x, y]`, spread evenly. It needs `thickness`, or else is that of a whole ring.
    force: tuple[Forcewise, Forcewise] | None = None

    @property
    def kind(self) -> Any:
        return self.one_of(*(key for key in type(self).model_fields if key not in ("set", "at")))

    @property
    def pair(self) -> tuple[float | str, float | str]:
        """The load's two components, or its one value and 0."""
        value = dict(self)[self.kind]
        return value if isinstance(value, tuple) else (value, 0.0)

    def loaded(self, nodes: str, numbers: Numbers, thickness: float | None) -> Loaded:
        """A load that is not a stress is spread through the `thickness`."""
        x, y = numbers.pair(self.pair)
        if self.kind in ("traction", "pressure"):
            return Loaded(nodes, self.kind, (x, y))
        if thickness is None:
            raise ValueError(f"a {self.kind} needs the specimen's thickness")
        return Loaded(nodes, self.kind, (x / thickness, y / thickness))


def _moves(supports: Sequence[Held]) -> bool:
    return any(any(support.displacement) for support in supports)


def require_loading(body: str, supports: Sequence[Held], loads: bool, first_loads: bool) -> None:
    if not (loads or _moves(supports) or first_loads):
        raise ValueError(f"nothing loads the {body}: add [[specimen.loads]], or a displacement to a support")


def has_one_load(supports: Sequence[Held], loads: bool) -> bool:
    return loads and not _moves(supports)
