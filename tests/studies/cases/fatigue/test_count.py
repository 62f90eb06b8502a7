import numpy as np
import pytest


def test_the_standards_example_with_its_indices(cracktip, reference, reference_rows):
    found = cracktip("count", reference / "histories/astm_e1049_history.csv", "--json")["cycles"]
    expected = reference_rows("histories/astm_e1049_cycles.csv")
    assert [list(cycle.values()) for cycle in found] == [list(row.values()) for row in expected]


@pytest.mark.parametrize("channel", range(1, 6))
def test_rpc_channels_match_the_statistics_in_their_header(cracktip, reference, channel):
    from studies.readers import read_table

    path = reference / "histories/SignalExample.rsp"
    header, found = read_table(path).header, cracktip("count", path, "--column", channel, "--json")
    stated = [float(value) for value in header[f"NCODE_STAT1_CHAN_{channel}"].split(",")[:3]]
    step = float(header[f"SCALE.CHAN_{channel}"])
    assert [found["maximum"], found["minimum"], found["mean"]] == pytest.approx(stated, abs=1.5 * step)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Time (s),F\n0,1\n1,3\n2,0\n3,1\n4,1\n5,1\n9,1\n", "line 8: a gap"),
        ("Time (s),F\n0,1\n1,3\n0,0\n3,1\n", "line 4: Time goes back"),
        ("0 1\n1 3\n2 0\n3 1\n", "taken as time"),
    ],
)
def test_the_load_is_found_and_the_clock_is_checked(cracktip, tmp_path, text, warning):
    (tmp_path / "h.csv").write_text(text)
    found = cracktip("count", tmp_path / "h.csv", "--json")
    assert [cycle["range"] for cycle in found["cycles"]] == [2, 3, 1]
    assert warning in found["warnings"][0]


@pytest.mark.parametrize(
    ("text", "message"), [("left,right\n1,2\n3,1.5\n", "--column"), ("load\n1\n2\nnan\n3\n", "line 4")]
)
def test_refusals(cracktip, tmp_path, text, message):
    (tmp_path / "h.csv").write_text(text)
    assert message in cracktip("count", tmp_path / "h.csv", "--json", status=2)["error"]


@pytest.mark.parametrize("samples", [1, 6000])
def test_out_writes_every_cycle(cracktip, tmp_path, monkeypatch, samples):
    monkeypatch.setattr("studies.laboratory.count.CHUNK", 700)  # so that both outputs are written in pieces
    np.savetxt(tmp_path / "h.txt", np.random.default_rng(0).normal(size=samples))
    found = cracktip("count", tmp_path / "h.txt", "--json", "--out", tmp_path)
    lines = (tmp_path / "cycles.csv").read_text().splitlines()
    assert lines[1:] == [",".join(map(str, cycle.values())) for cycle in found["cycles"]]
    assert (tmp_path / "rainflow.png").exists() == (samples > 1)
