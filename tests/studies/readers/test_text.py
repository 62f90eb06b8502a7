import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

LOADS = [-2.5, 1.25, -3000.5, 5]
CLEAN = "time,load\n0,-2.5\n1,1.25\n2,-3000.5\n3,5\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", "   "),
        CLEAN.replace("\n", ",\n") + ",,\n",
        CLEAN.replace("-", "−").upper(),
        CLEAN.replace("-3000.5", '"-3,000.5"'),
        CLEAN.replace("\n1,", "\n\n# paused\n1,"),
        CLEAN.replace("1.25", "1.25 # checked"),
        CLEAN.replace("1.25", "0.125D+01"),
        "# " + CLEAN.replace(",", " "),
        "Rig 4, test 12\nRate,100\n\n" + CLEAN,
        "sep=;\n" + EUROPEAN,
        EUROPEAN.replace(";", " "),
        EUROPEAN.replace("3000", "3.000"),
        EUROPEAN.replace("3000", "3\u00a0000"),
        "load\n-2,5\n1,25\n-3000,5\n5",
        "stamp,note,load\n" + "".join(f'2026-01-0{i} 10:00,"a, b",{x}\n' for i, x in enumerate(LOADS, 1)),
    ],
)
def test_an_ordinary_file_reads_like_a_clean_one(table, content):
    assert table(content).pick("load")[0].values.tolist() == LOADS


@pytest.mark.parametrize(
    ("header", "encoding", "name"),
    [
        ("t (s);Load (kN)", "utf-8", "load"),
        ("t;Load [KN]", "utf-8", "load"),
        ("t;Load, kN", "utf-8", "Load, kN"),
        ("t;peak_load_kN", "utf-8", "peak load"),
        ("t;Load / kN", "utf-8", "load"),
        ("t;Load\ns;kN", "utf-8", "load"),
        ("Время, с;Сила, кН", "cp1251", "сила"),
        ("Duração;Tensão (kN)", "cp1252", "tensão"),
    ],
)
def test_units_in_headers(table, header, encoding, name):
    (column,) = table(EUROPEAN.replace("time;load", header).encode(encoding)).pick(name)
    assert column.to("N") == pytest.approx(np.multiply(LOADS, 1000))
    with pytest.raises(ValueError, match="cannot be converted to MPa"):
        column.to("MPa")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("-2.5", "NaN"), r"line 2, column 2 \(load\): 'NaN'"),
        (CLEAN.replace("1.25", ""), "line 3.*empty"),
        (CLEAN.replace("1.25", "1e400"), "line 3.*over the limit"),
        (CLEAN.replace("1.25", "1,25"), "line 3 has 3 cells"),
        (CLEAN.replace(".", ",").replace("3,5", "3,5,0"), "header on line 1 has 2 cells"),
        (CLEAN + "end of data\n4,1\n", "line 6"),
        (EUROPEAN.replace("1,25", "1.25"), "line 3.*use one mark"),
        ("load\n#N/A\n1\n2\n", "line 2"),
        ("load\nabout 2.5\n1\n2\n", "line 2"),
        ("load\n1\nbroken\n2\n3\n", "line 3"),
        ("t\tload\n1\t1,234\n2\t2,345\n", "thousands separator"),
        ("t;load\n0,5;1.234\n1,5;2.345\n", "thousands separator"),
        ("1,5\n2,7\n3,1\n", "two columns or one number"),
        ("time load\n0 1\n1\n2 3\n3 4\n", "line 3 has 1 cells"),
        ("time,lode\n0,1.5\n", "did you mean 'lode'"),
        ("load,Load \n0,1.5\n".replace("Load", "load"), "pick one by its number"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause(table, content, message):
    with pytest.raises(ValueError, match=message):
        table(content).pick("load")


@pytest.mark.parametrize(("decimal", "expected"), [("comma", [1.234, 2.345]), ("point", [1234, 2345])])
def test_the_user_settles_an_ambiguous_mark(table, decimal, expected):
    assert table("1\t1,234\n2\t2,345\n", decimal=decimal).pick(2)[0].values.tolist() == expected


def test_a_blank_line_in_a_single_column_is_reported(table):
    found = table("1\n2\n\n3\n\n")
    assert found.pick(1)[0].lines.tolist() == [1, 2, 4]
    assert "line 3" in found.warnings[0]


def test_a_fault_deep_in_a_long_file_has_its_line(table):
    lines = [f"{i};{i % 7},5" for i in range(90_000)]
    assert table("\n".join(lines)).pick(2)[0].values.sum() == sum(i % 7 + 0.5 for i in range(90_000))
    lines[77_776] = "1;nan"
    with pytest.raises(ValueError, match="line 77777"):
        table("\n".join(lines)).pick(2)


@pytest.mark.slow
@settings(max_examples=300, phases=[Phase.generate])  # shrinking takes minutes
@given(
    st.lists(st.tuples(*[st.integers(-9999, 9999) | st.floats(-1e6, 1e6)] * 3), min_size=1, max_size=8),
    st.integers(1, 3),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", "."), (" ", ",")]),
    st.sampled_from(["{!r}", "{:.3f}", "{:.2e}"]),
    st.sampled_from(["", "Test 7\n\n", "# 1 2 3\n"]),
    st.booleans(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
)
def test_a_table_is_read_exactly_or_refused_as_ambiguous(table, rows, width, marks, form, title, header, encoding):
    cells = [[form.format(value) for value in row[:width]] for row in rows]
    lines = [["x", "y", "z"][:width]] * header + [[cell.replace(".", marks[1]) for cell in row] for row in cells]
    try:
        found = table((title + "\r\n".join(map(marks[0].join, lines))).encode(encoding))
        columns = found.pick(*range(1, len(found.names) + 1))
    except ValueError as error:
        # Right above columns that spaces separate, "Test 7" could as well be a damaged first row.
        like_a_row = title.startswith("Test") and marks[0] == " " and not header
        assert "--decimal" in str(error) or (like_a_row and "line 1" in str(error))
    else:
        assert np.transpose([column.values for column in columns]).tolist() == np.array(cells, float).tolist()


@settings(max_examples=400)
@given(st.text('0123456789.,;-e"# \t\n\n\nax(%)\u00a0', max_size=60) | st.binary(max_size=40))
def test_any_file_gives_finite_numbers_or_a_refusal_that_names_it(table, content):
    try:
        found = table(content)
        columns = found.pick(*found.numeric)
    except ValueError as error:
        assert "table.csv: " in str(error)
    else:
        assert all(len(column.values) and np.isfinite(column.values).all() for column in columns)


@pytest.mark.parametrize(("heading", "warned"), [("Cycles", False), ("N", False), ("Load (N)", True), ("x", True)])
def test_multipliers_in_cells(table, heading, warned):
    read = table(f"{heading},a (mm)\n950,1\n9.5k,2\n20K,3\n1.2M,4\n2 million,5\n")
    assert read.pick(1)[0].values.tolist() == [950, 9500, 20_000, 1_200_000, 2_000_000]
    assert bool(read.warnings) == warned


@pytest.mark.parametrize("heading", ["kilocycles", "Load (kip)"])
def test_a_multiplier_is_not_applied_twice(table, heading):
    with pytest.raises(ValueError, match="keep one"):
        table(f"{heading},a\n9.5k,2\n12k,3\n").pick(1)


def test_a_length_in_capitals_is_no_multiplier(table):
    assert table("Cycles,a\n1,0.012 M\n2,0.013 M\n").pick(2)[0].to("mm") == pytest.approx([12, 13])
