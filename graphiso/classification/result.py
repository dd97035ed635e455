"""What `classify_files` returns."""

from __future__ import annotations

import json
import os
from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import PathLike, save, write_csv
from graphiso.errors import InputError
from graphiso.graph import Reading


class Places:
    """Where each good record stands. A name for each would take many times the memory."""

    def __init__(self) -> None:
        self.paths: list[str] = []  # with the name of a sheet or variable, but not with a record's number
        self.counts: list[int] = []  # for each path its records, bad ones too; 0 if one was picked by its number
        self.files = array("i")  # for each good record, the index of its path
        self.numbers = array("i")  # for each good record, its number there, from 1

    def name(self, record: int) -> str:
        file = self.files[record]
        number = self.numbers[record]
        if self.counts[file] == 1 and number == 1:
            return self.paths[file]
        return f"{self.paths[file]}#{number}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Classification:
    """The classes of the records in some files. Good records and classes count from 0, in order of appearance.

    Attributes
    ----------
    labels : numpy.ndarray
        The class of each good record.
    errors : tuple of str
        For each record that could not be read, its place and the cause.
    readings : mapping from str to Reading
        How each file of graphs was read.
    notes : tuple of str
        Remarks on the files.
    skipped : int
        How many files in the folders were passed over, since their extension is of no known format.
    """

    labels: NDArray[np.intp]
    errors: tuple[str, ...]
    readings: Mapping[str, Reading]
    notes: tuple[str, ...]
    skipped: int
    _places: Places = field(repr=False)

    @cached_property
    def sizes(self) -> NDArray[np.intp]:
        """How many records each class has."""
        return np.bincount(self.labels)

    @cached_property
    def classes(self) -> list[list[str]]:
        """The names of the records in each class. On millions of records, `labels` and `name` spare the memory."""
        return [[self.name(record) for record in group] for group in grouped(self.labels)]

    def name(self, record: int) -> str:
        """A record's name as `read` takes it: "one.graphml", or "many.g6#3"."""
        return self._places.name(record)

    def to_dict(self) -> dict[str, Any]:
        """As the JSON of `graphiso classes`."""
        return {
            "records": len(self.labels),
            "count": len(self.sizes),
            "classes": self.classes,
            "errors": list(self.errors),
            "reading": {name: reading.to_dict() for name, reading in self.readings.items()},
            "notes": list(self.notes),
        }

    def save(self, path: PathLike) -> None:
        """Write a .csv file with a row for each record and its class from 1, or `to_dict()` as a .json file."""
        if groups_format(path) == "csv":
            rows = ((label + 1, self.name(record)) for record, label in enumerate(self.labels))
            write_csv(path, ("class", "record"), rows)
        else:
            save(path, [json.dumps(self.to_dict()).encode(), b"\n"])

    def __repr__(self) -> str:
        return f"<Classification: {len(self.labels)} records, {len(self.sizes)} classes, {len(self.errors)} errors>"


def grouped(labels: ArrayLike) -> list[list[int]]:
    """The indices that have each label. Labels run from 0 in order of first appearance."""
    groups: list[list[int]] = []
    for index, label in enumerate(np.asarray(labels).tolist()):
        if label == len(groups):
            groups.append([])
        groups[label].append(index)
    return groups


def groups_format(path: PathLike) -> str:
    for kind in ("csv", "json"):
        if os.fspath(path).lower().endswith(f".{kind}"):
            return kind
    raise InputError(f"{os.fspath(path)}: the groups are saved as .csv or .json")
