"""The four tables in their publications' variables: as shipped, and for a user's steel."""

import pytest

from regressions.storage import shipped_tables

STEEL = "[material]\nyoungs_modulus = 210000\npoisson_ratio = 0.3\nyield_stress = 490\ntangent_modulus = 2100\n"


def test_the_list_has_a_row_for_each_table(cracktip):
    lines = cracktip("tables", "show").stdout.splitlines()
    assert all(sum(line.startswith(f"{name} ") for line in lines) == 1 for name in shipped_tables())


def test_beta_is_shown_as_ratios_that_are_1_under_one_stress(cracktip):
    grid = cracktip("tables", "show", "beta", "--json")["grid"]
    for row in (row for row in grid if row["rate_factor"]):
        assert row["rate_factor"] == pytest.approx(row["beta_ratio"] / row["gamma_ratio"])
        assert (row["rate_factor"] == pytest.approx(1)) == (row["biaxiality"] == 0)


@pytest.mark.slow
def test_a_steel_that_the_shipped_table_covers_gets_its_values(cracktip, tmp_path):
    (case := tmp_path / "steel.toml").write_text(STEEL)
    own = cracktip("tables", "regenerate", "f1", case, "--out", tmp_path / "out", "--store", tmp_path, "--json")["grid"]
    grid = cracktip("tables", "show", "f1", "--json")["grid"]
    place = "kind", "state", "crack_ratio", "limit_ratio"
    shipped = {tuple(map(row.get, place)): row["f1"] for row in grid if row["hardening_ratio"] == 0.01}
    pairs = [(row["f1"], shipped[at]) for row in own if shipped.get(at := tuple(map(row.get, place))) and row["f1"]]
    assert len(pairs) > 50
    assert all(ours == pytest.approx(theirs, rel=0.03, abs=1e-4) for ours, theirs in pairs)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("h1", STEEL, "only f1, psi"), ("f1", "[load]\n", "no [material]"), ("psi", STEEL[:55], "yields")],
)
def test_a_steel_that_cannot_have_the_table(cracktip, tmp_path, name, text, message):
    (case := tmp_path / "steel.toml").write_text(text)
    assert message in cracktip("tables", "regenerate", name, case, "--store", tmp_path, status=2).stderr
