"""What a part and a cracked joint share: their cracks find their own paths."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import Field

from driving import MAIN
from geometries.parts.part import Part
from studies.cases.common.assessment_keys import PlainAssessment
from studies.cases.common.family import Options
from studies.cases.notches.sections import STRENGTH_KEY, Assessment
from studies.cases.tips.plane import PlaneCase
from studies.schema.quantities import Length, Number
from studies.schema.section import Section

if TYPE_CHECKING:
    from fem.paths.driver import PathDriver
    from fem.paths.stations import Loaded
    from fem.paths.stepping import Steps
    from fem.paths.tracing import Trace
    from fem.plane_driver import PlaneDriver

EXPONENT = 3.0  # Paris's, for most metals
IN_EXTENSION, IN_PART = 12, 40  # the fewest steps, by default, in the extension and across the part


class GrowthSection(Section):
    extension: Length | None = None  # of the tip that grows most; by default until something stops it
    step: Length | None = None  # the longest
    exponent: Annotated[Number, Field(gt=0, le=100)] | None = None  # in `solve`, tips advance as K to this power


class PartAssessment(Assessment, PlainAssessment):
    """Of tips and of notches."""


class PathCase(PlaneCase):
    assessment: PartAssessment = Field(default_factory=PartAssessment)
    growth: GrowthSection | None = None
    strength_key: ClassVar[str] = STRENGTH_KEY

    @property
    def part(self) -> Part:
        raise NotImplementedError

    @property
    def plane_state(self) -> str:
        return self.part.state.replace("axisymmetric", "plane-strain")

    @property
    def toughnesses(self) -> dict[str, float]:
        """`K_Ic`, which a notch takes, is a `K_c` too."""
        given = super().toughnesses
        if self.assessment.K_Ic:
            given["K_c"] = min(given.get("K_c", math.inf), self.assessment.K_Ic**2 / self.plane_modulus)
        return given

    @property
    def exponent(self) -> float:
        """Under one load, the tips advance as K to this power."""
        return (self.growth and self.growth.exponent) or (self.fatigue and self.fatigue.n) or EXPONENT

    def loaded(self, loads: Sequence[float]) -> "Loaded":
        from fem.paths.stations import Loaded

        laws = self.laws
        return Loaded(self.part, laws.pop(MAIN), loads, self.held_loads, laws)

    def steps(self, final_length: float | None = None) -> "Steps":
        """A step below the default shortens all steps in proportion, so that halving it tests the whole path."""
        from fem.paths.stepping import Steps

        growth = self.growth or GrowthSection()
        extension = growth.extension or math.inf
        default = min(extension / IN_EXTENSION, self.part.figure.size / IN_PART)
        step = growth.step or default
        return Steps(step, min(step / default, 1.0), extension, final_length or math.inf)

    def along(self, trace: "Trace", options: Options, start: float | None = None) -> "PathDriver":
        from fem.paths.driver import PathDriver

        yields = self.yields and self.assessment.method != "elastic"
        return PathDriver(trace, self.loaded(()), self.solver.settings(options.progress), yields, start)

    def finite_elements(self, options: Options) -> "PlaneDriver":
        """A question about longer cracks is answered along the paths that they take under the highest load."""
        from fem.paths.driver import GrowingDriver
        from fem.paths.tracing import power_law, trace

        drawn = super().finite_elements(options)
        if not (self.assessment.critical_size or self.criteria.resistance):
            return drawn
        settings = drawn.settings
        highest = max(self.levels, key=abs)  # a second load tells the rising loads' K from that of the held ones
        traced = trace(self.loaded(sorted([highest / 2, highest])), self.steps(), power_law(self.exponent), settings)
        return GrowingDriver(drawn, self.along(traced, options))
