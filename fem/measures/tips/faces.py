"""What pressure on a crack's faces adds to the integrals round its tip."""

import numpy as np

from fem.measures.tips.frame import TipFrame
from fem.solver.body import Equilibrium
from fem.solver.contact import PlaneContact
from fem.solver.elements import serendipity
from fem.solver.loads import FACE_ORDER
from geometries.mesh import Floats

NEAR_TIP = 0.02  # of the clearance: the pressure of contact at a tip is the mean over this length


class PressedFaces:
    """The straight part of the faces behind one tip. Arrays are (side, point along it)."""

    def __init__(self, frame: TipFrame) -> None:
        self.frame, side = frame, serendipity(1)
        local, self._weights = side.quadrature(FACE_ORDER)
        self._shape, slopes = side.shape(local)
        self._slopes = slopes[..., 0]
        points = self._shape @ frame.body.model.mesh.points[frame.sides]
        along = frame.nodes[frame.sides, 0]
        # A side of the left face runs towards the tip, and its outward normal is along −x2.
        self._left = np.sign(along[:, 1] - along[:, 0])
        self._behind, self._lengths = -along @ self._shape.T, np.abs(along @ self._slopes.T) * self._weights
        self._girth, loads = frame.girth(points), frame.body.loads
        self._pressures = np.array([load.pressure_at(points.reshape(-1, 2)) for load in loads])
        just_behind = frame.tip.position - 1e-6 * frame.element_size * frame.axes[:1]  # a formula may end at the tip
        self._at_tip = np.array([load.pressure_at(just_behind)[0] for load in loads])

    def applied(self, state: Equilibrium) -> tuple[Floats, float]:
        """The pressure along the faces, and at the tip."""
        return (state.amplitudes @ self._pressures).reshape(self._behind.shape), float(state.amplitudes @ self._at_tip)

    def with_contact(self, state: Equilibrium) -> tuple[Floats, float]:
        frame, (along, at_tip) = self.frame, self.applied(state)
        if (contact := frame.body.contact) is None:
            return along, at_tip
        assert isinstance(contact, PlaneContact)
        nodal = contact.pressure(state.displacement)[frame.sides]
        touching = np.where(contact.bearing[frame.sides], nodal, nodal[:, 2:]) @ self._shape.T
        near = self._behind < max(frame.element_size, NEAR_TIP * frame.own_clearance)
        return along + touching, at_tip + float(np.average(touching[near], weights=self._lengths[near]))

    def configurational_forces(self, state: Equilibrium) -> Floats:
        """−∫ t_i·u_i,1·N dS of each node's N. Contact adds nothing, as it acts only where the opening stays 0."""
        frame, forces = self.frame, np.zeros(len(self.frame.nodes))
        along, at_tip = self.applied(state)
        if not (at_tip or along.any()):
            return forces
        across = state.displacement[frame.sides] @ frame.axes[1]
        closing = -(across @ self._slopes.T) * self._weights  # on either face, as they run in opposite directions
        np.add.at(forces, frame.sides, (along * self._girth * closing) @ self._shape)
        # A tip that has several nodes blunts, and the faces close the rest of the way in no length at all.
        ends = frame.at_tip[frame.sides]
        np.add.at(forces, frame.sides[ends], at_tip * frame.front * (self._left[:, None] * across)[ends])
        return forces

    def over_root(self, pressure: Floats, q: Floats) -> float:
        """∫ p·q/√r ds, of a pressure that is 0 at the tip."""
        return float((pressure * (q[self.frame.sides] @ self._shape.T) / np.sqrt(self._behind) * self._lengths).sum())
