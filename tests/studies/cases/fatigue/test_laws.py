"""Published constants, typed into a case as they are printed."""

import math
import re

import numpy as np
import pytest
from scipy.integrate import quad

from predictors.fatigue import RateTable
from studies.cases.kinds import parse_case, read_case
from studies.schema.document import as_data
from studies.sections.fatigue.build_law import build_law
from studies.sections.fatigue.law_section import LawSection

KSI, ROOT_METRE = 6.894757293 * math.sqrt(25.4), math.sqrt(1000)
INCHES, METRES = {"rate_unit": "in/cycle", "k_unit": "ksi*in^0.5"}, {"rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
OWN = {"rate_unit": "mm/cycle", "k_unit": "N/mm^1.5"}
NO_POWER = {"C": None, "n": None}
STEADY = {"blocks": None, "maximum": 60, "ratio": 0.2}
ROWS = [[3, 1e-9, 0], [30, 1e-6, 0], [2, 1e-9, 0.5], [20, 1e-6, 0.5]]


def law_of(**keys):
    return build_law(LawSection(**keys), "cycle-by-cycle")


def rate_at(law, span, R):
    return law.rate(span / (1 - R), R * span / (1 - R))


def nasgro_of(row, threshold="delta_K1"):
    names = {"Cth": "Cth_plus", "Cth_minus": "Cth_minus", "constraint": "alpha", "stress_to_flow": "Smax_over_flow"}
    keys = {key: row[key] for key in "Cnpq"} | {key: row[name] for key, name in names.items()}
    keys |= {threshold: f"{row['dK1']} ksi*in^0.5", "K_c": f"{row['K_c']} ksi*in^0.5"}
    return law_of(law="nasgro", **keys, **INCHES)


@pytest.fixture
def life(cracktip, case):
    return lambda example, *flags, **changes: cracktip("life", case(example, **changes), "--json", *flags)


@pytest.fixture
def refused(cracktip, case):
    return lambda example, **changes: " ".join(cracktip("life", case(example, **changes), status=2).output.split())


@pytest.fixture
def from_file(case, tmp_path):
    def read(text, **keys):
        (tmp_path / "rates.csv").write_text(text, encoding="utf-8")
        return read_case(case("rate-table", fatigue={"table": "rates.csv"} | keys))

    return read


def test_bs7910_laws_follow_their_lines_and_meet_where_the_standard_says(reference_rows, cracktip, case):
    rows = [row for row in reference_rows("bs7910_growth.csv") if row["A_stage_A"]]
    stages = [[{"C": row[f"A_stage_{s}"], "n": row[f"m_stage_{s}"]} for s in "AB"] for row in rows]
    spans = np.geomspace(64, 5000, 25)
    assert len(rows) == 12
    for low in (0, 1, 4, 5, 8, 9):
        law = law_of(law="two-stage", stages=stages[low], high_ratio_stages=stages[low + 2], threshold=63, **OWN)
        for R, lines in ((0.1, stages[low]), (0.5, stages[low + 2])):
            lower = np.min([line["C"] * spans ** line["n"] for line in lines], axis=0)
            assert rate_at(law, spans, R) == pytest.approx(lower, rel=1e-9, abs=0)
    for low, knees in ((0, [363, 196]), (1, [315, 144])):
        path = case("two-stage", fatigue={"stages": stages[low], "high_ratio_stages": stages[low + 2]})
        assert [round(float(x)) for x in re.findall(r"meet at ΔK = (\S+)", cracktip("life", path).output)] == knees


def test_nasgro_over_walker_is_what_the_reference_states(reference_rows):
    """Its check takes the listed threshold as that at R = 0."""
    rows = [row for row in reference_rows("nasgro_constants.csv") if row["walker_C"]]
    for row, stated in zip(rows, (1.28, 0.94, 0.98), strict=True):
        walker = law_of(law="walker", C=row["walker_C"], n=row["walker_n"], walker_exponent=row["walker_m"], **INCHES)
        ratio = rate_at(nasgro_of(row, "delta_K0"), 10 * KSI, 0) / rate_at(walker, 10 * KSI, 0)
        assert ratio == pytest.approx(stated, abs=0.005)


def test_nasgro_starts_at_its_published_threshold(reference_rows):
    for row in reference_rows("nasgro_constants.csv"):
        law, at_zero = nasgro_of(row), row["dK1"] / (1 - 0.325656) ** (1 + row["Cth_plus"])
        assert (rate_at(law, np.array([0.999, 1.001]) * at_zero * KSI, 0) > 0).tolist() == [False, True]
        assert (rate_at(law, np.array([1, 1.04]) * row["dK1"] * KSI, 0.97) > 0).tolist() == [False, True]


def test_the_nasgro_example_says_its_thresholds(cracktip, case):
    assert "ΔK = 2.91 ksi*in^0.5 at R = 0, and 1.22 as R nears 1" in cracktip("life", case("nasgro")).output


def test_the_7050_table_is_read_as_it_is_and_predicts_a_curve_left_out(reference, reference_rows, case):
    path = case("rate-table", fatigue={"table": str(reference / "dadn_7050_t7451.csv"), "rate_unit": "m/cycle"})
    R, rate, span = np.array([list(row.values()) for row in reference_rows("dadn_7050_t7451.csv")]).T
    span, rate, law = span * ROOT_METRE, rate * 1000, build_law(read_case(path).fatigue, "cycle-by-cycle")
    above_the_first = rate > 1e-9  # which the example takes as the threshold
    assert rate_at(law, span, R)[above_the_first] == pytest.approx(rate[above_the_first], rel=1e-6, abs=0)
    misses = []
    for left_out in np.unique(R)[1:-1]:
        out = left_out == R
        others = RateTable(span[~out], rate[~out], R[~out], extrapolate=True)
        misses += abs(rate_at(others, span[out], left_out) / rate[out] - 1).tolist()
    assert (len(misses), np.median(misses), max(misses)) == pytest.approx((98, 0.005, 0.072), abs=0.001)  # the manual's


def test_a_walker_life_in_inches_against_quadrature(life):
    keys = {"law": "walker", "C": 1.67e-9, "n": 3.273, "walker_exponent": 0.618, "final_crack_length": "1 in"}
    plate = {"width": "1000 in", "crack_length": "0.2 in"}
    found = life("fatigue", specimen=plate, load={"maximum": "15 ksi", "ratio": 0.4}, fatigue=keys | INCHES)
    exact = quad(lambda a: 1 / (1.67e-9 * (9 * math.sqrt(math.pi * a) / 0.6**0.382) ** 3.273), 0.1, 0.5)[0]
    assert found["cycles"] == pytest.approx(exact, rel=2e-4)


def test_a_threshold_with_closure_needs_its_ratio_and_a_measured_one_is_converted(life, cracktip, case):
    keys = {"closure": "newman", "threshold": "7 MPa*m^0.5"}  # the first ΔK is 8.2, and U is 0.78
    assert "give threshold_ratio" in cracktip("life", case(fatigue=keys), status=2).stderr
    assert life("fatigue", fatigue=keys | {"threshold_ratio": "Effective"})["stop"] == "arrest"
    assert '"effective"' in cracktip("life", case(fatigue=keys | {"threshold_ratio": 1}), status=2).stderr
    as_measured = life("fatigue", fatigue=keys | {"threshold_ratio": 0.2})
    assert (as_measured["stop"], as_measured["warnings"]) == ("final-length", [])
    law = law_of(C=1e-11, n=3, threshold_ratio=0.2, **keys, **METRES)
    assert (rate_at(law, np.array([6.999, 7.001]) * ROOT_METRE, 0.2) > 0).tolist() == [False, True]


def test_a_table_with_closure_takes_a_measured_threshold_too():
    keys = {"law": "table", "table": [[1, 1e-11], [100, 1e-5]], "closure": "newman", "threshold": "7 MPa*m^0.5"}
    law = law_of(threshold_ratio=0.2, **keys, **METRES)
    assert (rate_at(law, np.array([6.999, 7.001]) * ROOT_METRE, 0.2) > 0).tolist() == [False, True]
    with pytest.raises(ValueError, match="give threshold_ratio"):
        law_of(**keys, **METRES)


def test_free_bending_collapses_sooner_and_the_result_says_which_it_is(cracktip, case):
    for restraint, said in ((None, "is restrained from bending"), ("free", "free to bend")):
        keys = {"bending_restraint": restraint, "final_crack_depth": 24, "K_c": None}
        path = case("two-stage", load=STEADY | {"maximum": 250}, fatigue=keys)
        found = cracktip("life", path, "--json")
        lost = found["crack_depth"] / 25 / (1 + 25 / found["crack_half_length"])
        moment = 3 * 250 * lost if restraint else 0
        assert (moment + math.hypot(moment, 750 * (1 - lost))) / (3 * (1 - lost) ** 2) == pytest.approx(355, rel=1e-3)
        assert found["stop"] == "net-section-collapse" and said in " ".join(cracktip("life", path).output.split())


def test_the_surface_factor_does_the_same_to_a_table_as_to_the_power_law_in_it(life):
    keys = {"stages": None, "high_ratio_stages": None, "threshold": None, "surface_factor": 0.9}
    laws = {"law": "paris", "C": 1e-12, "n": 3}, {"law": "table", "table": [[10, 1e-9], [10_000, 1]]}
    paris, table = (life("two-stage", load=STEADY, fatigue=keys | law) for law in laws)
    assert (table["cycles"], table["crack_length"]) == pytest.approx((paris["cycles"], paris["crack_length"]), 1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "dK (MPa√m),da/dN (m/cycle),R\n3,1e-9,0\n30,1e-6,0\n2,1e-9,0.5\n20,1e-6,0.5\n",
        "Stress ratio;Rate [m/cycle];ΔK [MPa m^0.5]\n0;1,0E-09;3\n;1,0E-06;30\n0,5;1,0E-09;2\n;1,0E-06;20\n",
        "# ΔK in MPa*m^0.5\nda/dN (m/cycle),R = 0,R = 0.5\n1e-9,3,2\n1e-6,30,20\n",
        "delta K (MPa√m),R=0 (m/cycle),R=0.5 (m/cycle)\n2,,1e-9\n3,1e-9,\n20,,1e-6\n30,1e-6,\n",
        "dK R=0,da/dN R=0,dK R=0.5,da/dN R=0.5\n3,1e-9,2,1e-9\n30,1e-6,20,1e-6\n",
        "R = 0\ndK,da/dN\n3,1e-9\n30,1e-6\n\nR = 0.5\ndK,da/dN\n2,1e-9\n20,1e-6\n",
    ],
    ids=["rows", "semicolons", "spans by R", "rates by R", "pairs", "blocks"],
)
def test_every_layout_of_a_table_gives_the_same_rows(from_file, text):
    found = from_file(text, **METRES)
    assert np.array(found.fatigue.table) == pytest.approx(np.array(ROWS), rel=1e-12, abs=0)
    assert parse_case(as_data(found)).fatigue.table == found.fatigue.table  # a result's inputs stand without the file


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n3,1e-9\n30,1e-6\n", "which columns hold"),
        ("dK,da/dN,R\nabout 3,1e-9,0.1\n10,1e-8,0.1\n30,1e-6,0.5\n", "'about 3' is not a number"),
        ("dK,da/dN (m/cycle)\n3,1e-9\n30,1e-6\n", "give fatigue.k_unit"),
        ("dK (MPa√m),da/dN (mm/s)\n3,1e-9\n30,1e-6\n", "for each cycle"),
        ("dK (MPa√m),da/dN (m/cycle)\n3,0\n30,1e-6\n", "line 2"),
        ("dK (MPa√m),da/dN (m/cycle)\n3,1e-9\n4,9e-10\n30,1e-6\n", "not raw readings"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(from_file, text, message):
    with pytest.raises(ValueError, match=message):
        from_file(text)


def test_a_gap_in_a_curve_is_pointed_out_but_not_a_shorter_curve(from_file):
    found = from_file("da/dN,R = 0,R = 0.5\n1e-9,,2\n1e-8,6,4\n1e-7,12,8\n1e-6,30,\n", **METRES)
    (warning,) = found.readings[0].warnings
    assert "left out of the curve for R = 0, from line 2" in str(warning)


def test_cycles_outside_a_table_are_refused_or_counted(life, refused):
    keys = {"table": ROWS, "starts_at_threshold": None} | METRES
    high_ratio, low = STEADY | {"maximum": 200, "ratio": 0.7}, STEADY | {"maximum": 20}
    assert "R = 0.7 is outside the table's R, 0 to 0.5" in refused("rate-table", load=high_ratio, fatigue=keys)
    blocks = [{"maximum": 190, "ratio": 0.5, "cycles": 1}, {"maximum": 100, "ratio": 0.5, "cycles": 99}]
    one_curve = keys | {"table": ROWS[2:], "model": "willenborg"}
    retarded = refused("rate-table", specimen={"state": "plane-stress"}, load={"blocks": blocks}, fatigue=one_curve)
    assert "as the willenborg model" in retarded
    assert "is below the table" in refused("rate-table", load=low, fatigue=keys)
    assert "first cycle is above" in refused("rate-table", load=STEADY, fatigue=keys | OWN)
    found = life("rate-table", "--extrapolate", load=high_ratio, fatigue=keys)
    assert found["outside_table"] == {"ratio": pytest.approx(1)} and found["warnings_by_kind"]["extrapolated"]
    ended = life("rate-table", load=STEADY | {"maximum": 100}, fatigue=keys)
    assert ended["stop"] == "end-of-table" and any("life is longer" in text for text in ended["warnings"])


def test_all_models_run_with_a_law_that_has_no_single_n(life):
    rows = life("two-stage", "--all-models", load=STEADY | {"maximum": 150}, fatigue={"alloy": "steel"})["models"]
    lives = {row["model"]: row["cycles"] for row in rows}
    assert lives.pop("local-stress") is None
    assert list(lives.values()) == pytest.approx([lives["cycle-by-cycle"]] * 5, rel=1e-4)


@pytest.mark.parametrize(
    ("example", "keys", "message"),
    [
        ("nasgro", {"threshold": 50}, "has its own threshold"),
        ("nasgro", {"delta_K1": None, "constraint": None}, "needs constraint, delta_K1 or delta_K0"),
        ("nasgro", {"delta_K0": 50}, "not both"),
        ("nasgro", {"closure": "schijve"}, "count it twice"),
        ("fatigue", {"walker_exponent": 0.5}, 'goes with law = "walker"'),
        ("fatigue", {"law": "walker"}, "needs walker_exponent"),
        ("fatigue", {"threshold_ratio": 0.1}, "goes with threshold"),
        ("fatigue", {"bending_restraint": "free"}, "fatigue.bending_restraint"),
        ("two-stage", {"model": "equivalence"}, "needs V_exponent or alloy"),
        ("fatigue", NO_POWER | {"law": "table", "table": [[3, 1e-9, -1], [9, 1e-6, -1]]}, "say what its ΔK is"),
        ("fatigue", NO_POWER | {"law": "table", "table": [[3, 1e-9], [9]]}, "rows of"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(refused, example, keys, message):
    assert message in refused(example, fatigue=keys)
