"""Numbers in a record's text that RDKit's readers pass over, or cannot hold."""

from __future__ import annotations

import re
from collections.abc import Iterator

from graphiso.formats import MoleculeRecord

_COUNTS_LINE = 3  # of a MOL block, from 0; the atoms follow it
_CHARGE_CODE = slice(36, 39)  # of an atom's line in V2000
_DOUBLET = "4"  # in the place of a charge
# RDKit keeps each of these in one or two bytes, and wraps a larger one around without a word.
_LARGEST = {"charge": 127, "hydrogen count": 255, "mass": 65_535}
_LONG_NUMBER = re.compile(r"\d{3}")
_IN_SMILES = {"charge": r"[-+](\d+)(?::\d+)?\]", "hydrogen count": r"H(\d+)[-+\d:]*\]", "mass": r"\[(\d+)"}
_IN_V3000 = {"charge": r" CHG=[-+]?(\d+)", "mass": r" MASS=(\d+)"}


def coded_radicals(record: MoleculeRecord) -> list[int]:
    """The atoms that V2000 marks as radicals by their charge code, unless a property line supersedes the codes."""
    if record.kind != "mol":
        return []
    table = record.text.partition("M  END")[0]
    lines = table.split("\n")[_COUNTS_LINE:]
    if not lines or "V3000" in lines[0] or "\nM  CHG" in table or "\nM  RAD" in table:
        return []
    count = lines[0][:3].strip()
    atoms = lines[1 : 1 + int(count)] if count.isdecimal() else []
    return [atom for atom, line in enumerate(atoms) if line[_CHARGE_CODE].strip() == _DOUBLET]


def oversized_number(record: MoleculeRecord) -> str | None:
    """What is wrong, if some atom would be read with another number than it is given."""
    for name, digits in _numbers(record):
        if float(digits) > _LARGEST[name]:
            return f"an atom's {name} is beyond {_LARGEST[name]:,}"
    return None


def _numbers(record: MoleculeRecord) -> Iterator[tuple[str, str]]:
    if record.kind == "smiles" and _LONG_NUMBER.search(record.text):
        text, patterns = record.text.split()[0], _IN_SMILES
    elif record.kind == "mol":
        table = record.text.partition("M  END")[0]
        for listed in re.findall(r"\nM  CHG[ \d]{3}([- \d]*)", table):
            yield from (("charge", charge) for charge in re.findall(r"\d+", listed)[1::2])
        text, patterns = table.partition("BEGIN ATOM")[2].partition("END ATOM")[0], _IN_V3000
    else:
        return
    for name, pattern in patterns.items():
        yield from ((name, digits) for digits in re.findall(pattern, text))
