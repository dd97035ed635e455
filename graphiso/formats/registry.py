"""The formats, and how to tell which one a file is in."""

import os
import re
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from graphiso.errors import InputError
from graphiso.formats.source import Source


class Format(NamedTuple):
    module: str
    """In this package. It has `read(source)`, which yields graphs."""
    extensions: str
    """A pattern."""
    start: str | bytes = ""
    """A pattern for the start of the text or of the bytes, where the content gives the format away."""


_SKIPPED = r"(?:\s|(?:#|%|//)[^\n]*+|/\*.*?\*/)*+"

# Content is tried in this order.
FORMATS = {
    "npy": Format("arrays", "npy", rb"\x93NUMPY"),
    "npz": Format("arrays", "npz", rb"(?s)PK\x03\x04.{26}[^/]{1,100}?\.npy"),
    "mat": Format("arrays", "mat", rb"MATLAB \d"),
    "xlsx": Format("tabular", "xls[xm]", rb"PK\x03\x04"),
    "mtx": Format("arrays", "mtx|mm", r"(?i)\s*%%?MatrixMarket"),
    "gexf": Format("gexf", "gexf", r"(?s)\s*(?=<).*?<(\w+:)?gexf[\s>/]"),
    "graphml": Format("graphml", "graphmlz?", r"\s*<([?!]|(\w+:)?graphml[\s>/]|[\w:]+[^>]*>\s*<)"),
    "json": Format("json_graphs", "jsonl?|cyjs", r'\s*(\{\s*["}]|\[\s*[\[{])'),
    "dot": Format("dot", "dot|gv", rf"(?si){_SKIPPED}(strict\s+)?(di)?graph\b[^\[{{]{{0,200}}\{{"),
    "gml": Format("gml", "gml", r"(?s)(?:\s|#[^\n]*+|(?:Creator|Version|comment)\s[^\n]*+)*+graph\s*\["),
    "pajek": Format("pajek", "net|paj|pajek", r"(?i)(?:[^\n]*+\n){0,20}?[ \t]*\*(vertices|nodes)\s+\d"),
    "dimacs": Format("dimacs", "dimacs|dmc|col|clq|bliss", r"(?:\s|c[^\n]*+)*+p\s+\w+\s+\d+\s+\d"),
    "dreadnaut": Format("dreadnaut", "dre", r"(?:\s|![^\n]*+|A[a-z]|-?d|\$\s*=?\s*\d+)*+n\s*=\s*\d"),
    "graph6": Format("graph6", "[gsd]6|(di)?graph6|sparse6", r"\s*(>>\w+6<<|(?:[:&]?[?-~]++\s*?(?:\n\s*|\Z))++\Z)"),
    "arg": Format("lad", r"arg|[ab]\d\d"),
    "lad": Format("lad", "lad", r"\s*\d+ *\n(?:\s*+\d++(?: +\d+)*+)++\s*\Z"),
    "edgelist": Format("tabular", "edgelist|edges|el|ncol"),
    "matrix": Format("tabular", "adj"),
    "table": Format("tabular", "csv|tsv|tab"),
}
MOLECULE_FORMATS = {
    **dict.fromkeys(("mol", "mdl", "sdf", "sd"), "mol"),
    **dict.fromkeys(("smi", "smiles", "ism", "cxsmiles"), "smiles"),
    "mol2": "mol2",
    "inchi": "inchi",
}
_ALIASES = {
    **dict.fromkeys(("sparse6", "digraph6"), "graph6"),
    **dict.fromkeys(("node-link", "nodelink", "cytoscape"), "json"),
    **dict.fromkeys(("snap", "edge-list"), "edgelist"),
    "adjacency": "matrix",
    "matrix-market": "mtx",
    "mivia": "arg",
}


def extension_of(path: str) -> str:
    return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", path.lower()))[1][1:]


def format_of(source: Source) -> str:
    """By the option, then by the extension, then by the content."""
    chosen = source.options.format
    if (chosen or extension_of(source.path)).lower() in MOLECULE_FORMATS:
        raise source.error("it holds molecules, which can be compared only with molecules (graphiso.chemistry)")
    if chosen is not None:
        name = (
            chosen.lower()
            if chosen.lower() in FORMATS
            else _ALIASES.get(chosen.lower()) or by_extension(chosen.lower())
        )
        if name is None:
            raise InputError(f'there is no format "{chosen}"; choose from {", ".join(FORMATS)}')
        return name
    return by_extension(extension_of(source.path)) or _by_content(source)


def by_extension(extension: str) -> str | None:
    return next((name for name, entry in FORMATS.items() if re.fullmatch(entry.extensions, extension)), None)


def _by_content(source: Source) -> str:
    for name, entry in FORMATS.items():
        start: Any = source.head if isinstance(entry.start, bytes) else source.text_head
        if entry.start and re.match(entry.start, start):
            return name
    return "table"


def reader_of(source: Source) -> ModuleType:
    return import_module(f"graphiso.formats.{FORMATS[format_of(source)].module}")
