"""Which of an anion's resonance forms gives the acid as it is usually drawn, once the proton is back."""

from __future__ import annotations

from graphiso._base import Monitor
from graphiso.chemistry.structure import Atom

_CARBON, _NITROGEN, _OXYGEN, _SULFUR, _SELENIUM = 6, 7, 8, 16, 34
_CHALCOGENS = (_OXYGEN, _SULFUR, _SELENIUM)
_OXO_ACID, _IMIDE, _AMIDE, _PLAIN, _IMIDIC, _ODD = range(6)  # the places for a proton, the most usual first
_FAR = 3  # bonds from a nitrogen to an acyl group, from which on it has no say


def site_rank(v: int, atoms: list[Atom], around: list[list[int]]) -> tuple[int, int]:
    """How unusual a proton is on this anion: its kind, and for a nitrogen how far off an acyl group is."""
    if atoms[v].pi_bonds:  # as in a ketenimine for a nitrile
        return _ODD, 0
    if atoms[v].element == _NITROGEN:
        acyls = sum(_is_acyl(w, atoms, around) for w in around[v])
        if acyls:
            return (_IMIDE if acyls > 1 else _AMIDE), 0
        is_near = any(_is_acyl(x, atoms, around) for w in around[v] for x in around[w])
        return _PLAIN, _FAR - is_near
    if len(around[v]) != 1:
        return _PLAIN, 0
    (centre,) = around[v]
    others = [w for w in around[centre] if w != v]
    if atoms[centre].charge > 0:  # an aci-nitro group; an N-oxide takes no proton
        return (_ODD if any(atoms[w].charge < 0 for w in others) else _OXO_ACID), 0
    if atoms[centre].element != _NITROGEN and any(atoms[w].element == _NITROGEN and atoms[w].pi_bonds for w in others):
        return _IMIDIC, 0
    if _is_acyl(centre, atoms, around):
        return _OXO_ACID, 0
    if atoms[centre].element == _CARBON and any(atoms[w].element in (_NITROGEN, *_CHALCOGENS) for w in others):
        return _IMIDIC, 0  # the enol of an ester or an amide
    return _PLAIN, _FAR


def _is_acyl(v: int, atoms: list[Atom], around: list[list[int]]) -> bool:
    """Such as carbonyl, thiocarbonyl, sulfonyl and phosphoryl. Nitroso is none."""
    if atoms[v].element == _NITROGEN and not atoms[v].charge:
        return False
    return any(atoms[w].element in _CHALCOGENS and atoms[w].pi_bonds and len(around[w]) == 1 for w in around[v])


def skeleton_colours(atoms: list[Atom], around: list[list[int]], monitor: Monitor) -> list[int]:
    """An order of the atoms, with ties, that neither stereo, isotopes nor other fragments can change."""
    colours = [atom.element for atom in atoms]
    while True:
        monitor.poll()
        marks = [(colours[v], atoms[v].hydrogens, *sorted(colours[w] for w in own)) for v, own in enumerate(around)]
        number_of = {mark: number for number, mark in enumerate(sorted(set(marks)))}
        if len(number_of) == len(set(colours)):
            return colours
        colours = [number_of[mark] for mark in marks]
