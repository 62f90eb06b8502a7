"""Plane meshes as Gmsh and Abaqus write them. Nothing here knows of a case file, and no file is handed to Gmsh."""

from collections.abc import Sequence
from pathlib import Path

from studies.readers.meshes.contents import MeshFile, read_bytes
from studies.readers.meshes.deck import read_deck
from studies.readers.meshes.msh import read_msh
from studies.schema.section import naming

__all__: list[str] = []


def read_mesh(path: Path, instances: Sequence[str] = ()) -> MeshFile:
    """`instances` are those of a deck that are to be solved; by default all."""
    with naming(path):
        raw = read_bytes(path)
        if path.suffix.lower() == ".msh":
            if instances:
                raise ValueError("`instances` is for an Abaqus deck, and this is a Gmsh file")
            return read_msh(path, raw)
        if path.suffix.lower() == ".inp":
            return read_deck(path, raw, instances)
        raise ValueError("a mesh must be a Gmsh .msh or an Abaqus .inp file")
