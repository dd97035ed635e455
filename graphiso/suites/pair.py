"""Two graphs or molecules, and what is known about them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from graphiso.formats import ReadOptions, load_pair
from graphiso.isomorphism import CheckResult, check
from graphiso.subgraphs import SubgraphResult, find_subgraph

if TYPE_CHECKING:
    from graphiso.chemistry import Comparison, SubstructureResult


@dataclass(frozen=True, eq=False)
class Pair:
    """Two graphs or molecules with a known answer: whether they are isomorphic, or whether `a` is found in `b`.

    Attributes
    ----------
    name : str
    a, b : Graph, path or str
        Graphs or paths; for molecules, SMILES or paths. In a subgraph pair, `a` is the pattern and `b` the target.
    isomorphic : bool or None
        None in a subgraph pair from a manifest, which does not say.
    reason : str
        Why the `expected` answer is the right one.
    options : mapping
        For `check`: node_attrs, edge_attrs, weight, gamma. For `chemistry.compare`: ignore. For `find_subgraph`:
        node_attrs, edge_attrs.
    molecules : bool
    relation : str or None
        For molecules, the relation to expect, if it is known.
    reading : ReadOptions
        How the files of graphs are read.
    found : bool or None
        In a subgraph pair, whether `b` holds `a`. None in any other.
    induced, stereo, smarts : bool
        In a subgraph pair, as for `find_subgraph` and `chemistry.find_substructure`.

    Examples
    --------
    >>> from graphiso import Graph, suites
    >>> edge, path = Graph(2, [0], [1]), Graph(3, [0, 1], [1, 2])
    >>> suites.Pair("sizes", edge, path, False).expected
    'not-isomorphic'
    >>> pair = suites.Pair("edge-in-path", edge, path, False, found=True)
    >>> pair.expected, bool(pair.find())
    ('found', True)
    """

    name: str
    a: Any = field(repr=False)
    b: Any = field(repr=False)
    isomorphic: bool | None
    reason: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    molecules: bool = False
    relation: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions, repr=False)
    found: bool | None = field(default=None, kw_only=True)
    induced: bool = field(default=False, kw_only=True, repr=False)
    stereo: bool = field(default=False, kw_only=True, repr=False)
    smarts: bool = field(default=False, kw_only=True, repr=False)

    @property
    def expected(self) -> str:
        """One of "found" and "absent", a relation of molecules, or "isomorphic" and "not-isomorphic"."""
        if self.found is not None:
            return "found" if self.found else "absent"
        if self.relation:
            return self.relation
        return "isomorphic" if self.isomorphic else "not-isomorphic"

    def graphs(self) -> tuple[Any, Any]:
        """Both as a `Graph`, or as a `chemistry.Molecule`. A SMARTS comes as a `chemistry.Query`."""
        if not self.molecules:
            return load_pair(self.a, self.b, self.reading)
        from graphiso import chemistry

        return chemistry.Query(self.a, smarts=True) if self.smarts else chemistry.read(self.a), chemistry.read(self.b)

    def check(self, method: str = "auto", timeout: float | None = None) -> CheckResult | Comparison:
        """graphiso's own result on whether the two are the same. Molecules are always searched."""
        if not self.molecules:
            return check(self.a, self.b, method, timeout=timeout, reading=self.reading, **self.options)
        from graphiso import chemistry

        return chemistry.compare(self.a, self.b, timeout=timeout, **self.options)

    def find(self, timeout: float | None = None) -> SubgraphResult | SubstructureResult:
        """graphiso's own result on whether `b` holds `a`."""
        if not self.molecules:
            return find_subgraph(self.a, self.b, self.induced, timeout=timeout, reading=self.reading, **self.options)
        from graphiso import chemistry

        return chemistry.find_substructure(
            self.a, self.b, smarts=self.smarts, stereo=self.stereo, induced=self.induced, timeout=timeout
        )

    def __str__(self) -> str:
        return self.name
