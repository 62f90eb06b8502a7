from .bodies import (
    ButtJoint,
    CenterCrackPlate,
    CompactTension,
    CornerJoint,
    Cruciform,
    EdgeCrackPlate,
    FilletWeld,
    KTable,
    LapJoint,
    Mesh,
    NotchField,
    Part,
    Pipe,
    SurfaceCrackPlate,
    ThreePointBend,
    TJoint,
    VNotchPlate,
)
from .experiments import Study, Table, handbook, regenerate, study, table, verify
from .files import export, init, show
from .functions import check, life, predict, solve
from .laboratory import Calibration, Count, Reduction, calibrate, count, reduce
from .laws import FormanMettu, Nasgro, Paris, RateTable, TwoStage, Walker
from .materials import Bilinear, Chaboche, Elastic, Material, PerfectlyPlastic, PowerLaw, RambergOsgood, Tabulated
from .results import Caveat, Check, CracktipWarning, Life, OutOfRangeError, Report, Results, SolveError
from .steps import CrackStep, FrontStep, NotchStep

__all__ = [
    "Bilinear", "ButtJoint", "Calibration", "Caveat", "CenterCrackPlate", "Chaboche", "Check", "CompactTension",
    "CornerJoint", "Count", "CrackStep", "CracktipWarning", "Cruciform", "EdgeCrackPlate", "Elastic", "FilletWeld",
    "FormanMettu", "FrontStep", "KTable", "LapJoint", "Life", "Material", "Mesh", "Nasgro", "NotchField", "NotchStep",
    "OutOfRangeError", "Paris", "Part", "PerfectlyPlastic", "Pipe", "PowerLaw", "RambergOsgood", "RateTable",
    "Reduction", "Report", "Results", "SolveError", "Study", "SurfaceCrackPlate", "TJoint", "Table", "Tabulated",
    "ThreePointBend", "TwoStage", "VNotchPlate", "Walker", "calibrate", "check", "count", "export", "handbook", "init",
    "life", "predict", "reduce", "regenerate", "show", "solve", "study", "table", "verify",
]  # fmt: skip
