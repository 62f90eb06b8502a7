"""What every plane body with crack tips shares, whether it is declared, drawn or meshed by the user."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from driving import MAIN
from geometries.model import Specimen
from studies.cases.common.cracked import CrackedCase
from studies.cases.common.family import Loading, Options
from studies.schema.quantities import ONE_OR_MORE, POSITIVE, Angle, Length
from studies.schema.section import Section
from studies.sections.assessment import PlainAssessment

if TYPE_CHECKING:
    from fem.plane_driver import PlaneDriver, Sizing


class OutputSection(Section):
    #: `rays.csv` has the polar stresses at these angles from straight ahead.
    rays: Annotated[list[Annotated[Angle, Field(ge=-180, le=180)]], *ONE_OR_MORE] = Field(default=[0.0])
    #: The distances from the tip. By default 60 reach from the second ring to the nearest boundary.
    ray_distances: Annotated[list[Annotated[Length, POSITIVE]], *ONE_OR_MORE] | None = None


class PlaneCase(CrackedCase):
    assessment: PlainAssessment = Field(default_factory=PlainAssessment)
    output: OutputSection = Field(default_factory=OutputSection)

    @property
    def solved_body(self) -> Specimen:
        """As `solve` meshes it."""
        raise NotImplementedError

    @property
    def held_loads(self) -> Mapping[str, float]:
        """The amplitudes of the loads that are applied before the others."""
        raise NotImplementedError

    @property
    def levels(self) -> list[float]:
        """The rising load at each step. It is empty under displacement control."""
        raise NotImplementedError

    @property
    def is_preloaded(self) -> bool:
        return bool(self.held_loads)

    def sizing(self) -> "Sizing | None":
        """How the body is made with a crack of another size, if it can be."""
        return None

    def finite_elements(self, options: Options) -> "PlaneDriver":
        from fem.plane_driver import PlaneDriver

        settings = self.solver.settings(options.progress)
        return PlaneDriver(self.solved_body, self.laws, settings, self.held_loads, self.sizing())

    def exported(self, thickness: float | None) -> Loading:
        name, model, laws = self.names.name, self.solved_body.model(self.solver.refinement), self.laws
        if not self.levels:
            raise ValueError(f"load.displacement cannot be exported: give the {name} that solve reports for it")
        levels = [{name: load, **self.held_loads} for load in [0.0] * self.is_preloaded + self.levels]
        return Loading(model, laws.pop(MAIN), levels, thickness or 1.0, laws)
