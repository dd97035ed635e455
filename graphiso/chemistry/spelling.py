"""What a SMILES says and RDKit does not keep: the order of each atom's ligands, and some fields of CXSMILES."""

from __future__ import annotations

import re
from typing import NamedTuple

from graphiso.chemistry.parities import HYDROGEN

_TOKEN = re.compile(r"(\[[^]]*\]|Cl|Br|[A-Za-z*])|%\((\d+)\)|%(\d\d)|(\d)|([().])")
_FREE_TEXT = re.compile(r"\$[^$]*\$|\([^)]*\)")  # labels and coordinates


class WrittenAtom(NamedTuple):
    token: str
    ligands: list[int]
    """In the written order. `HYDROGEN` stands where hydrogens or a lone pair would, even if there are none."""
    ring_closures: list[int]


def written_atoms(smiles: str) -> list[WrittenAtom]:
    """The SMILES must be valid."""
    atoms: list[WrittenAtom] = []
    branches: list[int | None] = []
    open_rings: dict[int, tuple[int, int]] = {}
    current: int | None = None
    for token, *digits, sign in _TOKEN.findall(smiles.split()[0]):
        if token:
            atoms.append(WrittenAtom(token, [HYDROGEN] if current is None else [current, HYDROGEN], []))
            if current is not None:
                atoms[current].ligands.append(len(atoms) - 1)
            current = len(atoms) - 1
        elif sign == "(":
            branches.append(current)
        elif sign:
            current = branches.pop() if sign == ")" else None
        elif current is not None:
            number = int("".join(digits))
            atoms[current].ring_closures.append(number)
            if number in open_rings:
                other, place = open_rings.pop(number)
                atoms[other].ligands[place] = current
                atoms[current].ligands.append(other)
            else:
                open_rings[number] = (current, len(atoms[current].ligands))
                atoms[current].ligands.append(current)
    return atoms


def extension_of(text: str) -> str:
    """The CXSMILES fields between the bars, without labels and coordinates."""
    found = re.match(r"\s*\S+\s+\|([^|]*)\|", text)
    return _FREE_TEXT.sub("", found[1]) if found else ""
