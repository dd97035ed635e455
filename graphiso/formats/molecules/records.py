"""One molecule's part of a file, and how the file was read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from graphiso._base import JsonObject
from graphiso.graph import Reading

Fields: TypeAlias = tuple[tuple[str, str], ...]
"""Names and values, in the file's order."""

NO_STRUCTURE = "it has no structure"


@dataclass(frozen=True, kw_only=True)
class MoleculeReading(Reading):
    """The `Reading` of a file of molecules.

    Attributes
    ----------
    structure : str or None
        The column that holds the structures: its name, or its number from 1.
    names : str or None
        Likewise, the column of the compounds' names.
    perceived : tuple of str
        What the file does not give, and was inferred: of "bonds", "bond orders", "charges" and "hydrogens".
    """

    structure: str | None = None
    names: str | None = None
    perceived: tuple[str, ...] = ()

    def parts(self) -> list[str]:
        """The reading in a few phrases: the format, the columns, what was perceived, and what was left out."""
        kind, *rest = super().parts()
        own = []
        for what, column in (("structures", self.structure), ("names", self.names)):
            if column is not None:
                own.append(f"{what} in column {column}" if column.isdigit() else f'{what} in the column "{column}"')
        if self.perceived:
            own.append(f"perceived: {', '.join(self.perceived)}")
        return [kind, *own, *(part for part in rest if part != "names in the first row")]

    def to_dict(self) -> JsonObject:
        """The fields as JSON data."""
        return super().to_dict() | {"perceived": list(self.perceived)}


class MoleculeRecord(NamedTuple):
    kind: str
    """"smiles", "inchi", "mol", "mol2", "pdb", "pdbqt" or "xyz"."""
    text: str
    name: str
    place: str
    """For an error message."""
    title: str = ""
    """What the file calls the compound."""
    fields: Fields = ()
    """All the cells of a row, or the data items of an SD record."""
    written: str | None = None
    """A SMILES file's whole line, where `text` is only a part of it."""
    heading: str | None = None
    """The line of names above that one."""
    problem: str | None = None
    """Why it cannot be parsed, if that shows already."""
    reading: MoleculeReading | None = None
    notes: tuple[str, ...] = ()
    """On the file. Each comes with the first record that is read after it."""


class Cut(NamedTuple):
    """What a format's reader yields: a record that still lacks its name and place."""

    line: int
    record: MoleculeRecord


def cut(line: int, kind: str, text: str, **details: Any) -> Cut:
    return Cut(line, MoleculeRecord(kind, text, "", "", **details))
