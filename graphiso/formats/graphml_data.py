"""GraphML's <key> and <data> elements, as columns of values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from graphiso.formats.source import BYTES_PER_CELL, Source
from graphiso.formats.values import converted
from graphiso.formats.xml import XmlReader, local_name

OWNERS = ("node", "edge", "hyperedge")
# Keys for what the file says outside <data>. No XML text can hold these ids.
PORTS = "\0ports"
YED_LABEL = "\0label"

_LABEL_TAGS = {"NodeLabel", "EdgeLabel", "Label.Text"}


@dataclass
class Key:
    name: str
    type_name: str = "string"
    default: str | None = None


class Attributes:
    """Text is converted only at the end: files declare keys late, twice, or never."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.keys: dict[str, dict[str, Key]] = {}  # by id, then by what they are for
        self.texts: dict[str, dict[str, list[Any]]] = {owner: {} for owner in OWNERS}
        self.gaps = 0  # cells without a value that the columns hold so far

    def declare(self, attrs: dict[str, str]) -> Key:
        key = Key(attrs.get("attr.name") or attrs.get("yfiles.type") or attrs["id"], attrs.get("attr.type", "string"))
        self.keys.setdefault(attrs["id"], {})[attrs.get("for", "all")] = key
        return key

    def store(self, owner: str, item: int, key_id: str, value: Any) -> None:
        column = self.texts[owner].setdefault(key_id, [])
        if len(column) == item:
            column.append(value)
        else:
            self.gaps += max(item - len(column), 0)
            self.source.limit_memory(BYTES_PER_CELL * self.gaps, "its many different keys")
            column.extend([None] * (item + 1 - len(column)))
            if column[item] not in (None, value) and key_id not in (PORTS, YED_LABEL):
                self.source.note(f"some {owner}s have two <data> for one key; the later value counts")
            column[item] = value

    def columns(self, owner: str, length: int) -> dict[str, list[Any]]:
        texts, columns = self.texts.pop(owner), dict[str, list[Any]]()
        declared = {name: key for name, own in self.keys.items() if (key := own.get(owner) or own.get("all"))}
        count = len(texts.keys() | {key_id for key_id, key in declared.items() if key.default is not None})
        self.source.limit_memory(BYTES_PER_CELL * count * length, f"its {count:,} different keys")
        for key_id in sorted(texts, key=lambda key_id: key_id in (PORTS, YED_LABEL)):
            key = declared.get(key_id) or next(iter(self.keys.get(key_id, {}).values()), None)
            key = key or Key(
                {PORTS: "ports", YED_LABEL: "yed-label" if "label" in columns else "label"}.get(key_id, key_id)
            )
            values = converted(texts.pop(key_id), key.type_name, key.name, self.source)
            values += [None] * (length - len(values))
            if key.name in columns:  # NetworkX writes one key for each type that an attribute has
                values = [old if new is None else new for old, new in zip(columns[key.name], values, strict=True)]
            columns[key.name] = values
        for key in declared.values():
            if key.default is not None and length:
                (default,) = converted([key.default], key.type_name, key.name, self.source)
                columns[key.name] = [default if v is None else v for v in columns.get(key.name, [None] * length)]
        return columns


class Content:
    """Takes over the parser for one element, and hands `keep` its key, its text and any yEd label in it.

    Markup inside, such as yEd's graphics, is kept as text in a normal form.
    """

    def __init__(
        self,
        reader: XmlReader,
        keep: Callable[[str | None, str, str | None], None],
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None],
    ) -> None:
        self.reader, self.parser, self.keep = reader, reader.parser, keep
        self.text: list[str] = []
        self.markup: list[str] = []
        self.outer, self.inner = (start, end), (self._start, self._end, self.text.append)
        self.key: str | None = None
        self.label: str | None = None
        self.depth = self.label_depth = 0

    def capture(self, key: str | None) -> None:
        parser, self.key = self.parser, key
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = self.inner

    def release(self) -> None:
        parser = self.parser
        (parser.StartElementHandler, parser.EndElementHandler), parser.CharacterDataHandler = self.outer, None

    def _flush(self) -> None:
        text = "".join(self.text).strip()
        self.text.clear()
        self.markup.append(text)
        if text and self.label_depth == self.depth > 0:
            self.label = self.label or text

    def _start(self, tag: str, attrs: dict[str, str]) -> None:
        self._flush()
        self.depth += 1
        self.reader.source.limit("depth", self.depth, self.reader.line)
        if local_name(tag) in _LABEL_TAGS:
            self.label_depth = self.depth
        self.markup.append(f"<{local_name(tag)}{''.join(f' {k}={v!r}' for k, v in sorted(attrs.items()))}>")

    def _end(self, _: str) -> None:
        if not self.markup:
            self.keep(self.key, "".join(self.text), None)
            self.text.clear()
            self.release()
            return
        self._flush()
        if self.depth:
            self.markup.append("</>")
            self.label_depth = 0 if self.label_depth == self.depth else self.label_depth
            self.depth -= 1
        else:
            self.keep(self.key, "".join(self.markup), self.label)
            self.markup, self.label = [], None
            self.release()
