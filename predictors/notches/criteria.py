"""From the elastic state of each notch of a body to its energies, the worst notch and the load that breaks it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from predictors.notches.energy import EnergyPeaks, Mode, NotchEnergy, Onset, fracture_onset
from predictors.notches.williams import NotchField

TIE = 0.005  # notches within this share of the worst load are alike but for their meshes, and the first is reported
Peaks = tuple[EnergyPeaks, Mapping[str, float]]  # with the relative errors of W_sigma and W_tau, where known


@dataclass(frozen=True)
class Site:
    """A notch under one load."""

    name: str
    williams: NotchField | None  # None where the asymptotic field does not exist or cannot be measured
    numbers: Mapping[str, float]  # W_mean; on a rounding, surface_stress and K_t; and each known `NAME_error`
    on_circle: Callable[[float], Peaks]  # of a given radius
    W_mean_error: float | None = None  # relative to its own value, which the error of a minor notch is not
    rounded: bool = False
    peaks: EnergyPeaks | None = None  # at the critical radius

    @property
    def W_mean(self) -> float:
        return self.numbers["W_mean"]

    @property
    def compressed(self) -> bool:
        return (self.numbers.get("surface_stress", 0) if self.williams is None else self.williams.K_1) < 0

    def at(self, radius: float) -> "Site":
        peaks, errors = self.on_circle(radius)
        return replace(self, peaks=peaks, numbers={**self.numbers, **{f"{key}_error": errors[key] for key in errors}})

    def record(self) -> dict[str, Any]:
        row: dict[str, Any] = dict.fromkeys(["lambda_1", "lambda_2", "C_1", "C_2", "K_1", "K_2"])
        if self.williams is not None:
            row["lambda_1"], row["lambda_2"] = self.williams.eigenvalues
            row |= {key: getattr(self.williams, key) for key in ("C_1", "C_2", "K_1", "K_2")}
        if self.peaks is not None:
            row |= {key: getattr(self.peaks, key) for key in ("W_sigma", "theta_sigma", "W_tau", "theta_tau")}
        errors = {f"C_{i}_error": self.numbers[f"K_{i}_error"] for i in (1, 2) if f"K_{i}_error" in self.numbers}
        return {**row, **self.numbers, **errors}


def williams_peaks(energy: NotchEnergy, williams: NotchField, margins: Sequence[float], radius: float) -> Peaks:
    """`margins` are the absolute errors of K_1 and K_2, if they are known."""
    return energy.peaks(williams, radius), energy.peak_errors(williams, radius, *margins) if margins else {}


@dataclass(frozen=True)
class Fracture:
    """At a multiple of the present load. It has half of the relative error of the energy that becomes critical."""

    factor: float
    error: float | None
    onset: Onset | None = None  # None by the mean energy, which tells no mode


@dataclass(frozen=True)
class Assessed:
    sites: Sequence[Site]
    governing: int
    radius: float | None  # r_c
    critical: Mapping[str, float]  # W_sigma_c, W_tau_c and W_mean_c, where known

    @property
    def site(self) -> Site:
        return self.sites[self.governing]

    def by_peaks(self, site: Site) -> Fracture | None:
        limits = self.critical.get("W_sigma_c"), self.critical.get("W_tau_c")
        onset = fracture_onset(site.peaks, *limits) if site.peaks else None
        if onset is None:
            return None
        error = site.numbers.get("W_sigma_error" if onset.mode == "tension" else "W_tau_error")
        return Fracture(onset.load_factor, error and error / 2, onset)

    def by_mean(self, site: Site) -> Fracture | None:
        if "W_mean_c" not in self.critical or site.W_mean <= 0:
            return None
        return Fracture(math.sqrt(self.critical["W_mean_c"] / site.W_mean), site.W_mean_error and site.W_mean_error / 2)

    def fracture(self, site: Site) -> Fracture | None:
        """By Wσ and Wτ if they have critical values, and otherwise by the mean energy."""
        return self.by_peaks(site) if {"W_sigma_c", "W_tau_c"} & self.critical.keys() else self.by_mean(site)


@dataclass(frozen=True)
class Criteria:
    """What is known of the metal's resistance. `given` holds any of W_sigma_c, W_tau_c and W_mean_c."""

    energy: NotchEnergy
    control_radius: float
    K_Ic: float | None = None
    tensile_strength: float | None = None
    critical_radius: float | None = None
    test_mode: Mode | None = None  # how the body broke under the present load, which sets the critical radius
    given: Mapping[str, float] = field(default_factory=dict)

    def assess(self, sites: Sequence[Site], chosen: str | None = None, scales: bool = True) -> Assessed:
        """The `chosen` notch governs, or else the first to break; unless the energies do not scale with the load."""

        def worst(severity: Sequence[float]) -> int:
            if chosen is not None:
                return [site.name for site in sites].index(chosen)
            alike = [i for i, value in enumerate(severity) if value >= max(severity) * (1 - TIE)]
            return min(alike, key=lambda i: sites[i].compressed)

        governing = worst([math.sqrt(site.W_mean) for site in sites])
        radius = self._tested_radius(sites[governing], self.test_mode) if self.test_mode else self.critical_radius
        assessed = Assessed(
            [site.at(radius) if radius else site for site in sites], governing, radius, self._at(radius)
        )
        fractures = [assessed.by_peaks(site) for site in assessed.sites]
        if scales and any(fractures):
            return replace(assessed, governing=worst([1 / each.factor if each else 0.0 for each in fractures]))
        return assessed

    def _tested_radius(self, site: Site, mode: Mode) -> float:
        if site.williams is None or site.rounded:
            raise ValueError(f"a test gives critical_radius only at a sharp notch in one material, not {site.name}")
        W_c = self.given.get("W_sigma_c" if mode == "tension" else "W_tau_c")
        return self.energy.critical_radius(site.williams, mode, W_c=W_c, K_Ic=self.K_Ic)

    def _at(self, radius: float | None) -> dict[str, float]:
        """The critical values."""
        critical = {}
        if self.K_Ic:
            critical["W_mean_c"] = self.energy.averaged(NotchField(0.0, self.K_Ic), self.control_radius)
            if radius:
                crack = self.energy.critical(self.K_Ic, radius)
                critical |= {"W_sigma_c": crack.W_sigma, "W_tau_c": crack.W_tau}
        elif self.tensile_strength:
            critical["W_mean_c"] = self.tensile_strength**2 / (2 * self.energy.youngs_modulus)
        return {**critical, **self.given}
