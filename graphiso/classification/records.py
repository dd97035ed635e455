"""Cuts files into records, and packs records into batches for the workers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any

from graphiso.classification.keys import Lines, WholeFile, holds_graph
from graphiso.errors import InputError
from graphiso.formats import (
    ReadOptions,
    Source,
    file_holds_molecules,
    format_of,
    pick,
    reading_of,
    records_of,
    refuse_molecules,
    split_name,
)

# A batch is large enough to repay its trip to a worker, and small enough to keep every worker busy.
_BATCH_RECORDS = 250
_BATCH_BYTES = 1 << 16
_GRAPH6_WEIGHT = 8  # a byte of graph6 is counted as this many of another format, which is far less dense
_GRAPH6_BLOCK = 2 * _BATCH_BYTES // _GRAPH6_WEIGHT  # characters, so that a block mostly fills a batch


def records_in(given: str, number: int | None, reading: ReadOptions) -> Iterator[Any]:
    """A file's records. A file that cannot be read ends with its error, which is passed on like a record."""
    try:
        if file_holds_molecules(given, reading):
            yield from records_of(given, reading)
            return
        path, name = split_name(given)
        with closing(Source(path, reading)) as source:
            if format_of(source) != "graph6":
                refuse_molecules(source, name)
                yield WholeFile(path, source.data(), name)
            elif number is not None:
                yield pick(_graph6_lines(path, source), number, source, "record")
            elif name is not None:
                raise source.error(f'its records have no names such as "{name}"; pick one by its number, from 1')
            else:
                yield from _graph6_blocks(path, source)
    except InputError as error:
        yield error


def batches_of(records: Iterable[Any]) -> Iterator[list[Any]]:
    return _grouped(records, _BATCH_RECORDS, _size)


def _graph6_lines(path: str, source: Source) -> Iterator[Lines]:
    """One record for each graph."""
    return (Lines(path, number, line, reading_of(source)) for number, line in source.lines() if holds_graph(line))


def _graph6_blocks(path: str, source: Source) -> Iterator[Lines]:
    """Records of about a batch each, cut at the ends of lines."""
    number = 1
    begun: list[str] = []  # the parts of a block that has no end yet
    for chunk in source.text_chunks():
        for start in range(0, len(chunk), _GRAPH6_BLOCK):
            head, newline, tail = chunk[start : start + _GRAPH6_BLOCK].rpartition("\n")
            if newline:
                text = "".join([*begun, head])
                yield Lines(path, number, text, reading_of(source))
                number += text.count("\n") + 1
                begun = []
            begun.append(tail)
    if text := "".join(begun):
        yield Lines(path, number, text, reading_of(source))


def _grouped(items: Iterable[Any], count: int, size_of: Callable[[Any], int]) -> Iterator[list[Any]]:
    """Lists of up to `count` items and about `_BATCH_BYTES`. What came before an error is not lost."""
    group = []
    size = 0
    try:
        for item in items:
            group.append(item)
            size += size_of(item)
            if len(group) == count or size >= _BATCH_BYTES:
                yield group
                group = []
                size = 0
    except InputError:
        if group:
            yield group
        raise
    if group:
        yield group


def _size(record: Any) -> int:
    if isinstance(record, Lines):
        return _GRAPH6_WEIGHT * len(record.text)
    if isinstance(record, WholeFile):
        return len(record.content)
    return len(getattr(record, "text", ""))
