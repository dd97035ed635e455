"""One run of the pipeline: presolve, rank reduction, exact search, as far as the method and the graphs need."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from graphiso._base import Monitor
from graphiso.graph import Attributes, Graph, Indices, attributes_of, notes_of
from graphiso.isomorphism import reasons
from graphiso.isomorphism.result import CheckResult, Method, Verdict
from graphiso.search import Encoding, Pairing, compare, encode

if TYPE_CHECKING:
    from graphiso.certificates import Certificate
    from graphiso.isomorphism.reduction import Reduction


@dataclass(frozen=True)
class Settings:
    method: Method
    solver: str
    gamma: float
    seed: int


class Comparison:
    def __init__(self, a: Graph, b: Graph, attributes: Attributes, settings: Settings, monitor: Monitor) -> None:
        self.a, self.b, self.attributes, self.settings, self.monitor = a, b, attributes, settings, monitor
        self.reduction: Reduction | None = None

    def decide(self) -> CheckResult:
        a, b, method = self.a, self.b, self.settings.method
        self.monitor.begin("presolve")
        if reason := reasons.differing_count(a, b):
            return self.no("presolve", reason)
        pair = compare(self.encoded(a), self.encoded(b), self.monitor, self.settings.seed)
        if not pair.is_balanced or pair.is_discrete:
            image = pair.find_isomorphism()
            if image is None:
                return self.no("presolve", reasons.after_refinement(a, b, self.attributes))
            return self.yes("presolve", image)
        if method is not Method.SEARCH:
            stall = self.reduce(pair)
            if self.reduction is not None and self.reduction.image is not None:
                return self.yes(self.reduction.method, self.reduction.image)
            if method is not Method.AUTO:
                return self.undecided(f"{stall}, which proves nothing; the method auto always decides")
        self.monitor.begin("search")
        branching = pair.branching()
        image = pair.find_isomorphism()
        if image is None:
            return self.no("search", reasons.after_search(a, b, pair.surplus, branching))
        return self.yes("search", image)

    def encoded(self, graph: Graph) -> Encoding:
        self.monitor.poll()
        return encode(graph, self.attributes)

    def reduce(self, pair: Pairing) -> str:
        """Run step 2 if it fits, and say what to report if it has found nothing."""
        from graphiso.isomorphism import reduction

        settings, cells = self.settings, pair.cells()
        size = len(reduction.open_vertices(cells[0]))
        automatic = settings.method is Method.AUTO
        max_steps = reduction.affordable_steps(size, settings.solver) if automatic else None
        if max_steps == 0 or size > reduction.MAX_VERTICES:
            return f"{size:,} nodes are left open, and {settings.method} takes up to {reduction.MAX_VERTICES:,}"
        method = Method.CONVEX_ITERATION if automatic else settings.method
        self.monitor.begin(method.value)
        first, second = self.encoded(self.a).graph, self.encoded(self.b).graph
        self.reduction = reduction.reduce_rank(
            (first, second),
            cells,
            partial(first.is_isomorphism, second),
            method=method.value,
            solver=settings.solver,
            gamma=settings.gamma,
            seed=settings.seed,
            max_steps=max_steps,
            monitor=self.monitor,
        )
        if method is Method.RELAXATION:
            return "the relaxation is feasible, but its solution rounds to no isomorphism"
        return f"{method} reached no permutation"

    def yes(self, step: str, image: Indices) -> CheckResult:
        targets = image[: self.a.node_count].tolist()
        return self.result(
            Verdict.ISOMORPHIC,
            "the mapping takes every node and edge to its like",
            decided_by=step,
            mapping=dict(zip(self.a.nodes, map(self.b.nodes.__getitem__, targets), strict=True)),
            _prover=self.prover(Verdict.ISOMORPHIC, {"mapping": targets}),
        )

    def no(self, step: str, reason: reasons.Reason, proof: dict[str, Any] | None = None) -> CheckResult:
        from graphiso.isomorphism.hints import representation_hints

        a, b = self.a, self.b
        proof = proof if reason.counted is None else {"count": reason.counted}
        return self.result(
            Verdict.NOT_ISOMORPHIC,
            reason.text,
            hints=representation_hints(a, b, self.attributes) if step == "presolve" else (),
            decided_by=step,
            witnesses=tuple(tuple(g.nodes[v] for v in own) for g, own in zip((a, b), reason.witnesses, strict=True)),
            _prover=self.prover(Verdict.NOT_ISOMORPHIC, proof),
        )

    def prover(self, verdict: Verdict, proof: dict[str, Any] | None) -> Callable[[Monitor], Certificate]:
        return partial(_certify, verdict, self.a, self.b, self.attributes, proof)

    def undecided(self, reason: str) -> CheckResult:
        return self.result(Verdict.UNDECIDED, reason)

    def result(self, verdict: Verdict, reason: str, **details: Any) -> CheckResult:
        present, compared = attributes_of(self.a, self.b), self.attributes
        return CheckResult(
            verdict=verdict,
            reason=reason,
            node_attrs=compared.node,
            edge_attrs=compared.edge,
            ignored_node_attrs=tuple(key for key in present.node if key not in compared.node),
            ignored_edge_attrs=tuple(key for key in present.edge if key not in compared.edge),
            notes=(*details.pop("hints", ()), *notes_of((self.a, self.b))),
            graphs=(self.a, self.b),
            reduction=self.reduction,
            seconds=self.monitor.elapsed,
            **details,
        )


def _certify(
    verdict: Verdict,
    a: Graph,
    b: Graph,
    attributes: Attributes,
    proof: dict[str, Any] | None,
    monitor: Monitor,
) -> Certificate:
    from graphiso.certificates import issue

    if proof is None:
        proof = proof_of(a, b, attributes, monitor)
    return issue(verdict.value, a, b, attributes, **proof)


def proof_of(a: Graph, b: Graph, attributes: Attributes, monitor: Monitor) -> dict[str, Any]:
    """The steps for two graphs that are known to differ."""
    from graphiso.search import prove  # most runs never ask for a proof, and need not load its kernel

    return prove(encode(a, attributes), encode(b, attributes), monitor)
