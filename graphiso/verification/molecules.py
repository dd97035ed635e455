"""Checks a certificate about two molecules on the graphs that encode them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from graphiso import chemistry
from graphiso._base import Monitor
from graphiso.certificates import Question, Rejection, Verification, field, verify_graphs
from graphiso.errors import InputError
from graphiso.graph import name_attributes

_OF_ENCODINGS = Question(name_attributes("atom", "link"), weight=False)

_Choices = tuple[str | Iterable[str], str | Iterable[str], bool]  # ignore, salts and chiral_flag


def verify_molecules(
    content: Mapping[str, Any], a: Any, b: Any, asked: _Choices | None, monitor: Monitor, *, reference: bool
) -> Verification:
    """Raises `Rejection` if the certificate's choices are malformed, or not those asked for."""
    stated = content["molecules"]
    names = field(stated, "ignore", list)
    if not all(name in chemistry.IGNORABLE for name in names):
        raise Rejection("the certificate ignores something unknown")
    salts = field(stated, "salts", list) if "salts" in stated else []
    try:
        rules = chemistry.rules_of(names, salts, stated.get("chiral_flag") is True)
    except InputError as error:
        raise Rejection(f"the certificate's list of salts is faulty: {error}") from None
    if asked is not None:
        _check_choices(rules, chemistry.rules_of(*asked))
    judge = partial(verify_graphs, question=_OF_ENCODINGS, monitor=monitor, reference=reference)
    monitor.begin("encoding")
    molecules = chemistry.read(a), chemistry.read(b)
    graphs = chemistry.graphs_of(*molecules, rules, monitor)
    outcome = judge(content, *graphs)
    fits_mol1 = not rules.salts and not rules.chiral_flag
    if not outcome.valid and fits_mol1 and _holds_in_mol1(content, molecules, rules, judge, monitor):
        # That encoding is wrong for some molecules, so the statement needs a proof of its own.
        comparison = chemistry.compare(*molecules, names, timeout=monitor.remaining, progress=monitor.relay)
        outcome = judge(comparison.prove(timeout=monitor.remaining, progress=monitor.relay), *graphs)
        if outcome.valid and outcome.verdict != content["verdict"]:
            truth = "identical" if outcome.verdict == "isomorphic" else "not identical"
            raise Rejection(f"the certificate rests on a fault of the scheme graphiso-mol1: the molecules are {truth}")
    notes = [f"it also strips {', '.join(rules.salts)}"] if rules.salts else []
    if rules.chiral_flag:
        notes.append("it reads a MOL file whose chiral flag is off as a racemate")
    return Verification(
        outcome.valid,
        outcome.reason,
        outcome.verdict,
        ignore=tuple(names),
        notes=tuple(notes),
        salts=rules.salts,
        chiral_flag=rules.chiral_flag,
    )


def _check_choices(stated: Any, asked: Any) -> None:
    if stated.ignore != asked.ignore:
        raise Rejection(f"the certificate ignores {sorted(stated.ignore)}, not {sorted(asked.ignore)}")
    if stated.salts != asked.salts:
        raise Rejection(f"the certificate strips the further salts {list(stated.salts)}, not {list(asked.salts)}")
    if stated.chiral_flag != asked.chiral_flag:
        raise Rejection(f"the certificate has chiral_flag = {stated.chiral_flag}, not {asked.chiral_flag}")


def _holds_in_mol1(
    content: Mapping[str, Any],
    molecules: tuple[Any, Any],
    rules: Any,
    judge: Callable[..., Verification],
    monitor: Monitor,
) -> bool:
    try:
        graphs = chemistry.mol1_graphs_of(*molecules, rules, monitor)
    except InputError:  # that scheme refuses the tautomers of some molecules, so it made no such certificate
        return False
    return judge(content, *graphs).valid
