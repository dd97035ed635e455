"""What `diff` returns."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from graphiso._base import JsonObject, PathLike, counted, save, write_csv
from graphiso.formats import ReadOptions, load
from graphiso.graph import Attributes, Graph, GraphLike, Node, attributes_as_data, readings_as_data
from graphiso.matching.edit_model import EditCosts
from graphiso.matching.edits.applying import applied
from graphiso.matching.edits.changes import Change, Changes

_EDITS_SHOWN = 20  # in a notebook
_COLUMNS = ("kind", "part", "a_source", "a_target", "b_source", "b_target", "directed", "old", "new")
_PAST = {"delete": "deleted", "insert": "inserted", "relabel": "relabelled"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Diff:
    """The edits that turn A into B. `graphiso.plot` draws them.

    Attributes
    ----------
    distance : float
        The cost of the edits.
    lower_bound : float
        No edits that keep the seeds, and with `by_id` the shared ids, cost less.
    optimal : bool
        Whether the bound meets the distance. If the costs are not simple fractions, it is within 1e-9 of it.
    method : str
        What found the mapping: "shared ids", "seeds", "given order", "isomorphism", "branch and bound",
        "relaxation", "local search" or "sparse alignment".
    bound_method : str
        What proved the bound: "counts", "isomorphism", "refinement" or "branch and bound"; or "seeds" or
        "shared ids", if they leave no choice.
    same : bool or None
        True if no edit is needed, False if some edit is proved to be, and None if that is still open.
    edits : sequence of Change
        Deletions, insertions, then relabellings, in an order in which they can be made. It is a tuple; past 10,000
        edits, a sequence that makes each when it is asked for.
    mapping : dict
        From each node of A that survives to its node of B.
    stopped : str or None
        "timed-out" or "interrupted" if the search was cut short.
    graphs : (Graph, Graph)
        As they were read.
    node_attrs, edge_attrs : tuple of str
        The attributes that were compared.
    costs : EditCosts
        Of each kind of edit.
    seconds : float
        How long it took, with the reading.
    notes : tuple of str
        Remarks on how the inputs were read, and on what the answer means.

    Examples
    --------
    >>> from graphiso import Graph, diff
    >>> found = diff(Graph.from_edges(["xy", "yz"]), Graph.from_edges(["xy", "yz", "zw"]))
    >>> found.distance, found.optimal, found.same
    (2.0, True, False)
    >>> found.summary()
    '1 node inserted, 1 edge inserted'
    """

    distance: float
    lower_bound: float
    optimal: bool
    method: str
    bound_method: str = field(repr=False)
    same: bool | None = field(repr=False)
    edits: Sequence[Change] = field(repr=False)
    mapping: dict[Node, Node] = field(repr=False)
    stopped: str | None = field(repr=False)
    graphs: tuple[Graph, Graph] = field(repr=False)
    node_attrs: tuple[str, ...] = field(repr=False)
    edge_attrs: tuple[str, ...] = field(repr=False)
    costs: EditCosts = field(repr=False)
    seconds: float = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)

    def apply(self, a: GraphLike | None = None, *, reading: ReadOptions | None = None) -> Graph:
        """Make the edits.

        Parameters
        ----------
        a : graph or path, optional
            A, in any form that `diff` takes and in any order. By default, A as it was read. It is not changed.
        reading : ReadOptions, optional
            How to read a file.

        Returns
        -------
        Graph
            Isomorphic to B, with the compared attributes. A node that survives keeps its id. An inserted one has
            its id in B, with a prime if that is taken.

        Raises
        ------
        InputError
            If the graph lacks something that the edits name.

        Examples
        --------
        >>> from graphiso import Graph, diff
        >>> path = Graph.from_edges(["xy", "yz"])
        >>> list(diff(path, Graph.from_edges(["xy", "yz", "zw"])).apply(path).edges())
        [('x', 'y'), ('y', 'z'), ('z', 'w')]
        """
        graph = self.graphs[0] if a is None else load(a, reading)
        return applied(graph, self.edits, self.mapping, Attributes(self.node_attrs, self.edge_attrs))

    def summary(self) -> str:
        """The number of edits of each kind, in words."""
        edits = self.edits
        counts = edits.tally() if isinstance(edits, Changes) else Counter((edit.part, edit.kind) for edit in edits)
        words = [f"{counted(count, self._noun(part))} {_PAST[kind]}" for (part, kind), count in counts.items()]
        return ", ".join(words) or "no edits"

    def lines(self, limit: int | None = None) -> list[str]:
        """Write the edits as the lines of a text diff.

        Parameters
        ----------
        limit : int, optional
            The most lines to give. By default, all.

        Returns
        -------
        list of str
            Each starts with -, + or ~.

        Examples
        --------
        >>> from graphiso import Graph, diff
        >>> diff(Graph.from_edges(["xy", "yz"]), Graph.from_edges(["xy", "yz", "zw"])).lines()
        ['+ node w', '+ edge z -- w']
        """
        return list(map(str, self.edits[:limit]))

    def to_dict(self) -> JsonObject:
        """As JSON data, with ids as text."""
        plain = ("distance", "lower_bound", "optimal", "same", "method", "bound_method", "stopped", "seconds")
        return {key: getattr(self, key) for key in plain} | {
            "costs": {name: float(cost) for name, cost in asdict(self.costs).items()},
            **attributes_as_data(self.graphs, self.node_attrs, self.edge_attrs),
            "reading": readings_as_data(self.graphs),
            "notes": list(self.notes),
            "edits": list(map(_as_data, self.edits)),
            "mapping": {str(v): str(w) for v, w in self.mapping.items()},
        }

    def save(self, path: PathLike) -> None:
        """Write the edits as CSV, one in each row; or all of `to_dict`, if the name ends in .json.

        Parameters
        ----------
        path : path
            A further ending of .gz, .bz2 or .xz compresses the file.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        if os.fspath(path).lower().endswith((".json", ".json.gz", ".json.bz2", ".json.xz")):
            save(path, [json.dumps(self.to_dict()).encode(), b"\n"])
        else:
            write_csv(path, _COLUMNS, map(_row, map(_as_data, self.edits)))

    def _noun(self, part: str) -> str:
        return part

    def _repr_html_(self) -> str:
        from html import escape

        from graphiso._base import as_html, printable

        proof = "optimal" if self.optimal else f"at least {self.lower_bound:.6g}"
        lines = [escape(printable(line)) for line in self.lines(_EDITS_SHOWN)]
        if len(self.edits) > _EDITS_SHOWN:
            lines.append(f"and {len(self.edits) - _EDITS_SHOWN:,} more")
        text = "\n".join(lines)
        return as_html(self, f"distance {self.distance:.6g}", f"{proof}; {self.summary()}") + f"<pre>{text}</pre>"


def _as_data(change: Change) -> JsonObject:
    return change._asdict() | {
        "a": None if change.a is None else list(map(str, change.a)),
        "b": None if change.b is None else list(map(str, change.b)),
        "old": _plain(change.old),
        "new": _plain(change.new),
        "roles": list(change.roles),
    }


def _row(edit: JsonObject) -> list[Any]:
    """A node has only a source. So has a hyperedge: the list of its ends and their roles, in JSON."""
    row = [edit["kind"], edit["part"]]
    for ends in (edit["a"], edit["b"]):
        if ends is not None and edit["part"] == "hyperedge":
            ends = [json.dumps(list(zip(ends, edit["roles"], strict=True)), ensure_ascii=False)]
        row += [*(ends or ()), None, None][:2]
    row.append(str(edit["directed"]).lower() if edit["part"] == "edge" else None)
    return row + [json.dumps(values, ensure_ascii=False) if values else None for values in (edit["old"], edit["new"])]


def _plain(value: Any) -> Any:
    """What JSON cannot hold becomes text."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    is_finite = isinstance(value, float) and abs(value) < float("inf")
    return value if value is None or is_finite or isinstance(value, str | int) else str(value)
