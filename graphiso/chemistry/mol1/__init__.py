"""The scheme graphiso-mol1, right or wrong. Stored keys and certificates need it, so nothing here may change."""

from graphiso.chemistry.mol1.rules import structure_of

__all__ = ["structure_of"]
