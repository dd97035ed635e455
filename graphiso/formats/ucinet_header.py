"""What a UCINET DL file says before "DATA:"."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from graphiso.formats.source import Source

WORD = re.compile(r"""("[^"\n]*+"|'[^'\n]*+'(?![^\s,=]))|([^\s,=]+)""")

_LAYOUTS = {
    **dict.fromkeys(("fullmatrix", "full", "fm"), "fullmatrix"),
    **dict.fromkeys(("upperhalf", "uh"), "upperhalf"),
    **dict.fromkeys(("lowerhalf", "lh"), "lowerhalf"),
    **dict.fromkeys(("edgelist1", "edgelist", "el1"), "edgelist1"),
    **dict.fromkeys(("edgelist2", "el2"), "edgelist2"),
    **dict.fromkeys(("nodelist1", "nodelist", "nl1"), "nodelist1"),
    **dict.fromkeys(("nodelist2", "nl2"), "nodelist2"),
    **dict.fromkeys(("nodelist1b", "nl1b"), "nodelist1b"),
}
_OWNERS = {"row": "row", "col": "column", "column": "column", "matrix": "matrix", "level": "matrix"}
_GAP = re.compile(r"[\s,=:]*+")
_PHRASE = re.compile(
    r"""(?P<size>n[rcm]?)[\s,=]++(?P<count>\d++)
    | format[\s,=]++(?P<layout>\w++)
    | diagonal[\s,=]++(?P<diagonal>present|absent)
    | (?:(?P<owner>row|col|column|matrix|level)\s++)?labels(?:[\s=:]++(?P<embedded>embedded)\b|\s*+:|(?=\s))
    | (?P<embedded_alone>embedded)\b
    | (?P<file>datafile)\b
    | (?P<data>data)(?:[ \t]*+:|[ \t]*+(?=\n))""",
    re.IGNORECASE | re.VERBOSE,
)
# Among labels, a keyword is one only with its punctuation: a node may be called "Data" or "N".
_LABELS_END = re.compile(
    r"""(?:(?:row|col|column|matrix|level)[ \t]++)?labels(?:[ \t]*+:|[\s=]++embedded\b)
    | data[ \t]*+: | datafile\b | (?:n[rcm]?|format|diagonal)[ \t]*+= | diagonal[ \t]++(?:present|absent)\b""",
    re.IGNORECASE | re.VERBOSE,
)


@dataclass
class Header:
    sizes: dict[str, int] = field(default_factory=dict)
    """By "n", "nr", "nc" and "nm"."""
    layout: str = "fullmatrix"
    has_diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)
    """By "row", "column" and "matrix"."""
    embedded: set[str] = field(default_factory=set)
    """Which of those have their labels among the data."""
    end: int = 0
    """Where in the text the data start."""

    def size(self, owner: str) -> int:
        if owner == "matrix":
            return self.sizes.get("nm", 1)
        return self.sizes.get("nr" if owner == "row" else "nc", self.sizes.get("n", -1))


def read_header(source: Source, text: str) -> Header:
    start = re.match(r"\s*dl\b", text, re.IGNORECASE)
    if start is None:
        raise source.error('this is not UCINET DL: it does not start with "DL"')
    header = Header()
    at = start.end()
    while True:
        at = _after_gap(text, at)
        phrase = _PHRASE.match(text, at)
        if at == len(text):
            raise source.error('the file is cut off: it has no "DATA:"')
        if phrase is None or phrase["file"]:
            word = text[at : at + 30].split()[0]
            raise source.error(f'the DL keyword "{word}" is not supported', text.count("\n", 0, at) + 1)
        if phrase["data"]:
            header.end = phrase.end()
            _check(source, header)
            return header
        at = _apply(source, header, phrase)


def _apply(source: Source, header: Header, phrase: re.Match[str]) -> int:
    """Returns where the next phrase starts."""
    owners = [_OWNERS[phrase["owner"].lower()]] if phrase["owner"] else ["row", "column"]
    if phrase["size"]:
        header.sizes[phrase["size"].lower()] = source.integer(phrase["count"], 0)
    elif phrase["layout"]:
        if phrase["layout"].lower() not in _LAYOUTS:
            supported = ", ".join(dict.fromkeys(_LAYOUTS.values()))
            raise source.error(f'the DL format "{phrase["layout"][:30]}" is not supported; these are: {supported}')
        header.layout = _LAYOUTS[phrase["layout"].lower()]
    elif phrase["diagonal"]:
        header.has_diagonal = phrase["diagonal"].lower() == "present"
    elif phrase["embedded"] or phrase["embedded_alone"]:
        header.embedded.update(owners)
    else:
        labels, end = _labels(phrase.string, phrase.end())
        header.labels.update(dict.fromkeys(owners, labels))
        return end
    return phrase.end()


def _labels(text: str, at: int) -> tuple[list[str], int]:
    labels: list[str] = []
    for word in WORD.finditer(text, at):
        if _LABELS_END.match(text, word.start()):
            return labels, word.start()
        labels.append(word[2] or word[1][1:-1])
    return labels, len(text)


def _after_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


def _check(source: Source, header: Header) -> None:
    rows, columns = header.size("row"), header.size("column")
    if min(rows, columns) < 0:
        raise source.error("DL needs the number of nodes: N, or both NR and NC")
    source.limit("nodes", max(rows, columns))
    if rows != columns and (header.layout not in ("fullmatrix", "edgelist2", "nodelist2") or not header.has_diagonal):
        raise source.error(f"NR and NC differ, which {header.layout} or an absent diagonal does not allow")
    if "matrix" in header.embedded:
        raise source.error("embedded labels of matrices are not supported")
    for owner, labels in header.labels.items():
        if len(labels) > header.size(owner):
            raise source.error(
                f"it has {len(labels):,} {owner} labels for {header.size(owner):,}; quote those with spaces"
            )
