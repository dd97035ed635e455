"""From a molecule as written to what counts of it. The steps have one order, whichever of them are asked for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from rdkit import Chem

from graphiso._base import Monitor, as_list
from graphiso.chemistry import salts
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.mixtures import with_settled_groups
from graphiso.chemistry.parities import HYDROGEN, LONE_PAIR, Parity
from graphiso.chemistry.parsing import Molecule, from_text
from graphiso.chemistry.perception import as_written
from graphiso.chemistry.resonance import in_one_spelling, likely_spellings
from graphiso.chemistry.structure import TAKES_PROTONS, Atom, Structure, ignored, plainer, without
from graphiso.chemistry.tautomers import as_one_tautomer
from graphiso.errors import InputError

_FOLDING = frozenset({"isotopes", "hydrogens"})
_NEUTRALISING = frozenset({"charges", "salts"})
_SHARING_PROTONS = (7, 8, 16, 34)
_PHOSPHORUS = 15


class Rules(NamedTuple):
    """What counts in a comparison."""

    ignore: frozenset[str] = frozenset()
    salts: tuple[str, ...] = ()
    """SMILES, besides the known counter-ions and solvents."""
    chiral_flag: bool = False


_NOTHING_IGNORED = Rules()


def rules_of(ignore: str | Iterable[str] = (), salts: str | Iterable[str] = (), chiral_flag: bool = False) -> Rules:
    """From a user's arguments."""
    ignore, added = as_list(ignore), as_list(salts)
    if not (ignore or added or chiral_flag):
        return _NOTHING_IGNORED
    names = ignored(ignore)
    for smiles in added:
        if not isinstance(smiles, str):
            raise InputError(f"a salt must be given as a SMILES, not as a {type(smiles).__name__}")
    if added and "salts" not in names:
        raise InputError('further salts are stripped only if "salts" is ignored')
    for smiles in added:
        _salt_as_written(smiles)  # so that a bad entry is refused even if no molecule has a second fragment
    return Rules(names, tuple(sorted(set(added))), bool(chiral_flag))


def structure_of(molecule: Molecule, rules: Rules, monitor: Monitor) -> Structure:
    written = as_written(molecule, with_stereo="stereo" not in rules.ignore, chiral_flag=rules.chiral_flag)
    return standardised(written, rules, monitor)


def standardised(written: Structure, rules: Rules, monitor: Monitor) -> Structure:
    return completed(chosen_form(written, rules, monitor), rules, monitor)


def chosen_form(written: Structure, rules: Rules, monitor: Monitor) -> Structure:
    """Still a molecule that could be drawn: the parent, in one resonance form, and as one tautomer."""
    return _parent(_one_form(written, rules.ignore, monitor), rules, monitor)


def neutral_forms(written: Structure, rules: Rules, monitor: Monitor) -> list[Structure]:
    """What an ion becomes with its protons added or taken off at each atom that a likely resonance form charges."""
    ions = _as_ions(written, rules.ignore)
    if rules.ignore.isdisjoint(_NEUTRALISING) or not any(atom.charge for atom in ions.atoms):
        return []
    forms = []
    for ion in likely_spellings(ions, monitor):
        monitor.poll()
        form = _one_tautomer(_neutralised(ion, rules.ignore, monitor), rules.ignore, monitor)
        forms.append(completed(_parent(form, rules, monitor), rules, monitor))
    return forms


def _parent(structure: Structure, rules: Rules, monitor: Monitor) -> Structure:
    if "salts" in rules.ignore and len(fragments := structure.fragments()) > 1:
        stripped = salts.without_salts(
            plainer(structure, rules.ignore), fragments, _known_salts(rules, monitor), monitor
        )
        kept = set(stripped.origins)
        structure = structure.restricted([v for v, atom in enumerate(structure.origins) if atom in kept])
        structure = replace(structure, stripped=stripped.stripped, notes=stripped.notes)
    return structure


def completed(structure: Structure, rules: Rules, monitor: Monitor) -> Structure:
    """With the labels that count, and the marks that say something."""
    structure = plainer(structure, rules.ignore)
    if "salts" in rules.ignore:
        if structure.parities and not any(parity.group for parity in structure.parities):
            structure = with_settled_groups(structure, monitor)
        structure = salts.each_fragment_once(structure, monitor)
    return with_settled_groups(structure, monitor) if structure.parities else structure


def _one_form(written: Structure, ignore: frozenset[str], monitor: Monitor) -> Structure:
    ions = _as_ions(written, ignore)
    if ignore.isdisjoint(_NEUTRALISING):
        return _one_tautomer(in_one_spelling(ions, monitor, neutralising=False), ignore, monitor)
    chosen = in_one_spelling(ions, monitor, neutralising=True)
    structure = _neutralised(chosen, ignore, monitor)
    if (
        chosen.atoms != ions.atoms
        and "tautomers" not in ignore
        and _are_tautomers(structure, _neutralised(ions, ignore, monitor), monitor)
    ):
        structure = structure.noting(
            "is neutralised at another atom than the one drawn charged, so that its resonance forms have one key; "
            "ignore tautomers too for a key that does not depend on that"
        )
    return _one_tautomer(structure, ignore, monitor)


def _are_tautomers(a: Structure, b: Structure, monitor: Monitor) -> bool:
    """Of two forms of one skeleton: whether their protons lie differently, beyond symmetry."""
    first, second = ([atom.hydrogens for atom in structure.atoms] for structure in (a, b))
    if first == second or sum(first) != sum(second):
        return False
    return Encoder(a.flat).form(monitor) != Encoder(b.flat).form(monitor)


def _as_ions(written: Structure, ignore: frozenset[str]) -> Structure:
    structure = _folded(written, ignore)
    if structure.parities:
        structure = without_exchanging_centres(structure)
    if "salts" in ignore:
        structure = salts.with_ions_apart(structure)
    return structure


def _neutralised(structure: Structure, ignore: frozenset[str], monitor: Monitor) -> Structure:
    return in_one_spelling(_neutral(structure, "charges" in ignore), monitor, neutralising=True)


def _one_tautomer(structure: Structure, ignore: frozenset[str], monitor: Monitor) -> Structure:
    # Saturated, all tautomers are one already, unless a valence changes between them.
    if "tautomers" in ignore and ("bond-orders" not in ignore or _may_change_valence(structure)):
        if "hydrogens" in ignore:
            structure = replace(structure, atoms=_without_radicals(structure))
        structure = as_one_tautomer(structure, monitor)
        structure = in_one_spelling(structure, monitor, neutralising=not ignore.isdisjoint(_NEUTRALISING))
    return structure


def _may_change_valence(structure: Structure) -> bool:
    """As a phosphite does, between P-OH and HP=O."""
    return any(
        atom.element == _PHOSPHORUS and len(around) <= 3
        for atom, around in zip(structure.atoms, structure.neighbours(), strict=True)
    )


def _folded(structure: Structure, ignore: frozenset[str]) -> Structure:
    if "hydrogens" not in ignore:
        return without(structure, ignore & _FOLDING)
    # All of them become counts, which stay until the end, since resonance and tautomers go by them.
    atoms = [Atom(1, 0, 0, atom.hydrogens, 0) if atom.element == 1 else atom for atom in structure.atoms]
    folded = without(replace(structure, atoms=atoms), ignore & {"isotopes"})
    isotopes = "isotopes" not in ignore
    originals = [structure.atoms[atom] for atom in folded.origins]
    return replace(
        folded,
        atoms=[
            atom._replace(isotope=original.isotope if isotopes else 0, charge=original.charge)
            for atom, original in zip(folded.atoms, originals, strict=True)
        ],
    )


def without_exchanging_centres(structure: Structure) -> Structure:
    """The =O, -OH and -O(-) of a phosphate differ only in what moves between them, so it is no centre."""
    atoms = structure.atoms
    labelled = {members[0] for _, members in structure.annotations if len(members) == 1}
    around: list[list[int]] = []
    kept = []
    for parity in structure.parities:
        ends = [v for v in parity.ligands if v >= 0 and atoms[v][0] in _SHARING_PROTONS and v not in labelled]
        if len(ends) > 1 and parity.is_tetrahedral:
            around = around or structure.neighbours()
            kinds = [(atoms[v].element, atoms[v].isotope) for v in ends if len(around[v]) == 1]
            if len(set(kinds)) < len(kinds):
                continue
        kept.append(parity)
    return structure if len(kept) == len(structure.parities) else replace(structure, parities=tuple(kept))


def _neutral(structure: Structure, drops_charges: bool) -> Structure:
    """With protons added and taken off. An onium without a proton stays, and so does an anion beside it."""
    atoms, around = list(structure.atoms), structure.neighbours()
    for v, atom in enumerate(atoms):
        if atom.element in TAKES_PROTONS:
            atoms[v] = atom._replace(charge=0, hydrogens=atom.hydrogens - atom.charge)
        elif drops_charges:
            atoms[v] = atom._replace(charge=0)
    for v, atom in enumerate(atoms):
        if atom.hydrogens < 0:
            atoms[v] = atom._replace(charge=-atom.hydrogens, hydrogens=0)
            # By element and hydrogens, so that the order of the input cannot sway the choice.
            acids = sorted((w for w in around[v] if _is_acid_end(atoms[w], around[w])), key=atoms.__getitem__)
            for w in acids[::-1][: -atom.hydrogens]:
                atoms[w] = atoms[w]._replace(charge=-1, hydrogens=atoms[w].hydrogens - 1)
    return replace(structure, atoms=atoms, parities=tuple(_reprotonated(p, atoms) for p in structure.parities))


def _is_acid_end(atom: Atom, around: list[int]) -> bool:
    return len(around) == 1 and atom.element in _SHARING_PROTONS and atom.hydrogens == 1 and not atom.charge


def _reprotonated(parity: Parity, atoms: list[Atom]) -> Parity:
    """A lone pair takes the place of a proton that has gone, and the other way round."""
    if parity.is_polyhedron:
        return parity
    ligands: list[int] = []
    for atom, group in zip(parity.atoms, parity.groups, strict=True):
        if sum(v < 0 for v in group) == 1:
            group = (*group[:-1], HYDROGEN if atoms[atom].hydrogens else LONE_PAIR)
        ligands += group
    return parity._replace(ligands=tuple(ligands))


def _without_radicals(structure: Structure) -> list[Atom]:
    """With the hydrogens that each atom's usual valence asks for."""
    table, atoms = Chem.GetPeriodicTable(), []
    for atom, around in zip(structure.atoms, structure.neighbours(), strict=True):
        like = atom.element - atom.charge  # an ion has the valence of the element with as many electrons
        bonds = len(around) + atom.pi_bonds
        valences = [n for n in table.GetValenceList(like) if n >= bonds] if atom.element and 0 < like < 104 else []
        atoms.append(atom._replace(hydrogens=valences[0] - bonds if valences else 0))
    return atoms


def _known_salts(rules: Rules, monitor: Monitor) -> dict[bytes, salts.Salt]:
    """The list, made as plain as the molecules are."""
    cached = _salt_table(rules)
    if not cached:
        known: dict[bytes, salts.Salt] = {}
        for salt in salts.listed_salts(rules.salts):
            monitor.poll()
            structure = plainer(_one_form(_salt_as_written(salt.smiles), rules.ignore, monitor), rules.ignore)
            for fragment in structure.fragments():
                known.setdefault(salts.salt_form(structure.restricted(fragment), monitor), salt)
        cached.update(known)  # only now, so that a timeout leaves no half of the list behind
    return cached


@lru_cache(maxsize=32)
def _salt_table(rules: Rules) -> dict[bytes, salts.Salt]:
    """Where `_known_salts` keeps its result. Its monitor must be no part of the cache's key."""
    return {}


@lru_cache(maxsize=4096)
def _salt_as_written(smiles: str) -> Structure:
    return as_written(from_text(smiles), with_stereo=False)
