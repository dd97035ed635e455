"""Saving one record of each class."""

from __future__ import annotations

from typing import Any

from graphiso._base import save
from graphiso.errors import InputError
from graphiso.formats import ReadOptions, Source, graph6, graph_format, molecule_format, write_all


def check_target(path: str, inputs: list[str], format: str | None) -> None:
    """Molecules are copied as they were written, so that nothing of a record is lost."""
    kinds = {molecule_format(name, format) for name in inputs}
    if kinds == {None}:
        graph_format(path)
    elif kinds != {molecule_format(path)}:
        raise InputError(f"{path}: molecules are copied as written, so this and all the inputs must have one format")


def write_representatives(items: list[Any], path: str) -> None:
    kind = molecule_format(path)
    if kind is not None:
        ending = "\n$$$$\n" if kind == "mol" else "\n"
        save(path, ((record.text + ending).encode() for record in items))
        return
    source = Source(path, ReadOptions())
    write_all((graph6.parse_line(source, item, 0) if isinstance(item, str) else item for item in items), path)
