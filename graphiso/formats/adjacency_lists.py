"""NetworkX's adjacency lists. Both kinds go by the extension .adjlist, so the content tells them apart.

Plain: on each line a node, then its neighbours. Multiline: "NODE COUNT", then that many lines of a neighbour and a
dict. NetworkX's own readers cut a name at a space or a "#", though its writers put both in. What they write gives
every node exactly one entry of its own, and that shows whether the lines were split rightly.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from graphiso.formats.direction import oriented
from graphiso.formats.registry import NETWORKX_HEADER
from graphiso.formats.source import Source
from graphiso.formats.tables.cells import parse_dict
from graphiso.graph import Graph

_Lines = list[tuple[int, str]]

_HEADER_LINES = 3
_SEPARATORS = ("\t", ",", ";", "|")
_NAME = re.compile(r"\((?:[^()]|\([^()]*+\))*+\)(?!\S)|\S+")  # a tuple, such as "(0, 1)", is one name
_COUNT = re.compile(r"(.*[^\s,;|])[\s,;|]+([0-9]{1,18})")


class _Entry(NamedTuple):
    node: str
    neighbours: list[str]


def read(source: Source) -> Iterator[Graph]:
    from_networkx = re.match(NETWORKX_HEADER, source.text_head) is not None
    lines = list(source.lines())
    if from_networkx:
        source.left_out["comment line"] += _HEADER_LINES
        lines = lines[_HEADER_LINES:]
    # A "#" starts a comment, unless all the names fit together with it.
    if not from_networkx or not _is_whole(_likeliest_entries(lines)):
        lines = _without_comments(source, lines)
    if _is_multiline(source, lines, from_networkx):
        source.dialect = "multiline-adjlist"
        entries, records = _multiline(source, lines)
        columns = source.columns([_attributes(source, line, text) for line, text in records])
    else:
        entries, columns = _plain(source, lines, from_networkx), {}
    edges = [(entry.node, neighbour) for entry in entries for neighbour in entry.neighbours]
    nodes = dict.fromkeys(entry.node for entry in entries)
    yield oriented(source, Graph.from_edges(edges, nodes=nodes, edge_attrs=columns))


def _without_comments(source: Source, lines: _Lines) -> _Lines:
    kept = []
    for line, text in lines:
        start = text.find("#")
        if start < 0 or "{" in text[:start]:  # in a dict it is text, such as a colour
            kept.append((line, text))
        elif start == 0:
            source.left_out["comment line"] += 1
        else:
            source.note('what follows a "#" was read as a comment')
            kept.append((line, text[:start].rstrip()))
    return kept


def _likeliest_entries(lines: _Lines) -> list[_Entry]:
    return _multiline_if_any(lines) or _split(lines)


def _is_whole(entries: list[_Entry]) -> bool:
    """Whether every node that is named has exactly one entry."""
    nodes = {entry.node for entry in entries}
    return len(nodes) == len(entries) and all(nodes.issuperset(entry.neighbours) for entry in entries)


def _split(lines: _Lines) -> list[_Entry]:
    """At white space, unless another separator fits better."""
    spaced = _entries([_NAME.findall(text) if "(" in text else text.split() for _, text in lines])
    has_edges = any(entry.neighbours for entry in spaced)
    if _is_whole(spaced) and (has_edges or all(entry.node.startswith("(") for entry in spaced)):
        return spaced
    others = [
        _entries([[name for cell in text.split(separator) if (name := cell.strip())] for _, text in lines])
        for separator in _SEPARATORS
        if any(separator in text for _, text in lines)
    ]
    fallback = others[0] if others and not has_edges else spaced
    return next(filter(_is_whole, others), fallback)


def _entries(rows: list[list[str]]) -> list[_Entry]:
    return [_Entry(row[0], row[1:]) for row in rows if row]


def _plain(source: Source, lines: _Lines, from_networkx: bool) -> list[_Entry]:
    entries = _split(lines)
    if _is_whole(entries) and any(entry.neighbours for entry in entries):
        return entries
    if from_networkx and not _is_whole(entries):
        cause = "NetworkX gives each node one line, but here some have none or several"
        raise source.error(f'{cause}: the file is cut off, or names hold spaces (write it with delimiter="\\t")')
    if entries and all(entry.node.endswith(":") for entry in entries):  # "a: b, c"
        for _, rest in entries:
            if rest and rest[0][0] + rest[-1][-1] in ("[]", "{}"):  # the brackets would become part of the names
                raise source.error(f'an adjacency list has only names and one separator, but here is "{rest[0][:20]}"')
        return [_Entry(node[:-1], " ".join(rest).replace(",", " ").split()) for node, rest in entries]
    if not _is_whole(entries) and any("\t" in text and re.search(r"\S +\S", text) for _, text in lines):
        raise source.error("it has both tabs and spaces between words, so it is unclear where a name ends")
    for entry in entries:
        for name in (entry.node, *entry.neighbours):
            if name.endswith((",", ";", ":")) or name in ("->", "--"):
                raise source.error(f'an adjacency list has only names and one separator, but here is "{name[:20]}"')
    return entries


def _is_multiline(source: Source, lines: _Lines, from_networkx: bool) -> bool:
    has_dicts = any(text.endswith("}") and _neighbour(text)[1] for _, text in lines)
    chosen = (source.options.format or source.path).lower()
    if has_dicts or re.search(r"multiline[_-]?adjlist(\.(gz|bz2|xz))?$", chosen):
        return True
    multiline = None if source.options.format else _multiline_if_any(lines)
    if not multiline:
        return False
    plain = _split(lines)
    if [entry for entry in multiline if entry.neighbours] == [entry for entry in plain if entry.neighbours]:
        return False
    if from_networkx and any(entry.neighbours for entry in multiline):  # it writes a dict for each edge
        return False
    if from_networkx and not _is_whole(plain):
        return True
    raise source.error("its numbers could be neighbours or counts; say --format adjlist or --format multiline-adjlist")


class _MisfitError(Exception):
    """The lines are no multiline list. The arguments are the cause and the line."""


def _multiline(source: Source, lines: _Lines) -> tuple[list[_Entry], _Lines]:
    try:
        return _counted_entries(lines)
    except _MisfitError as misfit:
        raise source.error(*misfit.args) from None


def _multiline_if_any(lines: _Lines) -> list[_Entry] | None:
    try:
        return _counted_entries(lines)[0]
    except _MisfitError:
        return None


def _counted_entries(lines: _Lines) -> tuple[list[_Entry], _Lines]:
    """The entries, and the text of each edge's dict."""
    entries, records = [], []
    rest = iter(lines)
    for line, text in rest:
        match = _COUNT.fullmatch(text)
        if match is None:
            raise _MisfitError('a multiline adjacency list needs "NODE COUNT" here', line)
        entry = _Entry(match[1], [])
        for edge_line, edge_text in islice(rest, int(match[2])):
            name, record = _neighbour(edge_text)
            if not record and len(_NAME.findall(name)) > 1:
                raise _MisfitError("only a dict may follow a neighbour", edge_line)
            entry.neighbours.append(name)
            records.append((edge_line, record))
        if len(entry.neighbours) < int(match[2]):
            raise _MisfitError(f"the file is cut off: this node declares {int(match[2]):,} neighbours", line)
        entries.append(entry)
    return entries, records


def _neighbour(text: str) -> tuple[str, str]:
    """The name, and the dict after it if there is one."""
    match = re.search(r"""[\s,;|](?=\{(?:\}|['"]|[^\s{}:]++:))""", text)
    return (text[: match.start()].rstrip(), text[match.end() :]) if match else (text, "")


def _attributes(source: Source, line: int, text: str) -> dict[Any, Any]:
    if text in ("", "{}"):
        return {}
    try:
        with warnings.catch_warnings(action="ignore"):  # about odd escapes
            record = parse_dict(text, strict=True)
    except ValueError:
        record = None
    if record is None or not _is_plain_value(record):
        raise source.error(f'a dict of plain values should stand where there is "{text[:30]}"', line)
    return record


def _is_plain_value(value: Any) -> bool:
    if isinstance(value, dict):
        return all(map(_is_plain_value, value.items()))
    if isinstance(value, list | tuple | set):
        return all(map(_is_plain_value, value))
    return value is None or isinstance(value, str | int | float)
