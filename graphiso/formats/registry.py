"""The formats, and how to tell which one a file is in."""

import os
import re
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from graphiso.errors import InputError
from graphiso.formats.source import Source


class Format(NamedTuple):
    module: str
    """In this package. It has `read(source)`, which yields graphs."""
    extensions: str
    start: str = ""
    """A pattern for the start of the text, where the content gives the format away."""


FORMATS = {
    "graphml": Format("graphml", "graphml graphmlz", r"(?s)\s*(?=<).*?<(\w+:)?graphml[\s>/]"),
    "graph6": Format("graph6", "g6 s6 d6 graph6 sparse6 digraph6", r"\s*(>>\w+6<<|[:&]?[?-~]+\s*(\n|\Z))"),
}
_ALIASES = {"sparse6": "graph6", "digraph6": "graph6"}


def extension_of(path: str) -> str:
    return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", path.lower()))[1][1:]


def format_of(source: Source) -> str:
    """By the option, then by the extension, then by the content."""
    if source.options.format is not None:
        name = _ALIASES.get(source.options.format.lower(), source.options.format.lower())
        if name not in FORMATS:
            raise InputError(f'there is no format "{source.options.format}"; choose from {", ".join(FORMATS)}')
        return name
    for name, entry in FORMATS.items():
        if extension_of(source.path) in entry.extensions.split():
            return name
    for name, entry in FORMATS.items():
        if entry.start and re.match(entry.start, source.text_head):
            return name
    raise source.error("this is not GraphML, nor another known format; name one with --format")


def reader_of(source: Source) -> ModuleType:
    return import_module(f"graphiso.formats.{FORMATS[format_of(source)].module}")
