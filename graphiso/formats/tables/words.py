"""Splitting a line at white space, or with the tuples and dicts that NetworkX writes."""

from __future__ import annotations

import re

from graphiso.formats.tables.cells import is_dict

_QUOTED = r'"(?:\\"|""|[^"])*"'  # R escapes a quotation mark with a backslash, and others double it
_PYTHON_TEXT = r"""'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+\""""
_FLAT_TUPLE = rf"""\((?:{_PYTHON_TEXT}|[^()'"\n])*+\)"""
_NESTED_TUPLE = rf"""\((?:{_PYTHON_TEXT}|{_FLAT_TUPLE}|[^()'"\n])*+\)"""
TUPLE = rf"""\((?=[^\n]{{0,200}}?,)(?:{_PYTHON_TEXT}|{_NESTED_TUPLE}|[^()'"\n])*+\)"""
_WORD = re.compile(rf"{_QUOTED}(?!\S)|{TUPLE}(?!\S)|\S+")
_DICT_START = re.compile(r"""[\s,;|]\{(?:\}$|['"\d(])""")


def split_dict(line: str) -> tuple[str, str, str]:
    """What stands before the attribute dict that ends a line, the mark between, and the dict. Two "" if none."""
    if line.endswith("}"):
        start = _DICT_START.search(line)
        if start and is_dict(line[start.start() + 1 :]):
            return line[: start.start()], line[start.start()], line[start.start() + 1 :]
    return line, "", ""


def split_words(line: str) -> list[str]:
    """Text in quotation marks is one word, and so is a tuple or a final dict. A comment may follow two words."""
    front, _, attributes = split_dict(line.strip())
    words = front.split()
    if attributes and len(words) == 2:
        return [*words, attributes]
    words = _WORD.findall(front)
    for i, word in enumerate(words[2:], 2):
        if word == "#":
            remark = re.search(r"(?<=\})\s+#(\s|$)", line)
            return split_words(line[: remark.start()]) if remark else list(map(_unquoted, words[:i]))
    words = list(map(_unquoted, words))
    return [*words, attributes] if attributes else words


def quoted_words(line: str) -> list[bool]:
    return [word != _unquoted(word) for word in _WORD.findall(line)]


def _unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] == '"':
        return re.sub(r'\\"|""', '"', word[1:-1])
    return word


def split_python(line: str, separator: str) -> list[str]:
    """Split at a separator that NetworkX does not protect: it also stands inside tuples and the dict."""
    front, _, attributes = split_dict(line.strip())
    mark = re.escape(separator)
    cells = re.findall(rf"(?:^|{mark})\s*({TUPLE}(?=\s*(?:{mark}|$))|[^{mark}]*)", front)
    cells = [cell.strip() for cell in cells]
    return [*cells, attributes] if attributes else cells
