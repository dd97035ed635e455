"""What `check` returns."""

from __future__ import annotations

import enum
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from graphiso._base import Monitor, Progress
from graphiso.errors import UndecidedError
from graphiso.graph import Graph, Node, readings_as_data

if TYPE_CHECKING:
    from graphiso.certificates import Certificate
    from graphiso.isomorphism.reduction import Reduction


class Verdict(enum.StrEnum):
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
    """True for isomorphic graphs and False for others. Asking that of an undecided result raises."""

    verdict: Verdict
    reason: str
    decided_by: str | None = None
    """"presolve", "relaxation", "convex-iteration", "log-det" or "search"; None if undecided."""
    mapping: dict[Node, Node] | None = field(default=None, repr=False)
    """From the nodes of the first graph to those of the second."""
    witnesses: tuple[tuple[Node, ...], tuple[Node, ...]] = field(default=((), ()), repr=False)
    """The nodes of each graph that the reason for a "no" speaks of."""
    node_attrs: tuple[str, ...] = field(default=(), repr=False)
    edge_attrs: tuple[str, ...] = field(default=(), repr=False)
    weight: str | None = field(default=None, repr=False)
    ignored_node_attrs: tuple[str, ...] = field(default=(), repr=False)
    ignored_edge_attrs: tuple[str, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    """How the files were read, and whether a "no" may come from the way the graphs are written."""
    graphs: tuple[Graph, Graph] | None = field(default=None, repr=False)
    """None if the time ran out while they were read."""
    reduction: Reduction | None = field(default=None, repr=False)
    """The course of rank reduction, where that ran."""
    seconds: float = field(default=0.0, repr=False)
    _prover: Callable[[Monitor], Certificate] | None = field(default=None, repr=False)

    @cached_property
    def certificate(self) -> Certificate | None:
        """The proof, made on first use; None if undecided."""
        return self.prove()

    def prove(self, *, timeout: float | None = None, progress: Progress | None = None) -> Certificate | None:
        """`certificate` under a time limit, since on hard pairs proving a "no" takes longer than finding it."""
        monitor = Monitor(timeout, progress)
        monitor.step = "proving"
        return None if self._prover is None else self._prover(monitor)

    def __bool__(self) -> bool:
        if self.verdict is Verdict.UNDECIDED:
            raise UndecidedError(f"the comparison is undecided: {self.reason}")
        return self.verdict is Verdict.ISOMORPHIC

    def to_dict(self) -> dict[str, Any]:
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
