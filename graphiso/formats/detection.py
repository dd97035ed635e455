"""Which format a file is in. What a table's columns mean is decided in `tables.layout`."""

from __future__ import annotations

import re
from importlib import import_module
from types import ModuleType

from graphiso.errors import InputError
from graphiso.formats.registry import (
    ALIASES,
    FORMATS,
    MOLECULE_FORMATS,
    XYZ_START,
    by_content,
    by_extension,
    extension_of,
)
from graphiso.formats.source import Source

_SKIPPED = r"(?:\s|#[^\n]*+)*+"
# Text that would split into rows, but is no table. Each pattern is for the start of the text.
_FOREIGN = {
    "a Git LFS pointer, not the file that it stands for": r"version https://git-lfs",
    "a PDF or PostScript document": r"%PDF-|%!PS",
    "an RTF or LaTeX document": r"\s*(\{\\rtf|\\(documentclass|begin)\b)",
    "a program": rf"#!/|{_SKIPPED}(import [\w.]+( as \w+)?\n|from [\w.]+ import |library\(\w+\)|#include\s*[<\"])",
    "SQL or Cypher": r"\s*(CREATE (TABLE|\(|INDEX|CONSTRAINT)|INSERT INTO |MATCH \(|MERGE \(|SELECT .* FROM )",
    "YAML": rf"---\s*\n|%YAML|{_SKIPPED}(?:[\w-]++ ?:(?: [^\n]*+)?\n\s*+(?:- )?){{2}}",
    "an INI or TOML file": rf"{_SKIPPED}(\[[\w. -]+\]\s*\n\s*[\w.-]+ *=|([\w.-]++ = [^\n]++\n\s*+){{2}})",
    "RDF": rf"{_SKIPPED}(@prefix\s|@base\s|PREFIX\s+\w*:|(<[^>\s]+>|_:\w+)\s+<[^>\s]+>\s[^\n]*\.[ \t]*(\n|$))",
    "a Mermaid or PlantUML diagram": r"\s*((graph|flowchart) (TD|TB|BT|LR|RL)\b|@start\w+\s*\n)",
    "a drawing of edges with arrows": r"\s*[^\s,;]+ +(-+>|<-+>?|---?|=>|→) +\S",
    "XML": r"\s*<(\?xml|!DOCTYPE|graphml|html)\b",
    "JSON": r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:|\s*\[\s*\[',
    "Tulip's TLP": r"\s*\(tlp\b",
    "NetDraw's VNA": r"(?i)\s*\*(node|tie) (data|properties)",
    "a list of v and e lines, as gSpan reads": r"\s*(t [#\d][^\n]*\n\s*v \d|(v \d++[^\n]*+\n\s*+)++(e \d+ \d|\Z))",
    "a program's list of pairs": (r"\s*(\[?\w*[(\[][^()\[\]\n,]++,[^()\[\]\n]++[)\]][.,;\]]?(\s*\n\s*|\s*\Z)){2}"),
    "DIMACS without its first line": r"\s*([ea] \d+ \d+\n\s*){3}",
    "a Newick tree": r"\s*\([^\n]*\)[\w:.]*;\s*\Z",
    "FASTA": r"\s*>[^\n]*\n[A-Za-z*-]{10,}\n",
    "a file of molecules": r"(?s).{0,400}?(V[23]000\n|@<TRIPOS>)|(HEADER|COMPND|ATOM  |HETATM) {3,}|InChI=",
}
# Formats whose start no table has, so that a file named .csv or .tsv is not read as one.
_UNMISTAKABLE = ("mtx", "gexf", "xgmml", "dot", "gml", "leda", "dl", "gdf", "pajek", "dimacs", "pace")
# No other program's text starts with two lines of plain words parted by a mark, or of two numbers.
_PLAIN_ROWS = re.compile(r'(?:[\w".]*+(?:[,;\t][\w". -]*+)++\n|\d++ \d[\d. ]*+\n){2}')


def detect(source: Source) -> tuple[str, str]:
    """The format, and what told it: the "option", then the "extension", then the "content"."""
    chosen = source.options.format
    kind = MOLECULE_FORMATS.get((chosen or extension_of(source.path)).lower())
    if kind is not None and (kind != "xyz" or chosen or re.match(XYZ_START, source.text_head)):
        raise source.error("it holds molecules, which can be compared only with molecules (graphiso.chemistry)")
    if chosen is not None:
        word = chosen.lower()
        known = word if word in FORMATS else ALIASES.get(word) or by_extension(word)
        if known is None:
            raise InputError(f'there is no format "{chosen}"; choose from {", ".join(FORMATS)}')
        return known, "option"
    if name := by_extension(extension_of(source.path)):
        return name, "extension"
    return by_content(source.head, source.text_head) or "table", "content"


def format_of(source: Source) -> str:
    if source.detected is None:
        source.detected = detect(source)
    return source.detected[0]


def reader_of(source: Source) -> ModuleType:
    return import_module(f"graphiso.formats.{FORMATS[format_of(source)].module}")


def refuse_foreign(source: Source) -> None:
    """Unless the user insists on a table, text that another program wrote is none, whatever its extension."""
    options = source.options
    if options.format is not None or options.source is not None:
        return
    if _PLAIN_ROWS.match(source.text_head):  # which spares compiling all the patterns
        return
    for what, pattern in _FOREIGN.items():
        if re.match(pattern, source.text_head):
            raise source.error(
                f"this looks like {what}, and is no table; name its format with --format, "
                "or the columns of its edges with --source and --target"
            )
    if format_of(source) == "table":
        for name in _UNMISTAKABLE:
            if re.match(str(FORMATS[name].start), source.text_head):
                raise source.error(f"its content is {name}, not a table; say --format {name}, or else --format table")
