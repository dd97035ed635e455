"""What `common_substructure` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from graphiso._base import JsonObject
from graphiso.chemistry.common.outlines import Likeness
from graphiso.chemistry.common.smarts import smarts_of
from graphiso.chemistry.common.stereo import Senses
from graphiso.chemistry.parsing import Molecule
from graphiso.graph import Node


@dataclass(frozen=True, kw_only=True, eq=False)
class CommonSubstructure:
    """The largest substructure of several molecules that was found. `graphiso.plot` draws it.

    Atoms count from 0 in the order given. In `mapping` and `mappings`, those of a NetworkX graph keep their ids.

    Attributes
    ----------
    size : int
        Its number of bonds, or of atoms if those were maximised.
    upper_bound : int
        Proved: no common substructure is larger.
    optimal : bool
        Whether the size equals the bound.
    maximise : str
        "bonds" or "atoms".
    connected : bool
        Whether it had to be in one piece.
    mapping : dict
        From its atoms in the first molecule to those in the second.
    mappings : tuple of dict
        Likewise from the first molecule to each molecule, beginning with the first itself.
    atoms, bonds : tuple of tuple of int
        For each molecule, the shared ones by their indices in its `mol`. Those in the same place correspond.
    smarts : str
        A pattern that every molecule holds; empty if they share no atom.
    molecules : tuple of Molecule
        As they were read.
    method : str
        What found it: "branch and bound", "greedy", "sparse alignment", "isomorphism" or "subgraph search".
    stopped : str or None
        Why the search ended early: "timed-out" or "interrupted".
    notes : tuple of str
        Remarks on stereo that was not compared, and on ties that a stopped search left open.
    seconds : float

    Examples
    --------
    >>> from graphiso import chemistry
    >>> core = chemistry.common_substructure("CCO", "OCCN")
    >>> core.mapping, core.atoms
    ({0: 2, 1: 1, 2: 0}, ((0, 1, 2), (2, 1, 0)))
    >>> core.smarts
    '[#6]-[#6]-[#8]'
    """

    size: int
    upper_bound: int
    optimal: bool
    maximise: str
    connected: bool = field(repr=False)
    atoms: tuple[tuple[int, ...], ...] = field(repr=False)
    bonds: tuple[tuple[int, ...], ...] = field(repr=False)
    molecules: tuple[Molecule, ...] = field(repr=False)
    method: str = field(repr=False)
    stopped: str | None = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    seconds: float = field(repr=False)
    _likeness: Likeness = field(repr=False)
    _senses: Senses = field(repr=False)  # those that every molecule has, by the places in `bonds`

    @property
    def mapping(self) -> dict[Node, Node]:
        """From the shared atoms of the first molecule to those of the second."""
        return self.mappings[1]

    @cached_property
    def mappings(self) -> tuple[dict[Node, Node], ...]:
        """From the shared atoms of the first molecule to those of each molecule, beginning with the first itself."""
        ids = [list(map(molecule._id, own)) for molecule, own in zip(self.molecules, self.atoms, strict=True)]
        return tuple(dict(zip(ids[0], own, strict=True)) for own in ids)

    @cached_property
    def smarts(self) -> str:
        """A pattern that every molecule holds; empty if they share no atom."""
        return smarts_of(self.molecules, self.atoms, self.bonds, self._likeness, self._senses)

    def to_dict(self) -> JsonObject:
        """As JSON data, with the keys and values of the mapping as text."""
        plain = ("size", "upper_bound", "optimal", "maximise", "connected", "smarts", "method", "stopped", "seconds")
        return {key: getattr(self, key) for key in plain} | {
            "mapping": {str(v): str(w) for v, w in self.mapping.items()},
            "atoms": list(map(list, self.atoms)),
            "bonds": list(map(list, self.bonds)),
            "options": self._likeness._asdict(),
            "reading": [molecule.reading and molecule.reading.to_dict() for molecule in self.molecules],
            "notes": list(self.notes),
        }

    def _repr_html_(self) -> str:
        from graphiso._base import as_html, counted

        detail = "proved largest" if self.optimal else f"at most {self.upper_bound:,}"
        return as_html(self, f"{counted(self.size, self.maximise[:-1])} in common", f"{self.smarts}, {detail}")
