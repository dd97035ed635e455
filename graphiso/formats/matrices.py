"""Matrices from tables and from NumPy, MATLAB and Matrix Market files."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphiso._base import PathLike, as_matrix
from graphiso.formats import arrays
from graphiso.formats.detection import format_of
from graphiso.formats.finishing import reading_of
from graphiso.formats.matrix_tables import IdRule, numbers_of, stacked
from graphiso.formats.names import split_name
from graphiso.formats.options import ReadOptions
from graphiso.formats.reading import warn
from graphiso.formats.registry import FORMATS
from graphiso.formats.source import Source
from graphiso.formats.tables.graphs import read_table
from graphiso.graph import Reading


def read_matrix(
    path: PathLike,
    options: ReadOptions | None = None,
    *,
    gaps: bool = False,
    allow_complex: bool = False,
    stack: bool = False,
    ids: bool | None = False,
    report: Callable[[Reading, tuple[str, ...]], None] | None = None,
    row_names: Callable[[list[str]], None] | None = None,
) -> NDArray[np.float64 | np.complex128]:
    """Read a matrix of numbers, without the names and labels that a table may have above and beside it.

    A column of words is left out. A note says so, and how a column of whole numbers titled like "id" was read.

    Parameters
    ----------
    path : str or os.PathLike
        A table, workbook, NPY, NPZ, MAT or Matrix Market file. "data.mat#A" picks a variable or a sheet.
    options : ReadOptions, optional
        Those that concern only graphs have no effect.
    gaps : bool
        Whether blank cells and NaN are allowed. They become NaN.
    allow_complex : bool
        Whether complex numbers are allowed. A table writes them as 1+2j, (1+2j) or 1+2i.
    stack : bool
        Read several matrices of one size: an array of three dimensions, or a table whose first column of labels says
        which matrix a row belongs to. A second such column may name the rows; those that a matrix lacks are gaps.
    ids : bool or None
        Whether whole numbers under "id", or under a leading title such as "landmark", are labels and not data. They
        must all differ, except with `stack`. With None they are labels only if they count the rows, in any order.
    report : callable, optional
        Gets the `Reading` and the notes. Without it, each note is a `ReadingWarning`.
    row_names : callable, optional
        Gets the names of the rows, if the file has any.

    Returns
    -------
    numpy.ndarray
        Of floats or complex numbers. It has two dimensions, or three with `stack`.

    Raises
    ------
    InputError
        If the file holds no such matrix, or several.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import graphiso
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "points.csv")
    ...     _ = path.write_text("name;x;y\\ntip;1,5;2\\nbase;0;3\\n")
    ...     graphiso.read_matrix(path, row_names=print).tolist()
    ['tip', 'base']
    [[1.5, 2.0], [0.0, 3.0]]
    """
    file, name = split_name(os.fspath(path))
    with closing(Source(file, options or ReadOptions())) as source:
        found, names = _numbers(source, name, allow_complex, stack, IdRule(ids, may_repeat=stack))
        if stack:
            matrix = np.stack([checked_matrix(layer, source.name, gaps, allow_complex) for layer in found])
        else:
            matrix = checked_matrix(found, source.name, gaps, allow_complex)
    if report is not None:
        report(reading_of(source), tuple(source.notes))
    else:
        for note in source.notes:
            warn(f"{source.name}: {note}")
    if row_names is not None and names is not None:
        row_names(names)
    return matrix


def checked_matrix(found: Any, name: str, gaps: bool, allow_complex: bool) -> NDArray[Any]:
    """As `as_matrix`, but it may let complex numbers through."""
    with suppress(ValueError):  # rows of unequal length, which `as_matrix` words
        found = np.asarray(found.toarray() if hasattr(found, "toarray") else found)
    if allow_complex and isinstance(found, np.ndarray) and found.dtype.kind == "c":
        return as_matrix(found.real, name, gaps=gaps) + 1j * as_matrix(found.imag, name, gaps=gaps)
    return as_matrix(found, name, gaps=gaps)


def _numbers(
    source: Source, name: str | None, allow_complex: bool, stack: bool, ids: IdRule
) -> tuple[Any, list[str] | None]:
    kind = format_of(source)
    if kind in arrays.LOADERS:
        found = arrays.one_matrix(source, kind, name)
        source.limit("edges", math.prod(found.shape))
        if not stack:
            return found, None
        if found.ndim != 3 or not found.size:
            return [found], None
        if kind == "mat":
            source.note("its last index was taken to count the matrices, as is usual in MATLAB")
        return found, None
    if FORMATS[kind].module != FORMATS["table"].module:
        raise source.error(f"this is {kind}, but a matrix must be CSV, xlsx, NPY, NPZ, MAT or Matrix Market")
    table = read_table(source, name)
    numbers = numbers_of(table, allow_complex, ids)
    return stacked(table, numbers) if stack else (numbers.values, next(iter(numbers.labels), None))
