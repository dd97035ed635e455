"""Reads the stereo of centres: from RDKit's tags, from a drawing, or from a MOL file's parities."""

from __future__ import annotations

from collections import Counter
from itertools import combinations, compress
from typing import Any

from rdkit import Chem

from graphiso.chemistry.cages import bridges_from, is_turned_inwards
from graphiso.chemistry.geometry import Geometry
from graphiso.chemistry.marks import Marks
from graphiso.chemistry.parities import BIPYRAMID, HYDROGEN, OCTAHEDRON, SQUARE, Parity, padded
from graphiso.chemistry.polyhedra import SIZES, numbered_polyhedron

_EVEN = {Chem.ChiralType.CHI_TETRAHEDRAL_CCW: True, Chem.ChiralType.CHI_TETRAHEDRAL_CW: False}
_SHAPES = {
    Chem.ChiralType.CHI_SQUAREPLANAR: SQUARE,
    Chem.ChiralType.CHI_TRIGONALBIPYRAMIDAL: BIPYRAMID,
    Chem.ChiralType.CHI_OCTAHEDRAL: OCTAHEDRON,
}
_CARBON, _NITROGEN = 6, 7
_NEON = 10  # up to here a pyramid inverts, so that a mark on it is no loss
_PYRAMIDAL = (15, 16, 33, 34, 51, 52)  # these hold their shape with three ligands
_SQUARE_METALS = (28, 29, 45, 46, 77, 78, 79)
_NO_ACCEPTORS = (0, 1, 6, 7, 8, 9, 14, 15, 16, 17, 33, 34, 35, 52, 53)  # dummies, and non-metals other than boron


def read_centres(marks: Marks) -> None:
    atoms = list(map(marks.mol.GetAtomWithIdx, range(len(marks.atoms))))
    for atom in compress(atoms, map(Chem.Atom.GetChiralTag, atoms)):
        if marks.degree(atom.GetIdx()) > 2:
            _read_tag(marks, atom)
    if marks.text is not None:
        _settle_lone_pairs(marks)
    geometry = marks.geometry
    if geometry is None:
        return
    for atom in atoms:
        v = atom.GetIdx()
        if len(marks.around[v]) < 3 or atom.GetChiralTag() or v in marks.wavy_atoms:
            continue
        if geometry.is_spatial:
            _read_pyramid(marks, geometry, v)
            if marks.is_drawn and v in marks.wedged_atoms:
                _note_unread_wedge(marks, v)
        elif not marks.is_drawn:
            continue
        elif v in marks.wedged_atoms and not geometry.is_blank:
            _read_wedges(marks, geometry, v, None)
        elif atom.HasProp("molParity") or v in marks.wedged_atoms:
            _read_parity(marks, atom, geometry.is_blank)
        elif marks.atoms[v].element in _SQUARE_METALS and len(marks.around[v]) == 4 and not geometry.is_blank:
            _note_flat_square(marks, v)
        elif v in marks.under_wide_ends and marks.degree(v) == 4 and marks.can_vary(v):
            marks.notes.append(f"has a wedge with its wide end at {marks.name(v)}, which gives that atom no stereo")


def holds_its_shape(marks: Marks, v: int) -> bool:
    """An amine inverts, with a proton or without, unless it is in a three-ring, at a bridgehead or a ligand."""
    element, degree = marks.atoms[v].element, marks.degree(v)
    if element != _NITROGEN:
        return degree == 4 or (degree == 3 and element in _PYRAMIDAL)
    if degree == 4 and (not marks.hydrogens(v) or _is_coordinated(marks, v)):
        return True
    if degree not in (3, 4) or marks.atoms[v].pi_bonds:
        return False
    if any(bridges_from(v, marks.around)):
        return True
    own = marks.perceived.GetAtomWithIdx(v)
    if any(bond.GetIsConjugated() for bond in own.GetBonds()):
        return False
    rings = [set(ring) for ring in marks.perceived.GetRingInfo().AtomRings() if v in ring]
    is_bridged = any(len(first & second) > 2 for first, second in combinations(rings, 2))
    return any(len(ring) == 3 for ring in rings) or (is_bridged and sum(b.IsInRing() for b in own.GetBonds()) == 3)


def _is_coordinated(marks: Marks, v: int) -> bool:
    """Whether a metal or boron holds the atom's lone pair."""
    return any(marks.atoms[w].element not in _NO_ACCEPTORS for w in marks.around[v])


def _note_flat_square(marks: Marks, v: int) -> None:
    """Programs lay out a complex without regard to its isomer, so a drawing without wedges proves nothing."""
    ends = Counter(marks.atoms[w] for w in marks.around[v] if len(marks.around[w]) == 1)
    if max(ends.values(), default=0) < 3:  # with three alike, there is one isomer
        marks.notes.append(
            f"has four ligands at {marks.name(v)} but no wedges, so their drawn arrangement (cis or trans) is not read"
        )


def _note_unread_wedge(marks: Marks, v: int) -> None:
    """One z that is slightly off turns a drawing into a conformer, in which its centres are flat."""
    is_read = any(parity.atoms == (v,) for parity in marks.parities)
    if not is_read and marks.atoms[v].element != _NITROGEN and holds_its_shape(marks, v) and marks.can_vary(v):
        marks.notes.append(
            f"has a wedge at {marks.name(v)}, but 3D coordinates that give it no sense, so its stereo is left open"
        )


def _read_tag(marks: Marks, atom: Any) -> None:
    v, tag, geometry = atom.GetIdx(), atom.GetChiralTag(), marks.geometry
    ligands = [bond.GetOtherAtomIdx(v) for bond in atom.GetBonds()]
    if tag in _SHAPES:
        number = atom.GetUnsignedProp("_chiralPermutation") if atom.HasProp("_chiralPermutation") else 0
        size = max(SIZES[_SHAPES[tag]], marks.degree(v))
        if number or size > SIZES[_SHAPES[tag]]:
            _add_polyhedron(marks, v, padded(ligands, marks.atoms[v].hydrogens, size), _SHAPES[tag], number)
    elif geometry is not None and not geometry.is_spatial and v in marks.wedged_atoms and _is_sketch(marks):
        _read_wedges(
            marks, geometry, v, Parity((v,), padded(ligands, marks.atoms[v].hydrogens, 4), _EVEN.get(tag, True))
        )
    elif tag not in _EVEN:
        marks.notes.append(f"has a stereo mark at {marks.name(v)} that does not fit that atom, and does not count")
    elif marks.degree(v) > 4:
        _read_short_mark(marks, v)
    elif holds_its_shape(marks, v) and not _is_chance_pyramid(marks, v):
        marks.parities.append(Parity((v,), padded(ligands, marks.atoms[v].hydrogens, 4), _EVEN[tag]))
    elif marks.degree(v) == 3 and marks.atoms[v].element > _NEON and not marks.atoms[v].pi_bonds and marks.can_vary(v):
        marks.notes.append(f"has a stereo mark at {marks.name(v)}, which does not count there with three ligands")


def _is_sketch(marks: Marks) -> bool:
    """Whether the wedges are the source of the tags. In an object they may be left over from before an edit."""
    return marks.is_drawn or marks.text is not None


def _is_chance_pyramid(marks: Marks, v: int) -> bool:
    """Whether an amine has its tag from one conformer, in which it happens to lie that way."""
    geometry = marks.geometry
    if marks.atoms[v].element != _NITROGEN or geometry is None or not geometry.is_spatial or not marks.hydrogens(v):
        return False
    return not _is_coordinated(marks, v) and not any(bridges_from(v, marks.around))


def _settle_lone_pairs(marks: Marks) -> None:
    """Toolkits disagree on some spellings. RDKit's reading stands, unless only the other makes a cage possible."""
    for place, parity in reversed(list(enumerate(marks.parities))):  # of two that conflict, the first written stands
        v = parity.atoms[0]
        if not parity.is_tetrahedral or marks.degree(v) != 3:
            continue
        written = marks.written[v]
        if written.ring_closures or written.ligands[0] == HYDROGEN:
            reading = "as RDKit reads it"
            if is_turned_inwards(parity, marks.parities, marks.around):
                marks.parities[place] = parity.flipped()
                reading = "the other way than in RDKit, whose reading is an impossible cage"
            where = "at a ring closure" if written.ring_closures else "at the start of a SMILES"
            marks.notes.append(
                f"has the centre {marks.name(v)} {where}, where toolkits place the lone pair differently; "
                f"it is read {reading}"
            )


def _read_short_mark(marks: Marks, v: int) -> None:
    """With five or six ligands, @ and @@ are short for @TB1 and @TB2, or @OH1 and @OH2."""
    if not marks.written:
        marks.note_ambiguous(v)
        return
    written = marks.written[v]
    ligands = [w for own in written.ligands for w in ([own] if own >= 0 else [own] * marks.atoms[v].hydrogens)]
    _add_polyhedron(marks, v, tuple(ligands), BIPYRAMID if len(ligands) == 5 else OCTAHEDRON, written.token.count("@"))


def _add_polyhedron(marks: Marks, v: int, ligands: tuple[int, ...], shape: str, number: int) -> None:
    parity = numbered_polyhedron(v, ligands, shape, number)
    if parity is None:
        raise marks.refusal(f"the stereo mark at {marks.name(v)} does not fit its {marks.degree(v)} ligands")
    marks.parities.append(parity)


def _read_wedges(marks: Marks, geometry: Geometry, v: int, tagged: Parity | None) -> None:
    """`tagged` is RDKit's reading. In a poor drawing it can depend on the order of the atoms."""
    ligands = marks.around[v]
    parity = None
    if marks.degree(v) > 4:
        if len(ligands) == marks.degree(v) and len(ligands) <= SIZES[OCTAHEDRON]:
            parity = geometry.polyhedron(v, ligands)
        if parity is None:
            marks.notes.append(f"has wedges at {marks.name(v)} that fit no polyhedron, so its stereo is left open")
    elif not holds_its_shape(marks, v) or v in marks.wavy_atoms:
        return
    elif (even := geometry.wedged_centre(v, ligands)) is not None:
        parity = Parity((v,), padded(ligands, marks.atoms[v].hydrogens, 4), even)
        if tagged is not None and tagged.renamed(int) != parity.renamed(int):
            marks.notes.append(f"is ambiguous as drawn at {marks.name(v)}: toolkits read its wedges differently")
    elif marks.atoms[v].element in _SQUARE_METALS and len(ligands) == 4 and _is_tilted_square(geometry, v, ligands):
        parity = Parity((v,), tuple(geometry.round_the_page(v, ligands)), True, SQUARE)
    else:
        marks.note_ambiguous(v)
    if parity is not None:
        marks.parities.append(parity)


def _is_tilted_square(geometry: Geometry, v: int, ligands: list[int]) -> bool:
    heights = [geometry.wedges.get((v, w), 0) for w in geometry.round_the_page(v, ligands)]
    return heights[0] == -heights[2] and heights[1] == -heights[3]


def _read_pyramid(marks: Marks, geometry: Geometry, v: int) -> None:
    """RDKit takes neither nitrogen nor phosphorus with three ligands from coordinates."""
    ligands, element = marks.around[v], marks.atoms[v].element
    if marks.degree(v) != 3:
        return
    if element == _NITROGEN:
        partners = [marks.atoms[bridges.partner].element for bridges in bridges_from(v, marks.around)]
        # Beside a bridgehead of another element it says nothing new. In a three-ring, a heteroatom on it stops it
        # from inverting, as in an oxaziridine.
        in_cage = bool(partners) and set(partners) == {_NITROGEN}
        in_three_ring = any(x in marks.around[w] for w, x in combinations(ligands, 2))
        is_held = marks.is_drawn and in_three_ring and any(marks.atoms[w].element > _CARBON for w in ligands)
        if not (in_cage or is_held):
            return
    elif not marks.is_drawn:
        return
    if holds_its_shape(marks, v) and (even := geometry.pyramid(v, ligands)) is not None:
        marks.parities.append(Parity((v,), padded(ligands, 0, 4), even))


def _read_parity(marks: Marks, atom: Any, is_blank: bool) -> None:
    """Parity 1: with the last ligand behind, the others run clockwise by number. A hydrogen is last."""
    v = atom.GetIdx()
    number = atom.GetIntProp("molParity") if atom.HasProp("molParity") else None
    if number not in (1, 2, None) or not holds_its_shape(marks, v):
        return
    if number is None or marks.molecule._record is None:
        marks.note_ambiguous(v)
    elif is_blank:
        ligands = sorted(marks.around[v], key=lambda w: (marks.atoms[w][:2] == (1, 0), w))
        marks.parities.append(Parity((v,), padded(ligands, marks.atoms[v].hydrogens, 4), number == 2))
    elif marks.can_vary(v):
        marks.notes.append(f"has a parity at {marks.name(v)} but no wedge; beside coordinates, a parity does not count")
