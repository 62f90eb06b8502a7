"""What a part and a cracked joint share: their cracks find their own paths."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import Field

from driving import MAIN
from geometries.parts.part import Part
from studies.cases.common.family import Options
from studies.cases.tips.plane import PlaneCase
from studies.schema.quantities import Length, Number
from studies.schema.section import Section
from studies.sections.assessment import FINITE_ELEMENTS, PlainAssessment
from studies.sections.notches import STRENGTH_KEY, Assessment

if TYPE_CHECKING:
    from fem.paths.driver import PathDriver
    from fem.paths.stations import Loaded
    from fem.paths.stepping import Steps
    from fem.paths.tracing import Pace, Trace
    from fem.plane_driver import PlaneDriver

EXPONENT = 3.0  # Paris's, for most metals
IN_EXTENSION, IN_PART = 12, 40  # the fewest steps, by default, in the extension and across the part


class GrowthSection(Section):
    #: Growth ends when one tip has grown by this much. By default it goes on until something stops it.
    extension: Length | None = None
    #: The longest step, which scales all others. The default is the lesser of `extension`/12 and the part's size/40.
    step: Length | None = None
    #: In `solve`, several tips advance as K_eq to this power. The default is `fatigue.n`, or 3.
    exponent: Annotated[Number, Field(gt=0, le=100)] | None = None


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

    def traces(
        self, loads: Sequence[float], pace: "Pace", options: Options, final_length: float | None = None
    ) -> "tuple[Trace, Trace | None]":
        """The path, and the coarser one that shows its error."""
        from fem.paths.tracing import coarser, trace

        settings, problem = self.solver.settings(options.progress), (self.loaded(loads), self.steps(final_length), pace)
        return trace(*problem, settings), coarser(*problem, settings) if settings.needs_errors else None

    def grows_by(self, options: Options) -> tuple[str, ...]:
        return (FINITE_ELEMENTS,)

    def growing_elements(self, options: Options) -> "PathDriver":
        """The paths are traced with the case's own model of growth, and serve the others and the scatter too."""
        from fem.paths.pacing import Speeds
        from studies.cases.life.running import steady_growth

        spectrum, speeds = self.spectrum[0], Speeds(steady_growth(self, options), self.toughnesses)
        loads, final = [spectrum.minimum, spectrum.maximum], self.fatigue.final_crack_length
        first, second = self.traces(loads, speeds, options, final)
        driver = self.along(first, options)
        driver.speeds, driver.coarser = speeds, self.along(second, options, driver.size[0]) if second else None
        return driver

    def finite_elements(self, options: Options) -> "PlaneDriver":
        """A question about longer cracks is answered along the paths that they take under the highest load."""
        from fem.paths.driver import GrowingDriver
        from fem.paths.tracing import power_law, trace

        drawn = super().finite_elements(options)
        if not self.asks_of_other_cracks:
            return drawn
        settings = drawn.settings
        highest = max(self.levels, key=abs)  # a second load tells the rising loads' K from that of the held ones
        traced = trace(self.loaded(sorted([highest / 2, highest])), self.steps(), power_law(self.exponent), settings)
        return GrowingDriver(drawn, self.along(traced, options))
