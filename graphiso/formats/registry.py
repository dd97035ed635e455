"""The formats, with the extensions and first bytes that mark them."""

import os
import re
from typing import NamedTuple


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
ALIASES = {
    **dict.fromkeys(("sparse6", "digraph6"), "graph6"),
    **dict.fromkeys(("node-link", "nodelink", "cytoscape"), "json"),
    **dict.fromkeys(("snap", "edge-list"), "edgelist"),
    "adjacency": "matrix",
    "matrix-market": "mtx",
    "mivia": "arg",
}


def extension_of(path: str) -> str:
    return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", path.lower()))[1][1:]


def by_extension(extension: str) -> str | None:
    return next((name for name, entry in FORMATS.items() if re.fullmatch(entry.extensions, extension)), None)
