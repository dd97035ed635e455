"""Which column holds structures, and which names: by what exports call them, and by the look of the cells."""

from __future__ import annotations

import re
from collections.abc import Sequence

from graphiso._base import printable
from graphiso.formats.molecules.records import NO_STRUCTURE
from graphiso.formats.source import Source
from graphiso.formats.tables.vocabulary import plain

# Where a table has several, the first is preferred. PubChem's "canonical" and "connectivity" SMILES lack stereo.
_STRUCTURE_NAMES = (
    r".*cxsmiles.*",
    r".*iso(meric)?smiles.*",
    r"smiles",
    r"(?!.*(connectivity|scaffold|murcko|core|fragment|parent)).*smiles.*",
    r"smile|(can|iso)?smi",
    r"(?!.*key).*inchi(string|code)?",
    r"mol(file|block)|ctab",
    r".*smiles.*",
)
_VAGUE_NAMES = re.compile(r"(chemical|mol|molecular)?structures?|(ro)?mol|molecules?|compounds?|ligand|drug")
_TITLE_NAMES = (
    r"(cmpd|compound|molecule|mol|pref|preferred|drug|ligand|chemical|common|generic)?name|title",
    r"(molecule)?chemblid|(pubchem)?(compound)?cid|(cmpd|compound|molecule|mol|zinc|drugbank|catalog|reg)?(id|no)",
    r"identifier|idnumber|(pubchem)?sid|compound|molecule|ligand|drug|iupacname|label|code|cas(rn|no|number)?",
)
_MISSING = {"", "-", "--", "?", "NA", "N/A", "n/a", "#N/A", "nan", "NaN", "None", "none", "null", "NULL", "\\N"}
_TOKEN = re.compile(r"(\[\d*[A-Za-z*#][^\[\]\s]*\]|Cl|Br|[BCNOPSFIbcnops*])|(%\d\d|%\(\d+\)|\d)|->|<-|[-=#$:/\\().~]")
_EXTENDED = re.compile(r"\S+(\s+\|.*\|)?")
_TELLING = re.compile(r"[Cc]\d.*[Cc]|[CcNn]\(|[CN][=#][CNO]|\[[A-Za-z]+[@+H-]|^InChI=|M  END")
MOST = 0.6  # the share of a column's filled cells that must look like structures; the others are bad records


def looks_like_structure(cell: str) -> bool:
    """By its characters alone. An id such as C12 does not, since its rings never close."""
    if cell.startswith("InChI=") or "M  END" in cell:
        return True
    if not _EXTENDED.fullmatch(cell):
        return False
    smiles = cell.split()[0]
    if re.fullmatch(r"[A-Za-z]*", smiles) and re.search("[bcnops]", smiles):
        return False  # a word: aromatic atoms need a ring
    opened_at: dict[str, int] = {}
    atoms = length = 0
    for token in _TOKEN.finditer(smiles):
        length += len(token[0])
        if token[1]:
            atoms += 1
        elif not atoms:
            return False
        elif token[2] in opened_at:
            if opened_at.pop(token[2]) == atoms:
                return False
        elif token[2]:
            opened_at[token[2]] = atoms
    return length == len(smiles) and not opened_at and smiles.count("(") == smiles.count(")")


def is_telling(cell: str) -> bool:
    """Whether it can hardly be anything but a structure. BOS and CO are SMILES too."""
    return _TELLING.search(cell) is not None and looks_like_structure(cell)


def structure_share(cells: Sequence[str]) -> float:
    filled = [cell for cell in cells if cell not in _MISSING]
    return sum(map(looks_like_structure, filled)) / max(1, len(filled))


def structure_rank(name: str) -> int | None:
    """For a name that promises structures, its place in the order of preference."""
    word = plain(name)
    return next((rank for rank, pattern in enumerate(_STRUCTURE_NAMES) if re.fullmatch(pattern, word)), None)


def is_vague_name(name: str) -> bool:
    """Such a column may hold structures, or names, or anything."""
    return _VAGUE_NAMES.fullmatch(plain(name)) is not None


def is_column_name(cell: str) -> bool:
    if looks_like_structure(cell):
        return False
    return structure_rank(cell) is not None or is_vague_name(cell) or bool(title_columns([cell], None))


def title_columns(names: Sequence[str], structure: int | None) -> list[int]:
    """The columns that may name a compound, the best first. ChEMBL leaves most names blank, but never an id."""
    words = [(i, plain(name)) for i, name in enumerate(names) if i != structure]
    return [i for pattern in _TITLE_NAMES for i, word in words if re.fullmatch(pattern, word)]


def chosen_column(source: Source, names: Sequence[str], width: int) -> int:
    """The column that --structure means: by name, or else by number from 1."""
    wanted = str(source.options.structure)
    for spelled in (str, plain):
        matching = [i for i, name in enumerate(names) if spelled(name) == spelled(wanted)]
        if matching:
            return matching[0]
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    present = ", ".join(f'"{printable(name, 30)}"' for name in names[:12]) or f"1 to {width}"
    raise source.error(f'--structure: it has no column "{printable(wanted, 40)}"; there is: {present}')


def column_names(header: Sequence[str], width: int) -> list[str]:
    """A distinct name for each column."""
    names: dict[str, None] = {}
    for i in range(width):
        name = header[i] if i < len(header) and header[i] else f"column {i + 1}"
        while name in names:
            name += f" ({i + 1})"
        names[name] = None
    return list(names)


def parsed_cell(cell: str) -> tuple[str, str, str | None]:
    """The kind of structure, its text, and any problem."""
    if cell in _MISSING:
        return "smiles", "", NO_STRUCTURE
    if "M  END" in cell:
        # A cell loses the blank lines at its start, and the counts must be on the fourth.
        above = re.split(r"(?m)^.*V[23]000", cell, maxsplit=1)[0].count("\n")
        if above == 0:
            cell = cell.rjust(len(cell) + max(0, 34 - cell.find("V")))
        return "mol", "\n" * max(0, 3 - above) + cell, None
    if not _EXTENDED.fullmatch(cell):  # RDKit would take all after the first word as a name
        return "smiles", cell, f'"{printable(cell, 40)}" is no structure, since it has a space in it'
    return ("inchi" if cell.startswith("InChI=") else "smiles"), cell, None
