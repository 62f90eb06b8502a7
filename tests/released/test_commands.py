"""The command keeps its flags and its JSON keys, and the released examples give the numbers that they gave."""

import tomllib

import pytest

from .compare import differences
from .releases import RELEASES, each, read
from .survey import answer, json_keys

CLOSED_FORMS = "predict", "life", "count", "reduce"
# They read tables that have been made again since, so they are held as solved numbers are, or else to 0.5%.
BY_BETTER_TABLES = {"cruciform-predict", "surface-crack-predict", "tearing-predict", "welded-plate-predict"}
BY_BETTER_TABLES |= {"pipe-life-life", "edge-crack-check"}
BY_BETTER_TABLES |= {f"published-{name}-study" for name in ("fracture-stress", "linear-limit", "tearing")}
# Their blocks or percentiles are now summed in another way. A crack that breaks may do so a block sooner or later.
BY_BETTER_SUMS = {"spectrum-life": 1e-3, "fatigue-life": 3e-4}
# Its record has no errors of its plastic energies, and Newton's method now ends elsewhere within its tolerance.
BY_BETTER_SUMS |= {"v-notch-check": 2e-3}
# A method that is nearer to the solve has become their default. These still give their numbers when named.
FORMER_DEFAULTS = {("0.1.0", "compact-tension-check"): "small-scale", ("0.1.0", "ramberg-osgood-check"): "epri"}
FORMER_DEFAULTS |= {
    ("0.1.0", name): "newman-raju" for name in ("surface-crack-predict", "cruciform-predict", "pipe-life-life")
}


@each("commands.json")
def test_a_command_keeps_its_arguments_and_flags(release, name, pinned, command):
    today = command.parameters()[name]
    assert {flag: today.get(flag) for flag in pinned} == pinned
    assert not [flag for flag in today.keys() - pinned.keys() if today[flag]["required"]]


@each("json-keys.json", slow=lambda line: line.startswith(("solve", "check", "export", "study", "tables regenerate")))
def test_a_command_keeps_its_json_keys(release, name, pinned, folder, command):
    status, data = answer(command, name)
    assert status == 0 or (status == 1 and data["passed"] is False), data  # a check may miss on so coarse a mesh
    today = json_keys(data)
    lost = {place: set(keys.split()) - set(today.get(place, [])) for place, keys in pinned.items()}
    assert not {place: keys for place, keys in lost.items() if keys}


def examples():
    for release in RELEASES:
        for path in sorted(release.glob("numbers/*.json")):
            quick = path.stem.endswith(CLOSED_FORMS) or path.stem in ("compact-tension-check", "mesh-solve")
            yield pytest.param(
                release, path, id=f"{release.name}-{path.stem}", marks=[] if quick else [pytest.mark.slow]
            )


@pytest.mark.parametrize(("release", "path"), list(examples()))
def test_an_example_gives_its_released_numbers(release, path, folder, command):
    pinned = read(path)
    verb, file = pinned["line"].split()[:2]
    if verb == "study":
        verb = tomllib.loads((folder / file).read_text(encoding="utf-8")).get("run", "solve")
    if method := FORMER_DEFAULTS.get((release.name, path.stem)):
        before, _, after = (folder / file).read_text(encoding="utf-8").partition("[assessment]\n")
        (folder / file).write_text(f'{before}\n[assessment]\nmethod = "{method}"\n{after}', encoding="utf-8")
    if (release.name, path.stem) == ("0.1.0", "overload-life"):  # the changelog's upgrade step
        text = (folder / file).read_text(encoding="utf-8")
        (folder / file).write_text(text.replace("[fatigue]\n", '[fatigue]\nthreshold_ratio = "effective"\n'), "utf-8")
    if (release.name, path.stem) == ("0.1.0", "butt-joint-solve"):  # the changelog's upgrade step
        text = (folder / file).read_text(encoding="utf-8")
        (folder / file).write_text(text.replace("[material]\n", '[material]\nW_c = "published"\n'), "utf-8")
    if (release.name, path.stem) == ("0.1.0", "spectrum-life"):  # the changelog's upgrade step
        with (folder / file).open("a", encoding="utf-8") as case:
            case.write('\n[assessment]\nmethod = "elastic"\n')
    if (release.name, path.stem) == ("0.1.0", "pipe-life-life"):  # the changelog's upgrade step
        pinned["line"] += " --extrapolate"
    if path.stem in ("cruciform-predict", "surface-crack-predict"):  # J by table gamma is the deepest point's alone
        for point in (point for step in pinned["json"]["steps"] for point in step["front"][:-1]):
            point.pop("J"), point.pop("J_error", None)
    status, data = answer(command, pinned["line"])
    assert status == pinned["status"], data
    if (release.name, path.stem) == ("0.1.0", "overload-life"):
        # A corrected result. Willenborg's φ divided the threshold by ΔK_eff and not by K_max, which gave 816,387.
        pinned["json"]["models"][3]["cycles"] = 817_498
    if (release.name, path.stem) == ("0.1.0", "surface-crack-solve"):
        # A corrected result. The fit behind T had a term in r^1.5, which the field lacks, and T was up to 0.1·σ off.
        # Towards the surface it was further off still, so only the deepest point's is held.
        for old, new in zip(pinned["json"]["steps"], data["steps"], strict=True):
            assert new["T"] == pytest.approx(old.pop("T"), abs=0.2 * old["stress"])
            for point in old["front"]:
                del point["T"]
    if path.stem == "study-study":  # half of the held-out runs have moved to the boundary of the range
        for side in (pinned["json"], data):
            side["runs.csv"] = [row for row in side["runs.csv"] if row["role"] != "held-out"]
    tolerance = 0.005 if path.stem in BY_BETTER_TABLES else BY_BETTER_SUMS.get(path.stem)
    assert not list(differences(pinned["json"], data, verb not in CLOSED_FORMS or bool(tolerance), tolerance=tolerance))
