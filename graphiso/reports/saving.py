"""What results can be saved as."""

from __future__ import annotations

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal

from graphiso import formats
from graphiso._base import PathLike
from graphiso.errors import InputError, MissingExtraError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def output_format(path: PathLike, kind: Literal["graph", "matrix", "picture"]) -> str:
    """Tell the format that a file would be saved in, so that a bad name is refused before a long run.

    Parameters
    ----------
    path : str or path
        Only its extension counts. The file is not touched.
    kind : {"graph", "matrix", "picture"}
        For `write`, `write_matrix` or `plot`.

    Returns
    -------
    str
        The format's name, such as "graphml", "npy" or "svg".

    Raises
    ------
    InputError
        If that kind of thing cannot be saved under this name. The message lists the extensions that will do.
    MissingExtraError
        For a picture, without Matplotlib.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.output_format("roads.s6.gz", "graph")
    'sparse6'
    """
    match kind:
        case "graph":
            return formats.graph_format(path)
        case "matrix":
            return formats.matrix_format(os.fspath(path))
        case "picture":
            return str(picture_format(path))
    raise InputError(f'there is no kind of output "{kind}"; choose from graph, matrix, picture')


def write_matrix(matrix: ArrayLike, path: PathLike) -> None:
    """Save a matrix so that `read_matrix` gives it back exactly.

    Parameters
    ----------
    matrix : array_like
        Of real or complex numbers, with NaN for a gap. A vector becomes one column.
    path : str or path
        It ends in .csv, .npy or .mat, and then in .gz, .bz2 or .xz to compress it. In a MAT file the variable is X.

    Raises
    ------
    InputError
        If it is no such matrix, or the file cannot be written. Nothing is left half written.

    Examples
    --------
    >>> import pathlib, tempfile, graphiso
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "X.csv")
    ...     graphiso.write_matrix([[1, 0.5], [0, 2]], path)
    ...     graphiso.read_matrix(path).tolist()
    [[1.0, 0.5], [0.0, 2.0]]
    """
    formats.write_matrix(matrix, os.fspath(path))


def picture_format(path: PathLike | None) -> str | None:
    """Raises if no picture can be made, or not under this name."""
    if find_spec("matplotlib") is None:
        raise MissingExtraError("drawing", "matplotlib", "plot")
    if path is None:
        return None
    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in ("svg", "png", "pdf"):
        raise InputError(f"{os.fspath(path)}: pictures are saved as .svg, .png or .pdf")
    return kind
