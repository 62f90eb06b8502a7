import sys
import tomllib
import tracemalloc

import psutil
import pytest

from geometries import CenterCrackPlate, memory
from geometries.parts.corners import Corner, sides_of
from geometries.parts.figure import Figure
from geometries.parts.part import Part
from geometries.specimens import declared
from studies import parse_case
from studies.sections.first_case import first_case

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
GB = 2**30
PLATE = CenterCrackPlate(100, 200, 30, "plane-stress")


@pytest.mark.parametrize(("name", "field", "flag"), [("RLIMIT_AS", "vms", "-v"), ("RLIMIT_DATA", "data", "-d")])
def test_a_mesh_past_the_limit_of_the_process_is_refused(name, field, flag):
    import resource

    kind = getattr(resource, name)
    before = resource.getrlimit(kind)
    resource.setrlimit(kind, (getattr(psutil.Process().memory_info(), field) + GB // 2, before[1]))
    try:
        with pytest.raises(ValueError, match=rf"\(ulimit {flag}\) leaves 0\.(49|50) GB"):
            PLATE.model(6)
    finally:
        resource.setrlimit(kind, before)


@pytest.mark.parametrize(
    ("membership", "root", "system", "files"),
    [
        ("0::/", "/", "cgroup2 cgroup2 rw", {"memory.max": GB}),
        ("0::/job/task", "/", "cgroup2 cgroup2 rw", {"job/memory.max": GB, "job/task/memory.max": "max"}),
        ("0::/job/task", "/", "cgroup2 cgroup2 rw", {"job/memory.max": 2 * GB, "job/task/memory.max": GB}),
        ("4:memory:/docker/a:b\n0::/", "/docker/a:b", "cgroup cgroup rw,memory", {"memory.limit_in_bytes": GB}),
        (
            "5:cpu:/other\n4:blkio,memory:/job/task",
            "/",
            "cgroup cgroup rw,blkio,memory",
            {"job/memory.limit_in_bytes": GB, "job/task/memory.limit_in_bytes": 2**63 - 4096}
            | {"other/memory.limit_in_bytes": 1},
        ),
    ],
)
def test_the_least_limit_of_the_control_groups_counts(tmp_path, monkeypatch, membership, root, system, files):
    monkeypatch.setattr(memory, "PROCESS", tmp_path)
    (tmp_path / "cgroup").write_text(f"{membership}\n")
    mounts = f"23 1 8:1 / / rw - ext4 /dev/sda1 rw\n36 23 0:33 {root} {tmp_path}/tree rw shared:9 - {system}\n"
    (tmp_path / "mountinfo").write_text(mounts)
    for name, limit in files.items():
        (tmp_path / "tree" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "tree" / name).write_text(f"{limit}\n")
    assert list(memory._group_limits()).count(GB) == 1 and min(memory._group_limits()) == GB
    with pytest.raises(ValueError, match=r"\(cgroup\) leaves 0\.\d\d GB"):
        PLATE.model(8)


def test_without_control_groups_the_machine_is_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "PROCESS", tmp_path)
    assert memory.allowance() == (psutil.virtual_memory().total, "this machine has")


@pytest.mark.parametrize("refinement", [1000, 1e6])
@pytest.mark.parametrize("kind", [*declared(), "part"])
def test_a_huge_refinement_is_refused_before_anything_large_is_made(kind, refinement):
    if kind == "part":
        outline = sides_of([Corner(z) for z in (0j, 10 + 0j, 10 + 20j, 20j)], closed=True)
        crack = sides_of([Corner(10j), Corner(3 + 10j)], closed=False)
        specimen = Part(Figure(outline, cracks={"crack": crack}), "plane-strain")
    else:
        specimen = parse_case(tomllib.loads(first_case(declared()[kind]))).specimen.build()
    specimen.model(0.5)  # so that what it imports is not counted
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"lower the refinement|refinement must be between 0\.25 and 20,"):
            specimen.model(refinement)
        assert tracemalloc.get_traced_memory()[1] < 2**24
    finally:
        tracemalloc.stop()
