"""An oracle for stereo that knows nothing of parities: bodies are the same if a rotation takes one to the other."""

from itertools import permutations, product

import numpy as np
from rdkit import Chem
from scipy.spatial.transform import Rotation

_ROOT = np.sqrt(3) / 2


def _star(centre, corners):
    return [(centre, (0, 0, 0))], [], [(0, 2.0 * np.array(corner) / np.linalg.norm(corner)) for corner in corners]


def _chain(length, twisted):
    atoms = [("C", (1.3 * i, 0, 0)) for i in range(length)]
    far = np.array([0, 0, 1.2] if twisted else [0, 1.2, 0])
    end = np.array([1.3 * (length - 1) + 0.7, 0, 0])
    sites = [(0, (-0.7, 1.2, 0)), (0, (-0.7, -1.2, 0)), (length - 1, end + far), (length - 1, end - far)]
    return atoms, [(i, i + 1, 2) for i in range(length - 1)], sites


def _biaryl():
    """Two rings at right angles, with a site at each ortho position."""
    atoms, bonds, sites = [], [], []
    for side, across in ((-1, np.array([0, 1, 0])), (1, np.array([0, 0, 1]))):
        first = len(atoms)
        for k in range(6):
            out = -side * np.cos(k * np.pi / 3) * np.array([1, 0, 0]) + np.sin(k * np.pi / 3) * across
            centre = np.array([side * 2.15, 0, 0])
            atoms.append(("C", centre + 1.4 * out))
            bonds.append((first + k, first + (k + 1) % 6, 1 + k % 2))
            if k in (1, 5):
                sites.append((first + k, centre + 2.9 * out))
    return atoms, [*bonds, (0, 6, 1)], sites


def _cyclopropane():
    corners = [np.array([np.cos(angle), np.sin(angle), 0]) for angle in np.arange(3) * 2 * np.pi / 3]
    sites = [(i, 1.7 * corner + [0, 0, z]) for i, corner in enumerate(corners) for z in (1.2, -1.2)]
    return [("C", 0.87 * corner) for corner in corners], [(0, 1, 1), (1, 2, 1), (0, 2, 1)], sites


def _diazabicyclooctane():
    """Two bridgehead nitrogens. Each bridge has a site at either end, in the mirror plane of that bridge."""
    atoms, bonds, sites = [("N", (0, 0, 1.3)), ("N", (0, 0, -1.3))], [], []
    for angle in np.arange(3) * 2 * np.pi / 3:
        out, first = np.array([np.cos(angle), np.sin(angle), 0]), len(atoms)
        atoms += [("C", 1.4 * out + [0, 0, z]) for z in (0.7, -0.7)]
        bonds += [(0, first, 1), (first, first + 1, 2), (first + 1, 1, 1)]
        sites += [(first, 2.6 * out + [0, 0, 1.5]), (first + 1, 2.6 * out + [0, 0, -1.5])]
    return atoms, bonds, sites


SKELETONS = {
    "tetrahedron": _star("C", [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]),
    "pyramid": _star("P", [(1, 1, 1), (1, -1, -1), (-1, 1, -1)]),
    "square": _star("Pt", [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)]),
    "bipyramid": _star("As", [(0, 0, 1), (0, 0, -1), (1, 0, 0), (-0.5, _ROOT, 0), (-0.5, -_ROOT, 0)]),
    "octahedron": _star("Co", [*np.eye(3), *-np.eye(3)]),
    "alkene": _chain(2, twisted=False),
    "allene": _chain(3, twisted=True),
    "butatriene": _chain(4, twisted=False),
    "pentatetraene": _chain(5, twisted=True),
    "biaryl": _biaryl(),
    "cyclopropane": _cyclopropane(),
    "cage": _diazabicyclooctane(),
}


def rotations(skeleton, proper=True):
    """The permutations of the sites that a rotation brings about; or, if not `proper`, a reflection."""
    points = np.array([position for _, position in SKELETONS[skeleton][2]], float)
    points -= np.mean([position for _, position in SKELETONS[skeleton][0]], axis=0)
    source = points if proper else -points
    return [
        order
        for order in permutations(range(len(points)))
        if np.allclose(
            Rotation.align_vectors(points[list(order)], source)[0].apply(source), points[list(order)], atol=0.01
        )
    ]


def class_of(ligands, turns):
    return min(tuple(ligands[i] for i in order) for order in turns)


def block(skeleton, ligands, rng):
    """A MOL block in space, turned at random and with its atoms and bonds in random order."""
    atoms, bonds, sites = SKELETONS[skeleton]
    bonds = bonds + [(owner, len(atoms) + i, 1) for i, (owner, _) in enumerate(sites)]
    atoms = atoms + [(element, position) for element, (_, position) in zip(ligands, sites, strict=True)]
    order = rng.sample(range(len(atoms)), len(atoms))
    turn = Rotation.from_rotvec([rng.uniform(-3, 3) for _ in range(3)])
    lines = ["", "                    3D", "", f"{len(atoms):3}{len(bonds):3}  0  0  1  0  0  0  0  0999 V2000"]
    for v in order:
        lines.append("{:10.4f}{:10.4f}{:10.4f} {:<3} 0  0".format(*turn.apply(atoms[v][1]), atoms[v][0]))
    for v, w, kind in rng.sample(bonds, len(bonds)):
        wedge = int(skeleton == "biaryl" and (v, w) == (0, 1))  # it marks the axis as one that holds
        lines.append(f"{order.index(v) + 1:3}{order.index(w) + 1:3}{kind:3}{wedge:3}")
    return "\n".join([*lines, "M  END", ""])


def written_by_rdkit(text, rng):
    mol = Chem.MolFromMolBlock(text, removeHs=False)
    return Chem.MolToRandomSmilesVect(mol, 1, randomSeed=rng.randrange(1, 2**20))[0]


def group_markings(size):
    """Each way to put centres into no group (0), two AND groups (1, 2) and two OR groups (-1, -2)."""
    return list(product((0, 1, 2, -1, -2), repeat=size))
