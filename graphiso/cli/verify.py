"""graphiso verify"""

from dataclasses import asdict
from typing import Annotated

from typer import Argument

import graphiso
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.check import attribute_facts
from graphiso.cli.status import Exit


def verify(
    certificate: Annotated[str, Argument(metavar="CERTIFICATE", help="A proof saved by check --certificate.")],
    a: shared.First,
    b: shared.Second,
    node_attr: shared.NodeAttrs = None,
    edge_attr: shared.EdgeAttrs = None,
    format: shared.Format = None,
    directed: shared.Directed = None,
    header: shared.Header = None,
    encoding: shared.Encoding = None,
    parse_numbers: shared.ParseNumbers = False,
    limit: shared.Limit = None,
    json: shared.Json = False,
) -> Exit:
    """Check a certificate against A and B, read as they were for check.

    Naming attributes insists that the certificate compared just those. Exit status: 0 valid, 1 invalid, 2 unreadable.
    """
    shared.check_paths([certificate, a, b])
    reading = shared.read_options(format, directed, header, encoding, parse_numbers, limit)
    proof = graphiso.Certificate.load(certificate)
    outcome = graphiso.verify(proof, a, b, node_attrs=node_attr, edge_attrs=edge_attr, reading=reading)
    status = Exit.YES if outcome else Exit.NO
    if json:
        terminal.say_json(asdict(outcome))
    else:
        claim = f"valid: the graphs are {outcome.verdict}".replace("-", " ")
        terminal.headline(claim if outcome else "invalid", status)
        terminal.facts([("reason", outcome.reason)])
        terminal.facts(attribute_facts("compared", outcome.node_attrs, outcome.edge_attrs, hint=False))
    return status
