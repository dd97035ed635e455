"""What `check` returns."""

from __future__ import annotations

import enum
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from graphiso._base import JsonObject, Monitor, Progress
from graphiso.errors import UndecidedError
from graphiso.graph import Graph, Node, readings_as_data

if TYPE_CHECKING:
    from graphiso.certificates import Certificate
    from graphiso.isomorphism.reduction import Reduction


class Verdict(enum.StrEnum):
    """The answer of `check`. Each member equals its text.

    Attributes
    ----------
    ISOMORPHIC
        "isomorphic": a mapping was found and checked.
    NOT_ISOMORPHIC
        "not-isomorphic": there is provably none.
    UNDECIDED
        "undecided": the time ran out, or a method that never branches stalled.

    Examples
    --------
    >>> import graphiso, networkx as nx
    >>> graphiso.check(nx.path_graph(4), nx.star_graph(3)).verdict == "not-isomorphic"
    True
    """

    ISOMORPHIC = "isomorphic"
    NOT_ISOMORPHIC = "not-isomorphic"
    UNDECIDED = "undecided"


class Method(enum.StrEnum):
    AUTO = "auto"
    CONVEX_ITERATION = "convex-iteration"
    LOG_DET = "log-det"
    RELAXATION = "relaxation"
    SEARCH = "search"


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckResult:
    """What `check` found. It is true for isomorphic graphs and false for others; if undecided, asking that raises.

    Attributes
    ----------
    verdict : Verdict
    reason : str
        Why, in a sentence.
    decided_by : str or None
        "presolve", "relaxation", "convex-iteration", "log-det" or "search"; None if undecided.
    mapping : dict or None
        From the nodes of the first graph to those of the second.
    certificate : Certificate or None
        The proof, which `verify` checks. It is made on first use; `prove` takes a time limit.
    witnesses : pair of tuples
        The nodes of each graph that the reason for a "no" speaks of.
    node_attrs, edge_attrs : tuple of str
        The attributes that counted.
    weight : str or None
        The edge attribute that was compared to within gamma.
    ignored_node_attrs, ignored_edge_attrs : tuple of str
        The attributes that are present, and did not count.
    notes : tuple of str
        How the files were read, and whether a "no" may come from the way the graphs are written.
    graphs : pair of Graph, or None
        None if the time ran out while they were read.
    reduction : Reduction or None
        The course of rank reduction, where that ran.
    seconds : float

    Examples
    --------
    >>> import graphiso
    >>> result = graphiso.check(graphiso.Graph(2), graphiso.Graph(3))
    >>> bool(result), result.verdict == "not-isomorphic", result.decided_by
    (False, True, 'presolve')
    """

    verdict: Verdict
    reason: str
    decided_by: str | None = None
    mapping: dict[Node, Node] | None = field(default=None, repr=False)
    witnesses: tuple[tuple[Node, ...], tuple[Node, ...]] = field(default=((), ()), repr=False)
    node_attrs: tuple[str, ...] = field(default=(), repr=False)
    edge_attrs: tuple[str, ...] = field(default=(), repr=False)
    weight: str | None = field(default=None, repr=False)
    ignored_node_attrs: tuple[str, ...] = field(default=(), repr=False)
    ignored_edge_attrs: tuple[str, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    graphs: tuple[Graph, Graph] | None = field(default=None, repr=False)
    reduction: Reduction | None = field(default=None, repr=False)
    seconds: float = field(default=0.0, repr=False)
    _prover: Callable[[Monitor], Certificate] | None = field(default=None, repr=False)

    @cached_property
    def certificate(self) -> Certificate | None:
        """The proof, made on first use; None if undecided."""
        return self.prove()

    def prove(self, *, timeout: float | None = None, progress: Progress | None = None) -> Certificate | None:
        """Make `certificate` under a time limit, since on hard pairs proving a "no" takes longer than finding it.

        Parameters
        ----------
        timeout, progress
            As for `check`.

        Returns
        -------
        Certificate or None
            None if the verdict is undecided.

        Raises
        ------
        TimedOutError
            Past `timeout`.
        """
        monitor = Monitor(timeout, progress)
        monitor.step = "proving"
        return None if self._prover is None else self._prover(monitor)

    def __bool__(self) -> bool:
        if self.verdict is Verdict.UNDECIDED:
            raise UndecidedError(f"the comparison is undecided: {self.reason}")
        return self.verdict is Verdict.ISOMORPHIC

    def to_dict(self) -> JsonObject:
        """As JSON data, with ids as text."""
        return {
            "verdict": self.verdict.value,
            "decided_by": self.decided_by,
            "reason": self.reason,
            "mapping": None if self.mapping is None else {str(v): str(w) for v, w in self.mapping.items()},
            "compared": {"node": list(self.node_attrs), "edge": list(self.edge_attrs), "weight": self.weight},
            "ignored": {"node": list(self.ignored_node_attrs), "edge": list(self.ignored_edge_attrs)},
            "reading": readings_as_data(self.graphs or ()),
            "notes": list(self.notes),
            "reweighting_steps": 0 if self.reduction is None else self.reduction.reweighting_steps,
            "seconds": self.seconds,
        }

    def _repr_html_(self) -> str:
        from graphiso._base import as_html

        return as_html(self, self.verdict, self.reason)
