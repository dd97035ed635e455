"""The atoms of a PDB, PDBQT or XYZ record, with whatever the record says of their bonds."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from rdkit import Chem

from graphiso._base import counted, printable
from graphiso.errors import InputError

_ELEMENTS = {Chem.GetPeriodicTable().GetElementSymbol(number).upper(): number for number in range(1, 119)}
_HEAVY_HYDROGENS = {"D": 2, "T": 3}
# AutoDock's types that are no element's symbol. NA is a nitrogen that accepts a hydrogen bond; sodium is Na.
_AUTODOCK = {"A": "C", "NA": "N", "NS": "N", "OA": "O", "OS": "O", "SA": "S", "HD": "H", "HS": "H"}
_PSEUDO_ATOM = re.compile(r"G\d|W|TZ")  # closes a macrocycle, or marks a place for water or a ligand of zinc
_FARTHEST = 1e9  # ångströms; squares of more would lose all precision


class Site(NamedTuple):
    element: int
    position: tuple[float, ...]
    serial: str = ""
    isotope: int = 0
    charge: int | None = None
    is_aromatic: bool = False
    is_standard: bool = False
    """In a residue whose bonds a PDB file never lists."""
    piece: int = 0
    """Its rigid part of a docked ligand. Parts are bonded only where the file says."""


@dataclass
class Sites:
    atoms: list[Site] = field(default_factory=list)
    bonds: dict[tuple[int, int], int] = field(default_factory=dict)
    """Those that are listed, with how often. The smaller atom comes first."""
    charge: int | None = None
    left_out: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)


def from_xyz(text: str) -> Sites:
    _, comment, *lines = [*text.split("\n"), ""]
    sites = Sites()
    if stated := re.search(r"(?i)\b(?:charge|chrg)\s*[=:]?\s*\"?([-+]?\d{1,3})(?:\.0*)?(?![\d.])", comment):
        sites.charge = int(stated[1])
    if "Lattice=" in comment:
        sites.notes.append("its periodic cell was ignored, so no bond crosses the cell's faces")
    for line in filter(None, lines):
        symbol, *numbers = line.split()
        if re.fullmatch(r"[0-9]{1,3}", symbol) and 1 <= int(symbol) <= len(_ELEMENTS):
            symbol = Chem.GetPeriodicTable().GetElementSymbol(int(symbol))
        position = _position([re.sub("[dD]", "e", number) for number in numbers[:3]], line)
        sites.atoms.append(_site(re.sub(r"(?<=[A-Za-z])_?\d+$", "", symbol), position, line))
    return sites


def from_pdb(text: str) -> Sites:
    lines = text.split("\n")
    sites = Sites()
    for line in _one_location([line for line in lines if line.startswith(("ATOM", "HETATM"))], sites):
        site = _site(_pdb_element(line), _pdb_position(line), line)
        stated = re.fullmatch(r"(\d)([-+])|([-+])(\d)", line[78:80])
        charge = int("".join(sorted(stated[0]))) if stated else None  # a sign sorts before a digit
        sites.atoms.append(site._replace(serial=line[6:11].strip(), charge=charge, is_standard=line[:4] == "ATOM"))
    listed: Counter[tuple[str, str]] = Counter()
    for line in lines:
        if line.startswith("CONECT"):
            first, *others = _connected_serials(line)
            listed.update((first, other) for other in others if other and other != first)
    index = {site.serial: i for i, site in enumerate(sites.atoms)}
    if listed and len(index) < len(sites.atoms):
        sites.notes.append("its atoms' numbers repeat, so its CONECT records were not used")
        return sites
    for (first, other), count in listed.items():
        if first in index and other in index:
            pair = min(index[first], index[other]), max(index[first], index[other])
            sites.bonds[pair] = max(count, sites.bonds.get(pair, 0))
        elif not sites.left_out:
            sites.notes[:] = ["some CONECT records name atoms that it does not have"]
    return sites


def _connected_serials(line: str) -> list[str]:
    """In fields of five characters, which run together from 10,000 on. Some programs only put spaces between."""
    fields = [line[start : start + 5] for start in range(6, min(len(line.rstrip()), 71), 5)]
    if fields and all(re.fullmatch(r" *\w*", own) and len(own) == 5 for own in fields):
        return [own.strip() for own in fields]
    return line[6:].split() or [""]


def from_pdbqt(text: str) -> Sites:
    sites = Sites()
    pieces = [0]  # the branches that are open
    joints = []
    piece_of = {}
    in_receptor = False
    for line in text.split("\n"):
        if line.startswith(("BEGIN_RES", "END_RES")):
            in_receptor = line.startswith("BEGIN_RES")
            sites.left_out["flexible residue"] += in_receptor
        elif in_receptor:
            continue
        elif line.startswith("BRANCH"):
            joints.append(line.split()[1:3])
            pieces.append(len(joints))
        elif line.startswith("ENDBRANCH") and len(pieces) > 1:
            pieces.pop()
        elif line.startswith(("ATOM", "HETATM")):
            piece_of[line] = pieces[-1]
    for line in _one_location(list(piece_of), sites):
        kind = line.split()[-1]
        if _PSEUDO_ATOM.fullmatch(kind):
            sites.left_out["pseudo-atom"] += 1
            continue
        symbol = "C" if re.fullmatch(r"CG\d", kind) else _AUTODOCK.get(kind, kind)
        site = _site(symbol, _pdb_position(line), line)
        sites.atoms.append(site._replace(serial=line[6:11].strip(), is_aromatic=kind == "A", piece=piece_of[line]))
    index = {site.serial: i for i, site in enumerate(sites.atoms)}
    if joints and len(index) < len(sites.atoms):
        raise InputError("its atoms' numbers repeat; give each ligand a model of its own")
    for joint in joints:
        if len(set(joint)) < 2 or not index.keys() >= set(joint):
            raise InputError(f'"BRANCH {printable(" ".join(joint), 20)}" does not join two of its atoms')
        v, w = sorted(index[serial] for serial in joint)
        sites.bonds[v, w] = 1
    return sites


def _one_location(lines: list[str], sites: Sites) -> list[str]:
    """Of each residue's alternate locations, the most occupied, or else the first."""
    occupancies: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        if line[16:17].strip():
            occupancy = line[54:60].strip()
            occupancies[line[21:27]][line[16]].append(float(occupancy) if re.fullmatch(r"\d+\.\d*", occupancy) else 0)
    best = {
        residue: max(own, key=lambda mark: round(sum(own[mark]) / len(own[mark]), 3))
        for residue, own in occupancies.items()
    }
    kept = [line for line in lines if not line[16:17].strip() or line[16] == best[line[21:27]]]
    if len(kept) < len(lines):
        sites.left_out["alternate location"] += len(lines) - len(kept)
        marks = ", ".join(sorted(set(best.values())))
        sites.notes.append(
            f"of its alternate locations the most occupied ({marks}) was read, "
            f"and {counted(len(lines) - len(kept), 'atom')} left out"
        )
    return kept


def _pdb_element(line: str) -> str:
    """From its own columns. Failing those, a name starts a column early only if the symbol has two letters."""
    symbol = line[76:78].strip()
    if symbol.isalpha():
        return symbol
    name = line[12:16].ljust(4)
    letters = re.sub("[^A-Za-z]", "", name)
    if letters.upper().startswith(("CL", "BR")) or letters.upper() == line[17:20].strip().upper():
        return letters[:2] if letters[:2].upper() in _ELEMENTS else letters[:1]
    could_be_organic = name[0] in "HCNOP" and not name[1].islower()
    return name[:2] if name[:2].upper() in _ELEMENTS and not could_be_organic else letters[:1]


def _pdb_position(line: str) -> tuple[float, ...]:
    return _position([line[start : start + 8] for start in (30, 38, 46)] if len(line) >= 54 else [], line)


def _position(words: list[str], line: str) -> tuple[float, ...]:
    try:
        position = tuple(map(float, words))
    except ValueError:
        position = ()
    if len(position) != 3 or not all(math.isfinite(x) and abs(x) < _FARTHEST for x in position):
        raise InputError(f'"{printable(line.strip(), 60)}" has no three coordinates where they belong')
    return position


def _site(symbol: str, position: tuple[float, ...], line: str) -> Site:
    if symbol in _HEAVY_HYDROGENS:
        return Site(1, position, isotope=_HEAVY_HYDROGENS[symbol])
    if symbol.upper() not in _ELEMENTS:
        raise InputError(f'"{printable(symbol, 10)}" is no element, in "{printable(line.strip(), 40)}"')
    return Site(_ELEMENTS[symbol.upper()], position)
