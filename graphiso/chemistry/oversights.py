"""Notes on what RDKit's readers pass over, or read otherwise than InChI does. Stored keys rest on RDKit's reading."""

from __future__ import annotations

import re
from collections.abc import Iterator

from rdkit import Chem

from graphiso.chemistry.parsing import Molecule

_ATOM_LINE = re.compile(r"^[-+. \d]{30} (?P<symbol>.{3})(?P<mass>[-+ \d]{2})", re.MULTILINE)  # V2000
_FURTHER_RECORD = {
    "mol": re.compile(r"^M  END.*^M  END", re.MULTILINE | re.DOTALL),
    "inchi": re.compile(r"InChI=.*\n\s*InChI=", re.DOTALL),
}
_LOST_ORDERS = {
    Chem.BondType.QUINTUPLE: "5",
    Chem.BondType.HEXTUPLE: "6",
    Chem.BondType.ONEANDAHALF: "1.5",
    Chem.BondType.TWOANDAHALF: "2.5",
    Chem.BondType.THREEANDAHALF: "3.5",
    Chem.BondType.FOURANDAHALF: "4.5",
    Chem.BondType.FIVEANDAHALF: "5.5",
}


def oversights(molecule: Molecule) -> Iterator[str]:
    """Each is to follow the molecule's name."""
    record = molecule._record
    if record is not None and record.kind in _FURTHER_RECORD and _FURTHER_RECORD[record.kind].search(record.text):
        yield "holds several records, of which only the first is read"
    table = record.text.partition("M  END")[0] if record is not None and record.kind == "mol" else ""
    yield from _mass_differences(table)
    if record is None or "M  ZBO" in table:  # no other format can state such an order
        for bond in molecule.mol.GetBonds():
            if order := _LOST_ORDERS.get(bond.GetBondType()):
                yield f"has a bond of order {order}, which is compared as a single bond"


def _mass_differences(table: str) -> Iterator[str]:
    """V2000 counts them from the mass in the periodic table, and readers differ on which mass that is."""
    elements = Chem.GetPeriodicTable()
    for line in _ATOM_LINE.finditer(table):
        symbol = line["symbol"].strip()
        if line["mass"].strip(" +-0") and "M  ISO" not in table and symbol in _symbols():
            commonest, mean = elements.GetMostCommonIsotope(symbol), round(elements.GetAtomicWeight(symbol))
            if commonest != mean:
                yield (
                    f"gives the mass of {symbol} as a difference, which is counted from {commonest} here and from "
                    f"{mean} by InChI; state it in a line M  ISO"
                )


def _symbols() -> set[str]:
    elements = Chem.GetPeriodicTable()
    return {elements.GetElementSymbol(number) for number in range(1, elements.GetMaxAtomicNumber() + 1)}
