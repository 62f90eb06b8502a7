"""The base of every table in a case or study file, and its errors in plain words."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, PrivateAttr, ValidationError, ValidationInfo, model_validator
from pydantic_core import ErrorDetails

from spelling.hints import nearest
from studies.json_types import JsonView
from studies.schema.plausible import doubts
from studies.schema.readings import Reading, Readings


@contextmanager
def naming(key: object) -> Iterator[None]:
    """Puts a key, or a file, in front of any complaint."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from None


def any_case(table: JsonView, name: str) -> Any:
    """The value of a key that is yet to be checked, in whatever letter case it is written; None if it is absent."""
    return next((value for key, value in table.items() if key.lower() == name), None)


def choices_of(annotation: object) -> list[str]:
    if get_origin(annotation) is Literal:
        return [choice for choice in get_args(annotation) if isinstance(choice, str)]
    return [choice for part in get_args(annotation) for choice in choices_of(part)]


@cache
def _names_of(section: type[BaseModel]) -> tuple[dict[str, dict[str, str]], dict[str, str]]:
    """Each key's named choices, and the keys themselves, both by their lower case."""
    choices = {
        field.alias or name: {choice.lower(): choice for choice in choices_of(field.annotation)}
        for name, field in section.model_fields.items()
    }
    return choices, {name.lower(): name for name in choices}


class Section(BaseModel):
    """Frozen, refuses unknown keys, and ignores letter case in keys and in named choices."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    _readings: Readings = PrivateAttr(default_factory=Readings)

    @property
    def readings(self) -> list[Reading]:
        """What was taken from files while this, the outermost table, was checked."""
        return self._readings.items

    @model_validator(mode="before")
    @classmethod
    def _match_names(cls, data: object) -> object:
        if not isinstance(data, Mapping):
            return data
        (choices, by_lower_case), matched = _names_of(cls), {}
        for key, value in data.items():
            name = key if key in choices else by_lower_case.get(str(key).lower())
            if name is None:
                raise ValueError(f"unknown key '{key}': {nearest(str(key), choices)}")
            if name in matched:
                raise ValueError(f"'{name}' is given twice")
            matched[name] = choices[name].get(value.strip().lower(), value) if isinstance(value, str) else value
        return matched

    def given(self, *names: str) -> list[str]:
        """The keys of `names` that have a value."""
        return [name for name in names if getattr(self, name) is not None]

    def one_of(self, *names: str) -> str:
        """The one key of `names` that is given."""
        given = self.given(*names)
        if len(given) != 1:
            instead = f", not {' and '.join(given)}" if given else ""
            raise ValueError(f"give exactly one of {', '.join(names)}{instead}")
        return given[0]


class KindSection(Section):
    """A [specimen] table."""

    kind: str


class JobSection(Section):
    #: Any text, for the head of the report and for the block in which it is signed.
    name: str | None = None
    number: str | int | None = None
    author: str | None = None
    checker: str | None = None


class EachSection(Section):
    #: The key of each column whose heading does not name one, as in `{ Depth = "crack_depth" }`; or `""` for none.
    columns: dict[str, str] = {}
    #: As for any table.
    decimal: Literal["point", "comma"] | None = None
    sheet: str | int | None = None


class CaseSection(Section):
    """A whole case, to which each family adds its own tables."""

    specimen: KindSection
    job: JobSection | None = None
    each: EachSection | None = None
    family: ClassVar[str | None] = None  # the package that runs it, if its kind alone does not say


def path_in_case(value: str, info: ValidationInfo) -> Path:
    """A path from a case file, which is relative to that file."""
    return Path((info.context or {}).get("folder", ".")) / value


def note_reading(info: ValidationInfo, reading: Reading) -> None:
    """Have every result of the case that is being checked say this."""
    (info.context or {}).get("readings", []).append(reading)


SectionType = TypeVar("SectionType", bound=Section)


def validate(section: type[SectionType], data: JsonView, folder: Path = Path()) -> SectionType:
    """Check `data`, raising one ValueError that names each key at fault."""
    readings: list[Reading] = []
    try:
        checked = section.model_validate(data, context={"folder": folder, "readings": readings})
    except ValidationError as error:
        raise ValueError("; ".join(_explain(problem) for problem in error.errors()[:5])) from None
    if warnings := doubts(data):
        readings.append(Reading("", warnings=warnings))
    checked.readings.extend(readings)
    return checked


def _explain(problem: ErrorDetails) -> str:
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in problem["loc"]).lstrip(".")
    if problem["type"] == "missing":
        return f"{key} is missing"
    if problem["type"] == "value_error":
        message = str(problem["ctx"]["error"])
    elif problem["type"] == "model_type":
        message = f"must be a table, written [{key}]"
    else:
        message = f"{problem['msg'].replace('Input should', 'must')}, not {repr(problem['input'])[:60]}"
    return f"{key}: {message}" if key else message
