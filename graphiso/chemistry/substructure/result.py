"""What `find_substructure` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NoReturn

from graphiso._base import JsonObject, as_html
from graphiso.chemistry.parsing import Molecule
from graphiso.chemistry.reading import read
from graphiso.chemistry.substructure.query import Query
from graphiso.chemistry.substructure.stereo import stereo_of
from graphiso.chemistry.substructure.target import Source
from graphiso.errors import InputError, UndecidedError
from graphiso.graph import Node

_REASONS = {
    "found": "the molecule holds the query",
    "absent": "no placing of the query's atoms fits the molecule",
    "undecided": "the time limit ran out",
}


@dataclass(frozen=True, eq=False, repr=False)
class SubstructureResult:
    """Whether a molecule holds a query: True if found and False if absent. Asking that of an undecided result raises.

    Attributes
    ----------
    verdict : {"found", "absent", "undecided"}
    mapping : dict or None
        From the query's atoms to the molecule's. Both count from 0 in the order given, or keep the ids of a NetworkX
        graph. A hydrogen of the query is left out where the molecule does not write its own as an atom.
    query : Query
    molecule : Molecule
        As it was read.
    induced : bool
        Whether the matched atoms were allowed no bonds between them but the query's.
    stereo : bool
        Whether stereo was compared.
    method : str or None
        What decided: "search", the one route for molecules. None if undecided.
    seconds : float
    reason : str
    notes : tuple of str
        What is in doubt about the query or the molecule, and how it was read.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> result = chemistry.find_substructure("[OH]", "CCO", smarts=True)
    >>> result.verdict, result.mapping
    ('found', {0: 2})
    """

    verdict: Literal["found", "absent", "undecided"]
    mapping: dict[Node, Node] | None
    query: Query
    induced: bool
    stereo: bool
    seconds: float
    _source: Source = field(compare=False)  # an RDKit molecule is read only if somebody asks

    @cached_property
    def molecule(self) -> Molecule:
        """The molecule that was searched, as it was read."""
        return read(self._source)

    @property
    def method(self) -> str | None:
        """What decided, or None if nothing did."""
        return None if self.verdict == "undecided" else "search"

    @property
    def reason(self) -> str:
        """The verdict in a sentence."""
        return _REASONS[self.verdict]

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Remarks on how the input was read."""
        on_stereo = stereo_of(self.molecule).notes if self.stereo else ()
        return (*self.query.notes(stereo=self.stereo), *self.molecule.warnings, *on_stereo)

    @property
    def certificate(self) -> NoReturn:
        """There is none, so this raises `InputError`: `verify` has no reading of a query's conditions."""
        raise InputError("a substructure search has no certificate, since verify cannot check a query's conditions")

    def __bool__(self) -> bool:
        if self.verdict == "undecided":
            raise UndecidedError(f"the search is undecided: {self.reason}")
        return self.verdict == "found"

    def __repr__(self) -> str:
        return f"SubstructureResult(verdict={self.verdict!r}, mapping={self.mapping}, query={self.query.name!r})"

    def to_dict(self) -> JsonObject:
        """As JSON data, with atoms as text."""
        readings = [own.reading if own else None for own in (self.query.molecule, self.molecule)]
        return {
            "verdict": self.verdict,
            "method": self.method,
            "reason": self.reason,
            "induced": self.induced,
            "stereo": self.stereo,
            "smarts": self.query.smarts,
            "mapping": None if self.mapping is None else {str(v): str(w) for v, w in self.mapping.items()},
            "reading": [None if reading is None else reading.to_dict() for reading in readings],
            "notes": list(self.notes),
            "seconds": self.seconds,
        }

    def _repr_html_(self) -> str:
        return as_html(self, self.verdict, self.reason)
