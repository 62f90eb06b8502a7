"""Surface and embedded cracks in 3-D."""

import numpy as np

from fem import Elastic, solve_front
from geometries.mesh import Floats
from geometries.meshing.density import Density
from geometries.specimens.surface_crack import EmbeddedCrack, SurfaceCrackPlate
from predictors.biaxial import NEAR, DeepestPoint, beta_errors
from predictors.biaxial_tests import BIAXIALITIES, EXPERIMENTS, THICKNESS, Experiment
from predictors.surface.newman_raju import embedded_crack_K
from regressions import load_table
from studies.verify.biaxial_tests import ratios_by_finite_elements
from studies.verify.entry import Comparison, Context, Convergence, Entry, Evidence

STEEL = Elastic(2e5, 0.3)
LEAN = Density(0.1, sectors=8, ring_growth=1.8)
# (a/c, a/t) -> K/(σ·√(πa/Q)) at the deepest point
RAJU_NEWMAN = {(1, 0.4): 1.062, (0.2, 0.8): 1.851, (0.2, 0.2): 1.173, (1, 0.2): 1.049, (1, 0.6): 1.107, (1, 0.8): 1.112}
UNPUBLISHED = "the crack's shape and the hardening are not published; a = c and E_T = E/100 are assumed"
MESH_BOUND = "the published γ rests on a peak stress that grows with mesh refinement, and on unpublished hardening"


def _embedded(context: Context) -> Evidence:
    comparisons, density = [], Density() if context.full else LEAN
    for c in (5, 25, 2.5) if context.full else (5, 12.5):
        (step,) = solve_front(EmbeddedCrack(5, c, density), STEEL, 100, angles=[0, 45, 90], estimate_error=False)
        for angle, K in zip(step.angles, step.K_I, strict=True):
            exact = float(embedded_crack_K(100, 5, c, angle))
            comparisons.append(Comparison(f"K, a/c = {5 / c:g}, φ = {angle:g}°", K, exact, 0.01, "MPa·√mm"))
        if c == 5:
            comparisons.append(Comparison("T of the penny crack", step.T[-1], -80, 0.02, "MPa"))
    return Evidence(comparisons)


def _raju_newman(context: Context) -> Evidence:
    def factor(aspect: float, depth: float, density: Density, refinement: float = 1) -> float:
        a, c = 10 * depth, 10 * depth / aspect
        plate = SurfaceCrackPlate(10 * c, 10 * c, 10, a, c, density)
        (step,) = solve_front(plate, STEEL, 1, refinement=refinement, estimate_error=False)
        return float(step.K_I[-1] / np.sqrt(np.pi * a / (1 + 1.464 * aspect**1.65)))

    comparisons = [
        Comparison(
            "F, a/c = {:g}, a/t = {:g}".format(*shape), factor(*shape, Density() if context.full else LEAN), F, 0.03
        )
        for shape, F in list(RAJU_NEWMAN.items())[: None if context.full else 2]
    ]
    if not context.full:
        return Evidence(comparisons)
    coarse, middle, fine = (factor(0.2, 0.8, LEAN, refinement) for refinement in (0.5, 1, 2))
    return Evidence(comparisons, convergence=[Convergence("F, a/c = 0.2, a/t = 0.8", (coarse, middle, fine), 2)])


def _against_tests(
    test: Experiment, beta: Floats, gamma: Floats, errors: tuple[float, float] | None
) -> list[Comparison]:
    """`beta` and `gamma` are the ratios at each of BIAXIALITIES, and `errors` the relative error of each of the two."""

    def compare(label: str, value: float, published: float, why: str, error: float) -> Comparison:
        return Comparison(f"{test.name}: {label}", value, published, 0.1, why=why, error=value * error or None)

    in_beta, in_gamma = errors or (0.0, 0.0)
    return [
        compare("β ratio at λ = +0.9", beta[0], test.beta_ratio, UNPUBLISHED, in_beta),
        compare("γ ratio at λ = −0.9", gamma[1], test.gamma_ratio, MESH_BOUND, in_gamma),
        *(
            compare(f"rate at λ = {ratio:+g}, against the tests", rate, measured, UNPUBLISHED, in_beta + in_gamma)
            for ratio, rate, measured in zip(BIAXIALITIES, beta / gamma, test.measured_rates, strict=True)
        ),
    ]


def _from_tables(test: Experiment, context: Context) -> DeepestPoint:
    crack = test.crack_depth, test.crack_depth / test.aspect_ratio, THICKNESS
    material = test.yield_stress, test.hardening_ratio
    return DeepestPoint(
        test.stress, np.array(BIAXIALITIES), *crack, *material, beta_distance=test.beta_distance, tables=context.tables
    )


def _tables(context: Context) -> Evidence:
    test = EXPERIMENTS[0]  # steel 20 at λ = −0.9 is too near general yield for the tables
    point = _from_tables(test, context)
    # 95% of each table's held-out runs are within these. A ratio of two of its values is taken to be as good.
    in_beta = float(np.quantile(abs(beta_errors(load_table("beta", context.tables), NEAR)), 0.95))
    in_gamma = load_table("gamma", context.tables).errors("gamma").p95
    comparisons = _against_tests(test, point.beta_ratio, point.gamma_ratio, (in_beta, in_gamma))
    return Evidence(comparisons, notes=["Converged finite elements do not support the published γ ratio."])


def _finite_elements(context: Context) -> Evidence:
    comparisons = []
    for test in EXPERIMENTS:
        (found,) = ratios_by_finite_elements(test)
        errors = None
        if context.estimate_errors:  # the larger change of each ratio on a coarser mesh, as `solve_front` estimates
            (coarse,) = ratios_by_finite_elements(test, refinement=1 / 1.5)
            errors = abs(coarse.beta / found.beta - 1).max(), abs(coarse.gamma / found.gamma - 1).max()
        comparisons += _against_tests(test, found.beta, found.gamma, errors)
        if test is EXPERIMENTS[0]:
            for ratio, tabulated, solved in zip(
                BIAXIALITIES, _from_tables(test, context).rate_factor, found.rate, strict=True
            ):
                comparisons.append(
                    Comparison(f"{test.name}: the tables' rate at λ = {ratio:+g}", tabulated, solved, 0.03)
                )
    return Evidence(comparisons, notes=["At λ = −0.9 steel 20's far field is at 99% of yield, where γ is steep."])


VANSOVICH = "Vansovich: computed β and γ, and measured growth rates, on cruciform specimens"
ENTRIES = [
    Entry(
        "embedded-crack",
        "Penny and elliptical cracks",
        "surface",
        "exact",
        "A flat crack in a large elastic cube under tension, on the same mesh as a surface crack.",
        "Sneddon (1946) and Irwin (1962)",
        _embedded,
    ),
    Entry(
        "raju-newman",
        "Surface crack in tension",
        "surface",
        "program",
        "K at the deepest point of a semi-elliptical crack in a plate five times as wide as the crack is long.",
        "Raju and Newman, Eng. Fract. Mech. 11 (1979), themselves good to a few per cent",
        _raju_newman,
    ),
    Entry(
        "biaxial-tables",
        "Biaxial growth rate, from the tables",
        "surface",
        "test",
        "β, γ and the growth rate of a surface crack in alloy AK6 at λ = ±0.9, over those at λ = 0.",
        VANSOVICH,
        _tables,
    ),
    Entry(
        "biaxial-solve",
        "Biaxial growth rate, by finite elements",
        "surface",
        "test",
        "β, γ and the growth rate of surface cracks in alloy AK6 and steel 20 at λ = ±0.9, over those at λ = 0.",
        VANSOVICH,
        _finite_elements,
        quick=False,
    ),
]
