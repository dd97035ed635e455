"""`verify`: judges a certificate against two graphs, without any of the code that made it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphiso._files import PathLike
from graphiso._labels import Attributes, name_attributes
from graphiso.certificates.colouring import side_by_side
from graphiso.certificates.document import (
    FORMAT,
    VERSION,
    Certificate,
    Rejection,
    checksum,
    field,
    indices,
    parse,
)
from graphiso.certificates.refutation import check_steps
from graphiso.certificates.tables import digest, tables
from graphiso.errors import InputError
from graphiso.formats.options import ReadOptions
from graphiso.formats.reading import load
from graphiso.graph import Graph

COUNTS: dict[str, Callable[[Graph], Any]] = {
    "nodes": lambda graph: graph.node_count,
    "edges": lambda graph: graph.edge_count,
    "degrees": lambda graph: np.bincount(np.bincount(np.r_[graph.sources, graph.targets]))[1:].tolist(),
}


@dataclass(frozen=True)
class Verification:
    """True if the certificate is valid. Then `verdict` is what it proves, for these attributes."""

    valid: bool
    reason: str
    verdict: str | None = None
    node_attrs: tuple[str, ...] = ()
    edge_attrs: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.valid


def verify(
    certificate: Mapping[str, Any] | PathLike | bytes,
    a: Any,
    b: Any,
    *,
    node_attrs: str | Iterable[str] | None = None,
    edge_attrs: str | Iterable[str] | None = None,
    reading: ReadOptions | None = None,
) -> Verification:
    """Check a certificate, given as data, as JSON text or by its path, against the graphs `a` and `b`.

    The certificate says which attributes it compared. Name them here to insist that they are the ones you mean.
    """
    first, second = load(a, reading), load(b, reading)
    try:
        content = _opened(certificate)
        attributes = _check_header(content)
        if node_attrs is not None or edge_attrs is not None:
            _check_attributes(attributes, name_attributes(node_attrs or (), edge_attrs or ()))
        _check_graphs(content, first, second, attributes)
        reason = _check_proof(content, first, second, attributes)
        if content.get("checksum") != checksum(content):
            raise Rejection("the certificate was altered: its checksum does not match")
    except Rejection as rejection:
        return Verification(False, str(rejection))
    return Verification(True, reason, content["verdict"], *attributes)


def _opened(certificate: Any) -> Mapping[str, Any]:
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


def _check_header(content: Mapping[str, Any]) -> Attributes:
    if content.get("format") != FORMAT:
        raise Rejection("this is not a graphiso certificate")
    if field(content, "version", int) != VERSION:
        raise Rejection(f"this release reads certificates of version {VERSION}, and this is another")
    names = [field(content, key, list) for key in ("node_attrs", "edge_attrs")]
    if not all(type(name) is str for name in names[0] + names[1]):
        raise Rejection("the names of attributes must be text")
    return name_attributes(*names)


def _check_attributes(compared: Attributes, wanted: Attributes) -> None:
    for kind, has, wants in zip(("node", "edge"), compared, wanted, strict=True):
        if has != wants:
            raise Rejection(f"the certificate compares the {kind} attributes {list(has)}, not {list(wants)}")


def _check_graphs(content: Mapping[str, Any], a: Graph, b: Graph, attributes: Attributes) -> None:
    claimed = [field(content, key, str) for key in "ab"]
    try:
        actual = [digest(graph, attributes) for graph in (a, b)]
    except InputError as error:
        raise Rejection(str(error)) from None
    if claimed != actual:
        if claimed == actual[::-1]:
            raise Rejection("the certificate is for these graphs in the other order")
        which = "first" if claimed[0] != actual[0] else "second"
        raise Rejection(f"the certificate is for other graphs: the {which} differs in nodes, edges, labels or order")


def _check_proof(content: Mapping[str, Any], a: Graph, b: Graph, attributes: Attributes) -> str:
    verdict = field(content, "verdict", str)
    if verdict == "isomorphic":
        _check_mapping(content.get("mapping"), a, b, attributes)
        return "the mapping takes every node and edge to its like"
    if verdict != "not-isomorphic":
        raise Rejection('the verdict must be "isomorphic" or "not-isomorphic"')
    if "count" in content:
        count = COUNTS.get(field(content, "count", str))
        if count is None or count(a) == count(b):
            raise Rejection("the count that it names does not differ")
        return f"the graphs differ in their {content['count']}"
    steps = field(content, "steps", list)
    check_steps(side_by_side(a, b, attributes), steps, field(content, "automorphisms", list))
    return "its one step holds" if len(steps) == 1 else f"all {len(steps):,} steps hold"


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
