"""What the text of one cell can be: a number as people write it, a gap, a NetworkX attribute dict."""

from __future__ import annotations

import ast
import re
from typing import Any

from graphiso.formats.values import number

DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+(?:[eE][+-]?\d+)?")
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([,. \u00a0\u202f'])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
GAPS = frozenset({"", "na", "n/a", "#n/a", "null", "none", "?", "-"})
TRUTHS = {"true": 1, "false": 0}

_DICT = re.compile(r"""\{(?:\}|['"\d(].*:.*\})""", re.DOTALL)


def value_of(cell: str, decimal_comma: bool) -> int | float | str | None:
    """The cell's number, None if it is blank, and otherwise its text."""
    text = cell.replace("\u2212", "-")
    grouped = GROUPED.fullmatch(text)
    if grouped and grouped[1] != ("," if decimal_comma else "."):
        text = text.replace(grouped[1], "")
    try:
        return number(text.replace(",", ".") if decimal_comma else text)
    except ValueError:
        return cell


def is_number(cell: str) -> bool:
    return is_whole(cell) or any(isinstance(value_of(cell, comma), int | float) for comma in (False, True))


def is_whole(cell: str) -> bool:
    """Digits only, as the number of a node or a row is written."""
    return cell.isascii() and cell.isdigit() and len(cell) < 19


def is_text(cell: str) -> bool:
    return cell.lower() not in GAPS and not is_number(cell)


def is_fraction(cell: str) -> bool:
    value = value_of(cell, "," in cell)
    return isinstance(value, float) and not value.is_integer()


def as_id(value: Any) -> Any:
    """A frame's value as a node's id: pandas makes floats of whole numbers beside a gap, and polars lists of tuples."""
    if isinstance(value, list):
        return tuple(map(as_id, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value


def is_dict(cell: str) -> bool:
    return cell.endswith("}") and _DICT.fullmatch(cell) is not None


def parse_dict(cell: str, *, strict: bool = False) -> dict[Any, Any]:
    """The `repr` of a dict, without running anything. Raises ValueError if it is none.

    A value that is no literal stays its own text, or with `strict` raises ValueError too.
    """
    try:
        tree = ast.parse(cell, mode="eval").body
        if not isinstance(tree, ast.Dict) or None in tree.keys:
            raise ValueError(cell)
        return dict(_literal(tree, strict))
    except (SyntaxError, TypeError, RecursionError, MemoryError, OverflowError):
        raise ValueError(cell) from None


def _literal(node: Any, strict: bool) -> Any:
    """As `ast.literal_eval`, but with inf, nan and NumPy's scalars."""
    if isinstance(node, ast.Constant):
        return node.value
    if isinstance(node, ast.Dict) and None not in node.keys:
        pairs = zip(node.keys, node.values, strict=True)
        return {_literal(key, strict): _literal(value, strict) for key, value in pairs}
    if isinstance(node, ast.List):
        return [_literal(item, strict) for item in node.elts]
    if isinstance(node, ast.Tuple):
        return tuple(_literal(item, strict) for item in node.elts)
    if _is_numpy_scalar(node):
        return _literal(node.args[0], strict)
    try:
        return ast.literal_eval(node)
    except ValueError:
        text = ast.unparse(node)
    if text in ("inf", "-inf", "nan"):
        return float(text)
    if text in ("np.True_", "np.False_"):
        return text == "np.True_"
    if strict:
        raise ValueError(text)
    return text


def _is_numpy_scalar(node: ast.expr) -> bool:
    """Such as np.float64(0.5)."""
    match node:
        case ast.Call(func=ast.Attribute(value=ast.Name(id="np"), attr=kind), args=[_]):
            return kind.startswith(("int", "uint", "float", "str"))
    return False
