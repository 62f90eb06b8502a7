"""The tables of a study file."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from studies.schema.quantities import MAX_STEPS, Number
from studies.schema.section import Section


def _check_name(name: str) -> str:
    if not re.fullmatch(r"[^\W\d]\w{0,59}", name):
        raise ValueError(f"must be letters, digits and _, starting with a letter, not {name[:60]!r}")
    return name


def _check_key(key: str) -> str:
    if not re.fullmatch(r"[^\W\d]\w*(\.-?\w+){0,8}", key.strip()):
        raise ValueError(f"must be a key, with dots between its parts, like 'specimen.width', not {key[:60]!r}")
    return key.strip()


Name = Annotated[str, AfterValidator(_check_name)]
Key = Annotated[str, AfterValidator(_check_key)]


class FactorSection(Section):
    key: Key
    name: Name | None = None  # the last part of the key, unless given
    levels: Annotated[list[Any], Field(min_length=1, max_length=MAX_STEPS)] | None = None
    range: Annotated[list[Any], Field(min_length=2, max_length=2)] | None = None
    count: Annotated[int, Field(ge=2, le=MAX_STEPS)] | None = None  # even levels over the range
    log: bool = False
    categorical: bool = False  # treat numbers as choices, with nothing between them
    within_run: bool = False  # all levels go into each run as a list
    axis: bool = True  # false: a within-run list that only keeps the runs the same as another study's

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.one_of("levels", "range") == "levels" and self.count is not None:
            raise ValueError("count goes with range, not with levels")
        if not self.axis and (not self.within_run or self.key.lower().startswith("load.")):
            raise ValueError("axis = false is only for a within_run factor that is not a load")
        return self


class ResponseSection(Section):
    key: Key
    name: Name | None = None
    log: bool = False
    error: Literal["relative", "absolute"] | None = None  # relative if the response keeps one sign

    @model_validator(mode="before")
    @classmethod
    def _from_key(cls, data: object) -> object:
        return {"key": data} if isinstance(data, str) else data

    @property
    def label(self) -> str:
        return self.name or re.sub(r"\W+", "_", self.key)


class DesignSection(Section):
    kind: Literal["factorial", "central-composite", "box-behnken", "latin-hypercube", "sobol"] = "factorial"
    runs: Annotated[int, Field(ge=2)] | None = None  # for each combination of choices
    rotatable: bool = False
    pairs: bool | None = None  # Box–Behnken from all pairs of factors; unless given, as its stored runs were made
    corners: bool | None = None  # add the corners of the range; unless given, for a part's table and a target_error
    seed: Annotated[int, Field(ge=0)] = 0
    held_out: Annotated[int, Field(ge=0)] = 0
    held_out_levels: Annotated[int, Field(ge=1, le=MAX_STEPS)] = 8
    held_out_spacing: Literal["even", "levels"] = "even"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.runs is None) == (self.kind in ("latin-hypercube", "sobol")):
            raise ValueError(f"a {self.kind} design {'needs' if self.runs is None else 'does not take'} runs")
        if self.rotatable and self.kind != "central-composite":
            raise ValueError("only a central-composite design takes rotatable")
        if self.pairs is not None and self.kind != "box-behnken":
            raise ValueError("only a box-behnken design takes pairs")
        return self


class FitSection(Section):
    model: Literal["spline", "polynomial", "smooth", "none"] | None = None  # follows from the design
    degree: Annotated[int, Field(ge=1, le=8)] = 2
    target_error: Annotated[Number, Field(gt=0)] | None = None
    target_on: Literal["max", "p95", "rms"] = "max"
    max_runs: Annotated[int, Field(ge=1)] | None = None  # when to give up on target_error


class StudySection(Section):
    name: Annotated[str, Field(pattern=r"^[\w-]{1,60}$")] | None = None
    description: str = ""
    run: Literal["solve", "predict", "check", "life"] = "solve"
    extrapolate: bool = False
    timeout: Annotated[Number, Field(gt=0, le=1e6)] = 3600.0  # seconds for one run
    case: Any
    factors: Annotated[list[FactorSection], Field(min_length=1, max_length=30)]
    responses: Annotated[list[ResponseSection], Field(min_length=1, max_length=30)] = Field(default=[])
    design: DesignSection = Field(default_factory=DesignSection)
    fit: FitSection = Field(default_factory=FitSection)
