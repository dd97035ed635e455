"""Holds graphiso's answer on one pair against the known one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

from graphiso._base import counted
from graphiso.graph import Reading, notes_of
from graphiso.subgraphs import ProofTooLargeError
from graphiso.suites.measures import wrong_measure
from graphiso.suites.pair import Pair
from graphiso.suites.registrations import wrong_fit
from graphiso.verification import verify


@dataclass(frozen=True)
class Outcome:
    """How one pair fared under one method.

    Attributes
    ----------
    pair, method : str
        Their names.
    result : {"right", "wrong", "undecided", "error"}
        "right" means that the verdict is the expected one and its certificate verifies. A substructure search has no
        certificate, and its detail says so. Of point sets, the pose is checked instead.
    detail : str
        The reason for the verdict, or what went wrong.
    seconds : float
    decided_by : str or None
        The step or method that gave the verdict.
    readings : tuple of Reading
        How the pair's files were read.
    notes : tuple of str

    Examples
    --------
    >>> from graphiso import suites
    >>> (outcome,) = suites.run(suites.pairs("paper")[:1])
    >>> outcome.pair, outcome.result
    ('paper/cycle-4', 'right')
    """

    pair: str
    method: str
    result: Literal["right", "wrong", "undecided", "error"]
    detail: str
    seconds: float
    decided_by: str | None = None
    readings: tuple[Reading, ...] = ()
    notes: tuple[str, ...] = ()


def judge(pair: Pair, method: str, timeout: float) -> Outcome:
    if pair.fits is not None:
        return _judge_fit(pair, method, timeout)
    if pair.found is not None:
        return _judge_search(pair, method, timeout)
    result: Any = pair.check(method, timeout)
    outcome = _judge_result(pair, result, method, timeout)
    if outcome.result == "right" and (fault := wrong_measure(pair, max(0, timeout - result.seconds))):
        outcome = replace(outcome, result="wrong", detail=fault)
    if pair.molecules:
        readings = tuple(molecule.reading for molecule in result.molecules if molecule.reading is not None)
        return replace(outcome, readings=readings, notes=result.warnings)
    if result.graphs is None:
        return outcome
    readings = tuple(graph.reading for graph in result.graphs if graph.reading is not None)
    return replace(outcome, readings=readings, notes=notes_of(result.graphs))


def _judge_result(pair: Pair, result: Any, method: str, timeout: float) -> Outcome:
    found = result.relation if pair.molecules else result.verdict
    if found == "undecided":
        return Outcome(pair.name, method, "undecided", result.reason, result.seconds)
    if bool(result) != pair.isomorphic or pair.relation not in (None, found):
        detail = f"expected {pair.expected}, found {found}"
        return Outcome(pair.name, method, "wrong", detail, result.seconds, result.decided_by)
    checked = verify(result.prove(timeout=max(0, timeout - result.seconds)), *pair.graphs())
    detail = result.reason if checked else f"its certificate is invalid: {checked.reason}"
    return Outcome(pair.name, method, "right" if checked else "wrong", detail, result.seconds, result.decided_by)


def _judge_search(pair: Pair, method: str, timeout: float) -> Outcome:
    result: Any = pair.find(timeout)
    inputs = (result.query.molecule, result.molecule) if pair.molecules else (result.pattern, result.target)
    readings = tuple(own.reading for own in inputs if own is not None and own.reading is not None)
    notes = result.molecule.warnings if pair.molecules else notes_of([own for own in inputs if own is not None])
    if result.verdict == "undecided":
        return Outcome(pair.name, method, "undecided", result.reason, result.seconds, None, readings, notes)
    outcome = Outcome(pair.name, method, "right", result.reason, result.seconds, result.method, readings, notes)
    if result.verdict != pair.expected:
        return replace(outcome, result="wrong", detail=f"expected {pair.expected}, but the verdict is {result.verdict}")
    if pair.molecules:
        return replace(outcome, detail=f"{result.reason} (a substructure search has no certificate)")
    try:
        checked = verify(result.prove(timeout=max(0, timeout - result.seconds)), *inputs)
    except ProofTooLargeError as error:
        return replace(outcome, result="undecided", detail=f"the verdict is as expected, but unproved: {error}")
    if not checked:
        return replace(outcome, result="wrong", detail=f"its certificate is invalid: {checked.reason}")
    return outcome


def _judge_fit(pair: Pair, method: str, timeout: float) -> Outcome:
    readings: list[Reading] = []
    notes: list[str] = []

    def keep(reading: Reading, remarks: tuple[str, ...]) -> None:
        readings.append(reading)
        notes.extend(remarks)

    A, C = pair.points(keep)
    result = replace(pair, a=A, b=C).register(timeout)
    fault = wrong_fit(pair, result)
    detail = fault or f"{counted(len(result.pairs), 'pair')} at an rmsd of {result.rmsd:.3g}"
    verdict: Literal["right", "wrong"] = "wrong" if fault else "right"
    return Outcome(pair.name, method, verdict, detail, result.seconds, result.method, tuple(readings), tuple(notes))
