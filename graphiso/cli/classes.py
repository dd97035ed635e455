"""graphiso classes"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import graphiso
from graphiso._base import counted, printable
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import OUTPUT, SOLVING, Argument, Option
from graphiso.cli.saving import saved_facts
from graphiso.cli.status import Exit

if TYPE_CHECKING:
    from graphiso import Classification

_SHOWN = 8  # lines of each kind
_NAMES_SHOWN = 3  # of each class


def classes(
    files: Annotated[tuple[str, ...], Argument("FILES", "Files with any number of records, and folders of them.")],
    *,
    node_attrs: shared.NodeAttrs = (),
    edge_attrs: shared.EdgeAttrs = (),
    ignore: shared.Ignore = (),
    salts: shared.Salts = (),
    chiral_flag: shared.ChiralFlag = False,
    workers: Annotated[
        int | None, Option("--workers N", SOLVING, "How many processes. By default, one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option("--scheduler ADDRESS", SOLVING, "Run on this Dask cluster instead.")
    ] = None,
    timeout: shared.Timeout = None,
    output: Annotated[str | None, Option("--output -o FILE", OUTPUT, "Save the groups as .csv or .json.")] = None,
    unique: Annotated[
        str | None,
        Option(
            "--unique FILE", OUTPUT, "Save one of each class: as .g6, .s6, .d6, .graphml, or as the molecules came."
        ),
    ] = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    reading: shared.Reading = shared.DETECTED,
) -> Exit:
    """Sort the graphs or molecules in files and folders into classes.

    A bad record is reported and passed over.

    Exit status: 0 all were sorted, 2 bad input or a bad record, 3 out of time, 4 internal error.

    Examples:
        graphiso classes networks/ --output groups.csv
        graphiso classes compounds.csv --structure Smiles --output groups.csv
        graphiso classes library.sdf --ignore salts --unique distinct.sdf
    """
    with terminal.progress_display() as progress:
        result = graphiso.classify_files(
            files,
            node_attrs=node_attrs,
            edge_attrs=edge_attrs,
            ignore=ignore,
            salts=salts,
            chiral_flag=chiral_flag,
            reading=reading,
            output=output,
            unique=unique,
            workers="all" if workers is None else workers,
            executor=scheduler,
            on_error=_report,
            progress=progress,
            timeout=timeout,
            keep_fields=as_json,
        )
    status = Exit.BAD_INPUT if result.errors else Exit.YES
    if as_json:
        terminal.say_json(result.to_dict())
        return status
    count = counted(len(result.sizes), "class", "classes")
    terminal.headline(f"{count} among {counted(len(result.labels), 'record')}", Exit.YES)
    terminal.facts(_every_class(result) if verbose else _largest_classes(result))
    terminal.facts(_input_facts(result, verbose))
    terminal.facts(saved_facts(output, unique))
    return status


def _report(error: str) -> None:
    terminal.say(f"error: {printable(error)}", stream=sys.stderr)


def _label(result: Classification, record: int) -> str:
    title = result.title(record)
    return f"{result.name(record)} ({printable(title, 40)})" if title else result.name(record)


def _every_class(result: Classification) -> Iterator[tuple[str, str]]:
    members: list[list[str]] = [[] for _ in result.sizes]
    for record, label in enumerate(result.labels):
        members[label].append(_label(result, record))
    for number, names in enumerate(members, 1):
        yield f"class {number}", ", ".join(names)


def _largest_classes(result: Classification) -> Iterator[tuple[str, str]]:
    alone = int((result.sizes == 1).sum())
    with_several = len(result.sizes) - alone
    by_size = (-result.sizes).argsort(kind="stable")
    for label in by_size[: min(with_several, _SHOWN)]:
        (records,) = (result.labels == label).nonzero()
        text = ", ".join(_label(result, record) for record in records[:_NAMES_SHOWN])
        if len(records) > _NAMES_SHOWN:
            text += f" and {len(records) - _NAMES_SHOWN:,} more"
        yield f"class {label + 1}", text
    if with_several > _SHOWN:
        yield "more", f"{with_several - _SHOWN:,} more with several members (--output saves all)"
    if alone:
        yield "alone", f"{counted(alone, 'record')} like no other"


def _input_facts(result: Classification, verbose: bool) -> Iterator[tuple[str, str]]:
    """Files that were read alike share a line."""
    alike: dict[str, list[str]] = {}
    for name, reading in result.readings.items():
        alike.setdefault(str(reading), []).append(name)
    ways = []
    for way, names in alike.items():
        files = names[0] if len(names) == 1 else counted(len(names), "file")
        ways.append(f"{files} as {way}")
    yield from terminal.first_rows("read", ways, _SHOWN, verbose)
    yield from terminal.first_rows("note", result.notes, _SHOWN, verbose)
    if result.errors:
        yield "bad", f"{counted(len(result.errors), 'record')} could not be read"
    if result.skipped:
        yield "skipped", f"{counted(result.skipped, 'file')} of no known format"
