"""The layers of an InChI, and the stereo in them. RDKit's reader drops allenes, cumulenes and some centres."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from rdkit import Chem

from graphiso.chemistry.axes import double_bond_chains, is_held_by_ring, ligands_of
from graphiso.chemistry.centres import holds_its_shape
from graphiso.chemistry.marks import Marks
from graphiso.chemistry.mixtures import as_one_group
from graphiso.chemistry.parities import AXIS, HYDROGEN, LONE_PAIR, Parity
from graphiso.chemistry.structure import Structure

_RELATIVE, _RACEMIC = "2", "3"  # in the layer /s


class Layers:
    """Of the reconnected structure, if the InChI has one."""

    def __init__(self, inchi: str) -> None:
        body = inchi.split()[0].partition("/")[2]
        formula, *rest = body.rpartition("/r")[2].split("/")
        if formula.startswith("p"):  # bare protons have no formula
            formula, rest = "", [formula, *rest]
        self.formulas = [part for count, part in re.findall(r"(\d*)([^.]+)", formula) for _ in range(int(count or 1))]
        self.sections: list[dict[str, str]] = [{}]
        """The main layers by their letters; then those for isotopes and fixed hydrogens, which override them."""
        for layer in filter(None, rest):
            if layer[0] in "if":
                self.sections.append({})
            self.sections[-1][layer[0]] = layer[1:]

    def by_component(self, letter: str, section: int = 0) -> list[str]:
        parts = []
        for part in self.sections[section].get(letter, "").split(";"):
            count, star, rest = part.partition("*")
            parts += [rest] * int(count) if star else [part]
        return (parts + [""] * len(self.formulas))[: len(self.formulas)]

    def numbering(self, elements: list[int]) -> list[list[int]] | None:
        """For each component, the atoms by their numbers, if these elements are in the order of the InChI."""
        table, start, found = Chem.GetPeriodicTable(), 0, []
        for formula, connections in zip(self.formulas, self.by_component("c"), strict=True):
            counts = re.findall(r"([A-Z][a-z]*)(\d*)", formula)
            own = [symbol for symbol, count in counts if symbol != "H" for _ in range(int(count or 1))]
            size = max(map(int, re.findall(r"\d+", connections)), default=1)
            own += ["H"] * (size - len(own))  # bridging hydrogens have numbers too
            if own != list(map(table.GetElementSymbol, elements[start : start + size])):
                return None
            found.append(list(range(start, start + size)))
            start += size
        return found


def leaves_hydrogens_open(inchi: str) -> bool:
    """A fixed-hydrogen layer says where they are. Without one, an InChI stands for all their placings."""
    return not any("f" in section for section in Layers(inchi).sections)


def with_all_isotopes(structure: Structure, inchi: str) -> Structure:
    """RDKit drops an isotope whose mass is the usual one, such as 16O or 1H."""
    layers, atoms = Layers(inchi), list(structure.atoms)
    section = next((number for number, own in enumerate(layers.sections) if "i" in own), None)
    if section is None:
        return structure
    numbering, around = layers.numbering([atom.element for atom in atoms]), structure.neighbours()
    for own, entries in zip(numbering or (), layers.by_component("i", section), strict=False):
        for number, shift, hydrogens in re.findall(r"(\d+)([-+]\d+)?([TDH\d]*)", entries):
            v = own[int(number) - 1]
            if shift == "+0":
                atoms[v] = atoms[v]._replace(isotope=round(Chem.GetPeriodicTable().GetAtomicWeight(atoms[v].element)))
            if protium := re.search(r"H(\d*)", hydrogens):
                count = int(protium[1] or 1)
                written = [w for w in around[v] if atoms[w].element == 1 and atoms[w].isotope < 2][:count]
                for w in written:
                    atoms[w] = atoms[w]._replace(isotope=1)
                if len(written) < count:
                    structure = structure.noting("has a hydrogen marked as 1H, which is read as any hydrogen")
    return replace(structure, atoms=atoms)


def read_inchi_stereo(marks: Marks, inchi: str) -> None:
    layers = Layers(inchi)
    if not any("t" in section or "b" in section for section in layers.sections):
        return
    numbering = layers.numbering([atom.element for atom in marks.atoms])
    if numbering is None or any("o" in section for section in layers.sections):
        raise marks.refusal("its stereo layers cannot be matched to its components")
    chains = list(double_bond_chains(marks))
    for component, atoms in enumerate(numbering):
        bonds = _last_layer(layers, "b", component)
        for first, second, sign in re.findall(r"(\d+)-(\d+)([-+])", bonds):
            marks.parities += _flat(marks, chains, atoms[int(first) - 1], atoms[int(second) - 1], sign)
        centres = _last_layer(layers, "t", component)
        is_mirrored = _is_mirrored(layers, component)
        for number, sign in re.findall(r"(\d+)([-+])", centres):
            marks.parities += _centre(marks, chains, atoms[int(number) - 1], (sign == "-") != is_mirrored)
    kind = next((section["s"] for section in reversed(layers.sections) if section.get("s")), "")
    if kind in (_RELATIVE, _RACEMIC):
        marks.parities = as_one_group(marks.parities, racemic=kind == _RACEMIC)


def _last_layer(layers: Layers, letter: str, component: int) -> str:
    """An empty entry, or "m", repeats an earlier one."""
    for section in reversed(range(len(layers.sections))):
        entry = layers.by_component(letter, section)[component]
        if re.search("[-+?u]", entry):
            return entry
    return ""


def _is_mirrored(layers: Layers, component: int) -> bool:
    for section in reversed(layers.sections):
        digit = section.get("m", "")[component : component + 1]
        if digit in ("0", "1"):
            return digit == "1"
    return False


def _by_number(marks: Marks, atom: int, ligands: list[int], size: int) -> list[int]:
    """Rising: a lone pair, hydrogens by their mass, and then the atoms that have numbers."""

    def rank(v: int) -> tuple[int, int]:
        is_hydrogen = marks.atoms[v].element == 1 and len(marks.around[v]) == 1
        return (0, marks.atoms[v].isotope) if is_hydrogen else (1, v)

    return ([LONE_PAIR] * size + [HYDROGEN] * marks.atoms[atom].hydrogens + sorted(ligands, key=rank))[-size:]


def _across(marks: Marks, chain: list[int], even: bool, shape: str) -> Parity:
    """With the highest-numbered ligand of each end first."""
    ends = (chain[0], chain[-1])
    near, far = (_by_number(marks, end, own, 2) for end, own in zip(ends, ligands_of(marks, chain), strict=True))
    return Parity(ends, (*near[::-1], *far[::-1]), even, shape)


def _flat(marks: Marks, chains: list[list[int]], v: int, w: int, sign: str) -> Iterator[Parity]:
    """A minus is cis. Among mobile hydrogens, the bond may be single in the tautomer that RDKit has made."""
    chain = [v, w] if w in marks.around[v] else next((c for c in chains if {c[0], c[-1]} == {v, w}), None)
    if chain is not None and max(marks.degree(v), marks.degree(w)) <= 3 and not is_held_by_ring(marks, chain):
        yield _across(marks, chain, sign == "-", "")


def _centre(marks: Marks, chains: list[list[int]], v: int, even: bool) -> Iterator[Parity]:
    """A minus is anticlockwise, seen from the lowest-numbered ligand; and so is the torsion across an allene."""
    for chain in chains:
        if len(chain) % 2 and chain[len(chain) // 2] == v:
            yield _across(marks, chain, not even, AXIS)
    if holds_its_shape(marks, v):
        yield Parity((v,), tuple(_by_number(marks, v, marks.around[v], 4)), even)
