"""A material as the closed forms take it."""

from dataclasses import dataclass

from predictors.curves.flow import FlowCurve


@dataclass(frozen=True, eq=False)
class Metal:
    """Its constants are in MPa, and those that its `law` does not have are None."""

    youngs_modulus: float
    poisson_ratio: float
    law: str = "elastic"
    yield_stress: float | None = None  # of a measured curve, this and the next are those of its bilinear fit
    tangent_modulus: float | None = None
    hardening_exponent: float | None = None
    alpha: float | None = None
    flow: FlowCurve | None = None  # the law
    measured: FlowCurve | None = None  # a tensile test, which the law may be only a fit to; or an assumed one's rival

    @property
    def curve(self) -> FlowCurve:
        if self.flow is None:
            raise ValueError("the method curve needs a material that yields")
        return self.flow
