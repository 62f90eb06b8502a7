"""Specimens, each with the Gmsh script that meshes it."""

from geometries.declaration import documented
from geometries.solids.specimens.pipes import PipeEmbeddedCrack, PipeThroughCrack
from geometries.solids.specimens.plates import CornerCrack, EmbeddedCrack
from geometries.solids.specimens.tested import SolidBend, SolidCompact
from geometries.specimens.bend import ThreePointBend
from geometries.specimens.compact import CompactTension
from geometries.specimens.cruciform import Cruciform
from geometries.specimens.fillet_joints import CornerJoint, FilletWeld, TJoint
from geometries.specimens.pipe import Pipe
from geometries.specimens.plates import CenterCrackPlate, EdgeCrackPlate
from geometries.specimens.splice_joints import ButtJoint, LapJoint
from geometries.specimens.surface_crack import SurfaceCrackPlate
from geometries.specimens.v_notch import VNotchPlate

__all__ = [
    "ButtJoint",
    "CenterCrackPlate",
    "CompactTension",
    "CornerCrack",
    "CornerJoint",
    "Cruciform",
    "EdgeCrackPlate",
    "EmbeddedCrack",
    "FilletWeld",
    "LapJoint",
    "Pipe",
    "PipeEmbeddedCrack",
    "PipeThroughCrack",
    "SolidBend",
    "SolidCompact",
    "SurfaceCrackPlate",
    "TJoint",
    "ThreePointBend",
    "VNotchPlate",
]

for _name in __all__:
    globals()[_name].__doc__ = documented(globals()[_name])
