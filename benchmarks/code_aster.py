"""Running a model in Code_Aster, whose `run_aster` must be on the path (conda-forge: code-aster)."""

import json
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fem import Bilinear
from fem.materials.base import Material
from fem.solver.loads import nodal_forces
from geometries.mesh import Floats
from geometries.model import Model

CELLS = {8: "QUAD8", 10: "TETRA10", 20: "HEXA20"}
BRICK = [*range(12), *range(16, 20), *range(12, 16)]  # its upright edges come before its top ones
# With fewer integration points, as `3D_SI`, it does not converge on our collapsed bricks.
MODELLING = {"plane-strain": "D_PLAN_SI", "plane-stress": "C_PLAN_SI", "solid": "3D"}
COMMANDS = """
import json, time
import numpy as np
DEBUT()
given = json.load(open("{folder}/given.json"))
mesh = LIRE_MAILLAGE(FORMAT="ASTER", UNITE=20, VERI_MAIL=_F(VERIF="NON"))  # which would refuse collapsed bricks
start = time.perf_counter()
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE="MECANIQUE", MODELISATION=given["modelling"]))
metal = DEFI_MATERIAU(**given["metal"])
field = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", MATER=metal))
held = AFFE_CHAR_CINE(MODELE=model, MECA_IMPO=given["held"])
forces = AFFE_CHAR_MECA(MODELE=model, FORCE_NODALE=given["forces"])
ramp = DEFI_FONCTION(NOM_PARA="INST", VALE=(0, 0, 1, 1))
common = dict(MODELE=model, CHAM_MATER=field, SOLVEUR=given["solver"])
loads = _F(CHARGE=held), _F(CHARGE=forces, FONC_MULT=ramp)
if "ECRO_LINE" in given["metal"]:
    times = DEFI_LIST_INST(DEFI_LIST=_F(VALE=[0, *given["shares"]]))
    result = STAT_NON_LINE(
        **common,
        EXCIT=loads,
        COMPORTEMENT=_F(RELATION="VMIS_ISOT_LINE"),
        INCREMENT=_F(LIST_INST=times),
        NEWTON=_F(REAC_ITER=1, PREDICTION=given["prediction"]),
        CONVERGENCE=_F(RESI_GLOB_RELA=1e-4, ITER_GLOB_MAXI=30),
        ARCHIVAGE=_F(INST=1.0),
    )
else:
    result = MECA_STATIQUE(**common, EXCIT=loads, INST=1.0, OPTION="SANS")
seconds = time.perf_counter() - start
last = result.getField("DEPL", result.getLastIndex()).toSimpleFieldOnNodes()
np.savez("{folder}/found.npz", seconds=seconds, displacement=last.toNumpy()[0])
FIN()
"""


@dataclass(frozen=True)
class Choices:
    """Those of its ordinary settings that decide its speed."""

    solver: str = "MULT_FRONT"
    threads: int = 1
    prediction: str = "TANGENTE"


def _mesh_text(model: Model, groups: dict[str, list[int]]) -> str:
    mesh = model.mesh
    lines = [f"COOR_{mesh.dimension}D"]
    lines += [f"N{number} " + " ".join(f"{x:.15e}" for x in point) for number, point in enumerate(mesh.points)]
    lines += ["FINSF", CELLS[mesh.cells.shape[1]]]
    for number, cell in enumerate(mesh.cells[:, BRICK] if mesh.cells.shape[1] == 20 else mesh.cells):
        lines += [f"M{number}", *(f"N{node}" for node in cell)]  # it reads only 80 columns
    for name, nodes in groups.items():
        lines += ["FINSF", "GROUP_NO", name, *(f"N{node}" for node in nodes)]
    return "\n".join([*lines, "FINSF", "FIN", ""])


def _complaint(log: str) -> str:
    """The words in the first box of an error."""
    box = re.search(r"<(?:EXCEPTION|F|E|S)>(.*?)╚", log, re.DOTALL)
    return " ".join((box[1] if box else log[-300:]).replace("║", " ").split())[:300]


def run_aster(
    model: Model, material: Material, levels: Floats, choices: Choices, most_seconds: float
) -> tuple[Floats, float]:
    """Under rows of load amplitudes that rise together: the last displacements, and the seconds from mesh to those.

    A run that fails, or takes longer than `most_seconds`, is a RuntimeError.
    """
    if (program := shutil.which("run_aster")) is None:
        raise SystemExit("run_aster is not on the path. conda-forge has it in code-aster")
    forces = np.tensordot(levels[-1], [nodal_forces(model, load) for load in model.loads.values()], 1)
    loaded = np.flatnonzero(forces.any(axis=1)).tolist()
    groups = {f"S{number}": support.nodes.tolist() for number, support in enumerate(model.supports)}
    metal = {"ELAS": {"E": material.youngs_modulus, "NU": material.poisson_ratio}}
    if isinstance(material, Bilinear):
        metal["ECRO_LINE"] = {"SY": material.yield_stress, "D_SIGM_EPSI": material.tangent_modulus}
    solvers = {"MULT_FRONT": {}, "MUMPS": {"RESI_RELA": -1.0}, "GCPC": {"PRE_COND": "LDLT_SP"}}
    given = {
        "modelling": MODELLING[model.state],
        "metal": metal,
        "held": [{"GROUP_NO": f"S{n}", "D" + "XYZ"[each.component]: 0.0} for n, each in enumerate(model.supports)],
        "forces": [{"GROUP_NO": f"F{n}"} | dict(zip(("FX", "FY", "FZ"), forces[n], strict=False)) for n in loaded],
        "shares": (np.linalg.norm(levels, axis=1) / np.linalg.norm(levels[-1])).tolist(),
        "solver": {"METHODE": choices.solver, **solvers[choices.solver]},
        "prediction": choices.prediction,
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "given.json").write_text(json.dumps(given))
        Path(folder, "job.mail").write_text(_mesh_text(model, groups | {f"F{node}": [node] for node in loaded}))
        Path(folder, "job.comm").write_text(COMMANDS.format(folder=folder))
        settings = f"P time_limit 86400\nP memory_limit 12000\nP ncpus {choices.threads}\n"
        Path(folder, "job.export").write_text(f"{settings}F comm job.comm D 1\nF mail job.mail D 20\n")
        command = ["timeout", str(most_seconds), program, "job.export", "--workdir", f"{folder}/work"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if not Path(folder, "found.npz").exists():
            raise RuntimeError(
                f"it was stopped after {most_seconds:.0f} s" if run.returncode == 124 else _complaint(run.stdout)
            )
        with np.load(Path(folder, "found.npz")) as found:
            return found["displacement"][:, : model.mesh.dimension], float(found["seconds"])
