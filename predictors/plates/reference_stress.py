"""The trade's reference-stress J of a through crack, for comparison with ours."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from driving import Critical
from predictors.arrays import error_to
from predictors.curves.reference_stress import METHOD, reference_gain
from predictors.plates.elastoplastic import Prediction
from predictors.plates.forms import Form


class ReferenceStress(Form):
    """The reference stress is the load over the limit load at a yield stress of 1.

    Its error is its distance from our `own` form, and that form's error. So it has that form's range too.
    """

    def __init__(self, own: Form) -> None:
        if own.problem.residual:
            raise ValueError(f"the method {METHOD} takes no residual stress: leave out the method, or use solve")
        reference_gain(own.problem.metal, 0.0)  # which refuses a metal that it is not for
        super().__init__(own.problem, METHOD, None)
        self.own = own

    @property
    def highest(self) -> float:
        return self.own.highest

    def predict(self, load: ArrayLike, residual: ArrayLike | None = None) -> Prediction:
        problem, ours = self.problem, self.own.predict(load, residual)
        stress = np.divide(load, problem.load[1]) / problem.plate.collapse_stress(1.0)
        J = ours.J_elastic * reference_gain(problem.metal, stress)
        return replace(ours, J=J, J_error=error_to(J, ours.J, ours.J_error))

    def critical(self, J: float, with_error: bool = True) -> Critical:
        theirs = super().critical(J, with_error=False)
        return theirs.held_against(self.own.critical(J)) if with_error else theirs
