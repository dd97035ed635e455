"""graphiso find, for molecules: one query in one molecule, or a screen of many."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

import graphiso
from graphiso import ReadOptions, chemistry
from graphiso._base import counted
from graphiso.chemistry import Molecule, Query, SubstructureResult
from graphiso.cli import matches, terminal
from graphiso.cli.facts import mapping_facts
from graphiso.cli.matches import Request, Tally
from graphiso.cli.molecules import atom_name, options_for_molecules, read_molecule
from graphiso.cli.saving import save_picture, saved_facts
from graphiso.cli.screens import Screen, meaning_of_count, search_facts
from graphiso.cli.status import Exit
from graphiso.errors import InputError

_LIST_OF_SMARTS = re.compile(r"\.(smarts|sma|txt|csv|tsv)$", re.IGNORECASE)  # no SMARTS ends like that


def queries_of(pattern: str, options: ReadOptions, smiles: bool, smarts: bool) -> list[Query]:
    if smarts:
        return chemistry.read_queries(pattern) if _LIST_OF_SMARTS.search(pattern) else [Query(pattern, smarts=True)]
    return [Query(pattern if smiles and not _is_file(pattern) else read_molecule(pattern, options))]


def _is_file(text: str) -> bool:
    """Where a SMILES may stand instead."""
    file = re.sub(r"#\d+$", "", text)
    return text == "-" or (os.path.exists(file) and not os.path.isdir(file)) or graphiso.holds_molecules(text)


def search(
    queries: list[Query], target: str, options: ReadOptions, may_be_text: bool, manner: dict[str, Any], request: Request
) -> Exit:
    """`manner` has the arguments `induced` and `stereo`."""
    screen = Screen(queries, manner, request)
    if may_be_text and not _is_file(target):
        molecules = iter([chemistry.read(target)])
    else:
        molecules = chemistry.read_all(target, on_error=screen.bad.append, **options_for_molecules(options))
    first = list(islice(molecules, 2))
    if not first and len(screen.bad) > 1:
        raise InputError(f"{screen.bad[0]}; none of its {len(screen.bad):,} records is a molecule")
    if not first:
        raise screen.bad[0] if screen.bad else InputError(f"{target}: it holds no molecule")
    if len(first) == len(queries) == 1 and not screen.bad:
        name = first[0].name if target.endswith("#1") else first[0].name.removesuffix("#1")
        return _one(queries[0], replace(first[0], name=name), manner, request)
    screen.run(chain(first, molecules))
    return screen.report(target)


def _one(query: Query, molecule: Molecule, manner: dict[str, Any], request: Request) -> Exit:
    result = chemistry.find_substructure(query, molecule, timeout=request.remaining, **manner)
    picture = save_picture(result, request.plot)
    if not request.as_json:
        terminal.headline(result.verdict, matches.STATUS[result.verdict])
    given = manner | {"unique": request.unique}

    def mappings() -> Iterable[Mapping[Any, Any]]:
        found = chemistry.substructure_mappings(query, molecule, timeout=request.remaining, **given)
        return found if request.as_json else map(partial(_named, molecule), found)

    def count() -> int:
        return chemistry.count_substructures(query, molecule, timeout=request.remaining, **given)

    tally = matches.tally_of(request, result.verdict, mappings, count)
    if request.as_json:
        counts = {} if tally is None else {"unique": request.unique} | tally.to_dict()
        terminal.say_json(result.to_dict() | {"certificate": None} | counts)
    else:
        terminal.facts(chain(_facts(result, tally, request), saved_facts(picture)))
    return matches.status_of(result.verdict, tally)


def _named(molecule: Molecule, mapping: Mapping[int, int]) -> dict[int, str]:
    return {v: atom_name(molecule, w) for v, w in mapping.items()}


def _facts(result: SubstructureResult, tally: Tally | None, request: Request) -> Iterator[tuple[str, str]]:
    if result.mapping is None:
        yield "reason", result.reason
    elif tally is None:
        yield from mapping_facts(_named(result.molecule, result.mapping), request.verbose)
        yield "mapping", "(atoms count from 0)"
    if tally is not None:
        yield "matches", tally.describe(meaning_of_count(request))
    yield from search_facts([result.query], result.induced, result.stereo)
    yield "target", f"{result.molecule.name}: {counted(result.molecule.mol.GetNumAtoms(), 'atom')}"
    for side, molecule in (("pattern", result.query.molecule), ("target", result.molecule)):
        if molecule is not None and molecule.reading is not None:
            yield "read", f"{side} as {molecule.reading}"
    yield from (("note", note) for note in result.notes)
