"""The closed forms of a through crack's J, each of which also gives the load at a J."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from driving import Critical
from predictors.arrays import Floats, first_crossing
from predictors.curves.flow import FlowCurve
from predictors.curves.metal import Metal
from predictors.plates.elastoplastic import LIMIT_RATIO, SMALL_SCALE, Prediction, predict_J
from predictors.plates.plate import Plate
from predictors.plates.real_materials import CurveForm

# The tables of f1, ψ and h1 are for a height of twice the width. This is what J may differ by.
HEIGHT_ERRORS = (1.5, 1.9, 2.2, 3.0), (0.08, 0.0, 0.0, 0.05)


@dataclass(frozen=True, eq=False)
class Problem:
    """One specimen with one crack. Loads are stresses or forces: `load` is their name, and their size for each MPa."""

    plate: Plate
    metal: Metal
    residual: float = 0.0
    load: tuple[str, float] = "stress", 1.0
    method: str | None = None
    tables: Path | None = None
    extrapolate: bool = False


class Form:
    def __init__(self, problem: Problem, method: str, table: str | None) -> None:
        self.problem, self.method, self.table = problem, method, table

    def predict(self, load: ArrayLike, residual: ArrayLike | None = None) -> Prediction:
        """Under the problem's own residual stress, unless another is given."""
        raise NotImplementedError

    @property
    def highest(self) -> float:
        """The highest load in the form's range."""
        raise NotImplementedError

    def _beyond(self) -> Critical:
        name, highest = self.problem.load[0], self.highest
        text = f"it lies above {name} = {highest:.5g}, where the range of the closed form ends; use solve"
        return Critical(highest, beyond=text)

    def load_at(self, J: float) -> float | None:
        high = 1.01 * (J / float(self.predict(1.0, 0.0).J)) ** 0.5 if self.method == "elastic" else self.highest
        return first_crossing(lambda load: self.predict(load).J - J, high)

    def critical(self, J: float, with_error: bool = True) -> Critical:
        load = self.load_at(J)
        if not (load and with_error):
            return self._beyond() if load is None else Critical(load)
        at = self.predict(load)
        return Critical(load, 1 - (self.load_at(J / (1 + float(at.J_error))) or 0.0) / load, at.warnings)

    def linear_limit(self, share: float) -> Critical:
        """Where J exceeds J_elastic by `share`, with no residual stress."""

        def load_at(ratio: float) -> float | None:
            def excess(load: Floats) -> Floats:
                at = self.predict(load, 0.0)
                return np.where(load > 0, at.J - ratio * at.J_elastic, -1)

            return first_crossing(excess, self.highest)

        load = load_at(1 + share)
        if not load:
            return self._beyond()
        at = self.predict(load, 0.0)
        return Critical(load, 1 - (load_at((1 + share) / (1 + float(at.J_error))) or 0.0) / load, at.warnings)


class Idealised(Form):
    """The forms that know a material by two or three constants."""

    def __init__(self, problem: Problem, method: str) -> None:
        metal = problem.metal
        if method.endswith("f1") and metal.yield_stress and not (metal.hardening_exponent or metal.tangent_modulus):
            raise ValueError('f1 needs tangent_modulus above 0; with no hardening use solve, or method = "curve"')
        tables = {"epri": "h1", "f1": "psi" if problem.residual else "f1", "published-f1": "f1"}
        super().__init__(problem, method, tables.get(method))

    def predict(self, load: ArrayLike, residual: ArrayLike | None = None) -> Prediction:
        problem, plate, metal = self.problem, self.problem.plate, self.problem.metal
        at = predict_J(
            plate.kind,
            plate.state,
            width=plate.width,
            crack_length=plate.crack_length,
            stress=np.divide(load, problem.load[1]),
            youngs_modulus=metal.youngs_modulus,
            poisson_ratio=metal.poisson_ratio,
            yield_stress=metal.yield_stress,
            tangent_modulus=metal.tangent_modulus,
            hardening_exponent=metal.hardening_exponent,
            alpha=metal.alpha,
            residual_stress=problem.residual if residual is None else residual,
            method=self.method,
            fully_plastic=metal.law == "power-law",
            tables=problem.tables,
            extrapolate=problem.extrapolate,
            aspect=plate.aspect,
        )
        return replace(at, J_error=at.J_error + np.interp(plate.aspect, *HEIGHT_ERRORS)) if self.table else at

    @property
    def highest(self) -> float:
        """When extrapolating it is twice that."""
        plate, yields = self.problem.plate, self.problem.metal.yield_stress or 0.0
        if self.method == "elastic":
            stress = 1e3 * self.problem.metal.youngs_modulus
        elif self.table in LIMIT_RATIO:
            stress = LIMIT_RATIO[self.table] * yields * float(1 - plate.ratio)
        else:
            stress = float(plate.collapse_stress(yields)) * (SMALL_SCALE if self.table is None else 100)
        return stress * self.problem.load[1] * (2 if self.problem.extrapolate else 1)


class AnyCurve(Form):
    """The method `curve`."""

    def __init__(self, problem: Problem, curve: FlowCurve) -> None:
        self.form = replace(CurveForm.of(problem.plate, curve, problem.tables, problem.extrapolate), load=problem.load)
        super().__init__(problem, "curve", self.form.table.name)

    def predict(self, load: ArrayLike, residual: ArrayLike | None = None) -> Prediction:
        return self.form.predict(np.divide(load, self.problem.load[1]))

    @property
    def highest(self) -> float:
        return self.form.highest * self.problem.load[1]

    def load_at(self, J: float) -> float | None:
        found = self.form.stress_at(J)
        return None if found is None else found[0] * self.problem.load[1]

    def critical(self, J: float, with_error: bool = True) -> Critical:
        found = self.form.stress_at(J)
        # That J is uncertain near collapse is nothing against the load at a given J.
        caveats = [caveat for caveat in self.form.caveats(found[0] if found else 0.0) if caveat.kind != "collapse"]
        return Critical(found[0] * self.problem.load[1], found[1], caveats) if found else self._beyond()
