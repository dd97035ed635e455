"""Matrices from tables and from NumPy, MATLAB and Matrix Market files."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import closing
from typing import Any

from graphiso._base import Matrix, PathLike, as_matrix
from graphiso.formats import arrays
from graphiso.formats.detection import format_of
from graphiso.formats.finishing import reading_of
from graphiso.formats.names import split_name
from graphiso.formats.options import ReadOptions
from graphiso.formats.reading import warn
from graphiso.formats.registry import FORMATS
from graphiso.formats.source import Source
from graphiso.formats.tables.adjacency import labelled_matrix
from graphiso.formats.tables.graphs import read_table
from graphiso.formats.tables.squares import matrix_layout
from graphiso.formats.tables.table import Table
from graphiso.graph import Reading


def read_matrix(
    path: PathLike,
    options: ReadOptions | None = None,
    *,
    gaps: bool = False,
    report: Callable[[Reading, tuple[str, ...]], None] | None = None,
) -> Matrix:
    """Read a matrix of real numbers, without the names that a table may have above and beside it.

    Parameters
    ----------
    path
        A table, workbook, NPY, NPZ, MAT or Matrix Market file. "data.mat#A" picks a variable or a sheet.
    options : ReadOptions, optional
        Those that concern only graphs have no effect.
    gaps : bool
        Whether blank cells and NaN are allowed. They become NaN.
    report : callable, optional
        Gets the `Reading` and the notes. Without it, each note is a `ReadingWarning`.

    Returns
    -------
    numpy.ndarray
        Of floats, with two dimensions.

    Raises
    ------
    InputError
        If the file holds no such matrix, or several.
    """
    file, name = split_name(os.fspath(path))
    with closing(Source(file, options or ReadOptions())) as source:
        matrix = as_matrix(_numbers(source, name), source.name, gaps=gaps)
    if report is not None:
        report(reading_of(source), tuple(source.notes))
    else:
        for note in source.notes:
            warn(f"{source.name}: {note}")
    return matrix


def _numbers(source: Source, name: str | None) -> Any:
    kind = format_of(source)
    if kind in arrays.LOADERS:
        found = arrays.one_matrix(source, kind, name)
        source.limit("edges", found.shape[0] * found.shape[-1] if found.ndim else 1)
        return found
    if FORMATS[kind].module != FORMATS["table"].module:
        raise source.error(f"this is {kind}, but a matrix must be CSV, xlsx, NPY, NPZ, MAT or Matrix Market")
    table = read_table(source, name)
    layout = matrix_layout(table)
    if not layout.header and source.options.header is None:
        _doubt_column_numbers(table)
    source.left_out["column of row names"] += layout.row_names
    return labelled_matrix(table, layout).values


def _doubt_column_numbers(table: Table) -> None:
    """pandas numbers its columns 0, 1, 2, ... Above fractions, that is hardly a row of data."""
    first, rest = table.rows[0], table.rows[1:]
    numbered = len(first) > 1 and first == [str(i) for i in range(len(first))]
    if numbered and rest and any(re.search(r"[.,]\d", cell) for cell in rest[0]):
        raise table.source.error(
            "the first row could be column numbers or data; say --header or --no-header", table.lines[0]
        )
