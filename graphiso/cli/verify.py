"""graphiso verify"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Annotated, Any

import graphiso
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import COMPARING, SOLVING, Argument, Option
from graphiso.cli.facts import attribute_facts, reading_facts
from graphiso.cli.molecules import as_molecules
from graphiso.cli.status import Exit

_DEFAULT_GAMMA = 1e-6  # that of check


def verify(
    certificate: Annotated[str, Argument("CERTIFICATE", "A proof that check or find saved.")],
    a: shared.First,
    b: shared.Second,
    *,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    weight: Annotated[str | None, Option("--weight KEY", COMPARING, "Insist on this weight.")] = None,
    gamma: Annotated[float | None, Option("--gamma G", COMPARING, "Insist on this tolerance of the weight.")] = None,
    ignore: shared.Ignore = (),
    salts: shared.Salts = (),
    chiral_flag: shared.ChiralFlag = False,
    induced: Annotated[bool, Option("--induced", COMPARING, "Insist on a proof about induced subgraphs.")] = False,
    strict: Annotated[
        bool, Option("--strict", COMPARING, "Insist that nothing else was compared, weighed or ignored.")
    ] = False,
    reference: Annotated[bool, Option("--reference", SOLVING, "Use the plain Python verifier, which is slow.")] = False,
    timeout: shared.Timeout = None,
    as_json: shared.Json = False,
    smiles: shared.Smiles = False,
    reading: shared.ReadingPair = shared.DETECTED,
) -> Exit:
    """Check a certificate against A and B.

    Read the files as for check. For a proof that find saved, A is the pattern and B the target. The first line says
    what the certificate proves. Name attributes, a weight or what to ignore, and a proof of anything else is invalid.

    Exit status: 0 valid, 1 invalid, 2 unreadable, 3 out of time, 4 internal error.

    Examples:
        graphiso verify proof.json a.graphml b.graphml
        graphiso verify proof.json a.csv b.csv --edge-attr km
        graphiso verify proof.json a.mol b.mol --strict
        graphiso verify proof.json pattern.csv target.csv --induced
    """
    shared.check_paths([certificate, a, b])
    proof = graphiso.Certificate.load(certificate)
    molecules = as_molecules([a, b], reading, smiles=smiles, ignore=ignore, node_attr=node_attrs, edge_attr=edge_attrs)
    question: dict[str, Any] = {"weight": weight, "gamma": gamma}
    if ignore or salts or chiral_flag or (strict and molecules is not None):
        question |= {"ignore": ignore, "salts": salts, "chiral_flag": chiral_flag}
    if node_attrs or edge_attrs or (strict and molecules is None):
        question |= {"node_attrs": node_attrs, "edge_attrs": edge_attrs}
    if strict and weight is None:
        question["weight"] = False
    elif strict and gamma is None:
        question["gamma"] = _DEFAULT_GAMMA
    if induced or (strict and "induced" in proof):
        question["induced"] = induced
    if molecules is None and "molecules" in proof:
        outcome = graphiso.Verification(False, "the certificate is for molecules, and these are graphs (see --smiles)")
    elif molecules is not None and "molecules" not in proof:
        outcome = graphiso.Verification(False, "the certificate is for graphs, and these are molecules")
    else:
        first, second = molecules or (a, b)
        with terminal.progress_display() as progress:
            outcome = graphiso.verify(
                proof,
                first,
                second,
                **question,
                reading=reading,
                reference=reference,
                timeout=timeout,
                progress=progress,
            )
    if molecules is not None:
        notes = dict.fromkeys([*outcome.notes, *(note for molecule in molecules for note in molecule.warnings)])
        outcome = replace(outcome, readings=tuple(molecule.reading for molecule in molecules), notes=tuple(notes))
    status = Exit.YES if outcome else Exit.NO
    if as_json:
        data = asdict(outcome) | {"statement": outcome.statement}
        del data["readings"]
        terminal.say_json(data | {"reading": [None if own is None else own.to_dict() for own in outcome.readings]})
    else:
        terminal.headline(f"valid: {outcome.statement}" if outcome else "invalid", status)
        terminal.facts(_facts(outcome))
    return status


def _facts(outcome: graphiso.Verification) -> Iterator[tuple[str, str]]:
    yield "reason", outcome.reason
    yield from attribute_facts("compared", outcome.node_attrs, outcome.edge_attrs)
    if outcome.weight is not None:
        yield "weight", f"{outcome.weight}, within gamma = {outcome.gamma}"
    if outcome.ignore:
        yield "ignored", ", ".join(outcome.ignore)
    yield from reading_facts(outcome.readings)
    yield from (("note", note) for note in outcome.notes)
