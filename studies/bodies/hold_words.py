"""Supports and loads on named boundaries, in words."""

from geometries.holding import Held, Loaded


def held_words(support: Held) -> str:
    words = {0.0: "in x", 90.0: "in y", "both": "in x and y", "normal": "along its normal"}
    text = f"'{support.nodes}' is held {words.get(support.direction) or f'at {support.direction:g}°'}"
    x, y = support.displacement
    return f"{text}, and moved by ({x:g}, {y:g}) mm" if x or y else text


def loaded_words(load: Loaded, state: str) -> str:
    x, y = load.value
    size = f"{x:g}" if load.kind in ("pressure", "moment") else f"({x:g}, {y:g})"
    spread = "on the whole ring" if state == "axisymmetric" else "per mm of thickness"
    unit = {"pressure": "MPa", "traction": "MPa", "moment": f"N·mm {spread}"}.get(load.kind, f"N {spread}")
    return f"'{load.nodes}': {load.kind} of {size} {unit}"
