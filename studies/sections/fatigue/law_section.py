"""The keys of the [fatigue] table that give the growth law."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, field_validator, model_validator

from caveats import Caveat
from predictors.growth_names import Closure
from spelling.numbers import to_number
from studies.json_types import JsonView
from studies.readers.rate_rows import Rows, columns_of
from studies.schema.law_units import k_factor, rate_factor
from studies.schema.quantities import NOT_NEGATIVE, POSITIVE, Displacement, Intensity, Number
from studies.schema.section import Section, note_reading, validate

if TYPE_CHECKING:
    from predictors.fatigue import GrowthLaw

POWER_LAWS = ("paris", "forman-mettu")
NASGRO_KEYS = ("delta_K0", "delta_K1", "Cth", "Cth_minus", "intrinsic_length")
NASGRO_KEYS_OF_THRESHOLD = ("threshold_constraint", "threshold_stress_to_flow")
# The laws that each key goes with. Those that are not here go with all.
LAWS_OF_KEY: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("C", "n"), (*POWER_LAWS, "walker", "nasgro")),
    **dict.fromkeys(("walker_exponent", "walker_negative_exponent"), ("walker",)),
    **dict.fromkeys(("stages", "high_ratio_stages", "high_ratio"), ("two-stage",)),
    **dict.fromkeys(("table", "starts_at_threshold"), ("table",)),
    **dict.fromkeys((*NASGRO_KEYS, *NASGRO_KEYS_OF_THRESHOLD), ("nasgro",)),
    "threshold_ratio": (*POWER_LAWS, "walker", "table"),
}
INTENSITIES = ("threshold", "k_c", "delta_k0", "delta_k1")
EFFECTIVE = "effective"
BARE = "bare intensity"


def _no_flag(value: object) -> object:
    return None if isinstance(value, bool) else value


def _ratio_or_effective(value: object) -> float | str:
    if str(value).strip().lower() == EFFECTIVE:
        return EFFECTIVE
    with suppress(ValueError):
        ratio = to_number(value, "")
        if -2 <= ratio < 1:
            return ratio
    raise ValueError(f'must be an R from -2 to below 1, or "{EFFECTIVE}", not {value!r}')


Exponent = Annotated[Number, Field(ge=0, le=20)]
Coefficient = Annotated[float, Field(gt=0, allow_inf_nan=False), BeforeValidator(_no_flag)]
Constraint = Annotated[Number, Field(ge=1, le=3)]
Level = Annotated[Number, Field(ge=0, lt=1)]


class StageSection(Section):
    C: Coefficient
    n: Annotated[Exponent, POSITIVE]


Stages = Annotated[list[StageSection], Field(min_length=2, max_length=2)]


class LawSection(Section):
    """`reduce` reads the same table, so the constants are asked for only when a law is built."""

    #: The growth law. A key that does not go with it is refused.
    law: Literal["paris", "forman-mettu", "walker", "two-stage", "nasgro", "table"] = "paris"
    #: Its coefficient and exponent.
    C: Coefficient | None = None
    n: Annotated[Exponent, POSITIVE] | None = None
    #: Their units, such as `"m/cycle"` and `"MPa*m^0.5"`. Both are required, unless a table's headings state them.
    rate_unit: str | None = None
    k_unit: str | None = None
    #: The exponents of the terms for the threshold and for the toughness.
    p: Exponent | None = None
    q: Exponent | None = None
    #: Nothing grows at or below this ΔK. A bare K is in MPa·√mm, never in `k_unit`.
    threshold: Annotated[Intensity, NOT_NEGATIVE] | None = None
    # The R at which `threshold` was measured as ΔK, or "effective" if it is one of ΔK_eff.
    #: The R at which the threshold was measured, or `"effective"` if it is one of ΔK_eff.
    threshold_ratio: Annotated[float | str, PlainValidator(_ratio_or_effective)] | None = None
    #: The toughness.
    K_c: Annotated[Intensity, POSITIVE] | None = None
    #: The closure law with which C was fitted.
    closure: Closure = "none"
    #: Newman's constants, which data sets call Alpha and Smax/SIGo.
    constraint: Constraint = 2.0
    stress_to_flow: Level = 0.3
    #: Whether K below zero counts in ΔK. For a joint the default is `counted`.
    compression: Literal["ignored", "counted"] = "ignored"
    #: Walker's m, and its value below R = 0, whose default of 0 leaves out K below zero.
    walker_exponent: Annotated[Number, Field(gt=0, le=1)] | None = None
    walker_negative_exponent: Annotated[Number, Field(ge=0, le=1)] | None = None
    #: Two tables of `C` and `n`, from the lower ΔK.
    stages: Stages | None = None
    #: The stages for cycles whose R is `high_ratio` (0.5) or more.
    high_ratio_stages: Stages | None = None
    high_ratio: Annotated[Number, Field(lt=1)] | None = None
    #: NASGRO's threshold, either at R = 0 or as R nears 1.
    delta_K0: Annotated[Intensity, NOT_NEGATIVE] | None = None
    delta_K1: Annotated[Intensity, NOT_NEGATIVE] | None = None
    #: The spread of that threshold for R above 0, and below it (0.1).
    Cth: Annotated[Number, Field(ge=-10, le=10)] | None = None
    Cth_minus: Annotated[Number, Field(ge=-10, le=10)] | None = None
    #: NASGRO's a0, by default 0.0381 mm.
    intrinsic_length: Annotated[Displacement, NOT_NEGATIVE] | None = None
    #: Newman's constants for the threshold, if it has its own.
    threshold_constraint: Constraint | None = None
    threshold_stress_to_flow: Level | None = None
    #: A file, or rows of ΔK, da/dN and perhaps R.
    table: Any = None  # a file, which checking turns into rows of ΔK, da/dN and perhaps R, in k_unit and rate_unit
    #: Whether nothing grows below the table's lowest ΔK.
    starts_at_threshold: bool | None = None

    @field_validator("rate_unit", "k_unit")
    @classmethod
    def _check_unit(cls, unit: str, info: ValidationInfo) -> str:
        (k_factor if info.field_name == "k_unit" else rate_factor)(unit)
        return unit

    @model_validator(mode="after")
    def _check_law(self, info: ValidationInfo) -> Self:
        for key in self.given(*LAWS_OF_KEY):
            if self.law not in LAWS_OF_KEY[key]:
                laws = " or ".join(f'"{law}"' for law in LAWS_OF_KEY[key])
                raise ValueError(f'{key} goes with law = {laws}, not "{self.law}"')
        if self.law not in ("forman-mettu", "nasgro") and (self.p or self.q):
            raise ValueError('p and q go with law = "forman-mettu" or "nasgro"')
        if self.law == "nasgro" and self.threshold is not None:
            raise ValueError("the nasgro law has its own threshold: give delta_K1 or delta_K0, as your data set does")
        for key, needed in (("threshold_ratio", "threshold"), ("high_ratio", "high_ratio_stages")):
            if self.given(key) and not self.given(needed):
                raise ValueError(f"{key} goes with {needed}")
        if self.table is not None:
            object.__setattr__(self, "table", self._rows(info))  # frozen, but not yet handed out
        self._check_closure()
        return self

    def _rows(self, info: ValidationInfo) -> Rows:
        try:
            if isinstance(self.table, str | dict):
                from studies.readers import plots
                from studies.readers.rates import RateFile, read_rates

                source = validate(RateFile, {"file": self.table} if isinstance(self.table, str) else self.table)
                rates, reading = read_rates(source, self.rate_unit, self.k_unit, info)
                units = rates.rate_unit, rates.k_unit
                draw = partial(plots.rate_table, columns=columns_of(rates.rows), units=units)
                note_reading(info, replace(reading, draw=draw))
                object.__setattr__(self, "rate_unit", rates.rate_unit)
                object.__setattr__(self, "k_unit", rates.k_unit)
                return rates.rows
            typed = self.table if isinstance(self.table, list) else []
            if {len(row) if isinstance(row, list) else 0 for row in typed} not in ({2}, {3}):
                raise ValueError("must be a file's name, or rows of [ΔK, da/dN] or of [ΔK, da/dN, R]")
            rows = [[to_number(value, "") for value in row] for row in typed]
            from predictors.fatigue.rate_table import curves_of  # which loads numba

            curves_of(*columns_of(rows))
            return rows
        except ValueError as error:
            raise ValueError(f"table: {error}") from None

    def _check_closure(self) -> None:
        ratios = [row[2] for row in self.table or () if len(row) == 3]
        has_own = self.law in ("walker", "two-stage") or bool(ratios)
        if (has_own and self.closure != "none") or (self.law == "nasgro" and self.closure not in ("none", "newman")):
            what = "a table by R" if ratios else f"the {self.law} law"
            raise ValueError(f'{what} has the effect of R in it, so closure = "{self.closure}" would count it twice')
        if self.law == "table" and self.closure == "none" and self.threshold_ratio is not None:
            raise ValueError("with a table, threshold_ratio goes with a closure law")
        newman = self.closure == "newman" or self.law == "nasgro"
        changed = (vars(self)[key] != LawSection.model_fields[key].default for key in ("constraint", "stress_to_flow"))
        if not newman and any(changed):
            raise ValueError('constraint and stress_to_flow go with closure = "newman"')
        if self.compression == "counted" and self.law == "walker":
            raise ValueError("the walker law counts compression by walker_negative_exponent; leave compression out")
        if self.compression == "counted" and self.law == "nasgro":
            raise ValueError("the nasgro law counts compression by its own closure; leave compression out")
        if self.compression == "counted" and self.closure != "none":
            raise ValueError('compression = "counted" goes with closure = "none"; a closure law decides for itself')
        if min(ratios, default=0) < 0 and "compression" not in self.model_fields_set:
            raise ValueError(
                'the table has R below 0, so say what its ΔK is there: compression = "counted" if it is the whole '
                'range, or "ignored" if it is K_max, as in ASTM E647'
            )

    @property
    def depends_on_ratio(self) -> bool:
        """Whether the rate at one ΔK changes with R."""
        by_ratio = self.high_ratio_stages or any(len(row) == 3 for row in self.table or ())
        return bool(by_ratio) or self.closure != "none" or self.law in ("walker", "nasgro")

    def fitted_as_paris(self) -> Self:
        """`reduce` fits that law, whichever the case names."""
        return self.model_copy(update={"law": "paris", "table": None})

    def closure_law(self, **constants: float) -> "GrowthLaw":
        from predictors.fatigue import GrowthLaw

        return GrowthLaw(
            closure=self.closure,
            compression=self.compression == "counted",
            constraint=self.constraint,
            stress_to_flow=self.stress_to_flow,
            **{"C": 1.0, "n": 1.0} | constants,
        )


def bare_intensities(written: JsonView, section: LawSection) -> list[Caveat]:
    """Warnings for a threshold or K_c that the user may have meant in `k_unit`."""
    if section.k_unit is None or math.isclose(k_factor(section.k_unit), 1):
        return []
    return [
        Caveat(
            "assumed",
            f"fatigue.{key} = {value} has no unit, so it is in MPa·√mm like every bare number; for k_unit write "
            f'"{value} {section.k_unit}"',
            about=f"{BARE}: {key}",
        )
        for key, value in written.items()
        if key.lower() in INTENSITIES and not re.search(r"[a-df-z]", str(value)) and float(value)
    ]
