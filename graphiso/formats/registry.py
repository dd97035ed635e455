"""The formats, with the extensions and first bytes that mark them."""

import os
import re
from typing import Any, NamedTuple


class Format(NamedTuple):
    module: str
    """In this package. It has `read(source)`, which yields graphs."""
    extensions: str
    """A pattern."""
    start: str | bytes = ""
    """A pattern for the start of the text or of the bytes, where the content gives the format away."""


_SKIPPED = r"(?:\s|(?:#|%|//)[^\n]*+|/\*.*?\*/)*+"
_XML_PROLOGUE = r"(?:\s|<!--.*?-->|<[?!][^>\[]*+(?:\[[^\]]*+\]\s*)?>)*+"
_C_COMMENTS = r"(?:\s|c[^\n]*+)*+"
_PACE = (
    rf"{_C_COMMENTS}p +(?:ocr +\d|[a-z]+ +\d+ +\d+ *\n{_C_COMMENTS}\d)"  # the first edge has no letter before it
    r"|\s*(?i:SECTION +(?:Graph|Comment)\s*\n|33D32945 STP)"
)
# Numbered nodes whose labels are no numbers, "#", and an edge.
_TGF = r"\s*(?:\d++(?: ++[^\d\s][^\n]*+)? *+\n++){2,}+# *+\n++\d+ +\d+\s"
# Comments above rows look the same, unless a later "comment" is the very name that starts one of the first rows.
_LGL = r"\s*# \S++\n(?:[^\n]*+\n){0,40}?([^#\s]\S*+)(?: [-+.\deE]++)?\n(?:[^\n]*+\n)*?# \1\n"
NETWORKX_HEADER = r"#[^\n]*+\n++# GMT \w{3} \w{3} [ \d:]++\n++#[^\n]*+\n"
"""The command, the time and the graph's name, which NetworkX writes above adjacency lists alone."""

# Content is tried in this order.
FORMATS = {
    "npy": Format("arrays", "npy", rb"\x93NUMPY"),
    "npz": Format("arrays", "npz", rb"(?s)PK\x03\x04.{26}[^/]{1,100}?\.npy"),
    "mat": Format("arrays", "mat", rb"MATLAB \d"),
    "xlsx": Format("tables.graphs", "xls[xm]", rb"PK\x03\x04"),
    "mtx": Format("arrays", "mtx|mm", r"(?i)\s*%%?MatrixMarket"),
    "gexf": Format("gexf", "gexf", r"(?s)\s*(?=<).*?<(\w+:)?gexf[\s>/]"),
    "xgmml": Format("xgmml", "xgmml", rf"(?s){_XML_PROLOGUE}<(\w+:)?graph[\s>/]"),
    "graphml": Format("graphml", "graphmlz?", r"\s*<([?!]|(\w+:)?graphml[\s>/]|[\w:]+[^>]*>\s*<)"),
    "json": Format("json_graphs", "jsonl?|cyjs|cx2?|jgf", r'\s*(\{\s*["}]|\[\s*[\[{])'),
    "dot": Format("dot", "dot|gv", rf"(?si){_SKIPPED}(strict\s+)?(di)?graph\b[^\[{{]{{0,200}}\{{"),
    "gml": Format("gml", "gml", r"(?s)(?:\s|#[^\n]*+|(?:Creator|Version|comment)\s[^\n]*+)*+graph\s*\["),
    "pajek": Format("pajek", "net|paj|pajek", r"(?i)(?:[^\n]*+\n){0,20}?[ \t]*\*(vertices|nodes)\s+\d"),
    "leda": Format("leda", "gw|lgr|leda", r"(?:\s|#[^\n]*+)*+LEDA\.GRAPH\s"),
    "dl": Format("ucinet", "dl", r"(?i)\s*dl[\s,:]+(?:n[rcm]?[\s,]*=\s*\d|format\s*=|n[rcm]? +\d[\s\S]*\bdata:)"),
    "gdf": Format("gdf", "gdf", r"(?i)(?:\s|#[^\n]*+)*+(?:node|edge)def>"),
    "pace": Format("pace", "gr", _PACE),
    "dimacs": Format("dimacs", "dimacs|dmc|col|clq|bliss", r"(?:\s|c[^\n]*+)*+p\s+\w+\s+\d+\s+\d"),
    "dreadnaut": Format("dreadnaut", "dre", r"(?:\s|![^\n]*+|A[a-z]|-?d|\$\s*=?\s*\d+)*+n\s*=\s*\d"),
    "graph6": Format("graph6", "[gsd]6|(di)?graph6|sparse6", r"\s*(>>\w+6<<|(?:[:&]?[?-~]++\s*?(?:\n\s*|\Z))++\Z)"),
    "arg": Format("lad", r"arg|[ab]\d\d"),
    "lad": Format("lad", "lad", r"\s*\d+ *\n(?:\s*+\d++(?: +\d+)*+)++\s*\Z"),
    "adjlist": Format("adjacency_lists", "adjlist", NETWORKX_HEADER),
    "multiline-adjlist": Format("adjacency_lists", "multiline[_-]?adjlist"),
    "tgf": Format("tgf", "tgf", _TGF),
    "lgl": Format("lgl", "lgl", _LGL),
    "sif": Format("sif", "sif"),
    "metis": Format("metis", "metis|m?graph"),
    "edgelist": Format("tables.graphs", "edgelist|edges|el|ncol"),
    "matrix": Format("tables.graphs", "adj"),
    "table": Format("tables.graphs", "csv|tsv|tab"),
}
MOLECULE_FORMATS = {
    **dict.fromkeys(("mol", "mdl", "sdf", "sd"), "mol"),
    **dict.fromkeys(("smi", "smiles", "ism", "cxsmiles"), "smiles"),
    "mol2": "mol2",
    "inchi": "inchi",
    **dict.fromkeys(("pdb", "ent"), "pdb"),
    "pdbqt": "pdbqt",
    **dict.fromkeys(("xyz", "extxyz"), "xyz"),
}
XYZ_START = r"\A\s*(?:\d+ *\n(?:[^\n]*\n)?[ \t]*\w{1,5}|[A-Z][a-zA-Z]?)(?:[ \t]+[-+]?\d*\.\d*(?:[eEdD][-+]?\d+)?){3}"
"""A count, a comment and an atom, or an atom at once. Bare points share the extension."""
ALIASES = {
    **dict.fromkeys(("sparse6", "digraph6"), "graph6"),
    **dict.fromkeys(("node-link", "nodelink", "cytoscape", "graphology", "json-graph"), "json"),
    "adjacency-list": "adjlist",
    "ucinet": "dl",
    **dict.fromkeys(("snap", "edge-list"), "edgelist"),
    "adjacency": "matrix",
    "matrix-market": "mtx",
    "mivia": "arg",
}


def extension_of(path: str) -> str:
    return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", path.lower()))[1][1:]


def by_extension(extension: str) -> str | None:
    return next((name for name, entry in FORMATS.items() if re.fullmatch(entry.extensions, extension)), None)


def by_content(head: bytes, text_head: str) -> str | None:
    """The format that a file's first bytes, or the same as text, give away."""
    for name, entry in FORMATS.items():
        start: Any = head if isinstance(entry.start, bytes) else text_head
        if entry.start and re.match(entry.start, start):
            return name
    return None
