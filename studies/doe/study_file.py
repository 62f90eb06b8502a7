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
    #: Any key of the case, such as `specimen.width`. A number picks an item of a list, from 0.
    key: Key
    #: Its column and axis. The default is the last part of the key.
    name: Name | None = None
    #: Numbers, with units or not. Words, or `true` and `false`, make the factor categorical.
    levels: Annotated[list[Any], Field(min_length=1, max_length=MAX_STEPS)] | None = None
    #: In place of `levels`: `[low, high]`, and the number of even levels (5) where levels are needed.
    range: Annotated[list[Any], Field(min_length=2, max_length=2)] | None = None
    count: Annotated[int, Field(ge=2, le=MAX_STEPS)] | None = None
    #: Whether to space, sample and fit it on a logarithmic scale.
    log: bool = False
    #: Whether numeric levels are choices, with nothing between them.
    categorical: bool = False
    #: Whether all levels go into each run as a list. One load may, and one other key, such as
    #: `assessment.beta_distance`.
    within_run: bool = False
    #: `false` keeps such a list out of the rows and the table, so that two studies can share their runs.
    axis: bool = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.one_of("levels", "range") == "levels" and self.count is not None:
            raise ValueError("count goes with range, not with levels")
        if not self.axis and (not self.within_run or self.key.lower().startswith("load.")):
            raise ValueError("axis = false is only for a within_run factor that is not a load")
        return self


class ResponseSection(Section):
    #: A key of the command's JSON, in the step or at the top level, such as `J` or `front.-1.K_I`.
    key: Key
    #: Its column. The default is the key, with `_` for dots.
    name: Name | None = None
    #: Whether to fit its logarithm.
    log: bool = False
    #: By default the error is relative if the response keeps one sign.
    error: Literal["relative", "absolute"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_key(cls, data: object) -> object:
        return {"key": data} if isinstance(data, str) else data

    @property
    def label(self) -> str:
        return self.name or re.sub(r"\W+", "_", self.key)


class DesignSection(Section):
    #: All but the factorial use only the range of a numeric factor, and repeat for each combination of choices.
    kind: Literal["factorial", "central-composite", "box-behnken", "latin-hypercube", "sobol"] = "factorial"
    #: The size of a Latin hypercube or a Sobol design. A longer Sobol design keeps the runs of a shorter one.
    runs: Annotated[int, Field(ge=2)] | None = None
    #: A central composite design is face-centred, unless this shrinks its corners.
    rotatable: bool = False
    #: Whether a Box–Behnken design varies every pair of factors, as it does beyond 7 or if its stored runs did.
    pairs: bool | None = None
    #: Whether to add up to 64 corners of the range. The default is `true` for a part's table or a `target_error`.
    corners: bool | None = None
    #: The seed of the random points.
    seed: Annotated[int, Field(ge=0)] = 0
    #: Further runs that only measure the fit's error. Unless the model is a spline, half lie on corners and edges.
    held_out: Annotated[int, Field(ge=0)] = 0
    #: The number of random levels of a within-run factor in each of those runs.
    held_out_levels: Annotated[int, Field(ge=1, le=MAX_STEPS)] = 8
    #: `levels` crowds them where the factor's own levels crowd, such as at a knee.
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
    #: By default a factorial has a spline, a central composite or Box–Behnken design a polynomial, and others are
    #: smooth up to 4,000 rows.
    model: Literal["spline", "polynomial", "smooth", "none"] | None = None
    #: The degree of the polynomial.
    degree: Annotated[int, Field(ge=1, le=8)] = 2
    #: Runs are added until the measured error of every response is below this.
    target_error: Annotated[Number, Field(gt=0)] | None = None
    #: The measure of the error to which the target applies.
    target_on: Literal["max", "p95", "rms"] = "max"
    #: The study gives up on the target here. The default is four times the first runs.
    max_runs: Annotated[int, Field(ge=1)] | None = None


class StudySection(Section):
    #: The table is written as `NAME.json`. The default name is the file's.
    name: Annotated[str, Field(pattern=r"^[\w-]{1,60}$")] | None = None
    description: str = ""
    #: The command. The responses of `check` are like `difference.J`.
    run: Literal["solve", "predict", "check", "life"] = "solve"
    #: Whether `predict` may go outside its tables.
    extrapolate: bool = False
    #: The seconds after which a run is stopped and listed as failed.
    timeout: Annotated[Number, Field(gt=0, le=1e6)] = 3600.0
    #: The base case: a path, or tables such as `[case.specimen]`. It need not hold the factors' keys.
    case: Any
    #: The tables below. `responses = ["J", "K_I"]` is short for tables that have only keys.
    factors: Annotated[list[FactorSection], Field(min_length=1, max_length=30)]
    responses: Annotated[list[ResponseSection], Field(min_length=1, max_length=30)] = Field(default=[])
    design: DesignSection = Field(default_factory=DesignSection)
    fit: FitSection = Field(default_factory=FitSection)
