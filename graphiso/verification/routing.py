"""Opens a certificate and its two inputs, and hands the verifier the graphs that it speaks of."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from graphiso._base import Monitor, PathLike, Progress, as_list
from graphiso.certificates import Question, Rejection, Verification, field, opened, verify_graphs
from graphiso.errors import InputError
from graphiso.formats import PairOptions, load_pair
from graphiso.graph import GraphLike, name_attributes, notes_of

if TYPE_CHECKING:
    from graphiso.chemistry import MoleculeLike
    from graphiso.subgraphs import PreparedTarget


def verify(
    certificate: Mapping[str, object] | PathLike | bytes,
    a: GraphLike | MoleculeLike,
    b: GraphLike | MoleculeLike | PreparedTarget,
    *,
    node_attrs: str | Iterable[str] | None = None,
    edge_attrs: str | Iterable[str] | None = None,
    weight: str | Literal[False] | None = None,
    gamma: float | None = None,
    molecules: bool | None = None,
    ignore: str | Iterable[str] | None = None,
    salts: str | Iterable[str] | None = None,
    chiral_flag: bool | None = None,
    induced: bool | None = None,
    subgraph: bool | None = None,
    reading: PairOptions = None,
    reference: bool = False,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Check a certificate against two graphs, a pattern and its target, or two molecules.

    A certificate states its own question: which attributes it compared, or what it ignored. Name any part of the
    question to insist on it, and a proof of anything else is invalid. What is left at None may be anything.

    Parameters
    ----------
    certificate
        As data, as JSON text, or by its path.
    a, b
        The graphs or molecules, in the order in which they were compared. A pattern comes before its target.
    node_attrs, edge_attrs
        Naming either insists on graphs with exactly these attributes, and none of a kind that is not named.
    weight, gamma
        Insist on graphs with this weight, or with this tolerance. ``weight=False`` insists on no weight.
    molecules
        True insists on molecules, and False on graphs.
    ignore, salts, chiral_flag
        Naming any insists on molecules compared with exactly these arguments of `chemistry.compare`, and its defaults
        for the others. So ``ignore=()`` insists that nothing was ignored. Together with ``node_attrs=()``, it takes
        graphs or molecules.
    induced
        Insist on a certificate of `find_subgraph` that was made with this value of `induced`.
    subgraph
        True insists on a certificate of `find_subgraph`, and False on one about isomorphism.
    reading
        As for `check`.
    reference
        Check the steps with the plain Python verifier, which is easier to audit and far slower.
    timeout, progress
        As for `check`.

    Returns
    -------
    Verification
        Truthy if the certificate is valid, and then `statement` says what it proves. Otherwise `reason` says why not.

    Raises
    ------
    TimedOutError
        If the time runs out, since the certificate is then neither valid nor invalid.

    Examples
    --------
    >>> from graphiso import Graph, check, verify
    >>> a, b = Graph(2, node_attrs={"colour": "rg"}), Graph(2, node_attrs={"colour": "rr"})
    >>> verify(check(a, b, node_attrs="colour").certificate, a, b).statement
    'the graphs are not isomorphic, comparing node colour'
    >>> bool(verify(check(a, b).certificate, a, b, node_attrs="colour"))
    False
    """
    for name, value in (("molecules", molecules), ("induced", induced), ("subgraph", subgraph)):
        if value not in (None, True, False):
            raise InputError(f"{name} must be True, False or None, not {value!r}")
    monitor = Monitor(timeout, progress)
    attributes = None
    if node_attrs is not None or edge_attrs is not None:
        attributes = name_attributes(*(() if names is None else names for names in (node_attrs, edge_attrs)))
    choices = None
    if ignore is not None or salts is not None or chiral_flag is not None:
        choices = as_list(ignore), as_list(salts), bool(chiral_flag)
    try:
        content = opened(certificate)
        _check_kind(content, induced, subgraph)
        if attributes is not None and choices is not None:  # with both kinds named, an empty list rules out neither
            if "molecules" not in content and not any(choices):
                choices = None
            elif "molecules" in content and not (attributes.node or attributes.edge):
                attributes = None
        question = Question(attributes, weight, gamma)
        if "molecules" not in content:
            if molecules or choices is not None:
                raise Rejection("the certificate is for graphs, and the question is about molecules")
            if "induced" in content:
                from graphiso.certificates import verify_subgraph

                graphs = load_pair(a, _unprepared(b), reading, monitor)
                outcome = verify_subgraph(content, *graphs, question, monitor, reference=reference)
            else:
                graphs = load_pair(a, b, reading, monitor)
                outcome = verify_graphs(content, *graphs, question, monitor, reference=reference)
            return replace(outcome, readings=tuple(graph.reading for graph in graphs), notes=notes_of(graphs))
        if question.is_about_graphs or (molecules is not None and not molecules):
            raise Rejection("the certificate is for molecules, and the question is about graphs")
        from graphiso.verification.molecules import verify_molecules

        return verify_molecules(content, a, b, choices, monitor, reference=reference)
    except Rejection as rejection:
        return Verification(False, str(rejection))


def _check_kind(content: Mapping[str, Any], induced: bool | None, subgraph: bool | None) -> None:
    if "induced" not in content:
        if subgraph or induced is not None:
            raise Rejection("the certificate is about isomorphism, and the question is about a subgraph")
    elif "molecules" in content:
        raise Rejection("a certificate of a subgraph cannot speak of molecules")
    elif subgraph is not None and not subgraph:
        raise Rejection("the certificate is about a subgraph, and the question is about isomorphism")
    elif induced is not None and field(content, "induced", bool) != induced:
        kinds = "subgraphs that need not be induced", "induced subgraphs"
        raise Rejection(
            f"the certificate is about {kinds[not induced]}, and the question is about {kinds[bool(induced)]}"
        )


def _unprepared(target: Any) -> Any:
    """The graph of a `PreparedTarget`. Verifying loads no solver, and where none is loaded there is no such target."""
    finding = sys.modules.get("graphiso.subgraphs.finding")
    return target.graph if finding is not None and isinstance(target, finding.PreparedTarget) else target
