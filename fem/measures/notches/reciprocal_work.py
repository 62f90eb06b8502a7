"""Notch stress intensities by Betti's reciprocal work, which is the same on every contour round the tip.

    I = ∫ (σ·u* − σ*·u)·∇q dA

The starred field is Williams' with the exponent −λ, which does work with the term in +λ alone. The fields here come
from Muskhelishvili's potentials φ = a·z^λ and ψ = b·z^λ, a different route from the closed forms that they check.

The section of an axisymmetric or a heated body is in plane strain with an initial strain ε0 and a body force f, which
add ∫ (f·u* + σ*:ε0)·q dA. A pressure on both flanks is taken off first, as a hydrostatic state that has no K.
Contact adds the work of its forces.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from approximating.roots import root_between
from fem.materials.base import Material
from fem.measures.notches.patches import Cells, Complexes, plane_areas
from fem.solver.body import Body, Equilibrium
from geometries.mesh import Floats, Indices
from geometries.places import Notch


@dataclass(frozen=True)
class Eigenfield:
    """A field that leaves both flanks free, in the notch's own frame. `a` is 1 for mode I and i for mode II."""

    exponent: float
    a: complex
    flank: float  # radians
    kappa: float

    def at(self, z: Complexes) -> tuple[Floats, Complexes, Complexes]:
        """(σxx + σyy)/2, (σxx − σyy)/2 + i·σxy, and 2G·(ux + i·uy)."""
        x, a, g = self.exponent, self.a, self.flank
        b = np.conj(-a * np.exp(2j * x * g) - x * np.conj(a) * np.exp(2j * g))
        power = z**x
        slope = x * power / z
        deviator = -np.conj((z.conj() * a * (x - 1) / z + b) * slope)
        return 2 * (a * slope).real, deviator, self.kappa * a * power - z * np.conj(a * slope) - np.conj(b * power)

    @property
    def intensity(self) -> float:
        mean, deviator, _ = self.at(np.ones(1, complex))
        return math.sqrt(math.tau) * float((mean - deviator.real)[0] if self.a == 1 else deviator.imag[0])


@cache
def eigenfields(opening_angle: float, kappa: float) -> tuple[Eigenfield, Eigenfield]:
    w = math.tau - math.radians(opening_angle)
    if abs(math.tan(w) - w) < 1e-5:  # λ2 = 1 is a double root here; K_2 is smooth through it
        w += 2e-6

    def sliding(x: float) -> float:
        return (x * math.sin(w) - math.sin(x * w)) / (x - 1) if x != 1 else math.sin(w) - w * math.cos(w)

    first = root_between(lambda x: x * math.sin(w) + math.sin(x * w), 0.49, math.pi / w + 1e-3, 0, 1e-15)
    second = root_between(sliding, math.pi / w - 1e-3, math.tau / w + 1e-3, 0, 1e-15)
    return Eigenfield(first, 1, w / 2, kappa), Eigenfield(second, 1j, w / 2, kappa)


def _work(one: tuple[Floats, Complexes, Complexes], other: tuple[Floats, Complexes, Complexes], n: Complexes) -> float:
    """Σ (σ·u* − σ*·u)·n."""

    def half(stress: tuple[Floats, Complexes, Complexes], u: Complexes) -> Floats:
        return ((stress[0] * n + stress[1] * n.conj()) * u.conj()).real

    return float(np.sum(half(one, other[2]) - half(other, one[2])))


@cache
def _own_work(mode: Eigenfield) -> tuple[Eigenfield, float]:
    """The starred field, and the integral for the mode itself."""
    nodes, weights = np.polynomial.legendre.leggauss(32)
    dual, circle = Eigenfield(-mode.exponent, mode.a, mode.flank, mode.kappa), np.exp(1j * mode.flank * nodes)
    return dual, _work(mode.at(circle), dual.at(circle), circle * weights * mode.flank)


class Rings:
    """Integrates round any notch of one body."""

    def __init__(self, body: Body) -> None:
        self.body, self.cells, self._areas = body, Cells(body.space), plane_areas(body.space)

    def _contact(self, state: Equilibrium, notch: Notch, cells: Indices, weight: Floats) -> tuple[Complexes, Complexes]:
        """The forces of contact on these cells, times q, and where they act. Both are in the notch's frame."""
        if not (contact := self.body.contact):
            return np.zeros(0, complex), np.zeros(0, complex)
        mesh, turn = self.body.space.mesh, notch.axis.conjugate()
        nodes, first = np.unique(mesh.cells[cells], return_index=True)
        forces = -contact.resisting(state.displacement)[nodes] @ [1, 1j] * turn * weight.ravel()[first]
        if self.body.model.axisymmetric:
            forces /= math.tau * mesh.points[nodes, 0]
        z = (mesh.points[nodes] @ [1, 1j] - notch.apex) * turn
        acting = (forces != 0) & (abs(z) > 1e-9 * notch.clearance)
        # A face lies on the cut of the starred field, on the side towards which it is pushed.
        return forces[acting], (z + 1e-6 * abs(z) * np.exp(1j * np.angle(forces)))[acting]

    def intensities(
        self, state: Equilibrium, notch: Notch, material: Material, ring: tuple[float, float], pressure: float = 0.0
    ) -> tuple[float, float]:
        """K_1 and K_2 of an elastic state, from the ring between two radii. `material` must fill the disc."""
        body, space, (inner, outer), nu = self.body, self.body.space, ring, material.poisson_ratio
        if not notch.rounded_length < inner < outer <= notch.clearance:
            text = f"the ring must lie between {notch.rounded_length:g} and {notch.clearance:g} mm from the apex"
            raise ValueError(text)
        kappa = (3 - nu) / (1 + nu) if body.plane_stress else 3 - 4 * nu
        cells = self.cells.near(notch.apex, outer)
        points, gradients = self.cells.points_of(cells), space.gradients[cells]
        # In the notch's frame, with `outer` as the unit of length.
        turn = notch.axis.conjugate()
        nodes, gradients = (self.cells.nodes[cells] - notch.apex) * turn / outer, gradients @ [1, 1j] * turn * outer
        moved = state.displacement[space.mesh.cells[cells]] @ [1, 1j] * turn / outer * 2 * material.shear_modulus
        s = np.log(np.clip(abs(nodes), inner / outer, 1)) / math.log(inner / outer)
        weight, areas = s * s * (3 - 2 * s), self._areas[cells].ravel() / outer**2
        z, u, q = (np.ravel(values @ space.shape.T) for values in (nodes, moved, weight))
        xx, yy, zz, xy = state.stress[points].T
        mean, deviator = (xx + yy) / 2 + pressure, ((xx - yy) / 2 + 1j * xy) * turn**2

        if sourced := bool(pressure or body.model.axisymmetric or state.amplitudes[1:].any()):
            swelling = (gradients.conj() @ moved[..., None]).ravel().real / 2 - (kappa - 1) / 2 * mean
            shearing = (gradients @ moved[..., None]).ravel() / 2 - deviator
            # What ε0 is at the apex is taken off as an even swelling, or its integral with σ* might not converge.
            close = abs(z) < max(inner / outer / 4, 2 * abs(z).min())
            even = np.average(swelling[close], weights=areas[close])
            swelling, u = swelling - even, u - even * z
            force = (xx - zz + 1j * xy) / space.points[points, 0] * turn * outer if body.model.axisymmetric else 0 * z

        on = np.repeat(np.ptp(weight, axis=1) > 0, len(space.shape))
        n = -((gradients @ weight[..., None]).ravel() * areas)[on]
        # Rigid motion does no work with the starred field, but can be large enough to show its quadrature error.
        u, arm = u[on] - u[on].mean(), z[on] - z[on].mean()
        u -= 1j * arm * np.vdot(arm, u).imag / np.vdot(arm, arm).real
        pushes, pushed = self._contact(state, notch, cells, weight)
        intensities = []
        for mode in eigenfields(notch.opening_angle, kappa):
            dual, own = _own_work(mode)
            work = _work((mean[on], deviator[on], u), dual.at(z[on]), n)
            if sourced:
                its_mean, its_deviator, its_u = dual.at(z.astype(complex))
                inside = (force * its_u.conj() + 2 * (its_mean * swelling + its_deviator.conj() * shearing)).real
                work += float(inside @ (q * areas))
            work += float((pushes.conj() * dual.at(pushed / outer)[2]).real.sum()) / outer
            intensities.append(work / own * mode.intensity * outer ** (1 - mode.exponent))
        return intensities[0], intensities[1]


def rings_round(notch: Notch) -> list[tuple[float, float]]:
    """Three rings whose results should agree. None if a rounding leaves no room for them."""
    outer = 0.8 * min(notch.clearance, notch.reach)
    if not notch.radius:
        return [(outer / 8 / shrink, outer / shrink) for shrink in (4, 2, 8)]
    inner = 2 * notch.rounded_length
    third = (outer / inner) ** (1 / 3)
    return [(inner, outer), (inner * third, outer), (inner, outer / third)] if outer > 4 * inner else []
