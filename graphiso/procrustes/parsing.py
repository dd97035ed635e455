"""Constraints written as text, for command lines and settings files."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from numpy.typing import ArrayLike

from graphiso.errors import InputError
from graphiso.procrustes.model import (
    Constraint,
    Gram,
    GramDiagonal,
    GramTrace,
    Nonnegative,
    Oblique,
    Orthogonal,
    Permutation,
    Projection,
    Rank,
    Rotation,
    Semidefinite,
    Sums,
    Symmetric,
)

_CHOICES = (
    "orthogonal (the default), rotation, oblique, symmetric, semidefinite, projection, permutation, nonnegative, none, "
    "rank<=K, trace<=T, diagonal<=H, gram<=FILE, row-sums=S or column-sums=S"
)
_BY_NAME: dict[str, Callable[[], Constraint]] = {
    "orthogonal": Orthogonal,
    "rotation": Rotation,
    "oblique": Oblique,
    "symmetric": Symmetric,
    "semidefinite": Semidefinite,
    "projection": Projection,
    "permutation": Permutation,
    "nonnegative": Nonnegative,
}


def parse_constraints(texts: str | Iterable[str], load: Callable[[str], ArrayLike] | None = None) -> list[Constraint]:
    """Build constraints from their names, as `graphiso procrustes --constraint` takes them.

    Parameters
    ----------
    texts : str or iterable of str
        Each is "orthogonal", "rotation", "oblique", "symmetric", "semidefinite", "projection", "permutation",
        "nonnegative", "none", "rank<=K", "row-sums=S", "column-sums=S", or one of "trace<=T", "diagonal<=H" and
        "gram<=FILE". These three constrain X'X, and take "=" and ">=" too.
    load : callable, optional
        Takes the FILE of "gram<=FILE" and returns its matrix. Without it, that form is refused.

    Returns
    -------
    list of Constraint
        One for each text but "none", in their order.

    Raises
    ------
    InputError
        If a text is none of these, or its number or matrix does not suit the constraint.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> pp.parse_constraints(["nonnegative", "rank<=2"])
    [Nonnegative(), Rank()]
    """
    if isinstance(texts, str):
        texts = [texts]
    return [_parse(text, load) for text in texts if text != "none"]


def _parse(text: str, load: Callable[[str], ArrayLike] | None) -> Constraint:
    if not isinstance(text, str):
        raise _misspelt(text)
    if text.lower() in _BY_NAME:
        return _BY_NAME[text.lower()]()
    try:
        match re.split(r"\s*(<=|>=|==?)\s*", text, maxsplit=1):
            case ["rank", "<=", value]:
                return Rank(int(value))
            case ["trace", relation, value]:
                return GramTrace(relation, float(value))
            case ["diagonal", relation, value]:
                return GramDiagonal(relation, float(value))
            case ["row-sums", "=" | "==", value]:
                return Sums(rows=float(value))
            case ["column-sums", "=" | "==", value]:
                return Sums(columns=float(value))
            case ["gram", relation, path]:
                if load is None:
                    raise InputError(f'the constraint "{text}" names a matrix, so it needs a function to load it')
                return Gram(relation, load(path))
    except InputError:  # a ValueError too, but one that says more
        raise
    except ValueError:
        raise _misspelt(text) from None
    raise _misspelt(text)


def _misspelt(text: str) -> InputError:
    return InputError(f'there is no constraint "{text}"; choose from {_CHOICES}')
