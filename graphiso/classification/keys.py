"""What a worker does: from a batch of records to their keys."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from graphiso._labels import Attributes, attributes_of
from graphiso.errors import InputError
from graphiso.formats import graph6
from graphiso.formats.molecules import MoleculeRecord, molecule_format
from graphiso.formats.options import ReadOptions
from graphiso.formats.reading import finished, load, pick, split_number
from graphiso.formats.registry import by_extension, extension_of, reader_of
from graphiso.formats.source import Source
from graphiso.isomorphism.canonical import canonical_bytes


class Line(NamedTuple):
    """One graph of a graph6 file."""

    path: str
    line: int
    text: str


class WholeFile(NamedTuple):
    """Its bytes travel with it, since a worker may be on another machine."""

    path: str
    content: bytes
    number: int | None


class Keyed(NamedTuple):
    key: bytes | None
    """The SHA-256 of the canonical form; None for a bad record."""
    error: str | None = None
    item: Any = None
    """What to write if it is the first of its class, where that was asked for."""


@dataclass(frozen=True)
class Keying:
    attributes: Attributes
    ignore: frozenset[str]
    reading: ReadOptions
    keep_items: bool = False

    def __call__(self, batch: list[Any]) -> tuple[list[list[Keyed]], set[tuple[int, str]]]:
        """The keys of what each record holds, and the attributes that were seen."""
        seen: set[tuple[int, str]] = set()
        return [list(self._keys(record, seen)) for record in batch], seen

    def _keys(self, record: Any, seen: set[tuple[int, str]]) -> Iterator[Keyed]:
        try:
            if isinstance(record, InputError):
                raise record
            if is_molecule(record):
                yield Keyed(self._molecule_key(record), None, record if self.keep_items else None)
                return
            for graph in self._graphs(record):
                if any(self.attributes):
                    seen.update((i, key) for i, keys in enumerate(attributes_of(graph)) for key in keys)
                kept = None if not self.keep_items else record.text if isinstance(record, Line) else graph
                yield Keyed(hashlib.sha256(canonical_bytes(graph, self.attributes)).digest(), None, kept)
        except InputError as error:
            yield Keyed(None, str(error))

    def _graphs(self, record: Any) -> Iterator[Any]:
        if isinstance(record, Line):
            source = Source(record.path, self.reading)
            yield finished(graph6.parse_line(source, record.text, record.line), source, "")
        elif isinstance(record, WholeFile):
            source = Source(record.path, self.reading, content=record.content)
            graphs = reader_of(source).read(source)
            for graph in graphs if record.number is None else [pick(graphs, record.number, source, "graph")]:
                yield finished(graph, source, "")
        else:
            yield load(record, self.reading)

    def _molecule_key(self, record: Any) -> bytes:
        from graphiso.chemistry import identity, parsing

        molecule = parsing.from_record(record) if isinstance(record, MoleculeRecord) else parsing.read(record)
        return hashlib.sha256(b"molecule" + identity.canonical_bytes(molecule, self.ignore)).digest()


def is_molecule(item: Any) -> bool:
    """Text is a SMILES unless it names a file, or looks like the name of one."""
    if isinstance(item, str | os.PathLike):
        path = split_number(os.fspath(item))[0]
        is_file = not isinstance(item, str) or os.path.exists(path) or by_extension(extension_of(path)) is not None
        return molecule_format(path) is not None or not is_file
    return isinstance(item, MoleculeRecord) or hasattr(item, "GetAtoms") or type(item).__name__ == "Molecule"
