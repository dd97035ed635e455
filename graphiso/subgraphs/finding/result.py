"""What `find_subgraph` returns."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from graphiso._base import JsonObject, Monitor, Progress, whole
from graphiso.errors import UndecidedError
from graphiso.graph import Attributes, Graph, Node, attributes_as_data, readings_as_data
from graphiso.subgraphs.finding.instance import Instance
from graphiso.subgraphs.finding.proving import prove_absent, prove_found

if TYPE_CHECKING:
    from graphiso.certificates import Certificate

MAX_PROOF = 20_000_000  # numbers: some 70 MB of JSON, and a few times that in memory


class SubgraphVerdict(enum.StrEnum):
    """The answer of `find_subgraph`. Each member equals its text.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.find_subgraph(graphiso.Graph(1), graphiso.Graph(2)).verdict == "found"
    True
    """

    FOUND = "found"
    ABSENT = "absent"
    UNDECIDED = "undecided"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SubgraphResult:
    """Whether a pattern occurs in a target. True if found and False if absent; asking that of an undecided one raises.

    Attributes
    ----------
    verdict : str
        "found", "absent" or "undecided".
    reason : str
        The same in a sentence.
    induced : bool
        Whether the target had to have no further edges among the matched nodes.
    mapping : dict or None
        From each node of the pattern to its node in the target, if found.
    method : str or None
        What decided: "counting", "filtering", "sparse" or "bitset". None if undecided.
    node_attrs, edge_attrs : tuple of str
        The attributes that were compared.
    pattern, target : Graph or None
        None if the time ran out while they were read.
    notes : tuple of str
        How the files were read, and whether an "absent" may come from the way the graphs are written.
    seconds : float
        The time taken.
    certificate : Certificate or None
        The proof for `verify`, made on first use as by `prove`.

    Examples
    --------
    >>> import graphiso
    >>> path, triangle = graphiso.Graph(3, [0, 1], [1, 2]), graphiso.Graph(3, [0, 1, 2], [1, 2, 0])
    >>> result = graphiso.find_subgraph(path, triangle, induced=True)
    >>> result
    <SubgraphResult: absent as an induced subgraph>
    >>> graphiso.verify(result.certificate, path, triangle).statement
    'the pattern is not an induced subgraph of the target'
    """

    verdict: SubgraphVerdict
    reason: str
    induced: bool
    mapping: dict[Node, Node] | None = None
    method: str | None = None
    node_attrs: tuple[str, ...] = ()
    edge_attrs: tuple[str, ...] = ()
    pattern: Graph | None = None
    target: Graph | None = None
    notes: tuple[str, ...] = ()
    seconds: float = 0.0
    _seed: int = field(default=0)

    @cached_property
    def certificate(self) -> Certificate | None:
        """The proof, made on first use; None if undecided."""
        return self.prove()

    def prove(
        self, *, max_size: int = MAX_PROOF, timeout: float | None = None, progress: Progress | None = None
    ) -> Certificate | None:
        """`certificate` under limits. To prove "absent", the search is run again and every case is written down.

        Parameters
        ----------
        max_size
            The most numbers that the proof may hold. A case takes about four.
        timeout, progress
            As for `find_subgraph`.

        Returns
        -------
        Certificate or None
            None if undecided.

        Raises
        ------
        ProofTooLargeError
            If the proof outgrows `max_size`. The verdict stands.
        TimedOutError
            If the time runs out.

        Examples
        --------
        >>> import graphiso
        >>> import networkx as nx
        >>> graphiso.find_subgraph(nx.cycle_graph(4), nx.petersen_graph()).prove(timeout=10)
        <Certificate: absent>
        """
        monitor, max_size = Monitor(timeout, progress), whole(max_size, "max_size")
        if self.verdict is SubgraphVerdict.UNDECIDED or self.pattern is None or self.target is None:
            return None
        instance = Instance(self.pattern, self.target, Attributes(self.node_attrs, self.edge_attrs), self.induced)
        if self.mapping is not None:
            return prove_found(instance, self.mapping)
        monitor.begin("proving")
        return prove_absent(instance, monitor, self._seed, max_size)

    def __bool__(self) -> bool:
        if self.verdict is SubgraphVerdict.UNDECIDED:
            raise UndecidedError(f"the search is undecided: {self.reason}")
        return self.verdict is SubgraphVerdict.FOUND

    def to_dict(self) -> JsonObject:
        """As JSON data, with ids as text."""
        graphs = [graph for graph in (self.pattern, self.target) if graph is not None]
        return {
            "verdict": self.verdict.value,
            "induced": self.induced,
            "method": self.method,
            "reason": self.reason,
            "mapping": None if self.mapping is None else {str(v): str(w) for v, w in self.mapping.items()},
            **attributes_as_data(graphs, self.node_attrs, self.edge_attrs),
            "reading": readings_as_data(graphs),
            "notes": list(self.notes),
            "seconds": self.seconds,
        }

    def __repr__(self) -> str:
        if self.verdict is SubgraphVerdict.UNDECIDED:
            return f"<SubgraphResult: undecided, {self.reason}>"
        if self.induced:
            return f"<SubgraphResult: {self.verdict} as an induced subgraph>"
        if self.verdict is SubgraphVerdict.FOUND:
            return "<SubgraphResult: found as a subgraph, not necessarily induced>"
        return "<SubgraphResult: absent as a subgraph, induced or not>"

    def _repr_html_(self) -> str:
        from graphiso._base import as_html

        return as_html(self, self.verdict, self.reason)
