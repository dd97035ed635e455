"""What the dialects of JSON share: parsing within the limits, and values of the kind that a key must hold."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import partial
from typing import Any

from graphiso.formats.source import Source
from graphiso.formats.values import boolean

Record = dict[str, Any]

_STRUCTURAL_KEYS = ("nodes", "edges", "links", "elements", "graph", "graphs", "hyperedges", "source", "target")
_NAMES_IN_A_NOTE = 8


def documents(source: Source) -> Iterator[Any]:
    text = source.text().rstrip()
    decoder = json.JSONDecoder(object_pairs_hook=partial(_record, source))
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        try:
            document, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            is_cut = error.pos >= len(text) or "Unterminated" in error.msg
            cause = "the file is cut off" if is_cut else "this is not JSON"
            raise source.error(f"{cause}: {error.msg.removesuffix(' at').lower()}", error.lineno) from None
        except _RepeatedKeyError as error:
            raise source.error(f'an object has the key "{error}" twice') from None
        except (ValueError, RecursionError):
            raise source.error("its JSON nests too deeply or holds too long a number") from None
        _limit_depth(source, document)
        yield document


class _RepeatedKeyError(Exception):
    """Parsers differ in which of the values they keep, and here the graph depends on it."""


def _record(source: Source, pairs: list[tuple[str, Any]]) -> Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1 and key in _STRUCTURAL_KEYS:
                raise _RepeatedKeyError(key)
        source.note("an object has a key twice; the later value counts")
    return record


def _limit_depth(source: Source, document: Any) -> None:
    level = [document]
    depth = 0
    while True:
        inner: list[Any] = []
        for item in level:
            if isinstance(item, dict):
                inner += item.values()
            elif isinstance(item, list):
                inner += item
        if not inner:
            return
        depth += 1
        source.limit("depth", depth)
        level = inner


def node_id(source: Source, value: Any) -> Any:
    """JSON turns a tuple into a list, and D3 replaces an end by its node."""
    if isinstance(value, dict) and "id" in value:
        value = value["id"]
    if isinstance(value, dict) or value is None:
        raise source.error(f"{json.dumps(value)[:30]} cannot be the id of a node")
    return tuple(node_id(source, item) for item in value) if isinstance(value, list) else value


def required_id(source: Source, record: Record, key: str, owner: str) -> Any:
    if key not in record:
        raise source.error(f'{owner} has no "{key}"')
    return node_id(source, record[key])


def list_at(source: Source, record: Record, key: str) -> list[Any]:
    """Empty if the key is absent or null."""
    value = record.get(key)
    if not isinstance(value, list | None):
        raise source.error(f'"{key}" must be a list')
    return value or []


def records_at(source: Source, record: Record, key: str) -> list[Record]:
    items = list_at(source, record, key)
    if not all(isinstance(item, dict) for item in items):
        raise source.error(f'"{key}" must be a list of objects')
    return items


def record_at(source: Source, record: Record, key: str) -> Record:
    """Empty if the key is absent or null."""
    value = record.get(key)
    if not isinstance(value, dict | None):
        raise source.error(f'"{key}" must be an object')
    return value or {}


def flag_at(source: Source, record: Record, key: str) -> bool | None:
    value = record.get(key)
    if value is None or isinstance(value, bool):
        return value
    try:
        return boolean(str(value))
    except ValueError:
        raise source.error(f'"{key}" is {json.dumps(value)[:30]}, but must be true or false') from None


def without(record: Record, keys: Collection[str]) -> Record:
    return {key: value for key, value in record.items() if key not in keys}


def note_uncompared(source: Source, keys: Iterable[str]) -> None:
    names = [f'"{key[:40]}"' for key in keys]
    if names:
        more = " and more" if len(names) > _NAMES_IN_A_NOTE else ""
        source.note(f"not compared: {', '.join(names[:_NAMES_IN_A_NOTE])}{more}")


def other_content(record: Record, known: Collection[str]) -> list[str]:
    """The other keys that hold a list or an object with something in it."""
    return [key for key, value in record.items() if key not in known and isinstance(value, list | dict) and value]
