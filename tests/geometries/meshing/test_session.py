"""Gmsh is one global state, so each test of what meshing does to a process runs in a new one."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from geometries.meshing.gmsh_elsewhere import _idle, gmsh_elsewhere

PRELUDE = '''
import hashlib, sys
from geometries import CenterCrackPlate, CompactTension

def ours():
    specimens = CenterCrackPlate(100, 200, 30, "plane-stress"), CompactTension(50, 25, 25, "plane-strain")
    meshes = [specimen.model(0.5).mesh for specimen in specimens]
    return hashlib.sha256(b"".join(mesh.points.tobytes() + mesh.cells.tobytes() for mesh in meshes)).hexdigest()

def draw(gmsh):
    """With no sizes given, the mesh follows from the bounding box."""
    gmsh.initialize(interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.add("mine")
    gmsh.model.occ.addDisk(0, 0, 0, 50, 30)
    gmsh.model.occ.synchronize()

def theirs(gmsh):
    gmsh.model.mesh.generate(2)
    return hashlib.sha256(gmsh.model.mesh.getNodes()[1].tobytes()).hexdigest()
'''
posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals and fork")


def run(script, **variables):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])} | variables
    return subprocess.check_output([sys.executable, "-c", PRELUDE + script], env=environment, text=True).split()


@pytest.fixture(scope="module")
def alone():
    """Our meshes and the caller's, each from a process that makes no other."""
    return run("print(ours())") + run("import gmsh; draw(gmsh); print(theirs(gmsh))")


def test_a_callers_options_callbacks_and_configuration_do_not_reach_our_meshes(alone, tmp_path):
    (tmp_path / ".gmsh-options").write_text("Mesh.RandomFactor = 1e-3; Mesh.MinimumCirclePoints = 60;\n")
    script = """
print(ours())
import gmsh
draw(gmsh)
assert gmsh.option.getNumber("Mesh.MinimumCirclePoints") == 60
options = {"Geometry.ScalingFactor": 1e-3, "Geometry.Tolerance": 0.1, "Mesh.ElementOrder": 3}
for name, value in options.items():
    gmsh.option.setNumber(name, value)
gmsh.model.mesh.setSizeCallback(lambda *where: 0.5)
print(ours())
assert options == {name: gmsh.option.getNumber(name) for name in options}
assert (gmsh.model.getCurrent(), gmsh.model.list()) == ("mine", ["", "mine"])
"""
    assert run(script, GMSH_HOME=str(tmp_path)) == [alone[0]] * 2


def test_our_meshing_does_not_change_the_callers_next_mesh(alone):
    assert run("print(ours()); import gmsh; draw(gmsh); ours(); print(theirs(gmsh))") == alone


@posix
@pytest.mark.parametrize("mesh", ["ours()", "ThreadPoolExecutor().submit(ours).result()"])
def test_signals_locale_limits_and_environment_are_left_as_they_were(mesh):
    script = f"""
import locale, os, resource, signal, subprocess
from concurrent.futures import ThreadPoolExecutor

def state():
    variables = sorted(subprocess.check_output(["env"]).splitlines())
    return locale.setlocale(locale.LC_ALL), resource.getrlimit(resource.RLIMIT_STACK), variables

signal.signal(signal.SIGTERM, lambda *_: print("handled"))
signal.signal(signal.SIGHUP, signal.SIG_IGN)
before = state()
{mesh}
assert state() == before
signal.raise_signal(signal.SIGTERM)
signal.raise_signal(signal.SIGHUP)
reading, writing = os.pipe()
os.close(reading)
try:
    os.write(writing, b"x")
except BrokenPipeError:
    print("survived")
"""
    assert run(script) == ["handled", "survived"]


@posix
def test_a_dead_child_does_not_end_a_caller_who_uses_gmsh():
    """Starting Gmsh makes a write to a broken pipe fatal."""
    script = """
import gmsh, watching
gmsh.initialize()
child = watching.Child()
child.process.kill()
child.process.wait()
child.send("os:getpid")
try:
    child.receive()
except watching.CrashError:
    print("survived")
"""
    assert run(script) == ["survived"]


@posix
def test_threads_and_forks_each_get_the_same_mesh(alone):
    script = """
import multiprocessing
from concurrent.futures import ThreadPoolExecutor

def in_threads():
    with ThreadPoolExecutor(2) as pool:
        print(*[future.result() for future in [pool.submit(ours), pool.submit(ours)]], flush=True)

in_threads()
import gmsh
in_threads()
fork = multiprocessing.get_context("fork").Process(target=in_threads)
fork.start()
last = ours()
fork.join()
print(last)
"""
    assert run(script) == [alone[0]] * 7


def test_gmshs_errors_and_its_death_in_another_process_are_reported_and_outlived():
    with pytest.raises(Exception, match="Such"), gmsh_elsewhere() as gmsh:
        gmsh.option.getNumber("No.Such")
    with pytest.raises(OSError, match=r"process ended in model\.add"), gmsh_elsewhere() as gmsh:
        gmsh._child.process.kill()
        gmsh.model.add("lost")
    for _ in range(2):
        with gmsh_elsewhere() as gmsh:
            assert gmsh.model.geo.addPoint(0, 0, 0) == 1
        _idle[-1].process.kill()
        _idle[-1].process.wait()


@posix
@pytest.mark.parametrize("lifted", [False, True])
def test_a_system_that_refuses_to_set_the_stack_limit_still_meshes(lifted):
    """As macOS may. The limit is set back only if Gmsh has lifted it, which it does to a low one."""
    script = f"""
import resource

most = resource.getrlimit(resource.RLIMIT_STACK)[1]
resource.setrlimit(resource.RLIMIT_STACK, (2**22 if {lifted} else most, most))

def refuse(*_):
    print("asked")
    raise ValueError("current limit exceeds maximum limit")

resource.setrlimit = refuse
ours()
print("meshed")
"""
    assert run(script) == ["asked"] * lifted + ["meshed"]
