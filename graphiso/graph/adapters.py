"""Other libraries' graphs and matrices as a `Graph`. None of those libraries is imported here."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphiso.errors import InputError
from graphiso.graph.structure import Graph, Node


def from_object(source: Any) -> Graph:
    libraries = {base.__module__.partition(".")[0] for base in type(source).__mro__}
    if "networkx" in libraries and hasattr(source, "is_multigraph"):
        return _from_networkx(source)
    if "igraph" in libraries and hasattr(source, "get_edgelist"):
        return _from_igraph(source)
    if "rustworkx" in libraries and hasattr(source, "weighted_edge_list"):
        return _from_rustworkx(source)
    if "rdkit" in libraries and hasattr(source, "GetBonds"):
        return _from_rdkit(source)
    if hasattr(source, "tocoo") or hasattr(source, "__array__") or isinstance(source, list | tuple):
        return from_matrix(source)
    raise InputError(
        f"cannot make a graph of a {type(source).__name__}; give a path, an adjacency matrix, a data frame, "
        "or a NetworkX, igraph or rustworkx graph"
    )


def from_matrix(matrix: Any, nodes: Sequence[Node] | None = None) -> Graph:
    """Each nonzero entry is an edge; unless all are 1, they become the attribute "weight".

    A symmetric matrix is an undirected graph, and any other a directed one.
    """
    size, rows, columns, values = _entries(matrix)
    if not np.isfinite(values).all():
        at = int(np.argmin(np.isfinite(values)))
        cause = "NaN" if np.isnan(values[at]) else "infinity"
        raise InputError(f"the matrix has {cause} in row {rows[at] + 1}, column {columns[at] + 1}")
    transposed = np.argsort(columns, kind="stable")
    symmetric = all(
        np.array_equal(own, other[transposed]) for own, other in ((rows, columns), (columns, rows), (values, values))
    )
    if symmetric:
        upper = rows <= columns
        rows, columns, values = rows[upper], columns[upper], values[upper]
    weights = {} if (values == 1).all() else {"weight": values.tolist()}
    return Graph(size if nodes is None else nodes, rows, columns, directed=not symmetric, edge_attrs=weights)


def is_frame(source: Any) -> bool:
    """Whether it is a DataFrame of pandas or polars."""
    return any(
        base.__name__ == "DataFrame" and base.__module__.partition(".")[0] in ("pandas", "polars")
        for base in type(source).__mro__
    )


def from_labelled_matrix(matrix: Any, rows: Sequence[Node], columns: Sequence[Node]) -> Graph:
    """Columns go with the rows of the same name, whatever their order."""
    if len(rows) != len(columns):
        return from_matrix(matrix)  # which says that it is not square
    if (order := _column_order(rows, columns)) is not None:
        return from_matrix(np.asarray(matrix)[:, order], rows)
    if is_numbering(rows):
        return from_matrix(matrix, rows if is_numbering(columns) else columns)
    if is_numbering(columns):
        return from_matrix(matrix, rows)
    raise InputError("the matrix names its rows and its columns differently, so it is no adjacency matrix")


def names_agree(rows: Sequence[Node], columns: Sequence[Node]) -> bool:
    """Whether a matrix's rows and columns have the same names, in any order."""
    return len(rows) == len(columns) and _column_order(rows, columns) is not None


def is_numbering(names: Sequence[Node]) -> bool:
    """Whether these only count, as the names do that pandas, polars and R give where there are none."""
    return any(
        all(str(name) == f"{prefix}{i}" for i, name in enumerate(names, start))
        for prefix, start in (("", 0), ("", 1), ("V", 1), ("X", 1), ("column_", 0), ("column_", 1))
    )


def _column_order(rows: Sequence[Node], columns: Sequence[Node]) -> list[int] | None:
    """For each row, the column of its name: spelled alike, or but for case and accents, or as R spells columns."""
    spellings: list[Callable[[Node], Any]] = [lambda name: name, str, _folded, _as_in_r]
    for spell in spellings:
        wanted, place = list(map(spell, rows)), {spell(name): i for i, name in enumerate(columns)}
        if len(place) == len(columns) and place.keys() == set(wanted):
            return [place[name] for name in wanted]
        if wanted == list(map(spell, columns)):
            return list(range(len(rows)))
    return None


def _as_in_r(name: Node) -> str:
    """A data frame's column gets a dot for each odd character, and an X unless it starts with a letter."""
    text = str(name)
    return re.sub(r"\W", ".", text if re.match(r"[^\W\d_]|\.(?!\d)", text) else f"X{text}")


def _folded(name: Node) -> str:
    return unicodedata.normalize("NFKC", str(name)).casefold()


def columns_of(records: Iterable[Mapping[Any, Any]]) -> dict[str, list[Any]]:
    """One attribute dict for each node or edge, turned into one column for each attribute."""
    records = list(records)
    keys = dict.fromkeys(key for record in records for key in record)
    return {str(key): [record.get(key) for record in records] for key in keys}


def _entries(matrix: Any) -> tuple[int, NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The size and the nonzero entries, row by row."""
    sparse = hasattr(matrix, "tocoo")
    if not sparse:
        try:
            matrix = np.asarray(matrix)
            matrix = matrix.astype(float) if matrix.dtype == object else matrix
        except (TypeError, ValueError):
            raise InputError("an adjacency matrix needs rows of equal length that hold numbers") from None
        except OverflowError:
            raise InputError("the matrix has a number that is too large for floating point") from None
        matrix = matrix.reshape(0, 0) if matrix.shape == (0,) else matrix
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " x ".join(map(str, matrix.shape)) or "a single value"
        raise InputError(f"an adjacency matrix must be square, but this one is {shape}")
    if matrix.dtype.kind not in "biuf":
        found = "complex numbers" if matrix.dtype.kind == "c" else "something else"
        raise InputError(f"an adjacency matrix must hold real numbers, but this one holds {found}")
    if not sparse:
        rows, columns = np.nonzero(matrix)
        return len(matrix), rows, columns, matrix[rows, columns]
    entries = matrix.tocoo(copy=True)
    entries.has_canonical_format = False  # forces the sort by rows
    entries.sum_duplicates()
    kept = entries.data != 0
    return matrix.shape[0], entries.row[kept], entries.col[kept], entries.data[kept]


def _from_networkx(source: Any) -> Graph:
    index = {node: i for i, node in enumerate(source)}
    edges = list(iter(source.edges(data=True)))  # a bare view would be counted first, which is slow
    return Graph(
        index,
        [index[edge[0]] for edge in edges],
        [index[edge[1]] for edge in edges],
        directed=source.is_directed(),
        node_attrs=columns_of(data for _, data in source.nodes(data=True)),
        edge_attrs=columns_of(edge[2] for edge in edges),
    )


def _from_igraph(source: Any) -> Graph:
    ends = np.array(source.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    return Graph(
        source.vcount(),
        ends[:, 0],
        ends[:, 1],
        directed=source.is_directed(),
        node_attrs={key: source.vs[key] for key in source.vs.attributes()},
        edge_attrs={key: source.es[key] for key in source.es.attributes()},
    )


def _from_rdkit(source: Any) -> Graph:
    """Only the skeleton and its labels. `chemistry.compare` knows what else makes a molecule."""
    atoms, bonds = list(source.GetAtoms()), list(source.GetBonds())
    return Graph(
        len(atoms),
        [bond.GetBeginAtomIdx() for bond in bonds],
        [bond.GetEndAtomIdx() for bond in bonds],
        node_attrs={"element": [a.GetSymbol() for a in atoms], "charge": [a.GetFormalCharge() for a in atoms]},
        edge_attrs={"order": [bond.GetBondTypeAsDouble() for bond in bonds]},
    )


def _from_rustworkx(source: Any) -> Graph:
    """A payload that is a dict gives its keys as attributes; any other is the attribute "value"."""

    def record(payload: Any) -> Mapping[Any, Any]:
        if isinstance(payload, Mapping):
            return payload
        return {} if payload is None else {"value": payload}

    edges = list(source.weighted_edge_list())
    return Graph.from_edges(
        [(tail, head) for tail, head, _ in edges],
        nodes=source.node_indices(),
        directed=hasattr(source, "in_degree"),
        node_attrs=columns_of(map(record, source.nodes())),
        edge_attrs=columns_of(record(payload) for _, _, payload in edges),
    )
