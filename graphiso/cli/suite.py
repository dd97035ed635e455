"""graphiso suite"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import click

from graphiso._base import counted
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.status import Exit

if TYPE_CHECKING:
    from graphiso.suites import Outcome

_RESULTS = ("right", "wrong", "undecided", "error")


@click.command()
@click.argument("names", nargs=-1, metavar="[NAME|MANIFEST]...")
@click.option("--method", "methods", multiple=True, metavar="NAME", help="As for check; auto by default. Repeatable.")
@click.option("--timeout", default=60.0, metavar="SECONDS", show_default=True, help="For each pair.")
@click.option("--junit", metavar="FILE", help="Save the outcomes as JUnit XML.")
@click.option("--export", metavar="FOLDER", help="Write the pairs as files with a manifest, instead of running them.")
@click.option("--list", "listing", is_flag=True, help="Show the pairs and their answers, instead of running them.")
@shared.verbose
@shared.as_json
def suite(
    names: tuple[str, ...],
    methods: tuple[str, ...],
    timeout: float,
    junit: str | None,
    export: str | None,
    listing: bool,
    verbose: bool,
    as_json: bool,
) -> Exit:
    """Run pairs with known answers, and verify every certificate.

    Without a name, it runs all the built-in suites: paper, classic, strongly-regular, cfi, trees-and-grids,
    directed-and-labelled, weighted and molecules.

    Exit status: 0 all is well, 1 a wrong answer or an error, 2 bad input, 3 auto or search ran out of time.
    """
    from graphiso import suites
    from graphiso.suites.junit import write_junit

    shared.check_paths(list(names), junit)
    if not names:
        names = tuple(name for name in suites.names() if name != "molecules" or find_spec("rdkit"))
        if "molecules" not in names:
            terminal.warn("the suite molecules is left out, since it needs rdkit; run: pip install rdkit")
    pairs = [pair for name in names for pair in suites.pairs(name)]
    if export is not None or listing:
        return _show(pairs, None if export is None else str(suites.export(pairs, export)), as_json)
    methods, outcomes = tuple(dict.fromkeys(methods or ["auto"])), list["Outcome"]()
    with terminal.progress_display() as progress:
        for outcome in suites.run(pairs, methods, timeout=timeout):
            outcomes.append(outcome)
            progress(f"{len(outcomes)} of {len(pairs) * len(methods)}", outcome.pair)
    if junit is not None:
        write_junit(outcomes, junit)
    failed = [outcome for outcome in outcomes if outcome.result in ("wrong", "error")]
    late = [outcome for outcome in outcomes if outcome.result == "undecided" and outcome.method in ("auto", "search")]
    status = Exit.NO if failed else Exit.UNDECIDED if late else Exit.YES
    totals = {method: _totals([outcome for outcome in outcomes if outcome.method == method]) for method in methods}
    if as_json:
        terminal.say_json({"passed": status is Exit.YES, "methods": totals, "outcomes": list(map(_as_data, outcomes))})
        return status
    verdict = f"{len(failed)} failed" if failed else f"{len(late)} ran out of time" if late else "no wrong answer"
    terminal.headline(f"{counted(len(pairs), 'pair')}: {verdict}", status)
    terminal.table(("method", *_RESULTS, "time", "decided by"), [_row(method, own) for method, own in totals.items()])
    if shown := outcomes if verbose else failed + late:
        terminal.say("")
        terminal.table(("pair", "method", "result", "detail"), [(o.pair, o.method, o.result, o.detail) for o in shown])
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


def _show(pairs: list[Any], manifest: str | None, as_json: bool) -> Exit:
    rows = [(p.name, p.relation or ("isomorphic" if p.isomorphic else "not-isomorphic"), p.reason) for p in pairs]
    if as_json:
        terminal.say_json(
            {
                "manifest": manifest,
                "pairs": [dict(zip(("name", "expected", "reason"), row, strict=True)) for row in rows],
            }
        )
    elif manifest is not None:
        terminal.headline(f"{counted(len(pairs), 'pair')} written; run them with: graphiso suite", Exit.YES)
        terminal.facts([("manifest", manifest)])
    else:
        terminal.table(("pair", "expected", "reason"), rows)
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
