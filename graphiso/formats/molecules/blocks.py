"""Formats that give a molecule many lines: SDF, MOL2, PDB, PDBQT and XYZ."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from graphiso._base import printable
from graphiso.formats.molecules.records import Cut, Fields, cut
from graphiso.formats.source import Source

_DATA_ITEM = re.compile(r"(?m)^>[^<\n]*<([^\n]*)>[^\n]*\n((?:[^\n]+\n?)*)")
_ATOMS = ("ATOM", "HETATM")
_SHARED = ("CONECT", "REMARK SMILES", "REMARK H PARENT", "COMPND")  # outside any model, these hold for all
_PDB_TITLE = re.compile(r"(?m)^(?:COMPND {4}(?!MOL_ID)|REMARK +Name *=)(.*)")
_VINA_SCORE = re.compile(r"(?m)^REMARK (VINA RESULT|minimizedAffinity):? +(\S+)")
_XYZ_ATOM = re.compile(r"\s*[A-Za-z]{1,2}\d*(\s+[-+]?[\d.]+([eEdD][-+]?\d+)?){3}\s*")


def sd_records(source: Source) -> Iterator[Cut]:
    start = 1
    block: list[str] = []
    for line, text in source.raw_lines():
        if text.startswith("$$$$"):
            yield _sd_record(start, "\n".join(block))
            start = line + 1
            block = []
        else:
            block.append(text)
    if any(map(str.strip, block)):
        yield _sd_record(start, "\n".join(block).rstrip("\n"))


def _sd_record(line: int, text: str) -> Cut:
    from graphiso.formats.molecules.columns import title_columns

    items = _DATA_ITEM.findall(text.partition("M  END")[2])
    fields: Fields = tuple((name, value.strip()) for name, value in items)
    title = text.partition("\n")[0].strip()
    if not title and fields:
        title = next((fields[i][1] for i in title_columns([name for name, _ in fields], None) if fields[i][1]), "")
    return cut(line, "mol", text, title=title, fields=fields)


def mol2_records(source: Source) -> Iterator[Cut]:
    start = 1
    block: list[str] = []
    for line, text in source.raw_lines():
        if text.startswith("@<TRIPOS>MOLECULE"):
            if block:
                yield cut(start, "mol2", "\n".join(block), title="".join(block[1:2]).strip())
            start = line
            block = [text]
        elif block:
            block.append(text)
    if block:
        yield cut(start, "mol2", "\n".join(block).rstrip("\n"), title="".join(block[1:2]).strip())


def pdb_records(source: Source, kind: str) -> Iterator[Cut]:
    """Each model, or each entry where files were joined. An entry's CONECT records come after its last model."""
    models: list[tuple[int, list[str]]] = []
    outside: list[str] = []
    start = 1
    is_open = False
    for line, text in source.raw_lines():
        word = text[:6].strip()
        if word == "MODEL":
            models.append((line, []))
            is_open = True
        elif word == "ENDMDL":
            is_open = False
        elif word == "END" or (word == "TORSDO" and not models):
            if word != "END":
                outside.append(text)
            yield from _entry(kind, start, models, outside)
            models = []
            outside = []
            start = line + 1
            is_open = False
        elif text.strip():
            (models[-1][1] if is_open else outside).append(text)
    yield from _entry(kind, start, models, outside)


def _entry(kind: str, start: int, models: list[tuple[int, list[str]]], outside: list[str]) -> Iterator[Cut]:
    shared = [text for text in outside if text.startswith(_SHARED)]
    if any(text.startswith(_ATOMS) for text in outside):
        yield _model(kind, start, outside)
    for line, own in models:
        lacking = tuple(word for word in _SHARED if not any(text.startswith(word) for text in own))
        yield _model(kind, line, own + [text for text in shared if text.startswith(lacking)])


def _model(kind: str, line: int, lines: list[str]) -> Cut:
    text = "\n".join(lines)
    title = _PDB_TITLE.search(text)
    return cut(line, kind, text, title=title[1].strip() if title else "", fields=tuple(_VINA_SCORE.findall(text)))


def xyz_records(source: Source) -> Iterator[Cut]:
    """A frame is a count, a comment and the atoms. It ends at the next count, so a wrong one spoils no other."""
    lines = source.raw_lines()
    start = 1
    frame: list[str] = []
    for line, text in lines:
        if re.fullmatch(r"\s*[0-9]{1,9}\s*", text):
            if frame:
                yield _frame(start, frame)
            start = line
            frame = [text.strip(), *(comment for _, comment in islice(lines, 1))]
        elif text.strip().removesuffix("\x1a"):
            frame.append(text)
    if frame:
        yield _frame(start, frame)


def _frame(line: int, lines: list[str]) -> Cut:
    if not (lines[0].isascii() and lines[0].isdigit() and len(lines[0]) < 10):
        if not _XYZ_ATOM.fullmatch(lines[0]):
            return cut(line, "xyz", "", problem=f'"{printable(lines[0], 40)}" is no number of atoms')
        lines = [str(len(lines)), "", *lines]
    count = int(lines[0])
    if len(lines) == count + 1 and count and _XYZ_ATOM.fullmatch(lines[1]):
        lines = [lines[0], "", *lines[1:]]
    found = max(0, len(lines) - 2)
    problem = None if found == count else f"it promises {count:,} atoms, and has {found:,}"
    return cut(line, "xyz", "\n".join(lines), title="".join(lines[1:2]).strip(), problem=problem)
