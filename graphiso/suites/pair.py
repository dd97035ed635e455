"""Two graphs or molecules, and what is known about them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from graphiso.formats import ReadOptions, load_pair
from graphiso.isomorphism import check


@dataclass(frozen=True, eq=False)
class Pair:
    name: str
    a: Any = field(repr=False)
    """A graph or a path; for molecules, a SMILES or a path."""
    b: Any = field(repr=False)
    isomorphic: bool
    reason: str = ""
    """Why that is the answer."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """For `check`: node_attrs, edge_attrs, weight, gamma. For `chemistry.compare`: ignore."""
    molecules: bool = False
    relation: str | None = None
    """For molecules, the relation to expect, if it is known."""
    reading: ReadOptions = field(default_factory=ReadOptions, repr=False)

    @property
    def expected(self) -> str:
        """The relation if it is known, and otherwise "isomorphic" or "not-isomorphic"."""
        if self.relation:
            return self.relation
        return "isomorphic" if self.isomorphic else "not-isomorphic"

    def graphs(self) -> tuple[Any, Any]:
        """Both as a `Graph`, or as a `chemistry.Molecule`."""
        if not self.molecules:
            return load_pair(self.a, self.b, self.reading)
        from graphiso import chemistry

        return chemistry.read(self.a), chemistry.read(self.b)

    def check(self, method: str = "auto", timeout: float | None = None) -> Any:
        """graphiso's own result for the pair. Molecules are always searched."""
        if not self.molecules:
            return check(self.a, self.b, method, timeout=timeout, reading=self.reading, **self.options)
        from graphiso import chemistry

        return chemistry.compare(self.a, self.b, timeout=timeout, **self.options)

    def __str__(self) -> str:
        return self.name
