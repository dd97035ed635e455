"""graphiso suite"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import counted
from graphiso.cli import choices, terminal
from graphiso.cli import options as shared
from graphiso.cli.declarations import OUTPUT, SOLVING, Argument, Option
from graphiso.cli.status import Exit

if TYPE_CHECKING:
    from graphiso.suites import Outcome, Pair

_RESULTS = ("right", "wrong", "undecided", "error")


def suite(
    names: Annotated[
        tuple[str, ...],
        Argument("NAME|MANIFEST", "Built-in suites, or manifests of your own pairs.", choices.SUITES),
    ] = (),
    *,
    methods: Annotated[
        tuple[str, ...],
        Option("--method NAME", SOLVING, "As for check; auto by default. Repeatable.", choices.CHECK_METHODS),
    ] = (),
    timeout: Annotated[float, Option("--timeout SECONDS", SOLVING, "For each pair.")] = 60.0,
    junit: Annotated[str | None, Option("--junit FILE", OUTPUT, "Save the outcomes as JUnit XML.")] = None,
    export: Annotated[
        str | None,
        Option("--export FOLDER", OUTPUT, "Write the pairs as files with a manifest, instead of running them."),
    ] = None,
    listing: Annotated[
        bool, Option("--list", OUTPUT, "Show the pairs and their answers, instead of running them.")
    ] = False,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
) -> Exit:
    """Run pairs with known answers, and verify every certificate.

    Without a name, it runs all the built-in suites: paper, classic, strongly-regular, cfi, trees-and-grids,
    directed-and-labelled, weighted, molecules, subgraphs, substructures, differences and registrations.

    Exit status: 0 all is well, 1 a wrong answer or an error, 2 bad input, 3 auto or search ran out of time,
    4 internal error.

    Examples:
        graphiso suite
        graphiso suite classic cfi --method auto --method log-det
        graphiso suite my/manifest.json --junit results.xml
    """
    from graphiso import suites

    shared.check_paths(names, junit)
    pairs = [pair for name in names or _built_in() for pair in suites.pairs(name)]
    if export is not None:
        return _show(pairs, str(suites.export(pairs, export)), as_json)
    if listing:
        return _show(pairs, None, as_json)
    methods = tuple(dict.fromkeys(methods or ["auto"]))
    outcomes = []
    with terminal.progress_display() as progress:
        for outcome in suites.run(pairs, methods, timeout=timeout):
            outcomes.append(outcome)
            progress(f"{len(outcomes)} of {len(pairs) * len(methods)}", outcome.pair)
    if junit is not None:
        suites.write_junit(outcomes, junit)
    return _report(outcomes, len(pairs), methods, verbose, as_json)


def _built_in() -> list[str]:
    names = graphiso.suites.names()
    if find_spec("rdkit") is None:
        for name in ("molecules", "substructures"):
            names.remove(name)
            terminal.warn(f"the suite {name} is left out, since it needs rdkit; run: pip install rdkit")
    return names


def _report(outcomes: list[Outcome], pair_count: int, methods: tuple[str, ...], verbose: bool, as_json: bool) -> Exit:
    failed = [outcome for outcome in outcomes if outcome.result in ("wrong", "error")]
    late = [outcome for outcome in outcomes if outcome.result == "undecided" and outcome.method in ("auto", "search")]
    if failed:
        status, verdict = Exit.NO, f"{len(failed)} failed"
    elif late:
        status, verdict = Exit.UNDECIDED, f"{len(late)} ran out of time"
    else:
        status, verdict = Exit.YES, "no wrong answer"
    totals = {method: _totals([outcome for outcome in outcomes if outcome.method == method]) for method in methods}
    if as_json:
        terminal.say_json({"passed": status is Exit.YES, "methods": totals, "outcomes": list(map(_as_data, outcomes))})
        return status
    terminal.headline(f"{counted(pair_count, 'pair')}: {verdict}", status)
    terminal.table(("method", *_RESULTS, "time", "decided by"), [_row(method, own) for method, own in totals.items()])
    shown = outcomes if verbose else failed + late
    if shown:
        rows = [(outcome.pair, outcome.method, outcome.result, outcome.detail) for outcome in shown]
        terminal.say("")
        terminal.table(("pair", "method", "result", "detail"), rows)
    terminal.facts(_reading_facts(outcomes))
    return status


def _reading_facts(outcomes: list[Outcome]) -> Iterator[tuple[str, str]]:
    once = {outcome.pair: outcome for outcome in outcomes}.values()
    for reading, count in Counter(str(reading) for outcome in once for reading in outcome.readings).items():
        yield "read", f"{counted(count, 'file')} as {reading}"
    yield from (("note", f"{outcome.pair}, {note}") for outcome in once for note in outcome.notes)


def _as_data(outcome: Outcome) -> dict[str, Any]:
    data = asdict(outcome)
    del data["readings"]
    return data | {"reading": [reading.to_dict() for reading in outcome.readings]}


def _show(pairs: list[Pair], manifest: str | None, as_json: bool) -> Exit:
    if as_json:
        entries = [{"name": pair.name, "expected": pair.expected, "reason": pair.reason} for pair in pairs]
        terminal.say_json({"manifest": manifest, "pairs": entries})
    elif manifest is not None:
        terminal.headline(f"{counted(len(pairs), 'pair')} written; run them with: graphiso suite", Exit.YES)
        terminal.facts([("manifest", manifest)])
    else:
        terminal.table(("pair", "expected", "reason"), [(pair.name, pair.expected, pair.reason) for pair in pairs])
    return Exit.YES


def _totals(outcomes: list[Outcome]) -> dict[str, Any]:
    results: Counter[str] = Counter(outcome.result for outcome in outcomes)
    steps = Counter(outcome.decided_by for outcome in outcomes if outcome.decided_by)
    seconds = sum(outcome.seconds for outcome in outcomes)
    return {
        **{result: results[result] for result in _RESULTS},
        "seconds": seconds,
        "decided_by": dict(steps.most_common()),
    }


def _row(method: str, totals: dict[str, Any]) -> tuple[Any, ...]:
    steps = ", ".join(f"{step} {count}" for step, count in totals["decided_by"].items())
    return method, *(totals[result] for result in _RESULTS), terminal.duration(totals["seconds"]), steps
