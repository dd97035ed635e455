"""`classes` for objects, and `Census` for files of any size."""

from __future__ import annotations

import os
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any

import numpy as np

from graphiso._base import Monitor
from graphiso.classification.keys import Keyed, Keying, Lines, Seen, WholeFile
from graphiso.classification.spreading import spread
from graphiso.errors import InputError
from graphiso.formats import (
    ReadOptions,
    Source,
    by_extension,
    extension_of,
    format_of,
    molecule_format,
    molecule_records,
    pick,
    reading_of,
    split_name,
    split_number,
    warn,
)
from graphiso.graph import name_attributes

_BATCH = 250  # records
_BATCH_BYTES = 1 << 16


def classes(
    graphs: Iterable[Any],
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
    workers: int | None = None,
    executor: Any = None,
) -> list[list[int]]:
    """The indices of the graphs or molecules, grouped by isomorphism class in order of first appearance.

    `workers` is a number of processes: by default every core on Linux, and one elsewhere. `executor` is a Dask
    client or any `concurrent.futures` executor to use instead.
    """
    if isinstance(graphs, str | os.PathLike):
        raise InputError("classes takes many graphs; for those in one file, pass read_all(path)")

    def refuse(error: str) -> None:
        raise InputError(f"item {len(census.labels)}: {error}")

    census = Census(keying(node_attrs, edge_attrs, ignore, ReadOptions()), refuse, Monitor())
    census.take(graphs, workers, executor)
    for note in census.seen.notes:
        warn(note)
    return [group.tolist() for group in census.groups()]


def keying(node_attrs: Any, edge_attrs: Any, ignore: Any, reading: ReadOptions, keep_items: bool = False) -> Keying:
    names: frozenset[str] = frozenset()
    if ignore:
        from graphiso.chemistry.structure import ignored

        names = ignored(ignore)
    return Keying(name_attributes(node_attrs, edge_attrs), names, reading, keep_items)


class Census:
    """Keeps 32 bytes of key for each class and a few numbers for each record, never the records themselves."""

    def __init__(self, keying: Keying, on_error: Callable[[str], None], monitor: Monitor) -> None:
        self.keying, self.on_error, self.monitor = keying, on_error, monitor
        self.labels = array("i")  # for each good record, its class
        self.firsts: list[Any] = []  # for each class, its first item, if those are kept
        self.seen = Seen()
        self._class_of: dict[bytes, int] = {}
        self._paths: list[str] = []
        self._places = array("i")  # for each good record, its file and its number there
        self._counts: list[int] = []
        self._origins: deque[tuple[int, int | None]] = deque()

    @property
    def class_count(self) -> int:
        return len(self._class_of)

    def take_files(self, paths: Iterable[str], workers: int | None, executor: Any) -> None:
        self.take(self._records(paths), workers, executor)

    def take(self, records: Iterable[Any], workers: int | None, executor: Any) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"the number of workers must be at least 1, not {workers}")
        with closing(spread(self.keying, _grouped(records, _BATCH, _size), workers, executor)) as results:
            for keyed, seen in results:
                self.seen.update(seen)
                for own in keyed:
                    self._add(own)
                self.monitor.poll(f"{len(self.labels):,} read, {self.class_count:,} classes")
        for i, (kind, keys) in enumerate(zip(("node", "edge"), self.keying.attributes, strict=True)):
            for key in (key for key in keys if self.labels and (i, key) not in self.seen.attributes):
                raise InputError(f'no graph has the {kind} attribute "{key}"')

    def groups(self) -> list[Any]:
        labels = np.array(self.labels, np.intp)
        return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1]) if len(labels) else []

    def name(self, record: int) -> str:
        """As `read` takes it."""
        file, number = self._places[2 * record : 2 * record + 2]
        return self._paths[file] if self._counts[file] == 1 == number else f"{self._paths[file]}#{number}"

    def _add(self, keyed: list[Keyed]) -> None:
        file, chosen = self._origins.popleft() if self._origins else (-1, None)
        for key, item in keyed:
            if file >= 0:
                self._counts[file] += chosen is None
            if isinstance(key, str):
                self.on_error(key)
                continue
            label = self._class_of.setdefault(key, len(self._class_of))
            self.labels.append(label)
            if self.keying.keep_items and label == len(self.firsts):
                self.firsts.append(item)
            if file >= 0:
                self._places.extend((file, chosen or self._counts[file]))

    def _records(self, paths: Iterable[str]) -> Iterator[Any]:
        for given in paths:
            path, number = split_number(given)
            self._paths.append(path)  # with the name of a sheet or variable, but not with a record's number
            self._counts.append(0)
            for record in _cut(given, number, self.keying.reading):
                self._origins.append((len(self._paths) - 1, number))
                yield record


def files_in(paths: Iterable[str], format: str | None) -> tuple[list[str], int]:
    """With each folder replaced by its files of known formats, and the number of others passed over."""
    files, skipped = [], 0
    for path in paths:
        files += [] if os.path.isdir(path) else [path]
        for folder, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            visible = sorted(name for name in names if not name.startswith("."))
            known = [name for name in visible if format or by_extension(extension_of(name)) or molecule_format(name)]
            files += [os.path.join(folder, name) for name in known]
            skipped += len(visible) - len(known)
    return files, skipped


def _cut(given: str, number: int | None, reading: ReadOptions) -> Iterator[Any]:
    """A file's records. A file that cannot be read ends with its error, which is passed on like a record."""
    try:
        path, name = split_name(given)
        with closing(Source(path, reading)) as source:
            if molecule_format(path, reading.format):
                records: Iterator[Any] = molecule_records(source)
            elif format_of(source) == "graph6":
                lines = (line for line in source.lines() if not line[1].endswith("6<<"))
                records = (
                    Lines(path, some, reading_of(source))
                    for some in _grouped(lines, 1 if number else 4 * _BATCH, lambda line: len(line[1]))
                )
            else:
                yield WholeFile(path, source.data(), name)
                return
            if name is not None and number is None:
                raise source.error(f'its records have no names such as "{name}"; pick one by its number, from 1')
            yield from records if number is None else [pick(records, number, source, "record")]
    except InputError as error:
        yield error


def _grouped(items: Iterable[Any], count: int, size_of: Callable[[Any], int]) -> Iterator[list[Any]]:
    """Lists of up to `count` items and about `_BATCH_BYTES`. What came before an error is not lost."""
    group, size = [], 0
    try:
        for item in items:
            group.append(item)
            size += size_of(item)
            if len(group) == count or size >= _BATCH_BYTES:
                yield group
                group, size = [], 0
    except InputError:
        yield from [group] * bool(group)
        raise
    yield from [group] * bool(group)


def _size(record: Any) -> int:
    if isinstance(record, Lines):
        return 8 * sum(len(text) for _, text in record.lines)
    return len(record.content if isinstance(record, WholeFile) else getattr(record, "text", ""))
