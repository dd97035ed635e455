"""The checks that every certificate gets, whatever it proves: its format, its graphs and its checksum."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graphiso.certificates.document import FORMAT, Rejection, checksum, field
from graphiso.certificates.tables import digest
from graphiso.errors import InputError
from graphiso.graph import Attributes, Graph, name_attributes


def version_of(content: Mapping[str, Any]) -> int:
    if content.get("format") != FORMAT:
        raise Rejection("this is not a graphiso certificate")
    return field(content, "version", int)


def attributes_in(content: Mapping[str, Any]) -> Attributes:
    node_names = field(content, "node_attrs", list)
    edge_names = field(content, "edge_attrs", list)
    if not all(type(name) is str for name in node_names + edge_names):
        raise Rejection("the names of attributes must be text")
    return name_attributes(node_names, edge_names)


def check_digests(
    content: Mapping[str, Any],
    graphs: tuple[Graph, Graph],
    attributes: Attributes,
    *,
    roles: tuple[str, str] = ("first", "second"),
    advice_on_order: str = "",
) -> None:
    """`roles` are what a message calls the two graphs, and the advice ends the one that says they are swapped."""
    claimed = [field(content, key, str) for key in "ab"]
    try:
        actual = [digest(graph, attributes) for graph in graphs]
    except InputError as error:
        raise Rejection(str(error)) from None
    if claimed == actual:
        return
    if claimed == actual[::-1]:
        raise Rejection(f"the certificate is for these graphs in the other order{advice_on_order}")
    which = roles[0] if claimed[0] != actual[0] else roles[1]
    raise Rejection(f"the certificate is for other graphs: the {which} differs in nodes, edges, labels or order")


def check_checksum(content: Mapping[str, Any]) -> None:
    """It comes last, since the fault in a damaged proof says more than that there was an edit."""
    if content.get("checksum") != checksum(content):
        raise Rejection("the certificate was altered: its checksum does not match")
