"""graphiso verify"""

from dataclasses import asdict
from typing import Any

import click

import graphiso
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.facts import attribute_facts, reading_facts
from graphiso.cli.molecules import as_molecules
from graphiso.cli.status import Exit


@click.command()
@click.argument("certificate")
@click.argument("a")
@click.argument("b")
@shared.attributes
@shared.smiles
@shared.ignore
@shared.reading_pair
@shared.as_json
def verify(certificate: str, a: str, b: str, smiles: bool, as_json: bool, **options: Any) -> Exit:
    """Check a certificate against A and B.

    Read the files as for check. Naming attributes insists that the certificate compared just those.

    Exit status: 0 valid, 1 invalid, 2 unreadable.
    """
    shared.check_paths([certificate, a, b])
    proof = graphiso.Certificate.load(certificate)
    molecules = as_molecules([a, b], smiles, options)
    if (molecules is None) == ("molecules" in proof):
        kind = (
            "molecules, and these are graphs (see --smiles)" if molecules is None else "graphs, and these are molecules"
        )
        outcome = graphiso.Verification(False, f"the certificate is for {kind}")
    else:
        outcome = graphiso.verify(
            proof, *molecules or (a, b), **{key: value for key, value in options.items() if value}
        )
    status = Exit.YES if outcome else Exit.NO
    if as_json:
        data = asdict(outcome)
        del data["readings"]
        terminal.say_json(data | {"reading": [reading and reading.to_dict() for reading in outcome.readings]})
    else:
        claim = f"valid: the graphs are {outcome.verdict}".replace("-", " ")
        claim = claim if molecules is None else claim.replace("graphs", "molecules").replace("isomorphic", "identical")
        terminal.headline(claim if outcome else "invalid", status)
        terminal.facts([("reason", outcome.reason)])
        terminal.facts(attribute_facts("compared", outcome.node_attrs, outcome.edge_attrs))
        terminal.facts([("weight", f"{outcome.weight}, within gamma = {outcome.gamma}")] * (outcome.weight is not None))
        terminal.facts([("ignored", ", ".join(outcome.ignore))] if outcome.ignore else [])
        terminal.facts(reading_facts(outcome.readings))
        terminal.facts(("note", note) for note in outcome.notes)
    return status
