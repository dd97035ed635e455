"""Which format a file is in."""

import re
from importlib import import_module
from types import ModuleType
from typing import Any

from graphiso.errors import InputError
from graphiso.formats.registry import ALIASES, FORMATS, MOLECULE_FORMATS, by_extension, extension_of
from graphiso.formats.source import Source


def format_of(source: Source) -> str:
    """By the option, then by the extension, then by the content."""
    chosen = source.options.format
    if (chosen or extension_of(source.path)).lower() in MOLECULE_FORMATS:
        raise source.error("it holds molecules, which can be compared only with molecules (graphiso.chemistry)")
    if chosen is not None:
        name = (
            chosen.lower() if chosen.lower() in FORMATS else ALIASES.get(chosen.lower()) or by_extension(chosen.lower())
        )
        if name is None:
            raise InputError(f'there is no format "{chosen}"; choose from {", ".join(FORMATS)}')
        return name
    return by_extension(extension_of(source.path)) or _by_content(source)


def _by_content(source: Source) -> str:
    for name, entry in FORMATS.items():
        start: Any = source.head if isinstance(entry.start, bytes) else source.text_head
        if entry.start and re.match(entry.start, start):
            return name
    return "table"


def reader_of(source: Source) -> ModuleType:
    return import_module(f"graphiso.formats.{FORMATS[format_of(source)].module}")
