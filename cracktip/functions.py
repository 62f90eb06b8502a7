"""`solve`, `predict`, `check` and `life` of any specimen and material, or of a case file."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, overload

from cracktip.experiments import Tables, folder_of
from cracktip.results import Check, Life, Results, SolveError, issued
from cracktip.steps import CrackStep, FrontStep, NotchStep, Record
from geometries import Cruciform, Pipe, SurfaceCrackPlate
from geometries.declaration import Declared
from geometries.specimens.notched_body import NotchedBody
from studies.cases.common.family import Options
from studies.cases.from_objects import AnyMaterial, Source, case_of
from studies.cases.keywords import Keyed, as_typed
from studies.cases.kinds import run_case
from studies.output.result import Result

Surface = SurfaceCrackPlate | Cruciform | Pipe
OPTIONS = "extrapolate", "limit", "all_models"


@dataclass(frozen=True)
class Call:
    """A command with all its arguments, which a result keeps so that its pickle can be drawn."""

    command: str
    source: Source
    material: AnyMaterial | None
    keys: dict[str, Any]
    tables: Tables | None
    options: Options

    @classmethod
    def of(cls, command: str, source: Source, material: AnyMaterial | None, keys: dict[str, Any]) -> "Call":
        options = Options(**{name: keys.pop(name) for name in OPTIONS if name in keys})
        if not options.limit > 0:
            raise ValueError(f"limit must be above 0, not {options.limit}")
        tables = keys.pop("tables", None)
        whole = [os.path.abspath(each) if isinstance(each, str | Path) else each for each in (source, tables)]
        return cls(command, whole[0], material, as_typed(keys), whole[1], options)  # type: ignore[arg-type]

    def __call__(self, progress: Callable[[str, float], None] | None = None) -> Result:
        options = replace(self.options, tables=folder_of(self.tables), progress=progress or Options.progress)
        return run_case(case_of(self.source, self.material, self.keys, self.command), self.command, options)


def _run(command: str, source: Source, material: AnyMaterial | None, keys: dict[str, Any]) -> tuple[Result, Call]:
    progress = keys.pop("progress", None)
    call = Call.of(command, source, material, keys)
    return call(progress), call


def _typed(record: dict[str, Any]) -> Record:
    if "front" in record:
        return FrontStep.of(record)
    return NotchStep.of(record) if "notches" in record and "J" not in record else CrackStep.of(record)


def _finished(result: Result, call: Call) -> Results[Any]:
    results = Results(tuple(map(_typed, result.data["steps"])), result=result, again=call)
    if result.failure:
        raise SolveError(result.failure, results)
    return results


@overload
def solve(specimen: Surface, material: AnyMaterial, **keys: Any) -> Results[FrontStep]: ...
@overload
def solve(specimen: NotchedBody, material: AnyMaterial, **keys: Any) -> Results[NotchStep]: ...
@overload
def solve(specimen: Declared, material: AnyMaterial, **keys: Any) -> Results[CrackStep]: ...
@overload
def solve(specimen: Keyed | str | Path, material: AnyMaterial | None = None, **keys: Any) -> Results[Any]: ...
def solve(specimen: Source, material: AnyMaterial | None = None, **keys: Any) -> Results[Any]:
    """Solve a body by finite elements, in small-strain von Mises plasticity. Every number comes with its error.

    At a crack, J = ∫(σ_ij·u_i,1 − W·δ_1j)·q_,j dA, the domain form of Rice's integral (Rice 1968). At a notch, K_1 and
    K_2 are the intensities of Williams' field (Williams 1952).

    Parameters
    ----------
    specimen : a specimen, or the path of a case file
    material : a material
        With a case file it may be left out, and otherwise takes the place of the file's.
    **keys
        Keys of a case file, in N, mm and MPa or as strings with a unit: ``stress=[200, 300]``, ``J_c=150``,
        ``tolerance=0.002``. They take the place of a file's own, and None takes one out. A dictionary names its table,
        as in ``growth={"extension": 5}``. `weld` is a joint's second material, and `materials` are those of regions.
        ``progress(stage, share)`` is called as the work goes on.

    Raises
    ------
    ValueError
        For bad input.
    SolveError
        If a load or a tolerance is not reached. It holds the steps that converged.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.CenterCrackPlate(width=100, height=200, crack_ratio=0.3, state="plane-stress")
    >>> found = ct.solve(plate, ct.Bilinear(210e3, 0.3, 490, 2100), stress=[100, 200])
    >>> found.J.round(1), bool(found.J_error.max() < 0.01)
    (array([ 2.6, 10.8]), True)
    """
    result, call = _run("solve", specimen, material, keys)
    return _finished(issued(result), call)


@overload
def predict(specimen: Surface, material: AnyMaterial, **keys: Any) -> Results[FrontStep]: ...
@overload
def predict(specimen: NotchedBody, material: AnyMaterial, **keys: Any) -> Results[NotchStep]: ...
@overload
def predict(specimen: Declared, material: AnyMaterial, **keys: Any) -> Results[CrackStep]: ...
@overload
def predict(specimen: Keyed | str | Path, material: AnyMaterial | None = None, **keys: Any) -> Results[Any]: ...
def predict(specimen: Source, material: AnyMaterial | None = None, **keys: Any) -> Results[Any]:
    """Give what `solve` gives, at once, by closed forms and their tables.

    For a bilinear plate, J = K²/E′ + f1·σy²·l·(1 − l/W)/E_T with a handbook K and our f1 (Nurguzhin and others).
    Other curves and the test specimens take a reference stress (Ainsworth 1984) with a fitted factor on the load.
    So does a surface crack, whose K and T come from our tables, as a notch's intensities do.

    Parameters
    ----------
    specimen, material, **keys
        As for `solve`, in N, mm and MPa.
    tables : folder, Table or Study
        Your own tables, or regenerated ones to use in place of the shipped ones.
    extrapolate : bool
        Whether to go outside a table's range, with a warning and no error estimate.

    Raises
    ------
    OutOfRangeError
        Outside the range of the closed form. It is a ValueError, as all bad input is.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.CenterCrackPlate(width=600, height=1200, crack_length=180, state="plane-stress")
    >>> found = ct.predict(plate, ct.Bilinear(210e3, 0.3, 490, 2100), stress=[100, 200], J_c=100)
    >>> found.J.round(), round(found.failure_stress), found.limited_by
    (array([15., 65.]), 243, 'fracture')
    """
    result, call = _run("predict", specimen, material, keys)
    return _finished(issued(result), call)


@overload
def check(specimen: Surface, material: AnyMaterial, **keys: Any) -> Check[FrontStep]: ...
@overload
def check(specimen: NotchedBody, material: AnyMaterial, **keys: Any) -> Check[NotchStep]: ...
@overload
def check(specimen: Declared, material: AnyMaterial, **keys: Any) -> Check[CrackStep]: ...
@overload
def check(specimen: Keyed | str | Path, material: AnyMaterial | None = None, **keys: Any) -> Check[Any]: ...
def check(specimen: Source, material: AnyMaterial | None = None, **keys: Any) -> Check[Any]:
    """Run `predict` and `solve` with the same arguments, and compare them as predicted/solved − 1.

    Parameters
    ----------
    specimen, material, **keys
        As for `predict`, in N, mm and MPa. With a growth law and a cyclic load, the lives are compared too.
    limit : float
        The largest difference that passes, as a fraction. It is 0.05 by default.

    Examples
    --------
    >>> import cracktip as ct
    >>> specimen = ct.CompactTension(width="2 in", thickness="1 in", crack_ratio=0.5, state="plane-strain")
    >>> ct.check(specimen, ct.Elastic("206 GPa", 0.3), force="10 kN", limit=0.02).passed
    True
    """
    result, call = _run("check", specimen, material, keys)
    steps = issued(result).data["steps"]
    solved, predicted = (tuple(_typed(step[side]) for step in steps) for side in ("solve", "predict"))
    differences = tuple(step["difference"] for step in steps)
    return Check(not result.failure, solved, predicted, differences, result=result, again=call)


def life(specimen: Source, material: AnyMaterial | None = None, **keys: Any) -> Life:
    """Grow a fatigue crack, N = ∫da/(da/dN), until it reaches a final size or the body fails under the peak load.

    K comes from the closed form where that covers the case, and otherwise from finite elements. The crack of a part or
    a joint finds its own path, by the largest hoop stress (Erdogan and Sih 1963).

    Parameters
    ----------
    specimen : a cracked specimen, or the path of a case file
    material : a material
        It is needed for J and for collapse. K alone needs none.
    law : Paris, FormanMettu, Walker, TwoStage, Nasgro or RateTable
    maximum, ratio : float
        The cyclic load, in MPa, in N or as a factor. `minimum`, `blocks` or a `history` may take their place.
    **keys
        An end, which is `J_c`, `K_c` or `final_crack_length`; and any other key of a case file, as for `predict`.
        ``all_models=True`` gives the life by every model of load interaction.

    Examples
    --------
    >>> import cracktip as ct
    >>> plate = ct.CenterCrackPlate(width=100, height=400, crack_length=5, state="plane-stress")
    >>> steel = ct.Bilinear(210e3, 0.3, 490, 2100)
    >>> found = ct.life(plate, steel, law=ct.Paris(C=3e-13, n=3), maximum=100, ratio=0.1, J_c=20)
    >>> round(found.cycles, -4), found.stop
    (690000, 'J_c')
    """
    result, call = _run("life", specimen, material, keys)
    found = Life(result.data["cycles"], result.data["stop"], result=issued(result), again=call)
    if result.failure:
        raise SolveError(result.failure, found)
    return found
