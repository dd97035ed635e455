"""graphiso verify"""

from dataclasses import asdict
from typing import Any

import click

import graphiso
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.check import attribute_facts
from graphiso.cli.status import Exit


@click.command()
@click.argument("certificate")
@click.argument("a")
@click.argument("b")
@shared.attributes
@shared.reading
@shared.as_json
def verify(certificate: str, a: str, b: str, as_json: bool, **options: Any) -> Exit:
    """Check a certificate against A and B.

    Read the files as for check. Naming attributes insists that the certificate compared just those.

    Exit status: 0 valid, 1 invalid, 2 unreadable.
    """
    shared.check_paths([certificate, a, b])
    named = {key: value for key, value in options.items() if value}
    outcome = graphiso.verify(graphiso.Certificate.load(certificate), a, b, **named)
    status = Exit.YES if outcome else Exit.NO
    if as_json:
        terminal.say_json(asdict(outcome))
    else:
        claim = f"valid: the graphs are {outcome.verdict}".replace("-", " ")
        terminal.headline(claim if outcome else "invalid", status)
        terminal.facts([("reason", outcome.reason)])
        terminal.facts(attribute_facts("compared", outcome.node_attrs, outcome.edge_attrs, hint=False))
    return status
