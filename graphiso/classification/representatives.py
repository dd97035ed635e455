"""Saving one record of each class."""

from __future__ import annotations

from typing import Any

from graphiso.errors import InputError
from graphiso.formats import (
    ReadOptions,
    Source,
    file_holds_molecules,
    graph6,
    graph_format,
    molecule_format,
    stored_format,
    table_format,
    write_all,
    write_records,
)


def check_target(path: str, inputs: list[str], reading: ReadOptions) -> None:
    """Molecules are copied as they were written, so that nothing of a record is lost."""
    kinds = {stored_format(name, reading) if file_holds_molecules(name, reading) else None for name in inputs}
    target = molecule_format(path) or table_format(path, None)
    if kinds == {None}:
        graph_format(path)
    elif kinds != {target} and not (target == "smiles" and kinds <= {"smiles", "table"}):
        raise InputError(f"{path}: molecules are copied as written, so this and all the inputs must have one format")


def write_representatives(items: list[Any], path: str) -> None:
    if molecule_format(path) or table_format(path, None):
        write_records(items, path)
        return
    source = Source(path, ReadOptions())
    write_all((graph6.parse_line(source, item, 0) if isinstance(item, str) else item for item in items), path)
