"""NumPy, MATLAB and Matrix Market files. Nothing is ever unpickled, and sizes are checked before allocation."""

from __future__ import annotations

import io
import math
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from graphiso.formats.detection import format_of
from graphiso.formats.matlab import PartName, read_variables
from graphiso.formats.source import Source
from graphiso.graph import Graph, from_matrix

_NAMES_SHOWN = 12  # variables in one message: about a line


def read(source: Source) -> Iterator[Graph]:
    """Each square matrix in the file, and each layer of a stack of them."""
    matrices = LOADERS[format_of(source)](source)
    square = {name: M for name, M in matrices.items() if M.ndim in (2, 3) and M.shape[-1] == M.shape[-2] > 1}
    chosen = _foremost(square or matrices)
    if len(chosen) < len(square):
        source.note(
            f"of its square matrices {_listed(square)}, only {_listed(chosen)} was read; add #NAME to pick another"
        )
    for matrix in chosen.values():
        for layer in matrix if matrix.ndim == 3 else [matrix]:
            yield _graph(source, layer)


def read_named(source: Source, name: str) -> Graph:
    """The graph of one variable of a MAT or NPZ file, as in FILE#A."""
    kind = format_of(source)
    if kind not in LOADERS:
        raise source.error(f'"#{name}" picks a variable of a MAT or NPZ file, but this is {kind}')
    return _graph(source, one_matrix(source, kind, name))


def one_matrix(source: Source, kind: str, name: str | None) -> Any:
    """The variable `name`, or the only one. A field of a struct also answers to its own name, if no other does."""
    matrices = LOADERS[kind](source)
    if name in matrices:
        return matrices[name]
    fitting = list(_foremost(matrices)) if name is None else [key for key in matrices if key.endswith(f".{name}")]
    if len(fitting) != 1:
        example = f"{source.path}#{next(iter(fitting or matrices), 'A')}"
        raise source.error(f"it holds {_listed(matrices) or 'no matrix'}; pick one by its name, as in {example}")
    return matrices[fitting[0]]


def _foremost(matrices: dict[str, Any]) -> dict[str, Any]:
    """Variables go before the parts of structs and cells. Among those, SuiteSparse's matrix goes before its extras."""
    variables = {name: matrix for name, matrix in matrices.items() if not isinstance(name, PartName)}
    if not variables and "Problem.A" in matrices:
        return {"Problem.A": matrices["Problem.A"]}
    return variables or matrices


def _listed(matrices: dict[str, Any]) -> str:
    names = ", ".join(islice(matrices, _NAMES_SHOWN))
    return names if len(matrices) <= _NAMES_SHOWN else f"{names} and {len(matrices) - _NAMES_SHOWN:,} more"


def _graph(source: Source, matrix: Any) -> Graph:
    source.limit("nodes", max(matrix.shape, default=0))
    with source.blaming("an adjacency matrix"):
        graph = from_matrix(matrix)
    source.direction_reason = f"since the matrix is {'not symmetric' if graph.directed.any() else 'symmetric'}"
    return graph


def _npy(source: Source, data: bytes) -> Any:
    stream, npy = io.BytesIO(data), np.lib.format
    with source.blaming("an NPY file"), warnings.catch_warnings(action="ignore"):
        read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise source.error("it holds pickled Python objects, which are never loaded; save plain numbers")
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data) - stream.tell():
            raise source.error("the file is cut off: it is shorter than its header says")
        return np.load(io.BytesIO(data), allow_pickle=False)


def _npz(source: Source) -> dict[str, Any]:
    data = source.data()
    with source.blaming("an NPZ file"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(entry.file_size for entry in archive.infolist())
        source.limit("bytes", unpacked)
        source.limit_expansion(len(data), unpacked)
        found = {name.removesuffix(".npy"): _npy(source, archive.read(name)) for name in archive.namelist()}
        if not {"format", "shape", "data"} <= set(found):
            return found
        from scipy import sparse

        source.limit("nodes", int(found["shape"].max()))
        return {"matrix": _checked(sparse.load_npz(io.BytesIO(data)))}


def _checked(matrix: Any) -> Any:
    """SciPy's compiled loops trust a sparse matrix's indices."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _matrix_market(source: Source) -> dict[str, Any]:
    from graphiso.formats.matrix_market import read_entries

    return {"matrix": read_entries(source)}


LOADERS: dict[str, Callable[[Source], dict[str, Any]]] = {
    "npy": lambda source: {"matrix": _npy(source, source.data())},
    "npz": _npz,
    "mat": read_variables,
    "mtx": _matrix_market,
}
