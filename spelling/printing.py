"""A formula as text, as Python, as a spreadsheet's cell, as LaTeX and as HTML. Its terms keep their order."""

import ast
import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

SUM, PRODUCT, SIGN, POWER, WHOLE = range(5)  # how tightly each binds
GREEK = "alpha α beta β gamma γ delta δ epsilon ε eta η theta θ kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ"
LETTERS = dict(re.findall(r"(\w+) (\w)", f"{GREEK} tau τ phi φ chi χ psi ψ omega ω"))
IN_DEGREES = "sind", "cosd", "tand"


@dataclass(frozen=True)
class Notation:
    """`call` takes a function's name and its written arguments. The other formats take written parts."""

    name: Callable[[str], str] = str
    number: Callable[[str], str] = str
    call: Callable[[str, list[str]], str] = lambda name, parts: f"{name}({', '.join(parts)})"
    operators: Mapping[type, str] = field(default_factory=dict)  # those that differ from a case file's
    brackets: str = "({})"
    set_apart: tuple[type, ...] = ()  # operators whose right part needs no brackets, and for a quotient its left too
    is_spreadsheet: bool = False  # whose minus sign binds more tightly than a power

    def __call__(self, tree: ast.expr) -> str:
        return self._written(tree)[0]

    def _within(self, node: ast.expr, least: int) -> str:
        text, binding = self._written(node)
        return text if binding >= least else self.brackets.format(text)

    def _written(self, node: ast.expr) -> tuple[str, int]:
        if isinstance(node, ast.Name):
            return self.name(node.id), WHOLE
        if isinstance(node, ast.Constant):
            text = self.number(plain := f"{float(node.value):.15g}")  # type: ignore[arg-type]
            return text, PRODUCT if "e" in plain and "10" in text.replace(plain, "") else WHOLE
        if isinstance(node, ast.Call):
            return self.call(ast.unparse(node.func), list(map(self, node.args))), WHOLE
        if isinstance(node, ast.UnaryOp):
            if isinstance(node.op, ast.UAdd):
                return self._written(node.operand)
            inner = self._within(node.operand, WHOLE if self.is_spreadsheet else POWER)
            return self.operators.get(ast.USub, "-{}").format(inner), SIGN
        assert isinstance(node, ast.BinOp)
        kind, right = type(node.op), node.right
        if kind in (ast.Add, ast.Sub) and (positive := _without_sign(right)):
            kind, right = ast.Sub if kind is ast.Add else ast.Add, positive
        usual, binding, lefts, rights = OPERATORS[kind]
        if kind in self.set_apart:
            lefts, rights = SUM if kind is ast.Div else lefts, SUM
        parts = self._within(node.left, lefts), self._within(right, rights)
        return self.operators.get(kind, usual).format(*parts), binding


# Each as in a case file, how tightly it binds, and how tightly its left and right parts must to need no brackets.
OPERATORS: dict[type, tuple[str, int, int, int]] = {
    ast.Add: ("{} + {}", SUM, SUM, SUM),
    ast.Sub: ("{} - {}", SUM, SUM, PRODUCT),
    ast.Mult: ("{}*{}", PRODUCT, PRODUCT, PRODUCT),
    ast.Div: ("{}/{}", PRODUCT, PRODUCT, POWER),
    ast.Pow: ("{}^{}", POWER, WHOLE, WHOLE),
}


def _without_sign(node: ast.expr) -> ast.expr | None:
    """A product that starts with a minus sign, less that sign."""
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return node.operand
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div) and (left := _without_sign(node.left)):
        return ast.BinOp(left, node.op, node.right)
    return None


def _python_call(name: str, parts: list[str]) -> str:
    if name in IN_DEGREES:
        return f"math.{name[:-1]}(math.radians({parts[0]}))"
    return f"{'' if name in ('abs', 'min', 'max') else 'math.'}{name}({', '.join(parts)})"


def python(names: Mapping[str, str]) -> Notation:
    """It needs `import math`. `names` are those that differ in the program."""
    return Notation(lambda name: {"pi": "math.pi", **names}.get(name, name), str, _python_call, {ast.Pow: "{}**{}"})


def _cell_call(name: str, parts: list[str]) -> str:
    if name in IN_DEGREES:
        return f"{name[:-1].upper()}(RADIANS({parts[0]}))"
    if name == "hypot":
        return f"SQRT(({parts[0]})^2+({parts[1]})^2)"
    return f"{'LN' if name == 'log' else name.upper()}({','.join(parts[::-1] if name == 'atan2' else parts)})"


def cell(addresses: Mapping[str, str]) -> Notation:
    """Without its equals sign. Each name becomes the address of its cell."""
    tight: dict[type, str] = {ast.Add: "{}+{}", ast.Sub: "{}-{}"}
    return Notation({"pi": "PI()", **addresses}.__getitem__, str.upper, _cell_call, tight, is_spreadsheet=True)


def _with_power_of_ten(times: str) -> Callable[[str], str]:
    return lambda text: re.sub(r"e([-+]\d+)", lambda match: times.format(int(match[1])), text)


def _latex_name(name: str) -> str:
    stem, index = re.split(r"_|(?<=[^\W\d])(?=\d+$)|$", name, maxsplit=1)
    if stem in LETTERS or len(stem) == 1:
        index = index.replace("_", r"\_")
        return ("\\" if stem in LETTERS else "") + stem + (rf"_{{\mathrm{{{index}}}}}" if index else "")
    return r"\mathrm{" + name.replace("_", r"\_") + "}"


def _latex_call(name: str, parts: list[str]) -> str:
    inner = ", ".join(parts)
    if name in ("sqrt", "abs"):
        return rf"\sqrt{{{inner}}}" if name == "sqrt" else rf"\left|{inner}\right|"
    if name in IN_DEGREES:
        name, inner = name[:-1], rf"{{{inner}}}^\circ" if " " not in inner else rf"\left({inner}\right)^\circ"
    return rf"\operatorname{{{'ln' if name == 'log' else name}}}\left({inner}\right)"


def _html_call(name: str, parts: list[str]) -> str:
    inner = ", ".join(parts)
    if name in IN_DEGREES:
        name, inner = name[:-1], f"({inner})°" if " " in inner else f"{inner}°"
    return f"{ {'sqrt': '√', 'log': 'ln'}.get(name, name) }({inner})"


def markup(symbols: Mapping[str, str]) -> Notation:
    """HTML that wraps between terms, as a line of text does. `symbols` are plain text for some of the names."""
    signs: dict[type, str] = {ast.Sub: "{} − {}", ast.USub: "−{}", ast.Mult: "{}·{}", ast.Pow: "{}<sup>{}</sup>"}
    return Notation(
        lambda name: f"<i>{html.escape({**LETTERS, **symbols}.get(name, name))}</i>",
        _with_power_of_ten("×10<sup>{}</sup>"),
        _html_call,
        signs,
        set_apart=(ast.Pow,),
    )


TEXT = Notation()
LATEX = Notation(
    _latex_name,
    _with_power_of_ten(r" \times 10^{{{}}}"),
    _latex_call,
    {ast.Mult: r"{} \cdot {}", ast.Div: r"\frac{{{}}}{{{}}}", ast.Pow: "{{{}}}^{{{}}}"},
    r"\left({}\right)",
    (ast.Div, ast.Pow),
)
