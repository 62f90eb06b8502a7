"""The `strain_life` table of a metal: tests, or a handbook's constants."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from caveats import Caveat
from predictors.notches import calibrating
from predictors.notches.cyclic_law import StableLoop
from predictors.notches.strain_life import MOST_TESTS, Calibration, Curve, Tests
from studies.schema.curves import Role
from studies.schema.plausible import doubt_of_strength
from studies.schema.quantities import POSITIVE, Number, Stress
from studies.schema.section import Section, path_in_case

Positive = Annotated[Number, POSITIVE]
Strength = Annotated[Stress, POSITIVE]
CONSTANTS = (
    "fatigue_strength_coefficient",
    "fatigue_strength_exponent",
    "fatigue_ductility_coefficient",
    "fatigue_ductility_exponent",
)
OF_A_FILE = "columns", "strain_unit", "stress_unit", "life_unit", "decimal", "sheet"


class StrainLife(Section):
    #: A table with one test to a row.
    file: str | None = None
    #: Columns by name or by number, as in `{ strain_range = 2, reversals = "Life" }`.
    columns: dict[Role, str | int] | None = None
    #: These replace the units of the headings.
    strain_unit: str | None = None
    stress_unit: str | None = None
    life_unit: str | None = None
    #: The file's decimal mark, and a workbook's sheet.
    decimal: Literal["point", "comma"] | None = None
    sheet: str | int | None = None
    # Rows of strain amplitude, stress amplitude and cycles; or of strain amplitude and cycles.
    #: In place of a file: rows of strain amplitude, stress amplitude and cycles, or rows without the stress.
    tests: Annotated[list[tuple[Positive, Strength, Positive]], Field(max_length=MOST_TESTS)] | None = None
    lives: Annotated[list[tuple[Positive, Positive]], Field(max_length=MOST_TESTS)] | None = None
    #: Tests of more cycles are left out. The default is 1e6, since near a fatigue limit life no longer follows plastic
    #: work.
    longest_life: Annotated[Number, Field(ge=1)] | None = None
    #: In place of tests: σf′, b, εf′ and c of εa = σf′/E·(2N)^b + εf′·(2N)^c.
    fatigue_strength_coefficient: Strength | None = None
    fatigue_strength_exponent: Annotated[Number, Field(ge=-0.5, lt=0)] | None = None
    fatigue_ductility_coefficient: Annotated[Number, Field(gt=0, le=100)] | None = None
    fatigue_ductility_exponent: Annotated[Number, Field(ge=-2, le=-0.1)] | None = None
    #: The lives for which those hold (100 to 100,000), and the factor on life that holds 95% of their tests.
    tested_cycles: tuple[Annotated[Number, Field(ge=1)], Annotated[Number, Field(le=1e10)]] | None = None
    scatter: Annotated[Number, Field(ge=1, le=100)] | None = None
    #: K′ and n′ of σa = K′·εp^n′. By default they are fitted to the stresses, or follow from n′ = b/c.
    cyclic_strength_coefficient: Strength | None = None
    cyclic_hardening_exponent: Positive | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_short_form(cls, data: object) -> object:
        if isinstance(data, str):
            return {"file": data}
        return {"tests": data} if isinstance(data, list | tuple) else data

    @model_validator(mode="after")
    def _check(self) -> Self:
        constants = self.given(*CONSTANTS)
        if len([*self.given("file", "tests", "lives"), *constants[:1]]) != 1:
            raise ValueError(f"give exactly one of file, tests, lives, or the four constants {', '.join(CONSTANTS)}")
        if constants and (missing := [key for key in CONSTANTS if key not in constants]):
            raise ValueError(f"the constants also need {' and '.join(missing)}")
        if self.file is None and (keys := self.given(*OF_A_FILE)):
            raise ValueError(f"{keys[0]} needs a file")
        if keys := self.given("longest_life") if constants else self.given("tested_cycles", "scatter"):
            raise ValueError(f"{keys[0]} goes with {'tests' if constants else 'constants, since tests give their own'}")
        if len(self.given("cyclic_strength_coefficient", "cyclic_hardening_exponent")) == 1:
            raise ValueError("give cyclic_strength_coefficient and cyclic_hardening_exponent together")
        if self.tested_cycles and self.tested_cycles[1] < 2 * self.tested_cycles[0]:
            raise ValueError("tested_cycles is the shortest life, then one at least twice as long")
        return self

    def read(self, youngs_modulus: float, info: ValidationInfo) -> tuple[Self, str, Sequence[Caveat]]:
        """A copy that holds its file's tests and so needs no disk, what was taken, and the reader's warnings."""
        if self.file is None:
            return self, "", ()
        from studies.readers.strain_life import read_tests

        path, units = path_in_case(self.file, info), (self.strain_unit, self.stress_unit, self.life_unit)
        found = read_tests(path, youngs_modulus, self.columns or {}, units, self.decimal, self.sheet)
        tests = found.tests
        columns = [column.tolist() for column in (tests.strain, tests.stress, tests.cycles) if column is not None]
        rows = {"lives" if tests.stress is None else "tests": list(zip(*columns, strict=True))}
        return self.model_copy(update=dict.fromkeys(("file", *OF_A_FILE)) | rows), found.taken, found.warnings

    def calibrate(self, modulus: float, law: StableLoop | None = None) -> Calibration:
        """`law` is the metal's own cyclic law, if it has one."""
        given: StableLoop | Curve | None = law
        if self.cyclic_strength_coefficient and self.cyclic_hardening_exponent:
            if law is not None:
                raise ValueError("give cyclic_strength_coefficient or the metal's back_stresses, not both")
            given = self.cyclic_strength_coefficient, self.cyclic_hardening_exponent
        if self.tests is not None:
            strain, stress, cycles = np.reshape(self.tests, (-1, 3)).T
            fit = calibrating.on_tests(Tests(strain, cycles, stress), modulus, given, self.longest_life)
            highest = stress.max()
        elif self.lives is not None:
            return calibrating.on_tests(Tests(*np.reshape(self.lives, (-1, 2)).T), modulus, given, self.longest_life)
        else:
            sigma_f, b, epsilon_f, c = (dict(self)[key] for key in CONSTANTS)
            lives, highest = self.tested_cycles, sigma_f / 2
            fit = calibrating.on_constants((sigma_f, b), (epsilon_f, c), modulus, given, lives, self.scatter)
        if doubt := doubt_of_strength(highest, modulus):
            text = f"stresses reach {highest:.4g} MPa, which is {doubt[0]}; are they in {doubt[1]}?"
            return replace(fit, warnings=[Caveat("implausible", text), *fit.warnings])
        return fit
