"""The pages of K for plates and test specimens."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from predictors.plates.plate import Plate
from regressions import Axis, Category, Table
from studies.handbook.page import Definitions, Field, Line, Lookup, Page, Sheet, sampled
from studies.json_types import JsonObject, JsonView

GROUP = "K of plates and test specimens"
LOADS = "stress", "force"
K_UNIT = "MPa·√mm"
LONG = 4  # a long plate's height, over its width
MESH_ERROR = 0.0005  # of the runs behind these tables
WIDTH, STRESS = Field("width", "Width W", 100, "mm"), Field("stress", "Stress σ", 100, "MPa")
CRACK = Field("crack_length", "Crack length a", 30, "mm")
TESTED = [Field("width", "Width W", 50, "mm"), Field("thickness", "Thickness B", 25, "mm")]
TESTED += [Field("crack_length", "Crack length a", 25, "mm"), Field("force", "Force P", 10000, "N")]
Tables = Callable[[str], Table]


@dataclass(frozen=True)
class Specimen:
    name: str  # which the names of its tables end in
    kind: str
    title: str
    text: str
    classic: str  # whose K `predict` takes
    fields: Sequence[Field]
    per_Y: str  # K over Y
    at_unit_load: str  # the same, for a unit width, thickness and load
    keys: JsonView = field(default_factory=dict)  # of its drawing, beside its fields
    least: float = 0.02
    aspect: tuple[Axis, str, str] | None = None  # with its symbol and its definition
    choices: Sequence[Category] = ()


SPECIMENS = (
    Specimen(
        "center",
        "center-crack",
        "Centre crack in a long plate",
        "K = Y·σ·√(πa), where the crack is 2a long and α = 2a/W.",
        "Tada's formula",
        [WIDTH, Field("crack_length", "Whole crack length 2a", 30, "mm"), STRESS],
        "stress*sqrt(pi*crack_length/2)",
        "sqrt(pi*alpha/2)",
        {"height": 200},
    ),
    Specimen(
        "edge",
        "edge-crack",
        "Edge crack in a long plate",
        "K = Y·σ·√(πa), with α = a/W. The ends are free to rotate. In bending, σ is the stress at the outer fibre.",
        "Kaya and Erdogan's solution",
        [WIDTH, CRACK, STRESS],
        "stress*sqrt(pi*crack_length)",
        "sqrt(pi*alpha)",
        {"height": 200},
        choices=[Category("mode", ("tension", "bending"))],
    ),
    Specimen(
        "clamped",
        "edge-crack",
        "Edge crack between clamps, SE(T)",
        "K = Y·σ·√(πa), with α = a/W and h = H/W. The clamps are rigid and H apart, and ν is 0.3.",
        "The beam solution",
        [WIDTH, Field("height", "Height H", 400, "mm"), CRACK, STRESS],
        "stress*sqrt(pi*crack_length)",
        "sqrt(pi*alpha)",
        {"ends": "clamped"},
        aspect=(Axis("h", 2, 10, log=True), "H/W", "height/width"),
        choices=[Category("state", ("plane-strain", "plane-stress"))],
    ),
    Specimen(
        "compact",
        "compact-tension",
        "Compact specimen, C(T)",
        "K = Y·P/(B·√W), with α = a/W from the load line. Each pin presses on half of its hole.",
        "Srawley's formula",
        TESTED,
        "force/(thickness*sqrt(width))",
        "1",
        least=0.2,
    ),
    Specimen(
        "bend",
        "three-point-bend",
        "Three-point bend specimen, SE(B)",
        "K = Y·σ·√(πa), with σ = 1.5·P·S/(B·W²), α = a/W and s = S/W.",
        "Srawley's formula, adjusted",
        [*TESTED, Field("span", "Span S", 200, "mm")],
        "1.5*force*span/(thickness*width^2)*sqrt(pi*crack_length)",
        "1.5*s*sqrt(pi*alpha)",
        aspect=(Axis("s", 3, 8, log=True), "S/W", "span/width"),
    ),
)


@cache
def classic_K(kind: str, axes: tuple[Axis, ...]) -> tuple[Lookup, Lookup]:
    """That of `predict` at a unit width and stress, and its error."""

    def plate(alpha: np.ndarray, **aspect: np.ndarray) -> Plate:
        return Plate.checked(kind, "plane-strain", 1, alpha, 1, 0.3, next(iter(aspect.values()), LONG))

    counts = dict(zip(axes, (60, 20), strict=False))
    error = sampled(counts, lambda **point: plate(**point).K_error + 0 * point["alpha"])
    return sampled(counts, lambda **point: plate(**point).K(1.0)), error


def case_of(kind: str, fields: Sequence[Field], keys: Mapping[str, object], **load: float) -> JsonObject:
    """The case of a page's drawing, at the calculator's first values."""
    sizes, loads = ({f.name: f.start for f in fields if (f.name in LOADS) == side} for side in (False, True))
    material = {"youngs_modulus": 2e5, "poisson_ratio": 0.3}
    return {"specimen": {"kind": kind, **sizes, **keys}, "material": material, "load": load or loads}


def _page(specimen: Specimen, tables: Tables) -> Page:
    ours, short = tables(f"elastic_{specimen.name}"), tables(f"formula_{specimen.name}")
    axes, aspect = {Axis("alpha", specimen.least, 0.9): "α"}, specimen.aspect
    axes |= {aspect[0]: aspect[1]} if aspect else {}

    def define(sheet: Sheet) -> Definitions:
        kind = {"clamped": "edge-crack-clamped"}.get(specimen.name, specimen.kind)
        classic, error = classic_K(f"{kind}-bending" if sheet.get("mode") == "bending" else kind, tuple(axes))
        at = {"crack_ratio": "alpha", "aspect": aspect[0].name if aspect else str(LONG)}
        solved, formula = Lookup(ours, "K_I", at, {"state": "plane-strain", **sheet}), Lookup(short, "Y", {}, sheet)
        return ({aspect[0].name: aspect[2]} if aspect else {}) | {
            "alpha": "crack_length/width",
            "per_Y": specimen.per_Y,
            "solved": solved,
            "of_fit": solved.error,
            "Y": f"solved/({specimen.at_unit_load})",
            "Y_error": f"of_fit + {MESH_ERROR}",
            "short": formula,
            "short_error": formula.error,
            "handbook": classic,
            "classic": f"handbook/({specimen.at_unit_load})",
            "classic_error": error,
        }

    return Page(
        specimen.name,
        specimen.title,
        GROUP,
        [specimen.text, f"The command predict takes its K from the classic solution: {specimen.classic}."],
        axes,
        specimen.fields,
        define,
        "Y",
        [Line("Finite elements", "Y", "Y_error"), Line("Short formula", "short"), Line(specimen.classic, "classic")],
        [
            Line("K, as predict gives it", "classic*per_Y", "classic_error", K_UNIT),
            Line("K by finite elements", "Y*per_Y", "Y_error", K_UNIT),
            Line("K by the short formula", "short*per_Y", f"short_error + {MESH_ERROR}", K_UNIT),
            Line("Y by finite elements", "Y", "Y_error"),
        ],
        [ours.name, short.name],
        specimen.choices,
        case_of(specimen.kind, specimen.fields, {"state": "plane-strain", **specimen.keys}),
        short,
    )


def pages(tables: Tables) -> Iterator[Page]:
    return (_page(specimen, tables) for specimen in SPECIMENS)
