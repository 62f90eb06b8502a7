"""The three modes and T, from how a crack's faces move just behind a front.

One face moves from the other as √r, in proportion to each mode's K. Their mean movement is smooth, and its strain
gives T. The cells at the front are a little too stiff, as if the crack were shorter. A term in 1/√r takes that up.
"""

import numpy as np

from geometries.lines import Faces, Line
from geometries.mesh import Floats, Mesh

BEHIND, ALONG = 0.8, 0.6  # how far each fit reaches, over the front's length there
FEWEST_NODES = 30


def _fit(terms: list[Floats], weights: Floats) -> Floats:
    """(term, node): weighted least squares."""
    return np.linalg.pinv(np.transpose(terms) * weights[:, None], 1e-7) * weights


def _frames(line: Line, places: Floats) -> Floats:
    """(place, axis, component): ahead, normal, and along the front."""
    ahead = line.ahead(places)
    return np.stack([ahead, np.broadcast_to(line.normal, ahead.shape), np.cross(ahead, line.normal)], axis=1)


class FaceFits:
    def __init__(self, mesh: Mesh, faces: Faces, line: Line, places: Floats) -> None:
        self.faces, points = faces, mesh.points[faces.upper]
        along, behind = line.nearest(points)
        self.frames, self._own_frames = _frames(line, places), _frames(line, along)
        self._roots, self._slopes = np.zeros((len(places), len(points))), np.zeros((len(places), 2, len(points)))
        whole = line.places[-1]
        for i, (place, length) in enumerate(zip(places, line.at(places, line.lengths), strict=True)):
            aside = (along - place + whole / 2) % whole - whole / 2 if line.closed else along - place
            far = np.maximum(behind / BEHIND, np.abs(aside) / ALONG) / length
            reach = max(1, 1.05 * np.sort(far)[min(FEWEST_NODES, len(far) - 1)])
            near = far < reach
            r, s = behind[near] / length, aside[near] / length
            weights = np.sqrt((1 - (r / BEHIND / reach) ** 2) * (1 - (s / ALONG / reach) ** 2))
            terms = [np.sqrt(r) * term for term in (r**0, r, s, s * s, r * s, 1 / r)]
            self._roots[i, near] = _fit(terms, weights * r)[0] / np.sqrt(length)
            x, z = self.frames[i, ::2] @ (points[near] - line.at(place, line.points)).T / length
            self._slopes[i][:, near] = _fit([x, z, x**0, x * x, x * z, z * z, r**-0.5], weights * r)[:2] / length

    def intensities(self, displacement: Floats, moduli: Floats, ratios: Floats) -> Floats:
        """(place, mode), with each place's E′ and ν."""
        slide, opening, tear = np.einsum("nki,ni->kn", self._own_frames, self.faces.jump(displacement)) @ self._roots.T
        return np.column_stack([opening, slide, tear * (1 - ratios)]) * (moduli * np.sqrt(2 * np.pi) / 8)[:, None]

    def strains(self, displacement: Floats) -> Floats:
        """Across the front and along it, as (2, place)."""
        mean = (displacement[self.faces.upper] + displacement[self.faces.lower]) / 2
        return np.einsum("pki,pki->kp", self._slopes @ mean, self.frames[:, ::2])
