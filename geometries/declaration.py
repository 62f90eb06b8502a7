"""How a specimen is declared. Its table in a case file, `init`, `show` and the manual's table all follow from this."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_origin, get_type_hints

from geometries.checks import require_between, require_positive
from geometries.model import Model, PlaneState
from geometries.sketch import Sketch
from spelling.arguments import AsInCases
from spelling.formulas import parse_formula
from spelling.numbers import keyword_number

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


@dataclass(frozen=True)
class Alternative:
    """A key that a case may give in place of one of the specimen's own."""

    key: str
    in_place_of: str
    formula: str  # for that one
    meaning: str
    unit: Literal["mm", ""] = "mm"


BY_LENGTH = Alternative("crack_length", "crack_half_length", "crack_length/2", "the whole length 2c")
BY_DIAMETER = Alternative("outer_diameter", "inner_radius", "outer_diameter/2 - thickness", "the outer diameter")
StateKey = Annotated[
    PlaneState, Key("a thin sheet is in plane stress, a thick part in plane strain", "plane-strain", "")
]


@dataclass(frozen=True)
class Declared(metaclass=AsInCases):
    """A specimen that case files can name. Lengths are in mm and angles in degrees."""

    kind: ClassVar[str] = "specimen"  # its name in a case file
    title: ClassVar[str] = "Your specimen"
    limits: ClassVar[tuple[Limit, ...]] = ()
    other_sizes: ClassVar[tuple[Alternative, ...]] = ()
    load: ClassVar[str] = "stress"  # the name of its model's main load: "stress", "force" or "pressure"
    tip_count: ClassVar[int] = 1  # 2 if its `crack_length` is from tip to tip
    mirrors: ClassVar[tuple[str, ...]] = ()  # the model's boundaries of symmetry, other than its tips' ligaments
    # A second class of one kind is chosen by a key and its word, such as a pipe's side = "through".
    chosen_by: ClassVar[tuple[str, str] | None] = None
    variants: ClassVar[list[type["Declared"]]] = []  # all such classes
    # Closed forms take shapes that cannot be meshed, such as a tiny crack. For them this is False.
    meshed: bool = field(default=True, kw_only=True, repr=False, compare=False)

    def __init_subclass__(cls) -> None:
        if vars(cls).get("chosen_by"):
            Declared.variants.append(cls)

    @classmethod
    def chosen(cls, keys: Mapping[str, Any]) -> type["Declared"]:
        words = {(str(key).lower(), value.strip().lower()) for key, value in keys.items() if isinstance(value, str)}
        return next((each for each in cls.variants if each.kind == cls.kind and each.chosen_by in words), cls)

    @classmethod
    def other_keys(cls) -> list[str]:
        return [each.key for each in cls.alternatives()]

    @classmethod
    def alternatives(cls) -> list[Alternative]:
        """Its other sizes, and then the ratios of its limits."""
        found = list(cls.other_sizes)
        for limit in cls.limits:
            if limit.ratio_key and limit.in_place_of:
                is_over = limit.in_place_of == limit.over
                formula = f"{limit.ratio_key}*{limit.under}" if is_over else f"{limit.over}/{limit.ratio_key}"
                found.append(Alternative(limit.ratio_key, limit.in_place_of, formula, limit.name, ""))
        return found

    @classmethod
    def from_keys(cls, keys: Mapping[str, Any]) -> dict[str, Any]:
        """The fields, from keys that may be strings with a unit, or ratios in place of sizes."""
        units = {name: key.unit for name, (key, choices) in keys_of(cls).items() if not choices}
        units |= {each.key: each.unit for each in cls.alternatives()}
        values = dict(keys)
        values |= {name: keyword_number(name, keys[name], unit) for name, unit in units.items() if name in keys}
        for each in cls.alternatives():
            if (given := values.pop(each.key, None)) is None:
                continue
            if values.get(each.in_place_of) is not None:
                raise ValueError(f"give {each.in_place_of} or {each.key}, not both")
            require_positive(**{each.key: given})
            if (formula := parse_formula(each.formula)).names <= {*values, each.key}:
                values[each.in_place_of] = float(formula(values | {each.key: given}))
                require_positive(**{each.formula: values[each.in_place_of]})
        return values

    def at(self, **keys: Any) -> Self:
        """The same specimen with other values of some of its keys, such as ``plate.at(crack_ratio=0.5)``."""
        replaced = [each.in_place_of for each in self.alternatives() if each.key in keys]
        own = {item.name: vars(self)[item.name] for item in fields(self) if item.name not in replaced}
        return type(self)(**own | keys)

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


@cache
def keys_of(specimen: type[Declared]) -> dict[str, tuple[Key, tuple[str, ...]]]:
    """Each key in the order of the fields, with the words that it may be if it is not a number."""
    hints, keys = get_type_hints(specimen, include_extras=True), {}
    for item in fields(specimen):
        if get_origin(hints[item.name]) is Annotated:
            kind, key = get_args(hints[item.name])
            words = [part for part in (kind, *get_args(kind)) if get_origin(part) is Literal]  # it may also be None
            keys[item.name] = key, get_args(words[0]) if words else ()
    return keys


def documented(specimen: type[Declared]) -> str:
    """Its docstring, and then its keys, its limits and an example, as it declares them."""
    keys, lines = keys_of(specimen), [inspect.cleandoc(specimen.__doc__ or ""), "", "Parameters", "----------"]
    for name, (key, choices) in keys.items():
        kind = " or ".join(map(repr, choices)) or f"float in {key.unit.replace('degree', 'degrees')}, or str"
        default = f" By default it is {key.default}." if key.default else ""
        lines += [f"{name} : {kind}", f"    {key.meaning[0].upper()}{key.meaning[1:]}.{default}"]
    for each in specimen.alternatives():
        kind = "float in mm, or str" if each.unit else "float"
        lines += [f"{each.key} : {kind}", f"    In place of {each.in_place_of}, {each.meaning}."]
    ranges = "; ".join(f"{limit.name} from {limit.low:g} to {limit.high:g}" for limit in specimen.limits)
    lines += ["", "Notes", "-----", f"It can be meshed with {ranges}."] if ranges else []
    example = ", ".join(f"{name}={key.example!r}" for name, (key, _) in keys.items() if key.example is not None)
    lines += ["", "Examples", "--------", f">>> from cracktip import {specimen.__name__}"]
    return "\n".join([*lines, f">>> {specimen.__name__}({example}).kind", repr(specimen.kind)])
