"""The tables of a study file."""

import math
import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from spelling.formulas import parse_formula
from studies.cases.keywords import with_value
from studies.json_types import JsonView
from studies.schema.named_numbers import with_settings
from studies.schema.quantities import MAX_STEPS, Number
from studies.schema.section import Section, SectionType

DEFAULT_TARGET = 0.01  # of a formula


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
Formula = Annotated[str, AfterValidator(lambda text: parse_formula(text).text)]


def _is_quantity(value: object) -> bool:
    return bool(re.match(r"\s*[-+]?\.?\d", value)) if isinstance(value, str) else type(value) in (int, float)


def _not_both(section: SectionType) -> SectionType:
    if len(section.given("base", "form")) > 1:
        raise ValueError("a form is the whole formula, so it takes no base: write the base into it")
    return section


class FactorSection(Section):
    #: Any key of the case, such as `specimen.width`. A number picks an item of a list, from 0.
    key: Key
    #: Its column and axis. The default is the last part of the key.
    name: Name | None = None
    #: The factor is this formula of the case's numbers, such as `"a/W"`, and `key` gets whatever value makes it so.
    formula: Formula | None = None
    #: Numbers, with units or not. Words, or `true` and `false`, make the factor categorical.
    levels: Annotated[list[Any], Field(min_length=1, max_length=MAX_STEPS)] | None = None
    #: In place of `levels`: `[low, high]`, and the number of even levels (5) where levels are needed.
    range: Annotated[list[Any], Field(min_length=2, max_length=2)] | None = None
    count: Annotated[int, Field(ge=2, le=MAX_STEPS)] | None = None
    #: Whether to space, sample and fit it on a logarithmic scale. An adaptive design does so for a widely ranging size.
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
        if self.formula and (self.within_run or not self.name):
            raise ValueError("a factor that is a formula needs a name, and cannot be within_run")
        if not self.axis and (not self.within_run or self.key.lower().startswith("load.")):
            raise ValueError("axis = false is only for a within_run factor that is not a load")
        return self

    @property
    def has_numbers(self) -> bool:
        return all(map(_is_quantity, self.levels or self.range or ()))

    @property
    def is_numeric(self) -> bool:
        """Whether it is an axis, and not a set of choices."""
        return bool(self.range) or (self.has_numbers and not self.categorical and len(self.levels or ()) > 1)


def with_values(case: JsonView, factors: Sequence[FactorSection], values: Sequence[object]) -> JsonView:
    """A specimen's size takes the place of its ratio in the base case, and the other way round."""
    for each, value in zip(factors, values, strict=True):
        if each.formula is None and each.key.startswith("specimen."):
            case = with_value(dict(case), each.key, value)
    return with_settings(case, [(each.key, each.formula, value) for each, value in zip(factors, values, strict=True)])


class ResponseSection(Section):
    #: A key of the command's JSON, in the step or at the top level, such as `J` or `front.-1.K_I`. With
    #: `assessment.angles` as a within-run factor, `front.K_I` is that at each angle.
    key: Key | None = None
    #: In place of a key, a formula of results, factors, earlier responses and the case's numbers. With that
    #: factor, its results are those at each angle.
    formula: Formula | None = None
    #: Its column. The default is the key, with `_` for dots.
    name: Name | None = None
    #: Its own, in place of those of `[fit]`.
    base: Formula | None = None
    form: Formula | None = None
    #: Whether to fit its logarithm. An adaptive design or a formula does so by default for a positive response.
    log: bool = False
    #: By default the error is relative if the response keeps one sign.
    error: Literal["relative", "absolute"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_key(cls, data: object) -> object:
        return {"key": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.one_of("key", "formula") == "formula" and not self.name:
            raise ValueError("a response that is a formula needs a name")
        return _not_both(self)

    @property
    def label(self) -> str:
        return self.name or re.sub(r"\W+", "_", self.key or "")


class DesignSection(Section):
    #: All but the factorial use only the range of a numeric factor, and repeat for each combination of choices.
    #: With a `target_error`, and factors that have only ranges, the default is `adaptive`.
    kind: Literal["factorial", "central-composite", "box-behnken", "latin-hypercube", "sobol", "adaptive"] = "factorial"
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
    model: Literal["spline", "polynomial", "smooth", "formula", "none"] | None = None
    #: A formula is sought as a multiple of this one, such as an exact limit.
    base: Formula | None = None
    #: Or it is this one, whose constants are fitted. Each is a letter with any digits, such as `c0`.
    form: Formula | None = None
    #: Formulas that the search may use as it does a factor, such as `"max(p - 1, 0)"` for a kink.
    terms: Annotated[list[Formula], Field(max_length=10)] | None = None
    #: The degree of the polynomial.
    degree: Annotated[int, Field(ge=1, le=8)] = 2
    #: Runs are added until the measured error of every response is below this. For a formula it is 0.01 by default.
    target_error: Annotated[Number, Field(gt=0)] | None = None
    #: The measure of the error to which the target applies.
    target_on: Literal["max", "p95", "rms"] = "max"
    #: The study gives up on the target here. The default is four times the first runs, or in an adaptive design
    #: 100 for each corner of the range.
    max_runs: Annotated[int, Field(ge=1)] | None = None
    _check = model_validator(mode="after")(_not_both)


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
    #: What to hold against the runs: a formula for the first response, a table of formulas by response, or the name of
    #: one of our methods. `"predict"` is whichever `predict` takes.
    closed_form: str | dict[str, Formula] | None = None
    #: The tables below. `responses = ["J", "K_I"]` is short for tables that have only keys.
    factors: Annotated[list[FactorSection], Field(min_length=1, max_length=30)]
    responses: Annotated[list[ResponseSection], Field(min_length=1, max_length=30)] = Field(default=[])
    design: DesignSection = Field(default_factory=DesignSection)
    fit: FitSection = Field(default_factory=FitSection)

    @property
    def wants_formulas(self) -> bool:
        shaped = any(each.given("base", "form") for each in (self.fit, *self.responses)) or bool(self.fit.terms)
        if shaped and self.fit.model not in (None, "formula"):
            raise ValueError(f'base, form and terms go with fit.model = "formula", not "{self.fit.model}"')
        return shaped or self.fit.model == "formula"

    def with_defaults(self) -> "StudySection":
        """With the model and the design that follow from its target."""
        fit, design = self.fit, self.design
        if self.wants_formulas:
            is_given = bool(fit.form) or (bool(self.responses) and all(each.form for each in self.responses))
            target = fit.target_error or (None if is_given else DEFAULT_TARGET)
            fit = fit.model_copy(update={"model": "formula", "target_error": target})
        spanned = [factor for factor in self.factors if factor.is_numeric and not factor.within_run]
        is_free = bool(spanned) and all(factor.range and not factor.count for factor in spanned)
        if fit.target_error and is_free and "kind" not in design.model_fields_set and fit.model != "spline":
            design = design.model_copy(update={"kind": "adaptive"})
        if design.kind == "adaptive" and not fit.target_error:
            raise ValueError("an adaptive design needs fit.target_error, which says when its runs are enough")
        if design.kind == "adaptive" and "held_out" not in design.model_fields_set:
            design = design.model_copy(update={"held_out": self.sheet_count * (4 + 3 * len(spanned))})
        return self.model_copy(update={"fit": fit, "design": design})

    @property
    def sheet_count(self) -> int:
        return math.prod(len(factor.levels or ()) for factor in self.factors if not factor.is_numeric)
