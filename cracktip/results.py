"""What the functions return."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from caveats import Caveat, once_each
from cracktip.steps import Record
from regressions import OutOfRangeError
from spelling.hints import nearest
from studies.output.result import Result, columns_of
from studies.output.units import unit_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

__all__ = ["Caveat", "Check", "CracktipWarning", "Life", "OutOfRangeError", "Report", "Results", "SolveError"]

StepType = TypeVar("StepType", bound=Record)
Columns = dict[str, NDArray[Any]]
FIRST_PLOTS = "J", "front", "growth", "damage-history", "isolines", "energy-polar"


class CracktipWarning(UserWarning):
    """A result leaves its theory or its range, or an input looks wrong. The result's `warnings` keep it too.

    Parameters
    ----------
    caveat : Caveat
        The sentence, with its `kind`.

    Examples
    --------
    >>> import warnings
    >>> import cracktip as ct
    >>> warnings.simplefilter("ignore", ct.CracktipWarning)  # in a sweep, read each result's own instead
    """


def issued(result: Result) -> Result:
    """Issue its warnings from the line that called a public function."""
    for caveat in once_each(result.warnings):
        warnings.warn(CracktipWarning(caveat), stacklevel=3)
    return result


def as_columns(rows: Sequence[Mapping[str, Any]]) -> Columns:
    """An array for each key that holds single values. A number that is missing is NaN."""

    def array(values: list[Any]) -> NDArray[Any]:
        numbers = all(value is None or isinstance(value, int | float | np.number) for value in values)
        return np.array(values, dtype=object if not numbers else float if None in values else None)

    return {key: array([row.get(key) for row in rows]) for key in columns_of(rows)}


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """The result of any function. It shows as tables in Jupyter and in a terminal, and it pickles.

    Each top-level key of the command's JSON is an attribute, and so is each column of its main table, as an array.
    All are in N, mm, MPa and degrees, and `NAME_error` is the relative error of `NAME`.

    A pickle holds every number, but no mesh and no field. So the first `plot` or `save` of one computes them again.

    Attributes
    ----------
    warnings : tuple of Caveat
    failure : str or None
        Why the command would exit with status 1.
    listings, plots : list of str
        The names that `to_pandas` and `plot` take.

    Examples
    --------
    >>> import cracktip as ct
    >>> drawn = ct.show(ct.CompactTension(width=50, thickness=25, crack_ratio=0.5, state="plane-strain"))
    >>> drawn.dimensions["crack_length"], drawn.plots
    (25.0, ['drawing'])
    """

    result: Result = field(kw_only=True)
    again: Callable[[], Result] | None = field(default=None, kw_only=True)  # computes the same result
    main: ClassVar[str | None] = None  # the listing whose columns are attributes, if it is not the first

    @property
    def warnings(self) -> tuple[Caveat, ...]:
        return once_each(self.result.warnings)

    @property
    def failure(self) -> str | None:
        return self.result.failure

    @property
    def plots(self) -> list[str]:
        return list(self.result.figures)

    @property
    def listings(self) -> list[str]:
        return [listing.name for listing in self.result.listings]

    @cached_property
    def columns(self) -> Columns:
        """The main table, as an array for each quantity."""
        return self.arrays(self.main or self.listings[0]) if self.listings else {}

    def arrays(self, name: str) -> Columns:
        """One of `listings`, as an array for each of its columns."""
        if name not in self.listings:
            raise ValueError(f"there is no listing '{name}': {nearest(name, self.listings)}")
        return as_columns(self.result.listings[self.listings.index(name)].rows)

    def to_pandas(self, name: str | None = None) -> "DataFrame":
        """The main table, or one of `listings`. The frame's `attrs` hold the `units` and the `warnings`."""
        try:
            from pandas import DataFrame
        except ImportError:
            raise ImportError("to_pandas needs pandas: pip install 'cracktip[pandas]'") from None
        frame = DataFrame(self.columns if name is None else self.arrays(name))
        units = {key: unit for key in frame if (unit := unit_of(key)) not in ("", "%")}
        frame.attrs = {"units": units, "warnings": list(map(str, self.warnings))}
        return frame

    def plot(self, name: str | None = None) -> "Figure":
        """Draw one of `plots`, by default the main one, as a Matplotlib figure."""
        from studies.output.figures import shown_figure

        name = name or next((name for name in (*FIRST_PLOTS, *self.plots) if name in self.plots), "")
        if name not in self.plots:
            raise ValueError(f"there is no plot '{name}'. This result has: {', '.join(self.plots) or 'none'}")
        return shown_figure(self._whole.figures[name])

    def save(self, folder: str | Path) -> None:
        """Write what `--out` writes: JSON, CSV, plots, fields and `report.html`."""
        from studies.output.folder import write_folder

        write_folder(self._whole, Path(folder))

    @cached_property
    def _whole(self) -> Result:
        """With its plots and fields, which a pickle has left out."""
        own = self.result
        if self.again is None or not vars(self).get("_unpickled"):
            return own
        new = self.again()
        if (new.inputs, new.data.get("read")) != (own.inputs, own.data.get("read")):
            raise ValueError("this result cannot be drawn, since a file that it was computed from has changed")
        return replace(own, figures=new.figures, files=new.files)

    def __getstate__(self) -> dict[str, Any]:
        import cloudpickle  # for a closed form or a specimen that is defined in a notebook

        names = dict.fromkeys(self.result.figures if self.again else ())
        bare = replace(self.result, figures=names, files={})  # type: ignore[arg-type]
        state = {key: value for key, value in vars(self).items() if key in self.__dataclass_fields__}
        return state | {"result": bare, "again": _Pickled(cloudpickle.dumps(self.again)), "_unpickled": True}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "result" not in vars(self):
            raise AttributeError(name)
        if name in self.result.data:
            return self.result.data[name]
        if name in self.columns:
            return self.columns[name]
        raise AttributeError(f"this result has no '{name}': {nearest(name, [*self.result.data, *self.columns])}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.result.data, *self.columns]

    def __repr__(self) -> str:
        from studies.output.terminal import result_text

        return result_text(self.result)

    def _repr_html_(self) -> str:
        from studies.output.figures import render_png
        from studies.output.report import result_fragment

        only_drawn = self.plots[:1] == ["drawing"]
        return result_fragment(self.result, render_png(self._whole.figures["drawing"], dpi=80) if only_drawn else None)


@dataclass(frozen=True)
class _Pickled:
    """Loading its pickle gives what these bytes hold."""

    data: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        import pickle

        return pickle.loads, (self.data,)


@dataclass(frozen=True, eq=False, repr=False)
class Results(Report, Sequence[StepType], Generic[StepType]):
    """What `solve` and `predict` return: a `Report` that is also a sequence, with one step for each load.

    A quantity of the steps, such as `J`, is an array over the loads. What belongs to no one load, such as
    `failure_stress`, is a single value, and `to_pandas` repeats it in every row.

    Attributes
    ----------
    steps : tuple of CrackStep, FrontStep or NotchStep
        In the order of the loads, in N, mm and MPa.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.EdgeCrackPlate(width=100, height=400, crack_length=20, state="plane-strain")
    >>> found = ct.predict(plate, ct.Elastic(210e3, 0.3), stress=[50, 100], K_c=2000)
    >>> found.K_I.round(), round(found[-1].K_I), found.limited_by
    (array([ 542., 1084.]), 1084, 'fracture')
    """

    steps: tuple[StepType, ...]

    @cached_property
    def columns(self) -> Columns:
        data = self.result.data
        return as_columns([{**step, **data, **step} for step in data["steps"]])  # a step's keys come first, and win

    @overload
    def __getitem__(self, index: int) -> StepType: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[StepType]: ...

    def __getitem__(self, index: int | slice) -> StepType | Sequence[StepType]:
        return self.steps[index]

    def __len__(self) -> int:
        return len(self.steps)


@dataclass(frozen=True, eq=False, repr=False)
class Check(Report, Generic[StepType]):
    """What `check` returns: a `Report` whose main table has a row for each quantity at each load.

    Attributes
    ----------
    passed : bool
        Whether both ran to the end, and every difference is within the limit.
    solved, predicted : tuple of steps
        One for each load, in N, mm and MPa.
    differences : tuple of dict
        predicted/solved − 1 at each load, by the quantity's name.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.EdgeCrackPlate(width=100, height=400, crack_length=20, state="plane-strain")
    >>> abs(ct.check(plate, ct.Elastic(210e3, 0.3), stress=100).differences[0]["K_I"]) < 0.003
    True
    """

    passed: bool
    solved: tuple[StepType, ...]
    predicted: tuple[StepType, ...]
    differences: tuple[Mapping[str, float | None], ...]


@dataclass(frozen=True, eq=False, repr=False)
class Life(Report):
    """What `life` returns: a `Report` whose main table is the crack's growth.

    Attributes
    ----------
    cycles : int or None
        None if the crack arrests. `cycles_error` is its relative error, without that of the growth law.
    stop : str
        Why growth stopped, such as "J_c" or "final-length". See `cycles_is_lower_bound` too.
    crack_length : float
        At the end, in mm. A surface crack also has `crack_depth` and `crack_half_length`.
    columns : dict of arrays
        The cycles, the sizes in mm, and K_max in MPa·√mm, all through the life.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.CenterCrackPlate(width=100, height=400, crack_length=5, state="plane-stress")
    >>> found = ct.life(plate, law=ct.Paris(C=3e-13, n=3), maximum=100, ratio=0, final_crack_length=20)
    >>> found.stop, found.columns["crack_length"][[0, -1]].round()
    ('final-length', array([ 5., 20.]))
    """

    cycles: int | None
    stop: str
    main: ClassVar[str] = "growth"


class SolveError(RuntimeError):
    """A load was not reached, or a tolerance was not met.

    Attributes
    ----------
    solution : Results or Life
        All that did converge.

    Examples
    --------
    >>> import cracktip as ct
    >>> specimen = ct.CompactTension(width=50, thickness=25, crack_length=25, state="plane-stress")
    >>> try:
    ...     ct.solve(specimen, ct.PerfectlyPlastic(210e3, 0.3, 490), force=[20e3, 90e3], refinement=0.5)
    ... except ct.SolveError as error:
    ...     print(error.solution.force)
    [20000.]
    """

    def __init__(self, message: str, solution: Any) -> None:
        super().__init__(message)
        self.solution = solution

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.solution)
