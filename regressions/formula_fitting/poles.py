"""Whether a formula has a value all over its range."""

import ast

import numpy as np

from regressions.axes import Axis, Floats
from regressions.formula import values_of
from spelling.formulas import parse_formula


def _divisors(text: str) -> list[str]:
    """Each part that makes a pole where it is zero."""
    parts = []
    for node in ast.walk(parse_formula(text).tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
            parts.append(ast.unparse(node.right))
        elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
            if not isinstance(node.right, ast.Constant):  # so it may be negative; while it is not, this part is 1
                parts.append(f"({ast.unparse(node.left)})^min(1, max(0, -1e9*({ast.unparse(node.right)})))")
        elif isinstance(node, ast.Call) and (name := ast.unparse(node.func)) in ("tan", "tand"):
            parts.append(f"{name.replace('tan', 'cos')}({ast.unparse(node.args[0])})")
    return list(dict.fromkeys(parts))


def require_no_pole(text: str, axes: tuple[Axis, ...], x: Floats) -> None:
    """`x` covers the range densely. From the least of each divisor there, a search goes on to its true least."""
    from scipy.optimize import minimize

    values_of(text, axes, x)
    for divisor in _divisors(text):
        values = values_of(divisor, axes, x)
        scale, start = values[np.abs(values).argmax()], x[np.abs(values).argmin()]

        def share(unit: Floats, divisor: str = divisor, scale: float = scale) -> float:
            return float(values_of(divisor, axes, unit[None])[0] / scale)

        if np.ptp(values):
            found = minimize(share, start, bounds=[(0, 1)] * len(axes), tol=1e-15)
            if (values / scale).min() <= 0 or found.fun <= 1e-4 * abs(share(start)):
                where = ", ".join(f"{a.name} = {a.from_unit(u):.4g}" for a, u in zip(axes, start, strict=True))
                raise ValueError(f"the formula has a pole inside the range, near {where}")
