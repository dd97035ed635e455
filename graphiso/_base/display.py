"""Results as HTML, for notebooks."""

from html import escape
from itertools import islice
from typing import Any

from graphiso._base.text import without_controls

_SHOWN = 12


def as_html(result: Any, headline: str, detail: str) -> str:
    text = f"<p><strong>{escape(headline.replace('-', ' '))}</strong>: {_plain(detail)}</p>"
    if mapping := getattr(result, "mapping", None):
        more = f"<td>and {len(mapping) - _SHOWN:,} more</td>" * (len(mapping) > _SHOWN)
        rows = (
            f"<tr><th>{name}</th>{''.join(f'<td>{_plain(node)}</td>' for node in islice(nodes, _SHOWN))}{more}</tr>"
            for name, nodes in (("A", mapping), ("B", mapping.values()))
        )
        text += f"<table>{''.join(rows)}</table>"
    for note in getattr(result, "notes", ()):
        text += f"<p>Note: {_plain(note)}</p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{text}</div>'


def _plain(value: object) -> str:
    """In a span of its own, a dollar sign cannot open a formula."""
    return escape(without_controls(str(value))).replace("$", "<span>$</span>")
