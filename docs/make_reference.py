"""Write the manual's reference, and its drawings of the specimens, from the declarations in the code.

Run `python docs/make_reference.py`. A key is described by the `#:` comment above it, which also serves the keys that
follow it up to the next such comment.
"""

import inspect
import io
import pkgutil
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import MISSING, fields
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import typer
from pydantic.fields import FieldInfo

import cracktip
from cracktip.cli import build_app
from geometries.declaration import Declared, Limit, keys_of
from geometries.specimens import declared
from studies.cases.common.drawing import Sheet
from studies.cases.k_tables.drawing import table_sheet
from studies.cases.kinds import family_name, parse_case, read_case, sheet_of
from studies.output.files import atomic, write_text
from studies.schema.section import choices_of, validate
from studies.sections.first_case import first_case
from studies.sections.k_table import KTableSection

DOCS = Path(__file__).parent
COMMENTED = re.compile(r"((?:^    #: .*\n)+)((?:^    (?!#:).*\n)+)", re.M)  # a comment, and the lines that it serves
SPECIMENS = """# Specimens

Each section gives one `kind` of `[specimen]`. `cracktip init KIND` prints a case of that kind, and `cracktip show CASE`
draws yours in the same way. Cracks are red, weld metal is yellow, loads are blue and supports are green. Grey names are
those of the sets that `export` writes.

Sizes are in mm and angles in degrees. The ranges here are those that can be meshed. A closed form has its own.
"""
# The kinds that have no declared body: what each is, and the classes of its keys.
OTHERS = {
    "notch-field": ("The field of a notch that is known only by its intensities.", "cases.notches.case:FieldSpecimen"),
    "mesh": ("[Your own mesh](../how-to/meshes.md).", "bodies.mesh:MeshSection"),
    "part": ("[Your own part](../how-to/parts.md).", "bodies.shapes:ShapeSection bodies.part:PartSection"),
    "solid": ("[Your own solid](../how-to/solids.md).", "bodies.solid:SolidSection"),
    "k-table": (
        "A body that is known only by [its K against crack length](../how-to/life.md#use-your-own-k).",
        "sections.k_table:KTableSection readers.k_tables:KTableFile",
    ),
}
KEYS = """# Keys

These are the keys of case files and study files, which are also the keywords of Python. Choices and defaults are in
brackets. [Specimens](specimens.md) has the keys of `[specimen]`, and [case files](case-files.md) the rules for units.
"""
# Each heading: what its keys are for, and their classes in `studies`.
TABLES = {
    "Material": ("`[material]`, `[weld]` and `[materials.NAME]` take these.", "sections.material:MaterialSection"),
    "Curves": (
        "`curve` and `resistance_curve` may be a table of these.",
        "readers.curves:CurveFile readers.tensile.sizes:TensileFile",
    ),
    "Cyclic metals": (
        "The material of a notched body, a joint or a part also takes these.",
        "sections.notch_material:NotchMaterial",
    ),
    "Strain–life data": ("`strain_life` is a file, or a table of these.", "sections.strain_life:StrainLife"),
    "Loads on plates and test specimens": (
        "`[load]` takes one of the loads, as a number or a list. A plate also takes [first loads](#first-loads).",
        "cases.plates.case:StressSection cases.plates.case:ForceSection cases.plates.case:LoadSection",
    ),
    "Loads on surface cracks": (
        "A plate or a cruciform takes these in `[load]`.",
        "cases.surface.loads:PlateLoadSection cases.surface.loads:WallLoads",
    ),
    "Loads on pipes": ("A pipe takes the last three above, and these.", "cases.surface.loads:PipeLoadSection"),
    "Loads on built-in solids": (
        "A corner crack, an embedded one, and a pipe's through crack take these in `[load]`.",
        "cases.solids.built_in:NamedLoads",
    ),
    "Loads on notches": ("`[load]` takes these.", "sections.notches:BodyLoad sections.notches:FieldLoad"),
    "Loads on parts and meshes": (
        "`[load]` takes [first loads](#first-loads), and this.",
        "cases.meshes.case:FactorSection",
    ),
    "First loads": ("Each is a number, a formula or a profile.", "sections.first_loads:FirstLoadsSection"),
    "Profiles": (
        "A profile is a file, or a table of these. Its points are joined by straight lines.",
        "schema.curves:ProfileFile sections.profiles:Profile",
    ),
    "Cyclic loads": (
        "A cracked body takes a constant amplitude, blocks or a history in `[load]`.",
        "sections.cyclic_load:Level sections.cyclic_load:CyclicKeys sections.cyclic_load:EventSection",
    ),
    "Assessment": (
        "`[assessment]` takes these for any cracked body. A part or a joint has its tensile strength in `[material]`.",
        "sections.assessment:AssessmentKeys sections.toughness:ToughnessKeys sections.metals:StrengthKeys"
        " cases.plates.case:AssessmentSection",
    ),
    "Safety factors": ("`safety_factors` is a table of these.", "sections.assessment:SafetyFactors"),
    "Scatter": ("Each key of `[scatter]` takes these.", "sections.scatter:Distribution"),
    "Lists of flaws": ("`[each]` takes these.", "schema.section:EachSection"),
    "Job": ("`[job]` takes these in any case.", "schema.section:JobSection"),
    "Master Curve": (
        "`master_curve` is a table of these.",
        "sections.toughness:MasterCurve readers.toughness:ToughnessFile",
    ),
    "Assessment of surface cracks": ("These come in addition.", "cases.surface.case:TipAssessmentSection"),
    "Assessment of solids": ("This comes in addition.", "cases.solids.case:SolidAssessment"),
    "Assessment of notches": ("A notched body, a joint or a part takes these.", "sections.notches:Assessment"),
    "Fatigue": (
        "`[fatigue]` holds the growth law and the ends of the life.",
        "sections.fatigue.law_section:LawSection sections.fatigue.fatigue_section:FatigueSection",
    ),
    "Tables within fatigue": (
        "These are the keys of `table`, of `local_stress` and of `scatter`, in that order.",
        "readers.rates:RateFile sections.fatigue.fatigue_section:LocalStressSection"
        " sections.fatigue.fatigue_section:ScatterSection",
    ),
    "Crack and growth": (
        "A joint takes the first three in `[crack]`. A part or a cracked joint takes the others in `[growth]`.",
        "cases.parts.joints.case:CrackSection cases.parts.growth_case:GrowthSection",
    ),
    "A half-elliptical crack at a toe": ("A joint takes these in `[crack]` too.", "cases.solids.toe:ToeCrack"),
    "Solver and output": (
        "`[solver]` takes all but the last two, which are for a plane crack's `[output]`.",
        "sections.solver:SolverSection cases.surface.case:FrontSolverSection sections.notches:NotchSolver"
        " cases.tips.plane:OutputSection",
    ),
    "Shapes": (
        "These are the keys of a part's corners, and then those of its holes, regions and cracks.",
        "bodies.shapes:CornerSection bodies.shapes:LoopSection bodies.shapes:HoleSection bodies.shapes:RegionSection"
        " bodies.shapes:CrackSection",
    ),
    "Drawings": (
        "`drawing` is a file, or a table of these. Lengths are in mm, after scaling.",
        "readers.drawings.in_case:DrawingSection readers.drawings.choices:Choices",
    ),
    "Supports and loads": (
        "Each of the `supports` and `loads` of a part or a mesh says where it acts, and what it does.",
        "bodies.part:Placed bodies.holds:Holding bodies.holds:Applied bodies.part:AppliedSection",
    ),
    "Tips of a mesh": ("Each of its `tips` takes these.", "bodies.mesh:TipSection"),
    "Pieces of a solid": ("Each piece of a `body` has one shape.", "bodies.solid_shapes:PieceSection"),
    "Faces, regions and cracks of a solid": (
        "These are the keys of its `faces`, `regions` and `cracks`, and then those of a solid mesh's cracks.",
        "bodies.solid_shapes:FaceSection bodies.solid_shapes:SolidRegion bodies.solid_shapes:SolidCrack"
        " bodies.solid_mesh:SolidMeshSection bodies.solid_mesh:MeshedCrack",
    ),
    "Supports and loads of a solid": (
        "A solid mesh takes them too.",
        "bodies.solid_holds:SolidSupport bodies.solid_holds:SolidLoad",
    ),
    "Study files": ("These stand at the top of the file.", "doe.study_file:StudySection"),
    "Factors": ("Each of `[[factors]]` takes these.", "doe.study_file:FactorSection"),
    "Responses": ("Each of `[[responses]]` takes these.", "doe.study_file:ResponseSection"),
    "Design": ("`[design]` takes these.", "doe.study_file:DesignSection"),
    "Fit": ("`[fit]` takes these.", "doe.study_file:FitSection"),
}
PACKAGES = "predictors predictors.fatigue fem geometries regressions studies studies.doe studies.readers"
PYTHON = """# Python names

`help(name)` gives the parameters, units, formula, source and an example of each. [Work in Python](../how-to/python.md)
shows how they go together.
"""


def _value(value: object) -> str:
    return f"{value:g}" if type(value) in (int, float) else f"`{str(value).lower()}`"


def _key(name: str, field: FieldInfo) -> str:
    is_a_choice = set(map(get_origin, get_args(field.annotation))) <= {Literal, None}
    is_a_choice &= not {bool, float} & set(get_args(field.annotation))
    notes = [", ".join(map(_value, choices))] if is_a_choice and (choices := choices_of(field.annotation)) else []
    if isinstance(field.default, str | int | float) and field.default:
        notes.append(f"by default {_value(field.default)}")
    return f"`{name}`" + (f" ({'; '.join(notes)})" if notes else "")


def described(classes: str) -> str:
    """The list of the keys that these classes describe."""
    text = ""
    for section in (pkgutil.resolve_name(f"studies.{name}") for name in classes.split()):
        for comment, lines in COMMENTED.findall(inspect.getsource(section)):
            names = [name for name in re.findall(r"^    (\w+): ", lines, re.M) if name in section.model_fields]
            keys = ", ".join(_key(name, section.model_fields[name]) for name in names)
            text += f"- {keys}: {' '.join(comment.replace('#:', '').split())}\n"
    return text


def keys_page() -> str:
    return KEYS + "".join(f"\n## {name}\n\n{text}\n\n{described(classes)}" for name, (text, classes) in TABLES.items())


def _range(limit: Limit) -> str:
    return f"{limit.low:.10g} to {limit.high:.10g}".replace("5e-05", "0.00005")


def _specimen_keys(specimen: type[Declared]) -> Iterator[str]:
    defaults = {item.name: item.default for item in fields(specimen)}
    keys = keys_of(specimen)
    marked = partial(re.compile(r"\b(\w+[_.][a-z]\w+)\b").sub, r"`\1`")  # the names of other keys
    for name in sorted(keys, key=lambda name: (bool(keys[name][1]), defaults[name] is not MISSING)):
        key, choices = keys[name]
        notes = [", ".join(map(_value, choices))] if choices else []
        own = [limit for limit in specimen.limits if limit.over == name]
        notes += [_range(limit) + (f" × `{limit.under}`" if limit.under else "") for limit in own]
        if defaults[name] is not MISSING:
            notes.append(f"by default {marked(key.default) if defaults[name] is None else _value(defaults[name])}")
        meaning = key.meaning if key.meaning[1] in ",;" else key.meaning[0].upper() + key.meaning[1:]
        yield f"- `{name}`{' (' + '; '.join(notes) + ')' if notes else ''}: {marked(meaning)}.\n"
        for each in specimen.other_sizes:
            if each.in_place_of == name:
                yield f"- `{each.key}`: In its place, {each.meaning}.\n"
        for limit in specimen.limits:
            if limit.in_place_of == name:
                yield f"- `{limit.ratio_key}` ({_range(limit)}): `{limit.over}`/`{limit.under}`, in its place.\n"


def _opening(thing: object) -> str:
    """What its docstring says before its parameters and examples."""
    return re.split(r"^\w+\n-+$", inspect.getdoc(thing) or "", flags=re.M)[0]


def specimens_page() -> str:
    kinds = {
        kind: (" ".join(_opening(body).split()), "".join(_specimen_keys(body))) for kind, body in declared().items()
    }
    for body in Declared.variants:
        (key, word), (text, keys) = body.chosen_by or ("", ""), kinds[body.kind]
        own = [line for line in _specimen_keys(body) if line not in keys and not line.startswith(f"- `{key}`")]
        kinds[body.kind] = (
            text,
            f'{keys}\n### With `{key} = "{word}"`\n\n{" ".join(_opening(body).split())}\n\n{"".join(own)}',
        )
    kinds |= {kind: (text, described(classes)) for kind, (text, classes) in OTHERS.items()}
    return SPECIMENS + "".join(
        f"\n## {kind}\n\n{text}\n\n![{kind}](../pictures/{kind}.png)\n\n{keys}" for kind, (text, keys) in kinds.items()
    )


def _commands(group: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, command in group.commands.items():
        yield from _commands(command, f"{name} ") if hasattr(command, "commands") else [(prefix + name, command)]


def commands_page() -> str:
    commands = dict(_commands(typer.main.get_command(build_app())))

    def line(option: Any) -> str:
        return f"- `{' '.join(filter(None, (option.opts[0], option.metavar)))}`: {option.help}\n"

    options = {name: [each for each in command.params if each.opts[0][0] == "-"] for name, command in commands.items()}
    uses = Counter(line(option) for each in options.values() for option in each)
    shared = [text for text, count in uses.items() if count > 2]
    page = "# Commands\n\nThe command is `cracktip`, or `python -m cracktip`. Several share these options.\n\n"
    page += "".join(shared)
    for name, command in commands.items():
        arguments = [each.metavar for each in command.params if each not in options[name]]
        common = [f"[{each.opts[0]}]" for each in options[name] if line(each) in shared]
        own = "".join(line(each) for each in options[name] if line(each) not in shared)
        page += f"\n## {name}\n\n    {' '.join(['cracktip', name, *arguments, *common])}\n\n{command.help}\n"
        page += f"\n{own}" if own else ""
    return page


def python_page() -> str:
    """Each name of `cracktip` with the first sentence of its docstring, and the names of the packages underneath."""
    page = PYTHON
    for title, wanted in ("Functions", inspect.isfunction), ("Classes", inspect.isclass):
        page += f"\n## {title}\n\n"
        for name in sorted(cracktip.__all__):
            if wanted(thing := getattr(cracktip, name)):
                page += f"- `{name}`: {re.split(r'(?<=[.])[ ]', ' '.join(_opening(thing).split()))[0]}\n"
    page += "\n## The packages underneath\n\n"
    for package in PACKAGES.split():
        names = sorted(pkgutil.resolve_name(package).__all__)
        page += f"- `{package}`: {', '.join(f'`{name}`' for name in names)}.\n"
    return page


PAGES = {"specimens": specimens_page, "keys": keys_page, "commands": commands_page, "python": python_page}


def sheet(kind: str) -> Sheet:
    if kind == "k-table":
        keys = {"kind": kind, "table": [[5, 300], [40, 1200]], "crack_length": 10, "tips": 1, "reference_load": 100}
        return table_sheet(validate(KTableSection, keys))
    if kind in OTHERS:
        return sheet_of(read_case(DOCS.parent / "examples" / f"{kind}.toml"))
    case = tomllib.loads(first_case(declared()[kind]))
    if family_name(declared()[kind]).endswith("surface") and kind != "pipe":
        case["load"]["biaxiality"] = 0.5
    if kind == "pipe":
        case["load"]["stress"] = 50
    return sheet_of(parse_case(case))


def main() -> None:
    from PIL import Image  # it comes with Matplotlib

    from studies.output.figures import render_png

    for name, page in PAGES.items():
        write_text(DOCS / "reference" / f"{name}.md", page())
    for kind in (*declared(), *OTHERS):
        image = Image.open(io.BytesIO(render_png(sheet(kind).draw, dpi=96))).convert("RGB")
        with atomic(DOCS / "pictures" / f"{kind}.png") as temporary:
            image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(temporary, optimize=True)


if __name__ == "__main__":
    main()
