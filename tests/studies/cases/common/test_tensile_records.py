"""A known curve, recorded with random faults and exported as machines do, must come back or be refused by name."""

from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from predictors.tensile.cleaning import clean_test
from studies.schema.document import as_data
from studies.schema.section import validate
from studies.sections.material import MaterialSection

UNSHRUNK = [Phase.generate]  # a smaller seed is no simpler a case
FAULTS = ("toe", "slope", "preload", "noise", "upper yield", "loops", "tail", "spike", "slip")


@dataclass(frozen=True)
class Metal:
    """Engineering stress against plastic strain, with its highest stress at `uniform`."""

    modulus: float
    proof: float
    uniform: float
    plateau: float = 0  # the length of a steel's
    exponent: float = 0  # a rounded alloy's, as in Ramberg and Osgood's law

    def stress(self, plastic):
        if self.exponent:
            return (
                self.proof * (plastic / 0.002) ** (1 / self.exponent) * np.exp(-plastic / self.uniform / self.exponent)
            )
        share = np.clip(plastic - self.plateau, 0, None) / (self.uniform - self.plateau)
        return self.proof * (1 + 0.4 * share * np.exp(1 - share))

    def points(self, count):
        """Plastic strain and stress up to necking."""
        plastic = self.uniform * np.linspace(0, 1, count)[1:] ** 2
        first = self.stress(plastic[0])
        below = np.linspace(0, first, max(count // 8, 8))[: -1 if self.exponent else None]
        early = 0.002 * (below / self.proof) ** self.exponent if self.exponent else 0 * below
        return np.append(early, plastic), np.append(below, self.stress(plastic))


def random_metal(rng):
    if rng.random() < 0.5:
        return Metal(205e3, rng.uniform(240, 700), rng.uniform(0.08, 0.2), plateau=rng.uniform(0.008, 0.025))
    modulus, proof = (70e3, rng.uniform(150, 500)) if rng.random() < 0.5 else (195e3, rng.uniform(220, 1000))
    return Metal(modulus, proof, rng.uniform(0.06, 0.3), exponent=rng.uniform(7, 25))


def recorded(metal, faults, rng, count, slope=1.0):
    """Strain and stress as a test with these faults gives them."""
    plastic, stress = metal.points(count)
    modulus, top = metal.modulus * slope * (rng.uniform(0.65, 1.25) if "slope" in faults else 1), stress.max()
    if "upper yield" in faults and metal.plateau:
        at, peak = np.argmax(plastic > 0), metal.proof * rng.choice([1.05, 1.15, 1.45])
        rise = np.linspace(metal.proof, peak, 4)[1:]
        plastic, stress = np.insert(plastic, at, 0 * rise), np.insert(stress, at, rise)
    for where in sorted(rng.uniform(0.1, 0.7, rng.integers(1, 4)), reverse=True) if "loops" in faults else ():
        at = np.searchsorted(plastic, where * metal.uniform)
        turn = np.linspace(0, 2 * np.pi, 2 * rng.integers(2, 15) + 1)[1:-1]
        loop = stress[at] * (1 - rng.uniform(0.15, 1) * (1 - np.cos(turn)) / 2)
        plastic = np.insert(plastic, at + 1, plastic[at] + rng.uniform(0, 5e-5) * np.sin(turn))
        stress = np.insert(stress, at + 1, loop)
    if "tail" in faults:
        neck = np.linspace(0, 1, count // 4)[1:]
        plastic = np.concatenate([plastic, metal.uniform * (1 + 0.5 * neck), rng.uniform(0, 2, 4) * metal.uniform])
        stress = np.concatenate([stress, top * (1 - 0.25 * neck**2), rng.normal(0, 2, 4)])
    strain = plastic + stress / modulus
    if "toe" in faults:
        seated = np.maximum.accumulate(stress) / (rng.uniform(0.02, 0.05) * metal.proof)
        strain += rng.uniform(1e-4, 3e-3) * (1 - np.exp(-seated))
    steady = np.flatnonzero((plastic > 0.75 * metal.uniform) & (plastic < 0.85 * metal.uniform))[0]
    if "slip" in faults and count > 100:
        strain[steady:] -= rng.uniform(0.006, 0.02)
    if "spike" in faults:
        stress[steady + 2] *= 1.5
    if "preload" in faults:
        start = np.argmax(stress > rng.uniform(0.01, 0.1) * metal.proof)
        strain, stress = strain[start:] - strain[start], stress[start:]
    if "noise" in faults and count > 100:
        strain = strain + rng.normal(0, rng.uniform(0, 2e-5), len(strain))
        stress = stress + rng.normal(0, rng.uniform(0, 0.003) * top, len(strain))
    return strain, stress


def material(metal, curve, folder=".", **keys):
    table = {"youngs_modulus": metal.modulus, "poisson_ratio": 0.3, "curve": curve, "curve_kind": "engineering"}
    return validate(MaterialSection, table | keys, folder)


def misfit(found, metal):
    """The largest relative error in true stress, from the proof stress to near necking."""
    plastic = np.geomspace(0.002, 0.85 * metal.uniform, 30)
    stress = metal.stress(plastic)
    strain = plastic + stress / metal.modulus
    true = stress * (1 + strain)
    return np.abs(np.interp(np.log1p(strain) - true / metal.modulus, *found.flow) / true - 1).max()


@pytest.mark.slow
@settings(max_examples=150, phases=UNSHRUNK)
@given(st.integers(0, 2**32), st.sets(st.sampled_from(FAULTS)), st.sampled_from([60, 400, 3000]))
def test_a_faulty_record_gives_the_clean_curve(seed, faults, count):
    rng = np.random.default_rng(seed)
    metal = random_metal(rng)
    found = material(metal, np.transpose(recorded(metal, faults, rng, count)).tolist())
    clean = material(metal, np.transpose(recorded(metal, (), rng, count)).tolist(), correct_curve=False)
    assert misfit(found, metal) < (0.012 if "noise" in faults else 0.005)
    assert found.flow[1][0] == pytest.approx(clean.flow[1][0], rel=0.08 if metal.exponent else 0.02)
    assert found.fit.yield_stress == pytest.approx(clean.fit.yield_stress, rel=0.015)
    if faults & {"toe", "loops", "spike"}:
        assert found.readings[0].warnings
    again = validate(MaterialSection, as_data(found))
    assert (again, again.flow, again.fit) == (found, found.flow, found.fit)


@settings(max_examples=100, phases=UNSHRUNK)
@given(st.integers(0, 2**32), st.floats(3, 30), st.integers(12, 400), st.booleans())
def test_a_clean_curve_is_left_alone(seed, exponent, count, even_in_stress):
    rng = np.random.default_rng(seed)
    modulus, proof = rng.choice([70e3, 200e3]), rng.uniform(200, 900)
    stress = np.linspace(0, proof * 50 ** (1 / exponent), 4000)
    strain = stress / modulus + 0.002 * (stress / proof) ** exponent
    at = (
        np.interp(np.linspace(0, stress[-1], count), stress, strain)
        if even_in_stress
        else np.linspace(0, 0.03, 3 * count)
    )
    stress = np.interp(at, strain, stress)
    curve = clean_test(at, stress, modulus)
    assert not curve.changes and (curve.strain == at).all() and (curve.stress == stress).all()


# Each takes a test's channels and gives a file, and the keys that it needs. The specimen is 12.5 by 3 mm, with a gauge
# length of 50 mm and a parallel length of 75 mm.
def _rows(*columns, separator=",", quote=""):
    return "".join(
        separator.join(f"{quote}{value:.7g}{quote}" for value in row) + "\n" for row in zip(*columns, strict=True)
    )


def instron(time, travel, force, strain):
    head = (
        'Specimen label,"A1"\nDimension : Length,"75.00000",mm\nDimension : Thickness,"3.00000",mm\n'
        'Dimension : Width,"12.50000",mm\nDimension : Final width,"9.1",mm\n\n'
        "Time,Extension,Load,Tensile strain (Extension),Tensile strain (Strain 1)\n(s),(mm),(kN),(mm/mm),(%)\n"
    )
    return head + _rows(time, travel, force / 1e3, travel / 75, 100 * strain, quote='"'), {}


def bluehill_universal(time, travel, force, strain):
    head = (
        "Results Table 1\n,Width,Thickness,Maximum Force\n,(in),(in),(lbf)\n1,0.492126,0.11811,4000\n\n"
        ",Time,Displacement,Force,Strain 1\n,(s),(in),(lbf),(%)\n"
    )
    rows = _rows(time, travel / 25.4, force / 4.448222, 100 * strain)
    return head + "".join(f",{row}\n" for row in rows.split()), {}


def zwick(time, travel, force, strain):
    head = (
        '"Prüfnorm";"ISO 6892-1"\n"Messlänge Standardweg";50;"mm"\n"Versuchslänge";75;"mm"\n"Probendicke a0";3,0;"mm"\n'
        '"Probenbreite b0";12,5;"mm"\n"Vorkraft";2;"MPa"\n'
        '"Prüfzeit";"Standardkraft";"Traversenweg absolut";"Standardweg";"Breitenänderung"\n"s";"N";"mm";"mm";"mm"\n'
    )
    return head + _rows(time, force, 210 + travel, 50 * strain, 5 * strain, separator=";").replace(".", ","), {}


def zwick_in_stress(time, travel, force, strain):
    return "Specimen 1\tSpecimen 1\nStrain\tStandard force\n%\tMPa\n" + _rows(
        100 * strain, force / 37.5, separator="\t"
    ), {}


def shimadzu(time, travel, force, strain):
    head = (
        "Test File Name,a.xtak\n\nName,Thickness,Width,Gauge_Length\nSize Unit:,mm,mm,mm\n1 _ 1,3.00,12.50,50.00\n"
        "\n1 _ 1\nTime,Force,Stroke,Ext.1\nsec,N,mm,mm\n"
    )
    return head + _rows(time, force, travel, 50 * strain), {}


def shimadzu_in_japanese(time, travel, force, strain):
    keys = {"width": 12.5, "thickness": "0.3 cm", "gauge_length": 50}
    return "時間,試験力,ストローク,伸び計1\nsec,kN,mm,mm\n" + _rows(time, force / 1e3, travel, 50 * strain), keys


def mts(time, travel, force, strain):
    head = (
        "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n\nData Acquisition\t\t\tTime:\t61.2\tSec\t1/5/2021 10:02:11 AM\n"
        "Time\tAxial Displacement\tAxial Force\tAxial Strain\nSec\tmm\tkN\tmm/mm\n"
    )
    return head + _rows(time, travel, force / 1e3, strain, separator="\t"), {"diameter": (150 / np.pi) ** 0.5}


def in_french(time, travel, force, strain):
    head = "Section initiale : 37,5 mm²\nTemps (s);Déplacement (mm);Charge (daN);Déformation (%)\n"
    return head + _rows(time, travel, force / 10, 100 * strain, separator=";").replace(".", ","), {}


def in_russian(time, travel, force, strain):
    return "Напряжение, МПа;Деформация, %;Время, с\n" + _rows(force / 37.5, 100 * strain, time, separator=";"), {}


def crosshead_only(time, travel, force, strain):
    head = "Area (mm2),37.5\nParallel length (mm),75\nTime (s),Crosshead (mm),Load (N),Extensometer (mm)\n"
    return head + _rows(time, travel, force, 0 * strain), {}


MACHINES = [
    *(instron, bluehill_universal, zwick, zwick_in_stress, shimadzu, shimadzu_in_japanese, mts),
    *(in_french, in_russian, crosshead_only),
]


@pytest.mark.slow
@pytest.mark.parametrize("machine", MACHINES)
@settings(max_examples=6, phases=UNSHRUNK)
@given(st.integers(0, 2**32), st.sets(st.sampled_from(FAULTS[:-2])))
def test_an_export_gives_the_clean_curve(tmp_path, machine, seed, faults):
    metal = random_metal(np.random.default_rng(seed))
    strain, stress = recorded(metal, faults, np.random.default_rng(seed), 300)
    travel = 75 * recorded(metal, faults, np.random.default_rng(seed), 300, slope=0.2)[0]
    text, keys = machine(0.1 * np.arange(len(strain)), travel, 37.5 * stress, strain)
    (tmp_path / "test.csv").write_text(text, encoding="utf-8")
    found = material(metal, {"file": "test.csv", **keys}, tmp_path)
    assert misfit(found, metal) < (0.015 if "noise" in faults else 0.005)
    assert (found.curve_strain == "crosshead") == (machine is crosshead_only)
    assert {warning.kind for warning in found.readings[0].warnings} <= {"corrected", "skipped"}
    again = validate(MaterialSection, as_data(found))
    assert (again, again.flow) == (found, found.flow)
