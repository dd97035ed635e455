"""FILE#3 and FILE#NAME: one of the things in a file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import islice
from typing import TypeVar

from graphiso._base import counted
from graphiso.errors import InputError
from graphiso.formats.source import Source

_Record = TypeVar("_Record")


def split_name(path: str) -> tuple[str, str | None]:
    """Part "file#name" into the file and the name, unless a file has that very name."""
    if "\0" in path:
        raise InputError("a file name cannot hold a null character")
    file, mark, name = path.rpartition("#")
    if not mark or not file or not name or os.path.exists(path):
        return path, None
    return (file, name) if number_in(name) is not None or os.path.exists(file) else (path, None)


def split_number(path: str) -> tuple[str, int | None]:
    """The same where only a number can follow."""
    file, name = split_name(path)
    number = None if name is None else number_in(name)
    return (path, None) if number is None else (file, number)


def split_part(path: str) -> tuple[str, str | None, int | None]:
    """The file, sheet and record that "FILE", "FILE#3", "FILE#SHEET" or "FILE#SHEET#3" means."""
    file, name = split_name(path)
    number = None if name is None else number_in(name)
    if number is not None:
        file, name = split_name(file)
    return file, name, number


def number_in(name: str) -> int | None:
    return int(name) if re.fullmatch(r"[0-9]{1,18}", name) else None


def pick(records: Iterator[_Record], number: int | None, source: Source, noun: str) -> _Record:
    """Record `number`, counted from 1, or the only one."""
    if number == 0:
        raise source.error(f"{noun}s are numbered from 1")
    count = 0
    for count, record in enumerate(islice(records, number or 1), 1):
        if count == (number or 1):
            if number is None and next(records, None) is not None:
                raise source.error(f"it holds several {noun}s; pick one by its number, as in {source.path}#1")
            return record
    raise source.error(f"it holds only {counted(count, noun)}" if count else f"it holds no {noun}")
