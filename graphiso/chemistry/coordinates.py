"""A molecule from a PDB, PDBQT or XYZ record. All that the record does not give is named as perceived."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from rdkit import Chem, rdBase

from graphiso._base import counted
from graphiso.chemistry.coordinate_files import Site, Sites, from_pdb, from_pdbqt, from_xyz
from graphiso.chemistry.parsing import Molecule, from_conformer
from graphiso.errors import InputError
from graphiso.formats import NO_STRUCTURE, MoleculeReading, MoleculeRecord

if TYPE_CHECKING:
    import networkx as nx

    from graphiso.chemistry.lewis import State

_READERS = {"pdb": from_pdb, "pdbqt": from_pdbqt, "xyz": from_xyz}
_BOND_TYPES = {1: Chem.BondType.SINGLE, 2: Chem.BondType.DOUBLE, 3: Chem.BondType.TRIPLE}
_CARBON_MONOXIDE = 1.15  # ångströms; a shorter pair is no skeleton of formaldehyde or acetylene
_SMILES_REMARK = re.compile(r"(?m)^REMARK SMILES +(?!IDX)(\S+)")


def from_coordinates(record: MoleculeRecord) -> Molecule:
    reading = record.reading or MoleculeReading(format=record.kind, chosen_by="content")
    try:
        sites = _READERS[record.kind](record.text)
        if not sites.atoms:
            raise InputError(NO_STRUCTURE)
        if record.kind == "pdbqt" and _SMILES_REMARK.search(record.text):
            mol = _from_remarks(record.text, sites)
            reading = replace(reading, dialect="bonds from its SMILES remark")
        else:
            mol, perceived = _perceived(sites, record.kind)
            reading = replace(reading, perceived=perceived)
    except InputError as error:
        raise InputError(f"{record.place}: {error}") from None
    conformer = Chem.Conformer(len(sites.atoms))
    conformer.SetPositions(np.array([atom.position for atom in sites.atoms]))
    mol.AddConformer(conformer)
    mol.UpdatePropertyCache(strict=False)
    with rdBase.BlockLogs():
        Chem.SetDoubleBondNeighborDirections(mol, mol.GetConformer())
        Chem.SetBondStereoFromDirections(mol)
    molecule = from_conformer(mol, record.name, record.place, [f"{record.name}: {note}" for note in sites.notes])
    reading = replace(reading, left_out=tuple((+sites.left_out).items()))
    return replace(molecule, _record=record._replace(reading=reading))


def _atom(site: Site, charge: int, hydrogens: int, unpaired: int = 0) -> Any:
    atom = Chem.Atom(site.element)
    atom.SetIsotope(site.isotope)
    atom.SetFormalCharge(charge)
    atom.SetNumExplicitHs(hydrogens)
    atom.SetNumRadicalElectrons(unpaired)
    atom.SetNoImplicit(True)
    return atom


def _from_remarks(text: str, sites: Sites) -> Any:
    """Meeko gives the ligand's SMILES, the file's number for each of its atoms, and the parent of each hydrogen."""
    smiles = _SMILES_REMARK.findall(text)
    with rdBase.BlockLogs():
        template = Chem.MolFromSmiles(smiles[0]) if len(smiles) == 1 and smiles[0].isascii() else None
    if template is None:
        raise InputError("it needs exactly one valid SMILES in its remarks, or none")
    Chem.Kekulize(template, clearAromaticFlags=True)
    index = {site.serial: i for i, site in enumerate(sites.atoms)}
    place = {number: index[serial] for number, serial in _remark_pairs(text, "SMILES IDX") if serial in index}
    parents = {index[serial]: number for number, serial in _remark_pairs(text, "H PARENT") if serial in index}
    parents = {v: number for v, number in parents.items() if v not in place.values()}
    heavy = {atom.GetIdx() for atom in template.GetAtoms() if atom.GetAtomicNum() > 1}
    if (
        sorted([*place.values(), *parents]) != list(range(len(sites.atoms)))
        or not heavy | set(parents.values()) <= place.keys() <= set(range(template.GetNumAtoms()))
        or any(template.GetAtomWithIdx(own).GetAtomicNum() != sites.atoms[v].element for own, v in place.items())
        or any(sites.atoms[v].element != 1 for v in parents)
    ):
        raise InputError("its atoms are not those of the SMILES in its remarks")
    atoms = {v: _atom(sites.atoms[v], 0, 0) for v in parents}
    for number, v in place.items():
        own = template.GetAtomWithIdx(number)
        merged = sum(other.GetIdx() not in place for other in own.GetNeighbors())
        hydrogens = own.GetTotalNumHs() + merged - list(parents.values()).count(number)
        if hydrogens < 0:
            raise InputError("it has more hydrogens than the SMILES in its remarks")
        site = sites.atoms[v]._replace(isotope=own.GetIsotope())
        atoms[v] = _atom(site, own.GetFormalCharge(), hydrogens, own.GetNumRadicalElectrons())
    mol = Chem.RWMol()
    for v in range(len(atoms)):
        mol.AddAtom(atoms[v])
    for bond in template.GetBonds():
        if bond.GetBeginAtomIdx() in place and bond.GetEndAtomIdx() in place:
            mol.AddBond(place[bond.GetBeginAtomIdx()], place[bond.GetEndAtomIdx()], bond.GetBondType())
    for v, number in parents.items():
        mol.AddBond(place[number], v, Chem.BondType.SINGLE)
    return mol.GetMol()


def _remark_pairs(text: str, label: str) -> list[tuple[int, str]]:
    """Each is an atom of the SMILES, from 0, and the serial number of an atom in the file."""
    words = " ".join(re.findall(rf"(?m)^REMARK {label}((?: +[0-9]{{1,9}})+)", text)).split()
    return [(int(number) - 1, serial) for number, serial in zip(words[::2], words[1::2], strict=False)]


def _perceived(sites: Sites, kind: str) -> tuple[Any, tuple[str, ...]]:
    """The molecule, and what of it was perceived. That goes into the notes of `sites` too."""
    from graphiso.chemistry.contacts import IONS, NONMETALS, bond_graph
    from graphiso.chemistry.lewis import Skeleton, lewis_structure

    atoms = sites.atoms
    graph = bond_graph(sites)
    covalent = graph.subgraph(v for v in graph if atoms[v].element in NONMETALS).copy()
    metals = {v: atoms[v].charge or 0 for v in graph if v not in covalent}
    metals |= {v: IONS[atoms[v].element] for v in metals if atoms[v].element in IONS and not graph.degree[v]}
    orders = _listed_orders(sites, covalent) if kind == "pdb" else {}
    lacking = set() if kind == "xyz" and _is_whole(sites) else _lacking_hydrogens(sites, covalent)
    skeleton = Skeleton(atoms, covalent, lacking)
    states, orders_found = lewis_structure(skeleton, orders, None if metals else sites.charge)
    _mend_oxides(states, covalent, atoms)
    bonds = {bond: _BOND_TYPES[order] for bond, order in orders_found.items()}
    for v, w in graph.edges(metals):
        if w in states and (states[w].charge < 0 or states[w].unpaired) and atoms[w].charge is None:
            state = states[w]
            states[w] = state._replace(unpaired=state.unpaired - 1) if state.unpaired else state._replace(charge=0)
            bonds[w, v] = Chem.BondType.SINGLE
        else:
            bonds[w, v] = Chem.BondType.DATIVE if w in states else Chem.BondType.SINGLE
    mol = Chem.RWMol()
    for v, site in enumerate(atoms):
        own = states.get(v)
        mol.AddAtom(_atom(site, own.charge, own.hydrogens, own.unpaired) if own else _atom(site, metals[v], 0))
    for (v, w), bond_type in bonds.items():
        mol.AddBond(v, w, bond_type)
    guesses = {
        "bonds": graph.number_of_edges() > len(sites.bonds) or not sites.bonds,
        "bond orders": len(orders) < len(orders_found),
        "charges": any(
            a.GetFormalCharge() != (site.charge or 0) for a, site in zip(mol.GetAtoms(), atoms, strict=True)
        ),
        "hydrogens": any(state.hydrogens for state in states.values()),
    }
    perceived = tuple(what for what, is_guessed in guesses.items() if is_guessed)
    sites.notes += _notes(perceived, states, sites, Chem.GetFormalCharge(mol))
    return mol.GetMol(), perceived


def _listed_orders(sites: Sites, graph: nx.Graph) -> dict[tuple[int, int], int]:
    """A bond that is listed twice is double. So in a fragment with such bonds, all listed, the others are single."""
    import networkx as nx

    orders: dict[tuple[int, int], int] = {}
    for part in nx.connected_components(graph):
        counts = {(min(e), max(e)): sites.bonds.get((min(e), max(e)), 0) for e in graph.edges(part)}
        if not counts or max(counts.values()) > len(_BOND_TYPES) or min(counts.values()) > 1 < len(counts) - 1:
            continue  # some programs list every bond twice
        if max(counts.values()) > 1:
            is_whole = min(counts.values()) > 0
            orders |= {bond: count for bond, count in counts.items() if count > 1 or is_whole}
    return orders


def _is_whole(sites: Sites) -> bool:
    """An XYZ file lists every atom, unless it is a carbon skeleton that was stripped of its hydrogens."""
    elements = {atom.element for atom in sites.atoms}
    if len(sites.atoms) == 2 and math.dist(*(atom.position for atom in sites.atoms)) < _CARBON_MONOXIDE:
        return True
    return 1 in elements or 6 not in elements


def _lacking_hydrogens(sites: Sites, graph: nx.Graph) -> set[int]:
    """In each fragment a file gives all hydrogens, or the polar ones as docking programs do, or none."""
    import networkx as nx

    elements = [atom.element for atom in sites.atoms]
    lacking = set()
    for part in nx.connected_components(graph):
        bearers = {elements[w] for v in part if elements[v] == 1 for w in graph[v]}
        if len(part) == 1 and elements[min(part)] not in (6, 7, 8, 16):
            continue  # a halide
        if not bearers:
            lacking |= part
        elif 6 not in bearers:
            lacking |= {v for v in part if elements[v] == 6}
    return lacking


def _mend_oxides(states: dict[int, State], graph: nx.Graph, atoms: list[Site]) -> None:
    """Where hydrogens are guessed, the oxygen of a nitro group or an N-oxide takes a charge instead of one."""
    for v, state in states.items():
        if atoms[v].element == 8 and state.hydrogens == 1 and graph.degree[v] == 1:
            (w,) = graph[v]
            if atoms[w].element == 7 and states[w].charge == 1:
                states[v] = state._replace(charge=-1, hydrogens=0)


def _notes(perceived: tuple[str, ...], states: dict[int, State], sites: Sites, charge: int) -> list[str]:
    notes = []
    if perceived:
        listed = " and ".join(filter(None, [", ".join(perceived[:-1]), perceived[-1]]))
        notes.append(f"its {listed} were perceived from the coordinates, since the file does not give them")
    if any(state.hydrogens and sites.atoms[v].element != 6 for v, state in states.items()):
        notes.append("its protonation state and tautomer are a guess (see --ignore charges and tautomers)")
    if charge and sites.charge is None and "charges" in perceived:
        notes.append(f"its total charge was taken to be {charge:+}")
    if sites.charge not in (None, charge):
        notes.append(f"its stated charge of {sites.charge:+} was not placed on any atom")
    if unpaired := sum(state.unpaired for state in states.values()):
        notes.append(f"it was left with {counted(unpaired, 'unpaired electron')}; hydrogens may be missing")
    return notes
