"""What a worker does: from a batch of records to their keys."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from graphiso._base import Monitor
from graphiso.errors import InputError
from graphiso.formats import (
    Limits,
    MoleculeReading,
    MoleculeRecord,
    ReadOptions,
    Source,
    by_extension,
    extension_of,
    file_holds_molecules,
    finished,
    graph6,
    graph_in,
    load,
    reader_of,
    small_graph6,
    split_part,
)
from graphiso.graph import Attributes, Graph, Reading, attributes_of
from graphiso.isomorphism import form_of
from graphiso.search import Encoding, encode, encode_plain, tiny_graph6_keys, tiny_key

if TYPE_CHECKING:
    from graphiso.chemistry import Molecule

ALONE = b""
"""In place of a key, for a molecule without atoms: it is a duplicate of nothing."""


class Lines(NamedTuple):
    """Whole lines of a graph6 file, as one text: any work for each line is the workers'."""

    path: str
    first: int
    """The number of the first line."""
    text: str
    reading: Reading


class WholeFile(NamedTuple):
    """Its bytes travel with it, since a worker may be on another machine."""

    path: str
    content: bytes
    name: str | None
    """What follows the # in its path."""


@dataclass
class Seen:
    """What came up in the graphs besides their keys."""

    attributes: set[tuple[int, str]] = field(default_factory=set)
    """With 0 for those of nodes, and 1 for those of edges."""
    readings: dict[str, Reading] = field(default_factory=dict)
    """For each file, that of its first graph."""
    notes: dict[str, None] = field(default_factory=dict)
    remarks: dict[tuple[str, str], tuple[str, int]] = field(default_factory=dict)
    """For a file and a warning on molecules: the first record that has it, and how many do."""

    def add(self, graph: Graph, *, is_new: bool) -> None:
        self.attributes.update((i, key) for i, keys in enumerate(attributes_of(graph)) for key in keys)
        if is_new and graph.reading is not None:
            self.readings.setdefault(graph.name, graph.reading)
            self.notes.update(dict.fromkeys(f"{graph.name}: {note}" for note in graph.notes))

    def add_molecule(self, molecule: Molecule, warnings: Iterable[str]) -> None:
        file = molecule.name.rpartition("#")[0]
        if molecule.reading is not None:
            self._add_reading(file, molecule.reading)
        for warning in warnings:
            self._add_remark((file, warning.removeprefix(molecule.name)), molecule.name, 1)

    def _add_reading(self, file: str, reading: Reading) -> None:
        """What was perceived in any record is said of the file."""
        known = self.readings.setdefault(file, reading)
        if isinstance(known, MoleculeReading) and isinstance(reading, MoleculeReading) and reading.perceived:
            self.readings[file] = replace(known, perceived=tuple(dict.fromkeys(known.perceived + reading.perceived)))

    def _add_remark(self, remark: tuple[str, str], name: str, count: int) -> None:
        first, before = self.remarks.get(remark, (name, 0))
        self.remarks[remark] = first, before + count

    def all_notes(self) -> Iterator[str]:
        yield from self.notes
        for (_, text), (first, count) in self.remarks.items():
            yield first + text if count == 1 else f"{first} and {count - 1:,} more{text}"

    def update(self, other: Seen) -> None:
        self.attributes |= other.attributes
        for name, reading in other.readings.items():
            self._add_reading(name, reading)
        self.notes |= other.notes
        for remark, (first, count) in other.remarks.items():
            self._add_remark(remark, first, count)


Keyed: TypeAlias = tuple[bytes | str, Any]
"""Bytes that stand for a class, or the error of a bad record; and, if items are kept, what to write for it."""


class BareKeys(NamedTuple):
    """In place of a list of `Keyed`, for lines that are all good and need not be kept."""

    keys: list[bytes]


@dataclass(frozen=True)
class Keying:
    attributes: Attributes
    reading: ReadOptions
    keep_items: bool = False
    ignore: frozenset[str] = frozenset()
    salts: tuple[str, ...] = ()
    chiral_flag: bool = False

    def __call__(self, batch: list[Any], monitor: Monitor | None = None) -> tuple[list[list[Keyed] | BareKeys], Seen]:
        """The keys of what each record holds, and what else was seen."""
        seen = Seen()
        results: list[list[Keyed] | BareKeys] = []
        for record in batch:
            if isinstance(record, Lines):
                seen.readings.setdefault(record.path, record.reading)
                results.append(self._line_keys(record, monitor))
            else:
                results.append(list(self._keys(record, seen, monitor)))
        return results, seen

    def _keys(self, record: Any, seen: Seen, monitor: Monitor | None) -> Iterator[Keyed]:
        try:
            if isinstance(record, InputError):
                raise record
            if is_molecule(record):
                yield self._molecule_key(record, seen, monitor), None
            else:
                for graph in self._graphs(record):
                    seen.add(graph, is_new=graph is not record)
                    yield self._graph_key(graph, monitor), graph if self.keep_items else None
        except InputError as error:
            yield str(error), None

    def _graph_key(self, graph: Graph, monitor: Monitor | None) -> bytes:
        return self._key(encode(graph, self.attributes), monitor)

    def _key(self, encoding: Encoding, monitor: Monitor | None) -> bytes:
        if not any(self.attributes) and (key := tiny_key(encoding)):
            return key
        return hashlib.sha256(form_of(encoding, self.attributes, monitor)).digest()

    def _line_keys(self, record: Lines, monitor: Monitor | None) -> list[Keyed] | BareKeys:
        lines = list(map(str.strip, record.text.split("\n")))
        keys: list[Any] = tiny_graph6_keys(lines) if self._is_plain else [None] * len(lines)
        if all(keys) and not self.keep_items:
            return BareKeys(keys)
        return [
            (key, text if self.keep_items else None) if key else self._line_key(record.path, number, text, monitor)
            for number, (key, line) in enumerate(zip(keys, lines, strict=True), record.first)
            if holds_graph(text := line.removesuffix("\x1a"))
        ]

    def _line_key(self, path: str, line: int, text: str, monitor: Monitor | None) -> Keyed:
        if self._is_plain and (edges := small_graph6(text)):
            key = self._key(encode_plain(*edges), monitor)
        else:
            source = Source(path, self.reading)
            source.detected = ("graph6", "content")
            source.shares_options = True
            try:
                key = self._graph_key(finished(graph6.parse_line(source, text, line), source, ""), monitor)
            except InputError as error:
                return str(error), None
        return key, text if self.keep_items else None

    @cached_property
    def _is_plain(self) -> bool:
        """Whether a small graph6 line can skip `Graph`, which takes most of its time."""
        return (
            not any(self.attributes)
            and not self.reading.directed
            and self.reading.limits == Limits()
            and self.reading.nodes is None
        )

    def _graphs(self, record: Any) -> Iterator[Any]:
        if isinstance(record, WholeFile):
            source = Source(record.path, self.reading, content=record.content)
            source.shares_options = True
            if record.name is None:
                graphs = reader_of(source).read(source)
                name = source.name
            else:
                graphs = [graph_in(source, record.name)]
                name = f"{source.name}#{record.name}"
            for graph in graphs:
                yield finished(graph, source, name)
        else:
            yield load(record, self.reading)

    def _molecule_key(self, record: Any, seen: Seen, monitor: Monitor | None) -> bytes:
        from graphiso import chemistry

        is_record = isinstance(record, MoleculeRecord)
        molecule = chemistry.parse_record(record) if is_record else chemistry.read(record)
        is_from_file = is_record or (molecule is not record and molecule.reading is not None)
        if not molecule.mol.GetNumAtoms():
            if is_from_file:
                seen.add_molecule(molecule, molecule.warnings)
            return ALONE
        try:
            form, warnings = chemistry.form_and_warnings(molecule, self.ignore, self.salts, self.chiral_flag, monitor)
            if is_from_file:
                seen.add_molecule(molecule, tuple(warnings))
        except InputError as error:
            if isinstance(record, MoleculeRecord) and not str(error).startswith((record.place, record.name)):
                raise InputError(f"{record.place}: {error}") from None
            raise
        return hashlib.sha256(b"molecule" + form).digest()


def holds_graph(line: str) -> bool:
    """Whether a stripped line of graph6 is neither blank nor just a header."""
    return bool(line) and not line.endswith("6<<")


def is_molecule(item: Any) -> bool:
    """Text is a SMILES unless it names a file, or looks like the name of one."""
    if isinstance(item, str | os.PathLike):
        path = split_part(os.fspath(item))[0]
        is_file = not isinstance(item, str) or os.path.exists(path) or by_extension(extension_of(path)) is not None
        return not is_file or file_holds_molecules(os.fspath(item), ReadOptions())
    return isinstance(item, MoleculeRecord) or hasattr(item, "GetAtoms") or type(item).__name__ == "Molecule"
