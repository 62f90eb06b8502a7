"""The pages of surface cracks: K in plates and pipes, and the effect of a biaxial load."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from predictors import biaxial
from predictors.surface import influence, newman_raju
from predictors.surface.wall import LONGEST_FLAT, ROUND
from regressions import Axis, Category, Table
from studies.cases.common.family import Options
from studies.handbook.page import Definitions, Field, Line, Lookup, Page, Sheet, sampled
from studies.handbook.through_cracks import K_UNIT, STRESS, Tables, case_of
from studies.tables import beta

GROUP = "Surface cracks"
CRACK = [Field("thickness", "Thickness t", 10, "mm"), Field("crack_depth", "Crack depth a", 4, "mm")]
CRACK += [Field("crack_half_length", "Half length c", 8, "mm")]
ANGLE = Field("angle", "Angle φ, from 0 at the surface", 90, "°")
RATIOS = {"alpha": "crack_depth/thickness", "rho": "crack_depth/crack_half_length"}
AT = {"depth_ratio": "alpha", "aspect_ratio": "rho", "width_ratio": "omega", "root_thickness_ratio": "sqrt(tau)"}
LONG_BODY = (
    "It is for a long body with free ends and ν = 0.3. φ is the ellipse's parameter, which is 90° at the deepest point."
)
TERMS = "uniform", "linear", "quadratic", "cubic"


def _own_axis(table: Table, name: str, as_name: str) -> Axis:
    axis = table.axis(name)
    return Axis(as_name, axis.low, axis.high, axis.log)


def _coefficient(table: Table, number: int, sheet: Sheet, at: dict[str, str] = AT) -> dict[str, str | Lookup]:
    """G of one power of the depth, with the margin that `predict` gives it."""
    G, over = f"G{number}", f"G{number}{influence.OVER_G0}"
    layer = influence.LAYER_MESH_ERROR - influence.MESH_ERRORS["G"]
    mesh = f"{influence.MESH_ERRORS['G']} + {layer}*min(1, max(0, 1e9*({influence.LAYER} - angle)))"
    if over not in table.fits:
        own = Lookup(table, G, at, sheet)
        return {G: own, f"{G}_fit": own.error, f"{G}_margin": f"abs({G})*({G}_fit + {mesh})"}
    ratio = Lookup(table, over, at, sheet)
    margin = f"abs({G})*(G0_fit + {mesh}) + G0*{over}_fit"
    first = _coefficient(table, 0, sheet, at)
    return first | {over: ratio, f"{over}_fit": ratio.error, G: f"G0*{over}", f"{G}_margin": margin}


@cache
def _newman_raju(bent: bool) -> Lookup:
    def Y(alpha: np.ndarray, rho: np.ndarray, omega: np.ndarray, angle: np.ndarray) -> np.ndarray:
        width = 2 / rho / np.maximum(omega, 1e-9)
        return newman_raju.newman_raju(1.0, 1 / rho, 1 / alpha, width, angle)[bent] / np.sqrt(np.pi)

    shapes = np.r_[np.geomspace(0.2, 0.9, 14), 0.95, 0.98, 1, 1.02, 1.05, np.geomspace(1.1, 2, 6)]
    axes = Axis("alpha", 0.02, 0.8), Axis("rho", 0.2, 2, True), Axis("omega", 0, 0.5), Axis("angle", 0, 90)
    return sampled(dict(zip(axes, (7, shapes, 5, 13), strict=True)), Y, log=False)


def _plate(tables: Tables) -> Page:
    table, short = tables("surface_plate"), tables("formula_surface")
    fields = [Field("width", "Width W", 2000, "mm"), *CRACK, STRESS, ANGLE]

    def define(sheet: Sheet) -> Definitions:
        bent, formula, at = sheet["load"] == "bending", Lookup(short, "Y"), AT | {"aspect_ratio": "shape"}
        found: dict[str, str | Lookup] = {**RATIOS, "omega": "2*crack_half_length/width", "classic": _newman_raju(bent)}
        found["shape"] = f"sqrt(max(rho^2 - (alpha/{LONGEST_FLAT:g})^2, 1e-8))"
        found |= _coefficient(table, 0, {}, at) | {"Y": "G0", "margin": "G0_margin"}
        if bent:
            both = {"Y": "G0 - 2*alpha*G1", "margin": "G0_margin + 2*alpha*G1_margin"}
            return found | _coefficient(table, 1, {}, at) | both
        return found | {"wide": formula, "is_wide": _wide(), "short": "wide*is_wide", "short_error": formula.error}

    per_Y, error = "*stress*sqrt(pi*crack_depth)", "margin/max(abs(Y), 1e-9)"
    return Page(
        "surface-plate",
        "Surface crack in a plate",
        GROUP,
        [f"K = Y·σ·√(πa), with α = a/t and ρ = a/c. There is no Q in it. {LONG_BODY}"],
        {_own_axis(table, "depth_ratio", "alpha"): "a/t", _own_axis(table, "aspect_ratio", "rho"): "a/c"}
        | {Axis("angle", 0, 90): "φ", _own_axis(table, "width_ratio", "omega"): "2c/W"},
        fields,
        define,
        "Y",
        [Line("Finite elements", "Y", error), Line("Short formula", "short"), Line("Newman and Raju", "classic")],
        [
            Line("K, as predict gives it", f"Y{per_Y}", error, K_UNIT),
            Line("K by the short formula", f"short{per_Y}", f"short_error + {influence.MESH_ERRORS['G']}", K_UNIT),
            Line("K by Newman and Raju", f"classic{per_Y}", None, K_UNIT),
            Line("Y", "Y", error),
        ],
        [table.name, short.name],
        [Category("load", ("tension", "bending"))],
        case_of("surface-crack", fields[1:-1], {"width": 80, "height": 80}),
        short,
        "It is for tension on a wide plate, with 2c/W up to 0.05. Its first factor is the exact K of a buried ellipse.",
    )


@cache
def _wide() -> Lookup:
    """It is 1 where a plate counts as wide, and has no value elsewhere."""
    return sampled({Axis("omega", 0, 0.05): 2}, lambda omega: 1 + 0 * omega)


def _pipe(orientation: str, tables: Tables) -> Page:
    table = tables(f"surface_{orientation}")
    fields = [
        Field("inner_radius", "Inner radius Ri", 100, "mm"),
        *CRACK,
        Field("stress", "Stress σ at the depth a", 100, "MPa"),
    ]
    is_round, curved = orientation == "circumferential", table.axis("root_thickness_ratio")

    def define(sheet: Sheet) -> Definitions:
        # Round a pipe, the table's shape falls to 0 as the crack closes on itself.
        closing = f"(alpha*tau/({ROUND}*pi*(1 + {int(sheet['side'] == 'outside')}*tau)))^2" if is_round else "0"
        shape = {"rho": f"sqrt(max((crack_depth/crack_half_length)^2 - {closing}, 1e-8))"}
        number = TERMS.index(str(sheet["stress"]))
        found = _coefficient(table, number, sheet)
        return (
            RATIOS | shape | found | {"tau": "thickness/inner_radius", "G": f"G{number}", "margin": f"G{number}_margin"}
        )

    error = "margin/max(abs(G), 1e-9)"
    shape = "The shape is √((a/c)² − (a/(0.9·π·R))²), with R the cracked radius. For a short crack it is nearly a/c."
    return Page(
        f"pipe-{orientation}",
        f"{orientation.capitalize()} surface crack in a pipe",
        GROUP,
        [
            "K = G·σ·√(πa) for a stress σ·(x/a)ⁱ across the crack, where x is the depth below the cracked surface. Add "
            "up the four terms for any cubic stress. A pressure that reaches the crack's faces adds to the first. "
            f"{LONG_BODY}",
            *[shape] * is_round,
        ],
        {
            _own_axis(table, "depth_ratio", "alpha"): "a/t",
            _own_axis(table, "aspect_ratio", "rho"): "shape" if is_round else "a/c",
        }
        | {Axis("angle", 0, 90): "φ", Axis("tau", curved.low**2, curved.high**2, curved.log): "t/Ri"},
        [*fields, ANGLE],
        define,
        "G",
        [Line("Finite elements", "G", error)],
        [Line("K, as predict gives it", "G*stress*sqrt(pi*crack_depth)", error, K_UNIT), Line("G", "G", error)],
        [table.name],
        [Category("side", ("inside", "outside")), Category("stress", TERMS)],
        case_of(
            "pipe",
            fields[:-1],
            {"orientation": orientation, "side": "inside"},
            **{"stress" if is_round else "pressure": 10},
        ),
    )


def _biaxial(tables: Tables, options: Options) -> Page:
    stresses, zone = tables("beta"), tables("gamma")
    shapes = {_own_axis(zone, "depth_ratio", "alpha"): 12, _own_axis(zone, "aspect_ratio", "rho"): 16}
    unit_K = sampled(shapes, lambda alpha, rho: newman_raju.surface_crack_K(1, 1, 1 / rho, 1 / alpha))
    fields = [*CRACK[:2], Field("crack_half_length", "Half length c", 5, "mm"), STRESS]
    fields += [Field("lam", "Biaxiality λ", 0.5), Field("yield_stress", "Yield stress σy", 250, "MPa")]
    fields += [Field("h", "Hardening E_T/E", 0.01)]

    def define(sheet: Sheet) -> Definitions:
        found: dict[str, str | Lookup] = {
            **RATIOS,
            "level": "stress/yield_stress*(1 - 0.3*min(lam, 0)^3)",
            "unit_K": unit_K,
        }
        found |= {"share": "level/(1 - 0.3*min(lam, 0)^3)", "scale": "(unit_K*share)^2"}
        found["distance"] = f"min({biaxial.BETA_DISTANCE}*scale, {biaxial.NEAR})"
        at = {**AT, "hardening_ratio": "h", "scaled_radius": str(biaxial.AVERAGING_RADIUS)}
        at["scaled_distance"] = f"distance/scale/(1 - distance/{biaxial.FARTHEST})"
        for end, place in (
            ("", {"biaxiality": "lam", "load_level": "level"}),
            ("0", {"biaxiality": "0", "load_level": "share"}),
        ):
            parts = {
                f"{x}{end}": Lookup(stresses, name, at | place) for x, name in zip("mio", biaxial.STRESSES, strict=True)
            }
            found |= parts | {f"gamma{end}": Lookup(zone, "gamma", at | place)}
            found |= {f"{name}_fit": lookup.error for name, lookup in parts.items() if not end}
            found[f"beta{end}"] = f"2*m{end}/max(abs(i{end}), abs(o{end}), abs(i{end} - o{end}))"
        # β is the mean stress over half of the largest difference, and each ratio is of two such values.
        found["beta_error"] = "1.5*hypot(m_fit/abs(m), hypot(i_fit, o_fit)*abs(beta/m)/2)"
        found |= {"gamma_fit": Lookup(zone, "gamma", at | {"biaxiality": "lam", "load_level": "level"}).error}
        return found | {"gamma_error": "1.5*gamma_fit", "rate": "beta/beta0/(gamma/gamma0)"}

    rate = Line("Rate factor", "rate", "hypot(beta_error, gamma_error)")
    lines = [rate, Line("β/β₀", "beta/beta0", "beta_error"), Line("γ/γ₀", "gamma/gamma0", "gamma_error")]
    names = {"biaxiality": ("lam", "λ"), "load_level": ("level", "load level"), "depth_ratio": ("alpha", "a/t")}
    names |= {"aspect_ratio": ("rho", "a/c"), "hardening_ratio": ("h", "E_T/E")}
    return Page(
        "biaxial",
        "Surface crack under biaxial load: β and γ",
        GROUP,
        [
            "A stress along the crack is λ times that across it. The rate factor (β/β₀)/(γ/γ₀) multiplies the growth "
            "per cycle at the deepest point, where 0 marks λ = 0. It is for a wide plate of a bilinear metal with ν "
            "= 0.3. The load level is σ/σy, times 1 + 0.3·|λ|³ where λ is below 0.",
            "Converged finite elements do not support the published γ, and the rate factor has missed measured rates "
            "by up to a third. The errors here are those of the tables alone.",
        ],
        {_own_axis(zone, key, name): label for key, (name, label) in names.items()},
        fields,
        define,
        "ratio to λ = 0",
        lines,
        [Line("Rate factor, as predict gives it", rate.value, rate.error), *lines[1:]],
        [stresses.name, zone.name],
        case=case_of("surface-crack", fields[:3], {"width": 80, "height": 80}, stress=100, biaxiality=0.5),
        published=partial(beta.show, options),
    )


def pages(tables: Tables, options: Options) -> Iterator[Page]:
    yield from (_plate(tables), _pipe("axial", tables), _pipe("circumferential", tables), _biaxial(tables, options))
