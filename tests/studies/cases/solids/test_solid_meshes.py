"""A user's solid mesh: our own exports, and meshes that Gmsh writes."""

import numpy as np
import pytest

import cracktip as ct
from geometries.meshing.session import gmsh_model

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
ELASTIC = ct.Elastic(2e5, 0.3)


def K_along(found):
    return np.array([point.K_I for point in found[-1].front])


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["inp", "msh"])
def test_our_own_exports_read_back(tmp_path, examples, suffix):
    plate = ct.SurfaceCrackPlate(100, 200, 10, 4, 6)
    ct.export(plate, ELASTIC, stress=100, refinement=0.6, out=tmp_path)
    keys = {
        "cracks": [{"faces": "crack"}],
        "supports": [{"set": "middle", "fix": "x"}],
        "loads": [{"set": "end", "pressure": -100}],
    }
    deepest = ct.solve(ct.Mesh(file=tmp_path / f"surface-crack.{suffix}", state="solid", **keys), ELASTIC)[0].front[-1]
    assert abs(deepest.K_I / ct.predict(plate, ELASTIC, stress=100).K_I[0] - 1) < deepest.K_I_error < 0.02

    ct.export(examples / "solid.toml", refinement=0.6, out=tmp_path)
    mesh = ct.Mesh(
        file=tmp_path / f"solid.{suffix}",
        state="solid",
        loads=[{"set": end, "pressure": -100} for end in ("top", "bottom")],
    )
    read, drawn = (
        K_along(ct.solve(*body, estimate_error=False)) for body in ((mesh, ELASTIC), (examples / "solid.toml",))
    )
    assert [read.min(), read.max()] == pytest.approx([drawn.min(), drawn.max()], rel=0.04)


def slab(path, bricks, order):
    """Half of an edge-cracked plate, 50 wide with a crack of 15, extruded into bricks or wedges."""
    with gmsh_model({"Mesh.ElementOrder": order, "Mesh.RecombineAll": bricks, "Geometry.AutoCoherence": 1}) as gmsh:
        geo = gmsh.model.geo
        points = [
            geo.addPoint(x, y, 0, size)
            for x, y, size in ((0, 0, 5), (15, 0, 0.7), (50, 0, 8), (50, 100, 25), (0, 100, 25))
        ]
        lines = [geo.addLine(points[i - 1], points[i]) for i in (1, 2, 3, 4, 0)]
        face = geo.addPlaneSurface([geo.addCurveLoop(lines)])
        far, body, crack, _, _, top, _ = geo.extrude([(2, face)], 0, 0, 30, [3], recombine=True)
        geo.synchronize()
        for name, (dimension, *tags) in {"crack": crack, "top": top, "walls": (*far, face), "body": body}.items():
            gmsh.model.addPhysicalGroup(dimension, tags, name=name)
        gmsh.model.mesh.generate(3)
        gmsh.option.setNumber("Mesh.SaveGroupsOfNodes", 1)
        gmsh.write(str(path))
    keys = {
        "cracks": [{"faces": "crack"}],
        "supports": [{"set": "walls", "fix": "z"}],
        "loads": [{"set": "top", "pressure": -100}],
    }
    return ct.Mesh(file=path, state="solid", **keys)


@pytest.mark.parametrize(("suffix", "bricks", "order"), [("msh", 0, 2), ("msh", 1, 1), ("inp", 0, 1), ("inp", 1, 2)])
def test_bricks_and_wedges_of_either_order(tmp_path, suffix, bricks, order):
    found = ct.solve(slab(tmp_path / f"slab.{suffix}", bricks, order), ELASTIC, estimate_error=False)
    plane = ct.predict(ct.EdgeCrackPlate(50, 200, 15, "plane-strain"), ELASTIC, stress=100).K_I[0]
    assert K_along(found) == pytest.approx(plane, rel=0.015)


def test_a_mesh_in_the_wrong_state_or_with_no_crack(tmp_path, examples):
    mesh = slab(tmp_path / "slab.msh", 0, 1)
    with pytest.raises(ValueError, match='write state = "solid"'):
        ct.Mesh(file=tmp_path / "slab.msh", state="plane-strain", tips=[{"position": [0, 0]}])
    with pytest.raises(ValueError, match="no solid elements"):
        mesh.at(file=examples / "slanted-crack.msh")
    with pytest.raises(ValueError, match="no two sides lie on each other"):
        ct.solve(mesh.at(cracks=None), ELASTIC)
