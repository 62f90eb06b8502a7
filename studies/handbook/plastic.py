"""The pages of J in plates that yield: f1, ψ and h1."""

from collections.abc import Iterator
from functools import cache, partial

from predictors.plates.collapse import collapse_stress
from predictors.plates.elastoplastic import LIMIT_RATIO, PUBLISHED_HARDENING
from predictors.plates.plate import K_ERROR
from regressions import Axis, Category, Table
from studies.cases.common.family import Options
from studies.handbook.page import Definitions, Field, Line, Lookup, Page, Sheet, sampled
from studies.handbook.through_cracks import WIDTH, Tables, case_of, classic_K
from studies.tables import f1, psi

GROUP = "J of plates that yield"
PLATE = [WIDTH, Field("crack_length", "Whole crack length a", 30, "mm"), Field("stress", "Gross stress σ", 300, "MPa")]
METAL = [
    Field("yield_stress", "Yield stress σy", 490, "MPa"),
    Field("youngs_modulus", "Young's modulus E", 210000, "MPa"),
]
METAL += [Field("tangent_modulus", "Tangent modulus E_T", 2100, "MPa")]
KINDS, STATES = Category("kind", ("center-crack", "edge-crack")), Category("state", ("plane-stress", "plane-strain"))
SETTING = "It is for a bilinear metal with ν = 0.3, in a plate twice as high as it is wide."
LOWEST = 0.2  # net stress over yield stress, as in the publication's grids
CRACKS = Axis("alpha", 0.05, 0.7)


@cache
def _limit(kind: str, state: str) -> Lookup:
    return sampled({CRACKS: 400}, lambda alpha: collapse_stress(kind, state, alpha))


def _plate(kind: str, state: str) -> dict[str, str | Lookup]:
    """`elastic` is J_elastic for each (σ/σy)², over the scale of f1."""
    return {
        "alpha": "crack_length/width",
        "h": "tangent_modulus/youngs_modulus",
        "p": "stress/yield_stress/(1 - alpha)",
        "limit": _limit(kind, state),
        "unit_K": classic_K(kind, (CRACKS,))[0],
        "elastic": f"unit_K^2*{0.91 if state == 'plane-strain' else 1}*h/(alpha*(1 - alpha))",
        "gross": "p*(1 - alpha)",
        "scale": "yield_stress^2*crack_length*(1 - alpha)/tangent_modulus",
    }


def _load_errors(short: Table) -> str:
    worst = max(short.provenance["load_errors"].values())
    return f"On solves that it never saw, the load at which it gives a certain J is within {worst:.1%} of theirs."


def _f1(tables: Tables, options: Options) -> Page:
    table, short = tables("f1"), tables("formula_f1")

    def define(sheet: Sheet) -> Definitions:
        at = {"crack_ratio": "alpha", "hardening_ratio": "h", "collapse_ratio": "L"}
        ratio, steel = (
            Lookup(table, "J_ratio", at | {"hardening_ratio": h}, sheet) for h in ("h", str(PUBLISHED_HARDENING))
        )
        return _plate(str(sheet["kind"]), str(sheet["state"])) | {
            "L": "gross/limit",
            "ratio": ratio,
            "of_fit": ratio.error,
            "J_error": f"of_fit + {2 * K_ERROR[str(sheet['kind'])]}",
            "base": "elastic*gross^2",
            "f1": "(max(ratio, 1) - 1)*base",
            "steel": steel,
            "published": f"(max(steel, 1) - 1)*base*{PUBLISHED_HARDENING}/h",
            "formula": Lookup(short, "J_ratio", {}, sheet),
            "short": "(formula - 1)*base",
        }

    return Page(
        "f1",
        "Centre and edge cracks: f1",
        GROUP,
        [
            f"J = K²/E′ + f1·σy²·a·(1 − a/W)/E_T. {SETTING} The load p is the net stress over the yield stress.",
            "The publication writes σT, l and b for σy, a and W, and P/P_lim for p. It has one f1 for all metals, "
            "which is that of E_T/E = 0.01. The error that is mapped below is that of J.",
        ],
        {Axis("p", LOWEST, LIMIT_RATIO["f1"]): "p", CRACKS: "a/W", Axis("h", 0.003, 0.1, True): "E_T/E"},
        [*PLATE, *METAL],
        define,
        "f1",
        [
            Line("Finite elements", "f1", "J_error"),
            Line("Short formula", "short"),
            Line("One f1 for all metals", "published"),
        ],
        [
            Line("J, as predict gives it", "(base + f1)*scale", "J_error", "N/mm"),
            Line("J by the short formula", "(base + short)*scale", None, "N/mm"),
            Line("J by one f1 for all metals", "(base + published)*scale", None, "N/mm"),
            Line("f1", "f1", "of_fit*(base + f1)", is_relative=False),
            Line("Load over the limit load, L", "L"),
        ],
        [table.name, short.name],
        [KINDS, STATES],
        case_of("center-crack", PLATE, {"height": 200, "state": "plane-stress"}),
        short,
        "It gives J_ratio = J/(K²/E′), so f1 = (J_ratio − 1)·(K²/E′)·E_T/(σy²·a·(1 − a/W)). α is a/W, h is E_T/E, "
        f"and L is the load over the limit load, from 0.2 to 1.4. {_load_errors(short)}",
        partial(f1.show, options),
    )


def _psi(tables: Tables, options: Options) -> Page:
    table, alone, short = tables("psi"), tables("f1"), tables("formula_psi")
    fields = [
        *PLATE[:2],
        Field("stress", "Gross stress σ", 200, "MPa"),
        Field("residual", "Residual stress σr", 245, "MPa"),
    ]

    def define(sheet: Sheet) -> Definitions:
        at = {"crack_ratio": "alpha", "hardening_ratio": "h", "residual_ratio": "r"}
        both = Lookup(table, "J_ratio", at | {"collapse_ratio": "L"}, sheet)
        bare = Lookup(alone, "J_ratio", at | {"collapse_ratio": "gross/limit"}, {**sheet, "kind": "center-crack"})
        return _plate("center-crack", str(sheet["state"])) | {
            "r": "residual/yield_stress",
            "L": "(gross + alpha*r)/limit",
            "both": both,
            "bare": bare,
            "of_both": both.error,
            "of_bare": bare.error,
            "classic": "(1 + r/gross)^2",
            "psi": "classic*max(both, 1)/max(bare, 1)",
            "formula": Lookup(short, "J_ratio", {}, sheet),
            "unstressed": Lookup(short, "J_ratio", {"L": "gross/limit", "r": "0"}, sheet),
            "short": "classic*formula/unstressed",
            "J_elastic": "elastic*(gross + r)^2*scale",
        }

    axes = {Axis("p", LOWEST, LIMIT_RATIO["psi"]): "p", Axis("r", 0, 1): "σr/σy", Axis("alpha", 0.1, 0.5): "a/W"}
    return Page(
        "psi",
        "Centre crack under residual stress: ψ",
        GROUP,
        [
            f"ψ is J with a residual stress σr over J without it. {SETTING} The load p is the net stress over the "
            "yield stress. The residual stress acts as a pressure on the crack's faces. That cannot relax as a real "
            "one does, so ψ may be several times too high past yield."
        ],
        axes | {Axis("h", 0.003, 0.1, True): "E_T/E"},
        [*fields, *METAL],
        define,
        "ψ",
        [
            Line("Finite elements", "psi", "of_both + of_bare"),
            Line("Short formula", "short"),
            Line("Elastic", "classic"),
        ],
        [
            Line(
                "J, as predict gives it", "J_elastic*max(both, 1)", f"of_both + {2 * K_ERROR['center-crack']}", "N/mm"
            ),
            Line("J by the short formula", "J_elastic*formula", None, "N/mm"),
            Line("ψ", "psi", "of_both + of_bare"),
        ],
        [table.name, short.name],
        [STATES],
        case_of("center-crack", PLATE, {"height": 200, "state": "plane-stress"}, stress=200, residual_stress=245),
        short,
        "It gives J_ratio = J/(K²/E′), where K includes σr. So ψ is (1 + σr/σ)² times J_ratio with σr over J_ratio "
        "without. α is a/W, h is E_T/E, r is σr/σy, and L is σ + α·σr over the limit stress, from 0.2 to 1.4. "
        f"{_load_errors(short)}",
        partial(psi.show, options),
    )


def _h1(tables: Tables) -> Page:
    table, at = tables("h1"), {"crack_ratio": "alpha", "hardening_exponent": "n"}
    cracks, exponents = table.axis("crack_ratio"), table.axis("hardening_exponent")
    return Page(
        "h1",
        "Centre and edge cracks in a power law: h1",
        GROUP,
        [
            "J = α·σy·εy·a·(1 − a/W)·h1·(P/P0)ⁿ⁺¹ for a metal with ε/εy = α·(σ/σy)ⁿ. This is the EPRI handbook's form, "
            "with its reference load P0. The leading a belongs to one tip, and a/W is the share of the width that is "
            "cracked.",
            "At high n the handbook's own h1 of a centre crack is up to 74% below these, which is on the unsafe side.",
        ],
        {Axis("alpha", cracks.low, cracks.high): "a/W", Axis("n", exponents.low, exponents.high): "n"},
        [Field("alpha", "a/W", 0.5), Field("n", "Hardening exponent n", 5)],
        lambda sheet: {"h1": Lookup(table, "h1", at, sheet), "error": Lookup(table, "h1", at, sheet).error},
        "h1",
        [Line("Finite elements", "h1", "error")],
        [Line("h1, as predict gives it", "h1", "error")],
        [table.name],
        [KINDS, STATES],
        case_of("edge-crack", PLATE, {"height": 200, "state": "plane-stress"}),
    )


def pages(tables: Tables, options: Options) -> Iterator[Page]:
    yield from (_f1(tables, options), _psi(tables, options), _h1(tables))
