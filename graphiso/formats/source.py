"""A file or standard input as bytes or text: decompressed, decoded, and held to the limits."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
from collections import Counter
from collections.abc import Collection, Generator, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from itertools import chain
from typing import Any, BinaryIO

from graphiso._base import Monitor, PathLike, cause_of
from graphiso.errors import InputError
from graphiso.formats.options import ReadOptions
from graphiso.graph import columns_of

BYTES_PER_CELL = 16  # of an attribute column: one pointer in the reader's list, and one in the graph's tuple

_CHUNK = 1 << 18
_FREE_BYTES = 64 << 20
_COMPRESSIONS = {rb"\x1f\x8b\x08": "gzip", rb"BZh\d(1AY&SY|\x17rE8P\x90)": "bz2", rb"\xfd7zXZ\x00": "lzma"}
_MARKS = {  # UTF-32 first: its mark begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Latin-1 fills the five bytes that Windows-1252 leaves out, so every byte has a character of its own.
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


class Source:
    """Read once, from start to end. It collects what a reader wants the user to know."""

    def __init__(
        self, path: PathLike, options: ReadOptions, monitor: Monitor | None = None, content: bytes | None = None
    ) -> None:
        self.path = os.fspath(path)
        if "\0" in self.path:
            raise InputError("a file name cannot hold a null character")
        self.name = "standard input" if self.path == "-" else self.path
        self.options = options
        self.monitor = monitor or Monitor()
        self.notes: list[str] = []
        self.left_out: Counter[str] = Counter()  # by a noun in the singular, such as "comment line"
        self.direction_reason = "as the file says"  # ends the sentence "The edges are (un)directed, ..."
        self.dialect: str | None = None  # where one format has several, such as "graphology" for JSON
        self.detected: tuple[str, str] | None = None  # the format, and what told it
        self.sheet: str | None = None
        self.header: bool | None = None  # None unless it is a table
        self.ends: tuple[str, str] | None = None
        self.node_table: str | None = None
        self.shares_options = False  # with other inputs, which the columns or the node table may be meant for
        self.passed_over: dict[str, InputError] = {}
        self._size = 0  # in bytes, unpacked, so far
        self._chunks = self._read_chunks(content)

    @classmethod
    def of_frame(cls, name: str, options: ReadOptions) -> Source:
        """For a data frame, which has no bytes but needs a name, options and notes. Its places are rows."""
        source = cls(name, options, content=b"")
        source.detected = "frame", "type"
        return source

    def close(self) -> None:
        self._chunks.close()

    def error(self, cause: str, line: int | None = None) -> InputError:
        if self.detected and self.detected[1] == "content" and self.detected[0] != "table" and "--" not in cause:
            cause += f" (it was taken as {self.detected[0]}; see --format)"
        if not line:
            return InputError(f"{self.name}: {cause}")
        unit = "row" if self.detected == ("frame", "type") else "line"
        return InputError(f"{self.name}, {unit} {line}: {cause}")

    def pass_over(self, option: str, misfit: InputError, *, quietly: bool = False) -> bool:
        """Drop the option "source" or "nodes", which does not fit this input, if it may be meant for another."""
        if not self.shares_options:
            return False
        self.passed_over[option] = misfit
        if option == "source":
            self.options = replace(self.options, source=None, target=None)
        else:
            self.options = replace(self.options, nodes=None)
        if not quietly:
            self.note(f"--{option} does not fit it, so it was read without")
        return True

    @contextmanager
    def blaming(self, expected: str) -> Iterator[None]:
        """Put down to this file whatever another library, or code that knows no files, raises about its content."""
        try:
            yield
        except InputError as error:
            raise error if str(error).startswith(self.name) else self.error(str(error)) from None
        except TimeoutError:
            raise
        except Exception as error:
            raise self.error(f"it cannot be read as {expected}: {str(error) or 'it ends too early'}") from None

    def integer(self, word: str, line: int) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 19):
            raise self.error(f'a whole number should stand where there is "{word[:20]}"', line)
        return int(word)

    def node_index(self, word: str, count: int, line: int, *, first: int) -> int:
        index = self.integer(word, line) - first
        if not 0 <= index < count:
            raise self.error(f"there is no node {word}: the nodes run from {first} to {first + count - 1}", line)
        return index

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def limit(self, name: str, amount: int, line: int | None = None) -> None:
        """Refuse an `amount` of "nodes", "edges", "bytes" or "depth" that is past its limit."""
        allowed = getattr(self.options.limits, f"max_{name}")
        if amount > allowed:
            what = "levels of nesting" if name == "depth" else name
            raise self.error(f"more than {allowed:,} {what}; to allow that, raise --limit {name}=N", line)

    def limit_memory(self, needed: int, what: str, line: int | None = None) -> None:
        """Refuse, before it is allocated, what would take `needed` bytes out of all proportion to the file."""
        allowed = self.options.limits.max_expansion
        if needed > max(_FREE_BYTES, allowed * self._size):
            cause = f"{what} would take more than {allowed:,} times the file's size in memory"
            raise self.error(f"{cause}; to allow that, raise --limit expansion=N", line)

    def columns(self, records: Collection[Mapping[Any, Any]]) -> dict[str, list[Any]]:
        """One dict for each node or edge, as one column for each attribute. Many rare keys make that huge."""
        names = len({key for record in records for key in record})
        self.limit_memory(BYTES_PER_CELL * names * len(records), f"its {names:,} different attributes")
        return columns_of(records)

    @cached_property
    def head(self) -> bytes:
        """The first bytes, to tell the format by. Looking at them consumes nothing."""
        head = next(self._chunks, b"")
        if not head:
            raise self.error("the file is empty")
        return head

    @cached_property
    def text_head(self) -> str:
        text = self.head[:16384].decode(self._encoding, "replace").lstrip("\ufeff")
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def chunks(self) -> Iterator[bytes]:
        return chain([self.head], self._chunks)

    def data(self) -> bytes:
        return b"".join(self.chunks())

    def text_chunks(self) -> Iterator[str]:
        """The text, with every kind of line end turned into a line feed."""
        newlines = io.IncrementalNewlineDecoder(None, translate=True)
        for i, text in enumerate(self._decoded()):
            yield newlines.decode(text if i else text.lstrip("\ufeff"))
        yield newlines.decode("", final=True)

    def text(self) -> str:
        text = "".join(self.text_chunks()).removesuffix("\x1a")  # the end-of-file mark of DOS
        return _without_inner_marks(text)

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, stripped, each with its number."""
        return ((number, line) for number, raw in self.raw_lines() if (line := raw.strip().removesuffix("\x1a")))

    def raw_lines(self) -> Iterator[tuple[int, str]]:
        number, parts = 0, list[str]()
        for chunk in chain(self.text_chunks(), ["\n"]):
            if parts == [""]:  # the chunk starts a line
                chunk = chunk.removeprefix("\ufeff")
            *whole, rest = _without_inner_marks(chunk).split("\n")
            if whole:
                whole[0], parts = "".join([*parts, whole[0]]), []
            parts.append(rest)
            yield from enumerate(whole, number + 1)
            number += len(whole)

    @cached_property
    def _encoding(self) -> str:
        head = self.head
        for mark, encoding in _MARKS.items():
            if head.startswith(mark):
                return encoding
        if self.options.encoding is None and len(head) > 1 and (head[0] == 0) != (head[1] == 0):
            return "utf-16-le" if head[0] else "utf-16-be"
        declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", head)
        # A declaration that is legible as ASCII cannot truly be in UTF-16.
        if declared and self.options.encoding is None and not declared[1].lower().startswith((b"utf", b"us-")):
            return self._known(declared[1].decode())
        return self._known(self.options.encoding or "utf-8")

    def _known(self, encoding: str) -> str:
        try:
            b"0000".decode(encoding, "replace")
        except (LookupError, ValueError):
            raise self.error(f'"{encoding}" is not a known text encoding; name one with --encoding') from None
        return encoding

    def _decoded(self) -> Iterator[str]:
        lenient = self._encoding == "utf-8" and not self.options.encoding
        decoder = codecs.getincrementaldecoder(self._encoding)("surrogateescape" if lenient else "strict")
        line, noted = 1, False
        for chunk in chain(self.chunks(), [b""]):
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeError as error:
                line += chunk.count(b"\n", 0, getattr(error, "start", 0))
                raise self.error(f"the text is not valid {self._encoding}", line) from None
            stray = None if text.isascii() else re.search("[\udc80-\udcff]", text)
            if stray and not noted:
                line, noted = line + text.count("\n", 0, stray.start()), True
                self.note(f"line {line} is not UTF-8, so it was read as Windows-1252 (see --encoding)")
            line += text.count("\n")
            yield text.translate(_LEGACY) if stray else text

    def _read_chunks(self, content: bytes | None) -> Generator[bytes, None, None]:
        try:
            if content is not None:
                yield from self._unpacked(io.BytesIO(content))
            elif self.path == "-":
                yield from self._unpacked(sys.stdin.buffer)
            else:
                with open(self.path, "rb") as stream:
                    yield from self._unpacked(stream)
        except TimeoutError:
            raise
        except OSError as error:
            raise self.error(cause_of(error)) from None

    def _unpacked(self, raw: BinaryIO) -> Iterator[bytes]:
        stream = _Counted(raw)
        module = next((name for magic, name in _COMPRESSIONS.items() if re.match(magic, stream.start)), None)
        unpacked = import_module(module).open(stream) if module else stream
        while True:
            try:
                chunk = unpacked.read(_CHUNK)
            except Exception as error:  # each codec has errors of its own
                if module is None:
                    raise
                cause = "is cut off" if isinstance(error, EOFError) else f"is damaged ({error})"
                raise self.error(f"the compressed data {cause}") from None
            if not chunk:
                return
            self._size += len(chunk)
            self.limit("bytes", self._size)
            self.limit_expansion(stream.count, self._size)
            self.monitor.poll(f"{self._size >> 20:,} MB")
            yield chunk

    def limit_expansion(self, packed: int, unpacked: int) -> None:
        allowed = self.options.limits.max_expansion
        if unpacked > max(_FREE_BYTES, allowed * packed):
            raise self.error(
                f"it unpacks to more than {allowed:,} times its size; to allow that, raise --limit expansion=N"
            )


def _without_inner_marks(text: str) -> str:
    """Where files were joined, the byte-order mark of each starts a line, and would become part of a name."""
    return text.replace("\n\ufeff", "\n")


class _Counted:
    """A stream that shows its first bytes ahead of time, and counts what it hands out. Pipes cannot seek."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.start = self._waiting = stream.read(10)
        self.count = 0

    def read(self, size: int) -> bytes:
        data, self._waiting = self._waiting[:size], self._waiting[size:]
        data += self._stream.read(size - len(data))
        self.count += len(data)
        return data
