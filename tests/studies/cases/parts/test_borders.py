"""J in domains that cross a border between materials, against the energy that a longer crack releases."""

from dataclasses import replace

import pytest

from fem.analysis.settings import Settings
from fem.measures.tips.measure import Tips
from fem.plane_cracks import PlaneCrack
from fem.solver.body import Body
from studies import parse_case, run_case

STEEL = {"youngs_modulus": 206e3, "poisson_ratio": 0.3, "thermal_expansion": 1.2e-5}
SOFT = {"youngs_modulus": 70e3, "poisson_ratio": 0.34, "thermal_expansion": 2.3e-5}
# The crack runs along y = 0 from x = 0 to about 10, in a body 25 wide.
WELDS = {
    "parallel": {"outline": [[-1, -1], [26, -1], [26, 1.5], [-1, 1.5]]},
    "bevelled": {"outline": [[-1, -0.5], [26, -5], [26, 5], [-1, 0.5]]},
    "crossed": {"outline": [[-12, -21], [-7, -21], [32, 21], [27, 21]]},
    "round": {"centre": [10.5, 0.5], "radius": 2.5},
}


def pulled(weld, base, filler, crack=10, stretch=0.02, load=None, state="plane-strain"):
    """Its ends are moved, so that the energy released is the fall in the work that it holds."""
    outline = [{"at": [0, -20], "edge": "bottom"}, [25, -20], {"at": [25, 20], "edge": "top"}, [0, 20]]
    specimen = {"kind": "part", "state": state, "outline": outline, "cracks": [{"points": [[0, 0], [crack, 0]]}]}
    specimen["regions"] = [{"name": "weld", **WELDS[weld]}]
    specimen["supports"] = [{"set": "bottom", "fix": "y"}, {"set": "top", "fix": "y", "displacement": [0, stretch]}]
    return parse_case({"specimen": specimen, "material": base, "materials": {"weld": filler}, "load": load or {}})


def solved(case, refinement=1.0):
    settings, weld = Settings(refinement, estimate_error=False), {"weld": case.laws["weld"]}
    crack = PlaneCrack(case.part, case.material.build(), settings, weld)
    return crack.solve({"factor": 1, **case.first})[0]


def wide_bands(step):
    """J of domains that reach the outline, as those of a user's own mesh do."""
    body = step.fields.body
    wide = replace(body.model, tips=[replace(tip, confined=False) for tip in body.model.tips])
    return Tips(Body(wide, body.material, {"weld": body.materials["weld"]})).J_by_band(step.fields.state)[0]


def work(step):
    return step.fields.body.space.weights.ravel() @ step.fields.state.work_density


@pytest.mark.parametrize("load", [{}, {"temperature": "-40 - 2*x"}], ids=["pulled", "chilled"])
@pytest.mark.parametrize("weld", WELDS)
def test_every_domain_of_an_elastic_body_gives_the_energy_released(weld, load):
    shorter, step, longer = (solved(pulled(weld, STEEL, SOFT, crack, load=load)) for crack in (9.7, 10, 10.3))
    released = (work(shorter) - work(longer)) / 0.6
    assert wide_bands(step) == pytest.approx(released, rel=0.005)
    assert step.J_elastic == pytest.approx(released, rel=0.005)


@pytest.mark.parametrize("state", ["plane-stress", "axisymmetric"])
def test_every_domain_agrees_with_K_where_pressed_faces_cross_a_border(state):
    case = pulled("crossed", STEEL, SOFT, load={"residual_stress": "100 + 5*x"}, state=state)
    step = solved(case)
    assert wide_bands(step) == pytest.approx(step.J_elastic, rel=0.005)


@pytest.mark.parametrize(("weld", "strength"), [("parallel", 300), ("bevelled", 600), ("crossed", 300), ("round", 600)])
def test_J_of_a_mismatched_weld_that_yields_is_the_energy_released(weld, strength):
    base, filler = (STEEL | {"yield_stress": each, "hardening_ratio": 0.02} for each in (450, strength))
    shorter, step, longer = (solved(pulled(weld, base, filler, crack, 0.12), 0.7) for crack in (9.5, 10, 10.5))
    assert step.plastic_zone > 2 * step.frame.own_clearance
    assert pytest.approx(work(shorter) - work(longer), rel=0.02) == step.J


@pytest.mark.slow
def test_a_narrow_weld_of_nearly_the_same_metal_leaves_J_alone_and_is_no_ligament():
    def metal(strength):
        return STEEL | {"yield_stress": strength, "hardening_exponent": 10, "alpha": 412 / strength}

    bottom = [[-56, 0], {"at": [-51, 0], "edge": "rollers"}, [-49, 0], {"at": [49, 0], "edge": "rollers"}, [51, 0]]
    outline = [*bottom, [56, 0], [56, 25], {"at": [1, 25], "edge": "middle"}, [-1, 25], [-56, 25]]
    specimen = {"kind": "part", "state": "plane-strain", "thickness": 25, "outline": outline}
    specimen["cracks"] = [{"points": [[0, 0], [0, 12.5]]}]
    specimen["loads"] = [{"set": "middle", "force": [0, -1000]}, {"set": "rollers", "force": [0, 1000]}]
    specimen["regions"] = [{"name": "weld", "outline": [[-0.6, -1], [0.6, -1], [0.6, 26], [-0.6, 26]]}]
    case = {"specimen": specimen, "material": metal(450), "materials": {"weld": metal(450.045)}, "load": {"factor": 30}}
    result = run_case(parse_case(case | {"solver": {"refinement": 0.6, "estimate_error": False}}), "solve")
    assert result.data["steps"][0]["J"] == pytest.approx(70.0, rel=0.01)  # as without the weld
    assert "j-dominance" not in [warning.kind for warning in result.warnings]
    assert parse_case(case).part.tip_clearances == pytest.approx([12.5])
