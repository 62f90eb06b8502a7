"""The handbook in Chromium, opened from its files as a reader would."""

import shutil

import numpy as np
import pytest

import cracktip as ct
from regressions import Axis, Category, Response, dump_table, fit_table

pytestmark = pytest.mark.slow
HOSTILE = '</script><img src=x onerror="document.title=1">{{7*7}}'
ELASTIC, METAL = ct.Elastic(2e5, 0.3), ct.Bilinear(210e3, 0.3, 490, 2100)
CRACK = {"thickness": 10, "crack_depth": 5.3, "crack_half_length": 7.1}
QUIET = "--disable-gpu --disable-background-networking --disable-component-update --disable-sync --no-first-run"


def own_table():
    a = np.linspace(1, 4, 9)
    samples = {"a": np.tile(a, 2), "side": np.repeat([HOSTILE, "plain"], 9), "K": np.r_[np.sqrt(a), a]}
    axes = [Category("side", (HOSTILE, "plain")), Axis("a", 1, 4)]
    return fit_table("mine", samples, axes, [Response("K")], "smooth", provenance={"study": {"description": HOSTILE}})


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handbook")
    (folder / "mine.json").write_text(dump_table(own_table()))
    ct.handbook(folder / "mine.json", out=folder / "site")
    return folder / "site"


class Reader:
    def __init__(self, tab, site):
        self.tab, self.site, self.problems = tab, site, []
        tab.on("console", lambda message: self.problems.append(message.text))
        tab.on("pageerror", lambda error: self.problems.append(str(error)))
        tab.on("request", lambda r: r.url.startswith((site.as_uri(), "data:")) or self.problems.append(r.url))

    def open(self, name, **typed):
        self.tab.goto((self.site / f"{name}.html").as_uri())
        for key, value in typed.items():
            if isinstance(value, str):
                self.tab.select_option(f'select[data-name="{key}"]', label=value)
            else:
                self.tab.fill(f'input[name="{key}"]', str(value))

    def first(self, what):
        return float(self.tab.locator(f"#results [data-{what}]").first.get_attribute(f"data-{what}"))


@pytest.fixture(scope="module")
def reader(site):
    from playwright.sync_api import sync_playwright

    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET.split())
        yield Reader(browser.new_page(offline=True), site)
        browser.close()


def every_page_works_at_both_widths(reader):
    reader.open("index")
    names = [link.get_attribute("href").removesuffix(".html") for link in reader.tab.locator("li a").all()]
    assert len(names) == 26
    for name in names:
        reader.open(name)
        for select in reader.tab.locator("select").all():
            for index in reversed(range(select.locator("option").count())):
                select.select_option(index=index)
                assert np.isfinite(reader.first("value")), name
        assert "L" in reader.tab.locator("#plot .curve").first.get_attribute("d"), name
        for width in 360, 1280:
            reader.tab.set_viewport_size({"width": width, "height": 800})
            assert reader.tab.evaluate("document.documentElement.scrollWidth") <= width, name


def predictions():
    """Each page, what is typed into it, and the key and the result that `predict` gives for the same."""
    plate, strain = {"width": 80, "crack_length": 33}, {"state": "plane-strain"}
    yield "center", plate, "K_I", ct.predict(ct.CenterCrackPlate(**plate, height=320, **strain), ELASTIC, stress=100)
    edge = ct.EdgeCrackPlate(**plate, height=320, **strain)
    yield "edge", plate | {"mode": "bending"}, "K_I", ct.predict(edge, ELASTIC, stress=100, mode="bending")
    clamped = ct.EdgeCrackPlate(**plate, height=400, ends="clamped", **strain)
    yield "clamped", plate, "K_I", ct.predict(clamped, ELASTIC, stress=100)
    tested = plate | {"thickness": 25}
    yield "compact", tested, "K_I", ct.predict(ct.CompactTension(**tested, **strain), ELASTIC, force=1e4)
    bend = ct.ThreePointBend(**tested, span=320, **strain)
    yield "bend", tested | {"span": 320}, "K_I", ct.predict(bend, ELASTIC, force=1e4)
    centre = ct.CenterCrackPlate(**plate, height=160, state="plane-stress")
    yield "f1", plate | {"stress": 280}, "J", ct.predict(centre, METAL, stress=280)
    yield "psi", plate, "J", ct.predict(centre, METAL, stress=200, residual_stress=245)
    surface = ct.SurfaceCrackPlate(width=90, height=900, **CRACK)
    yield "surface-plate", CRACK | {"width": 90}, "K_I", ct.predict(surface, ELASTIC, stress=100, angles=[90])
    pipe = ct.Pipe(orientation="circumferential", side="outside", inner_radius=100, **CRACK)
    typed = CRACK | {"side": "outside"}
    yield "pipe-circumferential", typed, "K_I", ct.predict(pipe, ELASTIC, stress=100, angles=[90])
    corner = {"width": 70, "thickness": 9, "crack_depth": 3.3, "crack_length": 2.4, "hole_radius": 6}
    pinned = ct.predict(ct.CornerCrack(**corner, height=200), ELASTIC, bearing_stress=100, angles=[90])
    yield "corner-hole", corner | {"load": "bearing", "angle": 90}, "K_I", pinned
    buried = {"width": 70, "thickness": 12, "crack_half_depth": 1.7, "crack_half_length": 5, "ligament": 1}
    pulled = ct.predict(ct.EmbeddedCrack(**buried, height=200), ELASTIC, stress=100, angles=[90])
    yield "embedded-plate", buried | {"angle": 90}, "K_I", pulled
    notched = ct.VNotchPlate(width=100, height=400, notch_depth=27, opening_angle=90, **strain)
    yield "v-notch", {"notch_depth": 27}, "K_1", ct.predict(notched, ELASTIC, stress=100)


def the_calculator_equals_predict(reader):
    for name, typed, key, result in predictions():
        reader.open(name, **typed)
        (step,) = result.result.data["steps"]
        step = next(point for point in step["front"] if point["angle"] == 90) if "front" in step else step
        assert reader.first("value") == pytest.approx(step[key], rel=2e-4), name
        assert 0.5 < reader.first("error") / step[f"{key}_error"] < 2.5, name


def it_refuses_outside_its_range(reader):
    for typed, message in ({"crack_length": 95}, "0.95 is outside"), ({"stress": -1}, "below 0"):
        reader.open("edge", **typed)
        assert message in reader.tab.inner_text("#refusal") and not reader.tab.inner_text("#results")


def a_users_text_stays_text(reader):
    reader.open("own-mine", side=HOSTILE, x0=2.2)
    assert reader.first("value") == pytest.approx(float(own_table()("K", side=HOSTILE, a=2.2)), rel=1e-6)
    assert HOSTILE in reader.tab.inner_text("body") and not reader.tab.locator('img[src="x"]').count()


def a_users_page_is_not_replaced(site, cracktip):
    (folder := site.parent / "other").mkdir()
    (folder / "index.html").write_text("the user's own")
    assert "index.html" in cracktip("handbook", "--out", folder, status=2).stderr
    assert [path.read_text() for path in folder.iterdir()] == ["the user's own"]


def test_the_handbook(reader, cracktip):
    """One test, so that one process writes the site once."""
    every_page_works_at_both_widths(reader)
    the_calculator_equals_predict(reader)
    it_refuses_outside_its_range(reader)
    a_users_text_stays_text(reader)
    assert not reader.problems
    a_users_page_is_not_replaced(reader.site, cracktip)
