"""Judges a certificate against two graphs, without any of the code that made it."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphiso._base import Monitor, nonnegative
from graphiso.certificates.document import VERSIONS, Certificate, Rejection, bound_attributes, field, indices, parse
from graphiso.certificates.envelope import attributes_in, check_checksum, check_digests, version_of
from graphiso.certificates.question import Question
from graphiso.certificates.steps import check_outline
from graphiso.certificates.tables import tables
from graphiso.certificates.weights import Weights
from graphiso.errors import InputError
from graphiso.graph import Attributes, Graph, Reading

_Graphs = tuple[Graph, Graph, Attributes]

COUNTS: dict[str, Callable[[Graph], Any]] = {
    "nodes": lambda graph: graph.node_count,
    "edges": lambda graph: graph.edge_count,
    "degrees": lambda graph: np.bincount(np.bincount(np.r_[graph.sources, graph.targets]))[1:].tolist(),
}


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if the certificate is valid, and then proves `verdict` under the other fields.

    Attributes
    ----------
    valid : bool
    reason : str
        What was checked, or where the certificate fails.
    statement : str or None
        What was proved, in words, with all that qualifies it.
    verdict : str or None
        As the certificate has it; None if that is invalid.
    node_attrs, edge_attrs : tuple of str
        The attributes that count.
    weight : str or None
        The edge attribute that was compared to within `gamma`.
    gamma : float or None
    ignore : tuple of str, or None
        For molecules, what was ignored; None for graphs.
    salts : tuple of str
        For molecules, the SMILES that were stripped besides the known salts.
    chiral_flag : bool
        For molecules, whether a MOL file whose chiral flag is off was read as a racemate.
    readings : tuple of Reading or None
        How each of the two graphs was read; None for one that was given as an object.
    notes : tuple of str
        Remarks on that.

    Examples
    --------
    >>> import graphiso
    >>> a, b = graphiso.Graph(2), graphiso.Graph(3)
    >>> outcome = graphiso.verify(graphiso.check(a, b).certificate, a, b)
    >>> outcome.valid, outcome.statement
    (True, 'the graphs are not isomorphic')
    """

    valid: bool
    reason: str
    verdict: str | None = None
    node_attrs: tuple[str, ...] = ()
    edge_attrs: tuple[str, ...] = ()
    weight: str | None = None
    gamma: float | None = None
    ignore: tuple[str, ...] | None = None
    readings: tuple[Reading | None, ...] = dataclasses.field(default=(), compare=False, repr=False)
    notes: tuple[str, ...] = dataclasses.field(default=(), compare=False, repr=False)
    salts: tuple[str, ...] = dataclasses.field(default=(), repr=False)
    chiral_flag: bool = dataclasses.field(default=False, repr=False)

    @property
    def statement(self) -> str | None:
        """What was proved, in words, with all that qualifies it; None if the certificate is invalid."""
        if not self.valid:
            return None
        return ", ".join(self._of_graphs() if self.ignore is None else self._of_molecules(self.ignore))

    def _of_graphs(self) -> Iterator[str]:
        yield "the graphs are isomorphic" if self.verdict == "isomorphic" else "the graphs are not isomorphic"
        compared = [f"node {key}" for key in self.node_attrs] + [f"edge {key}" for key in self.edge_attrs]
        if compared:
            yield f"comparing {' and '.join(compared)}"
        if self.weight is not None:
            yield f"with the weight {self.weight} to within gamma = {self.gamma}"

    def _of_molecules(self, ignore: tuple[str, ...]) -> Iterator[str]:
        yield "the molecules are identical" if self.verdict == "isomorphic" else "the molecules are not identical"
        if ignore:
            yield f"ignoring {' and '.join(ignore)}"
        if self.salts:
            yield f"with {' and '.join(self.salts)} among the salts"
        if self.chiral_flag:
            yield "reading a MOL file whose chiral flag is off as a racemate"

    def _repr_html_(self) -> str:
        from graphiso._base import as_html

        return as_html(self, "valid" if self.valid else "invalid", self.statement or self.reason)

    def __bool__(self) -> bool:
        return self.valid


def verify_graphs(
    content: Mapping[str, Any],
    first: Graph,
    second: Graph,
    question: Question,
    monitor: Monitor,
    *,
    reference: bool = False,
) -> Verification:
    """Judge a certificate. With `reference`, the plain Python verifier checks its steps instead of the compiled one."""
    monitor.begin("verifying")
    try:
        if version_of(content) not in VERSIONS:
            raise Rejection(f"this release reads certificates up to version {max(VERSIONS)}, and this is another")
        attributes = attributes_in(content)
        weight = field(content, "weight", str) if "weight" in content else None
        gamma = None if weight is None else field(content, "gamma", float)
        question.check_attributes(attributes)
        question.check_weight(weight, gamma)
        check_digests(content, (first, second), bound_attributes(attributes, weight))
        weights = None if weight is None else _weights(first, second, weight, content["gamma"])
        monitor.poll()
        reason = _check_proof(content, first, second, attributes, weights, monitor, reference)
        check_checksum(content)
    except Rejection as rejection:
        return Verification(False, str(rejection))
    return Verification(True, reason, content["verdict"], *attributes, weight, gamma)


def opened(certificate: object) -> Mapping[str, Any]:
    """The content of a certificate that is given as data, as JSON text or by its path."""
    if isinstance(certificate, bytes) or (isinstance(certificate, str) and certificate.lstrip()[:1] in "{["):
        return parse(certificate)
    if isinstance(certificate, str | os.PathLike):
        try:
            return Certificate.load(certificate)
        except InputError as error:
            if not os.path.isfile(certificate):
                raise
            raise Rejection(str(error)) from None
    if not isinstance(certificate, Mapping):
        raise Rejection("there is no certificate" if certificate is None else "this is not a certificate")
    return certificate


def _weights(a: Graph, b: Graph, key: str, gamma: float) -> Weights:
    try:
        return Weights(a, b, key, nonnegative(gamma, "gamma"))
    except InputError as error:
        raise Rejection(str(error)) from None


def _check_proof(
    content: Mapping[str, Any],
    a: Graph,
    b: Graph,
    attributes: Attributes,
    weights: Weights | None,
    monitor: Monitor,
    reference: bool,
) -> str:
    verdict = field(content, "verdict", str)
    if verdict == "isomorphic":
        _check_mapping(content.get("mapping"), a, b, attributes)
        if weights is not None and weights.distance(content["mapping"]) > weights.gamma:
            raise Rejection("the mapping's ||PA - BP||_1 is above gamma")
        return "the mapping takes every node and edge to its like"
    if verdict != "not-isomorphic":
        raise Rejection('the verdict must be "isomorphic" or "not-isomorphic"')
    if "count" in content:
        count = COUNTS.get(field(content, "count", str))
        if count is None or count(a) == count(b):
            raise Rejection("the count that it names does not differ")
        return f"the graphs differ in their {content['count']}"
    steps = field(content, "steps", list)
    automorphisms = field(content, "automorphisms", list)
    check_outline(steps, automorphisms, content["version"], is_weighted=weights is not None)
    graphs = (a, b, attributes) if weights is None else weights.banded(attributes)
    check = check_by_reference if reference else check_compiled
    check(graphs, steps, automorphisms, weights, monitor)
    return "its one step holds" if len(steps) == 1 else f"all {len(steps):,} steps hold"


def check_compiled(
    graphs: _Graphs, steps: list[Any], automorphisms: list[Any], weights: Weights | None, monitor: Monitor
) -> None:
    from graphiso.certificates._rules import check_steps
    from graphiso.certificates.arrays import arrays_of

    check_steps(arrays_of(*graphs), steps, automorphisms, weights, monitor)


def check_by_reference(
    graphs: _Graphs, steps: list[Any], automorphisms: list[Any], weights: Weights | None, monitor: Monitor
) -> None:
    from graphiso.certificates.colouring import side_by_side
    from graphiso.certificates.refutation import check_steps

    check_steps(side_by_side(*graphs), steps, automorphisms, weights, monitor)


def _check_mapping(mapping: Any, a: Graph, b: Graph, attributes: Attributes) -> None:
    names = np.array(indices(mapping, b.node_count, "the mapping"), np.int64)
    if not len(names) == a.node_count == b.node_count:
        raise Rejection("the mapping does not pair all the nodes")
    mapped, wanted = tables(a, attributes, names), tables(b, attributes)
    if mapped.node_labels != wanted.node_labels or not np.array_equal(mapped.nodes, wanted.nodes):
        raise Rejection("the mapping pairs nodes whose attributes differ")
    if not np.array_equal(mapped.ends, wanted.ends) or mapped.hyperedges != wanted.hyperedges:
        raise Rejection("the mapping does not take the edges of one graph to those of the other")
    if mapped.edge_labels != wanted.edge_labels or not np.array_equal(mapped.kinds, wanted.kinds):
        raise Rejection("the mapping pairs edges whose attributes or directions differ")
