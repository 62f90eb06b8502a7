"""A known mesh, written in random combinations of the forms that Abaqus allows, must come back as it was."""

import cmath
import math
import random
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

SHORT = {
    "Element": "Elem",
    "Surface": "Surf",
    "Instance": "Inst",
    "generate": "gen",
    "instance": "inst",
    "System": "Sys",
}


class Writer:
    def __init__(self, mesh, chance, folder):
        self.mesh, self.chance, self.folder = mesh, chance, folder
        self.parts = self.maybe(0.8)
        self.instance = chance.choice(["Strip-1", '"My strip, 1"', "Part 1-1"])
        self.nodes, self.elements = self.numbering(len(mesh.points)), self.numbering(len(mesh.cells))

    def maybe(self, odds=0.3):
        return self.chance.random() < odds

    def numbering(self, count):
        return self.chance.sample(range(1, 10**6), count) if self.maybe() else list(range(1, count + 1))

    def keyword(self, *items):
        items = [item.partition("=") for item in items]
        case = self.chance.choice([str, str.upper, str.lower])
        words = [case(SHORT.get(key, key) if self.maybe() else key) + sign + value for key, sign, value in items]
        between = self.chance.choice([", ", ",", " , ", ",\n", ",\n** a remark\n  "])
        return (
            self.chance.choice(["*", " *"]) + between.join(words) + self.chance.choice(["\n", "  \n", "\n**\n", ",\n"])
        )

    def reals(self, *values):
        form = self.chance.choice([repr, lambda x: f"{x:.16E}".replace("E", "D"), lambda x: repr(x) if x else ""])
        return ", ".join(form(float(value)) for value in values)

    def listed(self, items):
        items, width = [str(item) for item in items], self.chance.choice([1, 4, 16])
        end = self.chance.choice(["\n", ",\n"])
        return "".join(", ".join(items[i : i + width]) + end for i in range(0, len(items), width))

    def elsewhere(self, text):
        if not self.maybe():
            return text
        name = self.chance.choice(["", "Mesh files/"]) + f"Piece{self.chance.getrandbits(40)}.inc"
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text, encoding=self.chance.choice(["utf-8", "utf-8-sig", "utf-16"]))
        name = name.replace("/", "\\").lower() if self.maybe() else name
        return self.keyword("Include", f'input="{name}"')

    def motion(self):
        return complex(self.chance.uniform(-99, 99), self.chance.uniform(-99, 99)), self.chance.uniform(-180, 180)

    def node_block(self, z):
        text, options = "", []
        if self.maybe():
            origin, degrees = self.motion()
            turn, count = cmath.rect(1, math.radians(degrees)), self.chance.randrange(3)
            on_x, on_y = origin + 3 * turn, origin + (2 + 5j) * turn
            lines = [self.reals(origin.real, origin.imag, 0, *([on_x.real, on_x.imag, 0] if count else []))]
            lines += [self.reals(on_y.real, on_y.imag, 0)] if count == 2 else []
            text, z = self.keyword("System") + "\n".join(lines) + "\n", (z - origin) / (turn if count else 1)
        rows = [(point.real, point.imag) for point in z]
        if self.maybe():
            rows, options = [(abs(point), math.degrees(cmath.phase(point))) for point in z], ["system=C"]
        lines = [f"{number}, {self.reals(*row)}\n" for number, row in zip(self.nodes, rows, strict=True)]
        self.chance.shuffle(lines)
        return text + self.keyword("Node", *options) + self.elsewhere("".join(lines)) + self.keyword("System")

    def element_block(self):
        text = self.keyword("Element", f"type=CPS{len(self.mesh.cells[0])}", "elset=Body")
        for number, cell in zip(self.elements, self.mesh.cells, strict=True):
            items = [str(item) for item in (number, *(self.nodes[node] for node in cell))]
            cut = self.chance.randrange(1, len(items)) if self.maybe(0.1) else 0
            text += ", ".join(items[:cut]) + (",\n" if cut else "") + ", ".join(items[cut:]) + "\n"
        return text

    def set_block(self, name, outside):
        """`outside` the part, a number needs its instance."""
        own, where = self.mesh.sets[name], [f"instance={self.instance}"] if outside else []
        numbers, form = sorted(self.nodes[node] for node in own), self.chance.randrange(6)
        corners = 3 if len(self.mesh.cells[0]) in (3, 6) else 4
        faces = [
            (number, f"S{i + 1}")
            for number, cell in zip(self.elements, self.mesh.cells, strict=True)
            for i in range(corners)
            if cell[i] in own and cell[(i + 1) % corners] in own
        ]
        if form == 0 and faces:
            text, lines = "", ""
            for face in sorted({face for _, face in faces}):
                text += self.keyword("Elset", f"elset=_{name}_{face}", "internal", *where)
                text += self.listed(number for number, other in faces if other == face)
                lines += f"_{name}_{face}, {face}\n"
            return text + self.keyword("Surface", "type=ELEMENT", f"name={name}") + lines
        if form == 1:
            ranges = "".join(
                self.chance.choice([f"{n}, {n}\n", f"{n}, {n}, 1\n", f"{n}, {n + 1}, 2\n"]) for n in numbers
            )
            return self.keyword("Nset", f"nset={name}", "generate", *where) + ranges
        if form == 2:
            inner = self.keyword("Nset", f"nset=_{name}_", *where) + self.listed(numbers)
            if self.maybe(0.5):
                return inner + self.keyword("Surface", "type=NODE", f"name={name}") + f"_{name.lower()}_, 1.\n"
            return inner + self.keyword("Nset", f"nset={name}") + f"_{name.lower()}_\n"
        if form == 3 and outside:
            return self.keyword("Nset", f"nset={name}") + self.listed(f"{self.instance}.{n}" for n in numbers)
        halves = [(name, numbers[::2]), (name.lower(), numbers[1::2])] if form == 4 else [(name, numbers)]
        return "".join(self.keyword("Nset", f"nset={own}", *where) + self.listed(half) for own, half in halves)

    def write(self):
        """The deck's path, and what the case calls each set."""
        z, names = self.mesh.points @ [1, 1j], {name: name for name in self.mesh.sets}
        inside, outside, position = "", "", ""
        if self.parts and self.maybe(0.6):
            (shift, degrees), (centre, _), flipped = self.motion(), self.motion(), self.maybe()
            axis = [centre.real, centre.imag, 0, centre.real + flipped, centre.imag, not flipped]
            z = (
                ((z - centre).conj() if flipped else (z - centre) / cmath.rect(1, math.radians(degrees)))
                + centre
                - shift
            )
            position = f"{self.reals(shift.real, shift.imag, 0)}\n{self.reals(*axis, 180 if flipped else degrees)}\n"
        for name in names:
            if self.parts and self.maybe(0.6):
                outside += self.set_block(name, True)
                inside += self.keyword("Nset", f"nset={name}", "elset=Body") if self.maybe() else ""
            else:
                inside += self.set_block(name, False)
                names[name] = f"{self.instance}.{name}" if self.parts and self.maybe(0.5) else name
        body = self.elsewhere(self.node_block(z) + self.element_block()) + self.elsewhere(inside)
        if self.parts:
            dependent = self.maybe(0.7)
            part = self.keyword("Part", "name=Strip") + (body if dependent else "") + self.keyword("End Part")
            unused = "*Part, name=Spare\n*Node, nset=TOP\n1, 5, 5\n*End Part\n" if self.maybe() else ""
            point = "*Node\n1, -10., 90., 0.\n*Nset, nset=RP\n1,\n" if self.maybe() else ""
            instance = self.keyword("Instance", f"name={self.instance}", "part=STRIP") + position
            instance += ("" if dependent else body) + self.keyword("End Instance")
            body = f"{unused}{part}*Assembly, name=Assembly\n{instance}{point}{self.elsewhere(outside)}*End Assembly\n"
        (path := self.folder / "deck.inp").write_text(f"*Heading\n A strip, 50 wide\n{body}", newline="\r\n")
        return path, names


@pytest.mark.slow
@settings(max_examples=80)
@given(st.integers(0, 2**32), st.booleans(), st.booleans(), st.booleans())
def test_every_form_gives_the_same_model(strip, case_of, model_of, K_of, seed, whole, quadratic, triangles):
    mesh, chance = strip(whole, quadratic, triangles), random.Random(seed)
    mesh.sets = {name: mesh.sets[name] for name in ("TIP", "TOP", "FACES", "BOT" if whole else "LIG")}
    with tempfile.TemporaryDirectory() as folder:
        path, names = Writer(mesh, chance, Path(folder)).write()
        keys = {"set": "TIP", "faces": "FACES"} if chance.random() < 0.5 else {"set": "TIP"}
        tip = {key: names[name] for key, name in (keys if whole else keys | {"ligament": "LIG"}).items()}
        loads = [{"set": names[name], "pressure": -100} for name in ("TOP", "BOT") if name in names]
        case = case_of(path, tips=[tip], loads=loads)
    assert model_of(case) == model_of(case_of(mesh, whole))
    if seed % 25 == 1:
        assert K_of(case) == pytest.approx(1672, rel=0.01)
