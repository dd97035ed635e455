"""For an extension that several formats use, such as .graph and .gr: the content decides."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module

from graphiso.formats.registry import FORMATS
from graphiso.formats.source import Source
from graphiso.graph import Graph


def read_as(source: Source, name: str) -> Iterator[Graph]:
    """Leave a file of which only the head was seen to the reader of another format."""
    source.detected = name, "content"
    return import_module(f"graphiso.formats.{FORMATS[name].module}").read(source)
