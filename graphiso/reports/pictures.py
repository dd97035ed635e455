"""The public functions that draw. Matplotlib is imported only once it is known to be there."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol, TypeAlias

from graphiso._base import PathLike
from graphiso.reports.saving import picture_format

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

    from graphiso import chemistry
    from graphiso.isomorphism import Automorphisms, CheckResult
    from graphiso.matching import Diff, Match
    from graphiso.subgraphs import CommonSubgraph, SubgraphResult

    GraphResult: TypeAlias = CheckResult | Diff | SubgraphResult | CommonSubgraph | Match | Automorphisms
    MoleculeResult: TypeAlias = (
        chemistry.Comparison
        | chemistry.MoleculeDiff
        | chemistry.SubstructureResult
        | chemistry.CommonSubstructure
        | chemistry.MoleculeMatch
        | chemistry.Symmetry
    )


class FitOfShapes(Protocol):
    """Shapes before and after a fit, as a `Registration` or a `GeneralisedFit` has them."""

    @property
    def shapes(self) -> ArrayLike: ...

    @property
    def aligned(self) -> ArrayLike: ...


def plot(result: GraphResult | MoleculeResult | FitOfShapes, path: PathLike | None = None) -> Figure:
    """Draw a result.

    Parameters
    ----------
    result : a result of graphiso
        Of `check`, `diff`, `find_subgraph`, `common_subgraph`, `match` or `automorphisms`; of `compare`, `diff`,
        `find_substructure`, `common_substructure`, `match` or `automorphisms` in `chemistry`; or of `register` or
        `procrustes.generalised`. Of a large graph or molecule, a match is drawn with its surroundings.
    path : str or path, optional
        Where to save the picture, as .svg, .png or .pdf.

    Returns
    -------
    matplotlib.figure.Figure
        The picture, whether or not it was saved.

    Raises
    ------
    InputError
        If there is no picture of such a result, or the file cannot be written.
    MissingExtraError
        Without Matplotlib.

    Examples
    --------
    >>> import networkx as nx, graphiso
    >>> figure = graphiso.plot(graphiso.find_subgraph(nx.cycle_graph(5), nx.petersen_graph(), induced=True))
    >>> figure.get_suptitle()
    'found (induced)'
    """
    picture_format(path)
    from graphiso.reports.plots import draw_result

    return draw_result(result, path)


def plot_convergence(result: CheckResult, path: PathLike | None = None) -> Figure:
    """Draw how rank reduction sharpened P into a permutation.

    Parameters
    ----------
    result : CheckResult
        Of a `check` in which rank reduction ran.
    path : str or path, optional
        Where to save the picture, as .svg, .png or .pdf.

    Returns
    -------
    matplotlib.figure.Figure
        The picture, whether or not it was saved.

    Raises
    ------
    InputError
        If rank reduction did not run, or the file cannot be written.
    MissingExtraError
        Without Matplotlib.

    Examples
    --------
    >>> import networkx as nx, graphiso
    >>> result = graphiso.check(nx.cycle_graph(6), nx.cycle_graph(6), "convex-iteration")
    >>> graphiso.plot_convergence(result).get_suptitle()
    'convex-iteration: P rounds to an isomorphism'
    """
    picture_format(path)
    from graphiso.reports.convergence import draw_convergence

    return draw_convergence(result, path)
