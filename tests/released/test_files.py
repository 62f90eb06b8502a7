"""Released case files and studies keep their keys, and what a release stored still opens whole."""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from regressions import dump_table, load_table
from studies import parse_case, run_case
from studies.doe import Execution, parse_study, run_study
from studies.schema.document import as_data

from .cases import case_data, refusal, with_value
from .compare import differences
from .releases import RELEASES, each, read
from .survey import csv_rows

every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
# These lives listed the keys of other specimens, and did nothing with any value that they took. Those still open.
OF_A_SURFACE = {"bending_ratio", "biaxiality", "pure_bending", "beta_distance", "averaging_radius"}
UNLISTED = dict.fromkeys(("life of center-crack", "life of edge-crack"), OF_A_SURFACE)
UNLISTED |= dict.fromkeys(("life of compact-tension", "life of k-table"), OF_A_SURFACE | {"residual_stress"})
STORED_INPUTS = read(Path(__file__).parent / "0be1100/inputs.json")


@each("case-keys.json")
def test_a_kind_keeps_its_keys_and_choices(release, name, pinned, folder, command):
    """A refusal lists all that is allowed in the place of a wrong key or word."""
    probes = [(f"{place}.zzz".lstrip("."), keys) for place, keys in pinned["keys"].items()]
    lost = {}
    for place, words in [*probes, *pinned["choices"].items()]:
        message = refusal(command, pinned["command"], with_value(json.loads(pinned["case"]), place, "zzz"))
        listed = re.findall(r"[\w*^./-]+", re.split(r"Allowed:|must be", message, maxsplit=1)[-1])
        if missing := set(words) - set(listed) - UNLISTED.get(name, set()):
            lost[place] = missing, message
    assert not lost


@each("case-data.json")
def test_a_case_keeps_its_defaults_and_its_key_in_the_store(release, name, pinned, folder, same_solver):
    today = case_data(name)
    if name == "cruciform.toml":  # a single load stays single, since beside a list it is held
        today["load"]["stress"] = f"[{today['load']['stress']}]"
    assert not list(differences(pinned, today, solved=False))
    if release in same_solver:
        assert today == pinned, "a new key must default to None, or else stored runs are not found"


@every_release
@pytest.mark.parametrize("file", ["tables/v_notch.json", "study/stored.json"])
def test_a_stored_table_opens_whole(release, file):
    stored, table = read(release / "stored" / file), load_table(release / "stored" / file)
    assert not list(differences(stored, json.loads(dump_table(table)), solved=False))


@every_release
def test_stored_tables_give_their_values(release, folder, command):
    rows, table = csv_rows(Path("study/runs.csv")), load_table("study/stored.json")
    found = table("K_I", crack_length=[row["crack_length"] for row in rows])
    assert found == pytest.approx([row["K_I"] for row in rows], rel=1e-7)
    released = read(release / "numbers/v-notch-check.json")["json"]["steps"]
    today = command("predict v-notch.toml --tables tables --json").json["steps"]
    assert not list(differences([step["predict"] for step in released], today, solved=False))


@every_release
def test_a_stored_result_can_be_run_again_from_its_inputs(release):
    stored = read(release / "stored/result/result.json")
    result = run_case(parse_case(stored.pop("inputs")), "solve")
    numbers = {key: stored[key] for key in stored.keys() - {"format_version", "versions", "warnings", "failure"}}
    assert not list(differences(numbers, json.loads(json.dumps(result.data)), solved=True))


@pytest.mark.parametrize("name", STORED_INPUTS)
def test_the_inputs_that_each_example_stored_open_whole(name):
    """Commit 0be1100 wrote these. Only the keys that it stored as 0, false or empty may be gone."""
    stored = STORED_INPUTS[name]
    today = as_data(parse_case(stored))
    if name == "biaxial-life.toml":  # which is now a list, as for `solve`
        (today["load"]["biaxiality"],) = today["load"]["biaxiality"]
    given = {table: {key: value for key, value in keys.items() if value} for table, keys in stored.items()}
    assert not list(differences({table: keys for table, keys in given.items() if keys}, today, solved=False))


def test_a_life_opens_with_the_keys_of_a_surface_crack_that_it_ignored():
    stored = STORED_INPUTS["fatigue.toml"] | {"assessment": {"beta_distance": 0.1}}
    assert "beta_distance is for a surface crack" in " ".join(run_case(parse_case(stored), "life").warnings)


def stored_rows():
    with closing(sqlite3.connect("store/runs-v1.sqlite")) as database:
        return set(database.execute("SELECT key, seconds, record FROM runs"))


@pytest.mark.slow
@every_release
def test_a_study_resumes_from_the_released_store(release, folder, command, same_solver):
    before, stored = stored_rows(), read(Path("study/result.json"))
    ended = command("study stored.toml --store store --workers 1 --json --out again")
    assert ended.status == 0, ended
    assert len(before) == stored["runs"] and before <= stored_rows()
    reused = release in same_solver
    assert (ended.json["reused"], ended.json["computed"]) == ((len(before), 0) if reused else (0, len(before)))
    assert not list(differences(csv_rows(Path("study/runs.csv")), csv_rows(Path("again/runs.csv")), solved=not reused))
    assert stored.keys() <= read(Path("again/result.json")).keys()
    # The inputs in its result.json are the same study.
    assert run_study(parse_study(stored["inputs"]), Execution(store="store", workers=1)).computed == 0


@pytest.mark.parametrize(("model", "K", "has_error"), [("smooth", 876.97, True), ("polynomial", 841.01, False)])
def test_a_parts_stored_table_gives_its_number_with_an_error_or_the_reason(model, K, has_error, tmp_path, command):
    """Commit 0be1100 stored these. K is 868 by finite elements, so the polynomial is 3% off."""
    stored = Path(__file__).parent / "0be1100"
    shutil.copy(stored / f"{model}.json", tmp_path)
    predicted = command(f"predict '{stored / 'strip.toml'}' --tables '{tmp_path}' --json").json
    (step,) = predicted["steps"]
    assert step["K_I"] == pytest.approx(K, abs=0.01)
    assert (step["K_I_error"] is not None) == has_error == ("error-estimate" not in predicted["warnings_by_kind"])
