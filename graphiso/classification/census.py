"""Gathers the workers' keys into classes."""

from __future__ import annotations

from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from graphiso._base import Monitor
from graphiso.classification.keys import ALONE, BareKeys, Keyed, Keying, Seen
from graphiso.classification.records import batches_of, records_in
from graphiso.classification.result import Places
from graphiso.classification.spreading import spread
from graphiso.errors import InputError
from graphiso.formats import MoleculeRecord, split_number


class Census:
    """Keeps up to 32 bytes of key for each class, and a few numbers and any name for each record."""

    def __init__(
        self, keying: Keying, on_error: Callable[[str], None], monitor: Monitor, *, keep_fields: bool = False
    ) -> None:
        self.keying = keying
        self.keep_fields = keep_fields
        self.on_error = on_error
        self.monitor = monitor
        self.labels = array("i")  # for each good record, its class
        self.firsts: list[Any] = []  # for each class, its first item, if those are kept
        self.places = Places()
        self.seen = Seen()
        self._class_of: dict[bytes, int] = {}
        # For each record under way: its file, its number there if it was picked by that, and itself if a molecule's.
        self._origins: deque[tuple[int, int | None, MoleculeRecord | None]] = deque()

    def take_files(self, paths: Iterable[str], workers: int | None, executor: Any) -> None:
        self.take(self._records(paths), workers, executor)

    def take(self, records: Iterable[Any], workers: int | None, executor: Any) -> None:
        here = partial(self.keying, monitor=self.monitor)
        with closing(spread(self.keying, batches_of(records), workers, executor, self.monitor, here)) as results:
            for keyed, seen in results:
                self.seen.update(seen)
                for own in keyed:
                    self._add(own)
                self.monitor.poll(f"{len(self.labels):,} read, {len(self._class_of):,} classes")
        if self.labels:
            self._require_attributes()

    def _require_attributes(self) -> None:
        for owner, kind in enumerate(("node", "edge")):
            for key in self.keying.attributes[owner]:
                if (owner, key) not in self.seen.attributes:
                    raise InputError(f'no graph has the {kind} attribute "{key}"')

    def _add(self, keyed: list[Keyed] | BareKeys) -> None:
        file, picked, compound = self._origins.popleft() if self._origins else (None, None, None)
        if isinstance(keyed, BareKeys):
            if file is not None and picked is None:
                self._add_all(keyed.keys, file)
                return
            keyed = [(key, None) for key in keyed.keys]
        counts = self.places.counts
        for key, item in keyed:
            if file is not None and picked is None:
                counts[file] += 1
            if isinstance(key, str):
                self.on_error(key)
                continue
            if key == ALONE:
                key = b"record %d" % len(self.labels)
            label = self._class_of.setdefault(key, len(self._class_of))
            if compound is not None and compound.title:
                self.places.titles[len(self.labels)] = compound.title
            if compound is not None and compound.fields and self.keep_fields:
                self.places.fields[len(self.labels)] = compound.fields
            self.labels.append(label)
            if self.keying.keep_items and label == len(self.firsts):
                self.firsts.append(compound or item)
            if file is not None:
                self.places.files.append(file)
                self.places.numbers.append(picked or counts[file])

    def _add_all(self, keys: list[bytes], file: int) -> None:
        """`_add` for the next graphs of a file. An array takes NumPy's bytes far sooner than single numbers."""
        class_of = self._class_of
        labels = [class_of.setdefault(key, len(class_of)) for key in keys]
        first = self.places.counts[file] + 1
        self.places.counts[file] += len(keys)
        for column, values in (
            (self.labels, np.array(labels)),
            (self.places.files, np.full(len(keys), file)),
            (self.places.numbers, np.arange(first, first + len(keys))),
        ):
            column.frombytes(values.astype(column.typecode).tobytes())

    def _records(self, paths: Iterable[str]) -> Iterator[Any]:
        for file, given in enumerate(paths):
            path, number = split_number(given)
            self.places.paths.append(path)
            self.places.counts.append(0)
            for record in records_in(given, number, self.keying.reading):
                self._origins.append((file, number, record if isinstance(record, MoleculeRecord) else None))
                yield record
