"""The pages of K_1 at a V-notch and at the toes of welded joints."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from predictors.notches.tables import SOLVE_ERROR
from predictors.notches.williams import williams_eigenvalues
from regressions import Axis
from studies.handbook.page import Definitions, Field, Line, Lookup, Page, Sheet, sampled
from studies.handbook.through_cracks import Tables, case_of

GROUP = "Notches and welded joints"
THICKNESS, STRESS = Field("thickness", "Plate thickness t", 10, "mm"), Field("stress", "Nominal stress σ", 100, "MPa")
LEG, TOE = Field("weld_size", "Weld's leg", 8, "mm"), Field("toe_angle", "Toe angle φ", 45, "°")
OF_WELDS = {"w": ("weld_size/thickness", "w"), "angle": ("toe_angle", "φ")}
ELASTIC = (
    "The notch is sharp and the body elastic. λ1 is the eigenvalue of its opening, and K_1 = √(2π)·r^(1−λ1)·σθ on "
    "its bisector."
)


@dataclass(frozen=True)
class Notched:
    name: str  # which the name of its short formula ends in
    kind: str
    title: str
    text: str
    fields: Sequence[Field]  # the first is the size that k is scaled by
    ratios: Mapping[str, tuple[str, str]] = field(default_factory=lambda: OF_WELDS)  # definitions and symbols
    opening: str = "180 - angle"
    table: tuple[str, Mapping[str, str]] | None = None  # that `predict` takes, with the formulas of its axes
    keys: Mapping[str, object] = field(default_factory=dict)


BODIES = (
    Notched(
        "v_notch",
        "v-notch",
        "V-notch in a long plate",
        "K_1 = k·σ·W^(1−λ1), where α is the notch's depth over W, and φ is its opening.",
        [
            Field("width", "Width W", 100, "mm"),
            Field("notch_depth", "Depth", 20, "mm"),
            Field("opening_angle", "Opening φ", 90, "°"),
        ],
        {"alpha": ("notch_depth/width", "α"), "angle": ("opening_angle", "φ")},
        "angle",
        ("v_notch", {"depth_ratio": "alpha", "opening_angle": "angle"}),
        {"height": 200},
    ),
    Notched(
        "fillet",
        "fillet-weld",
        "Fillet weld and T-joint",
        "K_1 = k·σ·t^(1−λ1) at the plate's toe, beside an unloaded and unfused attachment. w is the weld's leg over t, "
        "and s is the attachment's thickness over t.",
        [THICKNESS, LEG, TOE, Field("second_thickness", "Attachment's thickness", 10, "mm")],
        OF_WELDS | {"s": ("second_thickness/thickness", "s")},
        table=("fillet", {"weld_size_ratio": "w", "toe_angle": "angle", "attachment_ratio": "s"}),
    ),
    Notched(
        "butt",
        "butt-joint",
        "Butt joint",
        "K_1 = k·σ·t^(1−λ1) at a toe of a fully fused double-V weld. w is the width of its cap over t.",
        [THICKNESS, Field("weld_size", "Cap's width", 15, "mm"), Field("toe_angle", "Toe angle φ", 30, "°")],
    ),
    Notched(
        "lap",
        "lap-joint",
        "Lap joint",
        "K_1 = k·σ·t^(1−λ1) at a toe, for equal plates that overlap by 4·t and are pulled by pins 4·t beyond the "
        "welds. w is the weld's leg over t.",
        [THICKNESS, LEG, Field("toe_angle", "Toe angle φ", 40, "°")],
    ),
    Notched(
        "corner",
        "corner-joint",
        "Corner joint",
        "K_1 = k·σ·t^(1−λ1) at the upright's toe, for equal plates with half of the foot unfused. w is the weld's leg "
        "over t. The root may be worse: solve gives it.",
        [THICKNESS, LEG, TOE],
        opening="90 + angle",
    ),
)


@cache
def _eigenvalue() -> Lookup:
    return sampled({Axis("opening", 0, 170): 60}, lambda opening: [williams_eigenvalues(x)[0] for x in opening])


def _page(body: Notched, tables: Tables) -> Page:
    short = tables(f"formula_{body.name}")

    def define(sheet: Sheet) -> Definitions:
        formula = Lookup(short, "k", {}, sheet)
        found: dict[str, str | Lookup] = {name: text for name, (text, _) in body.ratios.items()}
        found |= {"opening": body.opening, "eigenvalue": _eigenvalue(), "short": formula, "short_fit": formula.error}
        found["per_k"] = f"stress*{body.fields[0].name}^(1 - eigenvalue)"
        if body.table:
            solved = Lookup(tables(body.table[0]), f"k_1_{sheet['mode']}", body.table[1])
            found |= {"k": solved, "k_fit": solved.error}
        return found

    errors, unit = (f"k_fit + {SOLVE_ERROR}", f"short_fit + {SOLVE_ERROR}"), "MPa·mm^(1−λ1)"
    curves = [Line("Finite elements", "k", errors[0]), Line("Short formula", "short", errors[1])]
    rows = [Line("K_1, as predict gives it", "k*per_k", errors[0], unit)]
    rows += [Line("K_1 by the short formula", "short*per_k", errors[1], unit), Line("λ1", "eigenvalue")]
    return Page(
        body.name.replace("_", "-"),
        body.title,
        GROUP,
        [body.text, ELASTIC],
        {axis: body.ratios[axis.name][1] for axis in short.axes},
        [*body.fields, STRESS],
        define,
        "k",
        curves if body.table else curves[1:],
        rows,
        [*(body.table or ())[:1], short.name],
        short.categories,
        case_of(body.kind, [*body.fields, STRESS], body.keys),
        short,
    )


def pages(tables: Tables) -> Iterator[Page]:
    return (_page(body, tables) for body in BODIES)
