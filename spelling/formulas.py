"""Formulas in a case file: arithmetic and named functions of numbers or arrays.

Python only splits the text into a tree, which is walked here. Nothing is compiled or run, and every number is a float,
so no formula can take long.
"""

import ast
import keyword
import math
import re
import warnings
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from operator import itemgetter

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spelling.hints import nearest
from spelling.numbers import LARGEST, to_number
from spelling.printing import TEXT

Floats = NDArray[np.float64]
LONGEST, DEEPEST = 4000, 100  # letters, and operations within operations
CONSTANTS = {"pi": math.pi}
RESERVED = re.compile(rf"\b(?:{'|'.join(keyword.kwlist)})\b")
OPERATORS: dict[type, Callable[..., Floats]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
IN_RADIANS = {"sin": np.sin, "cos": np.cos, "tan": np.tan}
# Each function, with the fewest and the most arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Floats], int, int]] = {
    **{name: (function, 1, 1) for name, function in IN_RADIANS.items()},
    "sind": (lambda x: np.sin(np.radians(x)), 1, 1),
    "cosd": (lambda x: np.cos(np.radians(x)), 1, 1),
    "tand": (lambda x: np.tan(np.radians(x)), 1, 1),
    "asin": (np.arcsin, 1, 1),
    "acos": (np.arccos, 1, 1),
    "atan": (np.arctan, 1, 1),
    "atan2": (np.arctan2, 2, 2),
    "radians": (np.radians, 1, 1),
    "degrees": (np.degrees, 1, 1),
    "sinh": (np.sinh, 1, 1),
    "cosh": (np.cosh, 1, 1),
    "tanh": (np.tanh, 1, 1),
    "sqrt": (np.sqrt, 1, 1),
    "exp": (np.exp, 1, 1),
    "log": (np.log, 1, 1),
    "log10": (np.log10, 1, 1),
    "erf": (np.vectorize(math.erf, otypes=[float]), 1, 1),
    "erfc": (np.vectorize(math.erfc, otypes=[float]), 1, 1),
    "abs": (np.abs, 1, 1),
    "hypot": (np.hypot, 2, 2),
    "min": (lambda *values: reduce(np.minimum, values), 2, 20),
    "max": (lambda *values: reduce(np.maximum, values), 2, 20),
}


@dataclass(frozen=True, eq=False)
class Formula:
    text: str
    tree: ast.expr
    names: frozenset[str]  # that it needs values of

    def require(self, known: Collection[str]) -> None:
        for name in sorted(self.names.difference(known)):
            others = nearest(name, known) if known else "there are no parameters"
            raise ValueError(f"unknown name '{name}' in {_quoted(self.text)}: {others}")

    def __call__(self, values: Mapping[str, ArrayLike]) -> Floats:
        """Arrays broadcast. A result that is not an ordinary number is refused, with the values that gave it."""
        self.require(values)
        given = {name: np.asarray(values[name], dtype=float) for name in sorted(self.names)}
        with np.errstate(all="ignore"):
            return self._value(self.tree, given)

    def unchecked(self, values: Mapping[str, ArrayLike]) -> Floats:
        """Several times as quick, for a formula of our own. Only an answer that is not finite is looked into."""
        with np.errstate(all="ignore"):
            found = np.asarray(self._function(values), dtype=float)
        return found if math.isfinite(found.sum()) else self(values)

    @cached_property
    def _function(self) -> Callable[[Mapping[str, ArrayLike]], ArrayLike]:
        def of(node: ast.expr) -> Callable[[Mapping[str, ArrayLike]], ArrayLike]:
            if isinstance(node, ast.Name) and node.id in self.names:
                return itemgetter(node.id)
            if isinstance(node, ast.Name | ast.Constant):
                number = self._value(node, {})[()]
                return lambda values: number
            operation, parts = _operation(node)
            first, *others = map(of, parts)
            if len(others) == 1:
                return lambda values: operation(first(values), others[0](values))
            return lambda values: operation(first(values), *[other(values) for other in others])

        return of(self.tree)

    def _value(self, node: ast.expr, given: Mapping[str, Floats]) -> Floats:
        if isinstance(node, ast.Name):
            return np.asarray(given.get(node.id, CONSTANTS.get(node.id)))
        if isinstance(node, ast.Constant):
            return np.asarray(node.value, dtype=float)
        operation, parts = _operation(node)
        arguments = [self._value(part, given) for part in parts]
        plain = isinstance(parts[0], ast.Name | ast.Constant) and not arguments[0].ndim
        if operation in IN_RADIANS.values() and plain and abs(arguments[0]) > math.tau:
            raise ValueError(
                f"{ast.unparse(node)} takes radians, not {arguments[0]:g}: for degrees use sind, cosd or tand"
            )
        result = np.asarray(operation(*arguments))
        if not (np.abs(result).max(initial=0) if result.ndim else abs(float(result))) <= LARGEST:
            *arrays, bad = np.broadcast_arrays(arguments[-1], result, *given.values(), ~(np.abs(result) <= LARGEST))
            last, value, *at = (array.flat[bad.argmax()] for array in arrays)
            fault = "has no real value" if np.isnan(value) or (last == 0 and value < 0) else "is too large"
            fault = "divides by zero" if operation is np.divide and last == 0 else fault
            where = ", ".join(f"{name} = {number:.6g}" for name, number in zip(given, at, strict=True))
            raise ValueError(f"{_quoted(self.text)} {fault}" + (f" at {where}" if where else ""))
        return result


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def _operation(node: ast.expr) -> tuple[Callable[..., Floats], list[ast.expr]]:
    """This is the whitelist."""
    if isinstance(node, ast.BinOp) and type(node.op) in OPERATORS:
        return OPERATORS[type(node.op)], [node.left, node.right]
    if isinstance(node, ast.UnaryOp) and type(node.op) in OPERATORS:
        return OPERATORS[type(node.op)], [node.operand]
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
        if node.func.id not in FUNCTIONS:
            raise ValueError(f"unknown function '{node.func.id}': {nearest(node.func.id, FUNCTIONS)}")
        function, fewest, most = FUNCTIONS[node.func.id]
        if not fewest <= len(node.args) <= most:
            count = f"{fewest} to {most} arguments" if most > fewest else ("one argument", "two arguments")[most - 1]
            raise ValueError(f"{node.func.id} takes {count}")
        return function, node.args
    raise ValueError("a formula may hold only numbers, names, + - * / ^, brackets and named functions")


def _names(node: ast.expr, depth: int = 0) -> set[str]:
    if depth > DEEPEST:
        raise ValueError(f"it is nested more than {DEEPEST} deep")
    if isinstance(node, ast.Name):
        return {node.id} - CONSTANTS.keys()
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float) and not isinstance(node.value, bool):
        if abs(node.value) > LARGEST:
            raise ValueError(f"a number is over {LARGEST:g}")
        return set()
    return {name for part in _operation(node)[1] for name in _names(part, depth + 1)}


def _tree(text: str) -> ast.expr:
    if "#" in text:  # Python would drop what follows
        raise SyntaxError
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text, mode="eval").body


def require_unreserved(name: str) -> None:
    """A table's formula is also exported as a program, in which a parameter keeps its name."""
    if keyword.iskeyword(name):
        raise ValueError(f"'{name}' is a reserved word and cannot name a parameter: call it '{name}_' or another name")


def _refuse_reserved_names(text: str) -> None:
    """Only where such a word stands as a name would: the 'in' of '2 in' is a unit."""
    if words := RESERVED.findall(text):
        _tree(RESERVED.sub(r"\g<0>_", text))
        require_unreserved(words[0])


@lru_cache(maxsize=4096)
def parse_formula(text: str) -> Formula:
    if len(text) > LONGEST:
        raise ValueError(f"the formula {_quoted(text)} is over the limit of {LONGEST} letters")
    plain = " ".join(text.replace("^", "**").replace("−", "-").replace("×", "*").split())
    try:
        _refuse_reserved_names(plain)
        tree = _tree(plain)
        return Formula(text, tree, frozenset(_names(tree)))
    except (SyntaxError, MemoryError, RecursionError) as error:
        deep = not isinstance(error, SyntaxError) or "nested" in str(error)
        cause = f"it is nested more than {DEEPEST} deep" if deep else "write it like '2*w - a/3', without units"
        raise ValueError(f"{_quoted(text)} is not a formula: {cause}") from None
    except ValueError as error:
        raise ValueError(f"{_quoted(text)}: {error}") from None


def _replaced(node: ast.expr, texts: Mapping[str, str]) -> ast.expr:
    if isinstance(node, ast.Name):
        return parse_formula(texts[node.id]).tree if node.id in texts else node
    if isinstance(node, ast.BinOp):
        left, right = _replaced(node.left, texts), _replaced(node.right, texts)
        if isinstance(node.op, ast.Mult | ast.Div) and TEXT(right) == "1":
            return left
        return right if isinstance(node.op, ast.Mult) and TEXT(left) == "1" else ast.BinOp(left, node.op, right)
    if isinstance(node, ast.UnaryOp):
        return ast.UnaryOp(node.op, _replaced(node.operand, texts))
    if isinstance(node, ast.Call):
        return ast.Call(node.func, [_replaced(part, texts) for part in node.args], [])
    return node


def substituted(text: str, texts: Mapping[str, str]) -> str:
    """With other formulas in place of some of its names, and with no factor of 1."""
    return TEXT(_replaced(parse_formula(text).tree, texts))


def _above_and_below(text: str) -> tuple[str, str]:
    tree = parse_formula(text).tree
    if isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Div):
        return TEXT(tree.left), TEXT(tree.right)
    return text, "1"


def product(one: str, other: str) -> str:
    """A factor that is 1 over something comes last, as a divisor."""
    (above, below), (over, under) = _above_and_below(one), _above_and_below(other)
    if above == "1" and over != "1":
        return substituted("other/below", {"other": other, "below": below})
    if over == "1":
        return substituted("one/under", {"one": one, "under": under})
    return substituted("one*other", {"one": one, "other": other})


def reciprocal(text: str) -> str:
    above, below = _above_and_below(text)
    return substituted("below/above", {"above": above, "below": below})


def number_or_formula(value: object, unit: str) -> float | str:
    """A number in `unit`, or the text of a formula that can be read."""
    if not isinstance(value, str):
        return to_number(value, unit)
    with suppress(ValueError):
        if parse_formula(value).names or not _is_number(value):
            return value
    try:
        return to_number(value, unit)
    except ValueError:
        if value.strip()[:1].isdigit() and not set(value) & set("+*/()^-"):  # a number, with a unit that is at fault
            raise
    return parse_formula(value).text


def _is_number(text: str) -> bool:
    with suppress(ValueError):
        return math.isfinite(float(text))
    return False


def value_of(value: float | str, parameters: Mapping[str, float]) -> float:
    return float(parse_formula(value)(parameters)) if isinstance(value, str) else value
