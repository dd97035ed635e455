"""`check`: presolve, then rank reduction, then exact search, as far as the method asks and the graphs need."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from graphiso._arguments import choice, nonnegative, whole
from graphiso._labels import NO_ATTRIBUTES, Attributes, attributes_of, name_attributes, require_attributes
from graphiso._monitor import Monitor, Progress
from graphiso.errors import TimedOutError
from graphiso.formats.options import ReadOptions
from graphiso.formats.reading import as_graph, load
from graphiso.graph import Graph, Indices
from graphiso.isomorphism import reasons
from graphiso.isomorphism.result import CheckResult, Method, Verdict
from graphiso.search._clock import Clock
from graphiso.search._pair import Pair, are_isomorphic
from graphiso.search.encoding import Encoding, encode

if TYPE_CHECKING:
    from graphiso.certificates.document import Certificate
    from graphiso.isomorphism.reduction import Reduction


def is_isomorphic(
    a: Any, b: Any, *, node_attrs: str | Iterable[str] = (), edge_attrs: str | Iterable[str] = ()
) -> bool:
    """The exact answer by the fastest route, without the mapping or the proof."""
    a, b = as_graph(a), as_graph(b)
    attributes = NO_ATTRIBUTES
    if node_attrs or edge_attrs:
        attributes = name_attributes(node_attrs, edge_attrs)
        require_attributes(attributes, a, b)
    (first, legend_a), (second, legend_b) = encode(a, attributes), encode(b, attributes)
    return legend_a == legend_b and are_isomorphic(first, second)


def check(
    a: Any,
    b: Any,
    method: str = "auto",
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    weight: str | None = None,
    gamma: float = 1e-6,
    solver: str | None = None,
    seed: int = 0,
    timeout: float | None = None,
    *,
    reading: ReadOptions | None = None,
    progress: Progress | None = None,
) -> CheckResult:
    """Decide whether two graphs are isomorphic, and say why.

    Attributes count only when named. "auto" and "search" always decide, given time; "convex-iteration", "log-det"
    and "relaxation" never branch, and leave the verdict undecided where they stall. `solver` is "structured" (the
    default), "clarabel", "scs" or "mosek". `reading` applies where a graph is given by its path.
    """
    monitor = Monitor(timeout, progress)
    settings = Settings(
        choice(Method, method, "method"),
        _solver(solver),
        nonnegative(gamma, "gamma"),
        whole(seed, "the seed"),
    )
    attributes = name_attributes(node_attrs, edge_attrs)
    try:
        graphs = load(a, reading, monitor), load(b, reading, monitor)
    except TimedOutError as error:
        return CheckResult(verdict=Verdict.UNDECIDED, reason=f"{error} while reading", seconds=monitor.elapsed)
    require_attributes(attributes, *graphs)
    comparison = Comparison(*graphs, attributes, settings, monitor)
    try:
        return comparison.decide()
    except TimedOutError as error:
        return comparison.undecided(f"{error} during {monitor.step}")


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
        (first, legend_a), (second, legend_b) = self.encoded(a), self.encoded(b)
        pair = Pair(first, second, Clock(self.monitor, self.settings.seed)) if legend_a == legend_b else None
        if pair is None or not pair.is_balanced or pair.is_discrete:
            image = None if pair is None else pair.search()
            if image is None:
                return self.no("presolve", reasons.after_refinement(a, b, self.attributes))
            return self.yes("presolve", image.toarray())
        if method is not Method.SEARCH:
            stall = self.reduce(pair)
            if self.reduction is not None and self.reduction.image is not None:
                return self.yes(self.reduction.method, self.reduction.image)
            if method is not Method.AUTO:
                return self.undecided(f"{stall}, which proves nothing; the method auto always decides")
        self.monitor.begin("search")
        branching, image = pair.branching(), pair.search()
        if image is None:
            return self.no("search", reasons.after_search(a, b, pair, branching))
        return self.yes("search", image.toarray())

    def encoded(self, graph: Graph) -> Encoding:
        self.monitor.poll()
        return encode(graph, self.attributes)

    def reduce(self, pair: Pair) -> str:
        """Run step 2 if it fits, and say what to report if it has found nothing."""
        from graphiso.isomorphism import reduction

        settings, cells = self.settings, pair.cells()
        size = len(reduction.open_vertices(cells[0]))
        automatic = settings.method is Method.AUTO
        max_steps = reduction.affordable_steps(size) if automatic else None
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
            _prover=partial(_certify, Verdict.ISOMORPHIC, self.a, self.b, self.attributes, {"mapping": targets}),
        )

    def no(self, step: str, reason: reasons.Reason) -> CheckResult:
        from graphiso.isomorphism.hints import representation_hints

        a, b = self.a, self.b
        proof = None if reason.counted is None else {"count": reason.counted}
        return self.result(
            Verdict.NOT_ISOMORPHIC,
            reason.text,
            hints=representation_hints(a, b, self.attributes) if step == "presolve" else (),
            decided_by=step,
            witnesses=tuple(tuple(g.nodes[v] for v in own) for g, own in zip((a, b), reason.witnesses, strict=True)),
            _prover=partial(_certify, Verdict.NOT_ISOMORPHIC, a, b, self.attributes, proof),
        )

    def undecided(self, reason: str) -> CheckResult:
        return self.result(Verdict.UNDECIDED, reason)

    def result(self, verdict: Verdict, reason: str, hints: Iterable[str] = (), **details: Any) -> CheckResult:
        present, compared = attributes_of(self.a, self.b), self.attributes
        notes = [f"{name}: {note}" for name, graph in (("A", self.a), ("B", self.b)) for note in graph.notes]
        return CheckResult(
            verdict=verdict,
            reason=reason,
            node_attrs=compared.node,
            edge_attrs=compared.edge,
            ignored_node_attrs=tuple(key for key in present.node if key not in compared.node),
            ignored_edge_attrs=tuple(key for key in present.edge if key not in compared.edge),
            notes=(*hints, *notes),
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
    from graphiso.certificates.document import issue
    from graphiso.search._prover import refute

    if proof is None:
        (first, legend_a), (second, legend_b) = encode(a, attributes), encode(b, attributes)
        steps, table = refute(first, second, Clock(monitor)) if legend_a == legend_b else ([{"rule": "refinement"}], [])
        proof = {"steps": steps, "automorphisms": table}
    return issue(verdict.value, a, b, attributes, **proof)


def _solver(name: str | None) -> str:
    if name is None or name == "structured":
        return "structured"
    from graphiso.procrustes.solvers import require_solver

    return require_solver(name, also=["structured"])
