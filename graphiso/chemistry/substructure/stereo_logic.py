"""Stereo marks under "or" and "not" in a SMARTS.

RDKit's parser keeps one mark for a whole atom or bond, and drops the logic around it. So only the text can tell that
[C@,C@@] would be searched as [C@].
"""

from __future__ import annotations

import re
from collections.abc import Iterator

_INNERMOST_ATOM = re.compile(r"\[([^\[\]]*)\]")
_INNERMOST_PARENTHESES = re.compile(r"\(([^()]*)\)")
_BOND = re.compile(r"[-=#$:~@/\\<>!,;&]+")
_CENTRE_MARK = re.compile(r"!?@+")
_BOND_MARK = re.compile(r"!?[/\\]")


def mark_under_logic(smarts: str) -> str | None:
    """The first atom or bond whose mark is negated, or is not the same in all its alternatives."""
    for expression, mark in _expressions(smarts):
        for clause in expression.split(";"):
            marks = {"".join(mark.findall(alternative)) for alternative in clause.split(",")}
            if len(marks) > 1 or "!" in marks.pop():
                return expression
    return None


def _expressions(smarts: str) -> Iterator[tuple[str, re.Pattern[str]]]:
    """Of every atom and bond, from the inside out. An atom's comes without its recursive SMARTS."""
    while atoms := _INNERMOST_ATOM.findall(smarts):
        for atom in atoms:
            while parts := _INNERMOST_PARENTHESES.findall(atom):
                yield from ((bond, _BOND_MARK) for part in parts for bond in _BOND.findall(part))
                atom = _INNERMOST_PARENTHESES.sub("*", atom)
            yield atom, _CENTRE_MARK
        smarts = _INNERMOST_ATOM.sub("*", smarts)
    yield from ((bond, _BOND_MARK) for bond in _BOND.findall(smarts))
