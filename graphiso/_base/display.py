"""Results as HTML, for notebooks."""

from collections.abc import Collection
from html import escape
from itertools import islice
from typing import Any

from graphiso._base.text import without_controls

_SHOWN = 12  # pairs of a mapping, which fit a notebook's width


def as_html(result: Any, headline: str, detail: str) -> str:
    text = f"<p><strong>{escape(headline.replace('-', ' '))}</strong>: {_plain(detail)}</p>"
    if mapping := getattr(result, "mapping", None):
        text += f"<table>{_row('A', mapping.keys())}{_row('B', mapping.values())}</table>"
    for note in getattr(result, "notes", ()):
        text += f"<p>Note: {_plain(note)}</p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{text}</div>'


def _row(side: str, nodes: Collection[Any]) -> str:
    cells = [_plain(node) for node in islice(nodes, _SHOWN)]
    if len(nodes) > _SHOWN:
        cells.append(f"and {len(nodes) - _SHOWN:,} more")
    row = "".join(f"<td>{cell}</td>" for cell in cells)
    return f"<tr><th>{side}</th>{row}</tr>"


def _plain(value: object) -> str:
    """In a span of its own, a dollar sign cannot open a formula."""
    return escape(without_controls(str(value))).replace("$", "<span>$</span>")
