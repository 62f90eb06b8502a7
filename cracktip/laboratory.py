"""`count`, `reduce` and `calibrate`, which turn measurements into what a case needs."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from cracktip.results import Columns, Report, issued
from fem.materials import Chaboche
from studies.cases.keywords import as_typed
from studies.output.result import Result

if TYPE_CHECKING:
    from cracktip.laws import Paris

Paths = str | Path | Sequence[str | Path]
Names = str | int | Sequence[str | int] | None


def _result_of(compute: Callable[[], tuple[Any, ...]], place: int) -> Result:
    result: Result = compute()[place]
    return result


def _paths(given: Paths) -> list[Path]:
    return [Path(os.path.abspath(each)) for each in ([given] if isinstance(given, str | Path) else given)]


def _names(given: Names) -> list[str]:
    return [] if given is None else list(map(str, [given] if isinstance(given, str | int) else given))


@dataclass(frozen=True, eq=False, repr=False)
class Count(Report):
    """What `count` returns: a `Report` whose main table has a row for each cycle, in the order counted.

    Attributes
    ----------
    range, mean : array
        In the history's own unit.
    count : array
        1 for a whole cycle and 0.5 for a half. Their sum is `total`.
    start, end : array
        The samples at which each cycle turns, from 0.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.count([0, 10, 2, 8, 0], repeating=True).range
    array([ 6., 10.])
    """

    counted: Columns

    @cached_property
    def columns(self) -> Columns:
        return self.counted

    @property
    def mean(self) -> np.ndarray:
        """Of each cycle. That of the whole history is in the result's data."""
        return self.counted["mean"]


def count(
    history: str | Path | ArrayLike,
    *,
    column: str | int | None = None,
    repeating: bool = False,
    unit: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> Count:
    """Count the rainflow cycles of a load history (ASTM E1049).

    Parameters
    ----------
    history : path, or numbers
        A CSV, TSV, text, xlsx or RPC III file.
    column, sheet : str or int
        The load's column or channel, and a workbook's sheet, by name or by number from 1.
    repeating : bool
        Whether the history repeats, so that its residue closes into whole cycles.
    unit : str
        What 1 stands for, such as "ksi".
    decimal : "point" or "comma"
        For a file that leaves its decimal mark in doubt.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.count([-2, 1, -3, 5, -1, 3, -4, 4, -2]).total
    4.0
    """
    from studies.laboratory.count import count_column, count_history
    from studies.readers import Column

    if isinstance(history, str | Path):
        (name,), (page,) = _names(column) or [None], _names(sheet) or [None]  # type: ignore[list-item]
        compute = partial(count_history, _paths(history)[0], name, repeating, decimal, page, unit)
    else:
        values = np.array(history, dtype=float)
        if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
            raise ValueError("history must be a file, or one row of finite numbers")
        loads = Column("", "load", unit or "", values, np.arange(1, len(values) + 1, dtype=np.int32))
        compute = partial(count_column, loads, repeating)
    result, cycles = compute()
    return Count(vars(cycles), result=issued(result), again=partial(_result_of, compute, 0))


@dataclass(frozen=True, eq=False, repr=False)
class Reduction(Report):
    """What `reduce` returns: a `Report` whose main table has da/dN against ΔK, in the case's units.

    Attributes
    ----------
    C, n : float
        The constants of the Paris law that was fitted.
    law : Paris
        That law, with its units and its closure, for `life`.

    Examples
    --------
    >>> import cracktip as ct
    >>> _ = ct.init("growth-test", out=".")
    >>> ct.reduce("growth-record.csv", case="growth-test.toml").law.keys["rate_unit"]
    'm/cycle'
    """

    main: ClassVar[str] = "rates"

    @property
    def law(self) -> "Paris":
        import tomllib

        from cracktip.laws import Paris
        from studies.sections.fatigue.law_section import LawSection

        keys = tomllib.loads(self.result.data["case_text"])["fatigue"]
        return Paris(**{key: value for key, value in keys.items() if key in LawSection.model_fields})


def reduce(
    records: Paths,
    case: Paths,
    *,
    method: str = "polynomial",
    points: int = 7,
    lowest: float | None = None,
    highest: float | None = None,
    cycles_column: Names = None,
    length_column: Names = None,
    load_column: str | int | None = None,
    specimen_column: str | int | None = None,
    ignore_column: Names = None,
    length: str | None = None,
    length_from: str | None = None,
    cycles_unit: str | None = None,
    length_unit: str | None = None,
    load_unit: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> Reduction:
    """Turn records of crack length against cycles into da/dN against ΔK, and fit da/dN = C·ΔKⁿ (ASTM E647).

    Parameters
    ----------
    records : path, or a list of them
    case : path, or one for each record
        It gives the specimen, the cyclic load, and the units of C.
    method, points
        "polynomial" through 3, 5, 7 or 9 readings, or "secant".
    lowest, highest : float
        The range of ΔK to fit, in the case's `k_unit`.
    cycles_column, length_column, load_column, specimen_column, ignore_column, sheet
        By name, or by number from 1, where the headings leave them in doubt.
    length, length_from
        "whole" or "half" of a centre crack; and from "zero", the "start" or the "previous" reading.
    cycles_unit, length_unit, load_unit, decimal : str
        In place of those that the file shows.

    Examples
    --------
    >>> import cracktip as ct
    >>> _ = ct.init("growth-test", out=".")
    >>> round(ct.reduce("growth-record.csv", case="growth-test.toml").n)
    3
    """
    from studies.laboratory.rates import Method
    from studies.laboratory.reduce import run_reduce
    from studies.readers.records.columns import Choices

    page, load, specimen = (None if each is None else str(each) for each in (sheet, load_column, specimen_column))
    others = load, specimen, _names(ignore_column), length_from, cycles_unit, length_unit, load_unit
    choices = Choices(_names(cycles_column), _names(length_column), length, decimal, page, *others)
    again = partial(run_reduce, _paths(records), _paths(case), choices, Method(method, points, lowest, highest))
    return Reduction(result=issued(again()), again=again)


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Report):
    """What `calibrate` returns: a `Report` of the fit, in MPa and cycles.

    Attributes
    ----------
    material : Chaboche
        The metal with its cyclic law and its critical work. Give it to `solve`, for the plate or as `weld`.
    scatter : float
        The factor on life that holds 95% of the tests, each predicted by a fit to the others.

    Examples
    --------
    >>> import cracktip as ct
    >>> _ = ct.init("calibrated-joint", out=".")
    >>> ct.calibrate("calibrated-joint.toml").material.poisson_ratio
    0.3
    """

    material: Chaboche


def calibrate(
    tests: str | Path | ArrayLike | None = None,
    *,
    youngs_modulus: float | str | None = None,
    poisson_ratio: float = 0.3,
    weld: bool = False,
    **keys: Any,
) -> Calibration:
    """Fit the critical work W_c = W_1·N^β, in MPa for a life of N cycles, and a cyclic law (Chaboche 1989).

    Parameters
    ----------
    tests : path, or rows of [strain amplitude, stress amplitude in MPa, cycles to failure]
        The file is a table of tests, or a case that has `strain_life`. `weld` then takes the case's [weld].
    youngs_modulus : float in MPa, or str
        It is needed unless a case gives it.
    poisson_ratio : float
    **keys
        Those of a case's `strain_life` table, among them a handbook's constants in place of tests.

    Examples
    --------
    >>> import cracktip as ct
    >>> _ = ct.init("calibrated-joint", out=".")
    >>> ct.calibrate("strain-life.csv", youngs_modulus="206 GPa").scatter < 3
    True
    """
    from studies.cases.notches.calibrating import calibrate_in_case, calibrate_metal

    compute: Callable[[], tuple[Chaboche, Result]]
    if isinstance(tests, str | Path) and Path(tests).suffix.lower() == ".toml":
        if youngs_modulus or keys:
            raise ValueError("a case holds its own modulus and settings: give only its path")
        compute = partial(calibrate_in_case, _paths(tests)[0], weld)
    else:
        given = {} if tests is None else {"file": Path(tests)} if isinstance(tests, str | Path) else {"tests": tests}
        elastic = {"youngs_modulus": youngs_modulus} if youngs_modulus else {}
        metal = elastic | {"poisson_ratio": poisson_ratio, "strain_life": keys | given}
        compute = partial(calibrate_metal, as_typed(metal))
    material, result = compute()
    return Calibration(material, result=issued(result), again=partial(_result_of, compute, 1))
