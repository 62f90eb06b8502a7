"""The reference stresses of BS 7910:2013, annex P, which we have at second hand. Each formula is worked as printed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from driving import Floats
from driving.working import Working
from predictors.surface.wall import Loads, Wall

Shape = Literal["through", "long", "surface", "embedded", "corner"]
LOADS = "stress", "bending_stress", "pressure"
LOST = "share of the section that is lost"
PIPE_LOADS = {
    "p": ("pressure", "pressure"),
    "Sa": ("stress", "axial stress"),
    "Sb": ("bending_stress", "pipe's bending"),
}


@dataclass(frozen=True)
class CodeRule:
    shape: Shape
    wall: Wall
    pattern: Loads
    held: Loads = field(default_factory=dict)
    wall_bending: float = 0.0  # of a pipe, over the stress across its crack
    is_free: bool = False  # whether a plate with a surface crack may bend as if it were pinned

    def __call__(self, work: Working, load: Floats, factor: float, flaw: Mapping[str, float]) -> None:
        """Add the lines that end in `S_ref`, under these loads times a safety `factor`."""
        loads = {key: factor * (self.held.get(key, 0.0) + load * self.pattern.get(key, 0.0)) for key in LOADS}
        if self.shape != "through" or self.wall.orientation:
            work.given("B", self.wall.thickness, "mm", "thickness")
        if self.wall.orientation:
            self._in_pipe(work, loads)
        else:
            if self.shape != "long":
                work.given("W", self.wall.width, "mm", "width")
            work.given("Pm", abs(loads["stress"]), "MPa", "membrane stress")
            work.given("Pb", abs(loads["bending_stress"]), "MPa", "bending stress")
        rules = {"through": self._through, "surface": self._surface, "embedded": self._embedded, "corner": self._corner}
        (rules | {"long": self._long})[self.shape](work, flaw)

    def _in_pipe(self, work: Working, loads: Mapping[str, Floats]) -> None:
        work.given("Ri", self.wall.inner_radius, "mm", "inner radius")
        is_axial = self.wall.orientation == "axial"
        for symbol in "p" if is_axial else PIPE_LOADS:
            work.given(symbol, loads[PIPE_LOADS[symbol][0]], "MPa", PIPE_LOADS[symbol][1])
        formula = "abs(p)*(Ri + B/2)/B" if is_axial else "abs(Sa + p*Ri^2/((Ri + B)^2 - Ri^2)) + abs(Sb)"
        work.then("Pm", formula, "MPa", "membrane stress across the crack")
        work.then("Pb", f"{abs(self.wall_bending):.6g}*Pm", "MPa", "bending through the wall")

    @staticmethod
    def _reference(work: Working, formula: str, clause: str) -> None:
        work.then("S_ref", formula, "MPa", "reference stress", f"BS 7910:2013, {clause}")

    def _through(self, work: Working, flaw: Mapping[str, float]) -> None:
        work.given("L", flaw["crack_length"], "mm", "crack's length")
        if not self.wall.orientation:
            self._reference(work, "(Pb + sqrt(Pb^2 + 9*Pm^2))/(3*(1 - L/W))", "P.5")
            return
        work.then("MT", "sqrt(1 + 1.6*(L/2)^2/(Ri*B))", "", "bulging factor")
        self._reference(work, "1.2*MT*Pm + 2*Pb/3", "P.9.1")

    def _surface(self, work: Working, flaw: Mapping[str, float]) -> None:
        work.given("a", flaw["crack_depth"], "mm", "crack's depth")
        work.given("c", flaw["crack_half_length"], "mm", "crack's half length")
        orientation = self.wall.orientation
        if orientation == "circumferential":
            work.then("r", "Ri" if self.wall.side == "inside" else "Ri + B", "mm", "radius of the cracked surface")
        reach = {None: "min(c + B, W/2)", "axial": "(c + B)", "circumferential": "min(c + B, pi*r)"}[orientation]
        work.then("alpha", f"a/B*c/{reach}", "", LOST)
        if orientation is None:
            self._of_beam(work, "P.6.1")
        elif orientation == "axial":
            work.then("MT", "sqrt(1 + 1.6*c^2/(Ri*B))", "", "bulging factor of a through crack")
            work.then("Ms", "(1 - a/(B*MT))/(1 - a/B)", "", "that of the surface crack")
            self._reference(work, "1.2*Ms*Pm + 2*Pb/(3*(1 - alpha)^2)", "P.9.2")
        else:
            work.then("Ms", "(pi*(1 - a/B) + 2*a/B*sin(c/r))/((1 - a/B)*(pi - c/r*a/B))", "", "Kastner's factor")
            self._reference(work, "Ms*Pm + 2*Pb/(3*(1 - alpha)^2)", "P.10.2")

    def _long(self, work: Working, flaw: Mapping[str, float]) -> None:
        """An edge crack is the section of a surface crack that has no end."""
        work.given("a", flaw["crack_length"], "mm", "crack's depth")
        work.then("alpha", "a/B", "", LOST)
        self._of_beam(work, "P.6.2")

    def _of_beam(self, work: Working, clause: str) -> None:
        moment = "(Pb + 3*alpha*Pm)" if self.is_free else "Pb"
        self._reference(work, f"({moment} + sqrt({moment}^2 + 9*Pm^2*(1 - alpha)^2))/(3*(1 - alpha)^2)", clause)

    def _corner(self, work: Working, flaw: Mapping[str, float]) -> None:
        work.given("a", flaw["crack_depth"], "mm", "crack's depth")
        work.given("c", flaw["crack_length"], "mm", "crack's length")
        is_wide = self.wall.width >= flaw["crack_length"] + 2 * self.wall.thickness
        work.then("alpha", "a/B*c/(c + 2*B)" if is_wide else "min(2*a/B*c/W, 0.999)", "", LOST)
        self._of_beam(work, "P.7.1")

    def _embedded(self, work: Working, flaw: Mapping[str, float]) -> None:
        height, cover = flaw["crack_depth"], flaw["ligament"]
        work.given("h", height, "mm", "crack's whole depth")
        work.given("c", flaw["crack_half_length"], "mm", "crack's half length")
        work.given("d", min(cover, self.wall.thickness - height - cover), "mm", "lesser ligament")
        work.then("alpha", "h/B*c/" + ("(c + B)" if self.wall.orientation else "min(c + B, W/2)"), "", LOST)
        work.then("M", "Pb + 3*alpha*Pm", "MPa", "bending, with that of the offset")
        work.then("D", "(1 - alpha)^2 + 4*d*alpha/B", "", "what is left of the section")
        self._reference(work, "(M + sqrt(M^2 + 9*Pm^2*D))/(3*D)", "equation P.11")
