"""Cuts files of molecules into records. Parsing them is for `graphiso.chemistry`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from graphiso.formats.registry import MOLECULE_FORMATS, extension_of
from graphiso.formats.source import Source


class MoleculeRecord(NamedTuple):
    kind: str
    """"smiles", "inchi", "mol" or "mol2"."""
    text: str
    name: str
    place: str
    """For an error message."""


def molecule_format(path: str, format: str | None = None) -> str | None:
    """The kind of molecules that the option or the extension promises, if any."""
    return MOLECULE_FORMATS.get(format.lower() if format else extension_of(re.sub(r"#\d+$", "", path)))


def molecule_records(source: Source) -> Iterator[MoleculeRecord]:
    kind = molecule_format(source.path, source.options.format)
    if kind is None:
        head = source.text_head
        kind = "mol2" if "@<TRIPOS>" in head else "mol" if re.search(r"V[23]000|M  END", head) else "smiles"
    blocks = _blocks(source, kind) if kind in ("mol", "mol2") else _lines(source)
    for number, (line, text) in enumerate(blocks, 1):
        own = "inchi" if text.startswith("InChI=") else kind
        yield MoleculeRecord(own, text, f"{source.name}#{number}", f"{source.name}, record {number} (line {line})")


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    for line, text in source.lines():
        if not text.startswith("#") and not re.match(
            r"(canonical_|isomeric_)?(smiles|inchi)(\s|$)", text, re.IGNORECASE
        ):
            yield line, text


def _blocks(source: Source, kind: str) -> Iterator[tuple[int, str]]:
    start, block = 1, list[str]()
    for line, text in source.raw_lines():
        if text.startswith("$$$$" if kind == "mol" else "@<TRIPOS>MOLECULE"):
            if kind == "mol" or block:
                yield start, "\n".join(block)
            start, block = (line + 1, []) if kind == "mol" else (line, [text])
        elif kind == "mol" or block:
            block.append(text)
    if any(map(str.strip, block)):
        yield start, "\n".join(block).rstrip("\n")
