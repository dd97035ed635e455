"""How a graph was read."""

from __future__ import annotations

from dataclasses import dataclass

from graphiso._base import JsonObject, counted

_PLURALS = {"column of row names": "columns of row names"}


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What a file or data frame was taken to be. A `Graph` that was read has one, as its `reading`.

    `str` gives it as one sentence.

    Attributes
    ----------
    format : str
        As `--format` names it, or "frame".
    chosen_by : str
        What told the format: "option", "extension", "content", or "type" for a data frame.
    dialect : str or None
        Where a format has several: "edge list", "adjacency matrix", "graphology", ...
    sheet : str or None
        The sheet of a workbook.
    header : bool or None
        Whether a table's first row was taken as names. None for other formats.
    ends : (str, str) or None
        The columns of an edge list that hold the ends: their names, or their numbers from 1.
    direction : str or None
        "undirected", "directed" or "mixed". None for a matrix that was not read as a graph, and without edges.
    direction_reason : str
        What settled that.
    left_out : tuple of (str, int)
        What is no part of the graph, and how many of each, as in ("comment line", 3).
    node_table : str or None
        The table that added nodes and their attributes.

    Examples
    --------
    >>> import graphiso, pathlib
    >>> _ = pathlib.Path("links.csv").write_text("from,to\\na,b\\nb,c\\n")
    >>> reading = graphiso.read("links.csv").reading
    >>> reading.dialect, reading.ends, reading.direction
    ('edge list', ('from', 'to'), 'undirected')
    """

    format: str
    chosen_by: str
    dialect: str | None = None
    sheet: str | None = None
    header: bool | None = None
    ends: tuple[str, str] | None = None
    direction: str | None = None
    direction_reason: str = ""
    left_out: tuple[tuple[str, int], ...] = ()
    node_table: str | None = None

    def parts(self) -> list[str]:
        """The reading in a few phrases: the format, the ends, the direction, the node table, and what was left out."""
        kind = self.format if self.dialect is None else f"{self.format} ({self.dialect})"
        if self.sheet is not None:
            kind += f', sheet "{self.sheet}"'
        parts = [kind + {"content": ", by its content", "option": ", by --format"}.get(self.chosen_by, "")]
        if self.ends is not None:
            source, target = (name if name.isdigit() else f'"{name}"' for name in self.ends)
            parts.append(f"ends in the columns {source} and {target}")
        if self.header is not None and (self.ends is None or all(map(str.isdigit, self.ends))):
            parts.append("names in the first row" if self.header else "no header")
        if self.direction is not None:
            parts.append(f"{self.direction}, {self.direction_reason}")
        if self.node_table is not None:
            parts.append(f"nodes from {self.node_table}")
        if self.left_out:
            things = (counted(count, noun, _PLURALS.get(noun)) for noun, count in self.left_out)
            parts.append(f"left out: {', '.join(things)}")
        return parts

    def to_dict(self) -> JsonObject:
        """The fields as JSON data, with `left_out` as an object."""
        return vars(self) | {"ends": self.ends and list(self.ends), "left_out": dict(self.left_out)}

    def __str__(self) -> str:
        return "; ".join(self.parts())
