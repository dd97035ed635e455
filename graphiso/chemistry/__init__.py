"""How two molecules relate. RDKit parses and draws; graphiso's own search decides.

>>> from graphiso import chemistry
>>> print(chemistry.compare("C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O").relation)
enantiomers

The public interface is what `__all__` lists. The other names here serve graphiso's own packages, and may change.
"""

from importlib.util import find_spec
from typing import TYPE_CHECKING

from graphiso._base import lazy_members
from graphiso.errors import MissingExtraError

if find_spec("rdkit") is None:
    raise MissingExtraError("chemistry", "rdkit", "chem")

if TYPE_CHECKING:
    from graphiso.chemistry.common import CommonSubstructure, common_substructure
    from graphiso.chemistry.comparison import Comparison, Relation, compare
    from graphiso.chemistry.conformers import Overlay, rmsd
    from graphiso.chemistry.correspondence import MoleculeMatch, Symmetry, automorphisms, match
    from graphiso.chemistry.correspondence import atom_indices as atom_indices
    from graphiso.chemistry.correspondence import is_from_smiles as is_from_smiles
    from graphiso.chemistry.differences import MoleculeDiff, diff
    from graphiso.chemistry.identity import canonical_key, equivalent_atoms
    from graphiso.chemistry.identity import form_and_warnings as form_and_warnings
    from graphiso.chemistry.identity import symmetry_of as symmetry_of
    from graphiso.chemistry.networks import as_graph as as_graph
    from graphiso.chemistry.parsing import Molecule, MoleculeLike
    from graphiso.chemistry.parsing import from_record as from_record
    from graphiso.chemistry.parsing import from_text as from_text
    from graphiso.chemistry.poses import Pose, rmsd_all
    from graphiso.chemistry.proofs import graphs_of as graphs_of
    from graphiso.chemistry.proofs import mol1_graphs_of as mol1_graphs_of
    from graphiso.chemistry.reading import load as load
    from graphiso.chemistry.reading import parse_record as parse_record
    from graphiso.chemistry.reading import read, read_all
    from graphiso.chemistry.remarks import warnings_of
    from graphiso.chemistry.standardising import rules_of as rules_of
    from graphiso.chemistry.structure import IGNORABLE as IGNORABLE
    from graphiso.chemistry.structure import ignored as ignored
    from graphiso.chemistry.substructure import (
        Query,
        Screened,
        SubstructureResult,
        count_substructures,
        find_substructure,
        read_queries,
        screen,
        substructure_mappings,
    )
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "comparison": "Comparison Relation compare",
            "conformers": "Overlay rmsd",
            "correspondence": "MoleculeMatch Symmetry atom_indices automorphisms is_from_smiles match",
            "identity": "canonical_key equivalent_atoms form_and_warnings symmetry_of",
            "networks": "as_graph",
            "parsing": "Molecule MoleculeLike from_record from_text",
            "proofs": "graphs_of mol1_graphs_of",
            "remarks": "warnings_of",
            "standardising": "rules_of",
            "poses": "Pose rmsd_all",
            "reading": "load parse_record read read_all",
            "structure": "IGNORABLE ignored",
            "substructure": (
                "Query Screened SubstructureResult count_substructures find_substructure read_queries screen "
                "substructure_mappings"
            ),
            "common": "CommonSubstructure common_substructure",
            "differences": "MoleculeDiff diff",
        },
    )

__all__ = [
    "CommonSubstructure",
    "Comparison",
    "Molecule",
    "MoleculeDiff",
    "MoleculeLike",
    "MoleculeMatch",
    "Overlay",
    "Pose",
    "Query",
    "Relation",
    "Screened",
    "SubstructureResult",
    "Symmetry",
    "automorphisms",
    "canonical_key",
    "common_substructure",
    "compare",
    "count_substructures",
    "diff",
    "equivalent_atoms",
    "find_substructure",
    "match",
    "read",
    "read_all",
    "read_queries",
    "rmsd",
    "rmsd_all",
    "screen",
    "substructure_mappings",
    "warnings_of",
]
