"""Two graphs or molecules, and what is known about them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from graphiso.formats import ReadOptions, load_pair
from graphiso.graph import Graph, GraphLike
from graphiso.isomorphism import CheckResult, check
from graphiso.subgraphs import SubgraphResult, find_subgraph

if TYPE_CHECKING:
    from graphiso.chemistry import Comparison, Molecule, Query, SubstructureResult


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
    distance : int or None
        The edit distance at unit costs, if it is known.
    common : int or None
        The size of the largest common part, if it is known: nodes of an induced subgraph, or connected bonds.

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
    a: GraphLike | Molecule = field(repr=False)
    b: GraphLike | Molecule = field(repr=False)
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
    distance: int | None = field(default=None, kw_only=True, repr=False)
    common: int | None = field(default=None, kw_only=True, repr=False)

    @property
    def expected(self) -> str:
        """One of "found" and "absent", a relation of molecules, or "isomorphic" and "not-isomorphic"."""
        if self.found is not None:
            return "found" if self.found else "absent"
        if self.relation:
            return self.relation
        return "isomorphic" if self.isomorphic else "not-isomorphic"

    def graphs(self) -> tuple[Graph, Graph] | tuple[Molecule | Query, Molecule]:
        """Read both sides.

        Returns
        -------
        tuple
            Two of `Graph`, or of `chemistry.Molecule`. A SMARTS comes as a `chemistry.Query`.

        Raises
        ------
        InputError
            If one cannot be read.

        Examples
        --------
        >>> from graphiso import suites
        >>> [graph.node_count for graph in suites.pairs("paper")[0].graphs()]
        [4, 4]
        """
        a, b = self._sides
        if not self.molecules:
            return load_pair(a, b, self.reading)
        from graphiso import chemistry

        return chemistry.Query(a, smarts=True) if self.smarts else chemistry.read(a), chemistry.read(b)

    def check(self, method: str = "auto", timeout: float | None = None) -> CheckResult | Comparison:
        """Ask graphiso whether the two are the same.

        Parameters
        ----------
        method : str
            As for `check`. Molecules are always searched.
        timeout : float, optional
            In seconds.

        Returns
        -------
        CheckResult or chemistry.Comparison

        Raises
        ------
        InputError
            If a side cannot be read, or the method is unknown.

        Examples
        --------
        >>> from graphiso import suites
        >>> bool(suites.pairs("paper")[0].check())
        True
        """
        a, b = self._sides
        if not self.molecules:
            return check(a, b, method, timeout=timeout, reading=self.reading, **self.options)
        from graphiso import chemistry

        return chemistry.compare(a, b, timeout=timeout, **self.options)

    def find(self, timeout: float | None = None) -> SubgraphResult | SubstructureResult:
        """Ask graphiso whether `b` holds `a`.

        Parameters
        ----------
        timeout : float, optional
            In seconds.

        Returns
        -------
        SubgraphResult or chemistry.SubstructureResult

        Raises
        ------
        InputError
            If a side cannot be read.

        Examples
        --------
        >>> from graphiso import suites
        >>> bool(suites.pairs("subgraphs")[2].find())
        True
        """
        a, b = self._sides
        if not self.molecules:
            return find_subgraph(a, b, self.induced, timeout=timeout, reading=self.reading, **self.options)
        from graphiso import chemistry

        return chemistry.find_substructure(
            a, b, smarts=self.smarts, stereo=self.stereo, induced=self.induced, timeout=timeout
        )

    @property
    def _sides(self) -> tuple[Any, Any]:
        """Only `molecules` tells which type they have."""
        return self.a, self.b

    def __str__(self) -> str:
        return self.name
