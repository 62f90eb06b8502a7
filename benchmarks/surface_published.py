"""Vansovich's two materials by finite elements, and how the unpublished inputs move the result.

python benchmarks/surface_published.py      (about 10 minutes)
"""

from dataclasses import replace

from predictors.biaxial_tests import EXPERIMENTS
from studies.verify.biaxial_tests import ratios_by_finite_elements

RADII = 0.005, 0.0015, 0.02  # over (K/σT)²; the first is the default
VARIANTS = (
    ("cruciform, a/c = 1, E_T = E/100", {"cruciform": True}),
    ("plate, the same", {}),
    ("a/c = 0.5", {"aspect_ratio": 0.5}),
    ("E_T = E/200", {"hardening_ratio": 0.005}),
    ("E_T = E/20", {"hardening_ratio": 0.05}),
    ("E_T = E/10", {"hardening_ratio": 0.1}),
    ("ν = 0.33", {"poisson_ratio": 0.33}),
)


def main() -> None:
    for experiment in EXPERIMENTS:
        print(f"\n{experiment.name}; ratios at λ = +0.9 / −0.9\n| | β₀ | d₀ | σ₀ | β ratio | γ ratio | rate factor |")
        for label, changes in VARIANTS:
            results = ratios_by_finite_elements(replace(experiment, **changes), RADII)
            for radius, result in zip(RADII if label.startswith("cruciform") else RADII[:1], results, strict=False):
                name = label if radius == RADII[0] else f"averaging radius {radius}·L"
                pairs = " | ".join(f"{a:.3f} / {b:.3f}" for a, b in (result.beta, result.gamma, result.rate))
                print(
                    f"| {name} | {result.beta_0:.3f} | {result.height_0:.4f} | {result.mises_0:.1f} | {pairs} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
