"""A closed form that takes a bilinear fit or an assumed curve for the true one, with the error that this adds."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from caveats import Caveat
from driving import Critical
from predictors.arrays import Floats, error_to
from predictors.curves.flow import FlowCurve
from predictors.plates.elastoplastic import Prediction
from predictors.plates.forms import AnyCurve, Form
from predictors.plates.real_materials import CurveForm


def _doubts(form: CurveForm, stress: float) -> list[Caveat]:
    text = "the part of the error that is the stress–strain curve's is extrapolated"
    return [Caveat("error-estimate", f"{text}: {problem}", text) for problem in form.outside(stress)]


def _beyond(J: Floats, true: Prediction) -> Floats:
    return error_to(J, true.J, true.J_error)


def _load_beyond(load: float, true: tuple[float, float] | None) -> float | None:
    return None if true is None else max(load / true[0], true[0] / load) * (1 + true[1]) - 1


class FittedLaw(Form):
    """The values are those of `fitted`. Each error takes in the measured curve's value, and that value's error."""

    def __init__(self, fitted: Form, measured: FlowCurve) -> None:
        super().__init__(fitted.problem, fitted.method, fitted.table)
        anywhere, metal = replace(fitted.problem, extrapolate=True), fitted.problem.metal
        law = FlowCurve.bilinear(metal.youngs_modulus, metal.yield_stress or 0, metal.tangent_modulus or 0)
        self.fitted, self.measured, self.bilinear = fitted, AnyCurve(anywhere, measured), AnyCurve(anywhere, law)

    @property
    def highest(self) -> float:
        return self.fitted.highest

    def load_at(self, J: float) -> float | None:
        return self.fitted.load_at(J)

    def predict(self, load: ArrayLike, residual: ArrayLike | None = None) -> Prediction:
        at, form, bilinear = self.fitted.predict(load, residual), self.measured.form, self.bilinear.form
        pressure = np.asarray(self.problem.residual if residual is None else residual)
        stress = np.divide(load, self.problem.load[1]) + form.plate.pressure_share * pressure
        if not pressure.any():
            error = np.maximum(at.J_error, _beyond(at.J, form.estimate(stress)))
        else:
            # The method `curve` takes no pressure, so the two laws are compared without it: at the same load on the
            # ligament, and at the load that drives the tip as hard.
            grid = np.linspace(0, bilinear.highest, 2000)
            alike = stress, np.interp(at.J, bilinear.estimate(grid).J, grid)
            apart = np.maximum(*(_beyond(bilinear.estimate(each).J, form.estimate(each)) for each in alike))
            error = (1 + at.J_error) * (1 + apart) - 1
        return replace(at, J_error=error, warnings=(*at.warnings, *_doubts(form, float(np.max(stress)))))

    def critical(self, J: float, with_error: bool = True) -> Critical:
        own = self.fitted.critical(J, with_error)
        if not (own.found and with_error):
            return own
        stress, form = own.load / self.problem.load[1], self.measured.form
        on_ligament = stress + float(form.plate.pressure_share) * self.problem.residual
        error = self._error(J, stress, on_ligament, own.error or 0.0)
        return Critical(own.load, error, [*own.caveats, *_doubts(form, on_ligament)])

    def _error(self, J: float, stress: float, on_ligament: float, own: float) -> float | None:
        form, bilinear, pressure = self.measured.form, self.bilinear.form, self.problem.residual
        if not pressure:
            apart = _load_beyond(stress, form.stress_at(J))
            return None if apart is None else max(apart, own)
        # As for J. The pressure stays as it is, so the stress must make up the whole difference.
        across = _load_beyond(on_ligament, form.stress_at(float(bilinear.estimate(on_ligament).J)))
        as_hard = bilinear.stress_at(J)
        at_tip = _load_beyond(as_hard[0], form.stress_at(J)) if as_hard else None
        if as_hard is None or at_tip is None or across is None:
            return None
        shares = (1 - 1 / ((1 + apart) * (1 + as_hard[1])) for apart in (at_tip, across))
        short = max(share * whole for share, whole in zip(shares, (stress + pressure, on_ligament), strict=True))
        return own + short / (stress - short) if short < stress else None

    def linear_limit(self, share: float) -> Critical:
        own, true = self.fitted.linear_limit(share), self.measured.linear_limit(share)
        if not (own.found and true.found):
            return replace(own, error=None)
        return replace(own, error=max(own.error or 0.0, _load_beyond(own.load, (true.load, true.error or 0.0)) or 0.0))
