"""`cracktip show`, and the same drawing in reports."""

import base64
import pickle
import subprocess
import sys
import tomllib
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import cracktip as ct
from geometries.solids.specimens.base import SolidSpecimen
from geometries.specimens import declared
from studies.cases.kinds import parse_case, sheet_of
from studies.drawing import shown_file
from studies.output.drawing.paper import clipped
from studies.sections.first_case import first_case

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))
CYCLES = "[load]\nmaximum = 100\nratio = 0.1\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def legible(figure):
    """The texts of a figure, once it is seen that each lies on the sheet and clear of the others."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    texts = [text for owner in (figure, *figure.axes) for text in owner.texts]
    boxes = [(text.get_text(), text.get_window_extent(renderer).padded(-1)) for text in texts]
    assert all(figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1) for _, box in boxes)
    assert not [(one, other) for (one, a), (other, b) in combinations(boxes, 2) if a.overlaps(b)]
    return [text for text, _ in boxes]


def texts_of(source):
    draw = shown_file(source).figures["drawing"] if isinstance(source, Path) else source.draw
    draw(figure := Figure())
    return legible(figure)


def written(text):
    Path("case.toml").write_text(text)
    return Path("case.toml")


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_is_drawn_with_its_sizes_and_no_label_on_another(path):
    texts = " ".join(texts_of(path))
    for key, value in tomllib.loads(path.read_text(encoding="utf-8")).get("specimen", {}).items():
        halved = (
            key == "crack_length" and isinstance(value, int | float) and f"crack_half_length = {value / 2:g}" in texts
        )
        assert not isinstance(value, int | float) or f"{key} = {value:g}" in texts or halved


@settings(max_examples=15)
@given(st.sampled_from(list(declared())), st.lists(st.floats(0.4, 2.5), min_size=6, max_size=6))
def test_labels_stay_apart_at_other_proportions(kind, factors):
    data = tomllib.loads(first_case(declared()[kind]))
    sizes = [key for key, value in data["specimen"].items() if not isinstance(value, str)]
    data["specimen"] |= {key: data["specimen"][key] * factor for key, factor in zip(sizes, factors, strict=False)}
    try:
        case = parse_case(data)
    except ValueError:
        assume(False)
    texts = " ".join(texts_of(sheet_of(case)))
    assert all(f"{key} = " in texts for key in sizes)


def test_show_says_where_it_wrote(cracktip, examples):
    assert "wrote edge-crack-drawing.png" in cracktip("show", examples / "edge-crack.toml").stdout
    result = cracktip("show", examples / "edge-crack.toml", "--out", "new", "--json")
    assert result["files"] == ["new/drawing.png"] and result["dimensions"]["crack_length"] == 25.4
    assert Path("new/drawing.png").read_bytes() == Path("edge-crack-drawing.png").read_bytes()


def test_a_crack_too_small_to_mesh_is_enlarged_and_no_height_is_made_up():
    path = written(f'[specimen]\nkind = "edge-crack"\nwidth = 5000\ncrack_length = 0.002\n{CYCLES}')
    texts = texts_of(path)
    assert "crack_length = 0.002" in texts and any(text.startswith("Detail A") for text in texts)
    assert not any("height =" in text or "state =" in text for text in texts)


@pytest.mark.parametrize("tips", [1, 2])
def test_a_table_of_K_is_drawn(tips):
    table = "table = [[5, 300], [40, 900]]\nreference_load = 100\ncrack_length = 8"
    texts = texts_of(written(f'[specimen]\nkind = "k-table"\ntips = {tips}\n{table}\n{CYCLES}'))
    assert "crack_length = 8" in texts and "5 to 40 mm" in " ".join(texts)


def test_a_study_is_drawn_at_its_base_case_or_else_at_a_valid_point(cracktip):
    factor = 'responses = ["J"]\n[[factors]]\nkey = "specimen.crack_length"\nlevels = [20, 400]\n'
    base = first_case(declared()["center-crack"])
    for text, length in (base, 30), (base.replace("crack_length", "#"), 20):
        Path("base.toml").write_text(text, encoding="utf-8")
        result = cracktip("show", written(f'case = "base.toml"\n{factor}'), "--json")
        assert result["dimensions"]["crack_length"] == length and "from 20 to 400" in result["notes"][-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "[specimen] table is missing"),
        ('specimen = 3\nload = "x"', "[specimen] table is missing"),
        ('[specimen]\nkind = "k-tabel"\n[fatigue]', "did you mean 'k-table'"),
        (f'[specimen]\nkind = "edge-crack"\nwidth = 5\ncrack_length = 6\n{CYCLES}', "must be less than width"),
        ('case = {}\nresponses = ["J"]\nfactors = [{key = "a", levels = [1, 2]}]', "base case cannot be drawn"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(cracktip, text, message):
    assert message in cracktip("show", written(text), "--json", status=2)["error"]
    assert not list(Path().glob("*.png"))


@pytest.mark.parametrize(("command", "name"), [("predict", "notch-field"), ("life", "fatigue")])
def test_a_report_opens_with_the_drawing_that_show_makes(cracktip, examples, command, name):
    cracktip(command, examples / f"{name}.toml", "--out", "out")
    cracktip("show", examples / f"{name}.toml", "--out", "shown")
    image, page = Path("shown/drawing.png").read_bytes(), Path("out/report.html").read_text(encoding="utf-8")
    assert Path("out/drawing.png").read_bytes() == image
    assert page.count(base64.b64encode(image).decode()) == 1 and page.index('alt="drawing"') < page.index("<table")


def test_a_python_result_has_its_drawing_but_not_as_its_main_plot():
    result = ct.predict(ct.EdgeCrackPlate(80, 160, 12, "plane-strain"), ct.Elastic(210e3, 0.3), stress=[50, 90])
    assert "crack_length = 12" in legible(result.plot("drawing"))
    assert result.plot().axes[0].get_ylabel().startswith("J")
    pickle.loads(pickle.dumps(result.result.figures["drawing"]))(figure := Figure())
    assert "width = 80" in legible(figure)


def test_a_prediction_draws_nothing_and_a_built_in_sketch_meshes_nothing(examples):
    script = """
import sys, studies
from studies.cases.kinds import sheet_of
studies.run_case(studies.read_case(sys.argv[1]), "predict")
for path in sys.argv[1:]:
    sheet_of(studies.read_case(path))
print(*sys.modules)
"""
    paths = [examples / f"{kind}.toml" for kind, body in declared().items() if not issubclass(body, SolidSpecimen)]
    run = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True, check=True)
    assert not {"matplotlib", "gmsh"} & set(run.stdout.split())


def test_a_line_is_cut_at_the_frame_of_a_detail():
    pieces = list(clipped(np.array([-5, 0, 5j, 0.5 + 5j, 0.5 - 5j, 9 - 5j]), -1 - 1j, 1 + 1j))
    assert [list(piece) for piece in pieces] == [pytest.approx([-1, 0, 1j]), pytest.approx([0.5 + 1j, 0.5 - 1j])]
