"""The sense of stereo from coordinates. Each rule here gives the same answer in any atom order, or none."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from graphiso._base import Matrix, Vector
from graphiso.chemistry.parities import BIPYRAMID, OCTAHEDRON, Parity

_IN_LINE = 0.035  # the sine of 2 degrees; bonds closer than that to one line show no side
_FLAT_PYRAMID = 0.3  # the triple product of three unit bonds is 0.77 at a tetrahedral atom, and 0 at a flat one
_FLAT_TWIST = 0.1  # the sine of the least torsion that gives an axis a sense
_CLEAR_FIT = 0.02  # of the mean cosine, by which the best fit of a polyhedron must beat the next
_CORNERS = {
    BIPYRAMID: np.array([(0, 0, 1), (1, 0, 0), (-0.5, 0.866, 0), (-0.5, -0.866, 0), (0, 0, -1)]),
    OCTAHEDRON: np.array([(0, 0, 1), (1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, -1)]),
}


class Geometry:
    """Positions in space, or on a page with wedges. `wedges[v, w]` is 1 if w is in front of v, and -1 if behind."""

    def __init__(self, positions: Matrix, wedges: dict[tuple[int, int], int]) -> None:
        self.positions = np.nan_to_num(positions, posinf=0.0, neginf=0.0)
        self.wedges = wedges
        spread = np.ptp(self.positions, axis=0) if len(positions) else np.zeros(3)
        self.is_spatial = bool(spread[2] > 1e-3)
        self.is_blank = not spread.any()

    def has_wedge(self, atom: int, ligands: Sequence[int]) -> bool:
        return any((atom, v) in self.wedges for v in ligands)

    def pyramid(self, atom: int, ligands: Sequence[int]) -> bool | None:
        """Whether three ligands in space and a lone pair are even."""
        volume = np.linalg.det([self._direction(atom, v) for v in ligands])
        return None if abs(volume) < _FLAT_PYRAMID else bool(volume > 0)

    def wedged_centre(self, atom: int, ligands: Sequence[int]) -> bool | None:
        """Whether three or four drawn ligands are even. Each wedge is read alone, and they must all agree."""
        corners = np.zeros((4, 3))  # a ligand that is not drawn lies over or under the centre
        corners[: len(ligands)] = [self._direction(atom, v) for v in ligands]
        senses = set()
        for place, v in enumerate(ligands):
            if (atom, v) in self.wedges:
                lifted = corners.copy()
                lifted[place, 2] = self.wedges[atom, v]
                volume = np.linalg.det(lifted[1:] - lifted[0])
                if abs(volume) > _IN_LINE:
                    senses.add(bool(volume < 0))
        return senses.pop() if len(senses) == 1 else None

    def flat_bond(self, ends: Sequence[int], ligands: Sequence[Sequence[int]]) -> bool | None:
        """Whether the first ligands of the two ends are cis."""
        near, far = (self._side(ends, end, own, lifted=False) for end, own in zip(ends, ligands, strict=True))
        if near is None or far is None or abs(near @ far) < _IN_LINE:
            return None
        return bool(near @ far > 0)

    def axis(self, ends: Sequence[int], ligands: Sequence[Sequence[int]]) -> bool | None:
        """Whether the torsion between the first ligands of the two ends is clockwise."""
        near, far = (self._side(ends, end, own, not self.is_spatial) for end, own in zip(ends, ligands, strict=True))
        if near is None or far is None:
            return None
        twist = np.linalg.det([self._direction(*ends), near, far])
        return None if abs(twist) < _FLAT_TWIST else bool(twist > 0)

    def round_the_page(self, atom: int, ligands: Sequence[int]) -> list[int]:
        return sorted(ligands, key=lambda v: np.arctan2(*self._direction(atom, v)[:2]))

    def polyhedron(self, atom: int, ligands: Sequence[int]) -> Parity | None:
        """The arrangement of five or six drawn ligands that some rotation fits clearly best."""
        shape = BIPYRAMID if len(ligands) == 5 else OCTAHEDRON
        directions = {v: _unit(self._lifted(atom, v)) for v in ligands}
        first = Parity((atom,), tuple(ligands), True, shape).renamed(int)
        fits = []
        for parity in (first, *first.others()):
            covariance = np.array([directions[v] for v in parity.ligands]).T @ _CORNERS[shape]
            values = np.linalg.svd(covariance, compute_uv=False)
            fits.append(
                ((values[0] + values[1] + np.sign(np.linalg.det(covariance)) * values[2]) / len(ligands), parity)
            )
        (second, _), (best, parity) = sorted(fits)[-2:]
        return parity if best - second > _CLEAR_FIT else None

    def _direction(self, atom: int, other: int) -> Vector:
        return _unit(self.positions[other] - self.positions[atom])

    def _lifted(self, atom: int, other: int) -> Vector:
        return self._direction(atom, other) + np.array([0, 0, self.wedges.get((atom, other), 0)])

    def _side(self, ends: Sequence[int], end: int, ligands: Sequence[int], lifted: bool) -> Vector | None:
        """The direction away from the axis in which the first ligand lies, and the second does not."""
        along = self._direction(*ends)
        bonds = [self._lifted(end, v) if lifted else self._direction(end, v) for v in ligands]
        if lifted and self.has_wedge(end, ligands):  # the end is seen edge on, so only the wedges count
            bonds = [bond * (0, 0, 1) for bond in bonds]
        sides = [(bond - (bond @ along) * along) * sign for bond, sign in zip(bonds, (1, -1), strict=False)]
        sides = [_unit(side) for side in sides if np.linalg.norm(side) > _IN_LINE]
        if not sides or sides[0] @ sides[-1] <= 0:
            return None
        return _unit(sides[0] + sides[-1])


def _unit(vector: Vector) -> Vector:
    length = np.linalg.norm(vector)
    return vector / length if length else vector
