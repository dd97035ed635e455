"""How two molecules relate. RDKit parses and draws; graphiso's own search decides.

>>> from graphiso import chemistry
>>> print(chemistry.compare("C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O").relation)
enantiomers
"""

from importlib.util import find_spec

from graphiso.errors import MissingExtraError

if find_spec("rdkit") is None:
    raise MissingExtraError("chemistry", "rdkit", "chem")

from graphiso.chemistry.comparison import Comparison, Relation, compare
from graphiso.chemistry.identity import canonical_key, equivalent_atoms
from graphiso.chemistry.parsing import Molecule, read, read_all
from graphiso.chemistry.rmsd import Overlay, rmsd

__all__ = [
    "Comparison",
    "Molecule",
    "Overlay",
    "Relation",
    "canonical_key",
    "compare",
    "equivalent_atoms",
    "read",
    "read_all",
    "rmsd",
]
