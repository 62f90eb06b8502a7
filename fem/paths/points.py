"""The points of each tip's path, with their errors."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from approximating.interpolation import monotone
from fem.measures.base import MINOR
from fem.paths.stations import MEASURED
from fem.paths.stepping import size_of
from fem.paths.tracing import Trace
from geometries.mesh import Floats


def along(progress: Floats, values: ArrayLike) -> Callable[[ArrayLike], Floats]:
    """A monotone cubic through values at stations, which keeps its end values beyond them."""
    known = np.asarray(values, dtype=float)
    if len(progress) == 1:
        return lambda at: np.broadcast_to(known[0], np.shape(at) + known.shape[1:])
    curve = monotone(progress, known)
    return lambda at: np.asarray(curve(np.clip(at, progress[0], progress[-1])))


def _columns(trace: Trace, tip: int) -> dict[str, Floats]:
    tracks, drives = [each.tracks[tip] for each in trace.stations], [each.drives[tip] for each in trace.stations]
    return {
        "extension": np.array([track.length for track in tracks]),
        "x": np.array([track.tip.real for track in tracks]),
        "y": np.array([track.tip.imag for track in tracks]),
        "kink_angle": np.degrees([drive.angle for drive in drives]),
        **{name: np.array([drive.values[name] for drive in drives]) for name in MEASURED},
    }


def path_points(trace: Trace, second: Trace | None, tip: int) -> dict[str, Floats]:
    """Columns with a row for each station. Errors are relative, but `position_error` is in mm; NaN if not known.

    Each is that of the station's own mesh, plus the difference from the `second` trace at the same progress. Past the
    end of that trace the last difference is kept.
    """
    own, progress = _columns(trace, tip), trace.progress
    changes = dict.fromkeys(own, np.full(len(progress), math.nan))
    if second is not None:
        last = np.flatnonzero(progress <= 1.0001 * second.progress[-1])[-1]
        shared = np.minimum(np.arange(len(progress)), last)
        for name, values in _columns(second, tip).items():
            changes[name] = np.abs(along(second.progress, values)(progress) - own[name])[shared]
    errors = {"position_error": np.maximum.accumulate(np.hypot(changes["x"], changes["y"]))}
    sizes = np.array([size_of(each, each.tracks[tip]) for each in trace.stations])
    for name in MEASURED:
        least = MINOR * np.hypot(own["K_I"], own["K_II"]) / (np.sqrt(math.pi * sizes) if name == "T" else 1)
        margins = np.array([each.drives[tip].margins[name] for each in trace.stations])
        scale = np.maximum(np.abs(own[name]), least)
        errors[f"{name}_error"] = (margins + changes[name]) / np.where(scale > 0, scale, math.nan)
    return own | errors
