"""A table that was stored with the model "network" still opens."""

import json

import numpy as np
import pytest

from regressions import dump_table, load_table


def test_a_stored_network_is_the_mean_of_its_members_steps(tmp_path):
    fit = {"anchored": 1, "offset": 0.5, "heights": [[2.0], [4.0]], "weights": [[1.0, 0.5, 0.1], [-0.3, 0.2, 0.0]]}
    axes = [{"name": name, "low": 0, "high": 2} for name in "uv"]
    stored = {"format": "cracktip-table", "format_version": 1, "name": "old", "model": "network", "categories": []}
    stored |= {"axes": axes, "responses": [{"name": "y"}], "checked_by": "cross-validation", "provenance": {}}
    stored |= {"sheets": [{"choices": {}, "fits": {"y": fit}}]}
    stored |= {"checks": {"y": {"points": {"u": [], "v": []}, "true": [], "fitted": []}}}
    (tmp_path / "old.json").write_text(json.dumps(stored))
    u, v = np.array([-0.4, 0.0, 1.0]), 0.6  # in coded variables
    members = (
        2 * (np.tanh(u + 0.5 * v + 0.1) - np.tanh(0.5 * v + 0.1)),
        4 * (np.tanh(0.2 * v - 0.3 * u) - np.tanh(0.2 * v)),
    )
    table = load_table(tmp_path / "old.json")
    assert table("y", u=u + 1, v=v + 1) == pytest.approx(0.5 + np.mean(members, axis=0))
    assert json.loads(dump_table(table))["sheets"][0]["fits"]["y"] == fit
