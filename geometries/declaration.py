"""How a specimen is declared. Its table in a case file, `init`, `show` and the manual's table all follow from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Annotated, ClassVar, Literal, get_args, get_origin, get_type_hints

from geometries.checks import require_between, require_positive
from geometries.model import Model, PlaneState
from geometries.sketch import Sketch

COARSE = 0.5  # the refinement of a mesh that is only to be drawn


@dataclass(frozen=True)
class Key:
    """Makes a field, written `Annotated[float, Key(...)]`, a key of the [specimen] table."""

    meaning: str
    example: float | str | None = None  # for a first case and the manual's drawing; None leaves the default
    unit: Literal["mm", "degree", ""] = "mm"  # "" is for a choice of words, which the field's Literal lists
    may_be_zero: bool = False
    default: str = ""  # in words, where the field's default is None: what leaving the key out means


@dataclass(frozen=True)
class Limit:
    """The range that can be meshed, of one key or of its ratio to another."""

    over: str
    under: str | None
    low: float
    high: float
    ratio_key: str | None = None  # a case may give the ratio under this name ...
    in_place_of: str | None = None  # ... in place of this one of the two

    @property
    def name(self) -> str:
        return self.over if self.under is None else f"{self.over}/{self.under}"


StateKey = Annotated[
    PlaneState, Key("a thin sheet is in plane stress, a thick part in plane strain", "plane-strain", "")
]


@dataclass(frozen=True)
class Declared:
    """A specimen that case files can name. Lengths are in mm and angles in degrees."""

    kind: ClassVar[str] = "specimen"  # its name in a case file
    title: ClassVar[str] = "Your specimen"
    limits: ClassVar[tuple[Limit, ...]] = ()
    load: ClassVar[str] = "stress"  # the name of its model's main load: "stress", "force" or "pressure"
    tip_count: ClassVar[int] = 1  # 2 if its `crack_length` is from tip to tip
    mirrors: ClassVar[tuple[str, ...]] = ()  # the model's boundaries of symmetry, other than its tips' ligaments
    # Closed forms take shapes that cannot be meshed, such as a tiny crack. For them this is False.
    meshed: bool = field(default=True, kw_only=True, repr=False, compare=False)

    def __post_init__(self) -> None:
        values, optional = self.values(), {item.name for item in fields(self) if item.default is None}
        for name, (key, choices) in keys_of(type(self)).items():
            value = values[name]
            if value is None and name in optional:
                continue
            if choices and value not in choices:
                raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")
            if not choices and value is not None and not (key.may_be_zero and value == 0):
                require_positive(**{name: value})
        self.check()
        for limit in self.limits if self.meshed else ():
            over, under = values[limit.over], 1.0 if limit.under is None else values[limit.under]
            if over is not None and under is not None:
                require_between(limit.name, over / under, limit.low, limit.high)

    def values(self) -> Mapping[str, float | None]:
        """Each field by name, with any default that depends on the others filled in."""
        return vars(self)

    @property
    def crack_limit(self) -> tuple[Limit, float] | None:
        """The limit on `crack_length`, if there is one, and the growth of one tip that its ends are multiples of."""
        limit = next((limit for limit in self.limits if limit.over == "crack_length"), None)
        if limit is None:
            return None
        return limit, (1.0 if limit.under is None else self.values()[limit.under] or 0.0) / self.tip_count

    def check(self) -> None:
        """Raise a ValueError if the dimensions describe no such body."""

    def model(self, refinement: float = 1.0) -> Model:
        """Mesh the specimen. Element sizes fall as 1/refinement."""
        raise NotImplementedError

    def sketch(self) -> Sketch:
        """Its drawing, as plain data. Unless a specimen draws its own, it is traced from a coarse mesh."""
        return self._traced(self.model(COARSE))

    def _traced(self, model: Model) -> Sketch:
        from geometries.sketch_of_model import plane_sketch

        if model.mesh.dimension != 2:
            raise ValueError(f"a solid body cannot be drawn from its mesh: give {type(self).__name__} a sketch()")
        values = self.values()
        lengths = {name: values[name] or 0.0 for name, (key, _) in keys_of(type(self)).items() if key.unit == "mm"}
        return plane_sketch(model, lengths, [*(tip.ligament for tip in model.tips if tip.ligament), *self.mirrors])


def keys_of(specimen: type[Declared]) -> dict[str, tuple[Key, tuple[str, ...]]]:
    """Each key in the order of the fields, with the words that it may be if it is not a number."""
    hints, keys = get_type_hints(specimen, include_extras=True), {}
    for item in fields(specimen):
        if get_origin(hints[item.name]) is Annotated:
            kind, key = get_args(hints[item.name])
            words = [part for part in (kind, *get_args(kind)) if get_origin(part) is Literal]  # it may also be None
            keys[item.name] = key, get_args(words[0]) if words else ()
    return keys
