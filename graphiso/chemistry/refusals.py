"""The features of a record that describe no single substance, or that RDKit's readers pass over."""

from __future__ import annotations

import re

from graphiso.formats import MoleculeRecord

_MARKUSH = "R-group definitions (a Markush structure)"
_REFUSED = {
    "mol": {
        r"^\$RXN|^\$RDFILE": "a reaction",
        r"^\$RGP|^\$MDL|^M  LOG|^M  V30 BEGIN RGROUP": _MARKUSH,
        r"^M  V30 BEGIN TEMPLATE": "monomer templates",
        r"^M  \$3D|^M  V30 BEGIN OBJ3D": "3D query features",
    },
    "smiles": {
        r"^\S*(?<!-)>": "a reaction",
        r"\s\|(.*,)?(RG|LOG):": _MARKUSH,
        r"\s\|(.*,)?(THB|TLB|TEB):": "bicyclic stereo (THB, TLB or TEB in CXSMILES)",
        r"\s\|(.*,)?LO:": "a ligand order (LO in CXSMILES)",
        r"\s\|(.*,)?r:": "relative stereo for a reaction's fragments (r: in CXSMILES)",
    },
    "inchi": {r"^\S*/z": "a polymer layer"},
}


def refused_feature(record: MoleculeRecord) -> str | None:
    text = record.text.partition("\n>")[0]  # an SD file's data follow, and may hold any text
    patterns = _REFUSED.get(record.kind, {})
    return next((feature for pattern, feature in patterns.items() if re.search(pattern, text, re.MULTILINE)), None)
