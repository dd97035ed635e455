"""Molecules as a standard InChI sees them: with mobile hydrogens and protons left open, and metals apart.

The InChI library says which hydrogens are mobile. The stereo is our own, and our own search compares.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from rdkit import Chem, rdBase
from rdkit.Chem import rdinchi

from graphiso.chemistry.building import as_mol
from graphiso.chemistry.inchi import Layers
from graphiso.chemistry.structure import Annotation, Atom, Structure

_MOBILE = re.compile(r"\(([^,)]*),([^)]*)\)")
_FIXED = re.compile(r"([\d,-]+?)H(\d*)(?:,|$)")
_CARBON = 6


def with_open_hydrogens(structure: Structure, inchi: str | None = None) -> Structure | None:
    """None if InChI cannot express it. `inchi` is the one that it was read from, if it has not been changed since."""
    layers, numbering = _given(structure, inchi) or _computed(structure) or (None, None)
    if layers is None or numbering is None:
        return None
    around = structure.neighbours()
    atoms = [Atom(atom.element, atom.isotope, 0, 0, 0) for atom in structure.atoms]
    charges = layers.by_component("q")
    whole = (sorted(zip(layers.formulas, charges, strict=True)), layers.sections[0].get("p", ""))
    annotations = [*structure.annotations, Annotation(f"components {whole}", ())]
    component_of: dict[int, int] = {}
    mobile: set[int] = set()
    for component, (own, hydrogens) in enumerate(zip(numbering, layers.by_component("h"), strict=True)):
        if own and charges[component]:
            annotations.append(Annotation(f"charge {charges[component]}", tuple(own)))
        component_of |= dict.fromkeys(own, component)
        for count, listed in _MOBILE.findall(hydrogens) if own else ():
            members = tuple(own[int(number) - 1] for number in listed.split(","))
            annotations.append(Annotation(f"mobile {count}", members))
            mobile.update(members)
        for listed, count in _FIXED.findall(_MOBILE.sub("", hydrogens)) if own else ():
            for number in _numbers(listed):
                atoms[own[number - 1]] = atoms[own[number - 1]]._replace(hydrogens=int(count or 1))
    # What has no number is a hydrogen. An isotope of it stays in its place, unless InChI finds that it exchanges.
    exchanges = any("i" in section and "h" in section for section in layers.sections)
    loose = [v for v in range(len(atoms)) if v not in component_of]
    for v in loose:
        if atoms[v].isotope and around[v] and not (exchanges and atoms[around[v][0]].element != _CARBON):
            component_of[v] = component_of.get(around[v][0], -1)
    isotopes = Counter(atoms[v].isotope for v in loose if atoms[v].isotope and v not in component_of)
    annotations += [Annotation(f"exchanging {item}", ()) for item in isotopes.items()]
    opened = replace(
        structure,
        atoms=atoms,
        bonds=[(v, w) for v, w in structure.bonds if component_of.get(v) == component_of.get(w)],
        parities=tuple(p for p in structure.parities if not p.is_flat or mobile.isdisjoint(p.atoms)),
        annotations=tuple(annotations),
    )
    return opened.restricted(sorted(component_of))


def _given(structure: Structure, inchi: str | None) -> tuple[Layers, list[list[int]]] | None:
    if inchi is None or "/r" in inchi:
        return None
    layers = Layers(inchi)
    numbering = layers.numbering([atom.element for atom in structure.atoms])
    return None if numbering is None else (layers, numbering)


def _computed(structure: Structure) -> tuple[Layers, list[list[int]]] | None:
    mol = as_mol(structure)
    if mol is None:
        return None
    try:
        with rdBase.BlockLogs():
            Chem.AssignRadicals(mol)  # or the library would fill them up with hydrogens
            inchi, _, _, _, details = rdinchi.MolToInchi(mol, "-SNon")
    except (ValueError, RuntimeError):
        return None
    listed = re.search(r"/N:([\d,;]*)", details)
    if not inchi or listed is None:
        return None
    layers = Layers(inchi)
    numbering = [[int(number) - 1 for number in part.split(",") if number] for part in listed[1].split(";")]
    # The hydrogens that it takes off a metal are components without an atom of ours.
    numbering = [own if max(own, default=0) < len(structure.atoms) else [] for own in numbering]
    return layers, (numbering + [[]] * len(layers.formulas))[: len(layers.formulas)]


def _numbers(listed: str) -> list[int]:
    """From the likes of 1-3,5."""
    runs = [run.split("-") for run in listed.split(",") if run]
    return [number for run in runs for number in range(int(run[0]), int(run[-1]) + 1)]
