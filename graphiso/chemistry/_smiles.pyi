from collections.abc import Callable
from typing import TypeVar

_Atom = TypeVar("_Atom")

def read_plain(
    smiles: str, make_atom: Callable[[tuple[int, ...]], _Atom]
) -> tuple[list[_Atom], list[tuple[int, int]], list[tuple[tuple[int, ...], tuple[int, ...], bool]]] | None: ...
