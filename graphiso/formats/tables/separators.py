"""Which mark parts the cells of a text table."""

from __future__ import annotations

import re

from graphiso.formats.registry import by_extension, extension_of
from graphiso.formats.source import Source
from graphiso.formats.tables.cells import is_number
from graphiso.formats.tables.table import column_of, overlap
from graphiso.formats.tables.words import TUPLE, split_dict

_MARKS = "\t;|,"  # the comma comes last, since it may be a decimal mark
_NAMES = {"tab": "\t", "\\t": "\t", "space": None, " ": None, "comma": ",", "semicolon": ";", "bar": "|"}
_PROTECTED = re.compile(rf'(?<![^\s,;|])(?:"(?:\\"(?![\s,;|]|$)|[^"])*"(?:"[^"]*")*|{TUPLE})(?![^\s,;|])')
_MOST_LINES = 0.7  # the share of lines in which a separator must stand; the others may name one node


def named_separator(source: Source, name: str) -> str | None:
    """None for white space."""
    if name.lower() in _NAMES:
        return _NAMES[name.lower()]
    if len(name) != 1 or name in '"\r\n':
        raise source.error(f'--separator takes one character, "tab" or "space", not "{name}"')
    return name


def find_separator(source: Source, lines: list[str]) -> str | None:
    """None for white space. Names may hold any of the marks, so the one that gives a graph's table is taken."""
    dict_marks = {split_dict(line.strip())[1] for line in lines}
    if len(dict_marks) == 1 and dict_marks != {""}:
        bare = [_PROTECTED.sub("x", split_dict(line.strip())[0]) for line in lines]
        mark = dict_marks.pop()
        if mark != " " or not all(line[-1:] in tuple(_MARKS) and line[-1] == bare[0][-1] for line in bare):
            return None if mark == " " else mark
    # A quoted cell may span lines.
    bare = [line.strip(" ") for line in _PROTECTED.sub("x", "\n".join(lines)).split("\n")]
    body = bare[min(2, len(bare) // 2) :]  # the first lines may be titles
    marks = [mark for mark in _MARKS if sum(mark in line for line in body) > _MOST_LINES * len(body)]
    if not marks or (marks == [","] and _has_only_decimal_commas(body)):
        return None
    regular = [mark for mark in (*marks, None) if _is_regular(bare, mark)]
    says_commas = "," in regular and extension_of(source.path) == "csv" and not _commas_are_decimal(bare, "\t")
    if marks[0] == "\t" and not says_commas and ("\t" in regular or not any(regular)):
        return "\t"
    if len(regular) < 2:
        if regular == [None] and _is_regular(body, marks[0]):  # unless its first lines are titles
            return _best_of(source, body, [marks[0], None])
        return regular[0] if regular else next((mark for mark in marks if _is_regular(body, mark)), marks[0])
    return _best_of(source, bare, regular)


def _has_only_decimal_commas(lines: list[str]) -> bool:
    spaced = all(len(line.split()) > 1 and not re.search(r",\s|\s,", line) for line in lines)
    return spaced and all(is_number(word) or "," not in word for line in lines for word in line.split())


def _is_regular(lines: list[str], mark: str | None) -> bool:
    if mark is None and any(re.search(r"[,;|]\s|\s[,;|]", line) for line in lines):
        return False  # the spaces only pad another separator
    widths = {len(line.split(mark)) for line in lines}
    return len(widths) == 1 and widths != {1}


def _best_of(source: Source, lines: list[str], marks: list[str | None]) -> str | None:
    """Of several that give every line as many cells: the one under which two leading columns share most names."""

    def sharing(mark: str | None) -> float:
        rows = [[cell.strip() for cell in line.split(mark)] for line in lines]
        first, second, third = (column_of(rows, i) for i in range(3))
        return max(overlap(first, second), overlap(second, third))

    if marks[0] != "," and "," in marks and _commas_are_decimal(lines, marks[0]):
        return marks[0]
    best = max(marks, key=sharing)
    if sharing(best):
        return best
    if None in marks and by_extension(extension_of(source.path)) == "edgelist":
        return None
    if marks[1:] == [None]:
        return None if _ends_in_a_number(lines, marks[0]) else marks[0]
    raise source.error(f'its cells could be parted by "{marks[0]}" or by "{marks[1]}"; say which with --separator')


def _ends_in_a_number(lines: list[str], mark: str | None) -> bool:
    """Whether each line is two words and a weight, with the mark inside the words."""
    return all(len(words := line.split()) == 3 and is_number(words[2]) and str(mark) not in words[2] for line in lines)


def _commas_are_decimal(lines: list[str], mark: str | None) -> bool:
    return all(is_number(cell.strip()) for line in lines for cell in line.split(mark) if "," in cell)
