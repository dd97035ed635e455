"""graphiso classes"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from graphiso._base import Monitor, counted, printable, replacing
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.status import Exit
from graphiso.errors import InputError

if TYPE_CHECKING:
    from graphiso.classification.classes import Census

_SHOWN = 8


@click.command()
@click.argument("files", nargs=-1, required=True)
@shared.attributes
@shared.ignore
@click.option("--output", "-o", metavar="FILE", help="Save the groups as .csv or .json.")
@click.option("--unique", metavar="FILE", help="Save one of each class, as .g6, .s6, .d6, .graphml, .smi or .sdf.")
@click.option("--workers", type=int, metavar="N", help="How many processes. By default, one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@shared.reading
@shared.verbose
@shared.as_json
def classes(
    files: tuple[str, ...],
    output: str | None,
    unique: str | None,
    workers: int | None,
    scheduler: str | None,
    verbose: bool,
    as_json: bool,
    **options: Any,
) -> Exit:
    """Sort the graphs or molecules in files and folders into classes.

    A bad record is reported and passed over. Exit status: 0, or 2 if there was one.
    """
    from graphiso._base import processes
    from graphiso.classification.classes import Census, files_in, keying
    from graphiso.classification.representatives import check_target, write_representatives
    from graphiso.classification.spreading import cluster

    paths, skipped = files_in(files, options["reading"].format)
    shared.check_paths(paths, output, unique, reading=options["reading"])
    if output is not None and not output.lower().endswith((".csv", ".json")):
        raise InputError(f"{output}: the groups are saved as .csv or .json")
    if not paths:
        raise InputError(f"{files[0]}: no file in it has the extension of a known format; name one with --format")
    if unique is not None:
        check_target(unique, paths, options["reading"].format)
    errors: list[str] = []

    def report(error: str) -> None:
        errors.append(error)
        terminal.say(f"error: {printable(error)}", stream=sys.stderr)

    with terminal.progress_display() as progress, cluster(scheduler) as client:
        census = Census(keying(**options, keep_items=unique is not None), report, Monitor(None, progress))
        census.monitor.step = "sorting"
        census.take_files(paths, processes.core_count() if workers is None else workers, client)
    if output is not None:
        _save_groups(census, errors, output)
    if unique is not None:
        write_representatives(census.firsts, unique)
    status = Exit.BAD_INPUT if errors else Exit.YES
    if as_json:
        terminal.say_json(_as_data(census, errors))
        return status
    terminal.headline(
        f"{counted(census.class_count, 'class', 'classes')} among {counted(len(census.labels), 'record')}", Exit.YES
    )
    terminal.facts(_facts(census, verbose))
    terminal.facts(_reading_facts(census, verbose))
    terminal.facts([("bad", f"{counted(len(errors), 'record')} could not be read")] * bool(errors))
    terminal.facts([("skipped", f"{counted(skipped, 'file')} of no known format")] * bool(skipped))
    terminal.facts(("saved", path) for path in (output, unique) if path)
    return status


def _as_data(census: Census, errors: list[str]) -> dict[str, Any]:
    groups = [list(map(census.name, group.tolist())) for group in census.groups()]
    return {
        "records": len(census.labels),
        "count": census.class_count,
        "classes": groups,
        "errors": errors,
        "reading": {name: reading.to_dict() for name, reading in census.seen.readings.items()},
        "notes": list(census.seen.notes),
    }


def _save_groups(census: Census, errors: list[str], path: str) -> None:
    from graphiso._base import write_csv

    if path.lower().endswith(".csv"):
        write_csv(path, ("class", "record"), ((label + 1, census.name(i)) for i, label in enumerate(census.labels)))
    else:
        with replacing(path) as stream:
            stream.write(json.dumps(_as_data(census, errors)).encode() + b"\n")


def _reading_facts(census: Census, verbose: bool) -> Iterator[tuple[str, str]]:
    """Files that were read alike share a line."""
    alike: dict[str, list[str]] = {}
    for name, reading in census.seen.readings.items():
        alike.setdefault(str(reading), []).append(name)
    ways = [
        f"{names[0] if len(names) == 1 else counted(len(names), 'file')} as {reading}"
        for reading, names in alike.items()
    ]
    for label, lines in (("read", ways), ("note", list(census.seen.notes))):
        yield from ((label, line) for line in lines[: None if verbose else _SHOWN])
        if not verbose and len(lines) > _SHOWN:
            yield label, f"and {len(lines) - _SHOWN:,} more (--verbose shows all)"


def _facts(census: Census, verbose: bool) -> Iterator[tuple[str, str]]:
    import numpy as np

    labels = np.array(census.labels, np.intp)
    sizes = np.bincount(labels)
    shared_classes = np.argsort(-sizes, kind="stable")[: (sizes > 1).sum()]
    groups = (
        census.groups() if verbose else {label: np.flatnonzero(labels == label) for label in shared_classes[:_SHOWN]}
    )
    for label in range(len(sizes)) if verbose else shared_classes[:_SHOWN]:
        names = [census.name(record) for record in groups[label][: None if verbose else 3]]
        yield (
            f"class {label + 1}",
            ", ".join(names) + f" and {sizes[label] - len(names):,} more" * int(sizes[label] > len(names)),
        )
    if not verbose and len(shared_classes) > _SHOWN:
        yield "more", f"{len(shared_classes) - _SHOWN:,} more with several members (--output saves all)"
    if not verbose and (sizes == 1).any():
        yield "alone", f"{counted(int((sizes == 1).sum()), 'record')} like no other"
