"""Remembers what was made of an RDKit molecule by its content, since the object can change between two calls."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from rdkit import Chem

T = TypeVar("T")


class ByContent(Generic[T]):
    """Calls `make` once for each content. It starts afresh when it holds `size` results."""

    def __init__(self, make: Callable[[Chem.Mol], T], size: int) -> None:
        self._make = make
        self._size = size
        self._made: dict[bytes, T] = {}

    def __call__(self, mol: Chem.Mol) -> T:
        try:
            content = mol.ToBinary(Chem.PropertyPickleOptions.AllProps)  # a query may ask for an atom's property
        except (ValueError, RuntimeError):  # a query that RDKit cannot store
            return self._make(mol)
        made = self._made.get(content)
        if made is None:
            if len(self._made) >= self._size:
                self._made.clear()
            made = self._made[content] = self._make(mol)
        return made
