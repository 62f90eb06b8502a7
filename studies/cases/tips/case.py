"""The case file of a cracked plane specimen that has no closed form."""

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import model_validator

from driving import Driver
from geometries.model import Model, Specimen
from geometries.specimens import declared
from studies.cases.common.family import Options
from studies.cases.common.specimen import AnySpecimen
from studies.cases.common.verdicts import LoadNames
from studies.cases.fatigue.load import CyclicKeys, refuse_held_load
from studies.cases.tips.plane import PlaneCase
from studies.schema.quantities import NOT_NEGATIVE, ONE_OR_MORE, Displacement, Force, Stress

if TYPE_CHECKING:
    from fem.plane_driver import Sizing


class LoadSection(CyclicKeys[Stress]):
    stress: Annotated[list[Stress], *ONE_OR_MORE] | None = None
    force: Annotated[list[Force], *ONE_OR_MORE] | None = None
    displacement: Annotated[list[Displacement], *ONE_OR_MORE] | None = None
    residual_stress: Annotated[Stress, NOT_NEGATIVE] | None = None
    _no_held_load = model_validator(mode="before")(refuse_held_load)


class TipsCase(PlaneCase):
    specimen: AnySpecimen
    load: LoadSection

    @property
    def load_name(self) -> str:
        return "force" if self.load.force else "stress" if self.load.stress else self.specimen.shape.load

    @property
    def levels(self) -> list[float]:
        given = self.load.stress or self.load.force or []
        return [self.cyclic_peak] if self.cycles and not (given or self.load.displacement) else given

    @property
    def names(self) -> LoadNames:
        return LoadNames(self.load_name)

    @property
    def plane_state(self) -> str | None:
        return self.specimen.sizes.get("state")

    @property
    def held_loads(self) -> dict[str, float]:
        return {"residual_stress": self.load.residual_stress} if self.load.residual_stress else {}

    @property
    def solved_body(self) -> Specimen:
        return self.specimen.build()

    def sizing(self) -> "Sizing | None":
        from fem.plane_driver import Sizing

        return Sizing.of(self.specimen.build())

    def closed_form(self, options: Options) -> Driver:
        from studies.cases.tips.study_table import study_table

        return study_table(self, self.specimen, options.tables)

    @model_validator(mode="after")
    def _check(self) -> Self:
        try:
            self.load.steps_by("stress", "force", "displacement")
        except ValueError as error:
            raise ValueError(f"load: {error}") from None
        own = self.specimen.shape.load
        given = next(iter(self.load.given("stress", "force", "displacement")), own)
        if self.specimen.kind in declared() and given not in (own, "displacement"):  # others' loads are their models'
            raise ValueError(f"load: this {self.specimen.kind} takes {own} or displacement, not {given}")
        return self

    def require_loads(self, model: Model) -> None:
        """Refuse a model that lacks a load of the case, which would otherwise be left out in silence."""
        if missing := [name for name in (self.load_name, *self.held_loads) if name not in model.loads]:
            raise ValueError(f"load: this {self.specimen.kind} takes {', '.join(model.loads)}, not {missing[0]}")
