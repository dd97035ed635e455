"""The largest substructure that two or more molecules share."""

from graphiso.chemistry.common.pipeline import common_substructure
from graphiso.chemistry.common.result import CommonSubstructure

__all__ = ["CommonSubstructure", "common_substructure"]
