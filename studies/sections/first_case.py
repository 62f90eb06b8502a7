"""A first case of a declared specimen, written from its declaration."""

import json
from dataclasses import MISSING, fields

from geometries.declaration import Declared, keys_of

REST = """
[material]
youngs_modulus = 210000
poisson_ratio = 0.3
# yield_stress = 490      # with these two, the material is bilinear
# tangent_modulus = 2100

[load]
"""
LOADS = {
    "stress": "stress = [50, 100] # MPa",
    "force": "force = [500, 1000] # N",
    "pressure": "pressure = [5, 10] # MPa",
}


def first_case(specimen: type[Declared]) -> str:
    """TOML that `solve` runs. A key that has no example is there as a comment."""
    defaults = {item.name: item.default for item in fields(specimen)}
    rows = [(f"kind = {json.dumps(specimen.kind)}", "")]
    for name, (key, choices) in keys_of(specimen).items():
        remark = key.meaning + (f": {' or '.join(map(json.dumps, choices))}" if choices else "")
        if key.example is not None:
            rows.append((f"{name} = {json.dumps(key.example)}", remark))
        elif defaults[name] is MISSING:
            raise ValueError(f"{specimen.__name__}.{name} has no default, so its Key needs an example")
        elif defaults[name] is None:
            rows.append((f"# {name} = ...", f"{remark} (by default, {key.default})" if key.default else remark))
        else:
            rows.append((f"# {name} = {json.dumps(defaults[name])}", remark))
    width = max(len(setting) for setting, _ in rows)
    lines = [
        f"# {specimen.title}. Bare numbers are in N, mm, MPa and degrees.",
        f"# Run: cracktip solve {specimen.kind}.toml",
        "",
        "[specimen]",
        *(f"{setting:{width}} # {remark}" if remark else setting for setting, remark in rows),
    ]
    return "\n".join(lines) + f"\n{REST}{LOADS[specimen.load]}\n"
