"""Checks a certificate about two molecules on the graphs that encode them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from graphiso import chemistry
from graphiso.certificates import Rejection, Verification, field, verify_graphs
from graphiso.errors import InputError

_ATTRIBUTES = ("atom", "link")


def verify_molecules(content: Mapping[str, Any], a: Any, b: Any, ignore: str | Iterable[str] | None) -> Verification:
    """Raises `Rejection` if the certificate's choices are malformed, or not those asked for."""
    stated = content["molecules"]
    names = field(stated, "ignore", list)
    if not all(name in chemistry.IGNORABLE for name in names):
        raise Rejection("the certificate ignores something unknown")
    if ignore is not None and chemistry.ignored(ignore) != set(names):
        raise Rejection(f"the certificate ignores {names}, not {sorted(chemistry.ignored(ignore))}")
    salts = field(stated, "salts", list) if "salts" in stated else []
    try:
        rules = chemistry.rules_of(names, salts, stated.get("chiral_flag") is True)
    except InputError as error:
        raise Rejection(f"the certificate's list of salts is faulty: {error}") from None
    molecules = chemistry.read(a), chemistry.read(b)
    graphs = chemistry.graphs_of(*molecules, rules)
    outcome = verify_graphs(content, *graphs, *_ATTRIBUTES)
    if not outcome.valid and not rules.salts and not rules.chiral_flag and _holds_in_mol1(content, molecules, rules):
        # That encoding is wrong for some molecules, so the statement needs a proof of its own.
        outcome = verify_graphs(chemistry.compare(*molecules, names).certificate, *graphs, *_ATTRIBUTES)
        if outcome.valid and outcome.verdict != content["verdict"]:
            truth = "identical" if outcome.verdict == "isomorphic" else "not identical"
            raise Rejection(f"the certificate rests on a fault of the scheme graphiso-mol1: the molecules are {truth}")
    notes = [f"it also strips {', '.join(rules.salts)}"] if rules.salts else []
    if rules.chiral_flag:
        notes.append("it reads a MOL file whose chiral flag is off as a racemate")
    return Verification(outcome.valid, outcome.reason, outcome.verdict, ignore=tuple(names), notes=tuple(notes))


def _holds_in_mol1(content: Mapping[str, Any], molecules: tuple[Any, Any], rules: Any) -> bool:
    try:
        graphs = chemistry.mol1_graphs_of(*molecules, rules)
    except InputError:  # that scheme refuses the tautomers of some molecules, so it made no such certificate
        return False
    return verify_graphs(content, *graphs, *_ATTRIBUTES).valid
