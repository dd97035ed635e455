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

from graphiso._base import JsonObject, PathLike, save, write_csv
from graphiso.errors import InputError
from graphiso.graph import Reading


class Places:
    """Where each good record stands. A name for each would take many times the memory."""

    def __init__(self) -> None:
        self.paths: list[str] = []  # with the name of a sheet or variable, but not with a record's number
        self.counts: list[int] = []  # for each path its records, bad ones too; 0 if one was picked by its number
        self.files = array("i")  # for each good record, the index of its path
        self.numbers = array("i")  # for each good record, its number there, from 1
        self.titles: dict[int, str] = {}  # for the molecules that their files name
        self.fields: dict[int, tuple[tuple[str, str], ...]] = {}  # their other columns, if those are kept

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
        How each file was read.
    notes : tuple of str
        Remarks on the files.
    skipped : int
        How many files in the folders were passed over, since their extension is of no known format.

    Examples
    --------
    >>> import graphiso, pathlib
    >>> _ = pathlib.Path("small.g6").write_text("Bg\\nBw\\nBo\\n")
    >>> found = graphiso.classify_files(["small.g6"])
    >>> found.labels.tolist(), found.classes[1]
    ([0, 1, 0], ['small.g6#2'])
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

    def _repr_html_(self) -> str:
        from graphiso._base import as_html, counted

        detail = counted(len(self.labels), "record")
        if self.errors:
            detail += f", and {len(self.errors):,} that could not be read"
        return as_html(self, counted(len(self.sizes), "class", "classes"), detail)

    def name(self, record: int) -> str:
        """A record's name as `read` takes it: "one.graphml", or "many.g6#3"."""
        return self._places.name(record)

    def title(self, record: int) -> str:
        """What its file calls a molecule, or empty text."""
        return self._places.titles.get(record, "")

    def fields(self, record: int) -> dict[str, str]:
        """A molecule's cells in its table, or its SD data items. Empty unless `classify_files` was to keep them."""
        return dict(self._places.fields.get(record, ()))

    def to_dict(self) -> JsonObject:
        """As the JSON of `graphiso classes`. For molecules, `names` and `fields` are laid out like `classes`."""
        data: JsonObject = {
            "records": len(self.labels),
            "count": len(self.sizes),
            "classes": self.classes,
            "errors": list(self.errors),
            "reading": {name: reading.to_dict() for name, reading in self.readings.items()},
            "notes": list(self.notes),
        }
        if self._places.titles:
            data["names"] = [[self.title(record) for record in group] for group in grouped(self.labels)]
        if self._places.fields:
            data["fields"] = [[self.fields(record) for record in group] for group in grouped(self.labels)]
        return data

    def save(self, path: PathLike) -> None:
        """Write the classes to a file.

        Parameters
        ----------
        path : path
            A .json file gets `to_dict()`. A .csv file gets a row for each record, with its class from 1, its name as
            `read` takes it, and a molecule's title and other columns.

        Raises
        ------
        InputError
            If the name has another extension, or the file cannot be written.
        """
        if groups_format(path) == "csv":
            self._save_table(path)
        else:
            save(path, [json.dumps(self.to_dict()).encode(), b"\n"])

    def _save_table(self, path: PathLike) -> None:
        places = self._places
        columns = list({name: None for fields in places.fields.values() for name, _ in fields})
        is_named_by_column = "name" in columns and all(
            self.fields(record).get("name") == title for record, title in places.titles.items()
        )
        has_names = bool(places.titles) and not is_named_by_column
        header = ["class", "record", "name"] if has_names else ["class", "record"]
        for name in columns:
            while name in header:
                name += " (input)"
            header.append(name)

        def row(record: int) -> list[Any]:
            fields = self.fields(record)
            names = [self.title(record)] if has_names else []
            return [self.labels[record] + 1, self.name(record), *names, *(fields.get(name, "") for name in columns)]

        write_csv(path, header, map(row, range(len(self.labels))))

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
