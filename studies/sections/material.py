"""The [material] table."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from caveats import Caveat
from fem import materials
from fem.materials.base import Material
from predictors.curves.flow import FlowCurve
from predictors.curves.metal import Metal
from predictors.tensile.certificate import Curve, assumed_curves, estimated_plateau
from predictors.tensile.cleaning import StrainKind, clean_test
from predictors.tensile.curve import CleanCurve
from predictors.tensile.hardening import BilinearFit, fit_bilinear, flow_curve, true_curve
from studies.schema.curves import Pairs, origin_of, typed_pairs
from studies.schema.quantities import NOT_NEGATIVE, POSITIVE, Expansion, Number, Stress
from studies.schema.readings import Reading
from studies.schema.section import Section, note_reading

Law = Literal["elastic", "bilinear", "perfectly-plastic", "ramberg-osgood", "power-law", "tabulated", "certificate"]
CERTIFICATE = "certificate"
KEYS_OF_LAW = {
    "elastic": set(),
    "perfectly-plastic": {"yield_stress"},
    CERTIFICATE: {"yield_stress"},
    "bilinear": {"yield_stress", "tangent_modulus"},
    "ramberg-osgood": {"yield_stress", "hardening_exponent", "alpha"},
    "power-law": {"yield_stress", "hardening_exponent", "alpha"},
    "tabulated": {"curve", "curve_kind"},
}


@lru_cache(maxsize=16)
def _flow_curve(modulus: float, flow: Curve) -> FlowCurve:
    """Cases of one metal share it, and so all that is cached by it."""
    return FlowCurve.tabulated(modulus, *flow)


class MaterialSection(Section):
    #: The elastic constants E and ν.
    youngs_modulus: Annotated[Stress, POSITIVE]
    poisson_ratio: Annotated[Number, Field(ge=0, lt=0.5)]
    #: A number for each kelvin, or a string such as `"6.5e-6 /°F"`.
    thermal_expansion: Expansion | None = None
    #: It follows from the other keys, except for a power law or a bilinear fit to a curve.
    law: Law | None = None
    #: The yield stress σy.
    yield_stress: Annotated[Stress, POSITIVE] | None = None
    #: σu, for collapse and for an estimated strain–life curve. With σy and no other law, a curve is assumed.
    tensile_strength: Annotated[Stress, POSITIVE] | None = None
    #: Whether that curve has a yield plateau. If this is left open it has none, and the errors allow for one.
    yield_plateau: bool | None = None
    #: The slope E_T after yield, or E_T/E.
    tangent_modulus: Annotated[Stress, NOT_NEGATIVE] | None = None
    hardening_ratio: Annotated[Number, Field(ge=0, lt=1)] | None = None
    #: The exponent n, from 1 to 50, and the coefficient α of a Ramberg–Osgood or a power law.
    hardening_exponent: Annotated[Number, Field(ge=1, le=50)] | None = None
    alpha: Annotated[Number, POSITIVE] | None = None
    #: What `curve` holds. It is required with one.
    curve_kind: Literal["engineering", "true"] | None = None  # these three come first, as `curve` is read by them
    #: What its strain is. By default the heading says.
    curve_strain: StrainKind | None = None
    #: `false` takes its points as they are.
    correct_curve: bool | None = None
    #: Pairs of strain and stress, or a testing machine's file.
    curve: Pairs | None = None
    #: With `law = "bilinear"`, the line is fitted to the curve up to this strain.
    fit_strain: Annotated[Number, POSITIVE] | None = None
    _given: Material | None = PrivateAttr(default=None)

    @field_validator("curve", mode="wrap")  # so that the pairs keep their origin
    @classmethod
    def _read_curve(cls, value: object, _: object, info: ValidationInfo) -> Pairs:
        if isinstance(value, list | tuple):
            return typed_pairs(value, ("", "MPa"), "strain, stress")
        from studies.readers.tensile.source import read_test

        kind, strain, correct = (info.data.get(key) for key in ("curve_kind", "curve_strain", "correct_curve"))
        return read_test(value, info, kind, strain, correct is not False)

    @cached_property
    def cleaned(self) -> CleanCurve:
        """The measured curve less the faults of its test. `curve` stays raw, so a copy is corrected once as well."""
        strain, stress = np.transpose(self.curve or ())
        kind = self.curve_strain or origin_of(self.curve).strain
        if self.correct_curve is False:
            return CleanCurve(strain + stress / self.youngs_modulus if kind == "plastic" else strain, stress)
        return clean_test(strain, stress, self.youngs_modulus, kind)

    @cached_property
    def fit(self) -> BilinearFit | None:
        """The bilinear law that stands in for a measured curve."""
        if self.curve is None:
            return None
        curve, engineering = self.cleaned, self.curve_kind == "engineering"
        return fit_bilinear(curve.strain, curve.stress, self.youngs_modulus, engineering, self.fit_strain)

    @property
    def assumed(self) -> tuple[Curve, Curve]:
        """The curve of a certificate, and the other one that its errors take in."""
        return assumed_curves(self.youngs_modulus, self.yield_stress, self.tensile_strength, self.yield_plateau)

    @cached_property
    def flow(self) -> Curve:
        """Plastic strain and true stress of a measured curve, or of an assumed one."""
        if self.law_name == CERTIFICATE:
            return self.assumed[0]
        true = true_curve(self.cleaned.strain, self.cleaned.stress, self.curve_kind == "engineering")
        plastic, flow = flow_curve(*true, self.youngs_modulus)
        return tuple(plastic.tolist()), tuple(flow.tolist())

    @cached_property
    def measured_curve(self) -> FlowCurve:
        return _flow_curve(self.youngs_modulus, self.flow)

    @cached_property
    def flow_curve(self) -> FlowCurve:
        """The law, as the closed form of real materials takes it."""
        modulus, yields = self.youngs_modulus, self.reference_stress
        if self.law_name in ("tabulated", CERTIFICATE):
            return self.measured_curve
        if yields is None:
            raise ValueError("the method curve needs a material that yields")
        if self.hardening_exponent is not None and self.alpha is not None:
            elastic = self.law_name != "power-law"
            return FlowCurve.ramberg_osgood(modulus, yields, self.hardening_exponent, self.alpha, elastic)
        return FlowCurve.bilinear(modulus, yields, self.hardening_modulus or 0.0)

    @cached_property
    def metal(self) -> Metal:
        """As the closed forms take it."""
        elastic = self.youngs_modulus, self.poisson_ratio
        if self.reference_stress is None:
            return Metal(*elastic)
        measured = None if self.curve is None else self.measured_curve
        if self.law_name == CERTIFICATE:
            measured = _flow_curve(self.youngs_modulus, self.assumed[1])
        constants = self.reference_stress, self.hardening_modulus, self.hardening_exponent, self.alpha
        return Metal(*elastic, self.law_name, *constants, self.flow_curve, measured)

    @property
    def reference_stress(self) -> float | None:
        """σT: the yield stress, or that of the fit to a measured curve. None for an elastic material."""
        return self.yield_stress if self.fit is None else self.fit.yield_stress

    @property
    def measured_strength(self) -> float | None:
        """The tensile strength of a test whose strain ends before its highest load, which its curve cannot show."""
        return self.cleaned.strength if self.curve is not None and self.curve_kind == "engineering" else None

    @property
    def hardening_modulus(self) -> float | None:
        """E_T, however it was given."""
        if self.fit is not None:
            return self.fit.tangent_modulus
        return self.tangent_modulus if self.hardening_ratio is None else self.hardening_ratio * self.youngs_modulus

    @property
    def law_name(self) -> str:
        if self.law is not None:
            return self.law
        if self.curve is not None:
            return "tabulated"
        if self.hardening_exponent is not None:
            return "ramberg-osgood"
        if self.hardening_modulus is not None:
            return "bilinear"
        if self._has_only_strengths:
            return CERTIFICATE
        return "elastic" if self.yield_stress is None else "perfectly-plastic"

    @property
    def _has_only_strengths(self) -> bool:
        return bool(self.yield_stress and self.tensile_strength)

    def _check_strengths(self, info: ValidationInfo) -> None:
        if self.tensile_strength and self.tensile_strength < (self.reference_stress or 0):
            raise ValueError(f"tensile_strength is below the yield stress, {self.reference_stress:.5g}")
        if self.law_name != CERTIFICATE:
            if self.yield_plateau is not None:
                raise ValueError("yield_plateau goes with yield_stress and tensile_strength, and no other law")
            return
        if self.tensile_strength is None:
            raise ValueError(f"a {CERTIFICATE} material also needs tensile_strength")
        _ = self.assumed
        start = f"a plateau of {estimated_plateau(self.yield_stress or 0):.2%}" if self.yield_plateau else "no plateau"
        other = {True: "a longer plateau", False: "a sharper knee", None: "a plateau, unless yield_plateau says"}
        text = (
            f"the {info.field_name or 'material'}'s curve is a power law that necks at its tensile strength, with "
            f"{start}. The errors allow for {other[self.yield_plateau]}"
        )
        note_reading(info, Reading("", warnings=[Caveat("assumed", text)]))

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        given = {key for keys in KEYS_OF_LAW.values() for key in self.given(*keys)}
        if self.hardening_ratio is not None:
            self.one_of("tangent_modulus", "hardening_ratio")
            given.add("tangent_modulus")
        fitted = self.law == "bilinear" and self.curve is not None
        needed = KEYS_OF_LAW["tabulated" if fitted else self.law_name]
        if self.curve is None and (keys := self.given("fit_strain", "curve_strain", "correct_curve")):
            raise ValueError(f"{keys[0]} needs a curve")
        if self.curve is not None and self.curve_kind is None:
            raise ValueError('say which curve it is: curve_kind = "engineering" or "true"')
        if needed - given:
            raise ValueError(f"a {self.law_name} material also needs {' and '.join(sorted(needed - given))}")
        if given - needed:
            raise ValueError(f"a {self.law_name} material does not take {' or '.join(sorted(given - needed))}")
        for key, value in (("tangent_modulus", self.tangent_modulus), ("yield_stress", self.yield_stress)):
            if (value or 0) >= self.youngs_modulus:
                raise ValueError(
                    f"{key} ({value:g}) must be below youngs_modulus ({self.youngs_modulus:g}); bare "
                    'numbers are in MPa, so write any other unit, like "210 GPa"'
                )
        if info.context is not None and self.yield_stress is not None:
            info.context.setdefault("yield_stresses", set()).add(self.yield_stress)  # for a profile of stress/yield
        checked = self if self.curve is None else self._with_curve_checked(self.curve, info)
        checked._check_strengths(info)
        if info.context is not None and info.field_name == "material":
            info.context["material"] = checked  # for a residual stress that is given by name
        return checked

    def _with_curve_checked(self, curve: Pairs, info: ValidationInfo) -> Self:
        from studies.readers.tensile.account import tensile_reading

        origin = origin_of(curve)
        try:
            _ = self.fit  # a curve that cannot be used is refused now
        except ValueError as error:
            raise ValueError(f"{origin.file}: {error}" if origin.file else str(error)) from None
        name = f"{info.field_name or 'material'}.curve"
        note_reading(info, tensile_reading(name, curve, self.cleaned, self.youngs_modulus, self.curve_kind))
        # A copy has no headings to go by. And it says that it is corrected, lest it pass for a run that was stored
        # when the same points were taken as they are.
        known: dict[str, object] = {"curve_strain": self.curve_strain or origin.strain}
        if self.cleaned.changes:
            known["correct_curve"] = True
        return self.model_copy(update=known)

    def standing_for(self, law: Material) -> Self:
        """A copy that builds a Python caller's own law, which its keys can only come near."""
        copy = self.model_copy()
        copy._given = law
        return copy

    def build(self) -> Material:
        if self._given is not None:
            return self._given
        return replace(self._law(), thermal_expansion=self.thermal_expansion or 0.0)

    def _law(self) -> Material:
        elastic, law = (self.youngs_modulus, self.poisson_ratio), self.law_name
        if self.reference_stress is None:
            return materials.Elastic(*elastic)
        if law in ("tabulated", CERTIFICATE):
            return materials.Tabulated(*elastic, *self.flow)
        if self.hardening_exponent is not None and self.alpha is not None:
            power = materials.PowerLaw if law == "power-law" else materials.RambergOsgood
            return power(*elastic, self.reference_stress, self.hardening_exponent, self.alpha)
        return materials.Bilinear(*elastic, self.reference_stress, self.hardening_modulus or 0.0)
