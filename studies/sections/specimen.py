"""The [specimen] table of a declared specimen, made from its declaration."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, PrivateAttr, SerializeAsAny, ValidationInfo, create_model, model_validator

from geometries.declaration import Declared, keys_of
from geometries.specimens import declared
from spelling.hints import nearest
from studies.json_types import JsonObject
from studies.output.files import plain
from studies.schema.quantities import NOT_NEGATIVE, POSITIVE, measured_in
from studies.schema.section import KindSection, any_case


class SpecimenSection(KindSection):
    specimen: ClassVar[type[Declared]]
    _given: Declared | None = PrivateAttr(default=None)  # a Python caller's own, with any fields that are not keys

    @cached_property
    def sizes(self) -> JsonObject:
        """The declared keys that have a value, with each that was given as a ratio worked out."""
        return self.specimen.from_keys(self.model_dump(exclude={"kind"}, exclude_none=True))

    @property
    def stand_ins(self) -> JsonObject:
        """For the keys that are left out: a long plate, in the state that has the lower limit load."""
        keys = keys_of(self.specimen)
        values = {"height": (2 if "state" in keys else 5) * self.sizes.get("width", 0), "state": "plane-stress"}
        return {key: values[key] for key in self.optional_keys() if key in keys and key not in self.sizes}

    @cached_property
    def shape(self) -> Declared:
        """The specimen for a closed form, which need not be one that can be meshed."""
        return self._given or self.specimen(**self.stand_ins | self.sizes, meshed=False)

    def build(self, **settings: Any) -> Declared:
        """The specimen to be meshed, with fields that other tables of the case set."""
        if self._given:
            return replace(self._given, **settings)
        return self.specimen(**self.stand_ins | self.sizes | settings)

    @model_validator(mode="after")
    def _check(self) -> Self:
        alternatives = self.specimen.alternatives()
        for name in dict.fromkeys(each.in_place_of for each in alternatives):
            self.one_of(name, *(each.key for each in alternatives if each.in_place_of == name))
        _ = self.shape
        return self

    def __reduce__(self) -> tuple[object, ...]:
        """Its class was made by `section_of`, so pickle cannot find it by name."""
        return _blank, (self.specimen, type(self).__base__), self.__getstate__()

    @classmethod
    def optional_keys(cls) -> tuple[str, ...]:
        """Those that the specimen requires and this kind of case does not."""
        return ()


class GrowingSection(SpecimenSection):
    """Of a case with a cyclic load."""

    @classmethod
    def optional_keys(cls) -> tuple[str, ...]:
        return "height", "state"


def _blank(specimen: type[Declared], base: type[SpecimenSection]) -> SpecimenSection:
    section = section_of(specimen, base)
    return section.__new__(section)


_made: dict[tuple[type, type], type[SpecimenSection]] = {}


def section_of(specimen: type[Declared], base: type[SpecimenSection] = SpecimenSection) -> type[SpecimenSection]:
    if (specimen, base) in _made:
        return _made[specimen, base]
    alternatives = specimen.alternatives()
    defaults = {item.name: item.default for item in fields(specimen)}
    keys: dict[str, Any] = {"kind": (Literal[specimen.kind], ...)}
    for name, (key, choices) in keys_of(specimen).items():
        bound = NOT_NEGATIVE if key.may_be_zero else POSITIVE
        kind: Any = Literal[choices] if choices else Annotated[float, bound, measured_in(key.unit)]
        others = [each for each in alternatives if each.in_place_of == name]
        if others or name in base.optional_keys() or defaults[name] is None:
            keys[name] = kind | None, None
        else:
            keys[name] = kind, ... if defaults[name] is MISSING else defaults[name]
        for each in others:
            keys[each.key] = Annotated[float, POSITIVE, measured_in(each.unit)] | None, None
    section = create_model(f"{specimen.__name__}Section", __base__=base, **keys)
    section.specimen, _made[specimen, base] = specimen, section
    return section


def section_for(specimen: Declared) -> SpecimenSection:
    """The table that stands for a specimen which is already made."""
    values = {name: plain(vars(specimen)[name]) for name in keys_of(type(specimen))}
    section = section_of(type(specimen)).model_construct(kind=specimen.kind, **values)
    section._given = specimen
    return section


def _of_its_kind(value: object, info: ValidationInfo) -> object:
    if not isinstance(value, Mapping):
        return value
    kind = str(any_case(value, "kind") or "").strip().lower()
    if kind not in declared():
        raise ValueError(f"unknown kind '{kind}': {nearest(kind, declared())}")
    specimen = declared()[kind].chosen(value)
    grows = (info.context or {}).get("cyclic") and "width" in keys_of(specimen) and not specimen.chosen_by
    return section_of(specimen, GrowingSection if grows else SpecimenSection).model_validate(
        value, context=info.context
    )


# The type of a case's `specimen`, whichever declared kind it is.
AnySpecimen = Annotated[SerializeAsAny[SpecimenSection], BeforeValidator(_of_its_kind)]
