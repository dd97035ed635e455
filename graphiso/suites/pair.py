"""Two graphs, molecules or sets of points, and what is known about them."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

from graphiso._base import Matrix, as_matrix
from graphiso.errors import InputError
from graphiso.formats import ReadOptions, load_pair, read_matrix
from graphiso.graph import Graph, GraphLike, Reading
from graphiso.isomorphism import CheckResult, check
from graphiso.subgraphs import SubgraphResult, find_subgraph

if TYPE_CHECKING:
    from graphiso.chemistry import Comparison, Molecule, Query, SubstructureResult
    from graphiso.permutations import Registration

OptionValue: TypeAlias = str | float | Sequence[str] | None
"""The name of a weight, a tolerance, or the names of attributes or of what to ignore."""


@dataclass(frozen=True, eq=False)
class Pair:
    """Two inputs with a known answer: whether they are isomorphic, whether `a` is found in `b`, or whether it fits.

    Attributes
    ----------
    name : str
    a, b : Graph, path, str or array
        Graphs or paths; for molecules, SMILES or paths. In a subgraph pair, `a` is the pattern and `b` the target.
        In a pair of point sets, matrices with one point a row, or paths.
    isomorphic : bool or None
        Of what `graphs` gives. None where a manifest asks another question.
    reason : str
        Why the `expected` answer is the right one.
    options : mapping
        For `check`: node_attrs, edge_attrs, weight, gamma. For `chemistry.compare`: ignore. For `find_subgraph`:
        node_attrs, edge_attrs.
    molecules : bool
    relation : str or None
        For molecules, the relation to expect, if it is known.
    reading : ReadOptions
        How the files of graphs and points are read.
    found : bool or None
        In a subgraph pair, whether `b` holds `a`. None in any other.
    induced, stereo, smarts : bool
        In a subgraph pair, as for `find_subgraph` and `chemistry.find_substructure`.
    distance : int or None
        The edit distance at unit costs, if it is known.
    common : int or None
        The size of the largest common part, if it is known: nodes of an induced subgraph, or connected bonds.
    fits : bool or None
        In a pair of point sets, whether some pose and pairing lay `a` on `b` within `rmsd`. None in any other.
    rmsd : float
        The largest root mean square distance of the paired points that counts as a fit.
    permutation : tuple of int or None
        For each row of `b`, its row of `a` or -1, if only one pairing is right. Without it, every point of the
        smaller set needs a partner.
    reflection, scale : bool
        In a pair of point sets, as for `register`.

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
    options: Mapping[str, OptionValue] = field(default_factory=dict)
    molecules: bool = False
    relation: str | None = None
    reading: ReadOptions = field(default_factory=ReadOptions, repr=False)
    found: bool | None = field(default=None, kw_only=True)
    induced: bool = field(default=False, kw_only=True, repr=False)
    stereo: bool = field(default=False, kw_only=True, repr=False)
    smarts: bool = field(default=False, kw_only=True, repr=False)
    distance: int | None = field(default=None, kw_only=True, repr=False)
    common: int | None = field(default=None, kw_only=True, repr=False)
    fits: bool | None = field(default=None, kw_only=True, repr=False)
    rmsd: float = field(default=0.0, kw_only=True, repr=False)
    permutation: tuple[int, ...] | None = field(default=None, kw_only=True, repr=False)
    reflection: bool = field(default=False, kw_only=True, repr=False)
    scale: bool = field(default=False, kw_only=True, repr=False)

    @property
    def expected(self) -> str:
        """The answer: "isomorphic", "not-isomorphic", "found", "absent", "fits", "no-fit", or molecules' relation."""
        if self.fits is not None:
            return "fits" if self.fits else "no-fit"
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
            Two of `Graph`, or of `chemistry.Molecule`. A SMARTS comes as a `chemistry.Query`. A set of points comes as
            nodes without edges, and `points` has the coordinates.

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
        if self.fits is not None:
            A, C = self.points()
            return Graph(len(A)), Graph(len(C))
        a, b = self._sides
        if not self.molecules:
            return load_pair(a, b, self.reading)
        from graphiso import chemistry

        return chemistry.Query(a, smarts=True) if self.smarts else chemistry.read(a), chemistry.read(b)

    def points(self, report: Callable[[Reading, tuple[str, ...]], None] | None = None) -> tuple[Matrix, Matrix]:
        """Read both sides of a pair of point sets.

        Parameters
        ----------
        report : callable, optional
            As for `read_matrix`: told how each file was read.

        Returns
        -------
        tuple of numpy.ndarray
            One point a row. Labels and ids in a file are left out.

        Raises
        ------
        InputError
            If one cannot be read, or the pair is of another kind.

        Examples
        --------
        >>> from graphiso import suites
        >>> [points.shape for points in suites.pairs("registrations")[0].points()]
        [(5, 2), (5, 2)]
        """
        if self.fits is None:
            raise InputError(f"{self.name} is no pair of point sets")

        def matrix(side: object, name: str) -> Matrix:
            if isinstance(side, str | os.PathLike):
                side = read_matrix(side, self.reading, ids=True, report=report)
            return as_matrix(side, name)

        return matrix(self.a, "A"), matrix(self.b, "B")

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
        sides: tuple[Any, Any] = self._sides if self.fits is None else self.graphs()
        a, b = sides
        if not self.molecules:
            return check(a, b, method, timeout=timeout, reading=self.reading, **self._keywords)
        from graphiso import chemistry

        return chemistry.compare(a, b, timeout=timeout, **self._keywords)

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
            return find_subgraph(a, b, self.induced, timeout=timeout, reading=self.reading, **self._keywords)
        from graphiso import chemistry

        return chemistry.find_substructure(
            a, b, smarts=self.smarts, stereo=self.stereo, induced=self.induced, timeout=timeout
        )

    def register(self, timeout: float | None = None) -> Registration:
        """Ask graphiso to lay the points `a` on the points `b`.

        Parameters
        ----------
        timeout : float, optional
            In seconds.

        Returns
        -------
        Registration
            Outliers are allowed only if `permutation` leaves out some of the smaller set.

        Raises
        ------
        InputError
            If a side cannot be read, the pair is of another kind, or `permutation` does not suit the sets.

        Examples
        --------
        >>> from graphiso import suites
        >>> pair = suites.pairs("registrations")[0]
        >>> tuple(pair.register().permutation) == pair.permutation
        True
        """
        from graphiso.permutations import register

        A, C = self.points()
        has_outliers = False
        if self.permutation is not None:
            if len(self.permutation) != len(C) or max(self.permutation) >= len(A):
                raise InputError(f"the permutation needs, for each of {len(C):,} points, a row below {len(A):,} or -1")
            has_outliers = sum(row >= 0 for row in self.permutation) < min(len(A), len(C))
        return register(A, C, reflection=self.reflection, scale=self.scale, outliers=has_outliers, timeout=timeout)

    @property
    def _keywords(self) -> Mapping[str, Any]:
        """Only its name tells which type an option has."""
        return self.options

    @property
    def _sides(self) -> tuple[Any, Any]:
        """Only `molecules` tells which type they have."""
        return self.a, self.b

    def __str__(self) -> str:
        return self.name
