"""Suites as files: a JSON manifest beside the graphs that it names."""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from graphiso._base import PathLike, cause_of, replacing
from graphiso.errors import InputError
from graphiso.formats import ReadOptions, Source, load_pair, molecule_format, write, write_matrix
from graphiso.suites.pair import Pair

VERSION = 1

_RELATIONS = (
    "identical",
    "enantiomers",
    "diastereomers",
    "stereo-unspecified",
    "isotopic-variants",
    "constitutional-isomers",
    "different",
)
_ISOMORPHISM = ("isomorphic", "not-isomorphic")
_SUBGRAPH = ("found", "absent")  # a release that lacks subgraph pairs refuses these words, so it cannot misread one
_FIT = ("fits", "no-fit")  # and likewise these
_GRAPH_OPTIONS = ("node_attrs", "edge_attrs", "weight", "gamma")
_SEARCH = ("induced", "stereo", "smarts")
_MEASURES = ("distance", "common")
_READING = ("format", "directed", "header", "source", "target", "separator", "comments")
_MATRIX_READING = ("format", "header", "separator")
_MOTIONS = ("reflection", "scale")
_POINTS = ("rmsd", "permutation", *_MOTIONS)
_ANY_PAIR = ("name", "a", "b", "expected", "reason")
_FIELDS: dict[str, Any] = {
    **dict.fromkeys((*_ANY_PAIR, "weight", "format", "source", "target", "separator"), str),
    **dict.fromkeys(("node_attrs", "edge_attrs", "ignore", "permutation"), list),
    **dict.fromkeys(("smiles", "directed", "header", "comments", *_SEARCH, *_MOTIONS), bool),
    **dict.fromkeys(_MEASURES, int),
    **dict.fromkeys(("gamma", "rmsd"), int | float),
}


def read(path: PathLike) -> list[Pair]:
    file = Path(path, "manifest.json") if os.path.isdir(path) else Path(path)
    with closing(Source(file, ReadOptions())) as source:
        try:
            content = json.loads(source.text())
        except json.JSONDecodeError as error:
            raise source.error(f"this is not JSON: {error.msg.removesuffix(' at').lower()}", error.lineno) from None
        except RecursionError:
            raise source.error("its JSON nests too deeply") from None
    if not isinstance(content, dict) or not isinstance(content.get("pairs"), list) or not content["pairs"]:
        raise source.error('a manifest is a JSON object with a list of "pairs"')
    if content.get("version", VERSION) != VERSION:
        raise source.error(f"this release reads manifests of version {VERSION}, and this is another")
    pairs = []
    for number, entry in enumerate(content["pairs"], 1):
        try:
            pairs.append(_pair(entry, number, file.parent))
        except InputError as error:
            raise source.error(f"pair {number}: {error}") from None
    return pairs


def _pair(entry: Any, number: int, folder: Path) -> Pair:
    if not isinstance(entry, dict) or not {"a", "b", "expected"} <= set(entry):
        raise InputError('it needs "a", "b" and "expected"')
    for key, value in entry.items():
        if key not in _FIELDS:
            raise InputError(f'there is no field "{key}"; choose from {", ".join(_FIELDS)}')
        if not isinstance(value, _FIELDS[key]):
            raise InputError(f'"{key}" cannot be {json.dumps(value)[:30]}')
    name = entry.get("name", f"pair {number}")
    if entry["expected"] in _FIT:
        return _pair_of_points(entry, name, folder)
    smiles, smarts = entry.get("smiles", False), entry.get("smarts", False)
    expected = entry["expected"]
    molecules = smiles or smarts or molecule_format(entry["a"], entry.get("format")) is not None
    answers = (*_ISOMORPHISM, *_SUBGRAPH, *_FIT, *(_RELATIONS if molecules else ()))
    if expected not in answers:
        raise InputError(f'"expected" must be one of {", ".join(answers)}')
    is_search = expected in _SUBGRAPH
    _refuse_misplaced(entry, molecules, is_search)
    return Pair(
        name,
        entry["a"] if smiles or smarts else folder / entry["a"],
        entry["b"] if smiles else folder / entry["b"],
        None if is_search else expected in ("isomorphic", "identical"),
        entry.get("reason", ""),
        {key: entry[key] for key in entry.keys() & {*_GRAPH_OPTIONS, "ignore"}},
        molecules,
        expected if expected in _RELATIONS else None,
        ReadOptions(**{key: entry[key] for key in _READING if key in entry}),
        found=expected == "found" if is_search else None,
        **{key: entry[key] for key in (*_SEARCH, *_MEASURES) if key in entry},
    )


def _pair_of_points(entry: dict[str, Any], name: str, folder: Path) -> Pair:
    fits = entry["expected"] == "fits"
    allowed = {*_ANY_PAIR, *_MATRIX_READING, *_POINTS}
    if not fits:
        allowed.remove("permutation")
    if misplaced := entry.keys() - allowed:
        raise InputError(f'"{min(misplaced)}" does not apply where "{entry["expected"]}" is expected')
    rmsd = entry.get("rmsd")
    if rmsd is None or isinstance(rmsd, bool) or not 0 < rmsd <= sys.float_info.max:
        raise InputError('it needs "rmsd", a number above zero: how far apart the points of a fit may be')
    permutation = entry.get("permutation")
    if permutation is not None:
        rows = [row for row in permutation if row != -1]
        if not rows or any(type(row) is not int or row < 0 for row in rows) or len(set(rows)) < len(rows):
            raise InputError('"permutation" must list different rows of "a", from 0, and -1 for no partner')
    return Pair(
        name,
        folder / entry["a"],
        folder / entry["b"],
        None,
        entry.get("reason", ""),
        reading=ReadOptions(**{key: entry[key] for key in _MATRIX_READING if key in entry}),
        fits=fits,
        rmsd=float(rmsd),
        permutation=None if permutation is None else tuple(permutation),
        **{key: entry[key] for key in _MOTIONS if key in entry},
    )


def _refuse_misplaced(entry: dict[str, Any], molecules: bool, is_search: bool) -> None:
    if misplaced := entry.keys() & ({*_GRAPH_OPTIONS, *_READING} if molecules else {"ignore", "stereo"}):
        raise InputError(f'"{min(misplaced)}" does not apply to {"molecules" if molecules else "graphs"}')
    if misplaced := entry.keys() & {*_POINTS, *(("weight", "gamma", "ignore") if is_search else _SEARCH)}:
        raise InputError(f'"{min(misplaced)}" does not apply where "{entry["expected"]}" is expected')
    for key in entry.keys() & _MEASURES:
        if isinstance(entry[key], bool) or entry[key] < 0:
            raise InputError(f'"{key}" must be a whole number, zero or more')
        if is_search:
            raise InputError(f'"{key}" does not apply where "{entry["expected"]}" is expected')
        if clashing := entry.keys() & ({"weight", "gamma"} if key == "distance" else {"weight", "gamma", "ignore"}):
            raise InputError(f'"{key}" does not go with "{min(clashing)}"')


def export(pairs: Iterable[Pair], folder: PathLike) -> Path:
    """Write pairs as GraphML files, or CSV for points, with a manifest that `pairs` reads back.

    Parameters
    ----------
    pairs : iterable of Pair
        Molecules are named in the manifest, and their files stay where they are.
    folder : path
        New or empty.

    Returns
    -------
    pathlib.Path
        Of the manifest.

    Raises
    ------
    InputError
        If the folder is not empty or cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> from graphiso import suites
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     len(suites.pairs(suites.export(suites.pairs("paper"), folder)))
    7
    """
    target = Path(folder)
    try:
        target.mkdir(parents=True, exist_ok=True)
        if any(target.iterdir()):
            raise InputError(f"{target}: the folder is not empty, and nothing in it will be overwritten")
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {cause_of(error)}") from None
    entries = [_exported(pair, number, target) for number, pair in enumerate(pairs, 1)]
    with replacing(target / "manifest.json") as stream:
        stream.write(json.dumps({"version": VERSION, "pairs": entries}, indent=2).encode() + b"\n")
    return target / "manifest.json"


def _exported(pair: Pair, number: int, folder: Path) -> dict[str, Any]:
    """The pair's entry in the manifest. Graphs and points are written beside it; molecules stay where they are."""
    entry: dict[str, Any] = {"name": pair.name, "expected": pair.expected, "reason": pair.reason, **pair.options}
    entry |= {key: True for key in (*_SEARCH, *_MOTIONS) if getattr(pair, key)}
    entry |= {key: getattr(pair, key) for key in _MEASURES if getattr(pair, key) is not None}
    a, b = pair._sides
    if pair.molecules and isinstance(b if pair.smarts else a, str):
        return entry | {"a": a, "b": b, "smiles": True}
    if pair.molecules:
        return entry | {"a": a if pair.smarts else os.path.abspath(a), "b": os.path.abspath(b)}
    stem = re.sub(r"[^A-Za-z0-9]+", "-", pair.name)[:80]
    if pair.fits is not None:
        entry["rmsd"] = pair.rmsd
        if pair.permutation is not None:
            entry["permutation"] = list(map(int, pair.permutation))
        for side, points in zip("ab", pair.points(), strict=True):
            entry[side] = f"{number:02}-{stem}-{side}.csv"
            write_matrix(points, os.fspath(folder / entry[side]))
        return entry
    for side, graph in zip("ab", load_pair(a, b, pair.reading), strict=True):
        entry[side] = f"{number:02}-{stem}-{side}.graphml"
        write(graph, folder / entry[side])
    return entry
