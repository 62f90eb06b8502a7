"""The case of any cracked body, which serves every command, and the choice of its driver."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_serializer, model_validator

from assessments.failure import Criteria
from assessments.standard import Rule
from assessments.strengths import Strengths
from assessments.toughness import Steel
from driving import MAIN, Driver
from studies.cases.common.family import Options
from studies.cases.common.verdicts import LoadNames
from studies.output.result import Result
from studies.output.units import unit_of
from studies.schema.readings import Reading
from studies.schema.section import CaseSection, any_case, naming, note_reading
from studies.sections.assessment import CLOSED_FORM, FINITE_ELEMENTS, AssessmentKeys
from studies.sections.cyclic_load import CyclicKeys, is_cyclic
from studies.sections.material import CERTIFICATE, MaterialSection
from studies.sections.metals import StrengthKeys, strengths_of, with_plateau
from studies.sections.scatter import Scatter
from studies.sections.solver import SolverSection
from studies.sections.toughness import MEASURED

if TYPE_CHECKING:
    from fem.materials.base import Material
    from predictors.fatigue import Spectrum

# K does not depend on the material, so a life may go without one. No result rests on this modulus.
UNSTATED = MaterialSection.model_construct(youngs_modulus=2e5, poisson_ratio=0.3)
SECONDARY = "residual_stress", "residual_ratio", "face_stress", "temperature", "initial_stress"  # keys of [load]


def _fatigue(table: object, info: ValidationInfo) -> object:
    """Its code is slow to import, so only a case that has this table loads it."""
    from studies.sections.fatigue.fatigue_section import FatigueSection
    from studies.sections.fatigue.law_section import bare_intensities

    section = FatigueSection.model_validate(table, context=info.context)
    if isinstance(table, Mapping):
        note_reading(info, Reading("", warnings=bare_intensities(table, section)))
    return section


class CrackedCase(CaseSection):
    """A family adds its [load], and says how its two drivers are made."""

    material: MaterialSection = Field(default_factory=lambda: UNSTATED)
    assessment: AssessmentKeys = Field(default_factory=AssessmentKeys)
    solver: SolverSection = Field(default_factory=SolverSection)
    fatigue: Annotated[Any, BeforeValidator(_fatigue)] = None  # a FatigueSection
    scatter: Scatter | None = None
    strength_key: ClassVar[str] = "assessment.tensile_strength"

    @property
    def names(self) -> LoadNames:
        raise NotImplementedError

    @property
    def cycles(self) -> CyclicKeys[Any] | None:
        """The cyclic load, if there is one."""
        load = vars(self)["load"]
        return load if isinstance(load, CyclicKeys) and load.is_cyclic else None

    @property
    def is_a_life(self) -> bool:
        """Whether it has a growth law, and no load but its cycles. `check` then compares lives too."""
        load = vars(self)["load"]
        steps = ("stress", "force", "pressure", "displacement", "limit_ratio", "collapse_ratio")
        return bool(self.fatigue and self.cycles) and not any(isinstance(vars(load).get(key), list) for key in steps)

    @property
    def plane_state(self) -> str | None:
        """At the tips. None if the case leaves it open, and it is then taken as plane stress."""
        raise NotImplementedError

    @property
    def is_preloaded(self) -> bool:
        """Whether any load is applied first and held."""
        return False

    @property
    def _secondary_keys(self) -> list[str]:
        return [key for key in SECONDARY if vars(vars(self)["load"]).get(key)]

    @cached_property
    def _primary(self) -> Self:
        load = vars(self)["load"]
        return self.changed(
            load=load.model_copy(update={key: type(load).model_fields[key].default for key in self._secondary_keys})
        )

    @property
    def primary(self) -> Self:
        """The case without the stresses that yielding could relax."""
        return self._primary if self._secondary_keys else self

    @property
    def even_residual(self) -> float:
        """The residual stress, if it is even and there is no other of those."""
        residual = vars(self)["load"].residual_stress if self._secondary_keys == ["residual_stress"] else None
        return residual if isinstance(residual, float) else 0.0

    @property
    def code_rule(self) -> Rule | None:
        """BS 7910's reference stress, if we have found one for this body."""
        return None

    @property
    def highest_load(self) -> float | None:
        """If that is known before the case is run."""
        return None

    @property
    def has_one_load(self) -> bool:
        """Whether all its loads can be raised together, as they cannot if a support moves."""
        return True

    @property
    def materials_by_region(self) -> Mapping[str, MaterialSection]:
        """Each material by its region, with `MAIN` for the rest."""
        return {MAIN: self.material, **(vars(self).get("materials") or {})}

    def finite_elements(self, options: Options) -> Driver:
        raise NotImplementedError

    def closed_form(self, options: Options) -> Driver:
        raise NotImplementedError

    def grows_by(self, options: Options) -> tuple[str, ...]:
        """The drivers that its life may take."""
        return CLOSED_FORM, FINITE_ELEMENTS

    def compares_lives(self, options: Options) -> bool:
        return len(self.grows_by(options)) > 1

    def growing_elements(self, options: Options) -> Driver:
        """Those for a life, if they are other than those for a solve."""
        return self.finite_elements(options)

    def growing_form(self, options: Options) -> Driver:
        return self.closed_form(options)

    @property
    def asks_of_other_cracks(self) -> bool:
        return bool(self.assessment.critical_size or self.criteria.resistance)

    def under_cycles(self) -> Self:
        """The case whose drivers take the cyclic load as theirs."""
        return self

    def changed(self, **tables: Any) -> Self:
        """A copy with other tables, which keeps nothing that was worked out from the old ones."""
        copy = self.model_copy(update=tables)
        for cached in vars(copy).keys() - type(self).model_fields.keys():
            del vars(copy)[cached]
        return copy

    @property
    def laws(self) -> "dict[str, Material]":
        return {name: material.build() for name, material in self.materials_by_region.items()}

    @property
    def has_material(self) -> bool:
        return "material" in self.model_fields_set

    @property
    def yield_stress(self) -> float | None:
        return self.materials_by_region[MAIN].reference_stress

    @property
    def yields(self) -> bool:
        """Whether any of its materials does."""
        return any(material.reference_stress for material in self.materials_by_region.values())

    @property
    def plane_modulus(self) -> float:
        """E′ at the tips. Of several materials it is the highest, which turns a K_c into the lowest J_c."""
        strain = self.plane_state == "plane-strain"
        return max(
            each.youngs_modulus / (1 - strain * each.poisson_ratio**2) for each in self.materials_by_region.values()
        )

    @property
    def thickness(self) -> float:
        """0 if the body has none."""
        return getattr(self.specimen, "thickness", None) or 0.0

    @property
    def front_length(self) -> float | None:
        """As cleavage counts it. It stays as it is while the crack grows."""
        return self.thickness or None

    def flaw_keys(self, depth: float, half_length: float) -> dict[str, float]:
        """The keys that give the case a flaw of this whole depth and this half length."""
        raise ValueError("assessment.tolerable_flaws is for a surface crack, an embedded one, or one at a toe")

    @cached_property
    def converted(self) -> Result:
        """How a toughness that was given as it was measured becomes J_c. Of several metals it is the lowest."""
        if not (keys := self.assessment.given(*MEASURED)):
            return Result("", {})
        found = []
        for name, material in self.materials_by_region.items():
            metal = self._main_metal() if name == MAIN else strengths_of(material)
            strengths = (metal.yield_stress, metal.tensile_strength) if metal else ()
            steel = Steel(material.youngs_modulus, material.poisson_ratio, *strengths)
            with naming(f"assessment.{keys[0]}"):
                found.append(self.assessment.converted(steel, self.front_length))
        return min(found, key=lambda each: each.data["J_c"])

    @property
    def toughnesses(self) -> dict[str, float]:
        """Each that the case gives as a J, by whether it was typed as `J_c` or as `K_c`."""
        K = [each for each in (self.assessment.K_c, self.fatigue and self.fatigue.K_c) if each]
        given = {"J_c": self.assessment.J_c or self.converted.data.get("J_c")}
        given["K_c"] = min(K) ** 2 / self.plane_modulus if K else None
        return {key: J for key, J in given.items() if J}

    @property
    def J_c(self) -> float | None:
        return min(self.toughnesses.values(), default=None)

    def _main_metal(self) -> Strengths | None:
        """A flow stress is the mean of the two strengths, so to state one is to state the tensile strength."""
        flow = self.fatigue and self.fatigue.flow_stress
        material = self.materials_by_region[MAIN]
        stated = self.assessment.tensile_strength if material is self.material else None
        metal = strengths_of(material, stated)
        if flow and (metal is None or flow < metal.yield_stress):
            return Strengths.without_hardening(material.youngs_modulus, flow)
        if metal and flow:
            metal = replace(metal, tensile_strength=2 * flow - metal.yield_stress)
        return metal and with_plateau(metal, self.assessment)

    @cached_property
    def criteria(self) -> Criteria:
        metals = {name: strengths_of(each) for name, each in self.materials_by_region.items()}
        metals[MAIN] = self._main_metal()
        return Criteria(self.J_c, {name: metal for name, metal in metals.items() if metal}, self.assessment.J_R)

    @property
    def load_unit(self) -> str:
        return unit_of(self.names.name)

    @cached_property
    def spectrum(self) -> "tuple[Spectrum, list[Reading]]":
        """The cycles, and what was taken from their file."""
        if self.cycles is None:
            raise ValueError("load: a life needs a cyclic load: give maximum with ratio or minimum, blocks or history")
        return self.cycles.spectrum(self.load_unit)

    @property
    def cyclic_peak(self) -> float:
        """The highest load of the cycles, at which `solve` and `predict` assess them."""
        assert self.cycles is not None
        levels = [maximum for maximum, _, _ in self.cycles.amplitudes] or [self.spectrum[0].maximum]
        peak = max([*levels, *self.cycles.overloads])
        if peak <= 0:
            raise ValueError("load: a cyclic load is assessed at its maximum, which must then be above 0")
        return peak

    @model_validator(mode="before")
    @classmethod
    def _note_cycles(cls, data: object, info: ValidationInfo) -> object:
        """So that [specimen] may leave out what growth does not need."""
        if isinstance(data, Mapping) and info.context is not None:
            info.context["cyclic"] = is_cyclic(any_case(data, "load"))
        return data

    @model_validator(mode="after")
    def _check_assessment(self) -> Self:
        asked = self.assessment
        if not self.has_material and (self.cycles is None or asked.given("J_c", *MEASURED)):
            needs = f"assessment.{asked.given('J_c', *MEASURED)[0]} needs a [material] table" if self.cycles else ""
            raise ValueError(needs or "material is missing")
        _ = self.converted
        if asked.critical_size and not (self.J_c or asked.resistance or asked.resistance_curve):
            key = "critical_crack_length" if asked.critical_crack_length else "critical_depth"
            raise ValueError(f"assessment.{key} needs J_c or another toughness")
        if not self.has_one_load and (
            keys := asked.given("J_c", "K_c", *MEASURED, "limit_load", "resistance", "resistance_curve")
        ):
            raise ValueError(f"assessment.{keys[0]} needs [[specimen.loads]] and no support with a displacement")
        if asked.limit_load and not self.yields:
            raise ValueError("assessment.limit_load needs a material that yields")
        if keys := asked.given(*StrengthKeys.model_fields):
            self._check_strengths(keys)
        return self

    def _check_strengths(self, keys: list[str]) -> None:
        if self.material.law_name == CERTIFICATE:
            raise ValueError(f"assessment.{keys[0]}: [material] has its own tensile_strength and yield_plateau")
        if self._main_metal() is None:
            raise ValueError(f"assessment.{keys[0]} needs a material that yields")

    @model_serializer(mode="wrap")
    def _as_given(self, dump: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
        return {key: table for key, table in dump(self).items() if key != "material" or self.has_material}


def choose_driver(
    case: CrackedCase, command: str, options: Options, must_cover: Callable[[Driver], object] = lambda driver: None
) -> Driver:
    """`solve` takes finite elements, and `predict` a closed form or a table.

    A life takes the closed form too, unless `must_cover` refuses it. It then goes on by finite elements, if the body's
    crack can grow by them and no method was named. Nothing ever gives way to a weaker model.
    """
    if command != "life":
        if not case.has_material:
            raise ValueError("material is missing: only a life goes without it")
        return case.finite_elements(options) if command == "solve" else case.closed_form(options)
    if case.assessment.method == FINITE_ELEMENTS or CLOSED_FORM not in case.grows_by(options):
        if not options.may_solve:
            raise ValueError("this needs many lives, and so a closed form or a study's table")
        return case.growing_elements(options)
    try:
        driver = case.growing_form(options)
        must_cover(driver)
    except ValueError as refusal:
        if case.assessment.method or not options.may_solve or FINITE_ELEMENTS not in case.grows_by(options):
            raise
        try:
            return case.growing_elements(options)
        except ValueError as error:
            raise ValueError(f"{refusal}. Nor can it be solved: {error}") from None
    return driver
