"""A certificate as a JSON document: how it is sealed, saved and opened."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from typing import Any, TypeVar

from graphiso._base import PathLike, replacing
from graphiso.certificates.tables import digest
from graphiso.graph import Attributes, Graph

FORMAT = "graphiso-certificate"
VERSIONS = (1, 2)
RULE_VERSIONS = {
    "refinement": 1,
    "cases": 1,
    "pieces": 1,
    "weights": 1,
    "balls": 2,
    "cliques": 2,
    "parity": 2,
    "partners": 2,
}
"""The first version that has each rule. A certificate is written in the earliest version that has all of its own."""
SUBGRAPH_VERSION = 2
"""That of a certificate about a subgraph, which is known by its key "induced"."""

_T = TypeVar("_T")


class Rejection(Exception):
    """The certificate does not prove its claim. The message says why."""


class Certificate(dict[str, Any]):
    """A proof that two graphs are isomorphic or are not, or that a pattern is in a target or is not.

    It is a dictionary of plain JSON data, which `verify` judges. A result's `certificate` gives one.

    Examples
    --------
    >>> import graphiso
    >>> edge, path = graphiso.Graph(2, [0], [1]), graphiso.Graph(3, [0, 1], [1, 2])
    >>> certificate = graphiso.find_subgraph(edge, path).certificate
    >>> certificate, bool(graphiso.verify(certificate, edge, path))
    (<Certificate: found>, True)
    """

    def save(self, path: PathLike) -> None:
        """Write it as JSON.

        Parameters
        ----------
        path : path
            A file that is there is replaced only once all is written.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        with replacing(path) as stream:
            stream.write(json.dumps(self, separators=(",", ":")).encode() + b"\n")

    @classmethod
    def load(cls, path: PathLike) -> Certificate:
        """Open a saved certificate.

        Parameters
        ----------
        path : path

        Returns
        -------
        Certificate
            As it stands in the file. Only `verify` judges it.

        Raises
        ------
        InputError
            If the file cannot be read, or holds no JSON object.
        """
        from contextlib import closing

        from graphiso.formats import ReadOptions, Source

        with closing(Source(path, ReadOptions())) as source:
            text = source.text()
        try:
            return parse(text)
        except Rejection as rejection:
            raise source.error(str(rejection)) from None

    def __repr__(self) -> str:
        return f"<Certificate: {self.get('verdict')}>"


def issue(verdict: str, a: Graph, b: Graph, attributes: Attributes, **proof: Any) -> Certificate:
    bound = bound_attributes(attributes, proof.get("weight"))
    version = max((RULE_VERSIONS.get(step["rule"], 1) for step in proof.get("steps", ())), default=1)
    if "induced" in proof:
        version = SUBGRAPH_VERSION
    return sealed(
        {
            "format": FORMAT,
            "version": version,
            "verdict": verdict,
            "node_attrs": list(attributes.node),
            "edge_attrs": list(attributes.edge),
            "a": digest(a, bound),
            "b": digest(b, bound),
            **proof,
        }
    )


def bound_attributes(attributes: Attributes, weight: str | None) -> Attributes:
    """Those that the digests cover."""
    return attributes if weight is None else Attributes(attributes.node, (*attributes.edge, weight))


def sealed(content: Mapping[str, Any]) -> Certificate:
    return Certificate(content, checksum=checksum(content))


def checksum(content: Mapping[str, Any]) -> str:
    """Shows up an edit, even one that leaves a valid proof. Soundness does not rest on it."""
    rest = {key: value for key, value in content.items() if key != "checksum"}
    try:
        return hashlib.sha256(json.dumps(rest, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
    except (TypeError, ValueError, RecursionError):
        raise Rejection("the certificate is not plain JSON data") from None


def parse(text: str | bytes) -> Certificate:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"{error.msg.removesuffix(' at').lower()} at line {error.lineno}, column {error.colno}"
        raise Rejection(f"the certificate is cut off or is not JSON: {cause}") from None
    except (ValueError, RecursionError):
        raise Rejection("the certificate is not JSON that can be read") from None
    if not isinstance(content, dict):
        raise Rejection("the certificate is not a JSON object")
    return Certificate(content)


def field(record: Any, key: str, kind: type[_T]) -> _T:
    value = record.get(key) if isinstance(record, Mapping) else None
    if type(value) is not kind:
        raise Rejection(f'"{key}" is missing or is not of type {kind.__name__}')
    return value


def indices(values: Any, bound: int, what: str) -> list[int]:
    """A list of distinct whole numbers below `bound`."""
    if type(values) is not list or not all(type(value) is int and 0 <= value < bound for value in values):
        raise Rejection(f"{what} must be a list of numbers from 0 to {bound - 1}")
    if len(set(values)) < len(values):
        raise Rejection(f"{what} names something twice")
    return values
