import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from caveats import Caveat
from studies.doe import Execution, read_study, study_report

SIX = {name: {"range": [1, 2]} for name in ("a", "b", "c", "d", "e", "width")}


@pytest.mark.slow
def test_a_study_says_what_it_read_from_each_file_of_its_cases(cracktip, study_file):
    Path("low.txt").write_text("1.5")
    Path("high.txt").write_text("7")
    path = study_file({"measured": ["high.txt", "low.txt"], "a": [2, 0, 1]}, fit={"model": "none"})
    expected = [{"file": "high.txt", "taken": "the number 7.0"}, {"file": "low.txt", "taken": "the number 1.5"}]
    for options in (["--out", "out"], ["--dry-run"]):
        result = cracktip("study", path, "--json", *options)
        assert (result["read"], result["warnings"]) == (expected, ["low.txt is below a"])
    assert sorted(path.name for path in Path("out").glob("input-*")) == ["input-1.png", "input-2.png"]


@pytest.mark.slow
def test_warnings_keep_their_kind_through_the_store_and_older_runs_still_open(study_file):
    def kinds():
        warnings = study_report(read_study(study_file({"a": [101, 102]})), Execution(workers=1)).warnings
        assert all(isinstance(warning, Caveat) for warning in warnings)
        return [warning.kind for warning in warnings]

    assert kinds() == ["implausible", "error-estimate"]
    with closing(sqlite3.connect(".cracktip/runs-v1.sqlite")) as database, database:
        for key, text in database.execute("SELECT key, record FROM runs").fetchall():
            older = {name: value for name, value in json.loads(text).items() if name != "warning_kinds"}
            database.execute("UPDATE runs SET record = ? WHERE key = ?", (json.dumps(older), key))
    assert kinds() == ["other", "error-estimate"]


@pytest.mark.slow
def test_a_box_behnken_study_that_was_begun_with_all_pairs_goes_on_with_them(cracktip, study_file):
    def counts(*options, **design):
        path = study_file(SIX, ["quadratic"], design={"kind": "box-behnken"} | design, fit={"model": "none"})
        result = cracktip("study", path, "--json", "--workers", 1, *options)
        return result["runs"], result["computed"]

    assert counts("--store", "fresh") == (49, 49)
    assert counts(pairs=True) == (61, 61)
    with closing(sqlite3.connect(".cracktip/runs-v1.sqlite")) as database, database:
        database.execute("DELETE FROM runs WHERE rowid > 20")
    assert counts() == (61, 41)
    assert "design.pairs = false" in cracktip("study", "study.toml").stdout
    assert counts(pairs=False) == (49, 48)
