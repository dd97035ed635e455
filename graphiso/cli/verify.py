"""graphiso verify"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Annotated

import graphiso
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import Argument
from graphiso.cli.facts import attribute_facts, reading_facts
from graphiso.cli.molecules import as_molecules
from graphiso.cli.status import Exit


def verify(
    certificate: Annotated[str, Argument("CERTIFICATE", "A proof that check --certificate saved.")],
    a: shared.First,
    b: shared.Second,
    *,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    ignore: shared.Ignore = (),
    as_json: shared.Json = False,
    smiles: shared.Smiles = False,
    reading: shared.ReadingPair = shared.DETECTED,
) -> Exit:
    """Check a certificate against A and B.

    Read the files as for check. Naming attributes insists that the certificate compared just those.

    Exit status: 0 valid, 1 invalid, 2 unreadable.

    Examples:
        graphiso verify proof.json a.graphml b.graphml
        graphiso verify proof.json a.csv b.csv --edge-attr km
    """
    shared.check_paths([certificate, a, b])
    proof = graphiso.Certificate.load(certificate)
    molecules = as_molecules([a, b], reading, smiles=smiles, ignore=ignore, node_attr=node_attrs, edge_attr=edge_attrs)
    if molecules is None and "molecules" in proof:
        outcome = graphiso.Verification(False, "the certificate is for molecules, and these are graphs (see --smiles)")
    elif molecules is None:
        outcome = graphiso.verify(
            proof, a, b, node_attrs=node_attrs or None, edge_attrs=edge_attrs or None, reading=reading
        )
    elif "molecules" in proof:
        outcome = graphiso.verify(proof, molecules[0], molecules[1], ignore=ignore or None)
    else:
        outcome = graphiso.Verification(False, "the certificate is for graphs, and these are molecules")
    if molecules is not None:
        notes = dict.fromkeys([*outcome.notes, *(note for molecule in molecules for note in molecule.warnings)])
        outcome = replace(outcome, readings=tuple(molecule.reading for molecule in molecules), notes=tuple(notes))
    status = Exit.YES if outcome else Exit.NO
    if as_json:
        data = asdict(outcome)
        del data["readings"]
        terminal.say_json(data | {"reading": [None if own is None else own.to_dict() for own in outcome.readings]})
    else:
        terminal.headline(_headline(outcome, of_molecules=molecules is not None), status)
        terminal.facts(_facts(outcome))
    return status


def _headline(outcome: graphiso.Verification, of_molecules: bool) -> str:
    if not outcome:
        return "invalid"
    claim = str(outcome.verdict).replace("-", " ")
    if of_molecules:
        return f"valid: the molecules are {claim.replace('isomorphic', 'identical')}"
    return f"valid: the graphs are {claim}"


def _facts(outcome: graphiso.Verification) -> Iterator[tuple[str, str]]:
    yield "reason", outcome.reason
    yield from attribute_facts("compared", outcome.node_attrs, outcome.edge_attrs)
    if outcome.weight is not None:
        yield "weight", f"{outcome.weight}, within gamma = {outcome.gamma}"
    if outcome.ignore:
        yield "ignored", ", ".join(outcome.ignore)
    yield from reading_facts(outcome.readings)
    yield from (("note", note) for note in outcome.notes)
