"""Azoxy compounds, diazotates, diazeniumdiolates and azodioxides, whose N=N bond holds its E or Z.

Each has a resonance form with N-N=O, which may have fewer charges. Yet their isomers can be isolated.
"""

from __future__ import annotations

from dataclasses import replace

from graphiso.chemistry.structure import Atom, Structure

_NITROGEN, _OXYGEN = 7, 8


def is_azo_oxide(ends: tuple[int, ...], atoms: list[Atom], around: list[list[int]]) -> bool:
    """Whether two atoms are nitrogens, and one has an oxygen of its own."""
    if any(atoms[v].element != _NITROGEN for v in ends):
        return False
    return any(_oxygens(v, atoms, around) for v in ends)


def with_azo_bonds(structure: Structure, around: list[list[int]]) -> Structure:
    """With N=N-O(-) for N-N=O, wherever the first nitrogen is an anion or carries an O(-)."""
    atoms = structure.atoms
    changed = list(atoms)
    for v, atom in enumerate(atoms):
        if atom.element != _NITROGEN or atom.pi_bonds or atom.charge > 0:
            continue
        if not atom.charge and not any(atoms[w].charge == -1 for w in _oxygens(v, atoms, around)):
            continue
        oxo_groups = [
            oxygen
            for w in around[v]
            if atoms[w].element == _NITROGEN and len(_oxygens(w, atoms, around)) == 1
            for oxygen in _oxygens(w, atoms, around)
            if atoms[oxygen].pi_bonds and _has_one_donor(w, atoms, around)
        ]
        if len(oxo_groups) == 1:
            changed[v] = atom._replace(charge=atom.charge + 1, pi_bonds=1)
            changed[oxo_groups[0]] = atoms[oxo_groups[0]]._replace(charge=-1, pi_bonds=0)
    return structure if changed == atoms else replace(structure, atoms=changed)


def _has_one_donor(v: int, atoms: list[Atom], around: list[list[int]]) -> bool:
    """Between two saturated nitrogens, the order of the input would choose."""
    return sum(atoms[w].element == _NITROGEN and not atoms[w].pi_bonds for w in around[v]) == 1


def _oxygens(v: int, atoms: list[Atom], around: list[list[int]]) -> list[int]:
    return [w for w in around[v] if atoms[w].element == _OXYGEN and len(around[w]) == 1 and not atoms[w].hydrogens]
